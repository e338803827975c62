//! Renderbuffers.

use crate::api::prelude::*;
use tepui_state::framebuffer::Renderbuffer;
use tepui_state::object::UnreservedNames;

pub unsafe fn glGenRenderbuffers(context: &mut Context, n: GLsizei, names: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.shared.renderbuffers.borrow_mut().reserve(unsafe { client::new_names(n, names)? })
}

pub unsafe fn glCreateRenderbuffers(context: &mut Context, n: GLsizei, names: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.shared.renderbuffers.borrow_mut().create(unsafe { client::new_names(n, names)? }, Renderbuffer::default)
}

pub unsafe fn glDeleteRenderbuffers(context: &mut Context, n: GLsizei, names: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::names(n, names)? }.iter().for_each(|&name| context.delete_renderbuffer(name));
    Ok(())
}

pub fn glIsRenderbuffer(context: &mut Context, name: GLuint) -> Result<bool> {
    Ok(context.shared.renderbuffers.borrow().get(name).is_some())
}

pub fn glBindRenderbuffer(context: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    context.bind_renderbuffer(target, name, context.unreserved_names())
}

pub fn glBindRenderbufferEXT(context: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    context.bind_renderbuffer(target, name, UnreservedNames::Accept)
}

bound_and_named! {
    |context, renderbuffer| bound_renderbuffer / named_renderbuffer ();

    fn glRenderbufferStorage /
    fn glNamedRenderbufferStorage(internal_format: GLenum, width: GLsizei, height: GLsizei) -> () {
        context.renderbuffer_storage(&renderbuffer, 0, internal_format, [width, height])
    }

    fn glRenderbufferStorageMultisample /
    fn glNamedRenderbufferStorageMultisample(samples: GLsizei, format: GLenum, width: GLsizei, height: GLsizei) -> () {
        context.renderbuffer_storage(&renderbuffer, samples, format, [width, height])
    }

    fn glGetRenderbufferParameteriv /
    fn glGetNamedRenderbufferParameteriv(pname: GLenum, params: *mut GLint) -> () {
        client::answer(params, context.renderbuffer_parameter(&renderbuffer, pname)?)
    }
}
