//! Elementary functions, spelled in primitives so that every way of running a shader gives the same bits.
//!
//! The polynomials are minimax fits of the relative error, lowest power first.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_PI_2, LN_2, LOG2_E, PI};

use super::arithmetic::SIGN;
use crate::{Builder, Op, Value};

/// (2^x - 1) / x on [0, 1].
const EXP2: [f32; 5] = [0.693_151_3, 0.240_164_45, 0.055_799_923, 0.009_017_02, 0.001_867_133_6];
/// log2(1 + x) / x for 1 + x in [√½, √2].
const LOG2: [f32; 9] = [
    LOG2_E,
    -0.721_347_2,
    0.480_910_3,
    -0.360_716_2,
    0.287_938_96,
    -0.238_677_18,
    0.215_213_44,
    -0.208_925_46,
    0.129_255_23,
];
/// (sin x - x) / x³ in x², on [0, π/2]. The last term is raised a little, so that the peak is exactly 1.
const SIN: [f32; 4] = [-0.166_666_6, 0.008_333_06, -0.000_198_088_48, 2.604_3e-6];
/// (atan x - x) / x³ in x², on [0, 1].
const ATAN: [f32; 7] =
    [-0.333_324_63, 0.199_755_96, -0.140_502_94, 0.099_952_09, -0.060_606_05, 0.025_032_69, -0.004_909_057];
/// (asin x - x) / x³ in x², on [0, ½].
const ASIN: [f32; 5] = [0.166_667_54, 0.074_952_42, 0.045_477_075, 0.024_147_738, 0.042_218_316];
/// The Taylor series of (sinh x - x) / x³ in x².
const SINH: [f32; 3] = [1.0 / 6.0, 1.0 / 120.0, 1.0 / 5040.0];

/// Adding this rounds a float to an integer, which then lies in the low bits.
const ROUNDER: f32 = 12_582_912.0;
/// What `PI` lacks.
const PI_REST: f32 = (std::f64::consts::PI - PI as f64) as f32;

impl Builder {
    fn polynomial(&mut self, x: Value, coefficients: &[f32]) -> Value {
        let highest_first = coefficients.iter().rev().map(|&coefficient| Value::from(coefficient));
        highest_first.reduce(|sum, coefficient| self.fma(sum, x, coefficient)).unwrap_or(Value::ZERO)
    }

    /// `x + x³ P(x²)`.
    fn odd_series(&mut self, x: Value, coefficients: &[f32]) -> Value {
        let square = self.mul(x, x);
        let (cube, sum) = (self.mul(square, x), self.polynomial(square, coefficients));
        self.fma(cube, sum, x)
    }

    /// Unlike [`Self::clamp`], lets NaN through.
    fn limit(&mut self, x: Value, low: f32, high: f32) -> Value {
        let raised = self.max(low, x);
        self.min(high, raised)
    }

    /// Results below the smallest normal float are zero.
    pub fn exp2(&mut self, x: Value) -> Value {
        let x = self.limit(x, -127.0, 128.0);
        let whole = self.floor(x);
        let fraction = self.sub(x, whole);
        let sum = self.polynomial(fraction, &EXP2);
        let mantissa = self.fma(sum, fraction, 1.0);
        let biased = self.add(whole, ROUNDER + 127.0);
        let scale = self.shl(biased, 23);
        self.mul(mantissa, scale)
    }

    /// Right for positive normal floats.
    fn log2_of_normal(&mut self, x: Value) -> Value {
        let from_root = self.isub(x, FRAC_1_SQRT_2);
        let exponent = self.ishr(from_root, 23);
        let exponent = self.int_to_float(exponent);
        let fraction_bits = self.and(from_root, 0x007f_ffff);
        let mantissa = self.iadd(fraction_bits, FRAC_1_SQRT_2);
        let excess = self.sub(mantissa, 1.0);
        let sum = self.polynomial(excess, &LOG2);
        self.fma(sum, excess, exponent)
    }

    pub fn log2(&mut self, x: Value) -> Value {
        let (finite, is_finite) = (self.log2_of_normal(x), self.lt(x, f32::INFINITY));
        let of_positive = self.select(is_finite, finite, x);
        let is_negative = self.lt(x, 0.0);
        // All ones are a NaN.
        let of_rest = self.or(is_negative, f32::NEG_INFINITY);
        let is_rest = self.le(x, 0.0);
        self.select(is_rest, of_rest, of_positive)
    }

    pub fn exp(&mut self, x: Value) -> Value {
        let scaled = self.mul(x, LOG2_E);
        self.exp2(scaled)
    }

    pub fn log(&mut self, x: Value) -> Value {
        let binary = self.log2(x);
        self.mul(binary, LN_2)
    }

    /// Where GLSL leaves the result undefined, 0⁰ is 1 and a negative base counts as zero, except under a constant
    /// exponent from 1 to 4: shaders rely on those being products.
    pub fn pow(&mut self, base: Value, exponent: Value) -> Value {
        if let Some(factors) = (1..=4).find(|&factors| exponent == Value::from(factors as f32)) {
            return (1..factors).fold(base, |product, _| self.mul(product, base));
        }
        let (of_positive, is_positive) = (self.log2_of_normal(base), self.gt(base, 0.0));
        let lowest_or_nan = self.min(f32::MIN, base);
        let logarithm = self.select(is_positive, of_positive, lowest_or_nan);
        let scaled = self.mul(logarithm, exponent);
        self.exp2(scaled)
    }

