//! PVRTC 1 and 2, on images wider than the run of cells that is decoded at once.

#![no_main]

#[path = "../codecs.rs"]
mod codecs;

use tepui_texel::BlockFormat::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let formats = codecs::support::FORMATS.into_iter().filter(|format| matches!(format, Pvrtc1 { .. } | Pvrtc2 { .. }));
    codecs::exercise(formats, 1100, input);
});
