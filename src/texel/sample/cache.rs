//! Decoded copies of the compressed images that are sampled most, within one budget for the process.
//!
//! An image is decoded whole only once reading its blocks one by one has cost about as much. So sampling a corner of a
//! huge texture stays cheap, and a working set beyond the budget slows down by a bounded factor. Samplers never wait
//! for a lock here: they read blocks instead.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError, Weak};

use once_cell::sync::Lazy;
use tepui_base::memory;

use crate::{BlockFormat, Channels, Conversion, Image, Layout, PixelFormat, Region, convert};

/// How many texels decode in bulk in the time that one takes to read from its block.
const BULK_ADVANTAGE: usize = 16;
/// Images of up to this many texels are decoded at once.
const SMALL: usize = 1 << 14;

static BUDGET: Lazy<usize> = Lazy::new(|| tepui_base::env::size("TEPUI_TEXTURE_CACHE").unwrap_or(256 << 20));
static HELD: AtomicUsize = AtomicUsize::new(0);
static CLOCK: AtomicU64 = AtomicU64::new(0);
static ENTRIES: Mutex<Vec<Weak<CacheEntry>>> = Mutex::new(Vec::new());

/// The format that a compressed image is sampled in: the decoder's texel, less the channels that it lacks.
pub fn texel_format(format: BlockFormat) -> PixelFormat {
    let channels = [Channels::Red, Channels::Rg, Channels::Rgbx, Channels::Rgba][format.channels() - 1];
    PixelFormat { channels, ..format.decoded().into() }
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

#[derive(Debug, Default)]
struct CacheEntry(Mutex<EntryState>);

#[derive(Debug, Default)]
struct EntryState {
    decoded: Option<Arc<DecodedImage>>,
    /// Covers every write since `decoded` was last right.
    stale: Option<Region>,
    /// Texels read from blocks since then.
    fetches: usize,
    last_used: u64,
}

#[derive(Debug)]
pub struct DecodedImage {
    format: BlockFormat,
    texels: Image,
}

impl DecodedImage {
    #[inline]
    pub fn texels(&self) -> &Image {
        &self.texels
    }

    fn refresh(&mut self, image: &Image, region: Region) {
        let (blocks, mut texels) = (image.view().reinterpret(self.format), self.texels.region_mut(region));
        if texel_format(self.format).channels == Channels::Rgbx {
            texels = texels.reinterpret(PixelFormat::from(self.format.decoded()));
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
    /// There is no room during this draw.
    Refused,
}

/// Asks for the texels of `image`, read as `format`, on behalf of `fetches` that go to its blocks meanwhile.
pub fn request(image: &Image, format: BlockFormat, fetches: u32) -> Admission {
    let entry = image.cache_slot().0.get_or_init(Arc::default);
    let Ok(mut state) = entry.0.try_lock() else { return Admission::NotYet };
    let state = &mut *state;
    state.last_used = CLOCK.fetch_add(1, Relaxed);
    state.decoded.take_if(|decoded| decoded.format != format);

    let whole = Region::whole(image.extent());
    let Some(region) = (if state.decoded.is_some() { state.stale } else { Some(whole) }) else {
        return state.decoded.clone().map_or(Admission::NotYet, Admission::Granted);
    };
    let region = format.affected_by(region, image.extent());
    state.fetches += fetches as usize;
    if region.extent.volume().is_none_or(|texels| texels > SMALL + state.fetches * BULK_ADVANTAGE) {
        return Admission::NotYet;
    }
    let Some(mut decoded) = state.decoded.take().or_else(|| allocate(entry, image, format)) else {
        return Admission::Refused;
    };
    // A sampler that holds a copy also borrows the image, so none is left after a write.
    let Some(unshared) = Arc::get_mut(&mut decoded) else { return Admission::NotYet };
    unshared.refresh(image, region);
    (state.decoded, state.stale, state.fetches) = (Some(Arc::clone(&decoded)), None, 0);
    Admission::Granted(decoded)
}

fn allocate(entry: &Arc<CacheEntry>, image: &Image, format: BlockFormat) -> Option<Arc<DecodedImage>> {
    let bytes = Layout::tight(texel_format(format), image.extent())?.span();
    let room = BUDGET.min(u32::MAX as usize).checked_sub(bytes).map(|_| *BUDGET - bytes)?;
    let mut entries = ENTRIES.try_lock().ok()?;
    evict(&mut entries, room);
    if HELD.load(Relaxed) > room {
        return None;
    }
    let texels = Image::new(texel_format(format), image.extent()).ok()?;
    memory::set_reclaimer(&(release as fn()));
    HELD.fetch_add(bytes, Relaxed);
    entries.retain(|listed| listed.strong_count() > 0 && listed.as_ptr() != Arc::as_ptr(entry));
    entries.push(Arc::downgrade(entry));
    Some(Arc::new(DecodedImage { format, texels }))
}

/// Drops copies that no draw is using, the longest unused first, until at most `keep` bytes are held.
fn evict(entries: &mut [Weak<CacheEntry>], keep: usize) {
    if HELD.load(Relaxed) <= keep {
        return;
    }
    entries.sort_by_cached_key(|entry| Some(entry.upgrade()?.0.try_lock().ok()?.last_used));
    for entry in entries.iter().filter_map(Weak::upgrade).take_while(|_| HELD.load(Relaxed) > keep) {
        if let Ok(mut state) = entry.0.try_lock() {
            state.decoded.take_if(|decoded| Arc::strong_count(decoded) == 1);
        }
    }
}

/// Gives the cache's memory back, so that it is never the reason for an allocation to fail.
pub fn release() {
    if let Ok(mut entries) = ENTRIES.try_lock() {
        evict(&mut entries, 0);
    }
}
