//! The decoders against bcdec_rs, and against the specification's formulas and examples.

use crate::support::{Random, channels, decode};
use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{BlockFormat, DecodedFormat};

/// Decodes a row of blocks with each level, and gives `check` each block with its 64 channels.
fn each_block(format: BlockFormat, output: DecodedFormat, blocks: &[u8], check: impl Fn(&[u8], &[i32])) {
    let count = blocks.len() / format.block_bytes();
    for level in SimdLevel::available() {
        let decoded = channels(&decode(format, level, blocks, Extent::new(4 * count as u32, 4, 1), output), output);
        for (column, block) in blocks.chunks(format.block_bytes()).enumerate() {
            let texels = [0, 1, 2, 3].map(|y| &decoded[16 * (y * count + column)..][..16]);
            check(block, &texels.concat());
        }
    }
}

fn assert_close(block: &[u8], actual: &[i32], expected: impl Fn(usize) -> f64, tolerance: f64) {
    for (place, actual) in actual.iter().enumerate() {
        let expected = expected(place);
        assert!(
            (f64::from(*actual) - expected).abs() <= tolerance,
            "{actual}, not {expected}, at {place} of {block:x?}"
        );
    }
}

#[test]
fn s3tc_and_bc7_match_bcdec() {
    type Oracle = fn(&[u8], &mut [u8], usize);
    let cases: [(_, Oracle, _); 4] = [
        (BlockFormat::Bc1 { alpha: true }, bcdec_rs::bc1, 0.0),
        (BlockFormat::Bc2, bcdec_rs::bc2, 0.0),
        (BlockFormat::Bc3, bcdec_rs::bc3, 1.0),
        (BlockFormat::Bc7, bcdec_rs::bc7, 0.0),
    ];
    for (format, oracle, tolerance) in cases {
        let mut blocks = Random(4).blocks(format, 8000);
        // In BC7 this is the reserved mode.
        blocks[0] = 0;
        each_block(format, DecodedFormat::Rgba8Unorm, &blocks, |block, actual| {
            let mut expected = [0; 64];
            oracle(block, &mut expected, 16);
            assert_close(block, actual, |place| expected[place].into(), tolerance);
        });
    }
}

#[test]
fn bc6h_matches_bcdec() {
    for signed in [false, true] {
        let (format, mut random) = (BlockFormat::Bc6h { signed }, Random(5));
        let blocks = [random.blocks(format, 8000), random.bytes(16 * 200)].concat();
        each_block(format, DecodedFormat::Rgba16Float, &blocks, |block, actual| {
            let mut rgb = [0; 48];
            bcdec_rs::bc6h_half(block, &mut rgb, 12, signed);
            // The specification keeps the sign of a value that rounds to zero, and bcdec_rs drops it.
            let actual: Vec<_> = actual.iter().map(|&bits| if bits == 0x8000 { 0 } else { bits }).collect();
            let expected = |place: usize| if place % 4 == 3 { 0x3c00 } else { rgb[place / 4 * 3 + place % 4] }.into();
            assert_close(block, &actual, expected, 0.0);
        });
    }
}

#[test]
fn rgtc_rounds_bcdecs_floats_for_every_pair_of_endpoints() {
    // The indices count from 0 to 7, twice.
    let indices = [0x88, 0xc6, 0xfa, 0x88, 0xc6, 0xfa];
    // The specification leaves signed endpoints of -127 and -128 undefined.
    let ends = (0..=u16::MAX).filter(|ends| *ends != 0x8081);
    let blocks: Vec<u8> = ends.flat_map(|ends| ends.to_le_bytes().into_iter().chain(indices)).collect();
    for output in
        [DecodedFormat::Rgba8Unorm, DecodedFormat::Rgba8Snorm, DecodedFormat::Rgba16Unorm, DecodedFormat::Rgba16Snorm]
    {
        let (signed, one) = (output.is_signed(), f64::from(output.one()));
        each_block(BlockFormat::Bc4 { signed }, output, &blocks, |block, actual| {
            let mut red = [0.0; 16];
            bcdec_rs::bc4_float(block, &mut red, 4, signed);
            let expected = |place: usize| [f64::from(red[place / 4]) * one, 0.0, 0.0, one][place % 4];
            assert_close(block, &actual[..32], expected, if output == DecodedFormat::Rgba16Snorm { 0.55 } else { 0.5 });
        });
    }
}

