//! The commands of a pass, as they are recorded.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use tepui_texel::Texel;

use super::immediate::ImmediateRun;
use super::storage::{Part, Span};
use crate::{Attachment, AttributeSource, DrawState, Elements, LinkedPipeline, Rect, Topology};

pub enum Command {
    Clear(Clear),
    Draw(DrawCommand),
}

pub struct Clear {
    pub attachment: Attachment,
    pub area: Rect,
    pub texel: Texel,
}

pub struct DrawCommand {
    pub(super) bound: Bound,
    pub topology: Topology,
    pub(super) geometry: Geometry,
    /// The first command of its call, whose `is_abandoned` stands for all.
    pub(super) call: u32,
    pub(super) is_abandoned: AtomicBool,
}

impl DrawCommand {
    /// Whether one [`crate::job::DrawJob`] serves both.
    #[inline]
    pub fn has_job_of(&self, other: &Self) -> bool {
        (self.bound.pipeline, self.topology) == (other.bound.pipeline, other.topology)
    }
}

/// What a draw is bound to, as places in the pass's lists.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bound {
    pub pipeline: u32,
    pub textures: Part,
    pub blocks: Part,
    pub counter: Option<u32>,
}

pub(super) struct PipelineState {
    pub linked: Arc<LinkedPipeline>,
    pub state: DrawState,
}

pub(super) enum Geometry {
    /// `attributes` has one for each that the pipeline reads.
    Arrays {
        elements: Elements<'static>,
        indices: Span,
        instances: u32,
        attributes: Part,
    },
    Immediate(ImmediateRun),
}

pub(super) struct RecordedAttribute {
    pub source: AttributeSource<'static>,
    pub bytes: Span,
}
