//! Reading and writing the client's memory. A null pointer is the one bad pointer that can be noticed, and is an error.

use std::borrow::Cow;
use std::ffi::{CStr, c_char};
use tepui_state::error::non_negative;
use tepui_state::{Answer, Result, StateValue, ensure};

fn check_pointer<T>(parameter: &str, pointer: *const T) -> Result<()> {
    ensure!(!pointer.is_null(), InvalidValue, "{parameter} is NULL");
    Ok(())
}

/// # Safety
/// `pointer` is null, or points to `count` aligned values that outlive the call.
pub unsafe fn slice<'a, T>(parameter: &str, pointer: *const T, count: usize) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check_pointer(parameter, pointer)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// As `slice`, but values that are not aligned, as in a packed structure, are copied.
///
/// # Safety
/// `pointer` is null, or points to `count` values that outlive the call.
#[inline]
pub unsafe fn values<'a, T: Copy>(parameter: &str, pointer: *const T, count: usize) -> Result<Cow<'a, [T]>> {
    if pointer.is_aligned() {
        // SAFETY: the caller's promise.
        return unsafe { slice(parameter, pointer, count) }.map(Cow::Borrowed);
    }
    let mut copy = Vec::new();
    copy.try_reserve_exact(count)?;
    // SAFETY: the caller's promise; null counts as aligned.
    copy.extend((0..count).map(|index| unsafe { pointer.add(index).read_unaligned() }));
    Ok(Cow::Owned(copy))
}

/// The names given to a `glDelete` call.
///
/// # Safety
/// As for `values`.
pub unsafe fn names<'a>(n: i32, names: *const u32) -> Result<Cow<'a, [u32]>> {
    // SAFETY: the caller's promise.
    unsafe { values("the array of names", names, non_negative("n", n)?) }
}

/// A name in an array that need not be aligned.
#[derive(Clone, Copy)]
#[repr(C, packed)]
pub struct PackedName(u32);

impl From<u32> for PackedName {
    fn from(name: u32) -> Self {
        Self(name)
    }
}

impl From<PackedName> for u32 {
    fn from(name: PackedName) -> Self {
        name.0
    }
}

/// Room for the names that a `glGen` or `glCreate` call returns.
///
/// # Safety
/// As for `values`, and the names are writable.
pub unsafe fn new_names<'a>(n: i32, names: *mut u32) -> Result<&'a mut [PackedName]> {
    let count: usize = non_negative("n", n)?;
    if count == 0 {
        return Ok(&mut []);
    }
    check_pointer("the array of names", names)?;
    // SAFETY: the caller's promise. The type needs no alignment.
    Ok(unsafe { std::slice::from_raw_parts_mut(names.cast(), count) })
}

/// # Safety
/// `pointer` is null, or points to `N` values.
#[inline]
pub unsafe fn read_array<T, const N: usize>(parameter: &str, pointer: *const T) -> Result<[T; N]> {
    check_pointer(parameter, pointer)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { pointer.cast::<[T; N]>().read_unaligned() })
}

/// # Safety
/// `pointer` is null, or has room for `values` that does not overlap them.
pub unsafe fn write_all<T: Copy>(parameter: &str, pointer: *mut T, values: &[T]) -> Result<()> {
    if !values.is_empty() {
        check_pointer(parameter, pointer)?;
        // SAFETY: the caller's promise. Going by bytes, it needs no alignment.
        unsafe { pointer.cast::<u8>().copy_from_nonoverlapping(values.as_ptr().cast(), size_of_val(values)) };
    }
    Ok(())
}

/// Writes a query's answer in the type that the call returns.
///
/// # Safety
/// `params` is null, or has room for the answer.
pub unsafe fn answer<T: Answer>(params: *mut T, value: StateValue) -> Result<()> {
    // SAFETY: the caller's promise.
    unsafe { write_all("params", params, &value.answers()) }
}

/// Writes a result that the client may decline with a null pointer.
///
/// # Safety
/// `pointer` is null or writable.
pub unsafe fn write_optional<T>(pointer: *mut T, value: T) {
    if !pointer.is_null() {
        // SAFETY: the caller's promise.
        unsafe { pointer.write_unaligned(value) };
    }
}

/// A string of `length` bytes, or if that is negative one that ends in NUL.
///
/// # Safety
/// `pointer` is null, or points to such a string.
pub unsafe fn text<'a>(parameter: &str, pointer: *const c_char, length: i32) -> Result<&'a [u8]> {
    // SAFETY: the caller's promise.
    unsafe {
        match usize::try_from(length) {
            Ok(length) => slice(parameter, pointer.cast(), length),
            Err(_) => check_pointer(parameter, pointer).map(|()| CStr::from_ptr(pointer).to_bytes()),
        }
    }
}

/// Writes as much of `text` as fits before a NUL, and how much that was.
///
/// # Safety
/// `buffer` is null or has room for `capacity` bytes, and `length` is null or writable.
pub unsafe fn write_text(text: &[u8], capacity: i32, length: *mut i32, buffer: *mut c_char) -> Result<()> {
    let capacity: usize = non_negative("bufSize", capacity)?;
    let kept = &text[..text.len().min(capacity.saturating_sub(1))];
    // SAFETY: the caller's promise.
    unsafe {
        if capacity > 0 && !buffer.is_null() {
            write_all("the buffer", buffer.cast(), kept)?;
            buffer.add(kept.len()).write(0);
        }
        write_optional(length, kept.len() as i32);
    }
    Ok(())
}
