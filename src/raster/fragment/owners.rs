//! The primitives that own the lanes of a vector: one for all, one for each quad, or one for each lane.

use bytemuck::must_cast;
use tepui_base::vector::{Float, Int, QuadVector};

use super::quads::Quads;
use super::setup::{Planes, Setup};
use crate::link::Varying;

pub trait Owners<V: QuadVector> {
    /// A value of each lane's primitive.
    fn each(&self, value: impl Fn(&Setup) -> f32) -> Float<V>;

    /// Four values that lie side by side, for the price of one.
    fn four(&self, values: impl Fn(&Setup) -> [f32; 4]) -> [Float<V>; 4];

    #[inline(always)]
    fn planes(&self) -> Planes<Float<V>> {
        Planes {
            origin: self.four(|setup| setup.planes.origin),
            slopes: [self.four(|setup| setup.planes.slopes[0]), self.four(|setup| setup.planes.slopes[1])],
        }
    }

    /// Four varyings from `first` on: at the first vertex, and how far from that they are at the second and the third.
    #[inline(always)]
    fn varyings(&self, first: Varying) -> [[Float<V>; 4]; 3] {
        let [a, mut b, mut c] = [self.four(values(0, first)), self.four(values(1, first)), self.four(values(2, first))];
        for index in 0..4 {
            (b[index], c[index]) = (b[index] - a[index], c[index] - a[index]);
        }
        [a, b, c]
    }
}

#[inline(always)]
fn values(vertex: usize, first: Varying) -> impl Fn(&Setup) -> [f32; 4] {
    #[inline(always)]
    move |setup| setup.values(vertex, first)
}

impl<V: QuadVector> Owners<V> for Setup<'_> {
    #[inline(always)]
    fn each(&self, value: impl Fn(&Setup) -> f32) -> Float<V> {
        value(self).into()
    }

    #[inline(always)]
    fn four(&self, values: impl Fn(&Setup) -> [f32; 4]) -> [Float<V>; 4] {
        let [a, b, c, d] = values(self);
        [a.into(), b.into(), c.into(), d.into()]
    }
}

#[derive(Clone, Copy)]
pub struct QuadOwners<'a>([&'a Setup<'a>; 4]);

impl<'a> QuadOwners<'a> {
    /// For the lanes from `at` on. Quads beyond the last have its owner.
    #[inline(always)]
    pub fn new<V: QuadVector>(quads: &Quads, setups: &'a [Setup<'a>], at: usize) -> Self {
        let setup = |quad: usize| &setups[usize::from(quads.owner((at / 4 + quad % V::QUADS).min(quads.count - 1)))];
        Self([setup(0), setup(1), setup(2), setup(3)])
    }

    /// In each quad, the four values of its primitive.
    #[inline(always)]
    fn records<V: QuadVector>(&self, values: impl Fn(&Setup) -> [f32; 4]) -> Float<V> {
        Int::from_quads(
            #[inline(always)]
            |quad| must_cast(values(self.0[quad])),
        )
        .as_float()
    }
}

#[inline(always)]
fn spread<V: QuadVector>(records: Float<V>) -> [Float<V>; 4] {
    let mut values = [records; 4];
    for (index, value) in values.iter_mut().enumerate() {
        *value = records.bits().spread_in_quads(index as u32).as_float();
    }
    values
}

impl<V: QuadVector> Owners<V> for QuadOwners<'_> {
    #[inline(always)]
    fn each(&self, value: impl Fn(&Setup) -> f32) -> Float<V> {
        self.records(|setup| [value(setup); 4])
    }

    #[inline(always)]
    fn four(&self, values: impl Fn(&Setup) -> [f32; 4]) -> [Float<V>; 4] {
        spread(self.records(values))
    }

    #[inline(always)]
    fn varyings(&self, first: Varying) -> [[Float<V>; 4]; 3] {
        let a = self.records(values(0, first));
        [spread(a), spread(self.records(values(1, first)) - a), spread(self.records(values(2, first)) - a)]
    }
}

pub struct PixelOwners<'a>([&'a Setup<'a>; 16]);

impl<'a> PixelOwners<'a> {
    #[inline(always)]
    pub fn new<V: QuadVector>(setups: &'a [Setup<'a>], owners: &[u8]) -> Self {
        let mut chosen = [&setups[0]; 16];
        for (setup, &owner) in chosen.iter_mut().zip(&owners[..V::LANES]) {
            *setup = &setups[usize::from(owner)];
        }
        Self(chosen)
    }
}

impl<V: QuadVector> Owners<V> for PixelOwners<'_> {
    #[inline(always)]
    fn each(&self, value: impl Fn(&Setup) -> f32) -> Float<V> {
        let bits = |lane: usize| value(self.0[lane]).to_bits();
        Int::from_quads(|quad| [bits(4 * quad), bits(4 * quad + 1), bits(4 * quad + 2), bits(4 * quad + 3)]).as_float()
    }

    #[inline(always)]
    fn four(&self, values: impl Fn(&Setup) -> [f32; 4]) -> [Float<V>; 4] {
        let mut records = [Int::<V>::from(0); 4];
        for (lane, record) in records.iter_mut().enumerate() {
            *record = Int::from_quads(
                #[inline(always)]
                |quad| must_cast(values(self.0[4 * quad + lane])),
            );
        }
        let [a, b, c, d] = Int::transpose_quads(records);
        [a.as_float(), b.as_float(), c.as_float(), d.as_float()]
    }
}
