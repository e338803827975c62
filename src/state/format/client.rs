//! The format and type pair that describes pixels in the client's memory (GL 4.6 section 8.4.4).

use super::InternalFormat;
use crate::{Api, ErrorCode, Result, bail, ensure, gl, gl_enum, gl_error};
use std::fmt;
use tepui_texel::{
    Channel, Channels, Conversion, Encoding, Extent, ImageMut, ImageRef, Layout, NumericType, Offset, Packing,
    PixelFormat,
};

gl_enum! {
    pub enum Components {
        Red = RED,
        Green = GREEN in DESKTOP,
        Blue = BLUE in DESKTOP,
        Alpha = ALPHA in COMPAT_ES,
        Rg = RG,
        Rgb = RGB,
        Bgr = BGR in DESKTOP,
        Rgba = RGBA,
        Bgra = BGRA,
        Abgr = ABGR_EXT in DESKTOP,
        Luminance = LUMINANCE in COMPAT_ES,
        LuminanceAlpha = LUMINANCE_ALPHA in COMPAT_ES,
        Depth = DEPTH_COMPONENT,
        Stencil = STENCIL_INDEX in DESKTOP_ES3,
        DepthStencil = DEPTH_STENCIL,
        RedInteger = RED_INTEGER in DESKTOP_ES3,
        GreenInteger = GREEN_INTEGER in DESKTOP,
        BlueInteger = BLUE_INTEGER in DESKTOP,
        AlphaInteger = ALPHA_INTEGER in COMPAT,
        RgInteger = RG_INTEGER in DESKTOP_ES3,
        RgbInteger = RGB_INTEGER in DESKTOP_ES3,
        BgrInteger = BGR_INTEGER in DESKTOP,
        RgbaInteger = RGBA_INTEGER in DESKTOP_ES3,
        BgraInteger = BGRA_INTEGER in DESKTOP,
        LuminanceInteger = LUMINANCE_INTEGER_EXT in COMPAT,
        LuminanceAlphaInteger = LUMINANCE_ALPHA_INTEGER_EXT in COMPAT,
    }
}

impl Components {
    pub fn is_integer(self) -> bool {
        self as u8 >= Self::RedInteger as u8
    }

    pub fn channels(self) -> Channels {
        match self {
            Self::Red | Self::RedInteger => Channels::Red,
            Self::Green | Self::GreenInteger => Channels::Green,
            Self::Blue | Self::BlueInteger => Channels::Blue,
            Self::Alpha | Self::AlphaInteger => Channels::Alpha,
            Self::Rg | Self::RgInteger => Channels::Rg,
            Self::Rgb | Self::RgbInteger => Channels::Rgb,
            Self::Bgr | Self::BgrInteger => Channels::Bgr,
            Self::Rgba | Self::RgbaInteger => Channels::Rgba,
            Self::Bgra | Self::BgraInteger => Channels::Bgra,
            Self::Abgr => Channels::Abgr,
            Self::Luminance | Self::LuminanceInteger => Channels::Luminance,
            Self::LuminanceAlpha | Self::LuminanceAlphaInteger => Channels::LuminanceAlpha,
            Self::Depth => Channels::Depth,
            Self::Stencil => Channels::Stencil,
            Self::DepthStencil => Channels::DepthStencil,
        }
    }
}

gl_enum! {
    pub enum DataType {
        U8 = UNSIGNED_BYTE,
        I8 = BYTE in DESKTOP_ES3,
        U16 = UNSIGNED_SHORT,
        I16 = SHORT in DESKTOP_ES3,
        U32 = UNSIGNED_INT,
        I32 = INT in DESKTOP_ES3,
        Half = HALF_FLOAT in DESKTOP_ES3,
        HalfOes = HALF_FLOAT_OES in ES,
        Float = FLOAT,
        P332 = UNSIGNED_BYTE_3_3_2 in DESKTOP,
        P233Rev = UNSIGNED_BYTE_2_3_3_REV in DESKTOP,
        P565 = UNSIGNED_SHORT_5_6_5,
        P565Rev = UNSIGNED_SHORT_5_6_5_REV in DESKTOP,
        P4444 = UNSIGNED_SHORT_4_4_4_4,
        P4444Rev = UNSIGNED_SHORT_4_4_4_4_REV,
        P5551 = UNSIGNED_SHORT_5_5_5_1,
        P1555Rev = UNSIGNED_SHORT_1_5_5_5_REV,
        P8888 = UNSIGNED_INT_8_8_8_8 in DESKTOP,
        P8888Rev = UNSIGNED_INT_8_8_8_8_REV in DESKTOP,
        P1010102 = UNSIGNED_INT_10_10_10_2 in DESKTOP,
        P2101010Rev = UNSIGNED_INT_2_10_10_10_REV,
        Float11_11_10 = UNSIGNED_INT_10F_11F_11F_REV in DESKTOP_ES3,
        SharedExponent = UNSIGNED_INT_5_9_9_9_REV in DESKTOP_ES3,
        Depth24Stencil8 = UNSIGNED_INT_24_8,
        Depth32Stencil8 = FLOAT_32_UNSIGNED_INT_24_8_REV in DESKTOP_ES3,
    }
}

