//! Immutable storage, multisample textures, views and buffer textures.

use super::padded;
use crate::api::prelude::*;
use tepui_state::texture::{Part, StorageRequest, TargetPart, TextureTarget, ViewRequest};
use tepui_state::transfer::Dimensions::{self, One, Three, Two};

fn single_sample(dimensions: Dimensions) -> impl Fn(TargetPart) -> bool {
    move |at| at.target.takes_pixels() && at.target.dimensions() == dimensions && !matches!(at.part, Part::Face(_))
}

fn multisample(dimensions: Dimensions) -> impl Fn(TargetPart) -> bool {
    move |at| at.target.is_multisample() && at.dimensions() == dimensions
}

macro_rules! tex_storage {
    ($(fn $bound:ident / fn $named:ident($dimensions:ident: $($size:ident),+);)+) => {$(
        bound_and_named! {
            |context, image_target| bound_target / named_target (single_sample($dimensions));

            fn $bound /
            fn $named(levels: GLsizei, internal_format: GLenum, $($size: GLsizei),+) -> () {
                let request = StorageRequest { internal_format, size: padded([$($size),+], 1) };
                context.tex_storage(&image_target, levels, request)
            }
        }
    )+};
}

tex_storage! {
    fn glTexStorage1D /
    fn glTextureStorage1D(One: width);
    fn glTexStorage2D /
    fn glTextureStorage2D(Two: width, height);
    fn glTexStorage3D /
    fn glTextureStorage3D(Three: width, height, depth);
}

macro_rules! multisample_textures {
    ($(fn $image:ident / fn $bound:ident / fn $named:ident($dimensions:ident: $($size:ident),+);)+) => {$(
        pub fn $image(
            context: &mut Context, target: GLenum, samples: GLsizei, internal_format: GLenum, $($size: GLsizei,)+
            fixed: GLboolean,
        ) -> Result<()> {
            let image_target = context.bound_target(target, multisample($dimensions))?;
            let request = StorageRequest { internal_format, size: padded([$($size),+], 1) };
            context.tex_image_multisample(&image_target, samples, fixed != 0, request)
        }

        bound_and_named! {
            |context, image_target| bound_target / named_target (multisample($dimensions));

            fn $bound /
            fn $named(samples: GLsizei, internal_format: GLenum, $($size: GLsizei,)+ fixed: GLboolean) -> () {
                let request = StorageRequest { internal_format, size: padded([$($size),+], 1) };
                context.tex_storage_multisample(&image_target, samples, fixed != 0, request)
            }
        }
    )+};
}

multisample_textures! {
    fn glTexImage2DMultisample /
    fn glTexStorage2DMultisample /
    fn glTextureStorage2DMultisample(Two: width, height);
    fn glTexImage3DMultisample /
    fn glTexStorage3DMultisample /
    fn glTextureStorage3DMultisample(Three: width, height, depth);
}

bound_and_named! {
    |context, image_target| bound_target / named_target (|at: TargetPart| at.target == TextureTarget::Buffer);

    fn glTexBuffer /
    fn glTextureBuffer(internal_format: GLenum, buffer: GLuint) -> () {
        context.tex_buffer(&image_target, internal_format, buffer, None)
    }

    fn glTexBufferRange /
    fn glTextureBufferRange(internal_format: GLenum, buffer: GLuint, offset: GLintptr, size: GLsizeiptr) -> () {
        context.tex_buffer(&image_target, internal_format, buffer, Some((offset, size)))
    }
}

pub fn glTextureView(
    context: &mut Context,
    texture: GLuint,
    target: GLenum,
    original: GLuint,
    internal_format: GLenum,
    min_level: GLuint,
    level_count: GLuint,
    min_layer: GLuint,
    layer_count: GLuint,
) -> Result<()> {
    context.texture_view(
        texture,
        ViewRequest { target, original, internal_format, min_level, level_count, min_layer, layer_count },
    )
}
