//! Prepares the textures that a draw samples.

use crate::capability::Capability;
use crate::debug::MessageType;
use crate::pass::{PreparedTexels, PreparedTexture};
use crate::program::Executable;
use crate::texture::sampler::{CompareMode, Filter, MinFilter, SamplerState, Wrap};
use crate::texture::{DepthMode, StencilMode, Texture, TextureTarget};
use crate::{Api, Context, Object};
use smallvec::SmallVec;
use std::sync::Arc;
use tepui_program::{FIRST_SAMPLER, SamplerDim, SamplerUse, Scalar};
use tepui_texel::sample;
use tepui_texel::{ClearColor, ColorSpace, NumericType};

/// How one sampler of the pipeline reads its texture.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Reading {
    is_integer: bool,
    /// By a shadow lookup that gives one float, which must not be lost to a depth mode of alpha.
    is_read_as_float: bool,
    /// By `texelFetch`, which decodes sRGB whatever the sampler says (EXT_texture_sRGB_decode, table X.1).
    is_fetched: bool,
}

/// All that a [`PreparedTexture`] depends on, for as long as no object changes.
#[derive(PartialEq, Eq, Hash)]
pub struct TextureKey {
    /// The addresses of the texture, and of the sampler object if there is one.
    objects: [usize; 2],
    unit_bias: u32,
    is_seamless: bool,
    reading: Reading,
}

/// The unit and target that one of a program's own samplers reads, and how.
fn program_sampler(executable: &Executable, number: u16) -> Option<(usize, TextureTarget, Reading)> {
    let (SamplerUse { ty, is_read_as_float, is_fetched, .. }, unit) =
        executable.sampler_units().nth(number.checked_sub(FIRST_SAMPLER)?.into())?;
    let target = match ty.shape {
        SamplerDim::D1 => TextureTarget::D1,
        SamplerDim::D2 => TextureTarget::D2,
        SamplerDim::D3 => TextureTarget::D3,
        SamplerDim::Cube => TextureTarget::Cube,
        SamplerDim::Rect => TextureTarget::Rectangle,
        SamplerDim::D1Array => TextureTarget::D1Array,
        SamplerDim::D2Array => TextureTarget::D2Array,
        SamplerDim::CubeArray => TextureTarget::CubeArray,
        SamplerDim::Buffer => TextureTarget::Buffer,
        SamplerDim::Multisample => TextureTarget::Multisample,
        SamplerDim::MultisampleArray => TextureTarget::MultisampleArray,
    };
    Some((unit, target, Reading { is_integer: ty.scalar != Scalar::Float, is_read_as_float, is_fetched }))
}

impl Context {
    /// The textures of the samplers with these numbers.
    pub(super) fn prepare_textures(
        &self,
        executable: Option<&Executable>,
        samplers: &[u16],
    ) -> SmallVec<[(u16, Arc<PreparedTexture>); 4]> {
        const BY_FIXED_STAGE: Reading = Reading { is_integer: false, is_read_as_float: false, is_fetched: false };
        let prepare = |&number: &u16| {
            let (unit, target, reading) = match number {
                ..FIRST_SAMPLER => (number.into(), self.fixed_target(number.into())?, BY_FIXED_STAGE),
                _ => program_sampler(executable?, number)?,
            };
            let object = self.textures.bound(unit, target);
            let key = TextureKey {
                objects: [object.address(), self.textures.units[unit].sampler.as_ref().map_or(0, Object::address)],
                unit_bias: self.legacy.environments[unit].lod_bias.to_bits(),
                is_seamless: self.enables.get(Capability::TextureCubeMapSeamless),
                reading,
            };
            let prepare = || (Arc::new(self.prepare_texture(unit, object, reading)), object.downgrade());
            Some((number, self.derived().textures.entry(key).or_insert_with(prepare).0.clone()))
        };
        samplers.iter().filter_map(prepare).collect()
    }

    fn prepare_texture(&self, unit: usize, object: &Object<Texture>, reading: Reading) -> PreparedTexture {
        let texture = object.borrow();
        let sampler = self.textures.units[unit].sampler.as_ref().map_or(texture.sampler, |it| *it.borrow());
        let texels = match texture.target {
            TextureTarget::Buffer => PreparedTexels::Buffer(texture.buffer.clone()),
            _ => PreparedTexels::Images(match texture.sampled_levels(self.api, &sampler) {
                Ok(levels) => {
                    let places = levels.flat_map(|level| (0..texture.target.faces()).map(move |face| (level, face)));
                    places.filter_map(|(level, face)| texture.image(level, face).cloned()).collect()
                }
                // Leaving a unit without a texture is a common way to say that there is none.
                Err(reason) => {
                    if object.name() != 0 && self.textures.last_incomplete.replace(object.name()) != object.name() {
                        self.warn(
                            MessageType::Undefined,
                            format!("{object} on unit {unit} samples as black: {reason}"),
                        );
                    }
                    Vec::new()
                }
            }),
        };
        PreparedTexture {
            view: describe(self.api, reading, &texture, &sampler),
            sampler: self.describe_sampler(unit, &sampler),
            parameters: texture.parameters,
            kind: if reading.is_integer { NumericType::Uint } else { NumericType::Float },
            texels,
        }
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

fn describe(api: Api, reading: Reading, texture: &Texture, sampler: &SamplerState) -> sample::TextureView {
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
            if reading.is_fetched { image.format.space } else { sampler.space_of(&image.format) }
        }),
        swizzle: parameters.swizzle.map(|swizzle| [Red, Green, Blue, Alpha, Zero, One][swizzle as usize]),
        depth_mode: match parameters.depth_mode {
            _ if reads_stencil => sample::DepthMode::Stencil,
            // ES has unsized depth only by OES_depth_texture, which makes it luminance.
            _ if api.is_es() && base.is_some_and(|image| !image.is_sized()) => sample::DepthMode::Luminance,
            DepthMode::Red => sample::DepthMode::Red,
            DepthMode::Luminance => sample::DepthMode::Luminance,
            DepthMode::Intensity => sample::DepthMode::Intensity,
            DepthMode::Alpha if reading.is_read_as_float => sample::DepthMode::Intensity,
            DepthMode::Alpha => sample::DepthMode::Alpha,
        },
        border: base.map_or(0, |image| image.border),
        samples: base.map_or(1, |image| image.slices_per_layer()),
    }
}
