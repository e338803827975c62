//! Copies each lane's texel out of an image, then turns the copies into rows of words.
//!
//! Plain loads beat the gather instructions at this, by far for wide texels. Two neighbours in a row cost one load.

use bytemuck::Zeroable;
use tepui_base::lanes::{LANES, Mask, Row};
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, Vector, dispatch};

use super::batch::{each_lane, span, vectors};
use super::blocks::RecentBlocks;
use super::cache;
use crate::codec::words::for_texel_size;
use crate::{BlockFormat, ImageRef, Offset};

#[derive(Zeroable)]
pub struct GatheredTexels {
    /// Where each lane's texel starts, for up to two rows of the image.
    pub offsets: [Row; 2],
    /// One record for each lane: a texel or two, padded to a power of two and at least a word.
    bytes: [[Row; 8]; 2],
    recent: Option<Box<RecentBlocks>>,
}

#[inline(always)]
const fn stride(record_bytes: usize) -> usize {
    if record_bytes < 4 { 4 } else { record_bytes.next_power_of_two() }
}

impl GatheredTexels {
    /// Copies the texels at the first offsets. The records of other lanes are kept.
    pub fn copy(&mut self, image: &[u8], size: usize, lanes: Mask) {
        fn sized<const N: usize>(image: &[u8], offsets: &Row, lanes: Mask, records: &mut [Row; 8]) {
            if lanes.count_ones() as usize == span(lanes).len() {
                return copy_span::<N, 1>(image, offsets, lanes, records);
            }
            let records: &mut [u8] = bytemuck::cast_slice_mut(records);
            for lane in each_lane(lanes) {
                records[lane * stride(N)..][..N].copy_from_slice(&image[offsets.0[lane] as usize..][..N]);
            }
        }
        for_texel_size!(size, sized(image, &self.offsets[0], lanes, &mut self.bytes[0]));
    }

    /// Gives each lane the texel of a compressed image at its position, as the cache would hold it.
    pub fn decode(&mut self, image: ImageRef, format: BlockFormat, lanes: impl Iterator<Item = (usize, Offset)>) {
        let size = cache::texel_format(format).texel_bytes();
        let mut recent = self.recent.take().unwrap_or_else(RecentBlocks::new);
        for (lane, at) in lanes {
            self.lane_mut(lane, size).copy_from_slice(&recent.texel(&image, format, at)[..size]);
        }
        self.recent = Some(recent);
    }

    /// One lane's record, for a texel that comes from elsewhere.
    pub fn lane_mut(&mut self, lane: usize, size: usize) -> &mut [u8] {
        &mut bytemuck::cast_slice_mut(&mut self.bytes[0])[lane * stride(size)..][..size]
    }

    /// The bytes of a word that lie past the texel's end hold anything.
    pub fn spread(&self, level: SimdLevel, size: usize, lanes: Mask, words: &mut [Row; 4]) {
        #[inline(always)]
        fn kernel<V: Vector>(records: &[Row; 8], size: usize, lanes: Mask, words: &mut [[Row; 4]]) {
            for_texel_size!(size, spread::<V, 1>(records, lanes, words));
        }
        dispatch!(level, kernel(&self.bytes[0], size, lanes, std::slice::from_mut(words)));
    }

    /// Fills each two of `words` from the texel at a row of offsets and the one after it.
    pub fn copy_pairs(&mut self, level: SimdLevel, image: &[u8], size: usize, lanes: Mask, words: &mut [[Row; 4]]) {
        fn sized<const N: usize>(image: &[u8], offsets: &Row, lanes: Mask, records: &mut [Row; 8]) {
            copy_span::<N, 2>(image, offsets, lanes, records);
        }
        #[inline(always)]
        fn kernel<V: Vector>(records: &[[Row; 8]; 2], size: usize, lanes: Mask, words: &mut [[Row; 4]]) {
            for (records, words) in records.iter().zip(words.as_chunks_mut::<2>().0) {
                for_texel_size!(size, spread::<V, 2>(records, lanes, words));
            }
        }
        for (offsets, records) in self.offsets.iter().zip(&mut self.bytes).take(words.len() / 2) {
            for_texel_size!(size, sized(image, offsets, lanes, records));
        }
        dispatch!(level, kernel(&self.bytes, size, lanes, words));
    }
}

/// Copies for every lane of the span. All its offsets must leave room for a record.
#[inline(always)]
fn copy_span<const N: usize, const TEXELS: usize>(image: &[u8], offsets: &Row, lanes: Mask, records: &mut [Row; 8]) {
    let (bytes, span) = (N * TEXELS, span(lanes));
    let records = &mut bytemuck::cast_slice_mut(records)[span.start * stride(bytes)..LANES * stride(bytes)];
    for (offsets, records) in offsets.0[span].as_chunks::<8>().0.iter().zip(records.chunks_exact_mut(8 * stride(bytes)))
    {
        for (lane, &offset) in offsets.iter().enumerate() {
            records[lane * stride(bytes)..][..bytes].copy_from_slice(&image[offset as usize..offset as usize + bytes]);
        }
    }
}

#[inline(always)]
fn spread<const N: usize, V: Vector, const TEXELS: usize>(records: &[Row; 8], lanes: Mask, words: &mut [[Row; 4]]) {
    let (count, records) = (stride(N * TEXELS) / 4, bytemuck::cast_slice::<_, u32>(records));
    for at in vectors::<V>(lanes) {
        let mut columns = [Int::<V>::from(0); 9];
        for (index, column) in columns[..count].iter_mut().enumerate() {
            *column = Int::load(&records[(at & (LANES - V::LANES)) * count + index * V::LANES..]);
        }
        // Each round sorts by one more bit of a word's place in its record.
        for _ in 0..count.ilog2() {
            let mixed = columns;
            for pair in 0..count / 2 {
                [columns[pair], columns[count / 2 + pair]] = mixed[2 * pair].deinterleave(mixed[2 * pair + 1]);
            }
        }
        for (texel, words) in words[..TEXELS].iter_mut().enumerate() {
            let (first, shift) = (texel * N / 4, (texel * N % 4 * 8) as u32);
            for (word, row) in (first..).zip(&mut words[..N.div_ceil(4)]) {
                (columns[word] >> shift | columns[word + 1] << (32 - shift)).put(row, at);
            }
        }
    }
}
