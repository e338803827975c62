//! Adds a draw to the pending pass, and paints that at once if the draw cannot wait.

use super::headroom;
use super::prepared::PreparedDraw;
use crate::hazard::StoreAccess;
use crate::pass::{OpenPass, Painted, PreparedTexels, Writes};
use crate::{Context, Result};
use smallvec::SmallVec;
use std::sync::MutexGuard;
use tepui_base::Bytes;
use tepui_raster::{Column, Origins, Topology, Vertices};

/// Which of a call's draws this is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InCall {
    First,
    Later,
}

/// The pending pass, with everything bound for one draw.
pub(crate) struct Recorder<'a> {
    context: &'a Context,
    prepared: &'a PreparedDraw,
    pass: MutexGuard<'a, OpenPass>,
    is_urgent: bool,
    /// For each transform feedback buffer.
    captured: Vec<Bytes>,
}

/// What a draw leaves for the context to take in.
#[derive(Default)]
pub(crate) struct DrawOutcome {
    pub painted: Painted,
    captured: Vec<Bytes>,
}

impl Context {
    /// `None` if the rest of the call has been dropped. The caller has no shared object borrowed.
    #[inline]
    pub(crate) fn recorder<'a>(&'a self, prepared: &'a PreparedDraw, place: InCall) -> Result<Option<Recorder<'a>>> {
        let pass = self.pass.lock();
        let is_bound = prepared.bound_in.get() == Some(pass.generation) && !pass.is_full();
        let mut recorder = Recorder { context: self, prepared, pass, is_urgent: prepared.is_urgent, captured: vec![] };
        if !is_bound {
            drop(recorder.pass);
            if self.make_way_for(prepared).last_call_is_abandoned && place == InCall::Later {
                return Ok(None);
            }
            recorder.pass = self.open_pass(&prepared.target);
            recorder.bind_prepared()?;
        }
        let commands = &mut recorder.pass.commands;
        self.with_blocks(prepared, |blocks, stable| {
            commands.bind_blocks(blocks, Origins { stable, ..Origins::default() })
        })?;
        commands.bind_counter(self.counters.samples())?;
        if place == InCall::First {
            commands.begin_call();
        }
        Ok(Some(recorder))
    }

    /// Paints what must come before the draw: the pending pass if the draw cannot join it, and any other that draws to
    /// its textures.
    fn make_way_for(&self, prepared: &PreparedDraw) -> Painted {
        let painted = match prepared.samples_target {
            true => self.paint(self.pass.lock(), &[], &mut []),
            false => self.finish_pass_unless_into(&prepared.target),
        };
        let images = prepared.textures.iter().flat_map(|(_, texture)| texture.images());
        images.for_each(|image| image.settle(StoreAccess::Read));
        painted
    }

    pub(crate) fn conclude_draw(&mut self, DrawOutcome { painted, captured }: &DrawOutcome) {
        if painted.primitives_captured > 0 {
            self.feedback.bound.append(captured, painted.primitives_captured as usize);
        }
    }
}

impl Recorder<'_> {
    fn bind_prepared(&mut self) -> Result<()> {
        let Self { prepared, pass, is_urgent, .. } = self;
        let (mut places, mut stays_bound) = (SmallVec::<[(u16, u32); 8]>::new(), !prepared.samples_target);
        for (number, texture) in &prepared.textures {
            if let PreparedTexels::Buffer(texels) = &texture.texels {
                *is_urgent |= texels.range.buffer.as_ref().is_some_and(|buffer| buffer.borrow().is_volatile());
                stays_bound = false;
            }
            places.push((*number, pass.add_texture(texture)?));
        }
        pass.commands.bind_textures(&places)?;
        pass.commands.bind_pipeline(&prepared.linked, &prepared.state)?;
        pass.writes |= Writes::of(&prepared.state);
        prepared.bound_in.set(stays_bound.then_some(pass.generation));
        Ok(())
    }

    #[inline]
    pub fn draw(&mut self, vertices: &Vertices, origins: Origins) -> Result<()> {
        let (linked, feedback) = (&self.prepared.linked, &self.context.feedback.bound);
        self.is_urgent |= headroom::check_vertices(linked, vertices)?;
        if feedback.running().is_some() {
            self.captured = feedback.staging(linked.most_vertices(vertices))?;
        }
        Ok(self.pass.commands.draw(vertices, origins)?)
    }

    /// For a draw that neither transform feedback nor a geometry shader takes.
    #[inline]
    pub fn draw_immediate<'c>(
        &mut self,
        topology: Topology,
        count: u32,
        column: impl Fn(usize) -> Column<'c>,
    ) -> Result<()> {
        Ok(self.pass.commands.draw_immediate(topology, count, column)?)
    }

    /// `lent` is as it was in the draw's origins. The caller has no shared object borrowed.
    #[inline]
    pub fn finish(self, lent: &[&[u8]]) -> DrawOutcome {
        let Self { context, pass, is_urgent, mut captured, .. } = self;
        if !is_urgent && !pass.commands.must_paint_now() {
            return DrawOutcome::default();
        }
        let mut buffers: Vec<&mut [u8]> = captured.iter_mut().map(|bytes| &mut bytes[..]).collect();
        DrawOutcome { painted: context.paint(pass, lent, &mut buffers), captured }
    }
}
