//! A mipmap level, and the bounds and block alignment checks of its sub-images.

use super::{CUBE_FACES, ImageTarget, Part, Texture, TextureTarget};
use crate::error::non_negative;
use crate::image::{ImageDesc, StoredImage};
use crate::transfer::Placement;
use crate::{Result, bail, ensure, gl_error};
use std::fmt;
use tepui_texel::{Extent, Offset, Region};

/// A region as a call gives it.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    pub offset: [i32; 3],
    pub size: [i32; 3],
}

const AXES: [(&str, &str); 3] = [("xoffset", "width"), ("yoffset", "height"), ("zoffset", "depth")];

impl Span {
    #[inline]
    pub fn extent(&self) -> Result<Extent> {
        checked_extent(self.size)
    }
}

#[inline]
pub(super) fn checked_extent([width, height, depth]: [i32; 3]) -> Result<Extent> {
    Ok(Extent::new(non_negative("width", width)?, non_negative("height", height)?, non_negative("depth", depth)?))
}

/// One image, or the six alike faces of a cube map as if they were layers.
pub(super) struct Level<'a> {
    pub target: TextureTarget,
    pub shape: ImageDesc,
    images: &'a [Option<StoredImage>],
    name: LevelName<'a>,
}

#[derive(Clone, Copy)]
enum LevelName<'a> {
    Texture(&'a ImageTarget<'a>, u32),
    Other(&'a dyn fmt::Display),
}

impl fmt::Display for Level<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name {
            LevelName::Texture(image_target, level) => write!(f, "level {level} of {}", *image_target.texture),
            LevelName::Other(name) => name.fmt(f),
        }
    }
}

/// Where a [`Level`] lies. Unlike that, it is cheap to move through a `Result`.
#[derive(Clone, Copy)]
pub(super) struct LevelImages<'a> {
    image_target: &'a ImageTarget<'a>,
    level: u32,
    first: &'a StoredImage,
    images: &'a [Option<StoredImage>],
}

impl<'a> LevelImages<'a> {
    /// `None` if the level has no image.
    #[inline(always)]
    fn find(image_target: &'a ImageTarget, texture: &'a Texture, level: i32) -> Result<Option<Self>> {
        let level = texture.target.check_level(level)?;
        let (face, count) = match image_target.at.part {
            Part::Face(face) => (face, 1),
            _ => (0, texture.target.faces()),
        };
        if count == CUBE_FACES && texture.faces(level).is_none() {
            bail!(
                InvalidOperation,
                "the six faces of level {level} of {} are not all defined alike",
                *image_target.texture
            );
        }
        let Some(first) = texture.image(level, face) else { return Ok(None) };
        let images = &texture.images[texture.image_index(level, face)..][..count as usize];
        Ok(Some(Self { image_target, level, first, images }))
    }

    #[inline(always)]
    pub fn existing(image_target: &'a ImageTarget, texture: &'a Texture, level: i32) -> Result<Self> {
        Self::find(image_target, texture, level)?.ok_or_else(|| {
            gl_error!(
                InvalidOperation,
                "{} has no image at level {level} of {}; define one first",
                *image_target.texture,
                image_target.at
            )
        })
    }

    #[inline(always)]
    pub fn level(self, target: TextureTarget) -> Level<'a> {
        let Self { image_target, level, first, images } = self;
        let extent = Extent { depth: first.extent.depth * images.len() as u32, ..first.extent };
        Level {
            target,
            shape: ImageDesc { extent, ..first.shape },
            images,
            name: LevelName::Texture(image_target, level),
        }
    }
}

impl<'a> Level<'a> {
    /// `None` if the level has no image.
    pub fn find(image_target: &'a ImageTarget, texture: &'a Texture, level: i32) -> Result<Option<Self>> {
        Ok(LevelImages::find(image_target, texture, level)?.map(|images| images.level(texture.target)))
    }

    #[inline(always)]
    pub fn existing(image_target: &'a ImageTarget, texture: &'a Texture, level: i32) -> Result<Self> {
        Ok(LevelImages::existing(image_target, texture, level)?.level(texture.target))
    }

    /// A renderbuffer's image.
    pub fn lone(image: &'a Option<StoredImage>, name: &'a dyn fmt::Display) -> Option<Self> {
        let (shape, images) = (image.as_ref()?.shape, std::slice::from_ref(image));
        Some(Self { target: TextureTarget::D2, shape, images, name: LevelName::Other(name) })
    }

