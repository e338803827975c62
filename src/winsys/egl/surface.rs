//! Surfaces and posting them (EGL 1.5 §3.5, §3.6, §3.10).

use std::sync::Arc;

use super::attributes::{SurfaceAttributes, SurfaceKind};
use super::display::{EglDisplay, Screen};
use super::enums::*;
use super::objects::EglSurface;
use crate::winsys::arguments::{AttributeWord, Attributes, Out};
use crate::winsys::current::{self, WinsysApi};
use crate::winsys::drawable::Drawable;
use crate::winsys::entry::{Failure, Result, failure, require};
use crate::winsys::handles::Handle;
use crate::winsys::lock::Guarded;
use crate::winsys::presenter::NativeDrawable;
use crate::winsys::x11::{TargetError, XDrawable};

impl EglDisplay {
    pub fn surface(&self, handle: Handle) -> Result<Arc<EglSurface>> {
        let found = self.surfaces.get(handle);
        found.ok_or_else(|| failure!(EGL_BAD_SURFACE, "{handle:#x} is not a surface of this display, or was destroyed"))
    }

    fn screen_for(&self, kind: SurfaceKind) -> Result<Screen> {
        let hint = "this display has no X server behind it; use a pbuffer or no surface";
        self.screen().ok_or_else(|| failure!(kind.native_error(), "{hint}"))
    }

    fn target(&self, kind: SurfaceKind, id: Handle) -> Result<XDrawable> {
        let screen = self.screen_for(kind)?;
        let found = match kind {
            SurfaceKind::Window => XDrawable::window(&screen.connection, id),
            _ => XDrawable::pixmap(&screen.connection, id, screen.number),
        };
        found.map_err(|error| match error {
            TargetError::NoSuchDrawable => {
                let noun = if kind == SurfaceKind::Window { "window" } else { "pixmap" };
                failure!(kind.native_error(), "the X server has no {noun} {id:#x}")
            }
            TargetError::Mismatch(message) => Failure { code: EGL_BAD_MATCH, message },
        })
    }
}

fn create_native<W: AttributeWord>(
    kind: SurfaceKind,
    display: Handle,
    config: Handle,
    id: Handle,
    list: Attributes<W>,
) -> Result<Handle> {
    let display = EglDisplay::initialized(display)?;
    let config = display.config(config)?;
    let target = display.target(kind, id)?;
    require!(config.visual.is_some(), EGL_BAD_MATCH, "config {} supports only pbuffers", config.id);
    let depth = target.visual.depth;
    require!(
        kind == SurfaceKind::Window || config.suits_pixmap(depth),
        EGL_BAD_MATCH,
        "the pixmap has depth {depth}, and the config {}; choose one with EGL_MATCH_NATIVE_PIXMAP",
        config.buffers
    );
    let settings = SurfaceAttributes::new(kind, list)?;
    let is_taken = display.surfaces.all().iter().any(|(_, surface)| surface.drawable.x_id() == Some(id));
    require!(!is_taken, EGL_BAD_ALLOC, "{id:#x} already has a surface");
    let native =
        if kind == SurfaceKind::Window { NativeDrawable::Window(target) } else { NativeDrawable::pixmap(target) };
    let drawable =
        Drawable::on(settings.buffers(kind, config.buffers), native).map_err(|why| failure!(EGL_BAD_ALLOC, "{why}"))?;
    Ok(display.surfaces.add(EglSurface { drawable, config, kind, settings: Guarded::new(settings) }))
}

/// The platform functions take a pointer to the X id.
fn id_behind(kind: SurfaceKind, display: Handle, pointer: Handle) -> Result<Handle> {
    EglDisplay::initialized(display)?.screen_for(kind)?;
    require!(pointer != 0, kind.native_error(), "the pointer to the X id is NULL");
    // SAFETY: on X11 the program passes a pointer to a `Window` or `Pixmap`.
    Ok(unsafe { (pointer as *const Handle).read_unaligned() })
}

pub fn create_window_surface(display: Handle, config: Handle, window: Handle, list: Attributes<i32>) -> Result<Handle> {
    create_native(SurfaceKind::Window, display, config, window, list)
}

pub fn create_pixmap_surface(display: Handle, config: Handle, pixmap: Handle, list: Attributes<i32>) -> Result<Handle> {
    create_native(SurfaceKind::Pixmap, display, config, pixmap, list)
}

