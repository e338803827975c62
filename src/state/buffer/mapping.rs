//! Mapping a buffer. The client gets the store itself, so every mapping is coherent.

use super::object::overlap;
use super::{Access, Buffer, MapAccess, Mapping};
use crate::error::non_negative;
use crate::{Api, Object, Result, bail, ensure, gl_error};
use std::ops::Range;

impl Buffer {
    /// The mapping that keeps GL out of the store, as all but a persistent one do.
    #[inline]
    fn exclusive_mapping(&self) -> Option<&Mapping> {
        self.mapping.as_ref().filter(|mapping| !mapping.access.contains(Access::PERSISTENT))
    }

    /// Null unless mapped.
    pub fn mapped_address(&self) -> *mut u8 {
        let address = |mapping: &Mapping| self.bytes.address().as_ptr().wrapping_add(mapping.range.start);
        self.mapping.as_ref().map_or(std::ptr::null_mut(), address)
    }
}

impl Object<Buffer> {
    #[inline]
    pub fn check_unmapped(&self) -> Result<()> {
        let mapped = self.borrow().exclusive_mapping().is_some();
        ensure!(!mapped, InvalidOperation, "{self} is mapped; call glUnmapBuffer first, or map it persistently");
        Ok(())
    }

    pub(super) fn check_unmapped_in(&self, range: &Range<usize>) -> Result<()> {
        if let Some(mapping) = self.borrow().exclusive_mapping().filter(|mapping| overlap(&mapping.range, range)) {
            bail!(
                InvalidOperation,
                "bytes {range:?} of {self} meet its mapped bytes {:?}; unmap it first",
                mapping.range
            );
        }
        Ok(())
    }

    /// `glMapBuffer`.
    pub fn map(&self, access: MapAccess) -> Result<*mut u8> {
        let access = match access {
            MapAccess::Read => Access::READ,
            MapAccess::Write => Access::WRITE,
            MapAccess::Both => Access::READ | Access::WRITE,
        };
        let range = 0..self.borrow().bytes.len();
        self.begin_mapping(Mapping { range, access })
    }

    pub fn map_range(&self, api: Api, offset: isize, length: isize, access: u32) -> Result<*mut u8> {
        let range = self.range(offset, length)?;
        let granted = if api.is_es() { Access::READ | Access::WRITE } else { Access::GRANTED };
        let access = Access::parse("access", access, granted | Access::DISCARDING | Access::FLUSH_EXPLICIT)?;
        let (reads, writes) = (access.contains(Access::READ), access.contains(Access::WRITE));
        ensure!(reads || writes, InvalidOperation, "access has neither GL_MAP_READ_BIT nor GL_MAP_WRITE_BIT");
        let discarding = access & Access::DISCARDING;
        ensure!(!reads || discarding.is_empty(), InvalidOperation, "GL_MAP_READ_BIT rules out {}", discarding.names());
        let flushes = access.contains(Access::FLUSH_EXPLICIT);
        ensure!(writes || !flushes, InvalidOperation, "GL_MAP_FLUSH_EXPLICIT_BIT needs GL_MAP_WRITE_BIT");
        self.begin_mapping(Mapping { range, access })
    }

    fn begin_mapping(&self, mapping: Mapping) -> Result<*mut u8> {
        let mut buffer = self.borrow_mut();
        ensure!(
            !mapping.range.is_empty(),
            InvalidOperation,
            "a mapping needs a byte; {self} has {}",
            buffer.bytes.len()
        );
        ensure!(buffer.mapping.is_none(), InvalidOperation, "{self} is already mapped");
        let refused = (mapping.access & Access::GRANTED) - buffer.flags;
        ensure!(refused.is_empty(), InvalidOperation, "the storage of {self} was made without {}", refused.names());
        if mapping.access.intersects(Access::WRITE | Access::PERSISTENT) {
            // The client must not write to a store that a pass has yet to read.
            buffer.bytes_mut();
        }
        buffer.mapping = Some(mapping);
        Ok(buffer.mapped_address())
    }

    pub fn unmap(&self) -> Result<()> {
        self.borrow_mut().mapping.take().map(drop).ok_or_else(|| gl_error!(InvalidOperation, "{self} is not mapped"))
    }

    pub fn flush_mapped_range(&self, offset: isize, length: isize) -> Result<()> {
        let (offset, length): (usize, usize) = (non_negative("offset", offset)?, non_negative("length", length)?);
        let Some(mapping) = self.borrow().mapping.clone() else { bail!(InvalidOperation, "{self} is not mapped") };
        let explicit = mapping.access.contains(Access::FLUSH_EXPLICIT);
        ensure!(explicit, InvalidOperation, "{self} was mapped without GL_MAP_FLUSH_EXPLICIT_BIT");
        let (end, mapped) = (offset + length, mapping.range.len());
        ensure!(
            end <= mapped,
            InvalidValue,
            "offset {offset} + length {length} is {end}, but {mapped} bytes are mapped"
        );
        Ok(())
    }
}
