//! Choosing and querying FBConfigs and visuals (GLX 1.4 §3.3.3, §3.4.1).

use std::cmp::Reverse;

use super::enums::*;
use super::error::{BAD_FBCONFIG, QUIETLY, refuse};
use super::objects::FbConfig;
use super::server::Server;
use super::visuals::{IDS_PER_SCREEN, ScreenConfigs};
use crate::winsys::arguments::{Attributes, Out};
use crate::winsys::config::Criterion::{AtLeast, Exact, Ignored, Mask};
use crate::winsys::config::{ConfigRequest, DONT_CARE, MAX_SIZE, Rule};
use crate::winsys::entry::{Failure, Result, failure, require};
use crate::winsys::handles::Handle;
use crate::winsys::x11::xlib::VisualInfo;

impl Server {
    fn screen(&self, screen: i32) -> Result<&ScreenConfigs> {
        self.screens.get(screen as usize).ok_or_else(|| failure!(QUIETLY, "there is no screen {screen}"))
    }

    pub fn config(&self, handle: Handle) -> Result<FbConfig> {
        let (screen, index) = (handle / IDS_PER_SCREEN as usize, handle % IDS_PER_SCREEN as usize);
        let config = self.screens.get(screen.wrapping_sub(1)).and_then(|configs| configs.all.get(index).copied());
        config.ok_or_else(|| failure!(BAD_FBCONFIG, "{handle:#x} is not a config; get one from glXChooseFBConfig"))
    }

    /// Nothing if we cannot draw to the visual.
    pub fn config_of_visual(&self, visual: &VisualInfo) -> Option<FbConfig> {
        self.screens.get(visual.screen as usize)?.of_visual(visual.id)
    }

    fn give_out_visual(&self, config: FbConfig) -> Option<VisualInfo> {
        self.screens.get(config.screen as usize)?.give_out_visual(config)
    }
}

impl FbConfig {
    fn attribute(&self, name: i32) -> Option<i32> {
        let [red, green, blue, alpha] = self.buffers.color_bits();
        let accum = if self.buffers.accum { 16 } else { 0 };
        Some(match name {
            GLX_FBCONFIG_ID => self.id,
            GLX_SCREEN => self.screen,
            GLX_BUFFER_SIZE => self.buffers.total_color_bits(),
            GLX_RED_SIZE => red,
            GLX_GREEN_SIZE => green,
            GLX_BLUE_SIZE => blue,
            GLX_ALPHA_SIZE => alpha,
            GLX_DEPTH_SIZE => self.buffers.depth_bits.into(),
            GLX_STENCIL_SIZE => self.buffers.stencil_bits.into(),
            GLX_ACCUM_RED_SIZE | GLX_ACCUM_GREEN_SIZE | GLX_ACCUM_BLUE_SIZE | GLX_ACCUM_ALPHA_SIZE => accum,
            GLX_DOUBLEBUFFER => self.buffers.double_buffered.into(),
            GLX_SAMPLE_BUFFERS => (self.buffers.samples > 0).into(),
            GLX_SAMPLES => self.buffers.samples.into(),
            GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB => self.buffers.srgb.into(),
            GLX_USE_GL | GLX_RGBA => 1,
            GLX_RENDER_TYPE if self.buffers.is_float() => GLX_RGBA_FLOAT_BIT_ARB,
            GLX_RENDER_TYPE => GLX_RGBA_BIT,
            GLX_SWAP_METHOD_OML => GLX_SWAP_COPY_OML,
            GLX_DRAWABLE_TYPE => GLX_PBUFFER_BIT | self.visual.map_or(0, |_| GLX_WINDOW_BIT | GLX_PIXMAP_BIT),
            GLX_X_RENDERABLE => self.visual.is_some().into(),
            GLX_X_VISUAL_TYPE => self.visual.map_or(GLX_NONE, |_| GLX_TRUE_COLOR),
            GLX_VISUAL_ID => self.visual.map_or(0, |visual| visual.id as i32),
            GLX_CONFIG_CAVEAT if self.buffers.is_slow() => GLX_SLOW_CONFIG,
            GLX_CONFIG_CAVEAT | GLX_TRANSPARENT_TYPE => GLX_NONE,
            GLX_MAX_PBUFFER_WIDTH | GLX_MAX_PBUFFER_HEIGHT => MAX_SIZE as i32,
            GLX_MAX_PBUFFER_PIXELS => (MAX_SIZE * MAX_SIZE) as i32,
            GLX_LEVEL | GLX_STEREO | GLX_AUX_BUFFERS | GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE => 0,
            GLX_OPTIMAL_PBUFFER_WIDTH_SGIX | GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX => 0,
            _ if NOT_OFFERED.contains(&name) => 0,
            _ => return None,
        })
    }
}

