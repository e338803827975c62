//! Waiting and fences (EGL 1.5 §3.8).

use super::display::EglDisplay;
use super::enums::*;
use super::objects::Fence;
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

fn check_sync(display: Handle, sync: Handle) -> Result<&'static EglDisplay> {
    let display = EglDisplay::initialized(display)?;
    require!(display.syncs.get(sync).is_some(), EGL_BAD_PARAMETER, "{sync:#x} is not a sync of this display");
    Ok(display)
}

/// `unknown_type` is the error for a type other than a fence, on which the core and the extension differ.
fn create_fence<W: AttributeWord>(
    display: Handle,
    kind: i32,
    attributes: Attributes<W>,
    unknown_type: i32,
) -> Result<Handle> {
    let display = EglDisplay::initialized(display)?;
    require!(kind == EGL_SYNC_FENCE, unknown_type, "{} is not EGL_SYNC_FENCE", name_of(kind));
    require!(attributes.pairs(EGL_NONE).next().is_none(), EGL_BAD_ATTRIBUTE, "a fence takes no attributes");
    check_current(display)?;
    current::flush();
    Ok(display.syncs.add(Fence))
}

pub fn create_sync(display: Handle, kind: i32, attributes: Attributes<isize>) -> Result<Handle> {
    create_fence(display, kind, attributes, EGL_BAD_PARAMETER)
}

pub fn create_sync_khr(display: Handle, kind: i32, attributes: Attributes<i32>) -> Result<Handle> {
    create_fence(display, kind, attributes, EGL_BAD_ATTRIBUTE)
}

pub fn destroy_sync(display: Handle, sync: Handle) -> Result<()> {
    check_sync(display, sync)?.syncs.remove(sync);
    Ok(())
}

pub fn client_wait_sync(display: Handle, sync: Handle, _flags: i32, _timeout: u64) -> Result<i32> {
    check_sync(display, sync)?;
    Ok(EGL_CONDITION_SATISFIED)
}

pub fn wait_sync(display: Handle, sync: Handle, flags: i32) -> Result<()> {
    check_current(check_sync(display, sync)?)?;
    require!(flags == 0, EGL_BAD_PARAMETER, "flags is {flags:#x}, but must be 0");
    Ok(())
}

pub fn wait_sync_khr(display: Handle, sync: Handle, flags: i32) -> Result<i32> {
    wait_sync(display, sync, flags).map(|()| EGL_TRUE)
}

pub fn get_sync_attrib<W: AttributeWord>(display: Handle, sync: Handle, name: i32, value: Out<W>) -> Result<()> {
    check_sync(display, sync)?;
    require!(!value.is_null(), EGL_BAD_PARAMETER, "value is NULL");
    value.write(W::from_int(match name {
        EGL_SYNC_TYPE => EGL_SYNC_FENCE,
        EGL_SYNC_STATUS => EGL_SIGNALED,
        EGL_SYNC_CONDITION => EGL_SYNC_PRIOR_COMMANDS_COMPLETE,
        _ => return Err(failure!(EGL_BAD_ATTRIBUTE, "{} is not an attribute of syncs", name_of(name))),
    }));
    Ok(())
}

pub use client_wait_sync as client_wait_sync_khr;
pub use destroy_sync as destroy_sync_khr;
pub use get_sync_attrib as get_sync_attrib_khr;
