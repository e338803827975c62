//! Moves quads between images and lanes.

use bytemuck::{Pod, bytes_of, cast, cast_slice, cast_slice_mut, pod_read_unaligned};
use tepui_shader::{Mask, Row};
use wide::i32x4;

use super::quads::{QUADS, Quads, lane_mask, quads_in};
use crate::target::Plane;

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

    /// The texel of one lane, which must lie in the image.
    #[inline(always)]
    pub fn lane(&mut self, (x, y): (i32, i32), lane: usize, texel_bytes: usize) -> &mut [u8] {
        let start = self.start((x + (lane as i32 & 1), y + (lane as i32 >> 1)), texel_bytes);
        &mut self.bytes[start..start + texel_bytes]
    }

    /// Lanes beyond the image's edge get any value.
    #[inline(always)]
    pub fn load<T: Pod>(&self, place: (i32, i32)) -> [T; 4] {
        let (start, pair) = (self.start(place, size_of::<T>()), 2 * size_of::<T>());
        match self.bytes.get(start..start + self.stride + pair) {
            Some(bytes) => {
                let [a, b]: [T; 2] = pod_read_unaligned(&bytes[..pair]);
                let [c, d]: [T; 2] = pod_read_unaligned(&bytes[self.stride..]);
                [a, b, c, d]
            }
            None => self.load_last(start),
        }
    }

    /// Lanes beyond the image's edge must hold what `load` gave. They may be texels of the next row.
    #[inline(always)]
    pub fn store<T: Pod>(&mut self, place: (i32, i32), [a, b, c, d]: [T; 4]) {
        let (start, pair) = (self.start(place, size_of::<T>()), 2 * size_of::<T>());
        match self.bytes.get_mut(start..start + self.stride + pair) {
            Some(bytes) => {
                bytes[..pair].copy_from_slice(bytes_of(&[a, b]));
                bytes[self.stride..].copy_from_slice(bytes_of(&[c, d]));
            }
            None => self.store_last(start, [a, b, c, d]),
        }
    }

    fn lane_bytes<T>(&self, start: usize, lane: usize) -> std::ops::Range<usize> {
        let start = start + lane / 2 * self.stride + lane % 2 * size_of::<T>();
        start..start + size_of::<T>()
    }

    #[cold]
    fn load_last<T: Pod>(&self, start: usize) -> [T; 4] {
        std::array::from_fn(|lane| {
            self.bytes.get(self.lane_bytes::<T>(start, lane)).map_or(T::zeroed(), pod_read_unaligned)
        })
    }

    #[cold]
    fn store_last<T: Pod>(&mut self, start: usize, texels: [T; 4]) {
        for (lane, texel) in texels.iter().enumerate() {
            if let Some(bytes) = self.bytes.get_mut(self.lane_bytes::<T>(start, lane)) {
                bytes.copy_from_slice(bytes_of(texel));
            }
        }
    }

    /// The two rows of a strip of 4-byte texels, in pairs of texels.
    #[inline(always)]
    fn strip(&mut self, quads: &Quads) -> [&mut [[u8; 8]]; 2] {
        let start = self.start(quads.place(0), 4);
        let (lower, upper) = self.bytes[start..].split_at_mut(self.stride);
        [&mut lower.as_chunks_mut().0[..QUADS], &mut upper.as_chunks_mut().0[..QUADS]]
    }

    #[inline(always)]
    pub fn gather_words(&mut self, quads: &Quads, mask: Mask, words: &mut Row) {
        if mask == Mask::MAX && quads.is_strip() {
            let [lower, upper] = self.strip(quads);
            for (quad, pairs) in cast_slice_mut::<_, [u64; 2]>(&mut words.0).iter_mut().enumerate() {
                *pairs = [u64::from_ne_bytes(lower[quad]), u64::from_ne_bytes(upper[quad])];
            }
            return;
        }
        for (quad, _) in quads_in(mask) {
            words.0.as_chunks_mut().0[quad] = self.load(quads.place(quad));
        }
    }

    #[inline(always)]
    pub fn scatter_words(&mut self, quads: &Quads, mask: Mask, words: &Row) {
        if mask == Mask::MAX && quads.is_strip() {
            let [lower, upper] = self.strip(quads);
            for (quad, pairs) in cast_slice::<_, [u64; 2]>(&words.0).iter().enumerate() {
                lower[quad] = pairs[0].to_ne_bytes();
                upper[quad] = pairs[1].to_ne_bytes();
            }
            return;
        }
        for (quad, lanes) in quads_in(mask) {
            let (place, new) = (quads.place(quad), cast::<[u32; 4], i32x4>(words.0.as_chunks().0[quad]));
            self.store(place, lane_mask(lanes).bitselect(new, i32x4::from_array(self.load(place))).to_array());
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

    /// Gives each lane's texel with its offset in a batch. The sizes are spelt out so that copies are single moves.
    #[inline(always)]
    fn each_texel(&mut self, quads: &Quads, mask: Mask, texel_bytes: usize, mut visit: impl FnMut(&mut [u8], usize)) {
        macro_rules! with_size {
            ($size:expr) => {
                for lane in crate::front::lanes_in(mask) {
                    visit(self.lane(quads.place(lane / 4), lane % 4, $size), lane * $size);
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
