//! Display lists. A supplied upload depends on the texture that is bound when its list runs, so the host's list is cut
//! in two there, and `glCallList` makes the upload between the parts. Other lists are the host's alone.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use tepui_state::legacy::limits::LIST_NESTING;
use tepui_state::{Api, gl};

use super::context::HostContext;
use super::script::{OpenScript, ScriptEntry};

impl HostContext {
    /// `GL_COMPILE` or `GL_COMPILE_AND_EXECUTE`, while a list is open.
    pub fn list_mode(&self) -> Option<u32> {
        self.open_list.borrow().as_ref().map(|list| list.mode)
    }

    /// After `glNewList` and `glEndList`, which may have failed.
    pub fn follow_list(&self) {
        let name = if self.driver.api == Api::Compatibility { self.driver.integer(gl::LIST_INDEX) } else { 0 };
        let mut open = self.open_list.borrow_mut();
        if name != 0 {
            open.get_or_insert_with(|| OpenScript {
                name,
                mode: self.driver.integer(gl::LIST_MODE),
                steps: Vec::new(),
            });
        } else if let Some(OpenScript { name, steps, .. }) = open.take() {
            self.forget_lists(name, name);
            if !steps.is_empty() {
                self.shared.scripts.insert(name, steps);
            }
        }
    }

    pub fn forget_lists(&self, first: u32, last: u32) {
        for step in self.shared.scripts.remove(first, last).iter().flat_map(|script| script.iter()) {
            if let ScriptEntry::Segment(name) = *step {
                // SAFETY: the command takes no pointer.
                unsafe { self.driver.gl.glDeleteLists(name, 1) };
            }
        }
    }

    /// Runs `action` with no list open on the host, which would otherwise record our calls.
    pub fn outside_list<R>(&self, action: impl FnOnce() -> R) -> R {
        self.cut_list(|_| action())
    }

    /// Adds a step to the open list, and takes it now if the list's mode says so.
    pub fn record(&self, step: ScriptEntry) {
        self.cut_list(|list| {
            let Some(list) = list else { return };
            if list.mode == gl::COMPILE_AND_EXECUTE {
                self.take_step(&step, 0);
            }
            list.steps.push(step);
        });
    }

    fn cut_list<R>(&self, action: impl FnOnce(Option<&mut OpenScript>) -> R) -> R {
        /// Far above the names that programs choose for themselves.
        static NEXT_NAME: AtomicU32 = AtomicU32::new(0x4000_0000);

        let Some(mut list) = self.open_list.take() else { return action(None) };
        let table = self.driver.gl;
        // SAFETY: these commands take no pointer.
        unsafe {
            table.glEndList();
            let result = action(Some(&mut list));
            let names = std::iter::repeat_with(|| NEXT_NAME.fetch_add(1, Relaxed));
            let name = names.into_iter().find(|&name| table.glIsList(name) == 0).unwrap_or_default();
            table.glNewList(name, list.mode);
            list.steps.push(ScriptEntry::Segment(name));
            self.open_list.replace(Some(list));
            result
        }
    }

    /// This may come between `glBegin` and `glEnd`, so it asks the host nothing.
    pub fn call_list(&self, name: u32) {
        match self.list_mode() {
            Some(_) if self.shared.scripts.get(name).is_some() => self.record(ScriptEntry::Call(name)),
            Some(_) => {
                self.shared.scripts.note_call_by_host(name);
                self.run_list(name, 0);
            }
            None => self.run_list(name, 0),
        }
    }

    /// False if none of the lists has work of ours, and nothing was done.
    pub fn call_lists(&self, offsets: Vec<u32>) -> bool {
        let base = self.driver.integer(gl::LIST_BASE);
        let is_ours = offsets.iter().any(|offset| self.shared.scripts.get(base.wrapping_add(*offset)).is_some());
        match self.list_mode() {
            _ if !is_ours => {}
            Some(_) => self.record(ScriptEntry::CallOffsets(offsets)),
            None => self.take_step(&ScriptEntry::CallOffsets(offsets), 0),
        }
        is_ours
    }

    fn run_list(&self, name: u32, depth: usize) {
        if depth < LIST_NESTING {
            // SAFETY: the command takes no pointer.
            unsafe { self.driver.gl.glCallList(name) };
            self.shared
                .scripts
                .get(name)
                .iter()
                .flat_map(|script| script.iter())
                .for_each(|step| self.take_step(step, depth + 1));
        }
    }

    fn take_step(&self, step: &ScriptEntry, depth: usize) {
        match step {
            // SAFETY: the command takes no pointer.
            ScriptEntry::Segment(name) => unsafe { self.driver.gl.glCallList(*name) },
            ScriptEntry::Upload { upload, pixels, modes } => self.replay_upload(upload, pixels.as_deref(), modes),
            ScriptEntry::Copy(copy) => self.supply_copy(copy),
            ScriptEntry::Call(name) => self.run_list(*name, depth),
            ScriptEntry::CallOffsets(offsets) => {
                let base = self.driver.integer(gl::LIST_BASE);
                offsets.iter().for_each(|offset| self.run_list(base.wrapping_add(*offset), depth));
            }
        }
    }
}
