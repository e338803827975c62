//! The environment variables that lead a program to Tepui.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use crate::error::Result;
use crate::families;

const LIBRARY: &str = "libtepui.so";

#[derive(Default)]
pub struct Settings {
    pub log: bool,
    pub dump: Option<PathBuf>,
    pub host: bool,
    pub decode: Option<String>,
}

/// The library of the prefix that this command is in, wherever that has been moved to.
pub fn library() -> Result<PathBuf> {
    let command = std::env::current_exe()?;
    let library = command.ancestors().nth(2).unwrap_or(&command).join("lib").join(LIBRARY);
    if !library.is_file() {
        return Err(format!("{} is missing; keep bin/ and lib/ side by side", library.display()).into());
    }
    Ok(library)
}

/// `entry` before what the variable already lists.
fn prepend(name: &'static str, entry: &OsStr) -> (&'static str, OsString) {
    let old = std::env::var_os(name).unwrap_or_default();
    let mut value = entry.to_owned();
    for other in old.as_bytes().split(|&byte| byte == b':').map(OsStr::from_bytes) {
        if !old.is_empty() && other != entry {
            value.extend([OsStr::new(":"), other]);
        }
    }
    (name, value)
}

impl Settings {
    pub fn variables(&self) -> Result<Vec<(&'static str, OsString)>> {
        let library = library()?;
        let folder = library.parent().unwrap_or(&library).as_os_str();
        if folder.as_bytes().contains(&b':') {
            return Err(format!("the dynamic linker cannot use {}, whose name has a colon", folder.display()).into());
        }
        // LD_PRELOAD splits at spaces too, so such a folder has to be left to the search path.
        let has_space = folder.as_bytes().contains(&b' ');
        let mut variables = vec![prepend("LD_PRELOAD", if has_space { LIBRARY.as_ref() } else { library.as_os_str() })];
        // The search path lets a program start on a machine that has no libGL at all.
        if has_space || !self.host {
            variables.push(prepend("LD_LIBRARY_PATH", folder));
        }
        // The library's `__asan_default_options` says this too, but a program's own function of that name hides it.
        variables.push(prepend("ASAN_OPTIONS", "verify_asan_link_order=0".as_ref()));
        variables.extend(self.host.then(|| ("TEPUI_DRIVER", "host".into())));
        variables.extend(self.log.then(|| ("TEPUI_LOG", "info".into())));
        variables.extend(self.dump.as_ref().map(|folder| ("TEPUI_DUMP", folder.into())));
        if let Some(list) = &self.decode {
            if !self.host {
                return Err("--decode goes with --host; in software, Tepui decodes everything".into());
            }
            if let Some(complaint) = families::complaints(list).next() {
                return Err(format!("--decode {complaint}").into());
            }
            variables.push(("TEPUI_DECODE", list.into()));
        }
        Ok(variables)
    }
}

pub fn shell_line(name: &str, value: &str) -> String {
    format!("export {name}='{}'\n", value.replace('\'', r"'\''"))
}

pub fn plain_line(name: &str, value: &str) -> String {
    format!("{name}={value}\n")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_quote_survives_the_shell() {
        assert_eq!(super::shell_line("A", "it's $x"), "export A='it'\\''s $x'\n");
    }
}
