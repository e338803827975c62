//! Hands out runs of equal granules. It has no lock, which is what the allocator crates need and a `fork` could leave held.

use std::ops::Range;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

/// A bit for each granule, set while it is taken.
pub struct Granules<const WORDS: usize>([AtomicU64; WORDS]);

/// Each word that `run` reaches into, with the run's bits in it.
fn masks(run: Range<usize>) -> impl Iterator<Item = (usize, u64)> {
    let below = |end: usize, word: usize| !u64::MAX.unbounded_shl(end.saturating_sub(64 * word) as u32);
    (run.start / 64..run.end.div_ceil(64)).map(move |word| (word, below(run.end, word) & !below(run.start, word)))
}

impl<const WORDS: usize> Granules<WORDS> {
    pub const fn new() -> Self {
        Self([const { AtomicU64::new(0) }; WORDS])
    }

    /// The start of the first free run of `count` from `lowest` on. `align` rounds up to where a run may start.
    pub fn take(&self, count: usize, mut lowest: usize, align: impl Fn(usize) -> usize) -> Option<usize> {
        loop {
            let start = align(self.next_free(lowest)?);
            let end = start.checked_add(count).filter(|&end| end <= 64 * WORDS)?;
            match self.claim(start..end) {
                Ok(()) => return Some(start),
                Err(taken) => lowest = taken + 1,
            }
        }
    }

    pub fn release(&self, run: Range<usize>) {
        masks(run).for_each(|(word, mask)| _ = self.0[word].fetch_and(!mask, Release));
    }

    fn next_free(&self, lowest: usize) -> Option<usize> {
        masks(lowest..64 * WORDS).find_map(|(word, mask)| {
            let free = mask & !self.0[word].load(Relaxed);
            (free != 0).then(|| 64 * word + free.trailing_zeros() as usize)
        })
    }

    /// Takes all of `run`, or nothing and names a granule that is in the way.
    fn claim(&self, run: Range<usize>) -> Result<(), usize> {
        for (word, mask) in masks(run.clone()) {
            let with_run = |bits: u64| (bits & mask == 0).then_some(bits | mask);
            if let Err(bits) = self.0[word].fetch_update(Acquire, Relaxed, with_run) {
                self.release(run.start..64 * word);
                return Err(64 * word + (bits & mask).ilog2() as usize);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::convert::identity;
    use std::sync::atomic::AtomicBool;

    #[test]
    fn runs_fill_the_first_gap_that_fits() {
        let granules = Granules::<4>::new();
        assert_eq!([60, 10, 100].map(|count| granules.take(count, 0, identity)), [Some(0), Some(60), Some(70)]);
        granules.release(60..70);
        assert_eq!(granules.take(11, 0, identity), Some(170));
        assert_eq!(granules.take(4, 0, |start| start.next_multiple_of(8)), Some(64));
        assert_eq!([76, 75, 4].map(|count| granules.take(count, 0, identity)), [None, Some(181), Some(60)]);
    }

    #[test]
    fn threads_never_share_a_granule() {
        let (granules, owned) = (Granules::<8>::new(), [const { AtomicBool::new(false) }; 512]);
        let churn = || {
            for count in (1..100).cycle().take(5000) {
                let Some(start) = granules.take(count, 0, identity) else { continue };
                let run = &owned[start..start + count];
                assert!(run.iter().all(|owned| !owned.swap(true, Relaxed)));
                run.iter().for_each(|owned| owned.store(false, Relaxed));
                granules.release(start..start + count);
            }
        };
        std::thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(churn)));
        assert_eq!(granules.take(512, 0, identity), Some(0));
    }
}
