//! The level of detail.

use tepui_texel::sample::MAX_LOD_BIAS;

use super::cube::MajorAxis;
use super::texture::Texture;
use crate::Lod;
use crate::compile::expression::{Float, Int};

/// The level of detail is fixed-point.
pub(super) const FRACTION_BITS: i32 = 8;
pub(super) const ONE_LEVEL: i32 = 1 << FRACTION_BITS;

/// How many lookups an anisotropic filter averages, and the line that they lie on.
pub(super) struct Probes<'g> {
    pub count: Float<'g>,
    pub axis: [Float<'g>; 2],
}

impl<'g> Texture<'g> {
    /// It is not negative, but may be past the last level.
    pub fn level_of_detail(self, coords: [Float<'g>; 3], lod: Lod<Float<'g>>) -> (Int<'g>, Option<Probes<'g>>) {
        let one = ONE_LEVEL as f32;
        let measured = |gradients| {
            let (squared_scale, probes) = self.squared_scale(coords, gradients);
            (log2(squared_scale), one / 2.0, probes)
        };
        let ((base, factor, probes), bias) = match lod {
            Lod::Implicit => (measured(None), self.lod_bias()),
            Lod::Bias(bias) => (measured(None), bias + self.lod_bias()),
            Lod::Gradients { dx, dy } => (measured(Some([dx, dy])), self.lod_bias()),
            Lod::Level(level) => ((level, one, None), self.lod_bias()),
        };
        let [low, high] = [self.min_lod(), self.max_lod()].map(|limit| limit.clamp(0.0, 32.0) * one);
        (base.mul_add(factor, bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS) * one).clamp(low, high).round(), probes)
    }

    /// The square of the texels that one lookup should span.
    fn squared_scale(
        self,
        coords: [Float<'g>; 3],
        gradients: Option<[[Float<'g>; 3]; 2]>,
    ) -> (Float<'g>, Option<Probes<'g>>) {
        let differences = |far, near| coords.map(|coord| coord.shuffle(far) - coord.shuffle(near));
        let [dx, dy] = gradients
            .unwrap_or_else(|| [differences([1, 1, 3, 3], [0, 0, 2, 2]), differences([2, 3, 2, 3], [0, 1, 0, 1])]);
        let [across, up] = if self.key.is_cube {
            [dx, dy].map(|change| self.squared_length(MajorAxis::of(coords).slope(coords, change)))
        } else if gradients.is_some() || self.key.is_anisotropic {
            [dx, dy].map(|change| self.squared_length(change))
        } else {
            // A quad has only two rows and two columns, so each lane measures one of them.
            let lengths = self.squared_length(differences([1, 3, 2, 3], [0, 2, 0, 1]));
            [lengths.shuffle([0, 0, 1, 1]), lengths.shuffle([2, 3, 2, 3])]
        };
        let longest = across.max(up);
        if !self.key.is_anisotropic {
            return (longest, None);
        }
        let ratio = (longest / across.min(up).max(1.0)).sqrt().clamp(1.0, self.max_anisotropy());
        let count = (ratio + 0.95).floor();
        let several = self.float(1.0).less(count);
        let axis = [0, 1].map(|axis| several.choose(up.less(across).choose(dx[axis], dy[axis]), self.float(0.0)));
        (several.choose(longest / (ratio * ratio), longest), Some(Probes { count, axis }))
    }

    fn squared_length(self, change: [Float<'g>; 3]) -> Float<'g> {
        let square = |axis: usize| {
            let texels = change[axis] * self.scale(axis);
            texels * texels
        };
        (1..self.dimensions()).fold(square(0), |sum, axis| sum + square(axis))
    }
}

/// The general sampler's approximation.
fn log2(value: Float<'_>) -> Float<'_> {
    let exponent = (value.bits() >> 23 & 255) - 127;
    let m = (value.bits() & 0x7f_ffff | value.with(1.0).bits()).as_float() - 1.0;
    exponent.to_float() + m + m * (m - 1.0) * (m * 0.159_22 - 0.422_865)
}
