//! The palettes of an RGTC channel, which is also BC3's alpha (Khronos Data Format, "Block decoding for BC4").

use crate::block::DecodedFormat;

/// Sevenths and fifths are both whole numbers of 35ths.
pub const DENOMINATOR: i32 = 35;

/// The shares of the two endpoints in each entry, when the first endpoint is the greater.
pub const EIGHT_STEPS: [[u8; 2]; 8] = [[35, 0], [0, 35], [30, 5], [25, 10], [20, 15], [15, 20], [10, 25], [5, 30]];

/// The shares otherwise. The last two entries are the ends of the format's range.
pub const SIX_STEPS: [[u8; 2]; 8] = [[35, 0], [0, 35], [28, 7], [21, 14], [14, 21], [7, 28], [0, 0], [0, 0]];

/// The least and the greatest endpoint.
pub const fn range(output: DecodedFormat) -> [i32; 2] {
    if output.is_signed() { [-127, 127] } else { [0, 255] }
}

/// The factor, with 15 fractional bits, from 35ths of an endpoint's step to steps of `output`. It gives the nearest
/// step, except that a signed 16-bit value may be 0.55 of a step away.
pub const fn scale(output: DecodedFormat) -> i32 {
    let divisor = DENOMINATOR as i64 * range(output)[1] as i64;
    ((((output.one() as i64) << 15) + divisor / 2) / divisor) as i32
}
