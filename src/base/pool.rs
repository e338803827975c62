//! The worker threads that every layer shares.
//!
//! Workers start when work first needs them and are never joined, so the process may exit at any time. A forked child
//! forgets its parent's pool and starts its own. The locks are the standard library's, which keep no table outside the
//! pool that a fork could leave locked.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::ptr;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64, AtomicUsize};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::thread::{self, BlockedSignals};
use crate::{FloatGuard, memory};

const MAX_THREADS: usize = 256;
const STACK_BYTES: usize = 2 << 20;
/// A stack, with room to spare.
const WORKER_BYTES: usize = STACK_BYTES + (1 << 20);
/// About what it costs to sleep and be woken, so a run of small jobs makes no system call.
const SPIN: Duration = Duration::from_micros(30);

/// A program that has had less work than this ends sooner without a worker to start and stop.
const WORK_WORTH_STARTING: Duration = Duration::from_millis(2);

/// How many threads take part in a job, the caller included: `TEPUI_THREADS`, or the cores that the process may use.
pub fn thread_count() -> usize {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    if COUNT.load(Relaxed) == 0 {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        COUNT.store(requested_threads().unwrap_or_else(cores).min(MAX_THREADS), Relaxed);
    }
    COUNT.load(Relaxed)
}

/// As `thread_count`, for a job of about this length on one thread. Unless threads were asked for, the first short jobs
/// of a process get one.
pub fn threads_for(work: Duration) -> usize {
    static NANOSECONDS_SO_FAR: AtomicU64 = AtomicU64::new(0);
    let (worth, work) = (WORK_WORTH_STARTING.as_nanos() as u64, work.min(WORK_WORTH_STARTING).as_nanos() as u64);
    let is_early =
        NANOSECONDS_SO_FAR.load(Relaxed) < worth && NANOSECONDS_SO_FAR.fetch_add(work, Relaxed) + work < worth;
    if is_early && !crate::env::is_set("TEPUI_THREADS") { 1 } else { thread_count() }
}

fn requested_threads() -> Option<usize> {
    let text = crate::env::text("TEPUI_THREADS")?;
    let count = text.trim().parse().ok().filter(|&count| count > 0);
    if count.is_none() {
        log::warn!("TEPUI_THREADS is {text:?}, but must be a number from 1 to {MAX_THREADS}");
    }
    count
}

/// Calls `work` on every item, on this thread and on idle workers, and returns when all calls have.
///
/// Items are handed out in order. Any thread may call this, from inside `work` too. A panic reaches the caller.
pub fn for_each<I>(items: I, work: impl Fn(I::Item) + Sync)
where
    I: Iterator<Item: Send> + Send,
{
    let most_items = items.size_hint().1.unwrap_or(usize::MAX);
    let items = Mutex::new(items.fuse());
    let next = || lock(&items).next();
    share(most_items, &|| {
        while let Some(item) = next() {
            work(item);
        }
    });
}

