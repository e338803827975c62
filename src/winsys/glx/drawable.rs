//! Windows, pixmaps and pbuffers (GLX 1.4 §3.3.4 to §3.3.6, §3.3.8).

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::enums::*;
use super::error::{BAD_DRAWABLE, BAD_GLX_PIXMAP, BAD_GLX_WINDOW, BAD_PBUFFER, QUIETLY};
use super::objects::{DrawableKind, FbConfig, GlxDrawable};
use super::server::Server;
use crate::winsys::arguments::{Attributes, Out};
use crate::winsys::config::Buffers;
use crate::winsys::current::{self, WinsysApi};
use crate::winsys::drawable::{Drawable, MAX_SWAP_INTERVAL};
use crate::winsys::entry::{Failure, Result, failure, require};
use crate::winsys::handles::Handle;
use crate::winsys::presenter::NativeDrawable;
use crate::winsys::x11::xlib::{BAD_ALLOC, BAD_MATCH, BAD_PIXMAP, BAD_VALUE, BAD_WINDOW, VisualInfo, Xid};
use crate::winsys::x11::{ReservedId, TargetError, XDrawable};

fn target_failure(error: TargetError, id: Xid, missing: i32) -> Failure {
    let noun = if missing == BAD_PIXMAP { "pixmap" } else { "window" };
    match error {
        TargetError::NoSuchDrawable => failure!(missing, "the X server has no {noun} {id:#x}"),
        TargetError::Mismatch(message) => Failure { code: BAD_MATCH, message },
    }
}

impl Server {
    fn add(
        &self,
        kind: DrawableKind,
        config: FbConfig,
        drawable: std::result::Result<Arc<Drawable>, String>,
    ) -> Result<Xid> {
        let drawable = drawable.map_err(|message| Failure { code: BAD_ALLOC, message })?;
        let reserved = (kind != DrawableKind::PlainWindow).then(|| ReservedId::new(&self.connection)).flatten();
        let id = reserved.as_ref().map(|reserved| reserved.id).or(drawable.x_id());
        let id = id.ok_or_else(|| failure!(BAD_ALLOC, "the display is closed"))?;
        let entry = GlxDrawable { drawable, config, kind, event_mask: AtomicUsize::new(0), _id: reserved };
        self.drawables.insert(id, Arc::new(entry));
        Ok(id)
    }

    /// By its own id, or by that of its X window.
    fn own_drawable(&self, id: Xid) -> Option<Arc<GlxDrawable>> {
        self.drawables.get(id).or_else(|| {
            let mut all = self.drawables.all().into_iter().map(|(_, entry)| entry);
            all.find(|entry| entry.kind == DrawableKind::Window && entry.drawable.x_id() == Some(id))
        })
    }

    /// Ids belong to the X server, so a drawable made on another connection to it will do too.
    fn known_drawable(&self, id: Xid) -> Option<Arc<GlxDrawable>> {
        self.own_drawable(id).or_else(|| {
            let mut others = Self::all().filter(|other| other.connection.name == self.connection.name);
            others.find_map(|other| other.own_drawable(id))
        })
    }

    /// Nothing tells us when the program destroys a plain window, so each new one is the time to look.
    fn forget_destroyed_windows(&self) {
        for (id, entry) in self.drawables.all() {
            if entry.kind == DrawableKind::PlainWindow && self.connection.geometry(id).is_none() {
                self.drawables.remove(id);
            }
        }
    }

    /// With `config`, or else with that of its visual.
    fn add_plain_window(&self, id: Xid, config: Option<FbConfig>) -> Result<Arc<GlxDrawable>> {
        self.forget_destroyed_windows();
        let target =
            XDrawable::window(&self.connection, id).map_err(|error| target_failure(error, id, BAD_DRAWABLE))?;
        let config = config.or_else(|| self.config_of_visual(&target.visual));
        let config = config.ok_or_else(|| failure!(BAD_MATCH, "no config suits window {id:#x}"))?;
        check_screens(&target, &config)?;
        self.add(DrawableKind::PlainWindow, config, Drawable::on(config.buffers, NativeDrawable::Window(target)))?;
        self.drawables.get(id).ok_or_else(|| failure!(BAD_DRAWABLE, "{id:#x} has been destroyed"))
    }

    /// Any drawable. A plain window becomes one of ours, if it is not yet.
    pub fn adopt(&self, id: Xid) -> Result<Arc<GlxDrawable>> {
        self.known_drawable(id).map_or_else(|| self.add_plain_window(id, None), Ok)
    }

