//! What each block format's bytes stand for. Whether colours are sRGB is recorded beside the format, not in it.

use crate::{Extent, Offset, Region};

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
    /// The blocks of `Bc4`, as luminance.
    Latc1 {
        signed: bool,
    },
    /// The blocks of `Bc5`, as luminance and alpha. They are decoded to red and green all the same: see `texel`.
    Latc2 {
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
    /// Linear ASTC in a decode mode of less precision than half floats.
    AstcReduced {
        footprint: [u8; 3],
        to: AstcReduction,
    },
    /// Without `alpha`, every texel is opaque.
    Fxt1 {
        alpha: bool,
    },
    AtcRgb,
    AtcExplicitAlpha,
    AtcInterpolatedAlpha,
    /// Without `alpha`, every texel is opaque.
    Pvrtc1 {
        rate: PvrtcRate,
        alpha: bool,
    },
    Pvrtc2 {
        rate: PvrtcRate,
    },
}

/// The modes that EXT_texture_compression_astc_decode_mode adds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AstcReduction {
    Unorm8,
    /// The values of `GL_RGB9_E5`, held in half floats.
    SharedExponent,
}

/// Bits a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PvrtcRate {
    Bpp2,
    Bpp4,
}

/// How the blocks of a slice follow each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BlockOrder {
    Rows,
    /// With the bits of row and column interleaved. Each side is padded to a power of two of at least two blocks.
    /// Bytes can then be copied only by whole slices.
    Morton,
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

/// All that the code around a codec needs to know of its format.
#[derive(Clone, Copy)]
struct BlockTraits {
    footprint: [u8; 3],
    bytes: u8,
    channels: u8,
    decoded: DecodedFormat,
    /// The other texels that the decoder writes, if any, and those that any encoder but ASTC's takes.
    narrowest: DecodedFormat,
    has_encoder: bool,
    texel_work: u8,
    order: BlockOrder,
    blends_blocks: bool,
}

impl BlockFormat {
    /// One row for each format.
    #[inline(always)]
    #[rustfmt::skip]
    const fn traits(self) -> BlockTraits {
        use DecodedFormat::*;
        const BC: BlockTraits = BlockTraits {
            footprint: [4, 4, 1], bytes: 16, channels: 4, decoded: Rgba8Unorm, narrowest: Rgba8Unorm, has_encoder: true,
            texel_work: 4, order: BlockOrder::Rows, blends_blocks: false,
        };
        const ATC: BlockTraits = BlockTraits { has_encoder: false, ..BC };
        const PVRTC: BlockTraits = BlockTraits { bytes: 8, texel_work: 8, blends_blocks: true, ..ATC };
        const fn bytes(signed: bool) -> DecodedFormat { if signed { Rgba8Snorm } else { Rgba8Unorm } }
        const fn words(signed: bool) -> DecodedFormat { if signed { Rgba16Snorm } else { Rgba16Unorm } }
        const fn pvrtc(rate: PvrtcRate) -> [u8; 3] { [if matches!(rate, PvrtcRate::Bpp2) { 8 } else { 4 }, 4, 1] }
        match self {
            Self::Bc1 { alpha } => BlockTraits { bytes: 8, channels: 3 + alpha as u8, ..BC },
            Self::Bc2 | Self::Bc3 | Self::Etc2Rgba => BC,
            Self::Bc4 { signed } | Self::Latc1 { signed } =>
                BlockTraits { bytes: 8, channels: 1, decoded: words(signed), narrowest: bytes(signed), ..BC },
            Self::Bc5 { signed } | Self::Latc2 { signed } =>
                BlockTraits { channels: 2, decoded: words(signed), narrowest: bytes(signed), ..BC },
            Self::Bc6h { .. } =>
                BlockTraits { channels: 3, decoded: Rgba16Float, narrowest: Rgba16Float, texel_work: 32, ..BC },
            Self::Bc7 => BlockTraits { texel_work: 32, ..BC },
            Self::Etc2Rgb => BlockTraits { bytes: 8, channels: 3, ..BC },
            Self::Etc2PunchThrough => BlockTraits { bytes: 8, ..BC },
            Self::EacR11 { signed } =>
                BlockTraits { bytes: 8, channels: 1, decoded: words(signed), narrowest: words(signed), ..BC },
            Self::EacRg11 { signed } =>
                BlockTraits { channels: 2, decoded: words(signed), narrowest: words(signed), ..BC },
            Self::Astc { footprint, profile } => {
                let decoded = if matches!(profile, AstcProfile::Linear) { Rgba16Float } else { Rgba8Unorm };
                BlockTraits { footprint, decoded, texel_work: 32, ..BC }
            }
            Self::AstcReduced { footprint, to } => {
                let decoded = if matches!(to, AstcReduction::Unorm8) { Rgba8Unorm } else { Rgba16Float };
                BlockTraits { footprint, decoded, narrowest: decoded, has_encoder: false, texel_work: 32, ..BC }
            }
            Self::Fxt1 { alpha } => BlockTraits { footprint: [8, 4, 1], channels: 3 + alpha as u8, ..BC },
            Self::AtcRgb => BlockTraits { bytes: 8, channels: 3, ..ATC },
            Self::AtcExplicitAlpha | Self::AtcInterpolatedAlpha => ATC,
            Self::Pvrtc1 { rate, alpha } =>
                BlockTraits { footprint: pvrtc(rate), channels: 3 + alpha as u8, order: BlockOrder::Morton, ..PVRTC },
            Self::Pvrtc2 { rate } => BlockTraits { footprint: pvrtc(rate), ..PVRTC },
        }
    }

