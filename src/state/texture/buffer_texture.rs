//! Buffer textures, whose texels are a buffer's bytes.

use super::{BufferTexels, ImageTarget};
use crate::buffer::BufferRange;
use crate::format::InternalFormat;
use crate::{Context, Result, limits};

impl Context {
    /// `glTexBufferRange`, or without `part`'s offset and size `glTexBuffer`.
    pub fn tex_buffer(
        &self,
        image_target: &ImageTarget,
        internal_format: u32,
        buffer: u32,
        part: Option<(isize, isize)>,
    ) -> Result<()> {
        let format = InternalFormat::for_buffers(self.api, internal_format)?;
        let buffer = (buffer != 0).then(|| self.named_buffer(buffer)).transpose()?;
        let range = match (buffer, part) {
            (Some(buffer), Some((offset, size))) => {
                buffer.range(offset, size)?;
                BufferRange {
                    buffer: Some(buffer),
                    ..BufferRange::aligned(offset, size, limits::TEXTURE_BUFFER_ALIGNMENT)?
                }
            }
            (buffer, _) => BufferRange::whole(buffer),
        };
        image_target.texture.borrow_mut().buffer = BufferTexels { format, range };
        Ok(())
    }
}
