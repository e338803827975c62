//! The level of detail (OpenGL 4.6, sections 8.14 and 8.14.1).

use super::bound::{Bound, Plan};
use super::{MAX_LOD_BIAS, Sampler};
use crate::lanes::Row;
use crate::vector::{Float, Int, Vector};

/// The level of detail is fixed-point, so that rounding noise at a scale of one neither minifies nor blends levels.
pub const FRACTION_BITS: u32 = 8;
pub const ONE: u32 = 1 << FRACTION_BITS;

/// How the coordinates change from one pixel to the next.
#[derive(Clone, Copy)]
pub struct Gradients<V> {
    pub dx: [Float<V>; 3],
    pub dy: [Float<V>; 3],
}

impl<V: Vector> Gradients<V> {
    #[inline(always)]
    pub fn load([a, b, c]: [&Row; 3], [d, e, f]: [&Row; 3], at: usize) -> Self {
        Self {
            dx: [Float::load(a, at), Float::load(b, at), Float::load(c, at)],
            dy: [Float::load(d, at), Float::load(e, at), Float::load(f, at)],
        }
    }

    #[inline(always)]
    pub fn of_quads(coords: [Float<V>; 3]) -> Self {
        let mut gradients = Self { dx: coords, dy: coords };
        for (axis, coord) in coords.into_iter().enumerate() {
            gradients.dx[axis] = coord.quad_lane(1) - coord.quad_lane(0);
            gradients.dy[axis] = coord.quad_lane(2) - coord.quad_lane(0);
        }
        gradients
    }
}

pub struct Detail<V> {
    /// Biased and clamped, in units of `1 / ONE`.
    pub lambda: Int<V>,
    /// How many lookups to average, and the line that they lie on.
    pub probes: Float<V>,
    pub axis: [Float<V>; 2],
}

impl<V: Vector> Detail<V> {
    #[inline(always)]
    pub fn magnified() -> Self {
        Self { lambda: 0.into(), probes: 1.0.into(), axis: [0.0.into(); 2] }
    }

    #[inline(always)]
    pub fn explicit(sampler: &Sampler, level: Float<V>) -> Self {
        Self { lambda: bias_and_clamp(sampler, level, 0.0.into()), ..Self::magnified() }
    }
}

#[inline(always)]
pub fn from_gradients<V: Vector>(
    bound: &Bound,
    plan: Plan,
    gradients: Option<Gradients<V>>,
    bias: Float<V>,
) -> Detail<V> {
    let mut detail = Detail::magnified();
    let Some(Gradients { dx, dy }) = gradients else { return detail };
    let (size, zero) = (bound.planes[0].size, Float::from(0.0));
    let (mut x_squared, mut y_squared) = (zero, zero);
    for axis in 0..plan.dimensions {
        let scale = if plan.normalized { size[axis] as f32 } else { 1.0 };
        let (du, dv) = (dx[axis] * scale, dy[axis] * scale);
        (x_squared, y_squared) = (x_squared + du * du, y_squared + dv * dv);
    }
    let mut squared = x_squared.max(y_squared);
    if plan.anisotropic {
        // No more probes than texels, and no second one for a footprint that is all but round.
        let ratio = (squared / x_squared.min(y_squared).max(1.0)).sqrt();
        let ratio = ratio.clamp(1.0, bound.sampler.max_anisotropy);
        detail.probes = (ratio + 0.95).floor().to_float();
        let several = Float::from(1.0).less(detail.probes);
        squared = several.select((squared / (ratio * ratio)).bits(), squared.bits()).as_float();
        let along_x = y_squared.less(x_squared);
        for axis in 0..2 {
            detail.axis[axis] = (along_x.select(dx[axis].bits(), dy[axis].bits()) & several).as_float();
        }
    }
    detail.lambda = bias_and_clamp(&bound.sampler, log2(squared) * 0.5, bias);
    detail
}

#[inline(always)]
fn bias_and_clamp<V: Vector>(sampler: &Sampler, base: Float<V>, bias: Float<V>) -> Int<V> {
    let biased = base + (bias + sampler.lod_bias).clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS);
    (biased.clamp(sampler.min_lod, sampler.max_lod).clamp(-1.0, 32.0) * ONE as f32).round()
}

/// Exact at powers of two and within 0.001 between them, a quarter of the level's last bit once halved.
#[inline(always)]
fn log2<V: Vector>(value: Float<V>) -> Float<V> {
    let exponent = ((value.bits() >> 23) & 255) - 127;
    let m = (value.bits() & 0x7f_ffff | 1.0_f32.to_bits()).as_float() - 1.0;
    exponent.to_float() + m + m * (m - 1.0) * (m * 0.159_22 - 0.422_865)
}