/// Runs `drain` here and on up to `most_threads - 1` workers. Once one call has returned, nothing is left to start.
fn share(most_threads: usize, drain: &(dyn Fn() + Sync)) {
    let helpers = if most_threads > 1 { most_threads.min(thread_count()) - 1 } else { 0 };
    if helpers == 0 {
        return drain();
    }
    let job = Job { drain, running: AtomicUsize::new(0), panic: Mutex::new(None) };
    let pool = Pool::get();
    let posted = pool.post(&job, helpers);
    pool.spawn_up_to(helpers);
    drain();
    drop(posted);
    if let Some(payload) = lock(&job.panic).take() {
        panic::resume_unwind(payload);
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits a short while without sleeping, and tells whether `done` came true.
fn spin_until(done: impl Fn() -> bool) -> bool {
    let mut start = None;
    loop {
        for _ in 0..32 {
            if done() {
                return true;
            }
            std::hint::spin_loop();
        }
        if start.get_or_insert_with(Instant::now).elapsed() > SPIN {
            return false;
        }
    }
}

struct Job<'a> {
    drain: &'a (dyn Fn() + Sync),
    /// Workers inside `drain`. Changed only under the pool's lock.
    running: AtomicUsize,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

struct Offer {
    job: *const Job<'static>,
    seats: usize,
}

// SAFETY: a `Job` is `Sync`, and `Posted` keeps it alive for as long as a worker can reach it.
unsafe impl Send for Offer {}

#[derive(Default)]
struct Queue {
    offers: Vec<Offer>,
    sleeping_workers: usize,
    sleeping_callers: usize,
}

#[derive(Default)]
struct Pool {
    queue: Mutex<Queue>,
    job_posted: Condvar,
    worker_left: Condvar,
    /// Counts jobs, so that a spinning worker sees a new one without the lock.
    posts: AtomicUsize,
    workers: AtomicUsize,
}

static POOL: AtomicPtr<Pool> = AtomicPtr::new(ptr::null_mut());

impl Pool {
    fn get() -> &'static Pool {
        extern "C" fn forget_pool() {
            POOL.store(ptr::null_mut(), Release);
        }
        static WATCHING_FORKS: AtomicBool = AtomicBool::new(false);

        if POOL.load(Acquire).is_null() {
            if !WATCHING_FORKS.load(Acquire) {
                // SAFETY: the handler only stores to an atomic, and the library is never unloaded.
                unsafe { libc::pthread_atfork(None, None, Some(forget_pool)) };
                WATCHING_FORKS.store(true, Release);
            }
            let fresh = Box::into_raw(Box::<Pool>::default());
            if POOL.compare_exchange(ptr::null_mut(), fresh, AcqRel, Acquire).is_err() {
                // SAFETY: another thread's pool won, so nobody has seen this one.
                drop(unsafe { Box::from_raw(fresh) });
            }
        }
        // SAFETY: a published pool is never freed.
        unsafe { &*POOL.load(Acquire) }
    }

    fn post<'a>(&'a self, job: &'a Job<'a>, seats: usize) -> Posted<'a> {
        let mut queue = lock(&self.queue);
        queue.offers.push(Offer { job: ptr::from_ref(job).cast(), seats });
        let sleeping = queue.sleeping_workers;
        drop(queue);
        self.posts.fetch_add(1, Release);
        if sleeping > seats {
            (0..seats).for_each(|_| self.job_posted.notify_one());
        } else if sleeping > 0 {
            self.job_posted.notify_all();
        }
        Posted { pool: self, job }
    }

    /// Workers wait for a job that finds room for them. One that still cannot start is not tried again.
    fn spawn_up_to(&'static self, wanted: usize) {
        if self.workers.load(Relaxed) >= wanted {
            return;
        }
        // The standard library takes a thread's handle straight from `malloc`, and aborts without it.
        if !memory::can_serve_libc() || memory::check_room(wanted * (WORKER_BYTES + thread::stack_overhead())).is_err()
        {
            return;
        }
        let _blocked = BlockedSignals::new();
        for _ in self.workers.fetch_max(wanted, Relaxed)..wanted {
            if let Err(error) = thread::builder("tepui-worker", STACK_BYTES).spawn(|| self.serve()) {
                log::warn!("cannot start a worker thread, so fewer threads will share the work: {error}");
                break;
            }
        }
    }

    fn serve(&self) {
        let _float = FloatGuard::new();
        let mut queue = lock(&self.queue);
        loop {
            if let Some(offer) = queue.offers.iter_mut().rfind(|offer| offer.seats > 0) {
                offer.seats -= 1;
                let job = offer.job;
                queue = self.help(queue, job);
                continue;
            }
            let seen = self.posts.load(Acquire);
            drop(queue);
            let posted = spin_until(|| self.posts.load(Acquire) != seen);
            queue = lock(&self.queue);
            if !posted && queue.offers.iter().all(|offer| offer.seats == 0) {
                queue.sleeping_workers += 1;
                queue = self.job_posted.wait(queue).unwrap_or_else(PoisonError::into_inner);
                queue.sleeping_workers -= 1;
            }
        }
    }

    fn help<'a>(&'a self, queue: MutexGuard<'a, Queue>, offered: *const Job<'static>) -> MutexGuard<'a, Queue> {
        // SAFETY: the job is on offer and we hold the lock; after that, `Posted` waits until `running` falls to zero.
        let job = unsafe { &*offered };
        job.running.fetch_add(1, Relaxed);
        drop(queue);
        if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(job.drain)) {
            lock(&job.panic).get_or_insert(payload);
        }
        let mut queue = lock(&self.queue);
        queue.offers.retain(|offer| offer.job != offered);
        if job.running.fetch_sub(1, Release) == 1 && queue.sleeping_callers > 0 {
            self.worker_left.notify_all();
        }
        queue
    }
}

/// Withdraws a job and waits for its workers, also when the caller unwinds.
struct Posted<'a> {
    pool: &'a Pool,
    job: &'a Job<'a>,
}

impl Drop for Posted<'_> {
    fn drop(&mut self) {
        let Self { pool, job } = *self;
        lock(&pool.queue).offers.retain(|offer| !ptr::addr_eq(offer.job, job));
        let finished = || job.running.load(Acquire) == 0;
        if !spin_until(finished) {
            let mut queue = lock(&pool.queue);
            queue.sleeping_callers += 1;
            queue = pool.worker_left.wait_while(queue, |_| !finished()).unwrap_or_else(PoisonError::into_inner);
            queue.sleeping_callers -= 1;
        }
    }
}
