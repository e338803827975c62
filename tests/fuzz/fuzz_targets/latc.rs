//! The decoders and encoders of LATC and 3DC, on images wider than the 16 blocks that are encoded at once.

#![no_main]

#[path = "../codecs.rs"]
mod codecs;

use tepui_texel::BlockFormat::*;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let formats = codecs::support::FORMATS.into_iter().filter(|format| matches!(format, Latc1 { .. } | Latc2 { .. }));
    codecs::exercise(formats, 150, input);
});
