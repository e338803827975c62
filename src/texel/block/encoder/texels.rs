//! The encoders' input: loading it, measuring it and quantizing it.

use super::wide::{MAX_BLOCKS, Wide};
use crate::block::DecodedFormat;

/// One channel of a group of blocks, by texel in row order.
pub type BlockChannel<V> = [V; 16];
/// Red, green, blue and alpha, as the whole numbers that the input stores.
pub type InputTexels<V> = [BlockChannel<V>; 4];

/// Reads a 4x4 tile for each lane, from column `left` on. The last column repeats beyond the rows' end.
#[inline(always)]
pub fn load<V: Wide>(texels: &mut InputTexels<V>, rows: [&[u8]; 4], left: usize, input: DecodedFormat) {
    let (words_per_texel, bits) = (input.texel_bytes() / 4, input.texel_bytes() as u32 * 2);
    let mut words = [[[0; MAX_BLOCKS]; 16]; 2];
    for (y, row) in rows.into_iter().enumerate() {
        let (row, wanted) = (&row.as_chunks().0[left * words_per_texel..], 4 * V::BLOCKS * words_per_texel);
        let mut padded = [[0; 4]; 8 * MAX_BLOCKS];
        let row = row.get(..wanted).unwrap_or_else(|| {
            let last_texel = row[row.len() - words_per_texel..].iter().cycle();
            padded.iter_mut().zip(row.iter().chain(last_texel)).for_each(|(padded, word)| *padded = *word);
            &padded[..wanted]
        });
        let transpose = if words_per_texel == 1 { transpose::<1> } else { transpose::<2> };
        transpose(&mut words, y, row);
    }
    let one = f32::from(input.one());
    for (channel, lowest_bit) in texels.iter_mut().zip((0..).step_by(bits as usize)) {
        for (value, words) in channel.iter_mut().zip(&words[lowest_bit as usize / 32]) {
            *value = V::from_bits(words, lowest_bit % 32, (1 << bits) - 1);
            if input.is_signed() {
                *value = V::splat(one).if_less(*value, (*value + -2.0 * (one + 1.0)).max(V::splat(-one)), *value);
            }
        }
    }
}

/// Files a row of texels, each of `WORDS` words, by word, by place in the block and by block.
fn transpose<const WORDS: usize>(words: &mut [[[u32; MAX_BLOCKS]; 16]; 2], y: usize, row: &[[u8; 4]]) {
    for (block, texels) in (0..MAX_BLOCKS).zip(row.chunks_exact(4 * WORDS)) {
        for (place, word) in texels.iter().enumerate() {
            words[place % WORDS][4 * (y & 3) + place / WORDS][block] = u32::from_le_bytes(*word);
        }
    }
}

/// 1 for each texel whose alpha is at least one half, and otherwise 0.
#[inline(always)]
pub fn opaque_texels<V: Wide>(texels: &InputTexels<V>) -> BlockChannel<V> {
    let mut opaque = texels[3];
    for alpha in &mut opaque {
        *alpha = V::splat(1.0) - alpha.is_below(128.0);
    }
    opaque
}

#[inline(always)]
pub fn bounds<V: Wide>(values: &BlockChannel<V>) -> (V, V) {
    let (mut least, mut greatest) = (values[0], values[0]);
    for value in values {
        (least, greatest) = (least.min(*value), greatest.max(*value));
    }
    (least, greatest)
}

/// The greatest difference within any of the channels.
#[inline(always)]
pub fn span<V: Wide>(channels: &[BlockChannel<V>]) -> V {
    let mut span = V::zero();
    for channel in channels {
        let (least, greatest) = bounds(channel);
        span = span.max(greatest - least);
    }
    span
}

/// The nearest code of `bits` bits to an 8-bit value.
#[inline(always)]
pub fn quantize<V: Wide>(value: V, bits: u32) -> V {
    (value.clamp(0.0, 255.0) * (((1 << bits) - 1) as f32 / 255.0)).round()
}

/// Widens a code of at least four bits to eight by repeating its top bits.
#[inline(always)]
pub fn replicate<V: Wide>(code: V, bits: u32) -> V {
    let step = (256 >> bits) as f32;
    (code * (step + step * step / 256.0)).floor()
}
