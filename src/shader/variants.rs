//! Copies of a program in which the uniforms that end its loops are constants.
//!
//! Such loops then unroll, so the uniforms and samplers that their counters choose are found once for a draw.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use crate::compile::compile;
use crate::ir::ShaderBody;
use crate::{Bindings, CompiledShader};

/// Draws with further values take the general program, so that none compiles without end.
const MOST_VARIANTS: usize = 8;

/// A word of a block of uniforms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct UniformWord {
    pub block: u16,
    pub offset: u32,
}

#[derive(Debug)]
pub(crate) struct Variants {
    source: Arc<ShaderBody>,
    bounds: Vec<UniformWord>,
    made: [OnceCell<Variant>; MOST_VARIANTS],
}

#[derive(Debug)]
struct Variant {
    known: Vec<(UniformWord, u32)>,
    /// `None` if it could not stand in for the general program.
    program: Option<CompiledShader>,
}

impl Variants {
    pub fn new(source: &Arc<ShaderBody>, bounds: Vec<UniformWord>) -> Self {
        Self { source: source.clone(), bounds, made: Default::default() }
    }

    /// What `general` comes to with these uniforms. It has the same inputs, and computes the same bits.
    pub fn get(&self, general: &CompiledShader, bindings: &Bindings) -> Option<&CompiledShader> {
        let known = || self.bounds.iter().map(|&word| (word, bindings.word(word.block, word.offset)));
        let make = || {
            let known: Vec<_> = known().collect();
            let program = compile(&self.source, general.outputs, &known, &general.inputs);
            let fits = program.inputs == general.inputs
                && program.samplers.iter().all(|sampler| general.samplers.contains(sampler))
                && (general.discards() || !program.discards());
            Variant { known, program: fits.then_some(program) }
        };
        let mut variants = self.made.iter().map(|cell| cell.get_or_init(make));
        variants.find(|variant| known().eq(variant.known.iter().copied()))?.program.as_ref()
    }
}
