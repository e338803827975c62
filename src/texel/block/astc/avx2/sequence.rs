//! Integer sequences, several values at a step and with the same instructions for every range.

use std::arch::x86_64::{__cpuid, _pdep_u64, _pext_u64};

use once_cell::race::OnceBool;

use crate::block::astc::sequence::{DIGITS, Digit, QuantRange, Sequence, SequenceValues};

/// How to take apart one group of trits, two groups of quints, or up to eight plain values.
#[derive(Clone, Copy)]
struct UnpackStep {
    code_mask: u64,
    plain_mask: u64,
    /// The plain bits' places among the bytes of the result.
    spread: u64,
    first_code: u16,
    /// Of one group.
    code_bits: u8,
    plain_bits: u8,
    bits: u8,
    values: u8,
}

impl UnpackStep {
    const fn new(range: QuantRange) -> Self {
        let (digit, plain_bits) = (range.digit(), range.plain_bits());
        let (values, code_bits) = match digit {
            Digit::None => (if plain_bits == 8 { 7 } else { 8 }, 0),
            Digit::Trit => (5, 8),
            Digit::Quint => (6, 7),
        };
        let (mut code_mask, mut plain_mask, mut spread, mut bits, mut index) = (0, 0, 0, 0, 0);
        while index < values {
            let piece = digit.pieces()[index % digit.pieces().len()];
            plain_mask |= ((1 << plain_bits) - 1) << bits;
            code_mask |= ((1 << piece) - 1) << (bits + plain_bits);
            spread |= ((1 << plain_bits) - 1) << (8 * index);
            bits += plain_bits + piece;
            index += 1;
        }
        let (first_code, plain_bits) = (digit.first_code() as u16, plain_bits as u8);
        Self {
            code_mask,
            plain_mask,
            spread,
            first_code,
            code_bits,
            plain_bits,
            bits: bits as u8,
            values: values as u8,
        }
    }
}

/// As [`Sequence::read`]. The end is tested only after every `STEPS` steps, so that the branch is easy to predict.
#[inline]
#[target_feature(enable = "bmi2")]
pub fn read<const STEPS: usize>(sequence: Sequence, values: &mut SequenceValues) {
    static ALL: [UnpackStep; QuantRange::COUNT] =
        table!(|range| UnpackStep::new(QuantRange::new(range)), UnpackStep::new(QuantRange::new(0)));
    let step = &ALL[sequence.range.index()];
    let digits_of = |code: u64| DIGITS[usize::from(step.first_code) + code as usize];
    let (mut rest, mut done) = (sequence.bits, 0);
    while done < sequence.count {
        for _ in 0..STEPS {
            let codes = _pext_u64(rest as u64, step.code_mask);
            let digits = digits_of(codes & ((1 << step.code_bits) - 1)) | digits_of(codes >> step.code_bits) << 24;
            let plain = _pdep_u64(_pext_u64(rest as u64, step.plain_mask), step.spread);
            values[done..done + 8].copy_from_slice(&(digits << step.plain_bits | plain).to_le_bytes());
            rest >>= step.bits % 64;
            done += usize::from(step.values);
        }
    }
}

#[inline(never)]
pub fn read_slowly(sequence: Sequence, values: &mut SequenceValues) {
    sequence.read(values);
}

/// AMD processors before Zen 3 (family 19h) run `pext` and `pdep` in microcode, a bit at a time.
pub fn has_fast_bit_moves() -> bool {
    static FAST: OnceBool = OnceBool::new();
    FAST.get_or_init(|| {
        let signature = __cpuid(1).eax;
        let (family, extended_family) = (signature >> 8 & 0xF, signature >> 20 & 0xFF);
        family != 0xF || family + extended_family >= 0x19
    })
}
