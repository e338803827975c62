//! Takes covered quads in order, and carries full batches through the shader and the per-fragment operations.

use arrayvec::ArrayVec;
use tepui_shader::{Batch, Row, Slot};
use tepui_texel::simd::Level;
use wide::f32x4;

use super::color::{ColorScratch, Shaded};
use super::interpolate::Interpolator;
use super::output::{Output, Testing};
use super::quads::{Coverage, QUADS, Quads, Queue, place_of, quads_of_mut};
use super::setup::Setup;
use super::{Fragment, saturate};
use crate::target::Band;
use crate::{Rect, Report};

const ONES: Row = Row::splat(1f32.to_bits());

pub struct Scratch {
    pub level: Level,
    pub queue: Queue,
    pixels: [Row; 2],
    /// What each lane's alpha is multiplied by.
    pub weights: Row,
    alpha: Row,
    given_colors: [Row; 4],
    pub given_depths: Row,
    color: ColorScratch,
}

impl Scratch {
    pub const fn new(level: Level) -> Self {
        let (zero, color) = (Row::ZERO, ColorScratch::new());
        Self {
            level,
            queue: Queue::new(),
            pixels: [zero; 2],
            weights: ONES,
            alpha: zero,
            given_colors: [zero; 4],
            given_depths: zero,
            color,
        }
    }
}

pub struct Painter<'a, 'm, 'b> {
    pub output: &'a Output<'a>,
    pub band: Band<'b>,
    pub batch: Option<Batch<'m>>,
    pub scratch: &'a mut Scratch,
    pub quads: Quads,
    /// The owners of the waiting quads. The last is the primitive being drawn.
    pub setups: ArrayVec<Setup<'a>, QUADS>,
    samples_passed: u64,
}

