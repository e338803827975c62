//! Turns the samples of each pixel into one value.

use super::bands::for_each_band;
use super::floats::FloatRows;
use crate::{ColorSpace, ImageMut, ImageRef, NumericType};
use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;

/// The slices of `src` are the samples of `dst`, which has the same format, width and height. Colours are averaged in
/// linear light; integers, depth and stencil take the first sample.
pub fn resolve(src: ImageRef<'_>, dst: ImageMut<'_>, space: ColorSpace) {
    const RUN: usize = 256;

    let samples = src.extent().depth;
    let averaged = src.format().plain().filter(|format| format.is_color() && !format.kind().is_integer());
    let Some(format) = averaged.filter(|_| samples > 1) else {
        return super::copy(src.slices(0, 1), dst);
    };
    assert!(src.slices(0, 1).extent() == dst.extent() && src.format() == dst.format(), "a resolve needs like images");
    let (_float, level, size) = (FloatGuard::new(), SimdLevel::current(), format.texel_bytes());
    let bytes = format.kind() == NumericType::Unorm && format.fields().all(|field| field.bits == 8);
    if bytes && space == ColorSpace::Linear && samples == 4 {
        return for_each_band(dst, 4 * size, |offset, mut band| {
            for y in 0..band.extent().height {
                mean_of_four(level, [0, 1, 2, 3].map(|sample| src.row(offset.y + y, sample)), band.row_mut(y, 0));
            }
        });
    }
    let floats = FloatRows::new(level, (format, space), (format, space));
    for_each_band(dst, 32 * samples as usize, |offset, mut band| {
        let [mut sum, mut scratch] = [[0.0; 4 * RUN]; 2];
        for y in 0..band.extent().height {
            for (start, out) in (0..).step_by(RUN * size).zip(band.row_mut(y, 0).chunks_mut(RUN * size)) {
                let sum = &mut sum[..4 * out.len() / size];
                let run = |sample| (&src.row(offset.y + y, sample)[start..][..out.len()], 1.0 / samples as f32);
                floats.read_weighted((0..samples).map(run), sum, &mut scratch);
                floats.write(sum, out);
            }
        }
    });
}

fn mean_of_four(level: SimdLevel, [a, b, c, d]: [&[u8]; 4], out: &mut [u8]) {
    level.vectorize(
        #[inline(always)]
        || {
            for (out, ((a, b), (c, d))) in out.iter_mut().zip(a.iter().zip(b).zip(c.iter().zip(d))) {
                *out = ((u16::from(*a) + u16::from(*b) + u16::from(*c) + u16::from(*d) + 2) >> 2) as u8;
            }
        },
    );
}
