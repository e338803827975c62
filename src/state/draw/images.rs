//! Borrows a framebuffer's images as the rasterizer's render target.

use crate::framebuffer::{AttachedImages, FramebufferImages};
use crate::image::{ImageWriter, StoredImage};
use crate::{Context, Result};
use smallvec::SmallVec;
use tepui_raster::{ColorTarget, LayeredImage, RenderTarget, StencilTarget};

impl FramebufferImages {
    fn stencil_is_apart(&self) -> bool {
        self.stencil.as_ref().is_some_and(|stencil| !self.depth.as_ref().is_some_and(|depth| depth.is_same_as(stencil)))
    }

    /// The colours, then depth, then stencil if it has an image of its own.
    fn attachments(&self) -> impl Iterator<Item = &AttachedImages> + Clone {
        let stencil = self.stencil.as_ref().filter(|_| self.stencil_is_apart());
        self.colors.iter().map(|(_, images)| images).chain(&self.depth).chain(stencil)
    }

    fn images(&self) -> impl Iterator<Item = &StoredImage> + Clone {
        self.attachments().flat_map(|images| &images.0)
    }

    pub(super) fn share_a_store_with(&self, image: &StoredImage) -> bool {
        self.images().any(|own| own.shares_store_with(image))
    }

    /// Turns cube faces that lie in one store into one image of six layers.
    pub(super) fn join_faces(&mut self) {
        let colors = self.colors.iter_mut().map(|(_, images)| images);
        for AttachedImages(faces) in colors.chain(&mut self.depth).chain(&mut self.stencil) {
            if let [first, second, ..] = &faces[..]
                && first.shares_store_with(second)
            {
                *faces = smallvec::smallvec![first.layers(0, faces.len() as u32)];
            }
        }
    }
}

impl Context {
    pub(super) fn with_target<R>(
        &self,
        targets: &FramebufferImages,
        action: impl FnOnce(&mut RenderTarget) -> R,
    ) -> Result<R> {
        // A store is lent once. Any further layers of it are drawn in copies, which are then put back.
        let mut copies: Vec<(usize, &StoredImage, StoredImage)> = Vec::new();
        for (index, image) in targets.images().enumerate() {
            if targets.images().take(index).any(|earlier| earlier.shares_store_with(image)) {
                copies.push((index, image, image.copy()?));
            }
        }
        let stand_in = |index| copies.iter().find(|(copied, ..)| *copied == index).map(|(.., copy)| copy);
        let mut writers: SmallVec<[ImageWriter; 4]> = SmallVec::new();
        for (index, image) in targets.images().enumerate() {
            writers.push(stand_in(index).unwrap_or(image).write());
        }

        let mut views = writers.iter_mut().map(ImageWriter::view);
        let mut layers = |images: &AttachedImages| match images.0.len() {
            1 => LayeredImage::Slices(views.next().expect("each image has a writer")),
            faces => LayeredImage::Images(views.by_ref().take(faces).collect()),
        };
        let mut target = RenderTarget::new(targets.width, targets.height);
        (target.layers, target.multisampled) = (targets.layers.unwrap_or(1), targets.samples > 0);
        for (index, images) in &targets.colors {
            let space = self.framebuffer_space(images);
            target.colors.push(ColorTarget { draw_buffer: *index as u8, layers: layers(images), space });
        }
        target.depth = targets.depth.as_ref().map(&mut layers);
        target.stencil = match &targets.stencil {
            None => StencilTarget::None,
            Some(images) if targets.stencil_is_apart() => StencilTarget::Separate(layers(images)),
            Some(_) => StencilTarget::InDepthImage,
        };
        let result = action(&mut target);

        drop(target);
        drop(writers);
        for (_, image, copy) in &copies {
            tepui_texel::copy(copy.read().view(), image.write().view());
        }
        Ok(result)
    }
}