/// Attributes of extensions that we lack. Programs ask about them without looking, and the answer is no.
const NOT_OFFERED: [i32; 7] = [
    GLX_BIND_TO_TEXTURE_RGB_EXT,
    GLX_BIND_TO_TEXTURE_RGBA_EXT,
    GLX_BIND_TO_MIPMAP_TEXTURE_EXT,
    GLX_BIND_TO_TEXTURE_TARGETS_EXT,
    GLX_Y_INVERTED_EXT,
    GLX_FLOAT_COMPONENTS_NV,
    GLX_VISUAL_SELECT_GROUP_SGIX,
];
const COLOR_SIZES: [i32; 4] = [GLX_RED_SIZE, GLX_GREEN_SIZE, GLX_BLUE_SIZE, GLX_ALPHA_SIZE];
const ACCUM_SIZES: [i32; 4] = [GLX_ACCUM_RED_SIZE, GLX_ACCUM_GREEN_SIZE, GLX_ACCUM_BLUE_SIZE, GLX_ACCUM_ALPHA_SIZE];
const PBUFFER_LIMITS: [i32; 3] = [GLX_MAX_PBUFFER_WIDTH, GLX_MAX_PBUFFER_HEIGHT, GLX_MAX_PBUFFER_PIXELS];

/// Table 3.4.
fn rules() -> Vec<Rule> {
    let at_least =
        [GLX_BUFFER_SIZE, GLX_AUX_BUFFERS, GLX_DEPTH_SIZE, GLX_STENCIL_SIZE, GLX_SAMPLE_BUFFERS, GLX_SAMPLES];
    let exact = [
        GLX_FBCONFIG_ID,
        GLX_DOUBLEBUFFER,
        GLX_X_RENDERABLE,
        GLX_X_VISUAL_TYPE,
        GLX_CONFIG_CAVEAT,
        GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB,
        GLX_RGBA,
        GLX_SWAP_METHOD_OML,
    ];
    let ignored = [GLX_OPTIMAL_PBUFFER_WIDTH_SGIX, GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX, GLX_VISUAL_ID, GLX_USE_GL];
    let mut rules = vec![
        (GLX_RENDER_TYPE, GLX_RGBA_BIT, Mask),
        (GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT, Mask),
        (GLX_LEVEL, 0, Exact),
        (GLX_STEREO, 0, Exact),
        (GLX_TRANSPARENT_TYPE, GLX_NONE, Exact),
    ];
    rules.extend(exact.into_iter().chain(NOT_OFFERED).map(|name| (name, DONT_CARE, Exact)));
    rules.extend(COLOR_SIZES.into_iter().chain(ACCUM_SIZES).chain(at_least).map(|name| (name, 0, AtLeast)));
    let transparent_values = GLX_TRANSPARENT_INDEX_VALUE..=GLX_TRANSPARENT_ALPHA_VALUE;
    rules.extend(transparent_values.chain(ignored).chain(PBUFFER_LIMITS).map(|name| (name, DONT_CARE, Ignored)));
    rules
}

