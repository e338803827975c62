//! Lists the registry's compressed formats, for `tepui info` to ask the driver about.

use std::collections::BTreeMap;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let is_format = |name: &str| {
        let families = ["S3TC", "RGTC", "LATC", "BPTC", "ETC", "EAC", "ASTC"];
        (name.starts_with("COMPRESSED_") || name.starts_with("ETC1_"))
            && families.iter().any(|part| name.contains(part))
    };
    let mut formats = BTreeMap::new();
    // The names are sorted, so the one without a suffix comes first.
    for (name, value) in tepui_glapi::registry::ENUMS.iter().filter(|(name, _)| is_format(name)) {
        formats.entry(*value).or_insert(*name);
    }
    let code = format!("const COMPRESSED_FORMATS: &[(u32, &str)] = &{:?};", Vec::from_iter(formats));
    tepui_glapi::write_generated("formats.rs", &code);
}
