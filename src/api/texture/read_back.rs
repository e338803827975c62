//! Reading textures back.

use super::span;
use crate::api::pixels::PackPointer;
use crate::api::prelude::*;
use tepui_state::format::ClientFormat;
use tepui_state::texture::{ImageTarget, Span};

fn get_pixels(
    context: &Context,
    image_target: &ImageTarget,
    level: GLint,
    span: Option<Span>,
    (format, data_type): (GLenum, GLenum),
    pixels: &mut PackPointer,
) -> Result<()> {
    let client = ClientFormat::parse_texels(context.api, format, data_type)?;
    match data_type {
        gl::BITMAP => context.get_tex_bits(image_target, level, span, client, pixels),
        _ => context.get_tex_image(image_target, level, span, client, pixels),
    }
}

bound_and_named! {
    |context, image_target| bound_pixels / named_pixels (None);

    fn glGetnTexImage /
    fn glGetTextureImage(level: GLint, format: GLenum, data_type: GLenum, capacity: GLsizei, pixels: *mut c_void) -> () {
        let mut pixels = PackPointer::new(pixels, Some(capacity));
        get_pixels(context, &image_target, level, None, (format, data_type), &mut pixels)
    }

    fn glGetnCompressedTexImage /
    fn glGetCompressedTextureImage(level: GLint, capacity: GLsizei, pixels: *mut c_void) -> () {
        context.get_compressed_tex_image(&image_target, level, None, &mut PackPointer::new(pixels, Some(capacity)))
    }
}

pub unsafe fn glGetTexImage(
    context: &mut Context,
    target: GLenum,
    level: GLint,
    format: GLenum,
    data_type: GLenum,
    pixels: *mut c_void,
) -> Result<()> {
    let image_target = context.bound_pixels(target, None)?;
    // SAFETY: the command's contract.
    get_pixels(context, &image_target, level, None, (format, data_type), &mut unsafe { PackPointer::new(pixels, None) })
}

pub unsafe fn glGetCompressedTexImage(
    context: &mut Context,
    target: GLenum,
    level: GLint,
    pixels: *mut c_void,
) -> Result<()> {
    let image_target = context.bound_pixels(target, None)?;
    // SAFETY: the command's contract.
    context.get_compressed_tex_image(&image_target, level, None, &mut unsafe { PackPointer::new(pixels, None) })
}

pub unsafe fn glGetTextureSubImage(
    context: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    data_type: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> Result<()> {
    let (image_target, span) = (context.named_pixels(texture, None)?, span([x, y, z], [width, height, depth]));
    // SAFETY: the command's contract.
    get_pixels(context, &image_target, level, Some(span), (format, data_type), &mut unsafe {
        PackPointer::new(pixels, Some(capacity))
    })
}

pub unsafe fn glGetCompressedTextureSubImage(
    context: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> Result<()> {
    let (image_target, span) = (context.named_pixels(texture, None)?, span([x, y, z], [width, height, depth]));
    // SAFETY: the command's contract.
    context.get_compressed_tex_image(&image_target, level, Some(span), &mut unsafe {
        PackPointer::new(pixels, Some(capacity))
    })
}
