//! Operations on planes, each of which is one channel of a block's 16 texels in row order.

use super::lanes::{Lanes, ZERO};

/// Interleaves four planes of bytes into four rows of texels.
#[inline(always)]
pub fn rows8<V: Lanes>([red, green, blue, alpha]: [V; 4]) -> [[V; 1]; 4] {
    let (red_green, blue_alpha) = (red.zip8(green), blue.zip8(alpha));
    let ([first, second], [third, fourth]) = (red_green[0].zip16(blue_alpha[0]), red_green[1].zip16(blue_alpha[1]));
    [[first], [second], [third], [fourth]]
}

#[inline(always)]
pub fn with_alpha<V: Lanes>([red, green, blue, _]: [V; 4], alpha: V) -> [[V; 1]; 4] {
    rows8([red, green, blue, alpha])
}

/// Interleaves four planes of words, each in two vectors of two rows, into four rows of texels.
#[inline(always)]
pub fn rows16<V: Lanes>([red, green, blue, alpha]: [[V; 2]; 4]) -> [[V; 2]; 4] {
    let mut rows = [red; 4];
    for (y, row) in rows.iter_mut().enumerate() {
        let (red_green, blue_alpha) = (red[y / 2].zip16(green[y / 2]), blue[y / 2].zip16(alpha[y / 2]));
        let [left, right] = red_green[y % 2].zip32(blue_alpha[y % 2]);
        *row = left.zip_lanes(right);
    }
    rows
}

#[inline(always)]
pub fn red_green<V: Lanes>(red: [V; 2], green: [V; 2], one: V) -> [[V; 2]; 4] {
    rows16([red, green, [V::splat8(0); 2], [one; 2]])
}

/// The planes of the RGBA colours in `palette` that a plane of indices names.
#[inline(always)]
pub fn look_up_colors<V: Lanes>(palette: V, indices: V) -> [V; 4] {
    let reds = indices.shl16(2);
    let mut planes = [reds; 4];
    for (channel, plane) in (0..).zip(&mut planes) {
        *plane = palette.shuffle(reds.or(V::splat8(channel)));
    }
    planes
}

/// The words of `palette` that a plane of word indices names.
#[inline(always)]
pub fn look_up_words<V: Lanes>(palette: V, mut indices: [V; 2]) -> [V; 2] {
    for half in &mut indices {
        *half = palette.shuffle(half.mul16(V::splat16(0x0202)).add16(V::splat16(0x0100)));
    }
    indices
}

/// One byte of the lane as a number in every word.
#[inline(always)]
pub fn broadcast_byte<V: Lanes>(lane: V, byte: u8) -> V {
    lane.shuffle(V::constant([[byte, ZERO]; 8]))
}

/// Extends the sign of words whose sign bit is `sign`, and leaves alone those for which that is zero.
#[inline(always)]
pub fn sign_extend<V: Lanes>(words: V, sign: V) -> V {
    words.xor(sign).sub16(sign)
}
