//! The display lists that hold work of ours. The host has each as several lists, with our steps in between.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;
use tepui_base::Bytes;

use super::driver::PixelModes;
use super::upload::{FramebufferCopy, Upload};

/// What follows the host's list of the program's own name.
pub enum ScriptEntry {
    /// A list of the host's whose name the program does not know.
    Segment(u32),
    Upload {
        upload: Upload,
        pixels: Option<Bytes>,
        modes: PixelModes,
    },
    Copy(FramebufferCopy),
    Call(u32),
    /// Each is added to the list base.
    CallOffsets(Vec<u32>),
}

// SAFETY: a recorded upload's pointer is never followed.
unsafe impl Send for ScriptEntry {}
// SAFETY: as above.
unsafe impl Sync for ScriptEntry {}

/// The list that is being compiled.
pub struct OpenScript {
    pub name: u32,
    pub mode: u32,
    pub steps: Vec<ScriptEntry>,
}

pub type Script = Arc<[ScriptEntry]>;

/// Those of one share group.
#[derive(Default)]
pub struct Scripts {
    by_name: Mutex<BTreeMap<u32, Script>>,
    /// Lists that another of the host's lists calls directly.
    called_by_host: Mutex<BTreeSet<u32>>,
    has_any: AtomicBool,
}

impl Scripts {
    pub fn is_empty(&self) -> bool {
        !self.has_any.load(Relaxed)
    }

    pub fn get(&self, name: u32) -> Option<Script> {
        (!self.is_empty()).then(|| self.by_name.lock().get(&name).cloned())?
    }

    pub fn note_call_by_host(&self, name: u32) {
        self.called_by_host.lock().insert(name);
    }

    pub fn insert(&self, name: u32, steps: Vec<ScriptEntry>) {
        if self.called_by_host.lock().contains(&name) {
            log::warn!(
                "glEndList: list {name} uses a format that Tepui supplies, but a list that was compiled earlier calls \
                 it and will run only its start; compile that one again"
            );
        }
        self.by_name.lock().insert(name, steps.into());
        self.has_any.store(true, Relaxed);
    }

    pub fn remove(&self, first: u32, last: u32) -> Vec<Script> {
        let mut scripts = self.by_name.lock();
        let removed = scripts.extract_if(first..=last, |_, _| true).map(|(_, script)| script).collect();
        self.has_any.store(!scripts.is_empty(), Relaxed);
        removed
    }
}
