//! FXT1's modes and bit layout (the appendix of 3DFX_texture_compression_FXT1).

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fxt1Mode {
    /// CC_HI: seven steps between two colours, and transparent black.
    High,
    /// CC_CHROMA: four colours.
    Chroma,
    /// CC_ALPHA without `lerp`: three colours with alpha, and transparent black.
    Alpha,
    /// CC_ALPHA with `lerp`: each half has four steps from a colour of its own to one that both share.
    AlphaLerp,
    /// CC_MIXED without `alpha`: each half has four steps between two colours.
    Mixed,
    /// CC_MIXED with `alpha`: each half has three steps, and transparent black.
    MixedAlpha,
}

impl Fxt1Mode {
    /// From bits 124 to 127 of a block.
    pub const fn of(top_bits: u8) -> Self {
        match top_bits {
            0b0000..=0b0011 => Self::High,
            0b0100 | 0b0101 => Self::Chroma,
            0b0110 => Self::Alpha,
            0b0111 => Self::AlphaLerp,
            _ if top_bits & 1 == 0 => Self::Mixed,
            _ => Self::MixedAlpha,
        }
    }
}

pub const MODE_START: u32 = 124;
/// Where the colours start, and where they do in CC_HI.
pub const COLORS_START: u32 = 64;
pub const HIGH_COLORS_START: u32 = 96;
pub const COLOR_BITS: u32 = 15;
/// Where the five bits of red, green and blue are in a colour.
pub const CHANNEL_STARTS: [u32; 3] = [10, 5, 0];
/// CC_ALPHA has five bits of alpha for each colour.
pub const ALPHAS_START: u32 = 109;
/// CC_MIXED has a sixth bit of green for the second colour of each half.
pub const GREEN_BITS_START: u32 = 125;
