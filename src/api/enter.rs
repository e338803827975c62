//! The prologue and epilogue of every GL call: finding the context, taking the lock, catching panics and reporting errors.

use parking_lot::Mutex;
use std::any::Any;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use tepui_dispatch::logging::PROGRAM;
use tepui_dispatch::{Command, InsideCall, current_context};
use tepui_state::debug::{Message, MessageSource, MessageType, Severity};
use tepui_state::{Context, Error, GlEnum, Result, gl_error};

pub use crate::report::PanicBarrier;
pub use tepui_state::Effect;

/// Runs `body` on the current context, with its share group locked. An error is recorded and gives `failure`.
///
/// # Safety
/// The thread's context pointer is a `Context`, and nothing else refers to it.
#[inline(always)]
pub unsafe fn enter<R>(
    command: Command,
    effect: Effect,
    failure: R,
    body: impl FnOnce(&mut Context) -> Result<R>,
) -> R {
    // SAFETY: the caller's promise.
    unsafe { enter_unshared(command, Effect::None, failure, |context| locked(context, effect, body)) }
}

#[inline(always)]
fn locked<R>(context: &mut Context, effect: Effect, body: impl FnOnce(&mut Context) -> R) -> R {
    let _inside = InsideCall::begin();
    // SAFETY: a context keeps its share group for life, and lets go of this reference when the call ends.
    let group = unsafe { &*Arc::as_ptr(&context.shared) };
    let call = context.begin_call(group, effect);
    body(call.context)
}

/// As `enter`, for a body that touches no shared object.
///
/// # Safety
/// As for `enter`.
#[inline(always)]
pub unsafe fn enter_unshared<R>(
    command: Command,
    effect: Effect,
    failure: R,
    body: impl FnOnce(&mut Context) -> Result<R>,
) -> R {
    // SAFETY: the caller's promise.
    let context = unsafe { &mut *current_context().cast::<Context>() };
    let body = |context: &mut Context| {
        if context.config.lose_context_on_reset && !outlives_reset(command) {
            context.check_not_lost()?;
        }
        context.expire_derived(effect);
        body(context)
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| body(context))).unwrap_or_else(|panic| Err(internal_error(panic)));
    let (value, error) = match outcome {
        Ok(value) if !context.has_news.get() => return value,
        Ok(value) => (value, None),
        Err(error) => (failure, Some(error)),
    };
    // SAFETY: the caller's promise; `context` is not used again.
    unsafe { finish_with_news(command, error) };
    value
}

/// Paints the pending pass, for a caller that holds no lock. What that has to say is logged at once, and reaches the
/// debug callback when a GL call next ends.
pub fn finish_pass(context: &mut Context) {
    locked(context, Effect::Texels, |_| ());
    if context.has_news.get() {
        post_news(context, Command::glFlush);
    }
}

/// The commands that a lost context still runs: those that tell of the loss, those that a program may poll, and
/// `glEnd`, without which it could call none of them.
#[inline(always)]
fn outlives_reset(command: Command) -> bool {
    matches!(
        command,
        Command::glEnd
            | Command::glGetError
            | Command::glGetGraphicsResetStatus
            | Command::glGetQueryObjecti64v
            | Command::glGetQueryObjectiv
            | Command::glGetQueryObjectui64v
            | Command::glGetQueryObjectuiv
            | Command::glGetSynciv
    )
}

/// GL has no error for a driver's own fault. This one at least tells the program that the result is undefined.
#[cold]
fn internal_error(panic: Box<dyn Any + Send>) -> Error {
    let text = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref::<&str>().copied());
    gl_error!(OutOfMemory, "internal error, a bug in Tepui: {}", text.unwrap_or("no details"))
}

#[cold]
#[inline(never)]
unsafe fn finish_with_news(command: Command, error: Option<Error>) {
    let _barrier = PanicBarrier;
    // SAFETY: the promise of `enter`'s caller.
    let context = unsafe { &mut *current_context().cast::<Context>() };
    post_news(context, command);
    if let Some(error) = error {
        record_error(context, command, &error);
    }
    context.has_news.set(false);
    // From here on the context is left alone: the callback may call GL, throw, or even destroy it.
    let (callback, messages) = (context.debug.callback, std::mem::take(&mut context.debug.outbox));
    for message in messages {
        // SAFETY: the program gave this callback to `glDebugMessageCallback`.
        unsafe { super::debug::deliver(callback, message) };
    }
}

/// Logs what the call has to say beside its own error, and puts it in the debug output's outbox.
fn post_news(context: &mut Context, command: Command) {
    for (topic, text) in context.warnings.take() {
        let text = format!("{command}: {text}");
        // A call can fail in a way for which GL has no error code.
        let severity = if topic == MessageType::Error {
            crate::report::gl_error(&text);
            Severity::High
        } else {
            log::warn!(target: PROGRAM, "{text}");
            Severity::Medium
        };
        context.send_message(Message { source: MessageSource::Api, topic, id: 0, severity, text: text.into() });
    }
    if let Some(error) = context.late_error.take() {
        record_error(context, command, &error);
    }
}

/// Every GL error passes through here.
fn record_error(context: &mut Context, command: Command, error: &Error) {
    let text = format!("{command}: {error}");
    crate::report::gl_error(&text);
    context.error.get_or_insert(error.code());
    let id = error.code().to_gl();
    context.send_message(Message {
        source: MessageSource::Api,
        topic: MessageType::Error,
        id,
        severity: Severity::High,
        text: text.into(),
    });
}

/// Logs each missing function once, even where the program's own errors are not shown.
pub fn announce_unimplemented(command: Command) {
    static ANNOUNCED: Mutex<BTreeSet<Command>> = Mutex::new(BTreeSet::new());
    if !log::log_enabled!(target: PROGRAM, log::Level::Error) && ANNOUNCED.lock().insert(command) {
        log::error!("{command} is not implemented");
    }
}
