//! `headers REGISTRY OUTPUT` writes the GL, ES, EGL and GLX C headers, from the XML files in the first folder.
//!
//! Each header declares what Mesa's of that name does, and under the same conditions: programs define for themselves
//! whatever it leaves out.

mod declarations;

use declarations::{Declarations, Guard, Prototypes};
use roxmltree::Document;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// The registry has everything that Khronos's headers of this date have. Programs compare it in `#if`.
const REGISTRY_DATE: u32 = 20260319;

const GL_PRELUDE: &str = include_str!("../../../static/gl_prelude.h");
const GL_EXTENSIONS: Prototypes = Prototypes::If("defined(GL_GLEXT_PROTOTYPES)");

/// Each header's name and body.
type Headers = Vec<(&'static str, String)>;
/// Makes the headers of one API from its registry.
type Family = fn(&Document) -> Headers;

fn main() -> Result<(), Box<dyn Error>> {
    let folders = Vec::from_iter(env::args_os().skip(1).map(PathBuf::from));
    let [registry, output] = &folders[..] else { return Err("usage: headers REGISTRY OUTPUT".into()) };
    let mut headers = vec![
        ("KHR/khrplatform.h", include_str!("../../../static/KHR/khrplatform.h").to_owned()),
        ("GL/osmesa.h", include_str!("../../../static/osmesa.h").to_owned()),
        ("EGL/eglplatform.h", include_str!("../../../static/EGL/eglplatform.h").to_owned()),
    ];
    let families: [(_, Family); _] = [("gl", desktop), ("gl", es), ("egl", egl), ("glx", glx)];
    for (file, family) in families {
        let text = fs::read_to_string(registry.join(file).with_extension("xml"))?;
        headers.extend(family(&Document::parse(text.trim_start_matches('\u{feff}'))?));
    }
    Ok(headers.iter().try_for_each(|(name, body)| write_header(output, name, body))?)
}

/// Includes `header`, unless `name` is defined.
fn include_unless(name: &str, header: &str) -> String {
    format!("#ifndef {name}\n#include <{header}>\n#endif\n")
}

fn on_by_default(name: &str) -> String {
    format!("#ifndef {name}\n#define {name} 1\n#endif\n")
}

fn desktop(registry: &Document) -> Headers {
    let mut all = Declarations::new(registry, "gl", "compatibility");
    // The Linux ABI has gl.h declare up to 1.3 and these two extensions; loaders define the later names themselves.
    let gl = [
        GL_PRELUDE.to_owned(),
        all.versions("1.3", Prototypes::Always, Guard::None),
        all.extension("GL_ARB_imaging", Prototypes::Always),
        all.extension("GL_ARB_multitexture", Prototypes::Always),
        all.extension("GL_OES_EGL_image", GL_EXTENSIONS),
        include_unless("GL_GLEXT_LEGACY", "GL/glext.h"),
        include_str!("../../../static/gl_unregistered.h").to_owned(),
    ];
    let glext = [
        format!("{GL_PRELUDE}#define GL_GLEXT_VERSION {REGISTRY_DATE}\n"),
        include_unless("GL_VERSION_1_1", "GL/gl.h"),
        all.versions("4.6", GL_EXTENSIONS, Guard::ByName),
        all.extensions("gl", GL_EXTENSIONS),
    ];
    let mut core = Declarations::new(registry, "gl", "core");
    let glcorearb = [
        GL_PRELUDE.to_owned(),
        core.versions("4.6", GL_EXTENSIONS, Guard::ByName),
        core.extensions("glcore", GL_EXTENSIONS),
    ];
    vec![("GL/gl.h", gl.concat()), ("GL/glext.h", glext.concat()), ("GL/glcorearb.h", glcorearb.concat())]
}

fn es(registry: &Document) -> Headers {
    let prelude = GL_PRELUDE.to_owned() + &on_by_default("GL_GLES_PROTOTYPES");
    let mut headers = Vec::from(
        ["GLES2/gl2platform.h", "GLES3/gl3platform.h", "GLES3/gl3ext.h"].map(|name| (name, GL_PRELUDE.to_owned())),
    );
    for (name, version) in
        [("GLES2/gl2.h", "2.0"), ("GLES3/gl3.h", "3.0"), ("GLES3/gl31.h", "3.1"), ("GLES3/gl32.h", "3.2")]
    {
        let mut all = Declarations::new(registry, "gles2", "");
        headers.push((
            name,
            prelude.clone() + &all.versions(version, Prototypes::If("GL_GLES_PROTOTYPES"), Guard::ByName),
        ));
        if version == "2.0" {
            let core = include_unless("GL_ES_VERSION_2_0", name);
            headers.push(("GLES2/gl2ext.h", core + &all.extensions("gles2", GL_EXTENSIONS)));
        }
    }
    headers
}

fn egl(registry: &Document) -> Headers {
    let mut all = Declarations::new(registry, "egl", "");
    let egl = [
        "#include <EGL/eglplatform.h>\n".to_owned(),
        on_by_default("EGL_EGL_PROTOTYPES"),
        all.versions("1.5", Prototypes::If("EGL_EGL_PROTOTYPES"), Guard::ByName),
    ];
    let eglext = [
        format!("#include <EGL/egl.h>\n#define EGL_EGLEXT_VERSION {REGISTRY_DATE}\n"),
        all.extensions("egl", Prototypes::If("defined(EGL_EGLEXT_PROTOTYPES)")),
    ];
    vec![("EGL/egl.h", egl.concat()), ("EGL/eglext.h", eglext.concat())]
}

fn glx(registry: &Document) -> Headers {
    let mut all = Declarations::new(registry, "glx", "");
    let glx = [
        "#include <stdint.h>\n#include <X11/Xlib.h>\n#include <X11/Xutil.h>\n#include <GL/gl.h>\n".to_owned(),
        all.types(["GLXFBConfigID", "GLXContextID", "GLXEvent"]),
        all.versions("1.4", Prototypes::Always, Guard::None),
        all.extension("GLX_ARB_get_proc_address", Prototypes::Always),
        include_unless("GLX_GLXEXT_LEGACY", "GL/glxext.h"),
        include_str!("../../../static/glx_unregistered.h").to_owned(),
    ];
    let glxext = [
        format!("#include <GL/glx.h>\n#define GLX_GLXEXT_VERSION {REGISTRY_DATE}\n"),
        all.extensions("glx", Prototypes::If("defined(GLX_GLXEXT_PROTOTYPES)")),
    ];
    vec![("GL/glx.h", glx.concat()), ("GL/glxext.h", glxext.concat())]
}

fn write_header(root: &Path, name: &str, body: &str) -> std::io::Result<()> {
    let path = root.join(name);
    fs::create_dir_all(path.parent().unwrap_or(root))?;
    // Loaders such as GLEW and libepoxy define these guards to keep the real header out.
    let guard = match name {
        "GL/gl.h" => "__gl_h_".to_owned(),
        "GL/glx.h" => "GLX_H".to_owned(),
        "GL/glxext.h" => "__glx_glxext_h_".to_owned(),
        "GL/osmesa.h" => "OSMESA_H".to_owned(),
        "EGL/egl.h" | "EGL/eglext.h" | "EGL/eglplatform.h" | "KHR/khrplatform.h" => {
            format!("__{}_", name[4..].replace('.', "_"))
        }
        _ => format!("__{}_", name.to_lowercase().replace("gles3", "gles2").replace(['/', '.'], "_")),
    };
    let text = format!(
        "/* Generated by Tepui from the Khronos registry. */\n#ifndef {guard}\n#define {guard} 1\n\
         #ifdef __cplusplus\nextern \"C\" {{\n#endif\n#pragma GCC visibility push(default)\n\
         {body}#pragma GCC visibility pop\n#ifdef __cplusplus\n}}\n#endif\n#endif\n"
    );
    fs::write(path, text)
}
