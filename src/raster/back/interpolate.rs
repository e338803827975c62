//! Fills the input rows of a fragment shader for a batch of quads.

use tepui_shader::{LANES, Row, TRUE};
use tepui_texel::simd::Level;
use wide::f32x4;

use super::output::Output;
use super::quads::{Coverage, QUADS, Quads, coordinates, quads_of, quads_of_mut, splat_bits};
use super::setup::{Setup, part};
use crate::link::{FragmentStage, Special, Varying};
use crate::{Origin, SAMPLE_EIGHTHS};

pub struct Interpolator<'a> {
    pub output: &'a Output<'a>,
    pub stage: &'a FragmentStage,
    pub quads: &'a Quads,
    pub setups: &'a [Setup<'a>],
}

/// The x and the y of each lane in a strip that starts at zero.
const STRIP: [[f32; LANES]; 2] = {
    let mut offsets = [[0.0; LANES]; 2];
    let mut lane = 0;
    while lane < LANES {
        offsets[0][lane] = (lane / 4 * 2 + lane % 2) as f32;
        offsets[1][lane] = (lane / 2 % 2) as f32;
        lane += 1;
    }
    offsets
};

impl Interpolator<'_> {
    /// Leaves the x and the y of each lane in `pixels`.
    pub fn run(&self, level: Level, pixels: &mut [Row; 2], inputs: &mut [Row]) {
        level.vectorize(
            #[inline(always)]
            || {
                self.locate(pixels);
                if !self.stage.smooth.is_empty() {
                    self.smooth(pixels, inputs);
                }
            },
        );
        for special in &self.stage.specials {
            self.special(special, pixels, inputs);
        }
    }

    #[inline(always)]
    fn setup(&self, quad: usize) -> &Setup<'_> {
        &self.setups[usize::from(self.quads.owners[quad % QUADS])]
    }

    #[inline(always)]
    fn locate(&self, [xs, ys]: &mut [Row; 2]) {
        if self.quads.is_strip {
            let (x, y) = self.quads.place(0);
            for (row, first, offsets) in [(xs, x, &STRIP[0]), (ys, y, &STRIP[1])] {
                row.floats_mut().iter_mut().zip(offsets).for_each(|(lane, offset)| *lane = first as f32 + offset);
            }
            return;
        }
        for quad in 0..self.quads.count.min(QUADS) {
            let (x, y) = self.quads.place(quad);
            [quads_of_mut(xs)[quad], quads_of_mut(ys)[quad]] = coordinates(x, y);
        }
    }

    /// Goes by the widest runs of lanes that share a primitive. Each width computes the same bits.
    #[inline(always)]
    fn smooth(&self, pixels: &[Row; 2], inputs: &mut [Row]) {
        let (count, varyings) = (self.quads.count, &self.stage.smooth[..]);
        if count == QUADS && self.quads.has_one_owner() {
            return smooth_run::<LANES>(self.setup(0), varyings, pixels, 0, inputs);
        }
        for group in 0..count.div_ceil(4) {
            let (first, last) = (4 * group, (4 * group + 3).min(count - 1));
            if self.quads.owners[first % QUADS] == self.quads.owners[last % QUADS] {
                smooth_run::<16>(self.setup(first), varyings, pixels, group, inputs);
                continue;
            }
            for quad in first..last + 1 {
                let setup = self.setup(quad);
                let weights = perspective_weights(setup, pixels_at(pixels, quad));
                for run in varyings {
                    for (row, values) in rows_and_values(setup, run, inputs) {
                        quads_of_mut(row)[quad % QUADS] = mix(values, weights);
                    }
                }
            }
        }
    }

    fn special(&self, special: &Special, pixels: &[Row; 2], inputs: &mut [Row]) {
        let job = self.output.job;
        match *special {
            Special::Flat(Varying { row, words }) => self.fill(inputs, row, |setup, _| {
                f32x4::splat(setup.provoking[usize::from(words[usize::from(setup.faces_back)])])
            }),
            Special::Shaped { varying, perspective, centroid } => self.fill(inputs, varying.row, |setup, quad| {
                let mut at = pixels_at(pixels, quad);
                if centroid && job.multisamples {
                    let [x, y] = centroid_offsets(self.quads.covered[quad].into());
                    at = [at[0] + x, at[1] + y];
                }
                let linear = |weight: usize| setup.at(weight, at) / setup.inverse_w[weight];
                let weights =
                    if perspective { perspective_weights(setup, at) } else { [part::SECOND, part::THIRD].map(linear) };
                let word = usize::from(varying.words[usize::from(setup.faces_back)]);
                mix(setup.vertices.map(|vertex| vertex[word]), weights)
            }),
            Special::FragCoord { row, axis: axis @ (0 | 1) } => {
                self.fill(inputs, row, |_, quad| quads_of(&pixels[usize::from(axis)])[quad] + 0.5);
            }
            Special::FragCoord { row, axis: 2 } => self.fill(inputs, row, |setup, quad| {
                limit_depth(setup.at(part::DEPTH, pixels_at(pixels, quad)), job.depth_limits)
            }),
            Special::FragCoord { row, .. } => {
                self.fill(inputs, row, |setup, quad| setup.at(part::INVERSE_W, pixels_at(pixels, quad)));
            }
            Special::FrontFacing { row } => {
                self.fill(inputs, row, |setup, _| splat_bits(if setup.faces_back { 0 } else { TRUE }));
            }
            Special::PrimitiveId { row } => self.fill(inputs, row, |setup, _| splat_bits(setup.id)),
            Special::Sprite { row, axis } => {
                let (axis, values) = (usize::from(axis), quads_of_mut(&mut inputs[usize::from(row)]));
                let sign = if axis == 1 && job.state.points.coord_origin == Origin::UpperLeft { -1.0 } else { 1.0 };
                for (quad, value) in values.iter_mut().enumerate().take(self.quads.count) {
                    let setup = self.setup(quad);
                    *value = match (setup.sprite_scale, axis) {
                        (None, _) => *value,
                        (Some(scale), 0 | 1) => {
                            (quads_of(&pixels[axis])[quad] - setup.origin[axis]) * (sign * scale) + 0.5
                        }
                        (Some(_), _) => f32x4::splat(f32::from(axis == 3)),
                    };
                }
            }
        }
    }

    #[inline(always)]
    fn fill(&self, inputs: &mut [Row], row: u16, value: impl Fn(&Setup, usize) -> f32x4) {
        for (quad, lanes) in quads_of_mut(&mut inputs[usize::from(row)]).iter_mut().enumerate().take(self.quads.count) {
            *lanes = value(self.setup(quad), quad);
        }
    }
}

