//! Chooses a block's weight grid and ranges by estimates of the error, and finds its weights.

use super::endpoints::EndpointMode;
use super::line::{Color, Line, fit_ends};
use super::sequence::weight_code;
use crate::block::astc::block_mode::BlockMode;
use crate::block::astc::footprint::Footprint;
use crate::block::astc::grid_size::GridSize;
use crate::block::astc::infill::{Infill, Taps};
use crate::block::astc::sequence::{MAX_WEIGHTS, QuantRange};
use std::array::from_fn;

/// The weight grids that are tried, coarsest first. Each is cut down to the footprint.
const FLAT_GRIDS: &[[u8; 3]] = &[[4, 4, 1], [5, 5, 1], [6, 6, 1], [8, 8, 1]];
const SOLID_GRIDS: &[[u8; 3]] = &[[2, 2, 2], [3, 3, 2], [3, 3, 3], [4, 4, 3]];

/// The correction of a grid is itself blurred, so it is made this much larger.
const OVERSHOOT: f32 = 1.6;

/// One number for each point of a grid.
type GridValues = [f32; MAX_WEIGHTS];

/// How a block's bits are shared between weights and colours.
#[derive(Clone, Copy)]
pub struct BitSplit {
    pub mode: BlockMode,
    pub mode_bits: u16,
    pub color_range: QuantRange,
    /// The squared error to expect from rounding the endpoints.
    color_error: f32,
}

pub struct WeightGrid {
    points: usize,
    infill: &'static Infill,
    /// The block modes that have this grid, with their bits.
    modes: Vec<(u16, BlockMode)>,
    /// One over the sum of each point's shares.
    scales: GridValues,
    /// The squared error in the texels for a unit of squared error at every point.
    noise_gain: f32,
}

impl WeightGrid {
    pub fn candidates(footprint: &'static Footprint) -> Vec<Self> {
        let (sizes, limit) =
            (if footprint.shape.is_solid() { SOLID_GRIDS } else { FLAT_GRIDS }, footprint.shape.size());
        let mut sizes = Vec::from_iter(sizes.iter().map(|size| from_fn(|axis| size[axis].min(limit[axis] as u8))));
        sizes.dedup();
        sizes.into_iter().map(|size| Self::new(footprint, GridSize::new(size))).collect()
    }

    fn new(footprint: &'static Footprint, size: GridSize) -> Self {
        let infill = footprint.infill(size).expect("the grid fits the footprint");
        let modes = (0..).zip(footprint.modes).filter_map(|(bits, mode)| Some((bits, (*mode)?)));
        let (mut sums, mut noise_gain) = ([0.0; MAX_WEIGHTS], 0.0);
        for (point, share) in infill.taps.iter().flat_map(shares) {
            sums[point] += share;
            noise_gain += share * share;
        }
        Self {
            points: size.volume(),
            infill,
            modes: modes.filter(|(_, mode)| mode.grid.size() == size.size()).collect(),
            scales: sums.map(|sum| if sum > 0.0 { 1.0 / sum } else { 0.0 }),
            noise_gain,
        }
    }

    /// The grid whose infill comes near `positions`, and about the squared error that is left.
    fn decimate(&self, positions: &[f32]) -> (GridValues, f32) {
        if self.infill.is_identity {
            return (from_fn(|point| positions[point]), 0.0);
        }
        let (mut grid, mut missing, mut error) = ([0.0; MAX_WEIGHTS], [0.0; MAX_WEIGHTS], 0.0);
        for (taps, position) in self.infill.taps.iter().zip(positions) {
            shares(taps).into_iter().for_each(|(point, share)| grid[point] += position * share);
        }
        grid.iter_mut().zip(&self.scales).for_each(|(value, scale)| *value *= scale);
        // The mean around each point blurs, so it is corrected by the mean of what is still missing.
        for (taps, position) in self.infill.taps.iter().zip(positions) {
            let taps = shares(taps);
            let rest = taps.iter().fold(*position, |rest, &(point, share)| rest - grid[point] * share);
            taps.into_iter().for_each(|(point, share)| missing[point] += rest * share);
            error += rest * rest;
        }
        for point in 0..self.points {
            let step = missing[point] * self.scales[point] * OVERSHOOT;
            grid[point] += step;
            error -= step * missing[point];
        }
        (grid, error.max(0.0))
    }

    /// The split in which rounding should cost least, for lines whose squared lengths add up to `length`.
    fn best_split(&self, planes: usize, length: f32, endpoints: EndpointMode) -> Option<BitSplit> {
        let modes = self.modes.iter().filter(|(_, mode)| mode.dual_plane == (planes == 2));
        let splits = modes.filter_map(|&(mode_bits, mode)| {
            let room = 128 - 17 - usize::from(mode.weight_bits) - 2 * (planes - 1);
            let (color_range, _) = QuantRange::for_colors(endpoints.value_count() / 2, room)?;
            // In each of three channels, of every texel.
            let color_error = 3.0 * 255.0 * 255.0 * rounding_noise(color_range) * self.infill.taps.len() as f32;
            let split = BitSplit { mode, mode_bits, color_range, color_error };
            (!endpoints.is_hdr() || color_range.levels() == 256).then_some(split)
        });
        // The bits of floats that are not negative sort as the floats do.
        splits.min_by_key(|it| (it.color_error + length * rounding_noise(it.mode.range) * self.noise_gain).to_bits())
    }
}

