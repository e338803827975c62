//! Strips of 32 by 2 pixels inside one primitive. They skip the queue, and their depth is tested a row at a time.

use bytemuck::{Pod, cast};
use tepui_shader::Mask;
use wide::i8x16;

use super::depth::DepthBuffer;
use super::output::Testing;
use super::painter::Painter;
use super::quads::{QUADS, place_of};
use super::setup::part;
use crate::SAMPLES;

pub const STRIP_WIDTH: i32 = 2 * QUADS as i32;
const WIDTH: usize = STRIP_WIDTH as usize;

/// The lower row of a strip's lanes, from left to right.
#[inline(always)]
fn lower_row(lanes: Mask) -> u32 {
    let bits = lanes & 0x3333_3333_3333_3333;
    let bits = (bits | bits >> 2) & 0x0f0f_0f0f_0f0f_0f0f;
    let bits = (bits | bits >> 4) & 0x00ff_00ff_00ff_00ff;
    let bits = (bits | bits >> 8) & 0x0000_ffff_0000_ffff;
    (bits | bits >> 16) as u32
}

/// The inverse of `lower_row`.
#[inline(always)]
fn lower_lanes(row: u32) -> Mask {
    let bits = Mask::from(row);
    let bits = (bits | bits << 16) & 0x0000_ffff_0000_ffff;
    let bits = (bits | bits << 8) & 0x00ff_00ff_00ff_00ff;
    let bits = (bits | bits << 4) & 0x0f0f_0f0f_0f0f_0f0f;
    (bits | bits << 2) & 0x3333_3333_3333_3333
}

/// Rounds a value from 0 to 2^24 as the processor's conversion does, in operations that the compiler vectorizes.
#[inline(always)]
fn nearest_integer(value: f32) -> u32 {
    const WHOLE: f32 = 8_388_608.0;
    let (shifted, lost) = if value < WHOLE { (value + WHOLE, 0) } else { (value, 1 << 23) };
    shifted.to_bits().wrapping_sub(WHOLE.to_bits()).wrapping_add(lost)
}

/// Does for one row of texels of type `T` what `DepthBuffer::test` does for a quad.
#[inline(always)]
fn test_row<T: Pod + Into<u32>>(
    buffer: &DepthBuffer,
    bytes: &mut [u8],
    depths: &[f32; WIDTH],
    live: u32,
    narrow: impl Fn(u32) -> T,
) -> u32 {
    let bytes = &mut bytes[..WIDTH * size_of::<T>()];
    let mut texels: [T; WIDTH] = bytemuck::pod_read_unaligned(bytes);
    let ([bias, threshold], scale) = (buffer.window(), buffer.scale());
    let shift = if scale.is_some() && size_of::<T>() == 4 { 8 } else { 0 };
    let mut passed = [0_i8; WIDTH];
    for (column, ((texel, passed), &depth)) in texels.iter_mut().zip(&mut passed).zip(depths).enumerate() {
        let old: u32 = (*texel).into();
        let rounded = nearest_integer(depth * scale.unwrap_or(0.0));
        let change = (if scale.is_some() { rounded } else { depth.to_bits() }).wrapping_sub(old >> shift);
        let passes = ((change as i32).wrapping_add(bias) > threshold) & (live & 1 << column != 0);
        *texel = narrow(old.wrapping_add(if passes { change << shift } else { 0 }));
        *passed = -i8::from(passes);
    }
    if buffer.writes {
        bytes.copy_from_slice(bytemuck::cast_slice(&texels));
    }
    let [left, right] = cast::<_, [i8x16; 2]>(passed);
    left.to_bitmask() | right.to_bitmask() << 16
}

impl Painter<'_, '_, '_> {
    /// Draws as many strips as fit between `left` and `right`, which the primitive covers. Returns where they end.
    pub fn strips(&mut self, y: i32, mut left: i32, right: i32) -> i32 {
        let output = self.output;
        if !output.draws_strips || right - left < STRIP_WIDTH {
            return left;
        }
        // A strip may overtake the waiting quads of its own primitive, but no others.
        if self.setups.len() > 1 || output.weighted {
            self.flush();
        }
        while right - left >= STRIP_WIDTH {
            let mut live = [0; SAMPLES];
            live[..output.samples].fill(Mask::MAX);
            match (output.testing, &output.depth) {
                (Testing::Early, Some(buffer)) => live = self.test_strip(buffer, 0, (left, y), live),
                (Testing::LateAfterLook, Some(buffer))
                    if self.test_strip(&buffer.read_only(), 0, (left, y), live) == [0; _] =>
                {
                    live = [0; _];
                }
                _ => {}
            }
            if live != [0; _] {
                self.quads.cover_strip(place_of(left, y), live);
                self.draw_batch();
            }
            left += STRIP_WIDTH;
        }
        left
    }

    /// Runs the depth test on the `live` lanes of each sample of a strip inside the image, and returns those that pass.
    pub fn test_strip(
        &mut self,
        buffer: &DepthBuffer,
        owner: usize,
        (x, y): (i32, i32),
        mut live: [Mask; SAMPLES],
    ) -> [Mask; SAMPLES] {
        let (job, samples, setup) = (self.output.job, self.output.samples, &self.setups[owner]);
        let offsets = if job.multisamples { setup.sample_depth_offsets() } else { [0.0; SAMPLES] };
        let ([lowest, highest], first_row, plane) = (job.depth_limits, self.band.rows.start, &mut self.band.depth);
        self.scratch.level.vectorize(
            #[inline(always)]
            || {
                let before = std::mem::take(&mut live);
                for row in 0..2 {
                    // The arithmetic of `Setup::at`.
                    let in_row =
                        ((y + row) as f32 - setup.origin[1]) * setup.per_y[part::DEPTH] + setup.start[part::DEPTH];
                    let mut centres = [0.0; WIDTH];
                    for (column, centre) in (0..STRIP_WIDTH).zip(&mut centres) {
                        *centre = ((x + column) as f32 - setup.origin[0]) * setup.per_x[part::DEPTH] + in_row;
                    }
                    let start = (y + row - first_row) as usize * plane.stride + x as usize * plane.texel_bytes;
                    for sample in 0..samples.min(SAMPLES) {
                        let mut depths = centres;
                        for depth in &mut depths {
                            let moved = *depth + offsets[sample];
                            let raised = if moved > lowest { moved } else { lowest };
                            *depth = if raised < highest { raised } else { highest };
                        }
                        let (bytes, tested) =
                            (&mut plane.samples[sample][start..], lower_row(before[sample] >> (2 * row)));
                        let passed = match plane.texel_bytes {
                            2 => test_row(buffer, bytes, &depths, tested, |word| word as u16),
                            _ => test_row(buffer, bytes, &depths, tested, |word| word),
                        };
                        live[sample] |= lower_lanes(passed) << (2 * row);
                    }
                }
            },
        );
        live
    }
}
