//! Alpha to coverage, then the alpha test (OpenGL 3.3 compatibility, sections 4.1.3 and 4.1.4).

use tepui_base::vector::{Float, Int, QuadVector};
use tepui_shader::{LANES, Mask, Row};

use super::plan::FragmentPlan;
use crate::{Compare, SAMPLES};

/// Takes from each sample's `live` lanes those that fail. Alpha is first multiplied by `weights`.
#[inline(always)]
pub fn test<V: QuadVector>(plan: &FragmentPlan, alphas: &Row, weights: &Row, live: &mut [Mask; SAMPLES]) {
    let state = plan.job.state;
    let (mut covering, mut passed) = ([0; SAMPLES], 0);
    for at in (0..LANES).step_by(V::LANES) {
        let alpha = clamped(plan, Float::<V>::get(alphas, at)) * Float::get(weights, at);
        // The thresholds differ among a quad's pixels, which gives 17 levels of grey in place of 5.
        let dither = Int::<V>::from_quads(|_| [0.125, 0.625, 0.875, 0.375].map(f32::to_bits)).as_float();
        for (sample, covering) in covering.iter_mut().enumerate() {
            *covering |= (dither + sample as f32).less(alpha * SAMPLES as f32).to_mask(at);
        }
        if let Some(test) = state.alpha_test {
            let alpha = rounded(plan, if plan.alpha_to_one { 1.0.into() } else { alpha });
            passed |= passing(test.compare, alpha, rounded(plan, clamped(plan, test.reference.into()))).to_mask(at);
        }
    }
    let covers = plan.job.multisamples && state.multisample.alpha_to_coverage;
    for (live, covering) in live.iter_mut().zip(covering) {
        *live &=
            if covers { covering } else { Mask::MAX } & if state.alpha_test.is_some() { passed } else { Mask::MAX };
    }
}

#[inline(always)]
fn clamped<V: QuadVector>(plan: &FragmentPlan, alpha: Float<V>) -> Float<V> {
    if plan.job.state.colors.clamp_fragment || plan.alpha_scale.is_some() { alpha.clamp(0.0, 1.0) } else { alpha }
}

#[inline(always)]
fn rounded<V: QuadVector>(plan: &FragmentPlan, alpha: Float<V>) -> Float<V> {
    match plan.alpha_scale {
        Some(scale) => (alpha.clamp(0.0, 1.0) * scale + 0.5).floor().to_float(),
        None => alpha,
    }
}

/// A NaN is unequal to everything, and neither less nor greater.
#[inline(always)]
fn passing<V: QuadVector>(compare: Compare, incoming: Float<V>, reference: Float<V>) -> Int<V> {
    let (less, equal, greater) = (incoming.less(reference), incoming.equal(reference), reference.less(incoming));
    match compare {
        Compare::Never => 0.into(),
        Compare::Less => less,
        Compare::Equal => equal,
        Compare::LessOrEqual => less | equal,
        Compare::Greater => greater,
        Compare::NotEqual => equal ^ u32::MAX,
        Compare::GreaterOrEqual => greater | equal,
        Compare::Always => u32::MAX.into(),
    }
}
