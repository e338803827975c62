//! A bound texture as generated code reads it: a key to specialise the code for, and the numbers that it loads.

use bytemuck::{Pod, Zeroable};

use super::{Compare, Filter, Wrap};

/// What the bits of a channel mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChannelForm {
    Unorm,
    Snorm,
    /// An unsigned integer, or a 32-bit float.
    Raw,
    Sint,
    Half,
    /// Unsigned, of 11 or 10 bits.
    SmallFloat,
    SharedExponent,
    Srgb8,
}

/// One channel of a lookup's result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChannelKey {
    Zero,
    One,
    IntegerOne,
    Field {
        shift: u8,
        bits: u8,
        form: ChannelForm,
    },
    /// The same as an earlier channel.
    Again(u8),
}

/// All that chooses the instructions of a lookup. Sizes and addresses do not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SamplerKey {
    pub texel_bytes: u8,
    pub channels: [ChannelKey; 4],
    /// Channels are unsigned normalised bytes, which are filtered as integers.
    pub filters_bytes: bool,
    /// How many axes are filtered.
    pub dimensions: u8,
    pub is_layered: bool,
    pub is_multisample: bool,
    pub is_cube: bool,
    /// Each face is an image, and not a slice.
    pub has_face_images: bool,
    /// There are several, each half the size of the one before, with no padding.
    pub has_levels: bool,
    pub min: Filter,
    pub mag: Filter,
    pub mip: Option<Filter>,
    pub is_anisotropic: bool,
    pub wrap: [Wrap; 3],
    /// Every axis that repeats has such a size.
    pub repeats_powers_of_two: bool,
    pub has_border_color: bool,
    pub is_seamless: bool,
    pub compare: Option<Compare>,
}

/// The numbers of a lookup. Those of images count texels, and are for the first level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct TextureParameters {
    pub size: [u32; 3],
    pub row_pitch: u32,
    pub slice_pitch: u32,
    /// From the first to the last.
    pub texels: u32,
    pub layers: u32,
    pub layer_slices: u32,
    pub last_level: u32,
    /// In 256ths of a level.
    pub magnifies_up_to: u32,
    /// This and all that follow are the bits of floats, but for the border colour of an integer format.
    pub scale: [u32; 3],
    pub lod_bias: u32,
    pub min_lod: u32,
    pub max_lod: u32,
    pub max_anisotropy: u32,
    pub border_color: [u32; 4],
}

/// Only `describe.rs` makes one, and it lives inside the texture whose images it points to. So code may rely on every
/// texel that the key and the parameters describe.
#[derive(Debug)]
pub struct TextureDescriptor {
    pub(super) key: SamplerKey,
    pub(super) parameters: TextureParameters,
    pub(super) addresses: Box<[usize]>,
}

impl TextureDescriptor {
    #[inline]
    pub fn key(&self) -> &SamplerKey {
        &self.key
    }

    #[inline]
    pub fn parameters(&self) -> &TextureParameters {
        &self.parameters
    }

    /// Of the first texel of each image, level after level.
    #[inline]
    pub fn addresses(&self) -> &[usize] {
        &self.addresses
    }
}
