//! Finds the quads of a filled triangle, exactly, from its snapped corners.
//!
//! A sample on an edge belongs to the triangle on its right, or above it if the edge is level.

use wide::{f32x4, i32x4};

use super::depth::DepthBuffer;
use super::interpolate::limit_depth;
use super::memory::{QuadBytes, prefetch_quad};
use super::output::Testing;
use super::painter::Painter;
use super::quads::{LONGEST_RUN, coordinates, place_of};
use super::setup::{Setup, part};
use super::strip::STRIP_WIDTH;
use crate::front::{PIXEL, Primitive, Scene, Window, double_area, pixel_bounds};
use crate::{Rect, SAMPLE_EIGHTHS, SAMPLES};

/// Boxes up to this wide are searched quad by quad.
const NARROW: i32 = 12;

/// A point (u, v), counted in eighths of a pixel, is inside where `a * u + b * v + c` is not negative.
#[derive(Clone, Copy)]
struct Edge {
    a: i32,
    b: i32,
    c: i64,
}

impl Edge {
    /// The inside is to the left.
    #[inline(always)]
    fn new(from: &Window, to: &Window) -> Self {
        let (a, b) = (from.y - to.y, to.x - from.x);
        let owns_ties = (a > 0) | (a == 0) & (b > 0);
        let c = -(i64::from(a) * i64::from(from.x) + i64::from(b) * i64::from(from.y)) - i64::from(!owns_ties);
        Self { a, b, c: c.div_euclid((PIXEL / 8).into()) }
    }

    /// The value at the lower left corner of a pixel, cut short so that the steps of a run cannot overflow it.
    #[inline(always)]
    fn at(&self, x: i32, y: i32) -> i32x4 {
        let value = i64::from(self.a) * i64::from(8 * x) + i64::from(self.b) * i64::from(8 * y) + self.c;
        i32x4::splat(value.clamp(-1 << 30, 1 << 30) as i32)
    }

    /// From a quad's corner to one sample in each of its pixels.
    #[inline(always)]
    fn offsets(&self, [u, v]: [i32; 2]) -> i32x4 {
        let (a, b) = (8 * self.a, 8 * self.b);
        i32x4::from_array([0, a, b, a + b]) + i32x4::splat(self.a * u + self.b * v)
    }
}

/// Where the three edges cross pairs of rows, in pixels. It only narrows the search, so it may err on the safe side.
struct Crossings {
    starts: [f32x4; 2],
    slopes: f32x4,
    /// The lanes of the edges that bound the triangle on the left, and on the right.
    sides: [f32x4; 2],
}

impl Crossings {
    /// The corners run counter-clockwise.
    #[inline(always)]
    fn new([a, b, c]: [&Window; 3]) -> Self {
        let pixels = |snapped: [i32; 4]| i32x4::from_array(snapped).round_float() * (1.0 / PIXEL as f32);
        let starts = [pixels([a.x, b.x, c.x, 0]), pixels([a.y, b.y, c.y, 0])];
        let (runs, rises) = (pixels([b.x, c.x, a.x, 0]) - starts[0], pixels([b.y, c.y, a.y, 0]) - starts[1]);
        Self { starts, slopes: runs / rises, sides: [rises.simd_lt(f32x4::ZERO), rises.simd_gt(f32x4::ZERO)] }
    }

    /// Each edge's lowest and highest x over the two rows from `y`. Every sample lies an eighth of a pixel inside its
    /// pixel, and that is the room for error here.
    #[inline(always)]
    fn reach(&self, y: i32) -> [f32x4; 2] {
        let at = |rise: f32| (f32x4::splat(y as f32 + rise) - self.starts[1]) * self.slopes + self.starts[0];
        let (below, above) = (at(0.0625), at(1.9375));
        [below.fast_min(above), below.fast_max(above)]
    }

    /// The greatest of `lefts` and the least of `rights`, kept within `bounds` and moved by `nudges`, as even columns.
    #[inline(always)]
    fn span(&self, [lefts, rights]: [f32x4; 2], bounds: &Rect, nudges: [f32; 2]) -> [i32; 2] {
        let (first, end) = (f32x4::splat(bounds.left as f32), f32x4::splat(bounds.right as f32));
        let (lefts, rights) = (self.sides[0].bitselect(lefts, first), -self.sides[1].bitselect(rights, end));
        let pairs = lefts.interleave_low(rights).fast_max(lefts.interleave_high(rights));
        let [_, _, left, right] = pairs.to_array();
        let span =
            pairs.fast_max(f32x4::from_array([left, right, 0.0, 0.0])) * f32x4::from_array([1.0, -1.0, 0.0, 0.0]);
        let nudged = span.fast_max(first).fast_min(end) + f32x4::from_array([nudges[0], nudges[1], 0.0, 0.0]);
        let [left, right, ..] = nudged.fast_trunc_int().to_array();
        [left & !1, right & !1]
    }

