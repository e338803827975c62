//! Fetches texels, and decodes their channels.

use tepui_texel::sample::ChannelForm;

use super::texture::{Level, Texture};
use crate::compile::expression::{Float, Int};
use crate::compile::graph::{Fetch, Node, Record};
use crate::program::Resource;

/// Thrice a byte, times this, rounds as the byte over 255 does.
pub(super) const THRICE_TO_UNIT: f32 = 1.0 / 765.0;

/// A texel within the words of a record.
#[derive(Clone, Copy)]
pub(super) struct Texel<'g> {
    pub words: [Int<'g>; 4],
    pub first_bit: u8,
}

/// A slice of an image. All its numbers must be in range.
#[derive(Clone, Copy)]
pub(super) struct Plane<'g> {
    pub level: Level<'g>,
    image: Int<'g>,
    start: Int<'g>,
}

impl<'g> Texture<'g> {
    /// `slice` counts layers and the faces or samples within them, or is the third coordinate of a volume.
    pub fn plane(self, level: &Level<'g>, slice: Int<'g>) -> Plane<'g> {
        let (number, level) = (level.number, *level);
        if self.key.has_face_images {
            Plane { level, image: (number << 2) + number + number + slice, start: self.int(0) }
        } else {
            Plane { level, image: number, start: slice * level.slice_pitch }
        }
    }

    /// How many texels lie before one in its image.
    pub fn index(self, plane: &Plane<'g>, x: Int<'g>, y: Int<'g>) -> Int<'g> {
        if self.dimensions() == 1 { plane.start + x } else { y.dot_halves(plane.level.row_pitch) + plane.start + x }
    }

    /// Reads a record at each of one or two indices. A pair needs its `gap`, and the lanes in which that `matters`.
    pub fn records(
        self,
        plane: &Plane<'g>,
        record: Record,
        indices: &[Int<'g>],
        [gap, matters]: [Int<'g>; 2],
    ) -> [[Int<'g>; 4]; 2] {
        let bytes = self.key.texel_bytes;
        let reach = record.load_bytes().div_ceil(bytes);
        let mut is_irregular = gap & matters;
        // The taps themselves are inside, so only a load that takes more can overrun.
        let loads_only_taps = bytes.is_power_of_two() && (reach == 1 || matters.1 == crate::Value::TRUE);
        if !loads_only_taps {
            let furthest = indices[1..].iter().fold(indices[0], |furthest, &index| furthest.max(index));
            is_irregular = is_irregular | furthest.greater(plane.level.texels - i32::from(reach));
        }
        let in_units = |&index: &Int<'g>| (1..bytes / record.unit()).fold(index, |sum, _| sum + index).1;
        let fetch = Fetch {
            descriptor: self.pure(Node::Descriptor(Resource::Texture(self.sampler), 0)).1,
            record,
            image: plane.image.1,
            first: in_units(&indices[0]),
            second: indices.get(1).map(in_units),
            gap: gap.1,
            is_irregular: is_irregular.1,
            prefetches: self.prefetches,
        };
        self.graph.borrow_mut().fetch(fetch).map(|words| words.map(|word| self.int(word)))
    }

    /// The texels at one or two indices.
    pub fn single_texels(self, plane: &Plane<'g>, indices: &[Int<'g>]) -> [Texel<'g>; 2] {
        let records = self.records(plane, Record::Texel(self.key.texel_bytes), indices, [self.int(0); 2]);
        records.map(|words| Texel { words, first_bit: 0 })
    }

    /// A float, or the bits of an integer.
    pub fn decode(self, texel: &Texel<'g>, shift: u8, bits: u8, form: ChannelForm) -> Float<'g> {
        let position = texel.first_bit + shift;
        let (word, shift, bits) = (texel.words[usize::from(position / 32)], i32::from(position % 32), i32::from(bits));
        let unsigned = || match (shift + bits, shift, bits) {
            (32, ..) => word >> shift,
            (_, 8 | 16, 8) => word.pick_bytes([Some(shift as u8 / 8), None, None, None]),
            _ => (word >> shift) & ((1 << bits) - 1),
        };
        let signed = || (word << (32 - shift - bits)).sar(32 - bits);
        match form {
            ChannelForm::Unorm if bits == 8 && shift % 8 == 0 => {
                spread_bytes(word, shift as u8 / 8).dot_halves(3 << (shift & 16)).to_float() * THRICE_TO_UNIT
            }
            // Dividing by one less than 2^24 moves every such number up to the next float.
            ChannelForm::Unorm if bits == 24 => {
                let value = unsigned().to_float();
                value.mul_add((f32::EPSILON / 2.0).next_up(), value) * (f32::EPSILON / 2.0)
            }
            ChannelForm::Unorm => normalize(unsigned().to_float(), bits),
            ChannelForm::Snorm => normalize(signed().to_float(), bits - 1).max(-1.0),
            ChannelForm::Raw => unsigned().as_float(),
            ChannelForm::Sint => signed().as_float(),
            ChannelForm::Half if shift == 0 => word.low_half(),
            ChannelForm::Half => word.high_half(),
            ChannelForm::SmallFloat => (unsigned() << (15 - bits)).low_half(),
            ChannelForm::SharedExponent => unsigned().to_float() * (((word >> 27) + (127 - 15 - 9)) << 23).as_float(),
            ChannelForm::Srgb8 => self.pure(Node::Srgb(word.1, shift as u8 / 8)).as_float(),
        }
    }
}

/// The even bytes of a word or the odd ones, as `byte` is, each in a half.
pub(super) fn spread_bytes(word: Int<'_>, byte: u8) -> Int<'_> {
    if byte.is_multiple_of(2) { word & 0x00ff_00ff } else { word.pick_bytes([Some(1), None, Some(3), None]) }
}

/// `value / (2^bits - 1)`, for fewer than 24 bits.
fn normalize(value: Float<'_>, bits: i32) -> Float<'_> {
    let power = f64::from(1 << bits);
    value.mul_add((1.0 / power) as f32, value * (1.0 / (power * (power - 1.0))) as f32)
}
