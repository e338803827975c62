//! Prepares the textures that a draw samples.

use crate::buffer::Buffer;
use crate::capability::Capability;
use crate::debug::MessageType;
use crate::framebuffer::FramebufferImages;
use crate::image::{ImageReader, StoredImage};
use crate::texture::sampler::{CompareMode, Filter, MinFilter, SamplerState, Wrap};
use crate::texture::{DepthMode, StencilMode, Texture, TextureTarget};
use crate::{Api, Context, Result};
use atomic_refcell::AtomicRef;
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;
use tepui_texel::sample::{self, BoundTexture, DecodedImage, ShaderTexture};
use tepui_texel::{ClearColor, ColorSpace, Extent, Image, ImageRef, Layout, NumericType, Region};

/// What one sampler of the pipeline reads.
#[derive(Clone, Copy)]
pub struct SampledTexture {
    pub number: u16,
    pub unit: usize,
    pub target: TextureTarget,
    /// Of the result, which an incomplete texture must give too.
    pub kind: NumericType,
    /// By a shadow lookup that gives one float, which must not be lost to a depth mode of alpha.
    pub is_read_as_float: bool,
    /// By `texelFetch`, which decodes sRGB whatever the sampler says (EXT_texture_sRGB_decode, table X.1).
    pub is_fetched: bool,
}

/// Texels that stay put for the length of a draw.
enum BorrowedTexels<'a> {
    Image(ImageReader<'a>),
    /// The texel cache's snapshot of a store that the draw also writes, and the image in it that is read.
    Snapshot(Arc<DecodedImage>, &'a StoredImage),
    /// Stands in for a snapshot that the cache has no room for.
    Copy(Image),
    Buffer(AtomicRef<'a, Buffer>, usize, Layout),
}

impl BorrowedTexels<'_> {
    fn view(&self) -> ImageRef<'_> {
        match self {
            Self::Image(reader) => reader.view(),
            Self::Snapshot(store, image) => {
                let region = image.in_store(Region::whole(image.extent));
                store.texels().view().region(region).reinterpret(image.format.storage)
            }
            Self::Copy(image) => image.view(),
            Self::Buffer(buffer, start, layout) => ImageRef::new(&buffer.bytes[*start..], *layout),
        }
    }
}

impl Context {
    /// Calls `action` with the textures by sampler number.
    pub(super) fn with_textures<R>(
        &self,
        sampled: &[SampledTexture],
        targets: &FramebufferImages,
        action: impl FnOnce(&[Option<&dyn ShaderTexture>]) -> R,
    ) -> Result<R> {
        let Some(last) = sampled.last() else { return Ok(action(&[])) };
        let textures: SmallVec<[AtomicRef<Texture>; 4]> =
            sampled.iter().map(|it| self.textures.bound(it.unit, it.target).borrow()).collect();
        let mut held: SmallVec<[BorrowedTexels; 12]> = SmallVec::new();
        let mut parts: SmallVec<[(SamplerState, Range<usize>); 4]> = SmallVec::new();
        for (it, texture) in sampled.iter().zip(&textures) {
            let sampler = self.textures.units[it.unit].sampler.as_ref().map_or(texture.sampler, |it| *it.borrow());
            let first = held.len();
            self.hold(it, texture, &sampler, targets, &mut held)?;
            parts.push((sampler, first..held.len()));
        }

        let mut bound: SmallVec<[BoundTexture; 2]> = SmallVec::new();
        for ((it, texture), (sampler, images)) in sampled.iter().zip(&textures).zip(&parts) {
            bound.push(if images.is_empty() {
                BoundTexture::incomplete(it.kind)
            } else {
                let images = held[images.clone()].iter().map(|texels| texture.parameters.as_sampled(texels.view()));
                BoundTexture::new(
                    &describe(self.api, it, texture, sampler),
                    &self.describe_sampler(it.unit, sampler),
                    images,
                )
            });
        }
        let mut by_number: SmallVec<[Option<&dyn ShaderTexture>; 16]> =
            smallvec::smallvec![None; usize::from(last.number) + 1];
        for (it, bound) in sampled.iter().zip(&bound) {
            by_number[usize::from(it.number)] = Some(bound);
        }
        Ok(action(&by_number))
    }

