//! One block of each FXT1 mode, worked out from the extension's appendix. No crate decodes FXT1, so the comparison on
//! random blocks is with llvmpipe, in `make test-differential`.

use crate::support::decode_rgba;
use tepui_texel::{BlockFormat, Extent};

/// In both halves, each row's two-bit indices are 3, 2, 1 and 0.
const RAMPS: u128 = 0x1b1b_1b1b_1b1b_1b1b;
/// Red, green, blue and grey, at bit 64.
const COLORS: u128 = (31 << 10 | 20 << 20 | 3 << 30 | (16 * 0x421) << 45) << 64;
const CLEAR: [u8; 4] = [0; 4];

fn top_row(block: u128) -> Vec<[u8; 4]> {
    let row = |alpha| decode_rgba(BlockFormat::Fxt1 { alpha }, &block.to_le_bytes(), Extent::new(8, 1, 1));
    let opaque = row(true).into_iter().map(|[red, green, blue, _]| [red, green, blue, 255]);
    assert!(opaque.eq(row(false)));
    row(true)
}

#[test]
fn high_has_seven_steps_and_transparent_black() {
    let reds = [255, 213, 170, 128, 85, 43, 0];
    let blues = [0, 4, 8, 12, 16, 20, 24];
    let mut expected: Vec<_> = reds.into_iter().zip(blues).map(|(red, blue)| [red, 0, blue, 255]).collect();
    expected.push(CLEAR);
    assert_eq!(top_row(3 << 111 | 31 << 106 | 0o7654 << 48 | 0o3210), expected);
}

#[test]
fn chroma_has_four_colors() {
    let half = [[132, 132, 132, 255], [0, 0, 24, 255], [0, 165, 0, 255], [255, 0, 0, 255]];
    assert_eq!(top_row(0b010 << 125 | COLORS | RAMPS), half.repeat(2));
}

#[test]
fn mixed_takes_a_bit_of_green_from_the_first_index() {
    let left = [[0, 166, 0, 255], [85, 111, 0, 255], [170, 55, 0, 255], [255, 0, 0, 255]];
    let right = [[132, 130, 132, 255], [88, 88, 96, 255], [44, 46, 60, 255], [0, 4, 24, 255]];
    assert_eq!(top_row(0b1010 << 124 | COLORS | RAMPS), [left, right].concat());
}

#[test]
fn mixed_with_alpha_rounds_its_midpoint_down() {
    let left = [CLEAR, [0, 162, 0, 255], [127, 81, 0, 255], [255, 0, 0, 255]];
    let right = [CLEAR, [132, 134, 132, 255], [66, 67, 78, 255], [0, 0, 24, 255]];
    assert_eq!(top_row(0b1101 << 124 | COLORS | RAMPS), [left, right].concat());
}

#[test]
fn alpha_has_three_colors_or_two_lines_that_meet() {
    let block = (31 | 8 << 5 | 1 << 10) << 109 | COLORS & ((1 << 109) - 1) | RAMPS;
    let [first, second, third] = [[255, 0, 0, 255], [0, 165, 0, 66], [0, 0, 24, 8]];
    assert_eq!(top_row(0b0110 << 124 | block), [CLEAR, third, second, first].repeat(2));
    let left = [second, [85, 110, 0, 129], [170, 55, 0, 192], first];
    let right = [second, [0, 110, 8, 47], [0, 55, 16, 27], third];
    assert_eq!(top_row(0b0111 << 124 | block), [left, right].concat());
}
