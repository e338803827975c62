//! One stage's IR, with the code that has been compiled from it.

use std::sync::Arc;

use parking_lot::Mutex;

use crate::ir::ShaderBody;
use crate::{CompiledShader, InterpolationSets, SlotSet, Stage};

/// One finished stage.
#[derive(Debug)]
pub struct Shader {
    pub(crate) source: Arc<ShaderBody>,
    pub(crate) outputs: SlotSet,
    pub(crate) interpolation: InterpolationSets,
    pub(crate) programs: Mutex<Vec<Arc<CompiledShader>>>,
}

impl Shader {
    pub fn stage(&self) -> Stage {
        self.source.stage
    }

    /// The slots that the shader may write.
    pub fn outputs(&self) -> &SlotSet {
        &self.outputs
    }

    pub fn interpolation(&self) -> &InterpolationSets {
        &self.interpolation
    }

    /// The shader compiled to compute only the `wanted` outputs. The last few results are kept.
    pub fn program(&self, wanted: &SlotSet) -> Arc<CompiledShader> {
        const KEPT: usize = 16;
        let outputs = *wanted & self.outputs;
        let mut programs = self.programs.lock();
        if let Some(program) = programs.iter().find(|program| *program.outputs() == outputs) {
            return program.clone();
        }
        let program = Arc::new(crate::compile::compile(&self.source, outputs));
        programs.truncate(KEPT - 1);
        programs.insert(0, program.clone());
        program
    }
}
