//! The matrix stacks and clip planes.

use super::attribute::AttributeNumber;
use crate::api::prelude::*;
use tepui_state::legacy::matrix::Matrix;

pub fn glMatrixMode(context: &mut Context, mode: GLenum) -> Result<()> {
    context.legacy.transform.mode = context.api.parse("mode", mode)?;
    Ok(())
}

pub fn glPushMatrix(context: &mut Context) -> Result<()> {
    context.push_matrix()
}

pub fn glPopMatrix(context: &mut Context) -> Result<()> {
    context.pop_matrix()
}

pub fn glLoadIdentity(context: &mut Context) -> Result<()> {
    context.load_matrix(&Matrix::IDENTITY)
}

macro_rules! given_matrices {
    ($(fn $name:ident($type:ty) = $method:ident($($transpose:ident)?);)+) => {$(
        pub unsafe fn $name(context: &mut Context, m: *const $type) -> Result<()> {
            // SAFETY: the command's contract.
            let columns = unsafe { client::read_array("m", m.cast::<[$type; 4]>())? };
            context.$method(&Matrix(columns.map(|column| column.map(AttributeNumber::float)))$(.$transpose())?)
        }
    )+};
}

given_matrices! {
    fn glLoadMatrixf(GLfloat) = load_matrix();
    fn glLoadMatrixd(GLdouble) = load_matrix();
    fn glLoadTransposeMatrixf(GLfloat) = load_matrix(transpose);
    fn glLoadTransposeMatrixd(GLdouble) = load_matrix(transpose);
    fn glMultMatrixf(GLfloat) = multiply_matrix();
    fn glMultMatrixd(GLdouble) = multiply_matrix();
    fn glMultTransposeMatrixf(GLfloat) = multiply_matrix(transpose);
    fn glMultTransposeMatrixd(GLdouble) = multiply_matrix(transpose);
}

macro_rules! vector_matrices {
    ($(fn $name:ident($type:ty) = $constructor:ident;)+) => {$(
        pub fn $name(context: &mut Context, x: $type, y: $type, z: $type) -> Result<()> {
            context.multiply_matrix(&Matrix::$constructor([x, y, z].map(AttributeNumber::float)))
        }
    )+};
}

vector_matrices! {
    fn glTranslatef(GLfloat) = translation;
    fn glTranslated(GLdouble) = translation;
    fn glScalef(GLfloat) = scale;
    fn glScaled(GLdouble) = scale;
}

pub fn glRotated(context: &mut Context, angle: GLdouble, x: GLdouble, y: GLdouble, z: GLdouble) -> Result<()> {
    context.multiply_matrix(&Matrix::rotation(angle, [x, y, z]))
}

pub fn glRotatef(context: &mut Context, angle: GLfloat, x: GLfloat, y: GLfloat, z: GLfloat) -> Result<()> {
    glRotated(context, angle.into(), x.into(), y.into(), z.into())
}

pub fn glOrtho(context: &mut Context, left: f64, right: f64, bottom: f64, top: f64, near: f64, far: f64) -> Result<()> {
    context.multiply_orthographic([left, right, bottom, top, near, far])
}

pub fn glFrustum(context: &mut Context, left: f64, right: f64, low: f64, top: f64, near: f64, far: f64) -> Result<()> {
    context.multiply_frustum([left, right, low, top, near, far])
}

pub unsafe fn glClipPlane(context: &mut Context, plane: GLenum, equation: *const GLdouble) -> Result<()> {
    // SAFETY: the command's contract.
    context.set_clip_plane(plane, unsafe { client::read_array("equation", equation)? }.map(AttributeNumber::float))
}

pub unsafe fn glGetClipPlane(context: &mut Context, plane: GLenum, equation: *mut GLdouble) -> Result<()> {
    // SAFETY: the command's contract.
    unsafe { client::answer(equation, context.clip_plane(plane)?) }
}
