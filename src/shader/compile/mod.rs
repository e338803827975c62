//! The back end: from IR to steps. No pass recurses, so nesting costs no stack.

mod allocate;
mod graph;
mod liveness;
mod lower;
mod simplify;
mod variables;

use std::sync::Arc;

use crate::ir::{ShaderBody, UniformWord};
use crate::program::Variants;
use crate::{CompiledShader, Input, SlotSet};

/// The `known` uniforms are taken as constants. The program has a row for each of `inputs`, read or not.
pub(crate) fn compile(
    source: &Arc<ShaderBody>,
    outputs: SlotSet,
    known: &[(UniformWord, u32)],
    inputs: &[Input],
) -> CompiledShader {
    let _rounding = tepui_base::FloatGuard::new();
    let lowered = lower::lower(source, outputs, known);
    let last_uses = liveness::last_uses(&lowered);
    let mut program = allocate::allocate(&lowered, &last_uses, outputs, inputs);
    if known.is_empty() && !lowered.loop_bounds.is_empty() {
        program.variants =
            Some(Box::new(Variants { source: source.clone(), bounds: lowered.loop_bounds, made: Default::default() }));
    }
    program
}
