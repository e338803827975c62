//! The exported GL functions. Each jumps through the current thread's table, and has its command's contract.

#![allow(non_snake_case, clippy::all, clippy::undocumented_unsafe_blocks)]

use crate::command::Command;
use crate::current::current_table;
use crate::types::*;

struct StubAddress(*const c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for StubAddress {}

include!(concat!(env!("OUT_DIR"), "/stubs.rs"));

/// The address of the exported GL function of this name.
pub fn lookup(name: &str) -> Option<*const c_void> {
    Command::named(name).map(|command| STUBS[command.index()].0)
}
