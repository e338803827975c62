//! `glPixelStore`, and the layouts that follow from it.

use crate::error::non_negative;
use crate::value::Queried;
use crate::{Apis, Context, Result, ensure, enums, gl, gl_error};
use std::fmt;
use tepui_texel::{BlockFormat, Extent, Format, Layout, PixelFormat};

/// The number in a call's name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dimensions {
    One = 1,
    Two,
    Three,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelStore {
    pub swap_bytes: bool,
    pub lsb_first: bool,
    pub row_length: u32,
    pub image_height: u32,
    /// Pixels, rows and images.
    pub skip: [u32; 3],
    pub alignment: u32,
    /// A compressed block's width, height and depth.
    pub block: [u32; 3],
    pub block_bytes: u32,
}

impl Default for PixelStore {
    fn default() -> Self {
        Self { alignment: 4, ..Self::TIGHT }
    }
}

/// Where pixels lie, counted from the client's pointer.
#[derive(Clone, Copy, Debug)]
pub struct Placement {
    pub skipped_bytes: usize,
    pub layout: Layout,
}

impl Placement {
    #[inline]
    fn new(format: Format, extent: Extent, skip: [u32; 3], row_stride: u128, rows_per_image: u32) -> Result<Self> {
        let slice_stride = row_stride * u128::from(rows_per_image);
        let [pixels, rows, images] = skip.map(u128::from);
        let skipped = pixels * format.block_bytes() as u128 + rows * row_stride + images * slice_stride;
        // A stride that is never stepped over may be any size.
        let [skipped, row_stride, slice_stride] =
            [skipped, row_stride, slice_stride].map(|bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        Layout::new(format, extent, row_stride, slice_stride)
            .map(|layout| Self { skipped_bytes: if extent.is_empty() { 0 } else { skipped }, layout })
            .filter(|placement| placement.skipped_bytes <= isize::MAX as usize - placement.layout.span())
            .ok_or_else(|| {
                gl_error!(InvalidOperation, "under the pixel storage modes, {extent} pixels span more bytes than exist")
            })
    }

    /// The bytes from the pointer to the end of the last pixel.
    pub fn end(&self) -> usize {
        self.skipped_bytes + self.layout.span()
    }

    /// Each row as a layer of its own, as a 1D array has them.
    pub fn rows_as_layers(self) -> Self {
        let (old, extent) = (self.layout, self.layout.extent());
        let extent = Extent::new(extent.width, extent.depth, extent.height);
        Self { layout: Layout::new(old.format(), extent, old.row_stride(), old.row_stride()).unwrap_or(old), ..self }
    }
}

impl fmt::Display for Placement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { skipped_bytes, layout } = self;
        write!(f, "{} pixels in rows {} bytes apart", layout.extent(), layout.row_stride())?;
        if *skipped_bytes > 0 {
            write!(f, " after {skipped_bytes} skipped bytes")?;
        }
        Ok(())
    }
}

impl PixelStore {
    pub const TIGHT: Self = Self {
        swap_bytes: false,
        lsb_first: false,
        row_length: 0,
        image_height: 0,
        skip: [0; 3],
        alignment: 1,
        block: [0; 3],
        block_bytes: 0,
    };

    /// GL 4.6 section 8.4.4.1.
    pub fn place(&self, format: PixelFormat, extent: Extent, dimensions: Dimensions) -> Result<Placement> {
        let row_bytes = u128::from(or_else(self.row_length, extent.width)) * format.texel_bytes() as u128;
        let [pixels, rows, images] = self.skip;
        let skip = [pixels, rows, if dimensions == Dimensions::Three { images } else { 0 }];
        let row_stride = row_bytes.next_multiple_of(self.alignment.into());
        Placement::new(format.into(), extent, skip, row_stride, or_else(self.image_height, extent.height))
    }

