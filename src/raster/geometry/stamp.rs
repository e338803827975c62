//! Stamps: the pixels that a small primitive covers, found once in the geometry stage.

use tepui_base::vector::{Int, QuadVector};

use crate::view_volume::{HALF_PIXEL, PIXEL};
use crate::{Rect, SUBPIXEL_BITS};

/// Four rows of four quads. One with no lane set stands for a primitive that has no stamp.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Stamp {
    /// The lower left pixel: an even x in the low half, and an even y in the high.
    pub place: u32,
    /// The lower two rows, then the upper two.
    halves: [u32; 2],
}

impl Stamp {
    /// In pixels.
    pub const SIDE: i32 = 8;

    /// `bounds` lie inside the target.
    #[inline]
    pub fn of_rect(bounds: Rect) -> Self {
        let (x, y) = (bounds.left & !1, bounds.bottom & !1);
        if bounds.is_empty() || bounds.right - x > Self::SIDE || bounds.top - y > Self::SIDE {
            return Self::default();
        }
        let [left_of, below] = &LANES_BEFORE;
        let between = |before: &[u64; 9], start: i32, end: i32| before[end as usize] & !before[start as usize];
        let lanes =
            between(left_of, bounds.left - x, bounds.right - x) & between(below, bounds.bottom - y, bounds.top - y);
        Self { place: (x | y << 16) as u32, halves: [lanes as u32, (lanes >> 32) as u32] }
    }

    /// Sixteen bits for each row of quads, and four for each quad.
    #[inline(always)]
    pub fn lanes(self) -> u64 {
        u64::from(self.halves[0]) | u64::from(self.halves[1]) << 32
    }

    /// The x and the y of a lane, from the stamp's corner.
    pub const fn pixel(lane: u32) -> [u32; 2] {
        [lane / 4 % 4 * 2 + lane % 2, lane / 16 * 2 + lane / 2 % 2]
    }
}

/// The lanes left of each column, and those below each row.
const LANES_BEFORE: [[u64; 9]; 2] = {
    let (mut before, mut lane) = ([[0; 9]; 2], 0);
    while lane < 64 {
        let ([x, y], mut limit) = (Stamp::pixel(lane), 0);
        while limit < 9 {
            before[0][limit] |= (((x as usize) < limit) as u64) << lane;
            before[1][limit] |= (((y as usize) < limit) as u64) << lane;
            limit += 1;
        }
        lane += 1;
    }
    before
};

/// Covering one triangle by spans takes about as long as testing this many quads for a whole vector of them.
const QUADS_PER_TRIANGLE: u32 = 6;

/// The stamps of a vector of triangles.
#[derive(Default)]
pub struct Stamps {
    places: [u32; 16],
    halves: [[u32; 16]; 2],
}

impl Stamps {
    /// Finds the stamps of those triangles, among the `wanted`, whose pixels fit in one. Returns the lanes of those that
    /// turn out to cover nothing. `corners` has snapped x and y, and `bounds` the sides of a [`Rect`].
    #[inline(always)]
    pub fn find<V: QuadVector>(
        &mut self,
        corners: [[Int<V>; 2]; 3],
        is_clockwise: Int<V>,
        [left, bottom, right, top]: [Int<V>; 4],
        wanted: Int<V>,
    ) -> u32 {
        let (x, y, too_large) = (left & !1, bottom & !1, Int::from(Stamp::SIDE as u32 + 1));
        let mut fits = wanted & too_large.greater((right - x).max(top - y));
        let (columns, rows) = (most_quads((right - x) & fits), most_quads((top - y) & fits));
        let mut halves = [Int::<V>::from(0); 2];
        if fits.to_bits().count_ones() * QUADS_PER_TRIANGLE < columns * rows {
            fits = 0.into();
        } else {
            let centre = [(x << SUBPIXEL_BITS) + HALF_PIXEL as u32, (y << SUBPIXEL_BITS) + HALF_PIXEL as u32];
            let [a, b, c] = corners;
            let edges = [
                Edges::new(a, b, is_clockwise, centre),
                Edges::new(b, c, is_clockwise, centre),
                Edges::new(c, a, is_clockwise, centre),
            ];
            let mut in_row = edges;
            for row in 0..rows {
                let (mut in_quad, mut lanes) = (in_row, Int::from(0));
                for column in 0..columns {
                    lanes = lanes | covered_in_quad(&in_quad) << (4 * column);
                    for edge in &mut in_quad {
                        edge.value = edge.value + edge.per_x + edge.per_x;
                    }
                }
                for edge in &mut in_row {
                    edge.value = edge.value + edge.per_y + edge.per_y;
                }
                let half = &mut halves[row as usize / 2];
                *half = *half | (lanes & fits) << (row % 2 * 16);
            }
        }
        x.join_halves(y).store(&mut self.places);
        halves[0].store(&mut self.halves[0]);
        halves[1].store(&mut self.halves[1]);
        ((halves[0] | halves[1]).equal(0) & fits).to_bits()
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Stamp {
        Stamp { place: self.places[lane], halves: [self.halves[0][lane], self.halves[1][lane]] }
    }
}

/// How many quads the greatest of some lengths needs.
#[inline(always)]
fn most_quads<V: QuadVector>(pixels: Int<V>) -> u32 {
    let mut quads = 1;
    for limit in [2, 4, 6] {
        quads += u32::from(pixels.greater(limit).to_bits() != 0);
    }
    quads
}

/// One edge of each triangle. A pixel is inside where the value is negative.
#[derive(Clone, Copy)]
struct Edges<V> {
    value: Int<V>,
    per_x: Int<V>,
    per_y: Int<V>,
}

impl<V: QuadVector> Edges<V> {
    /// With the rule for ties of the fragment stage's edges. The differences must fit 16 bits.
    #[inline(always)]
    fn new(from: [Int<V>; 2], to: [Int<V>; 2], is_clockwise: Int<V>, [x, y]: [Int<V>; 2]) -> Self {
        let (a, b) =
            (((to[1] - from[1]) ^ is_clockwise) - is_clockwise, ((from[0] - to[0]) ^ is_clockwise) - is_clockwise);
        let owns_ties = Int::from(0).greater((a << 16) + b);
        let value = a.join_halves(b).dot_halves((x - from[0]).join_halves(y - from[1])) + owns_ties;
        Self { value, per_x: a * PIXEL as u32, per_y: b * PIXEL as u32 }
    }
}

/// The four lanes of the quad at whose first pixel the edges have their values.
#[inline(always)]
fn covered_in_quad<V: QuadVector>(edges: &[Edges<V>; 3]) -> Int<V> {
    let mut inside = [Int::<V>::from(u32::MAX); 4];
    for &Edges { value, per_x, per_y } in edges {
        let right = value + per_x;
        inside = [inside[0] & value, inside[1] & right, inside[2] & (value + per_y), inside[3] & (right + per_y)];
    }
    // Each step doubles what is there, and adds one for a negative value.
    let mut lanes = Int::from(0);
    for inside in inside.into_iter().rev() {
        lanes = lanes + lanes - Int::from(0).greater(inside);
    }
    lanes
}
