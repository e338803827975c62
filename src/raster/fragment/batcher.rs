//! The batcher: queues covered spans in order, runs the early tests, and packs the surviving quads into shader batches.

use std::hint::select_unpredictable;

use tepui_base::vector::{QuadVector, dispatch};

use super::depth_stencil::DepthStencilTester;
use super::pixel_queue::PixelQueue;
use super::plan::FragmentPlan;
use super::quads::{CoveredSpan, QUADS, QUEUE_SIZE, Quads};
use super::setup::Setup;
use super::shade::FragmentShading;
use super::span::{Coverage, EVERY_SAMPLE, PixelPosition, all_lanes, pixel_of, place_of};
use crate::{Rect, SAMPLES};

const CANDIDATES: usize = 512;
/// So many waiting spans are worth the start of a loop, and have had time to reach the cache.
const MANY: usize = 48;
/// How many spans may join the queue between two calls of `pack_if_many`.
pub const LONGEST_RUN: usize = QUEUE_SIZE - MANY;

/// Spans that wait for their tests. It lets the loops that find them go without a call or a branch that depends on pixels.
pub struct SpanQueue {
    count: usize,
    spans: [CoveredSpan; QUEUE_SIZE],
    /// Room for the spans that a compact triangle may touch, in as many pairs of rows as a vector has lanes.
    pub candidates: [PixelPosition; CANDIDATES],
}

impl Default for SpanQueue {
    fn default() -> Self {
        Self { count: 0, spans: [CoveredSpan::default(); _], candidates: [0; _] }
    }
}

impl SpanQueue {
    #[inline(always)]
    pub fn run(&mut self, owner: u8) -> SpanRun<'_> {
        SpanRun { count: self.count, owner, queue: self }
    }
}

/// Adds spans of one primitive to the queue, with the count in a register meanwhile.
pub struct SpanRun<'a> {
    queue: &'a mut SpanQueue,
    count: usize,
    owner: u8,
}

impl SpanRun<'_> {
    #[inline(always)]
    pub fn candidate(&self, index: usize) -> PixelPosition {
        self.queue.candidates[index % CANDIDATES]
    }

    /// A span of which nothing is covered is written over by the next.
    #[inline(always)]
    pub fn push(&mut self, place: PixelPosition, covered: Coverage) {
        let span = &mut self.queue.spans[self.count % QUEUE_SIZE];
        (span.place, span.owner, span.live) = (place, self.owner, covered);
        self.count += usize::from(covered != 0);
    }
}

impl Drop for SpanRun<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        self.queue.count = self.count;
    }
}

pub struct Batcher<'a, 'm, 'b> {
    pub plan: &'a FragmentPlan<'a>,
    pub shading: FragmentShading<'a, 'm, 'b>,
    pub queue: &'a mut SpanQueue,
    /// Fewer than a batch, and older than those in the queue.
    packed: Quads,
    /// Room for a batch that goes past `packed`.
    strip: Quads,
    /// The number of the setup of the primitive being drawn.
    pub owner: u8,
    /// Of a span, in pixels.
    pub width: i32,
    /// Batches are made of lone pixels, and not of quads.
    pub packs_pixels: bool,
}

impl<'a, 'm, 'b> Batcher<'a, 'm, 'b> {
    pub fn new(shading: FragmentShading<'a, 'm, 'b>, queue: &'a mut SpanQueue) -> Self {
        (queue.count, shading.scratch.pixels.count) = (0, 0);
        let (plan, width) = (shading.plan, shading.level.lanes() as i32 / 2);
        let (packed, strip) = Default::default();
        Self { plan, shading, queue, packed, strip, owner: 0, width, packs_pixels: false }
    }

    #[inline(always)]
    pub fn in_band(&self, bounds: Rect) -> Rect {
        let rows = &self.shading.band.rows;
        Rect { bottom: bounds.bottom.max(rows.start), top: bounds.top.min(rows.end), ..bounds }
    }

