//! `tepui info`: loads the library and asks it, as a program would.

use std::collections::BTreeMap;
use std::ffi::c_char;
use std::path::Path;

use tepui_state::format::FORMATS;
use tepui_state::gl;

use crate::error::Result;
use crate::library::{Library, call, text};

/// In the order of `tepui.h`'s constants.
const APIS: [&str; 4] = ["compat", "core", "es2", "es3"];

impl Library {
    fn extensions(&self, api: &str) -> Result<Vec<String>> {
        if api != "core" {
            return Ok(self.string(gl::EXTENSIONS)?.split_whitespace().map(String::from).collect());
        }
        let mut count = 0;
        call!(self, glGetIntegerv(gl::NUM_EXTENSIONS => u32, &mut count => *mut u32) -> ());
        let name = |index| Ok(text(call!(self, glGetStringi(gl::EXTENSIONS => u32, index => u32) -> *const c_char)));
        (0..count).map(name).collect()
    }

    /// By trying an empty image, since GL's own list leaves some formats out.
    fn accepts(&self, format: u32) -> Result<bool> {
        call!(self, glCompressedTexImage2D(
            gl::TEXTURE_2D => u32, 0 => i32, format => u32, 0 => i32, 0 => i32, 0 => i32, 0 => i32, 0 => usize
        ) -> ());
        Ok(call!(self, glGetError() -> u32) != gl::INVALID_ENUM)
    }
}

fn table(title: &str, rows: &BTreeMap<String, Vec<&str>>) -> String {
    let row = |(name, apis): (&String, &Vec<&str>)| format!("  {name:<52} {}\n", apis.join(" "));
    format!("\n{title} ({}):\n{}", rows.len(), rows.iter().map(row).collect::<String>())
}

pub fn describe(path: &Path) -> Result<String> {
    let library = Library::open(path)?;
    let mut out = format!(
        "Tepui {}\nLibrary: {}\nVector path: {}\n\nContexts:\n",
        text(call!(library, tepui_version() -> *const c_char)),
        path.display(),
        text(call!(library, tepui_vector_path() -> *const c_char)),
    );
    let (mut formats, mut extensions) = <(BTreeMap<_, Vec<_>>, BTreeMap<_, Vec<_>>)>::default();
    for (api, number) in APIS.into_iter().zip(0..) {
        let context = call!(library, tepui_create_context(number => u32, 0 => u32, 0 => u32) -> usize);
        if context == 0 {
            return Err(text(call!(library, tepui_last_error() -> *const c_char)).into());
        }
        out += &format!(
            "  {api:<7}{}; GLSL: {}\n",
            library.string(gl::VERSION)?,
            library.string(gl::SHADING_LANGUAGE_VERSION)?
        );
        for format in FORMATS.iter().filter(|format| format.compression.is_some()) {
            if library.accepts(format.gl)? {
                formats.entry(format.to_string()).or_default().push(api);
            }
        }
        library.extensions(api)?.into_iter().for_each(|name| extensions.entry(name).or_default().push(api));
        call!(library, tepui_destroy_context(context => usize) -> ());
    }
    Ok(out + &table("Compressed formats", &formats) + &table("Extensions", &extensions))
}
