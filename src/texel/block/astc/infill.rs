//! "Weight Infill": how the weights of a grid spread over the texels of a block.

use super::grid_size::GridSize;
use super::sequence::MAX_WEIGHTS;

/// The four grid points around a texel, and their shares in sixteenths. A point past the grid's edge has no share.
#[derive(Clone, Copy)]
pub struct Taps {
    pub points: [u8; 4],
    pub shares: [u8; 4],
}

impl Taps {
    #[inline(always)]
    pub fn weight(&self, grid: &[u8; MAX_WEIGHTS]) -> u8 {
        let point = |index: usize| grid[usize::from(self.points[index]) % MAX_WEIGHTS];
        let tap = |index: usize| u32::from(point(index)) * u32::from(self.shares[index]);
        ((tap(0) + tap(1) + tap(2) + tap(3) + 8) >> 4) as u8
    }

    fn bilinear(corner: usize, row: usize, [across, down, _]: [usize; 3]) -> ([usize; 4], [usize; 4]) {
        let both = (across * down + 8) >> 4;
        (
            [corner, corner + 1, corner + row, corner + row + 1],
            [16 + both - across - down, across - both, down - both, both],
        )
    }

    /// Walks from the near corner to the far one, first along the axis with the largest fraction.
    fn simplex(corner: usize, strides: [usize; 3], fractions: [usize; 3]) -> ([usize; 4], [usize; 4]) {
        let mut axes = [0, 1, 2].map(|axis| (fractions[axis], strides[axis]));
        axes.sort_unstable();
        let [(least, third), (middle, second), (most, first)] = axes;
        let points = [0, first, first + second, first + second + third].map(|step| corner + step);
        (points, [16 - most, most - middle, middle - least, least])
    }
}

pub struct Infill {
    /// One for each texel.
    pub taps: Box<[Taps]>,
    /// Every texel has a grid point of its own.
    pub is_identity: bool,
    /// The same taps laid out for shuffles. Empty for a solid footprint.
    #[cfg(target_arch = "x86_64")]
    pub runs: Box<[super::avx2::RunTaps]>,
}

impl Infill {
    #[cold]
    pub fn new(footprint: GridSize, grid: GridSize) -> Box<Self> {
        let (texels, points) = (footprint.size(), grid.size());
        let strides = [1, points[0], points[0] * points[1]];
        let scales = [0, 1, 2].map(|axis| (1024 + texels[axis] / 2) / (texels[axis] - 1).max(1) * (points[axis] - 1));
        let taps_at = |position: [usize; 3]| {
            let sixteenths = [0, 1, 2].map(|axis| (scales[axis] * position[axis] + 32) >> 6);
            let corner = (0..3).map(|axis| sixteenths[axis] / 16 * strides[axis]).sum();
            let fractions = sixteenths.map(|coordinate| coordinate % 16);
            let (points, shares) = if footprint.is_solid() {
                Taps::simplex(corner, strides, fractions)
            } else {
                Taps::bilinear(corner, strides[1], fractions)
            };
            Taps { points: points.map(|point| point as u8), shares: shares.map(|share| share as u8) }
        };
        let taps: Box<[Taps]> = footprint.positions().map(taps_at).collect();
        Box::new(Self {
            is_identity: texels == points,
            #[cfg(target_arch = "x86_64")]
            runs: if footprint.is_solid() { Box::default() } else { super::avx2::RunTaps::arrange(&taps) },
            taps,
        })
    }
}
