//! Contexts and what is current (EGL 1.5 §3.7).

use std::cell::Cell;
use std::sync::Arc;

use super::display::EglDisplay;
use super::enums::*;
use super::objects::EglContext;
use crate::winsys::arguments::{Attributes, Out};
use crate::winsys::context::WinsysContext;
use crate::winsys::current::{self, BoundHandles, CurrentBinding, WinsysApi};
use crate::winsys::drawable::Drawable;
use crate::winsys::entry::{Result, failure, require};
use crate::winsys::handles::Handle;
use crate::winsys::lock::Guarded;
use crate::winsys::request::{ContextRequest, Profile, reported_version};

thread_local!(static API: Cell<i32> = const { Cell::new(EGL_OPENGL_ES_API) });

impl EglDisplay {
    pub fn context(&self, handle: Handle) -> Result<Arc<EglContext>> {
        let found = self.contexts.get(handle);
        found.ok_or_else(|| failure!(EGL_BAD_CONTEXT, "{handle:#x} is not a context of this display, or was destroyed"))
    }
}

pub fn bind_api(api: i32) -> Result<()> {
    let known = matches!(api, EGL_OPENGL_API | EGL_OPENGL_ES_API);
    require!(known, EGL_BAD_PARAMETER, "{} is not EGL_OPENGL_API or EGL_OPENGL_ES_API", name_of(api));
    API.set(api);
    Ok(())
}

pub fn query_api() -> Result<i32> {
    Ok(API.get())
}

fn request(api: i32, attributes: Attributes<i32>) -> Result<ContextRequest> {
    const DESKTOP_ONLY: [i32; 2] = [EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE];
    let is_es = api == EGL_OPENGL_ES_API;
    let names_strategy = |name| {
        name == EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY
            || is_es && name == EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT
    };
    let mut request = ContextRequest::new(if is_es { Profile::Es } else { Profile::Core });
    let mut profile_mask = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
    for (name, value) in attributes.pairs(EGL_NONE) {
        require!(
            !(is_es && DESKTOP_ONLY.contains(&name)),
            EGL_BAD_ATTRIBUTE,
            "{} is for desktop OpenGL; call eglBindAPI(EGL_OPENGL_API) first",
            name_of(name)
        );
        match (name, value) {
            (EGL_CONTEXT_MAJOR_VERSION, _) => request.version.0 = value,
            (EGL_CONTEXT_MINOR_VERSION, _) => request.version.1 = value,
            (EGL_CONTEXT_OPENGL_PROFILE_MASK, _) => profile_mask = value,
            (EGL_CONTEXT_OPENGL_DEBUG, 0 | 1) => request.debug = value == 1,
            (EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, 0 | 1) => request.forward_compatible = value == 1,
            (EGL_CONTEXT_OPENGL_ROBUST_ACCESS | EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT, 0 | 1) => {
                request.robust_access = value == 1;
            }
            (_, EGL_NO_RESET_NOTIFICATION | EGL_LOSE_CONTEXT_ON_RESET) if names_strategy(name) => {
                request.lose_context_on_reset = value == EGL_LOSE_CONTEXT_ON_RESET;
            }
            (EGL_CONTEXT_OPENGL_NO_ERROR_KHR, 0 | 1) => request.no_error = value == 1,
            (EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR) => {
                request.flush_on_release = true
            }
            (EGL_CONTEXT_RELEASE_BEHAVIOR_KHR, EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR) => {
                request.flush_on_release = false
            }
            // A hint. Every context runs on its caller's thread, at that thread's priority.
            (EGL_CONTEXT_PRIORITY_LEVEL_IMG, EGL_CONTEXT_PRIORITY_HIGH_IMG..=EGL_CONTEXT_PRIORITY_LOW_IMG) => {}
            (EGL_CONTEXT_FLAGS_KHR, _) => {
                let valid = request.set_flags(value) && !(is_es && request.forward_compatible);
                require!(valid, EGL_BAD_ATTRIBUTE, "EGL_CONTEXT_FLAGS_KHR {value:#x} has bits that this API lacks");
            }
            _ => return Err(failure!(EGL_BAD_ATTRIBUTE, "a context cannot have {} = {value}", name_of(name))),
        }
    }
    if !is_es && request.has_profiles() {
        request.profile = match profile_mask {
            EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT => Profile::Core,
            EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT => Profile::Compatibility,
            _ => return Err(failure!(EGL_BAD_MATCH, "the profile mask is {profile_mask:#x}, but must be 1 or 2")),
        };
    }
    Ok(request)
}

