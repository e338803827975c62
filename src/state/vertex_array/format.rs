//! The types and sizes of array elements (GL 4.6 section 10.3.1).

use crate::{Api, Result, ensure, gl, gl_enum};
use tepui_raster::{AttributeFormat, ComponentType, IntegerFetch};

gl_enum! {
    pub enum ElementType {
        Byte = BYTE,
        UnsignedByte = UNSIGNED_BYTE,
        Short = SHORT,
        UnsignedShort = UNSIGNED_SHORT,
        Int = INT in DESKTOP_ES3,
        UnsignedInt = UNSIGNED_INT in DESKTOP_ES3,
        Half = HALF_FLOAT in DESKTOP_ES3,
        Float = FLOAT,
        Double = DOUBLE in DESKTOP,
        Fixed = FIXED,
        Packed = INT_2_10_10_10_REV in DESKTOP_ES3,
        UnsignedPacked = UNSIGNED_INT_2_10_10_10_REV in DESKTOP_ES3,
    }
}

impl ElementType {
    pub fn is_integer(self) -> bool {
        self as u8 <= Self::UnsignedInt as u8
    }

    pub fn is_packed(self) -> bool {
        matches!(self, Self::Packed | Self::UnsignedPacked)
    }

    fn component(self) -> ComponentType {
        match self {
            Self::Byte => ComponentType::I8,
            Self::UnsignedByte => ComponentType::U8,
            Self::Short => ComponentType::I16,
            Self::UnsignedShort => ComponentType::U16,
            Self::Int => ComponentType::I32,
            Self::UnsignedInt => ComponentType::U32,
            Self::Half => ComponentType::F16,
            Self::Float => ComponentType::F32,
            Self::Double => ComponentType::F64,
            Self::Fixed => ComponentType::Fixed,
            Self::Packed => ComponentType::I2_10_10_10,
            Self::UnsignedPacked => ComponentType::U2_10_10_10,
        }
    }
}

/// What a shader gets for integer components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerConversion {
    Integer,
    Scaled,
    Normalized,
}

#[derive(Clone, Copy, Debug)]
pub struct ArrayFormat {
    pub element_type: ElementType,
    pub fetched: AttributeFormat,
}

impl ArrayFormat {
    pub const fn floats(size: u8) -> Self {
        Self { element_type: ElementType::Float, fetched: AttributeFormat::floats(size) }
    }

    /// `size` is from 1 to 4, or `GL_BGRA`.
    pub fn new(api: Api, size: i32, element_type: u32, conversion: IntegerConversion) -> Result<Self> {
        let is_float = conversion != IntegerConversion::Integer;
        let element_type: ElementType =
            api.parse_if("type", element_type, |it: ElementType| is_float || it.is_integer())?;
        let bgra = size == gl::BGRA as i32 && is_float && !api.is_es();
        ensure!(bgra || (1..=4).contains(&size), InvalidValue, "size is {size}, but must be 1, 2, 3 or 4");
        if bgra {
            let suits = element_type == ElementType::UnsignedByte || element_type.is_packed();
            ensure!(suits, InvalidOperation, "GL_BGRA needs GL_UNSIGNED_BYTE or a packed type, not {element_type}");
            ensure!(
                conversion == IntegerConversion::Normalized,
                InvalidOperation,
                "GL_BGRA needs normalized to be GL_TRUE"
            );
        }
        let size = if bgra { 4 } else { size as u8 };
        ensure!(size == 4 || !element_type.is_packed(), InvalidOperation, "size is {size}, but {element_type} has 4");
        let reading = match conversion {
            IntegerConversion::Integer => IntegerFetch::Integer,
            IntegerConversion::Scaled => IntegerFetch::Scaled,
            IntegerConversion::Normalized if api == Api::Es3 => IntegerFetch::Normalized,
            IntegerConversion::Normalized => IntegerFetch::NormalizedWithoutZero,
        };
        Ok(Self { element_type, fetched: AttributeFormat { component: element_type.component(), size, reading, bgra } })
    }

    /// The size as the client gave it.
    pub fn size(self) -> u32 {
        if self.fetched.bgra { gl::BGRA } else { self.fetched.size.into() }
    }
}
