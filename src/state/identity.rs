//! What a context says about itself.

use crate::error::index_below;
use crate::value::Queried;
use crate::{Api, Context, Result, bail, gl, gl_enum, queries};
use once_cell::sync::OnceCell;
use std::ffi::{CStr, CString};

pub const VERSION: &str = env!("CARGO_PKG_VERSION");

gl_enum! {
    pub enum StringName {
        Vendor = VENDOR,
        Renderer = RENDERER,
        Version = VERSION,
        ShadingLanguageVersion = SHADING_LANGUAGE_VERSION,
        Extensions = EXTENSIONS,
    }
}

/// Programs keep the pointers, even past the context's end.
struct Strings {
    version: CString,
    shading_language: CString,
    extension_list: CString,
    extensions: Vec<CString>,
}

fn strings(api: Api) -> &'static Strings {
    static STRINGS: [OnceCell<Strings>; Api::ALL.len()] = [const { OnceCell::new() }; Api::ALL.len()];
    let c_string = |text: &str| CString::new(text).unwrap_or_default();
    STRINGS[api as usize].get_or_init(|| {
        let number = api.version();
        let (version, shading_language) = match api {
            Api::Compatibility => (format!("{number} (Compatibility Profile)"), format!("{number}0")),
            Api::Core => (format!("{number} (Core Profile)"), format!("{number}0")),
            Api::Es2 => (format!("OpenGL ES {number}"), "OpenGL ES GLSL ES 1.00".to_owned()),
            Api::Es3 => (format!("OpenGL ES {number}"), format!("OpenGL ES GLSL ES {number}0")),
        };
        Strings {
            version: c_string(&format!("{version} Tepui {VERSION}")),
            shading_language: c_string(&shading_language),
            extension_list: c_string(api.extension_list()),
            extensions: api.extensions().map(c_string).collect(),
        }
    })
}

impl Context {
    pub fn string(&self, name: StringName) -> Result<&'static CStr> {
        Ok(match name {
            StringName::Vendor => c"Tepui",
            StringName::Renderer => c"tepui (software)",
            StringName::Version => &strings(self.api).version,
            StringName::ShadingLanguageVersion => &strings(self.api).shading_language,
            StringName::Extensions if self.api == Api::Core => {
                bail!(InvalidEnum, "the core profile lists GL_EXTENSIONS only through glGetStringi")
            }
            StringName::Extensions => &strings(self.api).extension_list,
        })
    }

    pub fn extension_name(&self, index: u32) -> Result<&'static CStr> {
        let extensions = &strings(self.api).extensions;
        Ok(&extensions[index_below("index", index, extensions.len(), "GL_NUM_EXTENSIONS")?])
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let config = &context.config;
    let flag = |set: bool, bit: u32| if set { bit } else { 0 };
    queries!(context, pname, {
        MAJOR_VERSION in DESKTOP_ES3 => context.api.version().major,
        MINOR_VERSION in DESKTOP_ES3 => context.api.version().minor,
        NUM_EXTENSIONS in DESKTOP_ES3 => context.api.extensions().count(),
        CONTEXT_PROFILE_MASK in CORE => gl::CONTEXT_CORE_PROFILE_BIT,
        CONTEXT_PROFILE_MASK in COMPAT => gl::CONTEXT_COMPATIBILITY_PROFILE_BIT,
        CONTEXT_FLAGS in DESKTOP => flag(config.debug, gl::CONTEXT_FLAG_DEBUG_BIT)
            | flag(config.forward_compatible, gl::CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT)
            | flag(config.robust_access, gl::CONTEXT_FLAG_ROBUST_ACCESS_BIT)
            | flag(config.no_error, gl::CONTEXT_FLAG_NO_ERROR_BIT),
        CONTEXT_RELEASE_BEHAVIOR => flag(config.flush_on_release, gl::CONTEXT_RELEASE_BEHAVIOR_FLUSH),
        CONTEXT_ROBUST_ACCESS => config.robust_access,
        RESET_NOTIFICATION_STRATEGY => match config.lose_context_on_reset {
            true => gl::LOSE_CONTEXT_ON_RESET,
            false => gl::NO_RESET_NOTIFICATION,
        },
    })
}
