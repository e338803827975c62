//! `glPixelZoom`: the source pixel of each window pixel (GL 3.3 section 3.7.5, "Conversion to Fragments").

use std::ops::Range;

/// One axis.
pub(super) struct Zoomed {
    /// The window coordinate of the first of `sources`.
    pub first: i32,
    /// For each window pixel that is covered, the pixel of the image.
    pub sources: Vec<u32>,
}

impl Zoomed {
    /// The image has `length` pixels, and begins at `start` in the window, of which `visible` may be written.
    pub fn new(start: f64, zoom: f32, length: u32, visible: Range<i32>) -> Self {
        let (zoom, end) = (f64::from(zoom), start + f64::from(zoom) * f64::from(length));
        // A pixel is covered if its centre lies inside, or on the lower edge.
        let [first, last] = [start.min(end), start.max(end)].map(|edge| (edge - 0.5).ceil() as i32);
        let covered = first.max(visible.start)..last.min(visible.end);
        let source = |pixel: i32| {
            let place = (f64::from(pixel) + 0.5 - start) / zoom;
            (if zoom > 0.0 { place.floor() } else { place.ceil() - 1.0 } as u32).min(length.saturating_sub(1))
        };
        Self { first: covered.start, sources: covered.map(source).collect() }
    }

    /// The pixels of the image that are shown.
    pub fn span(&self) -> Range<u32> {
        let ends = [self.sources.first(), self.sources.last()].map(|end| end.copied().unwrap_or(0));
        ends[0].min(ends[1])..ends[0].max(ends[1]) + 1
    }

    /// Parts that each show at most `length` neighbouring pixels of the image.
    pub fn parts(&self, length: u32) -> impl Iterator<Item = Self> {
        self.sources.chunk_by(move |a, b| a / length == b / length).scan(self.first, |next, sources| {
            let first = std::mem::replace(next, *next + sources.len() as i32);
            Some(Self { first, sources: sources.to_vec() })
        })
    }

    /// For each window pixel, how far into `span` the pixel that it shows lies, when each takes `step`.
    pub fn offsets(&self, step: u32) -> Vec<u32> {
        let first = self.span().start;
        self.sources.iter().map(|source| (source - first) * step).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn covered(start: f64, zoom: f32) -> (i32, Vec<u32>) {
        let Zoomed { first, sources } = Zoomed::new(start, zoom, 3, 0..8);
        (first, sources)
    }

    #[test]
    fn parts_stay_short_in_a_shrunken_image() {
        let parts: Vec<_> = Zoomed::new(2.0, 0.25, 20, 0..8).parts(8).map(|part| (part.first, part.sources)).collect();
        assert_eq!(parts, [(2, vec![2, 6]), (4, vec![10, 14]), (6, vec![18])]);
    }

    #[test]
    fn centres_on_the_lower_edge_count() {
        assert_eq!(covered(1.5, 1.0), (1, vec![0, 1, 2]));
        assert_eq!(covered(4.5, -1.0), (1, vec![2, 1, 0]));
        assert_eq!(covered(-1.0, 2.0), (0, vec![0, 1, 1, 2, 2]));
        assert_eq!(covered(6.0, 1e30), (6, vec![0, 0]));
        assert!([0.0, f32::NAN].iter().all(|&zoom| covered(2.0, zoom).1.is_empty()));
    }
}
