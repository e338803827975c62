//! Keeps from the host the uploads that would make it read out of bounds.

use tepui_state::buffer::BufferTarget;
use tepui_state::format::{ClientFormat, InternalFormat};
use tepui_state::texture::{Part, TargetPart};
use tepui_state::transfer::{self, PixelStore, Placement};
use tepui_state::{Api, Error, Result, ensure, gl};
use tepui_texel::{Extent, Format, Layout, PixelFormat};

use super::context::HostContext;
use super::driver::{PixelBuffer, TransferDirection};
use super::upload::{HostPixels, PixelLayout, Upload};

/// The bytes that an upload reads, counted from its pointer or offset.
#[derive(Clone, Copy, Default)]
pub struct ByteSpan {
    pub skipped: usize,
    pub end: usize,
}

impl From<Placement> for ByteSpan {
    fn from(placement: Placement) -> Self {
        Self { skipped: placement.skipped_bytes.min(placement.end()), end: placement.end() }
    }
}

#[derive(Clone, Copy)]
pub enum PixelOrigin {
    Client(ByteSpan),
    Buffer(ByteSpan),
}

const NO_PIXELS: PixelOrigin = PixelOrigin::Buffer(ByteSpan { skipped: 0, end: 0 });

pub enum Verdict {
    Safe(PixelOrigin),
    Refused(Error),
    /// Too large for the host, which for a proxy is an answer and no error.
    HugeProxy,
}

/// `imageSize` is an `int`, and hosts work out in one what it should be.
fn check_block_arithmetic(upload: &Upload) -> Result<()> {
    let (Some(PixelLayout::Blocks { format, image_size }), Some(extent)) = (upload.pixels(), upload.extent()) else {
        return Ok(());
    };
    let Some(format) = InternalFormat::find(format).filter(|format| format.is_compressed()) else { return Ok(()) };
    let fits = Layout::tight(format.storage, extent).is_some_and(|layout| i32::try_from(layout.span()).is_ok());
    ensure!(fits, InvalidValue, "imageSize is {image_size}, but {extent} of {format} takes more than it can hold");
    Ok(())
}

impl HostContext {
    /// Nothing for a format that we do not know, or sizes that make no sense.
    fn placement(&self, upload: &Upload) -> Option<Result<Placement>> {
        let (extent, dimensions) = (upload.extent()?, upload.dimensions);
        let store = self.with_rules(TransferDirection::Unpack, |rules| rules.unpack);
        Some(match upload.pixels()? {
            PixelLayout::Plain { format, data_type } => {
                let parse = |api| ClientFormat::parse(api, format, data_type).ok();
                store.place(parse(self.driver.api).or_else(|| parse(Api::Compatibility))?.pixel, extent, dimensions)
            }
            PixelLayout::Blocks { format, image_size } => match InternalFormat::find(format)
                .map(|format| format.storage)
            {
                Some(Format::Block(blocks)) => store.place_blocks(blocks, extent, dimensions),
                _ => {
                    PixelStore::TIGHT.place(PixelFormat::R8, Extent::new(image_size.try_into().ok()?, 1, 1), dimensions)
                }
            },
        })
    }

    fn check_buffer(&self, upload: &Upload, buffer: PixelBuffer) -> Result<PixelOrigin> {
        let Some(placement) = self.placement(upload).transpose()? else { return Ok(NO_PIXELS) };
        let name = format_args!("buffer {}", buffer.name);
        ensure!(!buffer.is_mapped, InvalidOperation, "{name} is mapped; unmap it first");
        transfer::buffer_span(BufferTarget::PixelUnpack, &name, buffer.length, upload.data.addr(), &placement)?;
        Ok(PixelOrigin::Buffer(placement.into()))
    }

    /// Sizes beyond the limits are refused too: Mesa 22.3 lays out their mipmaps, and overruns its stack, before it checks.
    pub fn protect(&self, upload: &Upload, at: TargetPart) -> Verdict {
        let buffer = upload.pixels().and_then(|_| self.driver.pixel_buffer(TransferDirection::Unpack));
        let source =
            self.check_host_limits(upload, at).and_then(|()| check_block_arithmetic(upload)).and_then(
                |()| match buffer {
                    _ if at.part == Part::Proxy => Ok(NO_PIXELS),
                    Some(buffer) => self.check_buffer(upload, buffer),
                    None if upload.data.is_null() => Ok(NO_PIXELS),
                    None => self
                        .placement(upload)
                        .transpose()
                        .map(|placement| placement.map_or(NO_PIXELS, |it| PixelOrigin::Client(it.into()))),
                },
            );
        match source {
            Ok(source) => Verdict::Safe(source),
            Err(_) if at.part == Part::Proxy => Verdict::HugeProxy,
            Err(error) => Verdict::Refused(error),
        }
    }

    /// Asks the host about a plain image that is just too wide, so that it clears the proxy's state.
    pub fn empty_proxy(&self, upload: &Upload, at: TargetPart) {
        let Some(target) = upload.address.target() else { return };
        let (level, format, side) =
            (upload.level(), gl::RGBA8 as i32, self.driver.size_limits(at.target)[0].1 as i32 + 3);
        let (table, none) = (self.driver.gl, std::ptr::null());
        // SAFETY: a proxy reads no pixels.
        unsafe {
            match upload.dimensions {
                transfer::Dimensions::Three => {
                    table.glTexImage3D(target, level, format, side, side, 6, 0, gl::RGBA, gl::UNSIGNED_BYTE, none);
                }
                transfer::Dimensions::One => {
                    table.glTexImage1D(target, level, format, side, 0, gl::RGBA, gl::UNSIGNED_BYTE, none)
                }
                transfer::Dimensions::Two => {
                    table.glTexImage2D(target, level, format, side, side, 0, gl::RGBA, gl::UNSIGNED_BYTE, none)
                }
            }
        }
    }

    /// Lends `action` the upload's pixels, fetched from the unpack buffer if they are there.
    ///
    /// # Safety
    /// `source` is `protect`'s verdict, and a client pointer is as the command's contract has it.
    pub unsafe fn with_data(
        &self,
        upload: &Upload,
        source: PixelOrigin,
        action: &mut dyn FnMut(&HostPixels) -> Result<()>,
    ) -> Result<()> {
        match source {
            // SAFETY: the caller's promise.
            PixelOrigin::Client(_) => action(&unsafe { HostPixels::new(upload.data) }),
            PixelOrigin::Buffer(ByteSpan { skipped, end }) if skipped == end => action(&HostPixels::NULL),
            PixelOrigin::Buffer(ByteSpan { skipped, end }) => {
                let bytes = self.driver.fetch_unpack_buffer(upload.data.addr(), skipped, end)?;
                // SAFETY: these bytes are the whole span of the pixels.
                action(&unsafe { HostPixels::new(bytes.as_ptr()) })
            }
        }
    }
}
