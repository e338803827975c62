//! The compiler and linker from outside: what they accept, what they say, and what the result computes.

mod compiling;
mod exercise;
mod limits;
mod linking;
mod mutation;
mod pack_420;
mod running;

use exercise::build;
use tepui_program::{LinkOptions, LinkedProgram};

#[track_caller]
fn program(text: &str) -> LinkedProgram {
    build(text.as_bytes(), &LinkOptions::default()).unwrap_or_else(|log| panic!("{log}\nin\n{text}"))
}

#[track_caller]
fn assert_refused(text: &str, fragment: &str) {
    let log = build(text.as_bytes(), &LinkOptions::default()).err().unwrap_or_default();
    assert!(log.contains(fragment), "expected {fragment:?} in the log {log:?} of\n{:.300}", text);
}
