//! EGL images: texels that textures and renderbuffers of any share group have in common (EGL 1.5 section 3.9,
//! `GL_OES_EGL_image`).

use crate::image::{ImageDesc, StoredImage};
use crate::texture::{Texture, TextureTarget};
use crate::{Api, Context, GlEnum, Result, ShareGroup, bail, ensure, gl, gl_error};
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Where in a texture an image comes from.
#[derive(Clone, Copy)]
pub struct TextureImage {
    pub name: u32,
    pub target: TextureTarget,
    pub face: u32,
    pub level: i32,
    pub slice: i32,
}

/// Why an object cannot become an image's source. EGL has an error for each.
pub enum UnfitSource {
    Object(String),
    Level(String),
    AlreadySibling,
}

fn images() -> MutexGuard<'static, BTreeMap<usize, StoredImage>> {
    static IMAGES: Mutex<BTreeMap<usize, StoredImage>> = Mutex::new(BTreeMap::new());
    IMAGES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// While this lives, `glEGLImageTarget…` finds the image under its handle.
pub struct ExportedImage(usize);

impl ExportedImage {
    fn new(handle: usize, source: &mut StoredImage, slice: u32) -> Result<Self, UnfitSource> {
        let (mut images, part) = (images(), source.layers(slice, 1));
        // Each slice of a 3D level can be a source (`EGL_KHR_image_base`, issue 5).
        if images.values().any(|image| image.is_same_as(&part)) {
            return Err(UnfitSource::AlreadySibling);
        }
        source.is_sibling = true;
        images.insert(handle, source.layers(slice, 1));
        Ok(Self(handle))
    }
}

impl Drop for ExportedImage {
    fn drop(&mut self) {
        images().remove(&self.0);
    }
}

impl Texture {
    /// Takes copies of the texels that it shares with EGL images, as it must when any of its levels is specified anew.
    pub(crate) fn orphan(&mut self) -> Result<()> {
        let shared = self.images.iter().flatten().filter(|image| image.is_sibling);
        let copies = shared.map(StoredImage::copy).collect::<Result<Vec<_>>>()?;
        for (image, copy) in self.images.iter_mut().flatten().filter(|image| image.is_sibling).zip(copies) {
            *image = copy;
        }
        Ok(())
    }

    /// It is complete, or its levels are one unbroken piece of a mipmap chain that has `level`.
    fn can_export(&self, level: u32) -> bool {
        let is_specified = |level: &u32| {
            (0..self.target.faces()).any(|face| self.image(*level, face).is_some_and(|image| !image.extent.is_empty()))
        };
        let levels: Vec<u32> = (0..self.level_count()).filter(is_specified).collect();
        let shape = |level| Some(self.faces(level)?.next()?.shape);
        let leads_to_next = |level| {
            shape(level).zip(shape(level + 1)).is_some_and(|(this, next)| {
                next.is_like(&ImageDesc { extent: self.target.next_extent(this.extent, this.border), ..this })
            })
        };
        let is_piece =
            levels.contains(&level) && shape(level).is_some() && levels.windows(2).all(|pair| leads_to_next(pair[0]));
        is_piece || self.levels_for(&self.sampler).is_ok()
    }
}

impl ShareGroup {
    pub fn export_texture(&self, handle: usize, from: TextureImage) -> Result<ExportedImage, UnfitSource> {
        let TextureImage { name, target, face, level, slice } = from;
        let found = self.textures.borrow().get(name).filter(|texture| texture.borrow().target == target).cloned();
        let object = found.ok_or_else(|| UnfitSource::Object(format!("{name} is not the name of a {target}")))?;
        let mut texture = object.borrow_mut();
        if !texture.can_export(level as u32) {
            return Err(UnfitSource::Object(format!(
                "texture {name} is incomplete, and level {level} is not one of a single run of mipmaps"
            )));
        }
        let image = target.check_level(level).ok().and_then(|level| texture.image(level, face));
        let image = image.filter(|image| !image.extent.is_empty());
        let mut image =
            image.cloned().ok_or_else(|| UnfitSource::Level(format!("texture {name} has no level {level}")))?;
        if slice as u32 >= image.extent.depth {
            return Err(UnfitSource::Object(format!("the z offset is {slice}, but level {level} is {}", image.extent)));
        }
        if image.format.storage.footprint().depth > 1 {
            return Err(UnfitSource::Object(format!(
                "texture {name} is {}, whose blocks span several slices",
                image.format
            )));
        }
        let exported = ExportedImage::new(handle, &mut image, slice as u32)?;
        texture.put_image(level as u32, face, Some(image));
        Ok(exported)
    }

    pub fn export_renderbuffer(&self, handle: usize, name: u32) -> Result<ExportedImage, UnfitSource> {
        let unfit =
            || UnfitSource::Object(format!("{name} is not the name of a renderbuffer with storage of one sample"));
        let object = self.renderbuffers.borrow().get(name).cloned().ok_or_else(unfit)?;
        let mut renderbuffer = object.borrow_mut();
        let image = renderbuffer.image.as_mut().filter(|image| image.samples == 0 && !image.extent.is_empty());
        ExportedImage::new(handle, image.ok_or_else(unfit)?, 0)
    }
}

fn import(handle: usize) -> Result<StoredImage> {
    images()
        .get(&handle)
        .cloned()
        .ok_or_else(|| gl_error!(InvalidValue, "{handle:#x} is not an image from eglCreateImage"))
}

impl Context {
    pub fn texture_from_image(&self, target: u32, handle: usize) -> Result<()> {
        let image_target = self.bound_target(target, |_| target == TextureTarget::D2.to_gl())?;
        let image = import(handle)?;
        ensure!(
            image_target.texture.borrow().immutable.is_none(),
            InvalidOperation,
            "{} has immutable storage",
            *image_target.texture
        );
        let fits = image.border == 0 || self.api == Api::Compatibility;
        ensure!(fits, InvalidOperation, "the image has a border, which no texture of {} has", self.api);
        let mut texture = image_target.texture.borrow_mut();
        (1..=TextureTarget::D2.last_level()).for_each(|level| texture.put_image(level, 0, None));
        texture.put_image(0, 0, Some(image));
        Ok(())
    }

    pub fn renderbuffer_from_image(&self, target: u32, handle: usize) -> Result<()> {
        let renderbuffer = self.bound_renderbuffer(target)?;
        let image = import(handle)?;
        if !self.api.is(image.format.render) {
            bail!(InvalidOperation, "the image is {}, which cannot be rendered to", gl::EnumName(image.format.gl));
        }
        ensure!(image.border == 0, InvalidOperation, "the image has a border, which no renderbuffer has");
        renderbuffer.borrow_mut().image = Some(image);
        Ok(())
    }
}
