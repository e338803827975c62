//! Nearest and bilinear filtering of fetched texels, with the border colour and depth comparison.

use super::Compare;
use super::batch::{Deposit, mix, vectors};
use super::bound::{BoundTexture, SwizzledChannel};
use crate::NumericType;
use tepui_base::lanes::{Mask, Row};
use tepui_base::vector::{Float, Int, Vector, dispatch};

pub struct Corners<'a> {
    /// 1, 2 or 4 texels, x fastest.
    pub taps: usize,
    pub words: &'a [[Row; 4]; 4],
    pub weights: [&'a Row; 2],
    /// For each tap, the lanes in which it is the border colour.
    pub border: [Mask; 4],
    /// For each tap, the lanes in which it falls off a corner of the cube.
    pub missing: [Mask; 4],
    pub reference: Option<&'a Row>,
}

pub fn blend(bound: &BoundTexture, corners: &Corners, deposit: Deposit, results: &mut [Row; 4]) {
    match corners.taps {
        4 if bound.bytes => dispatch!(bound.level, blend_bytes(bound, corners, deposit, results)),
        _ => dispatch!(bound.level, doubled blend_values(bound, corners, deposit, results)),
    }
}

#[inline(always)]
fn blend_bytes<V: Vector>(bound: &BoundTexture, corners: &Corners, deposit: Deposit, results: &mut [Row; 4]) {
    let ([[a, ..], [b, ..], [c, ..], [d, ..]], [x, y]) = (corners.words, corners.weights);
    for at in vectors::<V>(deposit.lanes) {
        let texels = [Int::<V>::get(a, at), Int::get(b, at), Int::get(c, at), Int::get(d, at)];
        deposit.put_fields(weigh_bytes(texels, [Float::get(x, at), Float::get(y, at)]), bound.fields, results, at);
    }
}

/// Thrice a byte, times this, rounds as the byte over 255 does. The byte times the reciprocal of 255 does not.
const THRICE_TO_UNIT: f32 = 1.0 / 765.0;

/// Each byte of a word, from 0 to 1.
#[inline(always)]
pub fn widen_bytes<V: Vector>(words: Int<V>) -> [Float<V>; 4] {
    let (even, odd) = (words & 0x00ff_00ff, words.high_bytes());
    let [a, b, c, d] = [even.dot_halves(3), odd.dot_halves(3), even.dot_halves(3 << 16), odd.dot_halves(3 << 16)];
    [
        a.to_float() * THRICE_TO_UNIT,
        b.to_float() * THRICE_TO_UNIT,
        c.to_float() * THRICE_TO_UNIT,
        d.to_float() * THRICE_TO_UNIT,
    ]
}

/// Blends each byte of four texels, with integer weights that sum to exactly one, and no rounding before the end.
#[inline(always)]
pub fn weigh_bytes<V: Vector>([a, b, c, d]: [Int<V>; 4], [x, y]: [Float<V>; 2]) -> [Float<V>; 4] {
    const ONE: u32 = 3 << 13;

    #[inline(always)]
    fn sum<V: Vector>(upper: Int<V>, lower: Int<V>, weights: [Int<V>; 2]) -> Float<V> {
        (upper.dot_halves(weights[0]) + lower.dot_halves(weights[1])).to_float() * (THRICE_TO_UNIT / (ONE / 3) as f32)
    }

    let x = x * ONE as f32;
    let (right, below, both) = (x.round(), (y * ONE as f32).round(), (x * y).round());
    let weights = [(both - right - below + ONE).join_halves(right - both), (below - both).join_halves(both)];
    let (low, high) =
        ([a.join_halves(b), c.join_halves(d)], [(a >> 16).join_halves(b >> 16), (c >> 16).join_halves(d >> 16)]);
    [
        sum(low[0] & 0x00ff_00ff, low[1] & 0x00ff_00ff, weights),
        sum(low[0].high_bytes(), low[1].high_bytes(), weights),
        sum(high[0] & 0x00ff_00ff, high[1] & 0x00ff_00ff, weights),
        sum(high[0].high_bytes(), high[1].high_bytes(), weights),
    ]
}

#[inline(always)]
fn blend_values<V: Vector>(bound: &BoundTexture, corners: &Corners, deposit: Deposit, results: &mut [Row; 4]) {
    let plain = corners.border == [0; 4] && corners.missing == [0; 4] && corners.reference.is_none();
    for (channel, row) in bound.channels.iter().zip(results) {
        let SwizzledChannel::Field { field, number, border } = *channel else { continue };
        let words = corners.words.each_ref().map(|words| &words[usize::from(field.shift / 32) % 4]);
        if corners.taps == 1 && plain {
            for at in vectors::<V>(deposit.lanes) {
                deposit.put(number.decode(Int::<V>::get(words[0], at)).as_float(), row, at);
            }
            continue;
        }
        for at in vectors::<V>(deposit.lanes) {
            let fetched =
                [Int::<V>::get(words[0], at), Int::get(words[1], at), Int::get(words[2], at), Int::get(words[3], at)];
            let [a, b, c, d] = number.decode_each(fetched);
            let mut values = [a.as_float(), b.as_float(), c.as_float(), d.as_float()];
            if !plain {
                substitute(bound, corners, border, &mut values, at);
            }
            let (x, y) = (Float::get(corners.weights[0], at), Float::get(corners.weights[1], at));
            let value = match corners.taps {
                1 => values[0],
                2 => mix(values[0], values[1], x),
                _ => mix(mix(values[0], values[1], x), mix(values[2], values[3], x), y),
            };
            deposit.put(value, row, at);
        }
    }
}

/// Puts in the border colour, the results of depth comparisons, and the texels that a cube lacks.
#[inline(always)]
fn substitute<V: Vector>(bound: &BoundTexture, corners: &Corners, border: u32, values: &mut [Float<V>; 4], at: usize) {
    if corners.border != [0; 4] {
        for (value, lanes) in values.iter_mut().zip(corners.border) {
            *value = Int::from_mask(lanes, at).select(border, value.bits()).as_float();
        }
    }
    if let (Some(reference), Some(function)) = (corners.reference, bound.sampler.compare) {
        let reference = Float::get(reference, at);
        let reference = if bound.format.kind() == NumericType::Unorm { reference.clamp(0.0, 1.0) } else { reference };
        for value in values.iter_mut() {
            *value = compare(function, reference, *value);
        }
    }
    if corners.missing != [0; 4] && corners.taps == 4 {
        // Only three texels meet at a corner of the cube. The fourth is their mean.
        let found = *values;
        for (tap, value) in values.iter_mut().enumerate() {
            let mean = mix(mix(found[tap ^ 1], found[tap ^ 2], 0.5.into()), found[tap ^ 3], (1.0 / 3.0).into());
            *value = Int::from_mask(corners.missing[tap], at).select(mean.bits(), value.bits()).as_float();
        }
    }
}

#[inline(always)]
fn compare<V: Vector>(function: Compare, reference: Float<V>, depth: Float<V>) -> Float<V> {
    let result = |bit: u32| if function as u32 & bit != 0 { 1.0_f32.to_bits() } else { 0 };
    reference.less(depth).select(result(1), reference.equal(depth).select(result(2), result(4))).as_float()
}
