//! The thread pool, under the conditions that a host program can put it in.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use tepui_base::pool;

fn sum_below(count: usize) -> usize {
    let sum = AtomicUsize::new(0);
    pool::for_each(0..count, |item| _ = sum.fetch_add(item, Relaxed));
    sum.into_inner()
}

/// Runs `work` on a worker, by keeping the caller busy until one has come. False if the pool has no workers.
fn on_a_worker(work: impl Fn() + Sync) -> bool {
    let (caller, arrived) = (std::thread::current().id(), AtomicUsize::new(0));
    let shared = pool::thread_count() > 1;
    pool::for_each(0..2, |_| {
        if std::thread::current().id() != caller {
            arrived.fetch_add(1, Relaxed);
            work();
        }
        while shared && arrived.load(Relaxed) == 0 {
            std::thread::sleep(Duration::from_millis(1));
        }
    });
    shared
}

#[test]
fn every_item_is_worked_on_once() {
    let mut cells = vec![0; 10_000];
    pool::for_each(cells.chunks_mut(7), |chunk| chunk.iter_mut().for_each(|cell| *cell += 1));
    assert!(cells.iter().all(|&cell| cell == 1));
}

#[test]
fn jobs_nest_and_come_from_several_threads() {
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| (0..50).for_each(|_| pool::for_each(0..8, |_| assert_eq!(sum_below(100), 4950))));
        }
    });
}

#[test]
fn a_workers_panic_reaches_the_caller_and_the_pool_lives_on() {
    let outcome = std::panic::catch_unwind(|| on_a_worker(|| panic!("from a worker")));
    assert_eq!(outcome.is_err(), pool::thread_count() > 1);
    assert_eq!(on_a_worker(|| ()), pool::thread_count() > 1);
}

#[test]
fn workers_block_the_hosts_signals() {
    let blocked = |signal| {
        // SAFETY: only reads this thread's mask into a local.
        unsafe {
            let mut mask = std::mem::zeroed();
            libc::pthread_sigmask(libc::SIG_BLOCK, std::ptr::null(), &mut mask);
            libc::sigismember(&mask, signal) == 1
        }
    };
    on_a_worker(|| assert!(blocked(libc::SIGINT) && blocked(libc::SIGALRM) && !blocked(libc::SIGSEGV)));
    assert!(!blocked(libc::SIGINT));
}

#[test]
fn a_forked_child_gets_workers_of_its_own() {
    on_a_worker(|| ());
    // SAFETY: the child uses only the pool, and leaves without running the parent's exit handlers.
    let status = unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(60);
            on_a_worker(|| ());
            libc::_exit(i32::from(sum_below(100) != 4950));
        }
        let mut status = -1;
        libc::waitpid(child, &mut status, 0);
        status
    };
    assert_eq!(status, 0);
}
