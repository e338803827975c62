//! Runs a draw: chunks through the geometry stage, then bands through the fragment stage, on one thread or many.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use tepui_base::simd::SimdLevel;
use tepui_base::{FloatGuard, memory, pool};
use tepui_program::Pipeline;

use crate::fragment::{self, FragmentPlan, FragmentSource, FragmentWorker, PixelRect};
use crate::geometry::{Chunk, Chunker, GeometryWorker, SceneBounds};
use crate::job::DrawJob;
use crate::target::Band;
use crate::{Draw, DrawStats, LinkedPipeline, PipelineKey, RenderTarget, Topology, Traced, Vertices};

/// How many chunks pass the geometry stage before the fragment stage draws them. This bounds the memory of a draw.
const CHUNKS_IN_FLIGHT: usize = 48;
/// Below this many plain pixels' worth of work, waking another thread costs more than it saves.
const WORK_WORTH_SHARING: u64 = 8192;
/// What the geometry stage spends on a chunk, in plain pixels.
const CHUNK_WORK: u64 = 16384;
/// A shorter time says too little about the rest of a draw.
const LEAST_MEASURED_TIME: Duration = Duration::from_micros(20);
const BANDS_PER_THREAD: usize = 6;
const LEAST_BAND_ROWS: usize = 8;
/// The storage of a worker whose shaders all sample compressed blocks.
const WORKER_BYTES: usize = 3 << 19;
const CACHED_LINKS: usize = 32;

struct Worker {
    geometry: GeometryWorker,
    fragment: FragmentWorker,
}

/// Draws, and keeps its storage so that the next draw allocates nothing. One belongs to each context.
pub struct Rasterizer {
    level: SimdLevel,
    threads: Option<usize>,
    /// The most recently used comes first.
    links: Vec<Arc<LinkedPipeline>>,
    workers: Vec<Worker>,
    chunks: Vec<Chunk>,
}

impl Default for Rasterizer {
    fn default() -> Self {
        Self { level: SimdLevel::current(), threads: None, links: Vec::new(), workers: Vec::new(), chunks: Vec::new() }
    }
}

impl Rasterizer {
    /// One that splits its work as for `threads` threads, whatever the pool has.
    pub fn with(level: SimdLevel, threads: usize) -> Self {
        Self { level, threads: Some(threads.max(1)), ..Self::default() }
    }

    /// `None` if the pipeline has no vertex stage.
    pub fn link(&mut self, pipeline: &Pipeline, key: PipelineKey) -> Option<Arc<LinkedPipeline>> {
        if let Some(index) = self.links.iter().position(|linked| linked.serves(pipeline, &key)) {
            self.links[..=index].rotate_right(1);
        } else {
            let _guard = FloatGuard::new();
            let linked = LinkedPipeline::new(pipeline, pipeline.vertex.as_ref()?, key);
            self.links.truncate(CACHED_LINKS - 1);
            self.links.insert(0, Arc::new(linked));
        }
        self.links.first().cloned()
    }

    /// Transform feedback writes to the start of each of `captures`, and leaves there what it has not used.
    pub fn draw(
        &mut self,
        draw: &Draw,
        vertices: &Vertices,
        target: &mut RenderTarget,
        captures: &mut [&mut [u8]],
    ) -> DrawStats {
        let _guard = FloatGuard::new();
        let job = DrawJob::new(draw, vertices.topology, target);
        let plan = FragmentPlan::new(&job, target);
        let mut stats = DrawStats::default();
        let mut chunker = Chunker::new(vertices);
        let mut stipple_counter = 0;
        while !stats.is_abandoned() && !chunker.is_done() {
            let count = self.run_geometry(&job, vertices, &mut chunker, &mut stats);
            let mut chunks = std::mem::take(&mut self.chunks);
            let mut scene_bounds = SceneBounds::default();
            for chunk in &mut chunks[..count] {
                stats.primitives_generated += chunk.primitives_generated();
                stats.primitives_captured += chunk.capture(&job, captures);
                if let Some(stipple) = job.state.lines.stipple {
                    let steps = |from: &_, to: &_| fragment::stipple_steps(&job, from, to);
                    stipple_counter = chunk.scene.count_stipple(stipple, stipple_counter, steps);
                }
                scene_bounds.include(&chunk.scene.bounds);
                if let Some(touched) = &mut target.touched {
                    *touched = touched.union(chunk.scene.touched(&job));
                }
            }
            self.run_fragments(&plan, FragmentSource::Primitives(&chunks[..count]), &scene_bounds, target, &mut stats);
            self.chunks = chunks;
        }
        stats
    }

