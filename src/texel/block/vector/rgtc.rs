//! One channel of BC4 or BC5, which is also BC3's alpha.

use super::fields::IndexFields;
use super::lanes::Lanes;
use super::planes::{broadcast_byte, look_up_words, sign_extend};
use crate::block::DecodedFormat;
use crate::block::tables::rgtc::{DENOMINATOR, EIGHT_STEPS, SIX_STEPS, range, scale};

const INDICES: IndexFields = IndexFields::in_row_order(16, 3);

/// The constants for one kind of output.
pub struct RgtcDecoder<V> {
    sign_bit: V,
    least: V,
    /// What the six-step palette has beyond its endpoints' shares.
    extremes: V,
    whole_scale: V,
    fractional_scale: V,
}

impl<V: Lanes> RgtcDecoder<V> {
    #[inline(always)]
    pub fn new(output: DecodedFormat) -> Self {
        let [least, greatest] = range(output);
        Self {
            sign_bit: V::splat16(if output.is_signed() { 0x80 } else { 0 }),
            least: V::splat16(least as u16),
            extremes: V::constant([0, 0, 0, 0, 0, 0, (least * DENOMINATOR) as i16, (greatest * DENOMINATOR) as i16]),
            whole_scale: V::splat16((scale(output) >> 15) as u16),
            fractional_scale: V::splat16(scale(output) as u16 & 0x7fff),
        }
    }

    #[inline(always)]
    pub fn bytes(&self, blocks: V) -> V {
        let indices = INDICES.bytes(blocks);
        self.palette(blocks).shuffle(indices.add8(indices))
    }

    #[inline(always)]
    pub fn words(&self, blocks: V) -> [V; 2] {
        look_up_words(self.palette(blocks), INDICES.words(blocks))
    }

    #[inline(always)]
    fn palette(&self, blocks: V) -> V {
        let first = sign_extend(broadcast_byte(blocks, 0), self.sign_bit);
        let second = sign_extend(broadcast_byte(blocks, 1), self.sign_bit);
        let is_eight = first.greater16(second);
        let shares = is_eight.select(V::constant(EIGHT_STEPS), V::constant(SIX_STEPS));
        let sums = (first.max16(self.least).mul16(shares.and(V::splat16(0xff))))
            .add16(second.max16(self.least).mul16(shares.shr16(8)))
            .add16(self.extremes.without(is_eight));
        sums.mul16(self.whole_scale).add16(sums.mul_fraction16(self.fractional_scale))
    }
}
