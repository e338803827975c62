//! Drawing: gathers a context's state into the rasterizer's description of one draw.

mod arrays;
pub mod blend;
mod check;
mod headroom;
mod images;
mod prepared;
pub mod settings;
mod textures;

pub use arrays::{ClientMemory, IndexType, VertexRange};
pub use check::PrimitiveMode;
pub(crate) use prepared::{DrawOutcome, PreparedDraw, Purpose};
pub use settings::{DrawSettings, unit_interval};

use crate::buffer::Buffer;
use crate::debug::MessageType;
use crate::program::Executable;
use crate::texture::TextureTarget;
use crate::{Api, Context, Object, Result, ensure};
use atomic_refcell::AtomicRef;
use smallvec::SmallVec;
use std::borrow::Cow;
use tepui_base::memory;
use tepui_program::{FIRST_SAMPLER, SamplerDim, SamplerUse, Scalar};
use tepui_raster::{Draw, DrawStats, PipelineKey, Rasterizer, RenderTarget, Vertices};
use tepui_shader::Bindings;
use tepui_texel::NumericType;
use textures::SampledTexture;

impl Context {
    /// `None` if there is no error, but nothing to draw either.
    pub(crate) fn prepare_draw(&mut self, purpose: Purpose) -> Result<Option<PreparedDraw>> {
        // The raster position is state: it needs no framebuffer, and no condition keeps it from changing.
        let mut targets = match purpose {
            Purpose::RasterPosition => self.draw_targets().unwrap_or_default(),
            _ => self.checked_targets()?,
        };
        if !self.condition_passes() && purpose != Purpose::RasterPosition {
            return Ok(None);
        }
        memory::check()?;
        targets.join_faces();
        targets.drop_repeated_colors();
        let (mut state, executable) = (self.raster_state(), self.executable());
        let linked = {
            let program = executable.as_ref().map(Object::borrow);
            program.as_ref().map_or(Ok(()), |it| headroom::check_program(&it.linked))?;
            let mut pipeline = program.as_ref().map(|it| Cow::Borrowed(&it.linked.pipeline)).unwrap_or_default();
            if self.api == Api::Compatibility {
                self.add_fixed_function(purpose, pipeline.to_mut(), &mut state, &targets);
            }
            let mut key = PipelineKey::new(&state, targets.colors.iter().fold(0, |bits, (index, _)| bits | 1 << index));
            key.traces = self.traces(purpose);
            key.captures = self.feedback.bound.running().is_some() && !key.traces && purpose != Purpose::Fragments;
            self.rasterizer.get_mut().link(&pipeline, key)
        };
        if linked.is_none() {
            self.warn(
                MessageType::Undefined,
                "no program with a vertex shader is in use, so nothing is drawn".to_owned(),
            );
        }
        Ok(linked.map(|linked| PreparedDraw { executable, linked, state, targets }))
    }

    pub(crate) fn run_draw(&self, prepared: &PreparedDraw, vertices: &Vertices) -> Result<DrawOutcome> {
        headroom::check_vertices(prepared, vertices, &self.largest_draw)?;
        if !self.renders() {
            return self.report_primitives(prepared, vertices).map(DrawOutcome::from);
        }
        let mut captured = Vec::new();
        if self.feedback.bound.running().is_some() {
            captured = self.feedback.bound.staging(prepared.linked.most_vertices(vertices))?;
        }
        let mut buffers: Vec<&mut [u8]> = captured.iter_mut().map(|bytes| &mut bytes[..]).collect();
        let stats =
            self.with_draw(prepared, |rasterizer, draw, target| rasterizer.draw(draw, vertices, target, &mut buffers))?;
        Ok(DrawOutcome { stats, captured })
    }

    pub(crate) fn conclude_draw(&mut self, DrawOutcome { stats, captured }: DrawOutcome) {
        self.counters.count(&stats);
        if stats.primitives_captured > 0 {
            self.feedback.bound.append(&captured, stats.primitives_captured as usize);
        }
    }

