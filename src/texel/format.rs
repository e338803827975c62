//! What the bytes of a texel stand for. One description serves stored images and the client's format and type pairs.

use crate::block::{BlockOrder, DecodedFormat};
use crate::{BlockFormat, Extent};

/// Whether red, green and blue go through the sRGB curve. It is kept beside a format, since the same bytes are read
/// both ways.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum ColorSpace {
    #[default]
    Linear,
    Srgb,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
    Luminance,
    Intensity,
    Depth,
    Stencil,
    /// Written as an alpha of one, and never read.
    Padding,
}

/// The channels of a texel, first component first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Channels {
    Red,
    Green,
    Blue,
    Alpha,
    Rg,
    Rgb,
    Bgr,
    Rgba,
    Bgra,
    Abgr,
    Argb,
    Rgbx,
    Bgrx,
    Xrgb,
    Luminance,
    LuminanceAlpha,
    /// Luminance, or luminance and alpha, padded to four as LATC is decoded.
    Lxxx,
    Laxx,
    Intensity,
    Depth,
    Stencil,
    DepthStencil,
}

impl Channels {
    pub const fn list(self) -> &'static [Channel] {
        use Channel::*;
        match self {
            Self::Red => &[Red],
            Self::Green => &[Green],
            Self::Blue => &[Blue],
            Self::Alpha => &[Alpha],
            Self::Rg => &[Red, Green],
            Self::Rgb => &[Red, Green, Blue],
            Self::Bgr => &[Blue, Green, Red],
            Self::Rgba => &[Red, Green, Blue, Alpha],
            Self::Bgra => &[Blue, Green, Red, Alpha],
            Self::Abgr => &[Alpha, Blue, Green, Red],
            Self::Argb => &[Alpha, Red, Green, Blue],
            Self::Rgbx => &[Red, Green, Blue, Padding],
            Self::Bgrx => &[Blue, Green, Red, Padding],
            Self::Xrgb => &[Padding, Red, Green, Blue],
            Self::Luminance => &[Luminance],
            Self::LuminanceAlpha => &[Luminance, Alpha],
            Self::Lxxx => &[Luminance, Padding, Padding, Padding],
            Self::Laxx => &[Luminance, Alpha, Padding, Padding],
            Self::Intensity => &[Intensity],
            Self::Depth => &[Depth],
            Self::Stencil => &[Stencil],
            Self::DepthStencil => &[Depth, Stencil],
        }
    }

    pub const fn count(self) -> usize {
        self.list().len()
    }
}

/// How a channel's bits make a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NumericType {
    Unorm,
    Snorm,
    Uint,
    Sint,
    Float,
}

impl NumericType {
    pub const fn is_integer(self) -> bool {
        matches!(self, Self::Uint | Self::Sint)
    }
}

/// Bit fields in one native word, named as the GL types are: the first component is in the highest bits, or with `Rev`
/// in the lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Packing {
    P332,
    P233Rev,
    P565,
    P565Rev,
    P4444,
    P4444Rev,
    P5551,
    P1555Rev,
    P8888,
    P8888Rev,
    P1010102,
    P2101010Rev,
}

