//! Loads blocks into a vector, one in each 128-bit lane.

use super::lanes::{Lanes, MAX_BLOCKS};

/// As many blocks as a vector holds.
#[derive(Clone, Copy)]
pub struct BlockGroup<'a, V> {
    bytes: &'a [u8],
    pub bits: V,
}

impl<'a, V: Lanes> BlockGroup<'a, V> {
    #[inline(always)]
    pub fn load(bytes: &'a [u8]) -> Self {
        let bits =
            if bytes.len() < size_of::<V>() { V::load_halves(bytes) } else { bytemuck::pod_read_unaligned(bytes) };
        Self { bytes, bits }
    }

    /// Finds each block's row of a table.
    #[inline(always)]
    pub fn rows<R>(self, row: impl Fn(&[u8]) -> &'static R) -> [&'static R; MAX_BLOCKS] {
        let size = self.bytes.len() / V::BLOCKS;
        let mut rows = [row(&self.bytes[..size]); MAX_BLOCKS];
        for (lane, found) in rows[..V::BLOCKS].iter_mut().enumerate().skip(1) {
            *found = row(&self.bytes[lane * size..][..size]);
        }
        rows
    }

    /// The blocks' last eight bytes, moved to the start.
    #[inline(always)]
    pub fn second_half(self) -> V {
        self.bits.shuffle(V::constant([0x0f0e_0d0c_0b0a_0908_u64; 2]))
    }

    /// The blocks' first or second big-endian 64 bits, as a little-endian number at the start.
    #[inline(always)]
    pub fn word(self, half: u8) -> V {
        self.bits.shuffle(V::constant([0x0001_0203_0405_0607_u64; 2]).add8(V::splat8(8 * half)))
    }
}
