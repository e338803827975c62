//! Generating mipmaps, on request or automatically.

use super::upload::check_compressible;
use super::{Part, Site, Texture, TextureTarget};
use crate::image::{Shape, StoredImage};
use crate::{Api, Context, Result, ensure};
use std::ops::Range;
use tepui_texel::{Channel, Channels, Extent, Kind, Offset, Region};

impl Context {
    pub fn generate_mipmap(&self, site: &Site) -> Result<()> {
        let mut texture = site.texture.borrow_mut();
        let (base, _) = texture.level_limits();
        let cube_complete = texture.target != TextureTarget::Cube || texture.faces(base).is_some();
        ensure!(
            cube_complete,
            InvalidOperation,
            "the six faces of level {base} of {} are not all defined alike",
            *site.texture
        );
        let Some(image) = texture.image(base, 0) else { return Ok(()) };
        check_compressible(&image.format)?;
        ensure!(
            can_be_averaged(self.api, image),
            InvalidOperation,
            "{} is {}, for which {} generates no mipmaps",
            *site.texture,
            image.format,
            self.api
        );
        let faces = 0..texture.target.faces();
        texture.generate_levels(faces)
    }

    /// `GL_GENERATE_MIPMAP` renews the levels under the base one whenever that changes.
    pub(super) fn level_changed(&self, site: &Site, level: u32) -> Result<()> {
        let mut texture = site.texture.borrow_mut();
        if !texture.parameters.generate_mipmap || level != texture.level_limits().0 {
            return Ok(());
        }
        let faces = if let Part::Face(face) = site.at.part { face..face + 1 } else { 0..texture.target.faces() };
        if texture.image(level, faces.start).is_none_or(|image| check_compressible(&image.format).is_err()) {
            return Ok(());
        }
        texture.generate_levels(faces)
    }
}

fn can_be_averaged(api: Api, image: &Shape) -> bool {
    let format = &image.format;
    let legacy = matches!(format.base, Channels::Alpha | Channels::Luminance | Channels::LuminanceAlpha);
    match api {
        _ if format.is_integer_color() || format.has(Channel::Stencil) => false,
        Api::Compatibility | Api::Core => true,
        // ES 3.0 section 3.8.10.5: unsized, or both renderable and filterable.
        Api::Es2 | Api::Es3 => {
            let unsized_color = image.requested != format.gl || legacy;
            format.is_color() && (unsized_color || api.is(format.render) && format.kind() != Kind::Snorm)
        }
    }
}

impl Texture {
    fn generate_levels(&mut self, faces: Range<u32>) -> Result<()> {
        let (target, (base, max)) = (self.target, self.level_limits());
        let mut generated = Vec::new();
        for face in faces {
            let Some(mut larger) = self.image(base, face).cloned() else { continue };
            let interior = target.interior(larger.extent, larger.border);
            let count = if interior.is_empty() { 1 } else { target.chain_length(interior) };
            for level in base + 1..=(base + count - 1).min(max).min(target.last_level()) {
                let shape = Shape { extent: target.next_extent(larger.extent, larger.border), ..larger.shape };
                // Encoding can run out of memory, so old compressed levels stay untouched where they may.
                let reusable = |old: &&StoredImage| {
                    old.shape == shape && (self.immutable.is_some() || !shape.format.is_compressed())
                };
                let smaller =
                    self.image(level, face).filter(reusable).cloned().map_or_else(|| StoredImage::new(shape), Ok)?;
                generated.push((level, face, larger, smaller.clone()));
                larger = smaller;
            }
        }
        for (.., larger, smaller) in &generated {
            shrink(target, larger, smaller)?;
        }
        for (level, face, _, smaller) in generated {
            self.set_image(level, face, smaller);
        }
        Ok(())
    }
}

/// The interior, and each edge and corner of a border, shrink apart.
fn shrink(target: TextureTarget, larger: &StoredImage, smaller: &StoredImage) -> Result<()> {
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
        tepui_texel::downsample(reader.region(from), writer.region(to), target.axes(), larger.format.space)?;
    }
    Ok(())
}
