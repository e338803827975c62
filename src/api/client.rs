//! Reading and writing the client's memory. A null pointer is the one bad pointer that can be noticed, and is an error.

use std::ffi::{CStr, c_char};
use tepui_state::error::non_negative;
use tepui_state::{Answer, Result, Value, ensure};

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

/// # Safety
/// As for `slice`, and the values are writable.
pub unsafe fn slice_mut<'a, T>(parameter: &str, pointer: *mut T, count: usize) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check_pointer(parameter, pointer)?;
    // SAFETY: the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, count) })
}

/// The names given to a `glDelete` call.
///
/// # Safety
/// As for `slice`.
pub unsafe fn names<'a>(n: i32, names: *const u32) -> Result<&'a [u32]> {
    // SAFETY: the caller's promise.
    unsafe { slice("the array of names", names, non_negative("n", n)?) }
}

/// Room for the names that a `glGen` or `glCreate` call returns.
///
/// # Safety
/// As for `slice_mut`.
pub unsafe fn new_names<'a>(n: i32, names: *mut u32) -> Result<&'a mut [u32]> {
    // SAFETY: the caller's promise.
    unsafe { slice_mut("the array of names", names, non_negative("n", n)?) }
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
/// `pointer` is null, or has room for `values`.
pub unsafe fn write_all<T: Copy>(parameter: &str, pointer: *mut T, values: &[T]) -> Result<()> {
    // SAFETY: the caller's promise. Going by bytes, it needs no alignment.
    unsafe {
        let room = slice_mut(parameter, pointer.cast::<u8>(), size_of_val(values))?;
        room.as_mut_ptr().copy_from_nonoverlapping(values.as_ptr().cast(), room.len());
    }
    Ok(())
}

/// Writes a query's answer in the type that the call returns.
///
/// # Safety
/// `params` is null, or has room for the answer.
pub unsafe fn answer<T: Answer>(params: *mut T, value: Value) -> Result<()> {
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
            write_all("the buffer", buffer.cast(), &[kept, &[0]].concat())?;
        }
        write_optional(length, kept.len() as i32);
    }
    Ok(())
}
