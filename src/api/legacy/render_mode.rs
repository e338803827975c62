//! Selection and feedback.

use crate::api::prelude::*;

pub unsafe fn glRenderMode(context: &mut Context, mode: GLenum) -> Result<GLint> {
    let outcome = context.set_render_mode(mode)?;
    // SAFETY: the client vouched for this array, of at least as many words, when it gave it.
    unsafe { client::write_all("buffer", std::ptr::with_exposed_provenance_mut(outcome.address), &outcome.words)? };
    Ok(outcome.result)
}

pub fn glSelectBuffer(context: &mut Context, size: GLsizei, buffer: *mut GLuint) -> Result<()> {
    context.set_selection_buffer(size, buffer.expose_provenance())
}

pub fn glFeedbackBuffer(context: &mut Context, size: GLsizei, kind: GLenum, buffer: *mut GLfloat) -> Result<()> {
    context.set_feedback_buffer(size, kind, buffer.expose_provenance())
}

pub fn glPassThrough(context: &mut Context, token: GLfloat) -> Result<()> {
    context.reporting().pass_through(token)
}

pub fn glInitNames(context: &mut Context) -> Result<()> {
    context.reporting().clear_names()
}

pub fn glPushName(context: &mut Context, name: GLuint) -> Result<()> {
    context.reporting().push_name(name)
}

pub fn glPopName(context: &mut Context) -> Result<()> {
    context.reporting().pop_name()
}

pub fn glLoadName(context: &mut Context, name: GLuint) -> Result<()> {
    context.reporting().load_name(name)
}
