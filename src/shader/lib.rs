//! The shader IR, its passes, and what executes it.
//!
//! A producer describes a [`Shader`] through a [`Builder`]. It compiles to a [`CompiledShader`], which a [`Machine`]
//! runs on batches of [`LANES`] vertices, primitives or fragments.

// A new node, step or stage must not compile until every pass handles it.
#![deny(clippy::wildcard_enum_match_arm, clippy::match_wildcard_for_single_variants)]

mod bindings;
mod build;
mod compile;
mod executable;
mod ir;
mod machine;
mod native;
mod op;
mod program;
mod shader;
mod slot;
mod variants;
mod watchdog;

pub use bindings::Bindings;
pub use build::Builder;
pub use ir::{Input, Label, Sample, Stage, Value, Var, VarArray};
pub use machine::{Batch, Emitter, Machine, Outputs, whole_quads};
pub use op::{Op, TRUE};
pub use program::CompiledShader;
pub use shader::Shader;
pub use slot::{InterpolationSets, Slot, SlotSet};
pub use tepui_base::lanes::{LANES, Mask, Row};
pub use tepui_texel::sample::{Lod, ShaderTexture};
pub use variants::Jit;
