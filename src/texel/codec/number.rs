//! One channel's bits to a 32-bit value and back (OpenGL 4.6, sections 2.3.4, 2.3.5 and 8.5.2).

use crate::srgb::{self, SrgbTables};
use crate::{Channel, ColorSpace, Encoding, Field, NumericType, PixelFormat};
use tepui_base::lanes::Row;
use tepui_base::vector::{Float, Int, MAX_LANES, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum NumberForm {
    Unorm,
    Snorm,
    /// An integer, or a 32-bit float.
    Uint,
    Sint,
    Half,
    /// Unsigned, of 11 or 10 bits.
    SmallFloat,
    /// Nine bits, scaled by the top five of the word. Only all three together can be encoded.
    SharedExponent,
    Srgb8,
    /// Rare enough to go lane by lane: normalised numbers too wide for a float, and sRGB in other than 8 bits.
    Scalar(NumericType, ColorSpace),
}

/// A bit field within a 32-bit word. Its value is a float's bits, or an integer if the field is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelCodec {
    form: NumberForm,
    shift: u8,
    bits: u8,
}

/// Compiles `work` once for each form that colour buffers mostly have, and once for all the others.
macro_rules! with_common_forms {
    ($any:expr, |$codec:ident| $work:block) => {
        with_common_forms!($any, $codec, $work, Unorm Half SmallFloat Srgb8)
    };
    ($any:expr, $codec:ident, $work:block, $($form:ident)*) => {
        match $any {
            $(ChannelCodec { form: NumberForm::$form, shift, bits } => {
                let $codec = ChannelCodec { form: NumberForm::$form, shift, bits };
                $work
            })*
            ChannelCodec::FLOAT => {
                let $codec = ChannelCodec::FLOAT;
                $work
            }
            $codec => $work,
        }
    };
}

impl ChannelCodec {
    pub const UNORM8: Self = Self { form: NumberForm::Unorm, shift: 0, bits: 8 };
    pub const SRGB8: Self = Self { form: NumberForm::Srgb8, shift: 0, bits: 8 };
    pub const HALF: Self = Self { form: NumberForm::Half, shift: 0, bits: 16 };
    pub const FLOAT: Self = Self { form: NumberForm::Uint, shift: 0, bits: 32 };

    /// The bytes of an array's element.
    #[inline(always)]
    pub fn bytes(self) -> usize {
        usize::from(self.bits / 8)
    }

    pub fn new(format: PixelFormat, field: Field, space: ColorSpace) -> Self {
        let curved = !matches!(field.channel, Channel::Alpha | Channel::Padding | Channel::Depth);
        let space = if curved { space } else { ColorSpace::Linear };
        let form = match (field.kind, field.bits, space) {
            (NumericType::Unorm, 8, ColorSpace::Srgb) => NumberForm::Srgb8,
            (NumericType::Unorm, _, ColorSpace::Srgb) | (NumericType::Unorm | NumericType::Snorm, 32, _) => {
                NumberForm::Scalar(field.kind, space)
            }
            (NumericType::Unorm, ..) => NumberForm::Unorm,
            (NumericType::Snorm, ..) => NumberForm::Snorm,
            (NumericType::Uint, ..) | (NumericType::Float, 32, _) => NumberForm::Uint,
            (NumericType::Sint, ..) => NumberForm::Sint,
            (NumericType::Float, ..) if format.encoding == Encoding::SharedExponent => NumberForm::SharedExponent,
            (NumericType::Float, 16, _) => NumberForm::Half,
            (NumericType::Float, ..) => NumberForm::SmallFloat,
        };
        Self { form, shift: field.shift % 32, bits: field.bits }
    }

