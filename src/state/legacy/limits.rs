//! The limits that only the compatibility profile has.

use crate::value::Queried;
use crate::{Context, queries};
use tepui_program::limits as program;

pub const TEXTURE_COORDS: usize = program::MAX_TEXTURE_COORDS as usize;
pub const LIGHTS: usize = program::MAX_LIGHTS as usize;
pub const CLIP_PLANES: usize = program::MAX_CLIP_DISTANCES as usize;
pub const MATRIX_STACK_DEPTH: usize = 32;
pub const ATTRIBUTE_STACK_DEPTH: usize = 16;
pub const NAME_STACK_DEPTH: usize = 64;
pub const LIST_NESTING: usize = 64;
pub const EVALUATOR_ORDER: usize = 30;
pub const PIXEL_MAP_SIZE: usize = 256;

pub(super) fn query(_: &Context, pname: u32) -> Queried {
    queries!((), pname, {
        MAX_TEXTURE_UNITS | MAX_TEXTURE_COORDS => TEXTURE_COORDS,
        MAX_LIGHTS => LIGHTS,
        MAX_MODELVIEW_STACK_DEPTH | MAX_PROJECTION_STACK_DEPTH | MAX_TEXTURE_STACK_DEPTH => MATRIX_STACK_DEPTH,
        MAX_ATTRIB_STACK_DEPTH | MAX_CLIENT_ATTRIB_STACK_DEPTH => ATTRIBUTE_STACK_DEPTH,
        MAX_NAME_STACK_DEPTH => NAME_STACK_DEPTH,
        MAX_LIST_NESTING => LIST_NESTING,
        MAX_EVAL_ORDER => EVALUATOR_ORDER,
        MAX_PIXEL_MAP_TABLE => PIXEL_MAP_SIZE,
        // Every framebuffer holds RGBA.
        RGBA_MODE => true,
        INDEX_MODE | INDEX_BITS | AUX_BUFFERS => 0,
    })
}
