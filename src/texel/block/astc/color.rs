//! "Weight Application": what an interpolated 16-bit value becomes.

use half::f16;

pub const HALF_ONE: u16 = 0x3C00;
const HALF_MAX: u16 = 0x7BFF;

/// Widens the sum of two 8-bit endpoints, each times its weight in 64ths, to 16 bits.
#[inline(always)]
pub const fn unorm16_of_sum(sum: u32) -> u16 {
    ((sum * 257 + 32) >> 6) as u16
}

/// Divides by 65536 and rounds toward zero, except that 65535 is exactly one.
#[inline(always)]
pub fn half_of_unorm16(value: u16) -> u16 {
    match value {
        0xFFFF => HALF_ONE,
        0..4 => value << 8,
        _ => ((f32::from(value).to_bits() >> 13) - ((127 - 15 + 16) << 10)) as u16,
    }
}

/// The nearest 8-bit value to [`half_of_unorm16`], so that both outputs of the decoder agree.
#[inline(always)]
pub const fn unorm8_of_unorm16(value: u16) -> u8 {
    let dropped_bits = 5u32.saturating_sub(value.leading_zeros());
    (((value >> dropped_bits << dropped_bits) as u32 * 255 + 0x8000) >> 16) as u8
}

/// Bends the mantissa so that the interpolation comes close to logarithmic.
#[inline(always)]
pub fn half_of_logarithm(value: u16) -> u16 {
    let mantissa = value & 0x7FF;
    let bent = match mantissa {
        0..512 => 3 * mantissa,
        512..1536 => 4 * mantissa - 512,
        _ => 5 * mantissa - 2048,
    };
    ((value >> 11 << 10) + (bent >> 3)).min(HALF_MAX)
}

/// Clamps, and takes NaN to 0.
#[inline(always)]
pub fn unorm8_of_half(bits: u16) -> u8 {
    (f16::from_bits(bits).to_f32_const() * 255.0 + 0.5) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_outputs_agree_on_every_value() {
        for value in 0..u16::MAX {
            let half = half_of_unorm16(value);
            let exact = f64::from(value) / 65536.0;
            assert!(f16::from_bits(half).to_f64() <= exact && exact < f16::from_bits(half + 1).to_f64(), "{value}");
            assert_eq!(unorm8_of_unorm16(value), unorm8_of_half(half), "{value}");
        }
        assert_eq!((half_of_unorm16(u16::MAX), unorm8_of_unorm16(u16::MAX)), (HALF_ONE, 255));
    }
}
