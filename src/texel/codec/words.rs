//! Runs of texels to rows of 32-bit words and back. Word `n` of a texel is its bytes from `4 * n` on.

use tepui_base::lanes::{LANES, Row};
use tepui_base::simd::SimdLevel;

/// Calls a function whose first generic argument is the size of a texel.
macro_rules! for_texel_size {
    ($size:expr, $function:ident $(::<$($generic:tt),*>)? ($($argument:expr),*)) => {
        match $size {
            1 => $function::<1 $($(, $generic)*)?>($($argument),*),
            2 => $function::<2 $($(, $generic)*)?>($($argument),*),
            3 => $function::<3 $($(, $generic)*)?>($($argument),*),
            4 => $function::<4 $($(, $generic)*)?>($($argument),*),
            6 => $function::<6 $($(, $generic)*)?>($($argument),*),
            8 => $function::<8 $($(, $generic)*)?>($($argument),*),
            12 => $function::<12 $($(, $generic)*)?>($($argument),*),
            16 => $function::<16 $($(, $generic)*)?>($($argument),*),
            size => unreachable!("no texel has {size} bytes"),
        }
    };
}
pub(crate) use for_texel_size;

/// `texels` holds no more than a row's worth.
pub fn load(level: SimdLevel, texels: &[u8], texel_bytes: usize, words: &mut [Row; 4]) {
    #[inline(always)]
    fn sized<const N: usize>(texels: &[u8], words: &mut [Row; 4]) {
        for (lane, texel) in (0..LANES).zip(texels.as_chunks::<N>().0) {
            for (word, row) in words[..N.div_ceil(4)].iter_mut().enumerate() {
                let (start, mut bytes) = (4 * word, [0; 4]);
                let len = (N - start).min(4);
                bytes[..len].copy_from_slice(&texel[start..start + len]);
                row.0[lane] = u32::from_le_bytes(bytes);
            }
        }
    }
    level.vectorize(
        #[inline(always)]
        || for_texel_size!(texel_bytes, sized(texels, words)),
    );
}

pub fn store(level: SimdLevel, words: &[Row; 4], texel_bytes: usize, texels: &mut [u8]) {
    #[inline(always)]
    fn sized<const N: usize>(words: &[Row; 4], texels: &mut [u8]) {
        for (lane, texel) in (0..LANES).zip(texels.as_chunks_mut::<N>().0) {
            for (word, row) in words[..N.div_ceil(4)].iter().enumerate() {
                let start = 4 * word;
                let len = (N - start).min(4);
                texel[start..start + len].copy_from_slice(&row.0[lane].to_le_bytes()[..len]);
            }
        }
    }
    level.vectorize(
        #[inline(always)]
        || for_texel_size!(texel_bytes, sized(words, texels)),
    );
}

/// Reverses the bytes of each element.
pub fn swap_bytes(words: &mut [Row; 4], element_bytes: usize) {
    let words = words.iter_mut().flat_map(|row| &mut row.0);
    match element_bytes {
        2 => words.for_each(|word| *word = word.swap_bytes().rotate_left(16)),
        4 => words.for_each(|word| *word = word.swap_bytes()),
        _ => {}
    }
}
