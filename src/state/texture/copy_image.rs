//! `glCopyImageSubData`: bytes from image to image, with no conversion (GL 4.6 section 18.3.2).

use super::level::{Level, checked_extent};
use super::{Span, TextureTarget};
use crate::{Context, ErrorCode, Result, ensure, gl, gl_error};
use tepui_texel::{Extent, Image, Region};

/// One side of the copy.
#[derive(Clone, Copy, Debug)]
pub struct ImageCorner {
    pub name: u32,
    pub target: u32,
    pub level: i32,
    pub offset: [i32; 3],
}

fn invalid_value(error: crate::Error) -> crate::Error {
    error.with_code(ErrorCode::InvalidValue)
}

impl Context {
    pub fn copy_image(&self, from: ImageCorner, to: ImageCorner, size: [i32; 3]) -> Result<()> {
        self.with_level(from, &mut |source| {
            self.with_level(to, &mut |destination| copy(source, from.offset, destination, to.offset, size))
        })
    }

    fn with_level(&self, corner: ImageCorner, action: &mut dyn FnMut(&Level) -> Result<()>) -> Result<()> {
        let ImageCorner { name, level, .. } = corner;
        if corner.target == gl::RENDERBUFFER {
            let only_named = self.shared.renderbuffers.borrow().is_reserved(name);
            ensure!(!only_named, InvalidOperation, "renderbuffer {name} has no storage: it has never been bound");
            let renderbuffer = self.shared.renderbuffers.borrow().find(name).map_err(invalid_value)?;
            ensure!(level == 0, InvalidValue, "the level is {level}, but {renderbuffer} has only level 0");
            let state = renderbuffer.borrow();
            let level = Level::lone(&state.image, &renderbuffer);
            return action(&level.ok_or_else(|| gl_error!(InvalidOperation, "{renderbuffer} has no storage"))?);
        }
        let target = self.api.parse_if("the target", corner.target, |target| target != TextureTarget::Buffer)?;
        let only_named = self.shared.textures.borrow().is_reserved(name);
        ensure!(!only_named, InvalidOperation, "texture {name} is incomplete: it has never been bound");
        let image_target = self.named_target(name, |_| true).map_err(invalid_value)?;
        let (object, texture) = (&*image_target.texture, image_target.texture.borrow());
        ensure!(texture.target == target, InvalidEnum, "the target is {target}, but {object} is a {}", texture.target);
        if let Err(reason) = texture.levels_for(&texture.sampler) {
            return Err(gl_error!(InvalidOperation, "{object} is incomplete: {reason}"));
        }
        let mut level = Level::existing(&image_target, &texture, level).map_err(invalid_value)?;
        // Here alone, a 1D array's layers are counted along z.
        if target == TextureTarget::D1Array {
            level.target = TextureTarget::D1;
        }
        action(&level)
    }
}

fn copy(source: &Level, from: [i32; 3], destination: &Level, to: [i32; 3], size: [i32; 3]) -> Result<()> {
    let (old, new) = (&source.shape.format, &destination.shape.format);
    let blocks = old.storage.blocks(checked_extent(size)?);
    let whole_blocks = |level: &Level, span| {
        let region = level.region(span)?;
        level.check_whole_blocks(region).map(|()| region).map_err(invalid_value)
    };
    let from = whole_blocks(source, Span { offset: from, size })?;
    let new_size = if new.storage.is_in_rows() { covered_size(destination, to, blocks) } else { size };
    let to = whole_blocks(destination, Span { offset: to, size: new_size })?;
    ensure!(
        old.is_copyable_to(new),
        InvalidOperation,
        "{source} is {old} and {destination} is {new}, whose bytes differ in kind"
    );
    let (samples, new_samples) = (source.shape.samples, destination.shape.samples);
    ensure!(
        samples == new_samples,
        InvalidOperation,
        "{source} has {samples} samples, but {destination} has {new_samples}"
    );

    let in_place = source.parts(from).count() == 1 && destination.parts(to).count() == 1;
    for (image, part, slice) in destination.parts(to) {
        for (source_image, source_part, source_slice) in source.parts(from) {
            // Where either side is a set of cube faces, the copy goes slice by slice.
            let (source_part, part) = match in_place {
                true => (source_part, part),
                false => match common_slice((source, source_part, source_slice), (destination, part, slice)) {
                    Some(pair) => pair,
                    None => continue,
                },
            };
            if image.shares_store_with(source_image) {
                let held = Image::copy_of(source_image.read().region(source_part))?;
                tepui_texel::copy(held.view(), image.write().region(part));
            } else {
                tepui_texel::copy(source_image.read().region(source_part), image.write().region(part));
            }
        }
    }
    Ok(())
}

/// The texels of `level` that this many blocks cover. The last block may reach past the edge.
fn covered_size(level: &Level, offset: [i32; 3], blocks: Extent) -> [i32; 3] {
    let (footprint, limit) = (level.shape.format.storage.footprint().to_array(), level.size().to_array());
    [0, 1, 2].map(|axis| {
        let size = i64::from(blocks.to_array()[axis]) * i64::from(footprint[axis]);
        let overhang = i64::from(offset[axis]) + size - i64::from(limit[axis]);
        let trimmed =
            if size > 0 && (1..i64::from(footprint[axis])).contains(&overhang) { size - overhang } else { size };
        trimmed.min(i32::MAX.into()) as i32
    })
}

/// The slice of blocks that two parts both cover, if any, given each part's level and its first slice within the copy.
fn common_slice(a: (&Level, Region, u32), b: (&Level, Region, u32)) -> Option<(Region, Region)> {
    let slice = a.2.max(b.2);
    let select = |(level, mut part, first): (&Level, Region, u32)| {
        let block_depth = level.shape.format.storage.footprint().depth;
        let skipped = (slice - first) * block_depth;
        (skipped < part.extent.depth).then(|| {
            part.offset.z += skipped;
            part.extent.depth = block_depth.min(part.extent.depth - skipped);
            part
        })
    };
    select(a).zip(select(b))
}
