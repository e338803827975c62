//! Configs (EGL 1.5 §3.4). A config's handle is its id.

use std::cmp::Reverse;

use tepui_texel::PixelFormat;

use super::display::EglDisplay;
use super::enums::*;
use super::objects::Config;
use crate::winsys::arguments::{Attributes, Out};
use crate::winsys::config::Criterion::{AtLeast, Exact, Ignored, Mask};
use crate::winsys::config::{Buffers, ConfigRequest, DONT_CARE, MAX_SIZE, RGB10_A2, RGBX8, Rule};
use crate::winsys::drawable::MAX_SWAP_INTERVAL;
use crate::winsys::entry::{Result, failure, require};
use crate::winsys::handles::Handle;

impl EglDisplay {
    fn configs(&self) -> Vec<Config> {
        let screen = self.screen();
        let visuals = screen.as_ref().and_then(|screen| screen.connection.visuals(screen.number)).unwrap_or_default();
        let colors = [PixelFormat::RGBA8, RGBX8, PixelFormat::RGB565, RGB10_A2, PixelFormat::RGBA16F];
        let opaque = Buffers::combinations(&colors)
            .into_iter()
            .map(|buffers| (buffers, visuals.first().filter(|visual| buffers.suits_visual(visual.depth)).copied()));
        let translucent = visuals.iter().find(|visual| visual.depth == 32).into_iter().flat_map(|&visual| {
            Buffers::combinations(&[PixelFormat::RGBA8]).into_iter().map(move |buffers| (buffers, Some(visual)))
        });
        opaque.chain(translucent).zip(1..).map(|((buffers, visual), id)| Config { id, buffers, visual }).collect()
    }

    pub fn config(&self, handle: Handle) -> Result<Config> {
        let config = self.configs().into_iter().find(|config| config.id as Handle == handle);
        config.ok_or_else(|| failure!(EGL_BAD_CONFIG, "{handle:#x} is not a config; get one from eglChooseConfig"))
    }
}

impl Config {
    /// A pixmap must be as deep as the visual or as the colour buffer.
    pub fn suits_pixmap(&self, depth: i32) -> bool {
        self.visual.is_some_and(|visual| [visual.depth, self.buffers.total_color_bits()].contains(&depth))
    }

    fn attribute(&self, name: i32) -> Option<i32> {
        let [red, green, blue, alpha] = self.buffers.color_bits();
        Some(match name {
            EGL_BUFFER_SIZE => self.buffers.total_color_bits(),
            EGL_RED_SIZE => red,
            EGL_GREEN_SIZE => green,
            EGL_BLUE_SIZE => blue,
            EGL_ALPHA_SIZE => alpha,
            EGL_DEPTH_SIZE => self.buffers.depth_bits.into(),
            EGL_STENCIL_SIZE => self.buffers.stencil_bits.into(),
            EGL_SAMPLE_BUFFERS => (self.buffers.samples > 0).into(),
            EGL_SAMPLES => self.buffers.samples.into(),
            EGL_COLOR_BUFFER_TYPE => EGL_RGB_BUFFER,
            EGL_COLOR_COMPONENT_TYPE_EXT if self.buffers.is_float() => EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT,
            EGL_COLOR_COMPONENT_TYPE_EXT => EGL_COLOR_COMPONENT_TYPE_FIXED_EXT,
            EGL_CONFIG_ID => self.id,
            EGL_CONFORMANT | EGL_RENDERABLE_TYPE => EGL_OPENGL_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT,
            EGL_MAX_PBUFFER_WIDTH | EGL_MAX_PBUFFER_HEIGHT => MAX_SIZE as i32,
            EGL_MAX_PBUFFER_PIXELS => (MAX_SIZE * MAX_SIZE) as i32,
            EGL_MAX_SWAP_INTERVAL => MAX_SWAP_INTERVAL,
            EGL_NATIVE_RENDERABLE => self.visual.is_some().into(),
            EGL_NATIVE_VISUAL_ID => self.visual.map_or(0, |visual| visual.id as i32),
            EGL_NATIVE_VISUAL_TYPE => self.visual.map_or(EGL_NONE, |visual| visual.class),
            EGL_SURFACE_TYPE => {
                let native = if self.visual.is_some() { EGL_WINDOW_BIT | EGL_PIXMAP_BIT } else { 0 };
                native | EGL_PBUFFER_BIT | EGL_MULTISAMPLE_RESOLVE_BOX_BIT | EGL_SWAP_BEHAVIOR_PRESERVED_BIT
            }
            EGL_CONFIG_CAVEAT if self.buffers.is_slow() => EGL_SLOW_CONFIG,
            EGL_CONFIG_CAVEAT | EGL_TRANSPARENT_TYPE => EGL_NONE,
            EGL_LUMINANCE_SIZE | EGL_ALPHA_MASK_SIZE | EGL_LEVEL | EGL_MIN_SWAP_INTERVAL => 0,
            EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA => EGL_FALSE,
            EGL_TRANSPARENT_RED_VALUE | EGL_TRANSPARENT_GREEN_VALUE | EGL_TRANSPARENT_BLUE_VALUE => 0,
            _ => return None,
        })
    }
}

