//! Where pixels may land, and what a clear writes: the state that draws share with clears and blits.

use crate::error::{index_below, non_negative};
use crate::value::Queried;
use crate::{Context, Result, StateValue, gl, limits, queries};
use tepui_texel::{Extent, Offset, Region};

pub use tepui_texel::ClearColor;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rectangle {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
}

impl Rectangle {
    pub fn new(x: i32, y: i32, width: i32, height: i32) -> Result<Self> {
        Ok(Self { x, y, width: non_negative("width", width)?, height: non_negative("height", height)? })
    }

    pub fn of_size(width: u32, height: u32) -> Self {
        Self { x: 0, y: 0, width, height }
    }

    /// The part that lies in both, which may be empty.
    pub fn intersect(self, other: Self) -> Self {
        let overlap = |a: i32, a_length: u32, b: i32, b_length: u32| {
            let end = (i64::from(a) + i64::from(a_length)).min(i64::from(b) + i64::from(b_length));
            (a.max(b), u32::try_from(end - i64::from(a.max(b))).unwrap_or(0))
        };
        let (x, width) = overlap(self.x, self.width, other.x, other.width);
        let (y, height) = overlap(self.y, self.height, other.y, other.height);
        Self { x, y, width, height }
    }

    /// As one slice of an image that it lies in. `None` if it is empty.
    pub fn to_region(self) -> Option<Region> {
        let offset = Offset::new(self.x.try_into().ok()?, self.y.try_into().ok()?, 0);
        (!self.is_empty()).then(|| Region::new(offset, Extent::new(self.width, self.height, 1)))
    }

    pub fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0
    }
}

impl From<Rectangle> for StateValue {
    fn from(rectangle: Rectangle) -> Self {
        [i64::from(rectangle.x), rectangle.y.into(), rectangle.width.into(), rectangle.height.into()].into()
    }
}

#[derive(Clone, Debug)]
pub struct OutputState {
    pub viewport: Rectangle,
    pub scissor: Rectangle,
    pub color_masks: [[bool; 4]; limits::DRAW_BUFFERS],
    pub depth_mask: bool,
    /// Front, then back.
    pub stencil_masks: [u32; 2],
    pub clear_color: ClearColor,
    pub clear_depth: f64,
    pub clear_stencil: i32,
}

impl Default for OutputState {
    fn default() -> Self {
        Self {
            viewport: Rectangle::default(),
            scissor: Rectangle::default(),
            color_masks: [[true; 4]; limits::DRAW_BUFFERS],
            depth_mask: true,
            stencil_masks: [u32::MAX; 2],
            clear_color: ClearColor::Float([0.0; 4]),
            clear_depth: 1.0,
            clear_stencil: 0,
        }
    }
}

crate::gl_enum! {
    pub enum Faces {
        Front = FRONT,
        Back = BACK,
        Both = FRONT_AND_BACK,
    }
}

impl Faces {
    /// Indexes into state that is kept for the front and then the back.
    pub fn indexes(self) -> std::ops::Range<usize> {
        match self {
            Self::Front => 0..1,
            Self::Back => 1..2,
            Self::Both => 0..2,
        }
    }
}

pub fn draw_buffer_index(index: u32) -> Result<usize> {
    index_below("the draw buffer", index, limits::DRAW_BUFFERS, "GL_MAX_DRAW_BUFFERS")
}

impl Context {
    pub fn set_viewport(&mut self, viewport: Rectangle) {
        let [width, height] = [viewport.width, viewport.height].map(|size| size.min(limits::VIEWPORT_SIZE));
        self.output.viewport = Rectangle { width, height, ..viewport };
        self.follow_surface_size();
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let output = &context.output;
    queries!(context, pname, {
        VIEWPORT => output.viewport,
        SCISSOR_BOX => output.scissor,
        COLOR_WRITEMASK => output.color_masks[0],
        DEPTH_WRITEMASK => output.depth_mask,
        STENCIL_WRITEMASK => output.stencil_masks[0],
        STENCIL_BACK_WRITEMASK => output.stencil_masks[1],
        COLOR_CLEAR_VALUE => StateValue::normalized(&context.as_fragment_color(output.clear_color.to_floats())),
        DEPTH_CLEAR_VALUE => StateValue::normalized(&[output.clear_depth]),
        STENCIL_CLEAR_VALUE => output.clear_stencil,
    })
}

pub(crate) fn query_indexed(context: &Context, target: u32, index: u32) -> Option<Result<StateValue>> {
    (target == gl::COLOR_WRITEMASK && !context.api.is_es())
        .then(|| Ok(context.output.color_masks[draw_buffer_index(index)?].into()))
}
