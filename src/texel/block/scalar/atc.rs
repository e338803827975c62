//! The colours of ATC, whose alpha is BC2's or BC3's. The extension does not disclose the format; this is what AMD's
//! Compressonator decodes.

use super::texels::{Texels, replicate};
use std::array;

pub fn colors(block: &[u8; 8]) -> Texels<u8> {
    let [first, second] = [0, 2].map(|at| u32::from(u16::from_le_bytes([block[at], block[at + 1]])));
    let channel = |color: u32, lowest: u32, bits: u32| u16::from(replicate(color >> lowest & ((1 << bits) - 1), bits));
    let low = [channel(first, 10, 5), channel(first, 5, 5), channel(first, 0, 5)];
    let high = [channel(second, 11, 5), channel(second, 5, 6), channel(second, 0, 5)];
    let starts_at_black = first >> 15 == 1;
    let [red, green, blue] = array::from_fn(|c| match starts_at_black {
        true => [0, low[c].saturating_sub(high[c] / 4), low[c], high[c]],
        false => [low[c], (5 * low[c] + 3 * high[c]) / 8, (3 * low[c] + 5 * high[c]) / 8, high[c]],
    });
    let palette: [_; 4] = array::from_fn(|index| [red[index] as u8, green[index] as u8, blue[index] as u8, 255]);
    array::from_fn(|texel| palette[usize::from(block[4 + texel / 4] >> (texel % 4 * 2) & 3)])
}