impl DataType {
    /// The encoding under a normalized format, and under an integer one if there is any.
    fn encodings(self) -> (Encoding, Option<Encoding>) {
        let packed = |packing| (Encoding::PackedUnorm(packing), Some(Encoding::PackedUint(packing)));
        match self {
            Self::U8 => (Encoding::Unorm8, Some(Encoding::Uint8)),
            Self::I8 => (Encoding::Snorm8, Some(Encoding::Sint8)),
            Self::U16 => (Encoding::Unorm16, Some(Encoding::Uint16)),
            Self::I16 => (Encoding::Snorm16, Some(Encoding::Sint16)),
            Self::U32 => (Encoding::Unorm32, Some(Encoding::Uint32)),
            Self::I32 => (Encoding::Snorm32, Some(Encoding::Sint32)),
            Self::Half | Self::HalfOes => (Encoding::Half, None),
            Self::Float => (Encoding::Float, None),
            Self::P332 => packed(Packing::P332),
            Self::P233Rev => packed(Packing::P233Rev),
            Self::P565 => packed(Packing::P565),
            Self::P565Rev => packed(Packing::P565Rev),
            Self::P4444 => packed(Packing::P4444),
            Self::P4444Rev => packed(Packing::P4444Rev),
            Self::P5551 => packed(Packing::P5551),
            Self::P1555Rev => packed(Packing::P1555Rev),
            Self::P8888 => packed(Packing::P8888),
            Self::P8888Rev => packed(Packing::P8888Rev),
            Self::P1010102 => packed(Packing::P1010102),
            Self::P2101010Rev => packed(Packing::P2101010Rev),
            Self::Float11_11_10 => (Encoding::Float11_11_10, None),
            Self::SharedExponent => (Encoding::SharedExponent, None),
            Self::Depth24Stencil8 => (Encoding::Unorm24_8, None),
            Self::Depth32Stencil8 => (Encoding::Float32_8, None),
        }
    }

