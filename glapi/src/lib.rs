//! What Tepui offers, and the code that follows from the Khronos registry. Build scripts call the generators; nothing
//! here is part of the driver.

mod command_table;
pub mod constants;
pub mod dispatch;
mod families;
mod lists;
pub mod offer;
pub mod registry;
pub mod software;
pub mod winsys;

use std::path::Path;
use std::{env, fs};

/// Writes generated code where the calling build script's crate can `include!` it.
pub fn write_generated(file_name: &str, code: &str) {
    let directory = env::var("OUT_DIR").expect("cargo sets OUT_DIR for build scripts");
    fs::write(Path::new(&directory).join(file_name), code).expect("OUT_DIR is writable");
}

/// Code for one string of all the names and their end offsets. Unlike an array of `&str`, it costs the dynamic
/// loader nothing.
fn packed_names<'a>(names: impl Iterator<Item = &'a str>) -> String {
    let (mut text, mut ends) = (String::new(), vec![0]);
    for name in names {
        text.push_str(name);
        ends.push(text.len());
    }
    format!("static NAME_TEXT: &str = {text:?};\nstatic NAME_BOUNDS: [u32; {}] = {ends:?};\n", ends.len())
}
