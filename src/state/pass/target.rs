//! The images that a pass draws to, and how they are lent to the rasterizer.

use crate::Result;
use crate::framebuffer::{AttachedImages, FramebufferImages};
use crate::image::{ImageWriter, StoredImage};
use smallvec::SmallVec;
use std::ops::{BitOrAssign, Deref, Range};
use tepui_raster::{Attachment, ColorTarget, DrawState, LayeredImage, Rect, RenderTarget, StencilTarget};
use tepui_texel::sample::WriteMark;
use tepui_texel::{ColorSpace, Extent, ImageMut, Layout, Offset, Region};

/// The attachments that may change.
#[derive(Clone, Copy, Default)]
pub struct Writes {
    /// A bit for each draw buffer.
    colors: u8,
    depth: bool,
    stencil: bool,
}

impl Writes {
    pub const ALL: Self = Self { colors: !0, depth: true, stencil: true };

    pub fn of(state: &DrawState) -> Self {
        Self {
            colors: state.masked_channels.iter().rev().fold(0, |bits, &masked| bits << 1 | u8::from(masked != 15)),
            depth: state.depth.is_some_and(|test| test.write),
            stencil: state.stencil.iter().flatten().any(|face| face.write_mask != 0),
        }
    }
}

impl BitOrAssign for Writes {
    fn bitor_assign(&mut self, Self { colors, depth, stencil }: Self) {
        *self = Self { colors: self.colors | colors, depth: self.depth | depth, stencil: self.stencil | stencil };
    }
}

/// A framebuffer's images, of which no two colour attachments are the same.
#[derive(Default)]
pub struct DrawTarget {
    framebuffer: FramebufferImages,
    pub encodes_srgb: bool,
    /// Layered views of one texture can overlap in part. The later is drawn in a copy, which is then put back.
    pub has_overlap: bool,
}

impl Deref for DrawTarget {
    type Target = FramebufferImages;

    fn deref(&self) -> &FramebufferImages {
        &self.framebuffer
    }
}

impl DrawTarget {
    pub fn new(mut framebuffer: FramebufferImages, encodes_srgb: bool) -> Self {
        join_faces(&mut framebuffer);
        drop_repeated_colors(&mut framebuffer);
        let target = Self { framebuffer, encodes_srgb, has_overlap: false };
        let overlaps_earlier = |(place, image)| target.images().take(place).any(|earlier| overlap(earlier, image));
        let has_overlap = target.images().enumerate().any(overlaps_earlier);
        Self { has_overlap, ..target }
    }

    /// Whether one pass can hold draws to both.
    pub fn is_same_as(&self, other: &Self) -> bool {
        let outline =
            |it: &Self| (it.width, it.height, it.layers, it.encodes_srgb, it.depth.is_some(), it.stencil.is_some());
        fn place(image: &StoredImage) -> impl PartialEq {
            (image.store_id(), slices_of(image), image.shape)
        }
        outline(self) == outline(other)
            && self.colors.iter().map(|(index, _)| index).eq(other.colors.iter().map(|(index, _)| index))
            && self.images().map(place).eq(other.images().map(place))
    }

    /// Where an image is attached.
    pub fn attachment_of(&self, image: &StoredImage) -> Option<Attachment> {
        let holds = |images: &Option<AttachedImages>| images.as_ref().is_some_and(|own| own.is_same_as(image));
        let color = self.colors.iter().position(|(_, own)| own.is_same_as(image)).map(Attachment::Color);
        color
            .or(holds(&self.depth).then_some(Attachment::Depth))
            .or(holds(&self.stencil).then_some(Attachment::Stencil))
    }

    fn stencil_is_apart(&self) -> bool {
        self.stencil.as_ref().is_some_and(|stencil| !self.depth.as_ref().is_some_and(|depth| depth.is_same_as(stencil)))
    }

    /// The colours, then depth, then stencil if it has an image of its own.
    fn attachments(&self) -> impl Iterator<Item = &AttachedImages> + Clone {
        let stencil = self.stencil.as_ref().filter(|_| self.stencil_is_apart());
        self.colors.iter().map(|(_, images)| images).chain(&self.depth).chain(stencil)
    }

    pub fn images(&self) -> impl Iterator<Item = &StoredImage> + Clone {
        self.attachments().flat_map(|images| &images.0)
    }

    pub fn shares_a_store_with(&self, image: &StoredImage) -> bool {
        self.images().any(|own| own.shares_store_with(image))
    }

