//! Generates the EGL and GLX exports, enums and extension strings.
//!
//! An export of a version or extension that is offered calls the function of its name, in snake case, in
//! `src/winsys/egl` or `src/winsys/glx`; the compiler then holds that function to the registry's signature. The rest of
//! GLX is exported too, because the system's libGL does and programs bind to it at load time.

use roxmltree::{Document, Node};
use std::collections::{BTreeMap, BTreeSet};

const EGL_PLATFORMS: &str =
    "EGL_EXT_platform_device EGL_EXT_platform_x11 EGL_KHR_platform_x11 EGL_MESA_platform_surfaceless";

const EGL_CLIENT: &str = "EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration \
    EGL_EXT_device_query EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses";

const EGL_DISPLAY: &str = "EGL_EXT_buffer_age EGL_EXT_create_context_robustness EGL_EXT_pixel_format_float \
    EGL_EXT_query_reset_notification_strategy EGL_EXT_swap_buffers_with_damage EGL_IMG_context_priority \
    EGL_KHR_config_attribs EGL_KHR_context_flush_control EGL_KHR_create_context EGL_KHR_create_context_no_error \
    EGL_KHR_fence_sync EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image \
    EGL_KHR_gl_texture_2D_image EGL_KHR_gl_texture_3D_image EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base \
    EGL_KHR_no_config_context EGL_KHR_reusable_sync EGL_KHR_surfaceless_context EGL_KHR_swap_buffers_with_damage \
    EGL_KHR_wait_sync EGL_MESA_configless_context";

const GLX: &str = "GLX_ARB_context_flush_control GLX_ARB_create_context GLX_ARB_create_context_no_error \
    GLX_ARB_create_context_profile GLX_ARB_create_context_robustness GLX_ARB_fbconfig_float GLX_ARB_framebuffer_sRGB \
    GLX_ARB_get_proc_address GLX_ARB_multisample GLX_EXT_buffer_age GLX_EXT_create_context_es2_profile \
    GLX_EXT_create_context_es_profile GLX_EXT_framebuffer_sRGB GLX_EXT_no_config_context GLX_EXT_swap_control \
    GLX_EXT_visual_info GLX_EXT_visual_rating GLX_MESA_copy_sub_buffer GLX_MESA_query_renderer GLX_MESA_swap_control \
    GLX_OML_swap_method GLX_SGIS_multisample GLX_SGIX_fbconfig GLX_SGIX_pbuffer GLX_SGI_make_current_read \
    GLX_SGI_swap_control";

/// What libglvnd's libGL exports although the registry lacks it: each name, its parameters and its result.
const UNREGISTERED: &[(&str, &[&str], &str)] = &[
    ("glXAllocateMemoryNV", &["i32", "f32", "f32", "f32"], "Handle"),
    ("glXFreeMemoryNV", &["Handle"], "()"),
    ("glXGetDriverConfig", &["Text"], "Handle"),
    ("glXGetRefreshRateSGI", &["Out<u32>"], "i32"),
    ("glXGetScreenDriver", &["Handle", "i32"], "Handle"),
];

struct Function {
    name: String,
    /// As Rust types.
    parameters: Vec<String>,
    returns: String,
    takes_x_display: bool,
    is_offered: bool,
}

/// One of the two registries, and the extensions that are offered from it.
struct Registry {
    xml: Document<'static>,
    extensions: String,
}

fn egl() -> Registry {
    Registry::new(khronos_api::EGL_XML, format!("{EGL_CLIENT} {EGL_PLATFORMS} {EGL_DISPLAY}"))
}

fn glx() -> Registry {
    Registry::new(khronos_api::GLX_XML, GLX.to_owned())
}

impl Registry {
    fn new(bytes: &'static [u8], extensions: String) -> Self {
        let text = std::str::from_utf8(bytes).expect("the registry is UTF-8").trim_start_matches('\u{feff}');
        Self { xml: Document::parse(text).expect("the registry is XML"), extensions }
    }

    fn elements(&self, tag: &'static str) -> impl Iterator<Item = Node<'_, 'static>> {
        self.xml.descendants().filter(move |node| node.has_tag_name(tag))
    }

    /// The names of the commands and enums of every version, and of the extensions on offer.
    fn offered(&self) -> BTreeSet<&str> {
        let is_listed = |node: &Node| self.extensions.split(' ').any(|name| node.attribute("name") == Some(name));
        let features = self.elements("feature").chain(self.elements("extension").filter(is_listed));
        features.flat_map(|feature| feature.descendants()).filter_map(|node| node.attribute("name")).collect()
    }