/// The configs that match, best first (§3.3.3).
fn choose(server: &Server, screen: i32, pairs: impl Iterator<Item = (i32, i32)>) -> Result<Vec<FbConfig>> {
    let rules = rules();
    // As on Mesa, an unknown attribute is passed over. So is an undefined swap method, which any method meets.
    let counts = |&(name, value): &(i32, i32)| {
        rules.iter().any(|rule| rule.0 == name) && (name, value) != (GLX_SWAP_METHOD_OML, GLX_SWAP_UNDEFINED_OML)
    };
    let mut request = ConfigRequest::new(&rules, pairs.filter(counts))
        .map_err(|name| failure!(QUIETLY, "{} is not an attribute of configs", name_of(name)))?;
    if request.get(GLX_FBCONFIG_ID) != DONT_CARE {
        request.ignore_all_but(GLX_FBCONFIG_ID);
    } else if request.get(GLX_DRAWABLE_TYPE) & GLX_WINDOW_BIT == 0 {
        request.ignore(&[GLX_X_VISUAL_TYPE]);
    }
    let configs = request.select(server.screen(screen)?.all.clone(), FbConfig::attribute, name_of);
    let mut configs = configs.map_err(|why| failure!(QUIETLY, "{why}"))?;
    configs.sort_by_cached_key(|config| {
        let larger = |names: &[i32]| Reverse(request.wanted_bits(names, |name| config.attribute(name)));
        let smaller = [GLX_BUFFER_SIZE, GLX_DOUBLEBUFFER, GLX_SAMPLES].map(|name| config.attribute(name));
        // With no depth asked for, none is best (`GLX_SGIX_fbconfig`, table 4).
        let depth = (larger(&[GLX_DEPTH_SIZE]), config.buffers.depth_bits);
        let (stencil, is_slow) = (config.buffers.stencil_bits, config.buffers.is_slow());
        (is_slow, larger(&COLOR_SIZES), smaller, depth, stencil, larger(&ACCUM_SIZES), config.id)
    });
    Ok(configs)
}

/// A copy that the program frees with `XFree`, which is `free`.
fn give<T: Copy>(values: &[T]) -> Result<Handle> {
    // SAFETY: the block is as large as the values, and `malloc` aligns for anything.
    unsafe {
        let block = libc::malloc(size_of_val(values)).cast::<T>();
        require!(!block.is_null(), QUIETLY, "out of memory");
        block.copy_from_nonoverlapping(values.as_ptr(), values.len());
        Ok(block as Handle)
    }
}

fn give_configs(count: Out<i32>, find: impl FnOnce() -> Result<Vec<FbConfig>>) -> Result<Handle> {
    count.write(0);
    let handles: Vec<Handle> = find()?.iter().map(|config| config.id as Handle).collect();
    give(&handles).inspect(|_| count.write(handles.len() as i32))
}

pub fn get_fb_configs(display: Handle, screen: i32, count: Out<i32>) -> Result<Handle> {
    give_configs(count, || {
        let server = Server::of(display)?;
        let screen = server.screen(screen)?;
        let mut configs = screen.all.clone();
        // Programs look for a visual's config by taking the first that has its id.
        let of_default = configs[0].visual.and_then(|visual| screen.of_visual(visual.id));
        configs.sort_by_key(|config| of_default.is_none_or(|first| first.id != config.id));
        Ok(configs)
    })
}

pub fn choose_fb_config(display: Handle, screen: i32, attributes: Attributes<i32>, count: Out<i32>) -> Result<Handle> {
    give_configs(count, || choose(&*Server::of(display)?, screen, attributes.pairs(0)))
}

/// `GLX_SGIX_pbuffer` matches the limits that GLX 1.4 ignores.
pub fn choose_fb_config_sgix(display: Handle, screen: i32, list: Attributes<i32>, count: Out<i32>) -> Result<Handle> {
    give_configs(count, || {
        let configs = choose(&*Server::of(display)?, screen, list.pairs(0))?;
        let mut limits = list.pairs(0).filter(|(name, _)| PBUFFER_LIMITS.contains(name));
        match limits.find(|&(name, wanted)| configs.iter().any(|config| config.attribute(name) < Some(wanted))) {
            Some((name, wanted)) => Err(failure!(QUIETLY, "no config has {} of {wanted}", name_of(name))),
            None => Ok(configs),
        }
    })
}

