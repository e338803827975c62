//! A call's `pixels` argument: the client's memory, or an offset into a pixel buffer.

use super::{PixelPath, Placement};
use crate::buffer::{Buffer, BufferTarget};
use crate::error::non_negative;
use crate::format::InternalFormat;
use crate::legacy::pixels::GivenPixels;
use crate::{Context, Object, Result, bail, ensure};
use atomic_refcell::{AtomicRef, AtomicRefMut};
use std::ops::Range;
use tepui_texel::{Image, ImageMut, ImageRef, Layout};

/// A pointer to pixels. It becomes a slice only once validation knows which bytes the client vouches for.
pub trait ClientSource {
    fn address(&self) -> usize;
    fn bytes(&self, range: Range<usize>) -> &[u8];

    /// The pixels, if they are colour indexes or single bits, which must be expanded first.
    fn indexes(&self) -> Option<&GivenPixels<'_>> {
        None
    }
}

/// A pointer to room for pixels.
pub trait ClientSink {
    fn address(&self) -> usize;
    /// The `bufSize` of the calls that have one.
    fn capacity(&self) -> Option<i32>;
    fn bytes(&mut self, range: Range<usize>) -> &mut [u8];
}

/// Pixels that are known to be readable.
pub struct PixelSource<'a>(ReadableBytes<'a>, Layout);

enum ReadableBytes<'a> {
    Client(&'a [u8]),
    Buffer(AtomicRef<'a, [u8]>),
    /// The colours of colour indexes, or stencil bits as bytes.
    Expanded(Image),
}

impl PixelSource<'_> {
    #[inline]
    pub fn view(&self) -> ImageRef<'_> {
        match &self.0 {
            ReadableBytes::Client(bytes) => ImageRef::new(bytes, self.1),
            ReadableBytes::Buffer(bytes) => ImageRef::new(bytes, self.1),
            ReadableBytes::Expanded(image) => ImageRef::new(image.bytes(), self.1),
        }
    }

    #[inline]
    pub fn path_to<'a>(&self, format: &'a InternalFormat) -> PixelPath<'a> {
        if matches!(self.0, ReadableBytes::Expanded(_)) && format.is_color() {
            PixelPath::LookedUp
        } else {
            PixelPath::Upload(format)
        }
    }
}

/// Room that is known to be writable.
pub struct PixelSink<'a>(WritableBytes<'a>, Layout);

enum WritableBytes<'a> {
    Client(&'a mut [u8]),
    Buffer(AtomicRefMut<'a, [u8]>),
}

impl PixelSink<'_> {
    pub fn view(&mut self) -> ImageMut<'_> {
        match &mut self.0 {
            WritableBytes::Client(bytes) => ImageMut::new(bytes, self.1),
            WritableBytes::Buffer(bytes) => ImageMut::new(bytes, self.1),
        }
    }
}

/// The bytes of a pixel buffer that a transfer touches.
fn buffer_range(
    target: BufferTarget,
    buffer: &Object<Buffer>,
    offset: usize,
    placement: &Placement,
) -> Result<Range<usize>> {
    buffer.check_unmapped()?;
    buffer_span(target, buffer, buffer.borrow().bytes.len(), offset, placement)
}

/// The same for any buffer of `length` bytes, such as a host driver's.
pub fn buffer_span(
    target: BufferTarget,
    buffer: &dyn std::fmt::Display,
    length: usize,
    offset: usize,
    placement: &Placement,
) -> Result<Range<usize>> {
    /// Nothing is mapped this low in a process, and few buffers are this much too small.
    const LOWEST_LIKELY_POINTER: usize = 1 << 16;

    let needed = placement.end();
    if needed > 0 && offset.checked_add(needed).is_none_or(|end| end > length) {
        if offset > length.max(LOWEST_LIKELY_POINTER) {
            bail!(
                InvalidOperation,
                "{buffer} is bound to {target}, so the pointer {offset:#x} was taken as an offset into its {length} \
                 bytes; bind buffer 0 to pass a pointer"
            );
        }
        bail!(
            InvalidOperation,
            "{placement} take {needed} bytes from offset {offset}, up to {}, but {buffer} in {target} has {length}",
            offset + needed
        );
    }
    let element = placement.layout.format().plain().map_or(1, |format| format.encoding.element_bytes());
    ensure!(
        offset.is_multiple_of(element),
        InvalidOperation,
        "the offset into {buffer} is {offset}, but must be a multiple of the type's {element} bytes"
    );
    Ok(if needed == 0 { 0..0 } else { offset + placement.skipped_bytes..offset + needed })
}

