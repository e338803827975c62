//! ASTC in its full profile: flat and solid footprints, LDR, sRGB and HDR. Quoted titles are sections of the Khronos
//! Data Format Specification's chapter on ASTC.

/// An array computed at compile time, where `array::from_fn` is not available. `$blank` is any value of the entries' type.
macro_rules! table {
    (|$index:ident| $entry:expr, $blank:expr) => {{
        let mut table = [$blank; _];
        const_for!($index in 0..table.len() => { table[$index] = $entry; });
        table
    }};
}

#[cfg(target_arch = "x86_64")]
mod avx2;
pub(super) mod block_mode;
pub(super) mod color;
pub(super) mod endpoints;
pub(super) mod footprint;
pub(super) mod grid_size;
mod header;
pub(super) mod infill;
mod portable;
pub(super) mod sequence;
mod tile;

use super::{AstcProfile, DecodedFormat, Grid};
use crate::Extent;
use footprint::{Footprint, RUN};
use tepui_base::simd::SimdLevel;
use tile::{BATCH, BATCH_LINES, Block, DecodeMode, Tile, TileLine};

/// Illegal blocks come out as opaque magenta.
pub(super) fn decode(
    footprint: [u8; 3],
    profile: AstcProfile,
    level: SimdLevel,
    blocks: Grid<&[u8]>,
    extent: Extent,
    decoded: DecodedFormat,
    out: Grid<&mut [u8]>,
) {
    let output = match (profile, decoded) {
        (AstcProfile::Srgb, _) => DecodeMode::Srgb8,
        (AstcProfile::Linear, DecodedFormat::Rgba16Float) => DecodeMode::Half,
        (AstcProfile::Linear, _) => DecodeMode::Unorm8,
    };
    let footprint = Footprint::get(footprint);
    let job = DecodeJob { footprint, blocks, extent, texel_bytes: decoded.texel_bytes(), out };
    #[cfg(target_arch = "x86_64")]
    if level.has_avx2() {
        let mut decoder = avx2::BatchDecoder::new(footprint, output);
        // SAFETY: the level proves that the processor has the decoder's features.
        return job.run(&mut |batch, tiles, tile_lines| unsafe { decoder.decode(batch, tiles, tile_lines) });
    }
    let _ = level;
    job.run(&mut |batch, tiles, tile_lines| {
        for (block, tile) in batch.iter().zip(tiles.chunks_exact_mut(tile_lines)) {
            portable::decode_block(block, footprint, output, Tile(tile));
        }
    });
}

struct DecodeJob<'a> {
    footprint: &'a Footprint,
    blocks: Grid<&'a [u8]>,
    extent: Extent,
    texel_bytes: usize,
    out: Grid<&'a mut [u8]>,
}

/// Decodes blocks to consecutive tiles of the given number of lines.
type DecodeBatch<'a> = dyn FnMut(&[Block], &mut [TileLine], usize) + 'a;

impl DecodeJob<'_> {
    /// Decodes each batch of blocks to tiles, and copies out the part that lies inside the image.
    fn run(self, decode_batch: &mut DecodeBatch) {
        let [block_width, block_height, block_depth] = self.footprint.shape.size();
        let [width, height, depth] = self.extent.to_array().map(|size| size as usize);
        let (tile_row, image_row) = (block_width * self.texel_bytes, width * self.texel_bytes);
        let Grid { bytes: out, row_stride, slice_stride } = self.out;
        let mut tiles = [TileLine::default(); BATCH_LINES];
        let tile_lines = self.footprint.shape.volume().div_ceil(RUN) * self.texel_bytes / 4;
        let (batch_size, tile_bytes) = (BATCH.min(BATCH_LINES / tile_lines), tile_lines * size_of::<TileLine>());
        for (block_slice, z) in (0..depth).step_by(block_depth).enumerate() {
            for (block_row, y) in (0..height).step_by(block_height).enumerate() {
                let first = block_slice * self.blocks.slice_stride + block_row * self.blocks.row_stride;
                let blocks: &[Block] = &self.blocks.bytes[first..].as_chunks().0[..width.div_ceil(block_width)];
                for (batch, x) in blocks.chunks(batch_size).zip((0..).step_by(batch_size * tile_row)) {
                    decode_batch(batch, &mut tiles, tile_lines);
                    let length = (batch.len() * tile_row).min(image_row - x);
                    for slice in 0..block_depth.min(depth - z) {
                        for row in 0..block_height.min(height - y) {
                            let from = &bytemuck::bytes_of(&tiles)[(slice * block_height + row) * tile_row..];
                            let to = &mut out[(z + slice) * slice_stride + (y + row) * row_stride + x..][..length];
                            join_rows(from, tile_bytes, tile_row, to);
                        }
                    }
                }
            }
        }
    }
}

/// Fills `to` with one row of each tile. The usual lengths are spelt out so that they become moves, not calls to
/// `memcpy`.
#[inline(always)]
fn join_rows(tiles: &[u8], tile_bytes: usize, tile_row: usize, to: &mut [u8]) {
    macro_rules! copy {
        ($($usual:literal)*) => {
            match tile_row {
                $($usual => copy!(@ $usual),)*
                _ => copy!(@ tile_row),
            }
        };
        (@ $length:expr) => {{
            let (mut rows, mut start) = (to.chunks_exact_mut($length), 0);
            for row in &mut rows {
                row.copy_from_slice(&tiles[start..start + $length]);
                start += tile_bytes;
            }
            let rest = rows.into_remainder();
            if !rest.is_empty() {
                rest.copy_from_slice(&tiles[start..][..rest.len()]);
            }
        }};
    }
    copy!(16 20 24 32 40 48 64 80 96)
}
