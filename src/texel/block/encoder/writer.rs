//! Assembles fields into blocks, and chooses between ways of encoding them.

use super::wide::{MAX_BLOCKS, Wide, outlined};

/// The bits of each block in a group.
pub type Blocks = [u128; MAX_BLOCKS];

/// Blocks under construction, in chunks that start 16 bits apart and may spill over into the next.
pub struct BlockWriter<V>([V; 8]);

impl<V: Wide> BlockWriter<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self([V::zero(); 8])
    }

    /// Stores a whole number of at most nine bits, the most for which a chunk stays exact.
    #[inline(always)]
    pub fn put(&mut self, lowest_bit: usize, value: V) {
        self.0[lowest_bit / 16] = self.0[lowest_bit / 16] + value * (1 << (lowest_bit % 16)) as f32;
    }

    /// Stores a byte in two's complement.
    #[inline(always)]
    pub fn put_byte(&mut self, lowest_bit: usize, value: V) {
        self.put(lowest_bit, value + value.is_below(0.0) * 256.0);
    }

    /// Stores BPTC's indices for a single subset, where the first has no top bit.
    #[inline(always)]
    pub fn put_anchored(&mut self, lowest_bit: usize, width: usize, indices: &[V; 16]) {
        self.put(lowest_bit, indices[0]);
        self.put(lowest_bit + width - 1, indices[1]);
        for (pair, [first, second]) in indices.as_chunks().0.iter().enumerate().skip(1) {
            self.put(lowest_bit + 2 * pair * width - 1, *first + *second * (1 << width) as f32);
        }
    }

    #[inline(always)]
    pub fn finish(&self, bits: usize) -> Blocks {
        outlined!({
            // Each 32-bit word takes two chunks, and what the chunk before them spills.
            let (mut words, mut spill) = ([[0; 4]; MAX_BLOCKS], [0; MAX_BLOCKS]);
            for (place, [low, high]) in self.0[..bits / 16].as_chunks().0.iter().enumerate() {
                let (mut joined, high) = (low.to_ints(), high.to_ints());
                for ((joined, spill), high) in joined.iter_mut().zip(&mut spill).zip(high) {
                    (*joined, *spill) = (*joined | *spill | high << 16, high >> 16);
                }
                for (block, joined) in words[..V::BLOCKS].iter_mut().zip(joined) {
                    block[place] = joined.to_le();
                }
            }
            bytemuck::cast::<_, Blocks>(words).map(u128::from_le)
        })
    }
}

/// One way to encode a group of blocks, with each block's sum of squared errors.
pub struct Candidate<V> {
    pub blocks: Blocks,
    pub error: V,
}

impl<V: Wide> Candidate<V> {
    /// Takes from `other` each block that it encodes better.
    #[inline(always)]
    pub fn or_better(mut self, other: Self) -> Self {
        let better = (other.error - self.error).is_below(0.0).to_ints();
        for (place, block) in self.blocks[..V::BLOCKS].iter_mut().enumerate() {
            *block = std::hint::select_unpredictable(better[place] != 0, other.blocks[place], *block);
        }
        Self { blocks: self.blocks, error: other.error.min(self.error) }
    }

    /// Rules out the blocks for which `flag` is 1.
    #[inline(always)]
    pub fn unless(self, flag: V) -> Self {
        Self { error: flag.choose(V::splat(f32::MAX), self.error), ..self }
    }
}

/// Puts 64-bit words in the byte order of ETC2 and EAC.
pub fn big_endian(blocks: Blocks) -> Blocks {
    blocks.map(|block| (block as u64).swap_bytes().into())
}
