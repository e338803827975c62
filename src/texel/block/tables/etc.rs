//! The constants of ETC2 and EAC (Khronos Data Format, "ETC2 Compressed Texture Image Formats").

/// The small and the large intensity modifier of each table codeword.
pub const INTENSITIES: [[u8; 2]; 8] = [[2, 8], [5, 17], [9, 29], [13, 42], [18, 60], [24, 80], [33, 106], [47, 183]];

/// The distances of the T and H modes.
pub const DISTANCES: [u8; 8] = [3, 6, 11, 16, 23, 32, 41, 64];

/// The pieces of one channel in the big-endian block, most significant first, each as its lowest bit and its width.
pub type Pieces = &'static [(u32, u32)];

/// Where a colour's red, green and blue are stored.
pub type ColorFields = [Pieces; 3];

pub const INDIVIDUAL: [ColorFields; 2] = [[&[(60, 4)], &[(52, 4)], &[(44, 4)]], [&[(56, 4)], &[(48, 4)], &[(40, 4)]]];

/// The first base colour, and the signed difference that gives the second.
pub const DIFFERENTIAL: [ColorFields; 2] = [[&[(59, 5)], &[(51, 5)], &[(43, 5)]], [&[(56, 3)], &[(48, 3)], &[(40, 3)]]];

pub const T_COLORS: [ColorFields; 2] =
    [[&[(59, 2), (56, 2)], &[(52, 4)], &[(48, 4)]], [&[(44, 4)], &[(40, 4)], &[(36, 4)]]];

pub const H_COLORS: [ColorFields; 2] =
    [[&[(59, 4)], &[(56, 3), (52, 1)], &[(51, 1), (47, 3)]], [&[(43, 4)], &[(39, 4)], &[(35, 4)]]];

/// The colours at the origin, four texels to the right and four texels down.
pub const PLANAR: [ColorFields; 3] = [
    [&[(57, 6)], &[(56, 1), (49, 6)], &[(48, 1), (43, 2), (39, 3)]],
    [&[(34, 5), (32, 1)], &[(25, 7)], &[(19, 6)]],
    [&[(13, 6)], &[(6, 7)], &[(0, 6)]],
];

pub const TABLE_CODEWORDS: [Pieces; 2] = [&[(37, 3)], &[(34, 3)]];
pub const T_DISTANCE: Pieces = &[(34, 2), (32, 1)];
/// The upper two bits; the order of the two colours gives the third.
pub const H_DISTANCE: Pieces = &[(34, 1), (32, 1)];
/// With punch-through alpha, this bit says instead that the block is opaque.
pub const DIFFERENTIAL_BIT: u32 = 33;
pub const FLIP_BIT: u32 = 32;

/// Whether a colour block's `DIFFERENTIAL_BIT` selects the mode or the transparency.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alpha {
    Opaque,
    PunchThrough,
}

pub const fn width(pieces: Pieces) -> u32 {
    let mut width = 0;
    const_for!(piece in 0..pieces.len() => {
        width += pieces[piece].1;
    });
    width
}

/// Where a texel, counted in row order, comes in a block's indices, which go down the columns.
pub const fn column_order(texel: usize) -> usize {
    texel % 4 * 4 + texel / 4
}

pub const EAC_MODIFIERS: [[i16; 8]; 16] = [
    [-3, -6, -9, -15, 2, 5, 8, 14],
    [-3, -7, -10, -13, 2, 6, 9, 12],
    [-2, -5, -8, -13, 1, 4, 7, 12],
    [-2, -4, -6, -13, 1, 3, 5, 12],
    [-3, -6, -8, -12, 2, 5, 7, 11],
    [-3, -7, -9, -11, 2, 6, 8, 10],
    [-4, -7, -8, -11, 3, 6, 7, 10],
    [-3, -5, -8, -11, 2, 4, 7, 10],
    [-2, -6, -8, -10, 1, 5, 7, 9],
    [-2, -5, -8, -10, 1, 4, 7, 9],
    [-2, -4, -8, -10, 1, 3, 7, 9],
    [-2, -5, -7, -10, 1, 4, 6, 9],
    [-3, -4, -7, -10, 2, 3, 6, 9],
    [-1, -2, -3, -10, 0, 1, 2, 9],
    [-4, -6, -8, -9, 3, 5, 7, 8],
    [-3, -5, -7, -9, 2, 4, 6, 8],
];
