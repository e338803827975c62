fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let code = tepui_glapi::dispatch::generate();
    tepui_glapi::write_generated("command.rs", &code.command);
    tepui_glapi::write_generated("table.rs", &code.table);
    tepui_glapi::write_generated("stubs.rs", &code.stubs);
}
