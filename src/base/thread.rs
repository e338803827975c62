//! Starting threads in someone else's process, and measuring the stack of theirs that we are called on.

use std::mem::MaybeUninit;
use std::ops::Range;
use std::{panic, ptr, thread};

use once_cell::race::OnceNonZeroUsize;

use crate::{FloatGuard, OutOfMemory, memory};

/// For a thread that can use `stack_bytes` of its stack. Spawn it under [`BlockedSignals`].
pub(crate) fn builder(name: &str, stack_bytes: usize) -> thread::Builder {
    thread::Builder::new().name(name.into()).stack_size(stack_bytes + stack_overhead())
}

/// glibc takes a thread's static TLS out of its stack, and a program may have megabytes of that.
pub(crate) fn stack_overhead() -> usize {
    static OVERHEAD: OnceNonZeroUsize = OnceNonZeroUsize::new();
    let measure = || {
        type MinStack = Option<unsafe extern "C" fn(*const libc::pthread_attr_t) -> usize>;
        let mut attributes = MaybeUninit::uninit();
        // SAFETY: this is the signature of glibc's function, which Rust's own library calls too.
        let bytes = unsafe {
            let address = libc::dlsym(libc::RTLD_DEFAULT, c"__pthread_get_minstack".as_ptr());
            libc::pthread_attr_init(attributes.as_mut_ptr());
            let bytes = std::mem::transmute::<*mut libc::c_void, MinStack>(address).map(|get| get(attributes.as_ptr()));
            libc::pthread_attr_destroy(attributes.as_mut_ptr());
            bytes
        };
        std::num::NonZero::<usize>::MIN.saturating_add(bytes.unwrap_or(0))
    };
    OVERHEAD.get_or_init(measure).get()
}

/// Runs `work` on a new thread that has this much stack, and waits for it. A panic reaches the caller.
pub fn run_with_stack<T: Send>(stack_bytes: usize, work: impl FnOnce() -> T + Send) -> Result<T, OutOfMemory> {
    let refused = OutOfMemory::Refused { requested: stack_bytes };
    // The standard library takes a thread's handle straight from `malloc`, and aborts without it.
    memory::can_serve_libc().then_some(()).ok_or(refused)?;
    memory::check_room(stack_bytes)?;
    thread::scope(|scope| {
        let blocked = BlockedSignals::new();
        let spawned = builder("tepui-stack", stack_bytes).spawn_scoped(scope, || {
            let _floats = FloatGuard::new();
            work()
        });
        drop(blocked);
        Ok(spawned.map_err(|_| refused)?.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

/// An address in the caller's frame.
#[inline(always)]
pub fn stack_pointer() -> usize {
    let local = 0u8;
    ptr::from_ref(&local).addr()
}

/// How far the stack can grow from here. Zero on a stack that is not the thread's own, such as a coroutine's.
pub fn stack_left() -> usize {
    let here = stack_pointer();
    let holds = |stack: &Range<usize>| stack.contains(&here);
    main_stack().filter(holds).or_else(|| thread_stack().filter(holds)).map_or(0, |stack| here - stack.start)
}

/// For the main thread `pthread_getattr_np` parses /proc/self/maps, which takes longer than compiling a shader.
fn main_stack() -> Option<Range<usize>> {
    /// The limit may have been raised since the kernel laid out the address space.
    const MOST_TRUSTED: libc::rlim_t = 8 << 20;
    /// What lies above the program's name, at the top of the stack.
    const ABOVE: usize = libc::PATH_MAX as usize + 16;
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: both calls only read settings.
    let top = unsafe {
        libc::getrlimit(libc::RLIMIT_STACK, &mut limit);
        libc::getauxval(libc::AT_EXECFN) as usize
    };
    Some(top.checked_sub((limit.rlim_cur.min(MOST_TRUSTED) as usize).saturating_sub(ABOVE))?..top)
}

fn thread_stack() -> Option<Range<usize>> {
    let (mut attributes, mut start, mut size) = (MaybeUninit::uninit(), ptr::null_mut(), 0);
    // SAFETY: the attributes are used only once they have been filled in.
    unsafe {
        if libc::gettid() == libc::getpid()
            || libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0
        {
            return None;
        }
        libc::pthread_attr_getstack(attributes.as_ptr(), &mut start, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
    }
    Some(start.addr()..start.addr() + size)
}

/// New threads inherit the mask, so the host's handlers never run on a worker. Faults stay deliverable, because
/// tracers and garbage collectors watch client memory with them.
pub(crate) struct BlockedSignals(libc::sigset_t);

impl BlockedSignals {
    pub(crate) fn new() -> Self {
        // SAFETY: all-zero signal sets are valid, and every pointer is to a live local.
        unsafe {
            let (mut blocked, mut previous) = (std::mem::zeroed(), std::mem::zeroed());
            libc::sigfillset(&mut blocked);
            for fault in [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGTRAP, libc::SIGSYS] {
                libc::sigdelset(&mut blocked, fault);
            }
            libc::pthread_sigmask(libc::SIG_BLOCK, &blocked, &mut previous);
            Self(previous)
        }
    }
}

impl Drop for BlockedSignals {
    fn drop(&mut self) {
        // SAFETY: restores the mask that `new` saved.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_new_thread_has_the_stack_that_was_asked_for() {
        for bytes in [64 << 10, 16 << 20] {
            let left = run_with_stack(bytes, stack_left).unwrap();
            assert!(left > bytes - (16 << 10), "{left} of {bytes}");
        }
    }
}
