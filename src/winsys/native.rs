//! Tepui's own C interface. cbindgen makes `tepui.h` of this file.

use std::ffi::{CStr, c_char};

use tepui_state::{Api, ContextConfig};

use super::config::Buffers;
use super::context::WinsysContext;
use super::current::{self, BoundHandles, CurrentBinding, WinsysApi};
use super::drawable::Drawable;
use super::entry::guard;
use super::handles::{self, Handles};

/// A context and its default framebuffer.
pub struct TepuiContext {
    _binding: CurrentBinding,
}

/// OpenGL, compatibility profile.
pub const TEPUI_GL_COMPATIBILITY: u32 = 0;
/// OpenGL, core profile.
pub const TEPUI_GL_CORE: u32 = 1;
/// OpenGL ES 2.0.
pub const TEPUI_GLES2: u32 = 2;
/// OpenGL ES 3.0.
pub const TEPUI_GLES3: u32 = 3;

/// cbindgen:ignore
static CONTEXTS: Handles<TepuiContext> = Handles::new();

fn create(api: u32, width: u32, height: u32) -> Result<usize, String> {
    let api = match api {
        TEPUI_GL_COMPATIBILITY => Api::Compatibility,
        TEPUI_GL_CORE => Api::Core,
        TEPUI_GLES2 => Api::Es2,
        TEPUI_GLES3 => Api::Es3,
        _ => return Err(format!("api is {api}, but must be TEPUI_GL_COMPATIBILITY (0) to TEPUI_GLES3 (3)")),
    };
    let buffers = Buffers { accum: api == Api::Compatibility, ..Buffers::COMMON };
    let drawable = (width > 0 && height > 0).then(|| Drawable::offscreen(buffers, width, height)).transpose()?;
    let binding = CurrentBinding {
        interface: WinsysApi::Native,
        names: BoundHandles { context: handles::fresh(), ..BoundHandles::default() },
        context: WinsysContext::new(ContextConfig::new(api), None)?,
        drawables: drawable.map(|drawable| [drawable.clone(), drawable]),
    };
    current::bind(binding.clone())?;
    let handle = binding.names.context;
    CONTEXTS.insert(handle, TepuiContext { _binding: binding }.into());
    Ok(handle)
}

/// Creates a context and makes it current to the calling thread. `api` is TEPUI_GL_COMPATIBILITY, TEPUI_GL_CORE,
/// TEPUI_GLES2 or TEPUI_GLES3. The default framebuffer has `width` by `height` pixels of RGBA8, with 24 bits of depth
/// and 8 of stencil; if either is 0 there is none. Returns NULL on failure, and tepui_last_error says why.
#[unsafe(no_mangle)]
pub extern "C" fn tepui_create_context(api: u32, width: u32, height: u32) -> *mut TepuiContext {
    let explain = |why| crate::report::explain(format!("tepui_create_context: {why}"));
    let handle = guard("tepui_create_context", || create(api, width, height).map_err(explain).ok());
    std::ptr::without_provenance_mut(handle.flatten().unwrap_or(0))
}

/// Destroys a context, releasing it if it is current to the calling thread. One that is current to another thread lasts
/// until that thread makes another current, or ends. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn tepui_destroy_context(context: *mut TepuiContext) {
    guard("tepui_destroy_context", || {
        let handle = context.addr();
        if current::names(WinsysApi::Native).context == handle {
            current::release_from(WinsysApi::Native);
        }
        if CONTEXTS.remove(handle).is_none() && handle != 0 {
            crate::report::explain(format!("tepui_destroy_context: {handle:#x} is not a context, or was destroyed"));
        }
    });
}

/// The explanation of the calling thread's most recent GL, EGL, GLX, OSMesa or Tepui error, or "" if it has had none.
/// The string lasts until the thread's next error.
#[unsafe(no_mangle)]
pub extern "C" fn tepui_last_error() -> *const c_char {
    let message = crate::report::last_message();
    if message.is_null() { c"".as_ptr() } else { message }
}

/// The library's version, such as "0.1.0".
#[unsafe(no_mangle)]
pub extern "C" fn tepui_version() -> *const c_char {
    CStr::from_bytes_until_nul(concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes()).unwrap_or_default().as_ptr()
}

/// The vector instructions that Tepui uses on this processor, such as "avx2", or "portable".
#[unsafe(no_mangle)]
pub extern "C" fn tepui_vector_path() -> *const c_char {
    static NAME: once_cell::sync::Lazy<std::ffi::CString> = once_cell::sync::Lazy::new(|| {
        std::ffi::CString::new(tepui_base::simd::SimdLevel::current().name()).unwrap_or_default()
    });
    guard("tepui_vector_path", || NAME.as_ptr()).unwrap_or(c"".as_ptr())
}