impl Packing {
    /// The lowest bit and the width of each component, first component first (OpenGL 4.6, tables 8.6 to 8.8).
    const fn fields(self) -> &'static [(u8, u8)] {
        match self {
            Self::P332 => &[(5, 3), (2, 3), (0, 2)],
            Self::P233Rev => &[(0, 3), (3, 3), (6, 2)],
            Self::P565 => &[(11, 5), (5, 6), (0, 5)],
            Self::P565Rev => &[(0, 5), (5, 6), (11, 5)],
            Self::P4444 => &[(12, 4), (8, 4), (4, 4), (0, 4)],
            Self::P4444Rev => &[(0, 4), (4, 4), (8, 4), (12, 4)],
            Self::P5551 => &[(11, 5), (6, 5), (1, 5), (0, 1)],
            Self::P1555Rev => &[(0, 5), (5, 5), (10, 5), (15, 1)],
            Self::P8888 => &[(24, 8), (16, 8), (8, 8), (0, 8)],
            Self::P8888Rev => &[(0, 8), (8, 8), (16, 8), (24, 8)],
            Self::P1010102 => &[(22, 10), (12, 10), (2, 10), (0, 2)],
            Self::P2101010Rev => &[(0, 10), (10, 10), (20, 10), (30, 2)],
        }
    }

    const fn word_bytes(self) -> usize {
        match self {
            Self::P332 | Self::P233Rev => 1,
            Self::P565 | Self::P565Rev | Self::P4444 | Self::P4444Rev | Self::P5551 | Self::P1555Rev => 2,
            Self::P8888 | Self::P8888Rev | Self::P1010102 | Self::P2101010Rev => 4,
        }
    }
}

/// How the components lie in memory: one number of the same type each, or packed together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Unorm8,
    Snorm8,
    Uint8,
    Sint8,
    Unorm16,
    Snorm16,
    Uint16,
    Sint16,
    Unorm32,
    Snorm32,
    Uint32,
    Sint32,
    Half,
    Float,
    PackedUnorm(Packing),
    PackedUint(Packing),
    /// `UNSIGNED_INT_10F_11F_11F_REV`.
    Float11_11_10,
    /// `UNSIGNED_INT_5_9_9_9_REV`.
    SharedExponent,
    /// `UNSIGNED_INT_24_8`: depth in the high 24 bits. The low 8 are stencil, or unused with depth alone.
    Unorm24_8,
    /// `FLOAT_32_UNSIGNED_INT_24_8_REV`: a float, then a word with stencil in its low 8 bits.
    Float32_8,
}

impl Encoding {
    /// The bytes of one GL element: the unit of byte swapping and of buffer alignment.
    pub const fn element_bytes(self) -> usize {
        match self {
            Self::Unorm8 | Self::Snorm8 | Self::Uint8 | Self::Sint8 => 1,
            Self::Unorm16 | Self::Snorm16 | Self::Uint16 | Self::Sint16 | Self::Half => 2,
            Self::PackedUnorm(packing) | Self::PackedUint(packing) => packing.word_bytes(),
            _ => 4,
        }
    }

    /// Whether each component is an element of its own.
    pub const fn is_array(self) -> bool {
        self.packed_fields().is_none()
    }

    const fn packed_fields(self) -> Option<&'static [(u8, u8)]> {
        Some(match self {
            Self::PackedUnorm(packing) | Self::PackedUint(packing) => packing.fields(),
            Self::Float11_11_10 => &[(0, 11), (11, 11), (22, 10)],
            Self::SharedExponent => &[(0, 9), (9, 9), (18, 9)],
            Self::Unorm24_8 => &[(8, 24), (0, 8)],
            Self::Float32_8 => &[(0, 32), (32, 8)],
            _ => return None,
        })
    }

    const fn kind(self) -> NumericType {
        match self {
            Self::Unorm8 | Self::Unorm16 | Self::Unorm32 | Self::PackedUnorm(_) | Self::Unorm24_8 => NumericType::Unorm,
            Self::Snorm8 | Self::Snorm16 | Self::Snorm32 => NumericType::Snorm,
            Self::Uint8 | Self::Uint16 | Self::Uint32 | Self::PackedUint(_) => NumericType::Uint,
            Self::Sint8 | Self::Sint16 | Self::Sint32 => NumericType::Sint,
            Self::Half | Self::Float | Self::Float11_11_10 | Self::SharedExponent | Self::Float32_8 => {
                NumericType::Float
            }
        }
    }
}

/// Where one channel lies in a texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    pub channel: Channel,
    pub kind: NumericType,
    /// The lowest bit, counting through the texel's bytes as one little-endian number.
    pub shift: u8,
    pub bits: u8,
}

