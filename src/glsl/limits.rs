//! What a program may use, and the bounds that keep a hostile shader from exhausting the host.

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

pub(crate) const MAX_SOURCE_BYTES: usize = 16 << 20;
pub(crate) const MAX_IDENTIFIER_BYTES: usize = 32768;
/// GLSL ES 3.00 section 3.9.
pub(crate) const MAX_ES3_IDENTIFIER_BYTES: usize = 1024;
pub(crate) const MAX_NUMBER_BYTES: usize = 1024;
/// Before and after macro expansion.
pub(crate) const MAX_TOKENS: usize = 1 << 20;
/// Tokens that macro expansion may handle on the way.
pub(crate) const MAX_EXPANSION_STEPS: usize = 4 << 20;
/// Of parentheses, statements and macro arguments.
pub(crate) const MAX_NESTING: usize = 1024;
pub(crate) const MAX_STRUCT_NESTING: u32 = 64;
/// Of a structure or block.
pub(crate) const MAX_MEMBERS: usize = 2048;
pub(crate) const MAX_OVERLOADS: usize = 512;
/// Scalars in one type.
pub(crate) const MAX_TYPE_COMPONENTS: u32 = 1 << 18;
/// Scalars that evaluating a shader's constant expressions may handle.
pub(crate) const MAX_CONSTANT_WORK: usize = 16 << 20;
/// Of operators, statements and calls together, once functions are inlined.
pub(crate) const MAX_INLINED_NESTING: usize = 8192;
/// Scalar operations and variables of one stage, once functions are inlined.
pub(crate) const MAX_INLINED_SIZE: usize = 1 << 20;
/// Scalars that inlining may handle on the way, constants included.
pub(crate) const MAX_INLINING_WORK: usize = 16 << 20;
/// Bytes in the names of all active uniforms, structures and arrays spelled out.
pub(crate) const MAX_NAME_BYTES: usize = 16 << 20;
