//! GLX 1.4, done wholly in the client. Each function here is the body of the export of the same name, which `glapi`
//! generates.

mod config;
mod context;
mod drawable;
mod enums;
mod error;
mod font;
mod objects;
mod query;
mod server;
mod swap;
mod visuals;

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
use error::{EXTENSION_ERROR, QUIETLY, error_name};
use server::Server;

/// Runs an entry point's body. A failure becomes an X error on `display`, or with none, on the current display.
pub fn enter<C: Default, R: Reply<C>>(function: &str, display: Handle, body: impl FnOnce() -> Result<R>) -> C {
    let reply = entry::guard(function, || body().inspect_err(|failure| fail(function, display, failure)).ok());
    reply.flatten().map_or_else(C::default, Reply::reply)
}

fn fail(function: &str, display: Handle, failure: &Failure) {
    crate::report::explain(format!("{function}: {}: {}", error_name(failure.code), failure.message));
    let display = if display == 0 { current::names(WinsysApi::Glx).display } else { display };
    if let (Ok(server), true) = (Server::of(display), failure.code != QUIETLY) {
        let own = failure.code - EXTENSION_ERROR;
        server.connection.raise_error(server.opcode, if own >= 0 { server.first_error + own } else { failure.code });
    }
}
