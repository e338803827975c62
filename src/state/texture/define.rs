//! The validation and allocation that `glTexImage`, `glCompressedTexImage`, `glCopyTexImage` and `glTexStorage` share.

use super::level::checked_extent;
use super::{CUBE_FACES, ImageTarget, Part, TargetPart, TextureTarget};
use crate::debug::MessageType;
use crate::format::{Choice, Compressible, InternalFormat, Volumes};
use crate::image::{ImageDesc, StoredImage};
use crate::{Api, Context, Result, bail, ensure, gl_error};
use tepui_texel::{Extent, ImageMut};

/// The arguments that `glTexImage`, `glCompressedTexImage` and `glCopyTexImage` have in common.
#[derive(Clone, Copy, Debug)]
pub struct ImageRequest {
    pub level: i32,
    pub internal_format: u32,
    pub size: [i32; 3],
    pub border: i32,
}

/// A request whose numbers make sense, though they may pass the limits.
#[derive(Clone, Copy)]
pub(super) struct ImageSize {
    pub target: TextureTarget,
    pub level: u32,
    /// Along the call's axes.
    pub size: Extent,
    pub border: u32,
}

impl ImageSize {
    pub fn check(api: Api, at: TargetPart, request: ImageRequest) -> Result<Self> {
        let (target, border) = (at.target, request.border);
        let level = target.check_level(request.level)?;
        match api == Api::Compatibility && target != TextureTarget::Rectangle {
            true => {
                ensure!(matches!(border, 0 | 1), InvalidValue, "border is {border}, but must be 0 or 1");
            }
            false => {
                ensure!(border == 0, InvalidValue, "border is {border}, but must be 0");
            }
        }
        let (size, border) = (checked_extent(request.size)?, border as u32);
        let holds_border = target.borders(border).iter().zip(size.to_array()).all(|(border, size)| size >= 2 * border);
        ensure!(holds_border, InvalidValue, "the size, {size}, must include the border on both sides");
        if target.is_cube() && at.part != Part::Proxy || target == TextureTarget::CubeArray {
            let Extent { width, height, depth } = size;
            ensure!(width == height, InvalidValue, "the size is {width}x{height}, but a cube map's faces are square");
            let whole_cubes = target == TextureTarget::Cube || depth.is_multiple_of(CUBE_FACES);
            ensure!(whole_cubes, InvalidValue, "depth is {depth}, but counts faces, so it must be a multiple of 6");
        }
        Ok(Self { target, level, size, border })
    }

    pub fn compressible(&self) -> Compressible {
        use TextureTarget::*;
        match self.target {
            D2 | Cube | D2Array | CubeArray if self.border == 0 => Compressible::Yes,
            _ => Compressible::No,
        }
    }

    pub fn shape(&self, choice: Choice) -> ImageDesc {
        let shape = ImageDesc::new(choice.format, self.target.reorder(self.size.to_array()).into());
        ImageDesc { requested: choice.reported, border: self.border, ..shape }
    }

    /// The first `count` levels of a mipmap chain that starts with `base`, which has no border.
    pub fn chain(&self, base: ImageDesc, count: u32) -> Vec<ImageDesc> {
        let next = |shape: &ImageDesc| Some(ImageDesc { extent: self.target.next_extent(shape.extent, 0), ..*shape });
        std::iter::successors(Some(base), next).take(count as usize).collect()
    }

