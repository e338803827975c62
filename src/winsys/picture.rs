//! Resolving, flipping and converting colour buffers on their way to and from a window system.

use tepui_state::image::StoredImage;
use tepui_texel::{ColorSpace, Conversion, Extent, Image, ImageMut, ImageRef, Offset, Region};

/// Lends `action` a colour buffer with one sample for each pixel.
pub fn with_picture(buffer: &StoredImage, action: impl FnOnce(ImageRef)) {
    let samples = buffer.read();
    if buffer.samples == 0 {
        return action(samples.view());
    }
    match Image::new(buffer.format.storage, buffer.extent) {
        Ok(mut resolved) => {
            tepui_texel::resolve(samples.view(), resolved.view_mut(), ColorSpace::Linear);
            action(resolved.view());
        }
        Err(why) => log::warn!("a frame is not shown: {why}"),
    }
}

/// GL's rows run from the bottom up, and X's from the top down.
#[derive(Clone, Copy, PartialEq)]
pub enum RowOrder {
    Same,
    Reversed,
}

/// Converts between two pictures of the same size.
pub fn copy_picture(from: ImageRef, mut to: ImageMut, order: RowOrder) {
    let Extent { width, height, .. } = to.extent();
    if order == RowOrder::Same {
        return tepui_texel::convert(from, Offset::ZERO, to, &Conversion::default());
    }
    for y in 0..height {
        let row = to.reborrow().region(Region::new(Offset::new(0, y, 0), Extent::new(width, 1, 1)));
        tepui_texel::convert(from, Offset::new(0, height - 1 - y, 0), row, &Conversion::default());
    }
}
