//! The tables that depend on the block's size. Each entry is made when a block first needs it, and kept.

use once_cell::race::OnceBox;

use super::block_mode::{BlockModes, FLAT_MODES, SOLID_MODES};
use super::grid_size::GridSize;
use super::infill::Infill;
use super::sequence::field;

/// Kernels take texels in raster order, this many at a time.
pub const RUN: usize = 16;
/// 6x6x6, rounded up.
pub const MAX_TEXELS: usize = 256;

const SEEDS: usize = 1024;

/// `OnceBox` takes no lock, so a `fork` while another thread fills an entry leaves the child working.
pub struct Footprint {
    pub shape: GridSize,
    pub modes: &'static BlockModes,
    infills: [OnceBox<Infill>; GridSize::KEYS],
    /// For two, three and four partitions.
    patterns: Box<[OnceBox<PartitionPattern>]>,
}

impl Footprint {
    pub fn get(size: [u8; 3]) -> &'static Self {
        static ALL: [OnceBox<Footprint>; GridSize::COUNT] = [const { OnceBox::new() }; _];
        let shape = GridSize::new(size);
        ALL[shape.index()].get_or_init(|| {
            Box::new(Self {
                shape,
                modes: if shape.is_solid() { &SOLID_MODES } else { &FLAT_MODES },
                infills: [const { OnceBox::new() }; GridSize::KEYS],
                patterns: (0..3 * SEEDS).map(|_| OnceBox::new()).collect(),
            })
        })
    }

    /// `None` if the grid is larger than the footprint, which is illegal.
    #[inline(always)]
    pub fn infill(&self, grid: GridSize) -> Option<&Infill> {
        let entry = &self.infills[usize::from(grid.key)];
        entry.get().or_else(|| grid.fits(self.shape).then(|| entry.get_or_init(|| Infill::new(self.shape, grid))))
    }

    #[inline(always)]
    pub fn pattern(&self, partitions: u32, seed: u32) -> &PartitionPattern {
        self.patterns[(partitions as usize - 2) * SEEDS + seed as usize]
            .get_or_init(|| PartitionPattern::new(self.shape, partitions, seed))
    }
}

/// The partition of each texel, in one cache line. A run is one two-bit field across the words of a row.
#[repr(align(64))]
pub struct PartitionPattern([[u16; RUN]; 2]);

impl PartitionPattern {
    pub const WHOLE: Self = Self([[0; RUN]; 2]);

    /// "Partition Pattern Generation": each partition has a sawtooth over the block, and the highest takes the texel.
    #[cold]
    fn new(shape: GridSize, partitions: u32, seed: u32) -> Box<Self> {
        let random = hash(seed + (partitions - 1) * SEEDS as u32);
        let (by_seed, by_count) = (if seed & 2 != 0 { 4 } else { 5 }, if partitions == 3 { 6 } else { 5 });
        let (x_shift, y_shift) = if seed & 1 != 0 { (by_seed, by_count) } else { (by_count, by_seed) };
        let z_shift = if seed & 0x10 != 0 { x_shift } else { y_shift };
        let spread = if shape.volume() < 31 { 2 } else { 1 };
        let slope = |bit: u32, shift: u32| spread * (field(random.rotate_right(bit), 0, 4).pow(2) >> shift) as usize;
        let sawtooths = [(0, 26, 14), (8, 30, 10), (16, 18, 6), (24, 22, 2)].map(|(xy_bit, z_bit, phase_bit)| {
            let phase = field(random, phase_bit, 6) as usize;
            [slope(xy_bit, x_shift), slope(xy_bit + 4, y_shift), slope(z_bit, z_shift), phase]
        });

        let mut pattern = Box::new(Self::WHOLE);
        for (texel, [x, y, z]) in shape.positions().enumerate() {
            let heights = sawtooths.map(|[dx, dy, dz, phase]| (dx * x + dy * y + dz * z + phase) % 64);
            // `min_by_key` keeps the first of equals, as the specification does.
            let partition = (0..partitions as usize).min_by_key(|&partition| 63 - heights[partition]).unwrap_or(0);
            let (row, shift) = Self::place(texel / RUN);
            pattern.0[row][texel % RUN] |= (partition as u16) << shift;
        }
        pattern
    }

    #[inline(always)]
    fn place(run: usize) -> (usize, usize) {
        (run / 8 % 2, run % 8 * 2)
    }

    /// The words that hold a run, and the position of its field in them.
    #[inline(always)]
    pub fn run(&self, run: usize) -> (&[u16; RUN], usize) {
        let (row, shift) = Self::place(run);
        (&self.0[row], shift)
    }

    #[inline(always)]
    pub fn partition(&self, texel: usize) -> usize {
        let (words, shift) = self.run(texel / RUN);
        usize::from(words[texel % RUN] >> shift & 3)
    }
}

fn hash(mut value: u32) -> u32 {
    value ^= value >> 15;
    value = value.wrapping_sub(value << 17);
    value = value.wrapping_add(value << 7);
    value = value.wrapping_add(value << 4);
    value ^= value >> 5;
    value = value.wrapping_add(value << 16);
    value ^= value >> 7;
    value ^= value >> 3;
    value ^= value << 6;
    value ^ value >> 17
}
