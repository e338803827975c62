//! Sends `log` records to standard error, as `TEPUI_LOG` asks. Below `debug`, a line is printed only once.

use log::{LevelFilter, Log, Metadata, Record};
use std::hash::{DefaultHasher, Hasher};
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The target of records about the program's own use of GL. Programs provoke errors on purpose, to probe for features,
/// so these appear only on request. Whatever else is a warning or worse appears unless `TEPUI_LOG` is `off`.
pub const PROGRAM: &str = "program";

struct StandardError {
    shows_program: bool,
}

impl Log for StandardError {
    fn enabled(&self, metadata: &Metadata) -> bool {
        self.shows_program || metadata.target() != PROGRAM
    }

    fn log(&self, record: &Record) {
        if !self.enabled(record.metadata()) {
            return;
        }
        let line = format!("tepui: {}\n", record.args());
        if log::max_level() >= LevelFilter::Debug || is_new(&line) {
            // One write keeps the lines of different threads apart. A closed stream is not ours to complain about.
            let _ = std::io::stderr().write_all(line.as_bytes());
        }
    }

    fn flush(&self) {}
}

/// Notes the line's hash in a table of fixed size. Once that is crowded, a new line pushes an old one out.
fn is_new(line: &str) -> bool {
    const WAYS: usize = 16;
    static SEEN: [[AtomicU64; WAYS]; 1024] = [const { [const { AtomicU64::new(0) }; _] }; _];
    let mut hasher = DefaultHasher::new();
    hasher.write(line.as_bytes());
    let hash = hasher.finish().max(1);
    let set = &SEEN[hash as usize % SEEN.len()];
    for slot in set {
        match slot.compare_exchange(0, hash, Relaxed, Relaxed) {
            Ok(_) => return true,
            Err(held) if held == hash => return false,
            Err(_) => {}
        }
    }
    set[(hash >> 32) as usize % WAYS].store(hash, Relaxed);
    true
}

/// Reads `TEPUI_LOG` and installs the logger, the first time it is called.
pub fn start() {
    static LOGGER: OnceLock<StandardError> = OnceLock::new();
    let logger = LOGGER.get_or_init(|| {
        let request = tepui_base::env::text("TEPUI_LOG");
        log::set_max_level(match request.as_deref() {
            None => LevelFilter::Warn,
            Some("0") => LevelFilter::Off,
            Some(level) => level.parse().unwrap_or(LevelFilter::Info),
        });
        StandardError { shows_program: request.is_some() }
    });
    // It fails only because an earlier call succeeded.
    let _ = log::set_logger(logger);
}