    #[inline(always)]
    fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }

    #[inline(always)]
    pub fn decode<V: Vector>(self, word: Int<V>) -> Int<V> {
        self.decode_each([word])[0]
    }

    /// Decodes several vectors for the price of one choice of form.
    #[inline(always)]
    pub fn decode_each<V: Vector, const N: usize>(self, words: [Int<V>; N]) -> [Int<V>; N] {
        let (shift, bits, mask) = (u32::from(self.shift), u32::from(self.bits), self.mask());
        let mut values = words;
        macro_rules! each {
            (|$field:ident, $word:pat_param| $value:expr) => {
                for value in &mut values {
                    let ($field, $word) = (*value >> shift & mask, *value);
                    *value = $value;
                }
            };
        }
        match self.form {
            NumberForm::Unorm if bits < 24 => each!(|field, _| normalize(field.to_float(), bits).bits()),
            NumberForm::Unorm => each!(|field, _| (field.to_float() / mask as f32).bits()),
            NumberForm::Snorm => {
                each!(|field, _| normalize(self.extend_sign(field).to_float(), bits - 1).max(-1.0).bits())
            }
            NumberForm::Uint => each!(|field, _| field),
            NumberForm::Sint => each!(|field, _| self.extend_sign(field)),
            NumberForm::Half => each!(|field, _| field.widen_half().bits()),
            NumberForm::SmallFloat => each!(|field, _| (field << (15 - bits)).widen_half().bits()),
            NumberForm::SharedExponent => {
                each!(|field, word| (field.to_float() * (((word >> 27) + (127 - 15 - 9)) << 23).as_float()).bits());
            }
            NumberForm::Srgb8 => {
                let tables = SrgbTables::get();
                each!(|field, _| tables.decode8(field).bits());
            }
            NumberForm::Scalar(..) => each!(|field, _| self.by_lane(field, Self::decode_scalar)),
        }
        values
    }

    /// Decodes the first `count` lanes of a row.
    #[inline(always)]
    pub fn decode_row<V: Vector>(self, words: &Row, values: &mut Row, count: usize) {
        with_common_forms!(self, |codec| {
            for at in (0..count).step_by(V::LANES) {
                codec.decode(Int::<V>::get(words, at)).put(values, at);
            }
        });
    }

    /// Encodes the first `count` lanes of a row, beside the fields that `words` has already, if it has any.
    #[inline(always)]
    pub fn encode_row<V: Vector>(self, values: &Row, words: &mut Row, count: usize, has_fields: bool) {
        with_common_forms!(self, |codec| {
            for at in (0..count).step_by(V::LANES) {
                let field = codec.encode(Int::<V>::get(values, at));
                (if has_fields { field | Int::get(words, at) } else { field }).put(words, at);
            }
        });
    }

    /// The field in its place, with zeros around it. Values out of its range are clamped.
    #[inline(always)]
    pub fn encode<V: Vector>(self, value: Int<V>) -> Int<V> {
        let (mask, float) = (self.mask(), value.as_float());
        let field = match self.form {
            NumberForm::Unorm => (float.clamp(0.0, 1.0) * mask as f32).round(),
            NumberForm::Snorm => (float.clamp(-1.0, 1.0) * (mask >> 1) as f32).round() & float.equal(float) & mask,
            NumberForm::Uint => value.min_unsigned(mask),
            NumberForm::Sint => value.max(!(mask >> 1)).min(mask >> 1) & mask,
            NumberForm::Half => float.narrow_half(),
            NumberForm::SmallFloat => encode_small_float(float, u32::from(self.bits) - 5),
            NumberForm::SharedExponent => unreachable!("the three mantissas are encoded together"),
            NumberForm::Srgb8 => SrgbTables::get().encode8(float),
            NumberForm::Scalar(..) => self.by_lane(value, Self::encode_scalar),
        };
        field << u32::from(self.shift)
    }

    #[inline(always)]
    fn extend_sign<V: Vector>(self, field: Int<V>) -> Int<V> {
        let above = 32 - u32::from(self.bits);
        (field << above).sar(above)
    }

    #[inline(always)]
    fn by_lane<V: Vector>(self, values: Int<V>, map: fn(Self, &mut [u32])) -> Int<V> {
        let mut lanes = [0; MAX_LANES];
        values.store(&mut lanes);
        map(self, &mut lanes[..V::LANES]);
        Int::load(&lanes)
    }

    #[inline(never)]
    fn decode_scalar(self, lanes: &mut [u32]) {
        for lane in lanes {
            let unorm = (f64::from(*lane) / f64::from(self.mask())) as f32;
            let value = match self.form {
                NumberForm::Scalar(NumericType::Snorm, _) => {
                    (f64::from(*lane as i32) / f64::from(i32::MAX)).max(-1.0) as f32
                }
                NumberForm::Scalar(_, ColorSpace::Srgb) => srgb::decode(unorm),
                _ => unorm,
            };
            *lane = value.to_bits();
        }
    }

    #[inline(never)]
    fn encode_scalar(self, lanes: &mut [u32]) {
        let scale = |value: f32, low, max: u32| (f64::from(value).clamp(low, 1.0) * f64::from(max)).round_ties_even();
        for lane in lanes {
            let value = f32::from_bits(*lane);
            *lane = match self.form {
                NumberForm::Scalar(NumericType::Snorm, _) => scale(value, -1.0, self.mask() >> 1) as i32 as u32,
                NumberForm::Scalar(_, ColorSpace::Srgb) => scale(srgb::encode(value), 0.0, self.mask()) as u32,
                _ => scale(value, 0.0, self.mask()) as u32,
            };
        }
    }
}

