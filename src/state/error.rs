//! GL errors, each with the message that explains it.

use crate::gl_enum;
use std::fmt;

pub type Result<T, E = Error> = std::result::Result<T, E>;

gl_enum! {
    pub enum ErrorCode {
        InvalidEnum = INVALID_ENUM,
        InvalidValue = INVALID_VALUE,
        InvalidOperation = INVALID_OPERATION,
        StackOverflow = STACK_OVERFLOW,
        StackUnderflow = STACK_UNDERFLOW,
        OutOfMemory = OUT_OF_MEMORY,
        InvalidFramebufferOperation = INVALID_FRAMEBUFFER_OPERATION,
        ContextLost = CONTEXT_LOST,
    }
}

/// Boxed, so that a `Result<()>` is one register.
#[derive(Debug)]
pub struct Error(Box<(ErrorCode, String)>);

impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(code: ErrorCode, message: fmt::Arguments) -> Self {
        Self(Box::new((code, message.to_string())))
    }

    pub fn code(&self) -> ErrorCode {
        self.0.0
    }

    /// The same explanation under another code, for the calls where the specification picks a different one.
    pub fn with_code(mut self, code: ErrorCode) -> Self {
        self.0.0 = code;
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.0.0, self.0.1)
    }
}

impl From<tepui_base::OutOfMemory> for Error {
    fn from(failure: tepui_base::OutOfMemory) -> Self {
        crate::gl_error!(OutOfMemory, "{failure}")
    }
}

impl From<std::collections::TryReserveError> for Error {
    fn from(failure: std::collections::TryReserveError) -> Self {
        crate::gl_error!(OutOfMemory, "{failure}")
    }
}

/// `gl_error!(InvalidValue, "level is {level}, but …")`
#[macro_export]
macro_rules! gl_error {
    ($code:ident, $($message:tt)+) => {
        $crate::Error::new($crate::ErrorCode::$code, format_args!($($message)+))
    };
}

/// Returns a `gl_error!`.
#[macro_export]
macro_rules! bail {
    ($($error:tt)+) => {
        return Err($crate::gl_error!($($error)+))
    };
}

/// Returns a `gl_error!` unless the condition holds.
#[macro_export]
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::bail!($($error)+);
        }
    };
}

/// A count, size or offset that must not be negative.
#[inline]
pub fn non_negative<T: TryInto<U> + fmt::Display + Copy, U>(parameter: &str, value: T) -> Result<U> {
    value.try_into().map_err(|_| gl_error!(InvalidValue, "{parameter} is {value}, but must not be negative"))
}

/// An index into one of `count` slots, whose number `limit` names.
#[inline]
pub fn index_below(parameter: &str, index: u32, count: usize, limit: &str) -> Result<usize> {
    ensure!((index as usize) < count, InvalidValue, "{parameter} is {index}, but must be below {limit}, {count}");
    Ok(index as usize)
}
