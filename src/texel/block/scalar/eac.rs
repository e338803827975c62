//! One channel of EAC: eleven bits of red or green, or ETC2's eight bits of alpha.

use crate::block::DecodedFormat;
use crate::block::tables::etc::{EAC_MODIFIERS, column_order};
use std::array;

pub fn alpha(block: &[u8; 8]) -> [u8; 16] {
    let (base, multiplier) = (i16::from(block[0]), i16::from(block[1] >> 4));
    look_up(block, |modifier| (base + modifier * multiplier).clamp(0, 255) as u8)
}

/// Widens to 16 bits as the specification says. Signed values come back in two's complement.
pub fn channel(block: &[u8; 8], output: DecodedFormat) -> [u16; 16] {
    let multiplier = (i16::from(block[1] >> 4) * 8).max(1);
    if output.is_signed() {
        let base = i16::from((block[0] as i8).max(-127)) * 8;
        look_up(block, |modifier| {
            let value = (base + modifier * multiplier).clamp(-1023, 1023);
            ((value.abs() << 5 | value.abs() >> 5) * value.signum()) as u16
        })
    } else {
        let base = i16::from(block[0]) * 8 + 4;
        look_up(block, |modifier| {
            let value = (base + modifier * multiplier).clamp(0, 2047) as u16;
            value << 5 | value >> 6
        })
    }
}

fn look_up<T: Copy>(block: &[u8; 8], modify: impl Fn(i16) -> T) -> [T; 16] {
    let palette = EAC_MODIFIERS[usize::from(block[1] & 15)].map(modify);
    let word = u64::from_be_bytes(*block);
    array::from_fn(|texel| palette[(word >> (45 - 3 * column_order(texel)) & 7) as usize])
}
