//! Framebuffer objects: names, attachments and the choice of buffers.

use crate::api::prelude::*;
use std::borrow::Cow;
use tepui_state::framebuffer::{Framebuffer, FramebufferIn, FramebufferUse, TextureSelection};
use tepui_state::limits;
use tepui_state::object::UnreservedNames;
use tepui_state::transfer::Dimensions;

pub unsafe fn glGenFramebuffers(context: &mut Context, n: GLsizei, names: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.framebuffers.names.reserve(unsafe { client::new_names(n, names)? })
}

pub unsafe fn glCreateFramebuffers(context: &mut Context, n: GLsizei, names: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.framebuffers.names.create(unsafe { client::new_names(n, names)? }, Framebuffer::default)
}

pub unsafe fn glDeleteFramebuffers(context: &mut Context, n: GLsizei, names: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::names(n, names)? }.iter().for_each(|&name| context.delete_framebuffer(name));
    Ok(())
}

pub fn glIsFramebuffer(context: &mut Context, name: GLuint) -> Result<bool> {
    Ok(context.framebuffers.names.get(name).is_some())
}

pub fn glBindFramebuffer(context: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    context.bind_framebuffer(context.api.parse("target", target)?, name, context.unreserved_names())
}

pub fn glBindFramebufferEXT(context: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    context.bind_framebuffer(context.api.parse("target", target)?, name, UnreservedNames::Accept)
}

pub fn glCheckFramebufferStatus(context: &mut Context, target: GLenum) -> Result<GLenum> {
    Ok(context.framebuffer_status(&context.bound_framebuffer(target)?))
}

pub fn glCheckNamedFramebufferStatus(context: &mut Context, name: GLuint, target: GLenum) -> Result<GLenum> {
    let role = context.bound_framebuffer(target)?.role;
    Ok(context.framebuffer_status(&FramebufferIn { role, ..context.named_framebuffer(name)? }))
}

bound_and_named! {
    |context, framebuffer| bound_framebuffer / named_framebuffer ();

    fn glFramebufferRenderbuffer /
    fn glNamedFramebufferRenderbuffer(attachment: GLenum, target: GLenum, renderbuffer: GLuint) -> () {
        context.attach_renderbuffer(&framebuffer, attachment, target, renderbuffer)
    }

    fn glFramebufferTexture /
    fn glNamedFramebufferTexture(attachment: GLenum, texture: GLuint, level: GLint) -> () {
        context.attach_texture(&framebuffer, attachment, texture, level, TextureSelection::Everything)
    }

    fn glFramebufferTextureLayer /
    fn glNamedFramebufferTextureLayer(attachment: GLenum, texture: GLuint, level: GLint, layer: GLint) -> () {
        context.attach_texture(&framebuffer, attachment, texture, level, TextureSelection::Layer(layer))
    }

    fn glGetFramebufferAttachmentParameteriv /
    fn glGetNamedFramebufferAttachmentParameteriv(attachment: GLenum, pname: GLenum, params: *mut GLint) -> () {
        client::answer(params, context.attachment_parameter(&framebuffer, attachment, pname)?)
    }
}

macro_rules! framebuffer_texture {
    ($(fn $name:ident($dimensions:ident $(, $layer:ident)?);)+) => {$(
        pub fn $name(
            context: &mut Context, which: GLenum, attachment: GLenum, target: GLenum, texture: GLuint, level: GLint,
            $($layer: GLint)?
        ) -> Result<()> {
            let layer = [$($layer,)? 0][0];
            let selection = TextureSelection::Target { dimensions: Dimensions::$dimensions, target, layer };
            context.attach_texture(&context.bound_framebuffer(which)?, attachment, texture, level, selection)
        }
    )+};
}

framebuffer_texture! {
    fn glFramebufferTexture1D(One);
    fn glFramebufferTexture2D(Two);
    fn glFramebufferTexture3D(Three, slice);
}

pub unsafe fn glGetNamedFramebufferParameteriv(
    context: &mut Context,
    name: GLuint,
    pname: GLenum,
    params: *mut GLint,
) -> Result<()> {
    let value = context.framebuffer_parameter(&context.named_framebuffer(name)?, pname);
    // SAFETY: the command's contract.
    unsafe { client::answer(params, value.unwrap_or_else(|| Err(enums::unknown("pname", pname)))?) }
}

/// Its only parameters belong to ARB_framebuffer_no_attachments, without which ARB_direct_state_access makes it an error.
pub fn glNamedFramebufferParameteri(_: &mut Context, _name: GLuint, pname: GLenum, _param: GLint) -> Result<()> {
    bail!(InvalidOperation, "{} needs GL_ARB_framebuffer_no_attachments, which is not offered", gl::EnumName(pname))
}

pub fn glDrawBuffer(context: &mut Context, buffer: GLenum) -> Result<()> {
    context.set_draw_buffer(&context.framebuffer(FramebufferUse::Draw), buffer)
}

pub fn glNamedFramebufferDrawBuffer(context: &mut Context, name: GLuint, buffer: GLenum) -> Result<()> {
    context.set_draw_buffer(&context.named_framebuffer(name)?, buffer)
}

unsafe fn draw_buffers<'a>(n: GLsizei, buffers: *const GLenum) -> Result<Cow<'a, [GLenum]>> {
    let (count, most) = (non_negative("n", n)?, limits::DRAW_BUFFERS);
    ensure!(count <= most, InvalidValue, "n is {n}, but GL_MAX_DRAW_BUFFERS is {most}");
    // SAFETY: the command's contract.
    unsafe { client::values("bufs", buffers, count) }
}

pub unsafe fn glDrawBuffers(context: &mut Context, n: GLsizei, buffers: *const GLenum) -> Result<()> {
    // SAFETY: the command's contract.
    context.set_draw_buffers(&context.framebuffer(FramebufferUse::Draw), &unsafe { draw_buffers(n, buffers)? })
}

pub unsafe fn glNamedFramebufferDrawBuffers(
    context: &mut Context,
    name: GLuint,
    n: GLsizei,
    buffers: *const GLenum,
) -> Result<()> {
    // SAFETY: the command's contract.
    context.set_draw_buffers(&context.named_framebuffer(name)?, &unsafe { draw_buffers(n, buffers)? })
}

pub fn glReadBuffer(context: &mut Context, buffer: GLenum) -> Result<()> {
    context.set_read_buffer(&context.framebuffer(FramebufferUse::Read), buffer)
}

pub fn glNamedFramebufferReadBuffer(context: &mut Context, name: GLuint, buffer: GLenum) -> Result<()> {
    context.set_read_buffer(&context.named_framebuffer(name)?, buffer)
}
