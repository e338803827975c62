//! Texels of any uncompressed format to red, green, blue and alpha, and back, a row of lanes at a time.

mod number;
pub(crate) mod words;

pub(crate) use number::ChannelCodec;

use crate::{Channel, ColorSpace, Encoding, Field, PixelFormat};
use tepui_base::lanes::{LANES, Row};
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, Vector, dispatch};

pub(crate) const EMPTY_ROWS: [Row; 4] = [Row([0; LANES]); 4];

/// How luminance and intensity relate to red, green and blue.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Luminance {
    /// Luminance reads as (L, L, L, 1), intensity as (I, I, I, I), and both are written from red.
    #[default]
    Replicate,
    /// Both read as (L, 0, 0, 1) and are written from red, as in `glGetTexImage`.
    Red,
    /// Like `Red`, but written as R + G + B, as in `glReadPixels`.
    Sum,
}

/// Where one of red, green, blue and alpha comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChannelSource<T> {
    Zero,
    One,
    Field(T),
}

/// The fields behind red, green, blue and alpha. Depth, or else stencil, reads as red.
pub(crate) fn sources(format: PixelFormat, luminance: Luminance) -> [ChannelSource<Field>; 4] {
    let mut sources = [ChannelSource::Zero, ChannelSource::Zero, ChannelSource::Zero, ChannelSource::One];
    for field in format.fields() {
        let slots = match (field.channel, luminance, slot(format, field.channel)) {
            (Channel::Luminance, Luminance::Replicate, _) => 0..3,
            (Channel::Intensity, Luminance::Replicate, _) => 0..4,
            (_, _, ChannelSource::Field(slot)) => slot..slot + 1,
            _ => 0..0,
        };
        sources[slots].fill(ChannelSource::Field(field));
    }
    sources
}

/// Which of red, green, blue and alpha a channel is written from.
pub(crate) fn slot(format: PixelFormat, channel: Channel) -> ChannelSource<usize> {
    match channel {
        Channel::Stencil if format.has_depth() => ChannelSource::Zero,
        Channel::Red | Channel::Luminance | Channel::Intensity | Channel::Depth | Channel::Stencil => {
            ChannelSource::Field(0)
        }
        Channel::Green => ChannelSource::Field(1),
        Channel::Blue => ChannelSource::Field(2),
        Channel::Alpha => ChannelSource::Field(3),
        Channel::Padding => ChannelSource::One,
    }
}

/// Values are the bits of floats, or integers for an integer format. Writing clamps them to the format's range.
#[derive(Clone, Copy, Debug)]
pub struct Codec {
    format: PixelFormat,
    level: SimdLevel,
    one: u32,
    /// For red to alpha: the word, and the number in it.
    reads: [ChannelSource<(u8, ChannelCodec)>; 4],
    /// For each field: the word, the number in it, and the value that goes there.
    writes: [Option<(u8, ChannelCodec, ChannelSource<u8>)>; 4],
}

impl Codec {
    pub fn new(format: PixelFormat) -> Self {
        Self::in_space(format, ColorSpace::Linear)
    }

    /// With sRGB, reading gives linear values and writing takes them.
    pub fn in_space(format: PixelFormat, space: ColorSpace) -> Self {
        Self::with_sources(format, sources(format, Luminance::Replicate), space, SimdLevel::current())
    }

    pub(crate) fn with_sources(
        format: PixelFormat,
        from: [ChannelSource<Field>; 4],
        space: ColorSpace,
        level: SimdLevel,
    ) -> Self {
        let mut writes = [None; 4];
        for (write, field) in writes.iter_mut().zip(format.fields()) {
            let value = slot(format, field.channel).map(|slot| slot as u8);
            *write = Some((field.shift / 32, ChannelCodec::new(format, field, space), value));
        }
        let reads = from.map(|source| source.map(|field| (field.shift / 32, ChannelCodec::new(format, field, space))));
        let one = if format.kind().is_integer() { 1 } else { 1.0_f32.to_bits() };
        Self { format, level, one, reads, writes }
    }

    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// Reads up to a row's worth of consecutive texels. Lanes past them are left with any value.
    pub fn unpack_planar(&self, texels: &[u8], rgba: &mut [Row; 4]) {
        let size = self.format.texel_bytes();
        words::load(self.level, texels, size, rgba);
        self.decode(rgba, texels.len() / size);
    }

