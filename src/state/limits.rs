//! The implementation's limits. Those that a lower layer has to keep come from that layer.

use crate::value::Queried;
use crate::{Context, queries};
use tepui_program::limits as program;

pub const TEXTURE_SIZE: u32 = tepui_raster::MAX_SIZE;
pub const TEXTURE_3D_SIZE: u32 = 2048;
pub const ARRAY_LAYERS: u32 = 2048;
/// The most that one image takes: the largest 2D one of the widest format. Proxies answer by it.
pub const IMAGE_BYTES: u64 = 4 << 30;
pub const TEXTURE_BUFFER_TEXELS: usize = 1 << 27;
pub const TEXTURE_BUFFER_ALIGNMENT: usize = 16;
pub const TEXTURE_LOD_BIAS: f32 = tepui_texel::sample::MAX_LOD_BIAS;
pub const ANISOTROPY: f32 = tepui_texel::sample::MAX_ANISOTROPY;
/// Texture units that one shader stage can use.
pub const STAGE_TEXTURE_UNITS: usize = program::MAX_TEXTURE_IMAGE_UNITS as usize;
pub const TEXTURE_UNITS: usize = program::MAX_COMBINED_TEXTURE_IMAGE_UNITS as usize;
pub const DRAW_BUFFERS: usize = tepui_raster::MAX_DRAW_BUFFERS;
pub const COLOR_ATTACHMENTS: usize = 8;
/// The only sample count, besides none.
pub const SAMPLES: u32 = tepui_raster::SAMPLES as u32;
pub const VIEWPORT_SIZE: u32 = TEXTURE_SIZE;
pub const UNIFORM_BUFFER_BINDINGS: usize = 48;
pub const UNIFORM_BUFFER_ALIGNMENT: usize = 16;
pub const TRANSFORM_FEEDBACK_BUFFERS: usize = program::MAX_CAPTURE_SEPARATE_ATTRIBS as usize;
pub const MAP_ALIGNMENT: usize = 64;
pub const LABEL_LENGTH: usize = 256;
pub const DEBUG_MESSAGE_LENGTH: usize = 4096;
pub const DEBUG_LOGGED_MESSAGES: usize = 128;
pub const DEBUG_GROUP_DEPTH: usize = 64;

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, {
        MAX_TEXTURE_SIZE | MAX_CUBE_MAP_TEXTURE_SIZE | MAX_RENDERBUFFER_SIZE => TEXTURE_SIZE,
        MAX_RECTANGLE_TEXTURE_SIZE in DESKTOP => TEXTURE_SIZE,
        MAX_3D_TEXTURE_SIZE => TEXTURE_3D_SIZE,
        MAX_ARRAY_TEXTURE_LAYERS in DESKTOP_ES3 => ARRAY_LAYERS,
        MAX_TEXTURE_BUFFER_SIZE in DESKTOP => TEXTURE_BUFFER_TEXELS,
        TEXTURE_BUFFER_OFFSET_ALIGNMENT in DESKTOP => TEXTURE_BUFFER_ALIGNMENT,
        MAX_TEXTURE_LOD_BIAS in DESKTOP_ES3 => TEXTURE_LOD_BIAS,
        MAX_TEXTURE_MAX_ANISOTROPY => ANISOTROPY,
        MAX_TEXTURE_IMAGE_UNITS | MAX_VERTEX_TEXTURE_IMAGE_UNITS => STAGE_TEXTURE_UNITS,
        MAX_GEOMETRY_TEXTURE_IMAGE_UNITS in DESKTOP => STAGE_TEXTURE_UNITS,
        MAX_COMBINED_TEXTURE_IMAGE_UNITS => TEXTURE_UNITS,
        MAX_DRAW_BUFFERS => DRAW_BUFFERS,
        MAX_COLOR_ATTACHMENTS => COLOR_ATTACHMENTS,
        MAX_SAMPLES in DESKTOP_ES3 => SAMPLES,
        MAX_COLOR_TEXTURE_SAMPLES | MAX_DEPTH_TEXTURE_SAMPLES | MAX_INTEGER_SAMPLES in DESKTOP => SAMPLES,
        MAX_VIEWPORT_DIMS => [VIEWPORT_SIZE; 2],
        MAX_UNIFORM_BUFFER_BINDINGS in DESKTOP_ES3 => UNIFORM_BUFFER_BINDINGS,
        UNIFORM_BUFFER_OFFSET_ALIGNMENT in DESKTOP_ES3 => UNIFORM_BUFFER_ALIGNMENT,
        MIN_MAP_BUFFER_ALIGNMENT in DESKTOP => MAP_ALIGNMENT,
        // No wait ever takes place, so any timeout is kept.
        MAX_SERVER_WAIT_TIMEOUT in DESKTOP_ES3 => i64::MAX,
        MAX_LABEL_LENGTH => LABEL_LENGTH,
        MAX_DEBUG_MESSAGE_LENGTH => DEBUG_MESSAGE_LENGTH,
        MAX_DEBUG_LOGGED_MESSAGES => DEBUG_LOGGED_MESSAGES,
        MAX_DEBUG_GROUP_STACK_DEPTH => DEBUG_GROUP_DEPTH,
    })
}
