//! Error reporting: the log, `tepui_last_error`, and the file that `tepui run --strict` reads.

use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::fs::File;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use once_cell::sync::Lazy;
use tepui_dispatch::InsideCall;
use tepui_dispatch::logging::{self, PROGRAM};

thread_local!(static LAST_MESSAGE: RefCell<Option<CString>> = const { RefCell::new(None) });

pub fn remember(message: &str) {
    // While the thread ends there is nobody left to ask.
    let _ = LAST_MESSAGE.try_with(|last| last.replace(CString::new(message.replace('\0', "")).ok()));
}

/// Null if there is none. It lasts until the thread's next message.
pub fn last_message() -> *const c_char {
    LAST_MESSAGE.try_with(|last| last.borrow().as_ref().map(|text| text.as_ptr())).ok().flatten().unwrap_or_default()
}

fn error_file() -> Option<&'static PathBuf> {
    static PATH: Lazy<Option<PathBuf>> = Lazy::new(|| tepui_base::env::path("TEPUI_ERROR_FILE"));
    PATH.as_ref()
}

/// Opens the file each time and appends in one write, so that it suits many processes and survives a crash.
fn append(variable: &str, path: &Path, text: &str) {
    let line = text.replace('\n', " ") + "\n";
    if let Err(why) =
        File::options().append(true).create(true).open(path).and_then(|mut file| file.write_all(line.as_bytes()))
    {
        log::error!("{variable}: cannot write {}: {why}", path.display());
    }
}

fn record(message: &str) {
    error_file().inspect(|path| append("TEPUI_ERROR_FILE", path, message));
}

/// Lets `tepui run --strict` tell a clean run from one that never came here. Called when a context is made current.
pub fn note_use() {
    static NOTED: AtomicBool = AtomicBool::new(false);
    if !NOTED.swap(true, Relaxed)
        && let Some(path) = tepui_base::env::path("TEPUI_USED_FILE")
    {
        append("TEPUI_USED_FILE", &path, &std::process::id().to_string());
    }
}

/// Whether a mistake would be logged or recorded.
pub fn has_listener() -> bool {
    error_file().is_some() || log::log_enabled!(target: PROGRAM, log::Level::Error)
}

/// Runs the body of an exported function, or as much of it as does not panic.
pub fn guard<R>(function: &str, body: impl FnOnce() -> R) -> Option<R> {
    let _inside = InsideCall::begin();
    logging::start();
    let result = catch_unwind(AssertUnwindSafe(body)).ok();
    if result.is_none() {
        log::error!("{function}: failed because of a fault in Tepui");
    }
    result
}

/// For code that calls the program's debug callback, where `catch_unwind` would abort on a C++ exception. This lets
/// such an exception pass, and aborts on a panic of ours.
pub struct PanicBarrier;

impl Drop for PanicBarrier {
    #[inline]
    fn drop(&mut self) {
        if std::thread::panicking() {
            std::process::abort();
        }
    }
}

/// A failure of the window system. Programs probe with these as a matter of course, so it fails no strict run.
pub fn explain(message: String) {
    log::warn!(target: PROGRAM, "{message}");
    remember(&message);
}

/// `message` is of the form `glCall: GL_ERROR: why`.
pub fn gl_error(message: &str) {
    log::error!(target: PROGRAM, "{message}");
    remember(message);
    record(message);
}

/// For a window-system function.
pub fn unimplemented(function: &str) {
    let message = format!("{function}: not implemented");
    log::error!("{message}");
    remember(&message);
    record(&message);
}
