//! The fields of a block: what kind it is, and where its weights and colours lie.

use super::block_mode::BlockMode;
use super::footprint::{Footprint, PartitionPattern};
use super::infill::Infill;
use super::sequence::{QuantRange, Sequence, field};

/// A legal block whose texels lie between endpoints.
#[derive(Clone, Copy)]
pub struct Header<'a> {
    pub mode: BlockMode,
    pub infill: &'a Infill,
    pub color_range: QuantRange,
    pub color_count: u8,
    pub colors_start: u8,
    pub color_bits: u8,
    pub partitions: u8,
    pub pattern: &'a PartitionPattern,
    /// Four bits for each partition, the first lowest, and 0 past the last.
    pub endpoint_modes: u32,
    /// The channel that takes the second plane's weights, or 4 without one.
    pub second_plane_channel: u8,
}

/// Where the colour values start.
const COLORS_OF_ONE_PARTITION: u32 = 17;
const COLORS_OF_MANY_PARTITIONS: u32 = 29;

impl<'a> Header<'a> {
    /// `None` for a void extent and for an illegal block.
    #[inline(always)]
    pub fn parse(block: u128, footprint: &'a Footprint) -> Option<Self> {
        let low = block as u32;
        let mode = footprint.modes[field(low, 0, 11) as usize]?;
        let infill = footprint.infill(mode.grid)?;
        let partitions = field(low, 11, 2) + 1;

        // Two optional fields sit under the weights: the rest of the endpoint modes, and then the plane's channel.
        let mut colors_end = 128 - u32::from(mode.weight_bits);
        let mut under_weights = (block >> (colors_end - 16)) as u16 as u32;
        let (endpoint_modes, pattern, colors_start) = if partitions == 1 {
            (field(low, 13, 4), &PartitionPattern::WHOLE, COLORS_OF_ONE_PARTITION)
        } else {
            if partitions == 4 && mode.dual_plane {
                return None;
            }
            let extra_bits = if field(low, 23, 2) == 0 { 0 } else { 3 * partitions - 4 };
            let modes = endpoint_modes(field(low, 23, 6) | (under_weights >> (16 - extra_bits)) << 6, partitions);
            under_weights <<= extra_bits;
            colors_end -= extra_bits;
            (modes, footprint.pattern(partitions, field(low, 13, 10)), COLORS_OF_MANY_PARTITIONS)
        };
        colors_end -= 2 * u32::from(mode.dual_plane);

        // The multiplication sums the partitions' classes into the top nibble.
        let pairs = (partitions + field((endpoint_modes >> 2 & 0x3333) * 0x1111, 12, 4)) as usize;
        let (color_range, color_bits) = QuantRange::for_colors(pairs, colors_end.checked_sub(colors_start)? as usize)?;
        Some(Self {
            mode,
            infill,
            color_range,
            color_count: 2 * pairs as u8,
            colors_start: colors_start as u8,
            color_bits,
            partitions: partitions as u8,
            pattern,
            endpoint_modes,
            second_plane_channel: if mode.dual_plane { field(under_weights, 14, 2) as u8 } else { 4 },
        })
    }

    #[inline(always)]
    pub fn colors(&self, block: u128) -> Sequence {
        let bits = block >> self.colors_start & low_bits_mask(self.color_bits);
        Sequence { bits, range: self.color_range, count: self.color_count.into() }
    }

    #[inline(always)]
    pub fn weights(&self, block: u128) -> Sequence {
        let bits = block.reverse_bits() & low_bits_mask(self.mode.weight_bits);
        Sequence { bits, range: self.mode.range, count: self.mode.weight_count.into() }
    }

    #[inline(always)]
    pub fn endpoint_mode(&self, partition: usize) -> usize {
        (self.endpoint_modes >> (4 * partition) & 15) as usize
    }

    /// Whether the first partition has one of the LDR endpoint modes without alpha: 0, 1, 6, 8 and 9.
    #[inline(always)]
    pub fn is_opaque(&self) -> bool {
        0b11_0100_0011 >> self.endpoint_mode(0) & 1 != 0
    }

    /// Whether any partition has one of the endpoint modes 2, 3, 7, 11, 14 and 15.
    #[inline(always)]
    pub fn has_hdr(&self) -> bool {
        let [bit0, bit1, bit2, bit3] = [0, 1, 2, 3].map(|bit| self.endpoint_modes >> bit);
        bit1 & (bit0 | !(bit2 ^ bit3)) & 0x1111 != 0
    }
}

#[inline(always)]
pub fn low_bits_mask(count: u8) -> u128 {
    static MASKS: [u128; 128] = table!(|count| (1 << count) - 1, 0);
    MASKS[usize::from(count) % 128]
}

/// Spreads the joined mode field of a block with several partitions to a nibble for each.
#[inline(always)]
fn endpoint_modes(joined: u32, partitions: u32) -> u32 {
    let (selector, rest) = (joined & 3, joined >> 2);
    let modes = if selector == 0 {
        rest * 0x1111
    } else {
        (0..4).fold(0, |modes, partition| {
            let class = selector - 1 + field(rest, partition, 1);
            modes | (class << 2 | field(rest, partitions + 2 * partition, 2)) << (4 * partition)
        })
    };
    field(modes, 0, 4 * partitions)
}

/// The low nine bits of a block of one colour.
const VOID_EXTENT: u32 = 0x1FC;
const VOID_EXTENT_HDR: u32 = 1 << 9;

/// The colour of a block that has no [`Header`].
pub enum VoidExtentColor {
    Unorm16([u16; 4]),
    Half([u16; 4]),
    Error,
}

impl VoidExtentColor {
    pub fn parse(block: u128, footprint: &Footprint) -> Self {
        let (low, color) = (block as u64, (block >> 64) as u64);
        let (first_bit, coordinate_bits, axes) = if footprint.shape.is_solid() { (10, 9, 3) } else { (12, 13, 2) };
        let coordinate = |index: u32| low >> (first_bit + index * coordinate_bits) & ((1 << coordinate_bits) - 1);
        let reserved_set = footprint.shape.is_solid() || field(low as u32, 10, 2) == 3;
        let extent_legal =
            !low >> first_bit == 0 || (0..axes).all(|axis| coordinate(2 * axis) < coordinate(2 * axis + 1));
        let color = [0, 16, 32, 48].map(|shift| (color >> shift) as u16);
        if field(low as u32, 0, 9) != VOID_EXTENT || !reserved_set || !extent_legal {
            Self::Error
        } else if low as u32 & VOID_EXTENT_HDR != 0 {
            Self::Half(color)
        } else {
            Self::Unorm16(color)
        }
    }
}
