//! EGL 1.5. Each function here is the body of the export of the same name, which `glapi` generates.

mod attributes;
mod config;
mod context;
mod device;
mod display;
pub mod enums;
mod image;
mod objects;
mod signal;
mod surface;
mod sync;
mod vendor;

use std::cell::Cell;

pub use config::*;
pub use context::*;
pub use device::*;
pub use display::*;
pub use image::*;
pub use surface::*;
pub use sync::*;

use super::arguments::{Reply, Text};
use super::entry::{self, Result, failure};
use super::handles::Handle;
use enums::*;

thread_local!(static ERROR: Cell<i32> = const { Cell::new(EGL_SUCCESS) });

/// Runs an entry point's body and sets the thread's error, as every call does (EGL 1.5 §3.1).
pub fn enter<C: Default, R: Reply<C>>(function: &str, body: impl FnOnce() -> Result<R>) -> C {
    match entry::guard(function, body).unwrap_or_else(|| Err(failure!(EGL_BAD_ALLOC, "internal fault"))) {
        Ok(result) => {
            ERROR.set(EGL_SUCCESS);
            result.reply()
        }
        Err(failure) => {
            fail(function, &failure);
            C::default()
        }
    }
}

pub fn fail(function: &str, failure: &entry::Failure) {
    ERROR.set(failure.code);
    crate::report::explain(format!("{function}: {}: {}", name_of(failure.code), failure.message));
}

pub fn get_error() -> Result<i32> {
    Ok(ERROR.get())
}

pub fn get_proc_address(name: Text) -> Result<Handle> {
    Ok(super::lookup(name.as_str()))
}
