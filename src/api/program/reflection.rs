//! Queries about what is active in a linked program.

use super::super::prelude::*;
use super::{variable_name, variable_names};
use tepui_state::program::{ActiveVariable, Executable};

/// Defines the calls that look a name up in a linked program, and give -1 if it is not there.
macro_rules! locators {
    ($(fn $command:ident = |$linked:ident, $name:ident| $find:expr;)+) => {$(
        pub unsafe fn $command(context: &mut Context, program: GLuint, name: *const GLchar) -> Result<GLint> {
            let executable = context.find_program(program)?.linked()?;
            // SAFETY: the command's contract.
            let ($linked, $name) = (&executable.borrow().linked, &unsafe { variable_name(name)? });
            Ok($find.map_or(-1, |found: u32| found as GLint))
        }
    )+};
}

locators! {
    fn glGetAttribLocation = |linked, name| linked.attribute_location(name);
    fn glGetUniformLocation = |linked, name| linked.uniform_location(name);
    fn glGetFragDataLocation = |linked, name| linked.output_location(name).map(|(location, _)| location);
    fn glGetFragDataIndex = |linked, name| linked.output_location(name).map(|(_, index)| index);
}

pub unsafe fn glGetProgramResourceLocationIndex(
    context: &mut Context,
    program: GLuint,
    interface: GLenum,
    name: *const GLchar,
) -> Result<GLint> {
    ensure!(
        interface == gl::PROGRAM_OUTPUT,
        InvalidEnum,
        "programInterface is {}, but must be GL_PROGRAM_OUTPUT",
        gl::EnumName(interface)
    );
    // SAFETY: the command's contract.
    unsafe { glGetFragDataIndex(context, program, name) }
}

/// Defines the calls that give the name, size and type of an entry in one of a program's lists.
macro_rules! describers {
    ($(fn $command:ident = $describe:path;)+) => {$(
        pub unsafe fn $command(
            context: &mut Context,
            program: GLuint,
            index: GLuint,
            capacity: GLsizei,
            length: *mut GLsizei,
            size: *mut GLint,
            ty: *mut GLenum,
            name: *mut GLchar,
        ) -> Result<()> {
            let active: ActiveVariable = $describe(&context.find_program(program)?.described().borrow(), index)?;
            // SAFETY: the command's contract.
            unsafe {
                client::write_text(active.name.as_bytes(), capacity, length, name)?;
                client::write_optional(size, active.size as GLint);
                client::write_optional(ty, active.ty);
            }
            Ok(())
        }
    )+};
}

describers! {
    fn glGetActiveAttrib = Executable::active_attribute;
    fn glGetActiveUniform = Executable::active_uniform;
    fn glGetTransformFeedbackVarying = Executable::captured_varying;
}

pub unsafe fn glGetActiveUniformName(
    context: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    name: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe {
        glGetActiveUniform(context, program, index, capacity, length, std::ptr::null_mut(), std::ptr::null_mut(), name)
    }
}

pub unsafe fn glGetUniformIndices(
    context: &mut Context,
    program: GLuint,
    count: GLsizei,
    names: *const *const GLchar,
    indices: *mut GLuint,
) -> Result<()> {
    let executable = context.find_program(program)?.described();
    // SAFETY: the command's contract.
    let names = unsafe { variable_names(non_negative("uniformCount", count)?, names)? };
    let mut found = Vec::new();
    found.try_reserve_exact(names.len())?;
    found.extend(names.iter().map(|name| executable.borrow().uniform_index(name)));
    // SAFETY: the command's contract.
    unsafe { client::write_all("uniformIndices", indices, &found) }
}

pub unsafe fn glGetActiveUniformsiv(
    context: &mut Context,
    program: GLuint,
    count: GLsizei,
    indices: *const GLuint,
    pname: GLenum,
    params: *mut GLint,
) -> Result<()> {
    let executable = context.find_program(program)?.described();
    // SAFETY: the command's contract.
    unsafe {
        let indices = client::values("uniformIndices", indices, non_negative("uniformCount", count)?)?;
        client::write_all("params", params, &executable.borrow().uniform_properties(context, &indices, pname)?)
    }
}

pub unsafe fn glGetUniformBlockIndex(context: &mut Context, program: GLuint, name: *const GLchar) -> Result<GLuint> {
    // SAFETY: the command's contract.
    Ok(context.find_program(program)?.described().borrow().block_index(&unsafe { variable_name(name)? }))
}

pub unsafe fn glGetActiveUniformBlockiv(
    context: &mut Context,
    program: GLuint,
    index: GLuint,
    pname: GLenum,
    params: *mut GLint,
) -> Result<()> {
    let value = context.find_program(program)?.described().borrow().block_parameter(context, index, pname)?;
    // SAFETY: the command's contract.
    unsafe { client::answer(params, value) }
}

pub unsafe fn glGetActiveUniformBlockName(
    context: &mut Context,
    program: GLuint,
    index: GLuint,
    capacity: GLsizei,
    length: *mut GLsizei,
    name: *mut GLchar,
) -> Result<()> {
    let executable = context.find_program(program)?.described();
    // SAFETY: the command's contract.
    unsafe { client::write_text(executable.borrow().block(index)?.name.as_bytes(), capacity, length, name) }
}
