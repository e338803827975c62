//! Buffer objects.

use super::pixels::one_pixel;
use super::prelude::*;
use tepui_state::buffer::{Buffer, BufferTarget};
use tepui_state::format::ClientFormat;
use tepui_state::{Answer, Object};

pub unsafe fn glGenBuffers(context: &mut Context, n: GLsizei, buffers: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.shared.buffers.borrow_mut().reserve(unsafe { client::new_names(n, buffers)? })
}

pub unsafe fn glCreateBuffers(context: &mut Context, n: GLsizei, buffers: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.shared.buffers.borrow_mut().create(unsafe { client::new_names(n, buffers)? }, Buffer::default)
}

pub unsafe fn glDeleteBuffers(context: &mut Context, n: GLsizei, buffers: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::names(n, buffers)? }.iter().for_each(|&name| context.delete_buffer(name));
    Ok(())
}

pub fn glIsBuffer(context: &mut Context, buffer: GLuint) -> Result<bool> {
    Ok(context.shared.buffers.borrow().get(buffer).is_some())
}

pub fn glBindBuffer(context: &mut Context, target: GLenum, buffer: GLuint) -> Result<()> {
    context.bind_buffer(context.api.parse("target", target)?, buffer)
}

pub fn glBindBufferBase(context: &mut Context, target: GLenum, index: GLuint, buffer: GLuint) -> Result<()> {
    context.bind_buffer_at(context.api.parse_if("target", target, BufferTarget::is_indexed)?, index, buffer, None)
}

pub fn glBindBufferRange(
    context: &mut Context,
    target: GLenum,
    index: GLuint,
    buffer: GLuint,
    offset: GLintptr,
    size: GLsizeiptr,
) -> Result<()> {
    let target = context.api.parse_if("target", target, BufferTarget::is_indexed)?;
    context.bind_buffer_at(target, index, buffer, Some((offset, size)))
}

pub fn glCopyBufferSubData(
    context: &mut Context,
    read: GLenum,
    write: GLenum,
    read_offset: GLintptr,
    write_offset: GLintptr,
    size: GLsizeiptr,
) -> Result<()> {
    let source = context.bound_buffer(read)?;
    context.bound_buffer(write)?.copy_from(&source, read_offset, write_offset, size)
}

pub fn glCopyNamedBufferSubData(
    context: &mut Context,
    read: GLuint,
    write: GLuint,
    read_offset: GLintptr,
    write_offset: GLintptr,
    size: GLsizeiptr,
) -> Result<()> {
    let source = context.named_buffer(read)?;
    context.named_buffer(write)?.copy_from(&source, read_offset, write_offset, size)
}

pub fn glInvalidateBufferData(context: &mut Context, buffer: GLuint) -> Result<()> {
    context.named_buffer(buffer).map_err(|error| error.with_code(ErrorCode::InvalidValue))?.check_unmapped()
}

/// Invalidation only permits contents to be lost, and keeping them costs nothing.
pub fn glInvalidateBufferSubData(
    context: &mut Context,
    buffer: GLuint,
    offset: GLintptr,
    length: GLsizeiptr,
) -> Result<()> {
    let buffer = context.named_buffer(buffer).map_err(|error| error.with_code(ErrorCode::InvalidValue))?;
    buffer.unmapped_range(offset, length).map(drop)
}

unsafe fn initial_data<'a>(size: GLsizeiptr, data: *const c_void) -> Result<(usize, Option<&'a [u8]>)> {
    let size = non_negative("size", size)?;
    // SAFETY: the command's contract.
    Ok((size, (!data.is_null()).then(|| unsafe { client::slice("data", data.cast(), size) }).transpose()?))
}

unsafe fn get_parameter<T: Answer>(
    context: &Context,
    buffer: Object<Buffer>,
    pname: GLenum,
    params: *mut T,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(params, buffer.parameter(context.api, pname)?) }
}

/// GL 4.6 section 6.2.1 has one error for every bad format and type.
fn clear_format(context: &Context, format: GLenum, data_type: GLenum) -> Result<ClientFormat> {
    ClientFormat::parse(context.api, format, data_type).map_err(|error| error.with_code(ErrorCode::InvalidValue))
}

