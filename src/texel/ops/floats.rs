//! Rows as linear floats, for the operations that filter.

use super::convert::RowConverter;
use crate::{ColorSpace, Conversion, PixelFormat};
use tepui_base::simd::SimdLevel;

/// Reads one format as red, green, blue and alpha, or as depth alone, and writes such floats to another.
pub struct FloatRows {
    reader: RowConverter<'static>,
    writer: RowConverter<'static>,
    level: SimdLevel,
    /// Floats in a texel: 4 or 1.
    pub components: usize,
    pub src_size: usize,
}

impl FloatRows {
    pub fn new(
        level: SimdLevel,
        (from, src_space): (PixelFormat, ColorSpace),
        (to, dst_space): (PixelFormat, ColorSpace),
    ) -> Self {
        let floats = if from.is_color() { PixelFormat::RGBA32F } else { PixelFormat::DEPTH32F };
        Self {
            reader: RowConverter::new(level, from, floats, &Conversion { src_space, ..Conversion::default() }),
            writer: RowConverter::new(level, floats, to, &Conversion { dst_space, ..Conversion::default() }),
            level,
            components: floats.channels.count(),
            src_size: from.texel_bytes(),
        }
    }

    /// The sum of equally long rows, each times its weight. `scratch` is at least as long as `sum`.
    pub fn read_weighted<'a>(&self, rows: impl Iterator<Item = (&'a [u8], f32)>, sum: &mut [f32], scratch: &mut [f32]) {
        let scratch = &mut scratch[..sum.len()];
        sum.fill(0.0);
        for (row, weight) in rows.filter(|&(_, weight)| weight != 0.0) {
            self.reader.row(row, bytemuck::cast_slice_mut(scratch));
            self.level.vectorize(
                #[inline(always)]
                || add_weighted(sum, scratch, weight),
            );
        }
    }

    pub fn write(&self, floats: &[f32], row: &mut [u8]) {
        self.writer.row(bytemuck::cast_slice(floats), row);
    }
}

#[inline(always)]
fn add_weighted(sum: &mut [f32], values: &[f32], weight: f32) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += value * weight;
    }
}
