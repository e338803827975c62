//! Routes that need no intermediate rows, because what they convert fits one lane.

use super::rows::Moves;
use crate::codec::{Number, Source};
use crate::simd::Level;
use crate::vector::{Int, MAX_LANES, Vector, dispatch};
use crate::{Channel, ColorSpace, Kind, PixelFormat};

trait LaneMap {
    /// The bytes that a lane takes in the source and in the destination: 1, 2 or 4.
    fn sizes(&self) -> [usize; 2];
    fn map<V: Vector>(&self, lanes: Int<V>) -> Int<V>;
}

#[inline(always)]
fn map_lanes<V: Vector>(route: &(impl LaneMap + Copy), src: &[u8], dst: &mut [u8]) {
    // A local copy tells the compiler that the stores cannot change it.
    let route = *route;
    let [src_size, dst_size] = route.sizes();
    let (mut src, mut dst) = (src.chunks_exact(V::LANES * src_size), dst.chunks_exact_mut(V::LANES * dst_size));
    for (src, dst) in (&mut src).zip(&mut dst) {
        route.map(Int::<V>::load_bytes(src, src_size)).store_bytes(dst, dst_size);
    }
    let (src, dst) = (src.remainder(), dst.into_remainder());
    if !src.is_empty() {
        let mut padded = [0; 4 * MAX_LANES];
        padded[..src.len()].copy_from_slice(src);
        route.map(Int::<V>::load_bytes(&padded, src_size)).store_bytes(&mut padded, dst_size);
        dst.copy_from_slice(&padded[..dst.len()]);
    }
}

/// Between arrays of the same channels, where every element is treated alike.
#[derive(Clone, Copy)]
pub struct Elements {
    from: Number,
    to: Number,
    sizes: [usize; 2],
}

impl Elements {
    pub fn new(from: PixelFormat, to: PixelFormat) -> Option<Self> {
        let arrays = from.channels == to.channels && from.encoding.is_array() && to.encoding.is_array();
        let same_sign = !from.kind().is_integer() || from.kind() == to.kind();
        if !arrays || !same_sign || to.field(Channel::Padding).is_some() {
            return None;
        }
        let number = |format: PixelFormat| Some(Number::new(format, format.fields().next()?, ColorSpace::Linear));
        Some(Self { from: number(from)?, to: number(to)?, sizes: [from, to].map(|f| f.encoding.element_bytes()) })
    }

    pub fn run(&self, level: Level, src: &[u8], dst: &mut [u8]) {
        dispatch!(level, map_lanes(self, src, dst));
    }
}

impl LaneMap for Elements {
    #[inline(always)]
    fn sizes(&self) -> [usize; 2] {
        self.sizes
    }

    #[inline(always)]
    fn map<V: Vector>(&self, lanes: Int<V>) -> Int<V> {
        self.to.encode(self.from.decode(lanes))
    }
}

/// Between small unsigned normalised texels, such as 565 and RGBA8: one multiplication for each channel.
#[derive(Clone, Copy)]
pub struct Rescale {
    fields: [Scaled; 4],
    constant: u32,
    sizes: [usize; 2],
}

#[derive(Clone, Copy, Default)]
struct Scaled {
    from_shift: u32,
    mask: u32,
    scale: f32,
    to_shift: u32,
}

impl Rescale {
    pub fn new(moves: &Moves) -> Option<Self> {
        // With ten bits or fewer, the product is further from a tie than a float's error, so it rounds exactly.
        let suits = |format: PixelFormat| {
            format.kind() == Kind::Unorm
                && matches!(format.texel_bytes(), 1 | 2 | 4)
                && format.fields().all(|field| field.bits <= 10)
        };
        if !suits(moves.from) || !suits(moves.to) {
            return None;
        }
        let (mut fields, mut constant) = ([Scaled::default(); 4], 0);
        for (scaled, (source, to)) in fields.iter_mut().zip(moves.iter()) {
            match source {
                Source::Zero => {}
                Source::One => constant |= to.mask() << to.shift,
                Source::Field(from) => {
                    let (mask, scale) = (from.mask(), to.mask() as f32 / from.mask() as f32);
                    *scaled = Scaled { from_shift: from.shift.into(), mask, scale, to_shift: to.shift.into() };
                }
            }
        }
        Some(Self { fields, constant, sizes: [moves.from, moves.to].map(PixelFormat::texel_bytes) })
    }

    pub fn run(&self, level: Level, src: &[u8], dst: &mut [u8]) {
        dispatch!(level, map_lanes(self, src, dst));
    }
}

impl LaneMap for Rescale {
    #[inline(always)]
    fn sizes(&self) -> [usize; 2] {
        self.sizes
    }

    #[inline(always)]
    fn map<V: Vector>(&self, lanes: Int<V>) -> Int<V> {
        let mut texels = Int::from(self.constant);
        for field in &self.fields {
            texels = texels
                | (((lanes >> field.from_shift) & field.mask).to_float() * field.scale).round() << field.to_shift;
        }
        texels
    }
}
