//! Drawing: checks a call, gathers the context's state into the rasterizer's terms, and records it in the pending pass.

mod arrays;
pub mod blend;
mod check;
mod derived;
mod direct;
mod headroom;
mod prepare;
mod prepared;
mod record;
pub mod settings;
mod textures;
mod uniforms;

pub use arrays::{ClientMemory, IndexType, VertexRange};
pub use check::PrimitiveMode;
pub(crate) use derived::Derived;
pub(crate) use prepared::{PreparedDraw, Purpose};
pub(crate) use record::InCall;
pub use settings::{DrawSettings, unit_interval};
