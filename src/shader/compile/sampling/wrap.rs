//! Wrap modes: from a coordinate to the texels on either side of it.

use tepui_texel::sample::{Filter, Wrap};

use super::texture::{Level, Texture};
use crate::compile::expression::{Float, Int};

/// Beyond this a float has no fraction left, and the integer arithmetic below still has room.
const FARTHEST: f32 = (1 << 29) as f32;

#[derive(Clone, Copy)]
pub(super) struct AxisTaps<'g> {
    /// From -1 to the size: the two ends are the border.
    pub unclamped: [Int<'g>; 2],
    /// Inside the image, whatever the coordinate.
    pub index: [Int<'g>; 2],
    pub is_outside: [Int<'g>; 2],
    /// The share of the second texel.
    pub weight: Float<'g>,
}

impl<'g> Texture<'g> {
    /// For an axis that is not filtered.
    pub fn no_taps(self) -> AxisTaps<'g> {
        let zeros = [self.int(0); 2];
        AxisTaps { unclamped: zeros, index: zeros, is_outside: zeros, weight: self.float(0.0) }
    }

    pub fn taps(self, level: &Level<'g>, axis: usize, filter: Filter, coord: Float<'g>, offset: i32) -> AxisTaps<'g> {
        let (wrap, size, is_linear) = (self.key.wrap[axis], level.size[axis], filter == Filter::Linear);
        let (last, centre) = (size - 1, if is_linear { 0.5 } else { 0.0 });
        let (low, high) = match wrap {
            Wrap::ClampToEdge => (self.float(0.0), last.to_float()),
            Wrap::Clamp => (self.float(-centre), size.to_float() - centre),
            Wrap::MirrorClamp => (self.float(-centre) - size.to_float(), size.to_float() - centre),
            Wrap::Repeat
            | Wrap::MirroredRepeat
            | Wrap::ClampToBorder
            | Wrap::MirrorClampToEdge
            | Wrap::MirrorClampToBorder => (self.float(-FARTHEST), self.float(FARTHEST)),
        };
        let (scaled, shift) = (coord * level.scale[axis], offset as f32 - centre);
        let position = if shift == 0.0 { scaled } else { scaled + shift }.clamp(low, high);
        let whole = position.floor();
        let first = if wrap == Wrap::ClampToEdge { position } else { whole }.truncate();
        let (second, mirror) = (first + 1, |index: Int<'g>| index ^ index.sar(31));
        let unclamped = match wrap {
            Wrap::Repeat => self.repeat(first, whole, size),
            Wrap::MirroredRepeat => {
                let period = size + size;
                self.repeat(first, whole, period).map(|index| index.min(period - 1 - index))
            }
            Wrap::ClampToEdge => [first, second.min(last)],
            Wrap::ClampToBorder => [first, second].map(|index| index.max(-1).min(size)),
            Wrap::Clamp => [first.min(last), second],
            Wrap::MirrorClampToEdge => [first, second].map(|index| mirror(index).min(last)),
            Wrap::MirrorClampToBorder => [first, second].map(|index| mirror(index).min(size)),
            Wrap::MirrorClamp => [mirror(first).min(if is_linear { size } else { last }), mirror(second).min(size)],
        };
        let index = match wrap {
            Wrap::Repeat | Wrap::MirroredRepeat | Wrap::ClampToEdge | Wrap::MirrorClampToEdge => unclamped,
            Wrap::Clamp | Wrap::MirrorClamp if !is_linear => [unclamped[0]; 2],
            Wrap::Clamp => [unclamped[0].max(0), second.min(last)],
            Wrap::ClampToBorder => [first, second].map(|index| index.max(0).min(last)),
            Wrap::MirrorClampToBorder | Wrap::MirrorClamp => unclamped.map(|index| index.min(last)),
        };
        let is_outside = [0, 1].map(|side| !index[side].equal(unclamped[side]));
        AxisTaps { unclamped, index, is_outside, weight: position - whole }
    }

    /// `index`, which `whole` is as a float, and the one after it, modulo `period`.
    fn repeat(self, index: Int<'g>, whole: Float<'g>, period: Int<'g>) -> [Int<'g>; 2] {
        let last = period - 1;
        if self.key.repeats_powers_of_two {
            return [index & last, (index + 1) & last];
        }
        // The quotient may be one off; for absurd coordinates it is further off, and the clamp takes over.
        let rest = index - (whole * (self.float(1.0) / period.to_float())).floor().truncate() * period;
        let rest = rest.min_unsigned(rest + period).min_unsigned(rest - period).min_unsigned(last);
        [rest, (rest + 1).min_unsigned(rest - last)]
    }
}
