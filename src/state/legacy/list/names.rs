//! The names of display lists, which come and go in runs of any length.

use super::entry::List;
use crate::{Result, ensure};
use atomic_refcell::AtomicRefCell;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

#[derive(Default)]
pub struct Lists {
    free: FreeNames,
    /// A used name that is missing here is an empty list's.
    contents: FxHashMap<u32, List>,
    labels: FxHashMap<u32, AtomicRefCell<String>>,
}

const NAMES: Range<u64> = 1..1 << u32::BITS;

impl Lists {
    #[inline]
    pub fn get(&self, name: u32) -> Option<List> {
        self.contents.get(&name).cloned()
    }

    pub fn contains(&self, name: u32) -> bool {
        name != 0 && self.free.run_with(name.into()).is_none()
    }

    pub(crate) fn label(&mut self, name: u32) -> Result<&AtomicRefCell<String>> {
        ensure!(self.contains(name), InvalidValue, "there is no list {name}; it was never created, or is deleted");
        Ok(self.labels.entry(name).or_default())
    }

    /// The first of `count` fresh names, or 0 if there is no such run.
    pub fn reserve(&mut self, count: u32) -> u32 {
        let Some(start) = self.free.best_fit(count.into()).filter(|_| count > 0) else { return 0 };
        self.free.take(start..start + u64::from(count));
        start as u32
    }

    pub(super) fn define(&mut self, name: u32, list: List) -> Result<()> {
        self.contents.try_reserve(1)?;
        self.contents.insert(name, list);
        self.free.take(name.into()..u64::from(name) + 1);
        Ok(())
    }

    pub fn delete(&mut self, first: u32, count: u32) {
        let names = u64::from(first).max(NAMES.start)..(u64::from(first) + u64::from(count)).min(NAMES.end);
        if !names.is_empty() {
            remove_run(&mut self.contents, &names);
            remove_run(&mut self.labels, &names);
            self.free.release(names);
        }
    }
}

/// The runs of unused names, which neither overlap nor touch.
struct FreeNames {
    /// Where the run that reaches the last name starts. Most names come from it, so it is kept out of the trees.
    tail: u64,
    end_by_start: BTreeMap<u64, u64>,
    /// The length and start of each, so that a search passes over no run that is too short.
    by_length: BTreeSet<(u64, u64)>,
}

impl Default for FreeNames {
    fn default() -> Self {
        Self { tail: NAMES.start, end_by_start: BTreeMap::new(), by_length: BTreeSet::new() }
    }
}

impl FreeNames {
    fn insert(&mut self, run: Range<u64>) {
        if run.end == NAMES.end {
            self.tail = run.start;
        } else if !run.is_empty() {
            self.end_by_start.insert(run.start, run.end);
            self.by_length.insert((run.end - run.start, run.start));
        }
    }

    fn remove(&mut self, run: &Range<u64>) {
        if run.end == NAMES.end {
            self.tail = NAMES.end;
        } else {
            self.end_by_start.remove(&run.start);
            self.by_length.remove(&(run.end - run.start, run.start));
        }
    }

    fn last_run_from(&self, latest_start: u64) -> Option<Range<u64>> {
        if self.tail <= latest_start && self.tail < NAMES.end {
            return Some(self.tail..NAMES.end);
        }
        self.end_by_start.range(..=latest_start).next_back().map(|(&start, &end)| start..end)
    }

    fn run_with(&self, name: u64) -> Option<Range<u64>> {
        self.last_run_from(name).filter(|run| run.contains(&name))
    }

    /// The start of the shortest hole of at least `count` names, or else of the tail.
    fn best_fit(&self, count: u64) -> Option<u64> {
        let hole = self.by_length.range((count, 0)..).next().map(|&(_, start)| start);
        hole.or((count <= NAMES.end - self.tail).then_some(self.tail))
    }

    /// `names` are all free or all used.
    fn take(&mut self, names: Range<u64>) {
        if let Some(run) = self.run_with(names.start) {
            self.remove(&run);
            self.insert(run.start..names.start);
            self.insert(names.end..run.end);
        }
    }

    fn release(&mut self, mut names: Range<u64>) {
        while let Some(run) = self.last_run_from(names.end).filter(|run| run.end >= names.start) {
            self.remove(&run);
            names = names.start.min(run.start)..names.end.max(run.end);
        }
        self.insert(names);
    }
}

fn remove_run<T>(map: &mut FxHashMap<u32, T>, names: &Range<u64>) {
    if names.end - names.start > map.len() as u64 {
        map.retain(|&name, _| !names.contains(&name.into()));
    } else {
        names.clone().for_each(|name| drop(map.remove(&(name as u32))));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn runs_split_and_join() {
        let mut lists = Lists::default();
        assert_eq!([lists.reserve(10), lists.reserve(0), lists.reserve(1 << 31)], [1, 0, 11]);
        assert_eq!(lists.reserve(1 << 31), 0);
        lists.delete(4, 3);
        assert_eq!([3, 4, 6, 7].map(|name| lists.contains(name)), [true, false, false, true]);
        lists.define(4, List::default()).unwrap();
        assert_eq!([lists.reserve(3), lists.reserve(2)], [(1 << 31) + 11, 5]);
        assert_eq!((lists.free.end_by_start.len(), lists.free.by_length.len()), (0, 0));
        lists.delete(2, u32::MAX);
        assert_eq!([1, 2, 4].map(|name| lists.contains(name)), [true, false, false]);
        assert!(lists.get(4).is_none());
    }

    #[test]
    fn a_request_takes_the_shortest_hole_that_fits() {
        let mut lists = Lists::default();
        lists.reserve(100);
        [(0, 2), (10, 5), (20, 2), (30, 1), (32, 1), (31, 1)].into_iter().for_each(|(first, n)| lists.delete(first, n));
        assert_eq!([3, 2, 2, 4, 1, 1].map(|count| lists.reserve(count)), [30, 20, 10, 101, 1, 12]);
        assert_eq!([0, 1, 13, 15].map(|name| lists.contains(name)), [false, true, false, true]);
    }
}
