//! The access flags of buffer storage and mappings.

use crate::{Result, ensure, gl, gl_enum};
use std::ops::Range;

bitflags::bitflags! {
    /// The bits of `glMapBufferRange` and `glBufferStorage`.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Access: u32 {
        const READ = gl::MAP_READ_BIT;
        const WRITE = gl::MAP_WRITE_BIT;
        const INVALIDATE_RANGE = gl::MAP_INVALIDATE_RANGE_BIT;
        const INVALIDATE_BUFFER = gl::MAP_INVALIDATE_BUFFER_BIT;
        const FLUSH_EXPLICIT = gl::MAP_FLUSH_EXPLICIT_BIT;
        const UNSYNCHRONIZED = gl::MAP_UNSYNCHRONIZED_BIT;
        const PERSISTENT = gl::MAP_PERSISTENT_BIT;
        const COHERENT = gl::MAP_COHERENT_BIT;
        const DYNAMIC_STORAGE = gl::DYNAMIC_STORAGE_BIT;
        const CLIENT_STORAGE = gl::CLIENT_STORAGE_BIT;
    }
}

impl Access {
    /// What a mapping may ask for only if the storage has it.
    pub(super) const GRANTED: Self = Self::READ.union(Self::WRITE).union(Self::PERSISTENT).union(Self::COHERENT);
    pub(super) const DISCARDING: Self =
        Self::INVALIDATE_RANGE.union(Self::INVALIDATE_BUFFER).union(Self::UNSYNCHRONIZED);
    pub(super) const FOR_STORAGE: Self = Self::GRANTED.union(Self::DYNAMIC_STORAGE).union(Self::CLIENT_STORAGE);

    pub(super) fn parse(parameter: &str, bits: u32, legal: Self) -> Result<Self> {
        let unknown = bits & !legal.bits();
        ensure!(unknown == 0, InvalidValue, "{parameter} is {bits:#x}, whose bits {unknown:#x} mean nothing here");
        Ok(Self::from_bits_retain(bits))
    }

    pub(super) fn names(self) -> String {
        self.iter_names().map(|(name, _)| format!("GL_MAP_{name}_BIT")).collect::<Vec<_>>().join(" | ")
    }
}

gl_enum! {
    pub enum MapAccess {
        Read = READ_ONLY in DESKTOP,
        Write = WRITE_ONLY,
        Both = READ_WRITE in DESKTOP,
    }
}

impl MapAccess {
    pub(super) fn of(access: Access) -> Self {
        match (access.contains(Access::READ), access.contains(Access::WRITE)) {
            (true, false) => Self::Read,
            (false, true) => Self::Write,
            _ => Self::Both,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Mapping {
    pub range: Range<usize>,
    pub access: Access,
}
