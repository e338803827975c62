//! Takes any text as far as it goes: through the compiler, the linker and the executor. The fuzzer shares this file.

use tepui_base::simd::SimdLevel;
use tepui_glsl::{Api, Extensions, LanguageSupport, compile, link};
use tepui_program::{LinkOptions, LinkedProgram};
use tepui_shader::{Bindings, Emitter, Machine, Mask, Outputs, SlotSet, Stage};

/// `@` starts a shader, and the letter after it says which: `v`, `g` or `f`. The error is the info log.
pub fn build(text: &[u8], options: &LinkOptions) -> Result<LinkedProgram, String> {
    let support = LanguageSupport { api: Api::Compatibility, extensions: Extensions::all() };
    let mut units = Vec::new();
    for (letter, source) in text.split(|&byte| byte == b'@').skip(1).filter_map(<[u8]>::split_first) {
        let stage = match letter {
            b'v' => Stage::Vertex,
            b'g' => Stage::Geometry,
            _ => Stage::Fragment,
        };
        let outcome = compile(source, stage, support).map_err(|failure| failure.to_string())?;
        units.push(outcome.value.ok_or(outcome.log)?);
    }
    let outcome =
        link(&units.iter().collect::<Vec<_>>(), options, support.api).map_err(|failure| failure.to_string())?;
    outcome.value.ok_or(outcome.log)
}

struct Sink;

impl Emitter for Sink {
    fn vertex(&mut self, _: Mask, _: &Outputs) {}

    fn end_primitive(&mut self, _: Mask) {}
}

/// Whether the text became a program, which then ran. A failure must come with an explanation.
pub fn exercise(text: &[u8]) -> bool {
    let options = LinkOptions { captured: vec!["gl_Position".to_owned()], ..LinkOptions::default() };
    let Ok(linked) = build(text, &options).inspect_err(|log| assert!(log.contains("error: "), "{log:?}")) else {
        return false;
    };
    let words: Vec<u8> = linked.words.iter().flat_map(|word| word.to_ne_bytes()).collect();
    let (pipeline, blocks) = (linked.pipeline, [&words[..]]);
    let mut machine = Machine::new(SimdLevel::current());
    for shader in
        [pipeline.vertex, pipeline.geometry.map(|(shader, _)| shader), pipeline.fragment].into_iter().flatten()
    {
        let program = shader.program(&SlotSet::ALL);
        let mut batch = machine.bind(&program, Bindings { blocks: &blocks, textures: &[] });
        for (row, seed) in batch.inputs_mut().iter_mut().zip(1u32..) {
            row.0 = std::array::from_fn(|lane| (seed as f32 * (lane as f32 - 1.5)).to_bits());
        }
        if shader.stage() == Stage::Geometry {
            batch.run_geometry(0xF, &mut Sink);
        } else {
            batch.run(0xF);
        }
    }
    true
}
