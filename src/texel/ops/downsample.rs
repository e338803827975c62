//! Makes a mipmap level from the one before it, with a box filter.

use super::bands::for_each_band;
use super::floats::FloatRows;
use crate::{ColorSpace, Extent, ImageMut, ImageRef, NumericType, PixelFormat};
use tepui_base::FloatGuard;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{Int, Vector, dispatch};

/// The axes that shrink from level to level. The others count layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axes {
    X,
    Xy,
    Xyz,
}

impl Axes {
    /// The extent of the next level.
    pub fn halve(self, Extent { width, height, depth }: Extent) -> Extent {
        let half = |size: u32| if size > 1 { size / 2 } else { size };
        match self {
            Self::X => Extent::new(half(width), height, depth),
            Self::Xy => Extent::new(half(width), half(height), depth),
            Self::Xyz => Extent::new(half(width), half(height), half(depth)),
        }
    }
}

/// Each texel of `dst` becomes the mean of the area that it covers in `src`, taken in linear light. Integers and
/// stencil are picked, not averaged. Both images have the same format, an uncompressed one.
pub fn downsample(src: ImageRef<'_>, dst: ImageMut<'_>, axes: Axes, space: ColorSpace) {
    assert!(dst.extent() == axes.halve(src.extent()) && dst.format() == src.format(), "not the next level");
    let format = src.format().plain().expect("blocks are decoded first");
    downsample_plain(SimdLevel::current(), format, src, dst, space);
}

pub(super) fn downsample_plain(level: SimdLevel, format: PixelFormat, src: ImageRef, dst: ImageMut, space: ColorSpace) {
    let _float = FloatGuard::new();
    let (from, to) = (src.extent(), dst.extent());
    let [x, y, z] = [0, 1, 2].map(|axis| ShrinkAxis { from: from.to_array()[axis], to: to.to_array()[axis] });
    let bytes = format.kind() == NumericType::Unorm && format.fields().all(|field| field.bits == 8);
    let halves_bytes =
        bytes && space == ColorSpace::Linear && x.from == 2 * x.to && y.from <= 2 * y.to && z.from == z.to;
    let floats =
        (!halves_bytes && !format.kind().is_integer()).then(|| FloatRows::new(level, (format, space), (format, space)));

    let size = format.texel_bytes();
    for_each_band(dst, if halves_bytes { 4 * size } else { 128 }, |offset, mut band| {
        let extent = band.extent();
        let mut scratch = floats.as_ref().map(|_| FilterRows::new());
        for (row, slice) in (0..extent.depth).flat_map(|slice| (0..extent.height).map(move |row| (row, slice))) {
            let (rows, slices) = (y.taps(offset.y + row), z.taps(offset.z + slice));
            let (first, out) = (src.row(rows[0].0, slices[0].0), band.row_mut(row, slice));
            if halves_bytes {
                halve_bytes(level, size, [first, src.row(rows[1].0, slices[0].0)], out);
            } else if format.kind().is_integer() || format.has_stencil() {
                out.chunks_exact_mut(size).zip(first.chunks(2 * size)).for_each(|(a, b)| a.copy_from_slice(&b[..size]));
            }
            if let (Some(floats), Some(scratch)) = (&floats, &mut scratch) {
                let taps = slices.into_iter().flat_map(|(z, far)| rows.map(|(y, near)| (src.row(y, z), far * near)));
                filter_row(floats, x, taps, out, scratch);
            }
        }
    });
}

#[derive(Clone, Copy)]
struct ShrinkAxis {
    from: u32,
    to: u32,
}

impl ShrinkAxis {
    /// The source texels under `index`, with the share of each. An odd size spreads over three.
    #[inline]
    fn taps(self, index: u32) -> [(u32, f32); 3] {
        let first = 2 * index;
        if self.from == self.to {
            [(index, 1.0), (index, 0.0), (index, 0.0)]
        } else if self.from == 2 * self.to {
            [(first, 0.5), (first + 1, 0.5), (first, 0.0)]
        } else {
            let share = |part: u32| part as f32 / self.from as f32;
            [(first, share(self.to - index)), (first + 1, share(self.to)), (first + 2, share(index + 1))]
        }
    }
}

/// Destination texels filtered at a time.
const RUN: usize = 128;

struct FilterRows([[f32; 4 * (2 * RUN + 1)]; 2]);

impl FilterRows {
    fn new() -> Self {
        Self([[0.0; _]; 2])
    }
}

