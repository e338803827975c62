//! The colours of ATC.

use super::fields::{BitFields, IndexFields, replicator};
use super::lanes::Lanes;
use super::planes::look_up_colors;

/// The words hold the low and the high endpoint, as red, green, blue and alpha.
const ENDPOINTS: BitFields = {
    let (mut fields, places) = (BitFields::NONE, [(10, 5), (5, 5), (0, 5), (27, 5), (21, 6), (16, 5)]);
    const_for!(place in 0..6 => { fields.set(place + place / 3, places[place].0, places[place].1, 0); });
    fields
};
const REPLICATORS: [[u16; 4]; 2] = [[replicator(5); 4], [replicator(5), replicator(6), replicator(5), 0]];

#[inline(always)]
pub fn colors<V: Lanes>(blocks: V) -> [V; 4] {
    let ends = ENDPOINTS.read(blocks).mul_high16(V::constant(REPLICATORS));
    let pairs = ends.shuffle(V::constant([[0_u8, 8, 2, 10, 4, 12, 6, 14]; 2]));
    let starts_at_black = blocks.shuffle(V::splat8(1));
    let first = starts_at_black.select(eighths([0, 0], [8, -2]), eighths([8, 0], [5, 3]));
    let last = starts_at_black.select(eighths([8, 0], [0, 8]), eighths([3, 5], [0, 8]));
    // Rounding the sum up rounds down the quarter that is subtracted, and leaves the other three colours as they are.
    let rounding = starts_at_black.select(V::splat16(6), V::splat16(0));
    let (first, last) = (pairs.dot8(first).add16(rounding).shr_signed16(3), pairs.dot8(last).shr16(3));
    let [red, green, blue, _] =
        look_up_colors(first.pack(last), const { IndexFields::in_row_order(32, 2) }.bytes(blocks));
    [red, green, blue, V::splat8(255)]
}

/// The endpoints' shares in each of two colours.
#[inline(always)]
fn eighths<V: Lanes>(first: [i8; 2], second: [i8; 2]) -> V {
    V::constant([[first; 4], [second; 4]])
}
