//! Finds and fetches the texels around a point in one level.

use bytemuck::Zeroable;
use tepui_base::lanes::{Mask, Row};
use tepui_base::vector::{Vector, dispatch};

use super::batch::{self, Deposit, DepositMode, first_group};
use super::bound::{BoundTexture, LayerAxis};
use super::filter::{self, Corners};
use super::gather::GatheredTexels;
use super::lookup_2d::{LevelLookup, Lookup2d};
use super::request::SamplePoint;
use super::wrap::{self, AxisTaps, WrapAxis};
use super::{Filter, cube};

#[derive(Zeroable)]
pub struct FilterFootprint {
    fast_path: Lookup2d,
    axes: [AxisTaps; 3],
    fetcher: Fetcher,
    /// The values between two slices of a volume.
    between: [Row; 4],
}

#[derive(Zeroable)]
struct Fetcher {
    gathered: GatheredTexels,
    /// The x, y and slice of texels that lie across an edge of a cube.
    across: [Row; 3],
    /// Up to 2x2 texels, x fastest.
    words: [[Row; 4]; 4],
}

/// The texels to fetch from one slice.
struct Square<'a> {
    level: u32,
    taps: usize,
    x: [&'a Row; 2],
    y: [&'a Row; 2],
    z: &'a Row,
    face: &'a Row,
    /// For each tap, the lanes in which it is off the image.
    outside: [Mask; 4],
    lanes: Mask,
}

impl FilterFootprint {
    #[inline(always)]
    pub fn filter(&mut self, lookup: LevelLookup, deposit: Deposit, results: &mut [Row; 4]) {
        if !self.fast_path.filter(lookup, deposit, results) {
            self.filter_any(lookup, deposit, results);
        }
    }

    #[inline(never)]
    fn filter_any(&mut self, lookup: LevelLookup, deposit: Deposit, results: &mut [Row; 4]) {
        let (LevelLookup { bound, level, filter, point }, lanes) = (lookup, deposit.lanes);
        let outside = dispatch!(bound.level, doubled wrap_axes(bound, level, filter, point, lanes, &mut self.axes));
        let taps = if filter == Filter::Linear { 1 << bound.dimensions.min(2) } else { 1 };
        let [x, y, z] = &self.axes;
        let [xs, ys, zs] = indices(bound, [x.index.each_ref(), y.index.each_ref(), z.index.each_ref()], point.slice);

        let mut filter_slice = |slice: usize, deposit: Deposit, results: &mut [Row; 4]| {
            let (mut off, mut border, mut missing) = ([0; 4], [0; 4], [0; 4]);
            if bound.leaves_image {
                for tap in 0..taps {
                    let (x, y) = (outside[0][tap & 1], outside[1][tap >> 1]);
                    off[tap] = x | y | outside[2][slice];
                    (border[tap], missing[tap]) = if bound.seamless { (0, x & y) } else { (off[tap], 0) };
                }
            }
            self.fetcher.fetch(
                bound,
                &Square { level, taps, x: xs, y: ys, z: zs[slice], face: point.face, outside: off, lanes },
            );
            let (words, weights, reference) = (&self.fetcher.words, [&x.weight, &y.weight], point.reference);
            filter::blend(bound, &Corners { taps, words, weights, border, missing, reference }, deposit, results);
        };
        if bound.dimensions < 3 || filter == Filter::Nearest {
            return filter_slice(0, deposit, results);
        }
        filter_slice(0, Deposit { lanes, mode: DepositMode::First }, &mut self.between);
        filter_slice(1, Deposit { lanes, mode: DepositMode::Mix(&z.weight) }, &mut self.between);
        dispatch!(bound.level, batch::deposit_rows(deposit, &self.between, results));
    }

    /// Reads the texels whose integer coordinates `point` holds.
    pub fn read(
        &mut self,
        bound: &BoundTexture,
        level: u32,
        point: &SamplePoint,
        deposit: Deposit,
        results: &mut [Row; 4],
    ) {
        let [x, y, [z, _]] = indices(bound, point.coords.map(|row| [row; 2]), point.slice);
        let none = [0; 4];
        self.fetcher
            .fetch(bound, &Square { level, taps: 1, x, y, z, face: point.face, outside: none, lanes: deposit.lanes });
        let corners =
            Corners { taps: 1, words: &self.fetcher.words, weights: x, border: none, missing: none, reference: None };
        filter::blend(bound, &corners, deposit, results);
    }
}

/// Returns, for each axis and side, the lanes that are off the image.
#[inline(always)]
fn wrap_axes<V: Vector>(
    bound: &BoundTexture,
    level: u32,
    filter: Filter,
    point: &SamplePoint,
    lanes: Mask,
    axes: &mut [AxisTaps; 3],
) -> [[Mask; 2]; 3] {
    let (size, mut outside) = (bound.image(level, 0).size, [[0; 2]; 3]);
    for (axis, taps) in axes[..bound.dimensions].iter_mut().enumerate() {
        wrap::taps::<V>(
            WrapAxis::new(bound, bound.image(level, 0), filter, point, axis),
            point.coords[axis],
            lanes,
            taps,
        );
        if bound.leaves_image {
            outside[axis] = wrap::outside::<V>(taps, size[axis], lanes);
        }
    }
    outside
}

/// Completes the indices with those of the axes that are not filtered.
#[inline]
fn indices<'a>(bound: &BoundTexture, [x, y, z]: [[&'a Row; 2]; 3], slice: &'a Row) -> [[&'a Row; 2]; 3] {
    match (bound.dimensions, bound.layered) {
        (1, LayerAxis::Rows) => [x, [slice; 2], [&Row::ZERO; 2]],
        (1, _) => [x, [&Row::ZERO; 2], [slice; 2]],
        (2, _) => [x, y, [slice; 2]],
        _ => [x, y, z],
    }
}

impl Fetcher {
    fn fetch(&mut self, bound: &BoundTexture, square: &Square) {
        let &Square { level, taps, x, y, z, lanes, .. } = square;
        if taps > 1 && !(bound.leaves_image && square.outside != [0; 4]) {
            let (face, same) = if bound.faces > 1 { dispatch!(bound.level, first_group(z, lanes)) } else { (0, lanes) };
            let z = if bound.faces > 1 { &Row::ZERO } else { z };
            let (image, words) = (bound.image(level, face), &mut self.words[..taps]);
            if same == lanes && image.fetch_pairs(bound.level, (x, y, z), lanes, &mut self.gathered, words) {
                return;
            }
        }
        for (tap, words) in self.words[..taps].iter_mut().enumerate() {
            let (mut index, mut pending) = ([x[tap & 1], y[tap >> 1], z], lanes);
            if !bound.seamless {
                pending &= !square.outside[tap];
            } else if square.outside[tap] != 0 {
                let (size, moved) = (bound.image(level, 0).size[0], square.outside[tap]);
                dispatch!(bound.level, cube::cross_edges(index, square.face, size, [lanes, moved], &mut self.across));
                index = self.across.each_ref();
            }
            let faces = index[2];
            if bound.faces > 1 {
                index[2] = &Row::ZERO;
            }
            while pending != 0 {
                let (face, lanes) =
                    if bound.faces > 1 { dispatch!(bound.level, first_group(faces, pending)) } else { (0, pending) };
                bound.image(level, face).fetch(bound.level, index, lanes, &mut self.gathered);
                pending &= !lanes;
            }
            self.gathered.spread(bound.level, bound.format.texel_bytes(), lanes, words);
        }
    }
}
