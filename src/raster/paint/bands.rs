//! Cuts the rows that a job touches into bands, each of which one thread draws.

use std::ops::Range;

use crate::target::{Band, TargetFormat};

/// A band of this size stays in a core's own cache from one draw to the next.
const BAND_BYTES: usize = 320 << 10;
/// Enough for threads to finish together.
const BANDS_PER_THREAD: usize = 6;
/// A primitive is set up again in each band that it reaches.
const LEAST_ROWS: usize = 8;
/// So that the clock soon shows a slow shader up.
const TIMED_BANDS: usize = 16;

/// The bands of `whole` that cover `rows`, and how many there are.
pub fn bands<'a>(
    mut whole: Band<'a>,
    rows: &Range<i32>,
    format: &TargetFormat,
    (threads, is_uncertain): (usize, bool),
) -> (impl Iterator<Item = Band<'a>>, usize) {
    whole.split_off_rows(rows.start & !1);
    whole.rows.end = whole.rows.end.min(rows.end + rows.end % 2);
    let all_rows = whole.rows.len();
    let for_the_threads = match (threads, is_uncertain) {
        (1, false) => all_rows,
        (_, false) => all_rows.div_ceil(threads * BANDS_PER_THREAD).max(LEAST_ROWS),
        (_, true) => all_rows.div_ceil(TIMED_BANDS.max(threads * BANDS_PER_THREAD)).max(LEAST_ROWS / 2),
    };
    let for_the_cache = (BAND_BYTES / format.row_bytes().max(1)).max(LEAST_ROWS);
    let band_rows = for_the_threads.min(for_the_cache).max(1).next_multiple_of(2);
    let bands = std::iter::from_fn(move || (!whole.rows.is_empty()).then(|| whole.split_off_rows(band_rows as i32)));
    (bands, all_rows.div_ceil(band_rows))
}
