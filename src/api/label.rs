//! Object labels.

use super::prelude::*;
use tepui_state::label::check_label_length;

/// A null label removes the old one.
unsafe fn label_text(length: GLsizei, label: *const GLchar) -> Result<String> {
    if label.is_null() {
        return Ok(String::new());
    }
    check_label_length(length.try_into().unwrap_or(0))?;
    // SAFETY: the command's contract.
    let text = unsafe { client::text("label", label, length)? };
    check_label_length(text.len())?;
    Ok(String::from_utf8_lossy(text).into_owned())
}

/// Without room for the text, the length is that of the whole label.
unsafe fn write_label(text: &str, capacity: GLsizei, length: *mut GLsizei, label: *mut GLchar) -> Result<()> {
    let capacity = if label.is_null() && capacity >= 0 { GLsizei::MAX } else { capacity };
    // SAFETY: the command's contract.
    unsafe { client::write_text(text.as_bytes(), capacity, length, label) }
}

pub unsafe fn glObjectLabel(
    context: &mut Context,
    identifier: GLenum,
    name: GLuint,
    length: GLsizei,
    label: *const GLchar,
) -> Result<()> {
    context.with_label(context.api.parse("identifier", identifier)?, name, &mut |stored| {
        // SAFETY: the command's contract.
        unsafe { label_text(length, label) }.map(|text| *stored.borrow_mut() = text)
    })
}

pub unsafe fn glGetObjectLabel(
    context: &mut Context,
    identifier: GLenum,
    name: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    label: *mut GLchar,
) -> Result<()> {
    context.with_label(context.api.parse("identifier", identifier)?, name, &mut |stored| {
        // SAFETY: the command's contract.
        unsafe { write_label(&stored.borrow(), capacity, length, label) }
    })
}

pub unsafe fn glObjectPtrLabel(
    context: &mut Context,
    sync: *const c_void,
    length: GLsizei,
    label: *const GLchar,
) -> Result<()> {
    let fence = context.fence(sync.addr())?;
    // SAFETY: the command's contract.
    unsafe { label_text(length, label) }.map(|text| *fence.label().borrow_mut() = text)
}

pub unsafe fn glGetObjectPtrLabel(
    context: &mut Context,
    sync: *const c_void,
    capacity: GLsizei,
    length: *mut GLsizei,
    label: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { write_label(&context.fence(sync.addr())?.label().borrow(), capacity, length, label) }
}
