//! The block mode: the weight grid, its range and its planes.

use super::grid_size::GridSize;
use super::sequence::{MAX_WEIGHTS, QuantRange, field};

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
