//! The fixed state of draws: rasterization, depth, stencil, blending and multisampling.

use super::prelude::*;
use tepui_state::draw::unit_interval;
use tepui_state::output::Faces;

pub fn glDepthRange(context: &mut Context, near: GLdouble, far: GLdouble) -> Result<()> {
    context.settings.depth_range = [near, far].map(unit_interval);
    Ok(())
}

pub fn glDepthRangef(context: &mut Context, near: GLfloat, far: GLfloat) -> Result<()> {
    glDepthRange(context, near.into(), far.into())
}

pub fn glClipControl(context: &mut Context, origin: GLenum, depth: GLenum) -> Result<()> {
    context.settings.clip_control = (context.api.parse("origin", origin)?, context.api.parse("depth", depth)?);
    Ok(())
}

/// Defines the commands that set one enum.
macro_rules! enum_setters {
    ($(fn $name:ident($parameter:ident) => $($field:ident).+;)+) => {$(
        pub fn $name(context: &mut Context, $parameter: GLenum) -> Result<()> {
            context.settings.$($field).+ = context.api.parse(stringify!($parameter), $parameter)?;
            Ok(())
        }
    )+};
}

enum_setters! {
    fn glProvokingVertex(mode) => provoking_vertex;
    fn glCullFace(mode) => polygon.culled;
    fn glFrontFace(mode) => polygon.front;
    fn glDepthFunc(func) => depth_function;
    fn glLogicOp(opcode) => blend.logic_op;
}

pub fn glPointSize(context: &mut Context, size: GLfloat) -> Result<()> {
    ensure!(size > 0.0, InvalidValue, "size is {size}, but must be positive");
    context.settings.point_size = size;
    Ok(())
}

pub fn glLineWidth(context: &mut Context, width: GLfloat) -> Result<()> {
    context.set_line_width(width)
}

pub fn glPolygonMode(context: &mut Context, face: GLenum, mode: GLenum) -> Result<()> {
    context.set_polygon_mode(face, mode)
}

pub fn glPolygonOffset(context: &mut Context, factor: GLfloat, units: GLfloat) -> Result<()> {
    let polygon = &mut context.settings.polygon;
    (polygon.offset_factor, polygon.offset_units) = (factor, units);
    Ok(())
}

pub fn glSampleCoverage(context: &mut Context, value: GLfloat, invert: GLboolean) -> Result<()> {
    let multisample = &mut context.settings.multisample;
    (multisample.coverage, multisample.inverts_coverage) = (unit_interval(value.into()) as f32, invert != 0);
    Ok(())
}

pub fn glSampleMaski(context: &mut Context, word: GLuint, mask: GLbitfield) -> Result<()> {
    context.set_sample_mask(word, mask)
}

pub unsafe fn glGetMultisamplefv(context: &mut Context, pname: GLenum, index: GLuint, val: *mut GLfloat) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(val, context.sample_position(pname, index)?) }
}

pub fn glStencilFunc(context: &mut Context, func: GLenum, reference: GLint, mask: GLuint) -> Result<()> {
    glStencilFuncSeparate(context, gl::FRONT_AND_BACK, func, reference, mask)
}

pub fn glStencilFuncSeparate(
    context: &mut Context,
    face: GLenum,
    func: GLenum,
    reference: GLint,
    mask: GLuint,
) -> Result<()> {
    let (faces, function): (Faces, _) = (context.api.parse("face", face)?, context.api.parse("func", func)?);
    for stencil in &mut context.settings.stencil[faces.indexes()] {
        (stencil.function, stencil.reference, stencil.mask) = (function, reference, mask);
    }
    Ok(())
}

pub fn glStencilOp(context: &mut Context, sfail: GLenum, dpfail: GLenum, dppass: GLenum) -> Result<()> {
    glStencilOpSeparate(context, gl::FRONT_AND_BACK, sfail, dpfail, dppass)
}

pub fn glStencilOpSeparate(
    context: &mut Context,
    face: GLenum,
    sfail: GLenum,
    dpfail: GLenum,
    dppass: GLenum,
) -> Result<()> {
    let api = context.api;
    let faces: Faces = api.parse("face", face)?;
    let ops = [api.parse("sfail", sfail)?, api.parse("dpfail", dpfail)?, api.parse("dppass", dppass)?];
    context.settings.stencil[faces.indexes()].iter_mut().for_each(|stencil| stencil.ops = ops);
    Ok(())
}

pub fn glBlendEquation(context: &mut Context, mode: GLenum) -> Result<()> {
    context.settings.blend.equations = [context.api.parse("mode", mode)?; 2];
    Ok(())
}

pub fn glBlendEquationSeparate(context: &mut Context, color: GLenum, alpha: GLenum) -> Result<()> {
    context.settings.blend.equations = [context.api.parse("modeRGB", color)?, context.api.parse("modeAlpha", alpha)?];
    Ok(())
}

pub fn glBlendFunc(context: &mut Context, source: GLenum, destination: GLenum) -> Result<()> {
    glBlendFuncSeparate(context, source, destination, source, destination)
}

pub fn glBlendFuncSeparate(
    context: &mut Context,
    source_color: GLenum,
    destination_color: GLenum,
    source_alpha: GLenum,
    destination_alpha: GLenum,
) -> Result<()> {
    context.settings.blend.set_factors(context.api, [source_color, destination_color, source_alpha, destination_alpha])
}

/// With EXT_color_buffer_float and EXT_color_buffer_half_float, ES keeps the colour unclamped too.
pub fn glBlendColor(context: &mut Context, red: GLfloat, green: GLfloat, blue: GLfloat, alpha: GLfloat) -> Result<()> {
    context.settings.blend.color = [red, green, blue, alpha];
    Ok(())
}