    /// Sends a pixel rectangle through the fragment shader and all that follows it.
    pub fn draw_fragments(&mut self, draw: &Draw, fragments: &PixelRect, target: &mut RenderTarget) -> DrawStats {
        let _guard = FloatGuard::new();
        let job = DrawJob::new(draw, Topology::Points, target);
        let bounds = job.bounds.intersect(fragments.bounds);
        let mut stats = DrawStats::default();
        if !bounds.is_empty() && !job.state.discard {
            let plan = FragmentPlan::new(&job, target).for_pixel_rect(fragments);
            target.touched = target.touched.map(|touched| touched.union(bounds));
            let scene_bounds = SceneBounds { rows: bounds.bottom..bounds.top, layers: 0..1, work: bounds.area() };
            self.run_fragments(&plan, FragmentSource::Fragments(fragments), &scene_bounds, target, &mut stats);
        }
        stats
    }

    /// Calls `receive` with each primitive that would be rasterized, in order.
    pub fn trace(&mut self, draw: &Draw, vertices: &Vertices, receive: &mut dyn FnMut(Traced)) -> DrawStats {
        let _guard = FloatGuard::new();
        let job = DrawJob { traces: true, ..DrawJob::new(draw, vertices.topology, &RenderTarget::new(0, 0)) };
        let mut stats = DrawStats::default();
        let mut chunker = Chunker::new(vertices);
        while !stats.is_abandoned() && !chunker.is_done() {
            let count = self.run_geometry(&job, vertices, &mut chunker, &mut stats);
            for chunk in &self.chunks[..count] {
                stats.primitives_generated += chunk.primitives_generated();
                chunk.scene.primitives.iter().for_each(|primitive| receive(Traced::new(&job, &chunk.scene, primitive)));
            }
        }
        stats
    }

    /// `work` counts plain pixels, each of which takes about a nanosecond.
    fn threads(&self, work: u64) -> usize {
        self.threads.unwrap_or_else(|| pool::threads_for(Duration::from_nanos(work)))
    }

    /// Returns `count`, or fewer if memory is too short for more workers.
    fn add_workers(&mut self, count: usize) -> usize {
        let missing = count.saturating_sub(self.workers.len());
        let count = if missing == 0 || memory::check_room(missing * WORKER_BYTES).is_ok() {
            count
        } else {
            self.workers.len().max(1)
        };
        while self.workers.len() < count {
            self.workers
                .push(Worker { geometry: GeometryWorker::new(self.level), fragment: FragmentWorker::new(self.level) });
        }
        count
    }

    /// Takes the next chunks through the geometry stage, and returns how many are ready.
    fn run_geometry(
        &mut self,
        job: &DrawJob,
        vertices: &Vertices,
        chunker: &mut Chunker,
        stats: &mut DrawStats,
    ) -> usize {
        let mut count = 0;
        while count < CHUNKS_IN_FLIGHT && !chunker.is_done() {
            if count == self.chunks.len() {
                self.chunks.push(Chunk::default());
            }
            self.chunks[count].refill(chunker, job.linked);
            count += 1;
        }
        let threads = if count > 1 { self.threads(count as u64 * CHUNK_WORK).min(count) } else { 1 };
        let threads = self.add_workers(threads);
        let chunks = self.chunks[..count].iter_mut();
        stats.add(share(&mut self.workers[..threads], chunks, |worker, next| worker.geometry.run(job, vertices, next)));
        if stats.out_of_memory { 0 } else { count }
    }

