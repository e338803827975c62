//! The portable decoders, a block at a time, written to be read beside the specification. The vector decoders are
//! tested against them.

mod bc6h;
mod bc7;
mod bptc;
mod eac;
mod etc;
mod rgtc;
mod s3tc;
mod texels;

use super::grid::DecodeStrip;
use super::tables::etc::Alpha;
use super::{BlockFormat, DecodedFormat};
use bytemuck::Pod;
use texels::Texels;

pub fn decode(format: BlockFormat, output: DecodedFormat, strip: DecodeStrip) {
    match format {
        BlockFormat::Bc1 { alpha } => each(strip, |block| s3tc::bc1(block, if alpha { 0 } else { 255 })),
        BlockFormat::Bc2 => each(strip, |block| with_alpha(block, s3tc::four_colors, s3tc::explicit_alpha)),
        BlockFormat::Bc3 => each(strip, |block| with_alpha(block, s3tc::four_colors, rgtc::alpha)),
        BlockFormat::Bc4 { .. } => red_green::<8>(strip, output, rgtc::channel),
        BlockFormat::Bc5 { .. } => red_green::<16>(strip, output, rgtc::channel),
        BlockFormat::Bc6h { signed: false } => each(strip, bc6h::decode::<false>),
        BlockFormat::Bc6h { signed: true } => each(strip, bc6h::decode::<true>),
        BlockFormat::Bc7 => each(strip, bc7::decode),
        BlockFormat::Etc2Rgb => each(strip, |block| etc::decode(block, Alpha::Opaque)),
        BlockFormat::Etc2PunchThrough => each(strip, |block| etc::decode(block, Alpha::PunchThrough)),
        BlockFormat::Etc2Rgba => {
            each(strip, |block| with_alpha(block, |color| etc::decode(color, Alpha::Opaque), eac::alpha));
        }
        BlockFormat::EacR11 { .. } => red_green::<8>(strip, output, eac::channel),
        BlockFormat::EacRg11 { .. } => red_green::<16>(strip, output, eac::channel),
        BlockFormat::Astc { .. } => unreachable!("ASTC is not decoded in strips"),
    }
}

fn each<const BYTES: usize, T: Pod>(mut strip: DecodeStrip, decode: impl Fn(&[u8; BYTES]) -> Texels<T>) {
    let width = 16 * size_of::<T>();
    for (column, block) in strip.blocks.as_chunks().0.iter().enumerate() {
        for (row, texels) in strip.rows.iter_mut().zip(decode(block).chunks_exact(4)) {
            row[column * width..][..width].copy_from_slice(bytemuck::cast_slice(texels));
        }
    }
}

/// Decodes eight bytes of alpha followed by eight of colour.
fn with_alpha(
    block: &[u8; 16],
    color: impl Fn(&[u8; 8]) -> Texels<u8>,
    alpha: impl Fn(&[u8; 8]) -> [u8; 16],
) -> Texels<u8> {
    let halves = block.as_chunks().0;
    let mut texels = color(&halves[1]);
    for (texel, alpha) in texels.iter_mut().zip(alpha(&halves[0])) {
        texel[3] = alpha;
    }
    texels
}

/// Decodes eight bytes of red, followed in the larger blocks by eight of green.
fn red_green<const BYTES: usize>(
    strip: DecodeStrip,
    output: DecodedFormat,
    channel: fn(&[u8; 8], DecodedFormat) -> [u16; 16],
) {
    let decode = |block: &[u8; BYTES]| {
        let mut texels = [[0, 0, 0, output.one()]; 16];
        for (place, half) in block.as_chunks().0.iter().enumerate() {
            for (texel, value) in texels.iter_mut().zip(channel(half, output)) {
                texel[place] = value;
            }
        }
        texels
    };
    match output.texel_bytes() {
        4 => each(strip, |block| decode(block).map(|texel| texel.map(|value| value as u8))),
        _ => each(strip, decode),
    }
}
