//! Paints a pass wave by wave. While the threads draw one wave into bands, they also shade the vertices of the next.

mod bands;
mod stages;
mod team;
mod wave;

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bands::bands;
use stages::{Sequence, Stages};
use team::{Effort, Team, Worker};
use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;
use wave::{ChunkPool, Entry, Wave, WaveCutter, geometry_tasks};

use crate::fragment::{FragmentPlan, FragmentSource, PixelRect};
use crate::geometry::{Chunk, Chunker, SceneBounds};
use crate::job::DrawJob;
use crate::target::Band;
use crate::{Draw, DrawStats, LinkedPipeline, Pass, RenderTarget, Resources, Topology, Traced, Vertices};

/// The most that the chunks of a wave may take. Two waves bound the memory of painting.
const WAVE_BYTES_PER_THREAD: usize = 3 << 20;
const MOST_WAVE_BYTES: usize = 96 << 20;
/// In nanoseconds: small enough that threads finish together, large enough that handing it out costs nothing.
const GEOMETRY_TASK_WORK: u64 = 12_000;

#[expect(clippy::large_enum_variant, reason = "tasks are made one at a time, and never stored")]
enum Task<'a, 'b> {
    Fragments(Band<'a>),
    Geometry(&'b mut [Entry]),
}

/// Paints, and keeps its storage so that the next pass allocates nothing.
pub struct Rasterizer {
    team: Team,
    waves: [Wave; 2],
    chunks: ChunkPool,
}

impl Default for Rasterizer {
    fn default() -> Self {
        Self::of(Team::new(SimdLevel::current(), None))
    }
}

impl Rasterizer {
    /// One that splits its work as for `threads` threads, whatever the pool has.
    pub fn with(level: SimdLevel, threads: usize) -> Self {
        Self::of(Team::new(level, Some(threads.max(1))))
    }

    fn of(team: Team) -> Self {
        Self { team, waves: Default::default(), chunks: ChunkPool::default() }
    }

    /// The most memory that the smallest wave of a draw takes.
    pub fn least_wave_bytes(linked: &LinkedPipeline, vertices: &Vertices) -> usize {
        let primitives = vertices.topology.primitives(vertices.elements.count()).saturating_mul(vertices.instances);
        Chunk::most_bytes(linked, primitives.min(Chunk::most_primitives(linked)))
    }

    /// Transform feedback writes to the start of each of `captures`, and leaves there what it has not used.
    pub fn paint(
        &mut self,
        pass: &Pass,
        resources: Resources,
        target: &mut RenderTarget,
        captures: &mut [&mut [u8]],
    ) -> DrawStats {
        let _guard = FloatGuard::new();
        let Self { team, waves: [drawn, next], chunks } = self;
        let stages = Stages { pass, resources, format: &target.format() };
        let mut sequence = Sequence { captures, touched: target.touched, stipple: (0, 0), primitives_captured: 0 };
        let (mut cutter, mut stats, mut budget) = (WaveCutter::new(pass, resources), DrawStats::default(), None);
        // A panic may have left them filled.
        chunks.take_back(drawn);
        chunks.take_back(next);
        loop {
            cutter.fill(next, chunks, || *budget.insert((team.size() * WAVE_BYTES_PER_THREAD).min(MOST_WAVE_BYTES)));
            if drawn.entries.is_empty() && next.entries.is_empty() {
                break;
            }
            let (bounds, effort) = stages.run_in_order(&mut drawn.entries, &mut sequence);
            stats.add(run_round(team, &stages, (&drawn.entries, &bounds, effort), next, target));
            chunks.take_back(drawn);
            std::mem::swap(drawn, next);
        }
        // Both waves, in each of a few size classes.
        budget.inspect(|budget| chunks.limit_to(8 * budget));
        target.touched = sequence.touched;
        DrawStats { primitives_captured: sequence.primitives_captured, ..stats }
    }

    /// Sends a pixel rectangle through the fragment shader and all that follows it.
    pub fn draw_fragments(&mut self, draw: &Draw, fragments: &PixelRect, target: &mut RenderTarget) -> DrawStats {
        let _guard = FloatGuard::new();
        let format = target.format();
        let job = DrawJob::new(draw.linked, draw.state, Topology::Points, &format);
        let bounds = job.bounds.intersect(fragments.bounds);
        if bounds.is_empty() || job.state.discard {
            return DrawStats::default();
        }
        target.touched = target.touched.map(|touched| touched.union(bounds));
        let plan = FragmentPlan::new(&job, &format).for_pixel_rect(fragments);
        let effort = Effort::of_pixels(draw.linked, &format, bounds.area());
        let split = (self.team.threads_for(effort.nanoseconds), effort.is_uncertain);
        let is_abandoned = AtomicBool::new(false);
        self.team.run(
            split,
            bands(target.band(0), &(bounds.bottom..bounds.top), &format, split),
            &|worker, mut band| {
                if is_abandoned.load(Relaxed) {
                    return DrawStats::default();
                }
                let stats = worker.fragment.run(&plan, draw.bindings, FragmentSource::Fragments(fragments), &mut band);
                is_abandoned.fetch_or(stats.is_abandoned(), Relaxed);
                stats
            },
        )
    }

    /// Calls `receive` with each primitive that would be rasterized, in order.
    pub fn trace(&mut self, draw: &Draw, vertices: &Vertices, receive: &mut dyn FnMut(Traced)) -> DrawStats {
        let _guard = FloatGuard::new();
        let format = RenderTarget::new(0, 0).format();
        let job = DrawJob { traces: true, ..DrawJob::new(draw.linked, draw.state, vertices.topology, &format) };
        let (mut stats, mut chunker, mut chunk) = (DrawStats::default(), Chunker::new(vertices), Chunk::default());
        let worker = &mut self.team.workers(1)[0].geometry;
        while !stats.is_abandoned() && !chunker.is_done() {
            chunk.refill(&mut chunker, draw.linked);
            stats.add(worker.run(&job, draw.bindings, vertices, &mut [&mut chunk].into_iter()));
            let primitives = chunk.scene.primitives.iter().filter(|_| !stats.out_of_memory);
            primitives.for_each(|primitive| receive(Traced::new(&job, &chunk.scene, primitive)));
        }
        stats
    }
}

/// Draws one wave, a layer at a time, and takes the next through the geometry stage. The small tasks of that come last,
/// so no thread waits long for another.
fn run_round(
    team: &mut Team,
    stages: &Stages,
    (drawn, bounds, effort): (&[Entry], &SceneBounds, Effort),
    next: &mut Wave,
    target: &mut RenderTarget,
) -> DrawStats {
    let mut stats = DrawStats::default();
    let layers = if bounds.rows.is_empty() { 0..1 } else { bounds.layers.clone() };
    for layer in layers.clone() {
        let mut effort = Effort { nanoseconds: effort.nanoseconds / layers.len() as u64, ..effort };
        let mut shaded = (&mut [][..], 0);
        if layer + 1 == layers.end && next.geometry.nanoseconds > 0 {
            effort += next.geometry;
            shaded = (&mut next.entries, next.geometry.nanoseconds.div_ceil(GEOMETRY_TASK_WORK) as usize);
        }
        let split = (team.threads_for(effort.nanoseconds), effort.is_uncertain);
        let bands = (!bounds.rows.is_empty()).then(|| bands(target.band(layer), &bounds.rows, stages.format, split));
        let count = bands.as_ref().map_or(0, |(_, count)| *count) + shaded.1.min(shaded.0.len());
        let (mut bands, mut geometry) = (bands.map(|(bands, _)| bands), geometry_tasks(shaded.0, GEOMETRY_TASK_WORK));
        let tasks = std::iter::from_fn(|| match bands.as_mut().and_then(Iterator::next) {
            Some(band) => Some(Task::Fragments(band)),
            None => geometry.next().map(Task::Geometry),
        });
        stats.add(team.run(split, (tasks, count), &|worker: &mut Worker, task| match task {
            Task::Fragments(band) => stages.run_fragments(worker, drawn, band, layer),
            Task::Geometry(entries) => stages.run_geometry(worker, entries),
        }));
    }
    stats
}
