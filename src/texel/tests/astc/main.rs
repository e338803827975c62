//! The ASTC decoder against astcenc, and against itself across vector levels.

mod astcenc;
mod blocks;
mod decoding;
mod encoding;

use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{self, AstcProfile, BlockFormat, DecodedFormat, Grid};

#[rustfmt::skip]
const FOOTPRINTS: [[u8; 3]; 24] = [
    [4, 4, 1], [5, 4, 1], [5, 5, 1], [6, 5, 1], [6, 6, 1], [8, 5, 1], [8, 6, 1], [8, 8, 1],
    [10, 5, 1], [10, 6, 1], [10, 8, 1], [10, 10, 1], [12, 10, 1], [12, 12, 1],
    [3, 3, 3], [4, 3, 3], [4, 4, 3], [4, 4, 4], [5, 4, 4], [5, 5, 4], [5, 5, 5], [6, 5, 5], [6, 6, 5], [6, 6, 6],
];

const HALF_MAGENTA: [u16; 4] = [0x3C00, 0, 0x3C00, 0x3C00];

/// Tightly packed blocks, and the texels that they cover.
struct Picture {
    footprint: [u8; 3],
    extent: Extent,
    blocks: Vec<u8>,
}

impl Picture {
    /// The blocks one under another, so that in a flat footprint each block's texels stay together.
    fn column(footprint: [u8; 3], blocks: &[u128]) -> Self {
        let [width, height, depth] = footprint.map(u32::from);
        let extent = Extent::new(width, height * blocks.len() as u32, depth);
        Self { footprint, extent, blocks: blocks.iter().flat_map(|block| block.to_le_bytes()).collect() }
    }

    fn format(&self, profile: AstcProfile) -> BlockFormat {
        BlockFormat::Astc { footprint: self.footprint, profile }
    }

    fn block_grid<B>(&self, bytes: B) -> Grid<B> {
        let counts = self.extent.in_blocks(self.footprint.map(u32::from).into());
        Grid::tight(bytes, counts.width as usize * 16, counts.height as usize)
    }

    fn texel_grid<B>(&self, bytes: B, decoded: DecodedFormat) -> Grid<B> {
        Grid::tight(bytes, self.extent.width as usize * decoded.texel_bytes(), self.extent.height as usize)
    }

    fn decode<T: bytemuck::Pod>(&self, profile: AstcProfile, decoded: DecodedFormat, level: SimdLevel) -> Vec<[T; 4]> {
        let mut texels = vec![[T::zeroed(); 4]; self.extent.volume().unwrap()];
        let out = self.texel_grid(bytemuck::cast_slice_mut(&mut texels), decoded);
        block::decode(self.format(profile), level, self.block_grid(&self.blocks), self.extent, decoded, out);
        texels
    }

    fn halves(&self) -> Vec<[u16; 4]> {
        self.decode(AstcProfile::Linear, DecodedFormat::Rgba16Float, SimdLevel::current())
    }

    fn bytes(&self, profile: AstcProfile) -> Vec<[u8; 4]> {
        self.decode(profile, DecodedFormat::Rgba8Unorm, SimdLevel::current())
    }
}
