//! Writes a batch of colours to one image: blending, logic op, packing and the channel mask.

use bytemuck::{cast_slice, cast_slice_mut};
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{QuadVector, dispatch};
use tepui_shader::{Row, Slot};
use tepui_texel::{Channel, Channels, Codec, ColorSpace, Encoding, NumericType, PixelFormat};

use super::blend::{Operands, blend};
use super::load_store::Rows;
use super::rgba8::{AlphaBlend, ByteWriter};
use super::shaded::Shaded;
use crate::LogicOp;
use crate::job::DrawJob;
use crate::target::{BandImage, ColorFormat};

pub struct ColorScratch {
    source: [Row; 4],
    second: [Row; 4],
    destination: [Row; 4],
    blended: [Row; 4],
    /// These three hold consecutive texels.
    stored: [Row; 4],
    previous: [Row; 4],
    packed: [Row; 4],
    pub spare: [Row; 4],
}

impl ColorScratch {
    pub const fn new() -> Self {
        let [source, second, destination, blended, stored, previous, packed, spare] = [[Row::ZERO; 4]; _];
        Self { source, second, destination, blended, stored, previous, packed, spare }
    }
}

enum Path {
    Bytes(ByteWriter),
    General(General),
}

struct General {
    codec: Codec,
    blends: bool,
    /// The range to which the shader's colours are clamped.
    limits: Option<[f32; 2]>,
    logic_op: LogicOp,
    /// The bits of a texel that keep their values.
    kept: u128,
}

pub struct ColorWriter {
    /// The first of the shader's four outputs.
    pub source: Slot,
    pub is_integer: bool,
    path: Path,
}

impl ColorWriter {
    /// `None` if nothing would change.
    pub fn new(job: &DrawJob, target: &ColorFormat, source: Slot) -> Option<Self> {
        let (state, format) = (job.state, target.format);
        let kind = format.kind();
        let masked = state.masked_channels[usize::from(target.draw_buffer)] & 15;
        if masked == 15 {
            return None;
        }
        let kept = if masked == 0 { 0 } else { kept_bits(format, masked) };
        let blends = state.blended >> target.draw_buffer & 1 != 0 && !kind.is_integer() && state.logic_op.is_none();
        // OpenGL 4.6, section 17.3.9: a logic op does nothing to floats, nor to colours that are made sRGB.
        let has_bits = kind != NumericType::Float && target.space == ColorSpace::Linear;
        let logic_op = state.logic_op.filter(|_| has_bits).unwrap_or(LogicOp::COPY);

        let alpha_blend = if blends { AlphaBlend::new(&state.blend) } else { None };
        let is_plain = format.encoding == Encoding::Unorm8
            && matches!(format.channels, Channels::Rgba | Channels::Bgra | Channels::Rgbx | Channels::Bgrx)
            && (target.space, logic_op) == (ColorSpace::Linear, LogicOp::COPY);
        let path = if is_plain && blends == alpha_blend.is_some() {
            let channels = format.channels.list();
            let filled = if channels[3] == Channel::Padding { 0xff << 24 } else { 0 };
            let swaps_red_and_blue = channels[0] == Channel::Blue;
            Path::Bytes(ByteWriter { swaps_red_and_blue, filled, kept: kept as u32, blend: alpha_blend })
        } else {
            let limits = match kind {
                NumericType::Uint | NumericType::Sint => None,
                // Packing clamps.
                NumericType::Unorm if !blends => None,
                _ if state.colors.clamp_fragment => Some([0.0, 1.0]),
                NumericType::Unorm => Some([0.0, 1.0]),
                NumericType::Snorm if blends => Some([-1.0, 1.0]),
                _ => None,
            };
            Path::General(General { codec: Codec::in_space(format, target.space), blends, limits, logic_op, kept })
        };
        Some(Self { source, is_integer: kind.is_integer(), path })
    }

    #[inline]
    pub fn bytes(&self) -> Option<&ByteWriter> {
        if let Path::Bytes(bytes) = &self.path { Some(bytes) } else { None }
    }

    #[inline]
    pub fn may_read_second_source(&self) -> bool {
        matches!(self.path, Path::General(General { blends: true, .. }))
    }

    #[inline(always)]
    pub fn write<V: QuadVector>(&self, shaded: &Shaded, image: &mut BandImage, scratch: &mut ColorScratch) {
        match &self.path {
            Path::Bytes(bytes) => bytes.write::<V>(shaded, image, &mut scratch.spare),
            Path::General(general) => general.write(shaded, image, scratch),
        }
    }
}

