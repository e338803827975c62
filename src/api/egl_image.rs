//! `GL_OES_EGL_image`.

use super::prelude::*;

pub fn glEGLImageTargetTexture2DOES(context: &mut Context, target: GLenum, image: GLeglImageOES) -> Result<()> {
    context.texture_from_image(target, image.addr())
}

pub fn glEGLImageTargetRenderbufferStorageOES(
    context: &mut Context,
    target: GLenum,
    image: GLeglImageOES,
) -> Result<()> {
    context.renderbuffer_from_image(target, image.addr())
}
