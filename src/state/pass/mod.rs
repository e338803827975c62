//! A context's pending pass: the clears and draws that it has taken but not yet painted.

mod open;
mod target;
mod textures;

pub(crate) use open::{OpenPass, PendingPass};
pub(crate) use target::{DrawTarget, Writes};
pub(crate) use textures::{HeldTexture, PreparedTexels, PreparedTexture, with_textures};

use crate::debug::MessageType;
use crate::{Context, Error, gl_error};
use std::sync::{Arc, MutexGuard};
use tepui_raster::DrawStats;

/// What painting a pass has to tell the draw that ended it.
#[derive(Default)]
pub(crate) struct Painted {
    pub primitives_captured: u64,
    pub last_call_is_abandoned: bool,
}

impl Context {
    /// Paints whatever is pending. The caller has no shared object borrowed.
    #[inline]
    pub fn finish_pass(&self) {
        if self.has_recorded.get() {
            self.paint(self.pass.lock(), &[], &mut []);
        } else {
            self.derived.borrow_mut().forget_all();
        }
    }

    /// The pending pass, which is empty or into the same images as `target`, ready to record.
    pub(crate) fn open_pass(&self, target: &Arc<DrawTarget>) -> MutexGuard<'_, OpenPass> {
        self.has_recorded.set(true);
        self.pass.lock_for(target)
    }

    pub(crate) fn paint(&self, mut pass: MutexGuard<OpenPass>, lent: &[&[u8]], captures: &mut [&mut [u8]]) -> Painted {
        // What is derived refers to images, which the program may be about to free.
        self.derived.borrow_mut().forget_all();
        self.has_recorded.set(false);
        let outcome = match pass.is_open() {
            false => pass.take_outcome(),
            true => self.without_lock(move || {
                pass.paint(&mut self.rasterizer.borrow_mut(), lent, captures);
                pass.take_outcome()
            }),
        };
        self.counters.count_primitives(&outcome.stats);
        if let Some(error) = outcome.error.or_else(|| self.report_losses(&outcome.stats).err()) {
            self.late_error.set(Some(error));
            self.has_news.set(true);
        }
        let primitives_captured = outcome.stats.primitives_captured;
        Painted { primitives_captured, last_call_is_abandoned: outcome.last_call_is_abandoned }
    }

    /// Tells of any work that drawing has dropped.
    pub(crate) fn report_losses(&self, stats: &DrawStats) -> Result<(), Error> {
        if stats.ran_away {
            let text = "a shader's loop did not end within the work limit, so the rest of its draw is dropped";
            self.lose_if_robust(text)?;
            self.warn(MessageType::Error, text.to_owned());
        }
        match stats.out_of_memory {
            true => Err(gl_error!(OutOfMemory, "there is no room for a shader's arrays, so its draw is incomplete")),
            false => Ok(()),
        }
    }

    /// Paints the pending pass, unless it has room for more into `target`.
    pub(crate) fn finish_pass_unless_into(&self, target: &Arc<DrawTarget>) -> Painted {
        let pass = self.pass.lock();
        if pass.takes_more_into(target) { Painted::default() } else { self.paint(pass, &[], &mut []) }
    }
}
