//! The sRGB curve (OpenGL 4.6, equations 8.18 and 17.1). The 8-bit forms are exact and need no power function.

use once_cell::sync::Lazy;
use tepui_base::vector::{Float, Int, Vector};

/// 2^-13. Everything up to this encodes as zero.
const FIRST_BUCKET: u32 = (127 - 13) << 23;
/// A bucket is the floats that share their upper 16 bits. None is wide enough to hold two steps of the encoding.
const BUCKETS: usize = (13 << 7) + 1;

#[repr(C, align(64))]
pub(crate) struct SrgbTables {
    linear: [f32; 256],
    /// A bucket's first code in the upper half; below it, what makes a float's lower half carry at the step.
    codes: [u32; BUCKETS],
}

fn to_linear(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

pub fn decode(encoded: f32) -> f32 {
    to_linear(encoded.into()) as f32
}

/// Clamps to [0, 1] first.
pub fn encode(linear: f32) -> f32 {
    match f64::from(linear) {
        1.0.. => 1.0,
        linear @ 0.0031308.. => (1.055 * linear.powf(1.0 / 2.4) - 0.055) as f32,
        linear @ 0.0.. => (12.92 * linear) as f32,
        _ => 0.0,
    }
}

/// What each 8-bit code decodes to.
pub fn linear_values() -> &'static [f32; 256] {
    &SrgbTables::get().linear
}

impl SrgbTables {
    #[inline]
    pub(crate) fn get() -> &'static Self {
        static TABLES: Lazy<Box<SrgbTables>> = Lazy::new(|| Box::new(SrgbTables::new()));
        &TABLES
    }

    fn new() -> Self {
        let _float = tepui_base::FloatGuard::new();
        let mut codes = [0; BUCKETS];
        for code in 1..=255 {
            let edge = to_linear((f64::from(code) - 0.5) / 255.0);
            let first = (edge as f32).to_bits() + u32::from(f64::from(edge as f32) < edge) - FIRST_BUCKET;
            codes[first as usize >> 16] = 0x1_0000 - (first & 0xffff);
        }
        let mut code = 0;
        for bucket in &mut codes {
            let steps = u32::from(*bucket != 0);
            *bucket += code << 16;
            code += steps;
        }
        Self { linear: std::array::from_fn(|code| to_linear(code as f64 / 255.0) as f32), codes }
    }

    #[inline(always)]
    pub(crate) fn decode8<V: Vector>(&self, encoded: Int<V>) -> Float<V> {
        encoded.look_up_byte(bytemuck::cast_ref(&self.linear)).as_float()
    }

    #[inline(always)]
    pub(crate) fn encode8<V: Vector>(&self, linear: Float<V>) -> Int<V> {
        let offset = linear.clamp(f32::from_bits(FIRST_BUCKET), 1.0).bits() - FIRST_BUCKET;
        ((offset >> 16).look_up(&self.codes) + (offset & 0xffff)) >> 16
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use tepui_base::vector::Portable;

    fn encode8(linear: f32) -> u8 {
        let mut codes = [0; 4];
        SrgbTables::get().encode8(Float::<Portable>::from(linear)).store_bytes(&mut codes, 1);
        codes[0]
    }

    #[test]
    fn the_table_picks_the_nearest_code() {
        for linear in (0..=1.0_f32.to_bits()).step_by(4099).map(f32::from_bits) {
            let error = f32::from(encode8(linear)) - encode(linear) * 255.0;
            assert!(error.abs() <= 0.5001, "{linear} is off by {error}");
        }
        assert_eq!([f32::NAN, -1.0, 7.0, f32::INFINITY].map(encode8), [0, 0, 255, 255]);
    }
}
