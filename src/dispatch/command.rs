//! Every command of the registry: its number and its name.

use std::fmt;

pub use generated::COMMAND_COUNT;

/// A GL command. Each has a constant of its own name, such as `Command::glTexImage3D`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Command(u16);

#[allow(non_upper_case_globals)]
mod generated {
    use super::Command;

    include!(concat!(env!("OUT_DIR"), "/command.rs"));

    pub fn name(index: usize) -> &'static str {
        &NAME_TEXT[NAME_BOUNDS[index] as usize..NAME_BOUNDS[index + 1] as usize]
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
