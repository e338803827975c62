//! Immutable storage, and multisample textures.

use super::define::ImageSize;
use super::{ImageRequest, ImageTarget, Immutable, Part, TextureTarget};
use crate::format::Choice;
use crate::framebuffer::sample_count;
use crate::image::{ImageDesc, StoredImage};
use crate::{Api, Context, Result, ensure, gl, gl_error};

#[derive(Clone, Copy, Debug)]
pub struct StorageRequest {
    pub internal_format: u32,
    pub size: [i32; 3],
}

impl StorageRequest {
    fn geometry(self, context: &Context, image_target: &ImageTarget) -> Result<ImageSize> {
        let Self { internal_format, size } = self;
        ImageSize::check(context.api, image_target.at, ImageRequest { level: 0, internal_format, size, border: 0 })
    }

    fn sized_format(self, context: &Context) -> Result<Choice> {
        let name = gl::EnumName(self.internal_format);
        Choice::for_storage(context.api, name.0).ok_or_else(|| {
            gl_error!(InvalidEnum, "internalformat is {name}, but storage needs a sized format of {}", context.api)
        })
    }
}

impl Context {
    pub fn tex_storage(&self, image_target: &ImageTarget, levels: i32, request: StorageRequest) -> Result<()> {
        let choice = request.sized_format(self)?;
        let geometry = request.geometry(self, image_target)?;
        ensure!(levels > 0, InvalidValue, "levels is {levels}, but must be at least 1");
        let (target, mut base) = (geometry.target, geometry.shape(choice));
        let (size, most) = (geometry.size, target.chain_length(base.extent));
        ensure!(!size.is_empty(), InvalidValue, "the size is {size}, but storage needs at least one texel");
        ensure!(
            levels as u32 <= most,
            InvalidOperation,
            "levels is {levels}, but {size} in {target} has at most {most}"
        );
        ensure!(
            self.api != Api::Es2 || levels == 1 || levels as u32 == most,
            InvalidOperation,
            "levels is {levels}, but ES 2.0 has no GL_TEXTURE_MAX_LEVEL, so {size} takes 1 or {most}"
        );
        base.extent.depth *= target.faces();
        self.make_immutable(image_target, &geometry, &geometry.chain(base, levels as u32))
    }

    pub fn tex_storage_multisample(
        &self,
        image_target: &ImageTarget,
        samples: i32,
        fixed: bool,
        request: StorageRequest,
    ) -> Result<()> {
        request.sized_format(self)?;
        let Some((geometry, shape)) = self.multisample_shape(image_target, samples, fixed, request)? else {
            return Ok(());
        };
        ensure!(
            !geometry.size.is_empty(),
            InvalidValue,
            "the size is {}, but storage needs at least one texel",
            geometry.size
        );
        self.make_immutable(image_target, &geometry, &[shape])
    }

    pub fn tex_image_multisample(
        &self,
        image_target: &ImageTarget,
        samples: i32,
        fixed: bool,
        request: StorageRequest,
    ) -> Result<()> {
        match self.multisample_shape(image_target, samples, fixed, request)? {
            Some((geometry, shape)) if self.admit(image_target, &geometry, &[shape])? => {
                self.replace_image(image_target, 0, shape, None)
            }
            _ => Ok(()),
        }
    }

    /// `None` if a proxy was asked for too many samples, which empties it.
    fn multisample_shape(
        &self,
        image_target: &ImageTarget,
        samples: i32,
        fixed: bool,
        request: StorageRequest,
    ) -> Result<Option<(ImageSize, ImageDesc)>> {
        ensure!(samples > 0, InvalidValue, "samples is {samples}, but must be at least 1");
        let name = gl::EnumName(request.internal_format);
        let choice = Choice::for_rendering(self.api, name.0)
            .ok_or_else(|| gl_error!(InvalidEnum, "internalformat is {name}, which cannot be rendered to"))?;
        let geometry = request.geometry(self, image_target)?;
        match sample_count(self.api, choice.format, samples) {
            Ok(samples) => {
                Ok(Some((geometry, ImageDesc { samples, fixed_sample_locations: fixed, ..geometry.shape(choice) })))
            }
            Err(_) if image_target.at.part == Part::Proxy => {
                self.textures.proxies.borrow_mut().remove(&(geometry.target, 0));
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    fn make_immutable(&self, image_target: &ImageTarget, geometry: &ImageSize, shapes: &[ImageDesc]) -> Result<()> {
        let target = geometry.target;
        if image_target.at.part == Part::Proxy {
            geometry.check_format(self.api, &shapes[0].format)?;
            self.textures.proxies.borrow_mut().retain(|(proxy, _), _| *proxy != target);
        } else {
            ensure!(image_target.texture.name() != 0, InvalidOperation, "no texture is bound to {target}");
        }
        if !self.admit(image_target, geometry, shapes)? {
            return Ok(());
        }
        let levels = shapes.iter().map(|shape| StoredImage::new(*shape)).collect::<Result<Vec<_>>>()?;
        let (count, layers) =
            (shapes.len() as u32, if target == TextureTarget::D3 { 1 } else { shapes[0].extent.depth });
        let mut texture = image_target.texture.borrow_mut();
        texture.set_levels(levels);
        texture.immutable = Some(Immutable { original_levels: count, levels: 0..count, layers: 0..layers });
        Ok(())
    }
}
