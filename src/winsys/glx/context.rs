//! Contexts and what is current (GLX 1.4 §3.3.7, `GLX_ARB_create_context`).

use std::sync::Arc;

use tepui_state::{Api, gl};

use super::enums::*;
use super::error::{BAD_CONTEXT, BAD_CONTEXT_STATE, BAD_FBCONFIG, BAD_PROFILE, refuse};
use super::objects::{FbConfig, GlxContext};
use super::server::{CONTEXTS, Server};
use crate::winsys::arguments::{Attributes, Boolean, Out};
use crate::winsys::context::WinsysContext;
use crate::winsys::current::{self, BoundHandles, CurrentBinding, WinsysApi};
use crate::winsys::drawable::Drawable;
use crate::winsys::entry::{Failure, Result, failure, require};
use crate::winsys::handles::Handle;
use crate::winsys::request::{ContextRequest, Profile, Refusal};
use crate::winsys::x11::xlib::{BAD_ACCESS, BAD_MATCH, BAD_VALUE, VisualInfo};

fn find(handle: Handle) -> Result<Arc<GlxContext>> {
    CONTEXTS.get(handle).ok_or_else(|| failure!(BAD_CONTEXT, "{handle:#x} is not a context, or was destroyed"))
}

fn create(
    display: Handle,
    screen: i32,
    config: Option<FbConfig>,
    share: Handle,
    request: ContextRequest,
) -> Result<Handle> {
    let share = (share != 0).then(|| find(share)).transpose()?;
    require!(
        share.as_ref().is_none_or(|share| share.screen == screen),
        BAD_MATCH,
        "the shared context has another screen"
    );
    let settings = request.resolve().map_err(|refusal| match refusal {
        refusal if request.profile == Profile::Es => Failure { code: BAD_PROFILE, message: refusal.into_message() },
        Refusal::Undefined(message) => Failure { code: BAD_MATCH, message },
        Refusal::Unsupported(message) => Failure { code: BAD_FBCONFIG, message },
    })?;
    let context = WinsysContext::new(settings, share.as_ref().map(|share| &*share.context));
    let context = context.map_err(|why| failure!(BAD_MATCH, "{why}"))?;
    Ok(CONTEXTS.add(GlxContext { context, display, screen, config }))
}

fn check_render_type(config: FbConfig, render_type: i32) -> Result<()> {
    match render_type {
        GLX_RGBA_TYPE => Ok(()),
        GLX_RGBA_FLOAT_TYPE_ARB if config.buffers.is_float() => Ok(()),
        GLX_RGBA_FLOAT_TYPE_ARB | GLX_COLOR_INDEX_TYPE => {
            Err(failure!(BAD_MATCH, "the config does not support {}; use GLX_RGBA_TYPE", name_of(render_type)))
        }
        _ => Err(failure!(BAD_VALUE, "the render type is {render_type:#x}, not GLX_RGBA_TYPE")),
    }
}

// Every context is direct, whatever the program asks for.

pub fn create_context(display: Handle, visual: Option<&VisualInfo>, share: Handle, _direct: Boolean) -> Result<Handle> {
    let server = Server::of(display)?;
    let config = visual.and_then(|visual| server.config_of_visual(visual));
    let config =
        config.ok_or_else(|| failure!(BAD_VALUE, "the visual is not TrueColor; get one from glXChooseVisual"))?;
    create(display, config.screen, Some(config), share, ContextRequest::new(Profile::Compatibility))
}

pub fn create_new_context(
    display: Handle,
    config: Handle,
    kind: i32,
    share: Handle,
    _direct: Boolean,
) -> Result<Handle> {
    let config = Server::of(display)?.config(config)?;
    check_render_type(config, kind)?;
    create(display, config.screen, Some(config), share, ContextRequest::new(Profile::Compatibility))
}

pub use create_new_context as create_context_with_config_sgix;

