//! The level of detail (OpenGL 4.6, sections 8.14 to 8.14.3).

use bytemuck::Zeroable;
use tepui_base::lanes::{Mask, Row};
use tepui_base::vector::{Float, Int, Vector};

use super::batch::vectors;
use super::bound::BoundTexture;
use super::{Filter, Lod, MAX_LOD_BIAS, SampleRequest, cube};

/// The level of detail is fixed-point, so that rounding noise at a scale of one neither minifies nor blends levels.
const FRACTION_BITS: u32 = 8;
const ONE: u32 = 1 << FRACTION_BITS;

#[derive(Zeroable)]
pub struct LevelOfDetail {
    pub level: Row,
    /// The share of the next level.
    pub fraction: Row,
    /// With anisotropy: how many lookups to average, and the line that they lie on.
    pub probes: Row,
    pub axis: [Row; 2],
    pub minified: Mask,
    /// The lanes with a fraction.
    pub blended: Mask,
    /// The lanes with several probes.
    pub stretched: Mask,
}

/// What decides how the scale is measured.
#[derive(Clone, Copy)]
struct ScaleMetric<'a> {
    lod: Lod<&'a Row>,
    dimensions: usize,
    cube: bool,
    anisotropic: bool,
}

#[inline(always)]
pub fn measure<V: Vector>(bound: &BoundTexture, request: &SampleRequest, detail: &mut LevelOfDetail) {
    // Naming the commonest metric gives it a loop with no choices in it.
    let metric = ScaleMetric {
        lod: request.lod,
        dimensions: bound.dimensions,
        cube: bound.cube,
        anisotropic: bound.anisotropic,
    };
    match metric {
        ScaleMetric { lod: Lod::Implicit, dimensions: 2, cube: false, anisotropic: false } => {
            let common = ScaleMetric { lod: Lod::Implicit, dimensions: 2, cube: false, anisotropic: false };
            measure_as::<V>(common, bound, request, detail);
        }
        _ => measure_as::<V>(metric, bound, request, detail),
    }
}

#[inline(always)]
fn measure_as<V: Vector>(
    metric: ScaleMetric,
    bound: &BoundTexture,
    request: &SampleRequest,
    detail: &mut LevelOfDetail,
) {
    let sampler = bound.sampler;
    let (rounding, whole, fractional) = match sampler.mip {
        None => (0, 0, 0),
        Some(Filter::Nearest) => (ONE / 2 - 1, u32::MAX, 0),
        Some(Filter::Linear) => (0, u32::MAX, ONE - 1),
    };
    let last = (bound.levels - 1) * ONE;
    let scale = bound.images[0].scale;
    let (mut minified, mut blended) = (0, 0);
    detail.stretched = 0;
    for at in vectors::<V>(request.mask) {
        let base = match metric.lod {
            Lod::Level(level) => Float::<V>::get(level, at),
            _ => log2(squared_scale(metric, bound, scale, gradients(metric, request, at), detail, at)) * 0.5,
        };
        let bias = if let Lod::Bias(bias) = metric.lod { Float::<V>::get(bias, at) } else { 0.0.into() };
        let lambda = base + (bias + sampler.lod_bias).clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS);
        let lambda = (lambda.clamp(sampler.min_lod, sampler.max_lod).clamp(0.0, 32.0) * ONE as f32).round();
        let minifies = lambda.greater((sampler.magnifies_up_to * ONE as f32) as u32);
        minified |= minifies.to_mask(at);
        let lambda = lambda.min(last) & minifies;
        ((lambda + rounding) >> FRACTION_BITS & whole).put(&mut detail.level, at);
        let fraction: Int<V> = lambda & fractional;
        (fraction.to_float() * (1.0 / ONE as f32)).put(&mut detail.fraction, at);
        blended |= fraction.greater(0).to_mask(at);
    }
    (detail.minified, detail.blended) = (minified, blended);
}

/// How the coordinates change from one pixel to the next, along x and along y.
#[inline(always)]
fn gradients<V: Vector>(metric: ScaleMetric, request: &SampleRequest, at: usize) -> [[Float<V>; 3]; 2] {
    #[inline(always)]
    fn get<V: Vector>([s, t, r]: [&Row; 3], at: usize) -> [Float<V>; 3] {
        [Float::get(s, at), Float::get(t, at), Float::get(r, at)]
    }
    #[inline(always)]
    fn along<V: Vector>([s, t, r]: [Float<V>; 3], step: u32) -> [Float<V>; 3] {
        [s.quad_difference(step), t.quad_difference(step), r.quad_difference(step)]
    }
    let coords = get([request.coords[0], request.coords[1], request.coords[2]], at);
    let [dx, dy] = match metric.lod {
        Lod::Gradients { dx, dy } => [get(dx, at), get(dy, at)],
        _ => [along(coords, 1), along(coords, 2)],
    };
    if metric.cube {
        let face = cube::MajorAxis::of(coords);
        return [face.slope(coords, dx), face.slope(coords, dy)];
    }
    [dx, dy]
}

/// The square of the texels that one lookup should span.
#[inline(always)]
fn squared_scale<V: Vector>(
    metric: ScaleMetric,
    bound: &BoundTexture,
    scale: [f32; 3],
    [dx, dy]: [[Float<V>; 3]; 2],
    detail: &mut LevelOfDetail,
    at: usize,
) -> Float<V> {
    #[inline(always)]
    fn squared_length<V: Vector>([s, t, r]: [Float<V>; 3], scale: [f32; 3], dimensions: usize) -> Float<V> {
        let (u, v, w) = (s * scale[0], t * scale[1], r * scale[2]);
        match dimensions {
            1 => u * u,
            2 => u * u + v * v,
            _ => u * u + v * v + w * w,
        }
    }
    let (across, up) = (squared_length(dx, scale, metric.dimensions), squared_length(dy, scale, metric.dimensions));
    let longest = across.max(up);
    if !metric.anisotropic {
        return longest;
    }
    // No more probes than texels, and no second one for a footprint that is all but round.
    let ratio = (longest / across.min(up).max(1.0)).sqrt().clamp(1.0, bound.sampler.max_anisotropy);
    let probes = (ratio + 0.95).floor();
    let several = probes.greater(1);
    probes.to_float().put(&mut detail.probes, at);
    for (axis, row) in detail.axis.iter_mut().enumerate() {
        (up.less(across).select(dx[axis].bits(), dy[axis].bits()) & several).put(row, at);
    }
    detail.stretched |= several.to_mask(at);
    several.select((longest / (ratio * ratio)).bits(), longest.bits()).as_float()
}

/// Exact at powers of two and within 0.001 between them, well under the last bit of the level.
#[inline(always)]
fn log2<V: Vector>(value: Float<V>) -> Float<V> {
    let exponent = ((value.bits() >> 23) & 255) - 127;
    let m = (value.bits() & 0x7f_ffff | 1.0_f32.to_bits()).as_float() - 1.0;
    exponent.to_float() + m + m * (m - 1.0) * (m * 0.159_22 - 0.422_865)
}
