//! Carries a batch of quads through the fragment shader and the operations that follow it.

use arrayvec::ArrayVec;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{QuadVector, dispatch};
use tepui_shader::{Batch, Mask, Row, Slot};

use super::color::{ColorScratch, Shaded};
use super::depth_stencil::DepthStencilTester;
use super::interpolate::Interpolator;
use super::pixel_rect::PixelValues;
use super::plan::{FragmentPlan, TestOrder};
use super::quads::{CoveredSpan, PaddedRow, QUADS, Quads};
use super::setup::Setup;
use super::span::{of_sample, place_of};
use super::{alpha, saturate};
use crate::target::Band;
use crate::{DrawStats, SAMPLES};

const ONES: Row = Row::splat(1f32.to_bits());
/// The length of the ring of setups: one for each quad that is packed and each span that is queued.
pub const SETUPS: usize = 4 * QUADS;

pub type Setups<'a> = ArrayVec<Setup<'a>, SETUPS>;

pub struct ShadeScratch {
    /// What each lane's alpha is multiplied by.
    pub weights: Row,
    pub given: PixelValues,
    alpha: Row,
    depths: PaddedRow,
    runs: [CoveredSpan; QUADS],
    color: ColorScratch,
}

impl Default for ShadeScratch {
    fn default() -> Self {
        let (zero, depths, color) = (Row::ZERO, PaddedRow::ZERO, ColorScratch::new());
        Self { weights: ONES, given: PixelValues::ZERO, alpha: zero, depths, runs: Default::default(), color }
    }
}

pub struct FragmentShading<'a, 'm, 'b> {
    pub level: SimdLevel,
    pub output: &'a FragmentPlan<'a>,
    pub band: Band<'b>,
    pub scratch: &'a mut ShadeScratch,
    /// By the numbers that quads have as their owners.
    pub setups: &'b mut Setups<'a>,
    pub samples_passed: u64,
    batch: Option<Batch<'m>>,
}

impl<'a, 'm, 'b> FragmentShading<'a, 'm, 'b> {
    pub fn new(
        level: SimdLevel,
        output: &'a FragmentPlan<'a>,
        batch: Option<Batch<'m>>,
        scratch: &'a mut ShadeScratch,
        setups: &'b mut Setups<'a>,
    ) -> Self {
        Self { level, output, band: Band::default(), scratch, setups, samples_passed: 0, batch }
    }

    pub fn report(&self) -> DrawStats {
        let ran_away = self.batch.as_ref().is_some_and(Batch::ran_away);
        DrawStats { samples_passed: self.samples_passed, ran_away, ..DrawStats::default() }
    }

    #[inline(never)]
    pub fn finish(&mut self, quads: &mut Quads) {
        dispatch!(self.level, Self::finish_with(self, quads));
    }

    #[inline(always)]
    fn finish_with<V: QuadVector>(&mut self, quads: &mut Quads) {
        let output = self.output;
        if let Some(given) = output.given {
            self.scratch.given.load(self.level, given, quads);
        }
        self.shade::<V>(quads);
        if let (Some(slot), Some(batch)) = (output.tested_alpha, &self.batch) {
            alpha::test::<V>(output, batch.output(slot), &self.scratch.weights, &mut quads.live);
        }
        if matches!(output.testing, TestOrder::Late | TestOrder::LateAfterLook) {
            self.test_late::<V>(quads);
        }
        let passed = if output.samples == 1 {
            quads.live[0].count_ones()
        } else {
            quads.live.iter().map(|live| live.count_ones()).sum()
        };
        self.samples_passed += u64::from(passed);
        if passed != 0 {
            self.write_colors::<V>(quads);
        }
        if output.weighted {
            self.scratch.weights = ONES;
        }
    }

    #[inline(always)]
    fn shade<V: QuadVector>(&mut self, quads: &mut Quads) {
        let (Some(batch), Some(stage)) = (&mut self.batch, self.output.stage) else { return };
        let inputs = batch.inputs_mut();
        Interpolator { output: self.output, stage, quads, setups: self.setups }.run::<V>(inputs);
        if self.output.given.is_some() {
            for (input, row) in stage.program.inputs().iter().zip(inputs) {
                if let Some(channel) = crate::link::offset_in(input.slot, Slot::FRONT_COLOR, 4) {
                    *row = self.scratch.given.colors[channel];
                } else if input.slot == Slot::FRAG_COORD.at(2) {
                    *row = self.scratch.given.depths;
                }
            }
        }
        let survivors = batch.run(quads.any_live());
        if stage.program.discards() || survivors == 0 {
            quads.live = quads.live.map(|live| live & survivors);
        }
    }

    #[inline(always)]
    fn test_late<V: QuadVector>(&mut self, quads: &mut Quads) {
        let (output, scratch) = (self.output, &mut *self.scratch);
        let written = self.batch.as_ref().filter(|_| output.writes_depth).map(|batch| batch.output(Slot::DEPTH));
        let given = written.or(output.given.and(Some(&scratch.given.depths)));
        if let Some(given) = given {
            scratch.depths.lanes_mut().copy_from_slice(&given.0);
        }
        let mut count = 0;
        for (span, run) in scratch.runs.iter_mut().zip(quads.runs::<V>()) {
            let (place, live) = (place_of(run.place.0, run.place.1), run.coverage(&quads.live[..output.samples]));
            (*span, count) =
                (CoveredSpan { place, owner: run.owner, shift: run.shift(), covered: live, live }, count + 1);
        }
        let (spans, given) = (&mut scratch.runs[..count], given.and(Some(&scratch.depths)));
        DepthStencilTester { output, band: &mut self.band, setups: self.setups }.test_late(self.level, given, spans);
        let mut left: [Mask; SAMPLES] = [0; _];
        for (span, run) in spans.iter().zip(quads.runs::<V>()) {
            for (sample, left) in left[..output.samples].iter_mut().enumerate() {
                *left |= run.in_batch(of_sample(span.live, sample));
            }
        }
        quads.live = left;
    }

    #[inline(always)]
    fn write_colors<V: QuadVector>(&mut self, quads: &Quads) {
        let Some(batch) = &self.batch else { return };
        let (output, scratch) = (self.output, &mut *self.scratch);
        let state = output.job.state;
        for (image, writer) in &output.colors {
            let mut color = batch.output_vector(writer.source);
            let mut second = [&Row::ZERO; 4];
            if writer.may_read_second_source() {
                second = batch.output_vector(Slot::SECOND_COLOR);
            }
            if !writer.is_integer && output.alpha_to_one {
                (color[3], second[3]) = (&ONES, &ONES);
            } else if !writer.is_integer && output.weighted {
                let alphas = color[3].floats().iter().zip(scratch.weights.floats());
                for (weighted, (&alpha, weight)) in scratch.alpha.floats_mut().iter_mut().zip(alphas) {
                    *weighted = (if state.colors.clamp_fragment { saturate(alpha) } else { alpha }) * weight;
                }
                color[3] = &scratch.alpha;
            }
            let (samples, first_row) = (output.samples, self.band.rows.start);
            let shaded = Shaded { level: self.level, quads, samples, first_row, blend: &state.blend, color, second };
            writer.write::<V>(&shaded, &mut self.band.colors[*image], &mut scratch.color);
        }
    }
}
