//! A texture and a sampler, prepared for the lookups of one draw.

use std::sync::OnceLock;

use super::batch::TexelFields;
use super::descriptor::TextureDescriptor;
use super::level_image::LevelImage;
use super::request::ALL_CHANNELS;
use super::{DepthMode, Filter, MAX_ANISOTROPY, Sampler, Swizzle, TextureKind, TextureView, Wrap, cache};
use crate::codec::{self, ChannelCodec, ChannelSource};
use crate::{Channel, ColorSpace, Encoding, Extent, Field, Format, ImageRef, Luminance, NumericType, PixelFormat};
use tepui_base::simd::SimdLevel;

/// The axis that counts an array's layers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LayerAxis {
    None,
    Rows,
    Slices,
}

/// One channel of the result, after the swizzle.
#[derive(Clone, Copy)]
pub(super) enum SwizzledChannel {
    Constant(u32),
    Field {
        field: Field,
        number: ChannelCodec,
        border: u32,
    },
    /// The same as an earlier channel.
    Again(u8),
}

/// The filter loop that the 2D fast path uses for a format.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FilterKernel {
    Bytes,
    FourHalves,
    /// They are copied to rows of words, for the general blend.
    Words,
}

pub struct BoundTexture<'a> {
    pub(super) level: SimdLevel,
    pub(super) sampler: Sampler,
    pub(super) format: PixelFormat,
    pub(super) space: ColorSpace,
    pub(super) channels: [SwizzledChannel; 4],
    /// Level after level. Empty if the texture is incomplete.
    pub(super) images: Vec<LevelImage<'a>>,
    /// Images in a level: 6 for a cube map whose faces are apart, otherwise 1.
    pub(super) faces: u32,
    pub(super) levels: u32,
    /// How many axes are filtered.
    pub(super) dimensions: usize,
    pub(super) layered: LayerAxis,
    pub(super) layers: u32,
    /// Slices in a layer: the samples, or the faces of a cube.
    pub(super) layer_slices: u32,
    pub(super) multisample: bool,
    pub(super) cube: bool,
    pub(super) seamless: bool,
    /// Lanes may differ in their slice of an image.
    pub(super) has_slices: bool,
    /// Whether a lookup can fall off the image, on the border colour or another face.
    pub(super) leaves_image: bool,
    pub(super) anisotropic: bool,
    pub(super) needs_detail: bool,
    /// Channels are unsigned normalised bytes, which are filtered as integers.
    pub(super) bytes: bool,
    pub(super) fields: TexelFields,
    /// The channels that are constant or repeat another.
    pub(super) derived_channels: u8,
    pub(super) kernel: Option<FilterKernel>,
    /// Made for the first hot shader that asks.
    pub(super) descriptor: OnceLock<Option<TextureDescriptor>>,
}

impl<'a> BoundTexture<'a> {
    /// `images` are the levels that may be read, from the base level on, all in one format. A cube map has six faces
    /// for each level, or one image of six slices.
    pub fn new(texture: &TextureView, sampler: &Sampler, images: impl IntoIterator<Item = ImageRef<'a>>) -> Self {
        let dimensions = match texture.target {
            TextureKind::D1 | TextureKind::D1Array | TextureKind::Buffer => 1,
            TextureKind::D3 => 3,
            _ => 2,
        };
        let images = images.into_iter().map(|image| LevelImage::new(image, dimensions, texture)).collect();
        Self::of_images(texture, sampler, dimensions, images)
    }

    /// Reads as (0, 0, 0, 1) in this kind of number.
    pub fn incomplete(kind: NumericType) -> Self {
        Self {
            channels: [0, 0, 0, one(kind)].map(SwizzledChannel::Constant),
            ..Self::new(&TextureView::default(), &Sampler::default(), [])
        }
    }

