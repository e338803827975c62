//! Splits the image that an operation writes among the threads.

use std::time::Duration;

use tepui_base::pool;

use crate::{Extent, ImageMut, Offset, Region};

/// Work is counted in bytes moved, or their equal in time. Less than this is not worth waking a worker for.
const SHARED_FROM: usize = 512 << 10;
const BYTES_A_NANOSECOND: usize = 8;
/// Small enough that threads finish together, large enough that handing it out costs nothing.
const BAND_WORK: usize = 256 << 10;

/// Calls `work` on boxes that tile `image`, each with its offset in texels. `block_work` is the cost of one block.
#[inline]
pub fn for_each_band(image: ImageMut<'_>, block_work: usize, work: impl Fn(Offset, ImageMut<'_>) + Sync) {
    for_each_band_of(image, block_work, Grain::ANY, work);
}

/// Where a band may start: at block rows and slices whose number plus `phase` is a multiple of `step`.
#[derive(Clone, Copy)]
pub struct Grain {
    pub step: [u32; 2],
    pub phase: [u32; 2],
}

impl Grain {
    const ANY: Self = Self { step: [1, 1], phase: [0, 0] };
}

#[inline]
pub fn for_each_band_of(
    image: ImageMut<'_>,
    block_work: usize,
    grain: Grain,
    work: impl Fn(Offset, ImageMut<'_>) + Sync,
) {
    match image.blocks().volume().unwrap_or(usize::MAX).saturating_mul(block_work) {
        0 => {}
        1..SHARED_FROM => work(Offset::ZERO, image),
        _ => share(image, block_work, grain, &work),
    }
}

fn share(image: ImageMut<'_>, block_work: usize, grain: Grain, work: &(dyn Fn(Offset, ImageMut<'_>) + Sync)) {
    let all_work = image.blocks().volume().unwrap_or(usize::MAX).saturating_mul(block_work);
    if !image.rows_are_disjoint()
        || pool::threads_for(Duration::from_nanos((all_work / BYTES_A_NANOSECOND) as u64)) == 1
    {
        return work(Offset::ZERO, image);
    }
    let layout = *image;
    let (blocks, footprint, extent) = (layout.blocks(), layout.format().footprint(), layout.extent());
    let rows = (BAND_WORK / (blocks.width as usize).saturating_mul(block_work)).max(1) as u32;
    // Bands must be disjoint spans of bytes, so one that takes several slices takes all their rows.
    let whole_slices =
        rows >= blocks.height || !layout.format().is_in_rows() || (grain.step[1] > 1 && blocks.depth > 1);
    let (rows, slices) = match whole_slices {
        true => (Cuts::none(blocks.height), Cuts::new(blocks.depth, rows / blocks.height, grain, 1)),
        false => (Cuts::new(blocks.height, rows, grain, 0), Cuts::new(blocks.depth, 1, Grain::ANY, 1)),
    };

    let (mut rest, mut taken) = (image.into_bytes(), 0);
    let bands = (0..rows.count() * slices.count()).map(|index| {
        let (y, height) = rows.texels(index % rows.count(), footprint.height, extent.height);
        let (z, depth) = slices.texels(index / rows.count(), footprint.depth, extent.depth);
        let offset = Offset::new(0, y, z);
        let (start, band) = layout.region(Region::new(offset, Extent::new(extent.width, height, depth)));
        let (bytes, after) = std::mem::take(&mut rest)[start - taken..].split_at_mut(band.span());
        (rest, taken) = (after, start + band.span());
        (offset, ImageMut::new(bytes, band))
    });
    pool::for_each(bands, |(offset, band)| work(offset, band));
}

/// `length` blocks in runs of `run`, the first of which is `phase` short.
struct Cuts {
    length: usize,
    run: usize,
    phase: usize,
}

impl Cuts {
    fn new(length: u32, run: u32, grain: Grain, axis: usize) -> Self {
        let run = run.max(1).next_multiple_of(grain.step[axis]);
        Self { length: length as usize, run: run as usize, phase: (grain.phase[axis] % grain.step[axis]) as usize }
    }

    fn none(length: u32) -> Self {
        Self::new(length, length, Grain::ANY, 0)
    }

    fn count(&self) -> usize {
        (self.length + self.phase).div_ceil(self.run)
    }

    /// The first texel of a run and how many it has.
    fn texels(&self, index: usize, footprint: u32, all: u32) -> (u32, u32) {
        let edge =
            |index: usize| ((index * self.run).saturating_sub(self.phase) * footprint as usize).min(all as usize);
        (edge(index) as u32, (edge(index + 1) - edge(index)) as u32)
    }
}
