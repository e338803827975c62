//! The clip volume, the perspective divide and the viewport transform.

use bytemuck::{Pod, Zeroable, must_cast};
use tepui_base::vector::{Float, Int, Portable, QuadVector};

use crate::{DrawState, MAX_SIZE, Origin, Rect, SUBPIXEL_BITS};

/// A pixel's width in the units of snapped coordinates.
pub const PIXEL: i32 = 1 << SUBPIXEL_BITS;
pub const HALF_PIXEL: i32 = PIXEL / 2;

/// Filled triangles are cut only this far from the window's origin, and scissored to the viewport. Snapped coordinates
/// then have 24 bits.
const GUARD_BAND: f32 = 32000.0;
/// Nearer than the guard band, so that rounding never lets one triangle keep a vertex that its neighbour cuts off.
const SURELY_IN_GUARD_BAND: f32 = 30000.0;

/// The planes that a vertex lies outside.
pub mod outside {
    /// Left, bottom and near are bits 0 to 2; right, top and far are bits 4 to 6.
    pub const SIDES: u32 = 0b011_0011;
    pub const NEAR_OR_FAR: u32 = 0b100_0100;
    pub const FIRST_DISTANCE: u32 = 1 << 8;
    pub const DISTANCES: u32 = 0xff * FIRST_DISTANCE;
    pub const PLANES: u32 = SIDES | NEAR_OR_FAR | DISTANCES;
    /// The window coordinates are too large to use, or no numbers.
    pub const GUARD_BAND: u32 = 1 << 16;
}

#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C)]
pub struct WindowVertex {
    /// Snapped.
    pub x: i32,
    pub y: i32,
    pub z: f32,
    pub inverse_w: f32,
}

/// Which planes bound x and y.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sides {
    Viewport,
    GuardBand,
}

pub struct ViewVolume {
    scale: [f32; 3],
    offset: [f32; 3],
    /// The lowest x, y and z, for w = 1.
    lowest: [f32; 3],
    tested: u32,
    /// Counter-clockwise triangles of the window face away.
    pub mirrored: bool,
    pub viewport: Rect,
}

impl ViewVolume {
    pub fn new(state: &DrawState) -> Self {
        let (viewport, clip) = (state.viewport, state.clip);
        let (width, height) = (viewport.width.min(MAX_SIZE), viewport.height.min(MAX_SIZE));
        let (half_width, half_height) = (width as f32 / 2.0, height as f32 / 2.0);
        let range = viewport.far - viewport.near;
        let (z_scale, z_offset, near) = if clip.depth_from_zero {
            (range, viewport.near, 0.0)
        } else {
            (range / 2.0, viewport.near + range / 2.0, -1.0)
        };
        let flipped = clip.origin == Origin::UpperLeft;
        Self {
            scale: [half_width, if flipped { -half_height } else { half_height }, z_scale as f32],
            offset: [viewport.x as f32 + half_width, viewport.y as f32 + half_height, z_offset as f32],
            lowest: [-1.0, -1.0, near],
            tested: outside::SIDES | if clip.depth_clamp { 0 } else { outside::NEAR_OR_FAR },
            mirrored: state.polygons.front_is_clockwise != flipped,
            viewport: Rect::new(viewport.x, viewport.y, width, height),
        }
    }

    /// Window x, y and z before snapping, and 1/w.
    #[inline(always)]
    fn unsnapped<V: QuadVector>(&self, position: [Int<V>; 4]) -> [Float<V>; 4] {
        let w = position[3].as_float();
        let mut window = [Float::from(1.0) / w; 4];
        for axis in 0..3 {
            window[axis] = position[axis].as_float() / w * self.scale[axis] + self.offset[axis];
        }
        window
    }

    /// The words of each position's [`WindowVertex`], and the planes that it lies outside.
    #[inline(always)]
    pub fn project<V: QuadVector>(&self, position: [Int<V>; 4]) -> ([Int<V>; 4], Int<V>) {
        let (w, window) = (position[3].as_float(), self.unsnapped(position));
        let (mut words, mut code, mut usable) = ([Int::from(0); 4], Int::from(0), Float::from(0.0).less(w));
        for (axis, coordinate) in position[..3].iter().enumerate() {
            let coordinate = coordinate.as_float();
            code = code | coordinate.less(w * self.lowest[axis]) & (1 << axis) | w.less(coordinate) & (16 << axis);
        }
        for axis in 0..2 {
            usable =
                usable & window[axis].abs().less(SURELY_IN_GUARD_BAND) & window[2 + axis].abs().less(f32::INFINITY);
            words[axis] = (window[axis].clamp(-GUARD_BAND - 1.0, GUARD_BAND + 1.0) * PIXEL as f32).round();
            words[2 + axis] = window[2 + axis].bits();
        }
        (words, code & self.tested | usable.select(0, outside::GUARD_BAND))
    }

    pub fn unsnapped_one(&self, position: [f32; 4]) -> [f32; 4] {
        must_cast(self.unsnapped(in_every_lane(position)).map(|part| part.bits().quad(0)[0]))
    }

    pub fn project_one(&self, position: [f32; 4]) -> WindowVertex {
        must_cast(self.project(in_every_lane(position)).0.map(|word| word.quad(0)[0]))
    }

    /// The planes of the view volume. A position is inside where its product with each is not negative.
    pub fn planes(&self, sides: Sides) -> impl Iterator<Item = [f64; 4]> {
        let (scale, offset) = (self.scale.map(f64::from), self.offset.map(f64::from));
        let side = move |axis: usize, sign: f64| {
            let mut plane = [0.0; 4];
            (plane[axis], plane[3]) = match sides {
                Sides::Viewport => (sign, 1.0),
                Sides::GuardBand => (sign * scale[axis], f64::from(GUARD_BAND) + sign * offset[axis]),
            };
            plane
        };
        let depth = [[0.0, 0.0, 1.0, -f64::from(self.lowest[2])], [0.0, 0.0, -1.0, 1.0]];
        let depth_planes = if self.tested & outside::NEAR_OR_FAR == 0 { 0 } else { 2 };
        depth.into_iter().take(depth_planes).chain([side(0, 1.0), side(0, -1.0), side(1, 1.0), side(1, -1.0)])
    }
}

fn in_every_lane(position: [f32; 4]) -> [Int<Portable>; 4] {
    position.map(|coordinate| coordinate.to_bits().into())
}
