//! A chain's first level as a PNG file, with its faces, layers or slices one below the other.

use crate::chain::MipChain;
use crate::vulkan::DynamicRange;
use png::ColorType;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use tepui_state::format::InternalFormat;
use tepui_texel::block::AstcProfile;
use tepui_texel::{BlockFormat, Channel, Channels, Conversion, Encoding, Extent, Format, Image, Offset, PixelFormat};

/// Slices are left out once the picture is this high.
const TALLEST: u32 = 16_384;

/// Hands each of the first `count` slices to `visit`, converted.
fn for_each_slice(
    chain: &MipChain,
    count: usize,
    format: PixelFormat,
    mut visit: impl FnMut(&mut [u8]) -> io::Result<()>,
) -> io::Result<()> {
    let shape = chain.shape();
    let slice = Image::new(format, Extent { depth: 1, ..shape.extent });
    let mut slice = slice.map_err(|why| io::Error::other(why.to_string()))?;
    let layers = chain.levels[0].iter().flat_map(|face| (0..shape.extent.depth).map(move |layer| (face, layer)));
    for (face, layer) in layers.take(count) {
        let first_sample = Offset::new(0, 0, layer * shape.slices_per_layer());
        tepui_texel::convert(face.read().view(), first_sample, slice.view_mut(), &Conversion::default());
        visit(slice.view_mut().into_bytes())?;
    }
    Ok(())
}

fn shown_as(format: &InternalFormat) -> (PixelFormat, ColorType) {
    if format.has(Channel::Depth) {
        (PixelFormat::new(Channels::Depth, Encoding::Unorm8), ColorType::Grayscale)
    } else if format.has(Channel::Stencil) {
        (PixelFormat::STENCIL8, ColorType::Grayscale)
    } else if format.is_integer_color() {
        // An integer alpha is data more often than opacity.
        (PixelFormat::new(Channels::Rgb, Encoding::Uint8), ColorType::Rgb)
    } else {
        (PixelFormat::RGBA8, ColorType::Rgba)
    }
}

pub fn write(file: File, chain: &MipChain) -> io::Result<()> {
    let Extent { width, height, depth } = chain.shape().extent;
    let count = (depth * chain.levels[0].len() as u32).min(TALLEST.div_ceil(height));
    let (format, color) = shown_as(&chain.shape().format);
    let mut encoder = png::Encoder::new(BufWriter::new(file), width, height * count);
    encoder.set_color(color);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    let mut rows = writer.stream_writer()?;
    for_each_slice(chain, count as usize, format, |slice| rows.write_all(slice))?;
    rows.finish()?;
    Ok(writer.finish()?)
}

/// One GL format takes both kinds of linear ASTC, so only the texels tell them apart.
pub fn range(chain: &MipChain) -> io::Result<DynamicRange> {
    const HALF_ONE: u16 = 0x3c00;
    let mut range = DynamicRange::Low;
    if let Format::Block(BlockFormat::Astc { profile: AstcProfile::Linear, .. }) = chain.shape().format.storage {
        for_each_slice(chain, usize::MAX, PixelFormat::RGBA16F, |slice| {
            if slice.as_chunks().0.iter().any(|&half| u16::from_ne_bytes(half) > HALF_ONE) {
                range = DynamicRange::High;
            }
            Ok(())
        })?;
    }
    Ok(range)
}
