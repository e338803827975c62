//! ATC, on images wider than several vectors of blocks.

#![no_main]

#[path = "../codecs.rs"]
mod codecs;

use tepui_texel::BlockFormat::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let formats = codecs::support::FORMATS
        .into_iter()
        .filter(|format| matches!(format, AtcRgb | AtcExplicitAlpha | AtcInterpolatedAlpha));
    codecs::exercise(formats, 80, input);
});
