//! Passes EGL and GLX calls to the system's libraries, and follows which context is current.

use std::ffi::{CStr, CString, c_char, c_void};
use std::path::Path;
use std::ptr::NonNull;
use std::sync::Once;

use once_cell::sync::{Lazy, OnceCell};
use tepui_dispatch::{Command, DispatchTable};

use super::context;
use crate::loader::{self, Library};
use crate::report::guard;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum WindowSystem {
    Egl,
    Glx,
}

/// The system's libEGL or libGLX.
pub struct HostLibrary {
    library: Library,
    get_proc_address: unsafe extern "C" fn(*const c_char) -> *mut c_void,
    tables: OnceCell<HostTables>,
}

pub struct HostTables {
    /// The host's functions.
    pub host: Box<DispatchTable>,
    /// The same with our hooks, which is what the program calls.
    pub watched: Box<DispatchTable>,
}

/// By name, or if that leads back to Tepui, from the folder of the C library.
fn open_system_library(name: &str) -> Option<Library> {
    let c_library = loader::locate(libc::getpid as *const c_void).and_then(|(path, _)| path.to_str().ok());
    let beside_c_library = c_library.map(|path| Path::new(path).with_file_name(name).display().to_string());
    [Some(name.to_owned()), beside_c_library]
        .into_iter()
        .filter_map(|path| Library::open(&CString::new(path?).ok()?))
        .find(|library| library.symbol(c"tepui_version").is_none())
}

impl HostLibrary {
    fn open(names: &[&str], get_proc_address: &CStr) -> Option<Self> {
        let found = names.iter().find_map(|name| open_system_library(name)).and_then(|library| {
            let address = library.symbol(get_proc_address)?;
            // SAFETY: both GetProcAddress functions have this signature.
            let get_proc_address = unsafe {
                std::mem::transmute::<NonNull<c_void>, unsafe extern "C" fn(*const c_char) -> *mut c_void>(address)
            };
            Some(Self { library, get_proc_address, tables: OnceCell::new() })
        });
        if found.is_none() {
            report_no_driver(&format!("the system has no {}", names[0]));
        }
        found
    }

    fn ask(&self, name: &CStr) -> Option<NonNull<c_void>> {
        // SAFETY: the name is terminated.
        NonNull::new(unsafe { (self.get_proc_address)(name.as_ptr()) })
    }

    pub fn tables(&self) -> &HostTables {
        extern "C-unwind" fn absent(command: Command) {
            guard(command.name(), || crate::report::gl_error(&format!("{command}: not implemented by the host")));
        }

        self.tables.get_or_init(|| {
            crate::report::note_use();
            let [mut host, mut watched] = [DispatchTable::empty(absent), DispatchTable::empty(absent)];
            for command in Command::all() {
                if let Some(address) = CString::new(command.name()).ok().and_then(|name| self.ask(&name)) {
                    for table in [&mut host, &mut watched] {
                        // SAFETY: the host's function of that name has the command's signature, and is never unloaded.
                        unsafe { table.set(command, address.as_ptr()) };
                    }
                }
            }
            super::hooks::install(&mut watched);
            HostTables { host, watched }
        })
    }
}

fn report_no_driver(why: &str) {
    static REPORTED: Once = Once::new();
    let message =
        format!("host mode needs a host driver, but {why}; install one, or leave out --host and TEPUI_DRIVER");
    REPORTED.call_once(|| log::error!("{message}"));
    crate::report::remember(&message);
}

impl WindowSystem {
    pub fn library(self) -> Option<&'static HostLibrary> {
        static EGL: Lazy<Option<HostLibrary>> = Lazy::new(|| HostLibrary::open(&["libEGL.so.1"], c"eglGetProcAddress"));
        static GLX: Lazy<Option<HostLibrary>> =
            Lazy::new(|| HostLibrary::open(&["libGLX.so.0", "libGL.so.1"], c"glXGetProcAddressARB"));
        match self {
            Self::Egl => EGL.as_ref(),
            Self::Glx => GLX.as_ref(),
        }
    }
}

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
                context::report_unseen_errors(self.name());
            }
            // Now, since once the host has freed the handle another thread may be given it.
            if let (Role::Destroy, Some(&handle)) = (role, handles.last()) {
                context::destroyed(self.system(), handle);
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
            (Role::Create, 1..) => context::created(system, display, result, last),
            (Role::MakeCurrent, 1..) => context::made_current(system, last),
            (Role::ReleaseThread, 1..) => context::made_current(system, 0),
            (Role::Terminate, 1..) => context::terminated(display),
            _ => {}
        });
    }

    /// What a GetProcAddress function returns: nothing if the host lacks the name, and otherwise ours if we have one.
    pub fn look_up(&self, name: Option<&CStr>, ours: usize) -> usize {
        let theirs = guard(self.name(), || self.system().library()?.ask(name?)).flatten();
        theirs.map_or(0, |theirs| if ours == 0 { theirs.as_ptr() as usize } else { ours })
    }
}
