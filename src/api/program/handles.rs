//! The calls of ARB_shader_objects that take a shader or a program alike. The others are aliases of core calls.

use super::super::prelude::*;
use super::shader::glGetShaderInfoLog;
use super::{glGetAttachedShaders, glGetProgramInfoLog};
use tepui_state::{Object, StateValue};

pub fn glDeleteObjectARB(context: &mut Context, object: GLhandleARB) -> Result<()> {
    if context.is_shader(object) { context.delete_shader(object) } else { context.delete_program(object) }
}

pub fn glGetHandleARB(context: &mut Context, pname: GLenum) -> Result<GLhandleARB> {
    ensure!(
        pname == gl::PROGRAM_OBJECT_ARB,
        InvalidEnum,
        "pname is {}, but must be GL_PROGRAM_OBJECT_ARB",
        gl::EnumName(pname)
    );
    Ok(context.current_program().map_or(0, Object::name))
}

fn parameter(context: &Context, object: GLhandleARB, pname: GLenum) -> Result<StateValue> {
    match (context.is_shader(object), pname) {
        (true, gl::OBJECT_TYPE_ARB) => Ok(gl::SHADER_OBJECT_ARB.into()),
        (true, _) => context.shader_parameter(object, pname),
        (false, gl::OBJECT_TYPE_ARB) => context.find_program(object).map(|_| gl::PROGRAM_OBJECT_ARB.into()),
        (false, _) => context.program_parameter(object, pname),
    }
}

pub unsafe fn glGetObjectParameterivARB(
    context: &mut Context,
    object: GLhandleARB,
    pname: GLenum,
    params: *mut GLint,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(params, parameter(context, object, pname)?) }
}

pub unsafe fn glGetObjectParameterfvARB(
    context: &mut Context,
    object: GLhandleARB,
    pname: GLenum,
    params: *mut GLfloat,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(params, parameter(context, object, pname)?) }
}

pub unsafe fn glGetInfoLogARB(
    context: &mut Context,
    object: GLhandleARB,
    capacity: GLsizei,
    length: *mut GLsizei,
    log: *mut GLchar,
) -> Result<()> {
    let get = if context.is_shader(object) { glGetShaderInfoLog } else { glGetProgramInfoLog };
    // SAFETY: the command's contract.
    unsafe { get(context, object, capacity, length, log) }
}

pub unsafe fn glGetAttachedObjectsARB(
    context: &mut Context,
    program: GLhandleARB,
    capacity: GLsizei,
    count: *mut GLsizei,
    objects: *mut GLhandleARB,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { glGetAttachedShaders(context, program, capacity, count, objects) }
}
