//! PVRTC's constants (Khronos Data Format, "PVRTC Compressed Texture Image Formats").

use crate::block::BlockFormat;

/// The four blocks around a cell, numbered in the order in which a decoder is given them.
pub const TOP_LEFT: u8 = 0;
pub const BOTTOM_LEFT: u8 = 1;
pub const TOP_RIGHT: u8 = 2;
pub const BOTTOM_RIGHT: u8 = 3;

/// The block that holds texel (`x`, `y`) of a cell, and the texel's place in it. It may lie just outside the cell.
pub const fn locate(x: i32, y: i32, width: i32) -> (u8, u32, u32) {
    let (x, y) = (x + width / 2, y + 2);
    ((x / width * 2 + y / 4) as u8, (x % width) as u32, (y % 4) as u32)
}

/// A block's share in the colours of a cell's texel, in 32nds ("PVRTC1 2bpp color channel interpolation"). At four bits
/// that is twice the specification's, so that both rates widen the sum alike.
pub const fn bilinear_share(corner: u8, x: i32, y: i32, width: i32) -> u8 {
    let across = if corner >= TOP_RIGHT { x } else { width - x };
    let down = if corner % 2 == 1 { y } else { 4 - y };
    (across * down * 8 / width) as u8
}

/// Colour B's share in eighths, by modulation value ("Modulation weights for PVRTC1 4bpp").
pub const STANDARD_WEIGHTS: [u8; 4] = [0, 3, 5, 8];
pub const PUNCH_THROUGH_WEIGHTS: [u8; 4] = [0, 4, 4, 8];

/// For each texel of a cell and each modulation value, the block whose colour it takes: A for even values and B for odd
/// ones. The first texel is blended as usual instead ("Color mappings in local palette mode for PVRTC2 4bpp").
#[rustfmt::skip]
pub const LOCAL_PALETTE: [[u8; 4]; 16] = {
    use {TOP_LEFT as P, TOP_RIGHT as Q, BOTTOM_LEFT as R, BOTTOM_RIGHT as S};
    [
        [P, P, P, P], [P, P, Q, Q], [P, P, Q, Q], [P, P, Q, Q],
        [P, P, R, R], [P, P, Q, R], [P, P, Q, Q], [S, P, Q, Q],
        [P, P, R, R], [P, P, R, R], [P, S, R, Q], [S, S, Q, Q],
        [P, P, R, R], [P, S, R, R], [S, S, R, R], [S, S, R, Q],
    ]
};

/// What tells the formats of one rate apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PvrtcKind {
    /// PVRTC 1, with its alpha ignored.
    Rgb1,
    Rgba1,
    Rgba2,
}

impl PvrtcKind {
    pub const fn of(format: BlockFormat) -> Self {
        match format {
            BlockFormat::Pvrtc1 { alpha: false, .. } => Self::Rgb1,
            BlockFormat::Pvrtc1 { alpha: true, .. } => Self::Rgba1,
            _ => Self::Rgba2,
        }
    }
}
