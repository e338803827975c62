//! A context of the library, and calls that are written down as they are made.

use std::ffi::{c_char, c_void};
use std::path::Path;

use tepui_state::{Api, gl};

use crate::error::Result;
use crate::library::{Library, call, text};

/// An argument as C source, and its value.
pub struct Argument<T>(pub String, pub T);

pub fn name(value: u32) -> Argument<u32> {
    Argument(gl::EnumName(value).to_string(), value)
}

/// A `GLint` or `GLsizei`.
pub fn int(value: impl TryInto<i32>) -> Argument<i32> {
    let value = value.try_into().unwrap_or(i32::MAX);
    Argument(value.to_string(), value)
}

pub fn pointer<T>(source: &str, address: *const T) -> Argument<*const c_void> {
    Argument(source.to_owned(), address.cast())
}

/// `gl_call!(driver, glName(argument, ...))` makes a call that returns nothing, and gives it as C source or fails with its
/// error. Each [`Argument`] is evaluated twice.
macro_rules! gl_call {
    ($driver:expr, $name:ident($($argument:expr),*)) => {{
        let source = format!("{}({})", stringify!($name), [$($argument.0),*].join(", "));
        crate::library::call!($driver.library, $name($($argument.1 => _),*) -> ());
        $driver.checked(source)?
    }};
}
pub(super) use gl_call;

pub struct Driver {
    pub library: Library,
    pub api: Api,
}

impl Driver {
    /// The context stays current until the command ends.
    pub fn open(path: &Path, api: Api) -> Result<Self> {
        const TEPUI_GL_COMPATIBILITY: u32 = 0;
        const TEPUI_GLES3: u32 = 3;
        let driver = Self { library: Library::open(path)?, api };
        let number = if api.is_es() { TEPUI_GLES3 } else { TEPUI_GL_COMPATIBILITY };
        match call!(driver.library, tepui_create_context(number => u32, 0 => u32, 0 => u32) -> usize) {
            0 => Err(driver.last_error()?.into()),
            _ => Ok(driver),
        }
    }

    pub fn name(&self) -> Result<String> {
        Ok(format!("{}, {}", self.library.string(gl::RENDERER)?, self.library.string(gl::VERSION)?))
    }

    fn last_error(&self) -> Result<String> {
        Ok(text(call!(self.library, tepui_last_error() -> *const c_char)))
    }

    pub fn checked(&self, call: String) -> Result<String> {
        match call!(self.library, glGetError() -> u32) {
            gl::NO_ERROR => Ok(call),
            _ => Err(self.last_error()?.into()),
        }
    }
}
