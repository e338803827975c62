//! The stencil test, a quad at a time.

use tepui_texel::{Channel, PixelFormat};

use super::memory::Rows;
use crate::front::lanes_in;
use crate::{StencilFace, StencilOp};

pub struct StencilBuffer {
    texel_bytes: usize,
    /// Of the stencil byte in a texel.
    offset: usize,
    faces: [StencilFace; 2],
}

impl StencilBuffer {
    pub fn new(format: PixelFormat, faces: [StencilFace; 2]) -> Self {
        let offset = format.field(Channel::Stencil).map_or(0, |field| usize::from(field.shift) / 8);
        Self { texel_bytes: format.texel_bytes(), offset, faces }
    }

    #[inline]
    pub fn face(&self, index: usize) -> &StencilFace {
        &self.faces[index]
    }

    /// Those of `lanes` that pass.
    #[inline]
    pub fn test(&self, face: &StencilFace, rows: &mut Rows, place: (i32, i32), lanes: u32) -> u32 {
        lanes_in(lanes.into()).fold(0, |passed, lane| {
            let stored = rows.lane(place, lane, self.texel_bytes)[self.offset];
            passed | u32::from(face.compare.passes(face.reference & face.read_mask, stored & face.read_mask)) << lane
        })
    }

    /// The lanes are those that were tested, those that passed this test, and those that passed the depth test too.
    #[inline]
    pub fn update(&self, face: &StencilFace, rows: &mut Rows, place: (i32, i32), [tested, stencil, both]: [u32; 3]) {
        for (op, lanes) in
            [(face.on_fail, tested & !stencil), (face.on_depth_fail, stencil & !both), (face.on_pass, both)]
        {
            for lane in lanes_in(if op == StencilOp::Keep { 0 } else { lanes.into() }) {
                let stored = &mut rows.lane(place, lane, self.texel_bytes)[self.offset];
                let new = match op {
                    StencilOp::Keep => *stored,
                    StencilOp::Zero => 0,
                    StencilOp::Replace => face.reference,
                    StencilOp::Increment => stored.saturating_add(1),
                    StencilOp::Decrement => stored.saturating_sub(1),
                    StencilOp::Invert => !*stored,
                    StencilOp::IncrementWrap => stored.wrapping_add(1),
                    StencilOp::DecrementWrap => stored.wrapping_sub(1),
                };
                *stored = *stored & !face.write_mask | new & face.write_mask;
            }
        }
    }
}
