//! Framebuffers: which images a draw, clear, blit or read goes to.

mod attach;
mod blit;
mod buffers;
mod clear;
mod queries;
mod read;
mod renderbuffer;
mod targets;

pub use attach::{AttachmentPoint, Layer, TextureSelection};
pub use buffers::ColorBuffer;
pub use clear::ClearValue;
pub(crate) use queries::query;
pub use read::Readout;
pub use renderbuffer::Renderbuffer;
pub(crate) use renderbuffer::sample_count;
pub use targets::{AttachedImages, FramebufferImages};

use crate::object::{NameSpace, ObjectKind, UnreservedNames};
use crate::texture::Texture;
use crate::{Context, Object, Result, gl_enum, limits};

gl_enum! {
    pub enum FramebufferTarget {
        Both = FRAMEBUFFER,
        Draw = DRAW_FRAMEBUFFER,
        Read = READ_FRAMEBUFFER,
    }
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
    colors: [Option<Attached>; limits::COLOR_ATTACHMENTS],
    depth: Option<Attached>,
    stencil: Option<Attached>,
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

    fn detach_where(&mut self, is_doomed: impl Fn(&Attached) -> bool) {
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

pub struct FramebufferBindings {
    /// Framebuffers are containers, so contexts do not share them.
    pub names: NameSpace<Framebuffer>,
    pub default: Object<Framebuffer>,
    pub draw: Object<Framebuffer>,
    pub read: Object<Framebuffer>,
    pub renderbuffer: Option<Object<Renderbuffer>>,
}

impl Default for FramebufferBindings {
    fn default() -> Self {
        let default = Object::new(0, Framebuffer::selecting(ColorBuffer::NONE));
        Self { names: NameSpace::default(), draw: default.clone(), read: default.clone(), default, renderbuffer: None }
    }
}

impl FramebufferBindings {
    /// A deleted image leaves the bound framebuffers only (GL 4.6 section 5.1.2).
    fn detach_where(&self, is_doomed: impl Fn(&Attached) -> bool) {
        self.draw.borrow_mut().detach_where(&is_doomed);
        self.read.borrow_mut().detach_where(&is_doomed);
    }

    pub(crate) fn detach_texture(&self, doomed: &Object<Texture>) {
        self.detach_where(|attached| matches!(attached, Attached::Texture { texture, .. } if texture == doomed));
    }
}

impl Context {
    pub fn framebuffer(&self, role: FramebufferUse) -> FramebufferIn {
        let object = if role == FramebufferUse::Draw { &self.framebuffers.draw } else { &self.framebuffers.read };
        FramebufferIn { object: object.clone(), role }
    }

    pub fn bound_framebuffer(&self, target: u32) -> Result<FramebufferIn> {
        let target: FramebufferTarget = self.api.parse("target", target)?;
        Ok(self.framebuffer(if target == FramebufferTarget::Read {
            FramebufferUse::Read
        } else {
            FramebufferUse::Draw
        }))
    }

    /// The name 0 is the default framebuffer.
    pub fn named_framebuffer(&self, name: u32) -> Result<FramebufferIn> {
        let object = if name == 0 { self.framebuffers.default.clone() } else { self.framebuffers.names.find(name)? };
        Ok(FramebufferIn { object, role: FramebufferUse::Draw })
    }

    pub fn bind_framebuffer(&mut self, target: FramebufferTarget, name: u32, rule: UnreservedNames) -> Result<()> {
        let bindings = &mut self.framebuffers;
        let object = match name {
            0 => bindings.default.clone(),
            _ => bindings.names.find_or_create(name, rule, Framebuffer::default)?,
        };
        if target != FramebufferTarget::Read {
            bindings.draw = object.clone();
        }
        if target != FramebufferTarget::Draw {
            bindings.read = object;
        }
        Ok(())
    }

    pub fn delete_framebuffer(&mut self, name: u32) {
        let bindings = &mut self.framebuffers;
        let Some(doomed) = bindings.names.remove(name) else { return };
        for binding in [&mut bindings.draw, &mut bindings.read].into_iter().filter(|binding| **binding == doomed) {
            *binding = bindings.default.clone();
        }
    }
}
