//! The threads that paint, each with storage of its own, and the choice of how many a job gets.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use tepui_base::simd::SimdLevel;
use tepui_base::{memory, pool};

use crate::fragment::FragmentWorker;
use crate::geometry::GeometryWorker;
use crate::target::TargetFormat;
use crate::{DrawStats, LinkedPipeline};

/// Below this many nanoseconds of work, waking another thread costs more than it saves.
const WORK_WORTH_SHARING: u64 = 8192;
/// A shorter time says too little about the rest of a job.
const LEAST_MEASURED_TIME: Duration = Duration::from_micros(20);
/// The storage of a worker whose shaders all sample compressed blocks.
const WORKER_BYTES: usize = 3 << 19;

pub struct Worker {
    pub geometry: GeometryWorker,
    pub fragment: FragmentWorker,
}

/// What a job is expected to take on one thread.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// A plain pixel takes about one.
    pub nanoseconds: u64,
    /// A shader loops or is long, so it may take far longer.
    pub is_uncertain: bool,
}

impl Effort {
    pub fn of_pixels(linked: &LinkedPipeline, format: &TargetFormat, pixels: u64) -> Self {
        let stage = linked.fragment.as_ref();
        let cost = 1 + format.samples() / 2 + stage.map_or(0, |stage| stage.pixel_cost);
        Self { nanoseconds: pixels * cost as u64, is_uncertain: stage.is_some_and(|stage| stage.may_be_slow) }
    }
}

impl std::ops::AddAssign for Effort {
    fn add_assign(&mut self, other: Self) {
        self.nanoseconds += other.nanoseconds;
        self.is_uncertain |= other.is_uncertain;
    }
}

pub struct Team {
    level: SimdLevel,
    /// Stands in for the size of the pool.
    threads: Option<usize>,
    workers: Vec<Worker>,
}

impl Team {
    pub fn new(level: SimdLevel, threads: Option<usize>) -> Self {
        Self { level, threads, workers: Vec::new() }
    }

    /// How many threads a large job gets.
    pub fn size(&self) -> usize {
        self.threads.unwrap_or_else(pool::thread_count)
    }

    pub fn threads_for(&self, nanoseconds: u64) -> usize {
        match nanoseconds {
            ..WORK_WORTH_SHARING => 1,
            _ => self.threads.unwrap_or_else(|| pool::threads_for(Duration::from_nanos(nanoseconds))),
        }
    }

    /// Fewer than `count`, but at least one, if memory is short.
    pub fn workers(&mut self, count: usize) -> &mut [Worker] {
        let missing = count.saturating_sub(self.workers.len());
        let has_room = missing == 0 || memory::check_room(missing * WORKER_BYTES).is_ok();
        let count = if has_room { count } else { self.workers.len() }.max(1);
        while self.workers.len() < count {
            let (geometry, fragment) = (GeometryWorker::new(self.level), FragmentWorker::new(self.level));
            self.workers.push(Worker { geometry, fragment });
        }
        &mut self.workers[..count]
    }

    /// Does about `count` tasks, and sums what they report. If one thread starts on an uncertain job, the others join
    /// as soon as the clock shows that it pays.
    pub fn run<T>(
        &mut self,
        (mut threads, is_uncertain): (usize, bool),
        (mut tasks, count): (impl Iterator<Item = T> + Send, usize),
        work: &(dyn Fn(&mut Worker, T) -> DrawStats + Sync),
    ) -> DrawStats {
        let (mut stats, mut done) = (DrawStats::default(), 0);
        let start = (is_uncertain && count > 2).then(Instant::now);
        while threads.min(count.saturating_sub(done)) <= 1 {
            let Some(task) = tasks.next() else { return stats };
            stats.add(work(&mut self.workers(1)[0], task));
            done += 1;
            if let Some(spent) = start.map(|start| start.elapsed()).filter(|&spent| spent >= LEAST_MEASURED_TIME) {
                threads = self.threads_for(spent.as_nanos() as u64 * count.saturating_sub(done) as u64 / done as u64);
            }
        }
        let (tasks, total) = (Mutex::new(tasks), Mutex::new(stats));
        let next = || tasks.lock().unwrap_or_else(PoisonError::into_inner).next();
        pool::for_each(self.workers(threads.min(count - done)).iter_mut(), |worker| {
            let mut part = DrawStats::default();
            while let Some(task) = next() {
                part.add(work(worker, task));
            }
            total.lock().unwrap_or_else(PoisonError::into_inner).add(part);
        });
        total.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}
