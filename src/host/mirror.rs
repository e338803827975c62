//! Our copies of a share group's textures: those in a format that we supply, and with `TEPUI_DUMP` all of them.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use parking_lot::{ReentrantMutex, ReentrantMutexGuard};
use tepui_state::image::StoredImage;
use tepui_state::texture::{ImageTarget, Part, TargetPart, Texture, TextureTarget};
use tepui_state::{Api, Object};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TextureKey {
    Named(u32),
    /// Texture 0 of a target belongs to one context.
    Default {
        context: usize,
        target: TextureTarget,
    },
}

/// What a texture shares with its views. Each number is unique.
#[derive(Clone, Copy)]
struct Sharing {
    blocks: u64,
    /// Views that decode the blocks differently have texels of their own on the host.
    texels: u64,
}

#[derive(Default)]
struct Textures {
    copies: HashMap<TextureKey, Object<Texture>>,
    sharing: HashMap<u32, Sharing>,
    /// The texels of each name in `sharing`, by its blocks.
    by_blocks: BTreeMap<(u64, u32), u64>,
    last_number: u64,
}

impl Textures {
    fn share(&mut self, name: u32, sharing: Sharing) {
        self.sharing.insert(name, sharing);
        self.by_blocks.insert((sharing.blocks, name), sharing.texels);
    }
}

/// The lock is reentrant because one call may work on several textures.
pub struct Mirror(ReentrantMutex<RefCell<Textures>>);

impl Default for Mirror {
    fn default() -> Self {
        tepui_dump::start();
        Self(ReentrantMutex::default())
    }
}

impl Mirror {
    pub fn is_empty(&self) -> bool {
        self.0.lock().borrow().copies.is_empty()
    }

    pub fn target_of(&self, name: u32) -> Option<TextureTarget> {
        let lock = self.0.lock();
        lock.borrow().copies.get(&TextureKey::Named(name)).map(|texture| texture.borrow().target)
    }

    /// Our copy, or a new texture that lasts only if it is kept.
    pub fn open(&self, api: Api, key: TextureKey, at: TargetPart) -> Mirrored<'_> {
        let textures = self.0.lock();
        let is_it = |texture: &&Object<Texture>| at.part != Part::Proxy && texture.borrow().target == at.target;
        let known = textures.borrow().copies.get(&key).filter(is_it).cloned();
        let name = if let TextureKey::Named(name) = key { name } else { 0 };
        let texture = known.unwrap_or_else(|| Object::new(name, Texture::new(api, at.target)));
        Mirrored { image_target: ImageTarget { texture: Cow::Owned(texture), at }, key, textures }
    }

    pub fn forget(&self, name: u32) {
        let lock = self.0.lock();
        let mut textures = lock.borrow_mut();
        textures.copies.remove(&TextureKey::Named(name));
        if let Some(sharing) = textures.sharing.remove(&name) {
            textures.by_blocks.remove(&(sharing.blocks, name));
        }
    }

    pub fn forget_defaults(&self, of: usize) {
        let is_kept = |key: &TextureKey| !matches!(key, TextureKey::Default { context, .. } if *context == of);
        self.0.lock().borrow_mut().copies.retain(|key, _| is_kept(key));
    }
}

/// Our copy of the texture that a call addresses, with the mirror locked.
pub struct Mirrored<'a> {
    pub image_target: ImageTarget<'static>,
    key: TextureKey,
    textures: ReentrantMutexGuard<'a, RefCell<Textures>>,
}

impl Mirrored<'_> {
    pub fn texture(&self) -> &Object<Texture> {
        &self.image_target.texture
    }

    pub fn at(&self) -> TargetPart {
        self.image_target.at
    }

    pub fn image(&self, level: i32) -> Option<StoredImage> {
        self.texture().borrow().image(level.try_into().ok()?, self.at().face()).cloned()
    }

    /// Makes a new copy a lasting one.
    pub fn keep(&self) {
        if self.at().part != Part::Proxy {
            self.textures.borrow_mut().copies.insert(self.key, self.texture().clone());
        }
    }

    pub fn keep_as_view_of(&self, original: u32, shares_texels: bool) {
        self.keep();
        let mut textures = self.textures.borrow_mut();
        textures.last_number += 2;
        let new = textures.last_number;
        let old = textures.sharing.get(&original).copied().unwrap_or(Sharing { blocks: new - 1, texels: new - 1 });
        textures.share(original, old);
        textures.share(self.texture().name(), if shares_texels { old } else { Sharing { texels: new, ..old } });
    }

    /// The textures that have the same blocks, but other texels on the host.
    pub fn separate_views(&self) -> Vec<Object<Texture>> {
        let textures = self.textures.borrow();
        let Some(own) = textures.sharing.get(&self.texture().name()) else { return Vec::new() };
        let relatives = textures.by_blocks.range((own.blocks, 0)..=(own.blocks, u32::MAX));
        let separate = relatives.filter(|(_, texels)| **texels != own.texels);
        separate.filter_map(|(&(_, name), _)| textures.copies.get(&TextureKey::Named(name)).cloned()).collect()
    }
}

/// A texture's images, from before a call that the host may yet refuse.
pub struct Snapshot {
    images: Vec<(u32, u32, StoredImage)>,
    immutable: Option<tepui_state::texture::Immutable>,
}

fn places(texture: &Texture) -> impl Iterator<Item = (u32, u32)> + use<> {
    let faces = texture.target.faces();
    (0..texture.level_count()).flat_map(move |level| (0..faces).map(move |face| (level, face)))
}

impl Snapshot {
    pub fn of(texture: &Texture) -> Self {
        let images =
            places(texture).filter_map(|(level, face)| Some((level, face, texture.image(level, face)?.clone())));
        Self { images: images.collect(), immutable: texture.immutable.clone() }
    }

    pub fn empty() -> Self {
        Self { images: Vec::new(), immutable: None }
    }

    pub fn restore(self, texture: &mut Texture) {
        places(texture).for_each(|(level, face)| texture.put_image(level, face, None));
        self.images.into_iter().for_each(|(level, face, image)| texture.put_image(level, face, Some(image)));
        texture.immutable = self.immutable;
    }
}
