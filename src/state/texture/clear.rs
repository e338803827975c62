//! Clearing and invalidating texture images. Without a span they take the whole level.

use super::level::Level;
use super::{ImageTarget, Span, TextureTarget};
use crate::format::ClientFormat;
use crate::{Context, ErrorCode, Result, ensure};
use tepui_texel::{Channels, Texel};

impl Context {
    /// Without `data`, one pixel of the client's, the texels become zeros.
    pub fn clear_tex_image(
        &self,
        image_target: &ImageTarget,
        level: i32,
        span: Option<Span>,
        client: ClientFormat,
        data: Option<&[u8]>,
    ) -> Result<()> {
        let texture = image_target.texture.borrow();
        ensure!(
            texture.target != TextureTarget::Buffer,
            InvalidOperation,
            "{} is a buffer texture; clear its buffer",
            *image_target.texture
        );
        // Section 8.21 has one error for every level that is not defined.
        let level = Level::existing(image_target, &texture, level)
            .map_err(|error| error.with_code(ErrorCode::InvalidOperation))?;
        let format = &level.shape.format;
        ensure!(
            !format.is_compressed(),
            InvalidOperation,
            "{level} is {format}, and compressed images cannot be cleared"
        );
        client.check_read_from(format)?;
        let partial = format.base == Channels::DepthStencil && client.pixel.channels != format.base;
        ensure!(
            !partial,
            InvalidOperation,
            "format is {}, but {format} is cleared with GL_DEPTH_STENCIL",
            client.components
        );
        let span = span.unwrap_or(level.whole());
        span.extent()?;
        let region = level.region(span).map_err(|error| error.with_code(ErrorCode::InvalidOperation))?;
        let texel =
            Texel::from_bytes(format.texel(), &client.convert_one(data, format)[..format.storage.block_bytes()]);
        for (image, part, _) in level.parts(region) {
            tepui_texel::fill(image.write().region(part), &texel);
        }
        Ok(())
    }

    /// Invalidation only permits texels to be lost, and keeping them costs nothing. The errors are those of
    /// ARB_invalidate_subdata.
    pub fn invalidate_tex_image(&self, name: u32, level: i32, span: Option<Span>) -> Result<()> {
        let image_target =
            self.named_target(name, |_| true).map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
        let texture = image_target.texture.borrow();
        texture.target.check_level(level)?;
        let Some(span) = span else { return Ok(()) };
        match Level::find(&image_target, &texture, level) {
            Ok(Some(level)) => level.region(span).map(drop),
            _ => {
                let width = if texture.target == TextureTarget::Buffer { texture.buffer.texel_count() } else { 0 };
                let (size, start) = (span.extent()?, usize::try_from(span.offset[0]).unwrap_or(usize::MAX));
                let inside = start.saturating_add(size.width as usize) <= width;
                ensure!(
                    inside,
                    InvalidValue,
                    "the region is {size}, but level {level} of {} is {width} wide",
                    *image_target.texture
                );
                Ok(())
            }
        }
    }
}
