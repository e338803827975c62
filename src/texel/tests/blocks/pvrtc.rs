//! PVRTC 1 against texture2ddecoder, PVRTC 2 against PVRTC 1 and by example, and the operations on images of both.

use crate::support::{Random, block_count, decode_rgba, from_bgra};
use tepui_texel::block::{DecodedFormat, PvrtcRate};
use tepui_texel::{BlockFormat, Conversion, Extent, Image, ImageRef, Layout, Offset, PixelFormat, Region};

const RATES: [PvrtcRate; 2] = [PvrtcRate::Bpp2, PvrtcRate::Bpp4];
const SECOND: BlockFormat = BlockFormat::Pvrtc2 { rate: PvrtcRate::Bpp4 };
const OPAQUE: u64 = 1 << 63;
const HARD: u64 = 1 << 47;
const MODULATION_FLAG: u64 = 1 << 32;

fn bytes(words: impl IntoIterator<Item = u64>) -> Vec<u8> {
    words.into_iter().flat_map(u64::to_le_bytes).collect()
}

#[test]
fn version_1_matches_texture2ddecoder() {
    for (rate, [width, height]) in
        RATES.into_iter().flat_map(|rate| [[16, 8], [1024, 64], [32, 256]].map(|size| (rate, size)))
    {
        let (format, extent) = (BlockFormat::Pvrtc1 { rate, alpha: true }, Extent::new(width, height, 1));
        // The crate asks for twice the bytes that it reads.
        let blocks = Random(13).blocks(format, 2 * block_count(format, extent));
        let mut expected = vec![0; extent.volume().unwrap()];
        texture2ddecoder::decode_pvrtc(&blocks, width as usize, height as usize, &mut expected, rate == RATES[0])
            .unwrap();
        let mut expected = from_bgra(&expected);
        assert!(decode_rgba(format, &blocks, extent) == expected, "{extent} of {format:?}");
        expected.iter_mut().for_each(|texel| texel[3] = 255);
        assert!(decode_rgba(BlockFormat::Pvrtc1 { rate, alpha: false }, &blocks, extent) == expected);
    }
}

#[test]
fn version_1_is_padded_to_two_blocks_which_it_does_not_read() {
    for rate in RATES {
        let format = BlockFormat::Pvrtc1 { rate, alpha: true };
        assert_eq!(Layout::tight(format, Extent::new(1, 1, 1)).unwrap().span(), 32);
        let extent = Extent::new(2 * format.footprint().width, 4, 1);
        let mut random = Random(14);
        let [left, right, padding] = [(); 3].map(|()| random.word());
        let tiled = decode_rgba(format, &bytes([left, left, right, right]), Extent { height: 8, ..extent });
        assert_eq!(decode_rgba(format, &bytes([left, padding, right, !padding]), extent), tiled[..tiled.len() / 2]);
    }
}

#[test]
fn version_2_without_its_new_modes_is_version_1_in_rows() {
    let mut random = Random(15);
    for rate in RATES.into_iter().cycle().take(200) {
        let (first, second) = (BlockFormat::Pvrtc1 { rate, alpha: true }, BlockFormat::Pvrtc2 { rate });
        let extent = Extent::new(2 * first.footprint().width, 8, 1);
        let unused = if rate == PvrtcRate::Bpp4 { HARD | MODULATION_FLAG } else { HARD };
        let [p, q, r, s] = [(); 4].map(|()| random.word() & !unused | OPAQUE);
        let expected = decode_rgba(first, &bytes([p, r, q, s].map(|word| word | HARD)), extent);
        assert_eq!(decode_rgba(second, &bytes([p, q, r, s]), extent), expected);
    }
}

#[test]
fn version_2_reaches_full_alpha_and_punches_through_to_black() {
    // Both colours are white with the greatest alpha, and the top row's modulation values count from 0 to 3.
    let word = 0x7fff_7ffe_0000_00e4 | MODULATION_FLAG;
    let expected = [[255, 255, 255, 238], [255, 255, 255, 246], [0; 4], [255; 4]];
    assert_eq!(decode_rgba(SECOND, &bytes([word]), Extent::new(4, 1, 1)), expected);
}

#[test]
fn a_hard_transition_keeps_each_block_to_itself() {
    let mut random = Random(16);
    for format in RATES.map(|rate| BlockFormat::Pvrtc2 { rate }) {
        let (footprint, words) = (format.footprint(), [(); 3].map(|()| random.word() & !MODULATION_FLAG | HARD));
        let row = decode_rgba(format, &bytes(words), Extent { width: 3 * footprint.width, ..footprint });
        for (column, word) in words.into_iter().enumerate() {
            let block = row.chunks(footprint.width as usize).skip(column).step_by(3).flatten();
            assert!(block.eq(&decode_rgba(format, &bytes([word & !HARD]), footprint)), "{format:?}");
        }
    }
}

#[test]
fn the_local_palette_is_the_specifications() {
    // For each modulation value, the block (P and Q above R and S) that each texel of the middle cell takes from.
    let tables = ["PPPP PPPS PPPS PPSS", "PPPP PPPP PPSS PSSS", "PQQQ RQQQ RRRQ RRRR", "PQQQ RRQQ RRQQ RRRQ"];
    for (value, table) in (0..).zip(tables) {
        // A block's number is the red of its colour A and the green of its colour B.
        let word = |number: u64| OPAQUE | HARD | MODULATION_FLAG | number << 42 | number << 53 | (value * 0x5555_5555);
        let texels = decode_rgba(SECOND, &bytes((0..4).map(word)), Extent::new(8, 8, 1));
        for (texel, name) in table.bytes().filter(u8::is_ascii_alphabetic).enumerate() {
            let mut expected = [0, 0, 0, 255];
            expected[value as usize % 2] = 8 * (name - b'P');
            assert_eq!(texels[8 * (2 + texel / 4) + 2 + texel % 4], expected, "value {value} in texel {texel}");
        }
    }
}

#[test]
fn copies_and_conversions_of_any_region_see_the_whole_image() {
    let first = BlockFormat::Pvrtc1 { rate: PvrtcRate::Bpp4, alpha: true };
    // The large ones are divided among threads.
    for (format, size) in [(first, [2048, 1024]), (first, [4, 32]), (SECOND, [1001, 603])] {
        let extent = Extent::new(size[0], size[1], 2);
        let blocks = Random(17).blocks(format, block_count(format, extent));
        let image = Image::copy_of(ImageRef::new(&blocks, Layout::tight(format, extent).unwrap())).unwrap();
        assert!(image.bytes() == blocks, "{extent} of {format:?}");
        let (rgba, texels) = (PixelFormat::from(DecodedFormat::Rgba8Unorm), decode_rgba(format, &blocks, extent));
        let texels = ImageRef::new(texels.as_flattened(), Layout::tight(rgba, extent).unwrap());
        for [x, y, z] in [[0, 0, 0], [0, 8, 1], [3, 5, 1]] {
            let region = Region::new(Offset::new(x, y, z), extent).intersection(Region::whole(extent));
            let mut actual = Image::new(rgba, region.extent).unwrap();
            tepui_texel::convert(image.view(), region.offset, actual.view_mut(), &Conversion::default());
            assert!(
                actual.bytes() == Image::copy_of(texels.region(region)).unwrap().bytes(),
                "{region:?} of {format:?}"
            );
        }
    }
}
