//! The stencil test, a quad at a time.

use tepui_texel::PixelFormat;
use wide::i32x4;

use super::depth::Comparer;
use super::memory::Rows;
use crate::{StencilFace, StencilOp};

pub struct StencilBuffer {
    /// 1 for stencil alone. With 4 it is the low byte, and with 8 the low byte of the second word.
    texel_bytes: usize,
    faces: [StencilFace; 2],
}

impl StencilBuffer {
    pub fn new(format: PixelFormat, faces: [StencilFace; 2]) -> Self {
        Self { texel_bytes: format.texel_bytes(), faces }
    }

    #[inline]
    pub fn face(&self, index: usize) -> &StencilFace {
        &self.faces[index]
    }

    #[inline(always)]
    pub fn read(&self, rows: &mut Rows, place: (i32, i32)) -> i32x4 {
        let words = rows.quad(place, self.texel_bytes, |quad| match self.texel_bytes {
            4 => quad.words(),
            1 => {
                let [[a, b], [c, d]]: [[u8; 2]; 2] = quad.rows();
                i32x4::from_array([a.into(), b.into(), c.into(), d.into()])
            }
            _ => {
                let [[_, a, _, b], [_, c, _, d]]: [[i32; 4]; 2] = quad.rows();
                i32x4::from_array([a, b, c, d])
            }
        });
        words & i32x4::splat(255)
    }

    /// Inverts the stored bits that are set in `changes`.
    #[inline(always)]
    pub fn flip(&self, rows: &mut Rows, place: (i32, i32), changes: i32x4) {
        let [a, b, c, d] = changes.to_array();
        rows.quad(place, self.texel_bytes, |quad| match self.texel_bytes {
            4 => quad.set_words(quad.words() ^ changes),
            1 => {
                let [lower, upper]: [[u8; 2]; 2] = quad.rows();
                quad.set_rows([[lower[0] ^ a as u8, lower[1] ^ b as u8], [upper[0] ^ c as u8, upper[1] ^ d as u8]]);
            }
            _ => {
                let [lower, upper]: [i32x4; 2] = quad.rows();
                quad.set_rows([lower ^ i32x4::from_array([0, a, 0, b]), upper ^ i32x4::from_array([0, c, 0, d])]);
            }
        });
    }
}

impl StencilFace {
    #[inline(always)]
    pub(super) fn passing(&self, stored: i32x4) -> i32x4 {
        let (reference, mask) = (i32x4::splat(self.reference.into()), i32x4::splat(self.read_mask.into()));
        Comparer::new(self.compare).passing(reference & mask, stored & mask)
    }

    #[inline(always)]
    pub(super) fn writes(&self) -> bool {
        self.write_mask != 0 && [self.on_fail, self.on_depth_fail, self.on_pass] != [StencilOp::Keep; 3]
    }

    /// The bits that change, given the lanes that passed this test, and those that passed the depth test too.
    #[inline(always)]
    pub(super) fn changes(&self, stored: i32x4, after_stencil: i32x4, after_depth: i32x4) -> i32x4 {
        let passed = after_depth.bitselect(self.apply(self.on_pass, stored), self.apply(self.on_depth_fail, stored));
        let new = after_stencil.bitselect(passed, self.apply(self.on_fail, stored));
        (new ^ stored) & i32x4::splat(self.write_mask.into())
    }

    #[inline(always)]
    fn apply(&self, op: StencilOp, stored: i32x4) -> i32x4 {
        // A comparison that holds gives -1.
        match op {
            StencilOp::Keep => stored,
            StencilOp::Zero => i32x4::ZERO,
            StencilOp::Replace => i32x4::splat(self.reference.into()),
            StencilOp::Increment => stored - stored.simd_lt(i32x4::splat(255)),
            StencilOp::Decrement => stored + stored.simd_gt(i32x4::ZERO),
            StencilOp::Invert => !stored,
            StencilOp::IncrementWrap => stored + i32x4::ONE,
            StencilOp::DecrementWrap => stored - i32x4::ONE,
        }
    }
}
