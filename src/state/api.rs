//! The four kinds of context, and what each says about itself.

use once_cell::sync::Lazy;
use std::fmt;

include!(concat!(env!("OUT_DIR"), "/extensions.rs"));

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Api {
    Compatibility,
    Core,
    Es2,
    Es3,
}

bitflags::bitflags! {
    /// A set of `Api`s.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Apis: u8 {
        const COMPAT = 1;
        const CORE = 2;
        const ES2 = 4;
        const ES3 = 8;
        const DESKTOP = Self::COMPAT.bits() | Self::CORE.bits();
        const ES = Self::ES2.bits() | Self::ES3.bits();
        const DESKTOP_ES3 = Self::DESKTOP.bits() | Self::ES3.bits();
        const COMPAT_ES = Self::COMPAT.bits() | Self::ES.bits();
        const ALL = Self::DESKTOP.bits() | Self::ES.bits();
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version {
    pub major: u32,
    pub minor: u32,
}

impl Version {
    pub const fn new(major: u32, minor: u32) -> Self {
        Self { major, minor }
    }

    /// `implemented`, or the higher version that an environment variable asks to report.
    fn raised_by(variable: &str, implemented: Self) -> Self {
        let Some(text) = tepui_base::env::text(variable) else {
            return implemented;
        };
        let parse = |text: &str| {
            let (major, minor) = text.trim().split_once('.')?;
            Some(Self::new(major.parse().ok()?, minor.parse().ok()?)).filter(|v| v.major < 10 && v.minor < 10)
        };
        parse(&text).map(|version| version.max(implemented)).unwrap_or_else(|| {
            log::warn!("{variable} is {text:?}, but must be a version such as {implemented}; it is ignored");
            implemented
        })
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.major, self.minor)
    }
}

impl Api {
    pub const ALL: [Self; 4] = [Self::Compatibility, Self::Core, Self::Es2, Self::Es3];

    #[inline]
    pub const fn is(self, apis: Apis) -> bool {
        apis.bits() & (1 << self as u8) != 0
    }

    #[inline]
    pub const fn is_es(self) -> bool {
        self.is(Apis::ES)
    }

    /// The version that contexts report.
    pub fn version(self) -> Version {
        static DESKTOP: Lazy<Version> = Lazy::new(|| Version::raised_by("TEPUI_GL_VERSION", Version::new(3, 3)));
        static ES: Lazy<Version> = Lazy::new(|| Version::raised_by("TEPUI_GLES_VERSION", Version::new(3, 0)));
        match self {
            Self::Compatibility | Self::Core => *DESKTOP,
            Self::Es2 => Version::new(2, 0),
            Self::Es3 => *ES,
        }
    }

    /// The extension names, with a space after each.
    pub fn extension_list(self) -> &'static str {
        EXTENSIONS[self as usize]
    }

    pub fn extensions(self) -> impl Iterator<Item = &'static str> {
        self.extension_list().split_terminator(' ')
    }
}

impl fmt::Display for Api {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Compatibility => "the compatibility profile",
            Self::Core => "the core profile",
            Self::Es2 => "OpenGL ES 2.0",
            Self::Es3 => "OpenGL ES 3.0",
        })
    }
}
