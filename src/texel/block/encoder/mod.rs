//! The encoders, for compression on upload. They favour speed: each takes a fixed number of steps, on several blocks
//! at once.

mod bc6h;
mod bc7;
mod eac;
mod etc;
mod line;
mod rgtc;
mod s3tc;
mod wide;
mod writer;

use super::tables::etc::Alpha;
use super::{BlockFormat, DecodedFormat, Grid};
use crate::Extent;
use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Float, Vector, dispatch};
use wide::{MAX_BLOCKS, Wide, outlined};
use writer::Blocks;

/// One channel of a group of blocks, by texel in row order.
type BlockChannel<V> = [V; 16];
/// Red, green, blue and alpha, as the whole numbers that the input stores.
type InputTexels<V> = [BlockChannel<V>; 4];

/// Encodes `extent` texels of `format.encoded_from()` on this thread. Blocks at the right and bottom edges are filled
/// by repeating the last column and row.
///
/// # Panics
/// If the format has no encoder, or if either grid is too small for `extent`.
pub fn encode(format: BlockFormat, level: SimdLevel, texels: Grid<&[u8]>, extent: Extent, blocks: Grid<&mut [u8]>) {
    let Some(input) = format.encoded_from() else { panic!("{format:?} has no encoder") };
    if extent.is_empty() {
        return;
    }
    let _guard = FloatGuard::new();
    let [width, height, depth] = extent.to_array().map(|size| size as usize);
    for slice in 0..depth {
        for top in (0..height).step_by(4) {
            let rows = [0, 1, 2, 3].map(|y| {
                &texels.bytes[texels.row_start((top + y).min(height - 1), slice)..][..width * input.texel_bytes()]
            });
            let start = blocks.row_start(top / 4, slice);
            let out = &mut blocks.bytes[start..][..width.div_ceil(4) * format.block_bytes()];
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
        let block_bytes = self.format.block_bytes();
        for (group, out) in self.out.chunks_mut(V::LANES * block_bytes).enumerate() {
            let texels = load::<Float<V>>(self.rows, group * V::LANES * 4, self.input);
            let blocks = encode_group(self.format, self.input, &texels);
            for (half, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
                let (place, shift) = if block_bytes == 8 { (half, 0) } else { (half / 2, half % 2 * 64) };
                *out = ((blocks[place] >> shift) as u64).to_le_bytes();
            }
        }
    }
}

#[inline(always)]
fn load<V: Wide>(rows: [&[u8]; 4], left: usize, input: DecodedFormat) -> InputTexels<V> {
    let (words_per_texel, bits) = (input.texel_bytes() / 4, input.texel_bytes() as u32 * 2);
    let mut words = [[[0; MAX_BLOCKS]; 16]; 2];
    for (y, row) in rows.into_iter().enumerate() {
        let (row, wanted) = (&row.as_chunks().0[left * words_per_texel..], 4 * V::BLOCKS * words_per_texel);
        let mut padded = [[0; 4]; 8 * MAX_BLOCKS];
        let row = row.get(..wanted).unwrap_or_else(|| {
            let last_texel = row[row.len() - words_per_texel..].iter().cycle();
            padded.iter_mut().zip(row.iter().chain(last_texel)).for_each(|(padded, word)| *padded = *word);
            &padded[..wanted]
        });
        let transpose = if words_per_texel == 1 { transpose::<1> } else { transpose::<2> };
        transpose(&mut words, y, row);
    }
    let (one, mut texels) = (f32::from(input.one()), [[V::zero(); 16]; 4]);
    for (channel, lowest_bit) in texels.iter_mut().zip((0..).step_by(bits as usize)) {
        for (value, words) in channel.iter_mut().zip(&words[lowest_bit as usize / 32]) {
            *value = V::from_bits(words, lowest_bit % 32, (1 << bits) - 1);
            if input.is_signed() {
                *value = V::splat(one).if_less(*value, (*value + -2.0 * (one + 1.0)).max(V::splat(-one)), *value);
            }
        }
    }
    texels
}

/// Files a row of texels, each of `WORDS` words, by word, by place in the block and by block.
fn transpose<const WORDS: usize>(words: &mut [[[u32; MAX_BLOCKS]; 16]; 2], y: usize, row: &[[u8; 4]]) {
    for (block, texels) in (0..MAX_BLOCKS).zip(row.chunks_exact(4 * WORDS)) {
        for (place, word) in texels.iter().enumerate() {
            words[place % WORDS][4 * (y & 3) + place / WORDS][block] = u32::from_le_bytes(*word);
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
fn encode_group<V: Wide>(format: BlockFormat, input: DecodedFormat, texels: &InputTexels<V>) -> Blocks {
    let halves: &[Half] = match format {
        BlockFormat::Bc1 { .. } => &[Half::S3tcColors],
        BlockFormat::Bc2 => &[Half::ExplicitAlpha, Half::S3tcColors],
        BlockFormat::Bc3 => &[Half::Rgtc { channel: 3 }, Half::S3tcColors],
        BlockFormat::Bc4 { .. } => &[Half::Rgtc { channel: 0 }],
        BlockFormat::Bc5 { .. } => &[Half::Rgtc { channel: 0 }, Half::Rgtc { channel: 1 }],
        BlockFormat::Bc6h { signed } => return outlined!(bc6h::encode(texels, signed)),
        BlockFormat::Bc7 => return outlined!(bc7::encode(texels)),
        BlockFormat::Etc2Rgb => &[Half::EtcColors(Alpha::Opaque)],
        BlockFormat::Etc2PunchThrough => &[Half::EtcColors(Alpha::PunchThrough)],
        BlockFormat::Etc2Rgba => &[Half::Eac { channel: 3 }, Half::EtcColors(Alpha::Opaque)],
        BlockFormat::EacR11 { .. } => &[Half::Eac { channel: 0 }],
        BlockFormat::EacRg11 { .. } => &[Half::Eac { channel: 0 }, Half::Eac { channel: 1 }],
        BlockFormat::Astc { .. } => unreachable!("ASTC has no encoder"),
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

/// Puts 64-bit words in the byte order of ETC2 and EAC.
fn big_endian(blocks: Blocks) -> Blocks {
    blocks.map(|block| (block as u64).swap_bytes().into())
}

/// 1 for each texel whose alpha is at least one half, and otherwise 0.
#[inline(always)]
fn opaque_texels<V: Wide>(texels: &InputTexels<V>) -> BlockChannel<V> {
    let mut opaque = texels[3];
    for alpha in &mut opaque {
        *alpha = V::splat(1.0) - alpha.is_below(128.0);
    }
    opaque
}

#[inline(always)]
fn bounds<V: Wide>(values: &BlockChannel<V>) -> (V, V) {
    let (mut least, mut greatest) = (values[0], values[0]);
    for value in values {
        (least, greatest) = (least.min(*value), greatest.max(*value));
    }
    (least, greatest)
}

/// The greatest difference within any of the channels.
#[inline(always)]
fn span<V: Wide>(channels: &[BlockChannel<V>]) -> V {
    let mut span = V::zero();
    for channel in channels {
        let (least, greatest) = bounds(channel);
        span = span.max(greatest - least);
    }
    span
}

/// The nearest code of `bits` bits to an 8-bit value.
#[inline(always)]
fn quantize<V: Wide>(value: V, bits: u32) -> V {
    (value.clamp(0.0, 255.0) * (((1 << bits) - 1) as f32 / 255.0)).round()
}

/// Widens a code of at least four bits to eight by repeating its top bits.
#[inline(always)]
fn replicate<V: Wide>(code: V, bits: u32) -> V {
    let step = (256 >> bits) as f32;
    (code * (step + step * step / 256.0)).floor()
}
