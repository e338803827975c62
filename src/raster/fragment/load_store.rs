//! Moves texels between an image and a batch: by pixels, by quads, or as consecutive bytes of any size.

use std::ops::Range;

use bytemuck::{cast_slice, cast_slice_mut, must_cast, must_cast_ref, pod_read_unaligned};
use tepui_base::vector::{Int, QuadVector};
use tepui_shader::{LANES, Mask, Row};

use super::quads::{QUADS, Quads, quads_in};
use super::span::{PixelPosition, QUAD_MASKS, SpanTexels, place_of};
use crate::SAMPLES;
use crate::lanes::{first_lanes, lanes_in};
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

    /// The two rows of a whole strip.
    #[inline(always)]
    pub fn strip(&mut self, place: PixelPosition, texel_bytes: usize) -> [&mut [u8]; 2] {
        let (start, length) = (self.start(place, texel_bytes), 2 * QUADS * texel_bytes);
        let (lower, upper) = self.bytes[start..].split_at_mut(self.stride as usize);
        [&mut lower[..length], &mut upper[..length]]
    }

    /// The offset of each lane's texel. No image has 4 GiB.
    #[inline(always)]
    fn starts<V: QuadVector>(&self, places: Int<V>, texel_bytes: usize) -> Int<V> {
        let places = places - self.corner;
        (places >> 16) * self.stride + (places & 0xffff) * texel_bytes as u32
    }

    /// The texels of up to a batch of `places`, which fill whole vectors. One outside the band stands for any other.
    #[inline(always)]
    pub fn pixels<'b, V: QuadVector, const N: usize>(
        self,
        places: &[PixelPosition],
        starts: &'b mut Row,
    ) -> PixelTexels<'b, N>
    where
        'a: 'b,
    {
        let last = u32::try_from(self.bytes.len() - N).unwrap_or(u32::MAX);
        for (at, places) in (0..LANES).step_by(V::LANES).zip(places.chunks_exact(V::LANES)) {
            self.starts(Int::<V>::load(places), self.texel_bytes).min_unsigned(last).put(starts, at);
        }
        PixelTexels { bytes: self.bytes, starts }
    }

    /// The 4-byte texels of a batch. `None` if one of its quads reaches past the end of the image.
    #[inline(always)]
    pub fn quads<V: QuadVector>(&mut self, quads: &Quads) -> Option<QuadTexels<'_>> {
        let last = u32::try_from(self.bytes.len().checked_sub(self.stride as usize + 8)?).unwrap_or(u32::MAX);
        let (mut starts, mut inside) = ([0; QUADS], 0);
        for first in (0..QUADS).step_by(V::LANES) {
            let wanted = self.starts(Int::<V>::load(&quads.places[first..]), 4);
            inside |= wanted.min_unsigned(last).equal(wanted).to_mask(first);
            wanted.min_unsigned(last).store(&mut starts[first..]);
        }
        (first_lanes(quads.count) & !inside == 0).then_some(QuadTexels {
            bytes: self.bytes,
            stride: self.stride,
            starts,
        })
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
            ($size:expr) => {{
                if quads.is_strip && mask == Mask::MAX {
                    for (row, texels) in self.strip(quads.place(0), $size).into_iter().enumerate() {
                        for (quad, pair) in (0..QUADS).zip(texels.chunks_exact_mut(2 * $size)) {
                            visit(pair, (4 * quad + 2 * row) * $size);
                        }
                    }
                    return;
                }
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
            }};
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

/// The first `N` bytes of each texel of a batch of lone pixels.
pub struct PixelTexels<'a, const N: usize> {
    bytes: &'a mut [u8],
    starts: &'a Row,
}

impl<const N: usize> PixelTexels<'_, N> {
    #[inline(always)]
    pub fn get(&mut self, lane: usize) -> &mut [u8; N] {
        let start = self.starts.0[lane % LANES] as usize;
        &mut self.bytes[start..start + N].as_chunks_mut().0[0]
    }

    /// The first word of the texels from lane `at` on.
    #[inline(always)]
    pub fn load<V: QuadVector>(&self, at: usize) -> Int<V> {
        Int::load_one(self.bytes, self.starts, at)
    }
}

/// The 4-byte texels of a batch of quads. Nothing here branches on which lanes are live.
pub struct QuadTexels<'a> {
    bytes: &'a mut [u8],
    stride: u32,
    starts: [u32; QUADS],
}

impl QuadTexels<'_> {
    /// From the lower left texel of a quad to its upper right one.
    #[inline(always)]
    fn range(&self, quad: usize) -> Range<usize> {
        let start = self.starts[quad % QUADS] as usize;
        start..start + self.stride as usize + 8
    }

    /// The quads from lane `at` on. Lanes beyond the image's edge or the batch's end hold anything.
    #[inline(always)]
    pub fn load<V: QuadVector>(&self, at: usize) -> Int<V> {
        Int::from_quads(
            #[inline(always)]
            |quad| {
                let bytes = &self.bytes[self.range(at / 4 + quad)];
                let pair = |start: usize| pod_read_unaligned::<u64>(&bytes[start..start + 8]);
                must_cast([pair(0), pair(self.stride as usize)])
            },
        )
    }

    /// Stores the lanes of one quad of `new` that are `live`. Returns false instead if they were made from `old`
    /// texels, and an earlier quad has changed one of those since.
    #[inline(always)]
    pub fn store(&mut self, quad: usize, live: Mask, new: &Row, old: Option<&Row>) -> bool {
        const MASKS: [[u64; 2]; 16] = must_cast(QUAD_MASKS);
        let pairs = |row: &Row| must_cast_ref::<_, [[u64; 2]; QUADS]>(row)[quad % QUADS];
        let (range, masks) = (self.range(quad), MASKS[(live >> (4 * quad)) as usize % 16]);
        let (bytes, starts) = (&mut self.bytes[range], [0, self.stride as usize]);
        let stored = |bytes: &[u8], row: usize| pod_read_unaligned::<u64>(&bytes[starts[row]..][..8]);
        let changed = |row: usize, old: &Row| (stored(bytes, row) ^ pairs(old)[row]) & masks[row];
        if old.is_some_and(|old| changed(0, old) | changed(1, old) != 0) {
            return false;
        }
        for row in 0..2 {
            let merged = stored(bytes, row) & !masks[row] | pairs(new)[row] & masks[row];
            bytes[starts[row]..][..8].copy_from_slice(&merged.to_ne_bytes());
        }
        true
    }
}