    /// Writes up to a row's worth of consecutive texels, using `rgba` as scratch space.
    pub fn pack_planar(&self, rgba: &mut [Row; 4], texels: &mut [u8]) {
        let size = self.format.texel_bytes();
        self.encode(rgba, texels.len() / size);
        words::store(self.level, rgba, size, texels);
    }

    /// Reads as many texels as `rgba` holds.
    pub fn unpack(&self, texels: &[u8], rgba: &mut [[u32; 4]]) {
        let (size, mut rows) = (self.format.texel_bytes(), EMPTY_ROWS);
        for (texels, rgba) in texels[..rgba.len() * size].chunks(LANES * size).zip(rgba.chunks_mut(LANES)) {
            self.unpack_planar(texels, &mut rows);
            words::store(self.level, &rows, 16, bytemuck::cast_slice_mut(rgba));
        }
    }

    /// Turns the 32-bit words of the first `count` texels into their values, in place.
    pub(crate) fn decode(&self, rows: &mut [Row; 4], count: usize) {
        dispatch!(self.level, decode(self, rows, count));
    }

    /// Turns the values of the first `count` texels into their 32-bit words, in place.
    pub(crate) fn encode(&self, rows: &mut [Row; 4], count: usize) {
        dispatch!(self.level, encode(self, rows, count));
    }
}

impl<T> ChannelSource<T> {
    fn map<U>(self, map: impl FnOnce(T) -> U) -> ChannelSource<U> {
        match self {
            Self::Zero => ChannelSource::Zero,
            Self::One => ChannelSource::One,
            Self::Field(field) => ChannelSource::Field(map(field)),
        }
    }
}

#[inline(always)]
fn load_rows<V: Vector>([a, b, c, d]: &[Row; 4], at: usize) -> [Int<V>; 4] {
    [Int::get(a, at), Int::get(b, at), Int::get(c, at), Int::get(d, at)]
}

#[inline(always)]
fn decode<V: Vector>(codec: &Codec, rows: &mut [Row; 4], count: usize) {
    for at in (0..count.min(LANES)).step_by(V::LANES) {
        let words = load_rows::<V>(rows, at);
        for (read, row) in codec.reads.iter().zip(rows.iter_mut()) {
            match *read {
                ChannelSource::Zero => 0.into(),
                ChannelSource::One => codec.one.into(),
                ChannelSource::Field((word, number)) => number.decode(words[usize::from(word) % 4]),
            }
            .put(row, at);
        }
    }
}

#[inline(always)]
fn encode<V: Vector>(codec: &Codec, rows: &mut [Row; 4], count: usize) {
    for at in (0..count.min(LANES)).step_by(V::LANES) {
        let values = load_rows::<V>(rows, at);
        if codec.format.encoding == Encoding::SharedExponent {
            let rgb = [values[0].as_float(), values[1].as_float(), values[2].as_float()];
            number::encode_shared_exponent(rgb).put(&mut rows[0], at);
            continue;
        }
        // Fields come in the order of their words, so each word is built up and stored before the next.
        let (mut current, mut bits) = (0, Int::from(0));
        for write in &codec.writes {
            let Some((word, number, source)) = *write else { break };
            let field = number.encode(match source {
                ChannelSource::Zero => 0.into(),
                ChannelSource::One => codec.one.into(),
                ChannelSource::Field(slot) => values[usize::from(slot) % 4],
            });
            (current, bits) = (word, if word == current { bits | field } else { field });
            bits.put(&mut rows[usize::from(word) % 4], at);
        }
    }
}