    /// A plain window's visual says little here, so the window takes the context's config unless it has those buffers.
    pub fn drawable_to_bind(&self, id: Xid, config: Option<FbConfig>) -> Result<Arc<GlxDrawable>> {
        let Some(old) = self.known_drawable(id) else { return self.add_plain_window(id, config) };
        require!(old.drawable.follow_window(), BAD_GLX_WINDOW, "the window of {id:#x} has been destroyed");
        if old.kind != DrawableKind::PlainWindow
            || config.is_none_or(|config| old.config.buffers.includes(&config.buffers))
        {
            return Ok(old);
        }
        let new = self.add_plain_window(id, config)?;
        new.event_mask.store(old.event_mask.load(Ordering::Relaxed), Ordering::Relaxed);
        new.drawable.inherit(&old.drawable);
        Ok(new)
    }

    /// Nothing for a plain window that has not been made current yet.
    pub fn drawable(&self, id: Xid) -> Result<Option<Arc<GlxDrawable>>> {
        let known = self.known_drawable(id);
        let exists = known.is_some() || self.connection.window_visual(id).is_some();
        require!(exists, BAD_DRAWABLE, "{id:#x} is neither a GLX drawable nor a window");
        Ok(known)
    }

    fn destroy(&self, id: Xid, error: i32, is_right_kind: fn(DrawableKind) -> bool) -> Result<()> {
        let entry = self.drawables.get(id).filter(|entry| is_right_kind(entry.kind));
        let entry = entry.ok_or_else(|| failure!(error, "{id:#x} is not a drawable of this kind, or was destroyed"))?;
        self.drawables.remove(id);
        // A GLXWindow ends with its X window, whereas a GLXPixmap keeps its pixels.
        let is_gone = entry.kind == DrawableKind::Window && !entry.drawable.exists();
        require!(!is_gone, error, "{id:#x} went with its X window; destroy the GLXWindow first");
        Ok(())
    }
}

fn check_screens(window: &XDrawable, config: &FbConfig) -> Result<()> {
    let (ours, theirs) = (config.screen, window.visual.screen);
    require!(ours == theirs, BAD_MATCH, "window {:#x} is on screen {theirs}, and the config on {ours}", window.id);
    Ok(())
}

fn check_has_visual(config: &FbConfig) -> Result<()> {
    require!(config.visual.is_some(), BAD_MATCH, "config {:#x} supports only pbuffers", config.id);
    Ok(())
}

pub fn create_window(display: Handle, config: Handle, window: Xid, _: Attributes<i32>) -> Result<Xid> {
    let server = Server::of(display)?;
    let config = server.config(config)?;
    let target =
        XDrawable::window(&server.connection, window).map_err(|error| target_failure(error, window, BAD_WINDOW))?;
    check_screens(&target, &config)?;
    check_has_visual(&config)?;
    let is_taken = server.own_drawable(window).is_some_and(|entry| entry.kind == DrawableKind::Window);
    require!(!is_taken, BAD_ALLOC, "{window:#x} already has a GLXWindow");
    server.drawables.remove(window);
    server.add(DrawableKind::Window, config, Drawable::on(config.buffers, NativeDrawable::Window(target)))
}

pub fn destroy_window(display: Handle, window: Xid) -> Result<()> {
    Server::of(display)?
        .destroy(window, BAD_GLX_WINDOW, |kind| matches!(kind, DrawableKind::Window | DrawableKind::PlainWindow))
}

impl Server {
    fn pixmap(&self, id: Xid, config: &FbConfig) -> Result<XDrawable> {
        XDrawable::pixmap(&self.connection, id, config.screen).map_err(|error| target_failure(error, id, BAD_PIXMAP))
    }

    fn add_pixmap(&self, target: XDrawable, config: FbConfig) -> Result<Xid> {
        check_has_visual(&config)?;
        // A pixmap is never swapped, so what is drawn has to go to its front.
        let buffers = Buffers { front_is_back: true, ..config.buffers };
        self.add(DrawableKind::Pixmap, config, Drawable::on(buffers, NativeDrawable::pixmap(target)))
    }
}

pub fn create_pixmap(display: Handle, config: Handle, pixmap: Xid, _: Attributes<i32>) -> Result<Xid> {
    create_glx_pixmap_with_config_sgix(display, config, pixmap)
}

pub fn create_glx_pixmap_with_config_sgix(display: Handle, config: Handle, pixmap: Xid) -> Result<Xid> {
    let server = Server::of(display)?;
    let config = server.config(config)?;
    server.add_pixmap(server.pixmap(pixmap, &config)?, config)
}

pub fn create_glx_pixmap(display: Handle, visual: Option<&VisualInfo>, pixmap: Xid) -> Result<Xid> {
    let server = Server::of(display)?;
    let found = visual.and_then(|visual| Some((visual.depth, server.config_of_visual(visual)?)));
    let (wanted, config) = found.ok_or_else(|| failure!(BAD_VALUE, "the visual is not TrueColor"))?;
    let target = server.pixmap(pixmap, &config)?;
    // §3.4.2. The functions that take a config have no such error.
    let depth = target.visual.depth;
    require!(depth == wanted, BAD_MATCH, "the pixmap has depth {depth}, and the visual {wanted}");
    server.add_pixmap(target, config)
}