    fn functions(&self) -> Vec<Function> {
        let offered = self.offered();
        let describe = |prototype: Node| {
            let (returns, name) = declaration(prototype);
            let parameters = prototype.next_siblings().filter(|node| node.has_tag_name("param"));
            let parameters: Vec<String> = parameters.map(|node| declaration(node).0).collect();
            Function {
                is_offered: offered.contains(name.as_str()),
                takes_x_display: parameters.first().is_some_and(|first| first == "Display*"),
                parameters: parameters.iter().map(|c_type| parameter_type(c_type)).collect(),
                returns: if returns == "constchar*" {
                    "*const c_char".to_owned()
                } else {
                    value_type(&returns).to_owned()
                },
                name,
            }
        };
        self.elements("proto").map(describe).collect()
    }

    /// Every enum is an `i32`, since attribute lists are. Only those on offer keep their names for messages.
    fn enums(&self) -> String {
        let offered = self.offered();
        let (mut code, mut names) = (String::new(), BTreeMap::new());
        for node in self.elements("enum") {
            let (Some(name), Some(value)) = (node.attribute("name"), node.attribute("value").and_then(number)) else {
                continue;
            };
            code += &format!("pub const {name}: i32 = {value};\n");
            if offered.contains(name) && value > 1 && !name.contains("_BIT") && node.parent().is_some_and(is_general) {
                names.entry(value).or_insert(name);
            }
        }
        code + &format!("pub static NAMES: &[(i32, &str)] = &{:?};\n", Vec::from_iter(names))
    }
}

/// GLX's small values mean one thing as attributes, and others as bits, error codes and string names.
fn is_general(group: Node) -> bool {
    matches!(group.attribute("namespace"), Some("EGL" | "GLX" | "GLXAttribute" | "GL"))
}

fn number(text: &str) -> Option<i32> {
    let text = text.strip_prefix("EGL_CAST(EGLint,").map_or(text, |rest| rest.trim_end_matches(')'));
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16).ok().map(|value| value as i32),
        None => text.parse().ok(),
    }
}

/// A C declaration's type, without spaces, and its name.
fn declaration(node: Node) -> (String, String) {
    let (name, c_type): (Vec<Node>, Vec<Node>) = node.children().partition(|child| child.has_tag_name("name"));
    let text = |nodes: Vec<Node>| nodes.iter().filter_map(Node::text).collect::<String>().replace(' ', "");
    (text(c_type), text(name))
}

fn value_type(c_type: &str) -> &'static str {
    match c_type {
        "void" => "()",
        "Bool" | "EGLBoolean" => "Boolean",
        "int" | "int32_t" | "EGLint" | "EGLenum" | "GLint" | "GLsizei" | "Status" => "i32",
        "unsignedint" | "GLenum" | "GLuint" | "GLbitfield" => "u32",
        "int64_t" => "i64",
        "EGLTime" | "EGLTimeKHR" => "u64",
        "EGLAttrib" | "GLintptr" | "GLsizeiptr" => "isize",
        "unsignedlong" => "usize",
        "float" | "GLfloat" => "f32",
        "GLboolean" => "u8",
        // Every other type is a pointer or an X id.
        _ => "Handle",
    }
}

fn parameter_type(c_type: &str) -> String {
    match c_type {
        "constint*" | "constEGLint*" => "Attributes<i32>".to_owned(),
        "constEGLAttrib*" => "Attributes<isize>".to_owned(),
        "constchar*" | "constGLubyte*" => "Text".to_owned(),
        "XVisualInfo*" => "Option<&VisualInfo>".to_owned(),
        "Display*" | "void*" => "Handle".to_owned(),
        _ => match c_type.strip_suffix('*') {
            Some(pointee) => format!("Out<{}>", value_type(pointee)),
            None => value_type(c_type).to_owned(),
        },
    }
}