pub fn create_context(display: Handle, config: Handle, share: Handle, attributes: Attributes<i32>) -> Result<Handle> {
    let display = EglDisplay::initialized(display)?;
    let config = (config != 0).then(|| display.config(config)).transpose()?;
    let share = (share != 0).then(|| display.context(share)).transpose()?;
    let api = API.get();
    let is_alike = share.as_ref().is_none_or(|share| share.api == api);
    require!(is_alike, EGL_BAD_CONTEXT, "OpenGL and OpenGL ES cannot share objects; use eglCreateImage for a texture");
    let settings =
        request(api, attributes)?.resolve().map_err(|why| failure!(EGL_BAD_MATCH, "{}", why.into_message()))?;
    let context = WinsysContext::new(settings, share.as_ref().map(|share| &*share.context))
        .map_err(|why| failure!(EGL_BAD_MATCH, "{why}"))?;
    Ok(display.contexts.add(EglContext { context, config, api, render_buffer: Guarded::new(EGL_NONE) }))
}

pub fn destroy_context(display: Handle, context: Handle) -> Result<()> {
    let display = EglDisplay::initialized(display)?;
    display.context(context)?;
    display.contexts.remove(context);
    Ok(())
}

fn drawable_for(display: &EglDisplay, context: &EglContext, handle: Handle) -> Result<Arc<Drawable>> {
    let surface = display.surface(handle)?;
    if let Some(config) = &context.config {
        let (ours, theirs) = (config.buffers, surface.config.buffers);
        require!(ours.is_compatible(&theirs), EGL_BAD_MATCH, "the context's config has {ours}, the surface's {theirs}");
    }
    // Another thread's surface is refused later, and must not be resized under it.
    let exists = surface.drawable.owner.is_another_thread() || surface.drawable.follow_window();
    require!(exists, EGL_BAD_NATIVE_WINDOW, "the surface's window has been destroyed");
    Ok(surface.drawable.clone())
}

pub fn make_current(display: Handle, draw: Handle, read: Handle, context: Handle) -> Result<()> {
    let names = BoundHandles { display, context, draw, read };
    if (context, draw, read) == (0, 0, 0) {
        EglDisplay::find(display)?;
        current::release_from(WinsysApi::Egl);
        return Ok(());
    }
    let display = EglDisplay::initialized(display)?;
    require!(context != 0, EGL_BAD_MATCH, "with EGL_NO_CONTEXT, both surfaces must be EGL_NO_SURFACE");
    let context = display.context(context)?;
    let find = |handle| (handle != 0).then(|| drawable_for(display, &context, handle)).transpose();
    let drawables = match (find(draw)?, find(read)?) {
        (Some(draw), Some(read)) => Some([draw, read]),
        (None, None) => None,
        _ => return Err(failure!(EGL_BAD_MATCH, "either both surfaces are EGL_NO_SURFACE, or neither")),
    };
    current::bind(CurrentBinding { interface: WinsysApi::Egl, names, context: context.context.clone(), drawables })
        .map_err(|why| failure!(EGL_BAD_ACCESS, "{why}"))?;
    context.render_buffer.set(display.surfaces.get(draw).map_or(EGL_NONE, |surface| surface.render_buffer()));
    Ok(())
}

pub fn release_thread() -> Result<()> {
    current::release_from(WinsysApi::Egl);
    API.set(EGL_OPENGL_ES_API);
    Ok(())
}

pub fn get_current_context() -> Result<Handle> {
    Ok(current::names(WinsysApi::Egl).context)
}

pub fn get_current_display() -> Result<Handle> {
    Ok(current::names(WinsysApi::Egl).display)
}

pub fn get_current_surface(which: i32) -> Result<Handle> {
    match which {
        EGL_DRAW => Ok(current::names(WinsysApi::Egl).draw),
        EGL_READ => Ok(current::names(WinsysApi::Egl).read),
        _ => Err(failure!(EGL_BAD_PARAMETER, "{} is not EGL_DRAW or EGL_READ", name_of(which))),
    }
}

pub fn query_context(display: Handle, context: Handle, name: i32, value: Out<i32>) -> Result<()> {
    let context = EglDisplay::initialized(display)?.context(context)?;
    let owner = &context.context.owner;
    require!(!value.is_null(), EGL_BAD_PARAMETER, "value is NULL");
    value.write(match name {
        EGL_CONFIG_ID => context.config.map_or(0, |config| config.id),
        EGL_CONTEXT_CLIENT_TYPE => context.api,
        EGL_CONTEXT_CLIENT_VERSION => reported_version(context.context.config.api).0,
        EGL_CONTEXT_PRIORITY_LEVEL_IMG => EGL_CONTEXT_PRIORITY_MEDIUM_IMG,
        EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT => match context.context.config.lose_context_on_reset {
            true => EGL_LOSE_CONTEXT_ON_RESET,
            false => EGL_NO_RESET_NOTIFICATION,
        },
        EGL_RENDER_BUFFER if owner.is_this_thread() || owner.is_another_thread() => context.render_buffer.get(),
        EGL_RENDER_BUFFER => EGL_NONE,
        _ => return Err(failure!(EGL_BAD_ATTRIBUTE, "{} is not an attribute of contexts", name_of(name))),
    });
    Ok(())
}
