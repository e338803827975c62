//! One mipmap level or cube face of a bound texture. Its texels are read as stored, from the cache, or block by block.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use tepui_base::lanes::{LANES, Mask, Row};
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, Vector, dispatch, prefetch};

use super::batch::{each_lane, vectors};
use super::cache::{self, Admission, DecodedImage};
use super::gather::GatheredTexels;
use super::{TextureKind, TextureView};
use crate::{Format, ImageRef, Offset};

pub struct LevelImage<'a> {
    pub image: ImageRef<'a>,
    /// In texels, without the border.
    pub size: [u32; 3],
    /// The size less one.
    pub last: [f32; 3],
    /// What turns coordinates into texels.
    pub scale: [f32; 3],
    /// Where texel (0, 0, 0) lies, inside the border.
    origin: [u32; 3],
    /// With no bytes if the image is compressed or too large.
    stored: PlainTexels<'a>,
    /// The cached texels of the compressed image that `image` is a part of, and the byte at which that part starts.
    decoded: OnceLock<(Arc<DecodedImage>, usize)>,
    refused: AtomicBool,
}

/// Uncompressed texels that 32-bit offsets can reach.
#[derive(Clone, Copy)]
pub struct PlainTexels<'a> {
    pub bytes: &'a [u8],
    pub origin: u32,
    pub strides: [u32; 3],
}

impl PlainTexels<'_> {
    /// Asks for the texels a few pixels further up the screen, where the rasterizer goes next. Unless the texture lies
    /// square to the screen, the processor does not foresee them.
    #[inline(always)]
    pub fn prefetch(&self, offsets: &Row, lanes: Mask) {
        /// A smaller image stays in the processor's caches.
        const FROM: usize = 512 << 10;
        let follows_a_row = offsets.0[0].abs_diff(offsets.0[LANES - 4]) < self.strides[1] / 2;
        if lanes != Mask::MAX || self.bytes.len() < FROM || follows_a_row {
            return;
        }
        let rise = |quad: usize| offsets.0[4 * quad + 2].wrapping_sub(offsets.0[4 * quad]);
        let ahead = rise(0).wrapping_add(rise(5)).wrapping_add(rise(10)).wrapping_add(rise(15));
        for quad in 0..LANES / 4 {
            let offset = offsets.0[4 * quad + 2 * (quad % 2)].wrapping_add(ahead);
            prefetch(self.bytes, offset as usize);
        }
    }
}

impl<'a> LevelImage<'a> {
    #[inline]
    pub fn new(image: ImageRef<'a>, dimensions: usize, texture: &TextureView) -> Self {
        let (extent, origin) =
            (image.extent().to_array(), [0, 1, 2].map(|axis| if axis < dimensions { texture.border } else { 0 }));
        let size = [0, 1, 2].map(|axis| extent[axis].saturating_sub(2 * origin[axis]).max(1));
        let (bytes, strides) = match image.format() {
            Format::Plain(_) => (image.bytes(), [image.block_bytes(), image.row_stride(), image.slice_stride()]),
            Format::Block(format) => {
                let (texel, [width, height, _]) =
                    (cache::texel_format(format).texel_bytes(), extent.map(|side| side as usize));
                (&[][..], [texel, texel * width, texel * width * height])
            }
        };
        let start = (0..3).map(|axis| origin[axis] as usize * strides[axis]).sum::<usize>();
        let bytes = if bytes.len() <= u32::MAX as usize { bytes } else { &[] };
        Self {
            image,
            size,
            last: size.map(|size| (size - 1) as f32),
            scale: if texture.target == TextureKind::Rectangle { [1.0; 3] } else { size.map(|size| size as f32) },
            origin,
            stored: PlainTexels { bytes, origin: start as u32, strides: strides.map(|stride| stride as u32) },
            decoded: OnceLock::new(),
            refused: AtomicBool::new(false),
        }
    }

