//! Directions to cube faces, and texels across their edges.

use crate::compile::expression::{Float, Int};

const SIGN: i32 = i32::MIN;

/// The major axis of a direction. Ties go to z, then y.
#[derive(Clone, Copy)]
pub(super) struct MajorAxis<'g> {
    is_y: Int<'g>,
    is_z: Int<'g>,
    /// The sign bit of the major coordinate.
    sign: Int<'g>,
}

impl<'g> MajorAxis<'g> {
    pub fn of([x, y, z]: [Float<'g>; 3]) -> Self {
        let is_z = !z.abs().less(x.abs().max(y.abs()));
        let is_y = !is_z & !y.abs().less(x.abs());
        Self { is_y, is_z, sign: is_z.choose(z, is_y.choose(y, x)).bits() & SIGN }
    }

    pub fn index(self) -> Int<'g> {
        self.is_y & 2 | self.is_z & 4 | self.sign >> 31
    }

    /// The sc, tc and |ma| of OpenGL 4.6, table 8.19.
    fn rotate(self, direction: [Float<'g>; 3]) -> [Float<'g>; 3] {
        let (Self { is_y, is_z, sign }, [x, y, z]) = (self, direction.map(Float::bits));
        let s = is_z.select(x ^ sign, is_y.select(x, z ^ sign ^ SIGN));
        let t = is_y.select(z ^ sign, y ^ SIGN);
        [s, t, is_z.select(z, is_y.select(y, x)) ^ sign].map(Int::as_float)
    }

    fn rotate_back(self, rotated: [Float<'g>; 3]) -> [Float<'g>; 3] {
        let (Self { is_y, is_z, sign }, [s, t, major]) = (self, rotated.map(Float::bits));
        let major = major ^ sign;
        let x = is_z.select(s ^ sign, is_y.select(s, major));
        let y = is_y.select(major, t ^ SIGN);
        [x, y, is_z.select(major, is_y.select(t ^ sign, s ^ sign ^ SIGN))].map(Int::as_float)
    }

    /// Coordinates on the face, from 0 to 1.
    pub fn project(self, direction: [Float<'g>; 3]) -> [Float<'g>; 2] {
        let [s, t, major] = self.rotate(direction);
        [s, t].map(|coord| (coord / major).mul_add(0.5, 0.5))
    }

    /// How the coordinates on the face follow a change of direction.
    pub fn slope(self, direction: [Float<'g>; 3], change: [Float<'g>; 3]) -> [Float<'g>; 3] {
        let ([s, t, major], [ds, dt, d_major]) = (self.rotate(direction), self.rotate(change));
        let inverse = major.with(1.0) / major;
        let (growth, scale) = (d_major * inverse, inverse * 0.5);
        [(ds - s * growth) * scale, (dt - t * growth) * scale, major.with(0.0)]
    }

    /// The x, y and face of a texel that lies one step past an edge of this face. They are in range whatever is given.
    pub fn across_edge(self, x: Int<'g>, y: Int<'g>, last: Int<'g>) -> [Int<'g>; 3] {
        // In half texels from the cube's centre. The step past the edge becomes the major axis, and the old face lies
        // at the centres of the neighbour's outermost texels.
        let direction = self.rotate_back([x + x - last, y + y - last, last].map(Int::to_float));
        let neighbour = Self::of(direction);
        let [s, t, _] = neighbour.rotate(direction);
        let [x, y] = [s, t].map(|coord| (coord.round() + last).sar(1).max(0).min(last));
        [x, y, neighbour.index()]
    }
}
