use crate::ktx;
use tepui_base::simd::SimdLevel;
use tepui_texel::block::{AstcProfile, BlockFormat, DecodedFormat};

const FLAT: &str = "4x4 5x4 5x5 6x5 6x6 8x5 8x6 8x8 10x5 10x6 10x8 10x10 12x10 12x12";
const SOLID: &str = "3x3x3 4x3x3 4x4x3 4x4x4 5x4x4 5x5x4 5x5x5 6x5x5 6x6x5 6x6x6";

/// Compares every level of every file in the folders named `kind`, whose pictures have `channels` channels.
fn compare(kind: &str, profile: AstcProfile, output: DecodedFormat, channels: usize, tolerance: u16) {
    let channel_bytes = output.texel_bytes() / 4;
    let values = |texel: &[u8]| -> Vec<u16> {
        let value = |bytes: &[u8]| bytes.iter().rev().fold(0, |value, &byte| value << 8 | u16::from(byte));
        texel.chunks(channel_bytes).take(channels).map(value).collect()
    };
    let files = [("2D", FLAT), ("SLICED3D", FLAT), ("3D", SOLID)];
    for (folder, name) in files.into_iter().flat_map(|(folder, names)| names.split(' ').map(move |name| (folder, name)))
    {
        let mut sides = name.split('x').map(|side| side.parse().unwrap());
        let format = BlockFormat::Astc { footprint: [(); 3].map(|()| sides.next().unwrap_or(1)), profile };
        let path = format!("{folder}/{kind}/waffles-{name}.ktx");
        let (images, pictures) =
            (ktx::read(&format!("/compressed/{path}")), ktx::read(&format!("/decompressed/{path}")));
        assert!(images.len() >= 3 && images.len() == pictures.len());
        for (image, picture) in images.iter().zip(&pictures) {
            let decoded = image.decode(format, SimdLevel::current(), output);
            let actual = decoded.chunks(output.texel_bytes()).flat_map(values);
            let expected: Vec<_> = picture.texels(channels * channel_bytes).flat_map(values).collect();
            assert_eq!(expected.len(), image.extent.volume().unwrap() * channels);
            let worst = actual.zip(expected).map(|(actual, expected)| actual.abs_diff(expected)).max().unwrap();
            assert!(worst <= tolerance, "{path} at {} is {worst} steps off", image.extent);
        }
    }
}

#[test]
fn astc_linear() {
    compare("ldrl", AstcProfile::Linear, DecodedFormat::Rgba8Unorm, 3, 0);
}

/// These pictures are a step too dark in void-extent blocks. The decoder equals today's astcenc.
#[test]
fn astc_srgb() {
    compare("ldrs", AstcProfile::Srgb, DecodedFormat::Rgba8Unorm, 4, 1);
}

#[test]
fn astc_hdr() {
    compare("hdr", AstcProfile::Linear, DecodedFormat::Rgba16Float, 3, 0);
}
