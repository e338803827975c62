//! Cuts a pass into waves: as many of its chunks as go through the geometry stage before any of them is drawn.

use tepui_base::memory::{self, RESERVE_BYTES};

use super::team::Effort;
use crate::geometry::{Chunk, Chunker, SceneBounds};
use crate::pass::{Command, Pass, Resources};

/// The part of the allocator's reserve that new chunks may count on without asking.
const ALLOWANCE: usize = RESERVE_BYTES / 8;
/// What the geometry stage spends on a chunk and on each of its primitives, in nanoseconds.
const CHUNK_WORK: u64 = 400;
const PRIMITIVE_WORK: u64 = 40;

/// A clear, or one chunk of a draw.
pub struct Entry {
    pub command: u32,
    pub chunk: Option<Box<Chunk>>,
    /// Empty until the geometry stage has run.
    pub bounds: SceneBounds,
    /// What the geometry stage is expected to take.
    pub work: u64,
    /// The chunk takes at most two to this power in bytes.
    size_class: u32,
}

#[derive(Default)]
pub struct Wave {
    pub entries: Vec<Entry>,
    pub geometry: Effort,
}

/// Chunks that are not in use, by size class, so that a small draw never ties up the storage of a large one.
pub struct ChunkPool {
    #[expect(clippy::vec_box, reason = "a chunk moves into a wave and back, and is large")]
    spare: [Vec<Box<Chunk>>; usize::BITS as usize],
    /// Of all chunks, spare or not.
    bytes: usize,
}

impl Default for ChunkPool {
    fn default() -> Self {
        Self { spare: [const { Vec::new() }; _], bytes: 0 }
    }
}

impl ChunkPool {
    /// Empties `wave`.
    pub fn take_back(&mut self, wave: &mut Wave) {
        wave.geometry = Effort::default();
        // In reverse, so that a like wave gets the same chunks in the same places.
        for Entry { chunk, size_class, .. } in wave.entries.drain(..).rev() {
            self.spare[size_class as usize].extend(chunk);
        }
    }

    /// Frees all chunks, which are spare, if they take more than `bytes`.
    pub fn limit_to(&mut self, bytes: usize) {
        if self.bytes > bytes {
            *self = Self::default();
        }
    }
}

/// Walks through a pass.
pub struct WaveCutter<'a> {
    pass: &'a Pass,
    resources: Resources<'a>,
    /// The first command that is not yet wholly in a wave, and how far it is.
    command: u32,
    chunker: Option<Chunker<'a>>,
}

impl<'a> WaveCutter<'a> {
    pub fn new(pass: &'a Pass, resources: Resources<'a>) -> Self {
        Self { pass, resources, command: 0, chunker: None }
    }

    /// Fills an empty wave, unless the pass has ended. It takes less than its `budget` in bytes if memory is short.
    pub fn fill(&mut self, wave: &mut Wave, pool: &mut ChunkPool, mut budget: impl FnMut() -> usize) {
        let (mut bytes, mut most_bytes, mut new_bytes, mut granted) = (0, ALLOWANCE / 16, 0, ALLOWANCE);
        while let Some(command) = self.pass.commands.get(self.command as usize) {
            let draw = match command {
                Command::Draw(draw) => draw,
                Command::Clear(clear) => {
                    let rows = clear.area.bottom..clear.area.top;
                    let bounds = SceneBounds { rows, layers: 0..1, work: clear.area.area() };
                    wave.entries.push(Entry { command: self.command, chunk: None, bounds, work: 0, size_class: 0 });
                    self.command += 1;
                    continue;
                }
            };
            let chunker = self.chunker.get_or_insert_with(|| Chunker::new(&self.pass.selection(draw, self.resources)));
            if chunker.is_done() || self.pass.is_abandoned(draw) {
                (self.command, self.chunker) = (self.command + 1, None);
                continue;
            }
            let linked = self.pass.pipeline(draw).0;
            let primitives = chunker.most_left().min(Chunk::most_primitives(linked));
            let size_class = Chunk::most_bytes(linked, primitives).next_power_of_two().ilog2();
            let spare = &mut pool.spare[size_class as usize];
            let (size, added) = (1 << size_class, usize::from(spare.is_empty()) << size_class);
            if bytes > 0 && bytes + size > most_bytes {
                // A small pass never asks, since that means counting the cores.
                most_bytes = budget();
            }
            if bytes > 0 && new_bytes + added > granted {
                granted = 2 * (new_bytes + added);
                most_bytes = if memory::check_room(granted).is_ok() { most_bytes } else { 0 };
            }
            if bytes > 0 && bytes + size > most_bytes {
                return;
            }
            (bytes, new_bytes, pool.bytes) = (bytes + size, new_bytes + added, pool.bytes + added);
            let mut chunk = spare.pop().unwrap_or_default();
            chunk.refill(chunker, linked);
            let work = CHUNK_WORK + PRIMITIVE_WORK * u64::from(primitives);
            wave.geometry += Effort { nanoseconds: work, is_uncertain: linked.vertices_may_be_slow };
            let bounds = SceneBounds::default();
            wave.entries.push(Entry { command: self.command, chunk: Some(chunk), bounds, work, size_class });
        }
    }
}

/// Splits entries into tasks that are worth handing to a thread.
pub fn geometry_tasks(mut entries: &mut [Entry], task_work: u64) -> impl Iterator<Item = &mut [Entry]> {
    std::iter::from_fn(move || {
        let mut work = 0;
        let last = entries.iter().position(|entry| {
            work += entry.work;
            work >= task_work
        });
        entries.split_off_mut(..last.map_or(entries.len(), |last| last + 1)).filter(|task| !task.is_empty())
    })
}
