fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    tepui_glapi::write_generated("commands.rs", &tepui_glapi::dispatch::generate());
}
