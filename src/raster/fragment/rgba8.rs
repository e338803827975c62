//! The fast path for writing and alpha-blending linear RGBA8 and BGRA8, as nearly all drawing does.

use tepui_base::vector::{Float, Int, QuadVector};
use tepui_shader::{LANES, Mask, Row};

use super::load_store::{QuadTexels, Rows};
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
    /// A source whose alpha is one takes the destination's place.
    opaque_replaces: bool,
    /// A source whose alpha is zero changes nothing.
    clear_vanishes: bool,
}

impl AlphaBlend {
    const REPLACE: Self = Self { factors: [[[1.0, 0.0], [0.0, 0.0]]; 2], opaque_replaces: true, clear_vanishes: false };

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
        let factors = [lines(blend.color)?, lines(blend.alpha)?];
        Some(Self {
            factors,
            opaque_replaces: factors.iter().all(|[new, old]| new[0] + new[1] == 1.0 && old[0] + old[1] == 0.0),
            clear_vanishes: factors[0][0][0] == 0.0 && factors.iter().all(|[_, old]| old[0] == 1.0),
        })
    }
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
enum Effect<'a> {
    None,
    Replace,
    Blend(&'a AlphaBlend),
}

impl ByteWriter {
    #[inline(always)]
    pub fn write<V: QuadVector>(&self, shaded: &Shaded, image: &mut BandImage, spare: &mut [Row; 4]) {
        let (source, quads) = (self.in_order(shaded.color), shaded.quads);
        let [new, old, spare @ ..] = spare;
        let mut blender = match self.effect::<V>(source[3], 4 * quads.count) {
            Effect::None => return,
            Effect::Replace => {
                self.pack::<V>(source, 4 * quads.count, new);
                None
            }
            Effect::Blend(&blend) => Some(Blender { writer: *self, blend, source, has_blended: false }),
        };
        for (sample, &live) in quads.live[..shaded.samples].iter().enumerate() {
            let mut rows = Rows::new(image, sample, shaded.first_row);
            if quads.is_strip && live == Mask::MAX {
                let [lower, upper] = rows.strip(quads.place(0), 4);
                if let Some(blender) = &mut blender {
                    for at in (0..LANES).step_by(V::LANES) {
                        blender.update(at, Int::<V>::load_rows([&lower[2 * at..], &upper[2 * at..]], 4)[0], old, new);
                    }
                    blender.has_blended = true;
                }
                for at in (0..LANES).step_by(V::LANES) {
                    Int::store_rows([Int::<V>::get(new, at); 2], [&mut lower[2 * at..], &mut upper[2 * at..]], 4);
                }
                continue;
            }
            match (rows.quads::<V>(quads), &mut blender) {
                (Some(texels), Some(blender)) => blender.write_quads::<V>(texels, (quads.count, live), old, new),
                (Some(mut texels), None) => {
                    for quad in 0..quads.count {
                        texels.store(quad, live, new, None);
                    }
                }
                (None, _) => self.write_at_edge::<V>(shaded, live, rows, spare),
            }
        }
    }

    /// For a batch with a quad that reaches past the end of the image.
    #[inline(always)]
    fn write_at_edge<V: QuadVector>(self, shaded: &Shaded, live: Mask, rows: Rows, spare: &mut [Row; 2]) {
        let mut places = Row::ZERO;
        for at in (0..LANES).step_by(V::LANES) {
            shaded.quads.places::<V>(at).put(&mut places, at);
        }
        self.write_pixels::<V>(shaded.color, (&places.0, live), rows, spare);
    }

