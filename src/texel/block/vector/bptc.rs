//! The steps that BC6H and BC7 share: from a partition and a run of indices to each texel's endpoints and weights.

use super::lanes::{Lanes, MAX_BLOCKS};
use crate::block::tables::bptc::{self, PARTITIONS};

/// A partition, with a byte for each texel in each field.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct PartitionRow {
    subset: [u8; 16],
    anchors_before: [u8; 16],
    /// All ones, except at the anchors.
    full_width: [u8; 16],
}

static PARTITION_ROWS: [PartitionRow; PARTITIONS.len()] = {
    let mut rows = [PartitionRow { subset: [0; 16], anchors_before: [0; 16], full_width: [0; 16] }; PARTITIONS.len()];
    const_for!(number in 0..PARTITIONS.len() => {
        let partition = &PARTITIONS[number];
        rows[number].subset = partition.subset;
        const_for!(texel in 0..16 => {
            rows[number].anchors_before[texel] = (partition.anchors & ((1 << texel) - 1)).count_ones() as u8;
            rows[number].full_width[texel] = if partition.is_anchor(texel) { 0 } else { 0xff };
        });
    });
    rows
};

/// Where a mode keeps its partition's number.
#[derive(Clone, Copy)]
pub struct PartitionField {
    byte: u8,
    shift: u8,
    mask: u8,
    first: u8,
}

impl PartitionField {
    pub const fn new(subsets: u32, lowest: u32, width: u32) -> Self {
        let first = bptc::first_partition(subsets) as u8;
        Self { byte: lowest as u8 / 8, shift: lowest as u8 % 8, mask: (1 << width) - 1, first }
    }

    #[inline(always)]
    pub fn find(self, block: &[u8]) -> &'static PartitionRow {
        let pair = &block[self.byte.into()..][..2];
        let number = (u16::from_le_bytes([pair[0], pair[1]]) >> self.shift) as u8 & self.mask;
        &PARTITION_ROWS[usize::from(self.first + number)]
    }
}

/// Where a mode keeps a set of indices.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct IndexField {
    /// The bit below each texel's index, were there no anchors.
    starts: [u8; 16],
    masks: [u8; 16],
    weights: [u8; 16],
}

impl IndexField {
    pub const fn new(lowest: u32, width: u32) -> Self {
        let mut starts = [0; 16];
        const_for!(texel in 0..16 => {
            starts[texel] = (lowest + texel as u32 * width - 1) as u8;
        });
        Self { starts, masks: [(1 << width) - 1; 16], weights: *bptc::weights(width) }
    }
}

/// The partitions of a group of blocks.
pub struct Partitions<V> {
    subset: V,
    anchors_before: V,
    full_width: V,
}

impl<V: Lanes> Partitions<V> {
    #[inline(always)]
    pub fn new(rows: [&PartitionRow; MAX_BLOCKS]) -> Self {
        Self {
            subset: V::gather(rows, |row| row.subset),
            anchors_before: V::gather(rows, |row| row.anchors_before),
            full_width: V::gather(rows, |row| row.full_width),
        }
    }

    /// The shares of each texel's two endpoints, out of 64, as pairs of bytes.
    #[inline(always)]
    pub fn shares<R>(&self, blocks: V, rows: [&R; MAX_BLOCKS], field: impl Fn(&R) -> &IndexField) -> [V; 2] {
        let starts = V::gather(rows, |row| field(row).starts).sub8(self.anchors_before);
        let bytes = starts.shr16(3).and(V::splat8(15));
        let mut words = bytes.zip8(bytes.add8(V::splat8(1)));
        // Each multiplier brings an index to the bottom of its word's high byte.
        let multipliers = V::constant([[128_u8, 64, 32, 16, 8, 4, 2, 1]; 2]).shuffle(starts).zip8(V::splat8(0));
        for (word, multiplier) in words.iter_mut().zip(multipliers) {
            *word = blocks.shuffle(*word).mul16(multiplier).shr16(8);
        }
        let masks = V::gather(rows, |row| field(row).masks);
        let indices = words[0].pack(words[1]).and(masks).and(masks.shr16(1).or(self.full_width));
        let weights = V::gather(rows, |row| field(row).weights).shuffle(indices);
        V::splat8(64).sub8(weights).zip8(weights)
    }

    /// The shuffles that pair the low bytes of each texel's endpoints, when those lie `1 << log_stride` bytes apart.
    #[inline(always)]
    pub fn pairs(&self, log_stride: i32) -> [V; 2] {
        let first = self.subset.shl16(log_stride + 1);
        first.zip8(first.or(V::splat8(1 << log_stride)))
    }
}

/// Divides by 64, rounding halves up.
#[inline(always)]
pub fn from_64ths<V: Lanes>(words: V) -> V {
    words.mul_fraction16(V::splat16(512))
}
