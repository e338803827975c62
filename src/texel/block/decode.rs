//! The entry to all decoders. Chooses how to walk the image: by ASTC's tiles, by PVRTC's cells, or by rows of blocks.

use super::format::{BlockFormat, DecodedFormat};
use super::grid::Grid;
use super::image::BlockImage;
use super::strip::StripDecoder;
use super::{astc, astc_reduced, cells};
use crate::{Extent, Offset, Region};
use tepui_base::simd::SimdLevel;

/// Decodes a whole image, as `decode_region` does.
pub fn decode(
    format: BlockFormat,
    level: SimdLevel,
    blocks: Grid<&[u8]>,
    extent: Extent,
    output: DecodedFormat,
    out: Grid<&mut [u8]>,
) {
    decode_region(&BlockImage { format, blocks, extent }, Region::whole(extent), level, output, out);
}

/// Decodes a region on this thread. It starts at a block's corner, and may reach to the end of the image's last block.
/// Bytes of `out` between the rows stay as they are.
///
/// # Panics
/// If the format does not decode to `output`, or if either grid is too small.
pub fn decode_region(
    image: &BlockImage,
    region: Region,
    level: SimdLevel,
    output: DecodedFormat,
    out: Grid<&mut [u8]>,
) {
    let (format, Region { offset, extent }) = (image.format, region);
    assert!(format.decodes_to(output), "{format:?} does not decode to {output:?}");
    if extent.is_empty() {
        return;
    }
    if format.blends_blocks() {
        return cells::decode(&StripDecoder::new(format, level, output), image, region, out);
    }
    let first = Offset::from(format.stored_blocks(offset.to_array().into()).to_array());
    let blocks = Grid { bytes: &image.blocks.bytes[image.start_in_rows(first)..], ..image.blocks };
    match format {
        BlockFormat::Astc { footprint, profile } => {
            astc::decode(footprint, profile, level, blocks, extent, output, out);
        }
        BlockFormat::AstcReduced { footprint, to } => astc_reduced::decode(footprint, to, level, blocks, extent, out),
        _ => decode_rows(format, level, blocks, extent, output, out),
    }
}

fn decode_rows(
    format: BlockFormat,
    level: SimdLevel,
    blocks: Grid<&[u8]>,
    extent: Extent,
    output: DecodedFormat,
    mut out: Grid<&mut [u8]>,
) {
    let decoder = StripDecoder::new(format, level, output);
    let [width, height, depth] = extent.to_array().map(|size| size as usize);
    let source_bytes = format.stored_blocks(extent).width as usize * format.block_bytes();
    let row_bytes = width * output.texel_bytes();
    if height == 1 {
        // The stride of a single row is arbitrary, but `chunks_mut` needs a true one.
        out.row_stride = row_bytes;
    }
    for slice in 0..depth {
        for top in (0..height).step_by(4) {
            let source = &blocks.bytes[blocks.row_start(top / 4, slice)..][..source_bytes];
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
