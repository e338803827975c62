//! Vertex array objects and generic arrays.

use super::prelude::*;
use tepui_state::object::name_of;
use tepui_state::vertex_array::{ArrayFormat, IntegerConversion, binding_index, generic_index};

pub unsafe fn glGenVertexArrays(context: &mut Context, n: GLsizei, arrays: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.vertex_arrays.names.reserve(unsafe { client::new_names(n, arrays)? })
}

pub unsafe fn glCreateVertexArrays(context: &mut Context, n: GLsizei, arrays: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.vertex_arrays.names.create(unsafe { client::new_names(n, arrays)? }, Default::default)
}

pub unsafe fn glDeleteVertexArrays(context: &mut Context, n: GLsizei, arrays: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::names(n, arrays)? }.iter().try_for_each(|&name| context.vertex_arrays.delete(name))
}

pub fn glIsVertexArray(context: &mut Context, array: GLuint) -> Result<bool> {
    Ok(context.vertex_arrays.names.get(array).is_some())
}

pub fn glBindVertexArray(context: &mut Context, array: GLuint) -> Result<()> {
    context.vertex_arrays.bind(array)
}

macro_rules! switches {
    ($(fn $bound:ident / fn $named:ident = $on:literal;)+) => {$(
        pub fn $bound(context: &mut Context, index: GLuint) -> Result<()> {
            let slot = generic_index(index)?;
            context.vertex_array_mut().map(|object| object.set_enabled(slot, $on))
        }

        pub fn $named(context: &mut Context, name: GLuint, index: GLuint) -> Result<()> {
            context.with_vertex_array(name, |object| generic_index(index).map(|slot| object.set_enabled(slot, $on)))
        }
    )+};
}

switches! {
    fn glEnableVertexAttribArray / fn glEnableVertexArrayAttrib = true;
    fn glDisableVertexAttribArray / fn glDisableVertexArrayAttrib = false;
}

fn to_floats(normalized: GLboolean) -> IntegerConversion {
    if normalized != 0 { IntegerConversion::Normalized } else { IntegerConversion::Scaled }
}

pub fn glVertexAttribPointer(
    context: &mut Context,
    index: GLuint,
    size: GLint,
    kind: GLenum,
    normalized: GLboolean,
    stride: GLsizei,
    pointer: *const c_void,
) -> Result<()> {
    let (slot, format) = (generic_index(index)?, ArrayFormat::new(context.api, size, kind, to_floats(normalized))?);
    context.set_pointer(slot, format, stride, pointer.expose_provenance())
}

pub fn glVertexAttribIPointer(
    context: &mut Context,
    index: GLuint,
    size: GLint,
    kind: GLenum,
    stride: GLsizei,
    pointer: *const c_void,
) -> Result<()> {
    let (slot, format) =
        (generic_index(index)?, ArrayFormat::new(context.api, size, kind, IntegerConversion::Integer)?);
    context.set_pointer(slot, format, stride, pointer.expose_provenance())
}

pub fn glVertexAttribDivisor(context: &mut Context, index: GLuint, divisor: GLuint) -> Result<()> {
    context.set_divisor(index, divisor)
}

pub fn glVertexArrayAttribFormat(
    context: &mut Context,
    name: GLuint,
    index: GLuint,
    size: GLint,
    kind: GLenum,
    normalized: GLboolean,
    offset: GLuint,
) -> Result<()> {
    let format = ArrayFormat::new(context.api, size, kind, to_floats(normalized));
    context.with_vertex_array(name, |object| object.set_format(index, format?, offset))
}

pub fn glVertexArrayAttribIFormat(
    context: &mut Context,
    name: GLuint,
    index: GLuint,
    size: GLint,
    kind: GLenum,
    offset: GLuint,
) -> Result<()> {
    let format = ArrayFormat::new(context.api, size, kind, IntegerConversion::Integer);
    context.with_vertex_array(name, |object| object.set_format(index, format?, offset))
}

/// ARB_direct_state_access has this command only together with ARB_vertex_attrib_64bit.
pub fn glVertexArrayAttribLFormat(_: &mut Context, _: GLuint, _: GLuint, _: GLint, _: GLenum, _: GLuint) -> Result<()> {
    bail!(InvalidOperation, "shaders have no 64-bit attributes; glVertexArrayAttribFormat converts GL_DOUBLE arrays")
}

pub fn glVertexArrayAttribBinding(context: &mut Context, name: GLuint, index: GLuint, binding: GLuint) -> Result<()> {
    context.with_vertex_array(name, |object| {
        object.arrays[generic_index(index)?].binding = binding_index(binding)? as u8;
        Ok(())
    })
}

pub fn glVertexArrayBindingDivisor(
    context: &mut Context,
    name: GLuint,
    binding: GLuint,
    divisor: GLuint,
) -> Result<()> {
    context
        .with_vertex_array(name, |object| binding_index(binding).map(|index| object.bindings[index].divisor = divisor))
}