fn filter_row<'a>(
    floats: &FloatRows,
    x: ShrinkAxis,
    rows: impl Iterator<Item = (&'a [u8], f32)> + Clone,
    out: &mut [u8],
    FilterRows([columns, spare]): &mut FilterRows,
) {
    let (size, components) = (floats.src_size, floats.components);
    for (start, out) in (0..).step_by(RUN).zip(out.chunks_mut(RUN * size)) {
        let count = out.len() / size;
        let span = 2 * start..(2 * (start + count) + 1).min(x.from as usize);
        let columns = &mut columns[..span.len() * components];
        let parts = rows.clone().map(|(row, weight)| (&row[span.start * size..span.end * size], weight));
        floats.read_weighted(parts, columns, spare);
        let filtered = &mut spare[..count * components];
        match components {
            1 => filter_columns::<1>(x, start as u32, columns, filtered),
            _ => filter_columns::<4>(x, start as u32, columns, filtered),
        }
        floats.write(filtered, out);
    }
}

fn filter_columns<const N: usize>(x: ShrinkAxis, start: u32, columns: &[f32], filtered: &mut [f32]) {
    let (columns, filtered) = (columns.as_chunks::<N>().0, filtered.as_chunks_mut::<N>().0);
    if x.from == x.to {
        filtered.copy_from_slice(columns);
    } else if x.from == 2 * x.to {
        for (out, &[a, b]) in filtered.iter_mut().zip(columns.as_chunks().0) {
            *out = std::array::from_fn(|c| a[c] * 0.5 + b[c] * 0.5);
        }
    } else {
        // The weights of `ShrinkAxis::taps`, stepped along the row.
        let (share, middle) = (1.0 / x.from as f32, x.to as f32);
        let mut last = start as f32;
        for (index, out) in filtered.iter_mut().enumerate() {
            let three = [columns[2 * index], columns[2 * index + 1], columns[2 * index + 2]];
            let (a, b, c) = ((middle - last) * share, middle * share, (last + 1.0) * share);
            *out = std::array::from_fn(|i| three[0][i] * a + three[1][i] * b + three[2][i] * c);
            last += 1.0;
        }
    }
}

/// The rounded mean of 2x2 texels whose channels are bytes.
fn halve_bytes(level: SimdLevel, size: usize, rows: [&[u8]; 2], out: &mut [u8]) {
    #[inline(always)]
    fn sized<const N: usize>([above, below]: [&[u8]; 2], out: &mut [u8]) {
        let pairs = above.chunks_exact(2 * N).zip(below.chunks_exact(2 * N));
        for (out, (above, below)) in out.as_chunks_mut::<N>().0.iter_mut().zip(pairs) {
            for c in 0..N {
                let sum = [above[c], above[N + c], below[c], below[N + c]].into_iter().map(u16::from).sum::<u16>();
                out[c] = ((sum + 2) >> 2) as u8;
            }
        }
    }
    let done = if size == 4 { dispatch!(level, halve_words(rows, out)) } else { 0 };
    let (rows, out) = (rows.map(|row| &row[2 * done..]), &mut out[done..]);
    level.vectorize(
        #[inline(always)]
        || match size {
            1 => sized::<1>(rows, out),
            2 => sized::<2>(rows, out),
            3 => sized::<3>(rows, out),
            _ => sized::<4>(rows, out),
        },
    );
}

/// Sums the even and the odd bytes of four-byte texels apart, 16 bits each. Returns how many bytes it wrote.
#[inline(always)]
fn halve_words<V: Vector>([above, below]: [&[u8]; 2], out: &mut [u8]) -> usize {
    const EVEN: u32 = 0x00ff_00ff;
    let step = 4 * V::LANES;
    let pairs = above.chunks_exact(2 * step).zip(below.chunks_exact(2 * step));
    for (out, (above, below)) in out.chunks_exact_mut(step).zip(pairs) {
        let [a, b] = Int::<V>::load_bytes(above, 4).deinterleave(Int::load_bytes(&above[step..], 4));
        let [c, d] = Int::<V>::load_bytes(below, 4).deinterleave(Int::load_bytes(&below[step..], 4));
        let even = (a & EVEN) + (b & EVEN) + (c & EVEN) + (d & EVEN) + 0x0002_0002;
        let odd = ((a >> 8) & EVEN) + ((b >> 8) & EVEN) + ((c >> 8) & EVEN) + ((d >> 8) & EVEN) + 0x0002_0002;
        ((even >> 2) & EVEN | (odd << 6) & !EVEN).store_bytes(out, 4);
    }
    out.len() - out.len() % step
}