    /// Whether a texture of this target can have this format (GL 4.6 sections 8.5 and 8.7, and the extensions).
    pub fn check_format(&self, api: Api, format: &InternalFormat) -> Result<()> {
        use TextureTarget::*;
        let target = self.target;
        let Some(family) = format.compression else {
            let suits = format.is_color() || !(target == D3 || api == Api::Es2 && target == Cube);
            ensure!(suits, InvalidOperation, "{target} cannot hold {}, as {format} does", format.contents());
            return Ok(());
        };
        let Extent { width, height, .. } = self.size;
        ensure!(
            format.storage.is_in_rows() || width.count_ones().max(height.count_ones()) <= 1,
            InvalidValue,
            "the size is {width}x{height}, but the sides of {format} are powers of two"
        );
        match (target, family.rules().volumes) {
            (D1 | Rectangle, _) => bail!(InvalidEnum, "{format} is compressed, which {target} never is"),
            (D1Array, _) => bail!(InvalidOperation, "{format} is compressed, which {target} never is"),
            _ if self.border != 0 => bail!(InvalidOperation, "border is 1, but {format} has no border"),
            (D3, Volumes::Refused) => bail!(InvalidOperation, "{target} cannot hold {format}; use GL_TEXTURE_2D_ARRAY"),
            (D3, Volumes::Accepted | Volumes::Tolerated) => {}
            _ => {
                let is_flat = format.storage.footprint().depth == 1;
                ensure!(is_flat, InvalidOperation, "{format} needs GL_TEXTURE_3D, not {target}");
            }
        }
        Ok(())
    }

    /// What a proxy answers with an empty image, and a real target with an error.
    pub fn check_limits(&self, shape: &ImageDesc) -> Result<()> {
        let Self { target, level, size, border } = *self;
        let largest = target.largest_extent(level).to_array();
        if target.interior(shape.extent, border).to_array().iter().zip(largest).any(|(size, most)| *size > most) {
            let most = Extent::from(target.reorder(if target == TextureTarget::Cube {
                [largest[0], largest[1], 1]
            } else {
                largest
            }));
            bail!(InvalidValue, "the size is {size}, but level {level} of {target} is at most {most}");
        }
        ensure!(!target.is_cube() || size.width == size.height, InvalidValue, "a cube map's faces are square");
        shape.check_bytes()
    }
}

impl Context {
    /// The checks that come last. Under a proxy target they decide its state, and give `false`: there is no more to do.
    pub(super) fn admit(&self, image_target: &ImageTarget, geometry: &ImageSize, levels: &[ImageDesc]) -> Result<bool> {
        let (format, target) = (&levels[0].format, geometry.target);
        geometry.check_format(self.api, format)?;
        if target == TextureTarget::D3 && format.compression.is_some_and(|it| it.rules().volumes == Volumes::Tolerated)
        {
            let text = format!("{format} in {target} is stored as slices, but other drivers may refuse it");
            self.warn(MessageType::Portability, text);
        }
        let fits = geometry.check_limits(&levels[0]);
        if image_target.at.part != Part::Proxy {
            let texture = &*image_target.texture;
            let immutable = || gl_error!(InvalidOperation, "{texture} has immutable storage; use a SubImage call");
            return fits.and_then(|()| texture.borrow().immutable.is_none().then_some(true).ok_or_else(immutable));
        }
        let mut proxies = self.textures.proxies.borrow_mut();
        for (level, shape) in (geometry.level..).zip(levels) {
            match fits {
                Ok(()) => proxies.insert((geometry.target, level), *shape),
                Err(_) => proxies.remove(&(geometry.target, level)),
            };
        }
        Ok(false)
    }

    /// Gives a level a new image that `fill` writes whole, or without `fill` one of zeros. The old image stays until
    /// nothing can fail any more, and its memory serves again if the new one is alike.
    pub(super) fn replace_image(
        &self,
        image_target: &ImageTarget,
        level: u32,
        shape: ImageDesc,
        fill: Option<&dyn Fn(ImageMut)>,
    ) -> Result<()> {
        let face = image_target.at.face();
        let mut texture = image_target.texture.borrow_mut();
        let image = match texture.image(level, face) {
            Some(old) if old.shape == shape && fill.is_some() && !old.is_sibling => old.clone(),
            _ => StoredImage::new(shape)?,
        };
        texture.orphan()?;
        if let Some(fill) = fill.filter(|_| !shape.extent.is_empty()) {
            fill(image.write().view());
        }
        texture.set_image(level, face, image);
        drop(texture);
        self.level_changed(image_target, level)
    }
}
