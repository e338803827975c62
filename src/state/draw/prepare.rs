//! Gathers a context's state into a description of its draws, or finds that the last one still holds.

use super::headroom;
use super::prepared::{PreparedDraw, Purpose};
use crate::capability::Capability;
use crate::debug::MessageType;
use crate::pass::DrawTarget;
use crate::{Api, Context, Object, Result, ensure};
use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use tepui_base::memory;
use tepui_raster::PipelineKey;

impl Context {
    /// The images of the draw framebuffer, if that is complete.
    pub(crate) fn draw_target(&self) -> Result<Arc<DrawTarget>> {
        let encodes_srgb = self.enables.get(Capability::FramebufferSrgb);
        let known = self.derived().target.clone().filter(|target| target.encodes_srgb == encodes_srgb);
        known.map(Ok).unwrap_or_else(|| {
            let target = Arc::new(DrawTarget::new(self.draw_targets()?, encodes_srgb));
            Ok(self.derived().target.insert(target).clone())
        })
    }

    /// As `draw_target`, if the program and blending can draw to it.
    fn checked_target(&self) -> Result<Arc<DrawTarget>> {
        if let Some(executable) = self.executable() {
            executable.borrow().check_samplers()?;
        }
        let target = self.draw_target()?;
        let extra = target.colors.iter().map(|(index, _)| *index).find(|&index| index > 0);
        if let Some(index) = extra.filter(|_| self.enables.blend != 0) {
            ensure!(
                !self.settings.blend.to_raster().reads_second_source(),
                InvalidOperation,
                "a blend factor reads the second source, which allows one draw buffer, but buffer {index} is in use"
            );
        }
        Ok(target)
    }

    /// Whether the framebuffer, the program and blending allow a draw.
    pub(crate) fn check_drawable(&self) -> Result<()> {
        let has_passed = self.derived().draw.as_ref().is_some_and(|draw| draw.purpose != Purpose::RasterPosition);
        if has_passed { Ok(()) } else { self.checked_target().map(drop) }
    }

    /// `None` if there is no error, but nothing to draw either.
    #[inline]
    pub(crate) fn prepare_draw(&mut self, purpose: Purpose) -> Result<Option<Rc<PreparedDraw>>> {
        let known = self.derived().draw.clone().filter(|draw| draw.purpose == purpose);
        // The raster position is state: it needs no framebuffer, and no condition keeps it from changing.
        if purpose != Purpose::RasterPosition && !self.condition_passes() {
            return self.check_drawable().map(|()| None);
        }
        let prepared = match known {
            Some(known) => memory::check().map(|()| Some(known))?,
            None => self.prepare_anew(purpose)?,
        };
        if self.api == Api::Compatibility && prepared.is_some() {
            self.load_fixed_uniforms();
        }
        Ok(prepared)
    }

    #[inline(never)]
    fn prepare_anew(&mut self, purpose: Purpose) -> Result<Option<Rc<PreparedDraw>>> {
        memory::check()?;
        // The fixed stages that it used are about to be replaced.
        self.derived().forget_draw();
        let target = match purpose {
            Purpose::RasterPosition => self.draw_target().unwrap_or_default(),
            Purpose::Primitives(_) | Purpose::Fragments => self.checked_target()?,
        };
        let (mut state, executable) = (self.raster_state(), self.executable());
        let program = executable.as_ref().map(Object::borrow);
        let is_large = program.as_ref().map_or(Ok(false), |it| headroom::check_program(&it.linked))?;
        let mut pipeline = program.as_ref().map(|it| Cow::Borrowed(&it.linked.pipeline)).unwrap_or_default();
        let has_vertex_shader = pipeline.vertex.is_some();
        if self.api == Api::Compatibility {
            self.add_fixed_function(purpose, &mut pipeline, &mut state, &target);
        }
        let mut key = PipelineKey::new(&state, target.colors.iter().fold(0, |bits, (index, _)| bits | 1 << index));
        key.traces = self.traces(purpose);
        key.captures = self.feedback.bound.running().is_some() && !key.traces && purpose != Purpose::Fragments;
        let Some(linked) = self.links.link(&pipeline, key) else {
            let text = "no program with a vertex shader is in use, so nothing is drawn";
            self.warn(MessageType::Undefined, text.to_owned());
            return Ok(None);
        };
        let textures = self.prepare_textures(program.as_deref(), linked.samplers());
        drop(pipeline);
        drop(program);

        let mut images = textures.iter().flat_map(|(_, texture)| texture.images());
        let samples_target = images.any(|image| target.shares_a_store_with(image));
        let may_be_told = linked.loops() && self.enables.get(Capability::DebugOutputSynchronous);
        let prepared = Rc::new(PreparedDraw {
            is_urgent: key.captures || samples_target || target.has_overlap || is_large || may_be_told,
            bound_in: Cell::new(None),
            purpose,
            traces: key.traces,
            executable,
            has_vertex_shader,
            linked,
            state,
            target,
            textures,
            samples_target,
        });
        Ok(Some(self.derived().draw.insert(prepared).clone()))
    }
}
