//! Decodes the mirror's blocks, and gives the host the texels.

use tepui_state::format::InternalFormat;
use tepui_state::texture::{Immutable, Texture, TextureTarget};
use tepui_state::transfer::Dimensions;
use tepui_state::{GlEnum, Object, Result, gl};
use tepui_texel::{Conversion, Format, Image, Offset, Region};

use super::driver::{Driver, TransferDirection};
use super::mirror::Mirrored;
use super::plain::PlainFormat;

/// Whether texels make a new image on the host, or go into the one that it has.
#[derive(Clone, Copy, PartialEq)]
pub enum Sending {
    Define,
    Update,
}

fn face_target(target: TextureTarget, face: u32) -> u32 {
    if target == TextureTarget::Cube { gl::TEXTURE_CUBE_MAP_POSITIVE_X + face } else { target.to_gl() }
}

impl Driver {
    /// `glTexStorage` on the bound texture or a proxy. No format that we supply has images of one dimension.
    pub fn allocate(
        &self,
        target: u32,
        dimensions: Dimensions,
        levels: i32,
        format: &InternalFormat,
        size: [i32; 3],
    ) -> Result<()> {
        let (plain, [width, height, depth]) = (PlainFormat::new(self, format).internal_format, size);
        // SAFETY: these commands take no pointer.
        unsafe {
            match dimensions {
                Dimensions::Three => self.gl.glTexStorage3D(target, levels, plain, width, height, depth),
                Dimensions::One | Dimensions::Two => self.gl.glTexStorage2D(target, levels, plain, width, height),
            }
        }
        self.check(format_args!("the storage as {}", gl::EnumName(plain)))
    }

    /// `glTexImage` or `glTexSubImage` on the bound texture or a proxy. `texels` are those of `region`.
    pub fn send_texels(
        &self,
        (target, dimensions, level): (u32, Dimensions, i32),
        sending: Sending,
        plain: PlainFormat,
        region: Region,
        texels: Option<&Image>,
    ) -> Result<()> {
        let PlainFormat { internal_format, format, data_type: ty, .. } = plain;
        let [[x, y, z], [w, h, d]] =
            [region.offset.to_array(), region.extent.to_array()].map(|it| it.map(|n| n as i32));
        let (table, internal) = (self.gl, internal_format as i32);
        let data = texels.map_or(std::ptr::null(), |texels| texels.bytes().as_ptr().cast());
        // SAFETY: the texels are those of the region, tight, which is how the host is set to read them.
        self.with_tight_pixels(TransferDirection::Unpack, || unsafe {
            match (sending, dimensions == Dimensions::Three) {
                (Sending::Define, true) => table.glTexImage3D(target, level, internal, w, h, d, 0, format, ty, data),
                (Sending::Define, false) => table.glTexImage2D(target, level, internal, w, h, 0, format, ty, data),
                (Sending::Update, true) => table.glTexSubImage3D(target, level, x, y, z, w, h, d, format, ty, data),
                (Sending::Update, false) => table.glTexSubImage2D(target, level, x, y, w, h, format, ty, data),
            }
        });
        self.check(format_args!("the image as {}", gl::EnumName(internal_format)))
    }

    /// Sends one image, or the part of it whose texels depend on the blocks of `written`.
    pub fn send_image(
        &self,
        object: &Object<Texture>,
        level: u32,
        face: u32,
        sending: Sending,
        written: Option<Region>,
    ) -> Result<()> {
        let texture = object.borrow();
        let (target, Some(image)) = (texture.target, texture.image(level, face)) else { return Ok(()) };
        let region = match (written, image.format.storage) {
            (Some(written), Format::Block(blocks)) => blocks.affected_by(written, image.extent),
            _ => Region::whole(image.extent),
        };
        let plain = PlainFormat::new(self, &image.format);
        let mut texels = Image::new(plain.pixel, region.extent)?;
        if !region.extent.is_empty() {
            tepui_texel::convert(image.read().view(), region.offset, texels.view_mut(), &Conversion::default());
        }
        let place = (face_target(target, face), target.dimensions(), level as i32);
        self.with_texture(target, object.name(), || self.send_texels(place, sending, plain, region, Some(&texels)))
    }

    /// Updates a region in which a cube map's faces count as layers.
    fn send_region(&self, object: &Object<Texture>, level: u32, region: Region) -> Result<()> {
        if region.extent.is_empty() {
            return Ok(());
        }
        if object.borrow().target != TextureTarget::Cube {
            return self.send_image(object, level, 0, Sending::Update, Some(region));
        }
        let mut in_face = region;
        (in_face.offset.z, in_face.extent.depth) = (0, 1);
        let mut faces = region.offset.z..region.offset.z + region.extent.depth;
        faces.try_for_each(|face| self.send_image(object, level, face, Sending::Update, Some(in_face)))
    }

    /// Brings the host up to date with blocks that have changed, in the texture and in every view of them.
    pub fn send_change(&self, mirrored: &Mirrored, level: u32, region: Region) -> Result<()> {
        self.send_region(mirrored.texture(), level, region)?;
        let (target, own) = {
            let texture = mirrored.texture().borrow();
            (texture.target, texture.immutable.clone().unwrap_or_default())
        };
        for view in mirrored.separate_views() {
            let theirs = view.borrow().immutable.clone().unwrap_or_default();
            if let Some((level, region)) = seen_through(target, &own, &theirs, level, region) {
                self.send_region(&view, level, region)?;
            }
        }
        Ok(())
    }
}

/// Where a region of one view lies in another of the same storage.
fn seen_through(
    target: TextureTarget,
    from: &Immutable,
    to: &Immutable,
    level: u32,
    mut region: Region,
) -> Option<(u32, Region)> {
    let level = Some(from.levels.start + level).filter(|level| to.levels.contains(level))? - to.levels.start;
    if target != TextureTarget::D3 {
        let first = from.layers.start + region.offset.z;
        let (start, end) = (first.max(to.layers.start), (first + region.extent.depth).min(to.layers.end));
        region.offset = Offset { z: start - to.layers.start, ..region.offset };
        region.extent.depth = end.checked_sub(start)?;
    }
    Some((level, region))
}
