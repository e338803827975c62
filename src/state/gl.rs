//! GL's enum values, named without `GL_`.

#![allow(non_upper_case_globals)]

use std::fmt;

include!(concat!(env!("OUT_DIR"), "/enums.rs"));

/// Displays an enum value by its name, or in hexadecimal if it has no single name.
#[derive(Clone, Copy)]
pub struct EnumName(pub u32);

impl fmt::Display for EnumName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match u16::try_from(self.0).ok().and_then(|value| NAMED_VALUES.binary_search(&value).ok()) {
            Some(index) => write!(f, "GL_{}", &NAME_TEXT[NAME_BOUNDS[index] as usize..NAME_BOUNDS[index + 1] as usize]),
            None if self.0 < 10 => write!(f, "{}", self.0),
            None => write!(f, "{:#06X}", self.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_prefer_the_core_spelling() {
        assert_eq!(EnumName(TEXTURE_2D_ARRAY).to_string(), "GL_TEXTURE_2D_ARRAY");
        assert_eq!(EnumName(COMPRESSED_RGBA_S3TC_DXT5_EXT).to_string(), "GL_COMPRESSED_RGBA_S3TC_DXT5_EXT");
        assert_eq!(EnumName(0xDEAD_BEEF).to_string(), "0xDEADBEEF");
    }
}