impl Field {
    /// As many ones as the field has bits.
    pub const fn mask(self) -> u32 {
        u32::MAX >> (32 - self.bits)
    }
}

/// An uncompressed texel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PixelFormat {
    pub channels: Channels,
    pub encoding: Encoding,
}

impl PixelFormat {
    pub const R8: Self = Self::new(Channels::Red, Encoding::Unorm8);
    pub const RG8: Self = Self::new(Channels::Rg, Encoding::Unorm8);
    pub const RGB8: Self = Self::new(Channels::Rgb, Encoding::Unorm8);
    pub const RGBA8: Self = Self::new(Channels::Rgba, Encoding::Unorm8);
    pub const RGB565: Self = Self::new(Channels::Rgb, Encoding::PackedUnorm(Packing::P565));
    pub const RGBA16F: Self = Self::new(Channels::Rgba, Encoding::Half);
    pub const RGBA32F: Self = Self::new(Channels::Rgba, Encoding::Float);
    pub const DEPTH16: Self = Self::new(Channels::Depth, Encoding::Unorm16);
    pub const DEPTH24: Self = Self::new(Channels::Depth, Encoding::Unorm24_8);
    pub const DEPTH32F: Self = Self::new(Channels::Depth, Encoding::Float);
    pub const DEPTH24_STENCIL8: Self = Self::new(Channels::DepthStencil, Encoding::Unorm24_8);
    pub const DEPTH32F_STENCIL8: Self = Self::new(Channels::DepthStencil, Encoding::Float32_8);
    pub const STENCIL8: Self = Self::new(Channels::Stencil, Encoding::Uint8);

    /// Panics unless the encoding holds these channels; in a constant, that is a compile error.
    pub const fn new(channels: Channels, encoding: Encoding) -> Self {
        Self::checked(channels, encoding).expect("the encoding holds other channels")
    }

    pub const fn checked(channels: Channels, encoding: Encoding) -> Option<Self> {
        let fits = match (channels, encoding) {
            (Channels::DepthStencil, Encoding::Unorm24_8 | Encoding::Float32_8) => true,
            (Channels::Depth, Encoding::Unorm24_8) => true,
            (Channels::DepthStencil, _) | (_, Encoding::Unorm24_8 | Encoding::Float32_8) => false,
            _ => match encoding.packed_fields() {
                Some(fields) => fields.len() == channels.count(),
                None => true,
            },
        };
        if fits { Some(Self { channels, encoding }) } else { None }
    }

    #[inline]
    pub const fn texel_bytes(self) -> usize {
        let elements = match self.encoding {
            Encoding::Float32_8 => 2,
            encoding if encoding.is_array() => self.channels.count(),
            _ => 1,
        };
        elements * self.encoding.element_bytes()
    }

    /// The channels in component order. Stencil is an index, so it is never normalised.
    pub fn fields(self) -> impl ExactSizeIterator<Item = Field> + Clone {
        let element_bits = 8 * self.encoding.element_bytes() as u8;
        let packed = self.encoding.packed_fields();
        self.channels.list().iter().enumerate().map(move |(index, &channel)| {
            let (shift, bits) = packed.map_or((index as u8 * element_bits, element_bits), |fields| fields[index]);
            let kind = match (channel, self.encoding.kind()) {
                (Channel::Stencil, _) if packed.is_some() => NumericType::Uint,
                (Channel::Stencil, NumericType::Unorm) => NumericType::Uint,
                (Channel::Stencil, NumericType::Snorm) => NumericType::Sint,
                (_, kind) => kind,
            };
            Field { channel, kind, shift, bits }
        })
    }

    pub fn field(self, channel: Channel) -> Option<Field> {
        self.fields().find(|field| field.channel == channel)
    }

    /// The width of a channel, or 0 if it is absent.
    pub fn bits(self, channel: Channel) -> u32 {
        self.field(channel).map_or(0, |field| field.bits.into())
    }

