//! Strips of 32 by 2 pixels inside one primitive. They need no edge test, and a whole one is a batch as it stands.

use tepui_texel::vector::{QuadVector, dispatch};

use super::output::Testing;
use super::painter::Painter;
use super::quads::{Found, QUADS, Quads};
use super::span::{Coverage, WIDEST_SPAN, all_lanes, place_of};

pub const STRIP_WIDTH: i32 = 2 * QUADS as i32;

/// The first column from `x` on at which a strip may start.
#[inline(always)]
pub fn strip_start(x: i32) -> i32 {
    (x + WIDEST_SPAN - 1) & -WIDEST_SPAN
}

impl Painter<'_, '_, '_> {
    /// Draws as many strips as fit between `left` and `right`, which the primitive covers. Returns where they end.
    #[inline(never)]
    pub fn strips(&mut self, y: i32, left: i32, right: i32) -> i32 {
        dispatch!(self.finisher.level, Self::strips_with(self, y, left, right))
    }

    #[inline(always)]
    fn strips_with<V: QuadVector>(&mut self, y: i32, mut left: i32, right: i32) -> i32 {
        let output = self.output;
        let whole = Coverage::from(all_lanes::<V>()) * output.every_sample;
        let admits_all = matches!(output.testing, Testing::None | Testing::Late)
            && output.allowed & whole == whole
            && output.job.state.polygons.stipple.is_none();
        while right - left >= STRIP_WIDTH {
            let (mut lives, mut least) = ([whole; QUADS], whole);
            let lives = &mut lives[..QUADS / V::QUADS];
            let x = |span: usize| left + (span * V::WIDTH) as i32;
            for (span, live) in lives.iter_mut().enumerate().filter(|_| !admits_all) {
                *live = self.admit::<V>((x(span), y), whole).live;
                least &= *live;
            }
            if output.only_counts {
                self.finisher.samples_passed += lives.iter().map(|live| u64::from(live.count_ones())).sum::<u64>();
            } else if least == whole {
                self.clear_the_way();
                self.finisher.finish(&mut Quads::strip::<V>(place_of(left, y), self.owner, output.samples));
            } else {
                for (span, &mut live) in lives.iter_mut().enumerate() {
                    self.queue.push(Found { place: place_of(x(span), y), owner: self.owner, covered: whole, live });
                }
                self.pack_if_many();
            }
            left += STRIP_WIDTH;
        }
        left
    }
}
