//! Copies a rectangle, stretched or mirrored, as `glBlitFramebuffer` does (OpenGL 4.6, section 18.3.1).

use std::ops::Range;

use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;

use super::bands::for_each_band;
use super::convert::RowConverter;
use super::floats::FloatRows;
use crate::codec::words::for_texel_size;
use crate::{Channel, ColorSpace, Conversion, Extent, ImageMut, ImageRef, Offset, PixelFormat, Region};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Filter {
    #[default]
    Nearest,
    Linear,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Aspects {
    #[default]
    Color,
    Depth,
    Stencil,
    DepthStencil,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Blit {
    /// x0, y0, x1 and y1 in the source. They may be in either order and lie outside it.
    pub from: [i32; 4],
    /// The same in the destination.
    pub to: [i32; 4],
    /// In the given destination. Only x and y count.
    pub scissor: Option<Region>,
    /// Integers, depth and stencil are never filtered.
    pub filter: Filter,
    pub aspects: Aspects,
    pub src_space: ColorSpace,
    pub dst_space: ColorSpace,
    /// Where the given source and destination lie in the images that `from` and `to` refer to. Only x and y count.
    pub origins: [Offset; 2],
}

impl Blit {
    /// The texels that are read and those that are written, in the first slices of images of these sizes.
    pub fn regions(&self, src: Extent, dst: Extent) -> Option<[Region; 2]> {
        let [x, y] = self.axes(src, dst)?;
        let region = |x: Range<u32>, y: Range<u32>| {
            Region::new(Offset::new(x.start, y.start, 0), Extent::new(x.len() as u32, y.len() as u32, 1))
        };
        Some([region(x.read(), y.read()), region(x.written, y.written)])
    }

    fn axes(&self, src: Extent, dst: Extent) -> Option<[BlitAxis; 2]> {
        let scissor = self.scissor.unwrap_or(Region::whole(dst));
        let [x, y] = [0, 1].map(|axis| {
            let start = scissor.offset.to_array()[axis];
            let end = start.saturating_add(scissor.extent.to_array()[axis]).min(dst.to_array()[axis]);
            let ends = |rectangle: [i32; 4], origin: Offset| {
                [rectangle[axis], rectangle[axis + 2]].map(|end| i64::from(end) - i64::from(origin.to_array()[axis]))
            };
            let (from, to) = (ends(self.from, self.origins[0]), ends(self.to, self.origins[1]));
            BlitAxis::new(from, to, src.to_array()[axis], start..end)
        });
        Some([x?, y?]).filter(|_| !src.is_empty())
    }
}

/// Blits from the first slice of `src` to every slice of `dst`, both uncompressed. A pixel whose centre maps to outside
/// the source keeps its value.
pub fn blit(src: ImageRef<'_>, dst: ImageMut<'_>, blit: &Blit) {
    let _float = FloatGuard::new();
    let formats = src.format().plain().zip(dst.format().plain()).expect("a blit needs uncompressed images");
    let Some([x, y]) = blit.axes(src.extent(), dst.extent()) else { return };
    let extent = Extent::new(x.written.len() as u32, y.written.len() as u32, dst.extent().depth);
    let dst = dst.region(Region::new(Offset::new(x.written.start, y.written.start, 0), extent));

    let filterable = formats.0.is_color() && !formats.0.kind().is_integer();
    if blit.filter == Filter::Linear && filterable && (x.is_stretched() || y.is_stretched()) {
        let floats = FloatRows::new(SimdLevel::current(), (formats.0, blit.src_space), (formats.1, blit.dst_space));
        linear(src, dst, [x, y], &floats);
    } else {
        nearest(src, dst, [x, y], &converter(formats, blit));
    }
}

fn converter((from, to): (PixelFormat, PixelFormat), blit: &Blit) -> RowConverter<'static> {
    let conversion = Conversion { src_space: blit.src_space, dst_space: blit.dst_space, ..Conversion::default() };
    match blit.aspects {
        Aspects::Depth if to.has_stencil() => RowConverter::keeping(SimdLevel::current(), from, to, Channel::Stencil),
        Aspects::Stencil if to.has_depth() => RowConverter::keeping(SimdLevel::current(), from, to, Channel::Depth),
        _ => RowConverter::new(SimdLevel::current(), from, to, &conversion),
    }
}

/// Maps the centre of destination pixel `i` to the source position `(origin + i * step) / scale`, exactly.
struct BlitAxis {
    origin: i128,
    step: i128,
    scale: i128,
    src_size: u32,
    written: Range<u32>,
}

impl BlitAxis {
    /// `None` if no pixel is written.
    fn new(from: [i64; 2], to: [i64; 2], src_size: u32, clip: Range<u32>) -> Option<Self> {
        let ends = if to[0] < to[1] { [from[0], from[1], to[0], to[1]] } else { [from[1], from[0], to[1], to[0]] };
        let [s0, s1, d0, d1] = ends.map(i128::from);
        if s0 == s1 || d0 == d1 {
            return None;
        }
        let (step, scale) = (2 * (s1 - s0), 2 * (d1 - d0));
        let origin = s0 * scale + (1 - 2 * d0) * (s1 - s0);
        // The pixels with 0 <= origin + i * step <= last.
        let last = i128::from(src_size) * scale - 1;
        let (low, high) = if step > 0 { (-origin, last - origin) } else { (origin - last, origin) };
        let start = (-(-low).div_euclid(step.abs())).max(d0).max(clip.start.into());
        let end = (high.div_euclid(step.abs()) + 1).min(d1).min(clip.end.into());
        (start < end).then_some(Self { origin, step, scale, src_size, written: start as u32..end as u32 })
    }

    fn is_stretched(&self) -> bool {
        self.step.abs() != self.scale
    }

    /// The numerator for the `index`th written pixel.
    fn position(&self, index: u32) -> i128 {
        self.origin + i128::from(self.written.start + index) * self.step
    }

    fn nearest(&self, index: u32) -> u32 {
        (self.position(index) / self.scale) as u32
    }

    /// The source pixels that either filter may read.
    fn read(&self) -> Range<u32> {
        let (first, last) = (self.nearest(0), self.nearest(self.written.len() as u32 - 1));
        first.min(last).saturating_sub(1)..(first.max(last) + 2).min(self.src_size)
    }

    /// The two source pixels around a position, clamped to the edge, and the weight of the second.
    fn pair(&self, index: u32) -> ([u32; 2], f32) {
        let position = (self.position(index) - self.scale / 2).clamp(0, i128::from(self.src_size - 1) * self.scale);
        let (first, rest) = ((position / self.scale) as u32, (position % self.scale) as i64);
        ([first, first + u32::from(rest != 0)], (rest as f64 / self.scale as i64 as f64) as f32)
    }
}

fn nearest(src: ImageRef<'_>, dst: ImageMut<'_>, [x, y]: [BlitAxis; 2], converter: &RowConverter<'_>) {
    fn pick<const N: usize>(row: &[u8], columns: &[u32], out: &mut [u8]) {
        let row = row.as_chunks::<N>().0;
        out.as_chunks_mut::<N>().0.iter_mut().zip(columns).for_each(|(out, &column)| *out = row[column as usize]);
    }

    let (size, width) = (src.block_bytes(), dst.extent().width);
    let columns: Option<Vec<_>> = (x.step != x.scale).then(|| (0..width).map(|index| x.nearest(index)).collect());
    let straight = x.nearest(0) as usize * size;
    for_each_band(dst, converter.texel_work(), |offset, mut band| {
        let mut picked = vec![0; columns.as_ref().map_or(0, |columns| columns.len() * size)];
        let (extent, mut picked_from) = (band.extent(), None);
        for line in 0..extent.height {
            let source = y.nearest(offset.y + line);
            let mut row = src.row(source, 0);
            if let Some(columns) = &columns {
                if picked_from.replace(source) != Some(source) {
                    for_texel_size!(size, pick(row, columns, &mut picked));
                }
                row = &picked;
            } else {
                row = &row[straight..][..width as usize * size];
            }
            (0..extent.depth).for_each(|slice| converter.row(row, band.row_mut(line, slice)));
        }
    });
}

fn linear(src: ImageRef<'_>, dst: ImageMut<'_>, [x, y]: [BlitAxis; 2], floats: &FloatRows) {
    let columns: Vec<_> = (0..dst.extent().width).map(|index| x.pair(index)).collect();
    let ([a, b], [c, d]) = (columns[0].0, columns[columns.len() - 1].0);
    let span = a.min(c) as usize..b.max(d) as usize + 1;
    for_each_band(dst, 32, |offset, mut band| {
        let mut buffer = vec![[0.0; 4]; 2 * span.len() + columns.len()];
        let (blended, rest) = buffer.split_at_mut(span.len());
        let (scratch, filtered) = rest.split_at_mut(span.len());
        let extent = band.extent();
        for line in 0..extent.height {
            let ([first, second], weight) = y.pair(offset.y + line);
            let part = |row| &src.row(row, 0)[span.start * floats.src_size..span.end * floats.src_size];
            let rows = [(part(first), 1.0 - weight), (part(second), weight)];
            floats.read_weighted(rows.into_iter(), blended.as_flattened_mut(), scratch.as_flattened_mut());
            for (out, &(pair, weight)) in filtered.iter_mut().zip(&columns) {
                let [a, b] = pair.map(|column| blended[column as usize - span.start]);
                *out = if weight == 0.0 { a } else { std::array::from_fn(|c| a[c] * (1.0 - weight) + b[c] * weight) };
            }
            (0..extent.depth).for_each(|slice| floats.write(filtered.as_flattened(), band.row_mut(line, slice)));
        }
    });
}
