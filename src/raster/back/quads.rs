//! A batch of 2x2 quads on its way to the fragment shader. They may come from many primitives.

use bytemuck::{cast, cast_mut, cast_ref};
use tepui_shader::{LANES, Mask, Row};
use wide::{f32x4, i32x4};

use crate::SAMPLES;
use crate::front::first_lanes;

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

/// The lower left pixel of a quad: x in the low half, y in the high.
pub type Place = u32;

#[inline(always)]
pub fn place_of(x: i32, y: i32) -> Place {
    (x | y << 16) as Place
}

#[inline(always)]
pub fn pixel_of(place: Place) -> (i32, i32) {
    ((place & 0xffff) as i32, (place >> 16) as i32)
}

const QUEUE_SIZE: usize = 4 * QUADS;
/// How many quads may join the queue before its full batches are taken.
pub const LONGEST_RUN: usize = QUEUE_SIZE - QUADS;

/// Quads that wait for a batch to fill.
pub struct Queue {
    pub count: usize,
    pub places: [Place; QUEUE_SIZE],
    pub owners: [u8; QUEUE_SIZE],
    pub covered: [u16; QUEUE_SIZE],
    pub live: [u16; QUEUE_SIZE],
}

impl Queue {
    pub const fn new() -> Self {
        Self { count: 0, places: [0; _], owners: [0; _], covered: [0; _], live: [0; _] }
    }

    /// Writes a quad at `index` and returns the index of the next. One with nothing live is written over, which spares
    /// a branch that would be hard to predict.
    #[inline(always)]
    pub fn put(&mut self, index: usize, place: Place, owner: u8, [covered, live]: [Coverage; 2]) -> usize {
        let at = index % QUEUE_SIZE;
        (self.places[at], self.owners[at], self.covered[at], self.live[at]) =
            (place, owner, covered as u16, live as u16);
        index + usize::from(live != 0)
    }

    /// Copies out the quads of batch `index`, which may be the last and not full.
    #[inline(always)]
    pub fn read_batch(&self, index: usize, samples: usize, batch: &mut Quads) {
        let index = index % (QUEUE_SIZE / QUADS);
        batch.count = (self.count - index * QUADS).min(QUADS);
        batch.places = self.places.as_chunks().0[index];
        batch.owners = self.owners.as_chunks().0[index];
        batch.covered = self.covered.as_chunks().0[index];
        let words: [u64; 4] = cast(self.live.as_chunks::<QUADS>().0[index]);
        for (sample, live) in batch.live[..samples].iter_mut().enumerate() {
            // The product gathers four nibbles that lie 16 bits apart into its top 16 bits.
            let packed = |group: usize| {
                let nibbles = words[group] >> (4 * sample) & 0x000f_000f_000f_000f;
                nibbles.wrapping_mul(0x0001_0010_0100_1000) >> 48 << (16 * group)
            };
            *live = (packed(0) | packed(1) | packed(2) | packed(3)) & first_lanes(4 * batch.count);
        }
        let differences = cast::<_, [i32x4; 4]>(batch.places).into_iter().zip(strip_places(batch.places[0]));
        let differences = differences.fold(i32x4::ZERO, |all, (place, expected)| all | place ^ expected);
        batch.is_strip = batch.count == QUADS && differences.simd_eq(i32x4::ZERO).all();
    }

    /// Drops the first batches. Those left are fewer than a batch, and get the first owner.
    #[inline(always)]
    pub fn drop_batches(&mut self, batches: usize) {
        let rest = batches % (QUEUE_SIZE / QUADS);
        self.count = self.count.saturating_sub(batches * QUADS);
        self.places.as_chunks_mut::<QUADS>().0[0] = self.places.as_chunks().0[rest];
        self.covered.as_chunks_mut::<QUADS>().0[0] = self.covered.as_chunks().0[rest];
        self.live.as_chunks_mut::<QUADS>().0[0] = self.live.as_chunks().0[rest];
        self.owners[..QUADS].fill(0);
    }
}

#[inline(always)]
fn strip_places(first: Place) -> [i32x4; 4] {
    let group = |start: i32| i32x4::splat(first as i32) + i32x4::from_array([start, start + 2, start + 4, start + 6]);
    [group(0), group(8), group(16), group(24)]
}

#[derive(Default)]
pub struct Quads {
    pub count: usize,
    pub places: [Place; QUADS],
    /// The number of each one's primitive in the batch. It never falls.
    pub owners: [u8; QUADS],
    /// What the primitive covers, before any test.
    pub covered: [u16; QUADS],
    /// For each sample, the lanes that are still to be written.
    pub live: [Mask; SAMPLES],
    /// The batch is 32 by 2 neighbouring pixels, from left to right.
    pub is_strip: bool,
}

impl Quads {
    /// Becomes a strip that the first owner covers wholly.
    #[inline(always)]
    pub fn cover_strip(&mut self, first: Place, live: [Mask; SAMPLES]) {
        (self.count, self.is_strip, self.owners, self.covered) = (QUADS, true, [0; _], [u16::MAX; _]);
        self.places = cast(strip_places(first));
        self.live = live;
    }

    #[inline(always)]
    pub fn place(&self, quad: usize) -> (i32, i32) {
        pixel_of(self.places[quad % QUADS])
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

    /// The first of the quads in `mask`, as many as surely touch no pixel twice.
    pub fn disjoint_prefix(&self, mask: Mask) -> Mask {
        let mut touched = [[0u8; 16]; 16];
        for (quad, lanes) in quads_in(mask) {
            let (x, y) = self.place(quad);
            let (x, y) = (x as usize / 2 % 16, y as usize / 2 % 16);
            if touched[y][x] & lanes as u8 != 0 {
                return mask & ((1 << (4 * quad)) - 1);
            }
            touched[y][x] |= lanes as u8;
        }
        mask
    }
}
