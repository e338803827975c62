//! Reads the words of texels from one image.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use super::blocks;
use super::cache::{self, Decoded, Verdict};
use crate::vector::{Int, MAX_LANES, Vector};
use crate::{BlockFormat, Format, ImageRef, Offset};

/// A texel's bytes, four to a word. Those past its end hold anything.
pub type Words<V> = [Int<V>; 4];

pub struct Plane<'a> {
    pub image: ImageRef<'a>,
    /// In texels, without the border.
    pub size: [u32; 3],
    stored: Option<Texels<'a>>,
    /// The cached texels of the compressed image that `image` is a part of, and the first slice of that part.
    decoded: OnceLock<(Arc<Decoded>, u32)>,
    refused: AtomicBool,
}

/// Uncompressed texels that 32-bit offsets can reach.
#[derive(Clone, Copy)]
struct Texels<'a> {
    bytes: &'a [u8],
    size: u32,
    row_stride: u32,
    slice_stride: u32,
}

impl<'a> Texels<'a> {
    #[inline]
    fn of(image: ImageRef<'a>, first_slice: u32) -> Option<Self> {
        let bytes = &image.bytes()[image.row_start(0, first_slice)..];
        let [size, row_stride, slice_stride] =
            [image.block_bytes(), image.row_stride(), image.slice_stride()].map(|n| n as u32);
        (4..=i32::MAX as usize).contains(&bytes.len()).then_some(Self { bytes, size, row_stride, slice_stride })
    }

    #[inline(always)]
    fn offset<V: Vector>(&self, [x, y, z]: [Int<V>; 3]) -> Int<V> {
        x * self.size + y * self.row_stride + z * self.slice_stride
    }

    #[inline(always)]
    fn word<V: Vector>(&self, offset: Int<V>) -> Int<V> {
        let word = offset.gather(self.bytes);
        if self.size.is_multiple_of(4) {
            return word;
        }
        // The gather moved back to stay inside the image.
        word >> ((offset - (self.bytes.len() as u32 - 4)).max(0) << 3)
    }
}

impl<'a> Plane<'a> {
    pub fn new(image: ImageRef<'a>, dimensions: usize, border: u32) -> Self {
        let mut size = image.extent().to_array();
        size[..dimensions].iter_mut().for_each(|size| *size = size.saturating_sub(2 * border).max(1));
        let stored = if image.format().is_compressed() { None } else { Texels::of(image, 0) };
        Self { image, size, stored, decoded: OnceLock::new(), refused: AtomicBool::new(false) }
    }

    #[inline(always)]
    fn texels(&self) -> Option<Texels<'_>> {
        match (self.stored, self.decoded.get()) {
            (None, Some((decoded, first_slice))) => Texels::of(decoded.view(), *first_slice),
            _ => self.stored,
        }
    }

    /// The indices of the lanes in `live` must lie in the image. The other lanes get anything.
    #[inline(always)]
    pub fn fetch<V: Vector>(&self, index: [Int<V>; 3], live: u32) -> Words<V> {
        let mut words = [Int::from(0); 4];
        if let Some(texels) = self.texels() {
            let offset = texels.offset(index);
            for (at, word) in (0..texels.size).step_by(4).zip(&mut words) {
                *word = texels.word(offset + at);
            }
            return words;
        }
        let mut lanes = [[0; MAX_LANES]; 4];
        for (index, lanes) in index.into_iter().zip(&mut lanes) {
            index.store(lanes);
        }
        self.fetch_by_lane(&mut lanes, live);
        for (word, lanes) in words.iter_mut().zip(&lanes) {
            *word = Int::load(lanes);
        }
        words
    }

    /// The first two words of 2x2 texels, x fastest. `None` unless, in every live lane, the two of a row are
    /// neighbours in memory, which one load of eight bytes can then fetch.
    #[inline(always)]
    pub fn fetch_square<V: Vector>(
        &self,
        x: [Int<V>; 2],
        y: [Int<V>; 2],
        z: Int<V>,
        live: u32,
    ) -> Option<[[Int<V>; 2]; 4]> {
        let texels = self.texels()?;
        let (bytes, size, zero) = (texels.bytes, texels.size, Int::from(0));
        if size > 8 || bytes.len() < 16 {
            return None;
        }
        let offsets = [texels.offset([x[0], y[0], z]), texels.offset([x[0], y[1], z])];
        let reach = if size > 4 { size + 8 } else { 8 };
        let inside = offsets[0].max(offsets[1]).below(bytes.len() as u32 - reach + 1);
        if live & !((x[0] + 1).equal(x[1]) & inside).lanes() != 0 {
            return None;
        }
        let mut square = [[zero; 2]; 4];
        for (row, offset) in offsets.into_iter().enumerate() {
            let first = if size > 2 { offset.gather_pair(bytes) } else { [offset.gather(bytes), zero] };
            square[2 * row] = first;
            square[2 * row + 1] = match size {
                4 => [first[1], zero],
                ..4 => [first[0] >> (8 * size) | first[1] << (32 - 8 * size), zero],
                _ => (offset + size).gather_pair(bytes),
            };
        }
        Some(square)
    }

    /// Turns each live lane's x, y and z into its words.
    #[inline(never)]
    fn fetch_by_lane(&self, lanes: &mut [[u32; MAX_LANES]; 4], live: u32) {
        let mut each_lane = |read: &mut blocks::Read| {
            for lane in (0..MAX_LANES).filter(|lane| live >> lane & 1 != 0) {
                let words: [u32; 4] = bytemuck::cast(read(Offset::new(lanes[0][lane], lanes[1][lane], lanes[2][lane])));
                (0..4).for_each(|word| lanes[word][lane] = words[word]);
            }
        };
        match self.image.format() {
            Format::Plain(format) => each_lane(&mut |at| {
                let (size, mut texel) = (format.texel_bytes(), [0; 16]);
                texel[..size].copy_from_slice(&self.image.row(at.y, at.z)[at.x as usize * size..][..size]);
                texel
            }),
            Format::Block(format) => {
                self.ask_cache(format, live.count_ones());
                blocks::with_reader(self.image, format, &mut each_lane);
            }
        }
    }

    fn ask_cache(&self, format: BlockFormat, fetches: u32) {
        let Some((owner, first_slice)) = self.image.whole_slices_of().filter(|_| !self.refused.load(Relaxed)) else {
            return;
        };
        match cache::request(owner, format, fetches) {
            Verdict::Granted(decoded) if self.decoded.set((Arc::clone(&decoded), first_slice)).is_ok() => {}
            Verdict::NotYet => {}
            _ => self.refused.store(true, Relaxed),
        }
    }
}
