//! Moves quads between images and lanes.

use bytemuck::{Pod, cast, cast_mut, cast_ref, cast_slice, cast_slice_mut, pod_read_unaligned};
use tepui_shader::{Mask, Row};
use wide::{i32x4, u16x8, u64x2};

use super::quads::{QUADS, Quads, lane_mask, quads_in};
use crate::target::Plane;

/// Hints that the quad at `x` in a row of the band is needed soon. It need not exist.
#[inline(always)]
pub fn prefetch_quad(plane: &Plane, samples: usize, x: usize, row: usize) {
    for bytes in &plane.samples[..samples] {
        let lower = bytes.as_ptr().wrapping_add(row * plane.stride + x * plane.texel_bytes);
        for _address in [lower, lower.wrapping_add(plane.stride)] {
            // SAFETY: a prefetch never faults, and every x86-64 processor has it.
            #[cfg(target_arch = "x86_64")]
            unsafe {
                std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
            }
        }
    }
}

/// Where the two rows of a quad start among some bytes. The end of one may be the start of another row.
pub struct QuadBytes<'a> {
    pub bytes: &'a mut [u8],
    pub starts: [usize; 2],
}

impl QuadBytes<'_> {
    /// Each row as one `T`.
    #[inline(always)]
    pub fn rows<T: Pod>(&self) -> [T; 2] {
        let row = |start: usize| pod_read_unaligned(&self.bytes[start..start + size_of::<T>()]);
        [row(self.starts[0]), row(self.starts[1])]
    }

    #[inline(always)]
    pub fn set_rows<T: Pod>(&mut self, [lower, upper]: [T; 2]) {
        self.bytes[self.starts[0]..self.starts[0] + size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&lower));
        self.bytes[self.starts[1]..self.starts[1] + size_of::<T>()].copy_from_slice(bytemuck::bytes_of(&upper));
    }

    #[inline(always)]
    pub fn words(&self) -> i32x4 {
        cast(u64x2::from_array(self.rows()))
    }

    #[inline(always)]
    pub fn set_words(&mut self, words: i32x4) {
        self.set_rows(cast::<_, u64x2>(words).to_array());
    }

    /// Texels of 16 bits, widened.
    #[inline(always)]
    pub fn halves(&self) -> i32x4 {
        let [lower, upper] = self.rows();
        cast(cast::<_, u16x8>(i32x4::from_array([lower, upper, 0, 0])).interleave_low(u16x8::ZERO))
    }

    #[inline(always)]
    pub fn set_halves(&mut self, halves: i32x4) {
        let pairs = cast::<_, u64x2>(halves);
        self.set_rows((pairs | pairs >> 16_u32).to_array().map(|pair| pair as u32));
    }
}

/// One sample of a band in one image.
pub struct Rows<'a> {
    bytes: &'a mut [u8],
    stride: usize,
    first_row: i32,
}

impl<'a> Rows<'a> {
    #[inline(always)]
    pub fn new(plane: &'a mut Plane, sample: usize, first_row: i32) -> Self {
        Self { bytes: plane.samples[sample % crate::SAMPLES], stride: plane.stride, first_row }
    }

    #[inline(always)]
    fn start(&self, (x, y): (i32, i32), texel_bytes: usize) -> usize {
        (y - self.first_row) as u32 as usize * self.stride + x as u32 as usize * texel_bytes
    }

    /// Lends a quad to `action`, which must leave alone the lanes that lie beyond the image's edge.
    #[inline(always)]
    pub fn quad<R>(&mut self, place: (i32, i32), texel_bytes: usize, action: impl FnOnce(&mut QuadBytes) -> R) -> R {
        let (start, pair) = (self.start(place, texel_bytes), 2 * texel_bytes);
        let starts = [start, start + self.stride];
        let fits = starts[1] + pair <= self.bytes.len();
        let mut spare = [0; 32];
        if !fits {
            self.swap_last_quad(starts, pair, &mut spare);
        }
        let mut quad = if fits {
            QuadBytes { bytes: self.bytes, starts }
        } else {
            QuadBytes { bytes: &mut spare, starts: [0, 16] }
        };
        let result = action(&mut quad);
        if !fits {
            self.swap_last_quad(starts, pair, &mut spare);
        }
        result
    }

