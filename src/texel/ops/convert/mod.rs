//! Converts an image from any format to any other.

mod blocks;
mod color;
mod conversion;
mod depth;
mod moves;
mod narrow;
mod rows;
mod shuffle;

pub use conversion::{Conversion, HookRow};
pub(super) use rows::RowConverter;

use super::bands::for_each_band;
use crate::{Format, ImageMut, ImageRef, Offset, Region};
use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;

/// Fills `dst` from the texels of `src` that start at `src_offset`, which need not lie on a block.
///
/// Colours go to colours, integers to integers. Of depth and stencil, what both formats have is converted and the rest
/// of `dst` is kept. A compressed `dst` must have an encoder.
pub fn convert(src: ImageRef<'_>, src_offset: Offset, dst: ImageMut<'_>, conversion: &Conversion<'_>) {
    convert_at(SimdLevel::current(), src, src_offset, dst, conversion);
}

fn convert_at(level: SimdLevel, src: ImageRef<'_>, src_offset: Offset, dst: ImageMut<'_>, conversion: &Conversion<'_>) {
    let _float = FloatGuard::new();
    let (Format::Plain(from), Format::Plain(to)) = (src.format(), dst.format()) else {
        return blocks::convert(level, src, src_offset, dst, conversion);
    };
    let src = src.region(Region::new(src_offset, dst.extent()));
    let rows = RowConverter::new(level, from, to, conversion);
    if rows.is_copy() {
        return super::copy(src, dst);
    }
    for_each_band(dst, rows.texel_work(), |offset, band| {
        rows.image(src.region(Region::new(offset, band.extent())), band)
    });
}

#[cfg(test)]
mod tests;
