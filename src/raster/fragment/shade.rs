//! Carries a batch of quads through the fragment shader and the operations that follow it.

use arrayvec::ArrayVec;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{QuadVector, dispatch};
use tepui_shader::{Batch, Row, Slot};

use super::alpha;
use super::color::ColorScratch;
use super::depth_stencil::DepthStencilTester;
use super::interpolate::Interpolator;
use super::pixel_queue::PixelQueue;
use super::pixel_rect::PixelValues;
use super::plan::{FragmentPlan, TestOrder};
use super::quads::{CoveredSpan, PaddedRow, QUADS, QUEUE_SIZE, Quads};
use super::setup::Setup;
use super::shaded::Shaded;
use crate::state::saturate;
use crate::target::Band;
use crate::{DrawStats, SAMPLES};

const ONES: Row = Row::splat(1f32.to_bits());
/// After so many primitives, all that waits is drawn and their numbers are used again.
const SETUPS: usize = 96;

pub type Setups<'a> = ArrayVec<Setup<'a>, SETUPS>;

pub struct ShadeScratch {
    /// What each lane's alpha is multiplied by.
    pub weights: Row,
    /// The same for the first live quad of each span in the queue.
    pub queued_weights: [[f32; 4]; QUEUE_SIZE],
    pub rect_values: PixelValues,
    pub pixels: PixelQueue,
    alpha: Row,
    depths: PaddedRow,
    spans: [CoveredSpan; QUADS],
    pub color: ColorScratch,
}

impl Default for ShadeScratch {
    fn default() -> Self {
        let (zero, depths, color) = (Row::ZERO, PaddedRow::ZERO, ColorScratch::new());
        let (rect_values, pixels, spans) = (PixelValues::ZERO, PixelQueue::EMPTY, Default::default());
        Self { weights: ONES, queued_weights: [[1.0; 4]; _], rect_values, pixels, alpha: zero, depths, spans, color }
    }
}

pub struct FragmentShading<'a, 'm, 'b> {
    pub level: SimdLevel,
    pub plan: &'a FragmentPlan<'a>,
    pub band: Band<'b>,
    pub scratch: &'a mut ShadeScratch,
    /// By the numbers that quads have as their owners.
    pub setups: &'b mut Setups<'a>,
    pub samples_passed: u64,
    pub batch: Option<Batch<'m>>,
}

impl<'a, 'm, 'b> FragmentShading<'a, 'm, 'b> {
    pub fn new(
        level: SimdLevel,
        plan: &'a FragmentPlan<'a>,
        batch: Option<Batch<'m>>,
        scratch: &'a mut ShadeScratch,
        setups: &'b mut Setups<'a>,
    ) -> Self {
        Self { level, plan, band: Band::default(), scratch, setups, samples_passed: 0, batch }
    }

    pub fn stats(&self) -> DrawStats {
        let ran_away = self.batch.as_ref().is_some_and(Batch::ran_away);
        DrawStats { samples_passed: self.samples_passed, ran_away, ..DrawStats::default() }
    }

    #[inline(never)]
    pub fn shade_and_write(&mut self, quads: &mut Quads) {
        dispatch!(self.level, Self::shade_and_write_with(self, quads));
    }

    #[inline(always)]
    fn shade_and_write_with<V: QuadVector>(&mut self, quads: &mut Quads) {
        let plan = self.plan;
        if let Some(rect) = plan.pixel_rect {
            self.scratch.rect_values.load(self.level, rect, quads);
        }
        self.shade::<V>(quads);
        if let (Some(slot), Some(batch)) = (plan.tested_alpha, &self.batch) {
            alpha::test::<V>(plan, batch.output(slot), &self.scratch.weights, &mut quads.live);
        }
        if matches!(plan.test_order, TestOrder::Late | TestOrder::LateWithEarlyReject) {
            if plan.samples == 1 { self.test_late::<V>(quads, 1) } else { self.test_late::<V>(quads, SAMPLES) }
        }
        let passed = if plan.samples == 1 {
            quads.live[0].count_ones()
        } else {
            quads.live.iter().map(|live| live.count_ones()).sum()
        };
        self.samples_passed += u64::from(passed);
        if passed != 0 {
            self.write_colors::<V>(quads);
        }
        if plan.weighted {
            self.scratch.weights = ONES;
        }
    }

    #[inline(always)]
    fn shade<V: QuadVector>(&mut self, quads: &mut Quads) {
        let (Some(batch), Some(stage)) = (&mut self.batch, self.plan.stage) else { return };
        let (inputs, [spare @ .., _, _]) = (batch.inputs_mut(), &mut self.scratch.color.spare);
        Interpolator { plan: self.plan, stage, covered: &quads.covered, inputs }.quads::<V>(quads, self.setups, spare);
        if self.plan.pixel_rect.is_some() {
            for (input, row) in stage.program.inputs().iter().zip(inputs) {
                if let Some(channel) = crate::link::offset_in(input.slot, Slot::FRONT_COLOR, 4) {
                    *row = self.scratch.rect_values.colors[channel];
                } else if input.slot == Slot::FRAG_COORD.at(2) {
                    *row = self.scratch.rect_values.depths;
                }
            }
        }
        let survivors = batch.run(quads.any_live());
        if stage.program.discards() || survivors == 0 {
            quads.live = quads.live.map(|live| live & survivors);
        }
    }

    #[inline(always)]
    fn test_late<V: QuadVector>(&mut self, quads: &mut Quads, samples: usize) {
        let (plan, scratch) = (self.plan, &mut *self.scratch);
        let written = self.batch.as_ref().filter(|_| plan.writes_depth).map(|batch| batch.output(Slot::DEPTH));
        let depths = written.or(plan.pixel_rect.and(Some(&scratch.rect_values.depths)));
        if let Some(depths) = depths {
            scratch.depths.lanes_mut().copy_from_slice(&depths.0);
        }
        let (spans, depths) = (quads.to_spans::<V>(samples, &mut scratch.spans), depths.and(Some(&scratch.depths)));
        DepthStencilTester { plan, band: &mut self.band, setups: self.setups }.test_late(self.level, depths, spans);
        quads.keep(samples, spans);
    }

    #[inline(always)]
    fn write_colors<V: QuadVector>(&mut self, quads: &Quads) {
        let Some(batch) = &self.batch else { return };
        let (plan, scratch) = (self.plan, &mut *self.scratch);
        let state = plan.job.state;
        for (image, writer) in &plan.colors {
            let mut color = batch.output_vector(writer.source);
            let mut second = [&Row::ZERO; 4];
            if writer.may_read_second_source() {
                second = batch.output_vector(Slot::SECOND_COLOR);
            }
            if !writer.is_integer && plan.alpha_to_one {
                (color[3], second[3]) = (&ONES, &ONES);
            } else if !writer.is_integer && plan.weighted {
                let alphas = color[3].floats().iter().zip(scratch.weights.floats());
                for (weighted, (&alpha, weight)) in scratch.alpha.floats_mut().iter_mut().zip(alphas) {
                    *weighted = (if state.colors.clamp_fragment { saturate(alpha) } else { alpha }) * weight;
                }
                color[3] = &scratch.alpha;
            }
            let (samples, first_row) = (plan.samples, self.band.rows.start);
            let shaded = Shaded { level: self.level, quads, samples, first_row, blend: &state.blend, color, second };
            writer.write::<V>(&shaded, &mut self.band.colors[*image], &mut scratch.color);
        }
    }
}
