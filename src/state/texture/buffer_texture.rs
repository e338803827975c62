//! Buffer textures, whose texels are a buffer's bytes.

use super::ImageTarget;
use crate::buffer::BufferRange;
use crate::format::InternalFormat;
use crate::{Api, Context, Result, gl, limits};
use std::ops::Range;

pub struct BufferTexels {
    pub format: &'static InternalFormat,
    pub range: BufferRange,
}

impl BufferTexels {
    pub(super) fn new(api: Api) -> Self {
        let name = if api == Api::Compatibility { gl::LUMINANCE8 } else { gl::R8 };
        Self { format: InternalFormat::find(name).expect("the table has both"), range: BufferRange::default() }
    }

    /// The buffer's bytes that are selected now, as it may have been resized.
    pub fn bytes(&self) -> Range<usize> {
        self.range.within(self.range.buffer.as_ref().map_or(0, |buffer| buffer.borrow().bytes.len()))
    }

    pub fn texel_count(&self) -> usize {
        (self.bytes().len() / self.format.storage.block_bytes()).min(limits::TEXTURE_BUFFER_TEXELS)
    }
}

impl Context {
    /// `glTexBufferRange`, or without `part`'s offset and size `glTexBuffer`.
    pub fn tex_buffer(
        &self,
        site: &ImageTarget,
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
        site.texture.borrow_mut().buffer = BufferTexels { format, range };
        Ok(())
    }
}
