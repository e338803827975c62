//! One channel of BC4 or BC5, which is also BC3's alpha.

use crate::block::DecodedFormat;
use crate::block::tables::rgtc::{DENOMINATOR, EIGHT_STEPS, SIX_STEPS, range, scale};
use std::array;

/// Signed values come back in two's complement.
#[inline]
pub fn channel(block: &[u8; 8], output: DecodedFormat) -> [u16; 16] {
    let [least, greatest] = range(output);
    let stored = [block[0], block[1]].map(|end| if output.is_signed() { i32::from(end as i8) } else { end.into() });
    let ends = stored.map(|end| end.max(least));
    let blend = |shares: [u8; 2]| ends[0] * i32::from(shares[0]) + ends[1] * i32::from(shares[1]);
    let sums = if stored[0] > stored[1] {
        EIGHT_STEPS.map(blend)
    } else {
        let mut sums = SIX_STEPS.map(blend);
        (sums[6], sums[7]) = (least * DENOMINATOR, greatest * DENOMINATOR);
        sums
    };
    let scale = i64::from(scale(output));
    let palette = sums.map(|sum| ((i64::from(sum) * scale + (1 << 14)) >> 15) as u16);
    let indices = u64::from_le_bytes(*block) >> 16;
    array::from_fn(|texel| palette[(indices >> (3 * texel) & 7) as usize])
}

pub fn alpha(block: &[u8; 8]) -> [u8; 16] {
    channel(block, DecodedFormat::Rgba8Unorm).map(|value| value as u8)
}
