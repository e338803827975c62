//! Buffer binding points, general and indexed.

use super::Buffer;
use crate::error::{index_below, non_negative};
use crate::object::{name_of, unbind};
use crate::value::Queried;
use crate::{Apis, Context, GlEnum, Object, Result, StateValue, ensure, gl, gl_enum, gl_error, limits};
use std::ops::Range;

gl_enum! {
    pub enum BufferTarget {
        Array = ARRAY_BUFFER,
        ElementArray = ELEMENT_ARRAY_BUFFER,
        CopyRead = COPY_READ_BUFFER in DESKTOP_ES3,
        CopyWrite = COPY_WRITE_BUFFER in DESKTOP_ES3,
        PixelPack = PIXEL_PACK_BUFFER,
        PixelUnpack = PIXEL_UNPACK_BUFFER,
        Texture = TEXTURE_BUFFER in DESKTOP,
        TransformFeedback = TRANSFORM_FEEDBACK_BUFFER in DESKTOP_ES3,
        Uniform = UNIFORM_BUFFER in DESKTOP_ES3,
    }
}

impl BufferTarget {
    pub fn is_indexed(self) -> bool {
        matches!(self, Self::TransformFeedback | Self::Uniform)
    }

    fn binding_name(self) -> u32 {
        match self {
            Self::Array => gl::ARRAY_BUFFER_BINDING,
            Self::ElementArray => gl::ELEMENT_ARRAY_BUFFER_BINDING,
            Self::PixelPack => gl::PIXEL_PACK_BUFFER_BINDING,
            Self::PixelUnpack => gl::PIXEL_UNPACK_BUFFER_BINDING,
            Self::TransformFeedback => gl::TRANSFORM_FEEDBACK_BUFFER_BINDING,
            Self::Uniform => gl::UNIFORM_BUFFER_BINDING,
            Self::CopyRead | Self::CopyWrite | Self::Texture => self.to_gl(),
        }
    }
}

/// Part of a buffer, or with no size the whole of it however it grows.
#[derive(Clone, Default)]
pub struct BufferRange {
    pub buffer: Option<Object<Buffer>>,
    pub offset: usize,
    pub size: Option<usize>,
}

impl BufferRange {
    pub fn whole(buffer: Option<Object<Buffer>>) -> Self {
        Self { buffer, offset: 0, size: None }
    }

    /// A checked offset and size, with no buffer yet.
    pub(crate) fn aligned(offset: isize, size: isize, alignment: usize) -> Result<Self> {
        let offset: usize = non_negative("offset", offset)?;
        ensure!(size > 0, InvalidValue, "size is {size}, but must be positive");
        ensure!(
            offset.is_multiple_of(alignment),
            InvalidValue,
            "offset is {offset}, but must be a multiple of {alignment}"
        );
        Ok(Self { buffer: None, offset, size: Some(size.unsigned_abs()) })
    }

    /// As `aligned`, for transform feedback.
    fn words(offset: isize, size: isize) -> Result<Self> {
        ensure!(size % 4 == 0, InvalidValue, "size is {size}, but must be a multiple of 4");
        Self::aligned(offset, size, 4)
    }

    /// Part of a buffer for transform feedback. Without a buffer, the offset and size are ignored.
    pub fn of_words(buffer: Option<Object<Buffer>>, offset: isize, size: isize) -> Result<Self> {
        Ok(if buffer.is_some() { Self { buffer, ..Self::words(offset, size)? } } else { Self::default() })
    }

    /// The selected bytes that a store of this length has.
    pub fn within(&self, length: usize) -> Range<usize> {
        self.offset.min(length)..self.size.map_or(length, |size| (self.offset + size).min(length))
    }
}

pub struct BufferBindings {
    general: [Option<Object<Buffer>>; BufferTarget::ALL.len()],
    pub uniform: [BufferRange; limits::UNIFORM_BUFFER_BINDINGS],
}

impl Default for BufferBindings {
    fn default() -> Self {
        let uniform = std::array::from_fn(|_| BufferRange::default());
        Self { general: Default::default(), uniform }
    }
}

impl Context {
    #[inline]
    pub fn buffer_binding(&self, target: BufferTarget) -> &Option<Object<Buffer>> {
        match target {
            BufferTarget::ElementArray => &self.vertex_arrays.bound.elements,
            _ => &self.buffers.general[target as usize],
        }
    }

    #[inline]
    pub fn buffer_binding_mut(&mut self, target: BufferTarget) -> &mut Option<Object<Buffer>> {
        match target {
            BufferTarget::ElementArray => &mut self.vertex_arrays.bound.elements,
            _ => &mut self.buffers.general[target as usize],
        }
    }

    fn indexed_bindings(&self, target: BufferTarget) -> &[BufferRange] {
        if target == BufferTarget::Uniform { &self.buffers.uniform } else { &self.feedback.bound.buffers }
    }

