//! Renderbuffers, and the sample counts that formats have.

use super::object::{Attached, Renderbuffer};
use crate::error::non_negative;
use crate::format::{Choice, InternalFormat};
use crate::image::{ImageDesc, StoredImage};
use crate::object::{UnreservedNames, unbind};
use crate::{Api, Context, Object, Result, StateValue, ensure, enums, gl, gl_enum, gl_error, limits, queries};
use tepui_texel::{Channel, Extent};

gl_enum! {
    enum RenderbufferTarget {
        Renderbuffer = RENDERBUFFER,
    }
}

/// ES 3.0 section 4.4.2.1 has no multisample integers.
fn most_samples(api: Api, format: &InternalFormat) -> u32 {
    if api.is_es() && format.is_integer_color() { 0 } else { limits::SAMPLES }
}

/// The number of samples that a request for at least `samples` gets.
pub(crate) fn sample_count(api: Api, format: &InternalFormat, samples: i32) -> Result<u32> {
    let (samples, most): (u32, _) = (non_negative("samples", samples)?, most_samples(api, format));
    ensure!(samples <= most, InvalidOperation, "samples is {samples}, but {format} has at most {most}");
    Ok(if samples == 0 { 0 } else { most })
}

fn renderable(api: Api, internal_format: u32) -> Result<Choice> {
    let name = gl::EnumName(internal_format);
    Choice::for_rendering(api, internal_format)
        .ok_or_else(|| gl_error!(InvalidEnum, "internalformat is {name}, which {api} cannot render to"))
}

impl Context {
    pub fn check_renderbuffer_target(&self, target: u32) -> Result<()> {
        self.api.parse::<RenderbufferTarget>("the renderbuffer target", target).map(drop)
    }

    pub fn bound_renderbuffer(&self, target: u32) -> Result<Object<Renderbuffer>> {
        self.check_renderbuffer_target(target)?;
        self.framebuffers.renderbuffer.clone().ok_or_else(|| gl_error!(InvalidOperation, "no renderbuffer is bound"))
    }

    pub fn named_renderbuffer(&self, name: u32) -> Result<Object<Renderbuffer>> {
        self.shared.renderbuffers.borrow().find(name)
    }

    pub fn bind_renderbuffer(&mut self, target: u32, name: u32, rule: UnreservedNames) -> Result<()> {
        self.check_renderbuffer_target(target)?;
        let find = || self.shared.renderbuffers.borrow_mut().find_or_create(name, rule, Renderbuffer::default);
        self.framebuffers.renderbuffer = (name != 0).then(find).transpose()?;
        Ok(())
    }

    pub fn delete_renderbuffer(&mut self, name: u32) {
        let Some(doomed) = self.shared.renderbuffers.borrow_mut().remove(name) else { return };
        unbind(&mut self.framebuffers.renderbuffer, &doomed);
        self.framebuffers
            .detach_where(|attached| matches!(attached, Attached::Renderbuffer(object) if *object == doomed));
    }

    pub fn renderbuffer_storage(
        &self,
        renderbuffer: &Object<Renderbuffer>,
        samples: i32,
        internal_format: u32,
        [width, height]: [i32; 2],
    ) -> Result<()> {
        let choice = renderable(self.api, internal_format)?;
        let extent = Extent::new(non_negative("width", width)?, non_negative("height", height)?, 1);
        let most = limits::TEXTURE_SIZE;
        ensure!(
            extent.width.max(extent.height) <= most,
            InvalidValue,
            "the size is {extent}, but is at most {most}x{most}"
        );
        let samples = sample_count(self.api, choice.format, samples)?;
        let shape = ImageDesc { requested: choice.reported, samples, ..ImageDesc::new(choice.format, extent) };
        shape.check_bytes()?;
        renderbuffer.borrow_mut().image = Some(StoredImage::render_target(shape)?);
        Ok(())
    }

    pub fn renderbuffer_parameter(&self, renderbuffer: &Object<Renderbuffer>, pname: u32) -> Result<StateValue> {
        let shape = renderbuffer.borrow().image.as_ref().map(|image| image.shape);
        let bits = |channel| shape.map_or(0, |shape| shape.format.framebuffer_bits(channel));
        let no_format = if self.api.is_es() { gl::RGBA4 } else { gl::RGBA };
        let found = queries!(self, pname, {
            RENDERBUFFER_WIDTH => shape.map_or(0, |shape| shape.extent.width),
            RENDERBUFFER_HEIGHT => shape.map_or(0, |shape| shape.extent.height),
            RENDERBUFFER_INTERNAL_FORMAT => shape.map_or(no_format, |shape| shape.requested),
            RENDERBUFFER_SAMPLES in DESKTOP_ES3 => shape.map_or(0, |shape| shape.samples),
            RENDERBUFFER_RED_SIZE => bits(Channel::Red),
            RENDERBUFFER_GREEN_SIZE => bits(Channel::Green),
            RENDERBUFFER_BLUE_SIZE => bits(Channel::Blue),
            RENDERBUFFER_ALPHA_SIZE => bits(Channel::Alpha),
            RENDERBUFFER_DEPTH_SIZE => bits(Channel::Depth),
            RENDERBUFFER_STENCIL_SIZE => bits(Channel::Stencil),
        });
        found.ok_or_else(|| enums::unknown("pname", pname))
    }
}
