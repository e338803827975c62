//! A GL context with its owning thread and share group: what EGL, GLX and OSMesa contexts wrap.

use std::ptr::NonNull;
use std::sync::Arc;

use tepui_state::{ContextConfig, ShareGroup};

use super::drawable::Drawable;
use super::owner::Owner;

pub struct WinsysContext {
    pub config: ContextConfig,
    pub owner: Owner,
    shared: Arc<ShareGroup>,
    /// A `Box`, held as a pointer because the owner's GL calls reach it through the dispatch table.
    state: NonNull<tepui_state::Context>,
}

// SAFETY: only the thread that `owner` names touches the state, and ownership passes with release and acquire.
unsafe impl Send for WinsysContext {}
// SAFETY: as above.
unsafe impl Sync for WinsysContext {}

impl WinsysContext {
    /// Fails if its flags conflict with each other, or with those of `share`.
    pub fn new(config: ContextConfig, share: Option<&Self>) -> Result<Arc<Self>, &'static str> {
        if share.is_some_and(|share| share.config.lose_context_on_reset != config.lose_context_on_reset) {
            return Err("contexts that share objects must have the same reset notification strategy");
        }
        if share.is_some_and(|share| share.config.no_error != config.no_error) {
            return Err("contexts that share objects must all be no-error contexts, or none");
        }
        if config.no_error && (config.debug || config.robust_access) {
            return Err("a no-error context cannot be a debug or robust one");
        }
        let shared = share.map_or_else(super::fork::new_share_group, |share| share.shared.clone());
        let state = {
            // Its default textures enroll for TEPUI_DUMP, under a lock that a `fork` must not find taken.
            let _turn = shared.take_turn();
            NonNull::from(Box::leak(tepui_state::Context::new(config, shared.clone())))
        };
        Ok(Arc::new(Self { config, owner: Owner::default(), shared, state }))
    }

    fn with_state<R>(&self, action: impl FnOnce(&mut tepui_state::Context) -> R) -> R {
        assert!(self.owner.is_this_thread());
        // SAFETY: this thread owns the state. No GL call holds it: those let go before they run a program's callback.
        action(unsafe { &mut *self.state.as_ptr() })
    }

    pub fn with_shared<R>(&self, action: impl FnOnce(&ShareGroup) -> R) -> R {
        let _turn = self.shared.take_turn();
        action(&self.shared)
    }

    /// Nothing if the context is current to another thread.
    pub fn visit<R>(&self, action: impl FnOnce(&mut tepui_state::Context) -> R) -> Option<R> {
        self.owner.borrow(|| self.with_shared(|_| self.with_state(action)))
    }

    pub fn finish_pass(&self) {
        self.with_state(crate::api::finish_pass);
    }

    pub fn show_front_buffer(&self) {
        self.with_state(tepui_state::Context::show_front_buffer);
    }

    /// Sends this thread's GL calls here. The caller keeps the context alive until `detach`.
    pub(super) fn attach(&self, drawables: Option<&[Arc<Drawable>; 2]>) {
        let [draw, read] = [0, 1].map(|index| drawables.map(|pair| pair[index].surface.clone()));
        self.with_state(|state| state.bind_surfaces(draw, read));
        // SAFETY: the software table takes this type, the thread owns it, and the thread's binding keeps it alive.
        unsafe { tepui_dispatch::make_current(self.state.as_ptr().cast(), crate::api::table_for(self.state.as_ref())) };
    }

    pub(super) fn detach(&self) {
        tepui_dispatch::release_current();
        self.with_state(|state| state.bind_surfaces(None, None));
    }
}

impl Drop for WinsysContext {
    fn drop(&mut self) {
        // The state lets go of shared objects, which other threads may be using.
        let _turn = self.shared.take_turn();
        // SAFETY: the pointer came from a `Box`, and a context that is current is not dropped.
        drop(unsafe { Box::from_raw(self.state.as_ptr()) });
    }
}

#[cfg(test)]
mod tests {
    use tepui_state::{Api, gl};

    use super::*;

    #[test]
    fn a_lost_context_refuses_commands_but_ends_polling_loops() {
        let config = ContextConfig { lose_context_on_reset: true, ..ContextConfig::new(Api::Compatibility) };
        let guilty = WinsysContext::new(config, None).unwrap();
        let innocent = WinsysContext::new(config, Some(&guilty)).unwrap();
        innocent.owner.take();
        innocent.attach(None);
        assert_eq!(guilty.visit(|state| state.lose_if_robust("a test").is_err()), Some(true));
        let (table, mut name, mut available, mut status) = (tepui_dispatch::current_table(), 0, 0, 0);
        // SAFETY: a context is current, and each pointer has room for the one value that is asked for.
        unsafe {
            table.glGenTextures(1, &mut name);
            assert_eq!((name, table.glGetError(), table.glGetError()), (0, gl::CONTEXT_LOST, gl::NO_ERROR));
            table.glLoadIdentity();
            assert_eq!(table.glGetError(), gl::CONTEXT_LOST);
            table.glGetQueryObjectuiv(7, gl::QUERY_RESULT_AVAILABLE, &mut available);
            assert_eq!((available, table.glGetError()), (1, gl::CONTEXT_LOST));
            table.glGetSynciv(std::ptr::null_mut(), gl::SYNC_STATUS, 1, std::ptr::null_mut(), &mut status);
            assert_eq!((status as u32, table.glGetError()), (gl::SIGNALED, gl::CONTEXT_LOST));
            assert_eq!(table.glGetGraphicsResetStatus(), gl::INNOCENT_CONTEXT_RESET);
        }
        innocent.detach();
    }
}
