//! Parameters of textures, their levels, samplers and internal formats.

use crate::api::prelude::*;
use std::borrow::Cow;
use tepui_state::Parameter::{Floats, Integers, Unconverted};
use tepui_state::texture::sampler::{BorderAs, parameter_length};
use tepui_state::texture::{Part, TargetPart, TextureTarget};

fn has_parameters(at: TargetPart) -> bool {
    at.part == Part::Whole && at.target != TextureTarget::Buffer
}

/// Each row is one type of value: the texture calls by target and by name, then the sampler call.
macro_rules! parameter_calls {
    (set $(fn $bound:ident / fn $named:ident / fn $sampler:ident($param:ident: $type:ty) => |$pname:ident| $values:expr;)+) => {$(
        bound_and_named! {
            |context, image_target| bound_target / named_target (has_parameters);

            fn $bound /
            fn $named($pname: GLenum, $param: $type) -> () {
                context.set_texture_parameter(&image_target, $pname, $values)
            }
        }

        #[allow(unsafe_op_in_unsafe_fn)]
        pub unsafe fn $sampler(context: &mut Context, sampler: GLuint, $pname: GLenum, $param: $type) -> Result<()> {
            context.shared.samplers.borrow().find(sampler)?.borrow_mut().set(context.api, $pname, $values)
        }
    )+};
    (get $(fn $bound:ident / fn $named:ident / fn $sampler:ident($type:ty, $border:ident);)+) => {$(
        bound_and_named! {
            |context, image_target| bound_target / named_target (has_parameters);

            fn $bound /
            fn $named(pname: GLenum, params: *mut $type) -> () {
                client::answer(params, context.texture_parameter(&image_target, pname, BorderAs::$border)?)
            }
        }

        pub unsafe fn $sampler(context: &mut Context, sampler: GLuint, pname: GLenum, params: *mut $type) -> Result<()> {
            let value = context.shared.samplers.borrow().find(sampler)?.borrow().get(context.api, pname, BorderAs::$border)?;
            // SAFETY: the command's contract.
            unsafe { client::answer(params, value) }
        }
    )+};
}

unsafe fn values<'a, T: Copy>(pname: GLenum, params: *const T) -> Result<Cow<'a, [T]>> {
    // SAFETY: the command's contract.
    unsafe { client::values("params", params, parameter_length(pname)) }
}

parameter_calls! { set
    fn glTexParameteri /
    fn glTextureParameteri /
    fn glSamplerParameteri(param: GLint) => |pname| Integers(&[param]);
    fn glTexParameterf /
    fn glTextureParameterf /
    fn glSamplerParameterf(param: GLfloat) => |pname| Floats(&[param]);
    fn glTexParameteriv /
    fn glTextureParameteriv /
    fn glSamplerParameteriv(params: *const GLint) => |pname| Integers(&values(pname, params)?);
    fn glTexParameterfv /
    fn glTextureParameterfv /
    fn glSamplerParameterfv(params: *const GLfloat) => |pname| Floats(&values(pname, params)?);
    fn glTexParameterIiv /
    fn glTextureParameterIiv /
    fn glSamplerParameterIiv(params: *const GLint) => |pname| Unconverted(&values(pname, params)?);
    fn glTexParameterIuiv /
    fn glTextureParameterIuiv /
    fn glSamplerParameterIuiv(params: *const GLuint) => |pname| Unconverted(&values(pname, params.cast())?);
}

parameter_calls! { get
    fn glGetTexParameteriv /
    fn glGetTextureParameteriv /
    fn glGetSamplerParameteriv(GLint, Color);
    fn glGetTexParameterfv /
    fn glGetTextureParameterfv /
    fn glGetSamplerParameterfv(GLfloat, Color);
    fn glGetTexParameterIiv /
    fn glGetTextureParameterIiv /
    fn glGetSamplerParameterIiv(GLint, SignedBits);
    fn glGetTexParameterIuiv /
    fn glGetTextureParameterIuiv /
    fn glGetSamplerParameterIuiv(GLuint, UnsignedBits);
}

bound_and_named! {
    |context, image_target| bound_image / named_image ();

    fn glGetTexLevelParameteriv /
    fn glGetTextureLevelParameteriv(level: GLint, pname: GLenum, params: *mut GLint) -> () {
        client::answer(params, context.texture_level_parameter(&image_target, level, pname)?)
    }

    fn glGetTexLevelParameterfv /
    fn glGetTextureLevelParameterfv(level: GLint, pname: GLenum, params: *mut GLfloat) -> () {
        client::answer(params, context.texture_level_parameter(&image_target, level, pname)?)
    }
}

macro_rules! format_queries {
    ($(fn $name:ident($type:ty);)+) => {$(
        pub unsafe fn $name(
            context: &mut Context, target: GLenum, internal_format: GLenum, pname: GLenum, count: GLsizei,
            params: *mut $type,
        ) -> Result<()> {
            let mut answers = context.internal_format_parameter(target, internal_format, pname)?.answers();
            answers.truncate(non_negative("count", count)?);
            // SAFETY: the command's contract.
            unsafe { client::write_all("params", params, &answers) }
        }
    )+};
}

format_queries! {
    fn glGetInternalformativ(GLint);
    fn glGetInternalformati64v(GLint64);
}
