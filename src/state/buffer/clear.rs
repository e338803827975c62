//! `glClearBufferData`: one texel, repeated.

use super::Buffer;
use crate::format::{ClientFormat, InternalFormat};
use crate::{Api, Context, ErrorCode, Object, Result, ensure};

impl Context {
    /// GL 4.6 section 6.2.1 has an error of its own for an empty binding point.
    pub fn bound_buffer_to_clear(&self, target: u32) -> Result<Object<Buffer>> {
        self.bound_buffer(target).map_err(|error| match error.code() {
            ErrorCode::InvalidOperation => error.with_code(ErrorCode::InvalidValue),
            _ => error,
        })
    }
}

impl Object<Buffer> {
    /// Clears `part`'s offset and size, or all. Without `data`, one pixel of the client's, the bytes become zeros.
    pub fn clear(
        &self,
        api: Api,
        internal_format: u32,
        part: Option<(isize, isize)>,
        client: ClientFormat,
        data: Option<&[u8]>,
    ) -> Result<()> {
        let format = InternalFormat::for_buffers(api, internal_format)?;
        let (offset, size) = part.unwrap_or((0, self.borrow().bytes.len() as isize));
        let range = self.unmapped_range(offset, size)?;
        let texel_bytes = format.storage.block_bytes();
        ensure!(
            range.start.is_multiple_of(texel_bytes) && range.len().is_multiple_of(texel_bytes),
            InvalidValue,
            "offset {offset} and size {size} must be multiples of the {texel_bytes} bytes of {format}"
        );
        let mismatch = if client.pixel.is_color() { ErrorCode::InvalidOperation } else { ErrorCode::InvalidValue };
        client.check_upload_to(format).map_err(|error| error.with_code(mismatch))?;

        let mut buffer = self.borrow_mut();
        let bytes = &mut buffer.bytes_mut()[range];
        let mut filled = texel_bytes.min(bytes.len());
        bytes[..filled].copy_from_slice(&client.convert_one(data, format)[..filled]);
        while filled < bytes.len() {
            let more = filled.min(bytes.len() - filled);
            bytes.copy_within(..more, filled);
            filled += more;
        }
        Ok(())
    }
}
