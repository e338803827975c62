//! The line through colour space that comes closest to a block's texels.

use crate::block::astc::footprint::MAX_TEXELS;
use std::array::from_fn;

/// Four bytes if the profile is sRGB, and otherwise four half floats.
pub type InputTexel = [u16; 4];

/// Red, green, blue and alpha from 0 to 255, in the scale in which the decoder interpolates.
pub type Color = [f32; 4];

/// The channels that a plane of weights serves, as factors.
pub const RGBA: Color = [1.0; 4];
pub const RGB: Color = [1.0, 1.0, 1.0, 0.0];
pub const ALPHA: Color = [0.0, 0.0, 0.0, 1.0];

pub struct Line {
    /// How far along the line each texel lies, from the mean.
    pub positions: [f32; MAX_TEXELS],
    /// The sum of the texels' squared distances from the line.
    pub error: f32,
}

#[inline(always)]
fn dot(a: Color, b: Color) -> f32 {
    (a[0] * b[0] + a[2] * b[2]) + (a[1] * b[1] + a[3] * b[3])
}

#[inline(always)]
fn add_scaled(sum: Color, color: Color, factor: f32) -> Color {
    from_fn(|c| sum[c] + color[c] * factor)
}

fn mean(colors: &[Color]) -> Color {
    colors.iter().fold([0.0; 4], |sum, color| add_scaled(sum, *color, 1.0)).map(|sum| sum / colors.len() as f32)
}

impl Line {
    /// The principal axis, by power iteration from the channel that varies most.
    pub fn fit(colors: &[Color], channels: Color) -> Self {
        let mean = mean(colors);
        let offset = |color: &Color| -> Color { from_fn(|c| (color[c] - mean[c]) * channels[c]) };
        let mut covariance = [[0.0; 4]; 4];
        for color in colors {
            let offset = offset(color);
            for (row, factor) in covariance.iter_mut().zip(offset) {
                *row = add_scaled(*row, offset, factor);
            }
        }
        let variances: Color = from_fn(|c| covariance[c][c]);
        let mut axis = covariance[(1..4).fold(0, |most, c| if variances[c] > variances[most] { c } else { most })];
        for _ in 0..2 {
            let next = covariance.map(|row| dot(row, axis));
            let scale = 1.0 / dot(next, next).sqrt().max(1e-12);
            axis = next.map(|value| value * scale);
        }
        let mut positions = [0.0; MAX_TEXELS];
        positions.iter_mut().zip(colors).for_each(|(position, color)| *position = dot(offset(color), axis));
        Self { positions, error: dot(variances, RGBA) - dot(axis, covariance.map(|row| dot(row, axis))) }
    }
}

/// The ends of the line that comes closest to `colors` at the given weights, from 0 to 64, by least squares.
pub fn fit_ends(colors: &[Color], weights: impl Iterator<Item = u8>) -> [Color; 2] {
    let (mean, count) = (mean(colors), colors.len() as f32);
    let (mut sum, mut squares, mut moment) = (0, 0, [0.0; 4]);
    for (color, weight) in colors.iter().zip(weights) {
        sum += u32::from(weight);
        squares += u32::from(weight).pow(2);
        moment = add_scaled(moment, add_scaled(*color, mean, -1.0), weight.into());
    }
    let (middle, spread) = (sum as f32 / count, squares * colors.len() as u32 - sum * sum);
    let per_weight = if spread == 0 { 0.0 } else { count / spread as f32 };
    [0.0, 64.0].map(|weight| add_scaled(mean, moment, (weight - middle) * per_weight))
}
