//! The batcher: queues covered spans in order, runs the early tests, and packs the surviving quads into shader batches.

use tepui_base::vector::{QuadVector, dispatch};

use super::depth_stencil::DepthStencilTester;
use super::plan::FragmentPlan;
use super::quads::{CoveredSpan, QUADS, Quads};
use super::setup::Setup;
use super::shade::{FragmentShading, SETUPS};
use super::span::{Coverage, all_lanes, place_of};
use crate::Rect;

const QUEUE_SIZE: usize = 128;
/// So many waiting spans are worth the start of a loop, and have had time to reach the cache.
const MANY: usize = SETUPS - QUADS;
/// How many spans may join the queue between two calls of `pack_if_many`.
pub const LONGEST_RUN: usize = QUEUE_SIZE - MANY;

/// Spans that wait for their tests. It lets the loops that find them go without a call or a branch that depends on pixels.
pub struct SpanQueue {
    count: usize,
    spans: [CoveredSpan; QUEUE_SIZE],
}

impl Default for SpanQueue {
    fn default() -> Self {
        Self { count: 0, spans: [CoveredSpan::default(); _] }
    }
}

impl SpanQueue {
    /// A span of which nothing is covered is written over by the next.
    #[inline(always)]
    pub fn push(&mut self, owner: u8, x: i32, y: i32, covered: Coverage) {
        self.spans[self.count % QUEUE_SIZE] =
            CoveredSpan { place: place_of(x, y), owner, shift: 0, covered, live: covered };
        self.count += usize::from(covered != 0);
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
}

impl<'a, 'm, 'b> Batcher<'a, 'm, 'b> {
    pub fn new(shading: FragmentShading<'a, 'm, 'b>, queue: &'a mut SpanQueue) -> Self {
        queue.count = 0;
        let (plan, width) = (shading.plan, shading.level.lanes() as i32 / 2);
        Self { plan, shading, queue, packed: Quads::default(), strip: Quads::default(), owner: 0, width }
    }

    #[inline(always)]
    pub fn in_band(&self, bounds: Rect) -> Rect {
        let rows = &self.shading.band.rows;
        Rect { bottom: bounds.bottom.max(rows.start), top: bounds.top.min(rows.end), ..bounds }
    }

    /// Starts a primitive. It takes the setup after the last that anything waiting has.
    #[inline(always)]
    pub fn begin(&mut self, setup: Setup<'a>) {
        let newest = self.queue.spans[..self.queue.count].last().map(|span| span.owner).or(self.packed.last_owner());
        self.owner = newest.map_or(0, |newest| (newest + 1) % SETUPS as u8);
        // Hidden primitives use up numbers and leave no quads, so the ring can come round to a batch that still waits.
        if (self.packed.count > 0) & (self.packed.owner(0) == self.owner) {
            self.flush();
        }
        match self.shading.setups.get_mut(usize::from(self.owner)) {
            Some(old) => *old = setup,
            None => self.shading.setups.push(setup),
        }
    }

    /// Draws part of a span of the present primitive.
    #[inline]
    pub fn span(&mut self, x: i32, y: i32, covered: Coverage) {
        self.queue.push(self.owner, x, y, covered);
        self.pack_if_many();
    }

    /// Draws part of the quad whose lower left pixel is (x, y). `covered` has it as the first quad of a span.
    #[inline]
    fn quad(&mut self, x: i32, y: i32, covered: Coverage) {
        let in_span = x & (self.width - 1);
        self.span(x - in_span, y, covered << (2 * in_span));
    }

    /// Draws all samples of some of a quad's pixels.
    pub fn pixels(&mut self, x: i32, y: i32, lanes: u32) {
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

    /// As `quad`, with `weights` to multiply the alpha of its lanes.
    pub fn weighted_quad(&mut self, x: i32, y: i32, covered: Coverage, weights: [f32; 4]) {
        if !self.plan.weighted {
            return self.quad(x, y, covered);
        }
        self.weigh_next_quad(weights);
        self.quad(x, y, covered);
        // If the quad fails a test, its weights must not pass to the next.
        self.weigh_next_quad([1.0; 4]);
    }

    fn weigh_next_quad(&mut self, weights: [f32; 4]) {
        if self.queue.count > 0 {
            self.pack();
        }
        let lane = 4 * self.packed.count;
        self.shading.scratch.weights.floats_mut()[lane..lane + 4].copy_from_slice(&weights);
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
        DepthStencilTester { plan, band: &mut shading.band, setups: shading.setups }.test_early(level, spans);
        dispatch!(level, pack_spans(shading, spans, packed, strip));
    }

    /// Shades and writes all that waits.
    #[inline(never)]
    pub fn flush(&mut self) {
        self.pack();
        if self.packed.count > 0 {
            self.shading.shade_and_write(&mut self.packed);
            self.packed.clear();
        }
    }
}

#[inline(always)]
fn pack_spans<V: QuadVector>(
    shading: &mut FragmentShading,
    spans: &mut [CoveredSpan],
    packed: &mut Quads,
    strip: &mut Quads,
) {
    let plan = shading.plan;
    if plan.only_counts {
        shading.samples_passed += spans.iter().map(|span| u64::from(span.live.count_ones())).sum::<u64>();
        return;
    }
    let first_dead = spans.iter().position(|span| span.live == 0).unwrap_or(spans.len());
    let mut kept = first_dead;
    for index in first_dead..spans.len() {
        spans[kept] = spans[index];
        kept += usize::from(spans[index].live != 0);
    }
    let (mut rest, whole) = (&spans[..kept], Coverage::from(all_lanes::<V>()) * plan.every_sample);
    while let Some(&(mut span)) = rest.first() {
        // A strip may overtake the packed quads of its own primitive, but no others, and none that have weights.
        let may_overtake = (packed.count == 0) | (packed.owner(0) == span.owner) & !plan.weighted;
        if let Some((next, after)) = rest.split_at_checked(QUADS / V::QUADS)
            && may_overtake & is_strip::<V>(next, whole)
        {
            strip.become_strip::<V>(span.place, span.owner, plan.samples);
            shading.shade_and_write(strip);
            rest = after;
            continue;
        }
        packed.take(&mut span, plan.samples);
        if packed.count == QUADS {
            shading.shade_and_write(packed);
            packed.clear();
            if span.live != 0 {
                packed.take(&mut span, plan.samples);
            }
        }
        rest = &rest[1..];
    }
}

/// Whether the spans of one batch are whole, side by side, and of one primitive.
#[inline(always)]
fn is_strip<V: QuadVector>(spans: &[CoveredSpan], whole: Coverage) -> bool {
    let (first, last) = (spans[0], spans[spans.len() - 1]);
    let follows = |(index, span): (usize, &CoveredSpan)| {
        (span.live == whole) & (span.place == first.place + (index * V::WIDTH) as u32)
    };
    (first.owner == last.owner) & (first.live & last.live == whole) && spans.iter().enumerate().all(follows)
}
