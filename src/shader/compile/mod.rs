//! The back end: from IR to steps. No pass recurses, so nesting costs no stack.

mod allocate;
mod charges;
mod division;
mod expression;
pub(crate) mod graph;
mod kernels;
mod liveness;
mod lower;
mod sampling;
mod simplify;
mod specialize;
mod variables;

use std::ops::Range;
use std::sync::Arc;

use crate::ir::ShaderBody;
use crate::program::{Operand, VariantKey, Variants};
use crate::{CompiledShader, SlotSet};

/// The parts of a program that an emitter is to write.
pub(crate) struct Kernels {
    pub entries: Vec<graph::GraphEntry>,
    /// `None` for a dead node.
    pub last_uses: Vec<Option<u32>>,
    /// Of each value that is uniform, or that enters or leaves a kernel.
    pub places: Vec<Option<Operand>>,
    pub ranges: Vec<Range<u32>>,
}

/// The general program, which is interpreted and takes any bindings.
pub(crate) fn compile(source: &Arc<ShaderBody>, outputs: SlotSet) -> CompiledShader {
    let _rounding = tepui_base::FloatGuard::new();
    let mut lowered = lower::lower(source, outputs, &[]);
    let last_uses = liveness::last_uses(&lowered);
    charges::assess(&mut lowered.graph.entries, &last_uses);
    let (program, _) = allocate::allocate(&lowered, &last_uses, &[], outputs, &[]);
    let variants = Variants {
        source: source.clone(),
        bounds: lowered.loop_bounds,
        heat: Default::default(),
        compiling: Default::default(),
        count: Default::default(),
        made: Default::default(),
    };
    CompiledShader { variants: Some(Box::new(variants)), ..program }
}

/// It has a row for each input of `general`, read or not, and has kernels if the key names an instruction set.
pub(crate) fn compile_variant(
    source: &ShaderBody,
    general: &CompiledShader,
    key: &VariantKey,
) -> (CompiledShader, Kernels) {
    let mut lowered = lower::lower(source, general.outputs, &key.known);
    let (mut last_uses, mut ranges) = (liveness::last_uses(&lowered), Vec::new());
    charges::assess(&mut lowered.graph.entries, &last_uses);
    if key.isa.is_some() {
        specialize::specialize(&mut lowered, &last_uses, &key.samplers);
        last_uses = liveness::last_uses(&lowered);
        ranges = kernels::partition(&lowered.graph.entries, &last_uses);
    }
    let (program, places) = allocate::allocate(&lowered, &last_uses, &ranges, general.outputs, &general.inputs);
    (program, Kernels { entries: lowered.graph.entries, last_uses, places, ranges })
}
