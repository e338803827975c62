//! ATC against texture2ddecoder, and by example where that differs from AMD's own decoder.

use crate::support::{Random, decode_rgba, from_bgra};
use tepui_texel::{BlockFormat, Extent};

const EXTENT: Extent = Extent::new(256, 256, 1);

#[test]
fn colors_match_texture2ddecoder() {
    let mut blocks = Random(11).blocks(BlockFormat::AtcRgb, 64 * 64);
    for block in blocks.chunks_mut(8).filter(|block| block[1] >= 0x80) {
        // The crate misplaces a bracket in colour 1 of the palette that starts at black, so those texels take colour 0.
        block[4..].iter_mut().for_each(|indices| *indices &= *indices >> 1 | 0xaa);
    }
    let mut expected = vec![0; 256 * 256];
    texture2ddecoder::decode_atc_rgb4(&blocks, 256, 256, &mut expected).unwrap();
    assert!(decode_rgba(BlockFormat::AtcRgb, &blocks, EXTENT) == from_bgra(&expected));
}

#[test]
fn the_palette_that_starts_at_black_subtracts_a_quarter_and_stops_at_zero() {
    let (low, high) = (0x8000_u16 | 20 << 10 | 2 << 5 | 31, 31_u16 << 11 | 63 << 5 | 4);
    let block = [low.to_le_bytes(), high.to_le_bytes(), [0xe4; 2], [0xe4; 2]].concat();
    let expected = [[0, 0, 0, 255], [165 - 63, 0, 255 - 8, 255], [165, 16, 255, 255], [255, 255, 33, 255]];
    assert_eq!(decode_rgba(BlockFormat::AtcRgb, &block, Extent::new(4, 1, 1)), expected);
}

#[test]
fn alpha_is_that_of_bc2_or_bc3_before_the_colors() {
    let blocks = Random(12).bytes(64 * 64 * 16);
    let colors: Vec<u8> = blocks.chunks(16).flat_map(|block| &block[8..]).copied().collect();
    let colors = decode_rgba(BlockFormat::AtcRgb, &colors, EXTENT);
    for (format, twin) in
        [(BlockFormat::AtcExplicitAlpha, BlockFormat::Bc2), (BlockFormat::AtcInterpolatedAlpha, BlockFormat::Bc3)]
    {
        let alphas = decode_rgba(twin, &blocks, EXTENT);
        let expected = colors.iter().zip(alphas).map(|(&[red, green, blue, _], [.., alpha])| [red, green, blue, alpha]);
        assert!(decode_rgba(format, &blocks, EXTENT).into_iter().eq(expected), "{format:?}");
    }
}
