//! The system's libEGL and libGLX, and their GL functions.

use std::ffi::{CStr, CString, c_char, c_void};
use std::path::Path;
use std::ptr::NonNull;
use std::sync::Once;

use once_cell::sync::{Lazy, OnceCell};
use tepui_dispatch::{Command, DispatchTable};

use crate::loader::{self, Library};
use crate::report::guard;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum WindowSystem {
    Egl,
    Glx,
}

/// The system's libEGL or libGLX.
pub struct HostLibrary {
    pub library: Library,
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

    pub fn ask(&self, name: &CStr) -> Option<NonNull<c_void>> {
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
            super::hooks::install(&mut host, &mut watched);
            HostTables { host, watched }
        })
    }
}

pub fn report_no_driver(why: &str) {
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
