//! Borrows a framebuffer's images as the rasterizer's render target.

use crate::framebuffer::{AttachedImages, FramebufferImages};
use crate::image::{ImageWriter, StoredImage};
use crate::{Context, Result};
use smallvec::SmallVec;
use std::ops::Range;
use tepui_raster::{ColorTarget, DrawState, LayeredImage, Rect, RenderTarget, StencilTarget};
use tepui_texel::sample::WriteMark;
use tepui_texel::{Extent, ImageMut, Layout, Offset, Region};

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

    /// The images that a draw in this state can change.
    fn written_images(&self, state: &DrawState) -> impl Iterator<Item = &StoredImage> {
        let colors = self.colors.iter().filter(|(index, _)| state.masked_channels[*index] != 15);
        let depth = self.depth.as_ref().filter(|_| state.depth.is_some_and(|test| test.write));
        let stencil = self.stencil.as_ref().filter(|_| state.stencil.iter().flatten().any(|face| face.write_mask != 0));
        colors.map(|(_, images)| images).chain(depth).chain(stencil).flat_map(|images| &images.0)
    }

    /// Of the colour attachments that are the same image, keeps the last. GL leaves open which of them shows.
    pub(super) fn drop_repeated_colors(&mut self) {
        for index in (1..self.colors.len()).rev() {
            let ((_, earlier), later) = (&self.colors[index - 1], &self.colors[index..]);
            if later.iter().any(|(_, images)| images.is_same_as(earlier)) {
                self.colors.remove(index - 1);
            }
        }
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

/// The slices of its store that an image takes.
fn slices_of(image: &StoredImage) -> Range<u32> {
    let Region { offset, extent } = image.in_store(Region::whole(image.extent));
    offset.z..offset.z + extent.depth
}

fn overlap(a: &StoredImage, b: &StoredImage) -> bool {
    a.shares_store_with(b) && slices_of(a).start < slices_of(b).end && slices_of(b).start < slices_of(a).end
}

/// A store can be borrowed once, however many attachments lie in it.
struct BorrowedStore<'a> {
    /// The place of its first image among all.
    first: usize,
    writer: ImageWriter<'a>,
    mark: Option<WriteMark>,
}

impl BorrowedStore<'_> {
    /// Puts a view of each of `images` that lies in this store at its place in `views`. The images do not overlap.
    fn split<'v>(&'v mut self, images: &[&StoredImage], views: &mut [Option<ImageMut<'v>>]) {
        let mut places: SmallVec<[usize; 4]> =
            (self.first..images.len()).filter(|&place| images[place].shares_store_with(images[self.first])).collect();
        if let [only] = places[..] {
            views[only] = Some(self.writer.view());
            return;
        }
        places.sort_unstable_by_key(|&place| slices_of(images[place]).start);
        let store = self.writer.store().view_mut();
        let (slice_bytes, mut rest, mut taken) = (store.slice_stride(), store.into_bytes(), 0);
        for place in places {
            let (image, slices) = (images[place], slices_of(images[place]));
            let (own, after) =
                rest[(slices.start - taken) as usize * slice_bytes..].split_at_mut(slices.len() * slice_bytes);
            let layout = Layout::tight(image.format.storage, Extent { depth: slices.len() as u32, ..image.extent });
            views[place] = layout.map(|layout| ImageMut::new(own, layout));
            (rest, taken) = (after, slices.end);
        }
    }
}

impl Context {
    pub(super) fn with_target<R>(
        &self,
        targets: &FramebufferImages,
        state: &DrawState,
        action: impl FnOnce(&mut RenderTarget) -> R,
    ) -> Result<R> {
        // Layered views of one texture can overlap in part. The later is drawn in a copy, which is then put back.
        let mut copies: Vec<(usize, &StoredImage, StoredImage)> = Vec::new();
        let mut images: SmallVec<[&StoredImage; 4]> = targets.images().collect();
        for (place, &image) in images.iter().enumerate() {
            if images[..place].iter().any(|earlier| overlap(earlier, image)) {
                copies.push((place, image, image.copy()?));
            }
        }
        copies.iter().for_each(|(place, _, copy)| images[*place] = copy);

        let mut stores: SmallVec<[BorrowedStore; 4]> = SmallVec::new();
        for (first, image) in images.iter().enumerate() {
            if !images[..first].iter().any(|earlier| earlier.shares_store_with(image)) {
                let mut writer = image.write();
                stores.push(BorrowedStore { first, mark: WriteMark::of(writer.store()), writer });
            }
        }
        let mut target = RenderTarget::new(targets.width, targets.height);
        target.touched = stores.iter().any(|store| store.mark.is_some()).then(Rect::default);
        let mut views: SmallVec<[Option<ImageMut>; 4]> = images.iter().map(|_| None).collect();
        stores.iter_mut().for_each(|store| store.split(&images, &mut views));
        self.attach_views(&mut target, targets, views.into_iter().flatten());
        let (result, touched) = (action(&mut target), target.touched);
        drop(target);

        // So that the next snapshot of a target copies only what this draw touched.
        for BorrowedStore { first, mut writer, mark } in stores {
            let Some((mark, area)) = mark.zip(touched) else { continue };
            let written = targets.written_images(state).filter(|image| image.shares_store_with(images[first]));
            mark.narrow(writer.store(), written.filter_map(|image| part_of_store(image, area)));
        }
        for (_, image, copy) in &copies {
            tepui_texel::copy(copy.read().view(), image.write().view());
        }
        Ok(result)
    }

    /// `views` are those of [`FramebufferImages::images`].
    fn attach_views<'v>(
        &self,
        target: &mut RenderTarget<'v>,
        targets: &FramebufferImages,
        mut views: impl Iterator<Item = ImageMut<'v>>,
    ) {
        let mut layers = |images: &AttachedImages| match images.0.len() {
            1 => LayeredImage::Slices(views.next().expect("each image has a view")),
            faces => LayeredImage::Images(views.by_ref().take(faces).collect()),
        };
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
    }
}

/// Where some pixels of all the image's layers lie in its store.
fn part_of_store(image: &StoredImage, area: Rect) -> Option<Region> {
    let extent = Extent::new(area.right.abs_diff(area.left), area.top.abs_diff(area.bottom), image.extent.depth);
    (!area.is_empty())
        .then(|| image.in_store(Region::new(Offset::new(area.left as u32, area.bottom as u32, 0), extent)))
}