    fn of_images(texture: &TextureView, sampler: &Sampler, dimensions: usize, mut images: Vec<LevelImage<'a>>) -> Self {
        let (format, extent) = match images.first().map(|first| (first.image.format(), first.image.extent())) {
            Some((Format::Plain(format), extent)) => (format, extent),
            Some((Format::Block(format), extent)) => (cache::texel_format(format), extent),
            None => (PixelFormat::RGB8, Extent::default()),
        };
        let cube = matches!(texture.target, TextureKind::Cube | TextureKind::CubeArray);
        let multisample = matches!(texture.target, TextureKind::Multisample | TextureKind::MultisampleArray);
        let faces = if cube && extent.depth == 1 { 6 } else { 1 };
        let levels = images.iter().take_while(|level| !level.image.extent().is_empty()).count() as u32 / faces;
        images.truncate((levels * faces) as usize);

        let layer_slices = match (cube, multisample) {
            (true, _) => 6,
            (_, true) => texture.samples.max(1),
            _ => 1,
        };
        let (layered, layers) = match texture.target {
            TextureKind::D1Array if extent.depth == 1 => (LayerAxis::Rows, extent.height),
            TextureKind::D1Array | TextureKind::D2Array | TextureKind::CubeArray | TextureKind::MultisampleArray => {
                (LayerAxis::Slices, (extent.depth / layer_slices).max(1))
            }
            _ => (LayerAxis::None, 1),
        };

        let (sources, first) = sources(format, texture.depth_mode);
        let sampler = effective_sampler(sampler, cube, texture.border, first);
        let seamless = sampler.seamless;
        let reaches_border = |wrap: &Wrap| match wrap {
            Wrap::ClampToBorder | Wrap::MirrorClampToBorder => true,
            Wrap::Clamp | Wrap::MirrorClamp => sampler.min == Filter::Linear || sampler.mag == Filter::Linear,
            _ => false,
        };
        let leaves_image = seamless || (texture.border == 0 && sampler.wrap[..dimensions].iter().any(reaches_border));
        let anisotropic = sampler.max_anisotropy > 1.0 && sampler.min == Filter::Linear && dimensions == 2 && !cube;

        let swizzled = texture.swizzle.map(|swizzle| match swizzle {
            Swizzle::Zero => ChannelSource::Zero,
            Swizzle::One => ChannelSource::One,
            channel => sources[channel as usize],
        });
        let (mut channels, mut fields, mut derived_channels) =
            ([SwizzledChannel::Constant(0); 4], TexelFields::default(), ALL_CHANNELS);
        let element = |field: Field| usize::from(field.shift / field.bits % 4);
        for (row, source) in swizzled.into_iter().enumerate() {
            if let ChannelSource::Field(field) = source {
                fields.wanted |= 1 << (8 * element(field) + row);
            }
            channels[row] = match (source, swizzled[..row].iter().position(|&earlier| earlier == source)) {
                (ChannelSource::Zero, _) => SwizzledChannel::Constant(0),
                (ChannelSource::One, _) => SwizzledChannel::Constant(one(first.kind)),
                (_, Some(earlier)) => SwizzledChannel::Again(earlier as u8),
                (ChannelSource::Field(field), None) => {
                    fields.rows[element(field)] = row as u8;
                    derived_channels &= !(1 << row);
                    let border = border_value(format, field, sampler.border_color);
                    SwizzledChannel::Field { field, number: ChannelCodec::new(format, field, texture.space), border }
                }
            };
        }
        let linear_color = format.is_color() && texture.space == ColorSpace::Linear;
        let bytes = format.encoding == Encoding::Unorm8 && linear_color && !leaves_image;
        let kernel = match (format.encoding, format.texel_bytes()) {
            _ if bytes => Some(FilterKernel::Bytes),
            (Encoding::Half, 8) => Some(FilterKernel::FourHalves),
            (_, ..=4 | 8 | 16) => Some(FilterKernel::Words),
            _ => None,
        };
        Self {
            level: SimdLevel::current(),
            format,
            space: texture.space,
            channels,
            images,
            faces,
            levels,
            dimensions,
            layered,
            layers,
            layer_slices,
            multisample,
            cube,
            seamless,
            has_slices: layers > 1 || cube && faces == 1,
            leaves_image,
            anisotropic,
            needs_detail: anisotropic || sampler.min != sampler.mag || (sampler.mip.is_some() && levels > 1),
            bytes,
            kernel: kernel.filter(|_| dimensions == 2),
            fields,
            derived_channels,
            sampler,
            descriptor: OnceLock::new(),
        }
    }

