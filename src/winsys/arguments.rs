//! C arguments as types that are safe to use.
//!
//! Each has the layout of the pointer it stands for, and only a C caller makes one, who thereby vouches for the pointer.

use std::ffi::{CStr, c_char};

/// A list of attribute names and values. Null is the empty list.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Attributes<T>(*const T);

/// `EGLint`, `int` or `EGLAttrib`.
pub trait AttributeWord: Copy {
    fn from_int(value: i32) -> Self;
    fn to_int(self) -> i32;
}

impl AttributeWord for i32 {
    fn from_int(value: i32) -> Self {
        value
    }

    fn to_int(self) -> i32 {
        self
    }
}

impl AttributeWord for isize {
    fn from_int(value: i32) -> Self {
        value as isize
    }

    /// Saturates: no attribute that we know holds more than an `int`, and a huge value must stay wrong.
    fn to_int(self) -> i32 {
        self.clamp(i32::MIN as isize, i32::MAX as isize) as i32
    }
}

impl<T: AttributeWord> Attributes<T> {
    /// The pairs before the name `end`. Each is read when it is asked for, so a caller that stops at a bad name never
    /// runs off the end of a malformed list.
    pub fn pairs(self, end: i32) -> impl Iterator<Item = (i32, i32)> {
        self.pairs_and_flags(end, &[])
    }

    /// The same, where the names in `flags` are followed by no value and mean 1.
    pub fn pairs_and_flags(self, end: i32, flags: &[i32]) -> impl Iterator<Item = (i32, i32)> {
        // SAFETY: the caller's list reaches its terminator, and reading stops there.
        let word = move |index| unsafe { self.0.add(index).read_unaligned() }.to_int();
        let mut words = (0..).take_while(move |_| !self.0.is_null()).map(word);
        let pair = move || {
            let name = words.next().filter(|&name| name != end)?;
            Some((name, if flags.contains(&name) { 1 } else { words.next()? }))
        };
        std::iter::from_fn(pair).fuse()
    }
}

/// Where a result goes. Writing through null does nothing.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    pub fn is_null(self) -> bool {
        self.0.is_null()
    }

    pub fn write(self, value: T) {
        self.write_all(&[value]);
    }

    /// For arrays. `values` must be no longer than the function's specification lets it be.
    pub fn write_all(self, values: &[T]) {
        if !self.is_null() {
            for (index, &value) in values.iter().enumerate() {
                // SAFETY: the caller provides room for as many results as the function is specified to give.
                unsafe { self.0.add(index).write_unaligned(value) };
            }
        }
    }
}

/// A zero-terminated name.
#[repr(transparent)]
#[derive(Clone, Copy)]
pub struct Text(*const c_char);

impl Text {
    pub fn as_c_str(&self) -> Option<&CStr> {
        // SAFETY: the caller's string is terminated and outlives the call.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) })
    }

    /// Null and bytes that are not UTF-8 name nothing, like the empty string.
    pub fn as_str(&self) -> &str {
        self.as_c_str().and_then(|text| text.to_str().ok()).unwrap_or("")
    }
}

/// Turns what an entry point's body returns into its C result.
pub trait Reply<C> {
    fn reply(self) -> C;
}

impl<T> Reply<T> for T {
    fn reply(self) -> T {
        self
    }
}

/// `EGLBoolean` or Xlib's `Bool`. The default, false, is what a failure returns.
#[repr(transparent)]
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Boolean(pub i32);

impl Reply<Boolean> for () {
    fn reply(self) -> Boolean {
        Boolean(1)
    }
}

impl Reply<Boolean> for bool {
    fn reply(self) -> Boolean {
        Boolean(self.into())
    }
}

impl Reply<*const c_char> for &'static CStr {
    fn reply(self) -> *const c_char {
        self.as_ptr()
    }
}
