//! The shader IR, its passes, and what executes it.
//!
//! A producer describes a [`Shader`] through a [`Builder`], and groups shaders in a [`Pipeline`].

mod build;
pub mod ir;
mod op;
mod pipeline;
mod slot;

pub use build::Builder;
pub use ir::{Array, Label, Sample, Shader, Stage, Value, Var};
pub use op::{Op, TRUE};
pub use pipeline::{Capture, GeometryInput, GeometryLayout, GeometryOutput, Pipeline};
pub use slot::{Interpolation, Slot, SlotSet};
pub use tepui_texel::lanes::{LANES, Lod, Mask, Row, Texture};
