//! BC7's eight modes (Khronos Data Format, "Mode-dependent BPTC parameters").

/// The extra lowest bit that all channels of an endpoint have in common.
#[derive(Clone, Copy)]
pub enum PBits {
    Absent,
    PerEndpoint,
    PerSubset,
}

/// The widths of a block's fields, in the order in which they are stored.
pub struct Bc7Mode {
    pub subsets: u32,
    pub partition_bits: u32,
    pub rotation_bits: u32,
    pub index_selection_bits: u32,
    pub color_bits: u32,
    pub alpha_bits: u32,
    pub p_bits: PBits,
    pub index_bits: u32,
    pub second_index_bits: u32,
}

const fn mode(subsets: u32, header: [u32; 3], endpoints: [u32; 2], p_bits: PBits, indices: [u32; 2]) -> Bc7Mode {
    let [partition_bits, rotation_bits, index_selection_bits] = header;
    let ([color_bits, alpha_bits], [index_bits, second_index_bits]) = (endpoints, indices);
    Bc7Mode {
        subsets,
        partition_bits,
        rotation_bits,
        index_selection_bits,
        color_bits,
        alpha_bits,
        p_bits,
        index_bits,
        second_index_bits,
    }
}

/// A block starts with as many zeros as its mode's number, then a one.
pub const MODES: [Bc7Mode; 8] = [
    mode(3, [4, 0, 0], [4, 0], PBits::PerEndpoint, [3, 0]),
    mode(2, [6, 0, 0], [6, 0], PBits::PerSubset, [3, 0]),
    mode(3, [6, 0, 0], [5, 0], PBits::Absent, [2, 0]),
    mode(2, [6, 0, 0], [7, 0], PBits::PerEndpoint, [2, 0]),
    mode(1, [0, 2, 1], [5, 6], PBits::Absent, [2, 3]),
    mode(1, [0, 2, 0], [7, 8], PBits::Absent, [2, 2]),
    mode(1, [0, 0, 0], [7, 7], PBits::PerEndpoint, [4, 0]),
    mode(2, [6, 0, 0], [5, 5], PBits::PerEndpoint, [2, 0]),
];

impl Bc7Mode {
    pub const fn channel_bits(&self, channel: usize) -> u32 {
        if channel == 3 { self.alpha_bits } else { self.color_bits }
    }

    pub const fn p_bit_count(&self) -> u32 {
        match self.p_bits {
            PBits::Absent => 0,
            PBits::PerEndpoint => 2 * self.subsets,
            PBits::PerSubset => self.subsets,
        }
    }

    /// Which of the block's P-bits belongs to `endpoint`.
    pub const fn p_bit_of(&self, endpoint: u32) -> Option<u32> {
        match self.p_bits {
            PBits::Absent => None,
            PBits::PerEndpoint => Some(endpoint),
            PBits::PerSubset => Some(endpoint / 2),
        }
    }
}
