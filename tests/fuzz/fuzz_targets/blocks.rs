//! Every block decoder and encoder, on small images.

#![no_main]

#[path = "../codecs.rs"]
mod codecs;

use tepui_texel::block::{AstcProfile, AstcReduction, BlockFormat};

#[rustfmt::skip]
const ASTC_FOOTPRINTS: [[u8; 3]; 24] = [
    [4, 4, 1], [5, 4, 1], [5, 5, 1], [6, 5, 1], [6, 6, 1], [8, 5, 1], [8, 6, 1], [8, 8, 1],
    [10, 5, 1], [10, 6, 1], [10, 8, 1], [10, 10, 1], [12, 10, 1], [12, 12, 1],
    [3, 3, 3], [4, 3, 3], [4, 4, 3], [4, 4, 4], [5, 4, 4], [5, 5, 4], [5, 5, 5], [6, 5, 5], [6, 6, 5], [6, 6, 6],
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let astc = [AstcProfile::Linear, AstcProfile::Srgb]
        .into_iter()
        .flat_map(|profile| ASTC_FOOTPRINTS.map(|footprint| BlockFormat::Astc { footprint, profile }));
    let reduced = [AstcReduction::Unorm8, AstcReduction::SharedExponent]
        .into_iter()
        .flat_map(|to| ASTC_FOOTPRINTS.map(|footprint| BlockFormat::AstcReduced { footprint, to }));
    codecs::exercise(codecs::support::FORMATS.into_iter().chain(astc).chain(reduced), 40, input);
});
