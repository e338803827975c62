//! The sizes of footprints and of weight grids.

/// The size of a footprint or of a weight grid: 2 to 12 each way when flat, 2 to 6 when solid.
#[derive(Clone, Copy)]
pub struct GridSize {
    size: [u8; 3],
    /// Tells shapes of as many dimensions apart.
    pub key: u8,
}

impl GridSize {
    pub const KEYS: usize = 125;
    pub const COUNT: usize = 2 * Self::KEYS;

    pub const fn new(size: [u8; 3]) -> Self {
        let [x, y, z] = size;
        Self { size, key: if z == 1 { (x - 2) * 11 + (y - 2) } else { (x - 2) * 25 + (y - 2) * 5 + (z - 2) } }
    }

    #[inline(always)]
    pub fn size(self) -> [usize; 3] {
        self.size.map(usize::from)
    }

    #[inline(always)]
    pub fn volume(self) -> usize {
        self.size().iter().product()
    }

    /// Tells all shapes apart.
    pub fn index(self) -> usize {
        usize::from(self.is_solid()) * Self::KEYS + usize::from(self.key)
    }

    pub fn is_solid(self) -> bool {
        self.size[2] > 1
    }

    pub fn fits(self, outer: Self) -> bool {
        self.size.iter().zip(outer.size).all(|(inner, outer)| *inner <= outer)
    }

    /// Every position, in raster order.
    pub fn positions(self) -> impl Iterator<Item = [usize; 3]> {
        let [width, height, depth] = self.size();
        (0..depth).flat_map(move |z| (0..height).flat_map(move |y| (0..width).map(move |x| [x, y, z])))
    }
}