    fn indexed_bindings_mut(&mut self, target: BufferTarget) -> &mut [BufferRange] {
        if target == BufferTarget::Uniform { &mut self.buffers.uniform } else { &mut self.feedback.bound.buffers }
    }

    /// The buffer that a call means by `target`.
    pub fn bound_buffer(&self, target: u32) -> Result<Object<Buffer>> {
        let target = self.api.parse("target", target)?;
        self.buffer_binding(target).clone().ok_or_else(|| gl_error!(InvalidOperation, "no buffer is bound to {target}"))
    }

    pub fn named_buffer(&self, name: u32) -> Result<Object<Buffer>> {
        self.shared.buffers.borrow().find(name)
    }

    /// As `named_buffer`, where 0 is none.
    pub fn optional_buffer(&self, name: u32) -> Result<Option<Object<Buffer>>> {
        (name != 0).then(|| self.named_buffer(name)).transpose()
    }

    /// The buffer that binding this name would bind.
    pub fn buffer_to_bind(&self, name: u32) -> Result<Option<Object<Buffer>>> {
        let find = || self.shared.buffers.borrow_mut().find_or_create(name, self.unreserved_names(), Buffer::default);
        (name != 0).then(find).transpose()
    }

    pub fn bind_buffer(&mut self, target: BufferTarget, name: u32) -> Result<()> {
        *self.buffer_binding_mut(target) = self.buffer_to_bind(name)?;
        Ok(())
    }

    /// `glBindBufferRange`, or without `part`'s offset and size `glBindBufferBase`.
    pub fn bind_buffer_at(
        &mut self,
        target: BufferTarget,
        index: u32,
        name: u32,
        part: Option<(isize, isize)>,
    ) -> Result<()> {
        if target == BufferTarget::TransformFeedback {
            self.feedback.bound.check_inactive()?;
        }
        let index = self.binding_index(target, index)?;
        // The range comes first, since finding the buffer may create it. Buffer 0 ignores the range.
        let mut range = match part.filter(|_| name != 0) {
            None => BufferRange::default(),
            Some((offset, size)) if target == BufferTarget::Uniform => {
                BufferRange::aligned(offset, size, limits::UNIFORM_BUFFER_ALIGNMENT)?
            }
            Some((offset, size)) => BufferRange::words(offset, size)?,
        };
        range.buffer = self.buffer_to_bind(name)?;
        self.buffer_binding_mut(target).clone_from(&range.buffer);
        self.indexed_bindings_mut(target)[index] = range;
        Ok(())
    }

    fn binding_index(&self, target: BufferTarget, index: u32) -> Result<usize> {
        index_below("index", index, self.indexed_bindings(target).len(), "the number of binding points")
    }

    /// Unbinds the buffer from this context only; other contexts and unbound containers keep it alive.
    pub fn delete_buffer(&mut self, name: u32) {
        let Some(buffer) = self.shared.buffers.borrow_mut().remove(name) else { return };
        buffer.borrow_mut().mapping = None;
        self.vertex_arrays.bound.detach_buffer(&buffer);
        for &target in BufferTarget::ALL {
            unbind(self.buffer_binding_mut(target), &buffer);
            if target.is_indexed() {
                let ranges = self.indexed_bindings_mut(target).iter_mut();
                ranges
                    .filter(|range| range.buffer.as_ref() == Some(&buffer))
                    .for_each(|range| *range = BufferRange::default());
            }
        }
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let target =
        BufferTarget::ALL.iter().find(|target| target.binding_name() == pname && context.api.is(target.apis()))?;
    Some(name_of(context.buffer_binding(*target)).into())
}

pub(crate) fn query_indexed(context: &Context, pname: u32, index: u32) -> Option<Result<StateValue>> {
    let target = match pname {
        _ if !context.api.is(Apis::DESKTOP_ES3) => return None,
        gl::UNIFORM_BUFFER_BINDING | gl::UNIFORM_BUFFER_START | gl::UNIFORM_BUFFER_SIZE => BufferTarget::Uniform,
        gl::TRANSFORM_FEEDBACK_BUFFER_BINDING
        | gl::TRANSFORM_FEEDBACK_BUFFER_START
        | gl::TRANSFORM_FEEDBACK_BUFFER_SIZE => BufferTarget::TransformFeedback,
        _ => return None,
    };
    Some(context.binding_index(target, index).map(|index| {
        let range = &context.indexed_bindings(target)[index];
        match pname {
            gl::UNIFORM_BUFFER_START | gl::TRANSFORM_FEEDBACK_BUFFER_START => range.offset.into(),
            gl::UNIFORM_BUFFER_SIZE | gl::TRANSFORM_FEEDBACK_BUFFER_SIZE => range.size.unwrap_or(0).into(),
            _ => name_of(&range.buffer).into(),
        }
    }))
}