    /// Adds the images that are read, which are none if the texture is incomplete.
    fn hold<'a>(
        &self,
        sampled: &SampledTexture,
        texture: &'a Texture,
        sampler: &SamplerState,
        targets: &FramebufferImages,
        held: &mut impl Extend<BorrowedTexels<'a>>,
    ) -> Result<()> {
        if texture.target == TextureTarget::Buffer {
            let texels = &texture.buffer;
            let layout = Layout::tight(texels.format.storage, Extent::new(texels.texel_count() as u32, 1, 1));
            let buffer = texels.range.buffer.as_ref().zip(layout);
            held.extend(
                buffer.map(|(buffer, layout)| BorrowedTexels::Buffer(buffer.borrow(), texels.bytes().start, layout)),
            );
            return Ok(());
        }
        let levels = match texture.sampled_levels(self.api, sampler) {
            Ok(levels) => levels,
            Err(reason) => {
                // Leaving a unit without a texture is a common way to say that there is none.
                let (unit, object) = (sampled.unit, self.textures.bound(sampled.unit, sampled.target));
                if object.name() != 0 && self.textures.last_incomplete.replace(object.name()) != object.name() {
                    self.warn(MessageType::Undefined, format!("{object} on unit {unit} samples as black: {reason}"));
                }
                return Ok(());
            }
        };
        for image in
            levels.flat_map(|level| (0..texture.target.faces()).filter_map(move |face| texture.image(level, face)))
        {
            let reader = image.read();
            held.extend([if !targets.share_a_store_with(image) {
                BorrowedTexels::Image(reader)
            } else if let Some(store) = sample::snapshot(reader.store()) {
                BorrowedTexels::Snapshot(store, image)
            } else {
                BorrowedTexels::Copy(Image::copy_of(reader.view())?)
            }]);
        }
        Ok(())
    }

    fn describe_sampler(&self, unit: usize, sampler: &SamplerState) -> sample::Sampler {
        use sample::Compare::*;
        use sample::Filter::{Linear, Nearest};
        let (min, mip) = match sampler.min_filter {
            MinFilter::Nearest => (Nearest, None),
            MinFilter::Linear => (Linear, None),
            MinFilter::NearestMipmapNearest => (Nearest, Some(Nearest)),
            MinFilter::LinearMipmapNearest => (Linear, Some(Nearest)),
            MinFilter::NearestMipmapLinear => (Nearest, Some(Linear)),
            MinFilter::LinearMipmapLinear => (Linear, Some(Linear)),
        };
        let comparisons = [Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always];
        sample::Sampler {
            min,
            mag: if sampler.mag_filter == Filter::Linear { Linear } else { Nearest },
            mip,
            wrap: sampler.wrap.map(|wrap| match wrap {
                Wrap::Repeat => sample::Wrap::Repeat,
                Wrap::MirroredRepeat => sample::Wrap::MirroredRepeat,
                Wrap::ClampToEdge => sample::Wrap::ClampToEdge,
                Wrap::ClampToBorder => sample::Wrap::ClampToBorder,
                Wrap::Clamp => sample::Wrap::Clamp,
                Wrap::MirrorClampToEdge => sample::Wrap::MirrorClampToEdge,
                Wrap::MirrorClampToBorder => sample::Wrap::MirrorClampToBorder,
                Wrap::MirrorClamp => sample::Wrap::MirrorClamp,
            }),
            // ES 2.0 section 3.7.8. Later versions and the desktop allow or ask for zero.
            magnifies_up_to: if self.api == Api::Es2
                && (min, sampler.mag_filter) == (Nearest, Filter::Linear)
                && mip.is_some()
            {
                0.5
            } else {
                0.0
            },
            min_lod: sampler.min_lod,
            max_lod: sampler.max_lod,
            lod_bias: sampler.lod_bias + self.legacy.environments[unit].lod_bias,
            max_anisotropy: sampler.anisotropy,
            compare: (sampler.compare_mode == CompareMode::Reference)
                .then(|| comparisons[sampler.compare_function as usize]),
            border_color: match sampler.border_color {
                ClearColor::Float(color) => color.map(f32::to_bits),
                ClearColor::Int(color) => color.map(i32::cast_unsigned),
                ClearColor::Uint(color) => color,
            },
            seamless: self.enables.get(Capability::TextureCubeMapSeamless),
        }
    }
}

/// The texture is complete.
fn describe(api: Api, sampled: &SampledTexture, texture: &Texture, sampler: &SamplerState) -> sample::TextureView {
    use sample::Swizzle::*;
    let (parameters, base) = (&texture.parameters, texture.image(texture.level_limits().0, 0));
    let reads_stencil = parameters.stencil_mode == StencilMode::Stencil
        && base.is_some_and(|image| image.format.has(tepui_texel::Channel::Stencil));
    sample::TextureView {
        target: match texture.target {
            TextureTarget::D1 => sample::TextureKind::D1,
            TextureTarget::D2 => sample::TextureKind::D2,
            TextureTarget::D3 => sample::TextureKind::D3,
            TextureTarget::Cube => sample::TextureKind::Cube,
            TextureTarget::Rectangle => sample::TextureKind::Rectangle,
            TextureTarget::D1Array => sample::TextureKind::D1Array,
            TextureTarget::D2Array => sample::TextureKind::D2Array,
            TextureTarget::CubeArray => sample::TextureKind::CubeArray,
            TextureTarget::Buffer => sample::TextureKind::Buffer,
            TextureTarget::Multisample => sample::TextureKind::Multisample,
            TextureTarget::MultisampleArray => sample::TextureKind::MultisampleArray,
        },
        space: base.map_or(ColorSpace::Linear, |image| {
            if sampled.is_fetched { image.format.space } else { sampler.space_of(&image.format) }
        }),
        swizzle: parameters.swizzle.map(|swizzle| [Red, Green, Blue, Alpha, Zero, One][swizzle as usize]),
        depth_mode: match parameters.depth_mode {
            _ if reads_stencil => sample::DepthMode::Stencil,
            // ES has unsized depth only by OES_depth_texture, which makes it luminance.
            _ if api.is_es() && base.is_some_and(|image| !image.is_sized()) => sample::DepthMode::Luminance,
            DepthMode::Red => sample::DepthMode::Red,
            DepthMode::Luminance => sample::DepthMode::Luminance,
            DepthMode::Intensity => sample::DepthMode::Intensity,
            DepthMode::Alpha if sampled.is_read_as_float => sample::DepthMode::Intensity,
            DepthMode::Alpha => sample::DepthMode::Alpha,
        },
        border: base.map_or(0, |image| image.border),
        samples: base.map_or(1, |image| image.slices_per_layer()),
    }
}
