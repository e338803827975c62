//! One coordinate to the texels on either side of it (OpenGL 4.6, section 8.14.2).

use super::Wrap;
use crate::vector::{Float, Int, Vector};

/// Beyond this a float has no fraction left, and the integer arithmetic below still has room.
const FARTHEST: f32 = (1 << 29) as f32;

#[derive(Clone, Copy)]
pub struct Taps<V> {
    /// From -1 to the size: the two ends are the border.
    pub index: [Int<V>; 2],
    /// The share of the second texel; zero in the lanes that are not filtered.
    pub weight: Float<V>,
}

/// `position` counts texels, and `linear` marks the lanes that are filtered.
#[inline(always)]
pub fn taps<V: Vector>(wrap: Wrap, position: Float<V>, size: u32, linear: Int<V>) -> Taps<V> {
    let position = match wrap {
        Wrap::Clamp => position.clamp(0.0, size as f32),
        Wrap::MirrorClamp => position.clamp(-(size as f32), size as f32),
        _ => position.clamp(-FARTHEST, FARTHEST),
    };
    let position = position - (linear & 0.5_f32.to_bits()).as_float();
    let first = position.floor();
    let weight = ((position - first.to_float()).bits() & linear).as_float();
    let (second, last) = (first + 1, size - 1);
    let index = match wrap {
        Wrap::Repeat => repeat(first, size),
        Wrap::MirroredRepeat => {
            let ([first, second], end) = (repeat(first, 2 * size), Int::from(2 * size - 1));
            [first.min(end - first), second.min(end - second)]
        }
        Wrap::ClampToEdge => [first.max(0).min(last), second.max(0).min(last)],
        Wrap::ClampToBorder => [first.max(u32::MAX).min(size), second.max(u32::MAX).min(size)],
        Wrap::Clamp => [first.min(last), second],
        Wrap::MirrorClampToEdge => [mirror(first).min(last), mirror(second).min(last)],
        Wrap::MirrorClampToBorder => [mirror(first).min(size), mirror(second).min(size)],
        Wrap::MirrorClamp => [mirror(first).min(linear.select(size, last)), mirror(second).min(size)],
    };
    Taps { index, weight }
}

#[inline(always)]
fn mirror<V: Vector>(index: Int<V>) -> Int<V> {
    index ^ index.sar(31)
}

/// `index` and the one after it, modulo `period`.
#[inline(always)]
fn repeat<V: Vector>(index: Int<V>, period: u32) -> [Int<V>; 2] {
    if period.is_power_of_two() {
        return [index & (period - 1), (index + 1) & (period - 1)];
    }
    // The quotient may be one off; for absurd coordinates it is further off, and the clamp takes over.
    let rest = index - (index.to_float() * (1.0 / period as f32)).floor() * period;
    let rest = rest.min_unsigned(rest + period).min_unsigned(rest - period).min_unsigned(period - 1);
    [rest, (rest + 1).min_unsigned(rest + 1 - period)]
}
