//! A draw before it runs, and what it yields.

use crate::Object;
use crate::framebuffer::FramebufferImages;
use crate::program::Executable;
use std::sync::Arc;
use tepui_base::Bytes;
use tepui_raster::{self as raster, DrawStats, LinkedPipeline};

/// What a draw is prepared for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Arrays,
    /// Vertices given one by one, with a bit for each attribute that varies.
    Columns(u64),
    RasterPosition,
    /// A bitmap or a rectangle of pixels.
    Fragments,
}

/// A draw that has passed its checks, lacking only its vertices.
pub(crate) struct PreparedDraw {
    pub(super) executable: Option<Object<Executable>>,
    pub linked: Arc<LinkedPipeline>,
    pub(super) state: raster::DrawState,
    pub(super) targets: FramebufferImages,
}

impl PreparedDraw {
    pub fn has_vertex_shader(&self) -> bool {
        self.executable.as_ref().is_some_and(|it| it.borrow().linked.pipeline.vertex.is_some())
    }
}

/// What a draw leaves for the context to take in.
#[derive(Default)]
pub(crate) struct DrawOutcome {
    pub(super) stats: DrawStats,
    /// For each transform feedback buffer.
    pub(super) captured: Vec<Bytes>,
}

impl From<DrawStats> for DrawOutcome {
    fn from(stats: DrawStats) -> Self {
        Self { stats, captured: Vec::new() }
    }
}
