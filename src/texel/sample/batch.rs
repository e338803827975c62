//! Lane iteration and masked result writes, shared by the steps of a lookup. Each step is a short loop over the whole
//! batch, so that it branches once and its instructions overlap.

use std::ops::Range;

use tepui_base::lanes::{LANES, Mask, Row};
use tepui_base::vector::{Float, Int, Vector};

/// Idle lanes are skipped in groups of this many.
const GROUP: usize = 16;

/// The groups of lanes from the first to the last that has one of `lanes`.
#[inline(always)]
pub fn span(lanes: Mask) -> Range<usize> {
    let (first, end) = (lanes.trailing_zeros() as usize, LANES - lanes.leading_zeros() as usize);
    first / GROUP * GROUP..end.div_ceil(GROUP) * GROUP
}

/// The first lane of each vector in that span.
#[inline(always)]
pub fn vectors<V: Vector>(lanes: Mask) -> impl Iterator<Item = usize> {
    let span = span(lanes);
    (span.start / V::LANES..span.end.div_ceil(V::LANES)).map(|vector| vector.wrapping_mul(V::LANES))
}

pub fn each_lane(mut lanes: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (lanes != 0).then(|| lanes.trailing_zeros() as usize)?;
        lanes &= lanes - 1;
        Some(lane)
    })
}

/// The value in the first of `lanes`, and those of them that have it too.
#[inline(always)]
pub fn first_group<V: Vector>(values: &Row, lanes: Mask) -> (u32, Mask) {
    let (first, mut same) = (values.0[lanes.trailing_zeros() as usize % LANES], 0);
    for at in vectors::<V>(lanes) {
        same |= Int::<V>::get(values, at).equal(first).to_mask(at);
    }
    (first, same & lanes)
}

/// A weight of zero keeps `a` to the bit, whatever `b` is, and so does `b == a`.
#[inline(always)]
pub fn mix<V: Vector>(a: Float<V>, b: Float<V>, weight: Float<V>) -> Float<V> {
    weight.equal(0.0).select(a.bits(), (a + (b - a) * weight).bits()).as_float()
}

/// Where the four elements of a texel go.
#[derive(Clone, Copy, Default)]
pub struct TexelFields {
    pub rows: [u8; 4],
    /// A byte for each, with a bit for each channel that shows it.
    pub wanted: u32,
}

impl TexelFields {
    #[inline(always)]
    pub fn for_channels(self, channels: u8) -> Self {
        Self { wanted: self.wanted & u32::from_ne_bytes([channels; 4]), ..self }
    }
}

/// How the values of some lanes join the rows of results.
#[derive(Clone, Copy)]
pub struct Deposit<'a> {
    pub lanes: Mask,
    pub mode: DepositMode<'a>,
}

#[derive(Clone, Copy)]
pub enum DepositMode<'a> {
    /// The other lanes hold nothing yet, so they may be overwritten.
    First,
    Replace,
    Mix(&'a Row),
}

impl Deposit<'_> {
    #[inline(always)]
    pub fn put<V: Vector>(self, value: Float<V>, row: &mut Row, at: usize) {
        let (old, ours) = (Float::get(row, at), Int::<V>::from_mask(self.lanes, at));
        match self.mode {
            DepositMode::First => value,
            DepositMode::Replace => ours.select(value.bits(), old.bits()).as_float(),
            DepositMode::Mix(weights) => mix(old, value, (Int::get(weights, at) & ours).as_float()),
        }
        .put(row, at);
    }

    /// Puts each field of a texel in its row of the results, if it is wanted.
    #[inline(always)]
    pub fn put_fields<V: Vector>(self, values: [Float<V>; 4], fields: TexelFields, results: &mut [Row; 4], at: usize) {
        macro_rules! put_all {
            ($mode:expr) => {
                for field in 0..4 {
                    if fields.wanted >> (8 * field) & 0xff != 0 {
                        Deposit { mode: $mode, ..self }.put(
                            values[field],
                            &mut results[usize::from(fields.rows[field]) % 4],
                            at,
                        );
                    }
                }
            };
        }
        // One choice for all four.
        match self.mode {
            DepositMode::First => put_all!(DepositMode::First),
            DepositMode::Replace => put_all!(DepositMode::Replace),
            DepositMode::Mix(weights) => put_all!(DepositMode::Mix(weights)),
        }
    }
}

#[inline(always)]
pub fn deposit_rows<V: Vector>(deposit: Deposit, values: &[Row; 4], results: &mut [Row; 4]) {
    for at in vectors::<V>(deposit.lanes) {
        for (values, results) in values.iter().zip(results.iter_mut()) {
            deposit.put(Float::<V>::get(values, at), results, at);
        }
    }
}
