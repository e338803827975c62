//! An image as GL sees it: a texture level or cube face, a renderbuffer, or a surface's buffer.

use crate::format::InternalFormat;
use crate::hazard::{self, Claims, StoreAccess, StoreId};
use crate::{Result, ensure, limits};
use atomic_refcell::{AtomicRef, AtomicRefCell, AtomicRefMut};
use std::sync::Arc;
use tepui_base::memory::Allocator;
use tepui_base::{Bytes, OutOfMemory};
use tepui_texel::{ColorSpace, Conversion, Extent, Image, ImageMut, ImageRef, Layout, Offset, Region};

/// Everything about an image but its texels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImageDesc {
    pub format: InternalFormat,
    /// The internal format that queries report, which may be an unsized one.
    pub requested: u32,
    /// With the border. Layers always count as depth, those of a 1D array too.
    pub extent: Extent,
    pub border: u32,
    /// 0 unless multisample.
    pub samples: u32,
    pub fixed_sample_locations: bool,
}

impl ImageDesc {
    pub fn new(format: &InternalFormat, extent: Extent) -> Self {
        Self { format: *format, requested: format.gl, extent, border: 0, samples: 0, fixed_sample_locations: true }
    }

    /// Whether the format was asked for by its own name.
    pub fn is_sized(&self) -> bool {
        self.requested == self.format.gl
    }

    /// Whether both could be faces of one cube map.
    pub fn is_like(&self, other: &Self) -> bool {
        (self.format.gl, self.extent, self.border) == (other.format.gl, other.extent, other.border)
    }

    pub fn check_bytes(&self) -> Result<()> {
        let Self { extent, format, .. } = self;
        let one_sample = Layout::tight(format.storage, *extent).map_or(u64::MAX, |layout| layout.span() as u64);
        let (bytes, most) = (one_sample.saturating_mul(self.slices_per_layer().into()), limits::IMAGE_BYTES);
        ensure!(
            bytes <= most,
            OutOfMemory,
            "{extent} of {format} takes {bytes} bytes, but one image has at most {most}"
        );
        Ok(())
    }

    /// Each layer is stored as one slice for each sample.
    pub fn slices_per_layer(&self) -> u32 {
        self.samples.max(1)
    }
}

struct Store {
    texels: AtomicRefCell<Image>,
    claims: Claims,
}

/// A shape and its texels. Clones, texture views and the faces of an immutable cube map share the texels.
#[derive(Clone)]
pub struct StoredImage {
    pub shape: ImageDesc,
    store: Arc<Store>,
    first_layer: u32,
    /// Whether an EGL image shares the texels, so that a new image must not reuse them.
    pub is_sibling: bool,
}

impl std::ops::Deref for StoredImage {
    type Target = ImageDesc;

    #[inline]
    fn deref(&self) -> &ImageDesc {
        &self.shape
    }
}

impl StoredImage {
    /// All bytes are zero.
    pub fn new(shape: ImageDesc) -> Result<Self> {
        Self::stored_by(Bytes::zeroed, shape)
    }

    /// For a renderbuffer or a surface. It may take up to 1 MiB more than its texels, to be quicker to draw to at first.
    pub fn render_target(shape: ImageDesc) -> Result<Self> {
        Self::stored_by(Bytes::zeroed_in_huge_pages, shape)
    }

    fn stored_by(allocate: Allocator, shape: ImageDesc) -> Result<Self> {
        let depth = shape.extent.depth.checked_mul(shape.slices_per_layer()).ok_or(OutOfMemory::Overflow)?;
        let image = Image::stored_by(allocate, shape.format.storage, Extent { depth, ..shape.extent })?;
        let store = Arc::new(Store { texels: AtomicRefCell::new(image), claims: Claims::default() });
        Ok(Self { shape, store, first_layer: 0, is_sibling: false })
    }

    /// The same texels in a store of their own.
    pub fn copy(&self) -> Result<Self> {
        let copy = Self::new(self.shape)?;
        tepui_texel::copy(self.read().view(), copy.write().view());
        Ok(copy)
    }

    /// Some of the layers or slices, which must exist.
    pub fn layers(&self, first: u32, count: u32) -> Self {
        let mut part = self.clone();
        part.first_layer += first;
        part.shape.extent.depth = count;
        part
    }

