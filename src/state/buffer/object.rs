//! A buffer's data store, and the calls that fill, copy and query it (GL 4.6 chapter 6).

use super::{Access, MapAccess, Mapping};
use crate::error::non_negative;
use crate::object::{Object, ObjectKind};
use crate::{Api, Apis, Result, StateValue, bail, ensure, enums, gl, gl_enum, hazard};
use std::ops::Range;
use std::sync::Arc;
use tepui_base::Bytes;

gl_enum! {
    #[derive(Default)]
    pub enum Usage {
        StreamDraw = STREAM_DRAW,
        StreamRead = STREAM_READ in DESKTOP_ES3,
        StreamCopy = STREAM_COPY in DESKTOP_ES3,
        #[default]
        StaticDraw = STATIC_DRAW,
        StaticRead = STATIC_READ in DESKTOP_ES3,
        StaticCopy = STATIC_COPY in DESKTOP_ES3,
        DynamicDraw = DYNAMIC_DRAW,
        DynamicRead = DYNAMIC_READ in DESKTOP_ES3,
        DynamicCopy = DYNAMIC_COPY in DESKTOP_ES3,
    }
}

#[derive(Default)]
pub struct Buffer {
    /// Shared with the pending passes that read it, so it is written through [`Buffer::bytes_mut`].
    pub bytes: Arc<Bytes>,
    /// It has been written while a pass referred to it, and is likely to be again.
    is_streamed: bool,
    usage: Usage,
    pub(super) flags: Access,
    immutable: bool,
    pub(super) mapping: Option<Mapping>,
}

impl ObjectKind for Buffer {
    const NOUN: &'static str = "buffer";
}

impl Buffer {
    /// Whether a draw should take what it needs at the call, instead of referring to the store.
    #[inline]
    pub fn is_volatile(&self) -> bool {
        self.is_streamed || self.mapping.is_some()
    }

    fn is_in_a_pass(&self) -> bool {
        Arc::strong_count(&self.bytes) > 1
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut Bytes {
        if self.is_in_a_pass() {
            self.leave_passes();
        }
        Arc::get_mut(&mut self.bytes).expect("only passes share a store")
    }

    /// Moves to a copy of the store, or else has the passes painted.
    #[cold]
    fn leave_passes(&mut self) {
        const MOST_COPIED: usize = 16 << 20;
        self.is_streamed = true;
        let may_move = self.mapping.is_none() && self.bytes.len() <= MOST_COPIED;
        match may_move.then(|| Bytes::copy_of(&self.bytes)) {
            Some(Ok(copy)) => self.bytes = Arc::new(copy),
            None | Some(Err(_)) => hazard::finish_users_of(Arc::as_ptr(&self.bytes).cast(), &|| !self.is_in_a_pass()),
        }
    }

    fn replace_store(&mut self, size: usize, data: Option<&[u8]>) -> Result<()> {
        self.is_streamed |= self.is_in_a_pass();
        // A mapped store is never reused: the data may lie in it.
        let reusable = Arc::get_mut(&mut self.bytes).filter(|old| size == old.len() && self.mapping.is_none());
        match (data, reusable) {
            (Some(data), Some(old)) => old.copy_from_slice(data),
            (Some(data), None) => self.bytes = Arc::new(Bytes::copy_of(data)?),
            (None, _) => self.bytes = Arc::new(Bytes::zeroed(size)?),
        }
        self.mapping = None;
        Ok(())
    }
}

impl Object<Buffer> {
    /// `glBufferData`. The data, if any, has `size` bytes.
    pub fn set_data(&self, size: usize, data: Option<&[u8]>, usage: Usage) -> Result<()> {
        self.check_mutable()?;
        let mut buffer = self.borrow_mut();
        buffer.replace_store(size, data)?;
        (buffer.usage, buffer.flags) = (usage, Access::READ | Access::WRITE | Access::DYNAMIC_STORAGE);
        Ok(())
    }

