//! Every command of the registry: its number, its name and its exported stub.

use std::ffi::c_void;
use std::fmt;

pub use generated::COMMAND_COUNT;

/// A GL command. Each has a constant of its own name, such as `Command::glTexImage3D`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Command(u16);

struct StubAddress(*const c_void);

// SAFETY: it is the address of a function.
unsafe impl Sync for StubAddress {}

// The stubs have the contract of the GL commands that they are, and a table's slot holds its command's signature.
#[allow(non_snake_case, non_upper_case_globals, clippy::all, clippy::undocumented_unsafe_blocks)]
mod generated {
    use super::{Command, StubAddress};
    use crate::types::*;
    use crate::{CommandFn, DispatchTable, current_table};

    include!(concat!(env!("OUT_DIR"), "/commands.rs"));

    pub fn name(index: usize) -> &'static str {
        &NAME_TEXT[NAME_BOUNDS[index] as usize..NAME_BOUNDS[index + 1] as usize]
    }

    pub fn stub(index: usize) -> *const c_void {
        STUBS[index].0
    }
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..COMMAND_COUNT as u16).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        let (mut low, mut high) = (0, COMMAND_COUNT);
        while low < high {
            let middle = low.midpoint(high);
            match generated::name(middle).cmp(name) {
                std::cmp::Ordering::Less => low = middle + 1,
                std::cmp::Ordering::Equal => return Some(Self(middle as u16)),
                std::cmp::Ordering::Greater => high = middle,
            }
        }
        None
    }

    pub fn name(self) -> &'static str {
        generated::name(self.index())
    }

    /// The inverse of `index`.
    pub const fn from_index(index: u16) -> Self {
        assert!((index as usize) < COMMAND_COUNT);
        Self(index)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Command {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// The address of the exported GL function of this name.
pub fn lookup(name: &str) -> Option<*const c_void> {
    Command::named(name).map(|command| generated::stub(command.index()))
}
