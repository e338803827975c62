//! The decoders for AVX2 and AVX-512. Each is written once, over `Lanes`, and has no branch that depends on a block's
//! mode, apart from skipping rare ETC2 modes. They work on planes: one channel of a block's 16 texels, in row order.

mod bc6h;
mod bc7;
mod bptc;
mod eac;
mod etc;
mod fields;
mod lanes;
mod rgtc;
mod s3tc;

pub use lanes::blocks_at_once;

use super::decode::DecodeStrip;
use super::tables::etc::Alpha;
use super::{BlockFormat, DecodedFormat};
use lanes::{Lanes, LanesKernel, MAX_BLOCKS};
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

/// Runs `$rows` on each group of blocks in the strip, and stores the rows of texels that it gives.
macro_rules! each_group {
    ($strip:ident, $block_bytes:literal, |$group:ident| $rows:expr) => {{
        let [first, second, third, fourth] = $strip.rows;
        let (mut first, mut second, mut third, mut fourth) = (&mut *first, &mut *second, &mut *third, &mut *fourth);
        for bytes in $strip.blocks.chunks_exact(V::BLOCKS * $block_bytes) {
            let $group = BlockGroup::<V>::load(bytes);
            let rows = $rows;
            (first, second) = (store(first, rows[0]), store(second, rows[1]));
            (third, fourth) = (store(third, rows[2]), store(fourth, rows[3]));
        }
    }};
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
            BlockFormat::Bc4 { .. } | BlockFormat::Bc5 { .. } => {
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
            BlockFormat::Astc { .. } => unreachable!("ASTC is not decoded in strips"),
        }
    }
}

/// As many blocks as a vector holds.
#[derive(Clone, Copy)]
struct BlockGroup<'a, V> {
    bytes: &'a [u8],
    bits: V,
}

impl<'a, V: Lanes> BlockGroup<'a, V> {
    #[inline(always)]
    fn load(bytes: &'a [u8]) -> Self {
        let bits =
            if bytes.len() < size_of::<V>() { V::load_halves(bytes) } else { bytemuck::pod_read_unaligned(bytes) };
        Self { bytes, bits }
    }

    /// Finds each block's row of a table.
    #[inline(always)]
    fn rows<R>(self, row: impl Fn(&[u8]) -> &'static R) -> [&'static R; MAX_BLOCKS] {
        let size = self.bytes.len() / V::BLOCKS;
        let mut rows = [row(&self.bytes[..size]); MAX_BLOCKS];
        for (lane, found) in rows[..V::BLOCKS].iter_mut().enumerate().skip(1) {
            *found = row(&self.bytes[lane * size..][..size]);
        }
        rows
    }

    /// The blocks' last eight bytes, moved to the start.
    #[inline(always)]
    fn second_half(self) -> V {
        self.bits.shuffle(V::constant([0x0f0e_0d0c_0b0a_0908_u64; 2]))
    }

    /// The blocks' first or second big-endian 64 bits, as a little-endian number at the start.
    #[inline(always)]
    fn word(self, half: u8) -> V {
        self.bits.shuffle(V::constant([0x0001_0203_0405_0607_u64; 2]).add8(V::splat8(8 * half)))
    }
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

/// Interleaves four planes of bytes into four rows of texels.
#[inline(always)]
fn rows8<V: Lanes>([red, green, blue, alpha]: [V; 4]) -> [[V; 1]; 4] {
    let (red_green, blue_alpha) = (red.zip8(green), blue.zip8(alpha));
    let ([first, second], [third, fourth]) = (red_green[0].zip16(blue_alpha[0]), red_green[1].zip16(blue_alpha[1]));
    [[first], [second], [third], [fourth]]
}

#[inline(always)]
fn with_alpha<V: Lanes>([red, green, blue, _]: [V; 4], alpha: V) -> [[V; 1]; 4] {
    rows8([red, green, blue, alpha])
}

/// Interleaves four planes of words, each in two vectors of two rows, into four rows of texels.
#[inline(always)]
fn rows16<V: Lanes>([red, green, blue, alpha]: [[V; 2]; 4]) -> [[V; 2]; 4] {
    let mut rows = [red; 4];
    for (y, row) in rows.iter_mut().enumerate() {
        let (red_green, blue_alpha) = (red[y / 2].zip16(green[y / 2]), blue[y / 2].zip16(alpha[y / 2]));
        let [left, right] = red_green[y % 2].zip32(blue_alpha[y % 2]);
        *row = left.zip_lanes(right);
    }
    rows
}

#[inline(always)]
fn red_green<V: Lanes>(red: [V; 2], green: [V; 2], one: V) -> [[V; 2]; 4] {
    rows16([red, green, [V::splat8(0); 2], [one; 2]])
}

/// The words of `palette` that a plane of word indices names.
#[inline(always)]
fn look_up_words<V: Lanes>(palette: V, mut indices: [V; 2]) -> [V; 2] {
    for half in &mut indices {
        *half = palette.shuffle(half.mul16(V::splat16(0x0202)).add16(V::splat16(0x0100)));
    }
    indices
}

/// One byte of the lane as a number in every word.
#[inline(always)]
fn broadcast_byte<V: Lanes>(lane: V, byte: u8) -> V {
    lane.shuffle(V::constant([[byte, lanes::ZERO]; 8]))
}

/// Extends the sign of words whose sign bit is `sign`, and leaves alone those for which that is zero.
#[inline(always)]
fn sign_extend<V: Lanes>(words: V, sign: V) -> V {
    words.xor(sign).sub16(sign)
}