    /// The sine of `x - turns * π`, negated if `parity` is odd.
    fn reduced_sin(&mut self, x: Value, turns: Value, parity: Value) -> Value {
        let rough = self.fma(turns, -PI, x);
        let angle = self.fma(turns, -PI_REST, rough);
        let (sine, sign) = (self.odd_series(angle, &SIN), self.shl(parity, 31));
        let signed = self.xor(sine, sign);
        self.limit(signed, -1.0, 1.0)
    }

    pub fn sin(&mut self, x: Value) -> Value {
        let rounded = self.fma(x, FRAC_1_PI, ROUNDER);
        let turns = self.sub(rounded, ROUNDER);
        self.reduced_sin(x, turns, rounded)
    }

    pub fn cos(&mut self, x: Value) -> Value {
        let shifted = self.fma(x, FRAC_1_PI, 0.5);
        let rounded = self.add(shifted, ROUNDER);
        let whole = self.sub(rounded, ROUNDER);
        let turns = self.sub(whole, 0.5);
        self.reduced_sin(x, turns, rounded)
    }

    pub fn tan(&mut self, x: Value) -> Value {
        let (sine, cosine) = (self.sin(x), self.cos(x));
        self.div(sine, cosine)
    }

    /// Whether `|x|` is above a half; if so acos |x|, and otherwise asin |x|.
    fn small_arc(&mut self, x: Value) -> (Value, Value) {
        let magnitude = self.abs(x);
        let is_steep = self.gt(magnitude, 0.5);
        let half_versine = self.fma(magnitude, -0.5, 0.5);
        let half_chord = self.sqrt(half_versine);
        let sine = self.select(is_steep, half_chord, magnitude);
        let arc = self.odd_series(sine, &ASIN);
        let again = self.and(is_steep, arc);
        (is_steep, self.add(arc, again))
    }

    /// `whole - angle` where `condition` holds, and `angle` elsewhere.
    fn reflect_if(&mut self, condition: Value, whole: f32, angle: Value) -> Value {
        let reflected = self.sub(whole, angle);
        self.select(condition, reflected, angle)
    }

    pub fn asin(&mut self, x: Value) -> Value {
        let (is_steep, arc) = self.small_arc(x);
        let magnitude = self.reflect_if(is_steep, FRAC_PI_2, arc);
        self.copy_sign(magnitude, x)
    }

    pub fn acos(&mut self, x: Value) -> Value {
        let (is_steep, arc) = self.small_arc(x);
        let (is_shallow, is_negative) = (self.not(is_steep), self.lt(x, 0.0));
        let of_magnitude = self.reflect_if(is_shallow, FRAC_PI_2, arc);
        self.reflect_if(is_negative, PI, of_magnitude)
    }

    pub fn atan(&mut self, x: Value) -> Value {
        self.atan2(x, 1.0.into())
    }

    pub fn atan2(&mut self, y: Value, x: Value) -> Value {
        let (rise, run) = (self.abs(y), self.abs(x));
        let (less, more) = (self.min(rise, run), self.max(rise, run));
        // Two zeros or two infinities divide to NaN, which the minimum drops.
        let ratio = self.div(less, more);
        let ratio = self.min(ratio, 1.0);
        let is_flat = self.eq(less, 0.0);
        let ratio = self.op(Op::AndNot, &[is_flat, ratio]);
        let octant = self.odd_series(ratio, &ATAN);
        let (is_steep, is_left) = (self.gt(rise, run), self.lt(x, 0.0));
        let quadrant = self.reflect_if(is_steep, FRAC_PI_2, octant);
        let magnitude = self.reflect_if(is_left, PI, quadrant);
        let sum = self.add(rise, run);
        // All ones are a NaN.
        let (angle, is_nan) = (self.copy_sign(magnitude, y), self.is_nan(sum));
        self.or(angle, is_nan)
    }

    /// Halves of e^x and e^-x.
    fn half_exponentials(&mut self, x: Value) -> (Value, Value) {
        let exponent = self.fma(x, LOG2_E, -1.0);
        let rising = self.exp2(exponent);
        (rising, self.div(0.25, rising))
    }

    pub fn sinh(&mut self, x: Value) -> Value {
        let magnitude = self.abs(x);
        let (rising, falling) = self.half_exponentials(magnitude);
        let (far, near) = (self.sub(rising, falling), self.odd_series(magnitude, &SINH));
        let is_near = self.lt(magnitude, 0.5);
        let unsigned = self.select(is_near, near, far);
        self.select(SIGN, x, unsigned)
    }

    pub fn cosh(&mut self, x: Value) -> Value {
        let magnitude = self.abs(x);
        let (rising, falling) = self.half_exponentials(magnitude);
        self.add(rising, falling)
    }

    pub fn tanh(&mut self, x: Value) -> Value {
        // The result is 1 long before the exponentials overflow.
        let x = self.limit(x, -10.0, 10.0);
        let (sine, cosine) = (self.sinh(x), self.cosh(x));
        self.div(sine, cosine)
    }

    /// `log(x + sqrt(x² + addend))`.
    fn area(&mut self, x: Value, addend: f32) -> Value {
        let square = self.fma(x, x, addend);
        let root = self.sqrt(square);
        let sum = self.add(x, root);
        self.log(sum)
    }

    pub fn asinh(&mut self, x: Value) -> Value {
        let magnitude = self.abs(x);
        let unsigned = self.area(magnitude, 1.0);
        self.copy_sign(unsigned, x)
    }

    pub fn acosh(&mut self, x: Value) -> Value {
        self.area(x, -1.0)
    }

    pub fn atanh(&mut self, x: Value) -> Value {
        let (above, below) = (self.add(1.0, x), self.sub(1.0, x));
        let ratio = self.div(above, below);
        let binary = self.log2(ratio);
        self.mul(binary, 0.5 * LN_2)
    }
}
