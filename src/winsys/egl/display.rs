//! Displays and platforms (EGL 1.5 §3.2, §3.3).

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tepui_state::egl_image::ExportedImage;

use super::enums::*;
use super::objects::{EglContext, EglSurface, EglSync, device};
use crate::winsys::arguments::{AttributeWord, Attributes, Out};
use crate::winsys::entry::{Result, failure, require};
use crate::winsys::handles::{Handle, Handles};
use crate::winsys::lock::{Guarded, locked};
use crate::winsys::x11::Connection;

#[derive(Clone, Copy, PartialEq)]
enum Platform {
    /// X11 if there is a server to connect to, else surfaceless.
    Any,
    Surfaceless,
    Device,
    /// A null `display` stands for the default one.
    X11 {
        display: Handle,
        screen: Option<i32>,
    },
}

#[derive(Clone)]
pub struct Screen {
    pub connection: Arc<Connection>,
    pub number: i32,
}

pub struct EglDisplay {
    platform: Platform,
    initialized: AtomicBool,
    screen: Guarded<Option<Screen>>,
    pub contexts: Handles<EglContext>,
    pub surfaces: Handles<EglSurface>,
    pub syncs: Handles<EglSync>,
    pub images: Handles<ExportedImage>,
}

/// A display lasts as long as the process. Its handle is its address, which no other libglvnd vendor can have.
static DISPLAYS: Guarded<Vec<&'static EglDisplay>> = Guarded::new(Vec::new());

impl EglDisplay {
    fn for_platform(platform: Platform) -> &'static Self {
        DISPLAYS.with(|displays| {
            if let Some(&display) = displays.iter().find(|display| display.platform == platform) {
                return display;
            }
            let display: &Self = Box::leak(Box::new(Self {
                platform,
                initialized: AtomicBool::new(false),
                screen: Guarded::new(None),
                contexts: Handles::new(),
                surfaces: Handles::new(),
                syncs: Handles::new(),
                images: Handles::new(),
            }));
            displays.push(display);
            display
        })
    }

    pub fn handle(&self) -> Handle {
        std::ptr::from_ref(self) as Handle
    }

    pub fn find(handle: Handle) -> Result<&'static Self> {
        let found = DISPLAYS.with(|displays| displays.iter().copied().find(|display| display.handle() == handle));
        found.ok_or_else(|| failure!(EGL_BAD_DISPLAY, "{handle:#x} is not a display; get one from eglGetDisplay"))
    }

    pub fn initialized(handle: Handle) -> Result<&'static Self> {
        let display = Self::find(handle)?;
        require!(display.initialized.load(Ordering::Acquire), EGL_NOT_INITIALIZED, "call eglInitialize first");
        Ok(display)
    }

    /// Nothing on the platforms that have no windows.
    pub fn screen(&self) -> Option<Screen> {
        self.screen.get()
    }

    fn connect(&self) -> Result<Option<Screen>> {
        let (connection, screen) = match self.platform {
            Platform::Surfaceless | Platform::Device => return Ok(None),
            Platform::Any => (self.own_connection(), None),
            Platform::X11 { display: 0, screen } => (self.own_connection(), screen),
            Platform::X11 { display, screen } => (Connection::of(display), screen),
        };
        let Some(connection) = connection else {
            require!(self.platform == Platform::Any, EGL_NOT_INITIALIZED, "no X server answers; is DISPLAY set?");
            return Ok(None);
        };
        let number = screen.unwrap_or(connection.default_screen);
        require!(connection.visuals(number).is_some(), EGL_NOT_INITIALIZED, "the X server has no screen {number}");
        Ok(Some(Screen { connection, number }))
    }

    /// Kept over `eglTerminate`, since a window that is still current goes on using it.
    fn own_connection(&self) -> Option<Arc<Connection>> {
        self.screen().map(|screen| screen.connection).or_else(Connection::open_default)
    }
}

/// The server behind a native X display. The default screen's `EglDisplay` keeps the connection to the default server, so
/// that asking again opens no other.
fn server_of(native: Handle) -> Option<Arc<Connection>> {
    if native != 0 {
        return Connection::of(native);
    }
    let keeper = EglDisplay::for_platform(Platform::X11 { display: 0, screen: None });
    let screen = keeper.connect().ok()??;
    Some(keeper.screen.with(|kept| kept.get_or_insert_with(|| screen.clone()).connection.clone()))
}

/// Whether a native display is Wayland's or GBM's. Each starts with the address of a well-known symbol.
fn is_foreign(native: Handle) -> bool {
    // SAFETY: every kind of native display is a structure of at least a pointer's size.
    let first = unsafe { (native as *const *const std::ffi::c_void).read_unaligned() };
    let symbol = crate::loader::locate(first).and_then(|(_, symbol)| symbol);
    symbol.is_some_and(|name| [c"wl_display_interface", c"gbm_create_device"].contains(&name))
}

