//! Query objects and conditional rendering.

use super::prelude::*;
use tepui_state::queries::Query;

pub unsafe fn glGenQueries(context: &mut Context, n: GLsizei, ids: *mut GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    context.counters.names.reserve(unsafe { client::new_names(n, ids)? })
}

pub unsafe fn glCreateQueries(context: &mut Context, target: GLenum, n: GLsizei, ids: *mut GLuint) -> Result<()> {
    let target = context.api.parse("target", target)?;
    // SAFETY: the command's contract.
    context.counters.names.create(unsafe { client::new_names(n, ids)? }, || Query::new(target))
}

pub unsafe fn glDeleteQueries(context: &mut Context, n: GLsizei, ids: *const GLuint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::names(n, ids)? }.iter().for_each(|&name| context.delete_query(name));
    Ok(())
}

pub fn glIsQuery(context: &mut Context, id: GLuint) -> Result<bool> {
    Ok(context.counters.names.get(id).is_some())
}

pub fn glBeginQuery(context: &mut Context, target: GLenum, id: GLuint) -> Result<()> {
    context.begin_query(target, id)
}

pub fn glEndQuery(context: &mut Context, target: GLenum) -> Result<()> {
    context.end_query(target)
}

pub fn glQueryCounter(context: &mut Context, id: GLuint, target: GLenum) -> Result<()> {
    context.record_timestamp(id, target)
}

pub unsafe fn glGetQueryiv(context: &mut Context, target: GLenum, pname: GLenum, params: *mut GLint) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(params, context.query_target_parameter(target, pname)?) }
}

macro_rules! result_getters {
    ($(fn $to_client:ident / fn $to_buffer:ident -> $type:ty;)+) => {$(
        pub unsafe fn $to_client(context: &mut Context, id: GLuint, pname: GLenum, params: *mut $type) -> Result<()> {
            if context.is_lost() && pname == gl::QUERY_RESULT_AVAILABLE {
                // SAFETY: the command's contract.
                unsafe { client::write_optional(params, 1) };
            }
            context.check_not_lost()?;
            // SAFETY: the command's contract.
            unsafe { client::answer(params, context.query_object_parameter(id, pname)?) }
        }

        pub fn $to_buffer(context: &mut Context, id: GLuint, buffer: GLuint, pname: GLenum, offset: GLintptr) -> Result<()> {
            let bytes = context.query_object_parameter(id, pname)?.answers::<$type>()[0].to_ne_bytes();
            let buffer = context.named_buffer(buffer)?;
            non_negative::<_, usize>("offset", offset)?;
            let range = buffer.unmapped_range(offset, bytes.len() as isize);
            let range = range.map_err(|error| error.with_code(ErrorCode::InvalidOperation))?;
            buffer.borrow_mut().bytes_mut()[range].copy_from_slice(&bytes);
            Ok(())
        }
    )+};
}

result_getters! {
    fn glGetQueryObjectiv / fn glGetQueryBufferObjectiv -> GLint;
    fn glGetQueryObjectuiv / fn glGetQueryBufferObjectuiv -> GLuint;
    fn glGetQueryObjecti64v / fn glGetQueryBufferObjecti64v -> GLint64;
    fn glGetQueryObjectui64v / fn glGetQueryBufferObjectui64v -> GLuint64;
}

pub fn glBeginConditionalRender(context: &mut Context, id: GLuint, mode: GLenum) -> Result<()> {
    context.begin_conditional_render(id, mode)
}

pub fn glEndConditionalRender(context: &mut Context) -> Result<()> {
    context.end_conditional_render()
}
