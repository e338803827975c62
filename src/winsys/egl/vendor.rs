//! The entry through which libglvnd's libEGL loads Tepui as a vendor (glvnd/libeglabi.h).

use std::ffi::{c_char, c_int};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};

use super::enums::*;
use crate::winsys::arguments::{Attributes, Boolean, Out, Text};
use crate::winsys::handles::Handle;

type Vendor = usize;

/// The start of `__EGLapiExports`.
#[repr(C)]
struct Exports {
    thread_init: unsafe extern "C" fn(),
    current_api_vendor_context_display_and_surface: [usize; 5],
    fetch_dispatch_entry: unsafe extern "C" fn(Vendor, c_int) -> Handle,
    set_error: unsafe extern "C" fn(i32),
    set_last_vendor: unsafe extern "C" fn(Vendor) -> Boolean,
    vendor_from_display: unsafe extern "C" fn(Handle) -> Vendor,
    vendor_from_device: unsafe extern "C" fn(Handle) -> Vendor,
}

/// The start of `__EGLapiImports`. The rest is optional.
#[repr(C)]
struct Imports {
    get_platform_display: Option<extern "C" fn(i32, Handle, Attributes<isize>) -> Handle>,
    supports_api: Option<extern "C" fn(i32) -> Boolean>,
    vendor_string: Option<extern "C" fn(c_int) -> *const c_char>,
    proc_address: Option<extern "C" fn(Text) -> Handle>,
    dispatch_address: Option<extern "C" fn(Text) -> Handle>,
    set_dispatch_index: Option<extern "C" fn(Text, c_int)>,
}

static EXPORTS: OnceLock<&Exports> = OnceLock::new();

#[unsafe(no_mangle)]
extern "C" fn __egl_Main(version: u32, exports: &'static Exports, _: Vendor, imports: &mut Imports) -> Boolean {
    const MAJOR_VERSION: u32 = 0;
    // Host mode sits above libglvnd, and must not find itself below it.
    if version >> 16 != MAJOR_VERSION || crate::host::is_on() {
        return Boolean(0);
    }
    EXPORTS.get_or_init(|| exports);
    *imports = Imports {
        get_platform_display: Some(get_platform_display),
        supports_api: Some(supports_api),
        vendor_string: Some(vendor_string),
        proc_address: Some(proc_address),
        dispatch_address: Some(dispatch_address),
        set_dispatch_index: Some(set_dispatch_index),
    };
    Boolean(1)
}

extern "C" fn get_platform_display(platform: i32, native: Handle, attributes: Attributes<isize>) -> Handle {
    super::enter("eglGetPlatformDisplay", || match platform {
        EGL_NONE => super::get_display(native),
        _ => super::get_platform_display(platform, native, attributes),
    })
}

extern "C" fn supports_api(api: i32) -> Boolean {
    Boolean(matches!(api, EGL_OPENGL_API | EGL_OPENGL_ES_API).into())
}

extern "C" fn vendor_string(name: c_int) -> *const c_char {
    const PLATFORMS: c_int = 0;
    if name == PLATFORMS { PLATFORM_EXTENSIONS.as_ptr() } else { std::ptr::null() }
}

extern "C" fn proc_address(name: Text) -> Handle {
    crate::winsys::lookup(name.as_str())
}

enum DispatchKey {
    Display,
    Device,
}

/// Sets the error if the object's vendor is unknown or lacks the function.
fn find_entry(kind: DispatchKey, object: Handle, index: &AtomicI32) -> Option<Handle> {
    let exports = EXPORTS.get()?;
    let (find_vendor, error) = match kind {
        DispatchKey::Display => (exports.vendor_from_display, EGL_BAD_DISPLAY),
        DispatchKey::Device => (exports.vendor_from_device, EGL_BAD_DEVICE_EXT),
    };
    // SAFETY: libglvnd's functions are used as its header says.
    unsafe {
        (exports.thread_init)();
        let vendor = find_vendor(object);
        let entry = if vendor == 0 { 0 } else { (exports.fetch_dispatch_entry)(vendor, index.load(Ordering::Relaxed)) };
        if entry == 0 {
            (exports.set_error)(error);
            return None;
        }
        (exports.set_last_vendor)(vendor);
        Some(entry)
    }
}

/// libglvnd knows no extension function. A vendor supplies one that finds the vendor of its first argument, which may
/// be another, and calls that vendor's.
macro_rules! dispatchers {
    ($($name:ident($kind:ident $(, $argument:ident: $type:ty)*) -> $result:ty;)*) => {
        $(#[allow(non_snake_case)]
        mod $name {
            use super::*;

            pub static INDEX: AtomicI32 = AtomicI32::new(-1);

            pub unsafe extern "C" fn dispatch(object: Handle $(, $argument: $type)*) -> $result {
                let Some(entry) = find_entry(DispatchKey::$kind, object, &INDEX) else { return Default::default() };
                type Function = unsafe extern "C" fn(Handle $(, $type)*) -> $result;
                // SAFETY: the entry is some vendor's function of this name.
                unsafe { std::mem::transmute::<Handle, Function>(entry)(object $(, $argument)*) }
            }
        })*

        fn dispatcher(name: &str) -> Option<(Handle, &'static AtomicI32)> {
            match name {
                $(stringify!($name) => Some(($name::dispatch as *const () as Handle, &$name::INDEX)),)*
                _ => None,
            }
        }
    };
}

dispatchers! {
    eglQueryDeviceAttribEXT(Device, name: i32, value: Out<isize>) -> Boolean;
    eglQueryDeviceStringEXT(Device, name: i32) -> Handle;
    eglCreateImageKHR(Display, context: Handle, kind: i32, buffer: Handle, list: Attributes<i32>) -> Handle;
    eglDestroyImageKHR(Display, image: Handle) -> Boolean;
    eglCreateSyncKHR(Display, kind: i32, list: Attributes<i32>) -> Handle;
    eglDestroySyncKHR(Display, sync: Handle) -> Boolean;
    eglClientWaitSyncKHR(Display, sync: Handle, flags: i32, timeout: u64) -> i32;
    eglWaitSyncKHR(Display, sync: Handle, flags: i32) -> i32;
    eglSignalSyncKHR(Display, sync: Handle, mode: i32) -> Boolean;
    eglSwapBuffersWithDamageEXT(Display, surface: Handle, rectangles: Out<i32>, count: i32) -> Boolean;
    eglSwapBuffersWithDamageKHR(Display, surface: Handle, rectangles: Out<i32>, count: i32) -> Boolean;
    eglGetSyncAttribKHR(Display, sync: Handle, name: i32, value: Out<i32>) -> Boolean;
    eglCreatePlatformWindowSurfaceEXT(Display, config: Handle, window: Handle, list: Attributes<i32>) -> Handle;
    eglCreatePlatformPixmapSurfaceEXT(Display, config: Handle, pixmap: Handle, list: Attributes<i32>) -> Handle;
}

extern "C" fn dispatch_address(name: Text) -> Handle {
    dispatcher(name.as_str()).map_or(0, |(address, _)| address)
}

extern "C" fn set_dispatch_index(name: Text, index: c_int) {
    if let Some((_, slot)) = dispatcher(name.as_str()) {
        slot.store(index, Ordering::Relaxed);
    }
}
