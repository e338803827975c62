//! Texture and sampler state, with no GL enum in it.

use crate::{ColorSpace, Filter};

/// The most that the sum of all level-of-detail biases can move the level.
pub const MAX_LOD_BIAS: f32 = 16.0;
pub const MAX_ANISOTROPY: f32 = 16.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TextureKind {
    D1,
    #[default]
    D2,
    D3,
    Cube,
    Rectangle,
    /// The layers are the rows, or the slices if there are several.
    D1Array,
    D2Array,
    CubeArray,
    Buffer,
    Multisample,
    MultisampleArray,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swizzle {
    Red,
    Green,
    Blue,
    Alpha,
    Zero,
    One,
}

/// Which channels show a depth texture's value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DepthMode {
    #[default]
    Red,
    Luminance,
    Intensity,
    Alpha,
    /// The stencil index instead, as red.
    Stencil,
}

/// How a texture's images are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TextureView {
    pub target: TextureKind,
    /// Linear also for an sRGB texture whose decoding is skipped.
    pub space: ColorSpace,
    pub swizzle: [Swizzle; 4],
    pub depth_mode: DepthMode,
    /// The width of a legacy border, which the images include.
    pub border: u32,
    /// Slices in each layer of a multisample texture.
    pub samples: u32,
}

impl Default for TextureView {
    fn default() -> Self {
        Self {
            target: TextureKind::D2,
            space: ColorSpace::Linear,
            swizzle: [Swizzle::Red, Swizzle::Green, Swizzle::Blue, Swizzle::Alpha],
            depth_mode: DepthMode::Red,
            border: 0,
            samples: 1,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wrap {
    #[default]
    Repeat,
    MirroredRepeat,
    ClampToEdge,
    ClampToBorder,
    /// Clamps the coordinate, so that linear filtering at the edge takes half of the border.
    Clamp,
    MirrorClampToEdge,
    MirrorClampToBorder,
    MirrorClamp,
}

impl Wrap {
    /// Whether no filter reaches the border.
    #[inline(always)]
    pub(super) fn stays_inside(self) -> bool {
        matches!(self, Self::Repeat | Self::MirroredRepeat | Self::ClampToEdge | Self::MirrorClampToEdge)
    }
}

/// When the reference passes against a depth. The bits of the value are less, equal and greater, as in GL's enums.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    Never,
    Less,
    Equal,
    LessEqual,
    Greater,
    NotEqual,
    GreaterEqual,
    Always,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampler {
    pub min: Filter,
    pub mag: Filter,
    /// How to choose among levels. Without it, only the first is read.
    pub mip: Option<Filter>,
    pub wrap: [Wrap; 3],
    /// The greatest level of detail that takes the magnification filter.
    pub magnifies_up_to: f32,
    pub min_lod: f32,
    pub max_lod: f32,
    pub lod_bias: f32,
    pub max_anisotropy: f32,
    pub compare: Option<Compare>,
    /// The bits of floats, or integers for an integer texture.
    pub border_color: [u32; 4],
    /// Whether a cube map filters across the edges of its faces.
    pub seamless: bool,
}

impl Default for Sampler {
    fn default() -> Self {
        Self {
            min: Filter::Nearest,
            mag: Filter::Nearest,
            mip: None,
            wrap: [Wrap::Repeat; 3],
            magnifies_up_to: 0.0,
            min_lod: -1000.0,
            max_lod: 1000.0,
            lod_bias: 0.0,
            max_anisotropy: 1.0,
            compare: None,
            border_color: [0; 4],
            seamless: false,
        }
    }
}
