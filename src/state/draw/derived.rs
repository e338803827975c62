//! What draws derive from the state, kept from one to the next until a command's [`crate::Effect`] reaches it.

use super::prepared::PreparedDraw;
use super::textures::TextureKey;
use crate::Context;
use crate::object::WeakObject;
use crate::pass::{DrawTarget, PreparedTexture};
use crate::texture::Texture;
use rustc_hash::FxHashMap;
use std::cell::RefMut;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Derived {
    /// The share group's count of changes when all this was right.
    epoch: u64,
    pub(super) target: Option<Arc<DrawTarget>>,
    /// The weak reference keeps the address in the key from passing to another texture.
    pub(super) textures: FxHashMap<TextureKey, (Arc<PreparedTexture>, WeakObject<Texture>)>,
    pub(super) draw: Option<Rc<PreparedDraw>>,
}

impl Derived {
    #[inline]
    pub fn forget_draw(&mut self) {
        self.draw = None;
    }

    #[inline]
    pub fn forget_all(&mut self) {
        (self.target, self.draw) = (None, None);
        self.textures.clear();
    }
}

impl Context {
    #[inline]
    pub(super) fn derived(&self) -> RefMut<'_, Derived> {
        let (mut derived, epoch) = (self.derived.borrow_mut(), self.shared.epoch());
        if derived.epoch != epoch {
            derived.epoch = epoch;
            derived.forget_all();
        }
        derived
    }
}
