//! Questions about a level that we supply, answered in its original format.

use std::ops::Range;

use tepui_dispatch::Command;
use tepui_state::texture::Span;
use tepui_state::transfer::ClientSink;
use tepui_state::{Result, StateValue, bail, ensure, gl};

use super::context::HostContext;
use super::driver::{PixelBuffer, TextureAddress, TransferDirection};
use super::mirror::Mirrored;

/// A `glGetCompressedTexImage` call, or one of its kin.
pub struct ReadBack {
    pub command: Command,
    pub address: TextureAddress,
    pub level: i32,
    pub span: Option<Span>,
    pub capacity: Option<i32>,
    /// A pointer, or an offset into the pack buffer.
    pub data: *mut u8,
}

/// Memory that is writable wherever the blocks lie. It notes how far they went.
struct BlockDestination {
    pointer: *mut u8,
    capacity: Option<i32>,
    end: usize,
}

impl ClientSink for BlockDestination {
    fn address(&self) -> usize {
        self.pointer.addr()
    }

    fn capacity(&self) -> Option<i32> {
        self.capacity
    }

    fn bytes(&mut self, range: Range<usize>) -> &mut [u8] {
        self.end = range.end;
        // SAFETY: the command's contract, or the capacity, covers the range.
        unsafe { std::slice::from_raw_parts_mut(self.pointer.wrapping_add(range.start), range.len()) }
    }
}

impl HostContext {
    /// Nothing if the host's own answer is right.
    pub fn level_parameter(
        &self,
        command: Command,
        address: TextureAddress,
        level: i32,
        pname: u32,
    ) -> Option<StateValue> {
        if self.mirror.is_empty() {
            return None;
        }
        self.set_errors_aside(command.name());
        let mirrored = self.supplied_level(address, level).filter(|mirrored| mirrored.can_be_read(address));
        self.driver.take_error();
        let site = &mirrored.as_ref()?.site;
        self.with_rules(TransferDirection::Unpack, |rules| rules.texture_level_parameter(site, level, pname)).ok()
    }

    /// `forward` makes the same call to the host.
    ///
    /// # Safety
    /// `call.data` is as the command's contract has it.
    pub unsafe fn read_back(&self, call: &ReadBack, forward: &dyn Fn()) {
        self.set_errors_aside(call.command.name());
        let mirrored = self.supplied_level(call.address, call.level).filter(|_| !self.driver.api.is_es());
        let Some(mirrored) = mirrored.filter(|mirrored| mirrored.can_be_read(call.address)) else { return forward() };
        let outcome = match self.driver.pixel_buffer(TransferDirection::Pack) {
            Some(buffer) => self.read_into_buffer(call, &mirrored, buffer),
            None => self.read_into(
                call,
                &mirrored,
                &mut BlockDestination { pointer: call.data, capacity: call.capacity, end: 0 },
            ),
        };
        if let Err(error) = outcome {
            self.raise(call.command, &error);
        }
    }

    fn read_into(&self, call: &ReadBack, mirrored: &Mirrored, room: &mut BlockDestination) -> Result<()> {
        self.with_rules(TransferDirection::Pack, |rules| {
            rules.get_compressed_tex_image(&mirrored.site, call.level, call.span, room)
        })
    }

    fn read_into_buffer(&self, call: &ReadBack, mirrored: &Mirrored, buffer: PixelBuffer) -> Result<()> {
        let (name, offset) = (buffer.name, call.data.addr());
        ensure!(!buffer.is_mapped, InvalidOperation, "buffer {name} is mapped; unmap it first");
        let length = buffer.length.saturating_sub(offset).min(i32::MAX as usize);
        if length == 0 {
            bail!(InvalidOperation, "the offset is {offset}, but buffer {name} has {} bytes", buffer.length);
        }
        // The old bytes, for the gaps that the pack modes leave between rows.
        let mut bytes = self.read_buffer(TransferDirection::Pack, offset, length)?;
        let mut room = BlockDestination { pointer: bytes.as_mut_ptr(), capacity: Some(length as i32), end: 0 };
        self.read_into(call, mirrored, &mut room)?;
        let (table, bound, mut staging) = (self.driver.gl, self.driver.integer(gl::COPY_READ_BUFFER), 0);
        // By way of a second buffer, since immutable storage may refuse `glBufferSubData`.
        // SAFETY: `bytes` has at least `room.end` bytes, and there is room for the one name.
        unsafe {
            table.glGenBuffers(1, &mut staging);
            table.glBindBuffer(gl::COPY_READ_BUFFER, staging);
            table.glBufferData(gl::COPY_READ_BUFFER, room.end as isize, bytes.as_ptr().cast(), gl::STREAM_COPY);
            table.glCopyBufferSubData(
                gl::COPY_READ_BUFFER,
                gl::PIXEL_PACK_BUFFER,
                0,
                offset as isize,
                room.end as isize,
            );
            table.glBindBuffer(gl::COPY_READ_BUFFER, bound);
            table.glDeleteBuffers(1, &staging);
        }
        Ok(())
    }
}

impl Mirrored<'_> {
    /// A whole cube map can be asked about only by name. The host has the error for the other way.
    fn can_be_read(&self, address: TextureAddress) -> bool {
        !self.site.at.is_whole_cube() || matches!(address, TextureAddress::Name(_))
    }
}
