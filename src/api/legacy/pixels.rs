//! The raster position, rectangles of pixels, pixel transfer and accumulation.

use super::attribute::{AttributeNumber, floats};
use crate::api::pixels::{PackPointer, UnpackPointer};
use crate::api::prelude::*;
use tepui_state::Parameter;
use tepui_state::legacy::pixels::GivenPixels;
use tepui_state::output::Rectangle;
use tepui_state::transfer::Dimensions;
use tepui_texel::Encoding;

pub fn glRasterPos_<T: AttributeNumber, const N: usize>(context: &mut Context, position: [T; N]) -> Result<()> {
    context.set_raster_position(floats(position))
}

pub fn glWindowPos_<T: AttributeNumber, const N: usize>(context: &mut Context, position: [T; N]) -> Result<()> {
    context.set_window_position(floats(position));
    Ok(())
}

pub unsafe fn glBitmap(
    context: &mut Context,
    width: GLsizei,
    height: GLsizei,
    x_origin: GLfloat,
    y_origin: GLfloat,
    x_move: GLfloat,
    y_move: GLfloat,
    bitmap: *const GLubyte,
) -> Result<()> {
    // SAFETY: the command's contract.
    let bits = unsafe { UnpackPointer::new(bitmap.cast()) };
    context.draw_bitmap([width, height], [x_origin, y_origin], [x_move, y_move], &bits)
}

pub unsafe fn glDrawPixels(
    context: &mut Context,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    data_type: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    // SAFETY: the command's contract.
    let source = &unsafe { UnpackPointer::new(pixels) };
    context.draw_pixels(&GivenPixels {
        format,
        data_type,
        size: [width, height, 1],
        dimensions: Dimensions::Two,
        source,
    })
}

pub fn glCopyPixels(
    context: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    kind: u32,
) -> Result<()> {
    context.copy_pixels(Rectangle::new(x, y, width, height)?, kind)
}

pub fn glPixelZoom(context: &mut Context, x_factor: GLfloat, y_factor: GLfloat) -> Result<()> {
    context.legacy.transfer.zoom = [x_factor, y_factor];
    Ok(())
}

pub fn glPixelTransferf(context: &mut Context, pname: GLenum, param: GLfloat) -> Result<()> {
    context.legacy.transfer.set(pname, Parameter::Floats(&[param]))
}

pub fn glPixelTransferi(context: &mut Context, pname: GLenum, param: GLint) -> Result<()> {
    context.legacy.transfer.set(pname, Parameter::Integers(&[param]))
}

macro_rules! pixel_maps {
    ($(fn $set:ident / fn $get:ident / fn $get_bounded:ident: $type:ty = $encoding:ident;)+) => {$(
        pub unsafe fn $set(context: &mut Context, map: GLenum, size: GLsizei, values: *const $type) -> Result<()> {
            // SAFETY: the command's contract.
            context.set_pixel_map(map, size, Encoding::$encoding, &unsafe { UnpackPointer::new(values.cast()) })
        }

        pub unsafe fn $get(context: &mut Context, map: GLenum, values: *mut $type) -> Result<()> {
            // SAFETY: the command's contract.
            unsafe { $get_bounded(context, map, GLsizei::MAX, values) }
        }

        pub unsafe fn $get_bounded(context: &mut Context, map: GLenum, room: GLsizei, values: *mut $type) -> Result<()> {
            // SAFETY: the command's contract.
            context.get_pixel_map(map, Encoding::$encoding, &mut unsafe { PackPointer::new(values.cast(), Some(room)) })
        }
    )+};
}

pixel_maps! {
    fn glPixelMapfv / fn glGetPixelMapfv / fn glGetnPixelMapfv: GLfloat = Float;
    fn glPixelMapuiv / fn glGetPixelMapuiv / fn glGetnPixelMapuiv: GLuint = Unorm32;
    fn glPixelMapusv / fn glGetPixelMapusv / fn glGetnPixelMapusv: GLushort = Unorm16;
}

pub unsafe fn glPolygonStipple(context: &mut Context, mask: *const GLubyte) -> Result<()> {
    // SAFETY: the command's contract.
    context.set_polygon_stipple(&unsafe { UnpackPointer::new(mask.cast()) })
}

pub unsafe fn glGetPolygonStipple(context: &mut Context, mask: *mut GLubyte) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { glGetnPolygonStipple(context, GLsizei::MAX, mask) }
}

pub unsafe fn glGetnPolygonStipple(context: &mut Context, room: GLsizei, mask: *mut GLubyte) -> Result<()> {
    // SAFETY: the command's contract.
    context.get_polygon_stipple(&mut unsafe { PackPointer::new(mask.cast(), Some(room)) })
}

pub fn glClearAccum(context: &mut Context, red: GLfloat, green: GLfloat, blue: GLfloat, alpha: GLfloat) -> Result<()> {
    context.legacy.coloring.clear_accumulation = [red, green, blue, alpha].map(|value| value.clamp(-1.0, 1.0));
    Ok(())
}

pub fn glAccum(context: &mut Context, op: GLenum, value: GLfloat) -> Result<()> {
    context.accumulate(op, value)
}
