//! The copy of the depth buffer that `OSMesaGetDepthBuffer` points to. Programs keep the pointer, and read through it
//! after each frame.

use tepui_base::{Bytes, OutOfMemory};
use tepui_state::image::StoredImage;
use tepui_texel::{Channel, Extent};

#[derive(Default)]
pub struct DepthCopy {
    /// The last is in use. Those that it outgrew stay valid, and together are smaller than it.
    blocks: Vec<Bytes>,
    /// The size that the program was last told.
    extent: Option<Extent>,
}

pub fn bytes_per_value(stored: &StoredImage) -> usize {
    if stored.format.bits(Channel::Depth) == 16 { 2 } else { 4 }
}

impl DepthCopy {
    /// The address of an up-to-date copy.
    pub fn lend(&mut self, stored: &StoredImage) -> Result<usize, OutOfMemory> {
        let length = stored.extent.width as usize * stored.extent.height as usize * bytes_per_value(stored);
        let room = self.blocks.last().map_or(0, |block| block.len());
        if room < length {
            self.blocks.push(Bytes::zeroed(length.max(2 * room))?);
        }
        self.extent = Some(stored.extent);
        self.refresh(stored);
        Ok(self.blocks.last().map_or(0, |block| block.as_ptr() as usize))
    }

    /// The values are as Mesa has them: the bottom row first, and 24 bits of depth below 8 of stencil.
    pub fn refresh(&mut self, stored: &StoredImage) {
        let Some(block) = self.blocks.last_mut().filter(|_| self.extent == Some(stored.extent)) else { return };
        let (image, size) = (stored.read(), bytes_per_value(stored));
        let kept = if stored.format.has(Channel::Stencil) { u32::MAX } else { 0xFF_FFFF };
        for (y, row) in (0..stored.extent.height).zip(block.chunks_mut(stored.extent.width as usize * size)) {
            row.copy_from_slice(image.view().row(y, 0));
            if size == 4 {
                for value in row.as_chunks_mut().0 {
                    *value = (u32::from_ne_bytes(*value).rotate_right(8) & kept).to_ne_bytes();
                }
            }
        }
    }
}