pub fn create_platform_window_surface<W: AttributeWord>(
    display: Handle,
    config: Handle,
    window: Handle,
    list: Attributes<W>,
) -> Result<Handle> {
    create_native(SurfaceKind::Window, display, config, id_behind(SurfaceKind::Window, display, window)?, list)
}

pub fn create_platform_pixmap_surface<W: AttributeWord>(
    display: Handle,
    config: Handle,
    pixmap: Handle,
    list: Attributes<W>,
) -> Result<Handle> {
    create_native(SurfaceKind::Pixmap, display, config, id_behind(SurfaceKind::Pixmap, display, pixmap)?, list)
}

pub use create_platform_pixmap_surface as create_platform_pixmap_surface_ext;
pub use create_platform_window_surface as create_platform_window_surface_ext;

pub fn create_pbuffer_surface(display: Handle, config: Handle, list: Attributes<i32>) -> Result<Handle> {
    let display = EglDisplay::initialized(display)?;
    let config = display.config(config)?;
    let settings = SurfaceAttributes::new(SurfaceKind::Pbuffer, list)?;
    let [width, height] = [EGL_WIDTH, EGL_HEIGHT].map(|name| settings.find(name).unwrap_or(0) as u32);
    let create =
        if settings.is(EGL_LARGEST_PBUFFER, EGL_FALSE) { Drawable::offscreen } else { Drawable::largest_offscreen };
    let drawable = create(settings.buffers(SurfaceKind::Pbuffer, config.buffers), width, height)
        .map_err(|why| failure!(EGL_BAD_ALLOC, "{why}"))?;
    Ok(display.surfaces.add(EglSurface {
        drawable,
        config,
        kind: SurfaceKind::Pbuffer,
        settings: Guarded::new(settings),
    }))
}

pub fn create_pbuffer_from_client_buffer(
    display: Handle,
    kind: i32,
    _buffer: Handle,
    config: Handle,
    _list: Attributes<i32>,
) -> Result<Handle> {
    EglDisplay::initialized(display)?.config(config)?;
    require!(kind == EGL_OPENVG_IMAGE, EGL_BAD_PARAMETER, "{} is not EGL_OPENVG_IMAGE", name_of(kind));
    Err(failure!(EGL_BAD_ACCESS, "no OpenVG context is current, and Tepui has none"))
}

pub fn destroy_surface(display: Handle, surface: Handle) -> Result<()> {
    let display = EglDisplay::initialized(display)?;
    display.surface(surface)?;
    display.surfaces.remove(surface);
    Ok(())
}

pub fn surface_attrib(display: Handle, surface: Handle, name: i32, value: i32) -> Result<()> {
    let surface = EglDisplay::initialized(display)?.surface(surface)?;
    let valid = match name {
        EGL_MIPMAP_LEVEL => true,
        EGL_MULTISAMPLE_RESOLVE => matches!(value, EGL_MULTISAMPLE_RESOLVE_DEFAULT | EGL_MULTISAMPLE_RESOLVE_BOX),
        EGL_SWAP_BEHAVIOR => matches!(value, EGL_BUFFER_PRESERVED | EGL_BUFFER_DESTROYED),
        _ => return Err(failure!(EGL_BAD_ATTRIBUTE, "{} of a surface cannot be set", name_of(name))),
    };
    require!(valid, EGL_BAD_PARAMETER, "{} cannot be {}", name_of(name), name_of(value));
    surface.settings.with(|settings| settings.set(name, value));
    Ok(())
}

