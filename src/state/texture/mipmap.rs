//! Generating mipmaps, on request or automatically.

use super::upload::check_takes_pixels;
use super::{ImageTarget, Part, Texture, TextureTarget};
use crate::format::InternalFormat;
use crate::image::{ImageDesc, StoredImage};
use crate::{Api, Context, Result, ensure};
use std::ops::Range;
use tepui_texel::{Channel, ColorSpace, Conversion, Extent, Offset, Region};

impl Context {
    pub fn generate_mipmap(&self, image_target: &ImageTarget) -> Result<()> {
        let mut texture = image_target.texture.borrow_mut();
        let (base, max) = texture.level_limits();
        let cube_complete = !texture.target.is_cube() || texture.mipmap_levels().is_ok();
        ensure!(
            cube_complete,
            InvalidOperation,
            "the six faces of level {base} of {} are empty, or not all defined alike",
            *image_target.texture
        );
        let Some(image) = texture.image(base, 0) else { return Ok(()) };
        check_takes_pixels(self.api, &image.format)?;
        ensure!(
            can_be_averaged(self.api, image),
            InvalidOperation,
            "{} is {}, for which {} generates no mipmaps",
            *image_target.texture,
            image.format,
            self.api
        );
        let faces = 0..texture.target.faces();
        texture.generate_levels(faces, max)
    }

    /// `GL_GENERATE_MIPMAP` renews the levels under the base one whenever that changes.
    pub(super) fn level_changed(&self, image_target: &ImageTarget, level: u32) -> Result<()> {
        let mut texture = image_target.texture.borrow_mut();
        if !texture.parameters.generate_mipmap || level != texture.level_limits().0 {
            return Ok(());
        }
        let faces =
            if let Part::Face(face) = image_target.at.part { face..face + 1 } else { 0..texture.target.faces() };
        if texture.image(level, faces.start).is_none_or(|image| !image.format.takes_pixels(self.api)) {
            return Ok(());
        }
        // GL 3.3 compatibility section 3.9.11: unlike glGenerateMipmap, this goes on past the maximum level.
        let last = texture.immutable.as_ref().map_or(u32::MAX, |storage| storage.levels.len() as u32 - 1);
        texture.generate_levels(faces, last)
    }
}

pub(super) fn can_be_averaged(api: Api, image: &ImageDesc) -> bool {
    let format = &image.format;
    match api {
        _ if format.is_integer_color() || format.has(Channel::Stencil) => false,
        Api::Compatibility | Api::Core => true,
        // ES 3.0 section 3.8.10.5: unsized, or both renderable and filterable.
        Api::Es2 | Api::Es3 => format.is_color() && (!image.is_sized() || api.is(format.render)),
    }
}

/// One face's base level and the levels under it.
struct FaceLevels {
    face: u32,
    levels: Vec<StoredImage>,
    /// Uncompressed twins of compressed levels, so that the encoder's errors do not add up from level to level.
    plain: Vec<StoredImage>,
}

impl FaceLevels {
    fn fill(&self, target: TextureTarget, space: ColorSpace) {
        let convert = |from: &StoredImage, to: &StoredImage| {
            tepui_texel::convert(from.read().view(), Offset::ZERO, to.write().view(), &Conversion::default());
        };
        let twins = || self.levels.iter().zip(&self.plain);
        twins().take(1).for_each(|(blocks, plain)| convert(blocks, plain));
        for pair in if self.plain.is_empty() { &self.levels } else { &self.plain }.windows(2) {
            shrink(target, &pair[0], &pair[1], space);
        }
        twins().skip(1).for_each(|(blocks, plain)| convert(plain, blocks));
    }
}

impl Texture {
    /// Allocates everything first, so that running out of memory changes nothing.
    fn generate_levels(&mut self, faces: Range<u32>, max: u32) -> Result<()> {
        let (base, _) = self.level_limits();
        let chains = faces.clone().filter_map(|face| Some(self.allocate_chain(face, self.image(base, face)?, max)));
        let chains = chains.collect::<Result<Vec<_>>>()?;
        let is_new = |chain: &FaceLevels| {
            (base..)
                .zip(&chain.levels)
                .any(|(level, image)| self.image(level, chain.face).is_none_or(|old| !old.is_same_as(image)))
        };
        if chains.iter().any(is_new) && self.images.iter().flatten().any(|image| image.is_sibling) {
            self.orphan()?;
            return self.generate_levels(faces, max);
        }
        for chain in chains {
            chain.fill(self.target, self.sampler.space_of(&chain.levels[0].format));
            for (level, image) in (base..).zip(chain.levels).skip(1) {
                self.set_image(level, chain.face, image);
            }
        }
        Ok(())
    }

    /// Levels that already have the right shape serve again.
    fn allocate_chain(&self, face: u32, first: &StoredImage, max: u32) -> Result<FaceLevels> {
        let (target, (base, _), mut shape) = (self.target, self.level_limits(), first.shape);
        let interior = target.interior(shape.extent, shape.border);
        let count = if interior.is_empty() { 1 } else { target.chain_length(interior) };
        let mut levels = vec![first.clone()];
        for level in base + 1..=(base + count - 1).min(max).min(target.last_level()) {
            shape.extent = target.next_extent(shape.extent, shape.border);
            let old = self.image(level, face).filter(|old| old.shape == shape);
            levels.push(old.cloned().map_or_else(|| StoredImage::new(shape), Ok)?);
        }
        let format = InternalFormat { storage: shape.format.texel().into(), ..shape.format };
        let twins = levels.iter().filter(|level| level.format.is_compressed() && levels.len() > 1);
        let plain = twins.map(|level| StoredImage::new(ImageDesc { format, ..level.shape })).collect::<Result<_>>()?;
        Ok(FaceLevels { face, levels, plain })
    }
}

/// The interior, and each edge and corner of a border, shrink apart.
fn shrink(target: TextureTarget, larger: &StoredImage, smaller: &StoredImage, space: ColorSpace) {
    let borders = target.borders(larger.border);
    let pieces = |extent: Extent| {
        let size = extent.to_array();
        let along = move |axis: usize| {
            let border = borders[axis];
            [(0, border), (border, size[axis] - 2 * border), (size[axis] - border, border)]
                .into_iter()
                .filter(|piece| piece.1 > 0)
        };
        along(0).flat_map(move |(x, width)| {
            along(1).flat_map(move |(y, height)| {
                along(2).map(move |(z, depth)| Region::new(Offset::new(x, y, z), Extent::new(width, height, depth)))
            })
        })
    };
    let (reader, mut writer) = (larger.read(), smaller.write());
    for (from, to) in pieces(larger.extent).zip(pieces(smaller.extent)) {
        tepui_texel::downsample(reader.region(from), writer.region(to), target.axes(), space);
    }
}