/// Table 3.4.
const RULES: &[Rule] = &[
    (EGL_CONFIG_ID, DONT_CARE, Exact),
    (EGL_SURFACE_TYPE, EGL_WINDOW_BIT, Mask),
    // The table's default is OpenGL ES 1, which we lack. Programs that leave it out mean nothing by it.
    (EGL_RENDERABLE_TYPE, 0, Mask),
    (EGL_CONFORMANT, 0, Mask),
    (EGL_COLOR_BUFFER_TYPE, EGL_RGB_BUFFER, Exact),
    (EGL_COLOR_COMPONENT_TYPE_EXT, EGL_COLOR_COMPONENT_TYPE_FIXED_EXT, Exact),
    (EGL_BUFFER_SIZE, 0, AtLeast),
    (EGL_RED_SIZE, 0, AtLeast),
    (EGL_GREEN_SIZE, 0, AtLeast),
    (EGL_BLUE_SIZE, 0, AtLeast),
    (EGL_ALPHA_SIZE, 0, AtLeast),
    (EGL_LUMINANCE_SIZE, 0, AtLeast),
    (EGL_ALPHA_MASK_SIZE, 0, AtLeast),
    (EGL_DEPTH_SIZE, 0, AtLeast),
    (EGL_STENCIL_SIZE, 0, AtLeast),
    (EGL_SAMPLE_BUFFERS, 0, AtLeast),
    (EGL_SAMPLES, 0, AtLeast),
    (EGL_BIND_TO_TEXTURE_RGB, DONT_CARE, Exact),
    (EGL_BIND_TO_TEXTURE_RGBA, DONT_CARE, Exact),
    (EGL_CONFIG_CAVEAT, DONT_CARE, Exact),
    (EGL_LEVEL, 0, Exact),
    (EGL_MAX_SWAP_INTERVAL, DONT_CARE, Exact),
    (EGL_MIN_SWAP_INTERVAL, DONT_CARE, Exact),
    (EGL_NATIVE_RENDERABLE, DONT_CARE, Exact),
    (EGL_NATIVE_VISUAL_TYPE, DONT_CARE, Exact),
    (EGL_TRANSPARENT_TYPE, EGL_NONE, Exact),
    (EGL_TRANSPARENT_RED_VALUE, DONT_CARE, Ignored),
    (EGL_TRANSPARENT_GREEN_VALUE, DONT_CARE, Ignored),
    (EGL_TRANSPARENT_BLUE_VALUE, DONT_CARE, Ignored),
    (EGL_MATCH_NATIVE_PIXMAP, EGL_NONE, Ignored),
    (EGL_MAX_PBUFFER_WIDTH, DONT_CARE, Ignored),
    (EGL_MAX_PBUFFER_HEIGHT, DONT_CARE, Ignored),
    (EGL_MAX_PBUFFER_PIXELS, DONT_CARE, Ignored),
    (EGL_NATIVE_VISUAL_ID, DONT_CARE, Ignored),
];

fn is_in_range(name: i32, value: i32) -> bool {
    match name {
        EGL_LEVEL | EGL_MATCH_NATIVE_PIXMAP => value != DONT_CARE,
        _ if value == DONT_CARE => true,
        EGL_BIND_TO_TEXTURE_RGB | EGL_BIND_TO_TEXTURE_RGBA | EGL_NATIVE_RENDERABLE => matches!(value, 0 | 1),
        EGL_COLOR_BUFFER_TYPE => matches!(value, EGL_RGB_BUFFER | EGL_LUMINANCE_BUFFER),
        EGL_COLOR_COMPONENT_TYPE_EXT => {
            matches!(value, EGL_COLOR_COMPONENT_TYPE_FIXED_EXT | EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT)
        }
        EGL_CONFIG_CAVEAT => matches!(value, EGL_NONE | EGL_SLOW_CONFIG | EGL_NON_CONFORMANT_CONFIG),
        EGL_TRANSPARENT_TYPE => matches!(value, EGL_NONE | EGL_TRANSPARENT_RGB),
        _ => value >= 0 || RULES.iter().any(|rule| rule.0 == name && rule.2 == Ignored),
    }
}

