//! Waiting and sync objects (EGL 1.5 §3.8, `EGL_KHR_reusable_sync`).

use std::sync::Arc;
use std::time::Duration;

use super::display::EglDisplay;
use super::enums::*;
use super::objects::EglSync;
use super::signal::Signal;
use crate::winsys::arguments::{AttributeWord, Attributes, Out};
use crate::winsys::current::{self, WinsysApi};
use crate::winsys::drawable::Drawable;
use crate::winsys::entry::{Result, failure, require};
use crate::winsys::handles::Handle;

fn wait(for_what: fn(&Drawable) -> bool) -> Result<()> {
    let exists = current::binding(WinsysApi::Egl).is_none_or(|binding| binding.wait(for_what) == [true; 2]);
    require!(exists, EGL_BAD_CURRENT_SURFACE, "a current surface's window or pixmap has been destroyed");
    Ok(())
}

pub fn wait_client() -> Result<()> {
    wait(current::wait_for_gl)
}

pub use wait_client as wait_gl;

pub fn wait_native(engine: i32) -> Result<()> {
    require!(engine == EGL_CORE_NATIVE_ENGINE, EGL_BAD_PARAMETER, "{} is not EGL_CORE_NATIVE_ENGINE", name_of(engine));
    wait(Drawable::wait_for_x)
}

fn check_current(display: &EglDisplay) -> Result<()> {
    let is_current = current::names(WinsysApi::Egl).display == display.handle();
    require!(is_current, EGL_BAD_MATCH, "no context of this display is current");
    Ok(())
}

fn find(display: Handle, sync: Handle) -> Result<Arc<EglSync>> {
    let found = EglDisplay::initialized(display)?.syncs.get(sync);
    found.ok_or_else(|| failure!(EGL_BAD_PARAMETER, "{sync:#x} is not a sync of this display"))
}

/// `unknown_type` is the error for a type that is not offered, on which the core and the extensions differ.
fn create<W: AttributeWord>(
    display: Handle,
    kind: i32,
    attributes: Attributes<W>,
    unknown_type: i32,
) -> Result<Handle> {
    let display = EglDisplay::initialized(display)?;
    let is_known = matches!(kind, EGL_SYNC_FENCE | EGL_SYNC_REUSABLE_KHR);
    require!(is_known, unknown_type, "{} is not EGL_SYNC_FENCE or EGL_SYNC_REUSABLE_KHR", name_of(kind));
    require!(attributes.pairs(EGL_NONE).next().is_none(), EGL_BAD_ATTRIBUTE, "a sync takes no attributes");
    if kind == EGL_SYNC_REUSABLE_KHR {
        return Ok(display.syncs.add(EglSync::Reusable(Signal::default())));
    }
    check_current(display)?;
    current::flush();
    Ok(display.syncs.add(EglSync::Fence))
}

pub fn create_sync(display: Handle, kind: i32, attributes: Attributes<isize>) -> Result<Handle> {
    create(display, kind, attributes, EGL_BAD_PARAMETER)
}

pub fn create_sync_khr(display: Handle, kind: i32, attributes: Attributes<i32>) -> Result<Handle> {
    create(display, kind, attributes, EGL_BAD_ATTRIBUTE)
}

pub fn destroy_sync(display: Handle, sync: Handle) -> Result<()> {
    let found = find(display, sync)?;
    EglDisplay::find(display)?.syncs.remove(sync);
    found.release_waiters();
    Ok(())
}

pub fn signal_sync_khr(display: Handle, sync: Handle, mode: i32) -> Result<()> {
    let EglSync::Reusable(signal) = &*find(display, sync)? else {
        return Err(failure!(EGL_BAD_MATCH, "{sync:#x} is a fence; only a reusable sync can be signalled"));
    };
    let is_known = matches!(mode, EGL_SIGNALED | EGL_UNSIGNALED);
    require!(is_known, EGL_BAD_ATTRIBUTE, "{} is not EGL_SIGNALED or EGL_UNSIGNALED", name_of(mode));
    signal.set(mode == EGL_SIGNALED);
    Ok(())
}

/// `EGL_FOREVER` needs no case of its own: it is 584 years.
pub fn client_wait_sync(display: Handle, sync: Handle, flags: i32, nanoseconds: u64) -> Result<i32> {
    let EglSync::Reusable(signal) = &*find(display, sync)? else { return Ok(EGL_CONDITION_SATISFIED) };
    if flags & EGL_SYNC_FLUSH_COMMANDS_BIT != 0 && !signal.is_signaled() {
        current::flush();
    }
    Ok(if signal.wait(Duration::from_nanos(nanoseconds)) { EGL_CONDITION_SATISFIED } else { EGL_TIMEOUT_EXPIRED })
}

/// Commands run on the calling thread, so the server's wait is the client's.
pub fn wait_sync(display: Handle, sync: Handle, flags: i32) -> Result<()> {
    find(display, sync)?;
    check_current(EglDisplay::find(display)?)?;
    require!(flags == 0, EGL_BAD_PARAMETER, "flags is {flags:#x}, but must be 0");
    client_wait_sync(display, sync, 0, u64::MAX).map(drop)
}

pub fn wait_sync_khr(display: Handle, sync: Handle, flags: i32) -> Result<i32> {
    wait_sync(display, sync, flags).map(|()| EGL_TRUE)
}

pub fn get_sync_attrib<W: AttributeWord>(display: Handle, sync: Handle, name: i32, value: Out<W>) -> Result<()> {
    let sync = find(display, sync)?;
    require!(!value.is_null(), EGL_BAD_PARAMETER, "value is NULL");
    value.write(W::from_int(match (name, &*sync) {
        (EGL_SYNC_TYPE, EglSync::Fence) => EGL_SYNC_FENCE,
        (EGL_SYNC_TYPE, EglSync::Reusable(_)) => EGL_SYNC_REUSABLE_KHR,
        (EGL_SYNC_STATUS, EglSync::Reusable(signal)) if !signal.is_signaled() => EGL_UNSIGNALED,
        (EGL_SYNC_STATUS, _) => EGL_SIGNALED,
        (EGL_SYNC_CONDITION, EglSync::Fence) => EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
        (EGL_SYNC_CONDITION, _) => return Err(failure!(EGL_BAD_MATCH, "only a fence has EGL_SYNC_CONDITION")),
        _ => return Err(failure!(EGL_BAD_ATTRIBUTE, "{} is not an attribute of syncs", name_of(name))),
    }));
    Ok(())
}

pub use client_wait_sync as client_wait_sync_khr;
pub use destroy_sync as destroy_sync_khr;
pub use get_sync_attrib as get_sync_attrib_khr;
