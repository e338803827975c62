//! Queries and read-backs of a level that we supply, answered in its original format.

use std::ops::Range;

use tepui_base::Bytes;
use tepui_dispatch::Command;
use tepui_state::texture::Span;
use tepui_state::transfer::ClientSink;
use tepui_state::{Result, StateValue, bail, ensure, gl};

use super::context::HostContext;
use super::driver::{Driver, PixelBuffer, TextureAddress, TransferDirection};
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

/// Memory that is writable wherever the blocks lie.
pub struct ClientBlocks {
    pub pointer: *mut u8,
    pub capacity: Option<i32>,
}

impl ClientSink for ClientBlocks {
    fn address(&self) -> usize {
        self.pointer.addr()
    }

    fn capacity(&self) -> Option<i32> {
        self.capacity
    }

    fn bytes(&mut self, range: Range<usize>) -> &mut [u8] {
        // SAFETY: the command's contract, or the capacity, covers the range.
        unsafe { std::slice::from_raw_parts_mut(self.pointer.wrapping_add(range.start), range.len()) }
    }
}

/// The pack buffer from an offset on. Only the range of the blocks is fetched, for the gaps between their rows.
struct BufferBlocks<'a> {
    driver: &'a Driver,
    offset: usize,
    bytes: Bytes,
    fetched: Result<Range<usize>>,
}

impl ClientSink for BufferBlocks<'_> {
    fn address(&self) -> usize {
        self.bytes.as_ptr().addr()
    }

    fn capacity(&self) -> Option<i32> {
        Some(self.bytes.len() as i32)
    }

    fn bytes(&mut self, range: Range<usize>) -> &mut [u8] {
        let room = &mut self.bytes[range.clone()];
        self.fetched =
            self.driver.read_buffer(TransferDirection::Pack, self.offset + range.start, room).map(|()| range);
        room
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
        if self.shared.mirror.is_empty() {
            return None;
        }
        self.set_errors_aside(command.name());
        let mirrored = self.supplied_level(address, level)?;
        self.with_modes(&Vec::new(), |rules| rules.texture_level_parameter(&mirrored.image_target, level, pname)).ok()
    }

    /// `glGetInternalformat`. Nothing if the host's own answer is right, as for the empty list of sample counts.
    pub fn format_parameter(&self, target: u32, format: u32, pname: u32) -> Option<StateValue> {
        let is_ours = self.supplied.has(format) && !self.driver.api.is_es() && pname != gl::SAMPLES;
        is_ours.then(|| {
            self.with_modes(&Vec::new(), |rules| rules.internal_format_parameter(target, format, pname).ok())
        })?
    }

    /// `forward` makes the same call to the host.
    ///
    /// # Safety
    /// `call.data` is as the command's contract has it.
    pub unsafe fn read_back(&self, call: &ReadBack, forward: &dyn Fn()) {
        self.set_errors_aside(call.command.name());
        let mirrored = self.supplied_level(call.address, call.level).filter(|_| !self.driver.api.is_es());
        let Some(mirrored) = mirrored else { return forward() };
        let outcome = match self.driver.pixel_buffer(TransferDirection::Pack) {
            Some(buffer) => self.read_into_buffer(call, &mirrored, buffer),
            None => self.read_into(call, &mirrored, &mut ClientBlocks { pointer: call.data, capacity: call.capacity }),
        };
        self.report(call.command, outcome);
    }

    fn read_into(&self, call: &ReadBack, mirrored: &Mirrored, room: &mut dyn ClientSink) -> Result<()> {
        self.with_rules(TransferDirection::Pack, |rules| {
            rules.get_compressed_tex_image(&mirrored.image_target, call.level, call.span, room)
        })
    }

    fn read_into_buffer(&self, call: &ReadBack, mirrored: &Mirrored, buffer: PixelBuffer) -> Result<()> {
        let (name, offset) = (buffer.name, call.data.addr());
        ensure!(!buffer.is_mapped, InvalidOperation, "buffer {name} is mapped; unmap it first");
        let length = buffer.length.saturating_sub(offset).min(i32::MAX as usize);
        if length == 0 {
            bail!(InvalidOperation, "the offset is {offset}, but buffer {name} has {} bytes", buffer.length);
        }
        let mut room = BufferBlocks { driver: &self.driver, offset, bytes: Bytes::zeroed(length)?, fetched: Ok(0..0) };
        self.read_into(call, mirrored, &mut room)?;
        let range = room.fetched?;
        self.driver.write_pack_buffer(offset + range.start, &room.bytes[range])
    }
}
