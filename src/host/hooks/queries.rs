//! The hooks for queries whose answer changes with what we supply.

use std::ffi::{CStr, c_void};

use tepui_state::texture::Span;
use tepui_state::{Answer, StateValue, gl};

use crate::host::driver::TextureAddress::{Name, NameAndTarget, Target, Unit};
use crate::host::read_back::ReadBack;

/// Gives our answer if there is one, and else the host's.
///
/// # Safety
/// `room` is null or holds the answer.
unsafe fn answer<T: Answer>(ours: Option<StateValue>, room: *mut T, forward: impl FnOnce()) {
    let Some(values) = ours.filter(|_| !room.is_null()).map(|value| value.answers::<T>()) else { return forward() };
    // SAFETY: the caller's promise. Going by bytes, it needs no alignment.
    unsafe { room.cast::<u8>().copy_from_nonoverlapping(values.as_ptr().cast(), size_of_val(&values[..])) };
}

hooks! {
    |host, command, forward|

    fn glGetError() -> u32 {
        host.get_error()
    }

    fn glGetString(name: u32) -> *const u8 {
        let text = forward();
        let is_extended = name == gl::EXTENSIONS && !text.is_null() && !host.supplied.extensions.is_empty();
        if is_extended { host.supplied.extension_string(CStr::from_ptr(text.cast())).as_ptr().cast() } else { text }
    }

    fn glGetStringi(name: u32, index: u32) -> *const u8 {
        let ours = (index as usize).checked_sub(host.driver.extensions.len()).filter(|_| name == gl::EXTENSIONS);
        ours.and_then(|index| host.supplied.extensions.get(index)).map_or_else(forward, |name| name.as_ptr().cast())
    }

    fn glGetPointerv(pname: u32, room: *mut *mut c_void) {
        match (pname, host.listener.get().filter(|_| !room.is_null())) {
            (gl::DEBUG_CALLBACK_FUNCTION, Some(listener)) => {
                room.write_unaligned(listener.function.map_or(std::ptr::null_mut(), |it| it as *mut c_void));
            }
            (gl::DEBUG_CALLBACK_USER_PARAM, Some(listener)) => room.write_unaligned(listener.user_parameter as _),
            _ => forward(),
        }
    }

    fn glGetIntegerv(pname: u32, room: *mut i32) {
        answer(host.query(pname), room, forward);
    }

    fn glGetInteger64v(pname: u32, room: *mut i64) {
        answer(host.query(pname), room, forward);
    }

    fn glGetFloatv(pname: u32, room: *mut f32) {
        answer(host.query(pname), room, forward);
    }

    fn glGetDoublev(pname: u32, room: *mut f64) {
        answer(host.query(pname), room, forward);
    }

    fn glGetInternalformativ(target: u32, format: u32, pname: u32, count: i32, room: *mut i32) {
        answer(host.format_parameter(target, format, pname).filter(|_| count > 0), room, forward);
    }

    fn glGetInternalformati64v(target: u32, format: u32, pname: u32, count: i32, room: *mut i64) {
        answer(host.format_parameter(target, format, pname).filter(|_| count > 0), room, forward);
    }

    fn glGetTexLevelParameteriv(target: u32, level: i32, pname: u32, room: *mut i32) {
        answer(host.level_parameter(command, Target(target), level, pname), room, forward);
    }

    fn glGetTexLevelParameterfv(target: u32, level: i32, pname: u32, room: *mut f32) {
        answer(host.level_parameter(command, Target(target), level, pname), room, forward);
    }

    fn glGetTextureLevelParameteriv(name: u32, level: i32, pname: u32, room: *mut i32) {
        answer(host.level_parameter(command, Name(name), level, pname), room, forward);
    }

    fn glGetTextureLevelParameterfv(name: u32, level: i32, pname: u32, room: *mut f32) {
        answer(host.level_parameter(command, Name(name), level, pname), room, forward);
    }

    fn glGetTextureLevelParameterivEXT(name: u32, target: u32, level: i32, pname: u32, room: *mut i32) {
        answer(host.level_parameter(command, NameAndTarget(name, target), level, pname), room, forward);
    }

    fn glGetTextureLevelParameterfvEXT(name: u32, target: u32, level: i32, pname: u32, room: *mut f32) {
        answer(host.level_parameter(command, NameAndTarget(name, target), level, pname), room, forward);
    }

    fn glGetMultiTexLevelParameterivEXT(unit: u32, target: u32, level: i32, pname: u32, room: *mut i32) {
        answer(host.level_parameter(command, Unit(unit, target), level, pname), room, forward);
    }

    fn glGetMultiTexLevelParameterfvEXT(unit: u32, target: u32, level: i32, pname: u32, room: *mut f32) {
        answer(host.level_parameter(command, Unit(unit, target), level, pname), room, forward);
    }

    fn glGetCompressedTexImage(target: u32, level: i32, data: *mut c_void) {
        let (address, capacity) = (Target(target), None);
        host.read_back(&ReadBack { command, address, level, span: None, capacity, data: data.cast() }, &forward);
    }

    fn glGetnCompressedTexImage(target: u32, level: i32, capacity: i32, data: *mut c_void) {
        let (address, capacity) = (Target(target), Some(capacity));
        host.read_back(&ReadBack { command, address, level, span: None, capacity, data: data.cast() }, &forward);
    }

    fn glGetCompressedTextureImage(name: u32, level: i32, capacity: i32, data: *mut c_void) {
        let (address, capacity) = (Name(name), Some(capacity));
        host.read_back(&ReadBack { command, address, level, span: None, capacity, data: data.cast() }, &forward);
    }

    fn glGetCompressedTextureImageEXT(name: u32, target: u32, level: i32, data: *mut c_void) {
        let (address, capacity) = (NameAndTarget(name, target), None);
        host.read_back(&ReadBack { command, address, level, span: None, capacity, data: data.cast() }, &forward);
    }

    fn glGetCompressedMultiTexImageEXT(unit: u32, target: u32, level: i32, data: *mut c_void) {
        let (address, capacity) = (Unit(unit, target), None);
        host.read_back(&ReadBack { command, address, level, span: None, capacity, data: data.cast() }, &forward);
    }

    fn glGetCompressedTextureSubImage(
        name: u32, level: i32, x: i32, y: i32, z: i32, w: i32, h: i32, d: i32, capacity: i32, data: *mut c_void
    ) {
        let (address, span, capacity) = (Name(name), Some(Span { offset: [x, y, z], size: [w, h, d] }), Some(capacity));
        host.read_back(&ReadBack { command, address, level, span, capacity, data: data.cast() }, &forward);
    }
}
