//! The tests that fragments must pass, before the shader or after it.

use tepui_shader::{LANES, Mask, Slot};
use wide::{f32x4, i32x4};

use super::depth::DepthBuffer;
use super::interpolate::limit_depth;
use super::memory::{QuadBytes, Rows};
use super::output::Testing;
use super::painter::Painter;
use super::quads::{Coverage, coordinates, lane_mask, lanes_of, pixel_of, quads_in, quads_of};
use super::saturate;
use super::setup::part;
use super::strip::STRIP_WIDTH;
use crate::SAMPLES;
use crate::front::lanes_in;

/// The depths of a quad's pixels.
#[derive(Clone, Copy)]
enum Depths {
    Interpolated,
    /// The same for all samples of a pixel.
    Given(f32x4),
}

impl Painter<'_, '_, '_> {
    /// What is left of a quad of the present primitive after all that comes before the shader.
    pub fn admit(&mut self, x: i32, y: i32, covered: Coverage) -> Coverage {
        let (output, owner) = (self.output, usize::from(self.owner()));
        let mut live = covered & output.allowed;
        if let Some(stipple) = output.job.state.polygons.stipple.as_ref().filter(|_| self.setups[owner].is_polygon) {
            let pair = |row: i32| stipple[row as usize % 32] >> (x % 32) & 3;
            live &= (pair(y) | pair(y + 1) << 2) * output.every_sample;
        }
        match output.testing {
            Testing::Early => self.test(owner, (x, y), live, Depths::Interpolated),
            // Only whole quads go, so that nothing depends on which fragments were still waiting.
            Testing::LateAfterLook if self.is_hidden(owner, (x, y), live) => 0,
            _ => live,
        }
    }

    /// Runs `admit` on the queue's quads from `first` on.
    #[inline(never)]
    pub fn admit_queued(&mut self, first: usize) {
        let (owner, mut kept) = (self.owner(), first);
        for index in first..self.scratch.queue.count {
            let (place, covered) = (self.scratch.queue.places[index], self.scratch.queue.covered[index].into());
            let (x, y) = pixel_of(place);
            let live = self.admit(x, y, covered);
            kept = self.scratch.queue.put(kept, place, owner, [covered, live]);
        }
        self.scratch.queue.count = kept;
    }

    /// The depths of each sample of a quad.
    #[inline(always)]
    fn sample_depths(&self, owner: usize, (x, y): (i32, i32), depths: Depths) -> impl Fn(usize) -> f32x4 + use<> {
        let (job, setup) = (self.output.job, &self.setups[owner]);
        let (centre, offsets) = match depths {
            Depths::Given(depths) => (depths, None),
            Depths::Interpolated => {
                (setup.at(part::DEPTH, coordinates(x, y)), job.multisamples.then(|| setup.sample_depth_offsets()))
            }
        };
        let limits = job.depth_limits;
        move |sample| limit_depth(offsets.map_or(centre, |offsets| centre + offsets[sample % SAMPLES]), limits)
    }

    /// Runs the depth test alone on a quad, and returns what passes.
    #[inline(never)]
    fn test_depth(
        &mut self,
        buffer: &DepthBuffer,
        owner: usize,
        place: (i32, i32),
        live: Coverage,
        depths: Depths,
    ) -> Coverage {
        let depths = self.sample_depths(owner, place, depths);
        let (first_row, plane) = (self.band.rows.start, &mut self.band.depth);
        let start = (place.1 - first_row) as usize * plane.stride + place.0 as usize * 4;
        let starts = [start, start + plane.stride];
        let is_plain = buffer.plain_texel_bytes() == 4 && starts[1] + 8 <= plane.samples[self.output.samples - 1].len();
        let mut passed = 0;
        for sample in 0..self.output.samples.min(SAMPLES) {
            let (depths, lanes) = (depths(sample), lane_mask(live >> (4 * sample)));
            let lanes = if is_plain {
                buffer.test_words(&mut QuadBytes { bytes: plane.samples[sample], starts }, depths, lanes)
            } else {
                buffer.test(&mut Rows::new(plane, sample, first_row), place, depths, lanes)
            };
            passed |= lanes.to_bitmask() << (4 * sample);
        }
        passed
    }

    fn is_hidden(&mut self, owner: usize, place: (i32, i32), live: Coverage) -> bool {
        let buffer = self.output.depth.map(DepthBuffer::read_only);
        buffer.is_some_and(|buffer| self.test_depth(&buffer, owner, place, live, Depths::Interpolated) == 0)
    }

    /// Runs the stencil and depth tests on a quad, and returns what passes.
    fn test(&mut self, owner: usize, place: (i32, i32), live: Coverage, depths: Depths) -> Coverage {
        let output = self.output;
        let Some(stencil) = &output.stencil else {
            return output.depth.as_ref().map_or(live, |buffer| self.test_depth(buffer, owner, place, live, depths));
        };
        let (face, first_row) = (stencil.face(self.setups[owner].faces_back.into()), self.band.rows.start);
        let (mut stored, mut after_stencil) = ([i32x4::ZERO; SAMPLES], 0);
        for (sample, lanes) in quads_in(live.into()) {
            let stored = &mut stored[sample % SAMPLES];
            *stored = stencil.read(&mut Rows::new(self.band.stencil_plane(), sample, first_row), place);
            after_stencil |= (lanes & face.passing(*stored).to_bitmask()) << (4 * sample);
        }
        let depth = output.depth.as_ref().filter(|_| after_stencil != 0);
        let after_depth =
            depth.map_or(after_stencil, |buffer| self.test_depth(buffer, owner, place, after_stencil, depths));
        for (sample, lanes) in quads_in(if face.writes() { live.into() } else { 0 }) {
            let of_sample = |coverage: Coverage| lane_mask(coverage >> (4 * sample));
            let changes = face.changes(stored[sample % SAMPLES], of_sample(after_stencil), of_sample(after_depth));
            stencil.flip(
                &mut Rows::new(self.band.stencil_plane(), sample, first_row),
                place,
                changes & lane_mask(lanes),
            );
        }
        after_depth
    }

    /// Alpha to coverage, then the alpha test (OpenGL 3.3 compatibility, sections 4.1.3 and 4.1.4).
    pub fn test_alpha(&mut self, slot: Slot) {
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
            if output.alpha_to_one {
                alphas = [1.0; LANES];
            }
            let round =
                |alpha: f32| output.alpha_scale.map_or(alpha, |scale| (saturate(alpha) * scale + 0.5) as u32 as f32);
            let reference = round(if clamps { saturate(test.reference) } else { test.reference });
            let passed = lanes_where(self.quads.any_live(), |lane| test.compare.passes(round(alphas[lane]), reference));
            self.quads.live = self.quads.live.map(|live| live & passed);
        }
    }

    pub fn test_late(&mut self) {
        let (output, quads) = (self.output, &self.quads);
        let has_own_depths = output.writes_depth || output.given;
        if let Some(buffer) = output.depth.as_ref().filter(|_| output.draws_strips && !has_own_depths)
            && quads.is_strip
            && quads.has_one_owner()
        {
            let (owner, (x, y), bounds) = (quads.owners[0].into(), quads.place(0), output.job.bounds);
            if x + STRIP_WIDTH <= bounds.right && y + 2 <= bounds.top {
                self.quads.live = self.test_strip(buffer, owner, (x, y), self.quads.live);
                return;
            }
        }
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
}

fn lanes_where(mask: Mask, keeps: impl Fn(usize) -> bool) -> Mask {
    lanes_in(mask).fold(0, |kept, lane| kept | Mask::from(keeps(lane % LANES)) << lane)
}