    /// Exchanges with `spare` what there is of a quad at the end of the bytes.
    #[cold]
    fn swap_last_quad(&mut self, starts: [usize; 2], pair: usize, spare: &mut [u8; 32]) {
        for (start, spare) in starts.into_iter().zip(spare.chunks_mut(16)) {
            let stored = self.bytes.iter_mut().skip(start).take(pair.min(self.stride));
            stored.zip(spare).for_each(|(stored, spare)| std::mem::swap(stored, spare));
        }
    }

    /// The two rows of a strip of 4-byte texels, in runs of four texels.
    #[inline(always)]
    fn strip(&mut self, quads: &Quads) -> impl Iterator<Item = (&mut [u8; 16], &mut [u8; 16])> {
        let start = self.start(quads.place(0), 4);
        let (lower, upper) = self.bytes[start..].split_at_mut(self.stride);
        lower.as_chunks_mut().0[..QUADS / 2].iter_mut().zip(&mut upper.as_chunks_mut().0[..QUADS / 2])
    }

    #[inline(always)]
    pub fn gather_words(&mut self, quads: &Quads, mask: Mask, words: &mut Row) {
        if mask == Mask::MAX && quads.is_strip {
            for ((lower, upper), two) in self.strip(quads).zip(cast_mut::<_, [[u64x2; 2]; QUADS / 2]>(words)) {
                *two = u64x2::transpose([cast(*lower), cast(*upper)]);
            }
            return;
        }
        for (quad, _) in quads_in(mask) {
            cast_mut::<_, [i32x4; QUADS]>(words)[quad] = self.quad(quads.place(quad), 4, |bytes| bytes.words());
        }
    }

    #[inline(always)]
    pub fn scatter_words(&mut self, quads: &Quads, mask: Mask, words: &Row) {
        if mask == Mask::MAX && quads.is_strip {
            for ((lower, upper), two) in self.strip(quads).zip(cast_ref::<_, [[u64x2; 2]; QUADS / 2]>(words)) {
                [*lower, *upper] = cast(u64x2::transpose(*two));
            }
            return;
        }
        for (quad, lanes) in quads_in(mask) {
            let new = cast_ref::<_, [i32x4; QUADS]>(words)[quad];
            self.quad(quads.place(quad), 4, |bytes| bytes.set_words(lane_mask(lanes).bitselect(new, bytes.words())));
        }
    }

    /// Copies the lanes in `mask` to the same places among `texels`.
    pub fn gather(&mut self, quads: &Quads, mask: Mask, texel_bytes: usize, texels: &mut [Row; 4]) {
        if texel_bytes == 4 {
            return self.gather_words(quads, mask, &mut texels[0]);
        }
        let texels: &mut [u8] = cast_slice_mut(texels);
        self.each_texel(quads, mask, texel_bytes, |stored, at| texels[at..at + stored.len()].copy_from_slice(stored));
    }

    pub fn scatter(&mut self, quads: &Quads, mask: Mask, texel_bytes: usize, texels: &[Row; 4]) {
        if texel_bytes == 4 {
            return self.scatter_words(quads, mask, &texels[0]);
        }
        let texels: &[u8] = cast_slice(texels);
        self.each_texel(quads, mask, texel_bytes, |stored, at| stored.copy_from_slice(&texels[at..at + stored.len()]));
    }

    /// Gives runs of texels, each with its offset in a batch. The sizes are spelt out so that copies are single moves.
    #[inline(always)]
    fn each_texel(&mut self, quads: &Quads, mask: Mask, texel_bytes: usize, mut visit: impl FnMut(&mut [u8], usize)) {
        macro_rules! with_size {
            ($size:expr) => {
                for (quad, lanes) in quads_in(mask) {
                    let start = self.start(quads.place(quad), $size);
                    if lanes == 15 {
                        visit(&mut self.bytes[start..][..2 * $size], 4 * quad * $size);
                        visit(&mut self.bytes[start + self.stride..][..2 * $size], (4 * quad + 2) * $size);
                        continue;
                    }
                    for lane in crate::front::lanes_in(lanes.into()) {
                        let start = start + lane / 2 * self.stride + lane % 2 * $size;
                        visit(&mut self.bytes[start..][..$size], (4 * quad + lane) * $size);
                    }
                }
            };
        }
        match texel_bytes {
            1 => with_size!(1),
            2 => with_size!(2),
            3 => with_size!(3),
            8 => with_size!(8),
            16 => with_size!(16),
            _ => with_size!(texel_bytes),
        }
    }
}
