//! Taking a copy of the client's pixels that no longer depends on the pixel storage modes or a buffer.

use super::transfer::PixelMap;
use crate::buffer::{Buffer, BufferTarget};
use crate::error::non_negative;
use crate::format::{ClientFormat, Components, DataType, InternalFormat};
use crate::transfer::{ClientSink, ClientSource, Dimensions, PixelStore, Placement};
use crate::{Api, Context, Object, Result, ensure, gl};
use tepui_texel::{Channels, Encoding, Extent, Format, Image, PixelFormat};

pub(super) const BYTE: PixelFormat = PixelFormat::new(Channels::Red, Encoding::Uint8);

/// A command's arguments that describe pixels.
#[derive(Clone, Copy)]
pub struct GivenPixels<'a> {
    pub format: u32,
    pub data_type: u32,
    pub size: [i32; 3],
    pub dimensions: Dimensions,
    pub source: &'a dyn ClientSource,
}

impl GivenPixels<'_> {
    pub(super) fn extent(&self) -> Result<Extent> {
        let [width, height, depth] = self.size;
        Ok(Extent::new(non_negative("width", width)?, non_negative("height", height)?, non_negative("depth", depth)?))
    }

    /// Whether some command could take these pixels, so that the client vouches for them.
    pub fn is_well_formed(&self, api: Api) -> bool {
        self.extent().is_ok() && self.storage(api).is_ok()
    }

    /// What a texture is filled from. Colour indexes arrive there as the colours that they stand for.
    #[inline]
    pub fn upload_format(&self, api: Api) -> Result<ClientFormat> {
        match self.format {
            gl::COLOR_INDEX if api == Api::Compatibility => {
                self.storage(api).and(ClientFormat::new(api, Components::Rgba, DataType::Float))
            }
            _ => ClientFormat::parse_texels(api, self.format, self.data_type),
        }
    }

    /// How the pixels are stored, or `None` for one bit each. Colour indexes are stored as stencil indexes are.
    pub(super) fn storage(&self, api: Api) -> Result<Option<ClientFormat>> {
        let holds_indexes = matches!(self.format, gl::COLOR_INDEX | gl::STENCIL_INDEX);
        if self.data_type == gl::BITMAP {
            let format = gl::EnumName(self.format);
            ensure!(holds_indexes, InvalidEnum, "GL_BITMAP goes with GL_COLOR_INDEX or GL_STENCIL_INDEX, not {format}");
            return Ok(None);
        }
        ClientFormat::parse(api, if holds_indexes { gl::STENCIL_INDEX } else { self.format }, self.data_type).map(Some)
    }
}

impl ClientSource for GivenPixels<'_> {
    fn address(&self) -> usize {
        self.source.address()
    }

    fn bytes(&self, range: std::ops::Range<usize>) -> &[u8] {
        self.source.bytes(range)
    }

    fn indexes(&self) -> Option<&GivenPixels<'_>> {
        (self.format == gl::COLOR_INDEX || self.data_type == gl::BITMAP).then_some(self)
    }
}

/// Where the bytes that hold a bitmap lie. Its first pixel is the bit with the returned number.
pub(super) fn place_bits(store: &PixelStore, extent: Extent, dimensions: Dimensions) -> Result<(Placement, u32)> {
    let [pixels, rows, images] = store.skip;
    let row_length = if store.row_length == 0 { extent.width } else { store.row_length };
    let in_bytes = PixelStore { row_length: row_length.div_ceil(8), skip: [pixels / 8, rows, images], ..*store };
    let width = if extent.width == 0 { 0 } else { (pixels % 8 + extent.width).div_ceil(8) };
    Ok((in_bytes.place(BYTE, Extent { width, ..extent }, dimensions)?, pixels % 8))
}

/// The byte and the mask of a bitmap's pixel.
pub(super) fn locate_bit(store: &PixelStore, bit: u32) -> (usize, u8) {
    (bit as usize / 8, if store.lsb_first { 1 << (bit % 8) } else { 0x80 >> (bit % 8) })
}

pub(super) fn bit_at(row: &[u8], x: u32) -> bool {
    let (byte, mask) = locate_bit(&PixelStore::TIGHT, x);
    row[byte] & mask != 0
}

