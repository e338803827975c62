//! Conversions with a compressed image on either side. What a codec cannot reach directly goes through a small strip.

use super::{Conversion, RowConverter};
use crate::block::{self, DecodedFormat, Grid};
use crate::ops::bands::{Grain, for_each_band, for_each_band_of};
use crate::{
    BlockFormat, ColorSpace, Extent, Format, ImageMut, ImageRef, Layout, NumericType, Offset, PixelFormat, Region,
};
use tepui_base::simd::SimdLevel;

/// Fits the first-level cache, and holds several of the largest blocks.
const STRIP_BYTES: usize = 16 << 10;

pub fn convert(level: SimdLevel, src: ImageRef<'_>, origin: Offset, dst: ImageMut<'_>, conversion: &Conversion<'_>) {
    match dst.format() {
        Format::Plain(to) => {
            let reader = RegionReader::new(level, src, origin, to, conversion);
            let footprint = src.format().footprint();
            let grain = Grain { step: [footprint.height, footprint.depth], phase: [origin.y, origin.z] };
            for_each_band_of(dst, reader.texel_work(), grain, |offset, band| reader.read(offset, band));
        }
        Format::Block(format) => {
            let input = format.encoded_from().expect("the caller checks that the format has an encoder");
            let reader = RegionReader::new(level, src, origin, format.texel(input), conversion);
            let block_work = match format {
                BlockFormat::Astc { footprint: [x, y, z], .. } => usize::from(x * y * z) << 10,
                _ if format.block_bytes() == 8 => 1 << 10,
                _ => 8 << 10,
            };
            for_each_band(dst, block_work, |offset, band| encode(&reader, offset, format, band));
        }
    }
}

/// Reads any part of any image as texels of one uncompressed format.
struct RegionReader<'a> {
    level: SimdLevel,
    src: ImageRef<'a>,
    origin: Offset,
    decoder: Option<(BlockFormat, DecodedFormat)>,
    to: PixelFormat,
    rows: RowConverter<'a>,
}

impl<'a> RegionReader<'a> {
    fn new(level: SimdLevel, src: ImageRef<'a>, origin: Offset, to: PixelFormat, conversion: &Conversion<'a>) -> Self {
        let (from, decoder) = match src.format() {
            Format::Plain(from) => (from, None),
            Format::Block(format) => {
                let decoded = decoded_for(format, to, conversion);
                (format.texel(decoded), Some((format, decoded)))
            }
        };
        Self { level, src, origin, decoder, to, rows: RowConverter::new(level, from, to, conversion) }
    }

    fn texel_work(&self) -> usize {
        self.rows.texel_work() + self.decoder.map_or(4, |(format, _)| format.texel_work())
    }

    fn region(&self, offset: Offset, extent: Extent) -> Region {
        Region::new(self.origin + offset, extent)
    }

    fn read(&self, offset: Offset, mut dst: ImageMut<'_>) {
        let wanted = self.region(offset, dst.extent());
        let Some((format, decoded)) = self.decoder else {
            return self.rows.image(self.src.region(wanted), dst);
        };
        let covering = wanted.start_on_block(format.footprint());
        if self.rows.is_copy() && covering == wanted && dst.rows_are_disjoint() {
            return self.decode(format, decoded, wanted, dst);
        }
        for_each_strip(covering, format, format.texel(decoded), |part, mut strip| {
            self.decode(format, decoded, part, strip.reborrow());
            let used = part.intersection(wanted);
            let texels = strip.view().region(Region::new(used.offset - part.offset, used.extent));
            self.rows.image(texels, dst.reborrow().region(Region::new(used.offset - wanted.offset, used.extent)));
        });
    }

    fn decode(&self, format: BlockFormat, decoded: DecodedFormat, region: Region, dst: ImageMut<'_>) {
        block::decode_region(&self.src.block_image(format), region, self.level, decoded, grid_mut(dst));
    }
}

/// A reader of bytes gets them from the decoder where it can, which is faster and rounds only once.
fn decoded_for(format: BlockFormat, to: PixelFormat, conversion: &Conversion<'_>) -> DecodedFormat {
    let bytes = if to.kind() == NumericType::Snorm { DecodedFormat::Rgba8Snorm } else { DecodedFormat::Rgba8Unorm };
    let wants_bytes = to.fields().all(|field| field.bits == 8) && conversion.hook.is_none();
    let linear = conversion.src_space == ColorSpace::Linear && conversion.dst_space == ColorSpace::Linear;
    if wants_bytes && linear && format.decodes_to(bytes) { bytes } else { format.decoded() }
}

fn encode(reader: &RegionReader<'_>, offset: Offset, format: BlockFormat, mut dst: ImageMut<'_>) {
    let extent = dst.extent();
    if reader.decoder.is_none() && reader.rows.is_copy() {
        let texels = reader.src.region(reader.region(offset, extent));
        return block::encode(format, reader.level, grid(texels), extent, grid_mut(dst));
    }
    for_each_strip(Region::whole(extent), format, reader.to, |part, mut strip| {
        reader.read(offset + part.offset, strip.reborrow());
        block::encode(format, reader.level, grid(strip.view()), part.extent, grid_mut(dst.reborrow().region(part)));
    });
}

/// Cuts a region that starts on a block into runs of blocks, and lends scratch texels for each.
fn for_each_strip(
    region: Region,
    blocks: BlockFormat,
    texels: PixelFormat,
    mut work: impl FnMut(Region, ImageMut<'_>),
) {
    let footprint = blocks.footprint();
    let block_bytes = (footprint.width * footprint.height * footprint.depth) as usize * texels.texel_bytes();
    let step = Extent { width: (STRIP_BYTES / block_bytes) as u32 * footprint.width, ..footprint };
    let mut scratch = [0; STRIP_BYTES];
    let starts = |length: u32, step: u32| (0..length).step_by(step as usize);
    for z in starts(region.extent.depth, step.depth) {
        for y in starts(region.extent.height, step.height) {
            for x in starts(region.extent.width, step.width) {
                let part = Region::new(region.offset + Offset::new(x, y, z), step).intersection(region);
                let layout = Layout::tight(texels, part.extent).expect("a strip is small");
                work(part, ImageMut::new(&mut scratch, layout));
            }
        }
    }
}

fn grid(image: ImageRef<'_>) -> Grid<&[u8]> {
    Grid { bytes: image.bytes(), row_stride: image.row_stride(), slice_stride: image.slice_stride() }
}

fn grid_mut(image: ImageMut<'_>) -> Grid<&mut [u8]> {
    Grid { row_stride: image.row_stride(), slice_stride: image.slice_stride(), bytes: image.into_bytes() }
}
