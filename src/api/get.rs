//! Errors, strings, `glGet`, `glEnable` and hints.

use super::prelude::*;
use tepui_state::GlEnum;
use tepui_state::hint::HintTarget;
use tepui_state::identity::StringName;

pub fn glGetError(context: &mut Context) -> Result<GLenum> {
    let is_reported =
        |code: &ErrorCode| !context.config.no_error || matches!(code, ErrorCode::OutOfMemory | ErrorCode::ContextLost);
    Ok(context.error.take().filter(is_reported).map_or(gl::NO_ERROR, ErrorCode::to_gl))
}

pub fn glGetGraphicsResetStatus(context: &mut Context) -> Result<GLenum> {
    Ok(context.take_reset_status())
}

pub fn glGetString(context: &mut Context, name: GLenum) -> Result<*const GLubyte> {
    Ok(context.string(context.api.parse("name", name)?)?.as_ptr().cast())
}

pub fn glGetStringi(context: &mut Context, name: GLenum, index: GLuint) -> Result<*const GLubyte> {
    context.api.parse_if("name", name, |name: StringName| name == StringName::Extensions)?;
    Ok(context.extension_name(index)?.as_ptr().cast())
}

macro_rules! getters {
    ($(fn $name:ident($($index:ident)?) -> $type:ty = $query:ident;)+) => {$(
        pub unsafe fn $name(context: &mut Context, pname: GLenum, $($index: GLuint,)? data: *mut $type) -> Result<()> {
            // SAFETY: the command's contract.
            unsafe { client::answer(data, context.$query(pname $(, $index)?)?) }
        }
    )+};
}

getters! {
    fn glGetBooleanv() -> GLboolean = query;
    fn glGetIntegerv() -> GLint = query;
    fn glGetInteger64v() -> GLint64 = query;
    fn glGetFloatv() -> GLfloat = query;
    fn glGetDoublev() -> GLdouble = query;
    fn glGetBooleani_v(index) -> GLboolean = query_indexed;
    fn glGetIntegeri_v(index) -> GLint = query_indexed;
    fn glGetInteger64i_v(index) -> GLint64 = query_indexed;
}

pub unsafe fn glGetPointerv(context: &mut Context, pname: GLenum, params: *mut *mut c_void) -> Result<()> {
    let address = match pname {
        gl::DEBUG_CALLBACK_FUNCTION => context.debug.callback.function,
        gl::DEBUG_CALLBACK_USER_PARAM => context.debug.callback.user_parameter,
        _ => context.legacy_pointer(pname).ok_or_else(|| enums::unknown("pname", pname))?,
    };
    // SAFETY: the command's contract.
    unsafe { client::write_all("params", params, &[address as *mut c_void]) }
}

pub fn glEnable(context: &mut Context, cap: GLenum) -> Result<()> {
    context.set_enabled(cap, true)
}

pub fn glDisable(context: &mut Context, cap: GLenum) -> Result<()> {
    context.set_enabled(cap, false)
}

pub fn glIsEnabled(context: &mut Context, cap: GLenum) -> Result<bool> {
    context.is_enabled(cap)
}

pub fn glEnablei(context: &mut Context, target: GLenum, index: GLuint) -> Result<()> {
    context.set_enabled_at(target, index, true)
}

pub fn glDisablei(context: &mut Context, target: GLenum, index: GLuint) -> Result<()> {
    context.set_enabled_at(target, index, false)
}

pub fn glIsEnabledi(context: &mut Context, target: GLenum, index: GLuint) -> Result<bool> {
    context.is_enabled_at(target, index)
}

pub fn glHint(context: &mut Context, target: GLenum, mode: GLenum) -> Result<()> {
    let target: HintTarget = context.api.parse("target", target)?;
    context.hints[target as usize] = context.api.parse("mode", mode)?;
    Ok(())
}
