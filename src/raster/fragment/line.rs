//! Aliased lines, by the diamond-exit rule (OpenGL 3.3 compatibility, sections 3.5.1 and 3.5.2).

use std::hint::select_unpredictable;
use std::ops::Range;

use tepui_shader::LANES;

use super::batcher::Batcher;
use super::span::{PixelPosition, place_of};
use crate::geometry::Primitive;
use crate::job::DrawJob;
use crate::view_volume::{HALF_PIXEL, PIXEL, WindowVertex};
use crate::{Rect, SUBPIXEL_BITS};

/// The bits of a position that tell its lane in a quad.
const IN_QUAD: PixelPosition = 1 << 16 | 1;

/// A line along its major axis. The rule moves both ends left by ε and down by ε², which decides every tie.
struct Walk {
    /// The major axis is y.
    is_steep: bool,
    /// 1 or -1.
    direction: i32,
    /// The first column along the major axis, and how many there are.
    first: i32,
    count: i32,
    /// Along the minor axis: where the line crosses the first column, how far it moves to the next, and a pixel.
    start: i64,
    rise: i64,
    unit: i64,
}

impl Walk {
    /// A wide line is that of its lowest or leftmost fragments.
    #[inline(always)]
    fn new(from: &WindowVertex, to: &WindowVertex, width: i32) -> Self {
        let is_steep = from.y.abs_diff(to.y) > from.x.abs_diff(to.x);
        let shift = turned(is_steep, [0, (width - 1) * HALF_PIXEL]);
        let [from, to] = [from, to].map(|end| [end.x - shift[0], end.y - shift[1]]);
        let ([along, across], [to_along, to_across]) = (turned(is_steep, from), turned(is_steep, to));
        let direction = if to_along < along { -1 } else { 1 };
        let first = next_column(from, is_steep, direction);
        let count = ((next_column(to, is_steep, direction) - first) * direction).max(0);

        let (run, rise) = (i64::from((to_along - along).abs()), i64::from(to_across - across));
        let travelled = i64::from((first * PIXEL + HALF_PIXEL - along) * direction);
        let ties_go_up = !is_steep & (rise * i64::from(direction) > 0);
        let start = i64::from(across) * run + travelled * rise - i64::from(!ties_go_up);
        Self { is_steep, direction, first, count, start, rise: rise * i64::from(PIXEL), unit: run * i64::from(PIXEL) }
    }

    /// The steps whose pixel lies in `bounds`.
    #[inline(always)]
    fn steps_within(&self, bounds: Rect) -> Range<i32> {
        let [low, lowest] = turned(self.is_steep, [bounds.left, bounds.bottom]);
        let [high, highest] = turned(self.is_steep, [bounds.right, bounds.top]);
        let (start, end) = select_unpredictable(
            self.direction > 0,
            (low - self.first, high - self.first),
            (self.first + 1 - high, self.first + 1 - low),
        );
        let (start, end) = (start.max(0), end.min(self.count));
        let [below, above] = [lowest, highest].map(|limit| i64::from(limit) * self.unit - self.start);
        let is_inside = |step: i32| (below..above).contains(&(i64::from(step) * self.rise));
        if is_inside(start) & is_inside(end - 1) {
            return start..end;
        }
        let [enters, leaves] = match self.rise {
            0 => [0, 0],
            1.. => [below, above].map(|limit| (limit - 1).div_euclid(self.rise) + 1),
            _ => [above, below].map(|limit| (-limit).div_euclid(-self.rise) + 1),
        };
        enters.clamp(start.into(), i32::MAX.into()) as i32..leaves.clamp(0, end.max(0).into()) as i32
    }

    /// The pixel of each step from `step` on, moved by an offset. The line must have a length.
    #[inline(always)]
    fn places(&self, step: i32, [right, up]: [i32; 2]) -> impl FnMut() -> PixelPosition + use<> {
        let (position, unit, rise) = (self.start + i64::from(step) * self.rise, self.unit, self.rise.abs());
        let [x, y] = turned(self.is_steep, [self.first + step * self.direction, position.div_euclid(unit) as i32]);
        let [along, across] = turned(self.is_steep, [1, 1 << 16]);
        let (forwards, mut place) = (along * self.direction, place_of(x + right, y + up));
        let diagonally = forwards + across * self.rise.signum() as i32;
        // How far the line is from the side of its pixel that it moves away from.
        let rest = position.rem_euclid(unit);
        let mut rest = select_unpredictable(self.rise < 0, unit - 1 - rest, rest);
        #[inline(always)]
        move || {
            let carries = rest + rise >= unit;
            rest += select_unpredictable(carries, rise - unit, rise);
            let next = place.wrapping_add_signed(select_unpredictable(carries, diagonally, forwards));
            std::mem::replace(&mut place, next)
        }
    }
}

