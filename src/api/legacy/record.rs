//! Putting a call in a display list. The generated `record_…` functions say what each pointer leads to.

use super::list::{self, name_bytes};
pub use super::list_word::ListWord;
use crate::api::enter::{Effect, enter};
use crate::api::pixels::UnpackPointer;
use crate::api::prelude::*;
use std::sync::Arc;
use tepui_base::Bytes;
use tepui_dispatch::Command;
use tepui_state::format::ClientFormat;
use tepui_state::legacy::arrays::ClientArray;
use tepui_state::legacy::evaluator;
use tepui_state::legacy::limits::PIXEL_MAP_SIZE;
use tepui_state::legacy::list::{Call, ListEntry};
use tepui_state::legacy::pixels::GivenPixels;
use tepui_state::texture::{Part, TargetPart};
use tepui_state::transfer::Dimensions;
use tepui_state::{Api, Error, GlEnum};
use tepui_texel::{Encoding, Image};

pub use tepui_state::legacy::parameter_count;

#[derive(Clone, Copy)]
pub struct PixelArguments {
    format: GLenum,
    data_type: GLenum,
    dimensions: Dimensions,
    size: [GLsizei; 3],
}

/// What a pointer argument leads to. Where the other arguments are wrong it is nothing: the list then holds a null
/// pointer, and the command raises its error when it is executed.
#[derive(Clone, Copy)]
pub enum Pointee {
    Bytes(usize),
    Pixels(PixelArguments),
    Blocks(PixelArguments, GLsizei),
    /// Values that may lie in the unpack buffer.
    Array(Encoding, u32),
}

impl PixelArguments {
    fn new(format: GLenum, data_type: GLenum, dimensions: usize, size: [GLsizei; 3]) -> Self {
        Self {
            format,
            data_type,
            dimensions: [Dimensions::One, Dimensions::Two, Dimensions::Three][dimensions - 1],
            size,
        }
    }

    fn at(self, source: &UnpackPointer) -> GivenPixels<'_> {
        let Self { format, data_type, dimensions, size } = self;
        GivenPixels { format, data_type, dimensions, size, source }
    }
}

impl Pointee {
    pub fn values<T>(count: i64) -> Self {
        Self::Bytes(usize::try_from(count).unwrap_or(0) * size_of::<T>())
    }

    pub fn list_names(count: GLsizei, kind: GLenum) -> Self {
        Self::values::<u8>(i64::from(count) * name_bytes(kind).unwrap_or(0) as i64)
    }

    pub fn texel(format: GLenum, data_type: GLenum) -> Self {
        let client = ClientFormat::parse(Api::Compatibility, format, data_type);
        Self::Bytes(client.map_or(0, |client| client.pixel.texel_bytes()))
    }

    pub fn pixels(format: GLenum, data_type: GLenum, dimensions: usize, size: [GLsizei; 3]) -> Self {
        Self::Pixels(PixelArguments::new(format, data_type, dimensions, size))
    }

    pub fn bitmap(dimensions: usize, size: [GLsizei; 3]) -> Self {
        Self::pixels(gl::COLOR_INDEX, gl::BITMAP, dimensions, size)
    }

    pub fn blocks(format: GLenum, image_size: GLsizei, dimensions: usize, size: [GLsizei; 3]) -> Self {
        Self::Blocks(PixelArguments::new(format, gl::NONE, dimensions, size), image_size)
    }

    pub fn pixel_map<T>(size: GLsizei) -> Self {
        let encoding = if size_of::<T>() == 2 { Encoding::Uint16 } else { Encoding::Uint32 };
        Self::Array(encoding, if size as usize <= PIXEL_MAP_SIZE { size as u32 } else { 0 })
    }

    /// # Safety
    /// `pointer` has the contract of the argument that this describes.
    unsafe fn copy(self, context: &Context, pointer: *const c_void) -> Result<Option<Bytes>> {
        // SAFETY: the caller's promise.
        let source = &unsafe { UnpackPointer::new(pointer) };
        let image = match self {
            Self::Bytes(count) => {
                // SAFETY: the caller's promise.
                let bytes = unsafe { client::slice("", pointer.cast(), count) }.ok().filter(|_| count > 0);
                return bytes.map(Bytes::copy_of).transpose().map_err(Error::from);
            }
            Self::Pixels(shape) if !shape.at(source).is_well_formed(context.api) => None,
            Self::Pixels(shape) => context.copy_pixels_in(&shape.at(source))?,
            Self::Blocks(shape, image_size) => context.copy_blocks_in(&shape.at(source), image_size)?,
            Self::Array(encoding, count) => context.copy_array_in(source, encoding, count)?,
        };
        Ok(image.map(Image::into_bytes))
    }
}

pub fn control_values(target: GLenum, strides: [GLint; 2], orders: [GLint; 2]) -> i64 {
    evaluator::control_values(target, strides, orders).map_or(0, |count| count as i64)
}

pub fn cleared_values(buffer: GLenum) -> i64 {
    if buffer == gl::COLOR { 4 } else { 1 }
}

/// Calls with a proxy target are executed at once (GL 3.3 section 5.5.1).
pub fn is_proxy(target: GLenum) -> bool {
    TargetPart::parse(Api::Compatibility, target, |at| at.part == Part::Proxy).is_ok()
}

/// So are those that switch an array (EXT_vertex_array).
pub fn is_client_state(cap: GLenum) -> bool {
    ClientArray::from_gl(cap).is_some()
}

/// Adds a call to the open list, and executes it if the list's mode says so.
///
/// # Safety
/// A context is current, as for `enter`. `words` are the command's arguments, with its contract, and `pointees` has
/// the position of each pointer among them.
pub unsafe fn record(command: Command, words: &[u64], pointees: &[(usize, Pointee)]) {
    let add = |context: &mut Context| {
        let (mut words, mut data) = (Box::<[u64]>::from(words), Vec::new());
        for &(position, pointee) in pointees {
            // SAFETY: the caller's promise.
            let copy = unsafe { pointee.copy(context, ListWord::from_word(words[position]))? };
            words[position] = copy.as_ref().map_or(0, |copy| copy.as_ptr().to_word());
            data.extend(copy);
        }
        let has_pixels = pointees.iter().any(|(_, pointee)| !matches!(pointee, Pointee::Bytes(_)));
        let call = Arc::new(Call { command: command.index() as u16, words, data: data.into(), has_pixels });
        Ok(context.record(ListEntry::Call(call.clone()))?.then_some(call))
    };
    // SAFETY: the caller's promise.
    unsafe {
        let context = tepui_dispatch::current_context();
        if let Some(call) = enter(command, Effect::None, None, add) {
            list::run_unrecorded(context, &call);
        }
    }
}

/// Stands in for the instanced draws (GL 3.3 section 5.5.1).
///
/// # Safety
/// As for `enter`.
pub unsafe fn refuse(command: Command) {
    // SAFETY: the caller's promise.
    unsafe {
        enter(command, Effect::None, (), |_| bail!(InvalidOperation, "a display list cannot hold an instanced draw"))
    }
}
