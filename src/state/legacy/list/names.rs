//! The names of display lists, which come and go in runs of any length.

use super::entry::List;
use crate::{Result, ensure};
use atomic_refcell::AtomicRefCell;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::ops::Range;

#[derive(Default)]
pub struct Lists {
    /// The end of each run of used names, by its start. Runs neither overlap nor touch.
    used: BTreeMap<u64, u64>,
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
        self.used.range(..=u64::from(name)).next_back().is_some_and(|(_, &end)| u64::from(name) < end)
    }

    pub(crate) fn label(&mut self, name: u32) -> Result<&AtomicRefCell<String>> {
        ensure!(self.contains(name), InvalidValue, "there is no list {name}; it was never created, or is deleted");
        Ok(self.labels.entry(name).or_default())
    }

    /// The first of `count` fresh names, or 0 if there is no such run.
    pub fn reserve(&mut self, count: u32) -> u32 {
        let count = u64::from(count);
        let gap_starts = std::iter::once(NAMES.start).chain(self.used.values().copied());
        let gap_ends = self.used.keys().copied().chain([NAMES.end]);
        match gap_starts.zip(gap_ends).find(|(start, end)| count > 0 && end - start >= count) {
            Some((start, _)) => {
                self.mark_used(start..start + count);
                start as u32
            }
            None => 0,
        }
    }

    pub(super) fn define(&mut self, name: u32, list: List) -> Result<()> {
        self.contents.try_reserve(1)?;
        self.contents.insert(name, list);
        if !self.contains(name) {
            self.mark_used(name.into()..u64::from(name) + 1);
        }
        Ok(())
    }

    fn mark_used(&mut self, free: Range<u64>) {
        let end = self.used.remove(&free.end).unwrap_or(free.end);
        let before = self.used.range(..free.start).next_back().filter(|(_, end)| **end == free.start);
        self.used.insert(before.map_or(free.start, |(&start, _)| start), end);
    }

    pub fn delete(&mut self, first: u32, count: u32) {
        let names = u64::from(first)..(u64::from(first) + u64::from(count)).min(NAMES.end);
        while let Some((&start, &end)) = self.used.range(..names.end).next_back()
            && start.max(names.start) < end.min(names.end)
        {
            self.used.remove(&start);
            self.used.extend([(start, names.start), (names.end, end)].into_iter().filter(|(start, end)| start < end));
        }
        remove_run(&mut self.contents, &names);
        remove_run(&mut self.labels, &names);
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
        assert_eq!(lists.used.len(), 1);
        lists.delete(2, u32::MAX);
        assert_eq!([1, 2, 4].map(|name| lists.contains(name)), [true, false, false]);
        assert!(lists.get(4).is_none());
    }
}
