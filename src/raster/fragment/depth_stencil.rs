//! Early and late depth and stencil tests, for a list of spans at a time.

use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Float, Int, QuadVector, dispatch};
use tepui_shader::whole_quads;

use super::depth::{DepthBuffer, with_encoding};
use super::load_store::Rows;
use super::owners::Owners;
use super::plan::{FragmentPlan, TestOrder};
use super::quads::{CoveredSpan, PaddedRow};
use super::setup::{Planes, Setup, limit_depth, part};
use super::span::{
    Coverage, EVERY_SAMPLE, any_sample, coordinates, in_sample, lane_masks, of_sample, pixel_of, places_in_span,
};
use super::stencil::StencilBuffer;
use crate::SAMPLES;
use crate::target::{Band, BandImage};

pub struct DepthStencilTester<'a, 'b> {
    pub plan: &'a FragmentPlan<'a>,
    pub band: &'a mut Band<'b>,
    pub setups: &'a [Setup<'a>],
}

/// What a loop over spans does. The commonest cases get loops in which most of it is constant.
#[derive(Clone, Copy)]
struct Tests<'a> {
    depth: Option<DepthBuffer>,
    stencil: Option<StencilBuffer<'a>>,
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
        if plan.samples > 1 {
            spans.iter_mut().for_each(|span| span.covered = span.live);
        }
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
        match tests {
            Tests { depth: Some(depth), stencil: None, .. } => with_encoding!(depth => {
                let tests = Tests { depth: Some(depth), stencil: None, ..tests };
                if tests.samples == 1 {
                    self.each_span::<V>(Tests { samples: 1, by_sample: false, ..tests }, spans);
                } else {
                    self.each_span::<V>(Tests { samples: SAMPLES, ..tests }, spans);
                }
            }),
            Tests { depth: None, stencil: Some(StencilBuffer { texel_bytes: 4, faces }), samples: 1, .. } => {
                let stencil = Some(StencilBuffer { texel_bytes: 4, faces });
                self.each_span::<V>(Tests { depth: None, stencil, samples: 1, spares_quads: false, ..tests }, spans);
            }
            _ => self.each_span::<V>(tests, spans),
        }
    }

    #[inline(always)]
    fn each_span<V: QuadVector>(&mut self, tests: Tests, spans: &mut [CoveredSpan]) {
        let (setups, limits, first_row) = (self.setups, self.plan.job.depth_limits, self.band.rows.start);
        // The compiler can tell that no texel overwrites these copies, and keeps them in registers.
        let mut depth_image = reborrowed(&mut self.band.depth);
        let mut stencil_image = self.band.stencil.as_mut().map(reborrowed);
        if tests.depth.is_none()
            && let Some(image) = stencil_image.take()
        {
            depth_image = image;
        }
        let Some(last) = spans.len().checked_sub(1) else { return };
        let mut next_centres = centres::<V>(&tests, setups, &spans[0]);
        for index in 0..spans.len() {
            // Depths are found one span ahead, so that the processor has two chains of steps to work on.
            let centres = std::mem::replace(&mut next_centres, centres(&tests, setups, &spans[last.min(index + 1)]));
            let span = &mut spans[index];
            let (setup, place) = (&setups[usize::from(span.owner)], span.place);
            let (face, mut passed) = (usize::from(setup.faces_back), 0);
            for sample in 0..tests.samples.min(SAMPLES) {
                let covered = lane_masks::<V>(of_sample(span.live, sample));
                let (mut stored, mut after_stencil) = (Int::<V>::from(0), covered);
                if let Some(stencil) = tests.stencil {
                    let image = stencil_image.as_mut().unwrap_or(&mut depth_image);
                    stored = stencil.read(&mut Rows::new(image, sample, first_row), place);
                    after_stencil = covered & stencil.faces[face].passing(stored);
                }
                let mut after_depth = after_stencil;
                if let Some(depth) = tests.depth {
                    let depths = if tests.by_sample { centres + setup.sample_depth_offset(sample) } else { centres };
                    let depths = if tests.offsets { depths + setup.depth_offset } else { depths };
                    let rows = &mut Rows::new(&mut depth_image, sample, first_row);
                    after_depth = depth.test(rows, place, limit_depth(depths, limits), after_stencil);
                }
                if let Some(stencil) = tests.stencil.filter(|stencil| stencil.faces[face].writes) {
                    let changes = stencil.faces[face].changes(stored, [covered, after_stencil, after_depth]);
                    let image = stencil_image.as_mut().unwrap_or(&mut depth_image);
                    stencil.flip(&mut Rows::new(image, sample, first_row), place, changes);
                }
                passed |= in_sample(after_depth.to_bits(), sample);
            }
            span.live = if tests.spares_quads {
                span.live & (whole_quads(any_sample(passed).into()) * EVERY_SAMPLE)
            } else {
                passed
            };
        }
    }
}

/// The depths at the centres of a span's pixels, if they are tested.
#[inline(always)]
fn centres<V: QuadVector>(tests: &Tests, setups: &[Setup], span: &CoveredSpan) -> Float<V> {
    match (tests.depth, tests.fragment_depths) {
        (None, _) => 0.0.into(),
        (_, Some(fragment_depths)) => Int::<V>::load(fragment_depths.starting_at(span.shift)).as_float(),
        (_, None) => {
            let planes: Planes<Float<V>> = setups[usize::from(span.owner)].planes();
            planes.at(part::DEPTH, planes.offsets(coordinates(places_in_span(span.place))))
        }
    }
}

#[inline(always)]
fn reborrowed<'a>(image: &'a mut BandImage) -> BandImage<'a> {
    let [a, b, c, d] = &mut image.samples;
    BandImage { samples: [a, b, c, d], stride: image.stride, texel_bytes: image.texel_bytes }
}

impl<'a> Tests<'a> {
    fn of(plan: &'a FragmentPlan, fragment_depths: Option<&'a PaddedRow>) -> Self {
        let (depth, by_sample) = (plan.depth, plan.job.multisamples && fragment_depths.is_none());
        let stencil =
            plan.stencil.as_ref().map(|(texel_bytes, faces)| StencilBuffer { texel_bytes: *texel_bytes, faces });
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
