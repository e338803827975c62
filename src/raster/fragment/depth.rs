//! The depth test, a span at a time.

use std::hint::select_unpredictable;

use tepui_base::vector::{Float, Int, QuadVector};
use tepui_shader::{LANES, Mask, Row};
use tepui_texel::{Encoding, PixelFormat};

use super::load_store::{PixelTexels, Rows};
use super::span::PixelPosition;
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

    #[inline(always)]
    fn passes(self, incoming: u32, stored: u32) -> bool {
        incoming.wrapping_add(self.bias).wrapping_sub(stored) as i32 > self.threshold as i32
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

    /// The stored form of depths that lie in [0, 1]. Floats that are not negative keep their order as integers.
    #[inline(always)]
    pub fn encode<V: QuadVector>(self, depths: Float<V>) -> Int<V> {
        match self.encoding {
            Encoding::Unorm16 => (depths * 65535.0).round(),
            Encoding::Unorm24_8 => (depths * 16_777_215.0).round(),
            Encoding::Unorm32 => unorm32(depths),
            _ => depths.bits(),
        }
    }

    /// Tests some lanes of a span, stores the depths that pass and returns their lanes.
    #[inline(always)]
    pub fn test<V: QuadVector>(self, rows: &mut Rows, place: PixelPosition, depths: Float<V>, lanes: Int<V>) -> Int<V> {
        let buffer = self;
        with_encoding!(buffer => buffer.test_as(rows, place, depths, lanes))
    }

    #[inline(always)]
    fn test_as<V: QuadVector>(self, rows: &mut Rows, place: PixelPosition, depths: Float<V>, lanes: Int<V>) -> Int<V> {
        let mut texels = rows.span(place, self.texel_bytes());
        let [old, stencil] = texels.load::<V>();
        let (passed, new) = self.test_words(old, depths, lanes);
        if self.writes {
            texels.store([new, stencil]);
        }
        passed
    }

    #[inline(always)]
    pub fn texel_bytes(self) -> usize {
        match self.encoding {
            Encoding::Unorm16 => 2,
            Encoding::Float32_8 => 8,
            _ => 4,
        }
    }

    /// As `test`, for a vector of texels of up to 4 bytes that follow each other in one row.
    #[inline(always)]
    pub fn test_run<V: QuadVector>(self, texels: &mut [u8], depths: Float<V>, lanes: Int<V>) -> Int<V> {
        let (passed, new) = self.test_words(Int::load_bytes(texels, self.texel_bytes()), depths, lanes);
        if self.writes {
            new.store_bytes(texels, self.texel_bytes());
        }
        passed
    }

    /// Takes the texels' first words. Gives the lanes that pass, and those words after the test.
    #[inline(always)]
    fn test_words<V: QuadVector>(self, old: Int<V>, depths: Float<V>, lanes: Int<V>) -> (Int<V>, Int<V>) {
        let new = self.encode(depths);
        let (incoming, stored, new) = match self.encoding {
            Encoding::Unorm16 => (new, old, new),
            Encoding::Unorm24_8 => (new, old >> 8, new << 8 | old & 255),
            // The difference would not fit, but that of two comparisons has its sign.
            Encoding::Unorm32 => {
                let least = new.min_unsigned(old);
                (least.equal(new), least.equal(old), new)
            }
            // A client can store a negative zero.
            _ => (new, old.max(0), new),
        };
        let passed = self.comparer.passing(incoming, stored) & lanes;
        (passed, passed.select(new, old))
    }

    /// Tests some `lanes` of lone pixels in turn, given their encoded depths, and returns those that pass.
    #[inline(always)]
    pub fn test_pixels<V: QuadVector>(
        self,
        rows: Rows,
        (places, lanes): (&[PixelPosition], Mask),
        depths: &Row,
        spare: &mut Row,
    ) -> Mask {
        if self.encoding == Encoding::Unorm16 {
            return self.each_pixel(rows.pixels::<V, 2>(places, spare), lanes, depths, |new, old| [new, old, new]);
        }
        let texels = rows.pixels::<V, 4>(places, spare);
        match self.encoding {
            Encoding::Unorm24_8 => {
                self.each_pixel(texels, lanes, depths, |new, old| [new, old >> 8, new << 8 | old & 255])
            }
            Encoding::Unorm32 => {
                self.each_pixel(texels, lanes, depths, |new, old| [(new > old).into(), (old > new).into(), new])
            }
            _ => self.each_pixel(texels, lanes, depths, |new, old| [new, (old as i32).max(0) as u32, new]),
        }
    }

    /// `split` takes a depth and a texel. It gives the two numbers to compare, and the texel with that depth in it.
    #[inline(never)]
    fn each_pixel<const N: usize>(
        self,
        mut texels: PixelTexels<N>,
        lanes: Mask,
        depths: &Row,
        split: impl Fn(u32, u32) -> [u32; 3],
    ) -> Mask {
        // The compiler makes a loop for each case.
        let (mut passed, all_live): (Mask, _) = (0, lanes & lanes.wrapping_add(1) == 0);
        for (lane, &depth) in depths.0.iter().enumerate().take(LANES - lanes.leading_zeros() as usize) {
            let (texel, mut bytes) = (texels.get(lane), [0; 4]);
            bytes[..N].copy_from_slice(texel);
            let old = u32::from_le_bytes(bytes);
            let [incoming, stored, new] = split(depth, old);
            let passes = self.comparer.passes(incoming, stored) & (all_live || lanes >> lane & 1 != 0);
            if self.writes {
                texel.copy_from_slice(&select_unpredictable(passes, new, old).to_le_bytes()[..N]);
            }
            passed = 2 * passed + Mask::from(passes);
        }
        passed.reverse_bits().unbounded_shr(lanes.leading_zeros())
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
