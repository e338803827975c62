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
        site: &ImageTarget,
        request: ImageRequest,
        client: ClientFormat,
        pixels: &dyn ClientSource,
    ) -> Result<()> {
        let geometry = ImageSize::check(self.api, site.at, request)?;
        let choice = Choice::for_upload(self.api, request.internal_format, client, geometry.compressible())?;
        check_compressible(choice.format)?;
        let shape = geometry.shape(choice);
        if !self.admit(site, &geometry, &[shape])? {
            return Ok(());
        }
        let placement = self.unpack.place(client.pixel, geometry.size, site.at.dimensions())?;
        let Some(source) = self.unpack_source(pixels, site.at.target.orient(placement))? else {
            return self.replace_image(site, geometry.level, shape, None);
        };
        let fill = |image: ImageMut| self.transfer(source.route_to(choice.format), source.view(), Offset::ZERO, image);
        self.replace_image(site, geometry.level, shape, Some(&fill))
    }

    pub fn tex_sub_image(
        &self,
        site: &ImageTarget,
        level: i32,
        span: Span,
        client: ClientFormat,
        pixels: &dyn ClientSource,
    ) -> Result<()> {
        {
            let texture = site.texture.borrow();
            let size = span.extent()?;
            let level = Level::existing(site, &texture, level)?;
            let format = &level.shape.format;
            format::check_upload(self.api, format, level.shape.requested, client)?;
            check_compressible(format)?;
            let region = level.region(span)?;
            level.check_room_for_pixels(region)?;
            let placement = level.target.orient(self.unpack.place(client.pixel, size, site.at.dimensions())?);
            let Some(source) = self.unpack_source(pixels, placement)? else {
                self.warn_of_null_data(placement.layout.span());
                return Ok(());
            };
            for (image, part, slice) in level.parts(region) {
                let first = Offset::new(0, 0, slice);
                image.write_texels(part, |room| self.transfer(source.route_to(format), source.view(), first, room))?;
            }
        }
        self.level_changed(site, level as u32)
    }
}

/// Whether plain pixels may be compressed into this format. The ASTC extensions offer no compression on upload.
pub(super) fn check_compressible(format: &InternalFormat) -> Result<()> {
    let astc = matches!(format.storage, Format::Block(BlockFormat::Astc { .. }));
    ensure!(!astc, InvalidOperation, "{format} takes only compressed data, from the glCompressedTex calls");
    Ok(())
}
