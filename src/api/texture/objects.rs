//! Names and bindings of textures and samplers.

use crate::api::prelude::*;
use tepui_state::texture::Texture;
use tepui_state::texture::sampler::SamplerObject;

pub unsafe fn glGenTextures(context: &mut Context, n: GLsizei, textures: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.shared.textures.borrow_mut().reserve(unsafe { client::new_names(n, textures)? })
}

pub unsafe fn glCreateTextures(context: &mut Context, target: GLenum, n: GLsizei, textures: *mut GLuint) -> Result<()> {
    let (api, target) = (context.api, context.api.parse("target", target)?);
    // SAFETY: the command's contract.
    context
        .shared
        .textures
        .borrow_mut()
        .create(unsafe { client::new_names(n, textures)? }, || Texture::new(api, target))
}

pub unsafe fn glDeleteTextures(context: &mut Context, n: GLsizei, textures: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::names(n, textures)? }.iter().for_each(|&name| context.delete_texture(name));
    Ok(())
}

pub fn glIsTexture(context: &mut Context, texture: GLuint) -> Result<bool> {
    Ok(context.shared.textures.borrow().get(texture).is_some())
}

pub fn glActiveTexture(context: &mut Context, texture: GLenum) -> Result<()> {
    context.set_active_texture(texture)
}

pub fn glBindTexture(context: &mut Context, target: GLenum, texture: GLuint) -> Result<()> {
    context.bind_texture(context.api.parse("target", target)?, texture)
}

pub fn glBindTextureUnit(context: &mut Context, unit: GLuint, texture: GLuint) -> Result<()> {
    context.bind_texture_unit(unit, texture)
}

/// A sampler's name works at once, without a first binding.
pub unsafe fn glGenSamplers(context: &mut Context, n: GLsizei, samplers: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.shared.samplers.borrow_mut().create(unsafe { client::new_names(n, samplers)? }, SamplerObject::default)
}

pub unsafe fn glCreateSamplers(context: &mut Context, n: GLsizei, samplers: *mut GLuint) -> Result<()> {
    // SAFETY: the same contract.
    unsafe { glGenSamplers(context, n, samplers) }
}

pub unsafe fn glDeleteSamplers(context: &mut Context, n: GLsizei, samplers: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::names(n, samplers)? }.iter().for_each(|&name| context.delete_sampler(name));
    Ok(())
}

pub fn glIsSampler(context: &mut Context, sampler: GLuint) -> Result<bool> {
    Ok(context.shared.samplers.borrow().get(sampler).is_some())
}

pub fn glBindSampler(context: &mut Context, unit: GLuint, sampler: GLuint) -> Result<()> {
    context.bind_sampler(unit, sampler)
}
