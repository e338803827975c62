//! FXT1, whose 8x4 block is two 4x4 halves (the appendix of 3DFX_texture_compression_FXT1).

use super::texels::replicate;
use crate::block::tables::fxt1::*;
use std::array;

type Color = [u8; 4];

const TRANSPARENT: Color = [0; 4];

/// Gives the texels in row order. Without `alpha`, all are opaque.
pub fn decode(block: &[u8; 16], alpha: bool) -> [Color; 32] {
    let block = Fxt1Block(u128::from_le_bytes(*block));
    let mode = Fxt1Mode::of(block.field(MODE_START, 4) as u8);
    let index_bits = if mode == Fxt1Mode::High { 3 } else { 2 };
    let mut texels = [TRANSPARENT; 32];
    for half in 0..2 {
        let mut palette = block.palette(mode, half);
        if !alpha {
            palette.iter_mut().for_each(|color| color[3] = 255);
        }
        let mut indices = (block.0 >> (16 * index_bits * half)) as u64;
        for texel in 0..16 {
            texels[texel / 4 * 8 + 4 * half as usize + texel % 4] = palette[indices as usize & 7 >> (3 - index_bits)];
            indices >>= index_bits;
        }
    }
    texels
}

#[derive(Clone, Copy)]
struct Fxt1Block(u128);

impl Fxt1Block {
    /// The lookup table of the left or right half. Entries that the mode does not define are transparent black.
    #[inline]
    fn palette(self, mode: Fxt1Mode, half: u32) -> [Color; 8] {
        let (first, second) = (2 * half, 2 * half + 1);
        let green_bit = self.field(GREEN_BITS_START + half, 1);
        match mode {
            Fxt1Mode::High => steps::<6>(self.rgb555(HIGH_COLORS_START, 0), self.rgb555(HIGH_COLORS_START, 1), 3),
            Fxt1Mode::Chroma => padded([0, 1, 2, 3].map(|color| self.rgb555(COLORS_START, color))),
            Fxt1Mode::Alpha => padded([0, 1, 2].map(|color| self.rgba5555(color))),
            Fxt1Mode::AlphaLerp => steps::<3>(self.rgba5555(first), self.rgba5555(1), 1),
            Fxt1Mode::Mixed => {
                let upper_select_bit = self.field(32 * half + 1, 1);
                steps::<3>(self.rgb565(first, green_bit ^ upper_select_bit), self.rgb565(second, green_bit), 1)
            }
            Fxt1Mode::MixedAlpha => steps::<2>(self.rgb555(COLORS_START, first), self.rgb565(second, green_bit), 0),
        }
    }

    fn field(self, lowest: u32, bits: u32) -> u32 {
        (self.0 >> lowest) as u32 & ((1 << bits) - 1)
    }

    fn rgb555(self, start: u32, color: u32) -> Color {
        let bits = self.field(start + color * COLOR_BITS, COLOR_BITS);
        let [red, green, blue] = CHANNEL_STARTS.map(|lowest| replicate(bits >> lowest & 31, 5));
        [red, green, blue, 255]
    }

    fn rgb565(self, color: u32, green_bit: u32) -> Color {
        let [red, green, blue, alpha] = self.rgb555(COLORS_START, color);
        [red, replicate(u32::from(green >> 3) << 1 | green_bit, 6), blue, alpha]
    }

    fn rgba5555(self, color: u32) -> Color {
        let [red, green, blue, _] = self.rgb555(COLORS_START, color);
        [red, green, blue, replicate(self.field(ALPHAS_START + 5 * color, 5), 5)]
    }
}

/// The colours from `first` to `second`, which has the index `LAST`.
#[inline]
fn steps<const LAST: u16>(first: Color, second: Color, rounding: u16) -> [Color; 8] {
    let mut palette = [TRANSPARENT; 8];
    for (step, color) in (0..=LAST).zip(&mut palette) {
        let sum = |c: usize| (LAST - step) * u16::from(first[c]) + step * u16::from(second[c]);
        *color = array::from_fn(|c| ((sum(c) + rounding) / LAST) as u8);
    }
    palette
}

fn padded<const N: usize>(colors: [Color; N]) -> [Color; 8] {
    array::from_fn(|index| colors.get(index).copied().unwrap_or(TRANSPARENT))
}
