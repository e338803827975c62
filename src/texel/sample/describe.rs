//! Makes a bound texture's descriptor, if generated code can sample it.

use super::Wrap;
use super::bound::{BoundTexture, LayerAxis, SwizzledChannel};
use super::descriptor::{ChannelForm, ChannelKey, SamplerKey, TextureDescriptor, TextureParameters};
use super::level_image::{LevelImage, PlainTexels};
use crate::{Channel, ColorSpace, Encoding, Field, NumericType, PixelFormat};

/// Rows and their lengths are multiplied as signed 16-bit numbers.
const LONGEST_SIDE: u32 = i16::MAX as u32;
/// Byte offsets are signed words.
const LARGEST_IMAGE: usize = 1 << 30;

impl BoundTexture<'_> {
    /// `None` for the rare textures that only the general sampler reads, and for a compressed one until its first level
    /// is in the cache.
    #[inline]
    pub(super) fn describe(&self) -> Option<&TextureDescriptor> {
        if let Some(settled) = self.descriptor.get() {
            return settled.as_ref();
        }
        self.images.first()?.texels(0)?;
        // The other levels and faces are unlikely to stay unused, and cost at most a few times as much.
        let texels: Vec<_> = self.images.iter().map(|image| image.texels(u32::MAX >> 8)).collect::<Option<_>>()?;
        self.descriptor.get_or_init(|| self.new_descriptor(&texels)).as_ref()
    }

    fn new_descriptor(&self, texels: &[PlainTexels]) -> Option<TextureDescriptor> {
        let (sampler, base, key) = (&self.sampler, &self.images[0], self.key()?);
        let [_, row_pitch, slice_pitch] = texels[0].strides.map(|stride| stride / u32::from(key.texel_bytes));
        let slice_pitch = if self.layered == LayerAxis::Rows { row_pitch } else { slice_pitch };
        let [width, height, slices] = self.extent_of(base);
        let parameters = TextureParameters {
            size: base.size,
            row_pitch,
            slice_pitch,
            texels: (slices - 1).saturating_mul(slice_pitch).saturating_add((height - 1) * row_pitch + width),
            layers: self.layers,
            layer_slices: self.layer_slices,
            last_level: self.levels - 1,
            magnifies_up_to: (sampler.magnifies_up_to * 256.0) as u32,
            scale: base.scale.map(f32::to_bits),
            lod_bias: sampler.lod_bias.to_bits(),
            min_lod: sampler.min_lod.to_bits(),
            max_lod: sampler.max_lod.to_bits(),
            max_anisotropy: sampler.max_anisotropy.to_bits(),
            border_color: self.channels.map(|channel| match channel {
                SwizzledChannel::Field { border, .. } if key.has_border_color => border,
                _ => 0,
            }),
        };
        let is_plain = !(sampler.min_lod.is_nan() || sampler.max_lod.is_nan())
            && (sampler.min != sampler.mag || parameters.magnifies_up_to == 0)
            && (self.dimensions == 1 || row_pitch.max(height) <= LONGEST_SIDE)
            && (!self.cube || width == height)
            && (0..).zip(texels).all(|(index, texels)| self.is_as_described(&parameters, index, texels));
        let addresses = texels.iter().map(|texels| texels.bytes.as_ptr().expose_provenance());
        is_plain.then(|| TextureDescriptor { key, parameters, addresses: addresses.collect() })
    }

    /// The columns, rows and slices that lookups reach in an image. Layers count as slices.
    fn extent_of(&self, image: &LevelImage) -> [u32; 3] {
        let slices = if self.faces > 1 { 1 } else { self.layers * self.layer_slices };
        match self.dimensions {
            1 => [image.size[0], 1, slices],
            2 => [image.size[0], image.size[1], slices],
            _ => image.size,
        }
    }

    /// Whether an image has the size and the strides that code will work out for it, and all the bytes that they imply.
    fn is_as_described(&self, parameters: &TextureParameters, index: u32, texels: &PlainTexels) -> bool {
        let (image, level, bytes) = (&self.images[index as usize], index / self.faces, self.format.texel_bytes());
        let [width, height, slices] = self.extent_of(image).map(|side| side as usize);
        let [row_pitch, slice_pitch] = match self.levels {
            1 => [parameters.row_pitch, parameters.slice_pitch].map(|pitch| pitch as usize),
            _ => [width, width * height],
        };
        let [texel_stride, row_stride, slice_stride] = texels.strides.map(|stride| stride as usize);
        let slice_stride = if self.layered == LayerAxis::Rows { row_stride } else { slice_stride };
        let halved = |axis: usize| parameters.size[axis].unbounded_shr(level).max(1);
        let span = ((slices - 1) * slice_pitch + (height - 1) * row_pitch + width) * bytes;
        (0..self.dimensions).all(|axis| image.size[axis] == halved(axis))
            && (self.levels == 1 || image.scale == image.size.map(|side| side as f32))
            && (image.size, texel_stride) == (image.image.extent().to_array(), bytes)
            && (height == 1 || row_stride == row_pitch * bytes)
            && (slices == 1 || slice_stride == slice_pitch * bytes)
            && span <= texels.bytes.len().min(LARGEST_IMAGE)
    }

    fn key(&self) -> Option<SamplerKey> {
        let (sampler, size) = (&self.sampler, self.images[0].size);
        let mut channels = [ChannelKey::Zero; 4];
        for (key, channel) in channels.iter_mut().zip(self.channels) {
            *key = match channel {
                SwizzledChannel::Constant(0) => ChannelKey::Zero,
                SwizzledChannel::Constant(1) => ChannelKey::IntegerOne,
                SwizzledChannel::Constant(_) => ChannelKey::One,
                SwizzledChannel::Again(earlier) => ChannelKey::Again(earlier),
                SwizzledChannel::Field { field, .. } => {
                    let form = channel_form(self.format, field, self.space)?;
                    ChannelKey::Field { shift: field.shift, bits: field.bits, form }
                }
            };
        }
        let wrap = [0, 1, 2].map(|axis| if axis < self.dimensions { sampler.wrap[axis] } else { Wrap::ClampToEdge });
        let repeats = |axis: &usize| matches!(wrap[*axis], Wrap::Repeat | Wrap::MirroredRepeat);
        Some(SamplerKey {
            texel_bytes: self.format.texel_bytes() as u8,
            channels,
            filters_bytes: self.bytes,
            dimensions: self.dimensions as u8,
            is_layered: self.layered != LayerAxis::None,
            is_multisample: self.multisample,
            is_cube: self.cube,
            has_face_images: self.faces > 1,
            has_levels: self.levels > 1,
            min: sampler.min,
            mag: sampler.mag,
            mip: sampler.mip.filter(|_| self.levels > 1),
            is_anisotropic: self.anisotropic,
            wrap,
            repeats_powers_of_two: (0..3).filter(repeats).all(|axis| size[axis].is_power_of_two()),
            has_border_color: self.leaves_image && !self.seamless,
            is_seamless: self.seamless,
            compare: sampler.compare,
        })
    }
}

/// `None` for those that are decoded lane by lane.
fn channel_form(format: PixelFormat, field: Field, space: ColorSpace) -> Option<ChannelForm> {
    let is_curved = space == ColorSpace::Srgb && !matches!(field.channel, Channel::Alpha | Channel::Depth);
    Some(match (field.kind, field.bits) {
        (NumericType::Unorm, 8) if is_curved => ChannelForm::Srgb8,
        (NumericType::Unorm, _) if is_curved => return None,
        (NumericType::Unorm | NumericType::Snorm, 32) => return None,
        (NumericType::Unorm, _) => ChannelForm::Unorm,
        (NumericType::Snorm, _) => ChannelForm::Snorm,
        (NumericType::Uint, _) | (NumericType::Float, 32) => ChannelForm::Raw,
        (NumericType::Sint, _) => ChannelForm::Sint,
        (NumericType::Float, _) if format.encoding == Encoding::SharedExponent => ChannelForm::SharedExponent,
        (NumericType::Float, 16) => ChannelForm::Half,
        (NumericType::Float, _) => ChannelForm::SmallFloat,
    })
}
