//! Versions, strings and function addresses (GLX 1.4 §3.3.1, §3.3.2, §3.3.12, `GLX_MESA_query_renderer`).

use std::ffi::CStr;

use tepui_state::Api;

use super::enums::*;
use super::error::QUIETLY;
use super::server::Server;
use crate::winsys::arguments::{Out, Text};
use crate::winsys::current::{self, WinsysApi};
use crate::winsys::entry::{Result, failure, require};
use crate::winsys::handles::Handle;
use crate::winsys::request::reported_version;
use crate::winsys::{RENDERER, VENDOR};

pub fn query_extension(display: Handle, first_error: Out<i32>, first_event: Out<i32>) -> Result<()> {
    let server = Server::of(display)?;
    first_error.write(server.first_error);
    first_event.write(server.first_event);
    Ok(())
}

pub fn query_version(_display: Handle, major: Out<i32>, minor: Out<i32>) -> Result<()> {
    major.write(1);
    minor.write(4);
    Ok(())
}

pub fn get_client_string(_display: Handle, name: i32) -> Result<&'static CStr> {
    match name {
        GLX_VENDOR => Ok(VENDOR),
        GLX_VERSION => Ok(c"1.4"),
        GLX_EXTENSIONS => Ok(EXTENSIONS),
        _ => Err(failure!(QUIETLY, "{name:#x} is not GLX_VENDOR, GLX_VERSION or GLX_EXTENSIONS")),
    }
}

/// The server takes no part, so its strings are ours.
pub fn query_server_string(display: Handle, _screen: i32, name: i32) -> Result<&'static CStr> {
    get_client_string(display, name)
}

pub fn query_extensions_string(_display: Handle, _screen: i32) -> Result<&'static CStr> {
    Ok(EXTENSIONS)
}

pub fn get_proc_address(name: Text) -> Result<Handle> {
    Ok(crate::winsys::lookup(name.as_str()))
}

pub use get_proc_address as get_proc_address_arb;

fn check_renderer(display: Handle, screen: i32, renderer: i32) -> Result<()> {
    let exists = Server::of(display)?.connection.visuals(screen).is_some() && renderer == 0;
    require!(exists, QUIETLY, "screen {screen} has no renderer {renderer}");
    Ok(())
}

fn memory_in_megabytes() -> u32 {
    // SAFETY: `sysconf` only reads the system's settings.
    let [pages, page_size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    (pages.saturating_mul(page_size) >> 20) as u32
}

pub fn query_renderer_integer_mesa(
    display: Handle,
    screen: i32,
    renderer: i32,
    name: i32,
    out: Out<u32>,
) -> Result<()> {
    check_renderer(display, screen, renderer)?;
    let version = |api| <[i32; 2]>::from(reported_version(api)).map(|part| part as u32).to_vec();
    out.write_all(&match name {
        GLX_RENDERER_VENDOR_ID_MESA | GLX_RENDERER_DEVICE_ID_MESA => vec![u32::MAX],
        GLX_RENDERER_VERSION_MESA => {
            env!("CARGO_PKG_VERSION").split('.').map(|part| part.parse().unwrap_or(0)).take(3).collect()
        }
        GLX_RENDERER_ACCELERATED_MESA => vec![0],
        GLX_RENDERER_VIDEO_MEMORY_MESA => vec![memory_in_megabytes()],
        GLX_RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA => vec![1],
        GLX_RENDERER_PREFERRED_PROFILE_MESA => vec![GLX_CONTEXT_CORE_PROFILE_BIT_ARB as u32],
        GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA => version(Api::Core),
        GLX_RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA => version(Api::Compatibility),
        GLX_RENDERER_OPENGL_ES_PROFILE_VERSION_MESA => vec![0, 0],
        GLX_RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA => version(Api::Es3),
        _ => return Err(failure!(QUIETLY, "{} is not a number that a renderer has", name_of(name))),
    });
    Ok(())
}

pub fn query_renderer_string_mesa(display: Handle, screen: i32, renderer: i32, name: i32) -> Result<&'static CStr> {
    check_renderer(display, screen, renderer)?;
    match name {
        GLX_RENDERER_VENDOR_ID_MESA => Ok(VENDOR),
        GLX_RENDERER_DEVICE_ID_MESA => Ok(RENDERER),
        _ => Err(failure!(QUIETLY, "{} is not a string that a renderer has", name_of(name))),
    }
}

pub fn query_current_renderer_integer_mesa(name: i32, out: Out<u32>) -> Result<()> {
    query_renderer_integer_mesa(current::names(WinsysApi::Glx).display, 0, 0, name, out)
}

pub fn query_current_renderer_string_mesa(name: i32) -> Result<&'static CStr> {
    query_renderer_string_mesa(current::names(WinsysApi::Glx).display, 0, 0, name)
}
