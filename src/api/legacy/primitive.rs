//! `glBegin`, `glEnd` and rectangles.

use super::attribute::AttributeNumber;
use crate::api::prelude::*;
use crate::api::table::follow_mode;

pub fn glBegin(context: &mut Context, mode: GLenum) -> Result<()> {
    follow_mode(context, |context| context.begin(mode))
}

pub fn glEnd(context: &mut Context) -> Result<()> {
    follow_mode(context, Context::end)
}

macro_rules! rectangles {
    ($(fn $scalars:ident / fn $vectors:ident: $type:ty;)+) => {$(
        pub fn $scalars(context: &mut Context, x1: $type, y1: $type, x2: $type, y2: $type) -> Result<()> {
            context.draw_rectangle([x1, y1].map(AttributeNumber::float), [x2, y2].map(AttributeNumber::float))
        }

        pub unsafe fn $vectors(context: &mut Context, v1: *const $type, v2: *const $type) -> Result<()> {
            // SAFETY: the command's contract.
            let ([x1, y1], [x2, y2]) = unsafe { (client::read_array("v1", v1)?, client::read_array("v2", v2)?) };
            $scalars(context, x1, y1, x2, y2)
        }
    )+};
}

rectangles! {
    fn glRects / fn glRectsv: GLshort;
    fn glRecti / fn glRectiv: GLint;
    fn glRectf / fn glRectfv: GLfloat;
    fn glRectd / fn glRectdv: GLdouble;
}
