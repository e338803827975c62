//! Pixel rectangles: the fragments of `glBitmap`, `glDrawPixels` and `glCopyPixels`.

use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, QuadVector, dispatch};
use tepui_shader::{LANES, Row, Slot};

use super::quads::Quads;
use crate::Rect;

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
}

/// A pixel's value starts at the sum of the offsets of its column and its row, which count from the rectangle's corner.
pub struct PixelIndex<'a> {
    pub bytes: &'a [u8],
    pub columns: &'a [u32],
    pub rows: &'a [u32],
}

impl PixelIndex<'_> {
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
        if let PerPixel::Color(index) | PerPixel::Depth(index) = &pixel_rect.per_pixel {
            let (offsets, is_color) =
                (index.offsets(pixel_rect.bounds, quads), matches!(pixel_rect.per_pixel, PerPixel::Color(_)));
            dispatch!(level, Self::gather(self, index.bytes, &offsets, is_color));
        }
    }

    #[inline(always)]
    fn gather<V: QuadVector>(&mut self, bytes: &[u8], offsets: &Row, is_color: bool) {
        for at in (0..LANES).step_by(V::LANES) {
            if is_color {
                for (channel, row) in Int::<V>::load_four(bytes, offsets, at).into_iter().zip(&mut self.colors) {
                    channel.put(row, at);
                }
            } else {
                Int::<V>::load_one(bytes, offsets, at).put(&mut self.depths, at);
            }
        }
    }
}
