//! Why an allocation fails.

use std::fmt;

/// What the driver's allocator can lend while `malloc` fails, in all and in one block.
pub const RESERVE_BYTES: usize = 32 << 20;
pub const LARGEST_LOAN: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutOfMemory {
    /// The size does not fit the address space.
    Overflow,
    OverLimit {
        requested: usize,
        in_use: usize,
        limit: usize,
    },
    Refused {
        requested: usize,
    },
    /// `malloc` has failed, and has not recovered.
    Short,
}

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Overflow => write!(f, "the size in bytes does not fit the address space"),
            Self::OverLimit { requested, in_use, limit } => {
                write!(f, "{requested} bytes on top of the {in_use} in use exceed TEPUI_MEMORY_LIMIT, which is {limit}")
            }
            Self::Refused { requested } => write!(f, "the system refused {requested} bytes"),
            Self::Short => write!(
                f,
                "the heap is full, so calls that keep memory are refused until {LARGEST_LOAN} bytes are free again"
            ),
        }
    }
}

impl std::error::Error for OutOfMemory {}