    /// `None` for the six faces of a cube map.
    #[inline]
    pub fn only_image(&self) -> Option<&'a StoredImage> {
        if let [image] = self.images { image.as_ref() } else { None }
    }

    /// The size that calls see.
    #[inline]
    pub fn size(&self) -> Extent {
        self.target.reorder(self.shape.extent.to_array()).into()
    }

    pub fn whole(&self) -> Span {
        let offset = self.target.borders(self.shape.border).map(|border| -(border as i32));
        Span { offset, size: self.size().to_array().map(|size| size as i32) }
    }

    /// The stored texels that a call's region means, if it lies inside.
    #[inline(always)]
    pub fn region(&self, span: Span) -> Result<Region> {
        let (size, limit) = (span.extent()?.to_array(), self.size().to_array());
        let borders = self.target.borders(self.shape.border);
        let mut offset = [0; 3];
        for axis in 0..3 {
            let start = i64::from(span.offset[axis]) + i64::from(borders[axis]);
            if start < 0 || start + i64::from(size[axis]) > i64::from(limit[axis]) {
                return Err(self.outside(span, axis));
            }
            offset[axis] = start as u32;
        }
        Ok(Region::new(self.target.reorder(offset).into(), self.target.reorder(size).into()))
    }

    #[cold]
    fn outside(&self, span: Span, axis: usize) -> crate::Error {
        let ((offset_name, size_name), offset, size) = (AXES[axis], span.offset[axis], span.size[axis]);
        let (whole, level_size) = (self.whole(), self.size());
        let first = whole.offset[axis];
        if offset < first {
            return gl_error!(InvalidValue, "{offset_name} is {offset}, but {self} starts at {first}");
        }
        let end = i64::from(offset) + i64::from(size);
        let room =
            [0, 1, 2].map(|axis| i64::from(whole.offset[axis] + whole.size[axis]) - i64::from(span.offset[axis]));
        let fitting = Extent::from([0, 1, 2].map(|axis| room[axis].min(span.size[axis].into()).max(0) as u32));
        let advice = match fitting.is_empty() {
            true => String::new(),
            false if self.shape.format.is_compressed() => format!("; pass {fitting}, even if that is part of a block"),
            false => format!("; at most {fitting} fits there"),
        };
        gl_error!(
            InvalidValue,
            "{offset_name} {offset} + {size_name} {size} is {end}, but {self} is {level_size}{advice}"
        )
    }

    /// A region of a compressed image starts on a block, and ends on one or at the edge.
    #[inline(always)]
    pub fn check_whole_blocks(&self, region: Region) -> Result<()> {
        let (storage, limit) = (self.shape.format.storage, self.shape.extent.to_array());
        if !storage.is_in_rows() {
            return self.check_whole_slices(region.extent);
        }
        let (offset, size) = (region.offset.to_array(), region.extent.to_array());
        for (axis, block) in storage.footprint().to_array().into_iter().enumerate() {
            // Most footprints need no division.
            let is_whole = |texels: u32| match block & (block - 1) {
                0 => texels & (block - 1) == 0,
                _ => texels.is_multiple_of(block),
            };
            let ends_well = is_whole(size[axis]) || offset[axis] + size[axis] == limit[axis];
            if !is_whole(offset[axis]) || !ends_well {
                return Err(self.splits_block(axis, offset[axis], size[axis]));
            }
        }
        Ok(())
    }

    /// The blocks of PVRTC's first version are not in rows, so no part of a slice stands alone.
    fn check_whole_slices(&self, Extent { width, height, .. }: Extent) -> Result<()> {
        let (format, whole) = (&self.shape.format, Extent { depth: 1, ..self.shape.extent });
        ensure!(
            (width, height) == (whole.width, whole.height),
            InvalidOperation,
            "the region is {width}x{height}, but {format} is only replaced whole, and {self} is {whole}"
        );
        Ok(())
    }

    #[cold]
    fn splits_block(&self, axis: usize, offset: u32, size: u32) -> crate::Error {
        let (format, (offset_name, size_name)) = (&self.shape.format, AXES[axis]);
        let footprint = format.storage.footprint();
        let (block, room) = (footprint.to_array()[axis], self.shape.extent.to_array()[axis] - offset);
        let rule = format!("{format} has {footprint} blocks, so it must be a multiple of {block}");
        match offset.is_multiple_of(block) {
            true => {
                gl_error!(InvalidOperation, "{size_name} is {size}, but {rule}, or {room} to reach the edge of {self}")
            }
            false => gl_error!(InvalidOperation, "{offset_name} is {offset}, but {rule}"),
        }
    }

    /// As `check_whole_blocks`, but plain pixels that start at the corner may end anywhere (GL 4.6 section 8.6).
    pub fn check_room_for_pixels(&self, region: Region) -> Result<()> {
        let Offset { x, y, z } = region.offset;
        let at_corner = (x, y, z % self.shape.format.storage.footprint().depth) == (0, 0, 0);
        if at_corner { Ok(()) } else { self.check_whole_blocks(region) }
    }

    /// Each image that the region touches, its part of the region, and that part's first slice within the region.
    #[inline]
    pub fn parts(&self, region: Region) -> impl Iterator<Item = (&'a StoredImage, Region, u32)> + use<'a> {
        let (images, part) = match self.images {
            _ if region.extent.is_empty() => (&self.images[..0], region),
            [_] => (self.images, region),
            faces => (
                &faces[region.offset.z as usize..][..region.extent.depth as usize],
                Region::new(Offset { z: 0, ..region.offset }, Extent { depth: 1, ..region.extent }),
            ),
        };
        images.iter().flatten().zip(0..).map(move |(image, slice)| (image, part, slice))
    }
}

impl TextureTarget {
    /// The client's pixels along the stored axes.
    #[inline]
    pub(super) fn orient(self, placement: Placement) -> Placement {
        if self == Self::D1Array { placement.rows_as_layers() } else { placement }
    }
}
