//! The shader IR, its passes, and what executes it.
//!
//! A producer describes a [`Shader`] through a [`Builder`]. It compiles to a [`CompiledShader`], which a [`Machine`] runs
//! on batches of [`LANES`] vertices, primitives or fragments.

mod build;
mod compile;
mod ir;
mod machine;
mod native;
mod op;
mod program;
mod slot;
mod variants;

pub use build::Builder;
pub use ir::{Input, Label, Sample, Shader, Stage, Value, Var, VarArray};
pub use machine::{Batch, Bindings, Emitter, Machine, Outputs, WORK_LIMIT, whole_quads};
pub use native::Jit;
pub use op::{Op, TRUE};
pub use program::CompiledShader;
pub use slot::{InterpolationSets, Slot, SlotSet};
pub use tepui_base::lanes::{LANES, Mask, Row};
pub use tepui_texel::sample::{Lod, ShaderTexture};
