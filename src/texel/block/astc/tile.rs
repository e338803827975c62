//! What the decoders share: a block, and the texels that it becomes.

use super::footprint::RUN;

pub type Block = [u8; 16];

/// How many blocks a decoder may take at once.
pub const BATCH: usize = 16;
/// How many lines their tiles may have in all.
pub const BATCH_LINES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DecodeMode {
    Srgb8,
    /// The nearest 8-bit values to what `Half` gives.
    Unorm8,
    Half,
}

/// Room for a run of 8-bit texels, or for half a run of half floats.
pub type TileLine = [[u64; 2]; RUN / 4];

/// The texels of one block in raster order, with room for whole runs.
pub struct Tile<'a>(pub &'a mut [TileLine]);

impl<'a> Tile<'a> {
    #[inline(always)]
    pub fn halves(self) -> &'a mut [[u16; 4]] {
        bytemuck::must_cast_slice_mut(self.0)
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a mut [[u8; 4]] {
        bytemuck::must_cast_slice_mut(self.0)
    }
}
