//! Pixel storage modes, and pointers to pixels.

use super::prelude::*;
use std::ops::Range;
use tepui_state::format::ClientFormat;
use tepui_state::transfer::{ClientSink, ClientSource};

pub fn glPixelStorei(context: &mut Context, pname: GLenum, param: GLint) -> Result<()> {
    context.set_pixel_store(pname, param.into())
}

pub fn glPixelStoref(context: &mut Context, pname: GLenum, param: GLfloat) -> Result<()> {
    context.set_pixel_store(pname, param.into())
}

/// A command's pointer to pixels that it reads.
pub struct UnpackPointer(*const u8);

impl UnpackPointer {
    /// # Safety
    /// Unless an unpack buffer is bound, the pointer is null or readable wherever the command's pixels lie.
    pub unsafe fn new(pointer: *const c_void) -> Self {
        Self(pointer.cast())
    }
}

impl ClientSource for UnpackPointer {
    fn address(&self) -> usize {
        self.0.addr()
    }

    fn bytes(&self, range: Range<usize>) -> &[u8] {
        // SAFETY: the promise made to `new`; state asks only for the pixels' span, and never of a null pointer.
        unsafe { std::slice::from_raw_parts(self.0.wrapping_add(range.start), range.len()) }
    }
}

/// A command's pointer to room for pixels.
pub struct PackPointer {
    pointer: *mut u8,
    capacity: Option<GLsizei>,
}

impl PackPointer {
    /// # Safety
    /// Unless a pack buffer is bound, the pointer is null or writable wherever the command's pixels lie.
    pub unsafe fn new(pointer: *mut c_void, capacity: Option<GLsizei>) -> Self {
        Self { pointer: pointer.cast(), capacity }
    }
}

impl ClientSink for PackPointer {
    fn address(&self) -> usize {
        self.pointer.addr()
    }

    fn capacity(&self) -> Option<i32> {
        self.capacity
    }

    fn bytes(&mut self, range: Range<usize>) -> &mut [u8] {
        // SAFETY: the promise made to `new`; state asks only for the pixels' span, and never of a null pointer.
        unsafe { std::slice::from_raw_parts_mut(self.pointer.wrapping_add(range.start), range.len()) }
    }
}

/// The one pixel that a clear call points to, if the pointer is not null.
///
/// # Safety
/// `data` is null or points to a pixel of this format.
pub unsafe fn one_pixel<'a>(client: ClientFormat, data: *const c_void) -> Option<&'a [u8]> {
    // SAFETY: the caller's promise.
    unsafe { client::slice("data", data.cast(), client.pixel.texel_bytes()) }.ok()
}
