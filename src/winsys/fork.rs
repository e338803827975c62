//! Holds our locks across `fork`, so that the child inherits no table or share group that another thread was changing.
//!
//! A signal handler may fork, so nothing here allocates. If it has interrupted a call of ours, its thread may hold the
//! locks already, and none is taken.

use std::sync::{Arc, MutexGuard, Once, Weak};

use tepui_dispatch::InsideCall;
use tepui_state::ShareGroup;

use super::lock::{self, Guarded};

/// The turn is declared first, so it is given up before its group can be freed.
struct LockedGroup {
    _turn: MutexGuard<'static, ()>,
    _group: Arc<ShareGroup>,
}

// SAFETY: the thread that forks both makes and drops it.
unsafe impl Send for LockedGroup {}

static GROUPS: Guarded<Vec<(Weak<ShareGroup>, Option<LockedGroup>)>> = Guarded::new(Vec::new());

pub fn new_share_group() -> Arc<ShareGroup> {
    tepui_dump::start();
    let group = ShareGroup::new();
    GROUPS.with(|groups| {
        groups.retain(|(group, _)| group.strong_count() > 0);
        groups.push((Arc::downgrade(&group), None));
    });
    group
}

/// Waits for the GL calls that are under way, and for the passes that are being painted.
extern "C" fn before() {
    std::mem::forget(InsideCall::begin());
    if is_outermost() {
        lock::acquire();
        let hold = |group: Arc<ShareGroup>| {
            // SAFETY: `LockedGroup` keeps the group alive for longer than the turn.
            LockedGroup { _turn: unsafe { &*Arc::as_ptr(&group) }.take_turn_alone(), _group: group }
        };
        GROUPS.with(|groups| groups.iter_mut().for_each(|(group, locked)| *locked = group.upgrade().map(hold)));
    }
}

fn is_outermost() -> bool {
    InsideCall::depth() == 1
}

fn unlock_groups() {
    GROUPS.with(|groups| groups.iter_mut().for_each(|(_, locked)| *locked = None));
}

extern "C" fn in_parent() {
    let _inside = InsideCall::resume();
    if is_outermost() {
        unlock_groups();
        // SAFETY: `before` acquired it on this thread.
        unsafe { lock::release() };
    }
}

extern "C" fn in_child() {
    let _inside = InsideCall::resume();
    // SAFETY: the child has one thread, which is inside `fork`.
    unsafe { lock::reset() };
    if is_outermost() {
        unlock_groups();
    }
}

/// The same pause keeps busy threads away from the textures that are dumped at exit.
extern "C" fn at_exit() {
    if tepui_dump::is_on() {
        before();
        crate::report::guard("the dump at exit", tepui_dump::write_remaining);
        in_parent();
    }
}

// A destructor runs after the program's `atexit` handlers, which may still change its textures.
#[used]
#[unsafe(link_section = ".fini_array")]
static AT_EXIT: extern "C" fn() = at_exit;

pub fn install_handlers() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        // SAFETY: the library is never unloaded, so the handlers stay valid.
        unsafe { libc::pthread_atfork(Some(before), Some(in_parent), Some(in_child)) };
    });
}
