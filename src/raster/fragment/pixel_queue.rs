//! Covered pixels that wait to be shaded, each in a lane of its own.

use tepui_shader::{LANES, Mask};

use super::span::PixelPosition;
use crate::geometry::Stamp;

/// So many are drawn together, which keeps the share of the last, partial batch small.
pub const MANY: usize = 6 * LANES;
/// There is then room for a batch more, and for what is written beyond the last.
const QUEUE_SIZE: usize = MANY + LANES + 16;

pub struct PixelQueue {
    pub count: usize,
    pub places: [PixelPosition; QUEUE_SIZE],
    pub owners: [u8; QUEUE_SIZE],
}

impl PixelQueue {
    pub const EMPTY: Self = Self { count: 0, places: [0; _], owners: [0; _] };

    /// Adds the `lanes` of a [`Stamp`]. Going by fours makes the number of rounds easier to predict.
    #[inline(always)]
    pub fn push_lanes(&mut self, owner: u8, place: PixelPosition, mut lanes: Mask) {
        const OFFSETS: [PixelPosition; LANES + 1] = {
            let (mut offsets, mut lane) = ([0; _], 0);
            while lane < LANES {
                let [x, y] = Stamp::pixel(lane as u32);
                (offsets[lane], lane) = (x | y << 16, lane + 1);
            }
            offsets
        };
        let mut at = self.count;
        self.count += lanes.count_ones() as usize;
        loop {
            for slot in &mut self.places[at..at + 4] {
                (*slot, lanes) = (place + OFFSETS[lanes.trailing_zeros() as usize], lanes & lanes.wrapping_sub(1));
            }
            self.owners[at..at + 4].fill(owner);
            at += 4;
            if lanes == 0 {
                return;
            }
        }
    }

    /// Adds room for at most a batch of pixels, which the caller fills.
    #[inline(always)]
    pub fn push_run(&mut self, owner: u8, count: usize) -> &mut [PixelPosition] {
        let at = self.count;
        self.count += count;
        self.owners[at..at + LANES].fill(owner);
        &mut self.places[at..at + count]
    }
}
