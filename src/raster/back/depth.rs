//! The depth test, a quad at a time.

use bytemuck::cast;
use tepui_texel::{Encoding, PixelFormat};
use wide::{f32x4, i32x4, u32x4};

use super::memory::{QuadBytes, Rows};
use crate::{Compare, DepthTest};

const UNORM16_SCALE: f32 = 65535.0;
const UNORM24_SCALE: f32 = 16_777_215.0;

/// A comparison of integers whose difference fits.
#[derive(Clone, Copy)]
pub struct Comparer {
    bias: i32x4,
    threshold: i32x4,
}

impl Comparer {
    pub const fn new(compare: Compare) -> Self {
        let [bias, threshold] = compare.window();
        Self { bias: i32x4::splat(bias), threshold: i32x4::splat(threshold) }
    }

    #[inline(always)]
    pub fn passing(&self, incoming: i32x4, stored: i32x4) -> i32x4 {
        (incoming - stored + self.bias).simd_gt(self.threshold)
    }
}

#[derive(Clone, Copy)]
pub struct DepthBuffer {
    comparer: Comparer,
    encoding: Encoding,
    pub writes: bool,
}

impl DepthBuffer {
    pub const NONE: Self = Self { comparer: Comparer::new(Compare::Always), encoding: Encoding::Float, writes: false };

    pub fn new(format: PixelFormat, test: DepthTest) -> Self {
        Self { comparer: Comparer::new(test.compare), encoding: format.encoding, writes: test.write }
    }

    pub fn read_only(self) -> Self {
        Self { writes: false, ..self }
    }

    /// As [`Compare::window`] gives it.
    #[inline(always)]
    pub fn window(&self) -> [i32; 2] {
        [self.comparer.bias.to_array()[0], self.comparer.threshold.to_array()[0]]
    }

    /// The stored value of a depth of one, for fixed-point depth of 16 or 24 bits.
    #[inline(always)]
    pub fn scale(&self) -> Option<f32> {
        match self.encoding {
            Encoding::Unorm16 => Some(UNORM16_SCALE),
            Encoding::Unorm24_8 => Some(UNORM24_SCALE),
            _ => None,
        }
    }

    /// 4 if `test_words` serves, 2 if `test_halves` does, and otherwise 0.
    pub fn plain_texel_bytes(&self) -> usize {
        match self.encoding {
            Encoding::Unorm24_8 | Encoding::Float => 4,
            Encoding::Unorm16 => 2,
            _ => 0,
        }
    }

    /// Tests some lanes of a quad whose depths lie in [0, 1], stores those that pass and returns them.
    #[inline(always)]
    pub fn test(&self, rows: &mut Rows, place: (i32, i32), depths: f32x4, lanes: i32x4) -> i32x4 {
        match self.encoding {
            Encoding::Unorm16 => rows.quad(place, 2, |quad| self.test_halves(quad, depths, lanes)),
            Encoding::Unorm32 => rows.quad(place, 4, |quad| self.test_unorm32(quad, depths, lanes)),
            Encoding::Float32_8 => rows.quad(place, 8, |quad| self.test_beside_stencil(quad, depths, lanes)),
            _ => rows.quad(place, 4, |quad| self.test_words(quad, depths, lanes)),
        }
    }

    #[inline(always)]
    pub fn test_words(&self, quad: &mut QuadBytes, depths: f32x4, lanes: i32x4) -> i32x4 {
        let old = quad.words();
        // Floats that are not negative keep their order as integers.
        let (passed, kept) = if matches!(self.encoding, Encoding::Float) {
            let passed = self.comparer.passing(cast(depths), old) & lanes;
            (passed, passed.bitselect(cast(depths), old))
        } else {
            let (new, stored) = ((depths * UNORM24_SCALE).fast_round_int(), cast(cast::<_, u32x4>(old) >> 8_u32));
            let passed = self.comparer.passing(new, stored) & lanes;
            (passed, old + (((new - stored) & passed) << 8_u32))
        };
        if self.writes {
            quad.set_words(kept);
        }
        passed
    }

    #[inline(always)]
    pub fn test_halves(&self, quad: &mut QuadBytes, depths: f32x4, lanes: i32x4) -> i32x4 {
        let (new, old) = ((depths * UNORM16_SCALE).fast_round_int(), quad.halves());
        let passed = self.comparer.passing(new, old) & lanes;
        if self.writes {
            quad.set_halves(passed.bitselect(new, old));
        }
        passed
    }

    fn test_unorm32(&self, quad: &mut QuadBytes, depths: f32x4, lanes: i32x4) -> i32x4 {
        let scale = |depth: f32| (f64::from(depth) * f64::from(u32::MAX) + 0.5) as u32;
        let (new, old): (_, u32x4) = (u32x4::from_array(depths.to_array().map(scale)), cast(quad.words()));
        let passed = self.comparer.passing(cast(new.simd_lt(old)), cast(new.simd_gt(old))) & lanes;
        if self.writes {
            quad.set_words(passed.bitselect(cast(new), cast(old)));
        }
        passed
    }

    fn test_beside_stencil(&self, quad: &mut QuadBytes, depths: f32x4, lanes: i32x4) -> i32x4 {
        let [[a, a_rest, b, b_rest], [c, c_rest, d, d_rest]]: [[i32; 4]; 2] = quad.rows();
        let old = i32x4::from_array([a, b, c, d]);
        let passed = self.comparer.passing(cast(depths), old) & lanes;
        if self.writes {
            let [a, b, c, d] = passed.bitselect(cast(depths), old).to_array();
            quad.set_rows([[a, a_rest, b, b_rest], [c, c_rest, d, d_rest]]);
        }
        passed
    }
}
