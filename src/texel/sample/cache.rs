//! Decoded copies of the compressed images that are sampled most, and snapshots of images that a draw both samples and
//! writes, within one budget for the process.
//!
//! An image is decoded whole only once reading its blocks one by one has cost about as much. So sampling a corner of a
//! huge texture stays cheap, and a working set beyond the budget slows down by a bounded factor. Samplers never wait
//! for a lock here: they read blocks instead.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use once_cell::sync::Lazy;
use tepui_base::memory;

use crate::{BlockFormat, Channels, Conversion, Format, Image, Layout, PixelFormat, Region, convert};

/// How many texels decode in bulk in the time that one takes to read from its block.
const BULK_ADVANTAGE: usize = 16;
/// Images of up to this many texels are decoded at once, unless that would evict another.
const SMALL: usize = 1 << 14;

static BUDGET: Lazy<usize> = Lazy::new(|| tepui_base::env::size("TEPUI_TEXTURE_CACHE").unwrap_or(256 << 20));
static HELD: AtomicUsize = AtomicUsize::new(0);
static QUEUE: Mutex<EvictionQueue> = Mutex::new(EvictionQueue { entries: VecDeque::new(), swept_length: 0 });

/// How many bytes the cache may hold.
pub fn cache_budget() -> usize {
    *BUDGET
}

/// The format that a compressed image is sampled in: the decoder's texel, less the channels that it lacks.
pub fn texel_format(format: BlockFormat) -> PixelFormat {
    PixelFormat { channels: format.used_channels(), ..format.decoded().into() }
}

/// An image's place in the cache.
#[derive(Debug, Default)]
pub struct CacheSlot(OnceLock<Arc<CacheEntry>>);

impl CacheSlot {
    /// Notes that the blocks in `region` are about to change.
    #[inline]
    pub fn invalidate(&mut self, region: Region) {
        if let Some(entry) = self.0.get() {
            let mut state = entry.0.lock().unwrap_or_else(PoisonError::into_inner);
            state.stale = Some(state.stale.map_or(region, |stale| stale.union(region)));
        }
    }
}

/// What had been written to an image since the cache copied it. A draw borrows all of its target, and uses this to own
/// up afterwards to only the pixels that it touched.
pub struct WriteMark(Option<Region>);

impl WriteMark {
    /// `None` if the cache has no copy of the image.
    #[inline]
    pub fn of(image: &Image) -> Option<Self> {
        let state = image.cache_slot().0.get()?.0.lock().unwrap_or_else(PoisonError::into_inner);
        state.decoded.is_some().then_some(Self(state.stale))
    }

    /// Declares that nothing but `written` has changed since the mark was taken.
    pub fn narrow(self, image: &Image, written: impl Iterator<Item = Region>) {
        if let Some(entry) = image.cache_slot().0.get() {
            let stale = self.0.into_iter().chain(written).reduce(Region::union);
            entry.0.lock().unwrap_or_else(PoisonError::into_inner).stale = stale;
        }
    }
}

#[derive(Debug, Default)]
struct CacheEntry(Mutex<EntryState>);

#[derive(Debug, Default)]
struct EntryState {
    decoded: Option<Arc<DecodedImage>>,
    /// Covers every write since `decoded` was last right.
    stale: Option<Region>,
    /// Texels read from blocks since then.
    fetches: usize,
    /// It was asked for since eviction last came by.
    is_recent: bool,
    is_queued: bool,
}

#[derive(Debug)]
pub struct DecodedImage {
    /// What the original is read as.
    format: Format,
    texels: Image,
}

impl DecodedImage {
    #[inline]
    pub fn texels(&self) -> &Image {
        &self.texels
    }

    fn refresh(&mut self, image: &Image, region: Region) {
        let (blocks, mut texels) = (image.view().reinterpret(self.format), self.texels.region_mut(region));
        if let Format::Block(format) = self.format
            && texel_format(format).channels == Channels::Rgbx
        {
            texels = texels.reinterpret(PixelFormat::from(format.decoded()));
        }
        convert(blocks, region.offset, texels, &Conversion::default());
    }
}

impl Drop for DecodedImage {
    fn drop(&mut self) {
        HELD.fetch_sub(self.texels.span(), Relaxed);
    }
}

pub enum Admission {
    Granted(Arc<DecodedImage>),
    /// Ask again with the next fetches.
    NotYet,
    /// There is no room during this pass.
    Refused,
}

