//! Every block decoder and encoder. Six bytes choose the codec, the size and the layout; the rest are blocks or texels.

#![no_main]

#[path = "../../../src/texel/tests/blocks/properties.rs"]
mod properties;
#[path = "../../../src/texel/tests/blocks/support.rs"]
#[allow(dead_code, reason = "shared with the tests")]
mod support;

use support::{FORMATS, Random, outputs};
use tepui_texel::Extent;
use tepui_texel::block::{AstcProfile, BlockFormat};

#[rustfmt::skip]
const ASTC_FOOTPRINTS: [[u8; 3]; 24] = [
    [4, 4, 1], [5, 4, 1], [5, 5, 1], [6, 5, 1], [6, 6, 1], [8, 5, 1], [8, 6, 1], [8, 8, 1],
    [10, 5, 1], [10, 6, 1], [10, 8, 1], [10, 10, 1], [12, 10, 1], [12, 12, 1],
    [3, 3, 3], [4, 3, 3], [4, 4, 3], [4, 4, 4], [5, 4, 4], [5, 5, 4], [5, 5, 5], [6, 5, 5], [6, 6, 5], [6, 6, 6],
];

fn format(number: u8) -> BlockFormat {
    let astc = [AstcProfile::Linear, AstcProfile::Srgb]
        .into_iter()
        .flat_map(|profile| ASTC_FOOTPRINTS.map(|footprint| BlockFormat::Astc { footprint, profile }));
    FORMATS.into_iter().chain(astc).cycle().nth(number.into()).unwrap()
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[number, direction, width, height, depth, gaps], data)) = input.split_first_chunk() else { return };
    let (format, mut random) = (format(number), Random(gaps.into()));
    let slices = format.footprint().depth as u8 + 1;
    let extent = Extent::from([width % 40, height % 14, depth % slices].map(|size| u32::from(size) + 1));
    // The data repeats, so that a short input still fills the image.
    let repeated = |length: usize| data.iter().chain([&0]).copied().cycle().take(length).collect::<Vec<_>>();

    if let Some(output) = outputs(format).nth(usize::from(direction % 3)) {
        let blocks = repeated(extent.in_blocks(format.footprint()).volume().unwrap() * format.block_bytes());
        properties::check_decoding(format, output, extent, &blocks, &mut random);
    } else if let Some(input) = format.encoded_from() {
        let texels = repeated(extent.volume().unwrap() * input.texel_bytes());
        properties::check_encoding(format, extent, &texels, &mut random);
    }
});
