//! Batches of lanes, as shaders and samplers exchange them.
//!
//! Lanes `4q` to `4q + 3` of a batch of fragments are the quad (x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1).

pub const LANES: usize = 64;

/// One bit for each lane, lane 0 lowest.
pub type Mask = u64;

/// One 32-bit word for each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, align(64))]
pub struct Row(pub [u32; LANES]);

// SAFETY: an array of words, whose size is a multiple of the alignment, has no padding and no invalid value.
unsafe impl bytemuck::Zeroable for Row {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Row {}

impl Row {
    pub const ZERO: Self = Self([0; LANES]);

    #[inline(always)]
    pub const fn splat(bits: u32) -> Self {
        Self([bits; LANES])
    }

    #[inline(always)]
    pub fn floats(&self) -> &[f32; LANES] {
        bytemuck::cast_ref(&self.0)
    }

    #[inline(always)]
    pub fn floats_mut(&mut self) -> &mut [f32; LANES] {
        bytemuck::cast_mut(&mut self.0)
    }

    #[inline(always)]
    pub fn ints(&self) -> &[i32; LANES] {
        bytemuck::cast_ref(&self.0)
    }
}
