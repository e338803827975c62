//! Images (EGL 1.5 §3.9).

use super::display::Display;
use super::enums::*;
use super::name_of;
use crate::winsys::arguments::Attributes;
use crate::winsys::entry::{Result, failure};
use crate::winsys::handles::Handle;

/// No context offers `GL_OES_EGL_image`, so nothing could use an image, and none is made.
pub fn create_image(display: Handle, context: Handle, target: i32, _: Handle, _: Attributes<isize>) -> Result<Handle> {
    let display = Display::initialized(display)?;
    (context != 0).then(|| display.context(context)).transpose()?;
    crate::report::unimplemented("eglCreateImage");
    Err(failure!(EGL_BAD_PARAMETER, "no image can be made from {}; share contexts instead", name_of(target)))
}

pub fn destroy_image(display: Handle, image: Handle) -> Result<()> {
    Display::initialized(display)?;
    Err(failure!(EGL_BAD_PARAMETER, "{image:#x} is not an image"))
}
