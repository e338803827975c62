//! The glyphs of an X font as bitmaps.

use std::sync::Arc;

use super::connection::{Connection, ReservedId};
use super::expected::Subject;
use super::xlib::{self, CharMetrics, FontInfo, Xid};

pub struct Glyph {
    pub metrics: CharMetrics,
    pub width: i32,
    pub height: i32,
    /// Bottom row first, leftmost pixel in the highest bit, each row padded to a byte.
    pub bits: Vec<u8>,
}

pub struct Font {
    connection: Arc<Connection>,
    id: Xid,
    info: *mut FontInfo,
}

impl Font {
    pub fn query(connection: &Arc<Connection>, id: Xid) -> Option<Self> {
        let (xlib, display) = connection.live()?;
        // SAFETY: the display is open.
        let info = connection.quietly(Subject::Resource(id), || unsafe { (xlib.XQueryFont)(display, id) });
        (!info.is_null()).then(|| Self { connection: connection.clone(), id, info })
    }

    fn metrics(&self, [row, column]: [u8; 2]) -> Option<CharMetrics> {
        // SAFETY: `info` lives until `self` is dropped.
        let info = unsafe { &*self.info };
        let place = |value: u8, [first, last]: [u32; 2]| {
            (first..=last).contains(&value.into()).then(|| u32::from(value) - first)
        };
        let index = place(row, info.rows)? * (info.columns[1] - info.columns[0] + 1) + place(column, info.columns)?;
        if info.per_char.is_null() {
            return Some(info.max_bounds);
        }
        // SAFETY: `per_char` has an entry for each row and column in range.
        let metrics = unsafe { *info.per_char.add(index as usize) };
        (metrics != CharMetrics::default()).then_some(metrics)
    }

    /// Nothing if the font does not define the character.
    pub fn glyph(&self, character: u16) -> Option<Glyph> {
        let code = character.to_be_bytes();
        let metrics = self.metrics(code)?;
        let width = i32::from(metrics.right_bearing) - i32::from(metrics.left_bearing);
        let height = i32::from(metrics.ascent) + i32::from(metrics.descent);
        if width <= 0 || height <= 0 {
            return Some(Glyph { metrics, width: 0, height: 0, bits: Vec::new() });
        }
        let (xlib, display) = self.connection.live()?;
        let (columns, rows) = (width as u32, height as u32);
        let canvas = ReservedId::bitmap(&self.connection, columns, rows)?;
        let row_bytes = columns.div_ceil(8) as usize;
        let mut bits = vec![0; row_bytes * rows as usize];
        // SAFETY: the display is open, the canvas and the GC are ours, and only pixels inside the image are read.
        unsafe {
            let gc = (xlib.XCreateGC)(display, canvas.id, 0, std::ptr::null());
            (xlib.XFillRectangle)(display, canvas.id, gc, 0, 0, columns, rows);
            (xlib.XSetForeground)(display, gc, 1);
            (xlib.XSetFont)(display, gc, self.id);
            (xlib.XDrawString16)(
                display,
                canvas.id,
                gc,
                -i32::from(metrics.left_bearing),
                metrics.ascent.into(),
                &code,
                1,
            );
            (xlib.XFreeGC)(display, gc);
            let image = (xlib.XGetImage)(display, canvas.id, 0, 0, columns, rows, 1, xlib::Z_PIXMAP);
            if image.is_null() {
                return None;
            }
            for (row, y) in bits.chunks_mut(row_bytes).zip((0..height).rev()) {
                for x in (0..width).filter(|&x| (xlib.XGetPixel)(image, x, y) != 0) {
                    row[x as usize / 8] |= 0x80 >> (x % 8);
                }
            }
            (xlib.XDestroyImage)(image);
        }
        Some(Glyph { metrics, width, height, bits })
    }
}

impl Drop for Font {
    fn drop(&mut self) {
        if let Some(xlib) = xlib::xlib() {
            // SAFETY: `info` came from `XQueryFont`, and this frees it without unloading the program's font.
            unsafe { (xlib.XFreeFontInfo)(std::ptr::null_mut(), self.info, 1) };
        }
    }
}
