//! A batch of shaded fragments, as the colour writers get it.

use tepui_base::simd::SimdLevel;
use tepui_shader::{Mask, Row};

use super::load_store::Rows;
use super::quads::Quads;
use crate::Blend;
use crate::target::BandImage;

#[derive(Clone, Copy)]
pub struct Shaded<'a> {
    pub level: SimdLevel,
    pub quads: &'a Quads,
    pub samples: usize,
    pub first_row: i32,
    pub blend: &'a Blend,
    pub color: [&'a Row; 4],
    pub second: [&'a Row; 4],
}

impl Shaded<'_> {
    /// Calls `write` for each sample, with lanes that touch no pixel twice, so that reading them together is right.
    #[inline(always)]
    pub fn each_disjoint_part(&self, image: &mut BandImage, mut write: impl FnMut(&mut Rows, Mask)) {
        for (sample, &live) in self.quads.live[..self.samples].iter().enumerate() {
            let mut rows = Rows::new(image, sample, self.first_row);
            let mut rest = live;
            while rest != 0 {
                let part = if self.quads.has_one_owner() { rest } else { self.quads.disjoint_prefix(rest) };
                write(&mut rows, part);
                rest &= !part;
            }
        }
    }
}
