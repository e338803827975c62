//! The draw calls.

use super::prelude::*;
use tepui_state::draw::{IndexType, VertexRange};

/// # Safety
/// The enabled client arrays hold the selected vertices, and client index pointers the selected indexes.
unsafe fn draw(context: &mut Context, mode: GLenum, selections: &[VertexRange], instances: GLsizei) -> Result<()> {
    // SAFETY: the caller's promise. The state asks only for selected bytes, and never at a null address.
    context.draw_arrays(mode, selections, instances, &|address, length| unsafe { client_memory(address, length) })
}

/// # Safety
/// The client vouches for these bytes for the length of the call.
pub(super) unsafe fn client_memory<'a>(address: usize, length: usize) -> &'a [u8] {
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(std::ptr::with_exposed_provenance(address), length) }
}

pub unsafe fn glDrawArrays(context: &mut Context, mode: GLenum, first: GLint, count: GLsizei) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { glDrawArraysInstanced(context, mode, first, count, 1) }
}

pub unsafe fn glDrawArraysInstanced(
    context: &mut Context,
    mode: GLenum,
    first: GLint,
    count: GLsizei,
    instances: GLsizei,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { draw(context, mode, &[VertexRange::run(first, count)?], instances) }
}

pub unsafe fn glDrawTransformFeedback(context: &mut Context, mode: GLenum, id: GLuint) -> Result<()> {
    let count = context.recorded_vertices(id)?;
    // SAFETY: the command's contract.
    unsafe { glDrawArrays(context, mode, 0, count) }
}

pub unsafe fn glDrawElementsInstancedBaseVertex(
    context: &mut Context,
    mode: GLenum,
    count: GLsizei,
    kind: GLenum,
    indices: *const c_void,
    instances: GLsizei,
    base_vertex: GLint,
) -> Result<()> {
    let kind = context.api.parse("type", kind)?;
    let selection = VertexRange::indexed(count, kind, indices.expose_provenance(), base_vertex)?;
    // SAFETY: the command's contract.
    unsafe { draw(context, mode, &[selection], instances) }
}

/// Defines the calls that leave out some arguments of `glDrawElementsInstancedBaseVertex`. A range is only a hint.
macro_rules! element_draws {
    ($(fn $name:ident($([$start:ident, $end:ident])? $($extra:ident)?) = ($instances:expr, $base_vertex:expr);)+) => {$(
        pub unsafe fn $name(
            context: &mut Context,
            mode: GLenum,
            $($start: GLuint, $end: GLuint,)?
            count: GLsizei,
            kind: GLenum,
            indices: *const c_void,
            $($extra: GLint,)?
        ) -> Result<()> {
            $(ensure!($start <= $end, InvalidValue, "start is {}, but must not exceed end, {}", $start, $end);)?
            // SAFETY: the command's contract.
            unsafe { glDrawElementsInstancedBaseVertex(context, mode, count, kind, indices, $instances, $base_vertex) }
        }
    )+};
}

element_draws! {
    fn glDrawElements() = (1, 0);
    fn glDrawElementsInstanced(instances) = (instances, 0);
    fn glDrawElementsBaseVertex(base_vertex) = (1, base_vertex);
    fn glDrawRangeElements([start, end]) = (1, 0);
    fn glDrawRangeElementsBaseVertex([start, end] base_vertex) = (1, base_vertex);
}

fn selections(count: usize, select: impl Fn(usize) -> Result<VertexRange>) -> Result<Vec<VertexRange>> {
    let mut selections = Vec::new();
    selections.try_reserve_exact(count)?;
    for index in 0..count {
        selections.push(select(index)?);
    }
    Ok(selections)
}

pub unsafe fn glMultiDrawArrays(
    context: &mut Context,
    mode: GLenum,
    first: *const GLint,
    count: *const GLsizei,
    draw_count: GLsizei,
) -> Result<()> {
    let draws = non_negative("drawcount", draw_count)?;
    // SAFETY: the command's contract.
    unsafe {
        let (firsts, counts) = (client::values("first", first, draws)?, client::values("count", count, draws)?);
        draw(context, mode, &selections(draws, |index| VertexRange::run(firsts[index], counts[index]))?, 1)
    }
}

pub unsafe fn glMultiDrawElements(
    context: &mut Context,
    mode: GLenum,
    count: *const GLsizei,
    kind: GLenum,
    indices: *const *const c_void,
    draw_count: GLsizei,
) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { glMultiDrawElementsBaseVertex(context, mode, count, kind, indices, draw_count, std::ptr::null()) }
}

/// Null base vertices are all zero.
pub unsafe fn glMultiDrawElementsBaseVertex(
    context: &mut Context,
    mode: GLenum,
    count: *const GLsizei,
    kind: GLenum,
    indices: *const *const c_void,
    draw_count: GLsizei,
    base_vertex: *const GLint,
) -> Result<()> {
    let draws = non_negative("drawcount", draw_count)?;
    let kind: IndexType = context.api.parse("type", kind)?;
    // SAFETY: the command's contract.
    unsafe {
        let (counts, pointers) = (client::values("count", count, draws)?, client::values("indices", indices, draws)?);
        let bases = client::values("basevertex", base_vertex, if base_vertex.is_null() { 0 } else { draws })?;
        let select = |index: usize| {
            let base = bases.get(index).copied().unwrap_or(0);
            VertexRange::indexed(counts[index], kind, pointers[index].expose_provenance(), base)
        };
        draw(context, mode, &selections(draws, select)?, 1)
    }
}

pub fn glPrimitiveRestartIndex(context: &mut Context, index: GLuint) -> Result<()> {
    context.restart_index = index;
    Ok(())
}
