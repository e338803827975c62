//! A texture and a sampler, prepared for the lookups of one draw.

use super::plane::Plane;
use super::{DepthMode, Filter, MAX_ANISOTROPY, Sampler, Swizzle, Target, Texture, Wrap, cache, lookup};
use crate::codec::{self, Codec, Source};
use crate::lanes::{self, Mask, Row, SampleRequest};
use crate::simd::Level;
use crate::vector::dispatch;
use crate::{Channel, Channels, ColorSpace, Encoding, Field, Format, ImageRef, Kind, Luminance, PixelFormat};

/// The choices that shape a lookup. The commonest set gets a copy of the kernel in which they are constants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Plan {
    /// How many axes are filtered.
    pub dimensions: usize,
    pub layers: Layers,
    pub cube: bool,
    pub seamless: bool,
    /// Coordinates run from 0 to 1 rather than count texels.
    pub normalized: bool,
    /// Channels are unsigned normalised bytes, filtered as integers.
    pub bytes: bool,
    /// Whether a lookup can fall outside the image, on the border colour.
    pub leaves_image: bool,
    pub border: u32,
    pub anisotropic: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layers {
    None,
    Rows,
    Slices,
}

impl Plan {
    pub const COMMON: Self = Self {
        dimensions: 2,
        layers: Layers::None,
        cube: false,
        seamless: false,
        normalized: true,
        bytes: true,
        leaves_image: false,
        border: 0,
        anisotropic: false,
    };
}

pub struct Bound<'a> {
    pub(super) level: Level,
    pub(super) plan: Plan,
    pub(super) sampler: Sampler,
    /// Level after level. Empty if the texture is incomplete.
    pub(super) planes: Vec<Plane<'a>>,
    /// Images in a level: 6 for a cube map whose faces are apart, otherwise 1.
    pub(super) faces: u32,
    pub(super) levels: u32,
    pub(super) layers: u32,
    /// Slices in a layer: the samples, or the faces of a cube.
    pub(super) layer_slices: u32,
    pub(super) multisample: bool,
    /// Reads the fields that lookups filter, each into the slot of its number.
    pub(super) codec: Codec,
    pub(super) fields: usize,
    pub(super) border_values: [u32; 4],
    /// The field behind each channel of the result, after the swizzle.
    pub(super) outputs: [Source<usize>; 4],
    pub(super) one: u32,
}

impl<'a> Bound<'a> {
    /// `images` are the levels that may be read, from the base level on, all in one format. A cube map has six faces
    /// for each level, or one image of six slices.
    pub fn new(texture: &Texture, sampler: &Sampler, images: impl IntoIterator<Item = ImageRef<'a>>) -> Self {
        let dimensions = match texture.target {
            Target::D1 | Target::D1Array | Target::Buffer => 1,
            Target::D3 => 3,
            _ => 2,
        };
        let planes = images.into_iter().map(|image| Plane::new(image, dimensions, texture.border)).collect();
        Self::of_planes(texture, sampler, dimensions, planes)
    }

    /// Reads as (0, 0, 0, 1) in this kind of number.
    pub fn incomplete(kind: Kind) -> Self {
        Self { one: one(kind), ..Self::new(&Texture::default(), &Sampler::default(), []) }
    }

    fn of_planes(texture: &Texture, sampler: &Sampler, dimensions: usize, mut planes: Vec<Plane<'a>>) -> Self {
        let (format, extent) = match planes.first().map(|plane| (plane.image.format(), plane.image.extent())) {
            Some((Format::Plain(format), extent)) => (format, extent),
            Some((Format::Block(format), extent)) => (cache::texel_format(format), extent),
            None => (PixelFormat::RGB8, Default::default()),
        };
        let cube = matches!(texture.target, Target::Cube | Target::CubeArray);
        let multisample = matches!(texture.target, Target::Multisample | Target::MultisampleArray);
        let faces = if cube && extent.depth == 1 { 6 } else { 1 };
        let usable = planes.iter().take_while(|plane| !plane.image.extent().is_empty()).count();
        planes.truncate(usable - usable % faces as usize);

        let layer_slices = if cube {
            6
        } else if multisample {
            texture.samples.max(1)
        } else {
            1
        };
        let (layered, layers) = match texture.target {
            Target::D1Array if extent.depth == 1 => (Layers::Rows, extent.height),
            Target::D1Array | Target::D2Array | Target::CubeArray | Target::MultisampleArray => {
                (Layers::Slices, (extent.depth / layer_slices).max(1))
            }
            _ => (Layers::None, 1),
        };

        let fields = Fields::new(format, texture);
        let sampler = effective_sampler(sampler, texture.target, &fields);
        let seamless = cube && sampler.seamless && texture.border == 0;
        let filtered = sampler.min == Filter::Linear || sampler.mag == Filter::Linear;
        let leaves_image = sampler.wrap[..dimensions].iter().any(|wrap| match wrap {
            Wrap::ClampToBorder | Wrap::MirrorClampToBorder => true,
            Wrap::Clamp | Wrap::MirrorClamp => filtered,
            _ => false,
        }) && texture.border == 0;
        let plain_bytes = format.encoding == Encoding::Unorm8 && texture.space == ColorSpace::Linear;
        let plan = Plan {
            dimensions,
            layers: layered,
            cube,
            seamless,
            normalized: texture.target != Target::Rectangle,
            bytes: plain_bytes && format.is_color() && dimensions < 3 && !leaves_image && !seamless,
            leaves_image,
            border: texture.border,
            anisotropic: sampler.max_anisotropy > 1.0 && sampler.min == Filter::Linear && dimensions == 2 && !cube,
        };
        let level = Level::current();
        Self {
            level,
            plan,
            faces,
            levels: planes.len() as u32 / faces,
            planes,
            layers,
            layer_slices,
            multisample,
            codec: Codec::with_sources(format, fields.list, texture.space, level),
            fields: fields.count,
            border_values: fields.list.map(|field| border_value(format, field, sampler.border_color)),
            outputs: texture.swizzle.map(|swizzle| match swizzle {
                Swizzle::Zero => Source::Zero,
                Swizzle::One => Source::One,
                channel => fields.rgba[channel as usize],
            }),
            one: one(fields.kind),
            sampler,
        }
    }

