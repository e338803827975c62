//! A level's texels as the driver decodes them, in eight bits a channel.

use std::ffi::CString;

use tepui_state::gl;
use tepui_texel::{Channels, NumericType};

use super::driver::{Driver, gl_call, int, name, pointer};
use super::file::TextureFile;
use crate::error::Result;
use crate::library::call;

pub type Rgba = [u8; 4];

/// The slices, layers or faces of a level of the bound texture, one after another. sRGB stays encoded.
pub fn read_level(driver: &Driver, file: &TextureFile, target: u32, level: u32) -> Result<Vec<Rgba>> {
    let size = file.shape.level_stack(level);
    let mut texels = vec![[0; 4]; size.iter().product::<u32>() as usize];
    if driver.api.is_es() {
        draw(driver, target, level, size, &mut texels)?;
    } else {
        get(driver, file, target, level, &mut texels)?;
    }
    Ok(texels)
}

/// `glGetTexImage`, and then what a shader's lookup would add.
fn get(driver: &Driver, file: &TextureFile, target: u32, level: u32, texels: &mut [Rgba]) -> Result<()> {
    let format = file.format.internal;
    let (layout, base_swizzle) = match format.base {
        Channels::Depth | Channels::DepthStencil => (gl::DEPTH_COMPONENT, b"rrr1"),
        Channels::Stencil => (gl::STENCIL_INDEX, b"rrr1"),
        // An integer alpha is data more often than opacity.
        _ if format.is_integer_color() => (gl::RGBA_INTEGER, b"rgb1"),
        Channels::Luminance | Channels::LuminanceAlpha => (gl::RGBA, b"rrra"),
        Channels::Intensity => (gl::RGBA, b"rrrr"),
        _ => (gl::RGBA, b"rgba"),
    };
    let is_signed = matches!(format.kind(), NumericType::Snorm | NumericType::Sint);
    let kind = if is_signed { gl::BYTE } else { gl::UNSIGNED_BYTE };
    let (first, parts) =
        if target == gl::TEXTURE_CUBE_MAP { (gl::TEXTURE_CUBE_MAP_POSITIVE_X, 6) } else { (target, 1) };
    gl_call!(driver, glPixelStorei(name(gl::PACK_ALIGNMENT), int(1)));
    for (target, part) in (first..).zip(texels.chunks_mut(texels.len() / parts)) {
        let out = part.as_mut_ptr();
        gl_call!(driver, glGetTexImage(name(target), int(level), name(layout), name(kind), pointer("texels", out)));
        if !format.is_color() {
            // These came as one byte each.
            (0..part.len()).rev().for_each(|index| part[index][0] = part.as_flattened()[index]);
        }
    }
    for texel in texels {
        let unsigned = texel.map(|value| if is_signed { value ^ 0x80 } else { value });
        *texel = swizzled(swizzled(unsigned, *base_swizzle), file.swizzle.unwrap_or(*b"rgba"));
    }
    Ok(())
}

fn swizzled([red, green, blue, alpha]: Rgba, swizzle: [u8; 4]) -> Rgba {
    swizzle.map(|letter| match letter {
        b'r' => red,
        b'g' => green,
        b'b' => blue,
        b'a' => alpha,
        b'1' => 255,
        _ => 0,
    })
}

const COVERING_TRIANGLE: &str = "void main() {
    gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0);
}";

/// From `at`, the middle of a texel, to the direction that hits it in face `layer`.
const CUBE_DIRECTION: &str = "vec3[](vec3(0.5, 0.5 - at.yx), vec3(-0.5, 0.5 - at.y, at.x - 0.5),
    vec3(at.x - 0.5, 0.5, at.y - 0.5), vec3(at.x - 0.5, -0.5, 0.5 - at.y),
    vec3(at.x - 0.5, 0.5 - at.y, 0.5), vec3(0.5 - at, -0.5))[layer]";

