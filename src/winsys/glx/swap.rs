//! Swapping buffers (GLX 1.4 §3.3.10, `GLX_MESA_copy_sub_buffer`), and the three extensions that control how often.

use tepui_state::output::Rectangle;

use super::enums::*;
use super::error::{QUIETLY, refuse};
use super::server::Server;
use crate::winsys::current::{self, WinsysApi};
use crate::winsys::drawable::Drawable;
use crate::winsys::entry::{Failure, Result, require};
use crate::winsys::handles::Handle;
use crate::winsys::x11::xlib::{BAD_VALUE, BAD_WINDOW, Xid};

/// `action` returns false if the window is gone.
fn post(display: Handle, id: Xid, action: impl FnOnce(&Drawable) -> bool) -> Result<()> {
    let binding = current::binding(WinsysApi::Glx).filter(|binding| binding.names.draw == id);
    if binding.is_some() {
        current::flush();
    }
    if let Some(entry) = Server::of(display)?.drawable(id)? {
        // Another thread's context may have given a plain window new buffers since.
        let drawable = binding.as_ref().and_then(|binding| binding.draw()).unwrap_or(&entry.drawable);
        // A window manager may destroy a window at any time, so this is no reason to end the program.
        require!(action(drawable), QUIETLY, "the window of {id:#x} has been destroyed");
    }
    Ok(())
}

pub fn swap_buffers(display: Handle, id: Xid) -> Result<()> {
    post(display, id, Drawable::swap)
}

pub fn copy_sub_buffer_mesa(display: Handle, id: Xid, x: i32, y: i32, width: i32, height: i32) -> Result<()> {
    let area = Rectangle { x, y, width: width.max(0) as u32, height: height.max(0) as u32 };
    post(display, id, |drawable| drawable.copy_to_front(area))
}

pub fn swap_interval_ext(display: Handle, id: Xid, interval: i32) -> Result<()> {
    require!(interval >= 0, BAD_VALUE, "the interval is {interval}, but cannot be negative");
    let server = Server::of(display)?;
    let entry = server.adopt(id).map_err(|failure| Failure { code: BAD_WINDOW, ..failure })?;
    // Programs set it whatever they draw to. For a pbuffer or a pixmap it has no effect.
    entry.drawable.set_swap_interval(interval);
    Ok(())
}

fn set_current_interval(function: &str, interval: i32, least: i32) -> i32 {
    let Some(binding) = current::binding(WinsysApi::Glx) else {
        return refuse(function, GLX_BAD_CONTEXT, "no context is current");
    };
    if interval < least {
        return refuse(function, GLX_BAD_VALUE, &format!("the interval is {interval}, but must be at least {least}"));
    }
    binding.draw().inspect(|drawable| drawable.set_swap_interval(interval));
    0
}

pub fn swap_interval_sgi(interval: i32) -> Result<i32> {
    Ok(set_current_interval("glXSwapIntervalSGI", interval, 1))
}

pub fn swap_interval_mesa(interval: u32) -> Result<i32> {
    // Programs pass -1 to ask for adaptive swaps. Clamping that would give them one frame a second.
    Ok(set_current_interval("glXSwapIntervalMESA", interval as i32, 0))
}

pub fn get_swap_interval_mesa() -> Result<i32> {
    let binding = current::binding(WinsysApi::Glx);
    Ok(binding.and_then(|binding| binding.draw().map(|drawable| drawable.swap_interval())).unwrap_or(0))
}
