//! Sends `log` records to standard error, as `TEPUI_LOG` asks.

use log::{LevelFilter, Log, Metadata, Record};
use std::io::Write;
use std::sync::OnceLock;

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
        if self.enabled(record.metadata()) {
            // One write keeps the lines of different threads apart. A closed stream is not ours to complain about.
            let _ = std::io::stderr().write_all(format!("tepui: {}\n", record.args()).as_bytes());
        }
    }

    fn flush(&self) {}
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
