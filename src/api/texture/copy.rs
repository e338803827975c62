//! Copying into a texture, from the framebuffer or from another image.

use super::{padded, request};
use crate::api::prelude::*;
use tepui_state::texture::{ImageCorner, Span};
use tepui_state::transfer::Dimensions::{One, Three, Two};

macro_rules! copy_tex_image {
    ($(fn $name:ident($dimensions:ident: $($size:ident),+);)+) => {$(
        pub fn $name(
            context: &mut Context, target: GLenum, level: GLint, internal_format: GLenum, x: GLint, y: GLint,
            $($size: GLsizei,)+ border: GLint,
        ) -> Result<()> {
            let image_target = context.bound_pixels(target, Some($dimensions))?;
            context.copy_tex_image(&image_target, request(level, internal_format, [$($size),+], border), [x, y])
        }
    )+};
}

copy_tex_image! {
    fn glCopyTexImage1D(One: width);
    fn glCopyTexImage2D(Two: width, height);
}

macro_rules! copy_tex_sub_image {
    ($(fn $bound:ident / fn $named:ident($dimensions:ident: $($offset:ident),+; $($size:ident),+);)+) => {$(
        bound_and_named! {
            |context, image_target| bound_pixels / named_pixels (Some($dimensions));

            fn $bound /
            fn $named(level: GLint, $($offset: GLint,)+ x: GLint, y: GLint, $($size: GLsizei,)+) -> () {
                let span = Span { offset: padded([$($offset),+], 0), size: padded([$($size),+], 1) };
                context.copy_tex_sub_image(&image_target, level, span, [x, y])
            }
        }
    )+};
}

copy_tex_sub_image! {
    fn glCopyTexSubImage1D /
    fn glCopyTextureSubImage1D(One: x_offset; width);
    fn glCopyTexSubImage2D /
    fn glCopyTextureSubImage2D(Two: x_offset, y_offset; width, height);
    fn glCopyTexSubImage3D /
    fn glCopyTextureSubImage3D(Three: x_offset, y_offset, z_offset; width, height);
}

pub fn glCopyImageSubData(
    context: &mut Context,
    from_name: GLuint,
    from_target: GLenum,
    from_level: GLint,
    from_x: GLint,
    from_y: GLint,
    from_z: GLint,
    to_name: GLuint,
    to_target: GLenum,
    to_level: GLint,
    to_x: GLint,
    to_y: GLint,
    to_z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    let from =
        ImageCorner { name: from_name, target: from_target, level: from_level, offset: [from_x, from_y, from_z] };
    let to = ImageCorner { name: to_name, target: to_target, level: to_level, offset: [to_x, to_y, to_z] };
    context.copy_image(from, to, [width, height, depth])
}
