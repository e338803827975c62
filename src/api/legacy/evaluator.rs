//! Evaluators.

use super::attribute::AttributeNumber;
use crate::api::prelude::*;
use tepui_state::legacy::evaluator::{MapAxis, MapGrid, control_values};

unsafe fn define_map<T: AttributeNumber>(
    context: &mut Context,
    target: GLenum,
    axes: &[MapAxis],
    points: *const T,
) -> Result<()> {
    let (u, v) = (axes[0], axes.get(1).copied().unwrap_or(MapAxis { order: 1, ..axes[0] }));
    // SAFETY: the command's contract.
    let values =
        unsafe { client::values("points", points, control_values(target, [u.stride, v.stride], [u.order, v.order])?)? };
    context.define_map(target, axes, &|index| values[index].float())
}

macro_rules! maps {
    ($(fn $name:ident($type:ty: $([$first:ident $last:ident $stride:ident $order:ident])+);)+) => {$(
        pub unsafe fn $name(
            context: &mut Context, target: GLenum, $($first: $type, $last: $type, $stride: GLint, $order: GLint,)+
            points: *const $type,
        ) -> Result<()> {
            let axes = [$(MapAxis { domain: [$first.float(), $last.float()], stride: $stride, order: $order }),+];
            // SAFETY: the command's contract.
            unsafe { define_map(context, target, &axes, points) }
        }
    )+};
}

maps! {
    fn glMap1f(GLfloat: [u1 u2 stride order]);
    fn glMap1d(GLdouble: [u1 u2 stride order]);
    fn glMap2f(GLfloat: [u1 u2 ustride uorder] [v1 v2 vstride vorder]);
    fn glMap2d(GLdouble: [u1 u2 ustride uorder] [v1 v2 vstride vorder]);
}

macro_rules! grids {
    ($(fn $name:ident($type:ty: $([$segments:ident $first:ident $last:ident])+);)+) => {$(
        pub fn $name(context: &mut Context, $($segments: GLint, $first: $type, $last: $type),+) -> Result<()> {
            context.set_grids(&[$(MapGrid { segments: $segments, domain: [$first.float(), $last.float()] }),+])
        }
    )+};
}

grids! {
    fn glMapGrid1f(GLfloat: [un u1 u2]);
    fn glMapGrid1d(GLdouble: [un u1 u2]);
    fn glMapGrid2f(GLfloat: [un u1 u2] [vn v1 v2]);
    fn glMapGrid2d(GLdouble: [un u1 u2] [vn v1 v2]);
}

macro_rules! map_queries {
    ($(fn $plain:ident / fn $bounded:ident: $type:ty;)+) => {$(
        pub unsafe fn $plain(context: &mut Context, target: GLenum, query: GLenum, v: *mut $type) -> Result<()> {
            // SAFETY: the command's contract.
            unsafe { $bounded(context, target, query, GLsizei::MAX, v) }
        }

        pub unsafe fn $bounded(context: &mut Context, target: u32, query: u32, room: i32, v: *mut $type) -> Result<()> {
            let values: Vec<$type> = context.map_parameter(target, query)?.answers();
            let needed = size_of_val(values.as_slice());
            ensure!(needed as i32 <= room, InvalidOperation, "bufSize is {room}, but the answer takes {needed} bytes");
            // SAFETY: the command's contract.
            unsafe { client::write_all("v", v, &values) }
        }
    )+};
}

map_queries! {
    fn glGetMapdv / fn glGetnMapdv: GLdouble;
    fn glGetMapfv / fn glGetnMapfv: GLfloat;
    fn glGetMapiv / fn glGetnMapiv: GLint;
}

pub fn glEvalCoord_<T: AttributeNumber, const N: usize>(context: &mut Context, parameters: [T; N]) -> Result<()> {
    context.evaluate(&parameters.map(T::float))
}

pub fn glEvalPoint1(context: &mut Context, i: GLint) -> Result<()> {
    context.evaluate_point(&[i])
}

pub fn glEvalPoint2(context: &mut Context, i: GLint, j: GLint) -> Result<()> {
    context.evaluate_point(&[i, j])
}

pub fn glEvalMesh1(context: &mut Context, mode: GLenum, i1: GLint, i2: GLint) -> Result<()> {
    context.evaluate_curve(mode, i1..=i2)
}

pub fn glEvalMesh2(context: &mut Context, mode: GLenum, i1: GLint, i2: GLint, j1: GLint, j2: GLint) -> Result<()> {
    context.evaluate_patch(mode, i1..=i2, j1..=j2)
}
