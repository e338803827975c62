//! Images (EGL 1.5 §3.9).

use tepui_state::egl_image::{TextureImage, UnfitSource};
use tepui_state::texture::TextureTarget;

use super::display::EglDisplay;
use super::enums::*;
use crate::winsys::arguments::{AttributeWord, Attributes};
use crate::winsys::entry::{Failure, Result, failure, require};
use crate::winsys::handles::{self, Handle};
use crate::winsys::lock::locked;

/// Nothing for a renderbuffer.
fn texture_image<W: AttributeWord>(kind: i32, name: u32, attributes: Attributes<W>) -> Result<Option<TextureImage>> {
    const FIRST_FACE: i32 = EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X;
    let image = |target, face| Some(TextureImage { name, target, face, level: 0, slice: 0 });
    let mut from = match kind {
        EGL_GL_RENDERBUFFER => None,
        EGL_GL_TEXTURE_2D => image(TextureTarget::D2, 0),
        EGL_GL_TEXTURE_3D => image(TextureTarget::D3, 0),
        FIRST_FACE..=EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z => image(TextureTarget::Cube, (kind - FIRST_FACE) as u32),
        _ => return Err(failure!(EGL_BAD_PARAMETER, "{} is not a GL texture or renderbuffer target", name_of(kind))),
    };
    for (attribute, value) in attributes.pairs(EGL_NONE) {
        match (attribute, &mut from) {
            (EGL_GL_TEXTURE_LEVEL, Some(from)) => from.level = value,
            (EGL_GL_TEXTURE_ZOFFSET, Some(from)) if kind == EGL_GL_TEXTURE_3D => from.slice = value,
            // Texels are always preserved, and attributes that the target has no use for are ignored.
            (EGL_IMAGE_PRESERVED | EGL_GL_TEXTURE_LEVEL | EGL_GL_TEXTURE_ZOFFSET, _) => {}
            _ => return Err(failure!(EGL_BAD_PARAMETER, "{} is not an attribute of images", name_of(attribute))),
        }
    }
    Ok(from)
}

pub fn create_image<W: AttributeWord>(
    display: Handle,
    context: Handle,
    kind: i32,
    buffer: Handle,
    list: Attributes<W>,
) -> Result<Handle> {
    let display = EglDisplay::initialized(display)?;
    let name = u32::try_from(buffer).unwrap_or(0);
    let from = texture_image(kind, name, list)?;
    let (context, handle) = (display.context(context)?, handles::fresh());
    let exported = context.context.with_shared(|shared| match from {
        Some(from) => shared.export_texture(handle, from),
        None => shared.export_renderbuffer(handle, name),
    });
    let exported = exported.map_err(|unfit| match unfit {
        UnfitSource::Object(message) => Failure { code: EGL_BAD_PARAMETER, message },
        UnfitSource::Level(message) => Failure { code: EGL_BAD_MATCH, message },
        UnfitSource::AlreadySibling => failure!(EGL_BAD_ACCESS, "the object already shares its texels with an image"),
    })?;
    display.images.insert(handle, exported.into());
    Ok(handle)
}

pub fn destroy_image(display: Handle, image: Handle) -> Result<()> {
    let display = EglDisplay::initialized(display)?;
    // Dropping it locks the table of images, which a `fork` must not find taken.
    let existed = locked(|| display.images.remove(image).is_some());
    require!(existed, EGL_BAD_PARAMETER, "{image:#x} is not an image of this display");
    Ok(())
}

pub use create_image as create_image_khr;
pub use destroy_image as destroy_image_khr;
