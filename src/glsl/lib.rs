//! GLSL source text to shader IR.
//!
//! [`compile`] preprocesses and checks one shader. [`link`] joins shaders into a [`LinkedProgram`]: it lays out their
//! interfaces, then lowers each stage to scalars with every function inlined.

mod builtins;
mod diagnostics;
mod dialect;
mod headroom;
mod limits;
mod link;
mod lower;
mod operation;
mod parse;
mod preprocess;
mod stack;
mod tree;
mod types;

use diagnostics::Log;
pub use diagnostics::Logged;
pub use dialect::{Api, Extensions, LanguageSupport};
use tepui_base::OutOfMemory;
use tepui_program::{LinkOptions, LinkedProgram};
use tepui_shader::Stage;
pub use tree::TranslationUnit;

pub fn compile(source: &[u8], stage: Stage, target: LanguageSupport) -> Result<Logged<TranslationUnit>, OutOfMemory> {
    stack::with_enough(|| {
        headroom::start();
        let mut log = Log::default();
        let unit = preprocess::preprocess(source, target, &mut log).and_then(|tokens| parse::parse(tokens, stage));
        log.finish(unit)
    })
}

pub fn link(units: &[&TranslationUnit], options: &LinkOptions, api: Api) -> Result<Logged<LinkedProgram>, OutOfMemory> {
    stack::with_enough(|| {
        headroom::start();
        Log::default().finish(link::link(units, options, api))
    })
}