fn client_range(address: usize, placement: &Placement) -> Result<Range<usize>> {
    let fits = address.checked_add(placement.end()).is_some();
    ensure!(fits, InvalidOperation, "{placement} from {address:#x} would pass the end of memory");
    Ok(placement.skipped_bytes..placement.end())
}

impl Context {
    /// `None` for a null pointer with no unpack buffer bound.
    #[inline]
    pub fn unpack_source<'a>(
        &'a self,
        pixels: &'a dyn ClientSource,
        placement: Placement,
    ) -> Result<Option<PixelSource<'a>>> {
        if let Some(indexes) = pixels.indexes() {
            let layout = Layout::tight(placement.layout.format(), placement.layout.extent());
            let expanded = self.expand_indexes(indexes)?.zip(layout);
            return Ok(expanded.map(|(image, layout)| PixelSource(ReadableBytes::Expanded(image), layout)));
        }
        let (target, address) = (BufferTarget::PixelUnpack, pixels.address());
        let memory = match self.buffer_binding(target) {
            Some(buffer) => {
                let range = buffer_range(target, buffer, address, &placement)?;
                ReadableBytes::Buffer(AtomicRef::map(buffer.borrow(), |buffer| &buffer.bytes[range]))
            }
            None if address == 0 => return Ok(None),
            None => ReadableBytes::Client(pixels.bytes(client_range(address, &placement)?)),
        };
        Ok(Some(PixelSource(memory, placement.layout)))
    }

    /// As `unpack_source` for pixels in the client's memory, which need no borrow of the context. `None` for any others.
    pub fn client_pixels<'a>(
        &self,
        pixels: &'a dyn ClientSource,
        placement: Placement,
    ) -> Result<Option<ImageRef<'a>>> {
        if pixels.indexes().is_some()
            || self.buffer_binding(BufferTarget::PixelUnpack).is_some()
            || pixels.address() == 0
        {
            return Ok(None);
        }
        Ok(Some(ImageRef::new(pixels.bytes(client_range(pixels.address(), &placement)?), placement.layout)))
    }

    /// `None`, with a warning, for a null pointer with no pack buffer bound.
    pub fn pack_sink<'a>(
        &'a self,
        pixels: &'a mut dyn ClientSink,
        placement: Placement,
    ) -> Result<Option<PixelSink<'a>>> {
        let (target, address, needed) = (BufferTarget::PixelPack, pixels.address(), placement.end());
        let capacity = pixels.capacity().map_or(Ok(usize::MAX), |capacity| non_negative("bufSize", capacity))?;
        let memory = match self.buffer_binding(target) {
            Some(buffer) => {
                let range = buffer_range(target, buffer, address, &placement)?;
                WritableBytes::Buffer(AtomicRefMut::map(buffer.borrow_mut(), |buffer| &mut buffer.bytes_mut()[range]))
            }
            None if needed > capacity => {
                bail!(InvalidOperation, "bufSize is {capacity}, but {placement} take {needed} bytes")
            }
            None if address == 0 => {
                self.warn_of_null_data(needed);
                return Ok(None);
            }
            None => WritableBytes::Client(pixels.bytes(client_range(address, &placement)?)),
        };
        Ok(Some(PixelSink(memory, placement.layout)))
    }
}