fn parse_request(display: &EglDisplay, attributes: Attributes<i32>) -> Result<ConfigRequest> {
    let mut request = ConfigRequest::new(RULES, attributes.pairs(EGL_NONE))
        .map_err(|name| failure!(EGL_BAD_ATTRIBUTE, "{} is not an attribute of configs", name_of(name)))?;
    for (name, value) in attributes.pairs(EGL_NONE) {
        require!(is_in_range(name, value), EGL_BAD_ATTRIBUTE, "{} cannot be {value}", name_of(name));
    }
    if request.get(EGL_CONFIG_ID) != DONT_CARE {
        request.ignore_all_but(EGL_CONFIG_ID);
    } else if request.get(EGL_SURFACE_TYPE) & EGL_WINDOW_BIT == 0 || display.screen().is_none() {
        request.ignore(&[EGL_NATIVE_VISUAL_TYPE]);
    }
    Ok(request)
}

fn give(configs: &[Config], list: Out<Handle>, room: i32, count: Out<i32>) -> Result<()> {
    require!(!count.is_null(), EGL_BAD_PARAMETER, "num_config is NULL");
    let room = if list.is_null() { usize::MAX } else { room.max(0) as usize };
    let handles: Vec<Handle> = configs.iter().take(room).map(|config| config.id as Handle).collect();
    list.write_all(&handles);
    count.write(handles.len() as i32);
    Ok(())
}

pub fn get_configs(display: Handle, list: Out<Handle>, room: i32, count: Out<i32>) -> Result<()> {
    give(&EglDisplay::initialized(display)?.configs(), list, room, count)
}

pub fn choose_config(
    display: Handle,
    attributes: Attributes<i32>,
    list: Out<Handle>,
    room: i32,
    count: Out<i32>,
) -> Result<()> {
    let display = EglDisplay::initialized(display)?;
    let request = parse_request(display, attributes)?;
    let mut configs = request.select(display.configs(), Config::attribute, name_of).unwrap_or_else(|why| {
        crate::report::explain(format!("eglChooseConfig: {why}"));
        Vec::new()
    });
    let pixmap = request.get(EGL_MATCH_NATIVE_PIXMAP);
    if ![EGL_NONE, DONT_CARE].contains(&pixmap) {
        let geometry = display.screen().and_then(|screen| screen.connection.pixmap_geometry(pixmap as Handle));
        let depth = geometry.ok_or_else(|| failure!(EGL_BAD_NATIVE_PIXMAP, "{pixmap:#x} is not a pixmap"))?.depth;
        configs.retain(|config| config.suits_pixmap(depth));
    }
    // §3.4.1.2, without the attributes that all our configs agree on.
    configs.sort_by_key(|config| {
        let channels = [EGL_RED_SIZE, EGL_GREEN_SIZE, EGL_BLUE_SIZE, EGL_ALPHA_SIZE];
        let smaller = [EGL_BUFFER_SIZE, EGL_SAMPLES, EGL_DEPTH_SIZE, EGL_STENCIL_SIZE, EGL_CONFIG_ID];
        (
            (config.buffers.is_slow(), config.buffers.is_float()),
            Reverse(request.wanted_bits(&channels, |name| config.attribute(name))),
            smaller.map(|name| config.attribute(name)),
        )
    });
    give(&configs, list, room, count)
}

pub fn get_config_attrib(display: Handle, config: Handle, name: i32, value: Out<i32>) -> Result<()> {
    let found = EglDisplay::initialized(display)?.config(config)?.attribute(name);
    let found = found.ok_or_else(|| failure!(EGL_BAD_ATTRIBUTE, "{} is not an attribute of configs", name_of(name)))?;
    require!(!value.is_null(), EGL_BAD_PARAMETER, "value is NULL");
    value.write(found);
    Ok(())
}
