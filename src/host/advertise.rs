//! Which compressed formats we decode for the host, and telling the program that they exist.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};

use once_cell::sync::Lazy;
use parking_lot::Mutex;
use tepui_state::format::{Compression, FORMATS, InternalFormat};
use tepui_state::{StateValue, gl};

use super::driver::{Driver, NEVER};
use super::families::{self, ALL, EXTENSIONS, Extension, ExtensionKind, NONE};

static DECODE: Lazy<String> = Lazy::new(|| {
    let list = tepui_base::env::text("TEPUI_DECODE").unwrap_or_default();
    families::complaints(&list).for_each(|complaint| log::warn!("TEPUI_DECODE {complaint}; it is ignored"));
    list
});

fn is_asked_for(word: &str) -> bool {
    families::words(&DECODE).any(|other| other == word)
}

fn extensions_with(format: &InternalFormat) -> impl Iterator<Item = &'static Extension> {
    EXTENSIONS.iter().filter(|row| row.has(format.gl))
}

fn host_has(driver: &Driver, format: &InternalFormat) -> bool {
    let is_core = match format.compression {
        Some(Compression::Rgtc) => driver.reaches((3, 0), NEVER),
        Some(Compression::Bptc) => driver.reaches((4, 2), NEVER),
        Some(Compression::Etc2) => driver.reaches((4, 3), (3, 0)),
        _ => false,
    };
    let applies = |row: &&Extension| match row.kind {
        ExtensionKind::Formats | ExtensionKind::Bundle => true,
        ExtensionKind::DesktopFormats => !driver.api.is_es(),
        ExtensionKind::Behavior => false,
    };
    is_core || extensions_with(format).filter(applies).any(|row| driver.has(row.name))
}

/// Programs keep the pointers that `glGetString` returns, even past the context's end.
fn keep_forever(text: Vec<u8>) -> &'static CStr {
    static KEPT: Mutex<Vec<&CStr>> = Mutex::new(Vec::new());
    let mut kept = KEPT.lock();
    kept.iter().copied().find(|old| old.to_bytes() == text).unwrap_or_else(|| {
        let new = &*Box::leak(CString::new(text).unwrap_or_default().into_boxed_c_str());
        kept.push(new);
        new
    })
}

#[derive(Default)]
pub struct Supplied {
    formats: BTreeSet<u32>,
    /// The host's `GL_COMPRESSED_TEXTURE_FORMATS`, and ours.
    listed: Vec<u32>,
    /// Those that the host does not list itself.
    pub extensions: Vec<&'static CStr>,
}

impl Supplied {
    pub fn new(driver: &Driver) -> Self {
        // Older hosts lack the plain formats to decode to, or the calls to reach a buffer with.
        if !driver.reaches((3, 1), (3, 0)) || is_asked_for(NONE) {
            log::info!("host mode over {} {}; decoding nothing", driver.api, driver.version);
            return Self::default();
        }
        let mut listed = driver.compressed_formats();
        let offered = || FORMATS.iter().filter(|format| format.compression.is_some() && driver.api.is(format.texture));
        let is_needed = |format: &&InternalFormat| {
            let is_forced = is_asked_for(ALL) || extensions_with(format).any(|row| is_asked_for(row.family));
            is_forced || !host_has(driver, format) && !listed.contains(&format.gl)
        };
        let ours = Vec::from_iter(offered().filter(is_needed));
        let formats = BTreeSet::from_iter(ours.iter().map(|format| format.gl));
        let unlisted = ours.iter().filter(|format| format.is_listed(driver.api) && !listed.contains(&format.gl));
        listed.extend(Vec::from_iter(unlisted.map(|format| format.gl)));

        let can_advertise = |row: &&Extension| match row.kind {
            ExtensionKind::Formats => true,
            ExtensionKind::Behavior => offered().all(|format| !row.has(format.gl) || formats.contains(&format.gl)),
            ExtensionKind::DesktopFormats | ExtensionKind::Bundle => false,
        };
        let is_missing = |name: &&str| !driver.has(name) && driver.api.extensions().any(|offered| offered == *name);
        let names = Vec::from_iter(EXTENSIONS.iter().filter(can_advertise).map(|row| row.name).filter(is_missing));
        let (api, version, count) = (driver.api, driver.version, formats.len());
        log::info!("host mode over {api} {version}; decoding {count} formats, and adding {names:?}");
        Self { formats, listed, extensions: names.into_iter().map(|name| keep_forever(name.into())).collect() }
    }

    /// The format of this name, if we supply it.
    pub fn find(&self, format: u32) -> Option<&'static InternalFormat> {
        self.formats.contains(&format).then(|| InternalFormat::find(format))?
    }

    pub fn has(&self, format: u32) -> bool {
        self.formats.contains(&format)
    }

    /// The host's list and ours.
    pub fn extension_string(&self, hosts: &CStr) -> &'static CStr {
        let mut text = hosts.to_bytes().trim_ascii_end().to_vec();
        text.extend(self.extensions.iter().flat_map(|name| [b" ", name.to_bytes()].concat()).chain(*b" "));
        keep_forever(text)
    }

    /// Nothing if the host's own answer is right.
    #[inline]
    pub fn query(&self, driver: &Driver, pname: u32) -> Option<StateValue> {
        match pname {
            _ if self.listed.is_empty() && self.extensions.is_empty() => None,
            gl::NUM_EXTENSIONS => Some((driver.extensions.len() + self.extensions.len()).into()),
            gl::NUM_COMPRESSED_TEXTURE_FORMATS => Some(self.listed.len().into()),
            gl::COMPRESSED_TEXTURE_FORMATS => Some(self.listed.iter().copied().collect()),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_compressed_format_has_a_row() {
        for format in FORMATS.iter().filter(|format| format.compression.is_some()) {
            assert!(extensions_with(format).next().is_some(), "src/host/families.rs lacks {format}");
        }
    }
}
