//! The implementation limits of shaders and programs.

use tepui_shader::Slot;

pub const MAX_VERTEX_ATTRIBS: u32 = 16;
/// Scalars that one stage may pass to the next.
pub const MAX_VARYING_COMPONENTS: u32 = Slot::VARYINGS as u32;
pub const MAX_CLIP_DISTANCES: u32 = Slot::CLIP_DISTANCES as u32;
/// Texture coordinate sets, and fixed-function texture units.
pub const MAX_TEXTURE_COORDS: u32 = Slot::TEX_COORDS as u32;
pub const MAX_LIGHTS: u32 = 8;
pub const MAX_DRAW_BUFFERS: u32 = Slot::COLORS as u32;
pub const MAX_DUAL_SOURCE_DRAW_BUFFERS: u32 = 1;

/// For each stage.
pub const MAX_UNIFORM_COMPONENTS: u32 = 16384;
/// For each stage.
pub const MAX_UNIFORM_BLOCKS: u32 = 14;
pub const MAX_COMBINED_UNIFORM_BLOCKS: u32 = 3 * MAX_UNIFORM_BLOCKS;
pub const MAX_UNIFORM_BUFFER_BINDINGS: u32 = 48;
pub const MAX_UNIFORM_BLOCK_BYTES: u32 = 65536;
/// For each stage.
pub const MAX_TEXTURE_IMAGE_UNITS: u32 = 32;
pub const MAX_COMBINED_TEXTURE_IMAGE_UNITS: u32 = 3 * MAX_TEXTURE_IMAGE_UNITS;
pub const MIN_TEXEL_OFFSET: i32 = -8;
pub const MAX_TEXEL_OFFSET: i32 = 7;

pub const MAX_GEOMETRY_OUTPUT_VERTICES: u32 = 256;
pub const MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS: u32 = 1024;

pub const MAX_CAPTURE_INTERLEAVED_COMPONENTS: u32 = 128;
pub const MAX_CAPTURE_SEPARATE_ATTRIBS: u32 = 4;
pub const MAX_CAPTURE_SEPARATE_COMPONENTS: u32 = 4;
