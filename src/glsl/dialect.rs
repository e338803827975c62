//! Which language a shader is written in: its version, profile and extensions.

use std::fmt;

/// The kind of context that compiles a shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Api {
    Compatibility,
    Core,
    Es2,
    Es3,
}

impl Api {
    pub(crate) fn is_es(self) -> bool {
        matches!(self, Self::Es2 | Self::Es3)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct GlslVersion {
    pub number: u16,
    pub es: bool,
}

impl fmt::Display for GlslVersion {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "GLSL {}{}.{:02}", if self.es { "ES " } else { "" }, self.number / 100, self.number % 100)
    }
}

/// The first desktop version and the first ES version that have a feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Since(pub u16, pub u16);

pub(crate) const NEVER: u16 = u16::MAX;
pub(crate) const ALWAYS: Since = Since(110, 100);
pub(crate) const DESKTOP: Since = Since(110, NEVER);
pub(crate) const NOWHERE: Since = Since(NEVER, NEVER);
pub(crate) const V120: Since = Since(120, 300);
pub(crate) const V130: Since = Since(130, 300);
pub(crate) const V140: Since = Since(140, 300);
pub(crate) const V150: Since = Since(150, NEVER);
pub(crate) const PACK_420: Gate = NOWHERE.or(Extensions::SHADING_LANGUAGE_420PACK);

bitflags::bitflags! {
    /// Extensions that change the shading language.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Extensions: u32 {
        const COMPATIBILITY = 1;
        const DRAW_BUFFERS = 1 << 1;
        const DRAW_INSTANCED = 1 << 2;
        const EXPLICIT_ATTRIB_LOCATION = 1 << 3;
        const FRAGMENT_COORD_CONVENTIONS = 1 << 4;
        const SHADER_BIT_ENCODING = 1 << 5;
        const SHADER_TEXTURE_LOD = 1 << 6;
        const TEXTURE_CUBE_MAP_ARRAY = 1 << 7;
        const TEXTURE_MULTISAMPLE = 1 << 8;
        const TEXTURE_RECTANGLE = 1 << 9;
        const UNIFORM_BUFFER_OBJECT = 1 << 10;
        const TEXTURE_ARRAY = 1 << 11;
        const ES_BLEND_FUNC_EXTENDED = 1 << 12;
        const ES_DRAW_BUFFERS = 1 << 13;
        const ES_TEXTURE_3D = 1 << 14;
        const ES_FRAG_DEPTH = 1 << 15;
        const ES_SHADER_TEXTURE_LOD = 1 << 16;
        const ES_STANDARD_DERIVATIVES = 1 << 17;
        const SHADING_LANGUAGE_420PACK = 1 << 18;
    }
}

const DESKTOP_EXTENSIONS: &[(&str, Extensions)] = &[
    ("GL_ARB_compatibility", Extensions::COMPATIBILITY),
    ("GL_ARB_draw_buffers", Extensions::DRAW_BUFFERS),
    ("GL_ARB_draw_instanced", Extensions::DRAW_INSTANCED),
    ("GL_ARB_explicit_attrib_location", Extensions::EXPLICIT_ATTRIB_LOCATION),
    ("GL_ARB_fragment_coord_conventions", Extensions::FRAGMENT_COORD_CONVENTIONS),
    ("GL_ARB_shader_bit_encoding", Extensions::SHADER_BIT_ENCODING),
    ("GL_ARB_shader_texture_lod", Extensions::SHADER_TEXTURE_LOD),
    ("GL_ARB_shading_language_420pack", Extensions::SHADING_LANGUAGE_420PACK),
    ("GL_ARB_texture_cube_map_array", Extensions::TEXTURE_CUBE_MAP_ARRAY),
    ("GL_ARB_texture_multisample", Extensions::TEXTURE_MULTISAMPLE),
    ("GL_ARB_texture_rectangle", Extensions::TEXTURE_RECTANGLE),
    ("GL_ARB_uniform_buffer_object", Extensions::UNIFORM_BUFFER_OBJECT),
    ("GL_EXT_texture_array", Extensions::TEXTURE_ARRAY),
];

const ES_EXTENSIONS: &[(&str, Extensions)] = &[
    ("GL_EXT_blend_func_extended", Extensions::ES_BLEND_FUNC_EXTENDED),
    ("GL_EXT_draw_buffers", Extensions::ES_DRAW_BUFFERS),
    ("GL_EXT_frag_depth", Extensions::ES_FRAG_DEPTH),
    ("GL_EXT_shader_texture_lod", Extensions::ES_SHADER_TEXTURE_LOD),
    ("GL_OES_standard_derivatives", Extensions::ES_STANDARD_DERIVATIVES),
    ("GL_OES_texture_3D", Extensions::ES_TEXTURE_3D),
];

impl Extensions {
    pub(crate) const NONE: Self = Self::empty();

    /// Those among the names that a context advertises.
    pub fn among<'a>(names: impl Iterator<Item = &'a str>) -> Self {
        let flag = |name| DESKTOP_EXTENSIONS.iter().chain(ES_EXTENSIONS).find(|&&(known, _)| known == name);
        names.filter_map(flag).map(|&(_, flag)| flag).collect()
    }

    /// The members that apply to shaders of `version`, with their names.
    pub(crate) fn named(self, version: GlslVersion) -> impl Iterator<Item = (&'static str, Self)> {
        let table = if version.es { ES_EXTENSIONS } else { DESKTOP_EXTENSIONS };
        table.iter().copied().filter(move |&(_, flag)| self.contains(flag))
    }
}

/// What a context offers to its shaders.
#[derive(Clone, Copy, Debug)]
pub struct LanguageSupport {
    pub api: Api,
    pub extensions: Extensions,
}

/// What unlocks a feature: a version, or any of some extensions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    pub since: Since,
    pub extensions: Extensions,
}

impl Since {
    pub const fn or(self, extensions: Extensions) -> Gate {
        Gate { since: self, extensions }
    }

    pub const fn only(self) -> Gate {
        self.or(Extensions::NONE)
    }
}

impl From<Since> for Gate {
    fn from(since: Since) -> Self {
        since.only()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    pub version: GlslVersion,
    /// Holds `COMPATIBILITY` whenever the fixed-function built-ins exist, for whatever reason.
    pub enabled: Extensions,
}

impl Dialect {
    pub fn has(&self, gate: impl Into<Gate>) -> bool {
        let gate = gate.into();
        self.version.number >= self.first_version(gate.since) || self.enabled.intersects(gate.extensions)
    }

    fn first_version(&self, Since(desktop, es): Since) -> u16 {
        if self.version.es { es } else { desktop }
    }

    pub fn is_es(&self) -> bool {
        self.version.es
    }

    pub fn is_es3(&self) -> bool {
        self.has(Since(NEVER, 300))
    }

    /// Finishes a sentence about a feature that the shader lacks, saying how to get it.
    pub fn explain(&self, gate: impl Into<Gate>) -> String {
        let gate = gate.into();
        let number = self.first_version(gate.since);
        let version = (number != NEVER).then(|| GlslVersion { number, ..self.version }.to_string());
        let extensions = gate.extensions.named(self.version).map(|(name, flag)| match flag {
            Extensions::COMPATIBILITY => "the compatibility profile".to_owned(),
            _ => format!("`#extension {name} : enable`"),
        });
        let ways: Vec<String> = version.into_iter().chain(extensions).collect();
        if ways.is_empty() {
            format!("does not exist in {}", self.version)
        } else {
            format!("needs {}, but this shader is {}", ways.join(" or "), self.version)
        }
    }
}
