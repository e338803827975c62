//! The functions that we put in place of the host's. Each has its command's signature and contract.

#![allow(non_snake_case, clippy::too_many_arguments)]

use std::ffi::{CStr, c_void};

use tepui_dispatch::{Command, DispatchTable};
use tepui_state::texture::Span;
use tepui_state::{Answer, StateValue, gl};

use super::context::HostContext;
use super::driver::TextureAddress::{Name, Target};
use super::read_back::ReadBack;

/// Each body is unsafe under its command's contract. It sees the context, the command, and a closure that makes the same
/// call to the host.
macro_rules! hooks {
    (|$host:ident, $command:ident, $forward:ident| $(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)? $body:block)*) => {
        $(unsafe extern "C" fn $name($($argument: $type),*) $(-> $result)? {
            // SAFETY: only host mode's table calls this, and the program keeps the command's contract.
            let body = || unsafe {
                let $host = HostContext::current();
                #[allow(unused_variables)]
                let ($command, $forward) = (Command::$name, || $host.driver.gl.$name($($argument),*));
                $body
            };
            crate::report::guard(stringify!($name), body).unwrap_or_default()
        })*

        pub const HOOKS: &[(&str, *const c_void)] = &[$((stringify!($name), $name as *const c_void)),*];
    };
}

mod uploads;

pub fn install(table: &mut DispatchTable) {
    for &(name, hook) in HOOKS.iter().chain(uploads::HOOKS.into_iter().flatten()) {
        // EXT_direct_state_access reuses the `glTexture…` names with other parameters.
        let suffixes: &[&str] = if name.contains("Texture") { &[""] } else { &["", "ARB", "EXT", "OES"] };
        for command in suffixes.iter().filter_map(|suffix| Command::named(&format!("{name}{suffix}"))) {
            // SAFETY: each hook calls the table with its own parameters, so it has the command's signature.
            unsafe { table.set(command, hook) };
        }
    }
}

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

    fn glDeleteTextures(count: i32, names: *const u32) {
        // First, since once the host has freed a name another thread may be given it.
        if count > 0 && !names.is_null() {
            (0..count as usize).for_each(|index| host.mirror.forget(&[names.add(index).read_unaligned()]));
        }
        forward();
    }

    fn glCopyTexImage2D(target: u32, level: i32, format: u32, x: i32, y: i32, width: i32, height: i32, border: i32) {
        host.set_errors_aside(command.name());
        forward();
        match host.driver.take_error() {
            Some(code) => host.keep_error(code, &format!("{command}: {}: the host raised it", gl::EnumName(code))),
            None => host.level_redefined(Target(target), level),
        }
    }

    fn glGetIntegerv(pname: u32, room: *mut i32) {
        answer(host.supplied.query(&host.driver, pname), room, forward);
    }

    fn glGetInteger64v(pname: u32, room: *mut i64) {
        answer(host.supplied.query(&host.driver, pname), room, forward);
    }

    fn glGetFloatv(pname: u32, room: *mut f32) {
        answer(host.supplied.query(&host.driver, pname), room, forward);
    }

    fn glGetDoublev(pname: u32, room: *mut f64) {
        answer(host.supplied.query(&host.driver, pname), room, forward);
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

    fn glGetCompressedTextureSubImage(
        name: u32, level: i32, x: i32, y: i32, z: i32, w: i32, h: i32, d: i32, capacity: i32, data: *mut c_void
    ) {
        let (address, span, capacity) = (Name(name), Some(Span { offset: [x, y, z], size: [w, h, d] }), Some(capacity));
        host.read_back(&ReadBack { command, address, level, span, capacity, data: data.cast() }, &forward);
    }
}
