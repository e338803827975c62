//! Clearing, reading, blitting and invalidating.

use crate::api::pixels::PackPointer;
use crate::api::prelude::*;
use tepui_state::Api;
use tepui_state::format::ClientFormat;
use tepui_state::framebuffer::{ClearValue, FramebufferUse};
use tepui_state::output::{ClearColor, Rectangle};

pub fn glClear(context: &mut Context, mask: GLbitfield) -> Result<()> {
    context.clear(mask)
}

/// Each row gives the buffers that one type of value can clear.
macro_rules! clear_buffer {
    ($(fn $bound:ident / fn $named:ident($($parameter:ident: $type:ty),+) { $($buffer:ident => $value:expr),+ $(,)? })+) => {$(
        pub unsafe fn $bound(context: &mut Context, buffer: GLenum, draw_buffer: GLint, $($parameter: $type),+) -> Result<()> {
            // SAFETY: the same contract.
            unsafe { $named(context, context.framebuffers.draw.name(), buffer, draw_buffer, $($parameter),+) }
        }

        #[allow(unsafe_op_in_unsafe_fn)]
        pub unsafe fn $named(
            context: &mut Context, name: GLuint, buffer: GLenum, draw_buffer: GLint, $($parameter: $type),+
        ) -> Result<()> {
            let framebuffer = context.named_framebuffer(name)?;
            let value = match buffer {
                $(gl::$buffer => $value,)+
                _ => {
                    let legal = [$(concat!("GL_", stringify!($buffer))),+];
                    return Err(enums::not_one_of("buffer", buffer, &mut legal.into_iter().map(str::to_owned)));
                }
            };
            context.clear_buffer(&framebuffer, draw_buffer, value)
        }
    )+};
}

clear_buffer! {
    fn glClearBufferfv /
    fn glClearNamedFramebufferfv(value: *const GLfloat) {
        COLOR => ClearValue::Color(ClearColor::Float(client::read_array("value", value)?)),
        DEPTH => ClearValue::Depth(client::read_array::<_, 1>("value", value)?[0]),
    }
    fn glClearBufferiv /
    fn glClearNamedFramebufferiv(value: *const GLint) {
        COLOR => ClearValue::Color(ClearColor::Int(client::read_array("value", value)?)),
        STENCIL => ClearValue::Stencil(client::read_array::<_, 1>("value", value)?[0]),
    }
    fn glClearBufferuiv /
    fn glClearNamedFramebufferuiv(value: *const GLuint) {
        COLOR => ClearValue::Color(ClearColor::Uint(client::read_array("value", value)?)),
    }
    fn glClearBufferfi /
    fn glClearNamedFramebufferfi(depth: GLfloat, stencil: GLint) {
        DEPTH_STENCIL => ClearValue::DepthStencil(depth, stencil),
    }
}

macro_rules! read_pixels {
    ($(fn $name:ident($($capacity:ident)?);)+) => {$(
        pub unsafe fn $name(
            context: &mut Context, x: GLint, y: GLint, width: GLsizei, height: GLsizei, format: GLenum,
            data_type: GLenum, $($capacity: GLsizei,)? pixels: *mut c_void,
        ) -> Result<()> {
            let area = Rectangle::new(x, y, width, height)?;
            // SAFETY: the command's contract.
            let pixels = &mut unsafe { PackPointer::new(pixels, [$(Some($capacity),)? None][0]) };
            match (context.api, format, data_type) {
                (Api::Compatibility, gl::COLOR_INDEX, _) => bail!(InvalidOperation, "no framebuffer holds colour indexes"),
                (Api::Compatibility, _, gl::BITMAP) => context.read_bits(area, format, pixels),
                _ => context.read_pixels(area, ClientFormat::parse(context.api, format, data_type)?, pixels),
            }
        }
    )+};
}

read_pixels! {
    fn glReadPixels();
    fn glReadnPixels(capacity);
}

pub fn glBlitFramebuffer(
    context: &mut Context,
    from_x0: GLint,
    from_y0: GLint,
    from_x1: GLint,
    from_y1: GLint,
    to_x0: GLint,
    to_y0: GLint,
    to_x1: GLint,
    to_y1: GLint,
    mask: GLbitfield,
    filter: GLenum,
) -> Result<()> {
    let rectangles = [[from_x0, from_y0, from_x1, from_y1], [to_x0, to_y0, to_x1, to_y1]];
    let (read, draw) = (context.framebuffer(FramebufferUse::Read), context.framebuffer(FramebufferUse::Draw));
    context.blit([&read, &draw], rectangles, mask, context.api.parse("filter", filter)?)
}

pub fn glBlitNamedFramebuffer(
    context: &mut Context,
    read: GLuint,
    draw: GLuint,
    from_x0: GLint,
    from_y0: GLint,
    from_x1: GLint,
    from_y1: GLint,
    to_x0: GLint,
    to_y0: GLint,
    to_x1: GLint,
    to_y1: GLint,
    mask: GLbitfield,
    filter: GLenum,
) -> Result<()> {
    let rectangles = [[from_x0, from_y0, from_x1, from_y1], [to_x0, to_y0, to_x1, to_y1]];
    let (read, draw) = (context.named_framebuffer(read)?, context.named_framebuffer(draw)?);
    context.blit([&read, &draw], rectangles, mask, context.api.parse("filter", filter)?)
}

bound_and_named! {
    |context, framebuffer| bound_framebuffer / named_framebuffer ();

    fn glInvalidateFramebuffer /
    fn glInvalidateNamedFramebufferData(count: GLsizei, attachments: *const GLenum) -> () {
        let attachments = client::values("attachments", attachments, non_negative("numAttachments", count)?)?;
        context.invalidate_framebuffer(&framebuffer, &attachments)
    }

    fn glInvalidateSubFramebuffer /
    fn glInvalidateNamedFramebufferSubData(
        count: GLsizei, attachments: *const GLenum, x: GLint, y: GLint, width: GLsizei, height: GLsizei,
    ) -> () {
        Rectangle::new(x, y, width, height)?;
        let attachments = client::values("attachments", attachments, non_negative("numAttachments", count)?)?;
        context.invalidate_framebuffer(&framebuffer, &attachments)
    }
}

pub unsafe fn glDiscardFramebufferEXT(
    context: &mut Context,
    target: GLenum,
    count: GLsizei,
    attachments: *const GLenum,
) -> Result<()> {
    ensure!(target == gl::FRAMEBUFFER, InvalidEnum, "target is {}, but must be GL_FRAMEBUFFER", gl::EnumName(target));
    // SAFETY: the same contract.
    unsafe { glInvalidateFramebuffer(context, target, count, attachments) }
}
