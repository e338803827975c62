//! Passes EGL and GLX calls to the system's libraries, and follows which context is current.

use std::ffi::CStr;

use once_cell::sync::OnceCell;

use super::library::{WindowSystem, report_no_driver};
use super::records;
use crate::report::guard;

/// What a function means to us. In each, the context concerned is the last argument that is a handle.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    None,
    GetDisplay,
    Create,
    Destroy,
    MakeCurrent,
    ReleaseThread,
    Terminate,
    Swap,
}

fn role(name: &str) -> Role {
    match name {
        "eglGetDisplay" | "eglGetPlatformDisplay" | "eglGetPlatformDisplayEXT" => Role::GetDisplay,
        "eglCreateContext" | "glXCreateContext" | "glXCreateNewContext" => Role::Create,
        "glXCreateContextAttribsARB" | "glXCreateContextWithConfigSGIX" => Role::Create,
        "eglDestroyContext" | "glXDestroyContext" => Role::Destroy,
        "eglMakeCurrent" | "glXMakeCurrent" | "glXMakeContextCurrent" | "glXMakeCurrentReadSGI" => Role::MakeCurrent,
        "eglReleaseThread" => Role::ReleaseThread,
        "eglTerminate" => Role::Terminate,
        "eglSwapBuffers" | "glXSwapBuffers" => Role::Swap,
        _ => Role::None,
    }
}

/// One exported function's counterpart in the host.
pub struct HostFunction {
    name: &'static CStr,
    found: OnceCell<(usize, Role)>,
}

impl HostFunction {
    pub const fn new(name: &'static CStr) -> Self {
        Self { name, found: OnceCell::new() }
    }

    fn name(&self) -> &'static str {
        self.name.to_str().unwrap_or_default()
    }

    fn system(&self) -> WindowSystem {
        if self.name.to_bytes().starts_with(b"glX") { WindowSystem::Glx } else { WindowSystem::Egl }
    }

    fn find(&self) -> (usize, Role) {
        *self.found.get_or_init(|| {
            let host = self.system().library();
            let address = host.and_then(|host| host.library.symbol(self.name).or_else(|| host.ask(self.name)));
            (address.map_or(0, |address| address.as_ptr() as usize), role(self.name()))
        })
    }

    /// The host's function, which the caller is about to call. `handles` are the arguments that are handles.
    pub fn before(&self, handles: &[usize]) -> Option<usize> {
        let found = guard(self.name(), || {
            let (address, role) = self.find();
            if matches!(role, Role::MakeCurrent | Role::ReleaseThread | Role::Terminate | Role::Destroy | Role::Swap) {
                records::report_unseen_errors(self.name());
            }
            // Now, since once the host has freed the handle another thread may be given it.
            if let (Role::Destroy, Some(&handle)) = (role, handles.last()) {
                records::destroyed(self.system(), handle);
            }
            address
        });
        found.filter(|&address| address != 0)
    }

    /// `result` is zero if the call failed or returns nothing.
    pub fn after(&self, handles: &[usize], result: usize) {
        let (system, role) = (self.system(), self.find().1);
        let (display, last) = (handles.first().copied().unwrap_or(0), handles.last().copied().unwrap_or(0));
        guard(self.name(), || match (role, result) {
            (Role::GetDisplay, 0) => report_no_driver("the system's libEGL found none for this platform"),
            (Role::Create, 1..) => records::created(system, display, result, last),
            (Role::MakeCurrent, 1..) => records::made_current(system, last),
            (Role::ReleaseThread, 1..) => records::made_current(system, 0),
            (Role::Terminate, 1..) => records::terminated(display),
            _ => {}
        });
    }

    /// What a GetProcAddress function returns: nothing if the host lacks the name, and otherwise ours if we have one.
    pub fn look_up(&self, name: Option<&CStr>, ours: usize) -> usize {
        let theirs = guard(self.name(), || self.system().library()?.ask(name?)).flatten();
        theirs.map_or(0, |theirs| if ours == 0 { theirs.as_ptr() as usize } else { ours })
    }
}