    /// Calls `action` with the uniforms and textures bound, and the framebuffer's images lent.
    pub(crate) fn with_draw(
        &self,
        prepared: &PreparedDraw,
        action: impl FnOnce(&mut Rasterizer, &Draw, &mut RenderTarget) -> DrawStats,
    ) -> Result<DrawStats> {
        let executable = prepared.executable.as_ref().map(Object::borrow);
        let executable = executable.as_deref();
        let built_in = executable
            .map(|it| it.linked.state_words(|state, element, words| self.write_builtin_uniform(state, element, words)));
        let ranges = executable.iter().flat_map(|it| &it.block_bindings).map(|&at| &self.buffers.uniform[at as usize]);
        let buffers: SmallVec<[Option<AtomicRef<Buffer>>; 4]> =
            ranges.clone().map(|range| range.buffer.as_ref().map(Object::borrow)).collect();

        // In the order of the blocks' numbers.
        let mut blocks: SmallVec<[&[u8]; 8]> = SmallVec::from_slice(&[
            executable.map_or(&[][..], |it| bytemuck::cast_slice(&it.words)),
            bytemuck::cast_slice(&self.legacy.fixed.words),
            bytemuck::cast_slice(built_in.as_deref().unwrap_or_default()),
        ]);
        blocks.extend(ranges.zip(&buffers).map(|(range, buffer)| {
            buffer.as_ref().map_or(&[][..], |buffer| &buffer.bytes[range.within(buffer.bytes.len())])
        }));

        let sampled = |&number| match number {
            ..FIRST_SAMPLER => self.sampled_by_fixed_stage(number),
            _ => sampled(executable?, number),
        };
        let sampled: SmallVec<[SampledTexture; 4]> = prepared.linked.samplers().iter().filter_map(sampled).collect();
        let stats = self.with_textures(&sampled, &prepared.targets, |textures| {
            let bindings = Bindings { blocks: &blocks, textures };
            let draw = Draw { linked: &prepared.linked, bindings, state: &prepared.state };
            self.with_target(&prepared.targets, &prepared.state, |target| {
                action(&mut self.rasterizer.borrow_mut(), &draw, target)
            })
        })??;
        ensure!(!stats.out_of_memory, OutOfMemory, "there is no room for a shader's arrays, so the draw is incomplete");
        if stats.ran_away {
            let text = "a shader's loop did not end within the work limit, so the rest of the draw is dropped";
            self.lose_if_robust(text)?;
            self.warn(MessageType::Error, text.to_owned());
        }
        Ok(stats)
    }

    /// What a sampler of the fixed fragment stage reads.
    fn sampled_by_fixed_stage(&self, number: u16) -> Option<SampledTexture> {
        let unit = number.into();
        Some(SampledTexture {
            number,
            unit,
            target: self.fixed_target(unit)?,
            kind: NumericType::Float,
            is_read_as_float: false,
            is_fetched: false,
        })
    }
}

/// What one of a program's own samplers reads.
fn sampled(executable: &Executable, number: u16) -> Option<SampledTexture> {
    let (SamplerUse { ty, is_read_as_float, is_fetched, .. }, unit) =
        executable.sampler_units().nth(number.checked_sub(FIRST_SAMPLER)?.into())?;
    let target = match ty.shape {
        SamplerDim::D1 => TextureTarget::D1,
        SamplerDim::D2 => TextureTarget::D2,
        SamplerDim::D3 => TextureTarget::D3,
        SamplerDim::Cube => TextureTarget::Cube,
        SamplerDim::Rect => TextureTarget::Rectangle,
        SamplerDim::D1Array => TextureTarget::D1Array,
        SamplerDim::D2Array => TextureTarget::D2Array,
        SamplerDim::CubeArray => TextureTarget::CubeArray,
        SamplerDim::Buffer => TextureTarget::Buffer,
        SamplerDim::Multisample => TextureTarget::Multisample,
        SamplerDim::MultisampleArray => TextureTarget::MultisampleArray,
    };
    Some(SampledTexture {
        number,
        unit,
        target,
        kind: if ty.scalar == Scalar::Float { NumericType::Float } else { NumericType::Uint },
        is_read_as_float,
        is_fetched,
    })
}