pub(super) fn rows(extent: Extent) -> impl Iterator<Item = (u32, u32)> {
    let layers = if extent.is_empty() { 0 } else { extent.depth };
    (0..layers).flat_map(move |z| (0..extent.height).map(move |y| (y, z)))
}

fn index_at(row: &[u8], x: u32, data_type: Option<DataType>) -> f64 {
    fn element<const N: usize>(row: &[u8], x: u32) -> [u8; N] {
        row.as_chunks().0[x as usize]
    }
    match data_type {
        None => u8::from(bit_at(row, x)).into(),
        Some(DataType::I8) => i8::from_ne_bytes(element(row, x)).into(),
        Some(DataType::U16) => u16::from_ne_bytes(element(row, x)).into(),
        Some(DataType::I16) => i16::from_ne_bytes(element(row, x)).into(),
        Some(DataType::U32) => u32::from_ne_bytes(element(row, x)).into(),
        Some(DataType::I32) => i32::from_ne_bytes(element(row, x)).into(),
        Some(DataType::Half) => half::f16::from_ne_bytes(element(row, x)).into(),
        Some(DataType::Float) => f32::from_ne_bytes(element(row, x)).into(),
        Some(_) => row[x as usize].into(),
    }
}

/// What `Context::set_unpacking_aside` took away.
pub struct Unpacking(PixelStore, Option<Object<Buffer>>);

impl Context {
    fn copy_placed(&self, source: &dyn ClientSource, placement: Placement) -> Result<Option<Image>> {
        Ok(self.unpack_source(source, placement)?.map(|source| Image::copy_of(source.view())).transpose()?)
    }

    /// The pixels as `PixelStore::TIGHT` lays them out; a bitmap as an image of its bytes. `None` for a null pointer.
    pub fn copy_pixels_in(&self, pixels: &GivenPixels) -> Result<Option<Image>> {
        let (extent, storage) = (pixels.extent()?, pixels.storage(self.api)?);
        let Some(ClientFormat { pixel, .. }) = storage else { return self.copy_bits_in(pixels, extent) };
        let mut image = self.copy_placed(pixels.source, self.unpack.place(pixel, extent, pixels.dimensions)?)?;
        if let Some(image) = image.as_mut().filter(|_| self.unpack.swap_bytes) {
            let elements = image.view_mut().into_bytes().chunks_exact_mut(pixel.encoding.element_bytes().min(4));
            elements.for_each(<[u8]>::reverse);
        }
        Ok(image)
    }

    fn copy_bits_in(&self, pixels: &GivenPixels, extent: Extent) -> Result<Option<Image>> {
        let (placement, first_bit) = place_bits(&self.unpack, extent, pixels.dimensions)?;
        let Some(source) = self.unpack_source(pixels.source, placement)? else { return Ok(None) };
        let mut image = Image::new(BYTE, Extent { width: extent.width.div_ceil(8), ..extent })?;
        let (from, mut to) = (source.view(), image.view_mut());
        let in_order = |byte: u8| if self.unpack.lsb_first { byte.reverse_bits() } else { byte };
        for (y, z) in rows(extent) {
            let from = from.row(y, z);
            for (index, byte) in to.row_mut(y, z).iter_mut().enumerate() {
                let pair = [from[index], from.get(index + 1).copied().unwrap_or(0)].map(in_order);
                *byte = (u16::from_be_bytes(pair) << first_bit >> 8) as u8;
            }
        }
        Ok(Some(image))
    }

    /// Compressed blocks, one after another. `None` if the arguments are wrong, as the command itself will say.
    pub fn copy_blocks_in(&self, pixels: &GivenPixels, image_size: i32) -> Result<Option<Image>> {
        let storage = InternalFormat::find(pixels.format).map(|format| format.storage);
        let (Some(storage @ Format::Block(format)), Ok(extent)) = (storage, pixels.extent()) else { return Ok(None) };
        if tepui_texel::Layout::tight(storage, extent).map(|layout| layout.span()) != image_size.try_into().ok() {
            return Ok(None);
        }
        self.copy_placed(pixels.source, self.unpack.place_blocks(format, extent, pixels.dimensions)?)
    }

    /// A plain array, which may lie in the unpack buffer.
    pub fn copy_array_in(&self, source: &dyn ClientSource, encoding: Encoding, count: u32) -> Result<Option<Image>> {
        self.copy_placed(source, place_array(encoding, count)?)
    }

