//! One channel of EAC: eleven bits of red or green, or ETC2's eight bits of alpha.

use super::fields::IndexFields;
use super::group::BlockGroup;
use super::lanes::Lanes;
use super::planes::{broadcast_byte, look_up_words, sign_extend};
use crate::block::DecodedFormat;
use crate::block::tables::etc::EAC_MODIFIERS;

const INDICES: IndexFields = IndexFields::new(45, 3, -12, -3);

/// The base, the multiplier and the eight modifiers in the blocks' first or second `half`.
#[inline(always)]
fn header<V: Lanes>(group: BlockGroup<V>, half: u8) -> [V; 3] {
    let tables = group.rows(|block| &EAC_MODIFIERS[usize::from(block[8 * usize::from(half) + 1] & 15)]);
    let multiplier = broadcast_byte(group.bits, 8 * half + 1).shr16(4);
    [broadcast_byte(group.bits, 8 * half), multiplier, V::gather(tables, |table| *table)]
}

#[inline(always)]
pub fn alpha<V: Lanes>(group: BlockGroup<V>) -> V {
    let [base, multiplier, modifiers] = header(group, 0);
    let palette = base.add16(modifiers.mul16(multiplier));
    palette.pack(palette).shuffle(INDICES.bytes(group.word(0)))
}

#[inline(always)]
pub fn words<V: Lanes>(group: BlockGroup<V>, half: u8, output: DecodedFormat) -> [V; 2] {
    let [base, multiplier, modifiers] = header(group, half);
    let offsets = modifiers.mul16(multiplier.shl16(3).max16(V::splat16(1)));
    let palette = if output.is_signed() {
        let base = sign_extend(base, V::splat16(0x80)).max16(V::splat16(-127_i16 as u16));
        let values = base.shl16(3).add16(offsets);
        let magnitudes = values.abs16().min16(V::splat16(1023));
        magnitudes.shl16(5).or(magnitudes.shr16(5)).with_sign16(values)
    } else {
        let values = base.shl16(3).add16(V::splat16(4)).add16(offsets).max16(V::splat16(0)).min16(V::splat16(2047));
        values.shl16(5).or(values.shr16(6))
    };
    look_up_words(palette, INDICES.words(group.word(half)))
}
