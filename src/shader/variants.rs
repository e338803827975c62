//! Copies of a program in which the uniforms that end its loops are constants.
//!
//! Such loops then unroll, so the uniforms and samplers that their counters choose are found once for a draw.

use crate::compile::compile;
use crate::program::{Variant, Variants};
use crate::{Bindings, CompiledShader};

impl Variants {
    /// What `general` comes to with these uniforms. It has the same inputs, and computes the same bits.
    pub fn get(&self, general: &CompiledShader, bindings: &Bindings) -> Option<&CompiledShader> {
        let known = || self.bounds.iter().map(|&word| (word, bindings.word(word.block, word.offset)));
        let make = || {
            let known: Vec<_> = known().collect();
            let program = compile(&self.source, general.outputs, &known, &general.inputs);
            // Helpers assign variables, but not memory.
            let helps_alike = !program.has_helpers || program.arrays_in_memory == general.arrays_in_memory;
            let fits = helps_alike
                && program.inputs == general.inputs
                && program.samplers.iter().all(|sampler| general.samplers.contains(sampler))
                && (general.discards() || !program.discards());
            Variant { known, program: fits.then_some(program) }
        };
        let mut variants = self.made.iter().map(|cell| cell.get_or_init(make));
        variants.find(|variant| known().eq(variant.known.iter().copied()))?.program.as_ref()
    }
}
