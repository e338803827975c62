//! What this crate's unit tests share.

use crate::{Channels, Encoding, Format, Image, ImageRef, Layout, PixelFormat};

pub const R32F: PixelFormat = PixelFormat::new(Channels::Red, Encoding::Float);

pub fn noise(len: usize) -> Vec<u8> {
    let mut state = 0x2545_f491_4f6c_dd1d_u64;
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 56) as u8
    };
    (0..len).map(|_| next()).collect()
}

pub fn image_of<T: bytemuck::Pod>(format: impl Into<Format>, extent: [u32; 3], values: &[T]) -> Image {
    let layout = Layout::tight(format, extent.into()).unwrap();
    Image::copy_of(ImageRef::new(bytemuck::cast_slice(values), layout)).unwrap()
}