    /// The quads that may be touched.
    #[inline(always)]
    fn outer(&self, y: i32, bounds: &Rect) -> [i32; 2] {
        self.span(self.reach(y), bounds, [0.0, 1.9375])
    }

    /// The quads that are whole, unless a level edge cuts them.
    fn inner(&self, y: i32, bounds: &Rect) -> [i32; 2] {
        let [lowest, highest] = self.reach(y);
        self.span([highest, lowest], bounds, [1.9375, 0.0])
    }
}

/// A triangle that is tested at `N` places in each pixel.
struct Outline<const N: usize> {
    edges: [Edge; 3],
    offsets: [[i32x4; 3]; N],
    bounds: Rect,
}

impl<'a> Painter<'a, '_, '_> {
    #[inline(always)]
    pub fn triangle(&mut self, scene: &'a Scene, primitive: &Primitive) {
        let job = self.output.job;
        if job.state.polygons.smooth && !job.multisamples {
            return self.smooth_triangle(scene, primitive);
        }
        let corners = scene.corners(primitive.vertices);
        self.begin(Setup::triangle(scene, primitive, &corners, double_area(&corners)));
        self.fill(&corners, job.triangle_bounds);
    }

    /// Draws a triangle of the present primitive.
    #[inline(always)]
    pub fn fill(&mut self, corners: &[Window; 3], bounds: Rect) {
        match (self.output.job.multisamples, self.output.fused_depth_bytes) {
            // The commonest case is worth compiling for each instruction set.
            (false, 4) => self.scratch.level.vectorize(
                #[inline(always)]
                || self.fill_with::<1, 4>(corners, bounds),
            ),
            (false, 2) => self.fill_apart::<1, 2>(corners, bounds),
            (false, _) => self.fill_apart::<1, 0>(corners, bounds),
            (true, 4) => self.fill_apart::<SAMPLES, 4>(corners, bounds),
            (true, _) => self.fill_apart::<SAMPLES, 0>(corners, bounds),
        }
    }

    #[inline(never)]
    fn fill_apart<const N: usize, const DEPTH: usize>(&mut self, corners: &[Window; 3], bounds: Rect) {
        self.fill_with::<N, DEPTH>(corners, bounds);
    }

    /// Unless `DEPTH` is zero, it is the size of the depth texels, and they are tested along with the edges.
    #[inline(always)]
    fn fill_with<const N: usize, const DEPTH: usize>(&mut self, corners: &[Window; 3], bounds: Rect) {
        let output = self.output;
        let all_rows = pixel_bounds(corners, output.job.triangle_margin).intersect(bounds);
        let bounds = self.in_band(all_rows);
        let [a, b, c] = corners;
        let (b, c) = if double_area(corners) > 0 { (b, c) } else { (c, b) };
        let edges = [Edge::new(a, b), Edge::new(b, c), Edge::new(c, a)];
        let mut outline = Outline::<N> { edges, offsets: [[i32x4::ZERO; 3]; N], bounds };
        for (offsets, place) in outline.offsets.iter_mut().zip(if N == 1 { [[4, 4]; SAMPLES] } else { SAMPLE_EIGHTHS })
        {
            *offsets = [edges[0].offsets(place), edges[1].offsets(place), edges[2].offsets(place)];
        }
        let crossings = (bounds.right - bounds.left > NARROW).then(|| Crossings::new([a, b, c]));
        // An edge's value may change by 2^29 along a run.
        let steepest = edges[0].a.abs() | edges[1].a.abs() | edges[2].a.abs() | 1;
        let longest_run = 2 * (1 << 25 >> (steepest.ilog2() + 1)).clamp(1, LONGEST_RUN as i32);

        let mut y = bounds.bottom & !1;
        while y < bounds.top {
            let [mut x, end] = crossings.as_ref().map_or([bounds.left & !1, bounds.right], |it| it.outer(y, &bounds));
            let may_span = output.draws_strips && end - x >= STRIP_WIDTH && y > all_rows.bottom && y + 2 < all_rows.top;
            let whole = crossings.as_ref().filter(|_| may_span).map_or([0, 0], |it| it.inner(y, &bounds));
            let has_span = whole[1] - whole[0] >= STRIP_WIDTH;
            self.prefetch::<N, DEPTH>(x, y);
            while x < end {
                if has_span && x == whole[0] {
                    x = self.strips(y, x, whole[1]);
                    continue;
                }
                let stop = (x + longest_run).min(if has_span && x < whole[0] { whole[0] } else { end });
                let depth = &self.band.depth;
                let last_byte = (y + 1 - self.band.rows.start) as usize * depth.stride
                    + (stop as usize).next_multiple_of(2) * DEPTH;
                if DEPTH == 0 || last_byte <= depth.samples[N - 1].len() {
                    self.run::<N, DEPTH>(&outline, x, stop, y);
                } else {
                    self.run_at_end(&outline, x, stop, y);
                }
                self.draw_full_batches();
                x = stop;
            }
            y += 2;
        }
    }

