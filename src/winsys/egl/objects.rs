//! What EGL's handles stand for.

use std::sync::Arc;

use super::attributes::{SurfaceAttributes, SurfaceKind};
use super::enums::*;
use super::signal::Signal;
use crate::winsys::config::Buffers;
use crate::winsys::context::WinsysContext;
use crate::winsys::drawable::Drawable;
use crate::winsys::handles::Handle;
use crate::winsys::lock::Guarded;
use crate::winsys::x11::xlib::VisualInfo;

#[derive(Clone, Copy)]
pub struct Config {
    pub id: i32,
    pub buffers: Buffers,
    /// Only a config with a visual supports windows and pixmaps.
    pub visual: Option<VisualInfo>,
}

pub struct EglContext {
    pub context: Arc<WinsysContext>,
    pub config: Option<Config>,
    pub api: i32,
    /// `EGL_RENDER_BUFFER` of the surface that it was last made current with.
    pub render_buffer: Guarded<i32>,
}

pub struct EglSurface {
    pub drawable: Arc<Drawable>,
    pub config: Config,
    pub kind: SurfaceKind,
    pub settings: Guarded<SurfaceAttributes>,
}

impl EglSurface {
    pub fn render_buffer(&self) -> i32 {
        self.settings.get().find(EGL_RENDER_BUFFER).unwrap_or(EGL_NONE)
    }
}

pub enum EglSync {
    /// Every GL call is complete when it returns, so a fence is signalled from the start and holds nothing.
    Fence,
    Reusable(Signal),
}

impl EglSync {
    /// Releases the threads that wait for it, as its destruction must.
    pub fn release_waiters(&self) {
        if let Self::Reusable(signal) = self {
            signal.set(true);
        }
    }
}

/// The one `EGLDeviceEXT`. An address, since libglvnd needs handles that no other vendor has.
pub fn device() -> Handle {
    static DEVICE: u8 = 0;
    &raw const DEVICE as Handle
}