pub fn create_context_attribs_arb(
    display: Handle,
    config: Handle,
    share: Handle,
    _direct: Boolean,
    attributes: Attributes<i32>,
) -> Result<Handle> {
    let server = Server::of(display)?;
    let mut request = ContextRequest::new(Profile::Core);
    let mut screen = None;
    for (name, value) in attributes.pairs(0) {
        match (name, value) {
            (GLX_CONTEXT_MAJOR_VERSION_ARB, _) => request.version.0 = value,
            (GLX_CONTEXT_MINOR_VERSION_ARB, _) => request.version.1 = value,
            (GLX_CONTEXT_FLAGS_ARB, _) => require!(request.set_flags(value), BAD_VALUE, "unknown flags in {value:#x}"),
            (GLX_CONTEXT_PROFILE_MASK_ARB, _) => request.profile = profile(value)?,
            (
                GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB,
                GLX_NO_RESET_NOTIFICATION_ARB | GLX_LOSE_CONTEXT_ON_RESET_ARB,
            ) => {
                request.lose_context_on_reset = value == GLX_LOSE_CONTEXT_ON_RESET_ARB;
            }
            (GLX_CONTEXT_OPENGL_NO_ERROR_ARB, 0 | 1) => request.no_error = value == 1,
            (GLX_CONTEXT_RELEASE_BEHAVIOR_ARB, GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB) => {
                request.flush_on_release = true
            }
            (GLX_CONTEXT_RELEASE_BEHAVIOR_ARB, GLX_CONTEXT_RELEASE_BEHAVIOR_NONE_ARB) => {
                request.flush_on_release = false
            }
            (GLX_RENDER_TYPE, _) if config != 0 => check_render_type(server.config(config)?, value)?,
            (GLX_SCREEN, _) if config == 0 && server.connection.visuals(value).is_some() => screen = Some(value),
            _ => return Err(failure!(BAD_VALUE, "a context cannot have {} = {value}", name_of(name))),
        }
    }
    match screen {
        Some(screen) => create(display, screen, None, share, request),
        None if config == 0 => Err(failure!(BAD_VALUE, "with no config, the attributes must have GLX_SCREEN")),
        None => server.config(config).and_then(|config| create(display, config.screen, Some(config), share, request)),
    }
}

fn profile(mask: i32) -> Result<Profile> {
    match mask {
        GLX_CONTEXT_CORE_PROFILE_BIT_ARB => Ok(Profile::Core),
        GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB => Ok(Profile::Compatibility),
        GLX_CONTEXT_ES_PROFILE_BIT_EXT => Ok(Profile::Es),
        _ => Err(failure!(BAD_PROFILE, "the profile mask is {mask:#x}, but must be 1, 2 or 4")),
    }
}

pub fn destroy_context(_display: Handle, context: Handle) -> Result<()> {
    // Other drivers let null pass, and a destroyed context that is still current. Programs have come to rely on it.
    if ![0, current::names(WinsysApi::Glx).context].contains(&context) {
        find(context)?;
    }
    CONTEXTS.remove(context);
    Ok(())
}

pub fn is_direct(_display: Handle, context: Handle) -> Result<()> {
    find(context).map(drop)
}

/// As on Mesa, the two configs need not be compatible: any context can draw to any buffers.
fn drawable_for(server: &Server, context: &GlxContext, id: Handle) -> Result<Arc<Drawable>> {
    let found = server.drawable_to_bind(id, context.config)?;
    let (ours, theirs) = (context.screen, found.config.screen);
    require!(ours == theirs, BAD_MATCH, "the context is on screen {ours}, and the drawable on {theirs}");
    Ok(found.drawable.clone())
}

/// §3.1 has this error for a switch to another context only. Toolkits bind the same one again while a program picks.
fn check_may_switch_to(context: Handle) -> Result<()> {
    let Some(old) = current::binding(WinsysApi::Glx).filter(|old| old.names.context != context) else { return Ok(()) };
    let mode = old.context.visit(|state| state.query(gl::RENDER_MODE).ok()).flatten();
    let mode = mode.and_then(|mode| mode.answers::<i32>().pop()).map_or(gl::RENDER, |mode| mode as u32);
    let name = gl::EnumName(mode);
    require!(mode == gl::RENDER, BAD_CONTEXT_STATE, "the current context is in {name}; call glRenderMode(GL_RENDER)");
    Ok(())
}

