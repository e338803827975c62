//! Naming, binding and deleting framebuffer objects (GL 4.6 section 9.2).

use super::object::{Attached, ColorBuffer, Framebuffer, FramebufferIn, FramebufferUse, Renderbuffer};
use crate::object::{NameSpace, UnreservedNames};
use crate::texture::Texture;
use crate::{Context, Object, Result, gl_enum};

gl_enum! {
    pub enum FramebufferTarget {
        Both = FRAMEBUFFER,
        Draw = DRAW_FRAMEBUFFER,
        Read = READ_FRAMEBUFFER,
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
    pub(super) fn detach_where(&self, is_doomed: impl Fn(&Attached) -> bool) {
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