    /// The texels that one block covers.
    #[inline]
    pub const fn footprint(self) -> Extent {
        let [x, y, z] = self.traits().footprint;
        Extent::new(x as u32, y as u32, z as u32)
    }

    #[inline]
    pub const fn block_bytes(self) -> usize {
        self.traits().bytes as usize
    }

    /// How many of red, green, blue and alpha the format has.
    #[inline]
    pub const fn channels(self) -> usize {
        self.traits().channels as usize
    }

    /// The texels that keep all of this format's precision.
    #[inline]
    pub const fn decoded(self) -> DecodedFormat {
        self.traits().decoded
    }

    /// Whether `decode` writes `output` directly: `decoded()`, or eight bits a channel for RGTC and linear ASTC.
    pub fn decodes_to(self, output: DecodedFormat) -> bool {
        output == self.decoded() || output == self.traits().narrowest
    }

    /// The texels that `encode` takes, or `None` if the format has no encoder.
    pub const fn encoded_from(self) -> Option<DecodedFormat> {
        match self {
            // Bytes have no room for HDR.
            Self::Astc { .. } => Some(self.decoded()),
            _ if self.traits().has_encoder => Some(self.traits().narrowest),
            _ => None,
        }
    }

    /// The time to decode a texel, as the number of bytes that could be copied meanwhile.
    pub(crate) const fn texel_work(self) -> usize {
        self.traits().texel_work as usize
    }

    #[inline]
    pub const fn order(self) -> BlockOrder {
        self.traits().order
    }

    /// Whether a block's texels also depend on the eight blocks around it, which wrap around the image's edges.
    #[inline]
    pub const fn blends_blocks(self) -> bool {
        self.traits().blends_blocks
    }

    /// How many blocks an image of `extent` is stored in. An axis without texels has none.
    #[inline(always)]
    pub const fn stored_blocks(self, extent: Extent) -> Extent {
        // The common footprint is spelt out to spare it a call and three divisions.
        match self.traits() {
            BlockTraits { footprint: [4, 4, 1], order: BlockOrder::Rows, .. } => extent.in_blocks(Extent::new(4, 4, 1)),
            _ => self.stored_blocks_of_any_footprint(extent),
        }
    }

    #[inline(never)]
    const fn stored_blocks_of_any_footprint(self, extent: Extent) -> Extent {
        const fn padded(count: u32) -> u32 {
            if count <= 1 { 2 * count } else { count.next_power_of_two() }
        }
        let blocks = extent.in_blocks(self.footprint());
        match self.order() {
            BlockOrder::Rows => blocks,
            BlockOrder::Morton => Extent::new(padded(blocks.width), padded(blocks.height), blocks.depth),
        }
    }

    /// A box around the texels that may change when the blocks of `written` do, in an image of `extent`.
    pub fn affected_by(self, written: Region, extent: Extent) -> Region {
        let footprint = self.footprint();
        let blocks = written.end_on_block(footprint).intersection(Region::whole(extent));
        if !self.blends_blocks() || blocks.extent.is_empty() {
            return blocks;
        }
        // A block at one edge reaches the other.
        let grown = |start: u32, length: u32, block: u32, all: u32| match start == 0 || start + length == all {
            true => (0, all),
            false => (start - block, (length + 2 * block).min(all - (start - block))),
        };
        let (x, width) = grown(blocks.offset.x, blocks.extent.width, footprint.width, extent.width);
        let (y, height) = grown(blocks.offset.y, blocks.extent.height, footprint.height, extent.height);
        Region::new(Offset { x, y, ..blocks.offset }, Extent { width, height, ..blocks.extent })
    }
}
