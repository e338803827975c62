//! `glTexImage` and `glTexSubImage`.

use super::define::ImageSize;
use super::level::Level;
use super::{ImageRequest, ImageTarget, Span};
use crate::format::{self, Choice, ClientFormat, InternalFormat};
use crate::transfer::ClientSource;
use crate::{Api, Context, Result, ensure};
use tepui_texel::{ImageMut, Offset};

impl Context {
    pub fn tex_image(
        &self,
        image_target: &ImageTarget,
        request: ImageRequest,
        client: ClientFormat,
        pixels: &dyn ClientSource,
    ) -> Result<()> {
        let geometry = ImageSize::check(self.api, image_target.at, request)?;
        let choice = Choice::for_upload(self.api, request.internal_format, client, geometry.compressible())?;
        check_takes_pixels(self.api, choice.format)?;
        let shape = geometry.shape(choice);
        if !self.admit(image_target, &geometry, &[shape])? {
            return Ok(());
        }
        let placement = self.unpack.place(client.pixel, geometry.size, image_target.at.dimensions())?;
        let Some(source) = self.unpack_source(pixels, image_target.at.target.orient(placement))? else {
            return self.replace_image(image_target, geometry.level, shape, None);
        };
        let fill = |image: ImageMut| self.transfer(source.path_to(choice.format), source.view(), Offset::ZERO, image);
        self.replace_image(image_target, geometry.level, shape, Some(&fill))
    }

    pub fn tex_sub_image(
        &self,
        image_target: &ImageTarget,
        level: i32,
        span: Span,
        client: ClientFormat,
        pixels: &dyn ClientSource,
    ) -> Result<()> {
        {
            let texture = image_target.texture.borrow();
            let size = span.extent()?;
            let level = Level::existing(image_target, &texture, level)?;
            let format = &level.shape.format;
            format::check_upload(self.api, format, level.shape.requested, client)?;
            check_takes_pixels(self.api, format)?;
            let region = level.region(span)?;
            level.check_room_for_pixels(region)?;
            let placement = level.target.orient(self.unpack.place(client.pixel, size, image_target.at.dimensions())?);
            let Some(source) = self.unpack_source(pixels, placement)? else {
                self.warn_of_null_data(placement.layout.span());
                return Ok(());
            };
            for (image, part, slice) in level.parts(region) {
                let first = Offset::new(0, 0, slice);
                image.write_texels(part, |room| self.transfer(source.path_to(format), source.view(), first, room))?;
            }
        }
        self.level_changed(image_target, level as u32)
    }
}

pub(super) fn check_takes_pixels(api: Api, format: &InternalFormat) -> Result<()> {
    let takes_pixels = format.takes_pixels(api);
    ensure!(takes_pixels, InvalidOperation, "{format} takes only compressed data, from the glCompressedTex calls");
    Ok(())
}
