//! The fragment stage: rasterizes primitives into a band of rows, shades their quads in batches and writes them.

mod alpha;
mod batcher;
mod blend;
mod color;
mod compact;
mod crossings;
mod depth;
mod depth_only;
mod depth_stencil;
mod edge;
mod interpolate;
mod line;
mod load_store;
mod owners;
mod pixel_queue;
mod pixel_rect;
mod pixels;
mod plan;
mod point;
mod primitives;
mod quads;
mod rgba8;
mod setup;
mod shade;
mod shaded;
mod smooth;
mod span;
mod stencil;
mod triangle;

use batcher::{Batcher, SpanQueue};
pub(crate) use line::stipple_steps;
pub use pixel_rect::{PerPixel, PixelIndex, PixelRect};
pub(crate) use plan::FragmentPlan;
use shade::{FragmentShading, Setups, ShadeScratch};
use tepui_base::simd::SimdLevel;
use tepui_shader::{Batch, Bindings, Machine, Row};

use crate::DrawStats;
use crate::geometry::Scene;
use crate::target::Band;

pub(crate) enum FragmentSource<'a, 's> {
    /// What these have in one layer.
    Scenes(&'s mut dyn Iterator<Item = &'a Scene>, u32),
    Fragments(&'a PixelRect<'a>),
}

/// What one thread needs to run the fragment stage.
pub(crate) struct FragmentWorker {
    level: SimdLevel,
    machine: Machine,
    scratch: Box<ShadeScratch>,
    queue: Box<SpanQueue>,
}

impl FragmentWorker {
    pub fn new(level: SimdLevel) -> Self {
        Self { level, machine: Machine::new(level), scratch: Box::default(), queue: Box::default() }
    }

    pub fn run(
        &mut self,
        plan: &FragmentPlan,
        bindings: Bindings,
        source: FragmentSource,
        band: &mut Band,
    ) -> DrawStats {
        let job = plan.job;
        let batch = plan.stage.map(|stage| {
            let mut batch = self.machine.bind(&stage.program, bindings);
            for &(row, slot) in &stage.constants {
                batch.inputs_mut()[row] = Row::splat(plan.constant(slot).to_bits());
            }
            batch
        });
        // Before it has run, a batch can have failed only to get its memory.
        if batch.as_ref().is_some_and(Batch::ran_away) {
            return DrawStats::OUT_OF_MEMORY;
        }
        let rect_vertex: Vec<f32> = match source {
            FragmentSource::Scenes(..) => Vec::new(),
            FragmentSource::Fragments(pixel_rect) => {
                self.scratch.rect_values.start(pixel_rect);
                job.linked.layout().slots.iter().map(|&slot| (pixel_rect.varying)(slot)).chain([0.0; 3]).collect()
            }
        };
        // Apart from the batcher, which is moved while it is made.
        let mut setups = Setups::new();
        let mut batcher = Batcher::new(
            FragmentShading::new(self.level, plan, batch, &mut self.scratch, &mut setups),
            &mut self.queue,
        );
        batcher.shading.band = band.reborrow();
        match source {
            FragmentSource::Scenes(scenes, layer) => scenes.for_each(|scene| batcher.draw_scene(scene, layer)),
            FragmentSource::Fragments(pixel_rect) => batcher.draw_pixel_rect(pixel_rect, &rect_vertex),
        }
        batcher.flush();
        batcher.shading.stats()
    }
}
