//! The depth test, a span at a time.

use tepui_base::vector::{Float, Int, QuadVector};
use tepui_texel::{Encoding, PixelFormat};

use crate::target::BandImage;
use crate::{Compare, DepthTest};

/// A comparison of integers whose difference fits.
#[derive(Clone, Copy)]
pub struct Comparer {
    bias: u32,
    threshold: u32,
}

impl Comparer {
    pub const fn new(compare: Compare) -> Self {
        let [bias, threshold] = compare.window();
        Self { bias: bias as u32, threshold: threshold as u32 }
    }

    #[inline(always)]
    pub fn passing<V: QuadVector>(self, incoming: Int<V>, stored: Int<V>) -> Int<V> {
        (incoming + self.bias - stored).greater(self.threshold)
    }
}

#[derive(Clone, Copy)]
pub struct DepthBuffer {
    comparer: Comparer,
    pub encoding: Encoding,
    writes: bool,
}

/// Compiles `work` once for each encoding, with that of `buffer` a constant in it.
macro_rules! with_encoding {
    ($buffer:ident => $work:expr) => {
        with_encoding!($buffer => $work, Unorm24_8 Unorm16 Unorm32 Float32_8)
    };
    ($buffer:ident => $work:expr, $($encoding:ident)*) => {
        match $buffer.encoding {
            $(tepui_texel::Encoding::$encoding => {
                let $buffer = $buffer.encoded(tepui_texel::Encoding::$encoding);
                $work
            })*
            _ => {
                let $buffer = $buffer.encoded(tepui_texel::Encoding::Float);
                $work
            }
        }
    };
}
pub(super) use with_encoding;

/// A sample, and the x and the row in the band of a span.
pub type SpanPosition = (usize, (i32, i32));

impl DepthBuffer {
    pub fn new(format: PixelFormat, test: DepthTest) -> Self {
        Self { comparer: Comparer::new(test.compare), encoding: format.encoding, writes: test.write }
    }

    pub fn read_only(self) -> Self {
        Self { writes: false, ..self }
    }

    #[inline(always)]
    pub fn encoded(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Tests some lanes of a span whose depths lie in [0, 1], stores those that pass and returns them.
    #[inline(always)]
    pub fn test<V: QuadVector>(
        self,
        image: &mut BandImage,
        position: SpanPosition,
        depths: Float<V>,
        lanes: u32,
    ) -> u32 {
        let buffer = self;
        with_encoding!(buffer => buffer.test_as(image, position, depths, lanes))
    }

    #[inline(always)]
    fn test_as<V: QuadVector>(
        self,
        image: &mut BandImage,
        (sample, place): SpanPosition,
        depths: Float<V>,
        lanes: u32,
    ) -> u32 {
        let texel_bytes = match self.encoding {
            Encoding::Unorm16 => 2,
            Encoding::Float32_8 => 8,
            _ => 4,
        };
        let mut texels = image.span(sample, place, texel_bytes);
        let [old, stencil] = texels.load::<V>();
        let (incoming, stored, new) = match self.encoding {
            Encoding::Unorm16 => {
                let new = (depths * 65535.0).round();
                (new, old, new)
            }
            Encoding::Unorm24_8 => {
                let new = (depths * 16_777_215.0).round();
                (new, old >> 8, new << 8 | old & 255)
            }
            // The difference would not fit, but that of two comparisons has its sign.
            Encoding::Unorm32 => {
                let new = unorm32(depths);
                let least = new.min_unsigned(old);
                (least.equal(new), least.equal(old), new)
            }
            // Floats that are not negative keep their order as integers. A client can store a negative zero.
            _ => (depths.bits(), old.max(0), depths.bits()),
        };
        let passed = self.comparer.passing(incoming, stored) & Int::from_bits(lanes);
        let passed_lanes = passed.to_bits();
        if self.writes {
            texels.store([passed.select(new, old), stencil]);
        }
        passed_lanes
    }
}

/// The integer nearest to `depths * (2^32 - 1)`, in halves that floats hold exactly. That product is `depths * 2^32`
/// less `depths`, which takes one off above a half, and below that only makes ties go down.
#[inline(always)]
fn unorm32<V: QuadVector>(depths: Float<V>) -> Int<V> {
    let scaled = depths * 65536.0;
    let high = scaled.floor();
    let rest = (scaled - high.to_float()) * 65536.0;
    let nearest = rest.round();
    (high << 16) + nearest + (nearest.to_float() - rest).equal(0.5) + Float::from(0.5).less(depths)
}

#[cfg(test)]
mod tests {
    use tepui_base::vector::Portable;

    use super::*;

    #[test]
    fn depth_of_32_bits_is_the_nearest_integer() {
        let some = (0..1_f32.to_bits()).step_by(1021);
        let ties = (0..5000).map(|odd| ((2 * odd + 1) as f32 / 8_589_934_592.0).to_bits());
        for depth in some.chain(ties).map(f32::from_bits).chain([0.5, 0.5_f32.next_up(), 1.0]) {
            let fixed_point = (f64::from(depth) * 2_f64.powi(64)) as u128;
            let wanted = ((fixed_point * u128::from(u32::MAX) + (1 << 63)) >> 64) as u32;
            assert_eq!(unorm32::<Portable>(depth.into()).quad(0)[0], wanted, "{depth:e}");
        }
    }
}