/// Asks for the texels of `image`, read as `format`, on behalf of `fetches` that go to its blocks meanwhile.
pub fn request(image: &Image, format: BlockFormat, fetches: u32) -> Admission {
    up_to_date_copy(image, format.into(), |state, texels| {
        state.fetches += fetches as usize;
        // Decoding on sight would make a working set beyond the budget pay a whole image for every draw.
        let bytes = texels.saturating_mul(texel_format(format).texel_bytes());
        let has_room = state.decoded.is_some() || bytes <= BUDGET.saturating_sub(HELD.load(Relaxed));
        texels <= state.fetches * BULK_ADVANTAGE + if has_room { SMALL } else { 0 }
    })
}

/// What an uncompressed image holds now, whatever is written to it later. Only what has changed since the last snapshot
/// is copied. `None` if the cache has no room.
pub fn snapshot(image: &Image) -> Option<Arc<DecodedImage>> {
    match up_to_date_copy(image, image.format(), |_, _| true) {
        Admission::Granted(copy) => Some(copy),
        Admission::NotYet | Admission::Refused => None,
    }
}

/// `is_worth` tells whether to bring so many texels up to date.
fn up_to_date_copy(image: &Image, format: Format, is_worth: impl FnOnce(&mut EntryState, usize) -> bool) -> Admission {
    let entry = image.cache_slot().0.get_or_init(Arc::default);
    let Ok(mut state) = entry.0.try_lock() else { return Admission::NotYet };
    let state = &mut *state;
    state.is_recent = true;
    state.decoded.take_if(|decoded| decoded.format != format);

    let whole = Region::whole(image.extent());
    let Some(region) = (if state.decoded.is_some() { state.stale } else { Some(whole) }) else {
        return state.decoded.clone().map_or(Admission::NotYet, Admission::Granted);
    };
    let region = match format {
        Format::Plain(_) => region,
        Format::Block(format) => format.affected_by(region, image.extent()),
    };
    if !is_worth(state, region.extent.volume().unwrap_or(usize::MAX)) {
        return Admission::NotYet;
    }
    let Some(mut decoded) = state.decoded.take().or_else(|| allocate(entry, state, image, format)) else {
        return Admission::Refused;
    };
    // Copies are held only while a pass is painted, so none is left after a write.
    let Some(unshared) = Arc::get_mut(&mut decoded) else { return Admission::NotYet };
    unshared.refresh(image, region);
    (state.decoded, state.stale, state.fetches) = (Some(Arc::clone(&decoded)), None, 0);
    Admission::Granted(decoded)
}

fn allocate(
    entry: &Arc<CacheEntry>,
    state: &mut EntryState,
    image: &Image,
    format: Format,
) -> Option<Arc<DecodedImage>> {
    let stored = match format {
        Format::Plain(format) => format,
        Format::Block(format) => texel_format(format),
    };
    let bytes = Layout::tight(stored, image.extent())?.span();
    let room = BUDGET.min(u32::MAX as usize).checked_sub(bytes).map(|_| *BUDGET - bytes)?;
    let mut queue = QUEUE.try_lock().ok()?;
    queue.evict(room);
    if HELD.load(Relaxed) > room {
        return None;
    }
    if !state.is_queued {
        queue.push(entry)?;
        state.is_queued = true;
    }
    memory::set_reclaimer(&(release as fn()));
    let texels = Image::new(stored, image.extent()).ok()?;
    HELD.fetch_add(bytes, Relaxed);
    Some(Arc::new(DecodedImage { format, texels }))
}

/// The entries that may hold a copy, oldest first. Each operation takes constant time on average.
struct EvictionQueue {
    entries: VecDeque<Weak<CacheEntry>>,
    /// The length after the entries of deleted images were last taken out.
    swept_length: usize,
}

impl EvictionQueue {
    fn push(&mut self, entry: &Arc<CacheEntry>) -> Option<()> {
        if self.entries.len() > 2 * self.swept_length {
            self.entries.retain(|entry| entry.strong_count() > 0);
            self.swept_length = self.entries.len();
        }
        self.entries.try_reserve(1).ok()?;
        self.entries.push_back(Arc::downgrade(entry));
        Some(())
    }

    /// Second-chance eviction: drops copies that no draw is using until at most `keep` bytes are held.
    fn evict(&mut self, keep: usize) {
        for _ in (0..2 * self.entries.len()).take_while(|_| HELD.load(Relaxed) > keep) {
            let Some(weak) = self.entries.pop_front() else { return };
            let Some(entry) = weak.upgrade() else { continue };
            if let Ok(mut state) = entry.0.try_lock()
                && !std::mem::take(&mut state.is_recent)
                && state.decoded.as_ref().is_none_or(|decoded| Arc::strong_count(decoded) == 1)
            {
                (state.decoded, state.is_queued) = (None, false);
                continue;
            }
            self.entries.push_back(weak);
        }
    }
}

/// Gives the cache's memory back, so that it is never the reason for an allocation to fail.
pub fn release() {
    if let Ok(mut queue) = QUEUE.try_lock() {
        queue.evict(0);
    }
}
