//! The back end: finds the quads that primitives cover in a band, shades them in batches and writes them.

mod alpha;
mod batcher;
mod blend;
mod color;
mod crossings;
mod depth;
mod depth_stencil;
mod interpolate;
mod line;
mod load_store;
mod pixel_rect;
mod plan;
mod point;
mod quads;
mod rgba8;
mod setup;
mod shade;
mod smooth;
mod span;
mod stencil;
mod triangle;

use std::ops::Range;

use batcher::{Batcher, SpanQueue};
pub(crate) use line::stipple_steps;
pub use pixel_rect::{PerPixel, PixelIndex, PixelRect};
pub(crate) use plan::FragmentPlan;
use shade::{FragmentShading, Setups, ShadeScratch};
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, QuadVector, dispatch};
use tepui_shader::{LANES, Machine, Mask, Row};

use crate::DrawStats;
use crate::geometry::{Chunk, PrimitiveKind, Scene, lanes_in};
use crate::target::Band;

#[derive(Clone, Copy)]
pub(crate) enum FragmentSource<'a> {
    Primitives(&'a [Chunk]),
    Fragments(&'a PixelRect<'a>),
}

/// Clamps to [0, 1], and gives 0 for a NaN.
#[inline(always)]
pub(crate) fn saturate(value: f32) -> f32 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < 1.0 { value } else { 1.0 }
}

/// What one thread needs to run the back end.
pub(crate) struct BackEnd {
    level: SimdLevel,
    machine: Machine,
    scratch: Box<ShadeScratch>,
    queue: Box<SpanQueue>,
}

impl BackEnd {
    pub fn new(level: SimdLevel) -> Self {
        Self { level, machine: Machine::new(level), scratch: Box::default(), queue: Box::default() }
    }

    /// Draws into bands of one layer until `next` has no more.
    pub fn run<'b>(
        &mut self,
        output: &FragmentPlan,
        shapes: FragmentSource,
        layer: u32,
        next: &mut dyn FnMut() -> Option<Band<'b>>,
    ) -> DrawStats {
        let job = output.job;
        let batch = output.stage.map(|stage| {
            let mut batch = self.machine.bind(&stage.program, job.bindings);
            for &(row, slot) in &stage.constants {
                batch.inputs_mut()[row] = Row::splat(output.constant(slot).to_bits());
            }
            batch
        });
        let given_vertex: Vec<f32> = match shapes {
            FragmentSource::Primitives(_) => Vec::new(),
            FragmentSource::Fragments(given) => {
                self.scratch.given.start(given);
                job.linked.record().slots.iter().map(|&slot| (given.varying)(slot)).chain([0.0; 3]).collect()
            }
        };
        // Apart from the painter, which is moved while it is made.
        let mut setups = Setups::new();
        let mut painter = Batcher::new(
            FragmentShading::new(self.level, output, batch, &mut self.scratch, &mut setups),
            &mut self.queue,
        );
        while let Some(band) = next() {
            painter.finisher.band = band;
            match shapes {
                FragmentSource::Primitives(chunks) => {
                    chunks.iter().for_each(|chunk| painter.scene(&chunk.scene, layer))
                }
                FragmentSource::Fragments(given) => painter.fragments(given, &given_vertex),
            }
            painter.flush();
        }
        painter.finisher.report()
    }
}

impl<'a> Batcher<'a, '_, '_> {
    fn scene(&mut self, scene: &'a Scene, layer: u32) {
        let rows = self.finisher.band.rows.clone();
        if scene.reach.rows.start >= rows.end
            || scene.reach.rows.end <= rows.start
            || !scene.reach.layers.contains(&layer)
        {
            return;
        }
        for (primitives, reaches) in scene.primitives.chunks(LANES).zip(scene.rows.chunks(LANES)) {
            let touching = dispatch!(self.finisher.level, touching(reaches, &rows));
            for primitive in lanes_in(touching).map(|index| &primitives[index]) {
                match primitive.kind {
                    _ if u32::from(primitive.layer) != layer => {}
                    PrimitiveKind::Triangle => self.triangle(scene, primitive),
                    PrimitiveKind::Line => self.line(scene, primitive),
                    PrimitiveKind::Point => self.point(scene, primitive),
                }
            }
        }
    }
}

/// Which of some of [`Scene::rows`] overlap `rows`.
#[inline(always)]
fn touching<V: QuadVector>(reaches: &[u32], rows: &Range<i32>) -> Mask {
    let mut found = 0;
    for (vector, reaches) in reaches.chunks_exact(V::LANES).enumerate() {
        let reaches = Int::<V>::load(reaches);
        let overlaps =
            Int::from(rows.end as u32).greater(reaches & 0xffff) & (reaches >> 16).greater(rows.start as u32);
        found |= overlaps.to_mask(vector * V::LANES);
    }
    found
}
