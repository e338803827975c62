//! Any text as a GLSL program: compiled, linked and run.

#![no_main]

#[path = "../../../src/glsl/tests/language/exercise.rs"]
mod exercise;

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    exercise::exercise(text);
});
