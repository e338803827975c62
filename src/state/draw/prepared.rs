//! A draw that has passed its checks, lacking only its uniforms and vertices.

use crate::Object;
use crate::pass::{DrawTarget, PreparedTexture};
use crate::program::Executable;
use smallvec::SmallVec;
use std::cell::Cell;
use std::sync::Arc;
use tepui_raster::{DrawState, LinkedPipeline};

/// What a draw is prepared for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// With a bit for each material attribute that varies from vertex to vertex.
    Primitives(u64),
    RasterPosition,
    /// A bitmap or a rectangle of pixels.
    Fragments,
}

pub(crate) struct PreparedDraw {
    pub(super) purpose: Purpose,
    /// Primitives are reported, not drawn.
    pub(super) traces: bool,
    pub(super) executable: Option<Object<Executable>>,
    pub has_vertex_shader: bool,
    pub linked: Arc<LinkedPipeline>,
    pub(super) state: DrawState,
    pub(super) target: Arc<DrawTarget>,
    /// By sampler number, in rising order.
    pub(super) textures: SmallVec<[(u16, Arc<PreparedTexture>); 4]>,
    /// It samples an image that it draws to, and must see what the draws before it left there.
    pub(super) samples_target: bool,
    /// Its result, or its failure, is wanted before the call returns.
    pub(super) is_urgent: bool,
    /// The generation of the pending pass in which all this is bound.
    pub(super) bound_in: Cell<Option<u64>>,
}
