//! Uploading compressed blocks.

use super::{request, span};
use crate::api::pixels::UnpackPointer;
use crate::api::prelude::*;
use tepui_state::transfer::Dimensions::{One, Three, Two};

macro_rules! compressed_tex_image {
    ($(fn $name:ident($dimensions:ident: $($size:ident),+);)+) => {$(
        pub unsafe fn $name(
            context: &mut Context, target: GLenum, level: GLint, internal_format: GLenum, $($size: GLsizei,)+
            border: GLint, image_size: GLsizei, data: *const c_void,
        ) -> Result<()> {
            let image_target = context.target_to_define(target, $dimensions)?;
            let request = request(level, internal_format, [$($size),+], border);
            // SAFETY: the command's contract.
            context.compressed_tex_image(&image_target, request, image_size, &unsafe { UnpackPointer::new(data) })
        }
    )+};
}

compressed_tex_image! {
    fn glCompressedTexImage1D(One: width);
    fn glCompressedTexImage2D(Two: width, height);
    fn glCompressedTexImage3D(Three: width, height, depth);
}

macro_rules! compressed_tex_sub_image {
    ($(fn $bound:ident / fn $named:ident($dimensions:ident: $($offset:ident),+; $($size:ident),+);)+) => {$(
        bound_and_named! {
            |context, image_target| bound_pixels / named_pixels (Some($dimensions));

            fn $bound /
            fn $named(
                level: GLint, $($offset: GLint,)+ $($size: GLsizei,)+ format: GLenum, image_size: GLsizei,
                data: *const c_void,
            ) -> () {
                let span = span([$($offset),+], [$($size),+]);
                let data = UnpackPointer::new(data);
                context.compressed_tex_sub_image(&image_target, level, span, format, image_size, &data)
            }
        }
    )+};
}

compressed_tex_sub_image! {
    fn glCompressedTexSubImage1D /
    fn glCompressedTextureSubImage1D(One: x; width);
    fn glCompressedTexSubImage2D /
    fn glCompressedTextureSubImage2D(Two: x, y; width, height);
    fn glCompressedTexSubImage3D /
    fn glCompressedTextureSubImage3D(Three: x, y, z; width, height, depth);
}
