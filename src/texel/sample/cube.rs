//! Directions to cube faces (OpenGL 4.6, table 8.19), and texels across their edges.

use super::batch::vectors;
use tepui_base::lanes::{Mask, Row};
use tepui_base::vector::{Float, Int, Vector};

const SIGN: u32 = 1 << 31;

/// The major axis of a direction. Ties go to z, then y.
pub struct MajorAxis<V> {
    is_y: Int<V>,
    is_z: Int<V>,
    /// The sign bit of the major coordinate.
    sign: Int<V>,
}

impl<V: Vector> MajorAxis<V> {
    #[inline(always)]
    pub fn of([x, y, z]: [Float<V>; 3]) -> Self {
        let is_z = z.abs().less(x.abs().max(y.abs())) ^ u32::MAX;
        let is_y = (is_z | y.abs().less(x.abs())) ^ u32::MAX;
        Self { is_y, is_z, sign: is_z.select(z.bits(), is_y.select(y.bits(), x.bits())) & SIGN }
    }

    #[inline(always)]
    fn from_index(index: Int<V>) -> Self {
        Self { is_y: (index >> 1).equal(1), is_z: (index >> 1).equal(2), sign: index << 31 }
    }

    #[inline(always)]
    pub fn index(&self) -> Int<V> {
        self.is_y & 2 | self.is_z & 4 | self.sign >> 31
    }

    /// The table's sc, tc and |ma|.
    #[inline(always)]
    fn rotate(&self, [x, y, z]: [Float<V>; 3]) -> [Float<V>; 3] {
        let (Self { is_y, is_z, sign }, x, y, z) = (self, x.bits(), y.bits(), z.bits());
        let s = is_z.select(x ^ *sign, is_y.select(x, z ^ *sign ^ SIGN));
        let t = is_y.select(z ^ *sign, y ^ SIGN);
        let major = is_z.select(z, is_y.select(y, x)) ^ *sign;
        [s.as_float(), t.as_float(), major.as_float()]
    }

    #[inline(always)]
    fn rotate_back(&self, [s, t, major]: [Float<V>; 3]) -> [Float<V>; 3] {
        let (Self { is_y, is_z, sign }, s, t) = (self, s.bits(), t.bits());
        let major = major.bits() ^ *sign;
        let x = is_z.select(s ^ *sign, is_y.select(s, major));
        let y = is_y.select(major, t ^ SIGN);
        let z = is_z.select(major, is_y.select(t ^ *sign, s ^ *sign ^ SIGN));
        [x.as_float(), y.as_float(), z.as_float()]
    }

    /// Coordinates on the face, from 0 to 1.
    #[inline(always)]
    pub fn project(&self, direction: [Float<V>; 3]) -> [Float<V>; 2] {
        let [s, t, major] = self.rotate(direction);
        [s / major * 0.5 + 0.5, t / major * 0.5 + 0.5]
    }

    /// How the coordinates on the face follow a change of direction.
    #[inline(always)]
    pub fn slope(&self, direction: [Float<V>; 3], change: [Float<V>; 3]) -> [Float<V>; 3] {
        let ([s, t, major], [ds, dt, d_major]) = (self.rotate(direction), self.rotate(change));
        let inverse = Float::from(1.0) / major;
        let (growth, scale) = (d_major * inverse, inverse * 0.5);
        [(ds - s * growth) * scale, (dt - t * growth) * scale, 0.0.into()]
    }
}

/// Copies the x, y and slice of `lanes`. Those in `moved` lie one step past an edge, and go to the next face.
#[inline(always)]
pub fn cross_edges<V: Vector>(
    [x, y, slice]: [&Row; 3],
    face: &Row,
    size: u32,
    [lanes, moved]: [Mask; 2],
    out: &mut [Row; 3],
) {
    for at in vectors::<V>(lanes) {
        let (x, y, slice, face) = (Int::<V>::get(x, at), Int::get(y, at), Int::get(slice, at), Int::get(face, at));
        let ([new_x, new_y, neighbour], moved) = (across_edge(x, y, face, size), Int::from_mask(moved, at));
        moved.select(new_x, x).put(&mut out[0], at);
        moved.select(new_y, y).put(&mut out[1], at);
        moved.select(slice - face + neighbour, slice).put(&mut out[2], at);
    }
}

/// The x, y and face of a texel that lies one step past an edge of `face`.
#[inline(always)]
fn across_edge<V: Vector>(x: Int<V>, y: Int<V>, face: Int<V>, size: u32) -> [Int<V>; 3] {
    // In half texels from the cube's centre. The step past the edge becomes the major axis, and the old face lies at
    // the centres of the neighbour's outermost texels.
    let last = size - 1;
    let (s, t) = (((x << 1) - last).to_float(), ((y << 1) - last).to_float());
    let direction = MajorAxis::from_index(face).rotate_back([s, t, (last as f32).into()]);
    let neighbour = MajorAxis::of(direction);
    let [s, t, _] = neighbour.rotate(direction);
    [(s.round() + last).sar(1).max(0).min(last), (t.round() + last).sar(1).max(0).min(last), neighbour.index()]
}
