//! GLX 1.4, done wholly in the client. Each function here is the body of the export of the same name, which `glapi`
//! generates.

mod config;
mod context;
mod drawable;
mod font;
mod query;
mod server;
mod swap;

pub use config::*;
pub use context::*;
pub use drawable::*;
pub use font::*;
pub use query::*;
pub use swap::*;

use super::arguments::Reply;
use super::current::{self, WinsysApi};
use super::entry::{self, Failure, Result};
use super::handles::Handle;
use super::x11::xlib::*;
use server::Server;

#[allow(dead_code, non_upper_case_globals)]
pub mod enums {
    include!(concat!(env!("OUT_DIR"), "/glx_enums.rs"));
}

/// An enum's name, for messages.
fn name_of(value: i32) -> String {
    enums::NAMES.iter().find(|entry| entry.0 == value).map_or_else(|| format!("{value:#x}"), |entry| entry.1.to_owned())
}

/// Added to the number of an error of GLX's own, in place of the base that differs from server to server.
const EXTENSION_ERROR: i32 = 0x100;
const BAD_CONTEXT: i32 = EXTENSION_ERROR;
const BAD_CONTEXT_STATE: i32 = EXTENSION_ERROR + 1;
const BAD_DRAWABLE: i32 = EXTENSION_ERROR + 2;
const BAD_GLX_PIXMAP: i32 = EXTENSION_ERROR + 3;
const BAD_FBCONFIG: i32 = EXTENSION_ERROR + 9;
const BAD_PBUFFER: i32 = EXTENSION_ERROR + 10;
const BAD_CURRENT_DRAWABLE: i32 = EXTENSION_ERROR + 11;
const BAD_GLX_WINDOW: i32 = EXTENSION_ERROR + 12;
const BAD_PROFILE: i32 = EXTENSION_ERROR + 13;
/// The call fails and is logged, but the specification gives it no X error.
const QUIETLY: i32 = 0;

fn error_name(code: i32) -> &'static str {
    match code {
        BAD_VALUE => "BadValue",
        BAD_WINDOW => "BadWindow",
        BAD_PIXMAP => "BadPixmap",
        BAD_FONT => "BadFont",
        BAD_MATCH => "BadMatch",
        BAD_ACCESS => "BadAccess",
        BAD_ALLOC => "BadAlloc",
        BAD_CONTEXT => "GLXBadContext",
        BAD_CONTEXT_STATE => "GLXBadContextState",
        BAD_DRAWABLE => "GLXBadDrawable",
        BAD_GLX_PIXMAP => "GLXBadPixmap",
        BAD_FBCONFIG => "GLXBadFBConfig",
        BAD_PBUFFER => "GLXBadPbuffer",
        BAD_CURRENT_DRAWABLE => "GLXBadCurrentDrawable",
        BAD_GLX_WINDOW => "GLXBadWindow",
        BAD_PROFILE => "GLXBadProfileARB",
        _ => "fails",
    }
}

/// Runs an entry point's body. A failure becomes an X error on `display`, or with none, on the current display.
pub fn enter<C: Default, R: Reply<C>>(function: &str, display: Handle, body: impl FnOnce() -> Result<R>) -> C {
    let reply = entry::guard(function, || body().inspect_err(|failure| fail(function, display, failure)).ok());
    reply.flatten().map_or_else(C::default, Reply::reply)
}

/// Explains a failure that `function` reports by returning `code`, and not as an X error.
fn refuse(function: &str, code: i32, why: &str) -> i32 {
    let name = match code {
        enums::GLX_BAD_SCREEN => "GLX_BAD_SCREEN",
        enums::GLX_BAD_ATTRIBUTE => "GLX_BAD_ATTRIBUTE",
        enums::GLX_NO_EXTENSION => "GLX_NO_EXTENSION",
        enums::GLX_BAD_VISUAL => "GLX_BAD_VISUAL",
        enums::GLX_BAD_CONTEXT => "GLX_BAD_CONTEXT",
        _ => "GLX_BAD_VALUE",
    };
    crate::report::explain(format!("{function}: {name}: {why}"));
    code
}

fn fail(function: &str, display: Handle, failure: &Failure) {
    crate::report::explain(format!("{function}: {}: {}", error_name(failure.code), failure.message));
    let display = if display == 0 { current::names(WinsysApi::Glx).display } else { display };
    if let (Ok(server), true) = (Server::of(display), failure.code != QUIETLY) {
        let own = failure.code - EXTENSION_ERROR;
        server.connection.raise_error(server.opcode, if own >= 0 { server.first_error + own } else { failure.code });
    }
}
