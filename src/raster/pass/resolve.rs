//! Turns a recorded draw back into the borrowed description that the stages take.

use std::sync::atomic::Ordering::Relaxed;

use arrayvec::ArrayVec;
use smallvec::SmallVec;
use tepui_shader::{Bindings, ShaderTexture, Slot};

use super::Pass;
use super::command::{Command, DrawCommand, Geometry};
use crate::{AttributeSource, DrawState, Elements, LinkedPipeline, Vertices};

/// What a pass reads but does not hold.
#[derive(Clone, Copy, Default)]
pub struct Resources<'a> {
    pub textures: &'a [&'a dyn ShaderTexture],
    /// The [`super::Origins::lent`] of the last draw.
    pub lent: &'a [&'a [u8]],
}

impl Pass {
    #[inline]
    pub(crate) fn draw_at(&self, command: u32) -> Option<&DrawCommand> {
        match &self.commands[command as usize] {
            Command::Draw(draw) => Some(draw),
            Command::Clear(_) => None,
        }
    }

    #[inline]
    pub(crate) fn pipeline(&self, draw: &DrawCommand) -> (&LinkedPipeline, &DrawState) {
        let pipeline = &self.pipelines[draw.bound.pipeline as usize];
        (&pipeline.linked, &pipeline.state)
    }

    #[inline]
    pub(crate) fn is_abandoned(&self, draw: &DrawCommand) -> bool {
        self.draw_at(draw.call).is_some_and(|first| first.is_abandoned.load(Relaxed))
    }

    /// Drops what is left of the draw's call.
    pub(crate) fn abandon(&self, draw: &DrawCommand) {
        self.draw_at(draw.call).inspect(|first| first.is_abandoned.store(true, Relaxed));
    }

    #[inline]
    pub(crate) fn count_samples(&self, draw: &DrawCommand, samples: u64) {
        draw.bound.counter.inspect(|&counter| _ = self.counters[counter as usize].fetch_add(samples, Relaxed));
    }

    /// Whether the fragments of both draws may be shaded in the same batches.
    #[inline]
    pub(crate) fn shades_alike(&self, draw: &DrawCommand, other: &DrawCommand) -> bool {
        if !draw.has_job_of(other) || draw.bound.counter != other.bound.counter {
            return false;
        }
        self.pipeline(draw).0.fragment.as_ref().is_none_or(|stage| {
            // A shader that runs away must take no other call with it.
            (!stage.loops || draw.call == other.call)
                && draw.bound.textures == other.bound.textures
                && draw.bound.blocks == other.bound.blocks
        })
    }

    #[inline]
    pub(crate) fn with_bindings<R>(
        &self,
        draw: &DrawCommand,
        resources: Resources,
        action: impl FnOnce(Bindings) -> R,
    ) -> R {
        let mut blocks = SmallVec::<[&[u8]; 16]>::new();
        draw.bound.blocks.of(&self.blocks).iter().for_each(|&span| blocks.push(self.storage.get(span, &[])));
        let mut textures = SmallVec::<[Option<&dyn ShaderTexture>; 32]>::new();
        for &(number, place) in draw.bound.textures.of(&self.textures) {
            textures.resize(number.into(), None);
            textures.push(Some(resources.textures[place as usize]));
        }
        action(Bindings { blocks: &blocks, textures: &textures })
    }

    /// The draw's vertices without their attributes.
    #[inline]
    pub(crate) fn selection<'a>(&'a self, draw: &DrawCommand, resources: Resources<'a>) -> Vertices<'a> {
        let (elements, instances): (Elements, _) = match draw.geometry {
            Geometry::Arrays { elements, indices, instances, .. } => {
                (elements.with_bytes(self.storage.get(indices, resources.lent)), instances)
            }
            Geometry::Immediate(run) => (self.immediate.elements(run), 1),
        };
        Vertices { topology: draw.topology, elements, instances, attributes: &[] }
    }

    #[inline]
    pub(crate) fn with_vertices<R>(
        &self,
        draw: &DrawCommand,
        resources: Resources,
        action: impl FnOnce(&Vertices) -> R,
    ) -> R {
        let linked = self.pipeline(draw).0;
        let mut by_number = ArrayVec::<AttributeSource, { Slot::ATTRIBUTES }>::new();
        for (place, number) in linked.attributes().enumerate() {
            by_number.extend((by_number.len()..number).map(|_| AttributeSource::Constant([0; 4])));
            by_number.push(match draw.geometry {
                Geometry::Arrays { attributes, .. } => {
                    let attribute = &attributes.of(&self.attributes)[place];
                    attribute.source.with_bytes(self.storage.get(attribute.bytes, resources.lent))
                }
                Geometry::Immediate(run) => self.immediate.attribute(run, place, linked.attribute_uses.len()),
            });
        }
        action(&Vertices { attributes: &by_number, ..self.selection(draw, resources) })
    }
}
