//! Takes what primitives cover, in order, and packs it into batches.

use tepui_texel::vector::{QuadVector, dispatch};

use super::Fragment;
use super::admit::Tested;
use super::finish::{Finisher, SETUPS};
use super::output::Output;
use super::quads::{Found, QUADS, Quads};
use super::setup::Setup;
use super::span::{Coverage, place_of};
use crate::Rect;

const QUEUE_SIZE: usize = 64;
/// How many spans may join the queue between two calls of `pack_if_many`.
pub const LONGEST_RUN: usize = QUEUE_SIZE - QUADS;

/// Spans that wait to be packed. It lets the loops that find them go without a call or a branch that depends on pixels.
pub struct Queue {
    count: usize,
    spans: [Found; QUEUE_SIZE],
}

impl Default for Queue {
    fn default() -> Self {
        Self { count: 0, spans: [Found::default(); _] }
    }
}

impl Queue {
    /// A span with nothing live is written over by the next.
    #[inline(always)]
    pub fn push(&mut self, span: Found) {
        self.spans[self.count % QUEUE_SIZE] = span;
        self.count += usize::from(span.live != 0);
    }

    #[inline(always)]
    fn waiting(&self) -> &[Found] {
        &self.spans[..self.count]
    }
}

pub struct Painter<'a, 'm, 'b> {
    pub output: &'a Output<'a>,
    pub finisher: Finisher<'a, 'm, 'b>,
    pub queue: &'a mut Queue,
    /// Fewer than a batch, and older than those in the queue.
    packed: Quads,
    /// The number of the setup of the primitive being drawn.
    pub owner: u8,
}

impl<'a, 'm, 'b> Painter<'a, 'm, 'b> {
    pub fn new(finisher: Finisher<'a, 'm, 'b>, queue: &'a mut Queue) -> Self {
        queue.count = 0;
        Self { output: finisher.output, finisher, queue, packed: Quads::default(), owner: 0 }
    }

    #[inline(always)]
    pub fn in_band(&self, bounds: Rect) -> Rect {
        let rows = &self.finisher.band.rows;
        Rect { bottom: bounds.bottom.max(rows.start), top: bounds.top.min(rows.end), ..bounds }
    }

    /// Starts a primitive. It takes the setup after the last that anything waiting has.
    #[inline(always)]
    pub fn begin(&mut self, setup: Setup<'a>) {
        let newest = self.queue.waiting().last().map(|span| span.owner).or(self.packed.last_owner());
        self.owner = newest.map_or(0, |newest| (newest + 1) % SETUPS as u8);
        match self.finisher.setups.get_mut(usize::from(self.owner)) {
            Some(old) => *old = setup,
            None => self.finisher.setups.push(setup),
        }
    }

    /// Puts what the present primitive covers of a span through the tests that come before the shader.
    #[inline(always)]
    pub fn admit<V: QuadVector>(&mut self, (x, y): (i32, i32), covered: Coverage) -> Found {
        let Finisher { band, setups, .. } = &mut self.finisher;
        let span = Tested::<V> { setup: &setups[usize::from(self.owner)], place: (x, y), depths: None };
        Found { place: place_of(x, y), owner: self.owner, covered, live: self.output.admit(band, span, covered) }
    }

    /// Draws part of the quad whose lower left pixel is (x, y). `covered` has it as the first quad of a span, and
    /// `weights` multiply the alpha of its lanes.
    pub fn quad(&mut self, x: i32, y: i32, covered: Coverage, weights: [f32; 4]) {
        #[inline(always)]
        fn find<V: QuadVector>(painter: &mut Painter, x: i32, y: i32, covered: Coverage) -> Found {
            let in_span = x & (V::WIDTH as i32 - 1);
            painter.admit::<V>((x - in_span, y), covered << (2 * in_span))
        }
        let found = dispatch!(self.finisher.level, find(self, x, y, covered));
        if self.output.weighted && found.live != 0 {
            let lane = self.next_lane();
            self.finisher.scratch.weights.floats_mut()[lane..lane + 4].copy_from_slice(&weights);
        }
        self.queue.push(found);
        self.pack_if_many();
    }

    /// Draws all samples of some of a quad's pixels.
    pub fn pixels(&mut self, x: i32, y: i32, lanes: u32) {
        if lanes != 0 {
            self.quad(x, y, Coverage::from(lanes) * self.output.every_sample, [1.0; 4]);
        }
    }

    pub fn given_quad(&mut self, x: i32, y: i32, fragments: &[Option<Fragment>; 4]) {
        if fragments.iter().all(Option::is_none) {
            return;
        }
        let (first, scratch, mut lanes) = (self.next_lane(), &mut *self.finisher.scratch, 0);
        for (lane, fragment) in fragments.iter().enumerate().filter_map(|(lane, at)| Some((lane, (*at)?))) {
            for (row, value) in scratch.given_colors.iter_mut().zip(fragment.color) {
                row.floats_mut()[first + lane] = value;
            }
            scratch.given_depths.floats_mut()[first + lane] = fragment.depth;
            lanes |= 1 << lane;
        }
        self.pixels(x, y, lanes);
    }

    /// The first lane in its batch of the next quad to be found.
    fn next_lane(&mut self) -> usize {
        self.pack();
        4 * self.packed.count
    }

    /// Lets the present primitive draw a batch at once. That may overtake its own waiting quads, but no others, and
    /// none that have weights.
    #[inline(always)]
    pub fn clear_the_way(&mut self) {
        let packed = (self.packed.count > 0).then(|| self.packed.owner(0));
        let oldest = packed.or(self.queue.waiting().first().map(|span| span.owner));
        if oldest.is_some_and(|oldest| oldest != self.owner || self.output.weighted) {
            self.flush();
        }
    }

    /// Must follow each run of spans that joins the queue. Fewer than [`SETUPS`] primitives are then waiting.
    #[inline(always)]
    pub fn pack_if_many(&mut self) {
        if self.queue.count >= QUADS {
            self.pack();
        }
    }

    /// Empties the queue, and finishes each batch that fills.
    #[inline(never)]
    fn pack(&mut self) {
        let Self { output, finisher, queue, packed, .. } = self;
        finisher.level.vectorize(
            #[inline(always)]
            || {
                for mut span in queue.waiting().iter().copied() {
                    if output.only_counts {
                        finisher.samples_passed += u64::from(span.live.count_ones());
                        continue;
                    }
                    packed.take(&mut span, output.samples);
                    if packed.count == QUADS {
                        finisher.finish(packed);
                        packed.clear();
                        if span.live != 0 {
                            packed.take(&mut span, output.samples);
                        }
                    }
                }
            },
        );
        queue.count = 0;
    }

    /// Finishes all that waits.
    #[inline(never)]
    pub fn flush(&mut self) {
        self.pack();
        if self.packed.count > 0 {
            self.finisher.finish(&mut self.packed);
            self.packed.clear();
        }
    }
}
