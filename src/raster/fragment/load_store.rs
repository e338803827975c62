//! Moves texels between an image and a batch: by pixels, by quads, or as consecutive bytes of any size.

use bytemuck::{cast_slice, cast_slice_mut, must_cast, pod_read_unaligned};
use tepui_shader::{Mask, Row};

use super::quads::{Quads, quads_in};
use super::span::{PixelPosition, SpanTexels, place_of};
use crate::SAMPLES;
use crate::lanes::lanes_in;
use crate::target::BandImage;

/// One sample of a band in one image.
pub struct Rows<'a> {
    bytes: &'a mut [u8],
    /// Small enough for the compiler to see that no offset overflows.
    stride: u32,
    texel_bytes: usize,
    /// Of the first texel.
    corner: PixelPosition,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub fn new(image: &'a mut BandImage, sample: usize, first_row: i32) -> Self {
        let (stride, texel_bytes) = (image.stride as u32, image.texel_bytes);
        Self { bytes: image.samples[sample % SAMPLES], stride, texel_bytes, corner: place_of(0, first_row) }
    }

    #[inline(always)]
    fn start(&self, place: PixelPosition, texel_bytes: usize) -> usize {
        let place = place.wrapping_sub(self.corner) as usize;
        (place >> 16) * self.stride as usize + (place & 0xffff) * texel_bytes
    }

    /// `texel_bytes` is 1, 2, 4 or 8, and best a constant.
    #[inline(always)]
    pub fn span(&mut self, place: PixelPosition, texel_bytes: usize) -> SpanTexels<'_> {
        let start = self.start(place, texel_bytes);
        SpanTexels::new(self.bytes, start, self.stride as usize, texel_bytes)
    }

    #[inline(always)]
    pub fn texel<const N: usize>(&mut self, place: PixelPosition) -> &mut [u8; N] {
        let start = self.start(place, N);
        &mut self.bytes[start..start + N].as_chunks_mut().0[0]
    }

    /// A quad of 4-byte texels. Lanes beyond the image's edge hold anything.
    #[inline(always)]
    pub fn load_quad(&self, place: PixelPosition) -> [u32; 4] {
        let (start, stride) = (self.start(place, 4), self.stride as usize);
        let pairs: [u64; 2] = match self.bytes.get(start..start + stride + 8) {
            Some(bytes) => [pod_read_unaligned(&bytes[..8]), pod_read_unaligned(&bytes[stride..])],
            None => load_last_quad(&self.bytes[start..], stride),
        };
        must_cast(pairs)
    }

    /// Stores those of a quad's 4-byte texels that have a bit among the low four of `lanes`, without branching on them.
    #[inline(always)]
    pub fn store_quad(&mut self, place: PixelPosition, texels: [u32; 4], lanes: u32) {
        const PAIRS: [[u32; 2]; 4] = [[0, 0], [u32::MAX, 0], [0, u32::MAX], [u32::MAX; 2]];
        let (start, stride, pairs): (_, _, [u64; 2]) = (self.start(place, 4), self.stride as usize, must_cast(texels));
        let Some(bytes) = self.bytes.get_mut(start..start + stride + 8) else {
            return store_last_quad(&mut self.bytes[start..], stride, pairs, lanes);
        };
        for (row, new) in pairs.into_iter().enumerate() {
            let (pair, mask): (_, u64) =
                (&mut bytes[row * stride..][..8], must_cast(PAIRS[lanes as usize >> (2 * row) & 3]));
            let old: u64 = pod_read_unaligned(pair);
            pair.copy_from_slice(&(old ^ (old ^ new) & mask).to_ne_bytes());
        }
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
        let stride = self.stride as usize;
        macro_rules! with_size {
            ($size:expr) => {
                for (quad, lanes) in quads_in(mask) {
                    let start = self.start(quads.place(quad), $size);
                    if lanes == 15 {
                        let bytes = &mut self.bytes[start..start + stride + 2 * $size];
                        visit(&mut bytes[..2 * $size], 4 * quad * $size);
                        visit(&mut bytes[stride..][..2 * $size], (4 * quad + 2) * $size);
                        continue;
                    }
                    for lane in lanes_in(lanes.into()) {
                        let start = start + lane / 2 * stride + lane % 2 * $size;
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

/// Reads what there is of a quad that reaches past the end of the image.
#[cold]
#[inline(never)]
fn load_last_quad(bytes: &[u8], stride: usize) -> [u64; 2] {
    let texel = |start: usize| bytes.get(start..start + 4).map_or(0_u32, pod_read_unaligned);
    must_cast([0, 4, stride, stride + 4].map(texel))
}

#[cold]
#[inline(never)]
fn store_last_quad(bytes: &mut [u8], stride: usize, pairs: [u64; 2], lanes: u32) {
    let texels: [[u8; 4]; 4] = must_cast(pairs);
    for lane in lanes_in((lanes & 15).into()) {
        bytes[lane / 2 * stride + lane % 2 * 4..][..4].copy_from_slice(&texels[lane]);
    }
}
