//! The bytes that a pass reads: shared with a buffer, copied, or lent for the length of one call.

use std::ops::Range;
use std::sync::Arc;

use tepui_base::{Bytes, OutOfMemory};

/// Where the bytes that a draw is given may lie. Those that lie elsewhere are copied.
#[derive(Clone, Copy, Default)]
pub struct Origins<'a> {
    /// Stores that nobody changes while a pass refers to them.
    pub stable: &'a [&'a Arc<Bytes>],
    /// Stores that may change once the call returns.
    pub volatile: &'a [&'a Arc<Bytes>],
    /// Other memory that lasts only for the call. Painting in that call takes the same list.
    pub lent: &'a [&'a [u8]],
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Home {
    Copied,
    Shared(u32),
    Lent(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Span {
    home: Home,
    start: usize,
    len: usize,
}

impl Span {
    pub const EMPTY: Self = Self { home: Home::Copied, start: 0, len: 0 };
}

#[derive(Default)]
pub struct ByteStorage {
    copied: Vec<u8>,
    shared: Vec<Arc<Bytes>>,
    pub refers_to_fleeting: bool,
}

/// Where `bytes` start in `whole`, if they are a part of it.
#[inline]
fn start_in(whole: &[u8], bytes: &[u8]) -> Option<usize> {
    let start = bytes.as_ptr().addr().wrapping_sub(whole.as_ptr().addr());
    (start <= whole.len().checked_sub(bytes.len())?).then_some(start)
}

impl ByteStorage {
    pub fn copied_bytes(&self) -> usize {
        self.copied.len()
    }

    pub fn refers_to(&self, store: *const Bytes) -> bool {
        self.shared.iter().any(|shared| Arc::as_ptr(shared) == store)
    }

    pub fn clear(&mut self) {
        self.copied.clear();
        self.shared.clear();
        self.refers_to_fleeting = false;
    }

    #[inline]
    pub fn get<'a>(&'a self, span: Span, lent: &[&'a [u8]]) -> &'a [u8] {
        let whole = match span.home {
            Home::Copied => &self.copied[..],
            Home::Shared(index) => &self.shared[index as usize],
            Home::Lent(index) => lent[index as usize],
        };
        &whole[span.start..][..span.len]
    }

    /// `last` is the same block of the draw before, which often has not changed.
    #[inline]
    pub fn keep_block(&mut self, bytes: &[u8], last: Option<Span>, origins: Origins) -> Result<Span, OutOfMemory> {
        if bytes.is_empty() {
            return Ok(Span::EMPTY);
        }
        match (self.share(bytes, origins.stable)?, last) {
            (Some(span), _) => Ok(span),
            (None, Some(last)) if last.home == Home::Copied && self.get(last, &[]) == bytes => Ok(last),
            (None, _) => self.copy(bytes),
        }
    }

    /// An array or the indices of a draw of `vertices`. Fleeting ones are copied if that is cheap beside drawing them.
    #[inline]
    pub fn keep_vertices(&mut self, bytes: &[u8], vertices: u64, origins: Origins) -> Result<Span, OutOfMemory> {
        const BYTES_A_VERTEX: u64 = 256;
        const MOST_COPIED: u64 = 256 << 10;
        if let Some(span) = self.share(bytes, origins.stable)? {
            return Ok(span);
        }
        if bytes.len() as u64 > vertices.saturating_mul(BYTES_A_VERTEX).min(MOST_COPIED) {
            let lent = (0..).zip(origins.lent).find_map(|(index, whole)| {
                Some(Span { home: Home::Lent(index), start: start_in(whole, bytes)?, len: bytes.len() })
            });
            if let Some(span) = self.share(bytes, origins.volatile)?.or(lent) {
                self.refers_to_fleeting = true;
                return Ok(span);
            }
        }
        self.copy(bytes)
    }

    #[inline]
    fn share(&mut self, bytes: &[u8], stores: &[&Arc<Bytes>]) -> Result<Option<Span>, OutOfMemory> {
        /// A store that is listed twice does no harm.
        const SEARCHED: usize = 12;
        let Some((store, start)) = stores.iter().find_map(|&store| Some((store, start_in(store, bytes)?))) else {
            return Ok(None);
        };
        let mut recent = self.shared.iter().enumerate().rev().take(SEARCHED);
        let index = match recent.find(|(_, shared)| Arc::ptr_eq(shared, store)) {
            Some((index, _)) => index as u32,
            None => push(&mut self.shared, store.clone())?,
        };
        Ok(Some(Span { home: Home::Shared(index), start, len: bytes.len() }))
    }

    fn copy(&mut self, bytes: &[u8]) -> Result<Span, OutOfMemory> {
        let start = self.copied.len();
        reserve(&mut self.copied, bytes.len())?;
        self.copied.extend_from_slice(bytes);
        Ok(Span { home: Home::Copied, start, len: bytes.len() })
    }
}

/// Consecutive items of one of a pass's lists.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Part {
    start: u32,
    end: u32,
}

impl Part {
    #[inline]
    pub fn of<T>(self, list: &[T]) -> &[T] {
        &list[self.start as usize..self.end as usize]
    }
}

impl From<Range<usize>> for Part {
    #[inline]
    fn from(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }
}

#[inline]
pub fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    list.try_reserve(more).map_err(|_| OutOfMemory::Refused { requested: (list.len() + more) * size_of::<T>() })
}

/// Returns the item's place.
#[inline]
pub fn push<T>(list: &mut Vec<T>, item: T) -> Result<u32, OutOfMemory> {
    reserve(list, 1)?;
    list.push(item);
    Ok(list.len() as u32 - 1)
}

pub fn extend<T>(list: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>) -> Result<Part, OutOfMemory> {
    let start = list.len();
    reserve(list, items.len())?;
    list.extend(items);
    Ok((start..list.len()).into())
}
