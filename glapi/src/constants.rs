//! Generates the enum constants, their names for messages, and the extension lists.

use crate::offer::OFFERS;
use crate::packed_names;
use crate::registry::ENUMS;
use std::collections::BTreeMap;

/// Smaller values are shared by too many names for any one to be the right one.
const SMALLEST_NAMED_VALUE: u64 = 0x200;

/// Enums that the registry puts under no extension.
const UNLISTED: &[(&str, u64)] = &[("COMPRESSED_LUMINANCE_ALPHA_3DC_ATI", 0x8837)];

pub fn generate_enums() -> String {
    let enums = || ENUMS.iter().chain(UNLISTED);
    let mut code = String::new();
    for (name, value) in enums() {
        let type_name = if u32::try_from(*value).is_ok() { "u32" } else { "u64" };
        code += &format!("pub const {name}: {type_name} = {value:#x};\n");
    }

    let mut names = BTreeMap::<u64, &str>::new();
    let named = SMALLEST_NAMED_VALUE..=0xFFFF;
    for (name, value) in enums().filter(|(name, value)| named.contains(value) && !name.contains("_BIT")) {
        let best = names.entry(*value).or_insert(name);
        if preference(name) < preference(best) {
            *best = name;
        }
    }
    code += &format!("static NAMED_VALUES: [u16; {}] = {:?};\n", names.len(), Vec::from_iter(names.keys()));
    code + &packed_names(names.into_values().map(|name| name.trim_start_matches('_')))
}

/// Core names come first, then those that Khronos ratified, then the shortest.
fn preference(name: &str) -> (usize, usize) {
    const SUFFIXES: [&str; 4] = ["KHR", "ARB", "EXT", "OES"];
    const VENDORS: [&str; 13] =
        ["AMD", "ANGLE", "APPLE", "ATI", "IBM", "IMG", "INTEL", "MESA", "NV", "QCOM", "SGI", "SGIS", "SGIX"];
    let last = name.rsplit('_').next().unwrap_or_default();
    // Only ES 3.2's headers have ASTC's names without a suffix.
    let core_rank = if name.contains("_ASTC_") { usize::MAX } else { 0 };
    let rank = SUFFIXES.iter().chain(&VENDORS).position(|suffix| *suffix == last).map_or(core_rank, |index| index + 1);
    (rank, name.len())
}

/// One string for each kind of context, with a space after each name.
pub fn generate_extensions() -> String {
    let lists = OFFERS.each_ref().map(|offer| offer.extensions().join(" ") + " ");
    format!("const EXTENSIONS: [&str; {}] = {lists:?};\n", lists.len())
}
