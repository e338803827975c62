//! Interpolates varyings into the input rows of a fragment shader, for a batch of quads.

use bytemuck::must_cast;
use tepui_base::vector::{Float, Int, QuadVector};
use tepui_shader::{LANES, Row, TRUE};

use super::plan::FragmentPlan;
use super::quads::{QUADS, Quads};
use super::setup::{Setup, limit_depth, linear, part};
use crate::link::{FragmentStage, SpecialInputs, Varying};
use crate::{Origin, SAMPLE_EIGHTHS};

pub struct Interpolator<'a> {
    pub plan: &'a FragmentPlan<'a>,
    pub stage: &'a FragmentStage,
    pub quads: &'a Quads,
    pub setups: &'a [Setup<'a>],
}

/// The primitives of the quads in one vector, which may all differ.
struct Owners<'a, V> {
    setups: [&'a Setup<'a>; 4],
    /// Of each lane, counted from the origin of its primitive.
    pixels: [Float<V>; 2],
    /// In each quad, the four parts of the primitive's `start`, `per_x` and `per_y`.
    planes: [Int<V>; 3],
}

impl Interpolator<'_> {
    #[inline(always)]
    pub fn run<V: QuadVector>(&self, inputs: &mut [Row]) {
        let (stage, count) = (self.stage, self.quads.count);
        let is_alone = count > QUADS / 2 && self.quads.has_one_owner();
        if is_alone && !stage.smooth.is_empty() {
            self.smooth_alone::<V>(inputs);
        }
        if stage.specials.is_empty() && (is_alone || stage.smooth.is_empty()) {
            return;
        }
        for at in (0..4 * count).step_by(V::LANES) {
            let pixels = self.pixels::<V>(at);
            let owners = self.owners(at, pixels);
            if !is_alone {
                owners.smooth(&stage.smooth, inputs, at);
            }
            for special in &stage.specials {
                self.special(special, &owners, pixels, inputs, at);
            }
        }
    }

    /// The x and the y of the lanes from `at` on.
    #[inline(always)]
    fn pixels<V: QuadVector>(&self, at: usize) -> [Float<V>; 2] {
        let [columns, rows] = Int::<V>::lane_offsets();
        let places = Int::<V>::from_quads(|quad| [self.quads.place(at / 4 + quad); 4]);
        [((places & 0xffff) + (columns & 1)).to_float(), ((places >> 16) + rows).to_float()]
    }

    #[inline(always)]
    fn owners<V: QuadVector>(&self, at: usize, [xs, ys]: [Float<V>; 2]) -> Owners<'_, V> {
        let setup = |quad: usize| {
            &self.setups[usize::from(self.quads.owner((at / 4 + quad % V::QUADS).min(self.quads.count - 1)))]
        };
        let setups = [setup(0), setup(1), setup(2), setup(3)];
        let origins = Int::<V>::from_quads(|quad| must_cast([setups[quad].origin; 2]));
        Owners {
            setups,
            pixels: [xs - origins.spread_in_quads(0).as_float(), ys - origins.spread_in_quads(1).as_float()],
            planes: [
                Int::from_quads(|quad| must_cast(setups[quad].start)),
                Int::from_quads(|quad| must_cast(setups[quad].per_x)),
                Int::from_quads(|quad| must_cast(setups[quad].per_y)),
            ],
        }
    }

    /// Gives the same bits as [`Owners::smooth`], for a batch of one primitive.
    #[inline(always)]
    fn smooth_alone<V: QuadVector>(&self, inputs: &mut [Row]) {
        let setup = &self.setups[usize::from(self.quads.owner(0))];
        let mut weights = [[Float::<V>::from(0.0); 2]; QUADS];
        let ([left, ys], is_strip) = (self.pixels::<V>(0), self.quads.is_strip);
        for (vector, weights) in weights[..LANES / V::LANES].iter_mut().enumerate() {
            let pixels =
                if is_strip { [left + (vector * V::WIDTH) as f32, ys] } else { self.pixels(vector * V::LANES) };
            let w = Float::from(1.0) / setup.at(part::INVERSE_W, pixels);
            *weights = [setup.at(part::SECOND, pixels) * w, setup.at(part::THIRD, pixels) * w];
        }
        for &(first, count) in &self.stage.smooth {
            let [a, b, c] = [setup.values(0, first), setup.values(1, first), setup.values(2, first)];
            for (index, row) in inputs[first.row.into()..][..count.into()].iter_mut().enumerate() {
                let values = [a[index % 4].into(), b[index % 4].into(), c[index % 4].into()];
                for (vector, &weights) in weights[..LANES / V::LANES].iter().enumerate() {
                    mix(values, weights).put(row, vector * V::LANES);
                }
            }
        }
    }

    #[inline(always)]
    fn special<V: QuadVector>(
        &self,
        special: &SpecialInputs,
        owners: &Owners<V>,
        pixels: [Float<V>; 2],
        inputs: &mut [Row],
        at: usize,
    ) {
        let job = self.plan.job;
        let (row, values) = match *special {
            SpecialInputs::Flat(varying) => (varying.row, owners.each(|setup| setup.provoking[setup.word(varying)])),
            SpecialInputs::Shaped { varying, perspective, centroid } => {
                let mut moved = owners.pixels;
                if centroid && job.multisamples {
                    let [x, y] = self.centroid_offsets::<V>(at);
                    moved = [moved[0] + x, moved[1] + y];
                }
                let weights = if perspective { owners.weights(moved) } else { owners.window_weights(moved) };
                let word = |vertex: usize| move |setup: &Setup| setup.vertices[vertex][setup.word(varying)];
                (varying.row, mix([owners.each(word(0)), owners.each(word(1)), owners.each(word(2))], weights))
            }
            SpecialInputs::FragCoord { row, axis: axis @ (0 | 1) } => (row, pixels[usize::from(axis)] + 0.5),
            SpecialInputs::FragCoord { row, axis: 2 } => {
                let depths = owners.at(part::DEPTH, owners.pixels) + owners.each(|setup| setup.depth_offset);
                (row, limit_depth(depths, job.depth_limits))
            }
            SpecialInputs::FragCoord { row, .. } => (row, owners.at(part::INVERSE_W, owners.pixels)),
            SpecialInputs::FrontFacing { row } => {
                (row, owners.each(|setup| f32::from_bits(if setup.faces_back { 0 } else { TRUE })))
            }
            SpecialInputs::PrimitiveId { row } => (row, owners.each(|setup| f32::from_bits(setup.id))),
            SpecialInputs::Unwritten { row, slot } => (row, self.plan.constant(slot).into()),
            SpecialInputs::Sprite { row, axis } => {
                let sign = if axis == 1 && job.state.points.coord_origin == Origin::UpperLeft { -1.0 } else { 1.0 };
                let scales = owners.each(|setup| sign * setup.sprite_scale.unwrap_or(0.0));
                let coords = match axis {
                    0 | 1 => owners.pixels[usize::from(axis)] * scales + 0.5,
                    _ => f32::from(axis == 3).into(),
                };
                (row, scales.equal(0.0).select(Int::get(&inputs[usize::from(row)], at), coords.bits()).as_float())
            }
        };
        values.put(&mut inputs[usize::from(row)], at);
    }

    /// From the centre of each pixel that is covered in part to its first covered sample.
    #[inline(always)]
    fn centroid_offsets<V: QuadVector>(&self, at: usize) -> [Float<V>; 2] {
        let whole = self.quads.covered.iter().fold(!0, |whole, covered| whole & covered);
        let mut offsets = [Int::<V>::from(0); 2];
        for (covered, place) in self.quads.covered.iter().zip(SAMPLE_EIGHTHS).rev() {
            for (offset, eighths) in offsets.iter_mut().zip(place) {
                *offset = Int::from_mask(covered & !whole, at).select((eighths as f32 / 8.0 - 0.5).to_bits(), *offset);
            }
        }
        [offsets[0].as_float(), offsets[1].as_float()]
    }
}