    #[inline(always)]
    pub(super) fn plane(&self, level: u32, face: u32) -> &Plane<'a> {
        &self.planes[(level * self.faces + face) as usize]
    }

    fn read_as_empty(&self, texels: &mut [Row; 4]) {
        *texels = [0, 0, 0, self.one].map(Row::splat);
    }
}

fn one(kind: Kind) -> u32 {
    if kind.is_integer() { 1 } else { 1.0_f32.to_bits() }
}

/// The fields of a format that a lookup reads.
struct Fields {
    list: [Source<Field>; 4],
    count: usize,
    kind: Kind,
    is_depth: bool,
    /// Which of them is red, green, blue and alpha.
    rgba: [Source<usize>; 4],
}

impl Fields {
    fn new(format: PixelFormat, texture: &Texture) -> Self {
        let wanted = |field: &Field| match field.channel {
            Channel::Depth | Channel::Stencil if format.channels == Channels::DepthStencil => {
                (field.channel == Channel::Stencil) == (texture.depth_mode == DepthMode::Stencil)
            }
            _ => true,
        };
        let (mut list, mut count, mut first) = ([Source::Zero; 4], 0, None);
        for (index, field) in format.fields().filter(wanted).enumerate() {
            first = first.or(Some(field));
            if field.channel != Channel::Padding {
                (list[index], count) = (Source::Field(field), index + 1);
            }
        }
        let is_depth = first.is_some_and(|field| field.channel == Channel::Depth);
        let (value, zero, one) = (Source::Field(0), Source::Zero, Source::One);
        let rgba = match texture.depth_mode {
            _ if format.is_color() => codec::sources(format, Luminance::Replicate).map(|source| {
                source.map(|field| list.iter().take_while(|&&listed| listed != Source::Field(field)).count())
            }),
            DepthMode::Luminance if is_depth => [value, value, value, one],
            DepthMode::Intensity if is_depth => [value; 4],
            DepthMode::Alpha if is_depth => [zero, zero, zero, value],
            _ => [value, zero, zero, one],
        };
        Self { list, count, kind: first.map_or(Kind::Float, |field| field.kind), is_depth, rgba }
    }
}

/// The sampler without what does not apply to this texture.
fn effective_sampler(sampler: &Sampler, target: Target, fields: &Fields) -> Sampler {
    let mut sampler = *sampler;
    if fields.kind.is_integer() {
        (sampler.min, sampler.mag) = (Filter::Nearest, Filter::Nearest);
        sampler.mip = sampler.mip.and(Some(Filter::Nearest));
    }
    if sampler.seamless && matches!(target, Target::Cube | Target::CubeArray) {
        sampler.wrap = [Wrap::ClampToEdge; 3];
    }
    sampler.compare = sampler.compare.filter(|_| fields.is_depth);
    sampler.max_anisotropy = sampler.max_anisotropy.min(MAX_ANISOTROPY);
    sampler
}

/// The border colour as the format would hold it, but for rounding.
fn border_value(format: PixelFormat, field: Source<Field>, color: [u32; 4]) -> u32 {
    let Source::Field(field) = field else { return 0 };
    let bits = match codec::slot(format, field.channel) {
        Source::Field(slot) => color[slot],
        _ => color[0],
    };
    let (value, signed_max) = (f32::from_bits(bits), (field.mask() >> 1) as i32);
    match field.kind {
        Kind::Unorm => value.clamp(0.0, 1.0).to_bits(),
        Kind::Snorm => value.clamp(-1.0, 1.0).to_bits(),
        Kind::Uint => bits.min(field.mask()),
        Kind::Sint => (bits as i32).clamp(!signed_max, signed_max) as u32,
        Kind::Float if field.bits < 16 => value.max(0.0).to_bits(),
        Kind::Float => bits,
    }
}

impl lanes::Texture for Bound<'_> {
    fn sample(&self, request: &SampleRequest, texels: &mut [Row; 4]) {
        if self.planes.is_empty() {
            self.read_as_empty(texels);
        } else if self.plan == Plan::COMMON {
            dispatch!(self.level, lookup::sample_common(self, request, texels));
        } else {
            dispatch!(self.level, lookup::sample(self, self.plan, request, texels));
        }
    }

    fn fetch(&self, mask: Mask, coords: [&Row; 3], level: &Row, texels: &mut [Row; 4]) {
        if self.planes.is_empty() {
            return self.read_as_empty(texels);
        }
        dispatch!(self.level, lookup::fetch(self, mask, coords, level, texels));
    }

    fn size(&self, _: Mask, level: &Row, size: &mut [Row; 4]) {
        *size = [Row::ZERO; 4];
        let Some(base) = self.planes.first() else { return };
        for (row, base) in size.iter_mut().zip(&base.size[..self.plan.dimensions]) {
            row.0 = level.0.map(|level| base.unbounded_shr(level).max(1));
        }
        if self.plan.layers != Layers::None {
            size[self.plan.dimensions] = Row::splat(self.layers);
        }
    }
}
