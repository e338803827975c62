//! BC6H, decoded to the bits of half floats.

use super::bptc::{BitReader, interpolate};
use super::texels::{Texels, sign_extend};
use crate::block::DecodedFormat;
use crate::block::tables::bc6h::{Bc6hMode, MODES, PARTITION_START, mode_index};
use crate::block::tables::bptc::{PARTITIONS, Partition, first_partition};
use std::array;

const ONE: u16 = DecodedFormat::Rgba16Float.one();

pub fn decode<const SIGNED: bool>(block: &[u8; 16]) -> Texels<u16> {
    // The reserved modes give opaque black.
    let Some(mode) = MODES.get(mode_index(block[0])) else { return [[0, 0, 0, ONE]; 16] };
    let word = u128::from_le_bytes(*block);
    let partition = match mode.subsets() {
        1 => &Partition::WHOLE,
        _ => &PARTITIONS[first_partition(2) + (word >> PARTITION_START & 31) as usize],
    };
    let unquantize = if SIGNED { unquantize_signed } else { unquantize_unsigned };
    let ends = endpoints(word, mode).map(|end| end.map(|value| unquantize(value, mode.endpoint_bits)));
    let weights = BitReader(word >> mode.index_start()).take_weights(mode.index_bits(), partition);

    array::from_fn(|texel| {
        let pair = &ends[usize::from(partition.subset[texel]) * 2..];
        let channel = |c: usize| match interpolate(pair[0][c], pair[1][c], weights[texel]) {
            value if !SIGNED => (value * 31) >> 6,
            value => (value.abs() * 31) >> 5 | value >> 16 & 0x8000,
        } as u16;
        [channel(0), channel(1), channel(2), ONE]
    })
}

/// The four endpoints, each channel as `mode.endpoint_bits` bits.
fn endpoints(word: u128, mode: &Bc6hMode) -> [[i32; 3]; 4] {
    let mut ends = [[0; 3]; 4];
    for run in mode.runs() {
        let bits = (word >> run.source) as i32 & ((1 << run.length) - 1);
        ends[usize::from(run.endpoint)][usize::from(run.channel)] |= bits << run.target;
    }
    if mode.is_transformed() {
        let (base, mask) = (ends[0], (1 << mode.endpoint_bits) - 1);
        for end in &mut ends[1..] {
            *end = array::from_fn(|c| (base[c] + sign_extend(end[c], mode.delta_bits[c])) & mask);
        }
    }
    ends
}

fn unquantize_unsigned(value: i32, bits: u32) -> i32 {
    match value {
        _ if bits >= 15 => value,
        0 => 0,
        _ if value == (1 << bits) - 1 => 0xffff,
        _ => ((value << 15) + 0x4000) >> (bits - 1),
    }
}

fn unquantize_signed(value: i32, bits: u32) -> i32 {
    let value = sign_extend(value, bits);
    match value.abs() {
        _ if bits >= 16 => value,
        magnitude if magnitude >= (1 << (bits - 1)) - 1 => 0x7fff * value.signum(),
        magnitude => (((magnitude << 15) + 0x4000) >> (bits - 1)) * value.signum(),
    }
}
