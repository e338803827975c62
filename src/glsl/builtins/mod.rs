//! The built-in functions, variables and constants. All are constant tables, searched when a shader names them.

pub(crate) mod functions;
mod math;
pub(crate) mod state;
pub(crate) mod textures;
pub(crate) mod variables;
