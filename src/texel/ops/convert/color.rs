//! The general route for colours: through red, green, blue and alpha of 32 bits each.

use super::conversion::{Conversion, HookRow};
use crate::codec::{self, Codec, EMPTY_ROWS, words};
use crate::{Luminance, NumericType, PixelFormat};
use tepui_base::lanes::{LANES, Row};
use tepui_base::simd::SimdLevel;

pub struct ColorRoute<'a> {
    reader: Codec,
    writer: Codec,
    steps: Conversion<'a>,
}

impl<'a> ColorRoute<'a> {
    pub fn new(level: SimdLevel, from: PixelFormat, to: PixelFormat, steps: Conversion<'a>) -> Self {
        let codec = |format, space| Codec::with_sources(format, codec::sources(format, steps.luminance), space, level);
        Self { reader: codec(from, steps.src_space), writer: codec(to, steps.dst_space), steps }
    }

    pub fn run(&self, level: SimdLevel, src: &[u8], dst: &mut [u8]) {
        let (from, to) = (self.reader.format(), self.writer.format());
        let (src_size, dst_size) = (from.texel_bytes(), to.texel_bytes());
        let (mut texels, mut rows) = (EMPTY_ROWS, EMPTY_ROWS);
        for (src, dst) in src.chunks(LANES * src_size).zip(dst.chunks_mut(LANES * dst_size)) {
            let count = if src.len() == LANES * src_size { LANES } else { src.len() / src_size };
            words::load(level, src, src_size, &mut texels);
            if self.steps.swap_src {
                words::swap_bytes(&mut texels, from.encoding.element_bytes());
            }
            self.reader.decode(&texels, &mut rows, count);
            match from.kind() {
                NumericType::Uint | NumericType::Sint => self.adjust_integers(&mut rows),
                _ => self.adjust_floats(level, &mut rows, count),
            }
            self.writer.encode(rows.each_ref(), &mut texels, count);
            if self.steps.swap_dst {
                words::swap_bytes(&mut texels, to.encoding.element_bytes());
            }
            words::store(level, &texels, dst_size, dst);
        }
    }

    fn adjust_floats(&self, level: SimdLevel, rows: &mut [Row; 4], count: usize) {
        if let Some(hook) = self.steps.hook {
            let colors = &mut [[0.0; 4]; LANES][..count];
            words::store(level, rows, 16, bytemuck::cast_slice_mut(colors));
            hook(HookRow::Color(colors));
            words::load(level, bytemuck::cast_slice(colors), 16, rows);
        }
        let [red, green, blue, alpha] = rows.each_mut().map(Row::floats_mut);
        if self.steps.luminance == Luminance::Sum {
            (0..LANES).for_each(|lane| red[lane] = red[lane] + green[lane] + blue[lane]);
        }
        if self.steps.clamp {
            for values in [red, green, blue, alpha] {
                values.iter_mut().for_each(|value| *value = if *value > 0.0 { value.min(1.0) } else { 0.0 });
            }
        }
    }

    /// Brings values into the range of the destination's signedness; the writer clamps to its width.
    fn adjust_integers(&self, rows: &mut [Row; 4]) {
        let (from, to) = (self.reader.format().kind(), self.writer.format().kind());
        let widen = |value: u32| if from == NumericType::Sint { i64::from(value as i32) } else { i64::from(value) };
        let (min, max) =
            if to == NumericType::Sint { (i32::MIN.into(), i32::MAX.into()) } else { (0, u32::MAX.into()) };
        let mut rest = 0;
        if self.steps.luminance == Luminance::Sum {
            let [red, green, blue, _] = rows.each_mut().map(|row| &mut row.0);
            for lane in 0..LANES {
                red[lane] = (widen(red[lane]) + widen(green[lane]) + widen(blue[lane])).clamp(min, max) as u32;
            }
            rest = 1;
        }
        if from != to {
            let values = rows[rest..].iter_mut().flat_map(|row| &mut row.0);
            values.for_each(|value| *value = widen(*value).clamp(min, max) as u32);
        }
    }
}