/// From x and y to the major and the minor axis, or back.
#[inline(always)]
fn turned(is_steep: bool, [a, b]: [i32; 2]) -> [i32; 2] {
    [select_unpredictable(is_steep, b, a), select_unpredictable(is_steep, a, b)]
}

/// The first column along the major axis whose diamond a line has not left by the time it is at `point`.
#[inline(always)]
fn next_column(point: [i32; 2], is_steep: bool, direction: i32) -> i32 {
    let pixel = point.map(|coordinate| (coordinate - 1) >> SUBPIXEL_BITS);
    let from_centre @ [x, y] = [0, 1].map(|axis| point[axis] - pixel[axis] * PIXEL - HALF_PIXEL);
    // The ε would put the right tip inside too. Programs expect a level line from a whole x to start in that column.
    let in_diamond = x.abs() + y.abs() < HALF_PIXEL + i32::from((x > 0) & (y != 0));
    let before_centre = (turned(is_steep, from_centre)[0] > 0) == (direction < 0);
    turned(is_steep, pixel)[0] + select_unpredictable(in_diamond | before_centre, 0, direction)
}

/// How far a line moves the stipple counter.
pub(crate) fn stipple_steps(job: &DrawJob, from: &WindowVertex, to: &WindowVertex) -> u32 {
    if job.lines_have_area() {
        let [x, y] = [to.x - from.x, to.y - from.y].map(f64::from);
        ((x * x + y * y).sqrt() / f64::from(PIXEL)).round() as u32
    } else {
        Walk::new(from, to, job.line_width() as i32).count as u32
    }
}

impl Batcher<'_, '_, '_> {
    #[inline(never)]
    pub fn line(&mut self, primitive: &Primitive, ends @ [from, to, _]: &[WindowVertex; 3]) {
        let job = self.plan.job;
        if (from.x, from.y) == (to.x, to.y) {
            return;
        }
        if job.lines_have_area() {
            return self.line_with_area(primitive, ends);
        }
        let width = if self.plan.has_wide_lines { job.line_width() as i32 } else { 1 };
        let (walk, bounds) = (Walk::new(from, to, width), self.in_band(job.bounds));
        let stipple = job.state.lines.stipple;
        // A wide line is thin ones side by side.
        for across in 0..width {
            let [right, up] = turned(walk.is_steep, [0, across]);
            let Rect { left, bottom, right: end, top } = bounds;
            let steps =
                walk.steps_within(Rect { left: left - right, bottom: bottom - up, right: end - right, top: top - up });
            if steps.is_empty() {
                continue;
            }
            let mut next_place = walk.places(steps.start, [right, up]);
            if self.packs_pixels && stipple.is_none() {
                self.lone_pixels(steps.len(), next_place);
                continue;
            }
            let (mut quad, mut lanes) = (0, 0);
            for step in steps {
                let place = next_place();
                if place & !IN_QUAD != quad {
                    self.pixels(quad, lanes);
                    (quad, lanes) = (place & !IN_QUAD, 0);
                }
                let draws = stipple.is_none_or(|stipple| stipple.draws(u32::from(primitive.stipple) + step as u32));
                lanes |= u32::from(draws) << (place & 1 | place >> 15 & 2);
            }
            self.pixels(quad, lanes);
        }
    }

    #[inline(always)]
    fn lone_pixels(&mut self, mut count: usize, mut next_place: impl FnMut() -> PixelPosition) {
        while count > 0 {
            let owner = self.owner;
            self.pixel_queue().push_run(owner, count.min(LANES)).iter_mut().for_each(|place| *place = next_place());
            count = count.saturating_sub(LANES);
            self.shading.draw_pixels_if_many();
        }
    }
}
