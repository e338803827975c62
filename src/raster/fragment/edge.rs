//! The exact edge functions of a triangle with snapped corners.

use tepui_base::vector::{Int, QuadVector};

use crate::view_volume::{PIXEL, WindowVertex};

/// A point (u, v), counted in eighths of a pixel, is inside where `a * u + b * v + c` is not negative.
#[derive(Clone, Copy)]
pub struct Edge {
    pub a: i32,
    pub b: i32,
    pub c: i64,
}

impl Edge {
    /// The inside is to the left.
    #[inline(always)]
    pub fn new(from: &WindowVertex, to: &WindowVertex) -> Self {
        let (a, b) = (from.y - to.y, to.x - from.x);
        let owns_ties = (a > 0) | (a == 0) & (b > 0);
        let c = -(i64::from(a) * i64::from(from.x) + i64::from(b) * i64::from(from.y)) - i64::from(!owns_ties);
        Self { a, b, c: c >> (PIXEL / 8).ilog2() }
    }

    /// A sample of the span at (x, y) is inside if its offset exceeds this.
    #[inline(always)]
    pub fn threshold(&self, x: i32, y: i32) -> u32 {
        let value = i64::from(self.a) * i64::from(8 * x) + i64::from(self.b) * i64::from(8 * y) + self.c;
        (!value).clamp(i32::MIN.into(), i32::MAX.into()) as u32
    }

    /// The change from a span's corner to one sample in each of its pixels. It fits, as corners have 24 bits.
    #[inline(always)]
    pub fn offsets<V: QuadVector>(&self, [u, v]: [i32; 2]) -> Int<V> {
        let [columns, rows] = Int::<V>::lane_offsets();
        ((columns << 3) + u as u32) * self.a as u32 + ((rows << 3) + v as u32) * self.b as u32
    }
}