    /// Pixels in a format that `convert` takes: colour indexes are looked up, and stencil bits become bytes.
    pub(crate) fn expand_indexes(&self, pixels: &GivenPixels) -> Result<Option<Image>> {
        let Some(image) = self.copy_pixels_in(pixels)? else { return Ok(None) };
        let (extent, data_type) = (pixels.extent()?, pixels.storage(self.api)?.map(|client| client.data_type));
        let format = match (pixels.format, data_type) {
            (gl::COLOR_INDEX, _) => PixelFormat::RGBA32F,
            (_, None) => PixelFormat::STENCIL8,
            _ => return Ok(Some(image)),
        };
        let mut expanded = Image::new(format, extent)?;
        let (from, mut to) = (image.view(), expanded.view_mut());
        for (y, z) in rows(extent) {
            for (texel, x) in to.row_mut(y, z).chunks_exact_mut(format.texel_bytes()).zip(0..) {
                let index = index_at(from.row(y, z), x, data_type);
                match texel {
                    [stencil] => *stencil = index as u8,
                    color => color.copy_from_slice(bytemuck::bytes_of(&self.legacy.transfer.color_of_index(index))),
                }
            }
        }
        Ok(Some(expanded))
    }

    /// Makes commands take their pixels as the copies above lay them out.
    pub fn set_unpacking_aside(&mut self) -> Unpacking {
        let store = std::mem::replace(&mut self.unpack, PixelStore::TIGHT);
        Unpacking(store, self.buffer_binding_mut(BufferTarget::PixelUnpack).take())
    }

    pub fn restore_unpacking(&mut self, Unpacking(store, buffer): Unpacking) {
        self.unpack = store;
        *self.buffer_binding_mut(BufferTarget::PixelUnpack) = buffer;
    }

    /// `encoding` is `Float`, `Unorm16` or `Unorm32`.
    pub fn set_pixel_map(&mut self, map: u32, size: i32, encoding: Encoding, values: &dyn ClientSource) -> Result<()> {
        let map: PixelMap = self.api.parse("map", map)?;
        let size = map.check_size(size)? as u32;
        let values = self.copy_array_in(values, encoding, size)?;
        let values = values.ok_or_else(|| crate::gl_error!(InvalidValue, "values is NULL"))?;
        let (data_type, scale) = map_scale(map, encoding);
        let entry = |index| (index_at(values.view().row(0, 0), index, Some(data_type)) / scale) as f32;
        self.legacy.transfer.set_map(map, (0..size).map(entry));
        Ok(())
    }

    pub fn get_pixel_map(&self, map: u32, encoding: Encoding, values: &mut dyn ClientSink) -> Result<()> {
        let map = self.api.parse("map", map)?;
        let (entries, (data_type, scale)) = (self.legacy.transfer.map(map), map_scale(map, encoding));
        let Some(mut sink) = self.pack_sink(values, place_array(encoding, entries.len() as u32)?)? else {
            return Ok(());
        };
        for (room, &entry) in sink.view().row_mut(0, 0).chunks_exact_mut(encoding.element_bytes()).zip(entries) {
            let integer = (f64::from(entry) * scale).round();
            match data_type {
                DataType::U16 => room.copy_from_slice(&(integer as u16).to_ne_bytes()),
                DataType::U32 => room.copy_from_slice(&(integer as u32).to_ne_bytes()),
                _ => room.copy_from_slice(&entry.to_ne_bytes()),
            }
        }
        Ok(())
    }
}

fn place_array(encoding: Encoding, count: u32) -> Result<Placement> {
    PixelStore::TIGHT.place(PixelFormat::new(Channels::Red, encoding), Extent::new(count, 1, 1), Dimensions::One)
}

/// The client's type, and its value for an entry of one.
fn map_scale(map: PixelMap, encoding: Encoding) -> (DataType, f64) {
    let (data_type, full) = match encoding {
        Encoding::Unorm16 => (DataType::U16, u16::MAX.into()),
        Encoding::Unorm32 => (DataType::U32, u32::MAX.into()),
        _ => (DataType::Float, 1.0),
    };
    (data_type, if map.holds_indexes() { 1.0 } else { full })
}
