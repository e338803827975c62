//! A pass: clears and draws into one render target, recorded now and painted later.
//!
//! It is filled as a command buffer is: what is bound holds for the draws that follow. It owns or shares all that it
//! reads but the textures, which it knows by their places in a table that the painter is given.

mod command;
mod immediate;
mod resolve;
mod storage;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64};

use command::{Bound, Geometry, PipelineState, RecordedAttribute};
pub(crate) use command::{Clear, Command, DrawCommand};
pub use immediate::Column;
use immediate::ImmediateVertices;
pub use resolve::Resources;
pub use storage::Origins;
use storage::{ByteStorage, Span, extend, push};
use tepui_base::{Bytes, OutOfMemory};
use tepui_texel::Texel;

use crate::{Attachment, AttributeSource, DrawState, Elements, LinkedPipeline, Rect, Topology, Vertices};

/// Enough to spread the cost of painting thin, and few enough for the record to stay in the cache.
const MOST_COMMANDS: usize = 4096;
const MOST_BYTES: usize = 4 << 20;
/// The pass keeps their shaders alive, even if the program has deleted them.
const MOST_LINKS: usize = 64;

/// Where draws add up the samples that pass.
pub type SampleCounter = Arc<AtomicU64>;

#[derive(Default)]
pub struct Pass {
    pub(crate) commands: Vec<Command>,
    pipelines: Vec<PipelineState>,
    /// The address of each distinct [`LinkedPipeline`] among those.
    links: Vec<usize>,
    /// Each sampler's number, and its texture's place in the table.
    textures: Vec<(u16, u32)>,
    blocks: Vec<Span>,
    counters: Vec<SampleCounter>,
    attributes: Vec<RecordedAttribute>,
    storage: ByteStorage,
    immediate: ImmediateVertices,
    bound: Bound,
    /// The first command of the call that is being recorded.
    call: u32,
}

impl Pass {
    pub fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    /// Whether it should be painted before it takes more. This bounds its memory.
    pub fn is_full(&self) -> bool {
        let lists = size_of_val(&self.pipelines[..]) + size_of_val(&self.textures[..]) + size_of_val(&self.blocks[..]);
        let vertices = size_of_val(&self.attributes[..]) + self.immediate.bytes();
        self.commands.len() >= MOST_COMMANDS
            || self.links.len() >= MOST_LINKS
            || lists + vertices + self.storage.copied_bytes() >= MOST_BYTES
    }

    /// Whether it refers to bytes that may change once the present call returns.
    pub fn must_paint_now(&self) -> bool {
        self.storage.refers_to_fleeting
    }

    pub fn refers_to(&self, store: *const Bytes) -> bool {
        self.storage.refers_to(store)
    }

    /// Forgets everything, and keeps the room.
    pub fn reset(&mut self) {
        self.commands.clear();
        self.pipelines.clear();
        self.links.clear();
        self.textures.clear();
        self.blocks.clear();
        self.counters.clear();
        self.attributes.clear();
        self.storage.clear();
        self.immediate.clear();
        (self.bound, self.call) = Default::default();
    }

    /// `linked` is linked for the [`crate::PipelineKey`] of `state`.
    pub fn bind_pipeline(&mut self, linked: &Arc<LinkedPipeline>, state: &DrawState) -> Result<(), OutOfMemory> {
        /// Programs tend to alternate among a few.
        const SEARCHED: usize = 4;
        if !self.links.contains(&Arc::as_ptr(linked).addr()) {
            push(&mut self.links, Arc::as_ptr(linked).addr())?;
        }
        let mut recent = self.pipelines.iter().enumerate().rev().take(SEARCHED);
        self.bound.pipeline = match recent.find(|(_, it)| Arc::ptr_eq(&it.linked, linked) && it.state == *state) {
            Some((index, _)) => index as u32,
            None => push(&mut self.pipelines, PipelineState { linked: linked.clone(), state: *state })?,
        };
        Ok(())
    }

    /// Each sampler's number, in rising order, with its texture's place in [`Resources::textures`].
    pub fn bind_textures(&mut self, textures: &[(u16, u32)]) -> Result<(), OutOfMemory> {
        if self.bound.textures.of(&self.textures) != textures {
            self.bound.textures = extend(&mut self.textures, textures.iter().copied())?;
        }
        Ok(())
    }

