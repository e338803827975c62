//! What a conversion does to texels besides changing their format.

use crate::{ColorSpace, Luminance};

/// Values on their way from one format to the other, for the pixel transfer operations.
pub enum HookRow<'a> {
    Color(&'a mut [[f32; 4]]),
    Depth(&'a mut [f64]),
    Stencil(&'a mut [u32]),
}

/// The steps between reading and writing a texel, in the order of the fields.
#[derive(Clone, Copy, Default)]
pub struct Conversion<'a> {
    pub swap_src: bool,
    /// sRGB is decoded.
    pub src_space: ColorSpace,
    /// Called on any thread, with runs of texels in any order. Integer colours bypass it.
    pub hook: Option<&'a (dyn Fn(HookRow<'_>) + Sync)>,
    pub luminance: Luminance,
    /// Clamps colours and depth to [0, 1]. Integers are only clamped to the destination's range.
    pub clamp: bool,
    /// sRGB is encoded.
    pub dst_space: ColorSpace,
    pub swap_dst: bool,
}
