//! BC7: a mode, a partition, the endpoints of up to three subsets, and one or two sets of indices.

use super::bptc::{BitReader, interpolate};
use super::texels::{Texels, replicate};
use crate::block::tables::bc7::{Bc7Mode, MODES};
use crate::block::tables::bptc::{PARTITIONS, first_partition};
use std::array;

pub fn decode(block: &[u8; 16]) -> Texels<u8> {
    type Decoder = fn(&[u8; 16]) -> Texels<u8>;
    const DECODERS: [Decoder; 8] = [
        in_mode::<0>,
        in_mode::<1>,
        in_mode::<2>,
        in_mode::<3>,
        in_mode::<4>,
        in_mode::<5>,
        in_mode::<6>,
        in_mode::<7>,
    ];
    // The reserved mode gives zero in every channel.
    DECODERS.get(block[0].trailing_zeros() as usize).map_or([[0; 4]; 16], |decode| decode(block))
}

fn in_mode<const NUMBER: usize>(block: &[u8; 16]) -> Texels<u8> {
    let mode = &MODES[NUMBER];
    let mut bits = BitReader(u128::from_le_bytes(*block) >> (NUMBER + 1));
    let partition = &PARTITIONS[first_partition(mode.subsets) + bits.take(mode.partition_bits) as usize];
    let rotation = bits.take(mode.rotation_bits) as usize;
    let index_selection = bits.take(mode.index_selection_bits);
    let ends = take_endpoints(&mut bits, mode);
    let first = bits.take_weights(mode.index_bits, partition);
    let second = if mode.second_index_bits == 0 { first } else { bits.take_weights(mode.second_index_bits, partition) };
    let (color, alpha) = if index_selection == 0 { (first, second) } else { (second, first) };

    let mut texels = [[0; 4]; 16];
    for (texel, rgba) in texels.iter_mut().enumerate() {
        let [first, second] = ends[usize::from(partition.subset[texel])];
        let weights = [color[texel], color[texel], color[texel], alpha[texel]];
        *rgba = array::from_fn(|c| interpolate(first[c].into(), second[c].into(), weights[c]) as u8);
    }
    if rotation != 0 {
        texels.iter_mut().for_each(|rgba| rgba.swap(rotation - 1, 3));
    }
    texels
}

#[inline(always)]
fn take_endpoints(bits: &mut BitReader, mode: &Bc7Mode) -> [[[u8; 4]; 2]; 3] {
    let count = 2 * mode.subsets as usize;
    let mut ends = [[0_u8; 4]; 6];
    for channel in 0..4 {
        for end in &mut ends[..count] {
            end[channel] = bits.take(mode.channel_bits(channel)) as u8;
        }
    }
    let p_bits = bits.take(mode.p_bit_count());
    for (endpoint, end) in (0..).zip(&mut ends[..count]) {
        *end = array::from_fn(|channel| match (mode.channel_bits(channel), mode.p_bit_of(endpoint)) {
            (0, _) => 255,
            (width, None) => replicate(end[channel].into(), width),
            (width, Some(place)) => replicate(u32::from(end[channel]) << 1 | p_bits >> place & 1, width + 1),
        });
    }
    bytemuck::cast(ends)
}
