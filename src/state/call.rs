//! What happens around each command: the share group's lock, and the expiry of derived state.

use crate::{Context, ShareGroup};
use std::sync::MutexGuard;

/// The most that a command may change of what draws derive from the state. Each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    None,
    /// The context's own settings and bindings, but for its framebuffers.
    Settings,
    /// Anything, in objects that other contexts may use too.
    Objects,
    /// It also touches texels, frees what draws read, or tells that drawing is done. The pending pass is painted first.
    Texels,
}

/// The lock of a share group, while a command holds it.
pub(crate) struct Turn {
    group: &'static ShareGroup,
    _guard: MutexGuard<'static, ()>,
}

/// A command that holds the lock, until this is dropped.
pub struct LockedCall<'a> {
    pub context: &'a mut Context,
    effect: Effect,
}

impl Drop for LockedCall<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        // The command may have drawn before it changed something.
        self.context.expire_derived(self.effect);
        *self.context.turn.get_mut() = None;
    }
}

impl Context {
    /// `group` is the context's own.
    #[inline(always)]
    pub fn begin_call(&mut self, group: &'static ShareGroup, effect: Effect) -> LockedCall<'_> {
        *self.turn.get_mut() = Some(Turn { group, _guard: group.lock() });
        let call = LockedCall { context: self, effect };
        if effect == Effect::Texels {
            call.context.finish_pass();
        }
        call.context.expire_derived(effect);
        call
    }

    /// An effect on objects needs the lock.
    #[inline(always)]
    pub fn expire_derived(&mut self, effect: Effect) {
        match effect {
            Effect::None => {}
            Effect::Settings => self.derived.get_mut().forget_draw(),
            Effect::Objects | Effect::Texels => self.shared.note_change(),
        }
    }

    /// Lets other threads use the share group while `paint` runs. The caller has no shared object borrowed.
    pub(crate) fn without_lock<R>(&self, paint: impl FnOnce() -> R) -> R {
        let Some(turn @ Turn { group, .. }) = self.turn.take() else { return paint() };
        let painting = group.begin_painting();
        drop(turn);
        let result = paint();
        drop(painting);
        self.turn.set(Some(Turn { group, _guard: group.lock() }));
        result
    }
}
