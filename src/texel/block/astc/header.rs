//! The fields of a block: what kind it is, and where its weights and colours lie.

use super::footprint::{Footprint, GridSize, PartitionPattern};
use super::infill::Infill;
use super::sequence::{MAX_WEIGHTS, QuantRange, Sequence, field};

/// What the low 11 bits of a block say about its weights.
#[derive(Clone, Copy)]
#[repr(align(8))]
pub struct BlockMode {
    pub grid: GridSize,
    pub range: QuantRange,
    pub dual_plane: bool,
    /// Over both planes.
    pub weight_count: u8,
    pub weight_bits: u8,
}

pub type BlockModes = [Option<BlockMode>; 2048];

pub static FLAT_MODES: BlockModes = table!(|bits| BlockMode::flat(bits as u32), None);
pub static SOLID_MODES: BlockModes = table!(|bits| BlockMode::solid(bits as u32), None);

impl BlockMode {
    /// "ASTC 2D block mode layout"
    const fn flat(bits: u32) -> Option<Self> {
        let (a, b, top) = (field(bits, 5, 2), field(bits, 7, 2), bits >> 9);
        let (width, height, flags) = match (bits & 3, field(bits, 2, 2), b) {
            (1.., 0, _) => (b + 4, a + 2, top),
            (1.., 1, _) => (b + 8, a + 2, top),
            (1.., 2, _) => (a + 2, b + 8, top),
            (1.., _, 0 | 1) => (a + 2, b + 6, top),
            (1.., _, _) => (b, a + 2, top),
            (0, _, 0) => (12, a + 2, top),
            (0, _, 1) => (a + 2, 12, top),
            (0, _, 2) => (a + 6, top + 6, 0),
            _ if a == 0 => (6, 10, top),
            _ if a == 1 => (10, 6, top),
            _ => return None,
        };
        Self::new(bits, [width, height, 1], flags)
    }

    /// "ASTC 3D block mode layout"
    const fn solid(bits: u32) -> Option<Self> {
        let (a, b, top) = (field(bits, 5, 2), field(bits, 7, 2), bits >> 9);
        let (grid, flags) = match (bits & 3, b, a) {
            (1.., _, _) => ([a + 2, b + 2, field(bits, 2, 2) + 2], top),
            (0, 0, _) => ([6, top + 2, a + 2], 0),
            (0, 1, _) => ([a + 2, 6, top + 2], 0),
            (0, 2, _) => ([a + 2, top + 2, 6], 0),
            (0, _, 0) => ([6, 2, 2], top),
            (0, _, 1) => ([2, 6, 2], top),
            (0, _, 2) => ([2, 2, 6], top),
            _ => return None,
        };
        Self::new(bits, grid, flags)
    }

    /// `flags` holds the dual-plane bit above the high-precision bit.
    const fn new(bits: u32, [width, height, depth]: [u32; 3], flags: u32) -> Option<Self> {
        let coarse = if bits & 3 != 0 { bits & 3 } else { field(bits, 2, 2) };
        if coarse == 0 {
            return None;
        }
        let range = QuantRange::new(((coarse << 1 | field(bits, 4, 1)) - 2 + 6 * (flags & 1)) as usize);
        let weight_count = (width * height * depth) << (flags >> 1);
        let weight_bits = range.sequence_bits(weight_count);
        if weight_count as usize > MAX_WEIGHTS || weight_bits < 24 || weight_bits > 96 {
            return None;
        }
        Some(Self {
            grid: GridSize::new([width as u8, height as u8, depth as u8]),
            range,
            dual_plane: flags >> 1 == 1,
            weight_count: weight_count as u8,
            weight_bits: weight_bits as u8,
        })
    }
}

/// A legal block whose texels lie between endpoints.
pub struct Header<'a> {
    pub mode: BlockMode,
    pub infill: &'a Infill,
    pub weights: Sequence,
    pub colors: Sequence,
    pub partitions: usize,
    pub pattern: &'a PartitionPattern,
    /// Four bits for each partition, the first lowest, and 0 past the last.
    pub endpoint_modes: u32,
    /// The channel that takes the second plane's weights, or 4 without one.
    pub second_plane_channel: usize,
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
        let (range, color_bits) = QuantRange::for_colors(pairs, colors_end.checked_sub(colors_start)? as usize)?;
        Some(Self {
            mode,
            infill,
            weights: Sequence {
                bits: low_bits(block.reverse_bits(), mode.weight_bits),
                range: mode.range,
                count: mode.weight_count.into(),
            },
            colors: Sequence { bits: low_bits(block >> colors_start, color_bits), range, count: 2 * pairs },
            partitions: partitions as usize,
            pattern,
            endpoint_modes,
            second_plane_channel: if mode.dual_plane { field(under_weights, 14, 2) as usize } else { 4 },
        })
    }

    #[inline(always)]
    pub fn endpoint_mode(&self, partition: usize) -> usize {
        (self.endpoint_modes >> (4 * partition) & 15) as usize
    }

    /// Whether any partition has one of the endpoint modes 2, 3, 7, 11, 14 and 15.
    #[inline(always)]
    pub fn has_hdr(&self) -> bool {
        let [bit0, bit1, bit2, bit3] = [0, 1, 2, 3].map(|bit| self.endpoint_modes >> bit);
        bit1 & (bit0 | !(bit2 ^ bit3)) & 0x1111 != 0
    }
}

#[inline(always)]
fn low_bits(bits: u128, count: u8) -> u128 {
    static MASKS: [u128; 128] = table!(|count| (1 << count) - 1, 0);
    bits & MASKS[usize::from(count) % 128]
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