    /// The formats that a packed type goes with (table 8.5).
    fn matching_channels(self) -> Option<&'static [Channels]> {
        Some(match self {
            _ if self.encodings().0.is_array() => return None,
            Self::P332 | Self::P233Rev | Self::P565 | Self::P565Rev => &[Channels::Rgb],
            Self::Float11_11_10 | Self::SharedExponent => &[Channels::Rgb],
            Self::Depth24Stencil8 | Self::Depth32Stencil8 => &[Channels::DepthStencil],
            _ => &[Channels::Rgba, Channels::Bgra, Channels::Abgr],
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ClientFormat {
    pub components: Components,
    pub data_type: DataType,
    pub pixel: PixelFormat,
}

impl ClientFormat {
    pub fn parse(api: Api, format: u32, data_type: u32) -> Result<Self> {
        Self::new(api, api.parse("format", format)?, api.parse("type", data_type)?)
    }

    /// As `parse`, but stencil indexes of one bit count as the bytes that they pass through.
    #[inline]
    pub fn parse_texels(api: Api, format: u32, data_type: u32) -> Result<Self> {
        let is_bits = (api, format, data_type) == (Api::Compatibility, gl::STENCIL_INDEX, gl::BITMAP);
        Self::parse(api, format, if is_bits { gl::UNSIGNED_BYTE } else { data_type })
    }

    pub fn new(api: Api, components: Components, data_type: DataType) -> Result<Self> {
        let mut channels = components.channels();
        // GL 3.3 section 3.7.4 calls these bad enums; ES calls every pair outside its table a bad operation.
        let unsuitable_type = |needed: &str| {
            let error = gl_error!(InvalidEnum, "format {components} needs {needed}, not {data_type}");
            if api.is_es() { error.with_code(ErrorCode::InvalidOperation) } else { error }
        };
        match data_type.matching_channels() {
            // EXT_texture_type_2_10_10_10_REV
            _ if api.is_es() && (components, data_type) == (Components::Rgb, DataType::P2101010Rev) => {
                channels = Channels::Rgbx;
            }
            matching if channels == Channels::DepthStencil && matching != Some(&[channels]) => {
                return Err(unsuitable_type("a type such as GL_UNSIGNED_INT_24_8"));
            }
            Some(matching) if !matching.contains(&channels) => {
                let example = format!("{:?}", matching[0]).replace("hS", "h_S").to_uppercase();
                bail!(InvalidOperation, "type {data_type} goes with a format such as GL_{example}, not {components}");
            }
            Some(_) if components.is_integer() && data_type.encodings().1.is_none() => {
                bail!(InvalidOperation, "type {data_type} goes with GL_RGB, not {components}");
            }
            _ => {}
        }
        let (normalized, integer) = data_type.encodings();
        let encoding = if components.is_integer() { integer } else { Some(normalized) };
        let encoding = encoding.ok_or_else(|| unsuitable_type("an integer type"))?;
        Ok(Self { components, data_type, pixel: PixelFormat::new(channels, encoding) })
    }

    /// The pair that describes `pixel` as it is, if the API has one.
    pub fn describing(api: Api, pixel: PixelFormat) -> Option<Self> {
        use crate::GlEnum;
        let components = Components::ALL.iter().filter(|item| api.is(item.apis()) && item.channels() == pixel.channels);
        let types = DataType::ALL.iter().filter(|item| api.is(item.apis()));
        let pairs = components.flat_map(|components| types.clone().map(move |data_type| (*components, *data_type)));
        pairs
            .filter_map(|(components, data_type)| Self::new(api, components, data_type).ok())
            .find(|pair| pair.pixel == pixel)
    }

    /// The pair in which desktop GL best passes an image of this format: its own layout, or else one that loses nothing.
    pub fn best_for(api: Api, format: &InternalFormat) -> (Components, DataType) {
        let fallback = match format.base {
            Channels::Depth => (Components::Depth, DataType::U32),
            Channels::Stencil => (Components::Stencil, DataType::U8),
            _ if format.kind() == NumericType::Uint => (Components::RgbaInteger, DataType::U32),
            _ if format.kind() == NumericType::Sint => (Components::RgbaInteger, DataType::I32),
            _ => (Components::Rgba, DataType::Float),
        };
        Self::describing(api, format.texel()).map_or(fallback, |own| (own.components, own.data_type))
    }

    /// Whether these pixels can go into an image of this format (GL 4.6 section 8.5).
    pub fn check_upload_to(self, format: &InternalFormat) -> Result<()> {
        let kind_matches = match self.pixel.channels {
            Channels::Depth | Channels::DepthStencil => format.has(Channel::Depth),
            Channels::Stencil => format.base == Channels::Stencil,
            _ => format.is_color(),
        };
        self.check_kind(format, kind_matches)
    }

    /// Whether an image of this format has all that these pixels hold (GL 4.6 section 8.11.4).
    pub fn check_read_from(self, format: &InternalFormat) -> Result<()> {
        let kind_matches = match self.pixel.is_color() {
            true => format.is_color(),
            false => self.pixel.channels.list().iter().all(|&channel| format.has(channel)),
        };
        self.check_kind(format, kind_matches)
    }

    /// One pixel as a texel of `format`, or without one zeros.
    pub fn convert_one(self, pixel: Option<&[u8]>, format: &InternalFormat) -> [u8; 16] {
        let mut texel = [0; 16];
        let layout = |format: PixelFormat| Layout::tight(format, Extent::new(1, 1, 1));
        if let (Some(pixel), Some(from), Some(to)) = (pixel, layout(self.pixel), layout(format.texel())) {
            let conversion = Conversion { clamp: format.has(Channel::Depth), ..Conversion::default() };
            tepui_texel::convert(ImageRef::new(pixel, from), Offset::ZERO, ImageMut::new(&mut texel, to), &conversion);
        }
        texel
    }

    fn check_kind(self, format: &InternalFormat, kind_matches: bool) -> Result<()> {
        let (components, holds) = (self.components, format.contents());
        ensure!(kind_matches, InvalidOperation, "format is {components}, but {format} holds {holds}");
        let advice = if components.is_integer() { "without" } else { "with" };
        ensure!(
            components.is_integer() == format.is_integer_color(),
            InvalidOperation,
            "format is {components}, but {format} holds {holds}; use a format {advice} _INTEGER"
        );
        Ok(())
    }
}

impl fmt::Display for ClientFormat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "format {} with type {}", self.components, self.data_type)
    }
}
