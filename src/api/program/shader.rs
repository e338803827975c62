//! Shader objects.

use super::super::prelude::*;
use tepui_state::program::{PrecisionType, ShaderType};

pub fn glCreateShader(context: &mut Context, ty: GLenum) -> Result<GLuint> {
    context.create_shader(context.api.parse("type", ty)?)
}

pub fn glDeleteShader(context: &mut Context, shader: GLuint) -> Result<()> {
    context.delete_shader(shader)
}

pub fn glIsShader(context: &mut Context, shader: GLuint) -> Result<bool> {
    Ok(context.is_shader(shader))
}

pub unsafe fn glShaderSource(
    context: &mut Context,
    shader: GLuint,
    count: GLsizei,
    strings: *const *const GLchar,
    lengths: *const GLint,
) -> Result<()> {
    let (shader, count) = (context.find_shader(shader)?, non_negative("count", count)?);
    let mut texts = Vec::new();
    texts.try_reserve_exact(count)?;
    // SAFETY: the command's contract.
    unsafe {
        for (index, &string) in client::values("string", strings, count)?.iter().enumerate() {
            ensure!(!string.is_null(), InvalidOperation, "string {index} of {count} is NULL");
            let length = if lengths.is_null() { -1 } else { lengths.add(index).read_unaligned() };
            texts.push(client::text("a string", string, length)?);
        }
    }
    shader.borrow_mut().set_source(&texts)
}

pub fn glCompileShader(context: &mut Context, shader: GLuint) -> Result<()> {
    context.compile_shader(shader).map(super::log_failure)
}

pub unsafe fn glGetShaderiv(context: &mut Context, shader: GLuint, pname: GLenum, params: *mut GLint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(params, context.shader_parameter(shader, pname)?) }
}

pub unsafe fn glGetShaderInfoLog(
    context: &mut Context,
    shader: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    log: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::write_text(context.find_shader(shader)?.borrow().log.as_bytes(), capacity, length, log) }
}

pub unsafe fn glGetShaderSource(
    context: &mut Context,
    shader: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    source: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::write_text(&context.find_shader(shader)?.borrow().source.text, capacity, length, source) }
}

pub unsafe fn glGetShaderPrecisionFormat(
    context: &mut Context,
    shader_type: GLenum,
    precision_type: GLenum,
    range: *mut GLint,
    precision: *mut GLint,
) -> Result<()> {
    context.api.parse_if("shadertype", shader_type, |ty: ShaderType| ty != ShaderType::Geometry)?;
    let format = context.api.parse::<PrecisionType>("precisiontype", precision_type)?.format();
    // SAFETY: the command's contract.
    unsafe {
        client::write_all("range", range, &format.0)?;
        client::write_all("precision", precision, &[format.1])
    }
}

/// A hint. The compiler keeps nothing between shaders, so there is nothing to release.
pub fn glReleaseShaderCompiler(_context: &mut Context) -> Result<()> {
    Ok(())
}

pub fn glShaderBinary(
    _context: &mut Context,
    count: GLsizei,
    _shaders: *const GLuint,
    format: GLenum,
    _binary: *const c_void,
    length: GLsizei,
) -> Result<()> {
    non_negative::<_, usize>("count", count)?;
    non_negative::<_, usize>("length", length)?;
    bail!(
        InvalidEnum,
        "binaryFormat is {}, but GL_NUM_SHADER_BINARY_FORMATS is 0; use glShaderSource",
        gl::EnumName(format)
    )
}
