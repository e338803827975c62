//! Chooses a block's endpoint mode, and stores the ends of its line in that mode.

use super::line::Color;
use super::line::InputTexel;
use super::sequence::color_code;
use crate::block::AstcProfile;
use crate::block::astc::color::HALF_ONE;
use crate::block::astc::endpoints::{Endpoints, HDR_DIRECT_LAYOUTS, value_count};
use crate::block::astc::sequence::QuantRange;
use half::f16;
use std::array::from_fn;

/// The "direct" colour endpoint modes, by their numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EndpointMode {
    Luminance = 0,
    LuminanceAlpha = 4,
    Rgb = 8,
    HdrRgb = 11,
    Rgba = 12,
    HdrRgbLdrAlpha = 14,
    HdrRgba = 15,
}

impl EndpointMode {
    /// The mode with the fewest values that holds the texels. Only a block with a value above 1 is HDR.
    pub fn for_block(input: &[InputTexel], profile: AstcProfile) -> Self {
        let one = if profile == AstcProfile::Srgb { 255 } else { HALF_ONE };
        let greatest = input.iter().fold([0; 4], |greatest, texel| from_fn(|c| texel[c].max(greatest[c])));
        let is_opaque = input.iter().all(|texel| texel[3] == one);
        let is_gray = input.iter().all(|[red, green, blue, _]| red == green && red == blue);
        match (greatest.iter().any(|&value| value > one), is_gray, is_opaque) {
            (true, _, true) => Self::HdrRgb,
            (true, _, false) if greatest[3] > one => Self::HdrRgba,
            (true, _, false) => Self::HdrRgbLdrAlpha,
            (false, true, true) => Self::Luminance,
            (false, true, false) => Self::LuminanceAlpha,
            (false, false, true) => Self::Rgb,
            (false, false, false) => Self::Rgba,
        }
    }

    pub fn is_hdr(self) -> bool {
        matches!(self, Self::HdrRgb | Self::HdrRgbLdrAlpha | Self::HdrRgba)
    }

    pub fn value_count(self) -> usize {
        value_count(self as usize)
    }

    #[inline(always)]
    pub fn color(self, texel: InputTexel, profile: AstcProfile) -> Color {
        let linear = |half| f16::from_bits(half).to_f32_const() * 255.0;
        match self {
            _ if profile == AstcProfile::Srgb => texel.map(f32::from),
            Self::HdrRgb | Self::HdrRgba => texel.map(logarithm),
            Self::HdrRgbLdrAlpha => [logarithm(texel[0]), logarithm(texel[1]), logarithm(texel[2]), linear(texel[3])],
            Self::Luminance | Self::LuminanceAlpha | Self::Rgb | Self::Rgba => texel.map(linear),
        }
    }

    /// The stored values, and whether the ends had to change places. HDR modes need the full range.
    pub fn quantize(self, ends: [Color; 2], range: QuantRange) -> ([u8; 8], bool) {
        if self.is_hdr() {
            return self.quantize_hdr(ends);
        }
        let mut codes = ends.map(|end| end.map(|value| color_code(range, value)));
        // With the brighter end first, the decoder would apply blue contraction.
        let brightness = |end: [u8; 4]| end[..3].iter().map(|&code| u32::from(range.colors()[usize::from(code)])).sum();
        let [first, second]: [u32; 2] = codes.map(brightness);
        if first > second {
            codes.reverse();
        }
        let channels = if self == Self::LuminanceAlpha { [0, 3, 0, 0] } else { [0, 1, 2, 3] };
        (from_fn(|place| codes[place % 2][channels[place / 2]]), first > second)
    }

    /// Tries each layout of the values, and lets the decoder say which comes closest.
    fn quantize_hdr(self, mut ends: [Color; 2]) -> ([u8; 8], bool) {
        let brightest = |end: Color| end[0].max(end[1]).max(end[2]);
        let swapped = brightest(ends[0]) > brightest(ends[1]);
        if swapped {
            ends.reverse();
        }
        let alpha = ends.map(|[.., alpha]| match self {
            Self::HdrRgba => 0x80 | ((alpha * 0.5 + 0.5) as u8).min(0x7F),
            _ => (alpha + 0.5) as u8,
        });
        let ends = ends.map(|end| from_fn(|c| ((end[c] * 16.0 + 0.5) as i32).clamp(0, 0xFFF)));
        let candidates = (0..HDR_DIRECT_LAYOUTS.len()).map(|layout| with_differences(ends, layout));
        let values = candidates.chain([without_differences(ends)]).map(|colors| {
            from_fn(|place| if place < colors.len() { colors[place] } else { alpha[place - colors.len()] })
        });
        let error = |values: &[u8; 8]| -> i32 {
            let decoded = Endpoints::decode(Self::HdrRgb as usize, *values).ends;
            (0..6).map(|at| (i32::from(decoded[at / 3][at % 3]) - ends[at / 3][at % 3]).pow(2)).sum()
        };
        (values.min_by_key(error).expect("there are layouts"), swapped)
    }
}

/// The inverse of the decoder's `half_of_logarithm`, in eighths of a stop.
#[inline(always)]
fn logarithm(half: u16) -> f32 {
    let bent = f32::from(half & 0x3FF) * 8.0;
    let mantissa = (bent / 3.0).min((bent + 512.0) / 4.0).min((bent + 2048.0) / 5.0);
    f32::from(half >> 10) * 8.0 + mantissa / 256.0
}

/// Endpoint mode 11 as the top bits of each 12-bit channel.
fn without_differences(ends: [[i32; 3]; 2]) -> [u8; 6] {
    from_fn(|place| match ends[place % 2][place / 2] {
        blue if place >= 4 => 0x80 | ((blue + 16) >> 5).min(0x7F) as u8,
        value => ((value + 8) >> 4).min(0xFF) as u8,
    })
}

/// Endpoint mode 11 as the greatest channel and differences from it. Bits that the layout has no room for are lost.
fn with_differences(mut ends: [[i32; 3]; 2], layout: usize) -> [u8; 6] {
    let major = (0..3).max_by_key(|&channel| ends[1][channel]).unwrap_or(0);
    ends.iter_mut().for_each(|end| end.swap(0, major));
    let shift = 3 - layout / 2;
    let [low, high] = ends.map(|end| end.map(|value| ((value + (1 << shift >> 1)) >> shift).min(0xFFF >> shift)));
    let (a, c) = (high[0], high[0] - low[0]);
    let fields = [a, a - high[1], a - high[2], c, high[1] - c - low[1], high[2] - c - low[2]];
    let [_, b0, b1, _, d0, d1] = fields;
    let mut values = [a & 0xFF, c & 0x3F | a >> 2 & 0x40, b0 & 0x3F, b1 & 0x3F, d0 & 0x1F, d1 & 0x1F];
    let (_, places) = HDR_DIRECT_LAYOUTS[layout];
    for ((value, to), (field, from)) in [(2, 6), (3, 6), (4, 6), (5, 6), (4, 5), (5, 5)].into_iter().zip(places) {
        values[value] |= (fields[field] >> from & 1) << to;
    }
    // The top bits of the last five values hold the layout and the major channel.
    let selectors = (layout | major << 3) << 1;
    from_fn(|place| values[place] as u8 | ((selectors >> place & 1) << 7) as u8)
}
