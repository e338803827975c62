//! The steps that BC6H and BC7 share.

use crate::block::tables::bptc::{self, Partition};

/// The bits of a block that are still to be read, lowest first.
pub struct BitReader(pub u128);

impl BitReader {
    pub fn take(&mut self, count: u32) -> u32 {
        let value = self.0 as u32 & ((1 << count) - 1);
        self.0 >>= count;
        value
    }

    /// Reads 16 indices and returns the weights that they stand for.
    #[inline(always)]
    pub fn take_weights(&mut self, index_bits: u32, partition: &Partition) -> [u8; 16] {
        let (mut indices, mut anchors, mut stored_bits) = (self.0 as u64, partition.anchors, 16 * index_bits);
        // Giving each anchor its top bit, a zero, makes all indices equally wide.
        while anchors != 0 {
            let below = (1 << ((anchors.trailing_zeros() + 1) * index_bits - 1)) - 1;
            indices = indices & below | (indices & !below) << 1;
            anchors &= anchors - 1;
            stored_bits -= 1;
        }
        self.0 >>= stored_bits;
        let mut weights = [0; 16];
        for weight in &mut weights {
            *weight = bptc::weights(index_bits)[indices as usize & ((1 << index_bits) - 1)];
            indices >>= index_bits;
        }
        weights
    }
}

pub fn interpolate(first: i32, second: i32, weight: u8) -> i32 {
    (first * (64 - i32::from(weight)) + second * i32::from(weight) + 32) >> 6
}
