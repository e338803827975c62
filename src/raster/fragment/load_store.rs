//! Moves the texels of a batch, of any size, between an image and consecutive bytes.

use bytemuck::{cast_slice, cast_slice_mut};
use tepui_shader::{Mask, Row};

use super::quads::{Quads, quads_in};
use crate::lanes::lanes_in;
use crate::target::BandImage;

/// One sample of a band in one image.
pub struct Rows<'a> {
    bytes: &'a mut [u8],
    stride: usize,
    texel_bytes: usize,
    first_row: i32,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub fn new(image: &'a mut BandImage, sample: usize, first_row: i32) -> Self {
        let (stride, texel_bytes) = (image.stride, image.texel_bytes);
        Self { bytes: image.samples[sample % crate::SAMPLES], stride, texel_bytes, first_row }
    }

    /// Copies the lanes in `mask` to the same places among `texels`.
    pub fn gather(&mut self, quads: &Quads, mask: Mask, texels: &mut [Row; 4]) {
        let texels: &mut [u8] = cast_slice_mut(texels);
        self.each_texel(quads, mask, |stored, at| texels[at..at + stored.len()].copy_from_slice(stored));
    }

    pub fn scatter(&mut self, quads: &Quads, mask: Mask, texels: &[Row; 4]) {
        let texels: &[u8] = cast_slice(texels);
        self.each_texel(quads, mask, |stored, at| stored.copy_from_slice(&texels[at..at + stored.len()]));
    }

    /// Gives runs of texels, each with its offset in a batch. The sizes are spelt out so that copies are single moves.
    #[inline(always)]
    fn each_texel(&mut self, quads: &Quads, mask: Mask, mut visit: impl FnMut(&mut [u8], usize)) {
        macro_rules! with_size {
            ($size:expr) => {
                for (quad, lanes) in quads_in(mask) {
                    let (x, y) = quads.pixel(quad);
                    let start = (y - self.first_row) as u32 as usize * self.stride + x as u32 as usize * $size;
                    if lanes == 15 {
                        visit(&mut self.bytes[start..][..2 * $size], 4 * quad * $size);
                        visit(&mut self.bytes[start + self.stride..][..2 * $size], (4 * quad + 2) * $size);
                        continue;
                    }
                    for lane in lanes_in(lanes.into()) {
                        let start = start + lane / 2 * self.stride + lane % 2 * $size;
                        visit(&mut self.bytes[start..][..$size], (4 * quad + lane) * $size);
                    }
                }
            };
        }
        match self.texel_bytes {
            1 => with_size!(1),
            2 => with_size!(2),
            3 => with_size!(3),
            4 => with_size!(4),
            8 => with_size!(8),
            16 => with_size!(16),
            size => with_size!(size),
        }
    }
}
