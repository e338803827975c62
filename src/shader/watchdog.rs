//! Tells an endless loop from a long one.
//!
//! A batch first gets a budget of work. After that, each lane may still repeat loops as often as llvmpipe lets it, so
//! whatever finishes there finishes here, however much an iteration does.

use crate::{LANES, Mask};

/// The arithmetic operations that one batch may spend in loops before its iterations are counted.
const FREE_WORK: i64 = 1 << 25;
/// For each lane, over all loops.
pub(crate) const COUNTED_ITERATIONS: u32 = 1 << 16;
/// These do not count, each time that an innermost loop is entered: llvmpipe unrolls loops of this length.
pub(crate) const SHORT_LOOP: u32 = 32;

/// Watches one run of a batch. Machine code keeps the same accounts, and works on these fields.
pub(crate) struct Watchdog {
    pub free_work: i64,
    /// How often the current innermost loop has repeated.
    streak: u32,
    /// How often the interpreter has repeated any loop.
    repeats: u32,
    /// Not zero once `iterations` are not.
    pub has_counted: u32,
    pub iterations: [u32; LANES],
}

impl Watchdog {
    pub fn new() -> Self {
        Self { free_work: FREE_WORK, streak: 0, repeats: 0, has_counted: 0, iterations: [0; LANES] }
    }

    #[inline(always)]
    pub fn reset(&mut self) {
        (self.free_work, self.streak, self.repeats) = (FREE_WORK, 0, 0);
        if self.has_counted != 0 {
            *self = Self::new();
        }
    }

    pub fn repeats(&self) -> u32 {
        self.repeats
    }

    /// Gives back what an iteration is charged for a branch that it does not take.
    #[inline(always)]
    pub fn skip(&mut self, work: u32) {
        self.free_work += i64::from(work);
    }

    #[inline(always)]
    pub fn leave_loop(&mut self) {
        self.streak = 0;
    }

    #[inline(always)]
    pub fn allows_iteration(&mut self, lanes: Mask, work: u32, is_innermost: bool) -> bool {
        self.free_work -= i64::from(work);
        self.repeats += 1;
        self.streak += u32::from(is_innermost);
        self.free_work >= 0 || is_innermost && self.streak <= SHORT_LOOP || self.count(lanes)
    }

    #[cold]
    fn count(&mut self, lanes: Mask) -> bool {
        self.has_counted = 1;
        self.iterations.iter_mut().enumerate().for_each(|(lane, count)| *count += (lanes >> lane & 1) as u32);
        self.iterations.iter().all(|&count| count <= COUNTED_ITERATIONS)
    }
}
