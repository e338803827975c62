//! The software driver's dispatch tables, one for each kind of context. The compatibility profile has more: for the
//! time between `glBegin` and `glEnd`, and for compiling a display list.

use super::enter::{Effect, enter_unshared};
use once_cell::sync::OnceCell;
use std::ffi::c_void;
use tepui_dispatch::{Command, DispatchTable};
use tepui_state::{Api, Apis, Context, Result, bail, ensure};

/// A command, its function, and the contexts that have it.
struct Implementation(Command, *const c_void, Apis);

// SAFETY: the pointer is the address of a function.
unsafe impl Sync for Implementation {}

// Each wrapper is reached only through a table, with a context current, and passes its command's contract on.
#[allow(unused_unsafe, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    use super::{Apis, Command, Implementation};
    use crate::api::enter::*;
    use crate::api::legacy::record::*;
    use tepui_dispatch::types::*;

    include!(concat!(env!("OUT_DIR"), "/software.rs"));
}

pub(super) use generated::replay;

/// What decides which function serves a command.
#[derive(Clone, Copy, PartialEq)]
struct DispatchMode {
    api: Api,
    inside_primitive: bool,
    recording: bool,
}

impl DispatchMode {
    #[inline]
    fn of(context: &Context) -> Self {
        Self { api: context.api, inside_primitive: context.is_inside_primitive(), recording: context.is_recording() }
    }

    #[inline]
    fn table(self) -> &'static DispatchTable {
        static TABLES: [[[OnceCell<Box<DispatchTable>>; 2]; 2]; Api::ALL.len()] =
            [const { [const { [const { OnceCell::new() }; _] }; _] }; _];
        TABLES[self.api as usize][self.inside_primitive as usize][self.recording as usize].get_or_init(|| self.fill())
    }

    #[cold]
    fn fill(self) -> Box<DispatchTable> {
        tepui_dispatch::logging::start();
        crate::report::note_use();
        let mut table = DispatchTable::empty(report_absent);
        for &Implementation(command, function, _) in generated::IMPLEMENTED.iter().filter(|entry| self.api.is(entry.2))
        {
            let recorder = self.recording.then(|| generated::recorder(command)).flatten();
            let is_legal = !self.inside_primitive || generated::is_legal_in_primitive(command);
            if let Some(function) = recorder.or(is_legal.then_some(function)) {
                // SAFETY: both functions were generated with the command's signature.
                unsafe { table.set(command, function) };
            }
        }
        table
    }
}

/// The table whose functions take the thread's context pointer to be this context.
pub fn table_for(context: &Context) -> &'static DispatchTable {
    DispatchMode::of(context).table()
}

/// Runs `change`, which may begin or end a primitive or a list, and gives the thread the table that then applies.
#[inline]
pub(super) fn follow_mode<R>(context: &mut Context, change: impl FnOnce(&mut Context) -> R) -> R {
    let before = DispatchMode::of(context);
    let result = change(context);
    if DispatchMode::of(context) != before {
        // SAFETY: a command is given only the thread's current context, which every software table expects.
        unsafe { tepui_dispatch::make_current(tepui_dispatch::current_context(), table_for(context)) };
    }
    result
}

extern "C-unwind" fn report_absent(command: Command) {
    let explain = |context: &mut Context| -> Result<()> {
        let is_outside = !context.is_inside_primitive();
        ensure!(is_outside, InvalidOperation, "between glBegin and glEnd only vertices can be given; call glEnd first");
        if generated::IMPLEMENTED.iter().any(|entry| entry.0 == command && !entry.2.is_empty()) {
            bail!(InvalidOperation, "this function is not part of {}", context.api);
        }
        super::enter::announce_unimplemented(command);
        bail!(InvalidOperation, "this function is not implemented");
    };
    // SAFETY: only the software tables call this, and they are current together with a context.
    unsafe { enter_unshared(command, Effect::None, (), explain) }
}
