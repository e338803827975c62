//! The decoders for AVX2 and AVX-512. Each is written once, over `Lanes`, and has no branch that depends on a block's
//! mode, apart from skipping rare ETC2 modes. They work on planes: one channel of a block's 16 texels, in row order.

mod atc;
mod bc6h;
mod bc7;
mod bptc;
mod eac;
mod etc;
mod fields;
mod fxt1;
mod group;
mod lanes;
mod planes;
mod pvrtc;
mod rgtc;
mod s3tc;

pub use lanes::blocks_at_once;

use super::grid::DecodeStrip;
use super::tables::etc::Alpha;
use super::tables::pvrtc::PvrtcKind;
use super::{BlockFormat, DecodedFormat, PvrtcRate};
use group::BlockGroup;
use lanes::{Lanes, LanesKernel};
use planes::{red_green, rows8, rows16, with_alpha};
use tepui_base::simd::SimdLevel;

/// `strip` holds a multiple of `blocks_at_once(level)` blocks.
pub fn decode(format: BlockFormat, level: SimdLevel, output: DecodedFormat, strip: DecodeStrip) {
    lanes::run(level, Decode { format, output, strip });
}

struct Decode<'a> {
    format: BlockFormat,
    output: DecodedFormat,
    strip: DecodeStrip<'a>,
}

/// Runs `$rows` on each of `$chunks`, and stores the rows of texels that it gives in the strip.
macro_rules! each_chunk {
    ($strip:ident, $chunks:expr, |$chunk:ident| $rows:expr) => {{
        let [first, second, third, fourth] = $strip.rows;
        let (mut first, mut second, mut third, mut fourth) = (&mut *first, &mut *second, &mut *third, &mut *fourth);
        for $chunk in $chunks {
            let rows = $rows;
            (first, second) = (store(first, rows[0]), store(second, rows[1]));
            (third, fourth) = (store(third, rows[2]), store(fourth, rows[3]));
        }
    }};
}

/// As `each_chunk`, over the strip's groups of blocks.
macro_rules! each_group {
    ($strip:ident, $block_bytes:literal, |$group:ident| $rows:expr) => {
        each_chunk!($strip, $strip.blocks.chunks_exact(V::BLOCKS * $block_bytes), |bytes| {
            let $group = BlockGroup::<V>::load(bytes);
            $rows
        })
    };
}

