//! The encoders, for compression on upload. They favour speed: each takes a fixed number of steps, on several blocks
//! at once.

mod astc;
mod bc6h;
mod bc7;
mod eac;
mod etc;
mod fxt1;
mod line;
mod rgtc;
mod s3tc;
mod texels;
mod wide;
mod writer;

use super::tables::etc::Alpha;
use super::{BlockFormat, DecodedFormat, Grid};
use crate::Extent;
use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Float, Vector, dispatch};
use texels::{InputTexels, load};
use wide::{Wide, outlined};
use writer::Blocks;

/// Encodes `extent` texels of `format.encoded_from()` on this thread. Blocks at the far edges are filled by repeating
/// the last column, row and slice.
///
/// # Panics
/// If the format has no encoder, or if either grid is too small for `extent`.
pub fn encode(format: BlockFormat, level: SimdLevel, texels: Grid<&[u8]>, extent: Extent, blocks: Grid<&mut [u8]>) {
    let Some(input) = format.encoded_from() else { panic!("{format:?} has no encoder") };
    if extent.is_empty() {
        return;
    }
    let _guard = FloatGuard::new();
    if let BlockFormat::Astc { footprint, profile } = format {
        return astc::encode(footprint, profile, texels, extent, blocks);
    }
    let [width, height, depth] = extent.to_array().map(|size| size as usize);
    for slice in 0..depth {
        for top in (0..height).step_by(4) {
            let rows = [0, 1, 2, 3].map(|y| {
                &texels.bytes[texels.row_start((top + y).min(height - 1), slice)..][..width * input.texel_bytes()]
            });
            let start = blocks.row_start(top / 4, slice);
            let out = &mut blocks.bytes[start..][..format.stored_blocks(extent).width as usize * format.block_bytes()];
            dispatch!(level, EncodeStrip::encode(EncodeStrip { format, input, rows, out }));
        }
    }
}

/// Four rows of texels, and the row of blocks that they become.
struct EncodeStrip<'a> {
    format: BlockFormat,
    input: DecodedFormat,
    rows: [&'a [u8]; 4],
    out: &'a mut [u8],
}

impl EncodeStrip<'_> {
    #[inline(always)]
    fn encode<V: Vector>(self) {
        let (block_bytes, loads) = (self.format.block_bytes(), self.format.footprint().width as usize / 4);
        let last_column = self.rows[0].len() / self.input.texel_bytes() - 1;
        let mut tiles = [[[Float::<V>::zero(); 16]; 4]; 2];
        for (group, out) in self.out.chunks_mut(V::LANES * block_bytes).enumerate() {
            // Wider blocks take two loads, of which the second may lie wholly past the edge.
            for (place, tiles) in tiles[..loads].iter_mut().enumerate() {
                load(tiles, self.rows, last_column.min((group * loads + place) * V::LANES * 4), self.input);
            }
            let blocks = encode_group(self.format, self.input, &tiles);
            for (half, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
                let (place, shift) = if block_bytes == 8 { (half, 0) } else { (half / 2, half % 2 * 64) };
                *out = ((blocks[place] >> shift) as u64).to_le_bytes();
            }
        }
    }
}

/// Eight bytes of a block, encoded on their own.
#[derive(Clone, Copy)]
enum Half {
    S3tcColors,
    ExplicitAlpha,
    Rgtc { channel: usize },
    EtcColors(Alpha),
    Eac { channel: usize },
}

#[inline(always)]
fn encode_group<V: Wide>(format: BlockFormat, input: DecodedFormat, tiles: &[InputTexels<V>; 2]) -> Blocks {
    let texels = &tiles[0];
    let halves: &[Half] = match format {
        BlockFormat::Bc1 { .. } => &[Half::S3tcColors],
        BlockFormat::Bc2 => &[Half::ExplicitAlpha, Half::S3tcColors],
        BlockFormat::Bc3 => &[Half::Rgtc { channel: 3 }, Half::S3tcColors],
        BlockFormat::Bc4 { .. } | BlockFormat::Latc1 { .. } => &[Half::Rgtc { channel: 0 }],
        BlockFormat::Bc5 { .. } | BlockFormat::Latc2 { .. } => &[Half::Rgtc { channel: 0 }, Half::Rgtc { channel: 1 }],
        BlockFormat::Bc6h { signed } => return outlined!(bc6h::encode(texels, signed)),
        BlockFormat::Bc7 => return outlined!(bc7::encode(texels)),
        BlockFormat::Etc2Rgb => &[Half::EtcColors(Alpha::Opaque)],
        BlockFormat::Etc2PunchThrough => &[Half::EtcColors(Alpha::PunchThrough)],
        BlockFormat::Etc2Rgba => &[Half::Eac { channel: 3 }, Half::EtcColors(Alpha::Opaque)],
        BlockFormat::EacR11 { .. } => &[Half::Eac { channel: 0 }],
        BlockFormat::EacRg11 { .. } => &[Half::Eac { channel: 0 }, Half::Eac { channel: 1 }],
        BlockFormat::Fxt1 { alpha } => return outlined!(fxt1::encode(tiles, alpha)),
        _ => unreachable!("{format:?} is not encoded in strips"),
    };
    let mut blocks = Blocks::default();
    for half in halves.iter().rev() {
        let encoded = match *half {
            Half::S3tcColors => outlined!(s3tc::colors(texels, format)),
            Half::ExplicitAlpha => s3tc::explicit_alpha(&texels[3]),
            Half::Rgtc { channel } => outlined!(rgtc::channel(&texels[channel], input)),
            Half::EtcColors(alpha) => outlined!(etc::colors(texels, alpha)),
            Half::Eac { channel } => outlined!(eac::channel(&texels[channel], input)),
        };
        for (block, encoded) in blocks.iter_mut().zip(encoded) {
            *block = *block << 64 | encoded;
        }
    }
    blocks
}