/// ES has no `glGetTexImage`, so each layer is drawn, a texel to a pixel.
fn draw(driver: &Driver, target: u32, level: u32, [width, height, _]: [u32; 3], texels: &mut [Rgba]) -> Result<()> {
    for (parameter, value) in [
        (gl::TEXTURE_BASE_LEVEL, level),
        (gl::TEXTURE_MIN_FILTER, gl::NEAREST),
        (gl::TEXTURE_MAG_FILTER, gl::NEAREST),
        (gl::TEXTURE_SRGB_DECODE_EXT, gl::SKIP_DECODE_EXT),
    ] {
        gl_call!(driver, glTexParameteri(name(target), name(parameter), int(value)));
    }
    let layer_uniform = use_program(driver, target)?;
    // ES makes an object of any name that is bound.
    gl_call!(driver, glBindRenderbuffer(name(gl::RENDERBUFFER), int(1)));
    gl_call!(driver, glRenderbufferStorage(name(gl::RENDERBUFFER), name(gl::RGBA8), int(width), int(height)));
    gl_call!(driver, glBindFramebuffer(name(gl::FRAMEBUFFER), int(1)));
    let attachment = gl::COLOR_ATTACHMENT0;
    gl_call!(
        driver,
        glFramebufferRenderbuffer(name(gl::FRAMEBUFFER), name(attachment), name(gl::RENDERBUFFER), int(1))
    );
    gl_call!(driver, glViewport(int(0), int(0), int(width), int(height)));
    for (layer, part) in texels.chunks_mut((width * height) as usize).enumerate() {
        let (out, layout, kind) = (part.as_mut_ptr(), gl::RGBA, gl::UNSIGNED_BYTE);
        gl_call!(driver, glUniform1i(int(layer_uniform), int(layer)));
        gl_call!(driver, glDrawArrays(name(gl::TRIANGLES), int(0), int(3)));
        gl_call!(
            driver,
            glReadPixels(int(0), int(0), int(width), int(height), name(layout), name(kind), pointer("texels", out))
        );
    }
    Ok(())
}

/// Gives the location of the uniform `layer`.
fn use_program(driver: &Driver, target: u32) -> Result<i32> {
    let (sampler, coordinates) = match target {
        gl::TEXTURE_2D => ("sampler2D", "at"),
        gl::TEXTURE_CUBE_MAP => ("samplerCube", CUBE_DIRECTION),
        gl::TEXTURE_3D => ("sampler3D", "vec3(at, (float(layer) + 0.5) / float(textureSize(image, 0).z))"),
        _ => ("sampler2DArray", "vec3(at, layer)"),
    };
    // `texelFetch` would decode sRGB, whatever the texture's parameter says.
    let fragment = format!(
        "uniform highp {sampler} image;
        uniform int layer;
        out vec4 color;
        void main() {{
            vec2 at = gl_FragCoord.xy / vec2(textureSize(image, 0).xy);
            color = texture(image, {coordinates});
        }}"
    );
    let program = call!(driver.library, glCreateProgram() -> i32);
    for (stage, body) in [(gl::VERTEX_SHADER, COVERING_TRIANGLE), (gl::FRAGMENT_SHADER, &fragment)] {
        let source = CString::new(format!("#version 300 es\nprecision highp float;\n{body}"))?;
        let (shader, sources) = (call!(driver.library, glCreateShader(stage => u32) -> i32), [source.as_ptr()]);
        let lengths = std::ptr::null::<i32>();
        gl_call!(driver, glShaderSource(int(shader), int(1), pointer("sources", &sources), pointer("NULL", lengths)));
        gl_call!(driver, glCompileShader(int(shader)));
        gl_call!(driver, glAttachShader(int(program), int(shader)));
    }
    gl_call!(driver, glLinkProgram(int(program)));
    gl_call!(driver, glUseProgram(int(program)));
    Ok(call!(driver.library, glGetUniformLocation(program => i32, c"layer".as_ptr() => _) -> i32))
}