/// No object lies in the lowest pages of memory.
const LOWEST_ADDRESS: Handle = 0x1_0000;

pub fn get_display(native: Handle) -> Result<Handle> {
    let platform = match (native, std::env::var("EGL_PLATFORM").as_deref()) {
        (0, Ok("surfaceless")) => Platform::Surfaceless,
        (0, Ok("device")) => Platform::Device,
        (0, Ok("x11")) => Platform::X11 { display: 0, screen: None },
        (0, _) => Platform::Any,
        _ if native == device() => Platform::Device,
        _ if native < LOWEST_ADDRESS || is_foreign(native) => {
            crate::report::explain(format!("eglGetDisplay: {native:#x} is not an X11 display, the only native kind"));
            return Ok(0);
        }
        (display, _) => Platform::X11 { display, screen: None },
    };
    Ok(EglDisplay::for_platform(platform).handle())
}

pub fn get_platform_display<W: AttributeWord>(
    platform: i32,
    native: Handle,
    attributes: Attributes<W>,
) -> Result<Handle> {
    let mut platform = match platform {
        EGL_PLATFORM_SURFACELESS_MESA => {
            require!(native == 0, EGL_BAD_PARAMETER, "the surfaceless platform takes only EGL_DEFAULT_DISPLAY");
            Platform::Surfaceless
        }
        EGL_PLATFORM_DEVICE_EXT => {
            require!(native == device(), EGL_BAD_PARAMETER, "{native:#x} is not a device from eglQueryDevicesEXT");
            Platform::Device
        }
        EGL_PLATFORM_X11_KHR => Platform::X11 { display: native, screen: None },
        _ => {
            let offered = PLATFORM_EXTENSIONS.to_string_lossy();
            return Err(failure!(EGL_BAD_PARAMETER, "platform {} is none of: {offered}", name_of(platform)));
        }
    };
    for (name, value) in attributes.pairs(EGL_NONE) {
        let (EGL_PLATFORM_X11_SCREEN_KHR, Platform::X11 { screen, .. }) = (name, &mut platform) else {
            return Err(failure!(EGL_BAD_ATTRIBUTE, "{} is not an attribute of this platform", name_of(name)));
        };
        let exists = value >= 0 && server_of(native).is_none_or(|connection| value < connection.screen_count());
        require!(exists, EGL_BAD_ATTRIBUTE, "the X server has no screen {value}");
        *screen = Some(value);
    }
    Ok(EglDisplay::for_platform(platform).handle())
}

pub use get_platform_display as get_platform_display_ext;

pub fn initialize(display: Handle, major: Out<i32>, minor: Out<i32>) -> Result<()> {
    let display = EglDisplay::find(display)?;
    // A program may close its X display without `eglTerminate`, and get the same address for its next one.
    if display.screen().is_some_and(|screen| !screen.connection.is_open()) {
        terminate(display.handle())?;
    }
    if !display.initialized.load(Ordering::Acquire) {
        display.screen.set(display.connect()?);
        display.initialized.store(true, Ordering::Release);
    }
    major.write(1);
    minor.write(5);
    Ok(())
}

pub fn terminate(display: Handle) -> Result<()> {
    let display = EglDisplay::find(display)?;
    if display.initialized.swap(false, Ordering::AcqRel) {
        // Under the lock for the same reason as in `destroy_image`.
        locked(|| display.images.clear());
        display.syncs.all().iter().for_each(|(_, sync)| sync.release_waiters());
        display.syncs.clear();
        display.contexts.clear();
        display.surfaces.clear();
    }
    Ok(())
}

pub fn query_string(display: Handle, name: i32) -> Result<&'static CStr> {
    const VERSION: &CStr = c"1.5 Tepui";
    match (display, name) {
        (0, EGL_EXTENSIONS) => return Ok(CLIENT_EXTENSIONS),
        (0, EGL_VERSION) => return Ok(VERSION),
        _ => EglDisplay::initialized(display)?,
    };
    match name {
        EGL_CLIENT_APIS => Ok(c"OpenGL OpenGL_ES"),
        EGL_EXTENSIONS => Ok(DISPLAY_EXTENSIONS),
        EGL_VENDOR => Ok(crate::winsys::VENDOR),
        EGL_VERSION => Ok(VERSION),
        _ => Err(failure!(
            EGL_BAD_PARAMETER,
            "{} is not EGL_CLIENT_APIS, EGL_EXTENSIONS, EGL_VENDOR or EGL_VERSION",
            name_of(name)
        )),
    }
}
