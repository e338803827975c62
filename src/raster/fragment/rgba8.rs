//! The fast path for writing and alpha-blending linear RGBA8 and BGRA8, as nearly all drawing does.

use tepui_base::vector::{Float, Int, QuadVector};
use tepui_shader::{LANES, Mask, Row};

use super::load_store::Rows;
use super::shaded::Shaded;
use super::span::{PixelPosition, all_lanes};
use crate::lanes::lanes_in;
use crate::target::BandImage;
use crate::{Blend, BlendFunction, BlendOperand, Equation, Factor};

/// A sum whose factors depend on the source's alpha alone, as nearly all blending in real programs does.
#[derive(Clone, Copy)]
pub struct AlphaBlend {
    /// For colour, then alpha: the source's factor, then the destination's, each as `a + b * alpha`.
    factors: [[[f32; 2]; 2]; 2],
}

impl AlphaBlend {
    const REPLACE: Self = Self { factors: [[[1.0, 0.0], [0.0, 0.0]]; 2] };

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

    /// Whether a source whose alpha is one takes the destination's place.
    fn opaque_replaces(&self) -> bool {
        self.factors.iter().all(|[new, old]| new[0] + new[1] == 1.0 && old[0] + old[1] == 0.0)
    }

    /// Whether a source whose alpha is zero changes nothing.
    fn clear_vanishes(&self) -> bool {
        self.factors[0][0][0] == 0.0 && self.factors.iter().all(|[_, old]| old[0] == 1.0)
    }

    #[inline(always)]
    fn weigh<V: QuadVector>(&self, source: [&Row; 4], at: usize) -> Weighted<V> {
        let alpha = Float::<V>::get(source[3], at).clamp(0.0, 1.0);
        let mut weighted = Weighted { terms: [alpha; 4], factors: [alpha; 4] };
        for (channel, row) in source.into_iter().enumerate() {
            let [new, old] = self.factors[channel / 3];
            weighted.terms[channel] = Float::get(row, at).clamp(0.0, 1.0) * ((alpha * new[1] + new[0]) * 255.0);
            weighted.factors[channel] = alpha * old[1] + old[0];
        }
        weighted
    }
}

/// For each channel, the source's term and the destination's factor.
struct Weighted<V> {
    terms: [Float<V>; 4],
    factors: [Float<V>; 4],
}

/// Alpha or padding is the last byte.
#[derive(Clone, Copy)]
pub struct ByteWriter {
    pub swaps_red_and_blue: bool,
    /// The bits that are always set.
    pub filled: u32,
    /// The bits that keep their values.
    pub kept: u32,
    pub blend: Option<AlphaBlend>,
}

/// What some colours do to the texels below them.
enum Effect {
    None,
    Replace,
    Blend(AlphaBlend),
}

impl ByteWriter {
    #[inline(always)]
    pub fn write<V: QuadVector>(self, shaded: &Shaded, image: &mut BandImage, packed: &mut Row) {
        let (source, quads) = (self.in_order(shaded.color), shaded.quads);
        match self.effect::<V>(source[3], 4 * quads.count) {
            Effect::None => {}
            Effect::Replace => {
                self.pack::<V>(source, 4 * quads.count, packed);
                for (sample, &live) in quads.live[..shaded.samples].iter().enumerate() {
                    let mut rows = Rows::new(image, sample, shaded.first_row);
                    if quads.is_strip && live == Mask::MAX {
                        for at in (0..LANES).step_by(V::LANES) {
                            rows.span(quads.place(at / 4), 4).store([Int::<V>::get(packed, at); 2]);
                        }
                        continue;
                    }
                    for (quad, &texels) in packed.0.as_chunks().0[..quads.count].iter().enumerate() {
                        rows.store_quad(quads.place(quad), texels, (live >> (4 * quad)) as u32);
                    }
                }
            }
            Effect::Blend(blend) if shaded.samples == 1 => {
                self.blend_quads::<V>(&blend, source, &Shaded { samples: 1, ..*shaded }, image);
            }
            Effect::Blend(blend) => self.blend_quads::<V>(&blend, source, shaded, image),
        }
    }

    #[inline(always)]
    fn blend_quads<V: QuadVector>(self, blend: &AlphaBlend, source: [&Row; 4], shaded: &Shaded, image: &mut BandImage) {
        let quads = shaded.quads;
        if quads.is_strip && shaded.samples == 1 && quads.live[0] == Mask::MAX {
            let mut rows = Rows::new(image, 0, shaded.first_row);
            for at in (0..LANES).step_by(V::LANES) {
                let mut texels = rows.span(quads.place(at / 4), 4);
                texels.store([self.merge(&blend.weigh::<V>(source, at), texels.load()[0]); 2]);
            }
            return;
        }
        let mut rest = quads.any_live();
        while rest != 0 {
            let at = rest.trailing_zeros() as usize & !(V::LANES - 1);
            let mut places = [0; 4];
            for (quad, place) in places[..V::QUADS].iter_mut().enumerate() {
                *place = quads.place((at / 4 + quad).min(quads.count - 1));
            }
            let part = disjoint_lanes(&places[..V::QUADS], (rest >> at) as u32 & all_lanes::<V>());
            rest ^= Mask::from(part) << at;

            let weighted = blend.weigh::<V>(source, at);
            let (mut previous, mut new) = (Int::<V>::from(0), Int::from(0));
            for (sample, &live) in quads.live[..shaded.samples].iter().enumerate() {
                let mut rows = Rows::new(image, sample, shaded.first_row);
                let old = Int::<V>::from_quads(
                    #[inline(always)]
                    |quad| rows.load_quad(places[quad]),
                );
                // The samples of a pixel are mostly alike.
                if sample == 0 || old.equal(previous).to_bits() != all_lanes::<V>() {
                    (previous, new) = (old, self.merge(&weighted, old));
                }
                for (quad, &place) in places[..V::QUADS].iter().enumerate() {
                    rows.store_quad(place, new.quad(quad), ((live >> at) as u32 & part) >> (4 * quad));
                }
            }
        }
    }

