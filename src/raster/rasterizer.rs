//! Runs a draw: chunks through the front end, then bands through the back end, on one thread or many.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use tepui_base::simd::SimdLevel;
use tepui_base::{FloatGuard, pool};
use tepui_program::Pipeline;
use tepui_shader::{Bindings, Slot};
use tepui_texel::PixelFormat;

use crate::fragment::{self, BackEnd, FragmentPlan, FragmentSource, PixelRect};
use crate::geometry::{Chunk, Chunker, FrontEnd, HALF_PIXEL, PIXEL, SceneBounds, ViewVolume, output_topology};
use crate::{
    DrawState, LayeredImage, LinkedPipeline, MAX_LINE_WIDTH, MAX_POINT_SIZE, MAX_SIZE, PipelineKey, Rect, RenderTarget,
    Topology,
};
use crate::{Traced, Vertices};

/// How many chunks pass the front end before the back end draws them. This bounds the memory of a draw.
const CHUNKS_IN_FLIGHT: usize = 48;
/// Below this many plain pixels' worth of work, waking another thread costs more than it saves.
const WORK_WORTH_SHARING: u64 = 8192;
/// What the front end spends on a chunk, in plain pixels.
const CHUNK_WORK: u64 = 16384;
const BANDS_PER_THREAD: usize = 6;
const LEAST_BAND_ROWS: usize = 8;
const CACHED_LINKS: usize = 32;

#[derive(Clone, Copy)]
pub struct Draw<'a> {
    /// Linked for the [`PipelineKey`] of `state`.
    pub linked: &'a LinkedPipeline,
    pub bindings: Bindings<'a>,
    pub state: &'a DrawState,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DrawStats {
    pub samples_passed: u64,
    pub primitives_generated: u64,
    pub primitives_captured: u64,
    /// A shader's loop was cut off, and the draw with it.
    pub ran_away: bool,
}

/// A draw with what both ends derive from it.
pub(crate) struct DrawJob<'a> {
    pub linked: &'a LinkedPipeline,
    pub bindings: Bindings<'a>,
    pub state: &'a DrawState,
    pub view: ViewVolume,
    /// Of the primitives that reach clipping.
    pub topology: Topology,
    /// Primitives are kept even if they cover no pixel.
    pub traces: bool,
    pub layers: u32,
    pub depth_format: Option<PixelFormat>,
    pub depth_limits: [f32; 2],
    /// Coverage and depth are computed for each sample.
    pub multisamples: bool,
    /// The pixels that may be written.
    pub bounds: Rect,
    pub triangle_bounds: Rect,
    /// How far from a pixel's centre a triangle can touch it, in snapped units.
    pub triangle_margin: i32,
}

impl<'a> DrawJob<'a> {
    fn new(&Draw { linked, bindings, state }: &Draw<'a>, topology: Topology, target: &RenderTarget) -> Self {
        let view = ViewVolume::new(state);
        let whole = Rect::new(0, 0, target.width.min(MAX_SIZE), target.height.min(MAX_SIZE));
        let bounds = whole.intersect(state.scissor.unwrap_or(Rect::EVERYTHING));
        let multisamples = target.multisampled && state.multisample.enabled;
        let (near, far) = (state.viewport.near as f32, state.viewport.far as f32);
        Self {
            linked,
            bindings,
            state,
            topology: linked.geometry.as_ref().map_or(topology, |(_, layout)| output_topology(layout)),
            traces: false,
            layers: target.layers.clamp(1, u16::MAX.into()),
            depth_format: target.depth.as_ref().map(LayeredImage::format),
            depth_limits: if state.clip.depth_clamp { [near.min(far), near.max(far)] } else { [0.0, 1.0] },
            multisamples,
            bounds,
            triangle_bounds: bounds.intersect(view.viewport),
            triangle_margin: match (multisamples, state.polygons.smooth) {
                (true, _) => 3 * PIXEL / 8,
                (false, true) => HALF_PIXEL,
                (false, false) => 0,
            },
            view,
        }
    }

