//! The few parts of Xlib that we use. libX11 is opened on first use, so a headless program never needs it.

use std::ffi::{CStr, c_char, c_int, c_long, c_uint, c_ulong, c_void};

use once_cell::sync::Lazy;

pub type XDisplay = *mut c_void;
pub type Xid = usize;

pub const BAD_VALUE: i32 = 2;
pub const BAD_WINDOW: i32 = 3;
pub const BAD_PIXMAP: i32 = 4;
pub const BAD_FONT: i32 = 7;
pub const BAD_MATCH: i32 = 8;
pub const BAD_ACCESS: i32 = 10;
pub const BAD_ALLOC: i32 = 11;

pub const TRUE_COLOR: c_int = 4;
pub const Z_PIXMAP: c_int = 2;
pub const VISUAL_SCREEN_MASK: c_long = 2;

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct VisualInfo {
    pub visual: usize,
    pub id: Xid,
    pub screen: c_int,
    pub depth: c_int,
    pub class: c_int,
    pub masks: [c_ulong; 3],
    pub colormap_size: c_int,
    pub bits_per_rgb: c_int,
}

#[repr(C)]
#[derive(Default)]
pub struct WindowAttributes {
    position_size_border_and_depth: [c_int; 6],
    pub visual: usize,
    rest: [usize; 13],
}

#[repr(C)]
pub struct XImage {
    pub width: c_int,
    pub height: c_int,
    x_offset: c_int,
    format: c_int,
    pub data: *mut u8,
    pub byte_order: c_int,
    bitmap_unit: c_int,
    bitmap_bit_order: c_int,
    bitmap_pad: c_int,
    depth: c_int,
    pub bytes_per_line: c_int,
    pub bits_per_pixel: c_int,
    masks: [c_ulong; 3],
    pub shared_segment: *mut c_void,
}

#[repr(C)]
pub struct ExtensionCodes {
    pub extension: c_int,
}

/// An `XErrorEvent`, as long as the `XEvent` that a handler may take it for.
#[repr(C)]
pub struct ErrorEvent {
    pub kind: c_int,
    pub display: XDisplay,
    pub resource: Xid,
    pub serial: c_ulong,
    pub error_code: u8,
    pub request_code: u8,
    pub minor_code: u8,
    pub padding: [c_long; 19],
}

#[repr(C)]
#[derive(Clone, Copy, Default, PartialEq)]
pub struct CharMetrics {
    pub left_bearing: i16,
    pub right_bearing: i16,
    pub width: i16,
    pub ascent: i16,
    pub descent: i16,
    attributes: u16,
}

#[repr(C)]
pub struct FontInfo {
    extension_data: usize,
    id: Xid,
    direction: c_uint,
    pub columns: [c_uint; 2],
    pub rows: [c_uint; 2],
    all_exist_default_and_property_count: [c_int; 3],
    properties: usize,
    min_bounds: CharMetrics,
    pub max_bounds: CharMetrics,
    pub per_char: *const CharMetrics,
}

pub type ErrorHandler = unsafe extern "C" fn(XDisplay, *mut ErrorEvent) -> c_int;
type CloseHook = unsafe extern "C" fn(XDisplay, *mut ExtensionCodes) -> c_int;
/// Converts an error from the wire, and returns whether the error handler is to have it.
pub type ErrorHook = unsafe extern "C" fn(XDisplay, *mut ErrorEvent, *mut c_void) -> c_int;

/// A structure of a library's functions, whose signatures are those of its header.
macro_rules! library {
    (struct $library:ident = $file:expr; $($name:ident($($argument:ty),*) -> $result:ty;)*) => {
        #[allow(non_snake_case)]
        pub(super) struct $library {
            $(pub $name: unsafe extern "C" fn($($argument),*) -> $result,)*
        }

        impl $library {
            fn load() -> Option<Self> {
                use std::{ffi::CStr, ffi::c_void, mem::transmute, ptr::NonNull};
                let library = crate::loader::Library::open($file)?;
                let find = |name: &str| library.symbol(CStr::from_bytes_with_nul(name.as_bytes()).ok()?);
                Some(Self {
                    // SAFETY: the signature is the header's.
                    $($name: unsafe {
                        let address = find(concat!(stringify!($name), "\0"))?;
                        transmute::<NonNull<c_void>, unsafe extern "C" fn($($argument),*) -> $result>(address)
                    },)*
                })
            }
        }
    };
}

pub(super) use library;

pub const FILE: &CStr = c"libX11.so.6";

library! {
    struct Xlib = FILE;
    XOpenDisplay(*const c_char) -> XDisplay;
    XAddExtension(XDisplay) -> *mut ExtensionCodes;
    XESetCloseDisplay(XDisplay, c_int, CloseHook) -> usize;
    XESetWireToError(XDisplay, c_int, ErrorHook) -> Option<ErrorHook>;
    XQueryExtension(XDisplay, *const c_char, *mut c_int, *mut c_int, *mut c_int) -> c_int;
    XDisplayString(XDisplay) -> *const c_char;
    XScreenCount(XDisplay) -> c_int;
    XDefaultScreen(XDisplay) -> c_int;
    XDefaultVisual(XDisplay, c_int) -> usize;
    XDefaultRootWindow(XDisplay) -> Xid;
    XRootWindow(XDisplay, c_int) -> Xid;
    XNextRequest(XDisplay) -> c_ulong;
    XGetVisualInfo(XDisplay, c_long, *const VisualInfo, *mut c_int) -> *mut VisualInfo;
    XGetGeometry(XDisplay, Xid, *mut Xid, *mut c_int, *mut c_int, *mut c_uint, *mut c_uint, *mut c_uint, *mut c_uint)
        -> c_int;
    XGetWindowAttributes(XDisplay, Xid, *mut WindowAttributes) -> c_int;
    XCreatePixmap(XDisplay, Xid, c_uint, c_uint, c_uint) -> Xid;
    XFreePixmap(XDisplay, Xid) -> c_int;
    XCreateGC(XDisplay, Xid, c_ulong, *const c_void) -> usize;
    XFreeGC(XDisplay, usize) -> c_int;
    XCreateImage(XDisplay, usize, c_uint, c_int, c_int, *mut u8, c_uint, c_uint, c_int, c_int) -> *mut XImage;
    XPutImage(XDisplay, Xid, usize, *mut XImage, c_int, c_int, c_int, c_int, c_uint, c_uint) -> c_int;
    XGetImage(XDisplay, Xid, c_int, c_int, c_uint, c_uint, c_ulong, c_int) -> *mut XImage;
    XGetPixel(*mut XImage, c_int, c_int) -> c_ulong;
    XDestroyImage(*mut XImage) -> c_int;
    XQueryFont(XDisplay, Xid) -> *mut FontInfo;
    XFreeFontInfo(*mut *mut c_char, *mut FontInfo, c_int) -> c_int;
    XSetFont(XDisplay, usize, Xid) -> c_int;
    XSetForeground(XDisplay, usize, c_ulong) -> c_int;
    XFillRectangle(XDisplay, Xid, usize, c_int, c_int, c_uint, c_uint) -> c_int;
    XDrawString16(XDisplay, Xid, usize, c_int, c_int, *const [u8; 2], c_int) -> c_int;
    XNoOp(XDisplay) -> c_int;
    XFlush(XDisplay) -> c_int;
    XSync(XDisplay, c_int) -> c_int;
    XFree(*mut c_void) -> c_int;
}

pub(super) fn xlib() -> Option<&'static Xlib> {
    static XLIB: Lazy<Option<Xlib>> = Lazy::new(Xlib::load);
    XLIB.as_ref()
}
