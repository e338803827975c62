//! The back end: finds the quads that primitives cover in a band, shades them in batches and writes them.

mod admit;
mod area;
mod blend;
mod color;
mod depth;
mod interpolate;
mod line;
mod memory;
mod output;
mod painter;
mod point;
mod quads;
mod setup;
mod stencil;
mod strip;
mod triangle;

pub(crate) use line::stipple_steps;
pub(crate) use output::Output;
use painter::{Painter, Scratch};
use setup::Setup;
use tepui_shader::{Machine, Row, Slot};
use tepui_texel::simd::Level;

use crate::front::{Chunk, Kind, Scene};
use crate::target::Band;
use crate::{Rect, Report};

/// A rectangle of fragments that come from no primitive, as those of `glBitmap` and `glDrawPixels` do.
pub struct Fragments<'a> {
    pub bounds: Rect,
    /// The value of each varying that the pipeline's last vertex stage writes. That stage does not run.
    pub varying: &'a (dyn Fn(Slot) -> f32 + Sync),
    /// The fragment at a pixel, if there is one.
    pub at: &'a (dyn Fn(i32, i32) -> Option<Fragment> + Sync),
}

#[derive(Clone, Copy, Debug)]
pub struct Fragment {
    /// Takes the place of the primary colour.
    pub color: [f32; 4],
    pub depth: f32,
}

#[derive(Clone, Copy)]
pub(crate) enum Shapes<'a> {
    Primitives(&'a [Chunk]),
    Fragments(&'a Fragments<'a>),
}

/// Clamps to [0, 1], and gives 0 for a NaN.
#[inline(always)]
pub(crate) fn saturate(value: f32) -> f32 {
    let value = if value > 0.0 { value } else { 0.0 };
    if value < 1.0 { value } else { 1.0 }
}

/// What one thread needs to run the back end.
pub(crate) struct BackEnd {
    machine: Machine,
    scratch: Box<Scratch>,
}

impl BackEnd {
    pub fn new(level: Level) -> Self {
        Self { machine: Machine::new(level), scratch: Box::new(Scratch::new(level)) }
    }

    /// Draws into bands of one layer until `next` has no more.
    pub fn run<'b>(
        &mut self,
        output: &Output,
        shapes: Shapes,
        layer: u32,
        next: &mut dyn FnMut() -> Option<Band<'b>>,
    ) -> Report {
        let job = output.job;
        let batch = output.stage.map(|stage| {
            let mut batch = self.machine.bind(&stage.program, job.bindings);
            for &(row, slot) in &stage.constants {
                batch.inputs_mut()[row] = Row::splat(output.constant(slot).to_bits());
            }
            batch
        });
        let given_vertex: Vec<f32> = match shapes {
            Shapes::Primitives(_) => Vec::new(),
            Shapes::Fragments(given) => job.linked.record().slots.iter().map(|&slot| (given.varying)(slot)).collect(),
        };
        let mut painter = Painter::new(output, batch, &mut self.scratch);
        while let Some(band) = next() {
            painter.band = band;
            match shapes {
                Shapes::Primitives(chunks) => chunks.iter().for_each(|chunk| painter.scene(&chunk.scene, layer)),
                Shapes::Fragments(given) => painter.fragments(given, &given_vertex),
            }
            painter.flush();
        }
        painter.report()
    }
}

impl<'a> Painter<'a, '_, '_> {
    fn scene(&mut self, scene: &'a Scene, layer: u32) {
        let (bottom, top) = (self.band.rows.start, self.band.rows.end);
        if scene.reach.rows.start >= top || scene.reach.rows.end <= bottom || !scene.reach.layers.contains(&layer) {
            return;
        }
        for (primitive, &[lowest, end]) in scene.primitives.iter().zip(&scene.rows) {
            if i32::from(lowest) < top && i32::from(end) > bottom && u32::from(primitive.layer) == layer {
                match primitive.kind {
                    Kind::Triangle => self.triangle(scene, primitive),
                    Kind::Line => self.line(scene, primitive),
                    Kind::Point => self.point(scene, primitive),
                }
            }
        }
    }

    fn fragments(&mut self, given: &Fragments, vertex: &'a [f32]) {
        let bounds = self.in_band(given.bounds.intersect(self.output.job.bounds));
        self.begin(Setup::uniform(vertex));
        for y in (bounds.bottom & !1..bounds.top).step_by(2) {
            for x in (bounds.left & !1..bounds.right).step_by(2) {
                let fragment = |(x, y)| if bounds.contains(x, y) { (given.at)(x, y) } else { None };
                self.given_quad(x, y, &quads::pixels_of(x, y).map(fragment));
            }
        }
    }
}
