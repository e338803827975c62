//! Program objects.

pub(crate) mod handles;
pub(crate) mod reflection;
pub(crate) mod shader;
pub(crate) mod uniform;

use super::prelude::*;
use std::borrow::Cow;
use tepui_base::memory;
use tepui_dispatch::logging::PROGRAM;

const LONG_NAME_BYTES: usize = 64 << 10;

/// The name of a GLSL variable. One that is not UTF-8 matches nothing.
unsafe fn variable_name<'a>(name: *const GLchar) -> Result<Cow<'a, str>> {
    // SAFETY: the command's contract.
    let name = unsafe { client::text("the name", name, -1)? };
    if name.len() > LONG_NAME_BYTES {
        // It may be copied, and quoted in a message.
        memory::check_room(16 * name.len())?;
    }
    Ok(String::from_utf8_lossy(name))
}

unsafe fn variable_names(count: usize, names: *const *const GLchar) -> Result<Vec<String>> {
    let mut copies = Vec::new();
    copies.try_reserve_exact(count)?;
    // SAFETY: the command's contract.
    for &name in unsafe { client::values("the array of names", names, count)? }.iter() {
        memory::check()?;
        // SAFETY: as above.
        copies.push(unsafe { variable_name(name)? }.into());
    }
    Ok(copies)
}

fn log_failure(explanation: Option<String>) {
    explanation.into_iter().for_each(|text| log::warn!(target: PROGRAM, "{text}"));
}

pub fn glCreateProgram(context: &mut Context) -> Result<GLuint> {
    context.create_program()
}

pub fn glDeleteProgram(context: &mut Context, program: GLuint) -> Result<()> {
    context.delete_program(program)
}

pub fn glIsProgram(context: &mut Context, program: GLuint) -> Result<bool> {
    Ok(context.is_program(program))
}

pub fn glAttachShader(context: &mut Context, program: GLuint, shader: GLuint) -> Result<()> {
    context.attach_shader(program, shader)
}

pub fn glDetachShader(context: &mut Context, program: GLuint, shader: GLuint) -> Result<()> {
    context.detach_shader(program, shader)
}

pub unsafe fn glGetAttachedShaders(
    context: &mut Context,
    program: GLuint,
    capacity: GLsizei,
    count: *mut GLsizei,
    shaders: *mut GLuint,
) -> Result<()> {
    let capacity = non_negative("maxCount", capacity)?;
    let names: Vec<GLuint> =
        context.find_program(program)?.borrow().shaders.iter().take(capacity).map(|it| it.name()).collect();
    // SAFETY: the command's contract.
    unsafe {
        client::write_all("shaders", shaders, &names)?;
        client::write_optional(count, names.len() as GLsizei);
    }
    Ok(())
}

pub fn glLinkProgram(context: &mut Context, program: GLuint) -> Result<()> {
    context.link_program(program).map(log_failure)
}

pub fn glUseProgram(context: &mut Context, program: GLuint) -> Result<()> {
    context.use_program(program)
}

pub fn glValidateProgram(context: &mut Context, program: GLuint) -> Result<()> {
    context.find_program(program).map(|program| program.validate())
}

pub unsafe fn glGetProgramiv(context: &mut Context, program: GLuint, pname: GLenum, params: *mut GLint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(params, context.program_parameter(program, pname)?) }
}

pub unsafe fn glGetProgramInfoLog(
    context: &mut Context,
    program: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    log: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::write_text(context.find_program(program)?.borrow().log.as_bytes(), capacity, length, log) }
}

pub unsafe fn glBindAttribLocation(
    context: &mut Context,
    program: GLuint,
    index: GLuint,
    name: *const GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    context.find_program(program)?.borrow_mut().bind_attribute(index, unsafe { variable_name(name)? }.into())
}

pub unsafe fn glBindFragDataLocation(
    context: &mut Context,
    program: GLuint,
    color: GLuint,
    name: *const GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { glBindFragDataLocationIndexed(context, program, color, 0, name) }
}

pub unsafe fn glBindFragDataLocationIndexed(
    context: &mut Context,
    program: GLuint,
    color: GLuint,
    index: GLuint,
    name: *const GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    context.find_program(program)?.borrow_mut().bind_output(color, index, unsafe { variable_name(name)? }.into())
}

pub unsafe fn glTransformFeedbackVaryings(
    context: &mut Context,
    program: GLuint,
    count: GLsizei,
    varyings: *const *const GLchar,
    mode: GLenum,
) -> Result<()> {
    let (mode, count) = (context.api.parse("bufferMode", mode)?, non_negative("count", count)?);
    // SAFETY: the command's contract.
    context.find_program(program)?.borrow_mut().set_captured(count, mode, || unsafe { variable_names(count, varyings) })
}

pub fn glProgramParameteri(context: &mut Context, program: GLuint, pname: GLenum, value: GLint) -> Result<()> {
    context.find_program(program)?.borrow_mut().set_parameter(pname, value)
}

pub unsafe fn glGetProgramBinary(
    context: &mut Context,
    program: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    _format: *mut GLenum,
    _binary: *mut c_void,
) -> Result<()> {
    let program = context.find_program(program)?;
    non_negative::<_, usize>("bufSize", capacity)?;
    // SAFETY: the command's contract. Programs that ignore the error then save nothing.
    unsafe { client::write_optional(length, 0) };
    bail!(InvalidOperation, "{program} has no binary: GL_NUM_PROGRAM_BINARY_FORMATS is 0")
}

pub fn glProgramBinary(
    context: &mut Context,
    program: GLuint,
    format: GLenum,
    _binary: *const c_void,
    length: GLsizei,
) -> Result<()> {
    context.find_program(program)?;
    non_negative::<_, usize>("length", length)?;
    bail!(
        InvalidEnum,
        "binaryFormat is {}, but GL_NUM_PROGRAM_BINARY_FORMATS is 0; compile from source",
        gl::EnumName(format)
    )
}
