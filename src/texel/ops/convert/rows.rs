//! Picks the cheapest way from one uncompressed format to another.

use super::color::ColorRoute;
use super::conversion::Conversion;
use super::depth::DepthStencilRoute;
use super::moves::Moves;
use super::narrow::{ElementRoute, Rescale};
use super::shuffle::Shuffle;
use crate::{Channel, ColorSpace, ImageMut, ImageRef, Luminance, NumericType, PixelFormat};
use tepui_base::simd::SimdLevel;

/// All routes give what the general two would, except that a copy keeps every bit.
enum Route<'a> {
    Copy,
    Shuffle(Shuffle),
    Rescale(Rescale),
    Elements(ElementRoute),
    Color(ColorRoute<'a>),
    DepthStencil(DepthStencilRoute<'a>),
}

pub struct RowConverter<'a> {
    level: SimdLevel,
    from: PixelFormat,
    to: PixelFormat,
    route: Route<'a>,
}

impl<'a> RowConverter<'a> {
    pub fn new(level: SimdLevel, from: PixelFormat, to: PixelFormat, conversion: &Conversion<'a>) -> Self {
        let conversion = simplify(from, to, conversion);
        let Conversion { swap_src, src_space, hook, luminance, clamp, dst_space, swap_dst } = conversion;
        let direct = hook.is_none() && luminance != Luminance::Sum && !(swap_src || swap_dst || clamp);
        let untouched = direct && src_space == ColorSpace::Linear && dst_space == ColorSpace::Linear;
        let route = if untouched && from == to {
            Route::Copy
        } else if !from.is_color() || !to.is_color() {
            Route::DepthStencil(DepthStencilRoute::new(from, to, conversion))
        } else {
            let moves = || {
                let moves = Moves::new(from, to, luminance);
                Shuffle::new(&moves).map(Route::Shuffle).or_else(|| Rescale::new(&moves).map(Route::Rescale))
            };
            let elements = || ElementRoute::new([from, to], [src_space, dst_space]).map(Route::Elements);
            (direct.then(elements).flatten())
                .or_else(|| untouched.then(moves).flatten())
                .unwrap_or_else(|| Route::Color(ColorRoute::new(level, from, to, conversion)))
        };
        Self { level, from, to, route }
    }

    /// Converts only one of depth and stencil; the destination's `kept` channel stays as it is.
    pub fn keeping(level: SimdLevel, from: PixelFormat, to: PixelFormat, kept: Channel) -> Self {
        let route = DepthStencilRoute::new(from, to, Conversion::default()).without(kept);
        Self { level, from, to, route: Route::DepthStencil(route) }
    }

    pub fn is_copy(&self) -> bool {
        matches!(self.route, Route::Copy)
    }

    /// The cost of a texel, in bytes copied.
    pub fn texel_work(&self) -> usize {
        let bytes = self.from.texel_bytes().max(self.to.texel_bytes());
        if matches!(self.route, Route::Color(_) | Route::DepthStencil(_)) { bytes + 16 } else { bytes }
    }

    /// The two rows hold the same number of texels.
    pub fn row(&self, src: &[u8], dst: &mut [u8]) {
        match &self.route {
            Route::Copy => dst.copy_from_slice(src),
            Route::Shuffle(route) => route.run(self.level, src, dst),
            Route::Rescale(route) => route.run(self.level, src, dst),
            Route::Elements(route) => route.run(self.level, src, dst),
            Route::Color(route) => route.run(self.level, src, dst),
            Route::DepthStencil(route) => route.run(self.level, src, dst),
        }
    }

    /// Converts an image of the same extent on this thread.
    pub fn image(&self, src: ImageRef<'_>, mut dst: ImageMut<'_>) {
        if src.is_tight() && dst.is_tight() {
            return self.row(src.bytes(), dst.into_bytes());
        }
        let extent = dst.extent();
        for z in 0..extent.depth {
            for y in 0..extent.height {
                self.row(src.row(y, z), dst.row_mut(y, z));
            }
        }
    }
}

/// Drops the steps that cannot change the result.
fn simplify<'a>(from: PixelFormat, to: PixelFormat, conversion: &Conversion<'a>) -> Conversion<'a> {
    let mut steps = *conversion;
    steps.swap_src &= from.encoding.element_bytes() > 1;
    steps.swap_dst &= to.encoding.element_bytes() > 1;
    if steps.luminance == Luminance::Sum && !to.channels.list().contains(&Channel::Luminance) {
        steps.luminance = Luminance::Red;
    }
    if from.is_color() && from.kind().is_integer() {
        steps.hook = None;
    }
    let computes = steps.hook.is_some() || steps.luminance == Luminance::Sum;
    steps.clamp &=
        !from.kind().is_integer() && to.kind() != NumericType::Unorm && (computes || from.kind() != NumericType::Unorm);
    if !computes && steps.src_space == steps.dst_space {
        (steps.src_space, steps.dst_space) = (ColorSpace::Linear, ColorSpace::Linear);
    }
    steps
}