pub fn destroy_pixmap(display: Handle, pixmap: Xid) -> Result<()> {
    Server::of(display)?.destroy(pixmap, BAD_GLX_PIXMAP, |kind| kind == DrawableKind::Pixmap)
}

pub use destroy_pixmap as destroy_glx_pixmap;

pub fn create_glx_pbuffer_sgix(
    display: Handle,
    config: Handle,
    mut width: u32,
    mut height: u32,
    attributes: Attributes<i32>,
) -> Result<Xid> {
    let server = Server::of(display)?;
    let config = server.config(config)?;
    let mut largest = false;
    for (name, value) in attributes.pairs(0) {
        match name {
            GLX_PBUFFER_WIDTH => width = value as u32,
            GLX_PBUFFER_HEIGHT => height = value as u32,
            GLX_LARGEST_PBUFFER => largest = value != 0,
            // Contents are always preserved, and §3.3.5 has no error for other attributes.
            _ => {}
        }
    }
    let create = if largest { Drawable::largest_offscreen } else { Drawable::offscreen };
    server.add(DrawableKind::Pbuffer { largest }, config, create(config.buffers, width, height))
}

pub fn create_pbuffer(display: Handle, config: Handle, attributes: Attributes<i32>) -> Result<Xid> {
    create_glx_pbuffer_sgix(display, config, 0, 0, attributes)
}

pub fn destroy_pbuffer(display: Handle, pbuffer: Xid) -> Result<()> {
    Server::of(display)?.destroy(pbuffer, BAD_PBUFFER, |kind| matches!(kind, DrawableKind::Pbuffer { .. }))
}

pub use destroy_pbuffer as destroy_glx_pbuffer_sgix;

pub fn query_drawable(display: Handle, id: Xid, name: i32, value: Out<u32>) -> Result<()> {
    let server = Server::of(display)?;
    let entry = server.drawable(id)?;
    let size = || match &entry {
        Some(entry) => entry.drawable.current_size(),
        None => server.connection.geometry(id).map_or((0, 0), |geometry| (geometry.width, geometry.height)),
    };
    let config_of_window = || server.config_of_visual(&server.connection.window_visual(id)??);
    value.write(match name {
        GLX_WIDTH => size().0,
        GLX_HEIGHT => size().1,
        GLX_PRESERVED_CONTENTS => 1,
        GLX_LARGEST_PBUFFER => entry.is_some_and(|entry| entry.kind == DrawableKind::Pbuffer { largest: true }).into(),
        GLX_FBCONFIG_ID => {
            entry.map(|entry| entry.config).or_else(config_of_window).map_or(0, |config| config.id as u32)
        }
        GLX_EVENT_MASK => entry.map_or(0, |entry| entry.event_mask.load(Ordering::Relaxed) as u32),
        GLX_SWAP_INTERVAL_EXT => entry.map_or(0, |entry| entry.drawable.swap_interval() as u32),
        GLX_BACK_BUFFER_AGE_EXT => {
            let current = current::binding(WinsysApi::Glx).filter(|binding| binding.names.draw == id);
            let age = current.and_then(|binding| Some(binding.draw()?.buffer_age()));
            age.ok_or_else(|| failure!(BAD_DRAWABLE, "{id:#x} is not current; only the current drawable has an age"))?
        }
        GLX_MAX_SWAP_INTERVAL_EXT => MAX_SWAP_INTERVAL as u32,
        _ => return Err(failure!(QUIETLY, "{} is not an attribute of drawables", name_of(name))),
    });
    Ok(())
}

pub fn query_glx_pbuffer_sgix(display: Handle, id: Xid, name: i32, value: Out<u32>) -> Result<i32> {
    let kind = Server::of(display)?.known_drawable(id).map(|entry| entry.kind);
    require!(
        matches!(kind, Some(DrawableKind::Pbuffer { .. })),
        BAD_PBUFFER,
        "{id:#x} is not a pbuffer; use glXQueryDrawable"
    );
    query_drawable(display, id, name, value).map(|()| 0)
}

impl GlxDrawable {
    fn events(&self) -> Result<&AtomicUsize> {
        require!(self.kind != DrawableKind::Pixmap, BAD_DRAWABLE, "a pixmap has no events; windows and pbuffers do");
        Ok(&self.event_mask)
    }
}

pub fn select_event(display: Handle, id: Xid, mask: usize) -> Result<()> {
    Server::of(display)?.adopt(id)?.events()?.store(mask, Ordering::Relaxed);
    Ok(())
}

pub fn get_selected_event(display: Handle, id: Xid, mask: Out<usize>) -> Result<()> {
    mask.write(match Server::of(display)?.drawable(id)? {
        Some(entry) => entry.events()?.load(Ordering::Relaxed),
        None => 0,
    });
    Ok(())
}

pub use get_selected_event as get_selected_event_sgix;
pub use select_event as select_event_sgix;