#[inline(always)]
fn shares(taps: &Taps) -> [(usize, f32); 4] {
    from_fn(|tap| (usize::from(taps.points[tap]) % MAX_WEIGHTS, f32::from(taps.shares[tap]) / 16.0))
}

/// The mean squared error of rounding a value between 0 and 1.
fn rounding_noise(range: QuantRange) -> f32 {
    1.0 / (12 * (range.levels() - 1).pow(2)) as f32
}

fn bounds(values: &[f32]) -> (f32, f32) {
    values.iter().fold((f32::MAX, f32::MIN), |(low, high), &value| (low.min(value), high.max(value)))
}

/// Rounds values to evenly spaced steps. Gives the steps and the mean squared error.
fn quantize(values: &[f32], range: QuantRange) -> ([u8; MAX_WEIGHTS], f32) {
    let ((low, high), last) = (bounds(values), (range.levels() - 1) as f32);
    let (mut start, mut stride) = (low, (high - low) / last);
    let (mut steps, mut error, count) = ([0; MAX_WEIGHTS], 0.0, values.len() as f32);
    // The second round uses the spacing that least squares found for the steps of the first.
    for _ in 0..2 {
        let (scale, mut sums) = (1.0 / stride.max(1e-6), [0.0; 5]);
        for (step, &value) in steps.iter_mut().zip(values) {
            *step = (((value - start) * scale).min(last) + 0.5) as u8;
            let step = f32::from(*step);
            let terms = [step, value, step * step, step * value, value * value];
            sums = from_fn(|term| sums[term] + terms[term]);
        }
        let [step, value, step_squared, product, value_squared] = sums.map(|sum| sum / count);
        let covariance = product - step * value;
        stride = covariance / (step_squared - step * step).max(1e-6);
        (start, error) = (value - stride * step, value_squared - value * value - stride * covariance);
    }
    (steps, error)
}

/// A block mode, and the weights of each plane in it.
pub struct WeightFit<'a> {
    pub split: BitSplit,
    /// An estimate of the block's squared error.
    pub error: f32,
    grid: &'a WeightGrid,
    steps: [[u8; MAX_WEIGHTS]; 2],
}

impl<'a> WeightFit<'a> {
    /// The best fit with one plane for each line, if its error is below `bound`.
    pub fn best<const PLANES: usize>(
        lines: &[Line; PLANES],
        endpoints: EndpointMode,
        grids: &'a [WeightGrid],
        mut bound: f32,
    ) -> Option<Self> {
        let length = |line: &Line| {
            let (low, high) = bounds(&line.positions[..grids[0].infill.taps.len()]);
            (high - low) * (high - low)
        };
        let (length, off_lines) = (lines.iter().map(length).sum(), lines.iter().map(|line| line.error).sum::<f32>());
        let mut best = None;
        for grid in grids {
            let Some(split) = grid.best_split(PLANES, length, endpoints) else {
                continue;
            };
            let (mut error, mut steps) = (off_lines + split.color_error, [[0; MAX_WEIGHTS]; 2]);
            if error >= bound {
                continue;
            }
            for (line, steps) in lines.iter().zip(&mut steps) {
                let (values, blur) = grid.decimate(&line.positions);
                let (rounded, noise) = quantize(&values[..grid.points], split.mode.range);
                (*steps, error) = (rounded, error + blur + noise * grid.noise_gain);
            }
            if error < bound {
                (bound, best) = (error, Some(Self { split, error, grid, steps }));
            }
        }
        best
    }

    /// The ends that suit the weights as the decoder will see them.
    pub fn endpoints(&self, colors: &[Color]) -> [Color; 2] {
        let ends_of = |steps: &[u8; MAX_WEIGHTS]| {
            let (range, mut weights) = (self.split.mode.range, [0; MAX_WEIGHTS]);
            for (weight, &step) in weights.iter_mut().zip(&steps[..self.grid.points]) {
                *weight = range.weights()[usize::from(weight_code(range, step))];
            }
            fit_ends(colors, self.grid.infill.taps.iter().map(|taps| taps.weight(&weights)))
        };
        let mut ends = ends_of(&self.steps[0]);
        if self.split.mode.dual_plane {
            [ends[0][3], ends[1][3]] = ends_of(&self.steps[1]).map(|[.., alpha]| alpha);
        }
        ends
    }

    /// The stored weights, with the planes interleaved. They are `reversed` for ends that have changed places.
    pub fn codes(&self, reversed: bool) -> [u8; MAX_WEIGHTS] {
        let (range, dual, mut codes) =
            (self.split.mode.range, usize::from(self.split.mode.dual_plane), [0; MAX_WEIGHTS]);
        for (place, code) in codes[..self.split.mode.weight_count.into()].iter_mut().enumerate() {
            let step = self.steps[place & dual][place >> dual];
            *code = weight_code(range, if reversed { range.levels() as u8 - 1 - step } else { step });
        }
        codes
    }
}
