//! Display lists (GL 3.3 section 5.5).

mod entry;
mod merge;
mod mesh;
mod names;

pub use entry::{Call, List, ListEntry};
pub use names::Lists;

use super::limits::LIST_NESTING;
use crate::debug::MessageType;
use crate::value::Queried;
use crate::{Context, GlEnum, Result, ensure, gl_enum, gl_error, queries};
use std::sync::Arc;
use tepui_base::{FloatGuard, memory};

gl_enum! {
    pub enum ListMode {
        Compile = COMPILE,
        CompileAndExecute = COMPILE_AND_EXECUTE,
    }
}

/// The list under construction.
pub struct OpenList {
    name: u32,
    mode: ListMode,
    entries: Vec<ListEntry>,
    /// An entry was lost for lack of memory.
    is_incomplete: bool,
}

impl OpenList {
    fn make_room(&mut self) -> Result<()> {
        memory::check()?;
        Ok(self.entries.try_reserve(1)?)
    }

    /// The mode of the last `glBegin`, unless `glEnd` has followed it.
    pub(super) fn open_mode(&self) -> Option<u32> {
        match self.entries.iter().rfind(|entry| matches!(entry, ListEntry::Begin(_) | ListEntry::End))? {
            ListEntry::Begin(mode) => Some(*mode),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct ListState {
    pub base: u32,
    /// Taken out while recorded commands run, so that what they do is not recorded again.
    pub recording: Option<Box<OpenList>>,
    /// How many lists are running, one inside the other.
    depth: usize,
    /// How often the outermost running list has reached the nesting limit.
    overflows: u32,
}

impl Context {
    #[inline]
    pub fn is_recording(&self) -> bool {
        self.legacy.lists.recording.is_some()
    }

    /// Whether commands take effect, as they do unless a list is only being compiled.
    pub fn executes(&self) -> bool {
        self.legacy.lists.recording.as_ref().is_none_or(|recording| recording.mode == ListMode::CompileAndExecute)
    }

    /// Adds to the open list, and returns whether the command is to be executed as well.
    pub fn record(&mut self, entry: ListEntry) -> Result<bool> {
        if let Some(recording) = &mut self.legacy.lists.recording {
            recording.make_room().inspect_err(|_| recording.is_incomplete = true)?;
            recording.entries.push(entry);
        }
        Ok(self.executes())
    }

    pub fn new_list(&mut self, name: u32, mode: u32) -> Result<()> {
        ensure!(name != 0, InvalidValue, "list is 0, which cannot name a list");
        let mode = self.api.parse("mode", mode)?;
        if let Some(open) = &self.legacy.lists.recording {
            crate::bail!(InvalidOperation, "list {} still lacks its glEndList", open.name);
        }
        self.legacy.lists.recording = Some(Box::new(OpenList { name, mode, entries: vec![], is_incomplete: false }));
        Ok(())
    }

    pub fn end_list(&mut self) -> Result<()> {
        let open = self.legacy.lists.recording.take();
        let OpenList { name, entries, is_incomplete, .. } =
            *open.ok_or_else(|| gl_error!(InvalidOperation, "no glNewList is open"))?;
        ensure!(!is_incomplete, OutOfMemory, "there was no room for all commands, so list {name} stays as it was");
        self.shared.lists.borrow_mut().define(name, Arc::new(merge::gather(entries)?))
    }

    /// The list that is to run now, if any. `leave_list` follows it.
    pub fn enter_list(&mut self, name: u32) -> Option<List> {
        /// A list that calls itself twice would otherwise take 2⁶⁴ steps.
        const MOST_OVERFLOWS: u32 = 1 << 16;

        let list = self.shared.lists.borrow().get(name)?;
        let state = &mut self.legacy.lists;
        if state.depth == 0 {
            state.overflows = 0;
        }
        if state.depth < LIST_NESTING && state.overflows < MOST_OVERFLOWS {
            state.depth += 1;
            return Some(list);
        }
        state.overflows = state.overflows.saturating_add(1);
        if state.overflows == 1 {
            self.warn(MessageType::Other, format!("list {name} is skipped, since lists nest only {LIST_NESTING} deep"));
        }
        None
    }

    pub fn leave_list(&mut self) {
        self.legacy.lists.depth -= 1;
    }

    /// Runs any entry but a `Call`.
    pub fn run_entry(&mut self, entry: &ListEntry) -> Result<()> {
        match entry {
            ListEntry::Attribute(number, value) => self.apply_attribute((*number).into(), *value),
            ListEntry::Begin(mode) => self.open_primitive(*mode),
            ListEntry::End => {
                let _floats = FloatGuard::new();
                self.close_primitive()
            }
            ListEntry::Mesh(mesh) => mesh.draw(self),
            ListEntry::Call(_) => Ok(()),
        }
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let recording = context.legacy.lists.recording.as_ref();
    queries!(context, pname, {
        LIST_BASE => context.legacy.lists.base,
        LIST_INDEX => recording.map_or(0, |recording| recording.name),
        LIST_MODE => recording.map_or(0, |recording| recording.mode.to_gl()),
    })
}