    /// Starts a primitive.
    #[inline(always)]
    pub fn begin(&mut self, setup: Setup<'a>) {
        if self.shading.setups.is_full() {
            self.flush();
            self.shading.setups.clear();
        }
        self.owner = self.shading.setups.len() as u8;
        self.shading.setups.push(setup);
    }

    /// The queue of pixels, with all older ones in it.
    #[inline(always)]
    pub fn pixel_queue(&mut self) -> &mut PixelQueue {
        if self.queue.count > 0 {
            self.pack();
        }
        &mut self.shading.scratch.pixels
    }

    /// Draws part of a span of the present primitive.
    #[inline]
    pub fn span(&mut self, x: i32, y: i32, covered: Coverage) {
        self.queue.run(self.owner).push(place_of(x, y), covered);
        self.pack_if_many();
    }

    /// Draws part of the quad whose lower left pixel is (x, y). `covered` has it as the first quad of a span.
    #[inline]
    fn quad(&mut self, x: i32, y: i32, covered: Coverage) {
        let in_span = x & (self.width - 1);
        self.span(x - in_span, y, covered << (2 * in_span));
    }

    /// Draws all samples of some of a quad's pixels.
    pub fn pixels(&mut self, quad: PixelPosition, lanes: u32) {
        let (x, y) = pixel_of(quad);
        self.quad(x, y, Coverage::from(lanes) * self.plan.every_sample);
    }

    /// Draws all samples of a rectangle inside the band.
    pub fn rectangle(&mut self, bounds: Rect) {
        if bounds.is_empty() {
            return;
        }
        // Of the lower row of a span, the lanes that lie left of a column.
        let before = |column: i32| {
            let column = column.clamp(0, self.width);
            ((1 << (column / 2 * 4 + column % 2)) - 1) & 0x3333
        };
        let (first, last) = (bounds.left & -self.width, (bounds.right - 1) & -self.width);
        let (inside, from_left, to_right): (Coverage, _, _) =
            (before(self.width), !before(bounds.left - first), before(bounds.right - last));
        for y in (bounds.bottom & !1..bounds.top).step_by(2) {
            let rows = Coverage::from(y >= bounds.bottom) | Coverage::from(y + 1 < bounds.top) << 2;
            for x in (first..=last).step_by(self.width as usize) {
                let columns =
                    (if x == first { from_left } else { inside }) & (if x == last { to_right } else { inside });
                self.span(x, y, columns * rows * self.plan.every_sample);
            }
        }
    }

    /// As `quad`, for one that covers something, with `weights` to multiply the alpha of its lanes.
    pub fn weighted_quad(&mut self, x: i32, y: i32, covered: Coverage, weights: [f32; 4]) {
        if self.plan.weighted {
            self.shading.scratch.queued_weights[self.queue.count % QUEUE_SIZE] = weights;
        }
        self.quad(x, y, covered);
    }

    /// Must follow each run of spans that joins the queue. There is then room for the longest.
    #[inline(always)]
    pub fn pack_if_many(&mut self) {
        if self.queue.count >= MANY {
            self.pack();
        }
    }

    /// Empties the queue, and shades each batch that fills.
    #[inline(never)]
    fn pack(&mut self) {
        let Self { plan, shading, queue, packed, strip, .. } = self;
        let (spans, level) = (&mut queue.spans[..std::mem::take(&mut queue.count)], shading.level);
        if self.packs_pixels {
            return level.vectorize(
                #[inline(always)]
                || {
                    for span in spans {
                        shading.scratch.pixels.push_lanes(span.owner, span.place, span.live);
                        shading.draw_pixels_if_many();
                    }
                },
            );
        }
        DepthStencilTester { plan, band: &mut shading.band, setups: shading.setups }.test_early(level, spans);
        dispatch!(level, pack_spans(shading, spans, packed, strip));
        if plan.weighted {
            shading.scratch.queued_weights[..spans.len()].fill([1.0; 4]);
        }
    }