    fn run_fragments(
        &mut self,
        plan: &FragmentPlan,
        source: FragmentSource,
        scene_bounds: &SceneBounds,
        target: &mut RenderTarget,
        stats: &mut DrawStats,
    ) {
        if scene_bounds.rows.is_empty() {
            return;
        }
        let (first_row, end_row) = (scene_bounds.rows.start & !1, scene_bounds.rows.end);
        let rows = (end_row - first_row) as usize;
        let work = scene_bounds.work * plan.cost();
        let worth_sharing = work >= WORK_WORTH_SHARING * scene_bounds.layers.len() as u64;
        let threads = if worth_sharing { self.threads(work).min(rows.div_ceil(LEAST_BAND_ROWS)) } else { 1 };
        let mut threads = self.add_workers(threads);
        let is_timed = plan.stage.is_some_and(|stage| stage.may_be_slow) && rows > LEAST_BAND_ROWS;
        for layer in scene_bounds.layers.clone() {
            if stats.is_abandoned() {
                return;
            }
            let draw =
                |worker: &mut Worker, next: &mut dyn FnMut() -> _| worker.fragment.run(plan, source, layer, next);
            let mut rest = target.band(layer);
            if threads == 1 && !is_timed {
                let mut whole = Some(rest);
                stats.add(draw(&mut self.workers[0], &mut || whole.take()));
                continue;
            }
            rest.split_off_rows(first_row);
            rest.rows.end = rest.rows.end.min(end_row + end_row % 2);
            if threads == 1 {
                let mut timed = TimedBands::new(&mut rest, self.threads);
                stats.add(draw(&mut self.workers[0], &mut || timed.next()));
                threads = self.add_workers(timed.threads);
            }
            if !rest.rows.is_empty() && !stats.is_abandoned() {
                let band_rows = band_rows(rest.rows.len(), threads * BANDS_PER_THREAD);
                let bands = std::iter::from_fn(|| (!rest.rows.is_empty()).then(|| rest.split_off_rows(band_rows)));
                stats.add(share(&mut self.workers[..threads], bands, draw));
            }
        }
    }
}

fn band_rows(rows: usize, bands: usize) -> i32 {
    rows.div_ceil(bands).max(LEAST_BAND_ROWS).next_multiple_of(2) as i32
}

/// Gives one thread ever taller bands, until their time shows that the rest is worth sharing.
struct TimedBands<'a, 'b> {
    rest: &'a mut Band<'b>,
    all_rows: usize,
    start: Instant,
    /// As [`Rasterizer::threads`].
    fixed_threads: Option<usize>,
    /// How many should share the rest.
    threads: usize,
}

impl<'a, 'b> TimedBands<'a, 'b> {
    const MOST_BANDS: usize = 16;

    fn new(rest: &'a mut Band<'b>, fixed_threads: Option<usize>) -> Self {
        Self { all_rows: rest.rows.len(), rest, start: Instant::now(), fixed_threads, threads: 1 }
    }

    fn next(&mut self) -> Option<Band<'b>> {
        let (left, spent) = (self.rest.rows.len(), self.start.elapsed());
        let done = self.all_rows - left;
        if done > 0 && left > LEAST_BAND_ROWS && spent >= LEAST_MEASURED_TIME {
            let expected = spent * left as u32 / done as u32;
            let threads = self.fixed_threads.unwrap_or_else(|| pool::threads_for(expected));
            self.threads = threads.min(left.div_ceil(LEAST_BAND_ROWS));
        }
        let rows = (done as i32 + 2).min(band_rows(self.all_rows, Self::MOST_BANDS));
        (left > 0 && self.threads == 1).then(|| self.rest.split_off_rows(rows))
    }
}

/// Lets each worker take items until none is left, and sums what they report. A single worker runs here, without a lock.
fn share<T>(
    workers: &mut [Worker],
    mut items: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut Worker, &mut dyn FnMut() -> Option<T>) -> DrawStats + Sync,
) -> DrawStats {
    if let [worker] = workers {
        return work(worker, &mut || items.next());
    }
    let (items, total) = (Mutex::new(items), Mutex::new(DrawStats::default()));
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    pool::for_each(workers.iter_mut(), |worker| {
        // A worker that comes too late binds no shader.
        let mut first = next();
        if first.is_some() {
            let part = work(worker, &mut || first.take().or_else(next));
            total.lock().unwrap_or_else(PoisonError::into_inner).add(part);
        }
    });
    total.into_inner().unwrap_or_else(PoisonError::into_inner)
}