    /// GL 4.6 section 8.7. The modes of an axis count only if the block's bytes and its size up to that axis are set.
    #[inline]
    pub fn place_blocks(&self, format: BlockFormat, extent: Extent, dimensions: Dimensions) -> Result<Placement> {
        let (format, mut skip) = (Format::Block(format), [0; 3]);
        let blocks = format.blocks(extent);
        let mut enclosing = [blocks.width, blocks.height];
        let active = |&axis: &usize| self.block_bytes != 0 && self.block[axis] != 0;
        for axis in (0..dimensions as usize).take_while(active) {
            let (block, skipped) = (self.block[axis], self.skip[axis]);
            let (mode, size) = [("PIXELS", "width"), ("ROWS", "height"), ("IMAGES", "depth")][axis];
            ensure!(
                skipped.is_multiple_of(block),
                InvalidOperation,
                "SKIP_{mode} is {skipped}, but must be a multiple of the block {size}, {block}"
            );
            skip[axis] = skipped / block;
            if let Some(&length @ 1..) = [self.row_length, self.image_height].get(axis) {
                enclosing[axis] = length.div_ceil(block);
            }
        }
        Placement::new(format, extent, skip, u128::from(enclosing[0]) * format.block_bytes() as u128, enclosing[1])
    }
}

fn or_else(mode: u32, default: u32) -> u32 {
    if mode == 0 { default } else { mode }
}

#[derive(Clone, Copy)]
enum StoreParameter {
    SwapBytes,
    LsbFirst,
    RowLength,
    ImageHeight,
    Skip(usize),
    Alignment,
    Block(usize),
    BlockBytes,
}

/// Each mode, its name and contexts for packing, and the same for unpacking.
const MODES: &[(StoreParameter, u32, Apis, u32, Apis)] = {
    const DESKTOP: Apis = Apis::DESKTOP;
    const DESKTOP_ES3: Apis = Apis::DESKTOP_ES3;
    &[
        (StoreParameter::Alignment, gl::PACK_ALIGNMENT, Apis::ALL, gl::UNPACK_ALIGNMENT, Apis::ALL),
        (StoreParameter::RowLength, gl::PACK_ROW_LENGTH, DESKTOP_ES3, gl::UNPACK_ROW_LENGTH, Apis::ALL),
        (StoreParameter::Skip(0), gl::PACK_SKIP_PIXELS, DESKTOP_ES3, gl::UNPACK_SKIP_PIXELS, Apis::ALL),
        (StoreParameter::Skip(1), gl::PACK_SKIP_ROWS, DESKTOP_ES3, gl::UNPACK_SKIP_ROWS, Apis::ALL),
        (StoreParameter::Skip(2), gl::PACK_SKIP_IMAGES, DESKTOP, gl::UNPACK_SKIP_IMAGES, DESKTOP_ES3),
        (StoreParameter::ImageHeight, gl::PACK_IMAGE_HEIGHT, DESKTOP, gl::UNPACK_IMAGE_HEIGHT, DESKTOP_ES3),
        (StoreParameter::SwapBytes, gl::PACK_SWAP_BYTES, DESKTOP, gl::UNPACK_SWAP_BYTES, DESKTOP),
        (StoreParameter::LsbFirst, gl::PACK_LSB_FIRST, DESKTOP, gl::UNPACK_LSB_FIRST, DESKTOP),
        (
            StoreParameter::Block(0),
            gl::PACK_COMPRESSED_BLOCK_WIDTH,
            DESKTOP,
            gl::UNPACK_COMPRESSED_BLOCK_WIDTH,
            DESKTOP,
        ),
        (
            StoreParameter::Block(1),
            gl::PACK_COMPRESSED_BLOCK_HEIGHT,
            DESKTOP,
            gl::UNPACK_COMPRESSED_BLOCK_HEIGHT,
            DESKTOP,
        ),
        (
            StoreParameter::Block(2),
            gl::PACK_COMPRESSED_BLOCK_DEPTH,
            DESKTOP,
            gl::UNPACK_COMPRESSED_BLOCK_DEPTH,
            DESKTOP,
        ),
        (
            StoreParameter::BlockBytes,
            gl::PACK_COMPRESSED_BLOCK_SIZE,
            DESKTOP,
            gl::UNPACK_COMPRESSED_BLOCK_SIZE,
            DESKTOP,
        ),
    ]
};

