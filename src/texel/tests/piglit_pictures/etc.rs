use crate::ktx;
use tepui_base::simd::SimdLevel;
use tepui_texel::BlockFormat;

/// The pictures have eight bits in each of `channels` channels, so EAC is compared by its top byte.
fn compare(format: BlockFormat, compressed: &str, decompressed: &str, channels: usize) {
    let images = ktx::read(&format!("/waffles-compressed-{compressed}-64x32-miptree.ktx"));
    let pictures = ktx::read(&format!("/waffles-decompressed-{decompressed}-64x32-miptree.ktx"));
    assert_eq!((images.len(), pictures.len()), (7, 7));
    let channel_bytes = format.decoded().texel_bytes() / 4;
    // The picture of a red image is grey.
    let compared = if matches!(format, BlockFormat::EacR11 { .. }) { 1 } else { channels };
    for (image, picture) in images.iter().zip(&pictures) {
        for level in SimdLevel::available() {
            let decoded = image.decode(format, level, format.decoded());
            let top_bytes: Vec<u8> = decoded.chunks(channel_bytes).map(|channel| channel[channel_bytes - 1]).collect();
            let actual: Vec<_> = top_bytes.chunks(4).map(|texel| &texel[..compared]).collect();
            let expected: Vec<_> = picture.texels(channels).map(|texel| &texel[..compared]).collect();
            assert_eq!(actual, expected, "{compressed} at {}", image.extent);
        }
    }
}

#[test]
fn etc1() {
    compare(BlockFormat::Etc2Rgb, "etc1", "rgb", 3);
}

#[test]
fn etc2_and_eac() {
    for (format, name) in [
        (BlockFormat::Etc2Rgb, "etc2-rgb8"),
        (BlockFormat::Etc2Rgb, "etc2-srgb8"),
        (BlockFormat::Etc2PunchThrough, "etc2-rgb8-pt-alpha1"),
        (BlockFormat::Etc2PunchThrough, "etc2-srgb8-pt-alpha1"),
        (BlockFormat::Etc2Rgba, "etc2-rgba8"),
        (BlockFormat::Etc2Rgba, "etc2-srgb8-alpha8"),
        (BlockFormat::EacR11 { signed: false }, "etc2-r11"),
        (BlockFormat::EacRg11 { signed: false }, "etc2-rg11"),
    ] {
        compare(format, name, name, 4);
    }
}
