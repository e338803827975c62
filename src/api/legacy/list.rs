//! Display lists. A list's calls go through the dispatch table as the program's own do, so each takes the lock and
//! reports its errors for itself.

use super::list_word::ListWord;
use crate::api::enter::{Effect, enter, enter_unshared};
use crate::api::prelude::*;
use crate::api::table::{follow_mode, replay};
use tepui_base::FloatGuard;
use tepui_dispatch::{Command, current_context, current_table};
use tepui_state::gl_error;
use tepui_state::legacy::list::{Call, ListEntry};

pub fn glGenLists(context: &mut Context, range: GLsizei) -> Result<GLuint> {
    Ok(context.shared.lists.borrow_mut().reserve(non_negative("range", range)?))
}

pub fn glDeleteLists(context: &mut Context, list: GLuint, range: GLsizei) -> Result<()> {
    context.shared.lists.borrow_mut().delete(list, non_negative("range", range)?);
    Ok(())
}

pub fn glIsList(context: &mut Context, list: GLuint) -> Result<bool> {
    Ok(context.shared.lists.borrow().contains(list))
}

pub fn glNewList(context: &mut Context, list: GLuint, mode: GLenum) -> Result<()> {
    follow_mode(context, |context| context.new_list(list, mode))
}

pub fn glEndList(context: &mut Context) -> Result<()> {
    follow_mode(context, Context::end_list)
}

pub fn glListBase(context: &mut Context, base: GLuint) -> Result<()> {
    context.legacy.lists.base = base;
    Ok(())
}

/// The context in which a list began to run. Any step may end in a debug callback, which may take that context away.
#[derive(Clone, Copy)]
struct Runner(*mut c_void);

struct Finally<F: FnOnce(&mut Context)>(Runner, Option<F>);

impl<F: FnOnce(&mut Context)> Drop for Finally<F> {
    fn drop(&mut self) {
        self.1.take().and_then(|body| self.0.adjust(body));
    }
}

impl Runner {
    /// Runs `body` if the context is still current.
    fn step<R>(self, command: Command, body: impl FnOnce(&mut Context) -> Result<R>) -> Option<R> {
        // SAFETY: a runner is made only of the context of a software table's call, and holds no reference to it.
        self.is_current().then(|| unsafe { enter(command, Effect::None, None, |context| body(context).map(Some)) })?
    }

    /// As `step`, for what touches no shared object and cannot fail.
    fn adjust<R>(self, body: impl FnOnce(&mut Context) -> R) -> Option<R> {
        let body = |context: &mut Context| Ok(Some(follow_mode(context, body)));
        // SAFETY: as in `step`.
        self.is_current().then(|| unsafe { enter_unshared(Command::glCallList, Effect::None, None, body) })?
    }

    /// As `adjust`, at the end of the scope, which an exception from the callback may bring about.
    fn finally<F: FnOnce(&mut Context)>(self, body: F) -> Finally<F> {
        Finally(self, Some(body))
    }

    fn is_current(self) -> bool {
        current_context() == self.0
    }

    fn call(self, call: &Call) {
        let unpacking = if call.has_pixels { self.adjust(Context::set_unpacking_aside) } else { None };
        let _restore = unpacking.map(|unpacking| self.finally(|context| context.restore_unpacking(unpacking)));
        if self.is_current() {
            // SAFETY: the words were recorded as this command's arguments, and point into the call's own data.
            unsafe {
                // Lists that call lists bypass `replay`, whose stack frame is large unless it is optimised.
                match (Command::from_index(call.command), &call.words[..]) {
                    (Command::glCallList, &[list]) => glCallList(list as GLuint),
                    (Command::glCallLists, &[n, kind, lists]) => {
                        glCallLists(n as GLsizei, kind as GLenum, ListWord::from_word(lists))
                    }
                    (command, words) => replay(current_table(), command, words),
                }
            }
        }
    }

    fn list(self, name: GLuint) {
        let Some(Some(list)) = self.step(Command::glCallList, |context| Ok(context.enter_list(name))) else { return };
        let _leave = self.finally(Context::leave_list);
        for entry in list.iter() {
            match entry {
                ListEntry::Call(call) => self.call(call),
                _ => _ = self.step(Command::glCallList, |context| follow_mode(context, |it| it.run_entry(entry))),
            }
        }
    }
}

/// Executes what has just been recorded.
///
/// # Safety
/// `context` was current, as for `enter`, when the call was recorded.
pub(super) unsafe fn run_unrecorded(context: *mut c_void, call: &Call) {
    let runner = Runner(context);
    if let Some(recording) = runner.adjust(|context| context.legacy.lists.recording.take()) {
        let _resume = runner.finally(|context| context.legacy.lists.recording = recording);
        runner.call(call);
    }
}

/// Takes no context, since the calls in the list each take it for themselves.
pub unsafe fn glCallList(list: GLuint) {
    let runner = Runner(current_context());
    if list == 0 {
        runner.step::<()>(Command::glCallList, |_| bail!(InvalidValue, "list is 0, which cannot name a list"));
    }
    runner.list(list);
}

pub fn name_bytes(kind: GLenum) -> Option<usize> {
    match kind {
        gl::BYTE | gl::UNSIGNED_BYTE => Some(1),
        gl::SHORT | gl::UNSIGNED_SHORT | gl::_2_BYTES => Some(2),
        gl::_3_BYTES => Some(3),
        gl::INT | gl::UNSIGNED_INT | gl::FLOAT | gl::_4_BYTES => Some(4),
        _ => None,
    }
}

pub fn list_offset(kind: GLenum, bytes: &[u8]) -> u32 {
    match (kind, bytes) {
        (gl::BYTE, &[a]) => a as i8 as u32,
        (gl::SHORT, &[a, b]) => i16::from_ne_bytes([a, b]) as u32,
        (gl::UNSIGNED_SHORT, &[a, b]) => u16::from_ne_bytes([a, b]).into(),
        (gl::INT | gl::UNSIGNED_INT, &[a, b, c, d]) => u32::from_ne_bytes([a, b, c, d]),
        (gl::FLOAT, &[a, b, c, d]) => {
            // Converting NaN or a huge number would spring a trap that the host has set.
            let _floats = FloatGuard::new();
            std::hint::black_box(std::hint::black_box(f32::from_ne_bytes([a, b, c, d])).floor() as i64 as u32)
        }
        _ => bytes.iter().fold(0, |offset, &byte| offset << 8 | u32::from(byte)),
    }
}

/// Takes no context, as `glCallList` does not.
pub unsafe fn glCallLists(n: GLsizei, kind: GLenum, lists: *const c_void) {
    let runner = Runner(current_context());
    let check = |context: &mut Context| {
        let size = name_bytes(kind).ok_or_else(|| {
            gl_error!(
                InvalidEnum,
                "type is {}, but must be an integer type, GL_FLOAT or GL_n_BYTES",
                gl::EnumName(kind)
            )
        })?;
        // SAFETY: the command's contract.
        let bytes = unsafe { client::slice("lists", lists.cast::<u8>(), size * non_negative::<_, usize>("n", n)?)? };
        Ok((context.legacy.lists.base, bytes.chunks(size)))
    };
    if let Some((base, offsets)) = runner.step(Command::glCallLists, check) {
        offsets.for_each(|bytes| runner.list(base.wrapping_add(list_offset(kind, bytes))));
    }
}
