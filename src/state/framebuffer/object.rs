//! Framebuffer and renderbuffer objects.

use crate::image::StoredImage;
use crate::object::ObjectKind;
use crate::texture::Texture;
use crate::{Object, gl, limits};

/// The enum that selects some colour buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ColorBuffer(pub u32);

impl ColorBuffer {
    pub const NONE: Self = Self(gl::NONE);

    pub(super) const fn attachment(index: u32) -> Self {
        Self(gl::COLOR_ATTACHMENT0 + index)
    }

    pub(super) fn attachment_index(self) -> Option<usize> {
        (gl::COLOR_ATTACHMENT0..=gl::COLOR_ATTACHMENT31)
            .contains(&self.0)
            .then(|| (self.0 - gl::COLOR_ATTACHMENT0) as usize)
    }

    /// Whether it includes a surface's front buffer, and its back buffer. There is no stereo.
    pub(crate) fn front_and_back(self) -> (bool, bool) {
        let both = matches!(self.0, gl::LEFT | gl::FRONT_AND_BACK);
        (both || matches!(self.0, gl::FRONT | gl::FRONT_LEFT), both || matches!(self.0, gl::BACK | gl::BACK_LEFT))
    }
}

impl std::fmt::Display for ColorBuffer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if *self == Self::NONE { f.write_str("GL_NONE") } else { gl::EnumName(self.0).fmt(f) }
    }
}

/// The layers, slices or cube faces of a level that are attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    One(u32),
    All,
}

#[derive(Default)]
pub struct Renderbuffer {
    pub image: Option<StoredImage>,
}

impl ObjectKind for Renderbuffer {
    const NOUN: &'static str = "renderbuffer";
}

/// What a framebuffer is used for. The default one may have a different surface for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FramebufferUse {
    Draw,
    Read,
}

#[derive(Clone, PartialEq)]
pub enum Attached {
    Renderbuffer(Object<Renderbuffer>),
    Texture { texture: Object<Texture>, level: u32, layer: Layer },
}

/// A framebuffer object, or under the name 0 the default framebuffer's choice of buffers.
pub struct Framebuffer {
    pub(super) colors: [Option<Attached>; limits::COLOR_ATTACHMENTS],
    pub(super) depth: Option<Attached>,
    pub(super) stencil: Option<Attached>,
    pub draw_buffers: [ColorBuffer; limits::DRAW_BUFFERS],
    pub read_buffer: ColorBuffer,
}

impl ObjectKind for Framebuffer {
    const NOUN: &'static str = "framebuffer";
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self::selecting(ColorBuffer::attachment(0))
    }
}

impl Framebuffer {
    pub(crate) fn selecting(buffer: ColorBuffer) -> Self {
        let mut draw_buffers = [ColorBuffer::NONE; limits::DRAW_BUFFERS];
        draw_buffers[0] = buffer;
        Self { colors: Default::default(), depth: None, stencil: None, draw_buffers, read_buffer: buffer }
    }

    pub(super) fn detach_where(&mut self, is_doomed: impl Fn(&Attached) -> bool) {
        for slot in self.colors.iter_mut().chain([&mut self.depth, &mut self.stencil]) {
            slot.take_if(|attached| is_doomed(attached));
        }
    }
}

/// A framebuffer together with its use.
#[derive(Clone)]
pub struct FramebufferIn {
    pub object: Object<Framebuffer>,
    pub role: FramebufferUse,
}

impl FramebufferIn {
    pub fn is_default(&self) -> bool {
        self.object.name() == 0
    }
}
