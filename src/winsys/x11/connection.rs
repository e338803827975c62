//! A connection to an X server. The server needs no extension, not even GLX.

use std::ffi::{CStr, CString, c_int, c_uint, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::expected::{ExpectedErrors, Subject};
use super::xlib::{self, ErrorEvent, ErrorHandler, ErrorHook, VisualInfo, Xid, Xlib};
use crate::loader::Library;
use crate::winsys::handles::{Handle, Handles};
use crate::winsys::lock::{Guarded, locked};

pub struct Connection {
    xlib: &'static Xlib,
    display: Handle,
    /// Set while `XCloseDisplay` runs, when other extensions may have let go of the display already.
    pub(super) closing: AtomicBool,
    closed: AtomicBool,
    /// Frees what others have made on the display. It runs while `XCloseDisplay` can still send requests.
    pub on_close: OnceLock<fn(Handle)>,
    expected: ExpectedErrors,
    /// By error code, the hooks that ours took the place of.
    earlier_hooks: Guarded<Vec<Option<ErrorHook>>>,
    /// Such as `:0`.
    pub name: CString,
    pub default_screen: i32,
    /// For each screen, its TrueColor visuals with the default one first.
    screens: Vec<Vec<VisualInfo>>,
}

#[derive(Clone, Copy)]
pub struct XGeometry {
    pub width: u32,
    pub height: u32,
    pub depth: i32,
    pub screen: i32,
}

static CONNECTIONS: Handles<Connection> = Handles::new();

unsafe extern "C" fn filter_error(display: xlib::XDisplay, error: *mut ErrorEvent, wire: *mut c_void) -> c_int {
    let Some(connection) = CONNECTIONS.get(display as Handle) else { return 1 };
    // SAFETY: Xlib passes the error that it just read, within an `XEvent`. The earlier hook takes the same arguments.
    unsafe {
        if connection.expected.include(&*error) {
            return 0;
        }
        let earlier = connection.earlier_hooks.with(|hooks| hooks.get(usize::from((*error).error_code)).copied());
        earlier.flatten().map_or(1, |hook| hook(display, error, wire))
    }
}

unsafe extern "C" fn closing(display: xlib::XDisplay, _: *mut xlib::ExtensionCodes) -> c_int {
    crate::winsys::entry::guard("XCloseDisplay", || {
        if let Some(connection) = CONNECTIONS.remove(display as Handle) {
            connection.closing.store(true, Ordering::Release);
            if let Some(on_close) = connection.on_close.get() {
                on_close(connection.display);
            }
            connection.closed.store(true, Ordering::Release);
        }
    });
    0
}

impl Connection {
    /// The connection that a program's `Display *` stands for.
    pub fn of(display: Handle) -> Option<Arc<Self>> {
        if let Some(connection) = CONNECTIONS.get(display) {
            return Some(connection);
        }
        let connection = Arc::new(Self::describe(xlib::xlib().filter(|_| display != 0)?, display));
        let of_quicker_thread = locked(|| {
            let other = CONNECTIONS.get(display);
            if other.is_none() {
                CONNECTIONS.insert(display, connection.clone());
            }
            other
        });
        of_quicker_thread.or_else(|| {
            connection.install_hooks();
            Some(connection)
        })
    }

    /// Connects to the server that `DISPLAY` names.
    pub fn open_default() -> Option<Arc<Self>> {
        std::env::var_os("DISPLAY").filter(|name| !name.is_empty())?;
        // SAFETY: null asks for the default display.
        Self::of(unsafe { (xlib::xlib()?.XOpenDisplay)(std::ptr::null()) } as Handle)
    }

    fn describe(xlib: &'static Xlib, display: Handle) -> Self {
        let raw = display as xlib::XDisplay;
        // SAFETY: the program vouches for its display.
        let (name, default_screen, screens) = unsafe {
            let screens = (0..(xlib.XScreenCount)(raw)).map(|screen| true_color_visuals(xlib, raw, screen)).collect();
            (CStr::from_ptr((xlib.XDisplayString)(raw)).to_owned(), (xlib.XDefaultScreen)(raw), screens)
        };
        let (closing, closed, on_close, expected, earlier_hooks) = Default::default();
        Self { xlib, display, closing, closed, on_close, expected, earlier_hooks, name, default_screen, screens }
    }

    fn install_hooks(&self) {
        let (xlib, display) = (self.xlib, self.display as xlib::XDisplay);
        // SAFETY: the display is open. The library is never unloaded, so the hooks stay valid.
        unsafe {
            if let Some(codes) = (xlib.XAddExtension)(display).as_ref() {
                (xlib.XESetCloseDisplay)(display, codes.extension, closing);
            }
            // Unlike those of `XESetError`, these see the errors that an event thread reads too. No error has code 0.
            let replaced = (1..=255).map(|code| (xlib.XESetWireToError)(display, code, filter_error));
            self.earlier_hooks.set([None].into_iter().chain(replaced).collect());
        }
    }

    /// What an Xlib call needs, unless the program has closed the display.
    pub(super) fn live(&self) -> Option<(&'static Xlib, xlib::XDisplay)> {
        self.is_open().then_some((self.xlib, self.display as xlib::XDisplay))
    }

    pub fn is_open(&self) -> bool {
        !self.closed.load(Ordering::Acquire)
    }

    pub fn screen_count(&self) -> i32 {
        self.screens.len() as i32
    }

    /// The visuals that we can draw to, or nothing if there is no such screen.
    pub fn visuals(&self, screen: i32) -> Option<&[VisualInfo]> {
        self.screens.get(usize::try_from(screen).ok()?).map(Vec::as_slice)
    }

    /// Makes a request that may fail, without the program's error handler hearing of it.
    pub(super) fn quietly<R>(&self, subject: Subject, request: impl FnOnce() -> R) -> R {
        // SAFETY: the display is open.
        let next_serial = || self.live().map_or(0, |(xlib, display)| unsafe { (xlib.XNextRequest)(display) });
        self.expected.during(subject, next_serial, request)
    }

    pub fn geometry(&self, drawable: Xid) -> Option<XGeometry> {
        let (xlib, display) = self.live()?;
        let (mut root, mut x, mut y) = (0, 0, 0);
        let [mut width, mut height, mut border, mut depth] = [0 as c_uint; 4];
        // SAFETY: the display is open, and every result has a place.
        let found = self.quietly(Subject::Resource(drawable), || unsafe {
            (xlib.XGetGeometry)(
                display,
                drawable,
                &mut root,
                &mut x,
                &mut y,
                &mut width,
                &mut height,
                &mut border,
                &mut depth,
            )
        });
        // SAFETY: the display is open, and has these screens.
        let screen = (0..self.screen_count()).find(|&screen| unsafe { (xlib.XRootWindow)(display, screen) } == root);
        screen.filter(|_| found != 0).map(|screen| XGeometry { width, height, depth: depth as i32, screen })
    }

    /// Nothing for a window.
    pub fn pixmap_geometry(&self, pixmap: Xid) -> Option<XGeometry> {
        self.geometry(pixmap).filter(|_| self.window_visual(pixmap).is_none())
    }

    /// Nothing if `window` is no window; an inner nothing if its visual is not one that we can draw to.
    pub fn window_visual(&self, window: Xid) -> Option<Option<VisualInfo>> {
        let (xlib, display) = self.live()?;
        let mut attributes = xlib::WindowAttributes::default();
        // SAFETY: the display is open, and the structure is as large as Xlib's.
        let found = self.quietly(Subject::Resource(window), || unsafe {
            (xlib.XGetWindowAttributes)(display, window, &mut attributes)
        });
        (found != 0 && attributes.visual != 0)
            .then(|| self.screens.iter().flatten().find(|info| info.visual == attributes.visual).copied())
    }

    /// The major opcode, first event and first error of an extension.
    pub fn extension(&self, name: &CStr) -> Option<[i32; 3]> {
        let (xlib, display) = self.live()?;
        let [mut opcode, mut event, mut error] = [0; 3];
        // SAFETY: the display is open, and every result has a place.
        let found = unsafe { (xlib.XQueryExtension)(display, name.as_ptr(), &mut opcode, &mut event, &mut error) };
        (found != 0).then_some([opcode, event, error])
    }

    /// Gives the program's error handler an error, as if the server had sent it.
    pub fn raise_error(&self, request_code: i32, error_code: i32) {
        let (Some((xlib, display)), Some(library)) = (self.live(), Library::open(xlib::FILE)) else { return };
        // SAFETY: libX11 keeps the installed handler, or null, in `_XErrorFunction`; `_XDefaultError` is a handler.
        unsafe {
            let installed = library.symbol(c"_XErrorFunction").and_then(|at| at.cast::<Option<ErrorHandler>>().read());
            let default =
                || library.symbol(c"_XDefaultError").map(|at| std::mem::transmute::<*mut _, ErrorHandler>(at.as_ptr()));
            // A toolkit's error trap claims only the serials of requests made within it, so the call has to make one.
            let serial = (xlib.XNextRequest)(display);
            (xlib.XNoOp)(display);
            let mut event = ErrorEvent {
                kind: 0,
                display,
                resource: 0,
                serial,
                error_code: error_code as u8,
                request_code: request_code as u8,
                minor_code: 0,
                padding: [0; 19],
            };
            if let Some(handler) = installed.or_else(default) {
                handler(display, &mut event);
            }
        }
    }
}

/// # Safety
/// `display` is open and has `screen`.
unsafe fn true_color_visuals(xlib: &Xlib, display: xlib::XDisplay, screen: i32) -> Vec<VisualInfo> {
    let mut count = 0;
    // SAFETY: Xlib returns null or `count` structures, which are copied before they are freed.
    unsafe {
        let template = VisualInfo { screen, ..VisualInfo::default() };
        let list = (xlib.XGetVisualInfo)(display, xlib::VISUAL_SCREEN_MASK, &template, &mut count);
        if list.is_null() {
            return Vec::new();
        }
        let mut visuals = std::slice::from_raw_parts(list, count as usize).to_vec();
        (xlib.XFree)(list.cast());
        let default = (xlib.XDefaultVisual)(display, screen);
        visuals.retain(|info| info.class == xlib::TRUE_COLOR && info.depth > 4);
        visuals.sort_by_key(|info| (info.visual != default, info.depth != 24));
        visuals
    }
}

/// An X resource id of our own, for a GLX drawable. A one-pixel pixmap reserves it.
pub struct ReservedId {
    connection: Arc<Connection>,
    pub id: Xid,
}

impl ReservedId {
    pub fn new(connection: &Arc<Connection>) -> Option<Self> {
        Self::bitmap(connection, 1, 1)
    }

    pub(super) fn bitmap(connection: &Arc<Connection>, width: u32, height: u32) -> Option<Self> {
        let (xlib, display) = connection.live()?;
        // SAFETY: the display is open.
        let id = unsafe { (xlib.XCreatePixmap)(display, (xlib.XDefaultRootWindow)(display), width, height, 1) };
        Some(Self { connection: connection.clone(), id })
    }
}

impl Drop for ReservedId {
    fn drop(&mut self) {
        if let Some((xlib, display)) = self.connection.live() {
            // SAFETY: the display is open, and the pixmap is ours.
            unsafe { (xlib.XFreePixmap)(display, self.id) };
        }
    }
}
