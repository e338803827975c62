//! What the codecs' targets share. Six bytes choose the codec, the size and the layout; the rest are blocks or texels.

#[path = "../../src/texel/tests/blocks/properties.rs"]
mod properties;
#[path = "../../src/texel/tests/blocks/support.rs"]
#[allow(dead_code, reason = "shared with the tests")]
pub mod support;

use support::{Random, block_count, outputs};
use tepui_texel::{BlockFormat, Extent};

/// Runs one of `formats` on an image of at most `widest` by 14 texels.
pub fn exercise(formats: impl Iterator<Item = BlockFormat> + Clone, widest: u32, input: &[u8]) {
    let Some((&[number, direction, width, height, depth, gaps], data)) = input.split_first_chunk() else { return };
    let (format, mut random) = (formats.cycle().nth(number.into()).unwrap(), Random(gaps.into()));
    let slices = format.footprint().depth as u8 + 1;
    let width = (u32::from(direction / 3) << 8 | u32::from(width)) % widest;
    let extent = Extent::new(width + 1, u32::from(height % 14) + 1, u32::from(depth % slices) + 1);
    // The data repeats, so that a short input still fills the image.
    let repeated = |length: usize| data.iter().chain([&0]).copied().cycle().take(length).collect::<Vec<_>>();

    let output = outputs(format).nth(usize::from(direction % 3));
    if let (None, Some(input)) = (output, format.encoded_from()) {
        let texels = repeated(extent.volume().unwrap() * input.texel_bytes());
        properties::check_encoding(format, extent, &texels, &mut random);
    } else {
        let blocks = repeated(block_count(format, extent) * format.block_bytes());
        properties::check_decoding(format, output.unwrap_or(format.decoded()), extent, &blocks, &mut random);
    }
}