    #[inline]
    pub(super) fn image(&self, level: u32, face: u32) -> &LevelImage<'a> {
        &self.images[(level * self.faces + face) as usize]
    }
}

fn one(kind: NumericType) -> u32 {
    if kind.is_integer() { 1 } else { 1.0_f32.to_bits() }
}

/// The fields behind red, green, blue and alpha before the swizzle, and one that stands for them all.
fn sources(format: PixelFormat, mode: DepthMode) -> ([ChannelSource<Field>; 4], Field) {
    let stencil = if mode == DepthMode::Stencil { format.field(Channel::Stencil) } else { None };
    let first = stencil.or_else(|| format.fields().next()).expect("every format has a field");
    let (value, zero, one) = (ChannelSource::Field(first), ChannelSource::Zero, ChannelSource::One);
    let sources = match (first.channel, mode) {
        (Channel::Depth, DepthMode::Luminance) => [value, value, value, one],
        (Channel::Depth, DepthMode::Intensity) => [value; 4],
        (Channel::Depth, DepthMode::Alpha) => [zero, zero, zero, value],
        (Channel::Depth | Channel::Stencil, _) => [value, zero, zero, one],
        _ => codec::sources(format, Luminance::Replicate),
    };
    (sources, first)
}

/// The sampler without what does not apply to this texture.
fn effective_sampler(sampler: &Sampler, cube: bool, border: u32, field: Field) -> Sampler {
    let mut sampler = *sampler;
    if field.kind.is_integer() {
        (sampler.min, sampler.mag) = (Filter::Nearest, Filter::Nearest);
        sampler.mip = sampler.mip.and(Some(Filter::Nearest));
    }
    sampler.seamless &= cube;
    if sampler.seamless {
        // The legacy clamp reaches one texel past the edge when filtering, which is what a seamless lookup needs.
        sampler.wrap = [if border == 0 { Wrap::Clamp } else { Wrap::ClampToEdge }; 3];
        sampler.seamless = border == 0;
    }
    sampler.compare = sampler.compare.filter(|_| field.channel == Channel::Depth);
    sampler.max_anisotropy = sampler.max_anisotropy.min(MAX_ANISOTROPY);
    sampler
}

/// The border colour as the format would hold it, but for rounding.
fn border_value(format: PixelFormat, field: Field, color: [u32; 4]) -> u32 {
    let bits = match codec::slot(format, field.channel) {
        ChannelSource::Field(slot) => color[slot],
        _ => color[0],
    };
    let (value, signed_max) = (f32::from_bits(bits), (field.mask() >> 1) as i32);
    match field.kind {
        NumericType::Unorm => value.clamp(0.0, 1.0).to_bits(),
        NumericType::Snorm => value.clamp(-1.0, 1.0).to_bits(),
        NumericType::Uint => bits.min(field.mask()),
        NumericType::Sint => (bits as i32).clamp(!signed_max, signed_max) as u32,
        NumericType::Float if field.bits == 32 || !value.is_finite() && value > 0.0 => bits,
        NumericType::Float if field.bits == 16 => value.clamp(-65504.0, 65504.0).to_bits(),
        NumericType::Float => {
            // All three have the exponents of a half float.
            let mantissa_bits = if format.encoding == Encoding::SharedExponent { 8 } else { field.bits - 5 };
            value.clamp(0.0, (65536 - (32768 >> mantissa_bits)) as f32).to_bits()
        }
    }
}