    /// Whether writing one while reading the other would borrow the same store twice.
    pub fn shares_store_with(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.store, &other.store)
    }

    /// Whether both are the same layers of the same store.
    pub fn is_same_as(&self, other: &Self) -> bool {
        self.shares_store_with(other) && (self.first_layer, self.extent) == (other.first_layer, other.extent)
    }

    pub(crate) fn store_id(&self) -> StoreId {
        Arc::as_ptr(&self.store).cast()
    }

    pub(crate) fn claims(&self) -> &Claims {
        &self.store.claims
    }

    /// Paints the passes that must come before such an access.
    #[inline]
    pub(crate) fn settle(&self, access: StoreAccess) {
        let is_free = || !self.store.claims.conflict_with(access);
        if !is_free() {
            hazard::finish_users_of(self.store_id(), &is_free);
        }
    }

    #[inline]
    pub fn read(&self) -> ImageReader<'_> {
        self.settle(StoreAccess::Read);
        self.read_settled()
    }

    #[inline]
    pub fn write(&self) -> ImageWriter<'_> {
        self.settle(StoreAccess::Write);
        self.write_settled()
    }

    /// For painting, which has settled the image before it claimed it.
    #[inline]
    pub(crate) fn read_settled(&self) -> ImageReader<'_> {
        ImageReader { image: self, store: self.store.texels.borrow() }
    }

    /// As `read_settled`.
    #[inline]
    pub(crate) fn write_settled(&self) -> ImageWriter<'_> {
        ImageWriter { image: self, store: self.store.texels.borrow_mut() }
    }

    /// Lets `fill` write a region that starts on a block. The texels that share its last blocks are encoded again.
    #[inline]
    pub fn write_texels(&self, region: Region, fill: impl FnOnce(ImageMut)) -> Result<()> {
        let (size, footprint) = (region.extent.to_array(), self.format.storage.footprint().to_array());
        let rounded = || [0, 1, 2].map(|axis| size[axis].next_multiple_of(footprint[axis]));
        let covering = match self.format.is_compressed() {
            true => Region::new(region.offset, rounded().into()).intersection(Region::whole(self.extent)),
            false => region,
        };
        if covering == region {
            fill(self.write().region(region));
            return Ok(());
        }
        let (mut texels, plain) = (Image::new(self.format.texel(), covering.extent)?, Conversion::default());
        tepui_texel::convert(self.read().view(), covering.offset, texels.view_mut(), &plain);
        fill(texels.region_mut(Region::whole(region.extent)));
        tepui_texel::convert(texels.view(), Offset::ZERO, self.write().region(covering), &plain);
        Ok(())
    }

    /// A region of the first layer, with its samples merged.
    pub fn resolve(&self, region: Region, space: ColorSpace) -> Result<Image> {
        let mut resolved = Image::new(self.format.storage, region.extent)?;
        tepui_texel::resolve(self.read().region(region), resolved.view_mut(), space);
        Ok(resolved)
    }

    /// Where a region of layers lies among the store's slices.
    #[inline]
    pub fn in_store(&self, Region { offset, extent }: Region) -> Region {
        let slices = self.slices_per_layer();
        let offset = Offset { z: (self.first_layer + offset.z) * slices, ..offset };
        Region::new(offset, Extent { depth: extent.depth * slices, ..extent })
    }
}

pub struct ImageReader<'a> {
    image: &'a StoredImage,
    store: AtomicRef<'a, Image>,
}

impl ImageReader<'_> {
    /// The whole store, which may hold other layers and have another format.
    pub fn store(&self) -> &Image {
        &self.store
    }

    #[inline]
    pub fn view(&self) -> ImageRef<'_> {
        self.region(Region::whole(self.image.extent))
    }

    /// The region starts on a block, and brings every sample of its layers.
    #[inline]
    pub fn region(&self, region: Region) -> ImageRef<'_> {
        let (view, format) = (self.store.view().region(self.image.in_store(region)), self.image.format.storage);
        if view.format() == format { view } else { view.reinterpret(format) }
    }
}

pub struct ImageWriter<'a> {
    image: &'a StoredImage,
    store: AtomicRefMut<'a, Image>,
}

impl ImageWriter<'_> {
    /// The whole store, which may hold other layers and have another format.
    pub fn store(&mut self) -> &mut Image {
        &mut self.store
    }

    #[inline]
    pub fn view(&mut self) -> ImageMut<'_> {
        self.region(Region::whole(self.image.extent))
    }

    /// The region starts on a block, and brings every sample of its layers.
    #[inline]
    pub fn region(&mut self, region: Region) -> ImageMut<'_> {
        let (view, format) = (self.store.region_mut(self.image.in_store(region)), self.image.format.storage);
        if view.format() == format { view } else { view.reinterpret(format) }
    }
}