    /// The blocks of uniforms, by number.
    #[inline]
    pub fn bind_blocks(&mut self, blocks: &[&[u8]], origins: Origins) -> Result<(), OutOfMemory> {
        let (old, first) = (self.bound.blocks, self.blocks.len());
        for (number, block) in blocks.iter().enumerate() {
            let span = self.storage.keep_block(block, old.of(&self.blocks).get(number).copied(), origins)?;
            push(&mut self.blocks, span)?;
        }
        if *old.of(&self.blocks) == self.blocks[first..] {
            self.blocks.truncate(first);
        } else {
            self.bound.blocks = (first..self.blocks.len()).into();
        }
        Ok(())
    }

    #[inline]
    pub fn bind_counter(&mut self, counter: Option<&SampleCounter>) -> Result<(), OutOfMemory> {
        self.bound.counter = match (counter, self.counters.last()) {
            (None, _) => None,
            (Some(counter), Some(last)) if Arc::ptr_eq(counter, last) => Some(self.counters.len() as u32 - 1),
            (Some(counter), _) => Some(push(&mut self.counters, counter.clone())?),
        };
        Ok(())
    }

    /// The draws from here on are one call, all of which is dropped if a shader runs away.
    pub fn begin_call(&mut self) {
        self.call = self.commands.len() as u32;
    }

    /// Whether painting dropped the rest of the last call.
    pub fn last_call_is_abandoned(&self) -> bool {
        matches!(self.commands.get(self.call as usize), Some(Command::Draw(draw)) if self.is_abandoned(draw))
    }

    /// `area` lies inside the target, which has one layer.
    pub fn clear(&mut self, attachment: Attachment, area: Rect, texel: Texel) -> Result<(), OutOfMemory> {
        push(&mut self.commands, Command::Clear(Clear { attachment, area, texel })).map(drop)
    }

    pub fn draw(&mut self, vertices: &Vertices, origins: Origins) -> Result<(), OutOfMemory> {
        let Vertices { topology, mut elements, instances, attributes } = *vertices;
        let (count, first) = (u64::from(elements.count()) * u64::from(instances), self.attributes.len());
        let mut keep = |bytes: &mut &[u8]| self.storage.keep_vertices(std::mem::take(bytes), count, origins);
        for number in self.pipelines[self.bound.pipeline as usize].linked.attributes() {
            let mut source = attributes[number];
            let bytes = match &mut source {
                AttributeSource::Array(array) => keep(&mut array.bytes)?,
                AttributeSource::Constant(_) => Span::EMPTY,
            };
            push(&mut self.attributes, RecordedAttribute { source: source.with_bytes(&[]), bytes })?;
        }
        let indices = match &mut elements {
            Elements::Indexed(indices) => keep(&mut indices.bytes)?,
            Elements::Run { .. } => Span::EMPTY,
        };
        let (elements, attributes) = (elements.with_bytes(&[]), (first..self.attributes.len()).into());
        self.push_draw(topology, Geometry::Arrays { elements, indices, instances, attributes })
    }

    /// A few vertices that were given one at a time. They join the last draw if no shader could tell.
    pub fn draw_immediate<'a>(
        &mut self,
        topology: Topology,
        count: u32,
        column: impl Fn(usize) -> Column<'a>,
    ) -> Result<(), OutOfMemory> {
        let linked = &*self.pipelines[self.bound.pipeline as usize].linked;
        if let Some(Command::Draw(last)) = self.commands.last_mut()
            && let Geometry::Immediate(run) = &mut last.geometry
            && (last.bound, last.topology) == (self.bound, topology)
            && linked.merges_draws
        {
            return self.immediate.append(run, linked, topology, count, column);
        }
        let mut run = self.immediate.start_run();
        self.immediate.append(&mut run, linked, topology, count, column)?;
        self.push_draw(topology, Geometry::Immediate(run))
    }

    fn push_draw(&mut self, topology: Topology, geometry: Geometry) -> Result<(), OutOfMemory> {
        let (bound, call, is_abandoned) = (self.bound, self.call, AtomicBool::new(false));
        push(&mut self.commands, Command::Draw(DrawCommand { bound, topology, geometry, call, is_abandoned })).map(drop)
    }
}
