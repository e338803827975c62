//! Transform feedback.

use super::prelude::*;
use tepui_state::buffer::{BufferRange, BufferTarget};

pub unsafe fn glGenTransformFeedbacks(context: &mut Context, n: GLsizei, ids: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.feedback.names.reserve(unsafe { client::new_names(n, ids)? })
}

pub unsafe fn glCreateTransformFeedbacks(context: &mut Context, n: GLsizei, ids: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.feedback.names.create(unsafe { client::new_names(n, ids)? }, Default::default)
}

pub unsafe fn glDeleteTransformFeedbacks(context: &mut Context, n: GLsizei, ids: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.delete_feedbacks(&unsafe { client::names(n, ids)? })
}

pub fn glIsTransformFeedback(context: &mut Context, id: GLuint) -> Result<bool> {
    Ok(context.feedback.names.get(id).is_some())
}

pub fn glBindTransformFeedback(context: &mut Context, target: GLenum, id: GLuint) -> Result<()> {
    context.bind_feedback(target, id)
}

pub fn glBeginTransformFeedback(context: &mut Context, mode: GLenum) -> Result<()> {
    context.begin_feedback(context.api.parse("primitiveMode", mode)?)
}

pub fn glEndTransformFeedback(context: &mut Context) -> Result<()> {
    context.feedback.bound.end()
}

pub fn glPauseTransformFeedback(context: &mut Context) -> Result<()> {
    context.feedback.bound.pause()
}

pub fn glResumeTransformFeedback(context: &mut Context) -> Result<()> {
    context.resume_feedback()
}

pub fn glBindBufferOffsetEXT(
    context: &mut Context,
    target: GLenum,
    index: GLuint,
    buffer: GLuint,
    offset: GLintptr,
) -> Result<()> {
    let target = context.api.parse_if("target", target, |target| target == BufferTarget::TransformFeedback)?;
    // The range runs to the end of the buffer, so any valid size will do for the checks.
    context.bind_buffer_at(target, index, buffer, Some((offset, 4)))?;
    context.feedback.bound.buffers[index as usize].size = None;
    Ok(())
}

pub fn glTransformFeedbackBufferBase(context: &mut Context, xfb: GLuint, index: GLuint, buffer: GLuint) -> Result<()> {
    let buffer = context.optional_buffer(buffer).map_err(|error| error.with_code(ErrorCode::InvalidValue));
    context.feedback.with(xfb, |feedback| feedback.set_buffer(index, BufferRange::whole(buffer?)))
}

pub fn glTransformFeedbackBufferRange(
    context: &mut Context,
    xfb: GLuint,
    index: GLuint,
    buffer: GLuint,
    offset: GLintptr,
    size: GLsizeiptr,
) -> Result<()> {
    let buffer = context.optional_buffer(buffer).map_err(|error| error.with_code(ErrorCode::InvalidValue));
    context.feedback.with(xfb, |feedback| feedback.set_buffer(index, BufferRange::of_words(buffer?, offset, size)?))
}

pub unsafe fn glGetTransformFeedbackiv(
    context: &mut Context,
    xfb: GLuint,
    pname: GLenum,
    param: *mut GLint,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(param, context.feedback.with(xfb, |feedback| feedback.parameter(pname))?) }
}

macro_rules! buffer_getters {
    ($(fn $name:ident -> $type:ty = $accepted:expr;)+) => {$(
        pub unsafe fn $name(context: &mut Context, xfb: GLuint, pname: GLenum, index: GLuint, param: *mut $type) -> Result<()> {
            let value = context.feedback.with(xfb, |feedback| feedback.buffer_parameter(pname, index, &$accepted))?;
            // SAFETY: the command's contract.
            unsafe { client::answer(param, value) }
        }
    )+};
}

buffer_getters! {
    fn glGetTransformFeedbacki_v -> GLint = [gl::TRANSFORM_FEEDBACK_BUFFER_BINDING];
    fn glGetTransformFeedbacki64_v -> GLint64 = [gl::TRANSFORM_FEEDBACK_BUFFER_START, gl::TRANSFORM_FEEDBACK_BUFFER_SIZE];
}
