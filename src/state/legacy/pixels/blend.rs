//! Blends rows of bytes over rows of bytes, for `glDrawPixels`.
//!
//! The sums are 255ths, and so never near enough to a half for floats to round them otherwise. The result is that of a draw.

use tepui_base::simd::SimdLevel;
use tepui_raster::{Blend, BlendFunction, BlendOperand, Equation, Factor};

/// In bytes. A part of a row stays in the nearest cache between its two passes.
const PART: usize = 1024;

/// A sum whose factors depend on the source's alpha alone, for texels of four bytes with alpha last.
pub(super) struct ByteBlend {
    /// For the source, then the destination: the bytes of a texel that take alpha, and those that are then inverted.
    factors: [[u32; 2]; 2],
}

impl ByteBlend {
    pub fn new(blend: &Blend) -> Option<Self> {
        let masks = |factor: Factor| {
            let is_inverted = matches!(factor, Factor::OneMinus(_));
            match factor.operand() {
                BlendOperand::Zero => Some([false, is_inverted]),
                BlendOperand::SourceAlpha => Some([true, is_inverted]),
                _ => None,
            }
        };
        let side = |factor: fn(BlendFunction) -> Factor| {
            let (color, alpha) = (masks(factor(blend.color))?, masks(factor(blend.alpha))?);
            Some([0, 1].map(|mask| u32::from(color[mask]) * 0x00ff_ffff + u32::from(alpha[mask]) * 0xff00_0000))
        };
        let factors = [side(|function| function.source)?, side(|function| function.destination)?];
        ([blend.color.equation, blend.alpha.equation] == [Equation::Add; 2]).then_some(Self { factors })
    }

    pub fn blend_row(&self, source: &[u8], destination: &mut [u8]) {
        SimdLevel::current().vectorize(
            #[inline(always)]
            || {
                let (factors, mut weights) = (self.factors, [[0; PART]; 2]);
                for (source, destination) in source.chunks(PART).zip(destination.chunks_mut(PART)) {
                    for (weights, [taken, inverted]) in weights.iter_mut().zip(factors) {
                        for (weight, &texel) in weights.as_chunks_mut().0.iter_mut().zip(source.as_chunks().0) {
                            let alphas = (u32::from_le_bytes(texel) >> 24) * 0x0101_0101;
                            *weight = (alphas & taken ^ inverted).to_le_bytes();
                        }
                    }
                    let weights = weights[0].iter().zip(&weights[1]);
                    for ((&new, old), (&of_new, &of_old)) in source.iter().zip(destination).zip(weights) {
                        let new = u16::from(new) * u16::from(of_new) + 127;
                        *old = (new.saturating_add(u16::from(*old) * u16::from(of_old)) / 255).min(255) as u8;
                    }
                }
            },
        );
    }
}