/// Gives the lower limit for a NaN, and never a negative zero.
#[inline(always)]
pub fn limit_depth(depths: f32x4, [lowest, highest]: [f32; 2]) -> f32x4 {
    let lowest = f32x4::splat(lowest);
    let depths = if cfg!(target_arch = "x86_64") { depths.fast_max(lowest) } else { depths.max(lowest).abs() };
    depths.fast_min(f32x4::splat(highest))
}

#[inline(always)]
fn pixels_at([xs, ys]: &[Row; 2], quad: usize) -> [f32x4; 2] {
    [quads_of(xs)[quad % QUADS], quads_of(ys)[quad % QUADS]]
}

/// From the centre of each pixel that is covered in part to its first covered sample.
fn centroid_offsets(covered: Coverage) -> [f32x4; 2] {
    [0, 1].map(|axis| {
        f32x4::from_array(std::array::from_fn(|lane| match covered >> lane & 0x1111 {
            0 | 0x1111 => 0.0,
            samples => SAMPLE_EIGHTHS[samples.trailing_zeros() as usize / 4][axis] as f32 / 8.0 - 0.5,
        }))
    })
}

#[inline(always)]
fn perspective_weights(setup: &Setup, at: [f32x4; 2]) -> [f32x4; 2] {
    let w = f32x4::ONE / setup.at(part::INVERSE_W, at);
    [setup.at(part::SECOND, at) * w, setup.at(part::THIRD, at) * w]
}

/// The row of each varying in a run, with its values at the three vertices.
#[inline(always)]
fn rows_and_values<'a>(
    setup: &Setup<'a>,
    (first, count): &(Varying, u16),
    inputs: &'a mut [Row],
) -> impl Iterator<Item = (&'a mut Row, [f32; 3])> {
    let (row, word, count) =
        (usize::from(first.row), usize::from(first.words[usize::from(setup.faces_back)]), usize::from(*count));
    let [a, b, c] = setup.vertices;
    let values = a[word..word + count].iter().zip(&b[word..word + count]).zip(&c[word..word + count]);
    inputs[row..row + count].iter_mut().zip(values.map(|((&a, &b), &c)| [a, b, c]))
}

/// Going by differences keeps a constant varying exact.
#[inline(always)]
fn mix([a, b, c]: [f32; 3], [second, third]: [f32x4; 2]) -> f32x4 {
    let (a, b, c) = (f32x4::splat(a), f32x4::splat(b), f32x4::splat(c));
    second * (b - a) + (third * (c - a) + a)
}

/// Interpolates run `index` of `N` lanes, with the arithmetic of `perspective_weights` and `mix`.
#[inline(always)]
fn smooth_run<const N: usize>(
    setup: &Setup,
    varyings: &[(Varying, u16)],
    pixels: &[Row; 2],
    index: usize,
    inputs: &mut [Row],
) {
    let index = index % (LANES / N);
    let (xs, ys) = (&pixels[0].floats().as_chunks::<N>().0[index], &pixels[1].floats().as_chunks::<N>().0[index]);
    let Setup { start, per_x, per_y, origin, .. } = *setup;
    let (mut second, mut third) = ([0.0; N], [0.0; N]);
    for lane in 0..N {
        let (x, y) = (xs[lane] - origin[0], ys[lane] - origin[1]);
        let at = |part: usize| x * per_x[part] + (y * per_y[part] + start[part]);
        let w = 1.0 / at(part::INVERSE_W);
        (second[lane], third[lane]) = (at(part::SECOND) * w, at(part::THIRD) * w);
    }
    for run in varyings {
        for (row, [a, b, c]) in rows_and_values(setup, run, inputs) {
            let values = &mut row.floats_mut().as_chunks_mut::<N>().0[index];
            for lane in 0..N {
                values[lane] = second[lane] * (b - a) + (third[lane] * (c - a) + a);
            }
        }
    }
}
