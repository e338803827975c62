//! Early and late depth and stencil tests, for a list of spans at a time.

use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, QuadVector, dispatch};
use tepui_shader::whole_quads;

use super::depth::{DepthBuffer, with_encoding};
use super::plan::{FragmentPlan, TestOrder};
use super::quads::{CoveredSpan, PaddedRow};
use super::setup::{Setup, limit_depth, part};
use super::span::{Coverage, EVERY_SAMPLE, any_sample, in_sample, of_sample, pixel_of};
use super::stencil::StencilBuffer;
use crate::SAMPLES;
use crate::target::Band;

pub struct DepthStencilTester<'a, 'b> {
    pub plan: &'a FragmentPlan<'a>,
    pub band: &'a mut Band<'b>,
    pub setups: &'a [Setup<'a>],
}

/// What a loop over spans does. The commonest cases get loops in which most of it is constant.
#[derive(Clone, Copy)]
struct Tests<'a> {
    depth: Option<DepthBuffer>,
    stencil: Option<&'a StencilBuffer>,
    samples: usize,
    /// Each sample has a depth of its own.
    by_sample: bool,
    /// The polygon offset applies.
    offsets: bool,
    /// The depths of the batch that the spans are runs of, in place of their primitives' own.
    fragment_depths: Option<&'a PaddedRow>,
    /// Only whole quads go, so that nothing depends on which fragments were still waiting.
    spares_quads: bool,
}

impl DepthStencilTester<'_, '_> {
    /// Applies the sample mask, the polygon stipple, and the early stencil and depth tests.
    #[inline]
    pub fn test_early(&mut self, level: SimdLevel, spans: &mut [CoveredSpan]) {
        let plan = self.plan;
        if plan.allowed != Coverage::MAX {
            spans.iter_mut().for_each(|span| span.live &= plan.allowed);
        }
        if let Some(stipple) = &plan.job.state.polygons.stipple {
            for span in spans.iter_mut().filter(|span| self.setups[usize::from(span.owner)].is_polygon) {
                span.live &= stippled(stipple, pixel_of(span.place));
            }
        }
        let tests = match plan.test_order {
            TestOrder::None | TestOrder::Late => return,
            TestOrder::Early => Tests::of(plan, None),
            TestOrder::LateWithEarlyReject => {
                Tests { depth: plan.depth.map(DepthBuffer::read_only), spares_quads: true, ..Tests::of(plan, None) }
            }
        };
        self.test(level, &tests, spans);
    }

    /// Runs the stencil and depth tests after the shader.
    pub fn test_late(&mut self, level: SimdLevel, fragment_depths: Option<&PaddedRow>, spans: &mut [CoveredSpan]) {
        self.test(level, &Tests::of(self.plan, fragment_depths), spans);
    }

    #[inline(never)]
    fn test(&mut self, level: SimdLevel, tests: &Tests, spans: &mut [CoveredSpan]) {
        dispatch!(level, Self::choose_loop(self, *tests, spans));
    }

    #[inline(always)]
    fn choose_loop<V: QuadVector>(&mut self, tests: Tests, spans: &mut [CoveredSpan]) {
        let (Some(depth), None) = (tests.depth, tests.stencil) else { return self.each_span::<V>(tests, spans) };
        with_encoding!(depth => {
            let tests = Tests { depth: Some(depth), stencil: None, ..tests };
            if tests.samples == 1 {
                self.each_span::<V>(Tests { samples: 1, by_sample: false, ..tests }, spans);
            } else {
                self.each_span::<V>(Tests { samples: SAMPLES, ..tests }, spans);
            }
        });
    }

    #[inline(always)]
    fn each_span<V: QuadVector>(&mut self, tests: Tests, spans: &mut [CoveredSpan]) {
        let (band, setups, limits) = (&mut *self.band, self.setups, self.plan.job.depth_limits);
        let ([columns, rows], first_row) = (Int::<V>::lane_offsets(), band.rows.start);
        for span in spans {
            let (setup, (x, y)) = (&setups[usize::from(span.owner)], pixel_of(span.place));
            let centres = match tests.fragment_depths {
                Some(fragment_depths) => Int::<V>::load(fragment_depths.starting_at(span.shift)).as_float(),
                None => setup.at(part::DEPTH, [(columns + x as u32).to_float(), (rows + y as u32).to_float()]),
            };
            let mut passed = 0;
            for sample in 0..tests.samples.min(SAMPLES) {
                let (position, lanes) = ((sample, (x, y - first_row)), of_sample(span.live, sample));
                let (mut stored, mut after_stencil) = (Int::<V>::from(0), lanes);
                if let Some(stencil) = tests.stencil {
                    stored = stencil.read(band.stencil_image(), position);
                    after_stencil &= stencil.faces[usize::from(setup.faces_back)].passing(stored).to_bits();
                }
                let mut after_depth = after_stencil;
                if let Some(depth) = tests.depth {
                    let depths = if tests.by_sample { centres + setup.sample_depth_offset(sample) } else { centres };
                    let depths = if tests.offsets { depths + setup.depth_offset } else { depths };
                    after_depth = depth.test(&mut band.depth, position, limit_depth(depths, limits), after_stencil);
                }
                if let Some(stencil) = tests.stencil
                    && let face = &stencil.faces[usize::from(setup.faces_back)]
                    && face.writes
                {
                    let changes = face.changes(stored, Int::from_bits(after_stencil), Int::from_bits(after_depth));
                    stencil.flip(band.stencil_image(), position, changes & Int::from_bits(lanes));
                }
                passed |= in_sample(after_depth, sample);
            }
            span.live &=
                if tests.spares_quads { whole_quads(any_sample(passed).into()) * EVERY_SAMPLE } else { passed };
        }
    }
}

impl<'a> Tests<'a> {
    fn of(plan: &'a FragmentPlan, fragment_depths: Option<&'a PaddedRow>) -> Self {
        let (depth, stencil, by_sample) =
            (plan.depth, plan.stencil.as_ref(), plan.job.multisamples && fragment_depths.is_none());
        let offsets = plan.job.offsets_depth && fragment_depths.is_none();
        Self { depth, stencil, samples: plan.samples, by_sample, offsets, fragment_depths, spares_quads: false }
    }
}

/// What the polygon stipple keeps of the span at a pixel.
fn stippled(stipple: &[u32; 32], (x, y): (i32, i32)) -> Coverage {
    let pair = |row: i32, quad: i32| stipple[row as usize % 32] >> (x % 32) >> (2 * quad) & 3;
    let lanes = (0..4).fold(0, |lanes, quad| lanes | (pair(y, quad) | pair(y + 1, quad) << 2) << (4 * quad));
    Coverage::from(lanes) * EVERY_SAMPLE
}