pub fn glVertexArrayElementBuffer(context: &mut Context, name: GLuint, buffer: GLuint) -> Result<()> {
    let buffer = context.optional_buffer(buffer)?;
    context.with_vertex_array(name, |object| {
        object.elements = buffer;
        Ok(())
    })
}

pub fn glVertexArrayVertexBuffer(
    context: &mut Context,
    name: GLuint,
    binding: GLuint,
    buffer: GLuint,
    offset: GLintptr,
    stride: GLsizei,
) -> Result<()> {
    let buffer = context.buffer_to_bind(buffer)?;
    context.with_vertex_array(name, |object| object.set_buffer(binding, buffer, offset, stride))
}

/// A bad entry gives an error and is skipped, and the others are still bound (GL 4.6 section 10.3.2).
pub unsafe fn glVertexArrayVertexBuffers(
    context: &mut Context,
    name: GLuint,
    first: GLuint,
    count: GLsizei,
    buffers: *const GLuint,
    offsets: *const GLintptr,
    strides: *const GLsizei,
) -> Result<()> {
    context.with_vertex_array(name, |_| Ok(()))?;
    let count: u32 = non_negative("count", count)?;
    let last = first.saturating_add(count).saturating_sub(1);
    binding_index(last).map_err(|error| error.with_code(ErrorCode::InvalidOperation))?;
    let given = if buffers.is_null() { 0 } else { count as usize };
    // SAFETY: the command's contract.
    let (buffers, offsets, strides) = unsafe {
        let buffers = client::values("buffers", buffers, given)?;
        (buffers, client::values("offsets", offsets, given)?, client::values("strides", strides, given)?)
    };
    let mut outcome = Ok(());
    for (index, binding) in (first..first + count).enumerate() {
        let (buffer, offset, stride) =
            if given == 0 { (0, 0, 16) } else { (buffers[index], offsets[index], strides[index]) };
        let buffer = context.optional_buffer(buffer);
        outcome =
            outcome.and(context.with_vertex_array(name, |object| object.set_buffer(binding, buffer?, offset, stride)));
    }
    outcome
}

macro_rules! attribute_getters {
    ($(fn $name:ident -> $type:ty = $current:expr;)+) => {$(
        pub unsafe fn $name(context: &mut Context, index: GLuint, pname: GLenum, params: *mut $type) -> Result<()> {
            let value = context.attribute_parameter(index, pname, |bits| bits.map($current).into())?;
            // SAFETY: the command's contract.
            unsafe { client::answer(params, value) }
        }
    )+};
}

attribute_getters! {
    fn glGetVertexAttribfv -> GLfloat = f32::from_bits;
    fn glGetVertexAttribdv -> GLdouble = f32::from_bits;
    fn glGetVertexAttribiv -> GLint = f32::from_bits;
    fn glGetVertexAttribIiv -> GLint = u32::cast_signed;
    fn glGetVertexAttribIuiv -> GLuint = std::convert::identity;
}

pub unsafe fn glGetVertexAttribPointerv(
    context: &mut Context,
    index: GLuint,
    pname: GLenum,
    pointer: *mut *mut c_void,
) -> Result<()> {
    let address = context.vertex_arrays.bound.arrays[generic_index(index)?].given_pointer;
    if pname != gl::VERTEX_ATTRIB_ARRAY_POINTER {
        return Err(enums::unknown("pname", pname));
    }
    // SAFETY: the command's contract.
    unsafe { client::write_all("pointer", pointer, &[std::ptr::with_exposed_provenance_mut(address)]) }
}

pub unsafe fn glGetVertexArrayiv(context: &mut Context, name: GLuint, pname: GLenum, param: *mut GLint) -> Result<()> {
    let value = context.with_vertex_array(name, |object| match pname {
        gl::ELEMENT_ARRAY_BUFFER_BINDING => Ok(name_of(&object.elements).into()),
        _ => Err(enums::unknown("pname", pname)),
    })?;
    // SAFETY: the command's contract.
    unsafe { client::answer(param, value) }
}

pub unsafe fn glGetVertexArrayIndexediv(
    context: &mut Context,
    name: GLuint,
    index: GLuint,
    pname: GLenum,
    param: *mut GLint,
) -> Result<()> {
    let api = context.api;
    // SAFETY: the command's contract.
    unsafe {
        client::answer(param, context.with_vertex_array(name, |object| object.indexed_parameter(api, index, pname))?)
    }
}

pub unsafe fn glGetVertexArrayIndexed64iv(
    context: &mut Context,
    name: GLuint,
    index: GLuint,
    pname: GLenum,
    param: *mut GLint64,
) -> Result<()> {
    let value = context.with_vertex_array(name, |object| match pname {
        gl::VERTEX_BINDING_OFFSET => Ok(object.bindings[binding_index(index)?].offset.into()),
        _ => Err(enums::unknown("pname", pname)),
    })?;
    // SAFETY: the command's contract.
    unsafe { client::answer(param, value) }
}