    /// Writes lanes that are lone pixels. `places` reaches to the end of the last vector that has a live lane.
    #[inline(always)]
    pub fn write_pixels<V: QuadVector>(
        self,
        color: [&Row; 4],
        (places, mut live): (&[PixelPosition], Mask),
        rows: Rows,
        [new, starts]: &mut [Row; 2],
    ) {
        V::outlined(
            #[inline(always)]
            || {
                let (source, mut texels) = (self.in_order(color), rows.pixels::<V, 4>(places, starts));
                match self.effect::<V>(source[3], places.len()) {
                    Effect::None => {}
                    Effect::Replace => {
                        self.pack::<V>(source, places.len(), new);
                        for lane in lanes_in(live) {
                            *texels.get(lane) = new.0[lane % LANES].to_ne_bytes();
                        }
                    }
                    Effect::Blend(blend) => {
                        while live != 0 {
                            let (at, mut old) = (live.trailing_zeros() as usize & !(V::LANES - 1), [0; 16]);
                            let stored = texels.load::<V>(at);
                            stored.store(&mut old);
                            self.merge(blend, source, at, stored).put(new, at);
                            // A pixel that an earlier lane has changed is read again, with all the lanes after it.
                            for lane in lanes_in(live & Mask::from(all_lanes::<V>()) << at) {
                                let texel = texels.get(lane);
                                if u32::from_ne_bytes(*texel) != old[lane % V::LANES] {
                                    break;
                                }
                                (*texel, live) = (new.0[lane % LANES].to_ne_bytes(), live & (live - 1));
                            }
                        }
                    }
                }
            },
        );
    }

    #[inline(always)]
    fn in_order(self, [red, green, blue, alpha]: [&Row; 4]) -> [&Row; 4] {
        if self.swaps_red_and_blue { [blue, green, red, alpha] } else { [red, green, blue, alpha] }
    }

    /// Blending is cheaper where alpha is one in all `lanes`, or zero in all. The first tells whether to look.
    #[inline(always)]
    fn effect<V: QuadVector>(&self, alphas: &Row, lanes: usize) -> Effect<'_> {
        let unblended = if self.kept == 0 { Effect::Replace } else { Effect::Blend(&AlphaBlend::REPLACE) };
        let Some(blend) = &self.blend else { return unblended };
        let first = alphas.floats()[0];
        let is_opaque = first == 1.0 && blend.opaque_replaces;
        if is_opaque || (first == 0.0 && self.filled == 0 && blend.clear_vanishes) {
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

    /// The texels that take the place of `old`, for the lanes from `at` on.
    #[inline(always)]
    fn merge<V: QuadVector>(self, blend: &AlphaBlend, source: [&Row; 4], at: usize, old: Int<V>) -> Int<V> {
        let alpha = Float::<V>::get(source[3], at).clamp(0.0, 1.0);
        let mut sums = [alpha; 4];
        for (channel, sum) in sums.iter_mut().enumerate() {
            let [of_new, of_old] = blend.factors[channel / 3];
            let term = Float::get(source[channel], at).clamp(0.0, 1.0) * ((alpha * of_new[1] + of_new[0]) * 255.0);
            *sum = term + (old >> (8 * channel as u32) & 255).to_float() * (alpha * of_old[1] + of_old[0]);
        }
        let new = Int::round_to_bytes(sums);
        if self.filled | self.kept == 0 { new } else { (new | self.filled) & !self.kept | old & self.kept }
    }
}

/// Blends a batch over each sample in turn. The samples of a pixel are mostly alike, so the last result is kept.
struct Blender<'a> {
    writer: ByteWriter,
    blend: AlphaBlend,
    source: [&'a Row; 4],
    /// The `new` texels are what blending makes of the `old`.
    has_blended: bool,
}

impl Blender<'_> {
    /// Makes `stored` the old texels of the lanes from `at` on.
    #[inline(always)]
    fn update<V: QuadVector>(&self, at: usize, stored: Int<V>, old: &mut Row, new: &mut Row) {
        if !self.has_blended || stored.equal(Int::get(old, at)).to_bits() != all_lanes::<V>() {
            stored.put(old, at);
            self.writer.merge(&self.blend, self.source, at, stored).put(new, at);
        }
    }

    #[inline(always)]
    fn write_quads<V: QuadVector>(
        &mut self,
        mut texels: QuadTexels,
        (count, live): (usize, Mask),
        old: &mut Row,
        new: &mut Row,
    ) {
        let mut stale = 0..count;
        loop {
            for at in (4 * stale.start / V::LANES * V::LANES..4 * stale.end).step_by(V::LANES) {
                self.update(at, texels.load::<V>(at), old, new);
            }
            self.has_blended = true;
            // Where primitives overlap, a quad is blended again with what the one before has left.
            match (stale.start..count).find(|&quad| !texels.store(quad, live, new, Some(old))) {
                Some(quad) => stale = quad..quad + 1,
                None => return,
            }
        }
    }
}
