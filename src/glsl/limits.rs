//! The bounds that keep a hostile shader from exhausting the host.

pub(crate) use tepui_program::limits::*;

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
/// Scalars in one value. A type may be larger, and so may a variable that nothing uses.
pub(crate) const MAX_VALUE_COMPONENTS: u32 = 1 << 18;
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
