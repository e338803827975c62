//! BC7. Each block's first byte selects a row of shuffles and masks, so that all modes take the same steps.

use super::bptc::{IndexField, PartitionField, Partitions, from_64ths};
use super::fields::{BitFields, replicator};
use super::group::BlockGroup;
use super::lanes::Lanes;
use super::planes::rows8;
use crate::block::tables::bc7::MODES;

/// A mode, with one value of its rotation and index selection. A word stands for an endpoint.
#[derive(Clone, Copy)]
struct Bc7Layout {
    channels: [BitFields; 4],
    p_bits: BitFields,
    /// For colour, and for alpha.
    replicators: [[u16; 8]; 2],
    indices: [IndexField; 2],
    /// 255 if the mode stores no alpha.
    implied_alpha: [u8; 16],
    /// The shuffle for a row of texels.
    rotation: [[u8; 4]; 4],
    partition: PartitionField,
}

impl Bc7Layout {
    /// The reserved mode gives zero in every channel.
    const RESERVED: Self = Self {
        channels: [BitFields::NONE; 4],
        p_bits: BitFields::NONE,
        replicators: [[0; 8]; 2],
        indices: [IndexField::new(65, 4); 2],
        implied_alpha: [0; 16],
        rotation: [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11], [12, 13, 14, 15]],
        partition: PartitionField::new(1, 0, 0),
    };

    /// `variant` holds the rotation bits and, above them, the index selection bit.
    const fn new(number: usize, variant: usize) -> Self {
        let (mode, mut layout) = (&MODES[number], Self::RESERVED);
        layout.partition = PartitionField::new(mode.subsets, number as u32 + 1, mode.partition_bits);
        let mut next = number as u32 + 1 + mode.partition_bits + mode.rotation_bits + mode.index_selection_bits;
        const_for!(channel in 0..4 => {
            let width = mode.channel_bits(channel);
            if width == 0 {
                layout.implied_alpha = [255; 16];
            } else {
                const_for!(end in 0..2 * mode.subsets => {
                    layout.channels[channel].set(end as usize, next, width, 0);
                    next += width;
                });
                layout.replicators[channel / 3] = [replicator(width + mode.p_bit_of(0).is_some() as u32); 8];
            }
        });
        const_for!(end in 0..2 * mode.subsets => {
            if let Some(place) = mode.p_bit_of(end) {
                layout.p_bits.set(end as usize, next + place, 1, mode.color_bits);
            }
        });
        next += mode.p_bit_count();
        layout.indices = [IndexField::new(next, mode.index_bits); 2];
        if mode.second_index_bits != 0 {
            layout.indices[1 - variant / 4] = IndexField::new(next + 16 * mode.index_bits - 1, mode.second_index_bits);
        }
        if let Some(channel) = (variant % 4).checked_sub(1) {
            const_for!(texel in 0..4 => {
                layout.rotation[texel].swap(channel, 3);
            });
        }
        layout
    }
}

/// The reserved mode, the six modes without variants, and the eight and four variants of modes 4 and 5.
const LAYOUT_COUNT: usize = 19;

/// The layouts, and which of them each first byte selects.
static LAYOUTS: ([Bc7Layout; LAYOUT_COUNT], [u8; 256]) = {
    let (mut layouts, mut selected, mut first) = ([Bc7Layout::RESERVED; LAYOUT_COUNT], [0; 256], 1);
    const_for!(number in 0..MODES.len() => {
        let variants = 1 << (MODES[number].rotation_bits + MODES[number].index_selection_bits);
        const_for!(variant in 0..variants => {
            layouts[first + variant] = Bc7Layout::new(number, variant);
        });
        const_for!(upper_bits in 0..128 >> number => {
            selected[(2 * upper_bits + 1) << number] = (first + upper_bits % variants) as u8;
        });
        first += variants;
    });
    (layouts, selected)
};

#[inline(always)]
fn layout_of(block: &[u8]) -> &'static Bc7Layout {
    &LAYOUTS.0[usize::from(LAYOUTS.1[usize::from(block[0])])]
}

#[inline(always)]
pub fn rows<V: Lanes>(group: BlockGroup<V>) -> [[V; 1]; 4] {
    let (blocks, layouts) = (group.bits, group.rows(layout_of));
    let partitions = Partitions::new(group.rows(|block| layout_of(block).partition.find(block)));
    let (pairs, p_bits) = (partitions.pairs(1), BitFields::read_each(blocks, layouts, |layout| &layout.p_bits));
    let color_shares = partitions.shares(blocks, layouts, |layout| &layout.indices[0]);
    let alpha_shares = partitions.shares(blocks, layouts, |layout| &layout.indices[1]);

    macro_rules! plane {
        ($channel:literal, $shares:ident) => {{
            let ends = BitFields::read_each(blocks, layouts, |layout| &layout.channels[$channel]).or(p_bits);
            let ends = ends.mul_high16(V::gather(layouts, |layout| layout.replicators[$channel / 3]));
            from_64ths(ends.shuffle(pairs[0]).dot8($shares[0]))
                .pack(from_64ths(ends.shuffle(pairs[1]).dot8($shares[1])))
        }};
    }
    let alpha = plane!(3, alpha_shares).or(V::gather(layouts, |layout| layout.implied_alpha));
    let mut rows = rows8([plane!(0, color_shares), plane!(1, color_shares), plane!(2, color_shares), alpha]);
    let rotation = V::gather(layouts, |layout| layout.rotation);
    for [row] in &mut rows {
        *row = row.shuffle(rotation);
    }
    rows
}
