//! The portable decoders, a block at a time, written to be read beside the specification. The vector decoders are
//! tested against them.

mod atc;
mod bc6h;
mod bc7;
mod bptc;
mod eac;
mod etc;
mod fxt1;
mod pvrtc;
mod rgtc;
mod s3tc;
mod texels;

use super::grid::DecodeStrip;
use super::tables::etc::Alpha;
use super::tables::pvrtc::PvrtcKind;
use super::{BlockFormat, DecodedFormat, PvrtcRate};
use bytemuck::Pod;
use texels::Texels;

pub fn decode(format: BlockFormat, output: DecodedFormat, strip: DecodeStrip) {
    match format {
        BlockFormat::Bc1 { alpha } => each(strip, |block| s3tc::bc1(block, if alpha { 0 } else { 255 })),
        BlockFormat::Bc2 => each(strip, |block| with_alpha(block, s3tc::four_colors, s3tc::explicit_alpha)),
        BlockFormat::Bc3 => each(strip, |block| with_alpha(block, s3tc::four_colors, rgtc::alpha)),
        BlockFormat::Bc4 { .. } | BlockFormat::Latc1 { .. } => red_green::<8>(strip, output, rgtc::channel),
        BlockFormat::Bc5 { .. } | BlockFormat::Latc2 { .. } => red_green::<16>(strip, output, rgtc::channel),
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
        BlockFormat::Fxt1 { alpha } => each(strip, |block| fxt1::decode(block, alpha)),
        BlockFormat::AtcRgb => each(strip, atc::colors),
        BlockFormat::AtcExplicitAlpha => each(strip, |block| with_alpha(block, atc::colors, s3tc::explicit_alpha)),
        BlockFormat::AtcInterpolatedAlpha => each(strip, |block| with_alpha(block, atc::colors, rgtc::alpha)),
        BlockFormat::Pvrtc1 { rate, .. } | BlockFormat::Pvrtc2 { rate } => {
            each_cell(strip, rate, PvrtcKind::of(format))
        }
        BlockFormat::Astc { .. } | BlockFormat::AstcReduced { .. } => unreachable!("ASTC is not decoded in strips"),
    }
}

fn each<const BYTES: usize, const TEXELS: usize, T: Pod>(
    mut strip: DecodeStrip,
    decode: impl Fn(&[u8; BYTES]) -> [[T; 4]; TEXELS],
) {
    for (column, block) in strip.blocks.as_chunks().0.iter().enumerate() {
        store(&mut strip.rows, column, decode(block));
    }
}

fn each_cell(mut strip: DecodeStrip, rate: PvrtcRate, kind: PvrtcKind) {
    for (column, blocks) in strip.blocks.windows(32).step_by(16).filter_map(<[u8]>::first_chunk).enumerate() {
        match rate {
            PvrtcRate::Bpp2 => store(&mut strip.rows, column, pvrtc::decode::<32>(blocks, kind)),
            PvrtcRate::Bpp4 => store(&mut strip.rows, column, pvrtc::decode::<16>(blocks, kind)),
        }
    }
}

#[inline(always)]
fn store<const TEXELS: usize, T: Pod>(rows: &mut [&mut [u8]; 4], column: usize, texels: [[T; 4]; TEXELS]) {
    let width = TEXELS * size_of::<T>();
    for (row, texels) in rows.iter_mut().zip(texels.chunks_exact(TEXELS / 4)) {
        row[column * width..][..width].copy_from_slice(bytemuck::cast_slice(texels));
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
