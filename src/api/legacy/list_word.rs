//! The arguments of a call that a display list keeps.

use tepui_dispatch::types::GLsync;

/// An argument, as a list keeps it.
pub trait ListWord {
    fn to_word(self) -> u64;
    fn from_word(word: u64) -> Self;
}

macro_rules! words {
    ($($($type:ty),+ => |$value:ident| $to:expr, |$word:ident| $from:expr;)+) => {$($(
        impl ListWord for $type {
            #[inline]
            fn to_word(self) -> u64 {
                let $value = self;
                $to
            }

            #[inline]
            fn from_word($word: u64) -> Self {
                $from
            }
        }
    )+)+};
}

words! {
    u8, u16, u32, i16, i32 => |value| value as u64, |word| word as Self;
    u64 => |value| value, |word| word;
    f32 => |value| value.to_bits().into(), |word| Self::from_bits(word as u32);
    f64 => |value| value.to_bits(), |word| Self::from_bits(word);
    GLsync => |value| value.addr() as u64, |word| std::ptr::without_provenance_mut(word as usize);
}

impl<T> ListWord for *const T {
    fn to_word(self) -> u64 {
        self.expose_provenance() as u64
    }

    fn from_word(word: u64) -> Self {
        std::ptr::with_exposed_provenance(word as usize)
    }
}
