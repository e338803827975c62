//! Whole images through the codecs, and seeded random data. The benchmarks and the fuzzer use this file too.

use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{self, BlockFormat, DecodedFormat, Grid, PvrtcRate};

/// Every format but ASTC.
pub const FORMATS: [BlockFormat; 33] = [
    BlockFormat::Bc1 { alpha: false },
    BlockFormat::Bc1 { alpha: true },
    BlockFormat::Bc2,
    BlockFormat::Bc3,
    BlockFormat::Bc4 { signed: false },
    BlockFormat::Bc4 { signed: true },
    BlockFormat::Bc5 { signed: false },
    BlockFormat::Bc5 { signed: true },
    BlockFormat::Latc1 { signed: false },
    BlockFormat::Latc1 { signed: true },
    BlockFormat::Latc2 { signed: false },
    BlockFormat::Latc2 { signed: true },
    BlockFormat::Bc6h { signed: false },
    BlockFormat::Bc6h { signed: true },
    BlockFormat::Bc7,
    BlockFormat::Etc2Rgb,
    BlockFormat::Etc2PunchThrough,
    BlockFormat::Etc2Rgba,
    BlockFormat::EacR11 { signed: false },
    BlockFormat::EacR11 { signed: true },
    BlockFormat::EacRg11 { signed: false },
    BlockFormat::EacRg11 { signed: true },
    BlockFormat::Fxt1 { alpha: false },
    BlockFormat::Fxt1 { alpha: true },
    BlockFormat::AtcRgb,
    BlockFormat::AtcExplicitAlpha,
    BlockFormat::AtcInterpolatedAlpha,
    BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp2, alpha: false },
    BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp2, alpha: true },
    BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp4, alpha: false },
    BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp4, alpha: true },
    BlockFormat::Pvrtc2 { rate: PvrtcRate::Bpp2 },
    BlockFormat::Pvrtc2 { rate: PvrtcRate::Bpp4 },
];

pub fn encodable_formats() -> impl Iterator<Item = BlockFormat> {
    FORMATS.into_iter().filter(|format| format.encoded_from().is_some())
}

pub fn block_count(format: BlockFormat, extent: Extent) -> usize {
    format.stored_blocks(extent).volume().unwrap()
}

pub fn outputs(format: BlockFormat) -> impl Iterator<Item = DecodedFormat> {
    use DecodedFormat::*;
    [Rgba8Unorm, Rgba8Snorm, Rgba16Unorm, Rgba16Snorm, Rgba16Float].into_iter().filter(move |to| format.decodes_to(*to))
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    pub fn below(&mut self, limit: usize) -> usize {
        (self.word() % limit as u64) as usize
    }

    pub fn bytes(&mut self, count: usize) -> Vec<u8> {
        (0..count).map(|_| self.word() as u8).collect()
    }

    /// Random blocks, with BC6H's and BC7's legal modes evenly mixed.
    pub fn blocks(&mut self, format: BlockFormat, count: usize) -> Vec<u8> {
        let mut bytes = self.bytes(count * format.block_bytes());
        for first in bytes.iter_mut().step_by(format.block_bytes()) {
            match format {
                BlockFormat::Bc7 => *first = (*first | 1) << self.below(8),
                BlockFormat::Bc6h { .. } => {
                    let mode = [0, 1, 2, 6, 10, 14, 18, 22, 26, 30, 3, 7, 11, 15][self.below(14)];
                    *first = *first & if mode < 2 { !3 } else { !31 } | mode;
                }
                _ => {}
            }
        }
        bytes
    }
}

pub fn block_grid<B>(bytes: B, format: BlockFormat, extent: Extent) -> Grid<B> {
    let blocks = format.stored_blocks(extent);
    Grid::tight(bytes, blocks.width as usize * format.block_bytes(), blocks.height as usize)
}

pub fn texel_grid<B>(bytes: B, texels: DecodedFormat, extent: Extent) -> Grid<B> {
    Grid::tight(bytes, extent.width as usize * texels.texel_bytes(), extent.height as usize)
}

pub fn decode(format: BlockFormat, level: SimdLevel, blocks: &[u8], extent: Extent, output: DecodedFormat) -> Vec<u8> {
    let mut texels = vec![0; extent.volume().unwrap() * output.texel_bytes()];
    let out = texel_grid(&mut texels[..], output, extent);
    block::decode(format, level, block_grid(blocks, format, extent), extent, output, out);
    texels
}

pub fn encode(format: BlockFormat, level: SimdLevel, texels: &[u8], extent: Extent) -> Vec<u8> {
    let mut blocks = vec![0; block_count(format, extent) * format.block_bytes()];
    let texels = texel_grid(texels, format.encoded_from().unwrap(), extent);
    block::encode(format, level, texels, extent, block_grid(&mut blocks[..], format, extent));
    blocks
}

/// Decodes to eight bits a channel, with every level, which must agree.
pub fn decode_rgba(format: BlockFormat, blocks: &[u8], extent: Extent) -> Vec<[u8; 4]> {
    let with = |level| decode(format, level, blocks, extent, DecodedFormat::Rgba8Unorm);
    let texels = with(SimdLevel::PORTABLE);
    SimdLevel::available().for_each(|level| assert!(with(level) == texels, "{format:?} with {level:?}"));
    texels.as_chunks().0.to_vec()
}

/// The channels of texels as numbers. Half floats give their bits.
pub fn channels(bytes: &[u8], texels: DecodedFormat) -> Vec<i32> {
    let pairs = bytes.as_chunks().0.iter();
    match texels {
        DecodedFormat::Rgba8Unorm => bytes.iter().map(|&byte| byte.into()).collect(),
        DecodedFormat::Rgba8Snorm => bytes.iter().map(|&byte| (byte as i8).into()).collect(),
        DecodedFormat::Rgba16Snorm => pairs.map(|&pair| i16::from_ne_bytes(pair).into()).collect(),
        DecodedFormat::Rgba16Unorm | DecodedFormat::Rgba16Float => {
            pairs.map(|&pair| u16::from_ne_bytes(pair).into()).collect()
        }
    }
}

/// The reverse of `channels`.
pub fn from_channels(channels: &[i32], texels: DecodedFormat) -> Vec<u8> {
    channels.iter().flat_map(|value| value.to_le_bytes().into_iter().take(texels.texel_bytes() / 4)).collect()
}

/// From the texels that texture2ddecoder writes.
pub fn from_bgra(texels: &[u32]) -> Vec<[u8; 4]> {
    texels.iter().map(|texel| texel.to_le_bytes()).map(|[blue, green, red, alpha]| [red, green, blue, alpha]).collect()
}
