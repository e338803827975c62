//! From a shader to a program. No pass recurses, so nesting costs no stack.

mod allocate;
mod graph;
mod liveness;
mod lower;
mod simplify;
mod variables;

use crate::{Program, Shader, SlotSet};

pub(crate) fn compile(shader: &Shader, outputs: SlotSet) -> Program {
    let _rounding = tepui_texel::FloatGuard::new();
    let lowered = lower::lower(shader, outputs);
    let last_uses = liveness::last_uses(&lowered);
    allocate::allocate(&lowered, &last_uses, outputs)
}
