//! The kinds of surface, and the attributes that each is created with (EGL 1.5 §3.5).

use tepui_texel::Encoding;

use super::enums::*;
use crate::winsys::arguments::{AttributeWord, Attributes};
use crate::winsys::config::Buffers;
use crate::winsys::entry::{Result, failure};

#[derive(Clone, Copy, PartialEq)]
pub enum SurfaceKind {
    Window,
    Pixmap,
    Pbuffer,
}

impl SurfaceKind {
    pub fn native_error(self) -> i32 {
        if self == Self::Window { EGL_BAD_NATIVE_WINDOW } else { EGL_BAD_NATIVE_PIXMAP }
    }
}

/// The attributes that a surface merely remembers, and their values.
#[derive(Clone)]
pub struct SurfaceAttributes([(i32, i32); 13]);

impl SurfaceAttributes {
    /// Reads the attributes that a surface of this kind is made with.
    pub fn new<W: AttributeWord>(kind: SurfaceKind, attributes: Attributes<W>) -> Result<Self> {
        let mut settings = Self([
            (EGL_WIDTH, 0),
            (EGL_HEIGHT, 0),
            (EGL_LARGEST_PBUFFER, EGL_FALSE),
            (EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR),
            (EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_sRGB),
            (EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE),
            (EGL_RENDER_BUFFER, if kind == SurfaceKind::Pixmap { EGL_SINGLE_BUFFER } else { EGL_BACK_BUFFER }),
            (EGL_TEXTURE_FORMAT, EGL_NO_TEXTURE),
            (EGL_TEXTURE_TARGET, EGL_NO_TEXTURE),
            (EGL_MIPMAP_TEXTURE, EGL_FALSE),
            (EGL_MIPMAP_LEVEL, 0),
            (EGL_MULTISAMPLE_RESOLVE, EGL_MULTISAMPLE_RESOLVE_DEFAULT),
            (EGL_SWAP_BEHAVIOR, EGL_BUFFER_DESTROYED),
        ]);
        for (name, value) in attributes.pairs(EGL_NONE) {
            Self::check(kind, name, value)?;
            settings.set(name, value);
        }
        Ok(settings)
    }

    fn check(kind: SurfaceKind, name: i32, value: i32) -> Result<()> {
        match (kind, name, value) {
            (_, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR | EGL_GL_COLORSPACE_SRGB)
            | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE)
            | (SurfaceKind::Window, EGL_RENDER_BUFFER, EGL_BACK_BUFFER | EGL_SINGLE_BUFFER)
            | (SurfaceKind::Pbuffer, EGL_WIDTH | EGL_HEIGHT, 0..)
            | (SurfaceKind::Pbuffer, EGL_LARGEST_PBUFFER | EGL_MIPMAP_TEXTURE, _)
            | (SurfaceKind::Pbuffer, EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET, EGL_NO_TEXTURE) => Ok(()),
            (_, EGL_VG_COLORSPACE, _) if value == EGL_VG_COLORSPACE_sRGB => Ok(()),
            (SurfaceKind::Pbuffer, EGL_WIDTH | EGL_HEIGHT, _) => {
                Err(failure!(EGL_BAD_PARAMETER, "{} is {value}, but cannot be negative", name_of(name)))
            }
            (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_LINEAR)
            | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE)
            | (SurfaceKind::Pbuffer, EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGB | EGL_TEXTURE_RGBA)
            | (SurfaceKind::Pbuffer, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D) => {
                Err(failure!(EGL_BAD_MATCH, "no config supports {} = {}", name_of(name), name_of(value)))
            }
            _ => Err(failure!(EGL_BAD_ATTRIBUTE, "this kind of surface cannot have {} = {value:#x}", name_of(name))),
        }
    }

    pub fn find(&self, name: i32) -> Option<i32> {
        self.0.iter().find(|setting| setting.0 == name).map(|setting| setting.1)
    }

    pub fn is(&self, name: i32, value: i32) -> bool {
        self.find(name) == Some(value)
    }

    pub fn set(&mut self, name: i32, value: i32) {
        self.0.iter_mut().filter(|setting| setting.0 == name).for_each(|setting| setting.1 = value);
    }

    /// A pbuffer is drawn to as a back buffer (§2.2.2), so it too counts as double-buffered, though it has no other.
    pub fn buffers(&self, kind: SurfaceKind, config: Buffers) -> Buffers {
        // A format with no sRGB form ignores the colour space (§3.5.1).
        let srgb = self.is(EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB) && config.color.encoding == Encoding::Unorm8;
        let double_buffered = self.is(EGL_RENDER_BUFFER, EGL_BACK_BUFFER);
        Buffers { srgb, double_buffered, front_is_back: kind != SurfaceKind::Window, ..config }
    }
}