fn kept_bits(format: PixelFormat, masked_channels: u8) -> u128 {
    let kept = format.fields().filter(|field| {
        let bit = match field.channel {
            Channel::Green => 1,
            Channel::Blue => 2,
            Channel::Alpha => 3,
            Channel::Padding => return false,
            _ => 0,
        };
        masked_channels >> bit & 1 != 0
    });
    kept.fold(0, |bits, field| bits | ((1 << field.bits) - 1) << field.shift)
}

/// Gives the lower limit for a NaN.
#[inline(always)]
fn limit(value: f32, [lowest, highest]: [f32; 2]) -> f32 {
    let value = if value > lowest { value } else { lowest };
    if value < highest { value } else { highest }
}

impl General {
    /// The rows of `color`, or their copies in `room` if they must be clamped.
    fn limited<'a>(&self, level: SimdLevel, color: [&'a Row; 4], room: &'a mut [Row; 4]) -> [&'a Row; 4] {
        let Some(limits) = self.limits else { return color };
        level.vectorize(
            #[inline(always)]
            || {
                for (to, from) in room.iter_mut().zip(color) {
                    to.floats_mut().iter_mut().zip(from.floats()).for_each(|(to, &from)| *to = limit(from, limits));
                }
            },
        );
        room.each_ref()
    }

    #[inline(never)]
    fn write(&self, shaded: &Shaded, image: &mut BandImage, scratch: &mut ColorScratch) {
        let ColorScratch { source, second, destination, blended, stored, previous, packed, spare } = scratch;
        let (quads, level, texel_bytes) = (shaded.quads, shaded.level, self.codec.format().texel_bytes());
        let (lanes, source) = (4 * quads.count, self.limited(level, shaded.color, source));
        let length = lanes * texel_bytes;
        if !self.blends {
            self.codec.pack_planar(source, spare, &mut cast_slice_mut(packed)[..length]);
        }
        let merges = self.kept != 0 || self.logic_op != LogicOp::COPY;
        if !self.blends && !merges {
            for (sample, &live) in quads.live[..shaded.samples].iter().enumerate() {
                Rows::new(image, sample, shaded.first_row).scatter(quads, live, packed);
            }
            return;
        }

        let second =
            if shaded.blend.reads_second_source() { self.limited(level, shaded.second, second) } else { source };
        let constant = match self.codec.format().kind() {
            NumericType::Unorm => shaded.blend.constant.map(|value| limit(value, [0.0, 1.0])),
            NumericType::Snorm => shaded.blend.constant.map(|value| limit(value, [-1.0, 1.0])),
            _ => shaded.blend.constant,
        };
        // Whether `packed` is what blending makes of `previous`. The samples of a pixel are mostly alike.
        let mut has_blended = false;
        shaded.each_disjoint_part(image, |rows, part| {
            rows.gather(quads, part, stored);
            let (texels, previous): (&[u8], &mut [u8]) =
                (&cast_slice(stored)[..length], &mut cast_slice_mut(previous)[..length]);
            if self.blends && !(has_blended && texels == previous) {
                self.codec.unpack_planar(texels, spare, destination);
                let operands = &Operands { source, second, destination, constant, lanes };
                dispatch!(level, blend(operands, shaded.blend, blended, spare));
                self.codec.pack_planar(blended.each_ref(), spare, &mut cast_slice_mut(packed)[..length]);
                if shaded.samples > 1 {
                    previous.copy_from_slice(texels);
                    has_blended = true;
                }
            }
            if merges {
                self.merge(&cast_slice(packed)[..length], cast_slice_mut(stored), texel_bytes);
            }
            rows.scatter(quads, part, if merges { stored } else { packed });
        });
    }

    fn merge(&self, new: &[u8], stored: &mut [u8], texel_bytes: usize) {
        // Every texel size divides this, so one pattern of kept bits serves throughout.
        const PERIOD: usize = 48;
        let texel = self.kept.to_le_bytes();
        let mut kept = [0; PERIOD];
        kept.iter_mut().zip(texel[..texel_bytes].iter().cycle()).for_each(|(kept, byte)| *kept = *byte);
        for (new, stored) in new.chunks(PERIOD).zip(stored.chunks_mut(PERIOD)) {
            for ((&new, stored), kept) in new.iter().zip(stored).zip(&kept) {
                *stored = *stored & kept | self.logic_op.apply(new, *stored) & !kept;
            }
        }
    }
}
