//! Choosing the colour buffers to draw to and read from (GL 4.6 sections 17.4.1 and 18.2.1).

use super::{AttachmentPoint, ColorBuffer, FramebufferIn, FramebufferUse};
use crate::{Context, Result, Surface, bail, ensure, gl, limits};
use std::sync::Arc;

impl Context {
    pub(super) fn surface(&self, role: FramebufferUse) -> Option<&Arc<Surface>> {
        if role == FramebufferUse::Draw { self.surfaces.draw.as_ref() } else { self.surfaces.read.as_ref() }
    }

    /// A selection of buffers that exist, or none.
    fn color_buffer(&self, framebuffer: &FramebufferIn, value: u32) -> Result<ColorBuffer> {
        let (buffer, count) = (ColorBuffer(value), limits::COLOR_ATTACHMENTS);
        let of_surface = match value {
            gl::NONE => return Ok(buffer),
            gl::BACK => true,
            gl::FRONT_LEFT..=gl::FRONT_AND_BACK if !self.api.is_es() => true,
            gl::AUX0..=gl::AUX3 if self.api == crate::Api::Compatibility => true,
            _ if buffer.attachment_index().is_some() => false,
            _ => bail!(InvalidEnum, "{buffer} is no colour buffer of {}", self.api),
        };
        if !framebuffer.is_default() {
            let exists = buffer.attachment_index().is_some_and(|index| index < count);
            ensure!(
                exists,
                InvalidOperation,
                "{} has GL_COLOR_ATTACHMENT0 to {}, but no {buffer}",
                framebuffer.object,
                count - 1
            );
            return Ok(buffer);
        }
        let (front, back) = buffer.front_and_back();
        // GL_BACK also names the only buffer of a single-buffered surface: in ES by its rules, and in GL as on Mesa.
        ensure!(of_surface && (front || back), InvalidOperation, "the default framebuffer has no {buffer}");
        Ok(buffer)
    }

    pub fn set_draw_buffer(&self, framebuffer: &FramebufferIn, value: u32) -> Result<()> {
        let buffer = self.color_buffer(framebuffer, value)?;
        store_draw_buffers(framebuffer, &[buffer]);
        Ok(())
    }

    pub fn set_draw_buffers(&self, framebuffer: &FramebufferIn, values: &[u32]) -> Result<()> {
        let mut buffers = Vec::new();
        for (index, &value) in values.iter().enumerate() {
            let several = matches!(value, gl::FRONT | gl::LEFT | gl::RIGHT | gl::FRONT_AND_BACK)
                || value == gl::BACK && !self.api.is_es() && !framebuffer.is_default();
            ensure!(!several, InvalidEnum, "bufs[{index}] is {}, but must name one buffer", gl::EnumName(value));
            let buffer = self.color_buffer(framebuffer, value)?;
            ensure!(
                value != gl::BACK || values.len() == 1,
                InvalidOperation,
                "GL_BACK must be the only buffer in the list"
            );
            ensure!(value == gl::NONE || !buffers.contains(&buffer), InvalidOperation, "{buffer} is in the list twice");
            let in_order = !self.api.is_es() || buffer.attachment_index().is_none_or(|own| own == index);
            ensure!(
                in_order,
                InvalidOperation,
                "bufs[{index}] is {buffer}, but in ES must be GL_COLOR_ATTACHMENT{index} or GL_NONE"
            );
            buffers.push(buffer);
        }
        let count_suits = !(self.api.is_es() && framebuffer.is_default()) || values.len() == 1;
        ensure!(count_suits, InvalidOperation, "n is {}, but the default framebuffer takes 1", values.len());
        store_draw_buffers(framebuffer, &buffers);
        Ok(())
    }

    pub fn set_read_buffer(&self, framebuffer: &FramebufferIn, value: u32) -> Result<()> {
        let buffer = self.color_buffer(&FramebufferIn { role: FramebufferUse::Read, ..framebuffer.clone() }, value)?;
        framebuffer.object.borrow_mut().read_buffer = buffer;
        Ok(())
    }

    /// The invalidate and discard calls. They only permit contents to be lost, and keeping them costs nothing.
    pub fn invalidate_framebuffer(&self, framebuffer: &FramebufferIn, attachments: &[u32]) -> Result<()> {
        for &attachment in attachments {
            if framebuffer.is_default() {
                let known = matches!(attachment, gl::COLOR | gl::DEPTH | gl::STENCIL)
                    || !self.api.is_es() && matches!(attachment, gl::FRONT_LEFT..=gl::BACK_RIGHT)
                    || self.api == crate::Api::Compatibility && matches!(attachment, gl::ACCUM | gl::AUX0..=gl::AUX3);
                ensure!(
                    known,
                    InvalidEnum,
                    "{} is no buffer of the default framebuffer; use GL_COLOR, GL_DEPTH or GL_STENCIL",
                    gl::EnumName(attachment)
                );
            } else {
                AttachmentPoint::parse(self.api, attachment)?;
            }
        }
        Ok(())
    }
}

fn store_draw_buffers(framebuffer: &FramebufferIn, buffers: &[ColorBuffer]) {
    let draw_buffers = &mut framebuffer.object.borrow_mut().draw_buffers;
    draw_buffers.fill(ColorBuffer::NONE);
    draw_buffers[..buffers.len()].copy_from_slice(buffers);
}
