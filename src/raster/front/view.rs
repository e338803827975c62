//! The clip volume and the way from clip coordinates to the window.

use bytemuck::cast;
use wide::{f32x4, i32x4};

use crate::{MAX_SIZE, Origin, Rect, SUBPIXEL_BITS, State};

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

#[derive(Clone, Copy, Debug)]
pub struct Window {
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

pub struct View {
    scale: f32x4,
    offset: f32x4,
    /// The lowest x, y and z, for w = 1.
    lowest: f32x4,
    tested: u32,
    /// Counter-clockwise triangles of the window face away.
    pub mirrored: bool,
    pub viewport: Rect,
}

impl View {
    pub fn new(state: &State) -> Self {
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
            scale: f32x4::from_array([
                half_width,
                if flipped { -half_height } else { half_height },
                z_scale as f32,
                1.0,
            ]),
            offset: f32x4::from_array([
                viewport.x as f32 + half_width,
                viewport.y as f32 + half_height,
                z_offset as f32,
                0.0,
            ]),
            lowest: f32x4::from_array([-1.0, -1.0, near, 0.0]),
            tested: outside::SIDES | if clip.depth_clamp { 0 } else { outside::NEAR_OR_FAR },
            mirrored: state.polygons.front_is_clockwise != flipped,
            viewport: Rect::new(viewport.x, viewport.y, width, height),
        }
    }

    /// Window x, y and z before snapping, and 1/w.
    #[inline(always)]
    pub fn unsnapped(&self, position: f32x4) -> f32x4 {
        let is_w = cast::<_, f32x4>([0, 0, 0, -1]);
        is_w.bitselect(f32x4::ONE, position) / f32x4::splat(position.to_array()[3]) * self.scale + self.offset
    }

    #[inline(always)]
    pub fn project(&self, position: f32x4) -> (Window, u32) {
        let w = f32x4::splat(position.to_array()[3]);
        let below = position.simd_lt(w * self.lowest).to_bitmask();
        let above = position.simd_gt(w).to_bitmask();
        let window = self.unsnapped(position);
        let [_, _, z, inverse_w] = window.to_array();
        let limits = f32x4::from_array([SURELY_IN_GUARD_BAND, SURELY_IN_GUARD_BAND, f32::MAX, f32::MAX]);
        let usable = (window.abs().simd_le(limits) & w.simd_gt(f32x4::ZERO)).all();
        let limit = f32x4::splat(GUARD_BAND + 1.0);
        let snapped: i32x4 = (window.fast_max(-limit).fast_min(limit) * PIXEL as f32).fast_round_int();
        let [x, y, ..] = cast::<_, [i32; 4]>(snapped);
        let code = (below | above << 4) & self.tested | if usable { 0 } else { outside::GUARD_BAND };
        (Window { x, y, z, inverse_w }, code)
    }

    /// The planes of the view volume. A position is inside where its product with each is not negative.
    pub fn planes(&self, sides: Sides) -> impl Iterator<Item = [f64; 4]> {
        let (scale, offset) = (self.scale.to_array().map(f64::from), self.offset.to_array().map(f64::from));
        let side = move |axis: usize, sign: f64| {
            let mut plane = [0.0; 4];
            (plane[axis], plane[3]) = match sides {
                Sides::Viewport => (sign, 1.0),
                Sides::GuardBand => (sign * scale[axis], f64::from(GUARD_BAND) + sign * offset[axis]),
            };
            plane
        };
        let depth = [[0.0, 0.0, 1.0, -f64::from(self.lowest.to_array()[2])], [0.0, 0.0, -1.0, 1.0]];
        let depth_planes = if self.tested & outside::NEAR_OR_FAR == 0 { 0 } else { 2 };
        depth.into_iter().take(depth_planes).chain([side(0, 1.0), side(0, -1.0), side(1, 1.0), side(1, -1.0)])
    }
}