#[test]
fn bc5_matches_bcdec() {
    let format = BlockFormat::Bc5 { signed: false };
    each_block(format, DecodedFormat::Rgba8Unorm, &Random(6).blocks(format, 1000), |block, actual| {
        let mut expected = [0; 32];
        bcdec_rs::bc5(block, &mut expected, 8, false);
        let texel = |place: usize| [expected[place / 4 * 2], expected[place / 4 * 2 + 1], 0, 255][place % 4].into();
        assert_close(block, actual, texel, 1.0);
    });
}

#[test]
fn bc1_rounds_once_for_every_pair_of_endpoints() {
    let color = |code: u16| code >> 1 << 11 | code << 5 | (31 - (code >> 1));
    let pairs = (0..64 * 64).map(|pair| [color(pair / 64).to_le_bytes(), color(pair % 64).to_le_bytes()]);
    let blocks: Vec<u8> = pairs.flat_map(|ends| [ends[0], ends[1], [0xe4; 2], [0xe4; 2]].concat()).collect();
    each_block(BlockFormat::Bc1 { alpha: false }, DecodedFormat::Rgba8Unorm, &blocks, |block, actual| {
        let [first, second] = [0, 2].map(|at| u16::from_le_bytes([block[at], block[at + 1]]));
        let last_two = if first > second { [(2.0, 1.0), (1.0, 2.0)] } else { [(1.5, 1.5), (0.0, 0.0)] };
        let thirds = [(3.0, 0.0), (0.0, 3.0), last_two[0], last_two[1]];
        let expected = |place: usize| {
            let Some(&(shift, max)) = [(11, 31), (5, 63), (0, 31)].get(place % 4) else { return 255.0 };
            let (a, b) = thirds[place / 4 % 4];
            (a * f64::from(first >> shift & max) + b * f64::from(second >> shift & max)) * 85.0 / f64::from(max)
        };
        assert_close(block, actual, expected, 0.5);
    });
}

/// Checks the first texels of one big-endian block.
fn assert_starts_with(format: BlockFormat, word: u64, expected: &[[i32; 4]]) {
    each_block(format, format.decoded(), &word.to_be_bytes(), |_, actual| {
        assert_eq!(&actual[..4 * expected.len()], expected.as_flattened(), "{format:?} {word:016x}");
    });
}

#[test]
fn etc2_gives_the_specifications_examples() {
    // The top row's indices count from 0 to 3.
    let ramp = 0x1100_1010;
    let opaque = |colors: [[i32; 3]; 4]| colors.map(|[red, green, blue]| [red, green, blue, 255]);
    let individual = opaque([[86, 205, 171], [128, 247, 213], [236, 49, 134], [230, 43, 128]]);
    assert_starts_with(BlockFormat::Etc2Rgb, 0x4eb3_9880 << 32 | ramp, &individual);
    let differential = opaque([[248, 223, 75], [255, 243, 95], [193, 176, 77], [164, 147, 48]]);
    assert_starts_with(BlockFormat::Etc2Rgb, 0xecd5_434e << 32 | ramp, &differential);
    let mut t_mode = opaque([[221, 17, 136], [100, 236, 253], [68, 204, 221], [36, 172, 189]]);
    assert_starts_with(BlockFormat::Etc2Rgb, 0xf918_4cdb << 32 | ramp, &t_mode);
    t_mode[2] = [0; 4];
    assert_starts_with(BlockFormat::Etc2PunchThrough, 0xf918_4cd9 << 32 | ramp, &t_mode);
    let h_mode = opaque([[253, 49, 168], [189, 0, 104], [100, 236, 253], [36, 172, 189]]);
    assert_starts_with(BlockFormat::Etc2Rgb, 0x681c_266e << 32 | ramp, &h_mode);
    let planar = opaque([[48, 129, 251], [87, 99, 226], [126, 70, 201], [164, 40, 175]]);
    assert_starts_with(BlockFormat::Etc2Rgb, 0x1901_fb66_0b2d_1c2d, &planar);
}

#[test]
fn eac_gives_the_specifications_examples() {
    let block = |base: i8, multiplier: u64| u64::from(base as u8) << 56 | multiplier << 52 | 13 << 48 | 3 << 45;
    assert_starts_with(BlockFormat::EacR11 { signed: false }, block(103, 2), &[[21386, 0, 0, 65535]]);
    assert_starts_with(BlockFormat::EacR11 { signed: false }, block(103, 0), &[[818 << 5 | 818 >> 6, 0, 0, 65535]]);
    assert_starts_with(BlockFormat::EacR11 { signed: true }, block(60, 0), &[[15054, 0, 0, 32767]]);
    assert_starts_with(
        BlockFormat::EacR11 { signed: true },
        block(-128, 0),
        &[[-32767, 0, 0, 32767], [-32575, 0, 0, 32767]],
    );
}
