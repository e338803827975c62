//! Takes covered quads in order, and carries full batches through the shader and the per-fragment operations.

use arrayvec::ArrayVec;
use tepui_shader::{Batch, LANES, Mask, Row, Slot};
use tepui_texel::simd::Level;
use wide::f32x4;

use super::color::{ColorScratch, Shaded};
use super::interpolate::{Interpolator, limit_depth};
use super::memory::Rows;
use super::output::{Output, Testing};
use super::quads::{Coverage, QUADS, Quads, coordinates, lanes_of, quads_in, quads_of, quads_of_mut};
use super::setup::{Setup, part};
use super::{Fragment, saturate};
use crate::front::{first_lanes, lanes_in};
use crate::target::Band;
use crate::{Rect, Report, SAMPLE_EIGHTHS, SAMPLES};

const ONES: Row = Row::splat(1f32.to_bits());

pub struct Scratch {
    level: Level,
    pixels: [Row; 2],
    /// What each lane's alpha is multiplied by.
    weights: Row,
    alpha: Row,
    given_colors: [Row; 4],
    given_depths: Row,
    color: ColorScratch,
}

impl Scratch {
    pub const fn new(level: Level) -> Self {
        let (zero, color) = (Row::ZERO, ColorScratch::new());
        Self {
            level,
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
    batch: Option<Batch<'m>>,
    scratch: &'a mut Scratch,
    quads: Quads,
    /// The owners of the waiting quads. The last is the primitive being drawn.
    setups: ArrayVec<Setup<'a>, QUADS>,
    samples_passed: u64,
}

/// The depths of a quad's pixels.
#[derive(Clone, Copy)]
enum Depths {
    Interpolated,
    /// The same for all samples of a pixel.
    Given(f32x4),
}

impl<'a, 'm> Painter<'a, 'm, '_> {
    pub fn new(output: &'a Output<'a>, batch: Option<Batch<'m>>, scratch: &'a mut Scratch) -> Self {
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
        let last_owner = self.quads.count.checked_sub(1).map(|last| self.quads.owners[last % QUADS]);
        self.setups.truncate(last_owner.map_or(0, |owner| usize::from(owner) + 1));
        self.setups.push(setup);
    }

    /// Draws part of the quad whose lower left pixel is (x, y).
    #[inline(always)]
    pub fn quad(&mut self, x: i32, y: i32, covered: Coverage) {
        let live = self.admit(x, y, covered);
        if live != 0 {
            self.push(x, y, covered, live);
        }
    }

    /// As `quad`, for callers that can spare a call.
    #[inline(never)]
    pub fn weighted_quad(&mut self, x: i32, y: i32, covered: Coverage, weights: [f32; 4]) {
        let live = self.admit(x, y, covered);
        if live != 0 {
            if self.output.weighted {
                quads_of_mut(&mut self.scratch.weights)[self.quads.count] = f32x4::from_array(weights);
            }
            self.push(x, y, covered, live);
        }
    }

    /// Draws all samples of some of a quad's pixels.
    pub fn pixels(&mut self, x: i32, y: i32, lanes: u32) {
        if lanes != 0 {
            self.weighted_quad(x, y, lanes * self.output.every_sample, [1.0; 4]);
        }
    }

    pub fn given_quad(&mut self, x: i32, y: i32, fragments: &[Option<Fragment>; 4]) {
        let mut lanes = 0;
        for (lane, fragment) in fragments.iter().enumerate().filter_map(|(lane, at)| Some((lane, (*at)?))) {
            let place = 4 * self.quads.count + lane;
            for (row, value) in self.scratch.given_colors.iter_mut().zip(fragment.color) {
                row.floats_mut()[place] = value;
            }
            self.scratch.given_depths.floats_mut()[place] = fragment.depth;
            lanes |= 1 << lane;
        }
        self.pixels(x, y, lanes);
    }

    /// Draws whole quads from `left` up to `right`, which are even.
    pub fn span(&mut self, y: i32, mut left: i32, right: i32) {
        let output = self.output;
        let whole = 15 * output.every_sample;
        let tests_now = matches!(output.testing, Testing::Early | Testing::LateAfterLook);
        if tests_now || output.allowed != whole || output.job.state.polygons.stipple.is_some() {
            return (left..right).step_by(2).for_each(|x| self.quad(x, y, whole));
        }
        while left < right {
            let (first, owner) = (self.quads.count, self.setups.len() as u8 - 1);
            let count = ((right - left) as usize / 2).min(QUADS - first);
            // Filling to the end is a few vector stores, and later quads overwrite what is too much.
            for quad in 0..QUADS {
                if quad >= first {
                    self.quads.places[quad] = [(left + 2 * (quad - first) as i32) as u16, y as u16];
                    self.quads.owners[quad] = owner;
                    self.quads.covered[quad] = whole as u16;
                }
            }
            for live in &mut self.quads.live[..output.samples] {
                *live |= first_lanes(4 * count) << (4 * first);
            }
            left += 2 * count as i32;
            self.quads.count += count;
            if self.quads.count == QUADS {
                self.flush();
            }
        }
    }

    /// What is left of a quad after all that comes before the shader.
    #[inline(always)]
    fn admit(&mut self, x: i32, y: i32, covered: Coverage) -> Coverage {
        let (output, owner) = (self.output, self.setups.len() - 1);
        let mut live = covered & output.allowed;
        if let Some(stipple) = output.job.state.polygons.stipple.as_ref().filter(|_| self.setups[owner].is_polygon) {
            let pair = |row: i32| stipple[row as usize % 32] >> (x % 32) & 3;
            live &= (pair(y) | pair(y + 1) << 2) * output.every_sample;
        }
        match (output.testing, &output.depth) {
            (Testing::Early, Some(depth)) if output.stencil.is_none() && output.samples == 1 => {
                let depths = self.setups[owner].at(part::DEPTH, coordinates(x, y));
                let mut rows = Rows::new(&mut self.band.depth, 0, self.band.rows.start);
                depth.test(&mut rows, (x, y), limit_depth(depths, output.job.depth_limits), live)
            }
            (Testing::Early, _) => self.test(owner, (x, y), live, Depths::Interpolated),
            // Only whole quads go, so that nothing depends on which fragments were still waiting.
            (Testing::LateAfterLook, _) if self.is_hidden(owner, (x, y), live) => 0,
            _ => live,
        }
    }

    #[inline(always)]
    fn push(&mut self, x: i32, y: i32, covered: Coverage, live: Coverage) {
        let quad = self.quads.count % QUADS;
        self.quads.places[quad] = [x as u16, y as u16];
        self.quads.owners[quad] = self.setups.len() as u8 - 1;
        self.quads.covered[quad] = covered as u16;
        self.quads.live[0] |= Mask::from(live & 15) << (4 * quad);
        if live > 15 {
            for sample in 1..SAMPLES {
                self.quads.live[sample] |= Mask::from(live >> (4 * sample) & 15) << (4 * quad);
            }
        }
        self.quads.count += 1;
        if self.quads.count == QUADS {
            self.flush();
        }
    }

    /// The depths of each sample of a quad.
    #[inline(always)]
    fn sample_depths(&self, owner: usize, (x, y): (i32, i32), depths: Depths) -> impl Fn(usize) -> f32x4 + use<> {
        let (job, setup) = (self.output.job, &self.setups[owner]);
        let (centre, slopes) = match depths {
            Depths::Given(depths) => (depths, None),
            Depths::Interpolated => {
                let slopes = [setup.per_x[part::DEPTH], setup.per_y[part::DEPTH]];
                (setup.at(part::DEPTH, coordinates(x, y)), job.multisamples.then_some(slopes))
            }
        };
        let limits = job.depth_limits;
        move |sample| {
            let [x, y] = SAMPLE_EIGHTHS[sample % SAMPLES].map(|eighths| eighths as f32 / 8.0 - 0.5);
            limit_depth(slopes.map_or(centre, |[per_x, per_y]| centre + (per_x * x + per_y * y)), limits)
        }
    }

    #[inline(never)]
    fn is_hidden(&mut self, owner: usize, place: (i32, i32), live: Coverage) -> bool {
        let Some(depth) = self.output.depth.map(|depth| depth.read_only()) else { return false };
        let depths = self.sample_depths(owner, place, Depths::Interpolated);
        quads_in(live.into()).all(|(sample, lanes)| {
            let mut rows = Rows::new(&mut self.band.depth, sample, self.band.rows.start);
            depth.test(&mut rows, place, depths(sample), lanes) == 0
        })
    }

    /// Runs the stencil and depth tests on a quad, and returns what passes.
    #[inline(never)]
    fn test(&mut self, owner: usize, place: (i32, i32), live: Coverage, depths: Depths) -> Coverage {
        let depths = self.sample_depths(owner, place, depths);
        let (output, first_row, band) = (self.output, self.band.rows.start, &mut self.band);
        let stencil = output.stencil.as_ref().map(|buffer| (buffer, buffer.face(self.setups[owner].faces_back.into())));
        quads_in(live.into()).fold(0, |passed, (sample, tested)| {
            let after_stencil = stencil.map_or(tested, |(buffer, face)| {
                buffer.test(face, &mut Rows::new(band.stencil_plane(), sample, first_row), place, tested)
            });
            let after_depth = output.depth.as_ref().map_or(after_stencil, |buffer| {
                buffer.test(&mut Rows::new(&mut band.depth, sample, first_row), place, depths(sample), after_stencil)
            });
            if let Some((buffer, face)) = stencil {
                let mut rows = Rows::new(band.stencil_plane(), sample, first_row);
                buffer.update(face, &mut rows, place, [tested, after_stencil, after_depth]);
            }
            passed | after_depth << (4 * sample)
        })
    }

    /// Finishes the waiting quads.
    #[inline(never)]
    pub fn flush(&mut self) {
        if self.quads.count == 0 {
            return;
        }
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
        (self.quads.count, self.quads.live) = (0, [0; SAMPLES]);
        if let [first, .., last] = &mut self.setups[..] {
            *first = *last;
            self.setups.truncate(1);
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
        self.quads.live = self.quads.live.map(|live| live & survivors);
    }

    /// Alpha to coverage, then the alpha test (OpenGL 3.3 compatibility, sections 4.1.3 and 4.1.4).
    fn test_alpha(&mut self, slot: Slot) {
        let Some(batch) = &self.batch else { return };
        let (output, state) = (self.output, self.output.job.state);
        let clamps = state.colors.clamp_fragment || output.alpha_scale.is_some();
        let mut alphas = *batch.output(slot).floats();
        for (alpha, weight) in alphas.iter_mut().zip(self.scratch.weights.floats()) {
            *alpha = (if clamps { saturate(*alpha) } else { *alpha }) * weight;
        }
        if output.job.multisamples && state.multisample.alpha_to_coverage {
            // The thresholds differ among a quad's pixels, which gives 17 levels of grey in place of 5.
            const DITHER: [f32; 4] = [0.125, 0.625, 0.875, 0.375];
            for (sample, live) in self.quads.live.iter_mut().enumerate() {
                *live &= lanes_where(*live, |lane| alphas[lane] * SAMPLES as f32 > sample as f32 + DITHER[lane % 4]);
            }
        }
        if let Some(test) = state.alpha_test {
            if output.job.multisamples && state.multisample.alpha_to_one {
                alphas = [1.0; LANES];
            }
            let round =
                |alpha: f32| output.alpha_scale.map_or(alpha, |scale| (saturate(alpha) * scale + 0.5) as u32 as f32);
            let reference = round(if clamps { saturate(test.reference) } else { test.reference });
            let passed = lanes_where(self.quads.any_live(), |lane| test.compare.passes(round(alphas[lane]), reference));
            self.quads.live = self.quads.live.map(|live| live & passed);
        }
    }

    fn test_late(&mut self) {
        let written = self.batch.as_ref().filter(|_| self.output.writes_depth).map(|batch| *batch.output(Slot::DEPTH));
        let given = written.or_else(|| self.output.given.then_some(self.scratch.given_depths));
        let any = self.quads.any_live();
        let before = std::mem::take(&mut self.quads.live);
        for (quad, _) in quads_in(any) {
            let live = (0..SAMPLES).fold(0, |live, sample| live | lanes_of(before[sample], quad) << (4 * sample));
            let depths = given.as_ref().map_or(Depths::Interpolated, |row| Depths::Given(quads_of(row)[quad]));
            let passed = self.test(self.quads.owners[quad].into(), self.quads.place(quad), live, depths);
            for (sample, live) in self.quads.live.iter_mut().enumerate() {
                *live |= Mask::from(lanes_of(passed.into(), sample)) << (4 * quad);
            }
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
            if !writer.is_integer && output.job.multisamples && state.multisample.alpha_to_one {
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

fn lanes_where(mask: Mask, keeps: impl Fn(usize) -> bool) -> Mask {
    lanes_in(mask).fold(0, |kept, lane| kept | Mask::from(keeps(lane % LANES)) << lane)
}