    #[inline(always)]
    pub fn texels(&self, fetches: u32) -> Option<PlainTexels<'_>> {
        if !self.stored.bytes.is_empty() {
            return Some(self.stored);
        }
        let (decoded, start) = self.decoded.get().or_else(|| self.ask_cache(fetches))?;
        Some(PlainTexels { bytes: &decoded.texels().bytes()[*start..], ..self.stored })
    }

    #[cold]
    fn ask_cache(&self, fetches: u32) -> Option<&(Arc<DecodedImage>, usize)> {
        let Format::Block(format) = self.image.format() else { return None };
        let (owner, first_slice) = self.image.whole_slices_of().filter(|_| !self.refused.load(Relaxed))?;
        match cache::request(owner, format, fetches) {
            Admission::Granted(decoded) => {
                let start = decoded.texels().row_start(0, first_slice);
                _ = self.decoded.set((decoded, start));
            }
            Admission::NotYet => {}
            Admission::Refused => self.refused.store(true, Relaxed),
        }
        self.decoded.get()
    }

    /// Copies the texels of `lanes`, whose indices must lie in the image.
    pub fn fetch(&self, level: SimdLevel, [x, y, z]: [&Row; 3], lanes: Mask, gathered: &mut GatheredTexels) {
        if let Some(texels) = self.texels(lanes.count_ones()) {
            dispatch!(level, locate(&texels, (&[x], &[y], z), lanes, &mut gathered.offsets));
            texels.prefetch(&gathered.offsets[0], lanes);
            return gathered.copy(texels.bytes, texels.strides[0] as usize, lanes);
        }
        let index = |lane: usize| {
            let [x, y, z] = [0, 1, 2].map(|axis| [x, y, z][axis].0[lane].wrapping_add(self.origin[axis]));
            (lane, Offset::new(x, y, z))
        };
        match self.image.format() {
            Format::Block(format) => gathered.decode(self.image, format, each_lane(lanes).map(index)),
            Format::Plain(format) => {
                let size = format.texel_bytes();
                for (lane, at) in each_lane(lanes).map(index) {
                    gathered
                        .lane_mut(lane, size)
                        .copy_from_slice(&self.image.row(at.y, at.z)[at.x as usize * size..][..size]);
                }
            }
        }
    }

    /// Fetches 2x1 or 2x2 texels, if in every lane the two of a row are neighbours in memory.
    pub fn fetch_pairs(
        &self,
        level: SimdLevel,
        (x, y, z): ([&Row; 2], [&Row; 2], &Row),
        lanes: Mask,
        gathered: &mut GatheredTexels,
        words: &mut [[Row; 4]],
    ) -> bool {
        let Some(texels) = self.texels(0) else { return false };
        let neighbours =
            dispatch!(level, locate(&texels, (&x, &y[..words.len() / 2], z), lanes, &mut gathered.offsets));
        if neighbours {
            texels.prefetch(&gathered.offsets[0], lanes);
            gathered.copy_pairs(level, texels.bytes, texels.strides[0] as usize, lanes, words);
        }
        neighbours
    }
}

/// One row of offsets for each row of `y`; even idle lanes get one with room for a texel for each row of `x`. Tells
/// whether those texels follow each other in every lane.
#[inline(always)]
fn locate<V: Vector>(
    texels: &PlainTexels,
    (x, y, z): (&[&Row], &[&Row], &Row),
    lanes: Mask,
    offsets: &mut [Row; 2],
) -> bool {
    let [size, row_stride, slice_stride] = texels.strides;
    let (more, mut neighbours) = (x.len() - 1, 0);
    let last = (texels.bytes.len() as u32).saturating_sub(x.len() as u32 * size);
    let (first_x, last_x) = (x[0], x[more]);
    for at in vectors::<V>(lanes) {
        let x = Int::<V>::get(first_x, at);
        neighbours |= (x + more as u32).equal(Int::get(last_x, at)).to_mask(at);
        let column = x * size + Int::get(z, at) * slice_stride + texels.origin;
        for (y, offsets) in y.iter().zip(offsets.iter_mut()) {
            (column + Int::get(y, at) * row_stride).min_unsigned(last).put(offsets, at);
        }
    }
    lanes & !neighbours == 0
}
