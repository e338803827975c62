//! Lets a layer above, the dump, follow the lives of textures.

use super::Texture;
use crate::Object;
use crate::object::ObjectKind;
use std::sync::OnceLock;

pub struct TextureObserver {
    pub created: fn(&Object<Texture>),
    /// Gets the texture's name and label too, when its last reference goes.
    pub deleted: fn(&Texture, u32, &str),
}

static OBSERVER: OnceLock<TextureObserver> = OnceLock::new();

impl TextureObserver {
    /// The first to be installed stays for the life of the process.
    pub fn install(self) {
        OBSERVER.get_or_init(|| self);
    }
}

impl ObjectKind for Texture {
    const NOUN: &'static str = "texture";

    fn created(object: &Object<Self>) {
        if let Some(observer) = OBSERVER.get() {
            (observer.created)(object);
        }
    }

    fn deleted(&mut self, name: u32, label: &str) {
        if let Some(observer) = OBSERVER.get() {
            (observer.deleted)(self, name, label);
        }
    }
}
