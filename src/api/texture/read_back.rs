//! Reading textures back.

use super::span;
use crate::api::pixels::Outgoing;
use crate::api::prelude::*;
use tepui_state::format::ClientFormat;

bound_and_named! {
    |context, site| bound_pixels / named_pixels (None);

    fn glGetnTexImage /
    fn glGetTextureImage(level: GLint, format: GLenum, data_type: GLenum, capacity: GLsizei, pixels: *mut c_void) -> () {
        let client = ClientFormat::parse(context.api, format, data_type)?;
        context.get_tex_image(&site, level, None, client, &mut Outgoing::new(pixels, Some(capacity)))
    }

    fn glGetnCompressedTexImage /
    fn glGetCompressedTextureImage(level: GLint, capacity: GLsizei, pixels: *mut c_void) -> () {
        context.get_compressed_tex_image(&site, level, None, &mut Outgoing::new(pixels, Some(capacity)))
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
    let site = context.bound_pixels(target, None)?;
    let client = ClientFormat::parse(context.api, format, data_type)?;
    // SAFETY: the command's contract.
    context.get_tex_image(&site, level, None, client, &mut unsafe { Outgoing::new(pixels, None) })
}

pub unsafe fn glGetCompressedTexImage(
    context: &mut Context,
    target: GLenum,
    level: GLint,
    pixels: *mut c_void,
) -> Result<()> {
    let site = context.bound_pixels(target, None)?;
    // SAFETY: the command's contract.
    context.get_compressed_tex_image(&site, level, None, &mut unsafe { Outgoing::new(pixels, None) })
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
    let (site, span) = (context.named_pixels(texture, None)?, span([x, y, z], [width, height, depth]));
    let client = ClientFormat::parse(context.api, format, data_type)?;
    // SAFETY: the command's contract.
    context.get_tex_image(&site, level, Some(span), client, &mut unsafe { Outgoing::new(pixels, Some(capacity)) })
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
    let (site, span) = (context.named_pixels(texture, None)?, span([x, y, z], [width, height, depth]));
    // SAFETY: the command's contract.
    context.get_compressed_tex_image(&site, level, Some(span), &mut unsafe { Outgoing::new(pixels, Some(capacity)) })
}
