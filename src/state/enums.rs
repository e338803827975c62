//! Rust types for sets of GL enums.

use crate::{Api, Apis, Error, ErrorCode, Result, gl, gl_error};
use std::fmt::Display;

/// Implemented by `gl_enum!`.
pub trait GlEnum: Copy + Display + 'static {
    const ALL: &'static [Self];

    fn from_gl(value: u32) -> Option<Self>;
    fn to_gl(self) -> u32;
    /// The contexts in which the value is legal.
    fn apis(self) -> Apis;
}

/// Defines an enum whose variants stand for GL values. `in` names the `Apis` that have a value, by default all.
///
/// ```text
/// gl_enum! { pub enum Face { Front = FRONT, Both = FRONT_AND_BACK in DESKTOP } }
/// ```
#[macro_export]
macro_rules! gl_enum {
    ($(#[$meta:meta])* $visibility:vis enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident = $constant:ident $(in $apis:ident)?),+ $(,)?
    }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        $(#[$meta])*
        $visibility enum $name {
            $($(#[$variant_meta])* $variant),+
        }

        impl $crate::GlEnum for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            #[inline]
            fn from_gl(value: u32) -> Option<Self> {
                match value {
                    $($crate::gl::$constant => Some(Self::$variant),)+
                    _ => None,
                }
            }

            #[inline]
            fn to_gl(self) -> u32 {
                match self {
                    $(Self::$variant => $crate::gl::$constant),+
                }
            }

            #[inline]
            fn apis(self) -> $crate::Apis {
                match self {
                    $(Self::$variant => $crate::Apis::all()$(.intersection($crate::Apis::$apis))?),+
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => concat!("GL_", stringify!($constant))),+
                })
            }
        }

        impl From<$name> for $crate::StateValue {
            fn from(value: $name) -> Self {
                $crate::GlEnum::to_gl(value).into()
            }
        }
    };
}

impl Api {
    /// The typed form of an enum argument, or `GL_INVALID_ENUM` with the values that would have been right.
    #[inline]
    pub fn parse<T: GlEnum>(self, parameter: &str, value: u32) -> Result<T> {
        self.parse_if(parameter, value, |_| true)
    }

    /// As `parse`, for a call that takes only some of the type's values.
    #[inline]
    pub fn parse_if<T: GlEnum>(self, parameter: &str, value: u32, accepts: impl Fn(T) -> bool) -> Result<T> {
        let legal = |item: &T| self.is(item.apis()) && accepts(*item);
        T::from_gl(value).filter(legal).ok_or_else(|| {
            not_one_of(parameter, value, &mut T::ALL.iter().copied().filter(legal).map(|v| v.to_string()))
        })
    }
}

/// `GL_INVALID_ENUM` for a value outside `legal`.
#[cold]
pub fn not_one_of(parameter: &str, value: u32, legal: &mut dyn Iterator<Item = String>) -> Error {
    const LONGEST_USEFUL_LIST: usize = 20;
    let (legal, value): (Vec<_>, _) = (legal.collect(), gl::EnumName(value));
    match legal.as_slice() {
        [only] => gl_error!(InvalidEnum, "{parameter} is {value}, but must be {only}"),
        [first @ .., last] if legal.len() <= LONGEST_USEFUL_LIST => {
            gl_error!(InvalidEnum, "{parameter} is {value}, but must be {} or {last}", first.join(", "))
        }
        _ => unknown(parameter, value.0),
    }
}

/// `GL_INVALID_ENUM` for a value outside a set that is too large to list.
#[cold]
pub fn unknown(parameter: &str, value: u32) -> Error {
    let value = gl::EnumName(value);
    Error::new(ErrorCode::InvalidEnum, format_args!("{parameter} is {value}, which this call does not take here"))
}

gl_enum! {
    /// Depth, stencil, alpha and shadow tests.
    pub enum Comparison {
        Never = NEVER,
        Less = LESS,
        Equal = EQUAL,
        LessOrEqual = LEQUAL,
        Greater = GREATER,
        NotEqual = NOTEQUAL,
        GreaterOrEqual = GEQUAL,
        Always = ALWAYS,
    }
}
