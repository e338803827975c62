//! What GLX's handles and ids stand for.

use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use crate::winsys::config::Buffers;
use crate::winsys::context::WinsysContext;
use crate::winsys::drawable::Drawable;
use crate::winsys::handles::Handle;
use crate::winsys::x11::ReservedId;
use crate::winsys::x11::xlib::VisualInfo;

/// Its handle is its id, which also says which screen it belongs to.
#[derive(Clone, Copy)]
pub struct FbConfig {
    pub id: i32,
    pub screen: i32,
    pub buffers: Buffers,
    /// Only a config with a visual supports windows and pixmaps.
    pub visual: Option<VisualInfo>,
}

pub struct GlxContext {
    pub context: Arc<WinsysContext>,
    pub display: Handle,
    pub screen: i32,
    pub config: Option<FbConfig>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum DrawableKind {
    Window,
    /// An X window that was made current as it is, in the manner of GLX 1.2.
    PlainWindow,
    Pixmap,
    Pbuffer {
        largest: bool,
    },
}

pub struct GlxDrawable {
    pub drawable: Arc<Drawable>,
    pub config: FbConfig,
    pub kind: DrawableKind,
    /// No event is ever sent, since nothing clobbers a pbuffer.
    pub event_mask: AtomicUsize,
    pub _id: Option<ReservedId>,
}
