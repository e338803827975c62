//! `glTexImage` and `glTexSubImage`.

use super::define::ImageSize;
use super::level::Level;
use super::{ImageRequest, ImageTarget, Span};
use crate::format::{self, Choice, ClientFormat, InternalFormat};
use crate::transfer::ClientSource;
use crate::{Context, Result, ensure};
use tepui_texel::{BlockFormat, Format, ImageMut, Offset};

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
        check_compressible(choice.format)?;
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
            check_compressible(format)?;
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

/// Whether plain pixels may be compressed into this format. The ASTC extensions offer no compression on upload.
pub(super) fn check_compressible(format: &InternalFormat) -> Result<()> {
    let astc = matches!(format.storage, Format::Block(BlockFormat::Astc { .. }));
    ensure!(!astc, InvalidOperation, "{format} takes only compressed data, from the glCompressedTex calls");
    Ok(())
}
