//! Nearest and linear filtering within one level, with the border colour, depth comparison and the edges of a cube.

use tepui_texel::sample::{ChannelForm, ChannelKey, Compare, Filter, Wrap};

use super::cube::MajorAxis;
use super::texels::{Plane, THRICE_TO_UNIT, Texel, spread_bytes};
use super::texture::{Level, Texture};
use super::wrap::AxisTaps;
use crate::Value;
use crate::compile::expression::{Float, Int};
use crate::compile::graph::Record;

pub(super) type Color<'g> = [Float<'g>; 4];

/// The coordinates of a lookup, once its cube face and layer are known.
#[derive(Clone, Copy)]
pub(super) struct SamplePoint<'g> {
    pub coords: [Float<'g>; 3],
    pub face: Option<MajorAxis<'g>>,
    /// The first slice of the layer.
    pub layer_start: Int<'g>,
    pub offset: [i32; 3],
    /// What depths are compared with.
    pub reference: Option<Float<'g>>,
}

/// 1, 2 or 4 texels, x fastest.
struct Corners<'a, 'g> {
    texels: &'a [Texel<'g>],
    weights: [Float<'g>; 2],
    is_border: [Int<'g>; 4],
    /// The lanes in which each falls off a corner of the cube.
    is_missing: Option<[Int<'g>; 4]>,
    reference: Option<Float<'g>>,
}

impl<'g> Texture<'g> {
    /// Computes each channel that shows a field, from its number, lowest bit, width and form.
    pub fn channels(self, field: &dyn Fn(usize, u8, u8, ChannelForm) -> Float<'g>) -> Color<'g> {
        let mut color = [self.float(0.0); 4];
        for (channel, key) in self.key.channels.into_iter().enumerate() {
            color[channel] = match key {
                ChannelKey::Zero => self.float(0.0),
                ChannelKey::One => self.float(1.0),
                ChannelKey::IntegerOne => self.float(1),
                ChannelKey::Field { shift, bits, form } => field(channel, shift, bits, form),
                ChannelKey::Again(earlier) => color[usize::from(earlier)],
            };
        }
        color
    }

    /// A weight of zero keeps `a` to the bit, whatever `b` is.
    pub fn mix(self, a: Float<'g>, b: Float<'g>, weight: Float<'g>) -> Float<'g> {
        let is_normalized = |key: &ChannelKey| {
            !matches!(
                key,
                ChannelKey::Field { form: ChannelForm::Raw | ChannelForm::Half | ChannelForm::SmallFloat, .. }
            )
        };
        // The sum does that by itself, if there is no infinity, NaN or negative zero.
        let is_tame = !self.key.has_border_color && self.key.channels.iter().all(is_normalized);
        let mixed = a + (b - a) * weight;
        if is_tame { mixed } else { weight.equal(0.0).choose(a, mixed) }
    }

    pub fn mix_colors(self, a: Color<'g>, b: Color<'g>, weight: Float<'g>) -> Color<'g> {
        self.channels(&|channel, _, _, _| self.mix(a[channel], b[channel], weight))
    }

    pub fn filter(self, point: &SamplePoint<'g>, level: Int<'g>, filter: Filter) -> Color<'g> {
        let level = self.level(level);
        let [x, y, z] = [0, 1, 2].map(|axis| match axis < self.dimensions() {
            true => self.taps(&level, axis, filter, point.coords[axis], point.offset[axis]),
            false => self.no_taps(),
        });
        let in_slice = |side: usize| {
            let slice = point.layer_start + point.face.map_or(z.index[side], MajorAxis::index);
            self.filter_plane(&self.plane(&level, slice), filter, [x, y], z.is_outside[side], point.reference)
        };
        let color = in_slice(0);
        match point.face {
            _ if filter == Filter::Nearest => color,
            Some(face) if self.key.is_seamless => {
                let is_at_edge = x.is_outside[0] | x.is_outside[1] | y.is_outside[0] | y.is_outside[1];
                is_at_edge.branch(&|| self.filter_across_edges(point, face, &level, [x, y]), color)
            }
            _ if self.dimensions() == 3 => self.mix_colors(color, in_slice(1), z.weight),
            _ => color,
        }
    }

    fn filter_plane(
        self,
        plane: &Plane<'g>,
        filter: Filter,
        [x, y]: [AxisTaps<'g>; 2],
        is_off_slices: Int<'g>,
        reference: Option<Float<'g>>,
    ) -> Color<'g> {
        let (bytes, rows) = (self.key.texel_bytes, if filter == Filter::Linear { self.dimensions().min(2) } else { 1 });
        let [left, right] = x.index.map(|x| y.index.map(|y| self.index(plane, x, y)));
        let (left, right, weights) = (&left[..rows], &right[..rows], [x.weight, y.weight]);
        let pairs = |record| {
            // Where clamping parts the taps, the right one has no weight, or is the border or on another face.
            let is_unused = self.key.wrap[0] == Wrap::ClampToEdge || self.key.is_seamless;
            let matters = if is_unused { self.int(0) } else { !x.is_outside[1] };
            self.records(plane, record, left, [x.index[1] - (x.index[0] + 1), matters])
        };
        let texels = if filter == Filter::Nearest {
            [self.single_texels(plane, left)[0]; 4]
        } else if self.key.filters_bytes && rows == 2 {
            let weights = byte_weights(weights);
            let record = if bytes > 2 { Record::InterleavedPair(bytes) } else { Record::Pair(bytes) };
            return self.weigh_bytes(pairs(record), weights);
        } else if bytes <= 8 {
            let records = pairs(Record::Pair(bytes));
            [0, 1, 2, 3].map(|tap| Texel { words: records[tap / 2], first_bit: tap as u8 % 2 * 8 * bytes })
        } else {
            let sides = [left, right].map(|indices| self.single_texels(plane, indices));
            [0, 1, 2, 3].map(|tap| sides[tap % 2][tap / 2])
        };
        let is_border = [0, 1, 2, 3].map(|tap| match self.key.has_border_color {
            true => x.is_outside[tap % 2] | y.is_outside[tap / 2] | is_off_slices,
            false => self.int(0),
        });
        let texels = &texels[..if filter == Filter::Linear { 2 * rows } else { 1 }];
        self.blend(&Corners { texels, weights, is_border, is_missing: None, reference })
    }

    fn filter_across_edges(
        self,
        point: &SamplePoint<'g>,
        face: MajorAxis<'g>,
        level: &Level<'g>,
        [x, y]: [AxisTaps<'g>; 2],
    ) -> Color<'g> {
        let texels = [0, 1, 2, 3].map(|tap| {
            let (column, row) = (tap % 2, tap / 2);
            let moved = face.across_edge(x.unclamped[column], y.unclamped[row], level.size[0] - 1);
            let (is_moved, own) =
                (x.is_outside[column] | y.is_outside[row], [x.index[column], y.index[row], face.index()]);
            let [x, y, face] = [0, 1, 2].map(|part| is_moved.select(moved[part], own[part]));
            let plane = self.plane(level, point.layer_start + face);
            self.single_texels(&plane, &[self.index(&plane, x, y)])[0]
        });
        let is_missing = Some([0, 1, 2, 3].map(|tap| x.is_outside[tap % 2] & y.is_outside[tap / 2]));
        let (weights, is_border) = ([x.weight, y.weight], [self.int(0); 4]);
        self.blend(&Corners { texels: &texels, weights, is_border, is_missing, reference: point.reference })
    }

    /// Blends each byte of two pairs, with no rounding before the end.
    fn weigh_bytes(self, pairs: [[Int<'g>; 4]; 2], weights: [Int<'g>; 2]) -> Color<'g> {
        self.channels(&|_, shift, _, _| {
            let [upper, lower] = [0, 1].map(|row| {
                let (words, byte) = (pairs[row], shift / 8);
                match self.key.texel_bytes {
                    1 => words[0].pick_bytes([Some(0), None, Some(1), None]),
                    _ => spread_bytes(words[usize::from(byte / 2)], byte),
                }
                .dot_halves(weights[row])
            });
            (upper + lower).to_float() * (THRICE_TO_UNIT / (WHOLE_WEIGHT / 3) as f32)
        })
    }

    fn blend(self, corners: &Corners<'_, 'g>) -> Color<'g> {
        let [x, y] = corners.weights;
        self.channels(&|channel, shift, bits, form| {
            let mut values = [self.float(0.0); 4];
            for (tap, texel) in corners.texels.iter().enumerate() {
                values[tap] = self.decode(texel, shift, bits, form);
                if corners.is_border[tap].1 != Value::ZERO {
                    values[tap] = corners.is_border[tap].choose(self.border_color(channel), values[tap]);
                }
                if let (Some(reference), Some(function)) = (corners.reference, self.key.compare) {
                    let reference = if form == ChannelForm::Unorm { reference.clamp(0.0, 1.0) } else { reference };
                    values[tap] = passes(function, reference, values[tap]).choose(self.float(1.0), self.float(0.0));
                }
            }
            if let Some(is_missing) = corners.is_missing {
                // Only three texels meet at a corner of the cube. The fourth is their mean.
                let (found, any) = (values, is_missing[0] | is_missing[1] | is_missing[2] | is_missing[3]);
                let mean = |tap: usize| {
                    let between = found[tap ^ 1] + (found[tap ^ 2] - found[tap ^ 1]) * 0.5;
                    is_missing[tap].choose(between + (found[tap ^ 3] - between) * (1.0 / 3.0), found[tap])
                };
                values = any.branch(&|| [0, 1, 2, 3].map(mean), found);
            }
            let mix = |a: Float<'g>, b: Float<'g>, weight| match corners.reference {
                Some(_) => a + (b - a) * weight,
                None => self.mix(a, b, weight),
            };
            match corners.texels.len() {
                1 => values[0],
                2 => mix(values[0], values[1], x),
                _ => mix(mix(values[0], values[1], x), mix(values[2], values[3], x), y),
            }
        })
    }
}

/// What the integer weights of four texels sum to.
const WHOLE_WEIGHT: i32 = 3 << 13;

/// For each row, those of its left and its right texel as the halves of a word.
fn byte_weights([x, y]: [Float<'_>; 2]) -> [Int<'_>; 2] {
    let x = x * WHOLE_WEIGHT as f32;
    let (right, below, both) = (x.round(), (y * WHOLE_WEIGHT as f32).round(), (x * y).round());
    let upper_right = right - both;
    [(below.with(WHOLE_WEIGHT) - below - upper_right).join_halves(upper_right), (below - both).join_halves(both)]
}

/// A NaN counts as greater.
fn passes<'g>(function: Compare, reference: Float<'g>, depth: Float<'g>) -> Int<'g> {
    match function {
        Compare::Never => depth.bits().with(false),
        Compare::Less => reference.less(depth),
        Compare::Equal => reference.equal(depth),
        Compare::LessEqual => reference.at_most(depth),
        Compare::Greater => !reference.at_most(depth),
        Compare::NotEqual => reference.unequal(depth),
        Compare::GreaterEqual => !reference.less(depth),
        Compare::Always => depth.bits().with(true),
    }
}
