//! A batch of 2x2 quads on its way to the fragment shader. They may come from many primitives.

use bytemuck::{cast, cast_mut, cast_ref};
use tepui_shader::{LANES, Mask, Row};
use wide::{f32x4, i32x4};

use crate::SAMPLES;

pub const QUADS: usize = LANES / 4;

/// For each sample in turn, a bit for each of a quad's four lanes.
pub type Coverage = u32;

pub fn pixels_of(x: i32, y: i32) -> [(i32, i32); 4] {
    [(x, y), (x + 1, y), (x, y + 1), (x + 1, y + 1)]
}

/// The x and the y of a quad's lanes.
#[inline(always)]
pub fn coordinates(x: i32, y: i32) -> [f32x4; 2] {
    let lanes = |first: i32, offsets: [i32; 4]| (i32x4::splat(first) + i32x4::from_array(offsets)).round_float();
    [lanes(x, [0, 1, 0, 1]), lanes(y, [0, 0, 1, 1])]
}

/// All ones in the lanes whose bits are set.
#[inline(always)]
pub fn lane_mask(lanes: u32) -> i32x4 {
    const MASKS: [i32x4; 16] = {
        let mut masks = [i32x4::from_array([0; 4]); 16];
        let mut bits = 0;
        while bits < 16 {
            masks[bits as usize] = i32x4::from_array([-(bits & 1), -(bits >> 1 & 1), -(bits >> 2 & 1), -(bits >> 3)]);
            bits += 1;
        }
        masks
    };
    MASKS[lanes as usize % 16]
}

#[inline(always)]
pub fn quads_of(row: &Row) -> &[f32x4; QUADS] {
    cast_ref(row)
}

#[inline(always)]
pub fn quads_of_mut(row: &mut Row) -> &mut [f32x4; QUADS] {
    cast_mut(row)
}

#[inline(always)]
pub fn splat_bits(bits: u32) -> f32x4 {
    cast([bits; 4])
}

/// The lanes of one quad in a batch's mask.
#[inline(always)]
pub fn lanes_of(mask: Mask, quad: usize) -> u32 {
    (mask >> (4 * quad)) as u32 & 15
}

/// Each quad that has a lane in `mask`, with those lanes.
#[inline(always)]
pub fn quads_in(mut mask: Mask) -> impl Iterator<Item = (usize, u32)> {
    std::iter::from_fn(move || {
        let quad = (mask != 0).then(|| mask.trailing_zeros() as usize / 4 % QUADS)?;
        let lanes = lanes_of(mask, quad);
        mask &= !(15 << (4 * quad));
        Some((quad, lanes))
    })
}

#[derive(Default)]
pub struct Quads {
    pub count: usize,
    /// The lower left pixel of each.
    pub places: [[u16; 2]; QUADS],
    /// The number of each one's primitive in the batch. It never falls.
    pub owners: [u8; QUADS],
    /// What the primitive covers, before any test.
    pub covered: [u16; QUADS],
    /// For each sample, the lanes that are still to be written.
    pub live: [Mask; SAMPLES],
}

impl Quads {
    #[inline(always)]
    pub fn place(&self, quad: usize) -> (i32, i32) {
        let [x, y] = self.places[quad % QUADS];
        (x.into(), y.into())
    }

    /// The lanes that have a live sample.
    #[inline(always)]
    pub fn any_live(&self) -> Mask {
        self.live.iter().fold(0, |any, live| any | live)
    }

    #[inline(always)]
    pub fn has_one_owner(&self) -> bool {
        self.owners[0] == self.owners[(self.count - 1) % QUADS]
    }

    /// Whether the batch is 32 by 2 neighbouring pixels, from left to right.
    #[inline(always)]
    pub fn is_strip(&self) -> bool {
        let words = cast::<_, [u32; QUADS]>(self.places);
        let step = cast::<_, u32>([2u16, 0]);
        self.count == QUADS && (0..QUADS).fold(true, |all, quad| all & (words[quad] == words[0] + step * quad as u32))
    }

    /// The first of the quads in `mask`, as many as surely touch no pixel twice.
    pub fn disjoint_prefix(&self, mask: Mask) -> Mask {
        let mut touched = [[0u8; 16]; 16];
        for (quad, lanes) in quads_in(mask) {
            let [x, y] = self.places[quad].map(|coordinate| usize::from(coordinate) / 2 % 16);
            if touched[y][x] & lanes as u8 != 0 {
                return mask & ((1 << (4 * quad)) - 1);
            }
            touched[y][x] |= lanes as u8;
        }
        mask
    }
}
