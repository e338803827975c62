//! Quantization and "Integer Sequence Encoding", as the inverses of the decoder's tables.

use crate::block::astc::sequence::{DIGITS, Digit, QuantRange};

/// For each range, its stored values in the order of the weights or of the colours that they stand for.
const fn sorted_codes<const RANGES: usize, const LEVELS: usize>() -> [[u8; LEVELS]; RANGES] {
    let (mut table, are_weights) = ([[0; LEVELS]; RANGES], RANGES == QuantRange::FOR_WEIGHTS);
    const_for!(index in 0..RANGES => {
        let (range, mut by_value, mut step) = (QuantRange::new(index), [None; 256], 0);
        const_for!(code in 0..range.levels() as usize => {
            let value = if are_weights { range.weights()[code] } else { range.colors()[code] };
            by_value[value as usize] = Some(code as u8);
        });
        const_for!(value in 0..by_value.len() => {
            if let Some(code) = by_value[value] {
                table[index][step] = code;
                step += 1;
            }
        });
    });
    table
}

/// The stored value of the `step`th weight of a range.
pub fn weight_code(range: QuantRange, step: u8) -> u8 {
    static CODES: [[u8; 32]; QuantRange::FOR_WEIGHTS] = sorted_codes();
    CODES[range.index()][usize::from(step)]
}

/// The stored value that comes nearest to a colour channel.
pub fn color_code(range: QuantRange, value: f32) -> u8 {
    static CODES: [[u8; 256]; QuantRange::COUNT] = sorted_codes();
    let last = range.levels() as usize - 1;
    let below = ((value * (last as f32 / 255.0)) as usize).min(last - 1);
    let [low, high] = [below, below + 1].map(|step| CODES[range.index()][step]);
    let distance = |code: u8| (f32::from(range.colors()[usize::from(code)]) - value).abs();
    if distance(low) <= distance(high) { low } else { high }
}

/// The code of each group of digits, read as a number with the first digit lowest. Of several codes this is the least,
/// whose high bits are 0 where a partial group leaves them out.
const fn group_codes<const GROUPS: usize>(digit: Digit, base: usize) -> [u8; GROUPS] {
    let (mut table, codes) = ([0; GROUPS], GROUPS.next_power_of_two());
    const_for!(from_last in 1..codes + 1 => {
        let (digits, mut group) = (DIGITS[digit.first_code() + codes - from_last].to_be_bytes(), 0);
        const_for!(place in 0..digits.len() => { group = group * base + digits[place] as usize; });
        table[group] = (codes - from_last) as u8;
    });
    table
}

/// Packs stored values from bit 0 up.
pub fn pack(values: &[u8], range: QuantRange) -> u128 {
    static TRITS: [u8; 243] = group_codes(Digit::Trit, 3);
    static QUINTS: [u8; 125] = group_codes(Digit::Quint, 5);
    let (plain_bits, pieces) = (range.plain_bits(), range.digit().pieces());
    let (base, codes): (u32, &[u8]) = match range.digit() {
        Digit::None => (1, &[0]),
        Digit::Trit => (3, &TRITS),
        Digit::Quint => (5, &QUINTS),
    };
    let (mut bits, mut length) = (0, 0);
    for group in values.chunks(pieces.len()) {
        let digits = group.iter().rev().fold(0, |digits, &value| digits * base + (u32::from(value) >> plain_bits));
        let mut code = u32::from(codes[digits as usize]);
        for (&value, piece) in group.iter().zip(pieces) {
            let field = u32::from(value) & ((1 << plain_bits) - 1) | (code & ((1 << piece) - 1)) << plain_bits;
            bits |= u128::from(field) << length;
            code >>= piece;
            length += plain_bits + piece;
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::block::astc::sequence::Sequence;

    #[test]
    fn sequences_of_every_range_and_length_come_back() {
        for range in (0..QuantRange::COUNT).map(QuantRange::new) {
            for (count, seed) in (1..=11).flat_map(|count| (0..400_u32).map(move |seed| (count, seed))) {
                let random = |place: u32| (seed * 11 + place).wrapping_mul(0x9E37_79B9).wrapping_pow(2) >> 16;
                let values = Vec::from_iter((0..count).map(|place| (random(place) % range.levels()) as u8));
                let (bits, mut read) = (pack(&values, range), [0; _]);
                assert_eq!(bits >> range.sequence_bits(count), 0);
                Sequence { bits, range, count: values.len() }.read(&mut read);
                assert_eq!(read[..values.len()], values);
            }
        }
    }

    #[test]
    fn quantization_finds_every_value_of_a_range() {
        for range in (QuantRange::SMALLEST_FOR_COLORS..QuantRange::COUNT).map(QuantRange::new) {
            for (code, &value) in range.colors()[..range.levels() as usize].iter().enumerate() {
                assert_eq!(usize::from(color_code(range, value.into())), code);
            }
        }
        for range in (0..QuantRange::FOR_WEIGHTS).map(QuantRange::new) {
            let weights = (0..range.levels() as u8).map(|step| range.weights()[usize::from(weight_code(range, step))]);
            assert!(weights.is_sorted_by(|a, b| a < b), "{} levels", range.levels());
        }
    }
}
