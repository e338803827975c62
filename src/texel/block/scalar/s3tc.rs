//! The colours of BC1, BC2 and BC3, and BC2's alpha. The specification works in real numbers, so each palette entry is
//! rounded once, to the nearest of 256 steps.

use super::texels::Texels;
use std::array;

/// `black_alpha` is the alpha of the fourth entry of a three-colour block.
pub fn bc1(block: &[u8; 8], black_alpha: u8) -> Texels<u8> {
    let ends = endpoints(block);
    if ends[0] > ends[1] {
        return four_colors(block);
    }
    look_up(block, [blend(ends, 0), blend(ends, 6), blend(ends, 3), [0, 0, 0, black_alpha]])
}

pub fn four_colors(block: &[u8; 8]) -> Texels<u8> {
    let ends = endpoints(block);
    look_up(block, [blend(ends, 0), blend(ends, 6), blend(ends, 2), blend(ends, 4)])
}

pub fn explicit_alpha(block: &[u8; 8]) -> [u8; 16] {
    array::from_fn(|texel| (block[texel / 2] >> (texel % 2 * 4) & 15) * 17)
}

fn endpoints(block: &[u8; 8]) -> [u32; 2] {
    [0, 2].map(|at| u16::from_le_bytes([block[at], block[at + 1]]).into())
}

/// The colour `sixths` of the way from the first endpoint to the second.
#[inline]
fn blend(ends: [u32; 2], sixths: u32) -> [u8; 4] {
    let channel = |shift: u32, max: u32| {
        let sum = (ends[0] >> shift & max) * (6 - sixths) + (ends[1] >> shift & max) * sixths;
        ((sum * 255 + 3 * max) / (6 * max)) as u8
    };
    [channel(11, 31), channel(5, 63), channel(0, 31), 255]
}

fn look_up(block: &[u8; 8], palette: [[u8; 4]; 4]) -> Texels<u8> {
    array::from_fn(|texel| palette[usize::from(block[4 + texel / 4] >> (texel % 4 * 2) & 3)])
}
