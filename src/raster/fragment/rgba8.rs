//! The fast path for writing and alpha-blending linear RGBA8 and BGRA8, as nearly all drawing does.

use tepui_base::vector::{Float, Int, QuadVector};
use tepui_shader::{LANES, Mask, Row};

use super::quads::{PaddedRow, QuadRun};
use super::shaded::Shaded;
use super::span::all_lanes;
use crate::target::BandImage;
use crate::{Blend, BlendFunction, BlendOperand, Equation, Factor};

/// A sum whose factors depend on the source's alpha alone, as nearly all blending in real programs does.
#[derive(Clone, Copy)]
pub struct AlphaBlend {
    /// For colour, then alpha: the source's factor, then the destination's, each as `a + b * alpha`.
    factors: [[[f32; 2]; 2]; 2],
}

impl AlphaBlend {
    pub fn new(blend: &Blend) -> Option<Self> {
        let line = |factor: Factor| match factor {
            Factor::ZERO => Some([0.0, 0.0]),
            Factor::ONE => Some([1.0, 0.0]),
            Factor::Of(BlendOperand::SourceAlpha) => Some([0.0, 1.0]),
            Factor::OneMinus(BlendOperand::SourceAlpha) => Some([1.0, -1.0]),
            _ => None,
        };
        let lines = |function: BlendFunction| {
            (function.equation == Equation::Add).then_some([line(function.source)?, line(function.destination)?])
        };
        Some(Self { factors: [lines(blend.color)?, lines(blend.alpha)?] })
    }
}

/// The packed texels, or with blending the source's four terms and the destination's two factors.
pub type Terms = [PaddedRow; 6];

/// Alpha or padding is the last byte.
pub struct ByteWriter {
    pub swaps_red_and_blue: bool,
    /// The bits that are always set.
    pub filled: u32,
    /// The bits that keep their values.
    pub kept: u32,
    pub blend: Option<AlphaBlend>,
}

impl ByteWriter {
    #[inline(always)]
    pub fn write<V: QuadVector>(&self, shaded: &Shaded, image: &mut BandImage, terms: &mut Terms) {
        let [red, green, blue, alpha] = shaded.color;
        let source = if self.swaps_red_and_blue { [blue, green, red, alpha] } else { shaded.color };
        let (quads, lives) = (shaded.quads, &shaded.quads.live[..shaded.samples]);
        let position = |(x, y): (i32, i32)| (x, y - shaded.first_row);
        if self.blend.is_none() && self.kept == 0 && quads.is_strip && lives.iter().all(|&live| live == Mask::MAX) {
            for at in (0..LANES).step_by(V::LANES) {
                let words = self.pack::<V>(source, at);
                for sample in 0..lives.len() {
                    image.span(sample, position(quads.pixel(at / 4)), 4).store([words; 2]);
                }
            }
            return;
        }

        for at in (0..4 * quads.count.min(LANES / 4)).step_by(V::LANES) {
            match self.blend {
                Some(blend) => weigh::<V>(blend, source, at, terms),
                None => self.pack::<V>(source, at).store(&mut terms[0].lanes_mut()[at..]),
            }
        }
        for run in quads.runs::<V>() {
            let (mut previous, mut new) = (Int::<V>::from(0), Int::from(0));
            for (sample, &live) in lives.iter().enumerate() {
                let mut texels = image.span(sample, position(run.place), 4);
                let [old, _] = texels.load::<V>();
                // The samples of a pixel are mostly alike.
                if sample == 0 || old.equal(previous).to_bits() != all_lanes::<V>() {
                    (previous, new) = (old, self.merge(terms, run, old));
                }
                texels.store([Int::from_bits(run.in_span(live)).select(new, old); 2]);
            }
        }
    }

    #[inline(always)]
    fn pack<V: QuadVector>(&self, source: [&Row; 4], at: usize) -> Int<V> {
        let mut words = Int::from(self.filled);
        for (channel, row) in source.into_iter().enumerate() {
            words = words | (Float::get(row, at).clamp(0.0, 1.0) * 255.0).round() << (8 * channel as u32);
        }
        words
    }

    /// The texels that a run puts in place of `old`.
    #[inline(always)]
    fn merge<V: QuadVector>(&self, terms: &Terms, run: QuadRun, old: Int<V>) -> Int<V> {
        let mut new = Int::load(terms[0].starting_at(run.shift()));
        if self.blend.is_some() {
            new = self.filled.into();
            for channel in 0..4 {
                let term = Int::<V>::load(terms[channel].starting_at(run.shift())).as_float();
                let factor = Int::<V>::load(terms[4 + channel / 3].starting_at(run.shift())).as_float();
                let shift = 8 * channel as u32;
                new = new | (term + (old >> shift & 255).to_float() * factor).min(255.0).round() << shift;
            }
        }
        new & !self.kept | old & self.kept
    }
}

#[inline(always)]
fn weigh<V: QuadVector>(blend: AlphaBlend, source: [&Row; 4], at: usize, terms: &mut Terms) {
    let alpha = Float::<V>::get(source[3], at).clamp(0.0, 1.0);
    for (channel, row) in source.into_iter().enumerate() {
        let [new, _] = blend.factors[channel / 3];
        let term = Float::get(row, at).clamp(0.0, 1.0) * ((alpha * new[1] + new[0]) * 255.0);
        term.bits().store(&mut terms[channel].lanes_mut()[at..]);
    }
    for (factors, [_, old]) in terms[4..].iter_mut().zip(blend.factors) {
        (alpha * old[1] + old[0]).bits().store(&mut factors.lanes_mut()[at..]);
    }
}
