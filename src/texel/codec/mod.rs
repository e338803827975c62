//! Texels of any uncompressed format to red, green, blue and alpha, and back, a row of lanes at a time.

mod number;
pub(crate) mod words;

pub(crate) use number::ChannelCodec;

use crate::{Channel, ColorSpace, Encoding, Field, PixelFormat};
use tepui_base::lanes::{LANES, Row};
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Float, Vector, dispatch};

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

    /// Reads up to a row's worth of consecutive texels, by way of `words`. Lanes past them are left with any value.
    pub fn unpack_planar(&self, texels: &[u8], words: &mut [Row; 4], rgba: &mut [Row; 4]) {
        let size = self.format.texel_bytes();
        words::load(self.level, texels, size, words);
        self.decode(words, rgba, texels.len() / size);
    }

    /// Writes up to a row's worth of consecutive texels, by way of `words`.
    pub fn pack_planar(&self, rgba: [&Row; 4], words: &mut [Row; 4], texels: &mut [u8]) {
        let size = self.format.texel_bytes();
        self.encode(rgba, words, texels.len() / size);
        words::store(self.level, words, size, texels);
    }

    /// Reads as many texels as `rgba` holds.
    pub fn unpack(&self, texels: &[u8], rgba: &mut [[u32; 4]]) {
        let (size, mut words, mut rows) = (self.format.texel_bytes(), EMPTY_ROWS, EMPTY_ROWS);
        for (texels, rgba) in texels[..rgba.len() * size].chunks(LANES * size).zip(rgba.chunks_mut(LANES)) {
            self.unpack_planar(texels, &mut words, &mut rows);
            words::store(self.level, &rows, 16, bytemuck::cast_slice_mut(rgba));
        }
    }

    /// Turns the 32-bit words of the first `count` texels into their values.
    pub(crate) fn decode(&self, words: &[Row; 4], rgba: &mut [Row; 4], count: usize) {
        dispatch!(self.level, decode(self, words, rgba, count.min(LANES)));
    }

    /// Turns the values of the first `count` texels into their 32-bit words.
    pub(crate) fn encode(&self, rgba: [&Row; 4], words: &mut [Row; 4], count: usize) {
        dispatch!(self.level, encode(self, rgba, words, count.min(LANES)));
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
fn decode<V: Vector>(codec: &Codec, words: &[Row; 4], rgba: &mut [Row; 4], count: usize) {
    for (read, row) in codec.reads.iter().zip(rgba) {
        match *read {
            ChannelSource::Zero => *row = Row::ZERO,
            ChannelSource::One => *row = Row::splat(codec.one),
            ChannelSource::Field((word, number)) => number.decode_row::<V>(&words[usize::from(word) % 4], row, count),
        }
    }
}

#[inline(always)]
fn encode<V: Vector>(codec: &Codec, rgba: [&Row; 4], words: &mut [Row; 4], count: usize) {
    const ONES: [Row; 2] = [Row::splat(1.0_f32.to_bits()), Row::splat(1)];

    if codec.format.encoding == Encoding::SharedExponent {
        for at in (0..count).step_by(V::LANES) {
            let rgb = [Float::<V>::get(rgba[0], at), Float::get(rgba[1], at), Float::get(rgba[2], at)];
            number::encode_shared_exponent(rgb).put(&mut words[0], at);
        }
        return;
    }
    // Fields come in the order of their words.
    let mut unwritten = 0;
    for &(word, number, source) in codec.writes.iter().flatten() {
        let values = match source {
            ChannelSource::Zero => &Row::ZERO,
            ChannelSource::One => &ONES[usize::from(codec.one == 1)],
            ChannelSource::Field(slot) => rgba[usize::from(slot) % 4],
        };
        number.encode_row::<V>(values, &mut words[usize::from(word) % 4], count, word < unwritten);
        unwritten = word + 1;
    }
}
