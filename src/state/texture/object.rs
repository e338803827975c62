//! A texture object: its images and its parameters.

use super::sampler::SamplerState;
use super::{CUBE_FACES, TextureTarget};
use crate::buffer::BufferRange;
use crate::format::InternalFormat;
use crate::image::StoredImage;
use crate::{Api, gl, gl_enum, limits};
use std::ops::Range;
use tepui_texel::block::{AstcProfile, AstcReduction};
use tepui_texel::{BlockFormat, Format, ImageRef};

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
    pub(super) fn image_index(&self, level: u32, face: u32) -> usize {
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

    pub(super) fn set_image(&mut self, level: u32, face: u32, image: StoredImage) {
        self.put_image(level, face, Some(image));
    }

    /// Replaces every level. A cube map's levels have their faces as layers.
    pub(super) fn set_levels(&mut self, levels: Vec<StoredImage>) {
        self.images = match self.target {
            TextureTarget::Cube => {
                levels.iter().flat_map(|level| (0..CUBE_FACES).map(|face| Some(level.layers(face, 1)))).collect()
            }
            _ => levels.into_iter().map(Some).collect(),
        };
    }
}

gl_enum! {
    pub enum Swizzle {
        Red = RED,
        Green = GREEN,
        Blue = BLUE,
        Alpha = ALPHA,
        Zero = ZERO,
        One = ONE,
    }
}

gl_enum! {
    /// The channels that a depth value is sampled into.
    pub enum DepthMode {
        Red = RED,
        Luminance = LUMINANCE,
        Intensity = INTENSITY,
        Alpha = ALPHA,
    }
}

gl_enum! {
    /// The part of a depth and stencil texture that is sampled.
    pub enum StencilMode {
        Depth = DEPTH_COMPONENT,
        Stencil = STENCIL_INDEX,
    }
}

gl_enum! {
    /// What linear ASTC is decoded to.
    pub enum AstcPrecision {
        Half = RGBA16F,
        Unorm8 = RGBA8,
        SharedExponent = RGB9_E5,
    }
}

/// The parameters that a sampler object does not override.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub base_level: u32,
    pub max_level: u32,
    pub swizzle: [Swizzle; 4],
    pub stencil_mode: StencilMode,
    pub depth_mode: DepthMode,
    pub generate_mipmap: bool,
    pub priority: f32,
    pub astc_precision: AstcPrecision,
}

impl Parameters {
    fn new(api: Api) -> Self {
        Self {
            base_level: 0,
            max_level: 1000,
            swizzle: [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha],
            stencil_mode: StencilMode::Depth,
            depth_mode: if api == Api::Compatibility { DepthMode::Luminance } else { DepthMode::Red },
            generate_mipmap: false,
            priority: 1.0,
            astc_precision: AstcPrecision::Half,
        }
    }

    /// An image of the texture in the format that lookups decode it by.
    #[inline]
    pub fn as_sampled<'a>(&self, image: ImageRef<'a>) -> ImageRef<'a> {
        let to = match self.astc_precision {
            AstcPrecision::Half => return image,
            AstcPrecision::Unorm8 => AstcReduction::Unorm8,
            AstcPrecision::SharedExponent => AstcReduction::SharedExponent,
        };
        match image.format() {
            Format::Block(BlockFormat::Astc { footprint, profile: AstcProfile::Linear }) => {
                image.reinterpret(BlockFormat::AstcReduced { footprint, to })
            }
            _ => image,
        }
    }
}

/// The texels of a buffer texture.
#[derive(Clone)]
pub struct BufferTexels {
    pub format: &'static InternalFormat,
    pub range: BufferRange,
}

impl BufferTexels {
    fn new(api: Api) -> Self {
        let name = if api == Api::Compatibility { gl::LUMINANCE8 } else { gl::R8 };
        Self { format: InternalFormat::find(name).expect("the table has both"), range: BufferRange::default() }
    }

    /// The buffer's bytes that are selected now, as it may have been resized.
    pub fn bytes(&self) -> Range<usize> {
        self.range.within(self.range.buffer.as_ref().map_or(0, |buffer| buffer.borrow().bytes.len()))
    }

    pub fn texel_count(&self) -> usize {
        (self.bytes().len() / self.format.storage.block_bytes()).min(limits::TEXTURE_BUFFER_TEXELS)
    }
}
