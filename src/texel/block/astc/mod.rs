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
pub(super) mod color;
pub(super) mod endpoints;
pub(super) mod footprint;
pub(super) mod header;
pub(super) mod infill;
mod portable;
pub(super) mod sequence;

use super::{AstcProfile, DecodedFormat, Grid};
use crate::Extent;
use footprint::{Footprint, MAX_TEXELS};
use tepui_base::simd::SimdLevel;

type Block = [u8; 16];

/// How many blocks a decoder may prepare at once.
const BATCH: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum DecodeMode {
    Srgb8,
    /// The nearest 8-bit values to what `Half` gives.
    Unorm8,
    Half,
}

/// The texels of one block, in raster order.
#[repr(align(32))]
struct Tile([[u16; 4]; MAX_TEXELS]);

impl Tile {
    #[inline(always)]
    fn halves(&mut self) -> &mut [[u16; 4]; MAX_TEXELS] {
        &mut self.0
    }

    #[inline(always)]
    fn bytes(&mut self) -> &mut [[u8; 4]; MAX_TEXELS] {
        &mut bytemuck::cast_mut::<_, [_; 2]>(&mut self.0)[0]
    }
}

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
        #[target_feature(enable = "avx2,f16c,bmi1,bmi2,lzcnt")]
        fn with_avx2(job: DecodeJob, output: DecodeMode) {
            let mut decoder = avx2::BatchDecoder::new(job.footprint, output);
            job.run(|batch, index, tile| {
                if index == 0 {
                    decoder.prepare(batch);
                }
                decoder.paint(index, &batch[index], tile);
            });
        }
        // SAFETY: the level proves that the processor has these features.
        return unsafe { with_avx2(job, output) };
    }
    let _ = level;
    job.run(|batch, index, tile| portable::decode_block(&batch[index], footprint, output, tile));
}

struct DecodeJob<'a> {
    footprint: &'a Footprint,
    blocks: Grid<&'a [u8]>,
    extent: Extent,
    texel_bytes: usize,
    out: Grid<&'a mut [u8]>,
}

impl DecodeJob<'_> {
    /// Decodes each block to a tile, and copies out the part that lies inside the image. `decode_block` is given
    /// the blocks of each batch in order, by their index in it.
    #[inline(always)]
    fn run(self, mut decode_block: impl FnMut(&[Block], usize, &mut Tile)) {
        let [block_width, block_height, block_depth] = self.footprint.shape.size();
        let [width, height, depth] = self.extent.to_array().map(|size| size as usize);
        let (tile_row, image_row) = (block_width * self.texel_bytes, width * self.texel_bytes);
        let Grid { bytes: out, row_stride, slice_stride } = self.out;
        let mut tile = Tile([[0; 4]; _]);
        for (block_slice, z) in (0..depth).step_by(block_depth).enumerate() {
            for (block_row, y) in (0..height).step_by(block_height).enumerate() {
                let (rows, slices) = (block_height.min(height - y), block_depth.min(depth - z));
                let first = block_slice * self.blocks.slice_stride + block_row * self.blocks.row_stride;
                let blocks: &[Block] = &self.blocks.bytes[first..].as_chunks().0[..width.div_ceil(block_width)];
                for column in 0..blocks.len() {
                    let start = column / BATCH * BATCH;
                    decode_block(&blocks[start..blocks.len().min(start + BATCH)], column - start, &mut tile);
                    let x = column * tile_row;
                    for slice in 0..slices {
                        let from = &bytemuck::bytes_of(&tile.0)[slice * block_height * tile_row..];
                        let to = &mut out[(z + slice) * slice_stride + y * row_stride + x..];
                        copy_rows((from, tile_row), (to, row_stride), rows, tile_row.min(image_row - x));
                    }
                }
            }
        }
    }
}

/// Each side comes with its stride. The usual lengths are spelt out so that they become moves, not calls to `memcpy`.
#[inline(always)]
fn copy_rows((from, from_stride): (&[u8], usize), (to, to_stride): (&mut [u8], usize), rows: usize, length: usize) {
    macro_rules! copy {
        ($($usual:literal)*) => {
            match length {
                $($usual => copy!(@ $usual),)*
                _ => copy!(@ length),
            }
        };
        (@ $length:expr) => {
            for row in 0..rows {
                to[row * to_stride..][..$length].copy_from_slice(&from[row * from_stride..][..$length]);
            }
        };
    }
    copy!(16 20 24 32 40 48 64 80 96)
}
