//! The Khronos registry as tables.

use std::sync::LazyLock;

pub struct Command {
    pub name: &'static str,
    /// Each parameter's name and Rust type.
    pub parameters: &'static [(&'static str, &'static str)],
    pub returns: &'static str,
    /// For the parameters that point to a known number of values, that number, such as `count*4`.
    lengths: &'static [(&'static str, &'static str)],
    alias: Option<&'static str>,
}

/// A version or an extension.
pub struct Feature {
    pub name: &'static str,
    pub changes: &'static [Change],
}

/// Commands that a feature adds or removes, for one API or profile if it names one.
pub struct Change {
    pub api: Option<&'static str>,
    pub profile: Option<&'static str>,
    pub removes: bool,
    pub commands: &'static [&'static str],
}

include!(concat!(env!("OUT_DIR"), "/registry.rs"));

/// Commands that are a core command plus a suffix, although the registry records no alias.
const UNRECORDED_ALIASES: &[(&str, &str)] = &[
    ("glGetGraphicsResetStatus", "ARB"),
    ("glGetn", "ARB"),
    ("glGetProgramResourceLocationIndex", "EXT"),
    ("glTexImage3D", "OES"),
    ("glTexSubImage3D", "OES"),
    ("glCopyTexSubImage3D", "OES"),
    ("glCompressedTexImage3D", "OES"),
    ("glCompressedTexSubImage3D", "OES"),
    ("glFramebufferTexture3D", "OES"),
];

impl Command {
    pub fn named(name: &str) -> Option<&'static Command> {
        COMMANDS.binary_search_by_key(&name, |command| command.name).ok().map(|index| &COMMANDS[index])
    }

    /// The command that this one is another name for, or itself.
    pub fn canonical(&'static self) -> &'static Command {
        let unrecorded = || {
            let (_, suffix) = UNRECORDED_ALIASES
                .iter()
                .find(|(prefix, suffix)| self.name.starts_with(prefix) && self.name.ends_with(suffix))?;
            self.name.strip_suffix(suffix)
        };
        self.alias.or_else(unrecorded).and_then(Command::named).map_or(self, Command::canonical)
    }

    /// The command's own name and those of its aliases.
    pub fn names(&'static self) -> impl Iterator<Item = &'static str> {
        static ALIASES: LazyLock<Vec<(&str, &str)>> = LazyLock::new(|| {
            let mut pairs = Vec::from_iter(COMMANDS.iter().map(|command| (command.canonical().name, command.name)));
            pairs.sort_unstable();
            pairs
        });
        let first = ALIASES.partition_point(|(canonical, _)| *canonical < self.name);
        ALIASES[first..].iter().take_while(|(canonical, _)| *canonical == self.name).map(|(_, name)| *name)
    }

    pub fn length_of(&self, parameter: &str) -> Option<&'static str> {
        self.lengths.iter().find(|(name, _)| *name == parameter).map(|(_, length)| *length)
    }

    /// `target: GLenum, level: GLint`
    pub fn declared_parameters(&self) -> String {
        self.join(|name, type_name| format!("{name}: {type_name}"))
    }

    /// `target, level`
    pub fn arguments(&self) -> String {
        self.join(|name, _| name.to_owned())
    }

    /// `unsafe extern "C-unwind" fn(GLenum, GLint) -> ()`. What unwinds is an exception from the debug callback.
    pub fn pointer_type(&self) -> String {
        format!("unsafe extern \"C-unwind\" fn({}) -> {}", self.join(|_, type_name| type_name.to_owned()), self.returns)
    }

    /// What the command returns when it fails.
    pub fn failure_value(&self) -> &'static str {
        match self.returns {
            "()" => "()",
            "GLfloat" => "0.0",
            "GLsync" => "std::ptr::null_mut()",
            "GLVULKANPROCNV" => "None",
            pointer if pointer.starts_with("*mut") => "std::ptr::null_mut()",
            pointer if pointer.starts_with("*const") => "std::ptr::null()",
            "GLint" if self.name.contains("Location") || self.name.contains("FragDataIndex") => "-1",
            "GLuint" if self.name == "glGetUniformBlockIndex" => "u32::MAX",
            // GL_WAIT_FAILED
            "GLenum" if self.name.starts_with("glClientWaitSync") => "0x911D",
            _ => "0",
        }
    }

    fn join(&self, item: impl Fn(&str, &str) -> String) -> String {
        self.parameters.iter().map(|(name, type_name)| item(name, type_name)).collect::<Vec<_>>().join(", ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn aliases_lead_to_the_core_command() {
        let canonical = |name| Command::named(name).unwrap().canonical().name;
        assert_eq!(canonical("glCompressedTexImage3DARB"), "glCompressedTexImage3D");
        assert_eq!(canonical("glCompressedTexImage3DOES"), "glCompressedTexImage3D");
        assert_eq!(canonical("glGetnTexImageARB"), "glGetnTexImage");
        assert_eq!(canonical("glBindFramebufferEXT"), "glBindFramebufferEXT");
    }

    #[test]
    fn an_alias_takes_as_many_arguments_as_its_core_command() {
        for command in COMMANDS {
            assert_eq!(command.parameters.len(), command.canonical().parameters.len(), "{}", command.name);
        }
    }
}
