//! Flushing, and sync objects.

use super::prelude::*;

pub fn glFlush(context: &mut Context) -> Result<()> {
    super::finish_pass(context);
    context.show_front_buffer();
    Ok(())
}

pub fn glFinish(context: &mut Context) -> Result<()> {
    glFlush(context)
}

pub fn glFenceSync(context: &mut Context, condition: GLenum, flags: GLbitfield) -> Result<GLsync> {
    Ok(std::ptr::without_provenance_mut(context.create_fence(condition, flags)? as usize))
}

pub fn glIsSync(context: &mut Context, sync: GLsync) -> Result<bool> {
    Ok(context.fence(sync.addr()).is_ok())
}

pub fn glDeleteSync(context: &mut Context, sync: GLsync) -> Result<()> {
    context.delete_fence(sync.addr())
}

pub fn glClientWaitSync(context: &mut Context, sync: GLsync, flags: GLbitfield, _timeout: GLuint64) -> Result<GLenum> {
    context.client_wait_fence(sync.addr(), flags)
}

pub fn glWaitSync(context: &mut Context, sync: GLsync, flags: GLbitfield, timeout: GLuint64) -> Result<()> {
    context.wait_fence(sync.addr(), flags, timeout)
}

pub unsafe fn glGetSynciv(
    context: &mut Context,
    sync: GLsync,
    pname: GLenum,
    count: GLsizei,
    length: *mut GLsizei,
    values: *mut GLint,
) -> Result<()> {
    if context.is_lost() && pname == gl::SYNC_STATUS {
        // SAFETY: the command's contract.
        unsafe { client::write_optional(values, gl::SIGNALED as GLint) };
    }
    context.check_not_lost()?;
    let mut answers = context.fence_parameter(sync.addr(), pname)?.answers();
    answers.truncate(non_negative("count", count)?);
    // SAFETY: the command's contract.
    unsafe {
        client::write_all("values", values, &answers)?;
        client::write_optional(length, answers.len() as GLsizei);
    }
    Ok(())
}
