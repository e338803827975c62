//! Uploading plain pixels, clearing, and generating mipmaps.

use super::{request, span};
use crate::api::pixels::{UnpackPointer, one_pixel};
use crate::api::prelude::*;
use tepui_state::format::ClientFormat;
use tepui_state::legacy::pixels::GivenPixels;
use tepui_state::texture::{Part, Span, TargetPart};
use tepui_state::transfer::Dimensions::{One, Three, Two};

macro_rules! tex_image {
    ($(fn $name:ident($dimensions:ident: $($size:ident),+);)+) => {$(
        pub unsafe fn $name(
            context: &mut Context, target: GLenum, level: GLint, internal_format: GLint, $($size: GLsizei,)+
            border: GLint, format: GLenum, data_type: GLenum, pixels: *const c_void,
        ) -> Result<()> {
            let image_target = context.target_to_define(target, $dimensions)?;
            let request = request(level, internal_format as GLenum, [$($size),+], border);
            // SAFETY: the command's contract.
            let source = &unsafe { UnpackPointer::new(pixels) };
            let pixels = GivenPixels { format, data_type, size: request.size, dimensions: $dimensions, source };
            context.tex_image(&image_target, request, pixels.upload_format(context.api)?, &pixels)
        }
    )+};
}

tex_image! {
    fn glTexImage1D(One: width);
    fn glTexImage2D(Two: width, height);
    fn glTexImage3D(Three: width, height, depth);
}

macro_rules! tex_sub_image {
    ($(fn $bound:ident / fn $named:ident($dimensions:ident: $($offset:ident),+; $($size:ident),+);)+) => {$(
        bound_and_named! {
            |context, image_target| bound_pixels / named_pixels (Some($dimensions));

            fn $bound /
            fn $named(
                level: GLint, $($offset: GLint,)+ $($size: GLsizei,)+ format: GLenum, data_type: GLenum,
                pixels: *const c_void,
            ) -> () {
                let (span, source) = (span([$($offset),+], [$($size),+]), &UnpackPointer::new(pixels));
                let pixels = GivenPixels { format, data_type, size: span.size, dimensions: $dimensions, source };
                context.tex_sub_image(&image_target, level, span, pixels.upload_format(context.api)?, &pixels)
            }
        }
    )+};
}

tex_sub_image! {
    fn glTexSubImage1D /
    fn glTextureSubImage1D(One: x; width);
    fn glTexSubImage2D /
    fn glTextureSubImage2D(Two: x, y; width, height);
    fn glTexSubImage3D /
    fn glTextureSubImage3D(Three: x, y, z; width, height, depth);
}

fn has_mipmaps(at: TargetPart) -> bool {
    at.part == Part::Whole && at.target.has_mipmaps()
}

bound_and_named! {
    |context, image_target| bound_target / named_target (has_mipmaps);

    fn glGenerateMipmap /
    fn glGenerateTextureMipmap() -> () {
        context.generate_mipmap(&image_target)
    }
}

unsafe fn clear(
    context: &Context,
    texture: GLuint,
    level: GLint,
    span: Option<Span>,
    format: GLenum,
    data_type: GLenum,
    data: *const c_void,
) -> Result<()> {
    let image_target = context.named_target(texture, |_| true)?;
    let client = ClientFormat::parse(context.api, format, data_type)?;
    // SAFETY: the command's contract.
    context.clear_tex_image(&image_target, level, span, client, unsafe { one_pixel(client, data) })
}

pub unsafe fn glClearTexImage(
    context: &mut Context,
    texture: GLuint,
    level: GLint,
    format: GLenum,
    data_type: GLenum,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { clear(context, texture, level, None, format, data_type, data) }
}

pub unsafe fn glClearTexSubImage(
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
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { clear(context, texture, level, Some(span([x, y, z], [width, height, depth])), format, data_type, data) }
}

pub fn glInvalidateTexImage(context: &mut Context, texture: GLuint, level: GLint) -> Result<()> {
    context.invalidate_tex_image(texture, level, None)
}

pub fn glInvalidateTexSubImage(
    context: &mut Context,
    texture: GLuint,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    context.invalidate_tex_image(texture, level, Some(span([x, y, z], [width, height, depth])))
}
