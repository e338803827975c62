//! Context creation attributes: checks the version, profile and flags, and picks the API.

use tepui_state::{Api, ContextConfig};

#[derive(Clone, Copy, PartialEq)]
pub enum Profile {
    Core,
    Compatibility,
    Es,
}

#[derive(Clone, Copy)]
pub struct ContextRequest {
    pub profile: Profile,
    pub version: (i32, i32),
    pub debug: bool,
    pub forward_compatible: bool,
    pub robust_access: bool,
    pub lose_context_on_reset: bool,
    pub no_error: bool,
    pub flush_on_release: bool,
}

/// Why a request cannot be met. GLX has different errors for the two.
pub enum Refusal {
    Undefined(String),
    Unsupported(String),
}

impl Refusal {
    pub fn into_message(self) -> String {
        let (Self::Undefined(message) | Self::Unsupported(message)) = self;
        message
    }
}

impl ContextRequest {
    pub const fn new(profile: Profile) -> Self {
        Self {
            profile,
            version: (1, 0),
            debug: false,
            forward_compatible: false,
            robust_access: false,
            lose_context_on_reset: false,
            no_error: false,
            flush_on_release: true,
        }
    }

    /// Whether the profile mask counts (EGL 1.5 §3.7.1.2).
    pub fn has_profiles(&self) -> bool {
        self.version >= (3, 2)
    }

    /// Takes the flag bits that `EGL_KHR_create_context` and `GLX_ARB_create_context` both define.
    /// Returns false if there are others.
    pub fn set_flags(&mut self, flags: i32) -> bool {
        self.debug |= flags & 1 != 0;
        self.forward_compatible |= flags & 2 != 0;
        self.robust_access |= flags & 4 != 0;
        flags & !7 == 0
    }

    pub fn resolve(&self) -> Result<ContextConfig, Refusal> {
        let (major, minor) = self.version;
        let (family, last_minors): (_, &[i32]) = match self.profile {
            Profile::Es => ("OpenGL ES", &[-1, 1, 0, 2]),
            _ => ("OpenGL", &[-1, 5, 1, 3, 6]),
        };
        let last_minor = usize::try_from(major).ok().and_then(|major| last_minors.get(major));
        if !last_minor.is_some_and(|&last| (0..=last).contains(&minor)) {
            return Err(Refusal::Undefined(format!("there is no {family} {major}.{minor}")));
        }
        if self.forward_compatible && (self.profile == Profile::Es || major < 3) {
            let message = format!("{family} {major}.{minor} has no forward-compatible form; OpenGL 3.0 is the first");
            return Err(Refusal::Undefined(message));
        }
        let api = self.api().ok_or_else(|| {
            Refusal::Unsupported("OpenGL ES 1 is not offered (1.0 is the default version); ask for 2.0 or 3.0".into())
        })?;
        let (most_major, most_minor) = reported_version(api);
        if self.version > (most_major, most_minor) {
            let message = format!("{family} {major}.{minor} is more than the {most_major}.{most_minor} on offer");
            return Err(Refusal::Unsupported(message));
        }
        Ok(ContextConfig {
            api,
            debug: self.debug,
            forward_compatible: self.forward_compatible,
            robust_access: self.robust_access,
            lose_context_on_reset: self.lose_context_on_reset,
            no_error: self.no_error,
            flush_on_release: self.flush_on_release,
        })
    }

    fn api(&self) -> Option<Api> {
        Some(match self.profile {
            Profile::Es => match self.version.0 {
                1 => return None,
                2 if tepui_base::env::text("TEPUI_GLES_VERSION").is_some_and(|version| version == "2.0") => Api::Es2,
                // Other drivers give the highest compatible version, and programs have come to rely on it.
                _ => Api::Es3,
            },
            // A forward-compatible context lacks what is deprecated, which only the core profile does.
            _ if self.forward_compatible && !self.has_profiles() => Api::Core,
            // 3.1 may only be answered with 3.1 itself or a core profile (EGL 1.5 §3.7.1.1).
            _ if self.version == (3, 1) => Api::Core,
            Profile::Core if self.has_profiles() => Api::Core,
            _ => Api::Compatibility,
        })
    }
}

pub fn reported_version(api: Api) -> (i32, i32) {
    let version = api.version();
    (version.major as i32, version.minor as i32)
}