pub fn query_surface(display: Handle, handle: Handle, name: i32, value: Out<i32>) -> Result<()> {
    const PBUFFER_ONLY: [i32; 5] =
        [EGL_LARGEST_PBUFFER, EGL_TEXTURE_FORMAT, EGL_TEXTURE_TARGET, EGL_MIPMAP_TEXTURE, EGL_MIPMAP_LEVEL];
    let surface = EglDisplay::initialized(display)?.surface(handle)?;
    require!(!value.is_null(), EGL_BAD_PARAMETER, "value is NULL");
    let found = match name {
        _ if surface.kind != SurfaceKind::Pbuffer && PBUFFER_ONLY.contains(&name) => return Ok(()),
        EGL_WIDTH => Some(surface.drawable.current_size().0 as i32),
        EGL_HEIGHT => Some(surface.drawable.current_size().1 as i32),
        EGL_BUFFER_AGE_EXT => {
            check_is_drawn_to(handle)?;
            Some(surface.drawable.buffer_age() as i32)
        }
        EGL_CONFIG_ID => Some(surface.config.id),
        EGL_HORIZONTAL_RESOLUTION | EGL_VERTICAL_RESOLUTION | EGL_PIXEL_ASPECT_RATIO => Some(EGL_UNKNOWN),
        _ => surface.settings.get().find(name),
    };
    value.write(found.ok_or_else(|| failure!(EGL_BAD_ATTRIBUTE, "{} is not an attribute of surfaces", name_of(name)))?);
    Ok(())
}

/// No config can be bound to a texture, which §3.6.3 allows.
pub fn bind_tex_image(display: Handle, surface: Handle, buffer: i32) -> Result<()> {
    let surface = EglDisplay::initialized(display)?.surface(surface)?;
    require!(buffer == EGL_BACK_BUFFER, EGL_BAD_PARAMETER, "{} is not EGL_BACK_BUFFER", name_of(buffer));
    require!(surface.kind == SurfaceKind::Pbuffer, EGL_BAD_SURFACE, "the surface is not a pbuffer");
    Err(failure!(EGL_BAD_MATCH, "EGL_TEXTURE_FORMAT is EGL_NO_TEXTURE; draw to a framebuffer object instead"))
}

pub use bind_tex_image as release_tex_image;

fn check_is_drawn_to(handle: Handle) -> Result<()> {
    let is_current = current::names(WinsysApi::Egl).draw == handle;
    require!(is_current, EGL_BAD_SURFACE, "the surface is not this thread's draw surface; call eglMakeCurrent first");
    Ok(())
}

/// Only the current draw surface may be posted (§3.10.3).
fn postable(display: &EglDisplay, handle: Handle) -> Result<Arc<EglSurface>> {
    let surface = display.surface(handle)?;
    check_is_drawn_to(handle)?;
    current::flush();
    Ok(surface)
}

pub fn swap_buffers(display: Handle, surface: Handle) -> Result<()> {
    let surface = postable(EglDisplay::initialized(display)?, surface)?;
    if surface.kind == SurfaceKind::Window {
        require!(surface.drawable.swap(), EGL_BAD_NATIVE_WINDOW, "the surface's window has been destroyed");
    }
    Ok(())
}

/// The rectangles are a hint, and the whole picture is shown.
pub fn swap_buffers_with_damage_khr(display: Handle, surface: Handle, rectangles: Out<i32>, count: i32) -> Result<()> {
    EglDisplay::initialized(display)?.surface(surface)?;
    require!(count >= 0, EGL_BAD_PARAMETER, "n_rects is {count}, but cannot be negative");
    require!(count == 0 || !rectangles.is_null(), EGL_BAD_PARAMETER, "n_rects is {count}, but rects is NULL");
    swap_buffers(display, surface)
}

pub use swap_buffers_with_damage_khr as swap_buffers_with_damage_ext;

pub fn copy_buffers(display: Handle, surface: Handle, pixmap: Handle) -> Result<()> {
    let display = EglDisplay::initialized(display)?;
    let surface = postable(display, surface)?;
    let target = display.target(SurfaceKind::Pixmap, pixmap)?;
    // Not the window's size: following it would resize the colour buffer, which §3.10.2 leaves unchanged.
    let (ours, theirs) = (surface.drawable.surface.size(), target.size().unwrap_or_default());
    require!(ours == theirs, EGL_BAD_MATCH, "the surface's size is {ours:?}, and the pixmap's {theirs:?}");
    surface.drawable.show_on(&target);
    Ok(())
}

pub fn swap_interval(display: Handle, interval: i32) -> Result<()> {
    EglDisplay::initialized(display)?;
    let binding = current::binding(WinsysApi::Egl).ok_or_else(|| failure!(EGL_BAD_CONTEXT, "no context is current"))?;
    let drawable = binding.draw().ok_or_else(|| failure!(EGL_BAD_SURFACE, "the current context has no surface"))?;
    drawable.set_swap_interval(interval);
    Ok(())
}
