//! The fast path for 2D lookups that reach no border: two loops, where the general path takes five. The bits are the
//! same.

use bytemuck::Zeroable;
use tepui_base::lanes::{LANES, Mask, Row};
use tepui_base::vector::{Float, Int, QuadVector, dispatch};

use super::batch::{Deposit, first_group, mix, vectors};
use super::bound::{BoundTexture, FilterKernel};
use super::filter::{self, Corners};
use super::level_image::PlainTexels;
use super::request::SamplePoint;
use super::wrap::WrapAxis;
use super::{Filter, Wrap};

#[derive(Zeroable)]
pub struct Lookup2d {
    /// Of each tap, x fastest. They may be anything in idle lanes.
    offsets: [Row; 4],
    /// Those of the left taps, moved back to where a whole record can be read.
    records: [Row; 2],
    weights: [Row; 2],
    words: [[Row; 4]; 4],
}

/// One lookup in one level.
#[derive(Clone, Copy)]
pub struct LevelLookup<'a> {
    pub bound: &'a BoundTexture<'a>,
    pub level: u32,
    pub filter: Filter,
    pub point: &'a SamplePoint<'a>,
}

enum Outcome2d {
    Refused,
    Finished,
    Fetched,
}

/// The lanes in which all taps are on the image, and those in which one record holds each row's taps.
struct Located {
    inside: Mask,
    together: Mask,
}

/// Two runs of texels of 3 or 4 bytes, each for a row of 32 pixels and one more. Pictures that are drawn at their own size
/// are read like this, a row of a vector at a time.
#[derive(Clone, Copy)]
struct TexelRuns<'a> {
    rows: [&'a [u8; 4 * (LANES / 2 + 1)]; 2],
    is_packed: bool,
}

impl TexelRuns<'_> {
    /// The texels `step` to the right of those for the lanes from `at` on.
    #[inline(always)]
    fn load<V: QuadVector>(self, at: usize, step: usize) -> Int<V> {
        let (column, [lower, upper]) = (at % LANES / 2 + step, self.rows);
        if self.is_packed {
            Int::load_rows([&lower[3 * column..], &upper[3 * column..]], 3)[0]
        } else {
            Int::load_rows([&lower[4 * column..], &upper[4 * column..]], 4)[0]
        }
    }
}

impl Lookup2d {
    /// Does nothing, and says so, if the texture or one of the lanes needs the general path.
    #[inline(always)]
    pub fn filter(&mut self, lookup: LevelLookup, deposit: Deposit, results: &mut [Row; 4]) -> bool {
        let (LevelLookup { bound, filter, point, .. }, Some(kernel)) = (lookup, lookup.bound.kernel) else {
            return false;
        };
        let outcome = match filter {
            Filter::Nearest => dispatch!(bound.level, Self::nearest(self, &lookup, kernel, &deposit, results)),
            Filter::Linear => dispatch!(bound.level, Self::linear(self, &lookup, kernel, &deposit, results)),
        };
        if let Outcome2d::Fetched = outcome {
            let (taps, none) = (if filter == Filter::Linear { 4 } else { 1 }, [0; 4]);
            let (words, weights, reference) = (&self.words, self.weights.each_ref(), point.reference);
            let corners = Corners { taps, words, weights, border: none, missing: none, reference };
            filter::blend(bound, &corners, deposit, results);
        }
        !matches!(outcome, Outcome2d::Refused)
    }