/// `CreateGLXPixmapWithConfigSGIX` becomes `create_glx_pixmap_with_config_sgix`.
fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let is_lower = |at: usize| letters.get(at).is_some_and(char::is_ascii_lowercase);
        if index > 0 && letter.is_ascii_uppercase() && (is_lower(index - 1) || is_lower(index + 1)) {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

impl Function {
    fn export(&self) -> String {
        let Self { name, returns, .. } = self;
        let mut types = self.parameters.clone();
        // The SGIX functions declare their attribute lists without `const`.
        match name.as_str() {
            "glXChooseVisual" | "glXChooseFBConfigSGIX" => types[2] = parameter_type("constint*"),
            "glXCreateGLXPbufferSGIX" => types[4] = parameter_type("constint*"),
            _ => {}
        }
        let arguments = (0..types.len()).map(|index| format!("a{index}")).collect::<Vec<_>>().join(", ");
        let parameters: String = types.iter().enumerate().map(|(index, ty)| format!("a{index}: {ty}, ")).collect();
        let (is_egl, body) = (name.starts_with("egl"), snake_case(&name[3..]));
        let display = if self.takes_x_display { "a0" } else { "0" };
        let code = if is_egl { "egl::enums::EGL_BAD_ALLOC" } else { "super::x11::xlib::BAD_ALLOC" };
        let check = if name.contains("Create") { format!("entry::check_memory({code})?;") } else { String::new() };
        let software = match (self.is_offered, is_egl) {
            (true, true) => format!("egl::enter({name:?}, || {{ {check} egl::{body}({arguments}) }})"),
            (true, false) => format!("glx::enter({name:?}, {display}, || {{ {check} glx::{body}({arguments}) }})"),
            // The `int` results of these extensions are error codes, and 5 is GLX_BAD_CONTEXT.
            (false, _) if returns == "i32" => format!("entry::unimplemented({name:?}); 5"),
            (false, _) => format!("entry::unimplemented({name:?}); Default::default()"),
        };
        let host = self.call_to_host(&types, &arguments);
        format!(
            "#[unsafe(no_mangle)] extern \"C\" fn {name}({parameters}) -> {returns} {{
                if host::is_on() {{
                    static FUNCTION: host::winsys::HostFunction = host::winsys::HostFunction::new(c{name:?});
                    return {{ {host} }};
                }}
                {software}
            }}\n"
        )
    }

    fn call_to_host(&self, types: &[String], arguments: &str) -> String {
        if self.name.contains("GetProcAddress") {
            return "FUNCTION.look_up(a0.as_c_str(), super::lookup(a0.as_str()))".to_owned();
        }
        let is_handle = |(_, ty): &(usize, &String)| *ty == "Handle";
        let handles: String =
            types.iter().enumerate().filter(is_handle).map(|(index, _)| format!("a{index}, ")).collect();
        let outcome = match self.returns.as_str() {
            "Handle" => "result",
            "Boolean" => "result.0 as usize",
            _ => "0",
        };
        let missing = if self.name == "eglGetError" { "egl::enums::EGL_NOT_INITIALIZED" } else { "Default::default()" };
        let pointer_type = format!("unsafe extern \"C\" fn({}) -> {}", types.join(", "), self.returns);
        format!(
            "let Some(address) = FUNCTION.before(&[{handles}]) else {{ return {missing} }};
            let result = unsafe {{ std::mem::transmute::<usize, {pointer_type}>(address)({arguments}) }};
            FUNCTION.after(&[{handles}], {outcome});
            result"
        )
    }
}

pub fn generate_exports() -> String {
    let unregistered = UNREGISTERED.iter().map(|&(name, parameters, returns)| Function {
        name: name.to_owned(),
        parameters: parameters.iter().map(|&ty| ty.to_owned()).collect(),
        returns: returns.to_owned(),
        takes_x_display: false,
        is_offered: false,
    });
    // Words enough for the longest, and the two floats that any has, so that host mode can pass on whatever came.
    let private =
        include_str!("../unregistered.txt").lines().filter(|line| !line.starts_with('#')).map(|name| Function {
            name: name.to_owned(),
            parameters: ["usize"; 23].into_iter().chain(["f64"; 2]).map(String::from).collect(),
            returns: "usize".to_owned(),
            takes_x_display: false,
            is_offered: false,
        });
    let egl = egl().functions().into_iter().filter(|function| function.is_offered);
    let functions: Vec<Function> = egl.chain(glx().functions()).chain(unregistered).chain(private).collect();
    let exports: String = functions.iter().map(Function::export).collect();
    let arm = |Function { name, .. }: &Function| format!("{name:?} => {name} as *const () as Handle,\n");
    let arms: String = functions.iter().map(arm).collect();
    format!(
        "{exports}pub fn lookup(name: &str) -> Option<Handle> {{ Some(match name {{\n{arms}_ => return None }}) }}\n"
    )
}

fn string(name: &str, text: &str) -> String {
    format!("pub const {name}: &std::ffi::CStr = c{text:?};\n")
}

pub fn generate_egl_enums() -> String {
    egl().enums()
        + &string("PLATFORM_EXTENSIONS", EGL_PLATFORMS)
        + &string("CLIENT_EXTENSIONS", &format!("{EGL_CLIENT} {EGL_PLATFORMS}"))
        + &string("DISPLAY_EXTENSIONS", EGL_DISPLAY)
}

pub fn generate_glx_enums() -> String {
    // Some programs look for a name with a space after it.
    glx().enums() + &string("EXTENSIONS", &format!("{GLX} "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_snake_case() {
        assert_eq!(snake_case("CreateGLXPixmapWithConfigSGIX"), "create_glx_pixmap_with_config_sgix");
        assert_eq!(snake_case("GetFBConfigs"), "get_fb_configs");
        assert_eq!(snake_case("UseXFont"), "use_x_font");
        assert_eq!(snake_case("WaitX"), "wait_x");
    }

    #[test]
    fn pointers_become_checked_types() {
        let functions = egl().functions();
        let choose = functions.iter().find(|function| function.name == "eglChooseConfig").unwrap();
        assert_eq!(choose.parameters, ["Handle", "Attributes<i32>", "Out<Handle>", "i32", "Out<i32>"]);
        assert!(choose.is_offered);
    }
}