    fn written_images(&self, writes: Writes) -> impl Iterator<Item = &StoredImage> {
        let colors = self.colors.iter().filter(move |(index, _)| writes.colors >> index & 1 != 0);
        let (depth, stencil) =
            (self.depth.as_ref().filter(|_| writes.depth), self.stencil.as_ref().filter(|_| writes.stencil));
        colors.map(|(_, images)| images).chain(depth).chain(stencil).flat_map(|images| &images.0)
    }
}

/// Of the colour attachments that are the same image, keeps the last. GL leaves open which of them shows.
fn drop_repeated_colors(FramebufferImages { colors, .. }: &mut FramebufferImages) {
    for index in (1..colors.len()).rev() {
        let ((_, earlier), later) = (&colors[index - 1], &colors[index..]);
        if later.iter().any(|(_, images)| images.is_same_as(earlier)) {
            colors.remove(index - 1);
        }
    }
}

/// Turns cube faces that lie in one store into one image of six layers.
fn join_faces(FramebufferImages { colors, depth, stencil, .. }: &mut FramebufferImages) {
    for AttachedImages(faces) in colors.iter_mut().map(|(_, images)| images).chain(depth).chain(stencil) {
        if let [first, second, ..] = &faces[..]
            && first.shares_store_with(second)
        {
            *faces = smallvec::smallvec![first.layers(0, faces.len() as u32)];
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

impl DrawTarget {
    /// Calls `action` with the images, which no other pass uses.
    pub fn lend<R>(&self, writes: Writes, action: impl FnOnce(&mut RenderTarget) -> R) -> Result<R> {
        let mut copies: Vec<(usize, &StoredImage, StoredImage)> = Vec::new();
        let mut images: SmallVec<[&StoredImage; 4]> = self.images().collect();
        for (place, &image) in images.iter().enumerate().filter(|_| self.has_overlap) {
            if images[..place].iter().any(|earlier| overlap(earlier, image)) {
                let copy = StoredImage::new(image.shape)?;
                tepui_texel::copy(image.read_settled().view(), copy.write_settled().view());
                copies.push((place, image, copy));
            }
        }
        copies.iter().for_each(|(place, _, copy)| images[*place] = copy);

        let mut stores: SmallVec<[BorrowedStore; 4]> = SmallVec::new();
        for (first, image) in images.iter().enumerate() {
            if !images[..first].iter().any(|earlier| earlier.shares_store_with(image)) {
                let mut writer = image.write_settled();
                stores.push(BorrowedStore { first, mark: WriteMark::of(writer.store()), writer });
            }
        }
        let mut target = RenderTarget::new(self.width, self.height);
        target.touched = stores.iter().any(|store| store.mark.is_some()).then(Rect::default);
        let mut views: SmallVec<[Option<ImageMut>; 4]> = images.iter().map(|_| None).collect();
        stores.iter_mut().for_each(|store| store.split(&images, &mut views));
        self.attach_views(&mut target, views.into_iter().flatten());
        let (result, touched) = (action(&mut target), target.touched);
        drop(target);

        // So that the next snapshot of a target copies only what was touched.
        for BorrowedStore { first, mut writer, mark } in stores {
            let Some((mark, area)) = mark.zip(touched) else { continue };
            let written = self.written_images(writes).filter(|image| image.shares_store_with(images[first]));
            mark.narrow(writer.store(), written.filter_map(|image| part_of_store(image, area)));
        }
        for (_, image, copy) in &copies {
            tepui_texel::copy(copy.read_settled().view(), image.write_settled().view());
        }
        Ok(result)
    }

    /// `views` are those of [`Self::images`].
    fn attach_views<'v>(&self, target: &mut RenderTarget<'v>, mut views: impl Iterator<Item = ImageMut<'v>>) {
        let mut layers = |images: &AttachedImages| match images.0.len() {
            1 => LayeredImage::Slices(views.next().expect("each image has a view")),
            faces => LayeredImage::Images(views.by_ref().take(faces).collect()),
        };
        (target.layers, target.multisampled) = (self.layers.unwrap_or(1), self.samples > 0);
        for (index, images) in &self.colors {
            let space = if self.encodes_srgb { images.format.space } else { ColorSpace::Linear };
            target.colors.push(ColorTarget { draw_buffer: *index as u8, layers: layers(images), space });
        }
        target.depth = self.depth.as_ref().map(&mut layers);
        target.stencil = match &self.stencil {
            None => StencilTarget::None,
            Some(images) if self.stencil_is_apart() => StencilTarget::Separate(layers(images)),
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
