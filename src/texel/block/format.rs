//! What each block format's bytes stand for. Whether colours are sRGB is recorded beside the format, not in it.

use crate::Extent;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BlockFormat {
    /// DXT1. Without `alpha`, the transparent code is opaque black.
    Bc1 {
        alpha: bool,
    },
    Bc2,
    Bc3,
    Bc4 {
        signed: bool,
    },
    Bc5 {
        signed: bool,
    },
    Bc6h {
        signed: bool,
    },
    Bc7,
    /// Also ETC1, whose legal blocks are a subset.
    Etc2Rgb,
    Etc2PunchThrough,
    Etc2Rgba,
    EacR11 {
        signed: bool,
    },
    EacRg11 {
        signed: bool,
    },
    Astc {
        footprint: [u8; 3],
        profile: AstcProfile,
    },
}

/// ASTC widens its endpoints differently for sRGB, so the choice is part of decoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AstcProfile {
    /// Linear, where HDR endpoints are legal.
    Linear,
    Srgb,
}

/// The texels that a decoder writes. Absent colour channels are 0 and an absent alpha is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DecodedFormat {
    Rgba8Unorm,
    Rgba8Snorm,
    Rgba16Unorm,
    Rgba16Snorm,
    Rgba16Float,
}

impl DecodedFormat {
    pub const fn texel_bytes(self) -> usize {
        match self {
            Self::Rgba8Unorm | Self::Rgba8Snorm => 4,
            Self::Rgba16Unorm | Self::Rgba16Snorm | Self::Rgba16Float => 8,
        }
    }

    /// Whether channels are in two's complement.
    pub const fn is_signed(self) -> bool {
        matches!(self, Self::Rgba8Snorm | Self::Rgba16Snorm)
    }

    /// The bits of a channel that holds 1.0.
    pub const fn one(self) -> u16 {
        match self {
            Self::Rgba8Unorm => 0xff,
            Self::Rgba8Snorm => 0x7f,
            Self::Rgba16Unorm => 0xffff,
            Self::Rgba16Snorm => 0x7fff,
            Self::Rgba16Float => 0x3c00,
        }
    }
}

impl BlockFormat {
    /// The texels that one block covers.
    pub const fn footprint(self) -> Extent {
        match self {
            Self::Astc { footprint: [x, y, z], .. } => Extent::new(x as u32, y as u32, z as u32),
            _ => Extent::new(4, 4, 1),
        }
    }

    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Bc1 { .. } | Self::Bc4 { .. } | Self::Etc2Rgb | Self::Etc2PunchThrough | Self::EacR11 { .. } => 8,
            _ => 16,
        }
    }

    /// The texels that keep all of this format's precision.
    pub const fn decoded(self) -> DecodedFormat {
        match self {
            Self::Bc4 { signed } | Self::Bc5 { signed } | Self::EacR11 { signed } | Self::EacRg11 { signed } => {
                if signed {
                    DecodedFormat::Rgba16Snorm
                } else {
                    DecodedFormat::Rgba16Unorm
                }
            }
            Self::Bc6h { .. } | Self::Astc { profile: AstcProfile::Linear, .. } => DecodedFormat::Rgba16Float,
            _ => DecodedFormat::Rgba8Unorm,
        }
    }

    /// Whether `decode` writes `output` directly: `decoded()`, or eight bits a channel for RGTC and linear ASTC.
    pub fn decodes_to(self, output: DecodedFormat) -> bool {
        output == self.decoded() || output == self.narrowest()
    }

    const fn narrowest(self) -> DecodedFormat {
        match self {
            Self::Bc4 { signed: true } | Self::Bc5 { signed: true } => DecodedFormat::Rgba8Snorm,
            Self::Bc4 { .. } | Self::Bc5 { .. } | Self::Astc { .. } => DecodedFormat::Rgba8Unorm,
            _ => self.decoded(),
        }
    }

    /// The texels that `encode` takes, or `None` if the format has no encoder.
    pub const fn encoded_from(self) -> Option<DecodedFormat> {
        match self {
            Self::Astc { .. } => None,
            _ => Some(self.narrowest()),
        }
    }
}