    /// Shades and writes all that waits.
    #[inline(never)]
    pub fn flush(&mut self) {
        if self.pixel_queue().count > 0 {
            self.shading.draw_pixels();
        }
        if self.packed.count > 0 {
            self.shading.shade_and_write(&mut self.packed);
            self.packed.clear();
        }
    }
}

#[inline(always)]
fn pack_spans<V: QuadVector>(
    shading: &mut FragmentShading,
    spans: &[CoveredSpan],
    packed: &mut Quads,
    strip: &mut Quads,
) {
    if shading.plan.only_counts {
        shading.samples_passed += spans.iter().map(|span| u64::from(span.live.count_ones())).sum::<u64>();
    } else if shading.plan.samples == 1 {
        pack_quads::<V, 1>(shading, spans, packed, strip);
    } else {
        pack_quads::<V, SAMPLES>(shading, spans, packed, strip);
    }
}

/// Adds each quad that has a live lane in any of its `N` samples.
#[inline(always)]
fn pack_quads<V: QuadVector, const N: usize>(
    shading: &mut FragmentShading,
    mut spans: &[CoveredSpan],
    packed: &mut Quads,
    strip: &mut Quads,
) {
    let every_sample = if N == 1 { 1 } else { EVERY_SAMPLE };
    let whole = Coverage::from(all_lanes::<V>()) * every_sample;
    let (queued, is_weighted) = (spans.len(), shading.plan.weighted);
    // Kept in registers meanwhile.
    let (mut count, mut live, mut covered) = (packed.count, packed.live, packed.covered);
    while let Some((span, rest)) = spans.split_first() {
        if let Some((next, after)) = spans.split_at_checked(QUADS / V::QUADS)
            && is_strip::<V>(next, whole)
            // A strip may overtake the packed quads of its own primitive, but no others, and none that have weights.
            && (count == 0 || packed.owner(0) == span.owner && !is_weighted)
        {
            strip.become_strip::<V>(span.place, span.owner, N);
            shading.shade_and_write(strip);
            spans = after;
            continue;
        }
        spans = rest;
        if span.live == 0 {
            continue;
        }
        if is_weighted {
            let weights = shading.scratch.queued_weights[queued - spans.len() - 1];
            shading.scratch.weights.floats_mut().as_chunks_mut().0[count % QUADS] = weights;
        }
        for quad in 0..V::QUADS {
            (packed.places[count % QUADS], packed.owners[count % QUADS]) = (span.place + 2 * quad as u32, span.owner);
            let is_live = span.live >> (4 * quad) & (15 * every_sample) != 0;
            let moved = |coverage: Coverage, sample: usize| (coverage >> (16 * sample + 4 * quad) & 15) << (4 * count);
            for sample in 0..N {
                live[sample] |= moved(span.live, sample);
                covered[sample] |= moved(select_unpredictable(N > 1 && is_live, span.covered, 0), sample);
            }
            count += usize::from(is_live);
            if count == QUADS {
                (packed.count, packed.live, packed.covered) = (count, live, covered);
                shading.shade_and_write(packed);
                (count, live, covered) = (0, [0; _], [0; _]);
            }
        }
    }
    (packed.count, packed.live, packed.covered) = (count, live, covered);
}

/// Whether the spans of one batch are whole, side by side, and of one primitive.
#[inline(always)]
fn is_strip<V: QuadVector>(spans: &[CoveredSpan], whole: Coverage) -> bool {
    let (first, last) = (&spans[0], &spans[spans.len() - 1]);
    let follows = |(index, span): (usize, &CoveredSpan)| {
        (span.live == whole) & (span.place == first.place + (index * V::WIDTH) as u32)
    };
    // One rare condition comes first, as each that held by chance would be mispredicted.
    let misfit = (first.live & last.live ^ whole)
        | Coverage::from(last.place.wrapping_sub(first.place) ^ (2 * QUADS - V::WIDTH) as u32);
    misfit == 0 && first.owner == last.owner && spans.iter().enumerate().all(follows)
}
