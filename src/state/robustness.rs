//! Graphics resets and lost contexts (GL 4.6 section 2.3.2, `GL_KHR_robustness`).

use crate::{Context, Result, bail, ensure, gl};
use std::sync::atomic::Ordering;

/// A context's part in the reset of its share group.
#[derive(Clone, Copy, Default)]
pub enum ResetRole {
    #[default]
    Innocent,
    Guilty,
    /// The program has been told, so the reset counts as complete.
    Reported,
}

impl Context {
    /// Resets a context that was created with `GL_LOSE_CONTEXT_ON_RESET`, and all that share objects with it, and
    /// gives the `GL_CONTEXT_LOST` that the current command is to raise. Any other context is left as it is.
    pub fn lose_if_robust(&self, cause: &str) -> Result<()> {
        if self.config.lose_context_on_reset {
            self.reset_role.set(ResetRole::Guilty);
            self.shared.is_lost.store(true, Ordering::Relaxed);
            bail!(ContextLost, "{cause}");
        }
        Ok(())
    }

    #[inline]
    pub fn is_lost(&self) -> bool {
        self.config.lose_context_on_reset && self.shared.is_lost.load(Ordering::Relaxed)
    }

    #[cold]
    #[inline(never)]
    pub fn check_not_lost(&self) -> Result<()> {
        ensure!(!self.is_lost(), ContextLost, "the context has been reset; destroy it and create another");
        Ok(())
    }

    /// `glGetGraphicsResetStatus`.
    pub fn take_reset_status(&self) -> u32 {
        match self.is_lost().then(|| self.reset_role.replace(ResetRole::Reported)) {
            Some(ResetRole::Guilty) => gl::GUILTY_CONTEXT_RESET,
            Some(ResetRole::Innocent) => gl::INNOCENT_CONTEXT_RESET,
            Some(ResetRole::Reported) | None => gl::NO_ERROR,
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::{Api, Context, ContextConfig, ErrorCode, ShareGroup, gl};

    #[test]
    fn a_reset_loses_the_whole_share_group_and_is_reported_once() {
        let (config, group) =
            (ContextConfig { lose_context_on_reset: true, ..ContextConfig::new(Api::Es3) }, ShareGroup::new());
        let [guilty, innocent, apart] =
            [group.clone(), group, ShareGroup::new()].map(|group| Context::new(config, group));
        assert_eq!(guilty.take_reset_status(), gl::NO_ERROR);
        assert_eq!(guilty.lose_if_robust("a test").unwrap_err().code(), ErrorCode::ContextLost);
        let statuses = || [&guilty, &innocent, &apart].map(|context| context.take_reset_status());
        assert_eq!(statuses(), [gl::GUILTY_CONTEXT_RESET, gl::INNOCENT_CONTEXT_RESET, gl::NO_ERROR]);
        assert_eq!(statuses(), [gl::NO_ERROR; 3]);
        assert_eq!([&guilty, &innocent, &apart].map(|context| context.is_lost()), [true, true, false]);
    }

    #[test]
    fn a_context_without_reset_notification_is_never_lost() {
        let context = Context::new(ContextConfig::new(Api::Core), ShareGroup::new());
        assert!(context.lose_if_robust("a test").is_ok() && !context.is_lost());
    }
}
