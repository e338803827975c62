//! The dispatch table: a function pointer for each command.

use crate::{COMMAND_COUNT, Command, logging};
use std::ffi::c_void;
use std::sync::Once;

/// A function of some command's signature.
pub type CommandFn = unsafe extern "C-unwind" fn();

/// Each command has a method of its own name that calls through the table, such as `table.glGetError()`.
#[repr(C)]
pub struct DispatchTable {
    pub(crate) slots: [Option<CommandFn>; COMMAND_COUNT],
    /// Reports a call to an empty slot. The call then returns its command's failure value.
    pub(crate) absent: extern "C-unwind" fn(Command),
}

pub(crate) static NO_CONTEXT: DispatchTable = DispatchTable { slots: [None; COMMAND_COUNT], absent: report_no_context };

extern "C-unwind" fn report_no_context(command: Command) {
    static REPORTED: Once = Once::new();
    REPORTED.call_once(|| {
        logging::start();
        log::warn!("{command}: no context is current on this thread, so the call does nothing; make one current first");
    });
}

// The methods have the contract of their commands, and a slot holds a function of its command's signature.
#[allow(non_snake_case, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    use super::{Command, CommandFn, DispatchTable};
    use crate::types::*;

    include!(concat!(env!("OUT_DIR"), "/table.rs"));
}

impl DispatchTable {
    pub fn empty(absent: extern "C-unwind" fn(Command)) -> Box<Self> {
        Box::new(Self { slots: [None; COMMAND_COUNT], absent })
    }

    /// # Safety
    /// `function` is null, or a C function with `command`'s signature that outlives the table.
    pub unsafe fn set(&mut self, command: Command, function: *const c_void) {
        // SAFETY: a nullable function pointer has the layout of a data pointer.
        self.slots[command.index()] = unsafe { std::mem::transmute::<*const c_void, Option<CommandFn>>(function) };
    }

    /// The slot's function, or null.
    pub fn get(&self, command: Command) -> *const c_void {
        self.slots[command.index()].map_or(std::ptr::null(), |function| function as *const c_void)
    }
}