/// `value / (2^bits - 1)`. For integers of fewer than 24 bits, the two products round exactly as the division would, in
/// a fraction of its time.
#[inline(always)]
fn normalize<V: Vector>(value: Float<V>, bits: u32) -> Float<V> {
    const FACTORS: [[f32; 2]; 32] = {
        let (mut factors, mut bits) = ([[0.0; 2]; 32], 1);
        while bits < 32 {
            let power = (1_u32 << bits) as f64;
            factors[bits] = [(1.0 / power) as f32, (1.0 / (power * (power - 1.0))) as f32];
            bits += 1;
        }
        factors
    };
    let [most, rest] = FACTORS[bits as usize % 32];
    value * most + value * rest
}

/// Finite values go to the closest finite one, negative ones to zero; infinity and NaN are kept.
#[inline(always)]
fn encode_small_float<V: Vector>(value: Float<V>, mantissa_bits: u32) -> Int<V> {
    let dropped = 23 - mantissa_bits;
    let infinity = 31 << mantissa_bits;
    let finite = value.clamp(0.0, 65536.0);
    let rebiased = finite.bits() - ((127 - 15) << 23);
    let normal = (rebiased + ((1 << (dropped - 1)) - 1) + ((rebiased >> dropped) & 1)) >> dropped;
    let least_normal = 1.0 / 16384.0;
    let denormal = (finite.min(least_normal) * (1 << (14 + mantissa_bits)) as f32).round();
    let code = finite.less(least_normal).select(denormal, normal.min(infinity - 1));
    value.equal(value).select(value.equal(f32::INFINITY).select(infinity, code), infinity | 1 << (mantissa_bits - 1))
}

#[inline(always)]
pub fn encode_shared_exponent<V: Vector>([red, green, blue]: [Float<V>; 3]) -> Int<V> {
    const MAX: f32 = 65408.0;

    /// The specification's floor(x + 1/2), without the rounding that the sum would bring.
    #[inline(always)]
    fn mantissa<V: Vector>(value: Float<V>, exponent: Int<V>) -> Int<V> {
        let scaled = value * ((Int::from(127 + 15 + 9) - exponent) << 23).as_float();
        let nearest = scaled.round();
        nearest - (scaled - nearest.to_float()).equal(0.5)
    }

    let (red, green, blue) = (red.clamp(0.0, MAX), green.clamp(0.0, MAX), blue.clamp(0.0, MAX));
    let largest = red.max(green).max(blue);
    let exponent = ((largest.bits() >> 23) - (127 - 16)).max(0);
    let exponent = exponent + (mantissa(largest, exponent) >> 9);
    mantissa(red, exponent) | mantissa(green, exponent) << 9 | mantissa(blue, exponent) << 18 | exponent << 27
}