bound_and_named! {
    |context, buffer| bound_buffer / named_buffer ();

    fn glBufferData /
    fn glNamedBufferData(size: GLsizeiptr, data: *const c_void, usage: GLenum) -> () {
        let (size, data) = initial_data(size, data)?;
        buffer.set_data(size, data, context.api.parse("usage", usage)?)
    }

    fn glBufferStorage /
    fn glNamedBufferStorage(size: GLsizeiptr, data: *const c_void, flags: GLbitfield) -> () {
        let (size, data) = initial_data(size, data)?;
        buffer.set_storage(size, data, flags)
    }

    fn glBufferSubData /
    fn glNamedBufferSubData(offset: GLintptr, size: GLsizeiptr, data: *const c_void) -> () {
        let range = buffer.writable_range(offset, size)?;
        if data.is_null() {
            context.warn_of_null_data(range.len());
        } else {
            // The data may lie in a persistent mapping of this very buffer.
            buffer.borrow_mut().bytes_mut().address().as_ptr().add(range.start).copy_from(data.cast(), range.len());
        }
        Ok(())
    }

    fn glGetBufferSubData /
    fn glGetNamedBufferSubData(offset: GLintptr, size: GLsizeiptr, data: *mut c_void) -> () {
        let range = buffer.range(offset, size)?;
        buffer.check_unmapped()?;
        if !range.is_empty() {
            ensure!(!data.is_null(), InvalidValue, "data is NULL");
            // The room may lie in a persistent mapping of this very buffer.
            data.cast::<u8>().copy_from(buffer.borrow().bytes.address().as_ptr().add(range.start), range.len());
        }
        Ok(())
    }

    fn glMapBuffer /
    fn glMapNamedBuffer(access: GLenum) -> *mut c_void {
        Ok(buffer.map(context.api.parse("access", access)?)?.cast())
    }

    fn glMapBufferRange /
    fn glMapNamedBufferRange(offset: GLintptr, length: GLsizeiptr, access: GLbitfield) -> *mut c_void {
        Ok(buffer.map_range(context.api, offset, length, access)?.cast())
    }

    fn glFlushMappedBufferRange /
    fn glFlushMappedNamedBufferRange(offset: GLintptr, length: GLsizeiptr) -> () {
        buffer.flush_mapped_range(offset, length)
    }

    fn glUnmapBuffer /
    fn glUnmapNamedBuffer() -> bool {
        buffer.unmap().map(|()| true)
    }

    fn glGetBufferParameteriv /
    fn glGetNamedBufferParameteriv(pname: GLenum, params: *mut GLint) -> () {
        get_parameter(context, buffer, pname, params)
    }

    fn glGetBufferParameteri64v /
    fn glGetNamedBufferParameteri64v(pname: GLenum, params: *mut GLint64) -> () {
        get_parameter(context, buffer, pname, params)
    }

    fn glGetBufferPointerv /
    fn glGetNamedBufferPointerv(pname: GLenum, params: *mut *mut c_void) -> () {
        if pname != gl::BUFFER_MAP_POINTER {
            bail!(InvalidEnum, "pname is {}, but must be GL_BUFFER_MAP_POINTER", gl::EnumName(pname));
        }
        client::write_all("params", params, &[buffer.borrow().mapped_address().cast()])
    }
}

bound_and_named! {
    |context, buffer| bound_buffer_to_clear / named_buffer ();

    fn glClearBufferData /
    fn glClearNamedBufferData(internal_format: GLenum, format: GLenum, data_type: GLenum, data: *const c_void) -> () {
        let client = clear_format(context, format, data_type)?;
        buffer.clear(context.api, internal_format, None, client, one_pixel(client, data))
    }

    fn glClearBufferSubData /
    fn glClearNamedBufferSubData(
        internal_format: GLenum, offset: GLintptr, size: GLsizeiptr, format: GLenum, data_type: GLenum,
        data: *const c_void,
    ) -> () {
        let client = clear_format(context, format, data_type)?;
        buffer.clear(context.api, internal_format, Some((offset, size)), client, one_pixel(client, data))
    }
}
