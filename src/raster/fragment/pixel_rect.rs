//! Pixel rectangles: the fragments of `glBitmap`, `glDrawPixels` and `glCopyPixels`.

use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, QuadVector, dispatch};
use tepui_shader::{LANES, Row, Slot};

use super::quads::Quads;
use crate::Rect;

const STRIP_WIDTH: usize = LANES / 2;

pub struct PixelRect<'a> {
    pub bounds: Rect,
    /// The value of each varying that the pipeline's last vertex stage writes. That stage does not run.
    pub varying: &'a (dyn Fn(Slot) -> f32 + Sync),
    pub depth: f32,
    pub per_pixel: PerPixel<'a>,
}

/// What differs between the pixels of the rectangle.
pub enum PerPixel<'a> {
    /// Whether there is a fragment.
    Presence(&'a (dyn Fn(i32, i32) -> bool + Sync)),
    /// The primary colour, as four floats.
    Color(PixelIndex<'a>),
    /// The depth, as a float.
    Depth(PixelIndex<'a>),
    /// The primary colour, as four normalised bytes.
    ColorBytes(PixelIndex<'a>),
}

/// A pixel's value starts at the sum of the offsets of its column and its row, which count from the rectangle's corner.
pub struct PixelIndex<'a> {
    pub bytes: &'a [u8],
    pub columns: &'a [u32],
    pub rows: &'a [u32],
}

impl PixelIndex<'_> {
    /// The two rows of a strip, if its words lie side by side in them.
    #[inline(always)]
    fn strip(&self, bounds: Rect, quads: &Quads) -> Option<[&[u8; 4 * STRIP_WIDTH]; 2]> {
        let (x, y) = quads.is_strip.then(|| quads.pixel(0))?;
        let columns: &[u32; STRIP_WIDTH] = self.columns.get((x - bounds.left) as usize..)?.first_chunk()?;
        let gaps =
            (0..).step_by(4).zip(columns).fold(0, |gaps, (step, column)| gaps | column.wrapping_sub(step) ^ columns[0]);
        let row = |y: i32| {
            self.bytes.get((self.rows.get((y - bounds.bottom) as usize)? + columns[0]) as usize..)?.first_chunk()
        };
        (gaps == 0).then_some([row(y)?, row(y + 1)?])
    }

    /// A lane outside the rectangle gets the nearest pixel inside.
    fn offsets(&self, bounds: Rect, quads: &Quads) -> Row {
        let pair = |offsets: &[u32], first: i32| {
            [first, first + 1].map(|index| offsets[(index.max(0) as usize).min(offsets.len() - 1)])
        };
        let mut offsets = Row::ZERO;
        for (quad, lanes) in offsets.0.as_chunks_mut().0[..quads.count].iter_mut().enumerate() {
            let (x, y) = quads.pixel(quad);
            let ([left, right], [lower, upper]) =
                (pair(self.columns, x - bounds.left), pair(self.rows, y - bounds.bottom));
            *lanes = [lower + left, lower + right, upper + left, upper + right];
        }
        offsets
    }
}

/// The colours and depths of a batch.
pub struct PixelValues {
    pub colors: [Row; 4],
    pub depths: Row,
}

impl PixelValues {
    pub const ZERO: Self = Self { colors: [Row::ZERO; 4], depths: Row::ZERO };

    pub fn start(&mut self, pixel_rect: &PixelRect) {
        self.colors = Slot::FRONT_COLOR.vec4(0).map(|slot| Row::splat((pixel_rect.varying)(slot).to_bits()));
        self.depths = Row::splat(pixel_rect.depth.to_bits());
    }

    #[inline(never)]
    pub fn load(&mut self, level: SimdLevel, pixel_rect: &PixelRect, quads: &Quads) {
        dispatch!(level, Self::load_with(self, pixel_rect, quads));
    }

    #[inline(always)]
    fn load_with<V: QuadVector>(&mut self, &PixelRect { bounds, ref per_pixel, .. }: &PixelRect, quads: &Quads) {
        let (PerPixel::Color(index) | PerPixel::ColorBytes(index) | PerPixel::Depth(index)) = per_pixel else { return };
        if let (PerPixel::ColorBytes(_), Some([lower, upper])) = (per_pixel, index.strip(bounds, quads)) {
            for at in (0..LANES).step_by(V::LANES) {
                self.put_bytes(Int::<V>::load_rows([&lower[2 * at..], &upper[2 * at..]], 4)[0], at);
            }
            return;
        }
        let offsets = &index.offsets(bounds, quads);
        for at in (0..LANES).step_by(V::LANES) {
            match per_pixel {
                PerPixel::Color(_) => {
                    for (channel, row) in
                        Int::<V>::load_four(index.bytes, offsets, at).into_iter().zip(&mut self.colors)
                    {
                        channel.put(row, at);
                    }
                }
                PerPixel::ColorBytes(_) => self.put_bytes(Int::<V>::load_one(index.bytes, offsets, at), at),
                _ => Int::<V>::load_one(index.bytes, offsets, at).put(&mut self.depths, at),
            }
        }
    }

    #[inline(always)]
    fn put_bytes<V: QuadVector>(&mut self, words: Int<V>, at: usize) {
        for (shift, row) in (0..).step_by(8).zip(&mut self.colors) {
            // The two products round as a division by 255 would.
            let byte = (words >> shift & 255).to_float();
            (byte * (1.0 / 256.0) + byte * (1.0 / (256.0 * 255.0))).put(row, at);
        }
    }
}
