//! One channel of EAC. Tries every table, with the two multipliers that come nearest to spanning the block.

use super::texels::{BlockChannel, bounds};
use super::wide::Wide;
use super::writer::{BlockWriter, Blocks, big_endian};
use crate::block::DecodedFormat;
use crate::block::tables::etc::{EAC_MODIFIERS, column_order};

/// What differs between alpha and the two kinds of 11-bit channel.
struct EacVariant {
    /// The size of a step of the base and of the multiplier.
    unit: f32,
    offset: f32,
    bases: [f32; 2],
    values: [f32; 2],
    /// Alpha may not be encoded with a multiplier of zero.
    least_multiplier: f32,
}

const ALPHA: EacVariant =
    EacVariant { unit: 1.0, offset: 0.0, bases: [0.0, 255.0], values: [0.0, 255.0], least_multiplier: 1.0 };
const UNSIGNED: EacVariant =
    EacVariant { unit: 8.0, offset: 4.0, bases: [0.0, 255.0], values: [0.0, 2047.0], least_multiplier: 0.0 };
const SIGNED: EacVariant =
    EacVariant { unit: 8.0, offset: 0.0, bases: [-127.0, 127.0], values: [-1023.0, 1023.0], least_multiplier: 0.0 };

#[inline(always)]
pub fn channel<V: Wide>(values: &BlockChannel<V>, input: DecodedFormat) -> Blocks {
    let variant = match input {
        DecodedFormat::Rgba16Unorm => &UNSIGNED,
        DecodedFormat::Rgba16Snorm => &SIGNED,
        _ => &ALPHA,
    };
    let mut values = *values;
    for value in &mut values {
        *value = (*value * (variant.values[1] / f32::from(input.one()))).round();
    }
    let (least, greatest) = bounds(&values);

    // The base, the multiplier and the table, followed by their palette.
    let (mut best, mut best_error) = ([V::zero(); 11], V::splat(f32::MAX));
    for attempt in 0..2 * EAC_MODIFIERS.len() {
        let modifiers = EAC_MODIFIERS[attempt / 2].map(f32::from);
        let spanning = ((greatest - least) * (1.0 / (variant.unit * (modifiers[7] - modifiers[3])))).floor();
        let multiplier = (spanning + (attempt % 2) as f32).clamp(variant.least_multiplier, 15.0);
        let scale = (multiplier * variant.unit).max(V::splat(1.0));
        // Every table is centred on minus one half.
        let center = (least + greatest + scale) * 0.5 + -variant.offset;
        let base = (center * (1.0 / variant.unit)).round().clamp(variant.bases[0], variant.bases[1]);
        let mut trial = [base; 11];
        (trial[1], trial[2]) = (multiplier, V::splat((attempt / 2) as f32));
        for (entry, modifier) in trial[3..].iter_mut().zip(modifiers) {
            let value = base * variant.unit + variant.offset + scale * modifier;
            *entry = value.clamp(variant.values[0], variant.values[1]);
        }
        let mut error = V::zero();
        for value in &values {
            error = error + nearest(&trial[3..], *value).1;
        }
        for (best, trial) in best.iter_mut().zip(trial) {
            *best = error.if_less(best_error, trial, *best);
        }
        best_error = error.min(best_error);
    }

    let mut writer = BlockWriter::new();
    writer.put_byte(56, best[0]);
    writer.put(52, best[1]);
    writer.put(48, best[2]);
    for (texel, value) in values.iter().enumerate() {
        writer.put(45 - 3 * column_order(texel), nearest(&best[3..], *value).0);
    }
    big_endian(writer.finish(64))
}

/// The index of the entry nearest to `value`, and its squared distance.
#[inline(always)]
fn nearest<V: Wide>(palette: &[V], value: V) -> (V, V) {
    let (mut index, mut least) = (V::zero(), V::splat(f32::MAX));
    for (place, entry) in palette.iter().enumerate() {
        let error = (*entry - value).squared();
        (index, least) = (error.if_less(least, V::splat(place as f32), index), error.min(least));
    }
    (index, least)
}
