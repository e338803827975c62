//! Our copies of a share group's textures: those in a format that we supply, and with `TEPUI_DUMP` all of them.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;

use parking_lot::{ReentrantMutex, ReentrantMutexGuard};
use tepui_state::Object;
use tepui_state::image::StoredImage;
use tepui_state::texture::{ImageTarget, Part, TargetPart, Texture, TextureTarget};

use super::context::HostContext;
use super::driver::TextureAddress;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TextureKey {
    Named(u32),
    /// Texture 0 of a target belongs to one context.
    Default {
        context: usize,
        target: TextureTarget,
    },
}

type Textures = RefCell<HashMap<TextureKey, Object<Texture>>>;

/// The lock is reentrant because the host may call the program's debug callback while we hold it.
pub struct Mirror(ReentrantMutex<Textures>);

impl Default for Mirror {
    fn default() -> Self {
        tepui_dump::start();
        Self(ReentrantMutex::default())
    }
}

impl Mirror {
    pub fn is_empty(&self) -> bool {
        self.0.lock().borrow().is_empty()
    }

    pub fn forget(&self, names: &[u32]) {
        let textures = self.0.lock();
        names.iter().for_each(|&name| drop(textures.borrow_mut().remove(&TextureKey::Named(name))));
    }

    pub fn forget_defaults(&self, of: usize) {
        self.0
            .lock()
            .borrow_mut()
            .retain(|key, _| !matches!(key, TextureKey::Default { context, .. } if *context == of));
    }
}

/// Our copy of the texture that a call addresses, with the mirror locked.
pub struct Mirrored<'a> {
    pub site: ImageTarget<'static>,
    key: TextureKey,
    textures: ReentrantMutexGuard<'a, Textures>,
}

impl Mirrored<'_> {
    pub fn face(&self) -> u32 {
        if let Part::Face(face) = self.site.at.part { face } else { 0 }
    }

    pub fn image(&self, level: i32) -> Option<StoredImage> {
        self.site.texture.borrow().image(level.try_into().ok()?, self.face()).cloned()
    }

    /// Makes a copy that `HostContext::mirrored_or_new` began a lasting one.
    pub fn keep(&self) {
        if self.site.at.part != Part::Proxy {
            self.textures.borrow_mut().insert(self.key, Object::clone(&self.site.texture));
        }
    }

    pub fn forget(&self) {
        self.textures.borrow_mut().remove(&self.key);
    }
}

impl HostContext {
    pub fn mirrored_or_new(&self, address: TextureAddress, at: TargetPart) -> Mirrored<'_> {
        let name = self.driver.texture_name(address, at);
        let key = if name == 0 {
            TextureKey::Default { context: self.handle, target: at.target }
        } else {
            TextureKey::Named(name)
        };
        let textures = self.mirror.0.lock();
        let known = textures.borrow().get(&key).filter(|texture| texture.borrow().target == at.target).cloned();
        let texture = known.unwrap_or_else(|| Object::new(name, Texture::new(self.driver.api, at.target)));
        Mirrored { site: ImageTarget { texture: Cow::Owned(texture), at }, key, textures }
    }

    /// Nothing unless we hold that level in a format that we supply.
    pub fn supplied_level(&self, address: TextureAddress, level: i32) -> Option<Mirrored<'_>> {
        let at =
            Some(address).filter(|_| !self.mirror.is_empty()).and_then(|address| self.driver.image_target(address))?;
        let mirrored = self.mirrored_or_new(address, at);
        (at.part != Part::Proxy && self.supplied.has(&mirrored.image(level)?.format)).then_some(mirrored)
    }
}
