//! The portable decoders' result, and how they widen a field.

/// A block's RGBA texels in row order.
pub type Texels<T> = [[T; 4]; 16];

/// Widens a value of at least four bits to eight by repeating its top bits.
pub const fn replicate(value: u32, bits: u32) -> u8 {
    let top = value << (8 - bits);
    (top | top >> bits) as u8
}

pub const fn sign_extend(value: i32, bits: u32) -> i32 {
    value << (32 - bits) >> (32 - bits)
}
