//! Packs one value into a format, and writes it all over an image.

use super::bands::for_each_band;
use super::convert::RowConverter;
use crate::{Channel, Channels, ColorSpace, Conversion, Encoding, Field, ImageMut, PixelFormat};
use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClearColor {
    Float([f32; 4]),
    Int([i32; 4]),
    Uint([u32; 4]),
}

impl ClearColor {
    pub fn to_bits(self) -> [u32; 4] {
        match self {
            Self::Float(values) => values.map(f32::to_bits),
            Self::Int(values) => values.map(i32::cast_unsigned),
            Self::Uint(values) => values,
        }
    }

    pub fn to_floats(self) -> [f32; 4] {
        match self {
            Self::Float(values) => values,
            Self::Int(values) => values.map(|value| value as f32),
            Self::Uint(values) => values.map(|value| value as f32),
        }
    }
}

/// One packed texel, and which of its bits are to be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Texel {
    format: PixelFormat,
    bits: u128,
    mask: u128,
}

impl Texel {
    pub fn from_bytes(format: PixelFormat, bytes: &[u8]) -> Self {
        let (size, mut padded) = (format.texel_bytes(), [0; 16]);
        padded[..size].copy_from_slice(&bytes[..size]);
        Self { format, bits: u128::from_le_bytes(padded), mask: u128::MAX >> (128 - 8 * size) }
    }

    /// `space` is that of the format; the colour is linear. A float for an integer format, or the reverse, is
    /// undefined in GL, and is taken by its numeric value.
    pub fn color(format: PixelFormat, color: ClearColor, space: ColorSpace) -> Self {
        let _float = FloatGuard::new();
        let (encoding, bytes): (_, [u8; 16]) = match (color, format.kind().is_integer()) {
            (ClearColor::Float(rgba), false) => (Encoding::Float, bytemuck::cast(rgba)),
            (ClearColor::Int(rgba), false) => (Encoding::Float, bytemuck::cast(rgba.map(|value| value as f32))),
            (ClearColor::Uint(rgba), false) => (Encoding::Float, bytemuck::cast(rgba.map(|value| value as f32))),
            (ClearColor::Float(rgba), true) => (Encoding::Sint32, bytemuck::cast(rgba.map(|value| value as i32))),
            (ClearColor::Int(rgba), true) => (Encoding::Sint32, bytemuck::cast(rgba)),
            (ClearColor::Uint(rgba), true) => (Encoding::Uint32, bytemuck::cast(rgba)),
        };
        let (from, mut packed) = (PixelFormat::new(Channels::Rgba, encoding), [0; 16]);
        let conversion = Conversion { dst_space: space, ..Conversion::default() };
        RowConverter::new(SimdLevel::current(), from, format, &conversion)
            .row(&bytes, &mut packed[..format.texel_bytes()]);
        Self::from_bytes(format, &packed)
    }

    /// Writes only depth. A fixed-point format clamps it to [0, 1].
    pub fn depth(format: PixelFormat, depth: impl Into<f64>) -> Self {
        let (_float, depth) = (FloatGuard::new(), depth.into());
        Self::of_channel(format, Channel::Depth, |field| match field.kind {
            crate::NumericType::Float => (depth as f32).to_bits(),
            _ => (depth.clamp(0.0, 1.0) * f64::from(field.mask())).round_ties_even() as u32,
        })
    }

    /// Writes only stencil.
    pub fn stencil(format: PixelFormat, index: u32) -> Self {
        Self::of_channel(format, Channel::Stencil, |field| index & field.mask())
    }

    fn of_channel(format: PixelFormat, channel: Channel, value: impl FnOnce(Field) -> u32) -> Self {
        let field = format.field(channel);
        Self { format, bits: field.map_or(0, |field| place(field, value(field))), mask: field.map_or(0, all_of) }
    }

    /// Leaves out the channels among red, green, blue and alpha that are not enabled.
    pub fn masked_color(mut self, enabled: [bool; 4]) -> Self {
        for field in self.format.fields() {
            if matches!(crate::codec::slot(self.format, field.channel), crate::codec::ChannelSource::Field(slot) if !enabled[slot])
            {
                self.mask &= !all_of(field);
            }
        }
        self
    }

    /// Leaves out the stencil bits that are clear in `enabled`.
    pub fn masked_stencil(mut self, enabled: u32) -> Self {
        self.mask &= !self.format.field(Channel::Stencil).map_or(0, |field| place(field, !enabled & field.mask()));
        self
    }

    /// Writes both, such as depth and stencil.
    pub fn and(self, other: Self) -> Self {
        Self { bits: self.bits & !other.mask | other.bits & other.mask, mask: self.mask | other.mask, ..self }
    }

    /// The texel's bytes, and zeros after them.
    pub fn to_bytes(self) -> [u8; 16] {
        self.bits.to_le_bytes()
    }
}

fn place(field: Field, value: u32) -> u128 {
    u128::from(value) << field.shift
}

fn all_of(field: Field) -> u128 {
    place(field, field.mask())
}

/// A whole number of texels of any size, and of vectors.
const PATTERN_BYTES: usize = 192;
type FillPattern = [u8; PATTERN_BYTES];

/// Writes `texel` to every texel of `dst`, whose blocks must be of the same size.
pub fn fill(dst: ImageMut<'_>, texel: &Texel) {
    let size = texel.format.texel_bytes();
    assert_eq!(size, dst.block_bytes(), "the texel was packed for another format");
    let used = texel.format.fields().map(all_of).fold(0, |all, field| all | field);
    if texel.mask & used == 0 {
        return;
    }
    let repeat = |bits: u128| {
        let mut pattern = [0; PATTERN_BYTES + 16];
        (0..PATTERN_BYTES).step_by(size).for_each(|at| pattern[at..at + 16].copy_from_slice(&bits.to_le_bytes()));
        std::array::from_fn(|at| pattern[at])
    };
    let bits = repeat(texel.bits & texel.mask);
    // Bits that no channel uses need not be kept, which saves reading the image.
    let kept = (used & !texel.mask != 0).then(|| repeat(!texel.mask));
    let level = SimdLevel::current();
    for_each_band(dst, size, |_, mut band| {
        if band.is_tight() {
            return fill_row(level, band.into_bytes(), &bits, kept.as_ref());
        }
        let blocks = band.blocks();
        for z in 0..blocks.depth {
            (0..blocks.height).for_each(|y| fill_row(level, band.row_mut(y, z), &bits, kept.as_ref()));
        }
    });
}

fn fill_row(level: SimdLevel, row: &mut [u8], bits: &FillPattern, kept: Option<&FillPattern>) {
    #[inline(always)]
    fn merge(run: &mut [u8], bits: &FillPattern, kept: &FillPattern) {
        for ((byte, bits), kept) in run.iter_mut().zip(bits).zip(kept) {
            *byte = *byte & kept | bits;
        }
    }
    let (runs, rest) = row.as_chunks_mut::<PATTERN_BYTES>();
    level.vectorize(
        #[inline(always)]
        || match kept {
            Some(kept) => {
                for run in runs {
                    merge(run, bits, kept);
                }
                merge(rest, bits, kept);
            }
            None => {
                // In vector-sized pieces, which stay in registers and are stored without a call.
                let pieces: [[u8; 32]; PATTERN_BYTES / 32] = bytemuck::cast(*bits);
                for run in runs {
                    for (part, piece) in run.as_chunks_mut::<32>().0.iter_mut().zip(pieces) {
                        *part = piece;
                    }
                }
                rest.copy_from_slice(&bits[..rest.len()]);
            }
        },
    );
}
