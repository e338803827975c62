//! Assembles fields into blocks, and chooses between ways of encoding them.

use super::wide::{MAX_BLOCKS, Wide};

/// The bits of each block in a group.
pub type Blocks = [u128; MAX_BLOCKS];

/// Blocks under construction, in chunks that start 16 bits apart and may spill over into the next.
pub struct Writer<V>([V; 8]);

impl<V: Wide> Writer<V> {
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
        for (texel, index) in indices.iter().enumerate() {
            self.put(lowest_bit + (texel * width).saturating_sub(1), *index);
        }
    }

    #[inline(always)]
    pub fn finish(&self, bits: usize) -> Blocks {
        let mut blocks = Blocks::default();
        for chunk in self.0[..bits / 16].iter().rev() {
            for (block, chunk) in blocks[..V::BLOCKS].iter_mut().zip(chunk.to_ints()) {
                *block = *block << 16 | u128::from(chunk as u32);
            }
        }
        blocks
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
