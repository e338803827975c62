//! The colours of ETC1 and ETC2.

use super::texels::{Texels, replicate, sign_extend};
use crate::block::tables::etc::{self, Alpha, ColorFields, Pieces};
use std::array;

type Rgb = [u8; 3];
type Palette = [[u8; 4]; 4];

pub fn decode(block: &[u8; 8], alpha: Alpha) -> Texels<u8> {
    let word = u64::from_be_bytes(*block);
    let bit_is_clear = word >> etc::DIFFERENTIAL_BIT & 1 == 0;
    let alpha_in_block = if bit_is_clear { alpha } else { Alpha::Opaque };
    let first = etc::DIFFERENTIAL[0].map(|pieces| read(word, pieces) as i32);
    let second: [i32; 3] = array::from_fn(|c| first[c] + sign_extend(read(word, etc::DIFFERENTIAL[1][c]) as i32, 3));

    let mut palettes = if bit_is_clear && alpha == Alpha::Opaque {
        subblock_palettes(word, etc::INDIVIDUAL.map(|color| read_color(word, color)), alpha_in_block)
    } else {
        // The other modes hide in the differences that leave the range of five bits.
        match second.iter().position(|value| !(0..32).contains(value)) {
            Some(0) => [t_palette(word); 2],
            Some(1) => [h_palette(word); 2],
            Some(_) => return planar(word),
            None => {
                let bases = [first, second].map(|color| color.map(|value| replicate(value as u32, 5)));
                subblock_palettes(word, bases, alpha_in_block)
            }
        }
    };
    if alpha_in_block == Alpha::PunchThrough {
        (palettes[0][2], palettes[1][2]) = ([0; 4], [0; 4]);
    }
    let flipped = word >> etc::FLIP_BIT & 1 != 0;
    array::from_fn(|texel| {
        let bits = word >> etc::column_order(texel);
        let subblock = if flipped { texel / 8 } else { texel % 4 / 2 };
        palettes[subblock][(bits >> 15 & 2 | bits & 1) as usize]
    })
}

#[inline(always)]
fn read(word: u64, pieces: Pieces) -> u32 {
    pieces.iter().fold(0, |value, &(lowest, width)| value << width | (word >> lowest) as u32 & ((1 << width) - 1))
}

#[inline(always)]
fn read_color(word: u64, color: ColorFields) -> Rgb {
    color.map(|pieces| replicate(read(word, pieces), etc::width(pieces)))
}

fn modified(base: Rgb, modifier: i16) -> [u8; 4] {
    let [red, green, blue] = base.map(|value| (i16::from(value) + modifier).clamp(0, 255) as u8);
    [red, green, blue, 255]
}

fn subblock_palettes(word: u64, bases: [Rgb; 2], alpha: Alpha) -> [Palette; 2] {
    array::from_fn(|subblock| {
        let [small, large] = etc::INTENSITIES[read(word, etc::TABLE_CODEWORDS[subblock]) as usize].map(i16::from);
        let small = if alpha == Alpha::Opaque { small } else { 0 };
        [small, large, -small, -large].map(|modifier| modified(bases[subblock], modifier))
    })
}

fn t_palette(word: u64) -> Palette {
    let [first, second] = etc::T_COLORS.map(|color| read_color(word, color));
    let distance = i16::from(etc::DISTANCES[read(word, etc::T_DISTANCE) as usize]);
    [modified(first, 0), modified(second, distance), modified(second, 0), modified(second, -distance)]
}

fn h_palette(word: u64) -> Palette {
    let [first, second] = etc::H_COLORS.map(|color| read_color(word, color));
    let distance = i16::from(etc::DISTANCES[read(word, etc::H_DISTANCE) as usize * 2 + usize::from(first >= second)]);
    [modified(first, distance), modified(first, -distance), modified(second, distance), modified(second, -distance)]
}

fn planar(word: u64) -> Texels<u8> {
    let [origin, right, below] = etc::PLANAR.map(|color| read_color(word, color).map(i16::from));
    array::from_fn(|texel| {
        let (x, y) = (texel as i16 % 4, texel as i16 / 4);
        let channel = |c: usize| ((x * right[c] + y * below[c] + (4 - x - y) * origin[c] + 2) >> 2).clamp(0, 255) as u8;
        [channel(0), channel(1), channel(2), 255]
    })
}
