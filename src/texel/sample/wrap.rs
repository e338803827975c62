//! Wrap modes: from a coordinate to the texels on either side of it (OpenGL 4.6, section 8.14.2).

use bytemuck::Zeroable;
use tepui_base::lanes::{Mask, Row};
use tepui_base::vector::{Float, Int, Vector};

use super::batch::vectors;
use super::bound::BoundTexture;
use super::level_image::LevelImage;
use super::request::SamplePoint;
use super::{Filter, Wrap};

/// Beyond this a float has no fraction left, and the integer arithmetic below still has room.
const FARTHEST: f32 = (1 << 29) as f32;

#[derive(Clone, Copy)]
pub struct WrapAxis {
    pub wrap: Wrap,
    pub filter: Filter,
    pub size: u32,
    /// A coordinate times this, plus the offset, counts texels.
    pub scale: f32,
    pub offset: i32,
    /// The size less one.
    pub last: f32,
}

#[derive(Zeroable)]
pub struct AxisTaps {
    /// From -1 to the size: the two ends are the border. Nearest filtering uses only the first.
    pub index: [Row; 2],
    /// The share of the second texel.
    pub weight: Row,
}

impl WrapAxis {
    #[inline(always)]
    pub fn new(bound: &BoundTexture, image: &LevelImage, filter: Filter, point: &SamplePoint, axis: usize) -> Self {
        let (size, scale, last) = (image.size[axis], image.scale[axis], image.last[axis]);
        Self { wrap: bound.sampler.wrap[axis], filter, size, scale, last, offset: point.offset[axis] }
    }

    /// The two indices, and the share of the second.
    #[inline(always)]
    pub fn taps<V: Vector>(self, coords: Float<V>) -> ([Int<V>; 2], Float<V>) {
        let (size, last) = (self.size, self.size.wrapping_sub(1));
        let (centre, far_border) = if self.filter == Filter::Linear { (0.5, size) } else { (0.0, last) };
        let (low, high) = match self.wrap {
            Wrap::ClampToEdge => (0.0, self.last),
            Wrap::Clamp => (-centre, size as f32 - centre),
            Wrap::MirrorClamp => (-(size as f32) - centre, size as f32 - centre),
            _ => (-FARTHEST, FARTHEST),
        };
        let position = (coords * self.scale + (self.offset as f32 - centre)).clamp(low, high);
        let first = position.floor();
        let second = first + 1;
        let indices = match self.wrap {
            Wrap::Repeat => repeat(first, size),
            Wrap::MirroredRepeat => {
                let ([first, second], end) = (repeat(first, 2 * size), Int::from(2 * size - 1));
                [first.min(end - first), second.min(end - second)]
            }
            Wrap::ClampToEdge => [first, second.min(last)],
            Wrap::ClampToBorder => [first.max(u32::MAX).min(size), second.max(u32::MAX).min(size)],
            Wrap::Clamp => [first.min(last), second],
            Wrap::MirrorClampToEdge => [mirror(first).min(last), mirror(second).min(last)],
            Wrap::MirrorClampToBorder => [mirror(first).min(size), mirror(second).min(size)],
            Wrap::MirrorClamp => [mirror(first).min(far_border), mirror(second).min(size)],
        };
        (indices, position - first.to_float())
    }
}

#[inline(always)]
pub fn taps<V: Vector>(axis: WrapAxis, coords: &Row, lanes: Mask, taps: &mut AxisTaps) {
    for at in vectors::<V>(lanes) {
        let ([first, second], weight) = axis.taps(Float::<V>::get(coords, at));
        weight.put(&mut taps.weight, at);
        first.put(&mut taps.index[0], at);
        second.put(&mut taps.index[1], at);
    }
}

/// The lanes in which each tap is on the border.
#[inline(always)]
pub fn outside<V: Vector>(taps: &AxisTaps, size: u32, lanes: Mask) -> [Mask; 2] {
    let mut inside = [0; 2];
    for at in vectors::<V>(lanes) {
        for (inside, index) in inside.iter_mut().zip(&taps.index) {
            *inside |= Int::<V>::get(index, at).below(size).to_mask(at);
        }
    }
    [lanes & !inside[0], lanes & !inside[1]]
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