    /// The width of a point, and what its alpha is multiplied by (OpenGL 3.3 compatibility, section 3.4).
    pub fn point_size(&self, vertex: &[f32]) -> (f32, f32) {
        let points = &self.state.points;
        let word = self.linked.record().word(Slot::POINT_SIZE).filter(|_| points.size_from_shader);
        let size = word.map_or(points.size, |word| vertex[word]);
        let fades = self.multisamples && size < points.fade_threshold;
        let (size, fade) = if fades { (points.fade_threshold, size / points.fade_threshold) } else { (size, 1.0) };
        (if size >= 1.0 { size.min(MAX_POINT_SIZE) } else { 1.0 }, fade * fade)
    }

    /// Whether lines are rectangles, rather than runs of pixels.
    pub fn lines_have_area(&self) -> bool {
        self.multisamples || self.state.lines.smooth
    }

    pub fn line_width(&self) -> f32 {
        let width = self.state.lines.width;
        let width = if width >= 1.0 { width.min(MAX_LINE_WIDTH) } else { 1.0 };
        if self.lines_have_area() { width } else { (width + 0.5) as i32 as f32 }
    }
}

struct Worker {
    front: FrontEnd,
    back: BackEnd,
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
    pub fn link(&mut self, pipeline: &Pipeline, needs: PipelineKey) -> Option<Arc<LinkedPipeline>> {
        if let Some(index) = self.links.iter().position(|linked| linked.serves(pipeline, &needs)) {
            self.links[..=index].rotate_right(1);
        } else {
            let _guard = FloatGuard::new();
            let linked = LinkedPipeline::new(pipeline, pipeline.vertex.as_ref()?, needs);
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
        let output = FragmentPlan::new(&job, target);
        let mut report = DrawStats::default();
        let mut cutter = Chunker::new(vertices);
        let mut stipple_counter = 0;
        while !report.ran_away && !cutter.is_done() {
            let count = self.run_front(&job, vertices, &mut cutter, &mut report);
            let mut chunks = std::mem::take(&mut self.chunks);
            let mut reach = SceneBounds::default();
            for chunk in &mut chunks[..count] {
                report.primitives_generated += chunk.primitives_generated();
                report.primitives_captured += chunk.capture(&job, captures);
                if let Some(stipple) = job.state.lines.stipple {
                    let steps = |from: &_, to: &_| fragment::stipple_steps(&job, from, to);
                    stipple_counter = chunk.scene.count_stipple(stipple, stipple_counter, steps);
                }
                reach.include(&chunk.scene.reach);
            }
            self.run_back(&output, FragmentSource::Primitives(&chunks[..count]), &reach, target, &mut report);
            self.chunks = chunks;
        }
        report
    }

    /// Sends given fragments through the fragment shader and all that follows it.
    pub fn draw_fragments(&mut self, draw: &Draw, fragments: &PixelRect, target: &mut RenderTarget) -> DrawStats {
        let _guard = FloatGuard::new();
        let job = DrawJob::new(draw, Topology::Points, target);
        let bounds = job.bounds.intersect(fragments.bounds);
        let mut report = DrawStats::default();
        if !bounds.is_empty() && !job.state.discard {
            let output = FragmentPlan::new(&job, target).for_given_fragments(fragments);
            let reach = SceneBounds { rows: bounds.bottom..bounds.top, layers: 0..1, work: bounds.area() };
            self.run_back(&output, FragmentSource::Fragments(fragments), &reach, target, &mut report);
        }
        report
    }

    /// Calls `receive` with each primitive that would be rasterized, in order.
    pub fn trace(&mut self, draw: &Draw, vertices: &Vertices, receive: &mut dyn FnMut(Traced)) -> DrawStats {
        let _guard = FloatGuard::new();
        let job = DrawJob { traces: true, ..DrawJob::new(draw, vertices.topology, &RenderTarget::new(0, 0)) };
        let mut report = DrawStats::default();
        let mut cutter = Chunker::new(vertices);
        while !report.ran_away && !cutter.is_done() {
            let count = self.run_front(&job, vertices, &mut cutter, &mut report);
            for chunk in &self.chunks[..count] {
                report.primitives_generated += chunk.primitives_generated();
                chunk.scene.primitives.iter().for_each(|primitive| receive(Traced::new(&job, &chunk.scene, primitive)));
            }
        }
        report
    }

    /// `work` counts plain pixels, each of which takes about a nanosecond.
    fn threads(&self, work: u64) -> usize {
        self.threads.unwrap_or_else(|| pool::threads_for(Duration::from_nanos(work)))
    }

    fn hire(&mut self, count: usize) {
        while self.workers.len() < count {
            self.workers.push(Worker { front: FrontEnd::new(self.level), back: BackEnd::new(self.level) });
        }
    }

    /// Takes the next chunks through the front end, and returns their number.
    fn run_front(&mut self, job: &DrawJob, vertices: &Vertices, cutter: &mut Chunker, report: &mut DrawStats) -> usize {
        let mut count = 0;
        while count < CHUNKS_IN_FLIGHT && !cutter.is_done() {
            if count == self.chunks.len() {
                self.chunks.push(Chunk::default());
            }
            self.chunks[count].refill(cutter, job.linked);
            count += 1;
        }
        let threads = if count > 1 { self.threads(count as u64 * CHUNK_WORK).min(count) } else { 1 };
        self.hire(threads);
        let ran_away = AtomicBool::new(false);
        share(&mut self.workers[..threads], self.chunks[..count].iter_mut(), |worker, next| {
            if worker.front.run(job, vertices, next) {
                ran_away.store(true, Relaxed);
            }
        });
        report.ran_away |= ran_away.into_inner();
        count
    }

    fn run_back(
        &mut self,
        output: &FragmentPlan,
        shapes: FragmentSource,
        reach: &SceneBounds,
        target: &mut RenderTarget,
        report: &mut DrawStats,
    ) {
        if reach.rows.is_empty() || report.ran_away {
            return;
        }
        let (first_row, end_row) = (reach.rows.start & !1, reach.rows.end);
        let rows = (end_row - first_row) as usize;
        let work = reach.work * output.cost();
        let worth_sharing = work >= WORK_WORTH_SHARING * reach.layers.len() as u64;
        let threads = if worth_sharing { self.threads(work).min(rows.div_ceil(LEAST_BAND_ROWS)) } else { 1 };
        self.hire(threads);
        let (samples_passed, ran_away) = (AtomicU64::new(0), AtomicBool::new(false));
        for layer in reach.layers.clone() {
            let draw_bands = |worker: &mut Worker, next: &mut dyn FnMut() -> _| {
                let part = worker.back.run(output, shapes, layer, next);
                samples_passed.fetch_add(part.samples_passed, Relaxed);
                if part.ran_away {
                    ran_away.store(true, Relaxed);
                }
            };
            let mut rest = target.band(layer);
            if threads == 1 {
                let mut whole = Some(rest);
                draw_bands(&mut self.workers[0], &mut || whole.take());
                continue;
            }
            let band_rows = rows.div_ceil(threads * BANDS_PER_THREAD).max(LEAST_BAND_ROWS).next_multiple_of(2) as i32;
            rest.split_off_rows(first_row);
            let bands = std::iter::from_fn(|| (rest.rows.start < end_row).then(|| rest.split_off_rows(band_rows)));
            share(&mut self.workers[..threads], bands, draw_bands);
        }
        report.samples_passed += samples_passed.into_inner();
        report.ran_away |= ran_away.into_inner();
    }
}

/// Lets each worker take items until none is left. A single worker runs here, without a lock.
fn share<T>(
    workers: &mut [Worker],
    mut items: impl Iterator<Item = T> + Send,
    work: impl Fn(&mut Worker, &mut dyn FnMut() -> Option<T>) + Sync,
) {
    if let [worker] = workers {
        return work(worker, &mut || items.next());
    }
    let items = Mutex::new(items);
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    pool::for_each(workers.iter_mut(), |worker| {
        // A worker that comes too late binds no shader.
        let mut first = next();
        if first.is_some() {
            work(worker, &mut || first.take().or_else(next));
        }
    });
}
