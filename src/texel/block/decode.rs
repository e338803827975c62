//! Walks an image's rows of blocks, choosing the decoder and cropping at the edges.

use super::grid::DecodeStrip;
use super::{BlockFormat, DecodedFormat, Grid, astc, scalar};
use crate::Extent;
use tepui_base::simd::SimdLevel;

/// How many blocks at a time go through scratch memory, at the right and bottom edges.
const EDGE_BLOCKS: usize = 4;

/// Decodes `extent` texels, starting at a block's corner, on this thread. Bytes of `out` between the rows stay as they
/// are.
///
/// # Panics
/// If `format` does not decode to `output`, or if either grid is too small for `extent`.
pub fn decode(
    format: BlockFormat,
    level: SimdLevel,
    blocks: Grid<&[u8]>,
    extent: Extent,
    output: DecodedFormat,
    mut out: Grid<&mut [u8]>,
) {
    assert!(format.decodes_to(output), "{format:?} does not decode to {output:?}");
    if extent.is_empty() {
        return;
    }
    if let BlockFormat::Astc { footprint, profile } = format {
        return astc::decode(footprint, profile, level, blocks, extent, output, out);
    }
    let decoder = StripDecoder::new(format, level, output);
    let [width, height, depth] = extent.to_array().map(|size| size as usize);
    let row_bytes = width * output.texel_bytes();
    if height == 1 {
        // The stride of a single row is arbitrary, but `chunks_mut` needs a true one.
        out.row_stride = row_bytes;
    }
    for slice in 0..depth {
        for top in (0..height).step_by(4) {
            let source = &blocks.bytes[blocks.row_start(top / 4, slice)..][..width.div_ceil(4) * format.block_bytes()];
            let (start, count) = (out.row_start(top, slice), (height - top).min(4));
            let band = &mut out.bytes[start..][..(count - 1) * out.row_stride + row_bytes];
            let mut rows: [&mut [u8]; 4] = Default::default();
            for (row, bytes) in rows.iter_mut().zip(band.chunks_mut(out.row_stride)) {
                *row = &mut bytes[..row_bytes];
            }
            decoder.decode_cropped(source, &mut rows[..count]);
        }
    }
}

struct StripDecoder {
    format: BlockFormat,
    output: DecodedFormat,
    level: SimdLevel,
    decode: fn(BlockFormat, SimdLevel, DecodedFormat, DecodeStrip),
    /// `decode` takes multiples of this many blocks, a power of two.
    group: usize,
}

impl StripDecoder {
    fn new(format: BlockFormat, level: SimdLevel, output: DecodedFormat) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(group) = super::vector::blocks_at_once(level) {
            return Self { format, output, level, decode: super::vector::decode, group };
        }
        Self {
            format,
            output,
            level,
            decode: |format, _, output, strip| scalar::decode(format, output, strip),
            group: 1,
        }
    }

    /// Decodes `blocks` into up to four rows, which may end within the last block.
    fn decode_cropped(&self, blocks: &[u8], rows: &mut [&mut [u8]]) {
        let (block_bytes, block_width) = (self.format.block_bytes(), 4 * self.output.texel_bytes());
        let mut done = 0;
        if let [first, second, third, fourth] = rows {
            done = (first.len() / block_width) & !(self.group - 1);
            if done > 0 {
                let rows = [first, second, third, fourth].map(|row| &mut row[..done * block_width]);
                (self.decode)(
                    self.format,
                    self.level,
                    self.output,
                    DecodeStrip { blocks: &blocks[..done * block_bytes], rows },
                );
            }
        }
        for edge in blocks[done * block_bytes..].chunks(EDGE_BLOCKS * block_bytes) {
            let count = (edge.len() / block_bytes).next_multiple_of(self.group);
            let (mut padded, mut texels) = ([0; EDGE_BLOCKS * 16], [[0; EDGE_BLOCKS * 32]; 4]);
            padded[..edge.len()].copy_from_slice(edge);
            let scratch = texels.each_mut().map(|row| &mut row[..count * block_width]);
            (self.decode)(
                self.format,
                self.level,
                self.output,
                DecodeStrip { blocks: &padded[..count * block_bytes], rows: scratch },
            );
            for (row, texels) in rows.iter_mut().zip(&texels) {
                let rest = &mut row[done * block_width..];
                let length = rest.len().min(count * block_width);
                rest[..length].copy_from_slice(&texels[..length]);
            }
            done += EDGE_BLOCKS;
        }
    }
}
