//! The steps that BC6H and BC7 share.

use crate::block::tables::bptc::{self, Partition};
use std::array;

/// The bits of a block that are still to be read, lowest first.
pub struct Bits(pub u128);

impl Bits {
    pub fn take(&mut self, count: u32) -> u32 {
        let value = self.0 as u32 & ((1 << count) - 1);
        self.0 >>= count;
        value
    }

    /// Reads 16 indices and returns the weights that they stand for.
    pub fn take_weights(&mut self, index_bits: u32, partition: &Partition) -> [u8; 16] {
        let (weights, mut indices) = (bptc::weights(index_bits), self.0 as u64);
        self.0 >>= 16 * index_bits - partition.anchors.count_ones();
        array::from_fn(|texel| {
            let width = index_bits - u32::from(partition.is_anchor(texel));
            let index = indices & ((1 << width) - 1);
            indices >>= width;
            weights[index as usize & 15]
        })
    }
}

pub fn interpolate(first: i32, second: i32, weight: u8) -> i32 {
    (first * (64 - i32::from(weight)) + second * i32::from(weight) + 32) >> 6
}
