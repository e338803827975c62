//! The viewport, the scissor box, write masks and clear values.

use super::prelude::*;
use tepui_state::output::{ClearColor, Faces, Rectangle, draw_buffer_index};

pub fn glViewport(context: &mut Context, x: GLint, y: GLint, width: GLsizei, height: GLsizei) -> Result<()> {
    context.set_viewport(Rectangle::new(x, y, width, height)?);
    Ok(())
}

pub fn glScissor(context: &mut Context, x: GLint, y: GLint, width: GLsizei, height: GLsizei) -> Result<()> {
    context.output.scissor = Rectangle::new(x, y, width, height)?;
    Ok(())
}

pub fn glColorMask(context: &mut Context, r: GLboolean, g: GLboolean, b: GLboolean, a: GLboolean) -> Result<()> {
    context.output.color_masks.fill([r, g, b, a].map(|flag| flag != 0));
    Ok(())
}

pub fn glColorMaski(
    context: &mut Context,
    index: GLuint,
    r: GLboolean,
    g: GLboolean,
    b: GLboolean,
    a: GLboolean,
) -> Result<()> {
    context.output.color_masks[draw_buffer_index(index)?] = [r, g, b, a].map(|flag| flag != 0);
    Ok(())
}

pub fn glDepthMask(context: &mut Context, flag: GLboolean) -> Result<()> {
    context.output.depth_mask = flag != 0;
    Ok(())
}

pub fn glStencilMask(context: &mut Context, mask: GLuint) -> Result<()> {
    glStencilMaskSeparate(context, gl::FRONT_AND_BACK, mask)
}

pub fn glStencilMaskSeparate(context: &mut Context, face: GLenum, mask: GLuint) -> Result<()> {
    let faces: Faces = context.api.parse("face", face)?;
    context.output.stencil_masks[faces.indexes()].fill(mask);
    Ok(())
}

pub fn glClearColor(context: &mut Context, red: GLfloat, green: GLfloat, blue: GLfloat, alpha: GLfloat) -> Result<()> {
    context.output.clear_color = ClearColor::Float([red, green, blue, alpha]);
    Ok(())
}

pub fn glClearColorIiEXT(context: &mut Context, red: GLint, green: GLint, blue: GLint, alpha: GLint) -> Result<()> {
    context.output.clear_color = ClearColor::Int([red, green, blue, alpha]);
    Ok(())
}

pub fn glClearColorIuiEXT(
    context: &mut Context,
    red: GLuint,
    green: GLuint,
    blue: GLuint,
    alpha: GLuint,
) -> Result<()> {
    context.output.clear_color = ClearColor::Uint([red, green, blue, alpha]);
    Ok(())
}

pub fn glClearDepth(context: &mut Context, depth: GLdouble) -> Result<()> {
    context.output.clear_depth = depth.clamp(0.0, 1.0);
    Ok(())
}

pub fn glClearDepthf(context: &mut Context, depth: GLfloat) -> Result<()> {
    glClearDepth(context, depth.into())
}

pub fn glClearStencil(context: &mut Context, stencil: GLint) -> Result<()> {
    context.output.clear_stencil = stencil;
    Ok(())
}