    #[inline(always)]
    fn nearest<V: QuadVector>(
        &mut self,
        lookup: &LevelLookup,
        kernel: FilterKernel,
        deposit: &Deposit,
        results: &mut [Row; 4],
    ) -> Outcome2d {
        let (lookup, deposit) = (LevelLookup { filter: Filter::Nearest, ..*lookup }, *deposit);
        let Some((texels, together)) = self.find::<V>(lookup, deposit.lanes) else { return Outcome2d::Refused };
        if !together || kernel != FilterKernel::Bytes {
            self.fetch_apart::<V>(&texels, 1, deposit.lanes);
            return Outcome2d::Fetched;
        }
        let fields = lookup.bound.fields.for_channels(lookup.point.channels);
        if let Some(rows) = self.in_rows::<V>(&texels, 0, deposit.lanes) {
            for at in (0..LANES).step_by(V::LANES) {
                deposit.put_fields(filter::widen_bytes(rows.load::<V>(at, 0)), fields, results, at);
            }
            return Outcome2d::Finished;
        }
        for at in vectors::<V>(deposit.lanes) {
            let values = filter::widen_bytes(Int::<V>::load_one(texels.bytes, &self.records[0], at));
            deposit.put_fields(values, fields, results, at);
        }
        Outcome2d::Finished
    }

    #[inline(always)]
    fn linear<V: QuadVector>(
        &mut self,
        lookup: &LevelLookup,
        kernel: FilterKernel,
        deposit: &Deposit,
        results: &mut [Row; 4],
    ) -> Outcome2d {
        let (lookup, deposit) = (LevelLookup { filter: Filter::Linear, ..*lookup }, *deposit);
        let Some((texels, together)) = self.find::<V>(lookup, deposit.lanes) else { return Outcome2d::Refused };
        let (image, size, fields) =
            (texels.bytes, texels.strides[0], lookup.bound.fields.for_channels(lookup.point.channels));
        match kernel {
            FilterKernel::Bytes
                if together
                    && let Some(upper) = self.in_rows::<V>(&texels, 0, deposit.lanes)
                    && let Some(lower) = self.in_rows::<V>(&texels, 1, deposit.lanes) =>
            {
                for at in (0..LANES).step_by(V::LANES) {
                    let taps = [upper.load::<V>(at, 0), upper.load(at, 1), lower.load(at, 0), lower.load(at, 1)];
                    deposit.put_fields(filter::weigh_bytes(taps, self.weights(at)), fields, results, at);
                }
            }
            FilterKernel::Bytes if together && size == 4 => {
                for at in vectors::<V>(deposit.lanes) {
                    let values = filter::weigh_bytes(self.pairs::<V>(image, 4, at), self.weights(at));
                    deposit.put_fields(values, fields, results, at);
                }
            }
            FilterKernel::Bytes if together => {
                for at in vectors::<V>(deposit.lanes) {
                    let values = filter::weigh_bytes(self.pairs::<V>(image, size, at), self.weights(at));
                    deposit.put_fields(values, fields, results, at);
                }
            }
            FilterKernel::FourHalves if together => {
                for at in vectors::<V>(deposit.lanes) {
                    deposit.put_fields(self.four_halves::<V>(image, at), fields, results, at);
                }
            }
            FilterKernel::Words if together && size <= 4 => {
                for at in vectors::<V>(deposit.lanes) {
                    for (texels, words) in self.pairs::<V>(image, size, at).into_iter().zip(0..4) {
                        texels.put(&mut self.words[words][0], at);
                    }
                }
                return Outcome2d::Fetched;
            }
            _ => {
                self.fetch_apart::<V>(&texels, 4, deposit.lanes);
                return Outcome2d::Fetched;
            }
        }
        Outcome2d::Finished
    }

