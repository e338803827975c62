//! What we keep for each of the host's contexts.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use tepui_dispatch::{Command, DispatchTable};
use tepui_state::texture::{Part, TargetPart};
use tepui_state::transfer::PixelStore;
use tepui_state::{ContextConfig, Error, GlEnum, Result, ShareGroup, StateValue, gl};

use super::advertise::Supplied;
use super::callback::Listener;
use super::driver::{Driver, PixelModes, TextureAddress, TransferDirection};
use super::mirror::{Mirror, Mirrored, TextureKey};
use super::plain::PlainFormat;
use super::script::{OpenScript, Scripts};
use crate::report;

/// What we keep for a share group.
#[derive(Default)]
pub struct SharedObjects {
    pub mirror: Mirror,
    pub scripts: Scripts,
}

/// Only the thread to which the host has made it current uses it.
pub struct HostContext {
    pub driver: Driver,
    pub supplied: Supplied,
    pub shared: Arc<SharedObjects>,
    pub open_list: RefCell<Option<OpenScript>>,
    pub listener: Cell<Option<&'static Listener>>,
    /// Tells its default textures from those of the other contexts that share the mirror.
    handle: usize,
    /// An error that we took from the host or raised ourselves, which the program's `glGetError` has yet to see.
    pending: Cell<Option<u32>>,
    /// A software context, for its rules. It has nothing bound.
    rules: OnceCell<RefCell<Box<tepui_state::Context>>>,
}

impl HostContext {
    /// The host's context is current.
    pub fn new(host: &'static DispatchTable, handle: usize, shared: Arc<SharedObjects>) -> Self {
        let driver = Driver::new(host);
        let (open_list, listener, pending, rules) = Default::default();
        Self { supplied: Supplied::new(&driver), driver, shared, open_list, listener, handle, pending, rules }
    }

    /// # Safety
    /// The thread's table is one of host mode's, as it is inside a hook.
    pub unsafe fn current<'a>() -> &'a Self {
        // SAFETY: the caller's promise.
        unsafe { &*tepui_dispatch::current_context().cast() }
    }

    /// Asking costs a threaded driver its overlap, so it is done only if someone is listening.
    pub fn report_unseen_error(&self, before: &str) {
        if report::has_listener() {
            self.set_errors_aside(before);
        }
    }

    /// Takes the host's error flag, so that the next one is known to come from the next call.
    pub fn set_errors_aside(&self, before: &str) {
        if let Some(code) = self.driver.take_error() {
            self.keep_host_error(&format!("a call before {before}"), code);
        }
    }

    pub fn keep_host_error(&self, call: &str, code: u32) {
        self.keep_error(code, &format!("{call}: {}: the host raised it", gl::EnumName(code)));
    }

    pub fn report(&self, command: Command, outcome: Result<()>) {
        outcome.unwrap_or_else(|error| self.raise(command, &error));
    }

    pub fn keep_error(&self, code: u32, message: &str) {
        report::gl_error(message);
        self.pending.set(self.pending.get().or(Some(code)));
    }

    /// Raises an error that the host never saw.
    pub fn raise(&self, command: Command, error: &Error) {
        let (code, message) = (error.code().to_gl(), format!("{command}: {error}"));
        self.keep_error(code, &message);
        if self.driver.has_debug_output() {
            let (source, severity) = (gl::DEBUG_SOURCE_THIRD_PARTY, gl::DEBUG_SEVERITY_HIGH);
            // Mesa hands the callback this very text, and does not terminate it.
            let (length, terminated) = (message.len() as i32, message + "\0");
            let text = terminated.as_ptr().cast();
            // SAFETY: the text has that length.
            unsafe { self.driver.gl.glDebugMessageInsert(source, gl::DEBUG_TYPE_ERROR, code, severity, length, text) };
            self.driver.take_error();
        }
    }

