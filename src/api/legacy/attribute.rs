//! The commands that give one attribute of one vertex. Each function here serves a family of them.

use crate::api::prelude::*;
use tepui_state::legacy::current::{AttributeBits, attribute, bits};
use tepui_state::legacy::{limits, numbered};
use tepui_state::vertex_array::IntegerConversion::{self, Normalized, Scaled};
use tepui_state::vertex_array::{ArrayFormat, ElementType, generic_index};

/// A type in which a command takes numbers.
pub trait AttributeNumber: Copy {
    fn float(self) -> f32;

    /// An integer type's whole range maps to 0 to 1, or -1 to 1 (GL 3.3 section 2.1.5).
    fn normalized(self) -> f32;
}

macro_rules! numbers {
    ($($($type:ty),+ => |$value:ident| $normalized:expr;)+) => {$($(
        impl AttributeNumber for $type {
            #[inline]
            fn float(self) -> f32 {
                self as f32
            }

            #[inline]
            fn normalized(self) -> f32 {
                let $value = f64::from(self);
                $normalized as f32
            }
        }
    )+)+};
}

numbers! {
    f32, f64 => |value| value;
    u8, u16, u32 => |value| (value / f64::from(Self::MAX));
    i8, i16, i32 => |value| ((value + 0.5) / (f64::from(Self::MAX) + 0.5));
}

/// Missing components are those of (0, 0, 0, 1).
#[inline]
fn padded<T: Copy, const N: usize>(values: [T; N], convert: impl Fn(T) -> f32) -> [f32; 4] {
    let mut vector = [0.0, 0.0, 0.0, 1.0];
    for (part, value) in vector.iter_mut().zip(values) {
        *part = convert(value);
    }
    vector
}

#[inline]
pub fn floats<T: AttributeNumber, const N: usize>(values: [T; N]) -> [f32; 4] {
    padded(values, T::float)
}

#[inline]
fn tex_coord(texture: GLenum) -> Result<usize> {
    Ok(attribute::TEX_COORD + numbered("texture", texture, gl::TEXTURE0, limits::TEXTURE_COORDS)?)
}

macro_rules! families {
    ($(fn $name:ident($($which:ident)?) = $number:expr, $convert:ident;)+) => {$(
        #[inline]
        pub fn $name<T: AttributeNumber, const N: usize>(context: &mut Context, $($which: u32,)? values: [T; N]) -> Result<()> {
            context.set_attribute($number, bits(padded(values, T::$convert)))
        }
    )+};
}

families! {
    fn glVertex_() = attribute::POSITION, float;
    fn glNormal_() = attribute::NORMAL, normalized;
    fn glColor_() = attribute::COLOR, normalized;
    fn glSecondaryColor_() = attribute::SECONDARY_COLOR, normalized;
    fn glIndex_() = attribute::COLOR_INDEX, float;
    fn glFogCoord_() = attribute::FOG_COORD, float;
    fn glTexCoord_() = attribute::TEX_COORD, float;
    fn glMultiTexCoord_(texture) = tex_coord(texture)?, float;
    fn glVertexAttrib_(index) = generic_index(index)?, float;
    fn glVertexAttribN_(index) = generic_index(index)?, normalized;
}

#[inline]
pub fn glVertexAttribI_<T: Into<i64>, const N: usize>(context: &mut Context, index: u32, values: [T; N]) -> Result<()> {
    let mut vector = [0, 0, 0, 1];
    for (part, value) in vector.iter_mut().zip(values) {
        *part = value.into() as u32;
    }
    context.set_attribute(generic_index(index)?, vector)
}

pub fn glEdgeFlag(context: &mut Context, flag: GLboolean) -> Result<()> {
    context.set_attribute(attribute::EDGE_FLAG, bits(floats([flag.min(1)])))
}

pub unsafe fn glEdgeFlagv(context: &mut Context, flag: *const GLboolean) -> Result<()> {
    // SAFETY: the command's contract.
    let [flag] = unsafe { client::read_array("flag", flag)? };
    glEdgeFlag(context, flag)
}

/// The first `size` components of a word that has ten bits for each of the first three.
fn unpacked(
    context: &Context,
    kind: GLenum,
    conversion: IntegerConversion,
    word: GLuint,
    size: usize,
) -> Result<AttributeBits> {
    context.api.parse_if("type", kind, ElementType::is_packed)?;
    let format = ArrayFormat::new(context.api, 4, kind, conversion)?.fetched;
    let mut vector = bits([0.0, 0.0, 0.0, 1.0]);
    vector[..size].copy_from_slice(&format.reading.unpack(format.component, word)[..size]);
    Ok(vector)
}

macro_rules! packed_families {
    ($(fn $name:ident($($which:ident)? $(; $flag:ident)?) = $number:expr, $conversion:expr;)+) => {$(
        pub fn $name(
            context: &mut Context, $($which: u32,)? kind: GLenum, $($flag: GLboolean,)? word: GLuint, size: usize,
        ) -> Result<()> {
            context.set_attribute($number, unpacked(context, kind, $conversion, word, size)?)
        }
    )+};
}

packed_families! {
    fn glVertexP_() = attribute::POSITION, Scaled;
    fn glNormalP_() = attribute::NORMAL, Normalized;
    fn glColorP_() = attribute::COLOR, Normalized;
    fn glSecondaryColorP_() = attribute::SECONDARY_COLOR, Normalized;
    fn glTexCoordP_() = attribute::TEX_COORD, Scaled;
    fn glMultiTexCoordP_(texture) = tex_coord(texture)?, Scaled;
    fn glVertexAttribP_(index; normalized) = generic_index(index)?, if normalized != 0 { Normalized } else { Scaled };
}