impl LanesKernel for Decode<'_> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        let Self { format, output, strip } = self;
        match format {
            BlockFormat::Bc1 { alpha } => {
                let black_alpha = if alpha { 0 } else { 255 };
                each_group!(strip, 8, |group| rows8(s3tc::bc1(group.bits, black_alpha)));
            }
            BlockFormat::Bc2 => each_group!(strip, 16, |group| {
                with_alpha(s3tc::four_colors(group.second_half()), s3tc::explicit_alpha(group.bits))
            }),
            BlockFormat::Bc3 => {
                let alpha = rgtc::RgtcDecoder::new(DecodedFormat::Rgba8Unorm);
                each_group!(strip, 16, |group| {
                    with_alpha(s3tc::four_colors(group.second_half()), alpha.bytes(group.bits))
                });
            }
            BlockFormat::Bc4 { .. }
            | BlockFormat::Bc5 { .. }
            | BlockFormat::Latc1 { .. }
            | BlockFormat::Latc2 { .. } => {
                let (rgtc, zero) = (rgtc::RgtcDecoder::new(output), V::splat8(0));
                let (one8, one16) = (V::splat8(output.one() as u8), V::splat16(output.one()));
                match (format.block_bytes(), output.texel_bytes()) {
                    (8, 4) => each_group!(strip, 8, |group| rows8([rgtc.bytes(group.bits), zero, zero, one8])),
                    (8, _) => each_group!(strip, 8, |group| red_green(rgtc.words(group.bits), [zero; 2], one16)),
                    (_, 4) => each_group!(strip, 16, |group| {
                        rows8([rgtc.bytes(group.bits), rgtc.bytes(group.second_half()), zero, one8])
                    }),
                    _ => each_group!(strip, 16, |group| {
                        red_green(rgtc.words(group.bits), rgtc.words(group.second_half()), one16)
                    }),
                }
            }
            BlockFormat::Bc6h { signed: false } => {
                each_group!(strip, 16, |group| rows16(bc6h::planes::<V, false>(group)))
            }
            BlockFormat::Bc6h { signed: true } => {
                each_group!(strip, 16, |group| rows16(bc6h::planes::<V, true>(group)))
            }
            BlockFormat::Bc7 => each_group!(strip, 16, |group| bc7::rows(group)),
            BlockFormat::Etc2Rgb => each_group!(strip, 8, |group| rows8(etc::planes(group.word(0), Alpha::Opaque))),
            BlockFormat::Etc2PunchThrough => {
                each_group!(strip, 8, |group| rows8(etc::planes(group.word(0), Alpha::PunchThrough)));
            }
            BlockFormat::Etc2Rgba => each_group!(strip, 16, |group| {
                with_alpha(etc::planes(group.word(1), Alpha::Opaque), eac::alpha(group))
            }),
            BlockFormat::EacR11 { .. } => each_group!(strip, 8, |group| {
                red_green(eac::words(group, 0, output), [V::splat8(0); 2], V::splat16(output.one()))
            }),
            BlockFormat::EacRg11 { .. } => each_group!(strip, 16, |group| {
                red_green(eac::words(group, 0, output), eac::words(group, 1, output), V::splat16(output.one()))
            }),
            BlockFormat::Fxt1 { alpha } => {
                let least_alpha = if alpha { 0 } else { 255 };
                each_group!(strip, 16, |group| fxt1::rows(group, least_alpha));
            }
            BlockFormat::AtcRgb => each_group!(strip, 8, |group| rows8(atc::colors(group.bits))),
            BlockFormat::AtcExplicitAlpha => each_group!(strip, 16, |group| {
                with_alpha(atc::colors(group.second_half()), s3tc::explicit_alpha(group.bits))
            }),
            BlockFormat::AtcInterpolatedAlpha => {
                let alpha = rgtc::RgtcDecoder::new(DecodedFormat::Rgba8Unorm);
                each_group!(strip, 16, |group| with_alpha(atc::colors(group.second_half()), alpha.bytes(group.bits)));
            }
            BlockFormat::Pvrtc1 { rate, .. } | BlockFormat::Pvrtc2 { rate } => {
                let (kind, cells) = (PvrtcKind::of(format), V::BLOCKS);
                match rate {
                    PvrtcRate::Bpp2 => each_chunk!(strip, columns(strip.blocks, cells / 2), |columns| {
                        rows8(pvrtc::planes_2bpp::<V>(columns, kind))
                    }),
                    PvrtcRate::Bpp4 => each_chunk!(strip, columns(strip.blocks, cells), |columns| {
                        rows8(pvrtc::planes_4bpp::<V>(columns, kind))
                    }),
                }
            }
            BlockFormat::Astc { .. } | BlockFormat::AstcReduced { .. } => unreachable!("ASTC is not decoded in strips"),
        }
    }
}

/// The blocks at the edges of each run of `cells`. Neighbouring runs share an edge.
#[inline(always)]
fn columns(blocks: &[u8], cells: usize) -> impl Iterator<Item = &[u8]> {
    blocks.windows(16 * (cells + 1)).step_by(16 * cells)
}

/// Writes vectors at the start of `row`, and returns the rest.
#[inline(always)]
fn store<V: Lanes, const N: usize>(mut row: &mut [u8], vectors: [V; N]) -> &mut [u8] {
    for vector in vectors {
        let (start, rest) = row.split_at_mut(size_of::<V>());
        start.copy_from_slice(bytemuck::bytes_of(&vector));
        row = rest;
    }
    row
}