    /// `glBufferStorage`.
    pub fn set_storage(&self, size: usize, data: Option<&[u8]>, flags: u32) -> Result<()> {
        ensure!(size > 0, InvalidValue, "size is 0, but immutable storage needs at least one byte");
        let flags = Access::parse("flags", flags, Access::FOR_STORAGE)?;
        let maps = flags.intersects(Access::READ | Access::WRITE);
        let persistent = flags.contains(Access::PERSISTENT);
        ensure!(maps || !persistent, InvalidValue, "GL_MAP_PERSISTENT_BIT needs GL_MAP_READ_BIT or GL_MAP_WRITE_BIT");
        let coherent = flags.contains(Access::COHERENT);
        ensure!(persistent || !coherent, InvalidValue, "GL_MAP_COHERENT_BIT needs GL_MAP_PERSISTENT_BIT");
        self.check_mutable()?;
        let mut buffer = self.borrow_mut();
        buffer.replace_store(size, data)?;
        (buffer.usage, buffer.flags, buffer.immutable) = (Usage::DynamicDraw, flags, true);
        Ok(())
    }

    fn check_mutable(&self) -> Result<()> {
        ensure!(!self.borrow().immutable, InvalidOperation, "{self} has immutable storage; make a new buffer instead");
        Ok(())
    }

    /// The bytes that an offset and a size select, if they lie inside the store.
    pub fn range(&self, offset: isize, size: isize) -> Result<Range<usize>> {
        let (start, size): (usize, usize) = (non_negative("the offset", offset)?, non_negative("the size", size)?);
        let (end, length) = (start + size, self.borrow().bytes.len());
        ensure!(end <= length, InvalidValue, "offset {start} + size {size} is {end}, but {self} has {length} bytes");
        Ok(start..end)
    }

    /// As `range`, for bytes that GL is about to read or write.
    pub fn unmapped_range(&self, offset: isize, size: isize) -> Result<Range<usize>> {
        let range = self.range(offset, size)?;
        self.check_unmapped_in(&range)?;
        Ok(range)
    }

    /// The range that `glBufferSubData` may write.
    pub fn writable_range(&self, offset: isize, size: isize) -> Result<Range<usize>> {
        let range = self.unmapped_range(offset, size)?;
        let buffer = self.borrow();
        if buffer.immutable && !buffer.flags.contains(Access::DYNAMIC_STORAGE) {
            bail!(InvalidOperation, "{self} has immutable storage that lacks GL_DYNAMIC_STORAGE_BIT");
        }
        Ok(range)
    }

    /// `glCopyBufferSubData`.
    pub fn copy_from(&self, source: &Self, read_offset: isize, write_offset: isize, size: isize) -> Result<()> {
        source.check_unmapped()?;
        self.check_unmapped()?;
        let (from, to) = (source.range(read_offset, size)?, self.range(write_offset, size)?);
        if source != self {
            self.borrow_mut().bytes_mut()[to].copy_from_slice(&source.borrow().bytes[from]);
            return Ok(());
        }
        ensure!(!overlap(&from, &to), InvalidValue, "bytes {from:?} and {to:?} of {self} overlap");
        self.borrow_mut().bytes_mut().copy_within(from, to.start);
        Ok(())
    }

    pub fn parameter(&self, api: Api, pname: u32) -> Result<StateValue> {
        let buffer = self.borrow();
        let mapping = buffer.mapping.clone().unwrap_or_default();
        let desktop = api.is(Apis::DESKTOP);
        Ok(match pname {
            gl::BUFFER_SIZE => buffer.bytes.len().into(),
            gl::BUFFER_USAGE => buffer.usage.into(),
            gl::BUFFER_ACCESS if desktop => MapAccess::of(mapping.access).into(),
            gl::BUFFER_ACCESS => MapAccess::Write.into(),
            gl::BUFFER_ACCESS_FLAGS => mapping.access.bits().into(),
            gl::BUFFER_MAPPED => buffer.mapping.is_some().into(),
            gl::BUFFER_MAP_OFFSET => mapping.range.start.into(),
            gl::BUFFER_MAP_LENGTH => mapping.range.len().into(),
            gl::BUFFER_IMMUTABLE_STORAGE if desktop => buffer.immutable.into(),
            gl::BUFFER_STORAGE_FLAGS if desktop => buffer.flags.bits().into(),
            _ => return Err(enums::unknown("pname", pname)),
        })
    }
}

pub(super) fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}
