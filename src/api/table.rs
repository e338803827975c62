//! The software driver's dispatch tables, one for each kind of context.

use super::enter::enter_unshared;
use once_cell::sync::OnceCell;
use std::ffi::c_void;
use tepui_dispatch::{Command, Table};
use tepui_state::{Api, Apis, Result, bail};

/// A command, its function, and the contexts that have it.
struct Implementation(Command, *const c_void, Apis);

// SAFETY: the pointer is the address of a function.
unsafe impl Sync for Implementation {}

// Each wrapper is reached only through a table, with a context current, and passes its command's contract on.
#[allow(unused_unsafe, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    use super::{Apis, Command, Implementation};
    use crate::api::enter::*;
    use tepui_dispatch::types::*;

    include!(concat!(env!("OUT_DIR"), "/software.rs"));
}

/// The table whose functions take the thread's context pointer to be a `tepui_state::Context`.
pub fn table(api: Api) -> &'static Table {
    static TABLES: [OnceCell<Box<Table>>; Api::ALL.len()] = [const { OnceCell::new() }; Api::ALL.len()];
    TABLES[api as usize].get_or_init(|| {
        tepui_dispatch::logging::start();
        let mut table = Table::empty(report_absent);
        for Implementation(command, function, _) in generated::IMPLEMENTED.iter().filter(|entry| api.is(entry.2)) {
            // SAFETY: the function was generated with the command's signature.
            unsafe { table.set(*command, *function) };
        }
        table
    })
}

extern "C" fn report_absent(command: Command) {
    let explain = |context: &mut tepui_state::Context| -> Result<()> {
        if generated::IMPLEMENTED.iter().any(|entry| entry.0 == command && !entry.2.is_empty()) {
            bail!(InvalidOperation, "this function is not part of {}", context.api);
        }
        super::enter::announce_unimplemented(command);
        bail!(InvalidOperation, "this function is not implemented");
    };
    // SAFETY: only the software tables call this, and they are current together with a context.
    unsafe { enter_unshared(command, (), explain) }
}
