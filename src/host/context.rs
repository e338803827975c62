//! What we keep for each of the host's contexts.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

use once_cell::sync::Lazy;
use parking_lot::Mutex;
use tepui_dispatch::Command;
use tepui_state::{ContextConfig, Error, GlEnum, ShareGroup, gl};

use super::advertise::Supplied;
use super::driver::{Driver, TransferDirection};
use super::mirror::Mirror;
use super::winsys::WindowSystem;
use crate::report;

/// Only the thread to which the host has made it current uses it.
pub struct HostContext {
    pub driver: Driver,
    pub supplied: Supplied,
    pub mirror: Arc<Mirror>,
    /// Tells its default textures from those of the other contexts that share the mirror.
    pub handle: usize,
    /// An error that we took from the host or raised ourselves, which the program's `glGetError` has yet to see.
    pending: Cell<Option<u32>>,
    /// A software context, for its rules. It has nothing bound.
    rules: OnceCell<RefCell<Box<tepui_state::Context>>>,
}

struct ContextRecord {
    display: usize,
    handle: usize,
    mirror: Arc<Mirror>,
    /// Made when it is first current, since the host can be asked nothing before.
    context: OnceCell<HostContext>,
}

// SAFETY: `context` is touched only while the host has it current, which the host grants to one thread at a time.
unsafe impl Sync for ContextRecord {}
// SAFETY: as above.
unsafe impl Send for ContextRecord {}

impl Drop for ContextRecord {
    fn drop(&mut self) {
        self.mirror.forget_defaults(self.handle);
    }
}

type ContextRecords = HashMap<(WindowSystem, usize), Arc<ContextRecord>>;

static RECORDS: Lazy<Mutex<ContextRecords>> = Lazy::new(Mutex::default);

/// Keeps a destroyed context for as long as it is current.
struct CurrentRecord(Option<(WindowSystem, Arc<ContextRecord>)>);

impl Drop for CurrentRecord {
    fn drop(&mut self) {
        if let Some((_, record)) = self.0.take() {
            record.context.get().inspect(|context| context.report_unseen_error("the thread's end"));
            // SAFETY: these calls only return ids.
            match unsafe { libc::gettid() == libc::getpid() } {
                // Exit handlers run after this, and may still call GL.
                true => std::mem::forget(record),
                false => tepui_dispatch::release_current(),
            }
        }
    }
}

thread_local!(static CURRENT: RefCell<CurrentRecord> = const { RefCell::new(CurrentRecord(None)) });

pub fn created(system: WindowSystem, display: usize, handle: usize, share: usize) {
    let mut records = RECORDS.lock();
    let mirror = records.get(&(system, share)).map_or_else(Arc::default, |other| other.mirror.clone());
    records.insert((system, handle), Arc::new(ContextRecord { display, handle, mirror, context: OnceCell::new() }));
}

pub fn destroyed(system: WindowSystem, handle: usize) {
    let record = RECORDS.lock().remove(&(system, handle));
    drop(record);
}

pub fn terminated(display: usize) {
    RECORDS.lock().retain(|(system, _), record| (*system, record.display) != (WindowSystem::Egl, display));
}

/// `handle` is zero for a release.
pub fn made_current(system: WindowSystem, handle: usize) {
    let Some(tables) = system.library().filter(|_| handle != 0).map(|library| library.tables()) else {
        let is_ours =
            CURRENT.try_with(|current| current.borrow_mut().0.take_if(|(owner, _)| *owner == system).is_some());
        if is_ours.unwrap_or(true) {
            tepui_dispatch::release_current();
        }
        return;
    };
    if !RECORDS.lock().contains_key(&(system, handle)) {
        // The program made it with a function that we do not know.
        created(system, 0, handle, 0);
    }
    let Some(record) = RECORDS.lock().get(&(system, handle)).cloned() else { return };
    let context = record.context.get_or_init(|| {
        let driver = Driver::new(&tables.host);
        let (supplied, mirror) = (Supplied::new(&driver), record.mirror.clone());
        HostContext { driver, supplied, mirror, handle, pending: Cell::new(None), rules: OnceCell::new() }
    });
    // SAFETY: our hooks take this type, the host has made it this thread's alone, and the thread keeps the record.
    unsafe { tepui_dispatch::make_current(std::ptr::from_ref(context).cast_mut().cast(), &tables.watched) };
    if CURRENT.try_with(|current| current.borrow_mut().0 = Some((system, record.clone()))).is_err() {
        // An exit handler is calling.
        std::mem::forget(record);
    }
}

/// Looks for an error that the program has not asked about, where it may be the last chance.
pub fn report_unseen_errors(before: &str) {
    let record = CURRENT.try_with(|current| current.borrow().0.as_ref().map(|(_, record)| record.clone()));
    if let Some(context) = record.iter().flatten().find_map(|record| record.context.get()) {
        context.report_unseen_error(before);
    }
}

impl HostContext {
    /// # Safety
    /// The thread's table is one of host mode's, as it is inside a hook.
    pub unsafe fn current<'a>() -> &'a Self {
        // SAFETY: the caller's promise.
        unsafe { &*tepui_dispatch::current_context().cast() }
    }

    /// Asking costs a threaded driver its overlap, so it is done only if someone is listening.
    fn report_unseen_error(&self, before: &str) {
        if report::has_listener() {
            self.set_errors_aside(before);
        }
    }

    /// Takes the host's error flag, so that the next one is known to come from the next call.
    pub fn set_errors_aside(&self, before: &str) {
        if let Some(code) = self.driver.take_error() {
            self.keep_error(code, &format!("a call before {before}: {}: the host raised it", gl::EnumName(code)));
        }
    }

    pub fn keep_error(&self, code: u32, message: &str) {
        report::gl_error(message);
        self.pending.set(self.pending.get().or(Some(code)));
    }

    /// Raises an error that the host never saw.
    pub fn raise(&self, command: Command, error: &Error) {
        let (code, message) = (error.code().to_gl(), format!("{command}: {error}"));
        self.keep_error(code, &message);
        if self.driver.reaches((4, 3), (3, 2)) || self.driver.has("GL_KHR_debug") {
            let (source, severity) = (gl::DEBUG_SOURCE_THIRD_PARTY, gl::DEBUG_SEVERITY_HIGH);
            let (length, text) = (message.len() as i32, message.as_ptr().cast());
            // SAFETY: the text has that length.
            unsafe { self.driver.gl.glDebugMessageInsert(source, gl::DEBUG_TYPE_ERROR, code, severity, length, text) };
            self.driver.take_error();
        }
    }

    pub fn get_error(&self) -> u32 {
        self.set_errors_aside("glGetError");
        self.pending.take().unwrap_or(gl::NO_ERROR)
    }

    /// Lends `action` the software rules, under the host's pixel storage modes for one direction.
    pub fn with_rules<R>(&self, direction: TransferDirection, action: impl FnOnce(&tepui_state::Context) -> R) -> R {
        let new = || tepui_state::Context::new(ContextConfig::new(self.driver.api), ShareGroup::new());
        let modes = self.driver.pixel_modes(direction);
        let mut rules = self.rules.get_or_init(|| RefCell::new(new())).borrow_mut();
        for (name, value) in modes {
            // The host has accepted the value, and we have every mode that it is asked for.
            let _ = rules.set_pixel_store(name, value.into());
        }
        let result = action(&rules);
        for (_, warning) in rules.warnings.take() {
            log::warn!(target: tepui_dispatch::logging::PROGRAM, "{warning}");
        }
        result
    }
}