    /// The kind of the colour channels, or else of depth, or else of stencil.
    pub const fn kind(self) -> NumericType {
        match (self.channels, self.encoding.kind()) {
            (Channels::Stencil, NumericType::Unorm) => NumericType::Uint,
            (Channels::Stencil, NumericType::Snorm) => NumericType::Sint,
            (_, kind) => kind,
        }
    }

    pub const fn has_depth(self) -> bool {
        matches!(self.channels, Channels::Depth | Channels::DepthStencil)
    }

    pub const fn has_stencil(self) -> bool {
        matches!(self.channels, Channels::Stencil | Channels::DepthStencil)
    }

    pub const fn is_color(self) -> bool {
        !self.has_depth() && !self.has_stencil()
    }
}

impl From<DecodedFormat> for PixelFormat {
    fn from(decoded: DecodedFormat) -> Self {
        let encoding = match decoded {
            DecodedFormat::Rgba8Unorm => Encoding::Unorm8,
            DecodedFormat::Rgba8Snorm => Encoding::Snorm8,
            DecodedFormat::Rgba16Unorm => Encoding::Unorm16,
            DecodedFormat::Rgba16Snorm => Encoding::Snorm16,
            DecodedFormat::Rgba16Float => Encoding::Half,
        };
        Self::new(Channels::Rgba, encoding)
    }
}

impl BlockFormat {
    /// What the four channels that a codec writes or takes stand for.
    pub fn texel(self, decoded: DecodedFormat) -> PixelFormat {
        let channels = match self {
            Self::Latc1 { .. } => Channels::Lxxx,
            Self::Latc2 { .. } => Channels::Laxx,
            _ => Channels::Rgba,
        };
        PixelFormat { channels, ..decoded.into() }
    }

    /// The channels that it has. Three are padded to four, as the decoders write them.
    pub fn used_channels(self) -> Channels {
        match self {
            Self::Latc1 { .. } => Channels::Luminance,
            Self::Latc2 { .. } => Channels::LuminanceAlpha,
            _ => [Channels::Red, Channels::Rg, Channels::Rgbx, Channels::Rgba][self.channels() - 1],
        }
    }
}

/// Any image's format. An uncompressed texel counts as a block of 1x1x1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Format {
    Plain(PixelFormat),
    Block(BlockFormat),
}

impl Format {
    #[inline]
    pub const fn footprint(self) -> Extent {
        match self {
            Self::Plain(_) => Extent::new(1, 1, 1),
            Self::Block(format) => format.footprint(),
        }
    }

    #[inline]
    pub const fn block_bytes(self) -> usize {
        match self {
            Self::Plain(format) => format.texel_bytes(),
            Self::Block(format) => format.block_bytes(),
        }
    }

    /// How many blocks it takes to store `extent`.
    #[inline]
    pub const fn blocks(self, extent: Extent) -> Extent {
        match self {
            Self::Plain(_) => extent,
            Self::Block(format) => format.stored_blocks(extent),
        }
    }

    /// Whether a box of blocks is a box of bytes. If not, only whole slices can be viewed or copied.
    #[inline]
    pub const fn is_in_rows(self) -> bool {
        match self {
            Self::Plain(_) => true,
            Self::Block(format) => matches!(format.order(), BlockOrder::Rows),
        }
    }

    pub const fn plain(self) -> Option<PixelFormat> {
        match self {
            Self::Plain(format) => Some(format),
            Self::Block(_) => None,
        }
    }

    pub const fn is_compressed(self) -> bool {
        matches!(self, Self::Block(_))
    }
}

impl From<PixelFormat> for Format {
    fn from(format: PixelFormat) -> Self {
        Self::Plain(format)
    }
}

impl From<BlockFormat> for Format {
    fn from(format: BlockFormat) -> Self {
        Self::Block(format)
    }
}
