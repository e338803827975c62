//! The host's contexts by handle, and which one is current to each thread.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::sync::Arc;

use once_cell::sync::Lazy;
use parking_lot::Mutex;

use super::context::{HostContext, SharedObjects};
use super::library::WindowSystem;

struct ContextRecord {
    display: usize,
    handle: usize,
    shared: Arc<SharedObjects>,
    /// Made when it is first current, since the host can be asked nothing before.
    context: OnceCell<HostContext>,
}

// SAFETY: `context` is touched only while the host has it current, which the host grants to one thread at a time.
unsafe impl Sync for ContextRecord {}
// SAFETY: as above.
unsafe impl Send for ContextRecord {}

impl Drop for ContextRecord {
    fn drop(&mut self) {
        self.shared.mirror.forget_defaults(self.handle);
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
    let shared = records.get(&(system, share)).map_or_else(Arc::default, |other| other.shared.clone());
    records.insert((system, handle), Arc::new(ContextRecord { display, handle, shared, context: OnceCell::new() }));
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
    let context = record.context.get_or_init(|| HostContext::new(&tables.host, handle, record.shared.clone()));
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