enum TransferDirection {
    Pack,
    Unpack,
}

fn find_mode(context: &Context, pname: u32) -> Option<(TransferDirection, StoreParameter)> {
    MODES.iter().find_map(|&(mode, pack, pack_apis, unpack, unpack_apis)| match pname {
        _ if pname == pack && context.api.is(pack_apis) => Some((TransferDirection::Pack, mode)),
        _ if pname == unpack && context.api.is(unpack_apis) => Some((TransferDirection::Unpack, mode)),
        _ => None,
    })
}

impl Context {
    pub fn set_pixel_store(&mut self, pname: u32, value: f64) -> Result<()> {
        let (direction, mode) = find_mode(self, pname).ok_or_else(|| enums::unknown("pname", pname))?;
        let store = match direction {
            TransferDirection::Pack => &mut self.pack,
            TransferDirection::Unpack => &mut self.unpack,
        };
        let count = || non_negative("param", value.round() as i32);
        match mode {
            StoreParameter::SwapBytes => store.swap_bytes = value != 0.0,
            StoreParameter::LsbFirst => store.lsb_first = value != 0.0,
            StoreParameter::RowLength => store.row_length = count()?,
            StoreParameter::ImageHeight => store.image_height = count()?,
            StoreParameter::Skip(axis) => store.skip[axis] = count()?,
            StoreParameter::Block(axis) => store.block[axis] = count()?,
            StoreParameter::BlockBytes => store.block_bytes = count()?,
            StoreParameter::Alignment => {
                ensure!(
                    matches!(count()?, 1 | 2 | 4 | 8),
                    InvalidValue,
                    "the alignment is {value}, but must be 1, 2, 4 or 8"
                );
                store.alignment = count()?;
            }
        }
        Ok(())
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let (store, mode) = match find_mode(context, pname)? {
        (TransferDirection::Pack, mode) => (&context.pack, mode),
        (TransferDirection::Unpack, mode) => (&context.unpack, mode),
    };
    Some(match mode {
        StoreParameter::SwapBytes => store.swap_bytes.into(),
        StoreParameter::LsbFirst => store.lsb_first.into(),
        StoreParameter::RowLength => store.row_length.into(),
        StoreParameter::ImageHeight => store.image_height.into(),
        StoreParameter::Skip(axis) => store.skip[axis].into(),
        StoreParameter::Alignment => store.alignment.into(),
        StoreParameter::Block(axis) => store.block[axis].into(),
        StoreParameter::BlockBytes => store.block_bytes.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_padded_and_the_last_is_not() {
        let store = PixelStore { row_length: 5, skip: [1, 2, 7], ..PixelStore::default() };
        let placement = store.place(PixelFormat::RGB8, Extent::new(3, 2, 1), Dimensions::Two).unwrap();
        assert_eq!((placement.skipped_bytes, placement.end()), (35, 35 + 16 + 9));
    }

    #[test]
    fn block_modes_count_only_up_to_the_first_unset_axis() {
        let store =
            PixelStore { row_length: 16, skip: [4, 4, 1], block: [4, 0, 1], block_bytes: 16, ..PixelStore::TIGHT };
        let placement = store.place_blocks(BlockFormat::Bc7, Extent::new(4, 8, 2), Dimensions::Three).unwrap();
        assert_eq!(
            (placement.skipped_bytes, placement.layout.row_stride(), placement.layout.slice_stride()),
            (16, 64, 128)
        );
    }

    #[test]
    fn the_largest_modes_overflow_nothing() {
        let most = i32::MAX as u32;
        let store = PixelStore { row_length: most, image_height: most, skip: [most; 3], ..PixelStore::TIGHT };
        assert!(store.place(PixelFormat::RGBA32F, Extent::new(1, 1, 1), Dimensions::Three).is_err());
        assert!(store.place(PixelFormat::RGBA32F, Extent::new(1, 1, 0), Dimensions::Three).is_ok());
    }
}