pub fn choose_visual(display: Handle, screen: i32, attributes: Attributes<i32>) -> Result<Handle> {
    let server = Server::of(display)?;
    let given = attributes.pairs_and_flags(0, &[GLX_USE_GL, GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO]);
    // An id is ignored here (§3.4.1).
    let pairs = [(GLX_DOUBLEBUFFER, 0), (GLX_RGBA, 0)].into_iter().chain(given).chain([(GLX_FBCONFIG_ID, DONT_CARE)]);
    let best = choose(&server, screen, pairs)?.first().and_then(|&config| server.give_out_visual(config));
    give(&[best.ok_or_else(|| failure!(QUIETLY, "screen {screen} has no TrueColor visual"))?])
}

fn write_attribute(function: &str, config: &FbConfig, name: i32, value: Out<i32>) -> i32 {
    let Some(found) = config.attribute(name) else {
        return refuse(function, GLX_BAD_ATTRIBUTE, &format!("{} is not an attribute of configs", name_of(name)));
    };
    value.write(found);
    0
}

pub fn get_fb_config_attrib(display: Handle, config: Handle, name: i32, value: Out<i32>) -> Result<i32> {
    const FUNCTION: &str = "glXGetFBConfigAttrib";
    Ok(match Server::of(display).map(|server| server.config(config)) {
        Ok(Ok(config)) => write_attribute(FUNCTION, &config, name, value),
        Ok(Err(failure)) => refuse(FUNCTION, GLX_BAD_VALUE, &failure.message),
        Err(failure) => refuse(FUNCTION, GLX_NO_EXTENSION, &failure.message),
    })
}

pub fn get_config(display: Handle, visual: Option<&VisualInfo>, name: i32, value: Out<i32>) -> Result<i32> {
    const FUNCTION: &str = "glXGetConfig";
    let server = match Server::of(display) {
        Ok(server) => server,
        Err(failure) => return Ok(refuse(FUNCTION, GLX_NO_EXTENSION, &failure.message)),
    };
    let Some(visual) = visual else { return Ok(refuse(FUNCTION, GLX_BAD_VALUE, "the visual is NULL")) };
    Ok(match server.config_of_visual(visual) {
        Some(config) => write_attribute(FUNCTION, &config, name, value),
        None if server.connection.visuals(visual.screen).is_none() => {
            refuse(FUNCTION, GLX_BAD_SCREEN, &format!("there is no screen {}", visual.screen))
        }
        None if name == GLX_USE_GL => {
            value.write(0);
            0
        }
        // Toolkits ask this of every visual that the screen has, so it is no sign of trouble and is not logged.
        None => {
            crate::report::remember(&format!("{FUNCTION}: GLX_BAD_VISUAL: visual {:#x} is not TrueColor", visual.id));
            GLX_BAD_VISUAL
        }
    })
}

pub fn get_visual_from_fb_config(display: Handle, config: Handle) -> Result<Handle> {
    let server = Server::of(display)?;
    let found = server.config(config).map_err(|failure| Failure { code: QUIETLY, ..failure })?;
    // Null is the plain answer for a config that only pbuffers can have.
    server.give_out_visual(found).map_or(Ok(0), |visual| give(&[visual]))
}

pub fn get_fb_config_from_visual_sgix(display: Handle, visual: Option<&VisualInfo>) -> Result<Handle> {
    let server = Server::of(display)?;
    Ok(visual.and_then(|visual| server.config_of_visual(visual)).map_or(0, |config| config.id as Handle))
}

pub use get_fb_config_attrib as get_fb_config_attrib_sgix;
pub use get_visual_from_fb_config as get_visual_from_fb_config_sgix;