pub fn make_context_current(display: Handle, draw: Handle, read: Handle, context: Handle) -> Result<()> {
    require!((draw == 0) == (read == 0), BAD_MATCH, "either both drawables are None, or neither");
    if context == 0 {
        require!(draw == 0, BAD_MATCH, "with no context, the drawables must be None");
        current::release_from(WinsysApi::Glx);
        return Ok(());
    }
    let names = BoundHandles { display, context, draw, read };
    // As in `destroy_context`.
    if names == current::names(WinsysApi::Glx) && find(context).is_err() {
        current::flush();
        return Ok(());
    }
    let (server, context) = (Server::of(display)?, find(context)?);
    check_may_switch_to(names.context)?;
    // Before a plain window changes its buffers for the context.
    let is_free = !context.context.owner.is_another_thread();
    require!(is_free, BAD_ACCESS, "the context is current to another thread, which must release it first");
    let drawables = match draw {
        0 => None,
        _ => {
            let for_drawing = drawable_for(&server, &context, draw)?;
            let for_reading = if read == draw { for_drawing.clone() } else { drawable_for(&server, &context, read)? };
            Some([for_drawing, for_reading])
        }
    };
    current::bind(CurrentBinding { interface: WinsysApi::Glx, names, context: context.context.clone(), drawables })
        .map_err(|why| failure!(BAD_ACCESS, "{why}"))
}

pub use make_context_current as make_current_read_sgi;

pub fn make_current(display: Handle, drawable: Handle, context: Handle) -> Result<()> {
    make_context_current(display, drawable, drawable, context)
}

pub fn get_current_context() -> Result<Handle> {
    Ok(current::names(WinsysApi::Glx).context)
}

pub fn get_current_display() -> Result<Handle> {
    Ok(current::names(WinsysApi::Glx).display)
}

pub fn get_current_drawable() -> Result<Handle> {
    Ok(current::names(WinsysApi::Glx).draw)
}

pub fn get_current_read_drawable() -> Result<Handle> {
    Ok(current::names(WinsysApi::Glx).read)
}

pub use get_current_read_drawable as get_current_read_drawable_sgi;

pub fn query_context(_display: Handle, context: Handle, name: i32, value: Out<i32>) -> Result<i32> {
    const FUNCTION: &str = "glXQueryContext";
    let context = match find(context) {
        Ok(context) => context,
        Err(failure) => return Ok(refuse(FUNCTION, GLX_BAD_CONTEXT, &failure.message)),
    };
    value.write(match name {
        GLX_FBCONFIG_ID => context.config.map_or(0, |config| config.id),
        GLX_VISUAL_ID => context.config.and_then(|config| config.visual).map_or(0, |visual| visual.id as i32),
        GLX_RENDER_TYPE if context.config.is_some_and(|config| config.buffers.is_float()) => GLX_RGBA_FLOAT_TYPE_ARB,
        GLX_RENDER_TYPE => context.config.map_or(GLX_DONT_CARE, |_| GLX_RGBA_TYPE),
        GLX_SCREEN => context.screen,
        _ => return Ok(refuse(FUNCTION, GLX_BAD_ATTRIBUTE, &format!("a context has no {}", name_of(name)))),
    });
    Ok(0)
}

pub fn copy_context(_display: Handle, source: Handle, destination: Handle, mask: usize) -> Result<()> {
    let (source, destination) = (find(source)?, find(destination)?);
    require!(source.screen == destination.screen, BAD_MATCH, "the contexts have different screens");
    let [source, destination] = [&source.context, &destination.context];
    let have_attributes = [source, destination].iter().all(|context| context.config.api == Api::Compatibility);
    require!(have_attributes, BAD_MATCH, "only the compatibility profile has attribute groups");
    require!(!destination.owner.is_this_thread(), BAD_ACCESS, "the destination is current");
    if source.owner.is_this_thread() {
        wait_gl()?;
    }
    let saved = source.visit(|state| state.save_attributes(mask as u32));
    let copied = saved.and_then(|saved| destination.visit(|state| state.adopt_attributes(saved)));
    copied.ok_or_else(|| failure!(BAD_ACCESS, "one of the contexts is current to another thread"))
}

/// A window manager may destroy the window at any time, so that is no reason to end the program with an X error.
fn wait(for_what: fn(&Drawable) -> bool) -> Result<()> {
    current::binding(WinsysApi::Glx).inspect(|binding| _ = binding.wait(for_what));
    Ok(())
}

pub fn wait_gl() -> Result<()> {
    wait(current::wait_for_gl)
}

pub fn wait_x() -> Result<()> {
    wait(Drawable::wait_for_x)
}
