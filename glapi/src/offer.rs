//! The versions and extensions that Tepui offers.

use crate::registry::{Command, EXTENSIONS, VERSIONS};
use std::collections::BTreeSet;

/// One kind of context.
pub struct Offer {
    /// Its word in `extensions.txt`.
    pub word: &'static str,
    api: &'static str,
    profile: &'static str,
    /// The registry's name for the highest version.
    version: &'static str,
}

/// In the order of `tepui_state::Api`.
pub const OFFERS: [Offer; 4] = [
    Offer { word: "compat", api: "gl", profile: "compatibility", version: "GL_VERSION_3_3" },
    Offer { word: "core", api: "gl", profile: "core", version: "GL_VERSION_3_3" },
    Offer { word: "es2", api: "gles2", profile: "", version: "GL_ES_VERSION_2_0" },
    Offer { word: "es3", api: "gles2", profile: "", version: "GL_ES_VERSION_3_0" },
];

/// Commands that an offered extension has only together with ARB_imaging, ARB_separate_shader_objects or
/// EXT_direct_state_access.
const CONDITIONAL_COMMANDS: &[&str] = &[
    "glCreateProgramPipelines",
    "glGetnColorTable",
    "glGetnConvolutionFilter",
    "glGetnHistogram",
    "glGetnMinmax",
    "glGetnSeparableFilter",
    "glTextureStorage1DEXT",
    "glTextureStorage2DEXT",
    "glTextureStorage3DEXT",
];

/// Extensions that add no function, and that the registry leaves out.
const UNREGISTERED: &[&str] = &[
    "GL_ATI_texture_compression_3dc",
    "GL_EXT_compressed_ETC1_RGB8_sub_texture",
    "GL_EXT_frag_depth",
    "GL_EXT_texture_compression_astc_decode_mode_rgb9e5",
    "GL_NV_texture_compression_latc",
    "GL_OES_EGL_sync",
];

/// Each extension, with the words of the contexts that have it.
pub fn extensions() -> impl Iterator<Item = (&'static str, Vec<&'static str>)> {
    include_str!("../extensions.txt").lines().filter(|line| !line.starts_with('#')).filter_map(|line| {
        let mut words = line.split_whitespace();
        Some((words.next()?, words.collect()))
    })
}

impl Offer {
    pub fn extensions(&self) -> Vec<&'static str> {
        extensions().filter(|(_, words)| words.contains(&self.word)).map(|(name, _)| name).collect()
    }

    /// The canonical names of the commands in this version and its extensions.
    pub fn commands(&self) -> BTreeSet<&'static str> {
        let versions = VERSIONS.iter().filter(|feature| feature.name <= self.version);
        let extensions = self.extensions().into_iter().filter(|name| !UNREGISTERED.contains(name)).map(|name| {
            EXTENSIONS.iter().find(|feature| feature.name == name).unwrap_or_else(|| panic!("{name} is unknown"))
        });
        let mut commands = BTreeSet::new();
        for change in versions.chain(extensions).flat_map(|feature| feature.changes) {
            if change.api.is_some_and(|api| api != self.api) || change.profile.is_some_and(|p| p != self.profile) {
                continue;
            }
            for name in change.commands.iter().filter_map(|name| Command::named(name)).map(|c| c.canonical().name) {
                if change.removes {
                    commands.remove(name);
                } else {
                    commands.insert(name);
                }
            }
        }
        commands.retain(|name| !CONDITIONAL_COMMANDS.contains(name));
        commands
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_context_has_its_own_commands() {
        let has = |name| OFFERS.each_ref().map(|offer| offer.commands().contains(name));
        assert_eq!(has("glCompressedTexImage2D"), [true; 4]);
        assert_eq!(has("glBegin"), [true, false, false, false]);
        assert_eq!(has("glGetTexImage"), [true, true, false, false]);
        assert_eq!(has("glFenceSync"), [true, true, false, true]);
        assert_eq!(has("glDispatchCompute"), [false; 4]);
    }

    #[test]
    fn the_extension_list_uses_known_words() {
        for (name, words) in extensions() {
            assert!(!words.is_empty(), "{name}");
            assert!(words.iter().all(|word| OFFERS.iter().any(|offer| offer.word == *word)), "{name}: {words:?}");
        }
    }
}