    /// Asks for the colours of the rows from `y`, which their batch writes soon, and for the depths of the next rows.
    #[inline(always)]
    fn prefetch<const N: usize, const DEPTH: usize>(&self, x: i32, y: i32) {
        let (x, row) = (x as usize, (y - self.band.rows.start) as usize);
        if DEPTH != 0 {
            prefetch_quad(&self.band.depth, N, x, row + 2);
        }
        if let Some(colors) = self.band.colors.first() {
            prefetch_quad(colors, N, x, row);
        }
    }

    /// For a run whose last quad reaches past the end of the depth image.
    #[cold]
    fn run_at_end<const N: usize>(&mut self, outline: &Outline<N>, left: i32, right: i32, y: i32) {
        self.run::<N, 0>(outline, left, right, y);
    }

    /// Queues the quads of one pair of rows. The loop has no call and no branch that depends on pixels.
    #[inline(always)]
    fn run<const N: usize, const DEPTH: usize>(&mut self, outline: &Outline<N>, left: i32, right: i32, y: i32) {
        let (output, owner, Outline { edges, offsets, bounds }) = (self.output, self.owner(), outline);
        let spread = if N == 1 && DEPTH == 0 { output.every_sample } else { 1 };
        let mut values = [edges[0].at(left, y), edges[1].at(left, y), edges[2].at(left, y)];
        let steps = [i32x4::splat(16 * edges[0].a), i32x4::splat(16 * edges[1].a), i32x4::splat(16 * edges[2].a)];
        // The bounds are four more edges.
        let rows = i32x4::splat(y) + i32x4::from_array([0, 0, 1, 1]);
        let in_rows = (rows - i32x4::splat(bounds.bottom)) | (i32x4::splat(bounds.top - 1) - rows);
        let (first_column, last_column) = (i32x4::splat(bounds.left), i32x4::splat(bounds.right - 1));
        let mut columns = i32x4::splat(left) + i32x4::from_array([0, 1, 0, 1]);

        // The arithmetic of `Setup::at`, with the part that depends on y taken out of the loop.
        let setup = &self.setups[usize::from(owner)];
        let (origin, per_x) = (f32x4::splat(setup.origin[0]), f32x4::splat(setup.per_x[part::DEPTH]));
        let in_row = (coordinates(left, y)[1] - setup.origin[1]) * setup.per_y[part::DEPTH] + setup.start[part::DEPTH];
        let (sample_offsets, limits) = (setup.sample_depth_offsets(), output.job.depth_limits);
        let depth = output.depth.as_ref().unwrap_or(&DepthBuffer::NONE);
        let (stride, planes) = (self.band.depth.stride as u32 as usize, &mut self.band.depth.samples);
        let row_start = (y - self.band.rows.start) as u16 as usize * stride;

        let queue = &mut self.scratch.queue;
        let (first, mut count, mut x) = (queue.count, queue.count, left);
        while x < right {
            let in_bounds = in_rows | (columns - first_column) | (last_column - columns);
            let centre = (columns.round_float() - origin) * per_x + in_row;
            let start = row_start + x as u16 as usize * DEPTH;
            let (mut covered, mut live) = (0, 0);
            for (sample, offsets) in offsets.iter().enumerate() {
                let signs = (values[0] + offsets[0]) | (values[1] + offsets[1]) | (values[2] + offsets[2]) | in_bounds;
                let mut inside = signs.simd_gt(i32x4::splat(-1));
                covered |= inside.to_bitmask() << (4 * sample);
                if DEPTH != 0 {
                    let depths = limit_depth(if N == 1 { centre } else { centre + sample_offsets[sample] }, limits);
                    let quad = &mut QuadBytes { bytes: planes[sample], starts: [start, start + stride] };
                    inside = if DEPTH == 4 {
                        depth.test_words(quad, depths, inside)
                    } else {
                        depth.test_halves(quad, depths, inside)
                    };
                }
                live |= inside.to_bitmask() << (4 * sample);
            }
            count = queue.put(count, place_of(x, y), owner, [covered * spread, live * spread]);
            values = [values[0] + steps[0], values[1] + steps[1], values[2] + steps[2]];
            columns += i32x4::splat(2);
            x += 2;
        }
        queue.count = count;
        if DEPTH == 0 && (!output.admits_simply || output.testing == Testing::Early) {
            self.admit_queued(first);
        }
    }
}
