//! Images, and borrowed views of them or of the client's memory.

use std::ops::Deref;

use tepui_base::memory::Allocator;
use tepui_base::{Bytes, OutOfMemory};

use crate::block::{BlockImage, Grid};
use crate::sample::cache::CacheSlot;
use crate::{BlockFormat, Extent, Format, Layout, Region};

/// Texels in tight rows, slice after slice. Compressed images stay compressed. A multisample image keeps the samples
/// of each layer as consecutive slices.
#[derive(Debug)]
pub struct Image {
    bytes: Bytes,
    layout: Layout,
    decoded: CacheSlot,
}

impl Image {
    /// All bytes are zero.
    pub fn new(format: impl Into<Format>, extent: Extent) -> Result<Self, OutOfMemory> {
        Self::stored_by(Bytes::zeroed, format.into(), extent)
    }

    /// As `new`, with its bytes from `allocate`.
    pub fn stored_by(allocate: Allocator, format: Format, extent: Extent) -> Result<Self, OutOfMemory> {
        let layout = Layout::tight(format, extent).ok_or(OutOfMemory::Overflow)?;
        Ok(Self { bytes: allocate(layout.span())?, layout, decoded: CacheSlot::default() })
    }

    /// A tight copy of a view.
    pub fn copy_of(source: ImageRef<'_>) -> Result<Self, OutOfMemory> {
        let mut image = Self::new(source.format(), source.extent())?;
        crate::copy(source, image.view_mut());
        Ok(image)
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn into_bytes(self) -> Bytes {
        self.bytes
    }

    #[inline]
    pub fn view(&self) -> ImageRef<'_> {
        ImageRef { bytes: &self.bytes, layout: self.layout, owner: Some(self) }
    }

    #[inline]
    pub fn view_mut(&mut self) -> ImageMut<'_> {
        self.decoded.invalidate(Region::whole(self.extent()));
        ImageMut { bytes: &mut self.bytes, layout: self.layout }
    }

    /// Like `view_mut().region(region)`, but what sampling has decoded outside the region stays valid.
    #[inline]
    pub fn region_mut(&mut self, region: Region) -> ImageMut<'_> {
        self.decoded.invalidate(region);
        ImageMut { bytes: &mut self.bytes, layout: self.layout }.region(region)
    }

    /// Copies tightly packed blocks over a `region` inside the image that starts on a block, on this thread. Returns
    /// `None`, and changes nothing, if the region is empty or `source` does not give the bytes that it is asked for.
    #[inline]
    pub fn patch<'a>(&mut self, region: Region, source: impl FnOnce(usize) -> Option<&'a [u8]>) -> Option<()> {
        let format = Some(self.format()).filter(|_| !region.extent.is_empty())?;
        let (first, counts) =
            (format.blocks(region.offset.to_array().into()).to_array(), format.blocks(region.extent).to_array());
        let (left, row_bytes) = (first[0] as usize * self.block_bytes(), counts[0] as usize * self.block_bytes());
        let blocks = source(row_bytes * counts[1] as usize * counts[2] as usize)?;

        self.decoded.invalidate(region);
        let mut done = 0;
        for z in first[2]..first[2] + counts[2] {
            for y in first[1]..first[1] + counts[1] {
                let start = self.layout.row_start(y, z) + left;
                self.bytes[start..][..row_bytes].copy_from_slice(&blocks[done..][..row_bytes]);
                done += row_bytes;
            }
        }
        Some(())
    }

    pub(crate) fn cache_slot(&self) -> &CacheSlot {
        &self.decoded
    }
}

#[derive(Clone, Copy)]
pub struct ImageRef<'a> {
    bytes: &'a [u8],
    layout: Layout,
    owner: Option<&'a Image>,
}

impl<'a> ImageRef<'a> {
    /// The bytes may have any alignment. Panics if they are fewer than the layout's span.
    #[inline]
    pub fn new(bytes: &'a [u8], layout: Layout) -> Self {
        Self { bytes: &bytes[..layout.span()], layout, owner: None }
    }

    #[inline]
    pub fn bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// One row of blocks.
    #[inline]
    pub fn row(&self, y: u32, z: u32) -> &'a [u8] {
        &self.bytes[self.row_start(y, z)..][..self.row_bytes()]
    }

    /// Panics unless the region lies inside and starts on a block.
    #[inline]
    pub fn region(self, region: Region) -> Self {
        let (start, layout) = self.layout.region(region);
        Self { owner: self.owner, ..Self::new(&self.bytes[start..], layout) }
    }

    pub fn slices(self, first: u32, count: u32) -> Self {
        self.region(self.layout.slices(first, count))
    }

    /// The same bytes under another format of the same block size. If the footprints differ, the blocks are kept and
    /// the extent follows.
    pub fn reinterpret(self, format: impl Into<Format>) -> Self {
        Self { layout: self.layout.reinterpret(format.into()), ..self }
    }

    /// The view as the decoders take it. It must hold whole slices if `format` blends its blocks.
    #[inline]
    pub(crate) fn block_image(&self, format: BlockFormat) -> BlockImage<'a> {
        let blocks = Grid { bytes: self.bytes, row_stride: self.row_stride(), slice_stride: self.slice_stride() };
        BlockImage { format, blocks, extent: self.extent() }
    }

    /// The image that this view is a run of whole slices of, and the first of them.
    pub(crate) fn whole_slices_of(&self) -> Option<(&'a Image, u32)> {
        let (owner, footprint) = (self.owner?, self.format().footprint());
        let whole = Extent { depth: self.extent().depth, ..owner.extent() } == self.extent();
        let first = (self.bytes.as_ptr().addr() - owner.bytes.as_ptr().addr()).checked_div(owner.slice_stride())?;
        (whole && footprint == owner.format().footprint()).then_some((owner, first as u32 * footprint.depth))
    }
}

pub struct ImageMut<'a> {
    bytes: &'a mut [u8],
    layout: Layout,
}

/// The methods mirror those of [`ImageRef`].
impl<'a> ImageMut<'a> {
    #[inline]
    pub fn new(bytes: &'a mut [u8], layout: Layout) -> Self {
        Self { bytes: &mut bytes[..layout.span()], layout }
    }

    #[inline]
    pub fn view(&self) -> ImageRef<'_> {
        ImageRef { bytes: self.bytes, layout: self.layout, owner: None }
    }

    #[inline]
    pub fn reborrow(&mut self) -> ImageMut<'_> {
        ImageMut { bytes: self.bytes, layout: self.layout }
    }

    #[inline]
    pub fn into_bytes(self) -> &'a mut [u8] {
        self.bytes
    }

    #[inline]
    pub fn row_mut(&mut self, y: u32, z: u32) -> &mut [u8] {
        &mut self.bytes[self.layout.row_start(y, z)..][..self.layout.row_bytes()]
    }

    #[inline]
    pub fn region(self, region: Region) -> Self {
        let (start, layout) = self.layout.region(region);
        Self::new(&mut self.bytes[start..], layout)
    }

    pub fn slices(self, first: u32, count: u32) -> Self {
        let region = self.layout.slices(first, count);
        self.region(region)
    }

    pub fn reinterpret(self, format: impl Into<Format>) -> Self {
        Self { layout: self.layout.reinterpret(format.into()), ..self }
    }
}

impl Deref for Image {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}

impl Deref for ImageRef<'_> {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}

impl Deref for ImageMut<'_> {
    type Target = Layout;

    fn deref(&self) -> &Layout {
        &self.layout
    }
}
