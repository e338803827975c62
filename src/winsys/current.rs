//! Make-current, shared by EGL, GLX, OSMesa and tepui.h.

use std::cell::RefCell;
use std::ffi::c_void;
use std::mem::ManuallyDrop;
use std::sync::Arc;

use super::context::WinsysContext;
use super::drawable::Drawable;
use super::handles::Handle;
use super::lock::{Guarded, locked};
use super::owner::Owner;

/// The interface through which a context was made current. Each sees only its own.
#[derive(Clone, Copy, PartialEq)]
pub enum WinsysApi {
    Egl,
    Glx,
    OsMesa,
    Native,
}

/// The handles that the program passed, which it may ask for again even after destroying them.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct BoundHandles {
    pub display: Handle,
    pub context: Handle,
    pub draw: Handle,
    pub read: Handle,
}

/// What is current to a thread. It keeps destroyed objects alive until they are released.
#[derive(Clone)]
pub struct CurrentBinding {
    pub interface: WinsysApi,
    pub names: BoundHandles,
    pub context: Arc<WinsysContext>,
    /// For drawing and for reading.
    pub drawables: Option<[Arc<Drawable>; 2]>,
}

impl CurrentBinding {
    pub fn draw(&self) -> Option<&Arc<Drawable>> {
        self.drawables.as_ref().map(|[draw, _]| draw)
    }

    /// Waits on both drawables (EGL 1.5 §3.8). Tells whether each still has its window or pixmap.
    pub fn wait(&self, for_what: fn(&Drawable) -> bool) -> [bool; 2] {
        let Some([draw, read]) = &self.drawables else { return [true; 2] };
        let draw_exists = for_what(draw);
        [draw_exists, if Arc::ptr_eq(draw, read) { draw_exists } else { for_what(read) }]
    }

    /// What only one thread may use at a time. GLX alone lets threads share a drawable.
    fn claims(&self) -> impl Iterator<Item = (&'static str, &Owner)> {
        let exclusive = self.drawables.iter().flatten().filter(|_| self.interface != WinsysApi::Glx);
        [("context", &self.context.owner)].into_iter().chain(exclusive.map(|drawable| ("surface", &drawable.owner)))
    }

    fn for_each_owner(&self, change: fn(&Owner)) {
        self.claims().for_each(|(_, owner)| change(owner));
    }
}

// It has no destructor: those run before `atexit` handlers and C++ static destructors, which may still call GL.
// A pthread key releases the binding instead.
thread_local! {
    static BINDING: RefCell<ManuallyDrop<Option<CurrentBinding>>> = const { RefCell::new(ManuallyDrop::new(None)) };
}

fn release_when_thread_ends() {
    extern "C" fn thread_ends(_: *mut c_void) {
        super::entry::guard("the end of a thread", release);
    }

    static KEY: Guarded<Option<libc::pthread_key_t>> = Guarded::new(None);
    KEY.with(|key| {
        let mut created = 0;
        // SAFETY: the library is never unloaded, so the destructor stays valid.
        if key.is_none() && unsafe { libc::pthread_key_create(&mut created, Some(thread_ends)) } == 0 {
            *key = Some(created);
        }
        if let Some(key) = *key {
            // SAFETY: the key is live. The value is never read; it only has to be other than null.
            unsafe { libc::pthread_setspecific(key, std::ptr::dangling()) };
        }
    });
}

fn any_binding() -> Option<CurrentBinding> {
    BINDING.with_borrow(|binding| Option::clone(binding))
}

pub fn binding(interface: WinsysApi) -> Option<CurrentBinding> {
    any_binding().filter(|binding| binding.interface == interface)
}

/// All zero if nothing is current through `interface`.
pub fn names(interface: WinsysApi) -> BoundHandles {
    binding(interface).map_or_else(BoundHandles::default, |binding| binding.names)
}

/// Paints what the current context has pending.
pub fn finish_pass() {
    any_binding().inspect(|binding| binding.context.finish_pass());
}

/// As `finish_pass`, and shows what has been drawn to a front buffer.
///
/// OSMesa's buffer is left alone: programs free it before they release the context, and call `glFinish` to fill it.
pub fn flush() {
    finish_pass();
    if let Some(binding) = any_binding().filter(|binding| binding.interface != WinsysApi::OsMesa) {
        binding.context.show_front_buffer();
    }
}

/// Flushes the current context, and lets the X server catch up. Returns false if the window or pixmap is gone.
pub fn wait_for_gl(drawable: &Drawable) -> bool {
    flush();
    drawable.exists()
}

/// The flush of a context that stops being current, which the program has not asked for.
fn flush_on_leaving() {
    let has_work = |binding: CurrentBinding| {
        binding.context.config.flush_on_release && !binding.draw().is_some_and(|draw| draw.is_unchanged_pixmap())
    };
    if any_binding().is_some_and(has_work) { flush() } else { finish_pass() }
}

/// Replaces this thread's binding. If another thread holds part of the new one, nothing changes and the error says so.
pub fn bind(new: CurrentBinding) -> Result<(), String> {
    flush_on_leaving();
    let old = any_binding();
    locked(|| {
        if let Some((what, _)) = new.claims().find(|(_, owner)| owner.is_another_thread()) {
            return Err(format!("the {what} is current to another thread, which must release it first"));
        }
        if let Some(old) = &old {
            old.context.detach();
            old.for_each_owner(Owner::give_up);
        }
        new.for_each_owner(Owner::take);
        Ok(())
    })?;
    release_when_thread_ends();
    BINDING.with_borrow_mut(|binding| **binding = Some(new.clone()));
    new.context.attach(new.drawables.as_ref());
    if let Some([draw, read]) = &new.drawables {
        draw.refresh_pixmap();
        if !Arc::ptr_eq(draw, read) {
            read.refresh_pixmap();
        }
    }
    Ok(())
}

fn release() {
    flush_on_leaving();
    if let Some(old) = BINDING.with_borrow_mut(|binding| binding.take()) {
        old.context.detach();
        old.for_each_owner(Owner::give_up);
    }
}

/// Releases the current context if it was made current through `interface`.
pub fn release_from(interface: WinsysApi) {
    if binding(interface).is_some() {
        release();
    }
}
