//! Errors and warnings, and the info log that they end up in.

use std::fmt::{self, Write};

use tepui_base::{OutOfMemory, memory};

/// A place in the source, as `#line` numbers it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Location {
    pub source: u32,
    pub line: u32,
    pub column: u32,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}({})", self.source, self.line, self.column)
    }
}

#[derive(Debug)]
pub(crate) enum Error {
    /// The finished log line of the first error. Nothing is checked after it, so no message follows from another.
    Logged(Box<str>),
    /// Boxed, so that results stay small.
    OutOfMemory(Box<OutOfMemory>),
}

impl From<OutOfMemory> for Error {
    #[cold]
    fn from(failure: OutOfMemory) -> Self {
        Self::OutOfMemory(failure.into())
    }
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub fn at(at: Location, message: fmt::Arguments) -> Self {
        Self::Logged(format!("{at}: error: {message}\n").into())
    }

    #[cold]
    pub fn link(message: fmt::Arguments) -> Self {
        Self::Logged(format!("error: {message}\n").into())
    }
}

/// Returns a compile error.
macro_rules! reject {
    ($at:expr, $($message:tt)+) => {
        return Err($crate::diagnostics::Error::at($at, format_args!($($message)+)))
    };
}

/// Returns a link error.
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::diagnostics::Error::link(format_args!($($message)+)))
    };
}

pub(crate) use {refuse, reject};

#[derive(Default)]
pub(crate) struct Log(String);

impl Log {
    /// Warnings stop once the log is this long.
    const MAX_WARNING_BYTES: usize = 1 << 16;

    pub fn warn(&mut self, at: Location, message: fmt::Arguments) {
        if self.0.len() < Self::MAX_WARNING_BYTES {
            // Writing to a string cannot fail.
            let _ = writeln!(self.0, "{at}: warning: {message}");
        }
    }

    pub fn finish<T>(mut self, result: Result<T>) -> std::result::Result<Logged<T>, OutOfMemory> {
        // What was made with the heap full would stay in the allocator's reserve.
        memory::check()?;
        match &result {
            Ok(_) => {}
            Err(Error::Logged(line)) => self.0.push_str(line),
            Err(Error::OutOfMemory(failure)) => return Err(**failure),
        }
        Ok(Logged { value: result.ok(), log: self.0 })
    }
}

/// What compiling or linking gave: a value on success, and the info log either way.
#[derive(Debug)]
pub struct Logged<T> {
    pub value: Option<T>,
    pub log: String,
}