    /// Locates the taps, and tells whether `records` hold them all.
    #[inline(always)]
    fn find<'a, V: QuadVector>(&mut self, lookup: LevelLookup<'a>, lanes: Mask) -> Option<(PlainTexels<'a>, bool)> {
        let LevelLookup { bound, level, filter, point } = lookup;
        let (face, same_face) = if bound.faces > 1 { first_group::<V>(point.face, lanes) } else { (0, lanes) };
        let image = bound.image(level, face);
        let texels = image.texels(0).filter(|texels| texels.bytes.len() >= 4 && same_face == lanes)?;
        let (x, y) = (WrapAxis::new(bound, image, filter, point, 0), WrapAxis::new(bound, image, filter, point, 1));
        // Naming the commonest modes gives each a loop with no choices in it.
        macro_rules! with_wraps {
            ($wraps:expr) => {
                self.locate::<V>(
                    [WrapAxis { wrap: $wraps[0], ..x }, WrapAxis { wrap: $wraps[1], ..y }],
                    &texels,
                    lookup,
                    lanes,
                )
            };
        }
        let located = match [x.wrap, y.wrap] {
            [Wrap::Repeat, Wrap::Repeat] => with_wraps!([Wrap::Repeat; 2]),
            [Wrap::ClampToEdge, Wrap::ClampToEdge] => with_wraps!([Wrap::ClampToEdge; 2]),
            wraps => with_wraps!(wraps),
        };
        texels.prefetch(&self.offsets[0], lanes);
        (lanes & !located.inside == 0).then_some((texels, lanes & !located.together == 0))
    }

    #[inline(always)]
    fn locate<V: QuadVector>(
        &mut self,
        [x, y]: [WrapAxis; 2],
        texels: &PlainTexels,
        lookup: LevelLookup,
        lanes: Mask,
    ) -> Located {
        let (LevelLookup { bound, filter, point, .. }, [size, row_stride, slice_stride]) = (lookup, texels.strides);
        let record = if filter == Filter::Linear { (2 * size).max(8) } else { size.max(4) };
        let (last, is_too_small) = (texels.bytes.len() as u32).overflowing_sub(record.next_power_of_two());
        let may_leave = !(x.wrap.stays_inside() && y.wrap.stays_inside()) && bound.leaves_image;
        let (mut inside, mut together) = (if may_leave { 0 } else { lanes }, 0);
        let ([s, t, _], slices, has_slices) = (point.coords, point.slice, bound.has_slices);
        for at in (0..LANES).step_by(V::LANES) {
            let ([left, right], across) = x.taps(Float::<V>::get(s, at));
            let ([upper, lower], down) = y.taps(Float::<V>::get(t, at));
            let mut origin = Int::from(texels.origin);
            if has_slices {
                origin = origin + Int::get(slices, at) * slice_stride;
            }
            let (column, upper_row) = (left * size, upper * row_stride + origin);
            let mut astray = self.place(0, column + upper_row, last, at);
            if filter == Filter::Linear {
                let (right_column, lower_row) = (right * size, lower * row_stride + origin);
                astray = astray | self.place(1, column + lower_row, last, at);
                (right_column + upper_row).put(&mut self.offsets[1], at);
                (right_column + lower_row).put(&mut self.offsets[3], at);
                across.put(&mut self.weights[0], at);
                down.put(&mut self.weights[1], at);
                // Where this mode parts the taps, the right one has no weight.
                if x.wrap != Wrap::ClampToEdge {
                    astray = astray | (left + 1) ^ right;
                }
            }
            together |= astray.equal(0).to_mask(at);
            if may_leave {
                let (first, second) =
                    (left.below(x.size) & upper.below(y.size), right.below(x.size) & lower.below(y.size));
                inside |= (if filter == Filter::Linear { first & second } else { first }).to_mask(at);
            }
        }
        Located { inside, together: if is_too_small { 0 } else { together } }
    }

    /// Keeps the offsets of a row's left taps. Returns zero in the lanes where a record can be read at them.
    #[inline(always)]
    fn place<V: QuadVector>(&mut self, row: usize, offsets: Int<V>, last: u32, at: usize) -> Int<V> {
        offsets.put(&mut self.offsets[2 * row], at);
        offsets.min_unsigned(last).put(&mut self.records[row], at);
        offsets.min_unsigned(last) ^ offsets
    }

    /// The texels of one row of `records`, if they lie side by side as the pixels of a strip do.
    #[inline(always)]
    fn in_rows<'a, V: QuadVector>(&self, texels: &PlainTexels<'a>, row: usize, lanes: Mask) -> Option<TexelRuns<'a>> {
        let (records, size) = (&self.records[row], texels.strides[0]);
        let starts = [records.0[0], records.0[2]];
        if lanes != Mask::MAX
            || size < 3
            || records.0[LANES - 1].wrapping_sub(starts[1]) != (LANES as u32 / 2 - 1) * size
        {
            return None;
        }
        let ([columns, rows], mut astray) = (Int::<V>::lane_offsets(), Int::from(0));
        let first = rows.equal(0).select(starts[0], starts[1]) + columns * size;
        for at in (0..LANES).step_by(V::LANES) {
            astray = astray | (first + at as u32 / 2 * size) ^ Int::get(records, at);
        }
        let row = |start: u32| texels.bytes.get(start as usize..)?.first_chunk();
        let strip = TexelRuns { rows: [row(starts[0])?, row(starts[1])?], is_packed: size == 3 };
        ((astray.equal(0) ^ u32::MAX).to_bits() == 0).then_some(strip)
    }

    #[inline(always)]
    fn weights<V: QuadVector>(&self, at: usize) -> [Float<V>; 2] {
        [Float::get(&self.weights[0], at), Float::get(&self.weights[1], at)]
    }

    /// The four taps, for texels of up to a word. Any bytes past a texel's end hold anything.
    #[inline(always)]
    fn pairs<V: QuadVector>(&self, image: &[u8], size: u32, at: usize) -> [Int<V>; 4] {
        let [a, b] = Int::<V>::load_two(image, &self.records[0], at);
        let [c, d] = Int::<V>::load_two(image, &self.records[1], at);
        let (skipped, kept) = (8 * size, 32 - 8 * size);
        [a, a >> skipped | b << kept, c, c >> skipped | d << kept]
    }

    #[inline(always)]
    fn four_halves<V: QuadVector>(&self, image: &[u8], at: usize) -> [Float<V>; 4] {
        #[inline(always)]
        fn across<V: QuadVector>([a, b, c, d]: [Int<V>; 4], weight: Float<V>) -> [Float<V>; 4] {
            let (a, b, c, d) = (a.widen_halves(), b.widen_halves(), c.widen_halves(), d.widen_halves());
            [mix(a[0], c[0], weight), mix(a[1], c[1], weight), mix(b[0], d[0], weight), mix(b[1], d[1], weight)]
        }
        let [x, y] = self.weights::<V>(at);
        let a = across(Int::<V>::load_four(image, &self.records[0], at), x);
        let b = across(Int::<V>::load_four(image, &self.records[1], at), x);
        [mix(a[0], b[0], y), mix(a[1], b[1], y), mix(a[2], b[2], y), mix(a[3], b[3], y)]
    }

    /// Copies each tap's texel to `words`, with a load of its own. Texels have up to 4 bytes, or 8 or 16.
    #[inline(always)]
    fn fetch_apart<V: QuadVector>(&mut self, texels: &PlainTexels, taps: usize, lanes: Mask) {
        let (image, size, records) = (texels.bytes, texels.strides[0], &mut self.records[0]);
        let last = image.len() as u32 - size.max(4);
        for (offsets, words) in self.offsets.iter().zip(&mut self.words).take(taps) {
            for at in vectors::<V>(lanes) {
                Int::<V>::get(offsets, at).min_unsigned(last).put(records, at);
            }
            for at in vectors::<V>(lanes) {
                match size {
                    8 => put_all(Int::<V>::load_two(image, records, at), words, at),
                    16 => put_all(Int::<V>::load_four(image, records, at), words, at),
                    _ => {
                        // The image's last word may hold more than its last texel.
                        let early = Int::<V>::get(offsets, at) - Int::get(records, at);
                        (Int::<V>::load_one(image, records, at) >> (early << 3)).put(&mut words[0], at);
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn put_all<V: QuadVector, const N: usize>(words: [Int<V>; N], rows: &mut [Row; 4], at: usize) {
    for (word, row) in words.into_iter().zip(rows) {
        word.put(row, at);
    }
}
