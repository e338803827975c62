//! Where the rows and slices of an image lie in its bytes.

use crate::{Extent, Format, Offset, Region};

/// A format, an extent and strides whose byte span is known not to overflow. Rows and slices are those of blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    format: Format,
    extent: Extent,
    blocks: Extent,
    block_bytes: u8,
    row_stride: usize,
    slice_stride: usize,
}

impl Layout {
    /// Any strides will do, even ones that make rows overlap. `None` if the span does not fit an `isize`.
    #[inline]
    pub fn new(format: impl Into<Format>, extent: Extent, row_stride: usize, slice_stride: usize) -> Option<Self> {
        let format = format.into();
        let (blocks, block_bytes) = (format.blocks(extent), format.block_bytes() as u8);
        let layout = Self { format, extent, blocks, block_bytes, row_stride, slice_stride };
        let last = |count: u32, stride: usize| u128::from(count.saturating_sub(1)) * stride as u128;
        let row = u128::from(blocks.width) * u128::from(block_bytes);
        let span = last(blocks.depth, slice_stride) + last(blocks.height, row_stride) + row;
        (extent.is_empty() || span <= isize::MAX as u128).then_some(layout)
    }

    /// Rows and slices with no gaps between them.
    #[inline]
    pub fn tight(format: impl Into<Format>, extent: Extent) -> Option<Self> {
        let format = format.into();
        let blocks = format.blocks(extent);
        let row_stride = (blocks.width as usize).checked_mul(format.block_bytes())?;
        Self::new(format, extent, row_stride, row_stride.checked_mul(blocks.height as usize)?)
    }

    pub const fn format(&self) -> Format {
        self.format
    }

    /// In texels.
    pub const fn extent(&self) -> Extent {
        self.extent
    }

    /// The extent in blocks.
    pub const fn blocks(&self) -> Extent {
        self.blocks
    }

    pub const fn block_bytes(&self) -> usize {
        self.block_bytes as usize
    }

    pub const fn row_stride(&self) -> usize {
        self.row_stride
    }

    pub const fn slice_stride(&self) -> usize {
        self.slice_stride
    }

    /// The bytes of one row, without the gap after it.
    pub const fn row_bytes(&self) -> usize {
        self.blocks.width as usize * self.block_bytes()
    }

    /// From the first byte of the first block to the last byte of the last.
    #[inline]
    pub const fn span(&self) -> usize {
        if self.extent.is_empty() {
            return 0;
        }
        self.row_start(self.blocks.height - 1, self.blocks.depth - 1) + self.row_bytes()
    }

    #[inline]
    pub const fn row_start(&self, y: u32, z: u32) -> usize {
        z as usize * self.slice_stride + y as usize * self.row_stride
    }

    /// The layout of a part and the byte where it starts. Panics unless the region lies inside and starts on a block.
    #[inline]
    pub(crate) fn region(&self, Region { offset, extent }: Region) -> (usize, Self) {
        let part = Self { extent, blocks: self.format.blocks(extent), ..*self };
        if extent.is_empty() {
            return (0, part);
        }
        let first = self.format.blocks(offset.to_array().into());
        let footprint = self.format.footprint();
        let fits = |first: u32, step: u32, offset: u32, count: u32, all: u32| {
            first.wrapping_mul(step) == offset && first <= all && count <= all - first
        };
        assert!(
            fits(first.width, footprint.width, offset.x, part.blocks.width, self.blocks.width)
                && fits(first.height, footprint.height, offset.y, part.blocks.height, self.blocks.height)
                && fits(first.depth, footprint.depth, offset.z, part.blocks.depth, self.blocks.depth),
            "the region leaves the image or splits a block"
        );
        let is_whole_slices = || (part.blocks.width, part.blocks.height) == (self.blocks.width, self.blocks.height);
        assert!(self.format.is_in_rows() || is_whole_slices(), "the region splits a slice in Morton order");
        (self.row_start(first.height, first.depth) + first.width as usize * self.block_bytes(), part)
    }

    pub(crate) fn slices(&self, first: u32, count: u32) -> Region {
        Region::new(Offset::new(0, 0, first), Extent { depth: count, ..self.extent })
    }

    /// The same blocks under another format of the same block size.
    pub(crate) fn reinterpret(&self, format: Format) -> Self {
        assert_eq!(format.block_bytes(), self.block_bytes(), "a view needs blocks of the same size");
        let (old, new, blocks) = (self.format.footprint(), format.footprint(), self.blocks);
        let scaled = || Extent::new(blocks.width * new.width, blocks.height * new.height, blocks.depth * new.depth);
        Self { format, extent: if old == new { self.extent } else { scaled() }, ..*self }
    }

    /// Whether the blocks follow each other with no gap.
    #[inline]
    pub fn is_tight(&self) -> bool {
        let Extent { height, depth, .. } = self.blocks;
        (height <= 1 || self.row_stride == self.row_bytes())
            && (depth <= 1 || Some(self.slice_stride) == self.row_bytes().checked_mul(height as usize))
    }

    /// Whether every row ends before the next one starts, so that threads can write them apart.
    pub(crate) fn rows_are_disjoint(&self) -> bool {
        let slice_span = self.row_start(self.blocks.height.saturating_sub(1), 0) + self.row_bytes();
        (self.blocks.height <= 1 || self.row_stride >= self.row_bytes())
            && (self.blocks.depth <= 1 || self.slice_stride >= slice_span)
    }
}
