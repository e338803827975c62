//! Debug messages and groups.

use super::prelude::*;
use std::cell::Cell;
use tepui_state::debug::{Callback, Message, MessageSource, Selector};
use tepui_state::{Api, GlEnum, limits};

/// # Safety
/// `callback` is what the program gave to `glDebugMessageCallback`.
pub unsafe fn deliver(callback: Callback, mut message: Message) {
    /// A callback that makes a mistake of its own is told of it, but not without end.
    const DEEPEST_NESTING: u8 = 4;
    thread_local!(static NESTING: Cell<u8> = const { Cell::new(0) });

    /// Puts the count back, also when the callback throws.
    struct Outer(u8);
    impl Drop for Outer {
        fn drop(&mut self) {
            NESTING.set(self.0);
        }
    }

    let outer = Outer(NESTING.get());
    if outer.0 == DEEPEST_NESTING {
        return;
    }
    NESTING.set(outer.0 + 1);
    let length = message.text.len() as GLsizei;
    message.text.push(0);
    let (source, topic, severity) = (message.source.to_gl(), message.topic.to_gl(), message.severity.to_gl());
    let (text, user_parameter) = (message.text.as_ptr().cast(), callback.user_parameter as *const c_void);
    // SAFETY: the caller's promise.
    unsafe {
        if let Some(function) = std::mem::transmute::<usize, GLDEBUGPROC>(callback.function) {
            function(source, topic, message.id, severity, length, text, user_parameter);
        }
    }
}

pub fn glDebugMessageCallback(
    context: &mut Context,
    callback: GLDEBUGPROC,
    user_parameter: *const c_void,
) -> Result<()> {
    let function = callback.map_or(0, |function| function as usize);
    context.debug.callback = Callback { function, user_parameter: user_parameter as usize };
    Ok(())
}

pub unsafe fn glDebugMessageControl(
    context: &mut Context,
    source: GLenum,
    topic: GLenum,
    severity: GLenum,
    count: GLsizei,
    ids: *const GLuint,
    enabled: GLboolean,
) -> Result<()> {
    fn unless_any<T: GlEnum>(api: Api, parameter: &str, value: GLenum) -> Result<Option<T>> {
        (value != gl::DONT_CARE).then(|| api.parse(parameter, value)).transpose()
    }
    // SAFETY: the command's contract.
    let ids = unsafe { client::values("ids", ids, non_negative("count", count)?)? };
    let selector = Selector {
        source: unless_any(context.api, "source", source)?,
        topic: unless_any(context.api, "type", topic)?,
        severity: unless_any(context.api, "severity", severity)?,
        id: None,
    };
    context.control_messages(selector, &ids, enabled != 0)
}

unsafe fn message_text<'a>(text: *const GLchar, length: GLsizei) -> Result<&'a [u8]> {
    let limit = limits::DEBUG_MESSAGE_LENGTH;
    let check = |length: usize| {
        ensure!(length < limit, InvalidValue, "the message has {length} bytes, but must have fewer than {limit}");
        Ok(())
    };
    check(length.try_into().unwrap_or(0))?;
    // SAFETY: the command's contract.
    let text = unsafe { client::text("the message", text, length)? };
    check(text.len()).map(|()| text)
}

pub unsafe fn glDebugMessageInsert(
    context: &mut Context,
    source: GLenum,
    topic: GLenum,
    id: GLuint,
    severity: GLenum,
    length: GLsizei,
    text: *const GLchar,
) -> Result<()> {
    let message = Message {
        source: context.api.parse_if("source", source, MessageSource::is_external)?,
        topic: context.api.parse("type", topic)?,
        id,
        severity: context.api.parse("severity", severity)?,
        // SAFETY: the command's contract.
        text: unsafe { message_text(text, length)? }.into(),
    };
    context.send_message(message);
    Ok(())
}

pub unsafe fn glPushDebugGroup(
    context: &mut Context,
    source: GLenum,
    id: GLuint,
    length: GLsizei,
    text: *const GLchar,
) -> Result<()> {
    let source = context.api.parse_if("source", source, MessageSource::is_external)?;
    // SAFETY: the command's contract.
    context.push_debug_group(source, id, unsafe { message_text(text, length)? })
}

pub fn glPopDebugGroup(context: &mut Context) -> Result<()> {
    context.pop_debug_group()
}

pub unsafe fn glGetDebugMessageLog(
    context: &mut Context,
    count: GLuint,
    capacity: GLsizei,
    sources: *mut GLenum,
    topics: *mut GLenum,
    ids: *mut GLuint,
    severities: *mut GLenum,
    lengths: *mut GLsizei,
    texts: *mut GLchar,
) -> Result<GLuint> {
    let capacity = if texts.is_null() { usize::MAX } else { non_negative("bufSize", capacity)? };
    let (mut taken, mut used) = (0, 0);
    while taken < count as usize
        && let Some(mut message) = context.debug.log.pop_front_if(|message| used + message.text.len() < capacity)
    {
        message.text.push(0);
        let length = message.text.len();
        let fields = [
            (sources, message.source.to_gl()),
            (topics, message.topic.to_gl()),
            (ids, message.id),
            (severities, message.severity.to_gl()),
            (lengths.cast(), length as u32),
        ];
        // SAFETY: the command's contract: each array is null or has `count` places, and the texts have `capacity`.
        unsafe {
            for (array, value) in fields.into_iter().filter(|(array, _)| !array.is_null()) {
                client::write_optional(array.add(taken), value);
            }
            if !texts.is_null() {
                client::write_all("messageLog", texts.add(used).cast(), &message.text)?;
            }
        }
        (taken, used) = (taken + 1, used + length);
    }
    Ok(taken as GLuint)
}
