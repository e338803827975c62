//! The tests that a span's fragments must pass, before the shader or after it.

use tepui_shader::whole_quads;
use tepui_texel::vector::{Float, Int, QuadVector};

use super::depth::DepthBuffer;
use super::output::{Output, Testing};
use super::setup::{Setup, limit_depth, part};
use super::span::{Coverage, EVERY_SAMPLE, any_sample, in_sample, lane_offsets, of_sample};
use crate::SAMPLES;
use crate::target::Band;

/// One primitive's fragments in one span.
#[derive(Clone, Copy)]
pub struct Tested<'a, V> {
    pub setup: &'a Setup<'a>,
    pub place: (i32, i32),
    /// For all samples of each pixel, in place of the primitive's own.
    pub depths: Option<Float<V>>,
}

impl Output<'_> {
    /// What is left of `covered` after all that comes before the shader.
    #[inline(always)]
    pub fn admit<V: QuadVector>(&self, band: &mut Band, span: Tested<V>, covered: Coverage) -> Coverage {
        let mut live = covered & self.allowed;
        if let Some(stipple) = self.job.state.polygons.stipple.as_ref().filter(|_| span.setup.is_polygon) {
            let ((x, y), [columns, rows]) = (span.place, lane_offsets::<V>());
            let row = |y: i32| stipple[y as usize % 32] >> (x % 32);
            let bits = rows.equal(0).select(row(y), row(y + 1)) >> columns;
            live &= Coverage::from((bits & 1).equal(1).to_bits()) * EVERY_SAMPLE;
        }
        let depth = match self.testing {
            Testing::None | Testing::Late => return live,
            Testing::Early => self.depth,
            Testing::LateAfterLook => self.depth.map(DepthBuffer::read_only),
        };
        let passed = self.test(band, depth, span, live);
        if self.testing == Testing::Early {
            return passed;
        }
        // Only whole quads go, so that nothing depends on which fragments were still waiting.
        live & (whole_quads(any_sample(passed).into()) * EVERY_SAMPLE)
    }

    /// Runs the stencil test and that of `depth`, and returns what passes.
    #[inline(always)]
    pub fn test<V: QuadVector>(
        &self,
        band: &mut Band,
        depth: Option<DepthBuffer>,
        Tested { setup, place: (x, y), depths }: Tested<V>,
        live: Coverage,
    ) -> Coverage {
        let [columns, rows] = lane_offsets::<V>();
        let pixels = [(columns + x as u32).to_float(), (rows + y as u32).to_float()];
        let centres = match depths {
            Some(given) => given,
            None => setup.at(part::DEPTH, pixels),
        };
        let (by_sample, mut passed) = (self.job.multisamples && depths.is_none(), 0);
        for sample in 0..self.samples.min(SAMPLES) {
            let (site, lanes) = ((sample, (x, y - band.rows.start)), Int::<V>::from_bits(of_sample(live, sample)));
            let (mut stored, mut after_stencil) = (Int::from(0), lanes);
            if let Some(stencil) = &self.stencil {
                stored = stencil.read(band.stencil_plane(), site);
                after_stencil = lanes & stencil.faces[usize::from(setup.faces_back)].passing(stored);
            }
            let mut after_depth = after_stencil;
            if let Some(depth) = depth {
                let depths = if by_sample { centres + setup.sample_depth_offset(sample) } else { centres };
                after_depth =
                    depth.test(&mut band.depth, site, limit_depth(depths, self.job.depth_limits), after_depth);
            }
            if let Some(stencil) = &self.stencil
                && let face = &stencil.faces[usize::from(setup.faces_back)]
                && face.writes
            {
                stencil.flip(band.stencil_plane(), site, face.changes(stored, after_stencil, after_depth) & lanes);
            }
            passed |= in_sample(after_depth.to_bits(), sample);
        }
        passed
    }
}