    /// Writes lanes that are lone pixels. `places` reaches to the end of the last vector that has a live lane.
    #[inline(always)]
    pub fn write_pixels<V: QuadVector>(
        self,
        color: [&Row; 4],
        (places, mut live): (&[PixelPosition], Mask),
        mut rows: Rows,
        packed: &mut Row,
    ) {
        let source = self.in_order(color);
        match self.effect::<V>(source[3], places.len()) {
            Effect::None => {}
            Effect::Replace => {
                self.pack::<V>(source, places.len(), packed);
                for lane in lanes_in(live) {
                    *rows.texel(places[lane]) = packed.0[lane % LANES].to_ne_bytes();
                }
            }
            Effect::Blend(blend) => {
                while live != 0 {
                    let at = live.trailing_zeros() as usize & !(V::LANES - 1);
                    let (places, mut old, mut new) = (&places[at..at + V::LANES], [[0; 4]; 4], [0; 16]);
                    for (old, &place) in old.as_flattened_mut().iter_mut().zip(places) {
                        *old = u32::from_ne_bytes(*rows.texel(place));
                    }
                    self.merge(&blend.weigh::<V>(source, at), Int::from_quads(|quad| old[quad])).store(&mut new);
                    // A pixel that an earlier lane has changed is read again, with all the lanes after it.
                    for lane in lanes_in(live >> at & Mask::from(all_lanes::<V>())) {
                        let texel = rows.texel(places[lane % V::LANES]);
                        if u32::from_ne_bytes(*texel) != old.as_flattened()[lane % 16] {
                            break;
                        }
                        (*texel, live) = (new[lane % 16].to_ne_bytes(), live & (live - 1));
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn in_order(self, [red, green, blue, alpha]: [&Row; 4]) -> [&Row; 4] {
        if self.swaps_red_and_blue { [blue, green, red, alpha] } else { [red, green, blue, alpha] }
    }

    /// Blending is cheaper where alpha is one in all `lanes`, or zero in all. The first tells whether to look.
    #[inline(always)]
    fn effect<V: QuadVector>(&self, alphas: &Row, lanes: usize) -> Effect {
        let unblended = if self.kept == 0 { Effect::Replace } else { Effect::Blend(AlphaBlend::REPLACE) };
        let Some(blend) = self.blend else { return unblended };
        let first = alphas.floats()[0];
        let is_opaque = first == 1.0 && blend.opaque_replaces();
        if is_opaque || (first == 0.0 && self.filled == 0 && blend.clear_vanishes()) {
            let mut same = Int::<V>::from(u32::MAX);
            for at in (0..lanes).step_by(V::LANES) {
                same = same & Float::get(alphas, at).equal(first);
            }
            if same.to_bits() == all_lanes::<V>() {
                return if is_opaque { unblended } else { Effect::None };
            }
        }
        Effect::Blend(blend)
    }

    #[inline(always)]
    fn pack<V: QuadVector>(self, source: [&Row; 4], lanes: usize, packed: &mut Row) {
        for at in (0..lanes).step_by(V::LANES) {
            let mut scaled = [Float::<V>::from(1.0); 4];
            for (scaled, row) in scaled.iter_mut().zip(source) {
                *scaled = scaled.min(Float::get(row, at)) * 255.0;
            }
            (Int::round_to_bytes(scaled) | self.filled).put(packed, at);
        }
    }

    /// The texels that take the place of `old`.
    #[inline(always)]
    fn merge<V: QuadVector>(self, weighted: &Weighted<V>, old: Int<V>) -> Int<V> {
        let mut sums = weighted.terms;
        for (channel, sum) in sums.iter_mut().enumerate() {
            *sum = *sum + (old >> (8 * channel as u32) & 255).to_float() * weighted.factors[channel];
        }
        (Int::round_to_bytes(sums) | self.filled) & !self.kept | old & self.kept
    }
}

/// Of the `lanes` of some quads: all, or those of the first quad that has any, if two of them are the same pixel.
#[inline(always)]
fn disjoint_lanes(places: &[PixelPosition], lanes: u32) -> u32 {
    for later in 1..places.len() {
        for earlier in 0..later {
            if places[earlier] == places[later] && lanes >> (4 * earlier) & lanes >> (4 * later) & 15 != 0 {
                return lanes & 15 << (lanes.trailing_zeros() & !3);
            }
        }
    }
    lanes
}
