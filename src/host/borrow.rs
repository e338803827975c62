//! Using the host's state for calls of our own, and leaving it as the program set it.

use tepui_base::Bytes;
use tepui_state::texture::TextureTarget;
use tepui_state::{Api, ErrorCode, GlEnum, Result, ensure, gl, gl_error};

use super::driver::{Driver, TransferDirection};

/// The pixel transfer parameters that apply to colours, with the values that change nothing.
const NEUTRAL_TRANSFER: [(u32, f32); 9] = [
    (gl::MAP_COLOR, 0.0),
    (gl::RED_SCALE, 1.0),
    (gl::GREEN_SCALE, 1.0),
    (gl::BLUE_SCALE, 1.0),
    (gl::ALPHA_SCALE, 1.0),
    (gl::RED_BIAS, 0.0),
    (gl::GREEN_BIAS, 0.0),
    (gl::BLUE_BIAS, 0.0),
    (gl::ALPHA_BIAS, 0.0),
];

impl Driver {
    /// Takes the host's error as our own. `what` follows "the host refused".
    pub fn check(&self, what: impl std::fmt::Display) -> Result<()> {
        let Some(code) = self.take_error() else { return Ok(()) };
        let code = ErrorCode::from_gl(code).unwrap_or(ErrorCode::InvalidOperation);
        Err(gl_error!(InvalidOperation, "the host refused {what}").with_code(code))
    }

    /// Runs `action` with the texture bound to the active unit.
    pub fn with_texture<R>(&self, target: TextureTarget, name: u32, action: impl FnOnce() -> Result<R>) -> Result<R> {
        let bound = self.integer(target.binding_name());
        if bound == name {
            return action();
        }
        // SAFETY: the command takes no pointer.
        let bind = |name| unsafe { self.gl.glBindTexture(target.to_gl(), name) };
        bind(name);
        self.check(format_args!("texture {name} as a {target}"))?;
        let result = action();
        bind(bound);
        result
    }

    /// Runs `action` with no pixel buffer, and with modes that leave no gap between rows.
    pub fn with_tight_pixels<R>(&self, direction: TransferDirection, action: impl FnOnce() -> R) -> R {
        let (target, buffer) = (direction.buffer_target(), self.integer(direction.buffer_binding()));
        let tight = |name| u32::from(matches!(name, gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT));
        let mut modes = self.pixel_modes(direction);
        modes.retain(|&(name, value)| value != tight(name));
        // SAFETY: these commands take no pointer.
        unsafe {
            self.gl.glBindBuffer(target, 0);
            modes.iter().for_each(|&(name, _)| self.gl.glPixelStorei(name, tight(name) as i32));
            let result = action();
            modes.iter().for_each(|&(name, value)| self.gl.glPixelStorei(name, value as i32));
            self.gl.glBindBuffer(target, buffer);
            result
        }
    }

    /// Runs `action` with no scale, bias or colour map, none of which applies to compressed data.
    pub fn without_pixel_transfer<R>(&self, action: impl FnOnce() -> R) -> R {
        let exists = self.api == Api::Compatibility;
        let changed = |&(name, neutral): &(u32, f32)| {
            let mut value = neutral;
            // SAFETY: there is room for the one value.
            unsafe { self.gl.glGetFloatv(name, &mut value) };
            (value != neutral).then_some((name, neutral, value))
        };
        let changed = Vec::from_iter(NEUTRAL_TRANSFER.iter().filter(|_| exists).filter_map(changed));
        // SAFETY: the command takes no pointer.
        let set = |name, value| unsafe { self.gl.glPixelTransferf(name, value) };
        changed.iter().for_each(|&(name, neutral, _)| set(name, neutral));
        let result = action();
        changed.iter().for_each(|&(name, _, value)| set(name, value));
        result
    }

    /// Runs `action` with a new buffer bound to `GL_COPY_READ_BUFFER`. The program's buffer may be immutable, or
    /// persistently mapped, and then only a copy reaches it.
    ///
    /// # Safety
    /// `data` is null or has `length` bytes.
    unsafe fn with_staging_buffer<R>(
        &self,
        length: usize,
        data: *const u8,
        usage: u32,
        action: impl FnOnce() -> R,
    ) -> R {
        let (bound, mut staging) = (self.integer(gl::COPY_READ_BUFFER), 0);
        // SAFETY: the caller's promise, and there is room for the one name.
        unsafe {
            self.gl.glGenBuffers(1, &mut staging);
            self.gl.glBindBuffer(gl::COPY_READ_BUFFER, staging);
            self.gl.glBufferData(gl::COPY_READ_BUFFER, length as isize, data.cast(), usage);
            let result = action();
            self.gl.glBindBuffer(gl::COPY_READ_BUFFER, bound);
            self.gl.glDeleteBuffers(1, &staging);
            result
        }
    }

    /// The range must lie inside the bound pixel buffer.
    pub fn read_buffer(&self, direction: TransferDirection, offset: usize, bytes: &mut [u8]) -> Result<()> {
        let can_read = self.api != Api::Es2 || self.has("GL_EXT_map_buffer_range");
        ensure!(can_read, InvalidOperation, "the host has no way to read a pixel buffer");
        let (table, target, length) = (self.gl, direction.buffer_target(), bytes.len());
        let (offset, size, room) = (offset as isize, length as isize, bytes.as_mut_ptr());
        // SAFETY: `bytes` and each mapping have `length` bytes.
        unsafe {
            let take =
                |mapped: *mut std::ffi::c_void| (!mapped.is_null()).then(|| room.copy_from(mapped.cast(), length));
            match self.api {
                Api::Compatibility | Api::Core => table.glGetBufferSubData(target, offset, size, room.cast()),
                Api::Es2 => {
                    take(table.glMapBufferRangeEXT(target, offset, size, gl::MAP_READ_BIT))
                        .map(|()| table.glUnmapBufferOES(target));
                }
                Api::Es3 => self.with_staging_buffer(length, std::ptr::null(), gl::STREAM_READ, || {
                    table.glCopyBufferSubData(target, gl::COPY_READ_BUFFER, offset, 0, size);
                    take(table.glMapBufferRange(gl::COPY_READ_BUFFER, 0, size, gl::MAP_READ_BIT))
                        .map(|()| table.glUnmapBuffer(gl::COPY_READ_BUFFER));
                }),
            }
        }
        self.check("to read the pixel buffer")
    }

    /// As `read_buffer`, for the bytes from `skipped` to `end`. Those before them are zeros that take no memory.
    pub fn fetch_unpack_buffer(&self, offset: usize, skipped: usize, end: usize) -> Result<Bytes> {
        let mut bytes = Bytes::zeroed(end)?;
        self.read_buffer(TransferDirection::Unpack, offset + skipped, &mut bytes[skipped..])?;
        Ok(bytes)
    }

    pub fn write_pack_buffer(&self, offset: usize, bytes: &[u8]) -> Result<()> {
        let (offset, size) = (offset as isize, bytes.len() as isize);
        // SAFETY: the data has that length.
        unsafe {
            self.with_staging_buffer(bytes.len(), bytes.as_ptr(), gl::STREAM_COPY, || {
                self.gl.glCopyBufferSubData(gl::COPY_READ_BUFFER, gl::PIXEL_PACK_BUFFER, 0, offset, size);
            });
        }
        self.check("to write the pixel buffer")
    }
}
