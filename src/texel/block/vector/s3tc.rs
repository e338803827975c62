//! The colours of BC1, BC2 and BC3, and BC2's alpha.

use super::fields::{BitFields, IndexFields};
use super::lanes::Lanes;
use super::planes::look_up_colors;

/// The words hold two colours as red, green, blue and alpha.
const fn two_colors(first: [u16; 4], second: [u16; 4]) -> [[u16; 4]; 2] {
    [first, second]
}

/// Both endpoints' codes, at the bottom of each word's high byte.
const ENDPOINTS: BitFields = {
    let mut fields = BitFields::NONE;
    const_for!(end in 0..2 => {
        fields.set(4 * end, 16 * end as u32 + 11, 5, 3);
        fields.set(4 * end + 1, 16 * end as u32 + 5, 6, 2);
        fields.set(4 * end + 2, 16 * end as u32, 5, 3);
    });
    fields
};

/// Pairs each channel of the first endpoint with that of the second, twice over.
const PAIRS: [u8; 16] = [1, 9, 3, 11, 5, 13, 7, 15, 1, 9, 3, 11, 5, 13, 7, 15];

/// From twelfths of a code to 8-bit steps, over 2^15. These round as exact division does, for every sum.
const SCALES: [u16; 4] = [22462, 11053, 22462, 0];

#[inline(always)]
pub fn bc1<V: Lanes>(blocks: V, black_alpha: u16) -> [V; 4] {
    let unsigned = blocks.xor(V::splat16(0x8000));
    let is_four = unsigned.shuffle(V::splat16(0x0100)).greater16(unsigned.shuffle(V::splat16(0x0302)));
    let shares = is_four.select(twelfths([8, 4], [4, 8]), twelfths([6, 6], [0, 0]));
    let alphas = is_four.select(opaque(), V::constant(two_colors([0, 0, 0, 255], [0, 0, 0, black_alpha])));
    planes(blocks, shares, alphas)
}

#[inline(always)]
pub fn four_colors<V: Lanes>(blocks: V) -> [V; 4] {
    planes(blocks, twelfths([8, 4], [4, 8]), opaque())
}

#[inline(always)]
fn opaque<V: Lanes>() -> V {
    V::constant(two_colors([0, 0, 0, 255], [0, 0, 0, 255]))
}

/// The endpoints' shares in each of two colours.
#[inline(always)]
fn twelfths<V: Lanes>(first: [u8; 2], second: [u8; 2]) -> V {
    V::constant([[first; 4], [second; 4]])
}

/// `shares` and `alphas` describe the palette's last two colours.
#[inline(always)]
fn planes<V: Lanes>(blocks: V, shares: V, alphas: V) -> [V; 4] {
    let (pairs, scales) = (ENDPOINTS.read(blocks).shuffle(V::constant(PAIRS)), V::constant([SCALES; 2]));
    let ends = pairs.dot8(twelfths([12, 0], [0, 12])).mul_fraction16(scales).or(opaque());
    let palette = ends.pack(pairs.dot8(shares).mul_fraction16(scales).or(alphas));
    look_up_colors(palette, const { IndexFields::in_row_order(32, 2) }.bytes(blocks))
}

#[inline(always)]
pub fn explicit_alpha<V: Lanes>(blocks: V) -> V {
    let [nibbles, _] = blocks.zip8(blocks.shr16(4));
    nibbles.and(V::splat8(15)).mul16(V::splat16(17))
}