    pub fn get_error(&self) -> u32 {
        self.set_errors_aside("glGetError");
        self.pending.take().unwrap_or(gl::NO_ERROR)
    }

    /// Lends `action` the software rules, under the host's pixel storage modes for one direction.
    pub fn with_rules<R>(&self, direction: TransferDirection, action: impl FnOnce(&tepui_state::Context) -> R) -> R {
        self.with_modes(&self.driver.pixel_modes(direction), action)
    }

    /// The same under these modes. What they leave out is as for tight pixels.
    pub fn with_modes<R>(&self, modes: &PixelModes, action: impl FnOnce(&tepui_state::Context) -> R) -> R {
        let new = || tepui_state::Context::new(ContextConfig::new(self.driver.api), ShareGroup::new());
        let mut rules = self.rules.get_or_init(|| RefCell::new(new())).borrow_mut();
        (rules.pack, rules.unpack) = (PixelStore::TIGHT, PixelStore::TIGHT);
        for &(name, value) in modes {
            // The host has accepted the value, and we have every mode that it is asked for.
            let _ = rules.set_pixel_store(name, value.into());
        }
        let result = action(&rules);
        for (_, warning) in rules.warnings.take() {
            log::warn!(target: tepui_dispatch::logging::PROGRAM, "{warning}");
        }
        result
    }

    /// Nothing if the host's own answer is right.
    #[inline]
    pub fn query(&self, pname: u32) -> Option<StateValue> {
        match pname {
            gl::LIST_INDEX => self.open_list.borrow().as_ref().map(|list| list.name.into()),
            _ => self.supplied.query(&self.driver, pname),
        }
    }

    /// Nothing if the target is unknown to us, or the name or the unit is not one.
    pub fn image_target(&self, address: TextureAddress) -> Option<TargetPart> {
        let known = if let TextureAddress::Name(name) = address { self.shared.mirror.target_of(name) } else { None };
        known.map(TargetPart::whole).or_else(|| self.driver.image_target(address))
    }

    /// Our copy of the texture, which is new and empty if we have none.
    pub fn mirrored(&self, address: TextureAddress, at: TargetPart) -> Mirrored<'_> {
        let key = match self.driver.texture_name(address, at) {
            0 => TextureKey::Default { context: self.handle, target: at.target },
            name => TextureKey::Named(name),
        };
        self.shared.mirror.open(self.driver.api, key, at)
    }

    /// Nothing unless we hold that level in a format that we supply.
    pub fn supplied_level(&self, address: TextureAddress, level: i32) -> Option<Mirrored<'_>> {
        let at = match address {
            _ if self.shared.mirror.is_empty() => None,
            TextureAddress::Name(name) => self.shared.mirror.target_of(name).map(TargetPart::whole),
            _ => self.driver.image_target(address).filter(|at| at.part != Part::Proxy && !at.is_whole_cube()),
        }?;
        let mirrored = self.mirrored(address, at);
        let image = mirrored.image(level).filter(|image| self.supplied.has(image.format.gl))?;
        // A display list or the window system may have replaced a mutable image unseen. Texture 0 is not compared,
        // since Mesa shares it between contexts and we do not.
        let may_be_stale = mirrored.texture().name() != 0 && mirrored.texture().borrow().immutable.is_none();
        if may_be_stale && self.driver.has_level_queries() && address.target().is_some() {
            let names = [gl::TEXTURE_INTERNAL_FORMAT, gl::TEXTURE_WIDTH, gl::TEXTURE_HEIGHT];
            let plain = PlainFormat::new(&self.driver, &image.format).internal_format;
            let is_same = names.map(|name| self.driver.level_parameter(address, level, name))
                == [plain, image.extent.width, image.extent.height];
            if !is_same && !image.extent.is_empty() {
                mirrored.texture().borrow_mut().put_image(level as u32, at.face(), None);
                return None;
            }
        }
        Some(mirrored)
    }
}