impl<V: QuadVector> Owners<'_, V> {
    /// One value for each primitive, in all the lanes of its quads.
    #[inline(always)]
    fn each(&self, value: impl Fn(&Setup) -> f32) -> Float<V> {
        Int::from_quads(|quad| [value(self.setups[quad]).to_bits(); 4]).as_float()
    }

    #[inline(always)]
    fn at(&self, part: usize, pixels: [Float<V>; 2]) -> Float<V> {
        linear(spread(self.planes, part), pixels)
    }

    /// Of the second and third vertices, corrected for perspective.
    #[inline(always)]
    fn weights(&self, pixels: [Float<V>; 2]) -> [Float<V>; 2] {
        let w = Float::from(1.0) / self.at(part::INVERSE_W, pixels);
        [self.at(part::SECOND, pixels) * w, self.at(part::THIRD, pixels) * w]
    }

    #[inline(always)]
    fn window_weights(&self, pixels: [Float<V>; 2]) -> [Float<V>; 2] {
        [
            self.at(part::SECOND, pixels) / self.each(|setup| setup.inverse_w[0]),
            self.at(part::THIRD, pixels) / self.each(|setup| setup.inverse_w[1]),
        ]
    }

    /// In each quad, the four words from `first` on of one vertex.
    #[inline(always)]
    fn values(&self, vertex: usize, first: Varying) -> Int<V> {
        Int::from_quads(
            #[inline(always)]
            |quad| must_cast(self.setups[quad].values(vertex, first)),
        )
    }

    #[inline(always)]
    fn smooth(&self, runs: &[(Varying, u16)], inputs: &mut [Row], at: usize) {
        let weights = self.weights(self.pixels);
        for &(first, count) in runs {
            let values = [self.values(0, first), self.values(1, first), self.values(2, first)];
            for (index, row) in inputs[first.row.into()..][..count.into()].iter_mut().enumerate() {
                mix(spread(values, index), weights).put(row, at);
            }
        }
    }
}

#[inline(always)]
fn spread<V: QuadVector>([a, b, c]: [Int<V>; 3], index: usize) -> [Float<V>; 3] {
    let index = index as u32;
    [a.spread_in_quads(index).as_float(), b.spread_in_quads(index).as_float(), c.spread_in_quads(index).as_float()]
}

/// Going by differences keeps a constant varying exact.
#[inline(always)]
fn mix<V: QuadVector>([a, b, c]: [Float<V>; 3], [second, third]: [Float<V>; 2]) -> Float<V> {
    second * (b - a) + (third * (c - a) + a)
}
