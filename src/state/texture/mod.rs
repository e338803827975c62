//! Texture objects.

mod binding;
mod buffer_texture;
mod clear;
mod completeness;
mod compressed;
mod copy;
mod copy_image;
mod define;
mod level;
mod level_query;
mod mipmap;
mod observer;
mod parameters;
mod read_back;
pub mod sampler;
mod storage;
mod target;
mod upload;
mod view;

pub(crate) use binding::query;
pub use binding::{ImageTarget, TextureBindings, TextureUnit};
pub use buffer_texture::BufferTexels;
pub use copy_image::ImageCorner;
pub use define::ImageRequest;
pub use level::Span;
pub use observer::TextureObserver;
pub use parameters::{DepthMode, Parameters, StencilMode, Swizzle};
pub use storage::StorageRequest;
pub use target::{CUBE_FACES, Part, TargetPart, TextureTarget};
pub use view::ViewRequest;

use crate::Api;
use crate::image::StoredImage;
use sampler::SamplerState;
use std::ops::Range;

pub struct Texture {
    pub target: TextureTarget,
    pub sampler: SamplerState,
    pub parameters: Parameters,
    /// Level after level, each with its faces.
    pub(crate) images: Vec<Option<StoredImage>>,
    pub immutable: Option<Immutable>,
    pub buffer: BufferTexels,
}

/// The part of the original storage that an immutable texture or a view shows.
#[derive(Clone, Default)]
pub struct Immutable {
    pub original_levels: u32,
    pub levels: Range<u32>,
    pub layers: Range<u32>,
}

impl Texture {
    pub fn new(api: Api, target: TextureTarget) -> Self {
        Self {
            target,
            sampler: SamplerState::for_target(target),
            parameters: Parameters::new(api),
            images: Vec::new(),
            immutable: None,
            buffer: BufferTexels::new(api),
        }
    }

    /// `face` is 0 except in a cube map.
    #[inline]
    pub fn image(&self, level: u32, face: u32) -> Option<&StoredImage> {
        self.images.get(self.image_index(level, face))?.as_ref()
    }

    /// One more than the highest level that has an image.
    pub fn level_count(&self) -> u32 {
        (self.images.len() as u32).div_ceil(self.target.faces())
    }

    /// A level's images, if all exist and are alike: six for a cube map, else one.
    pub fn faces(&self, level: u32) -> Option<impl Iterator<Item = &StoredImage> + Clone> {
        let faces = (0..self.target.faces()).map(move |face| self.image(level, face));
        let first = self.image(level, 0)?;
        faces.clone().all(|face| face.is_some_and(|face| face.is_like(first))).then(|| faces.flatten())
    }

    #[inline]
    fn image_index(&self, level: u32, face: u32) -> usize {
        level as usize * self.target.faces() as usize + face as usize
    }

    /// With `None`, the level becomes empty.
    pub fn put_image(&mut self, level: u32, face: u32, image: Option<StoredImage>) {
        let index = self.image_index(level, face);
        if index >= self.images.len() {
            self.images.resize(index + 1, None);
        }
        self.images[index] = image;
    }

    fn set_image(&mut self, level: u32, face: u32, image: StoredImage) {
        self.put_image(level, face, Some(image));
    }

    /// Replaces every level. A cube map's levels have their faces as layers.
    fn set_levels(&mut self, levels: Vec<StoredImage>) {
        self.images = match self.target {
            TextureTarget::Cube => {
                levels.iter().flat_map(|level| (0..CUBE_FACES).map(|face| Some(level.layers(face, 1)))).collect()
            }
            _ => levels.into_iter().map(Some).collect(),
        };
    }
}
