use tepui_glapi::{constants, write_generated};

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    write_generated("enums.rs", &constants::generate_enums());
    write_generated("extensions.rs", &constants::generate_extensions());
}
