//! What a draw gives its shaders.

use tepui_texel::sample::TextureDescriptor;

use crate::ShaderTexture;

/// A missing block or texture reads as zero.
#[derive(Clone, Copy, Default)]
pub struct Bindings<'a> {
    pub blocks: &'a [&'a [u8]],
    pub textures: &'a [Option<&'a dyn ShaderTexture>],
}

impl<'a> Bindings<'a> {
    #[inline(always)]
    pub(crate) fn block(&self, block: u16) -> &'a [u8] {
        self.blocks.get(usize::from(block)).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn word(&self, block: u16, offset: u32) -> u32 {
        word(self.block(block), offset)
    }

    #[inline(always)]
    pub(crate) fn descriptor(&self, sampler: u16) -> Option<&'a TextureDescriptor> {
        self.textures.get(usize::from(sampler)).copied()??.descriptor()
    }
}

/// The word at a byte offset, or zero outside the block.
#[inline(always)]
pub(crate) fn word(block: &[u8], offset: u32) -> u32 {
    block.get(offset as usize..).and_then(<[u8]>::first_chunk).map_or(0, |&bytes| u32::from_ne_bytes(bytes))
}