impl<'a, 'm> Painter<'a, 'm, '_> {
    pub fn new(output: &'a Output<'a>, batch: Option<Batch<'m>>, scratch: &'a mut Scratch) -> Self {
        scratch.queue.count = 0;
        let (band, quads) = (Band::default(), Quads::default());
        Self { output, band, batch, scratch, quads, setups: ArrayVec::new(), samples_passed: 0 }
    }

    pub fn report(&self) -> Report {
        let ran_away = self.batch.as_ref().is_some_and(Batch::ran_away);
        Report { samples_passed: self.samples_passed, ran_away, ..Report::default() }
    }

    #[inline(always)]
    pub fn in_band(&self, bounds: Rect) -> Rect {
        Rect { bottom: bounds.bottom.max(self.band.rows.start), top: bounds.top.min(self.band.rows.end), ..bounds }
    }

    /// Starts a primitive.
    #[inline(always)]
    pub fn begin(&mut self, setup: Setup<'a>) {
        let queue = &self.scratch.queue;
        self.setups.truncate(queue.count.checked_sub(1).map_or(0, |last| usize::from(queue.owners[last % QUADS]) + 1));
        self.setups.push(setup);
    }

    /// The number of the primitive being drawn.
    #[inline(always)]
    pub fn owner(&self) -> u8 {
        self.setups.len() as u8 - 1
    }

    /// Draws part of the quad whose lower left pixel is (x, y). `weights` multiply the alpha of its lanes.
    pub fn quad(&mut self, x: i32, y: i32, covered: Coverage, weights: [f32; 4]) {
        let (live, owner, count) = (self.admit(x, y, covered), self.owner(), self.scratch.queue.count);
        if self.output.weighted && live != 0 {
            quads_of_mut(&mut self.scratch.weights)[count] = f32x4::from_array(weights);
        }
        self.scratch.queue.count = self.scratch.queue.put(count, place_of(x, y), owner, [covered, live]);
        self.draw_full_batches();
    }

    /// Draws all samples of some of a quad's pixels.
    pub fn pixels(&mut self, x: i32, y: i32, lanes: u32) {
        if lanes != 0 {
            self.quad(x, y, lanes * self.output.every_sample, [1.0; 4]);
        }
    }

    pub fn given_quad(&mut self, x: i32, y: i32, fragments: &[Option<Fragment>; 4]) {
        let mut lanes = 0;
        for (lane, fragment) in fragments.iter().enumerate().filter_map(|(lane, at)| Some((lane, (*at)?))) {
            let place = 4 * self.scratch.queue.count + lane;
            for (row, value) in self.scratch.given_colors.iter_mut().zip(fragment.color) {
                row.floats_mut()[place] = value;
            }
            self.scratch.given_depths.floats_mut()[place] = fragment.depth;
            lanes |= 1 << lane;
        }
        self.pixels(x, y, lanes);
    }

    /// Must follow each run of quads that joins the queue.
    #[inline(always)]
    pub fn draw_full_batches(&mut self) {
        if self.scratch.queue.count >= QUADS {
            self.draw_batches(self.scratch.queue.count / QUADS);
        }
    }

    /// Finishes the waiting quads.
    pub fn flush(&mut self) {
        self.draw_batches(self.scratch.queue.count.div_ceil(QUADS));
    }

    #[inline(never)]
    fn draw_batches(&mut self, batches: usize) {
        for index in 0..batches {
            self.scratch.queue.read_batch(index, self.output.samples, &mut self.quads);
            self.draw_batch();
        }
        self.scratch.queue.drop_batches(batches);
        if let [first, .., last] = &mut self.setups[..] {
            *first = *last;
            self.setups.truncate(1);
        }
    }

    #[inline(never)]
    pub fn draw_batch(&mut self) {
        self.shade();
        if let Some(slot) = self.output.tested_alpha {
            self.test_alpha(slot);
        }
        if matches!(self.output.testing, Testing::Late | Testing::LateAfterLook) {
            self.test_late();
        }
        let passed: u32 = self.quads.live[..self.output.samples].iter().map(|live| live.count_ones()).sum();
        self.samples_passed += u64::from(passed);
        if passed != 0 {
            self.write_colors();
        }
        if self.output.weighted {
            self.scratch.weights = ONES;
        }
    }

    fn shade(&mut self) {
        let (Some(batch), Some(stage)) = (&mut self.batch, self.output.stage) else { return };
        let inputs = batch.inputs_mut();
        let interpolator = Interpolator { output: self.output, stage, quads: &self.quads, setups: &self.setups };
        interpolator.run(self.scratch.level, &mut self.scratch.pixels, inputs);
        if self.output.given {
            for (input, row) in stage.program.inputs().iter().zip(inputs) {
                if let Some(channel) = crate::link::offset_in(input.slot, Slot::FRONT_COLOR, 4) {
                    *row = self.scratch.given_colors[channel];
                } else if input.slot == Slot::FRAG_COORD.at(2) {
                    *row = self.scratch.given_depths;
                }
            }
        }
        let survivors = batch.run(self.quads.any_live());
        if stage.program.discards() || survivors == 0 {
            self.quads.live = self.quads.live.map(|live| live & survivors);
        }
    }

    fn write_colors(&mut self) {
        let Some(batch) = &self.batch else { return };
        let (output, scratch) = (self.output, &mut *self.scratch);
        let state = output.job.state;
        let rows = |first: Slot| {
            [batch.output(first), batch.output(first.at(1)), batch.output(first.at(2)), batch.output(first.at(3))]
        };
        for (image, writer) in &output.colors {
            let mut color = rows(writer.source);
            let mut second = if writer.may_read_second_source() { rows(Slot::SECOND_COLOR) } else { [&Row::ZERO; 4] };
            if !writer.is_integer && output.alpha_to_one {
                (color[3], second[3]) = (&ONES, &ONES);
            } else if !writer.is_integer && output.weighted {
                let alphas = color[3].floats().iter().zip(scratch.weights.floats());
                for (weighted, (&alpha, weight)) in scratch.alpha.floats_mut().iter_mut().zip(alphas) {
                    *weighted = (if state.colors.clamp_fragment { saturate(alpha) } else { alpha }) * weight;
                }
                color[3] = &scratch.alpha;
            }
            let shaded = Shaded {
                level: scratch.level,
                quads: &self.quads,
                samples: output.samples,
                first_row: self.band.rows.start,
                blend: &state.blend,
                color,
                second,
            };
            writer.write(&shaded, &mut self.band.colors[*image], &mut scratch.color);
        }
    }
}
