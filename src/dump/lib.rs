//! `TEPUI_DUMP`: writes each texture once, when it goes or the program ends.

#![forbid(unsafe_code)]

mod chain;
mod ktx;
mod page;
mod picture;
mod vulkan;

use chain::MipChain;
use once_cell::sync::Lazy;
use rustc_hash::FxHashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tepui_state::Object;
use tepui_state::object::WeakObject;
use tepui_state::texture::{Texture, TextureObserver};

/// A texture that is still to be written.
struct Pending {
    texture: WeakObject<Texture>,
    /// A forked child leaves what it inherited to its parent.
    process: u32,
}

/// By the address of the texture.
fn pending() -> MutexGuard<'static, FxHashMap<usize, Pending>> {
    static PENDING: Lazy<Mutex<FxHashMap<usize, Pending>>> = Lazy::new(Mutex::default);
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn address(texture: &Texture) -> usize {
    std::ptr::from_ref(texture).addr()
}

/// Absolute, because the program may change its working directory.
fn directory() -> Option<&'static Path> {
    static DIRECTORY: Lazy<Option<PathBuf>> =
        Lazy::new(|| std::path::absolute(tepui_base::env::path("TEPUI_DUMP")?).ok());
    DIRECTORY.as_deref()
}

pub fn is_on() -> bool {
    directory().is_some()
}

/// Follows every texture that is made from now on, if a dump is asked for.
pub fn start() {
    if is_on() {
        TextureObserver { created: enroll, deleted: retire }.install();
    }
}

fn enroll(texture: &Object<Texture>) {
    let entry = Pending { texture: texture.downgrade(), process: std::process::id() };
    pending().insert(address(&texture.borrow()), entry);
}

fn retire(texture: &Texture, name: u32, label: &str) {
    let Some(directory) = directory() else { return };
    if pending().remove(&address(texture)).is_none_or(|entry| entry.process != std::process::id()) {
        return;
    }
    for chain in MipChain::all_of(texture) {
        // This runs in destructors and at exit, where nothing else would stop a panic.
        let attempt = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| write(directory, &chain, name, label)));
        if let Ok(Err(why)) = attempt {
            log::error!("TEPUI_DUMP: cannot write texture {name} to {}: {why}", directory.display());
        }
    }
}

/// Writes the textures that are still alive. No GL call may be under way.
pub fn write_remaining() {
    let mut textures: Vec<_> = pending().values().filter_map(|entry| entry.texture.upgrade()).collect();
    textures.sort_by_key(Object::name);
    for texture in textures {
        retire(&texture.borrow(), texture.name(), &texture.label().borrow());
    }
}

fn write(directory: &Path, chain: &MipChain, name: u32, label: &str) -> io::Result<()> {
    std::fs::create_dir_all(directory)?;
    let (stem, file) = claim_name(directory, name)?;
    ktx::write(file, chain)?;
    picture::write(File::create(directory.join(format!("{stem}.png")))?, chain)?;
    page::append(directory, &stem, chain, name, label)
}

/// Creates a KTX2 file under a number that no other process or earlier run has taken.
fn claim_name(directory: &Path, name: u32) -> io::Result<(String, File)> {
    static NEXT: AtomicU64 = AtomicU64::new(1);
    loop {
        let stem = format!("{:04}-texture-{name}", NEXT.fetch_add(1, Ordering::Relaxed));
        match File::create_new(directory.join(format!("{stem}.ktx2"))) {
            Err(why) if why.kind() == io::ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|file| (stem, file)),
        }
    }
}
