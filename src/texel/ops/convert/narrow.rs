//! Routes that need no intermediate rows, because what they convert fits one lane.

use super::moves::Moves;
use crate::codec::{ChannelCodec, ChannelSource};
use crate::{Channel, Channels, ColorSpace, NumericType, PixelFormat};
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, MAX_LANES, Vector, dispatch};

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

/// Between arrays of the same channels, where every element is treated alike, but for alpha beside sRGB.
#[derive(Clone, Copy, PartialEq)]
pub struct ElementRoute {
    color: [ChannelCodec; 2],
    /// For every fourth element, if that differs.
    alpha: Option<[ChannelCodec; 2]>,
}

impl ElementRoute {
    pub fn new(formats: [PixelFormat; 2], spaces: [ColorSpace; 2]) -> Option<Self> {
        let [from, to] = formats;
        let arrays = from.channels == to.channels && from.encoding.is_array() && to.encoding.is_array();
        let same_sign = !from.kind().is_integer() || from.kind() == to.kind();
        let linear = spaces == [ColorSpace::Linear; 2];
        let alike = linear || matches!(to.channels, Channels::Rgb | Channels::Rgba | Channels::Bgra);
        if !arrays || !same_sign || !alike || to.channels.list().contains(&Channel::Padding) {
            return None;
        }
        let (read, written) = (from.fields().next()?, to.fields().next()?);
        let numbers =
            |[src, dst]: [ColorSpace; 2]| [ChannelCodec::new(from, read, src), ChannelCodec::new(to, written, dst)];
        let alpha = (!linear && to.channels.count() == 4).then(|| numbers([ColorSpace::Linear; 2]));
        Some(Self { color: numbers(spaces), alpha })
    }

    pub fn run(&self, level: SimdLevel, src: &[u8], dst: &mut [u8]) {
        #[inline(always)]
        fn kernel<V: Vector>(route: &ElementRoute, src: &[u8], dst: &mut [u8]) {
            // Naming the commonest pairs gives each a loop with no choices in it.
            macro_rules! named {
                ($($from:ident to $to:ident, $alpha:expr;)*) => {$({
                    let named = ElementRoute { color: [ChannelCodec::$from, ChannelCodec::$to], alpha: $alpha };
                    if *route == named {
                        return map_lanes::<V>(&named, src, dst);
                    }
                })*};
            }
            named! {
                UNORM8 to FLOAT, None;
                FLOAT to UNORM8, None;
                HALF to FLOAT, None;
                FLOAT to HALF, None;
                SRGB8 to FLOAT, Some([ChannelCodec::UNORM8, ChannelCodec::FLOAT]);
                FLOAT to SRGB8, Some([ChannelCodec::FLOAT, ChannelCodec::UNORM8]);
            }
            map_lanes::<V>(route, src, dst);
        }
        dispatch!(level, kernel(self, src, dst));
    }
}

impl LaneMap for ElementRoute {
    #[inline(always)]
    fn sizes(&self) -> [usize; 2] {
        [self.color[0].bytes(), self.color[1].bytes()]
    }

    #[inline(always)]
    fn map<V: Vector>(&self, lanes: Int<V>) -> Int<V> {
        let color = self.color[1].encode(self.color[0].decode(lanes));
        match self.alpha {
            Some([from, to]) => Int::from_mask(0x8888_8888, 0).select(to.encode(from.decode(lanes)), color),
            None => color,
        }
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
            format.kind() == NumericType::Unorm
                && matches!(format.texel_bytes(), 1 | 2 | 4)
                && format.fields().all(|field| field.bits <= 10)
        };
        if !suits(moves.from) || !suits(moves.to) {
            return None;
        }
        let (mut fields, mut constant) = ([Scaled::default(); 4], 0);
        for (scaled, (source, to)) in fields.iter_mut().zip(moves.iter()) {
            match source {
                ChannelSource::Zero => {}
                ChannelSource::One => constant |= to.mask() << to.shift,
                ChannelSource::Field(from) => {
                    let (mask, scale) = (from.mask(), to.mask() as f32 / from.mask() as f32);
                    *scaled = Scaled { from_shift: from.shift.into(), mask, scale, to_shift: to.shift.into() };
                }
            }
        }
        Some(Self { fields, constant, sizes: [moves.from, moves.to].map(PixelFormat::texel_bytes) })
    }

    pub fn run(&self, level: SimdLevel, src: &[u8], dst: &mut [u8]) {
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
