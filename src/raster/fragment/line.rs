//! Aliased lines, by the diamond-exit rule (OpenGL 3.3 compatibility, sections 3.5.1 and 3.5.2).

use super::batcher::Batcher;
use super::setup::Setup;
use crate::geometry::{Primitive, Scene};
use crate::job::DrawJob;
use crate::view_volume::{HALF_PIXEL, PIXEL, WindowVertex};

/// A line along its major axis. The rule moves both ends left by ε and down by ε², which decides every tie.
struct Walk {
    /// 0 for x, 1 for y.
    major: usize,
    /// 1 or -1.
    direction: i32,
    from: [i32; 2],
    to: [i32; 2],
}

impl Walk {
    /// A wide line is that of its lowest or leftmost fragments.
    fn new(from: &WindowVertex, to: &WindowVertex, width: i32) -> Self {
        let (mut from, mut to) = ([from.x, from.y], [to.x, to.y]);
        let major = usize::from(from[1].abs_diff(to[1]) > from[0].abs_diff(to[0]));
        from[1 - major] -= (width - 1) * HALF_PIXEL;
        to[1 - major] -= (width - 1) * HALF_PIXEL;
        Self { major, direction: if to[major] < from[major] { -1 } else { 1 }, from, to }
    }

    /// The first column along the major axis whose diamond the line has not left by the time it is at `point`.
    fn next_column(&self, point: [i32; 2]) -> i32 {
        let pixel = point.map(|coordinate| (coordinate - 1).div_euclid(PIXEL));
        let from_centre = [0, 1].map(|axis| point[axis] - pixel[axis] * PIXEL - HALF_PIXEL);
        let distance = from_centre[0].abs() + from_centre[1].abs();
        // The ε would put the right tip inside too. Programs expect a level line from a whole x to start in that column.
        let on_right_side = distance == HALF_PIXEL && from_centre[0] > 0 && from_centre[1] != 0;
        let in_diamond = distance < HALF_PIXEL || on_right_side;
        let before_centre = (from_centre[self.major] > 0) == (self.direction < 0);
        pixel[self.major] + if in_diamond || before_centre { 0 } else { self.direction }
    }

    /// The first column, and how many there are.
    fn columns(&self) -> (i32, i32) {
        let first = self.next_column(self.from);
        (first, ((self.next_column(self.to) - first) * self.direction).max(0))
    }

    /// The pixel along the minor axis in each column from `column` on. The line must have a length.
    fn minor_pixels(&self, column: i32) -> impl Iterator<Item = i32> + use<> {
        let (major, minor) = (self.major, 1 - self.major);
        let run = i64::from((self.to[major] - self.from[major]).abs());
        let rise = i64::from(self.to[minor] - self.from[minor]);
        let travelled = i64::from((column * PIXEL + HALF_PIXEL - self.from[major]) * self.direction);
        let ties_go_up = major == 0 && rise * i64::from(self.direction) > 0;
        let position = i64::from(self.from[minor]) * run + travelled * rise - i64::from(!ties_go_up);
        let (unit, step) = (run * i64::from(PIXEL), rise * i64::from(PIXEL));
        let start = (position.div_euclid(unit) as i32, position.rem_euclid(unit));
        let states = std::iter::successors(Some(start), move |&(pixel, rest)| {
            let carry = i64::from(rest + step >= unit) - i64::from(rest + step < 0);
            Some((pixel + carry as i32, rest + step - carry * unit))
        });
        states.map(|(pixel, _)| pixel)
    }
}

/// How far a line moves the stipple counter.
pub(crate) fn stipple_steps(job: &DrawJob, from: &WindowVertex, to: &WindowVertex) -> u32 {
    if job.lines_have_area() {
        let [x, y] = [to.x - from.x, to.y - from.y].map(f64::from);
        ((x * x + y * y).sqrt() / f64::from(PIXEL)).round() as u32
    } else {
        Walk::new(from, to, job.line_width() as i32).columns().1 as u32
    }
}

impl<'a> Batcher<'a, '_, '_> {
    /// Starts a line whose values change along `direction`, and not across it.
    pub fn begin_line(&mut self, scene: &'a Scene, primitive: &Primitive, direction: [i32; 2]) {
        let ends = scene.corners(primitive.vertices);
        let [x, y] = direction.map(|along| along as f32 / PIXEL as f32);
        let scale = 1.0 / (x * x + y * y);
        self.begin(Setup::new(scene, primitive, &ends, [[x * scale, 0.0], [y * scale, 0.0]]));
    }

    #[inline(never)]
    pub fn line(&mut self, scene: &'a Scene, primitive: &Primitive) {
        let job = self.plan.job;
        let [from, to, _] = scene.corners(primitive.vertices);
        if (from.x, from.y) == (to.x, to.y) {
            return;
        }
        if job.lines_have_area() {
            return self.line_with_area(scene, primitive);
        }
        let width = job.line_width() as i32;
        let walk = Walk::new(&from, &to, width);
        let (major, minor) = (walk.major, 1 - walk.major);
        let mut direction = [to.x - from.x, to.y - from.y];
        if width > 1 {
            direction[minor] = 0;
        }
        self.begin_line(scene, primitive, direction);

        let bounds = self.in_band(job.bounds);
        let (low, high) = ([bounds.left, bounds.bottom], [bounds.right, bounds.top]);
        let (first, count) = walk.columns();
        let visible = if walk.direction > 0 {
            low[major] - first..high[major] - first
        } else {
            first + 1 - high[major]..first + 1 - low[major]
        };
        let steps = visible.start.max(0)..visible.end.min(count);
        let lowest_pixels = walk.minor_pixels(first + steps.start * walk.direction);

        let (mut quad, mut lanes) = ([0, 0], 0);
        for (step, lowest) in steps.zip(lowest_pixels) {
            if job.state.lines.stipple.is_some_and(|stipple| !stipple.draws(u32::from(primitive.stipple) + step as u32))
            {
                continue;
            }
            for across in lowest.max(low[minor])..(lowest + width).min(high[minor]) {
                let along = first + step * walk.direction;
                let [x, y] = if major == 0 { [along, across] } else { [across, along] };
                if quad != [x & !1, y & !1] {
                    self.pixels(quad[0], quad[1], lanes);
                    (quad, lanes) = ([x & !1, y & !1], 0);
                }
                lanes |= 1 << ((x & 1) + 2 * (y & 1));
            }
        }
        self.pixels(quad[0], quad[1], lanes);
    }
}
