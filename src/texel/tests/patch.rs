//! `Image::patch` against the general copy into a region.

use tepui_texel::block::AstcProfile;
use tepui_texel::{BlockFormat, Extent, Image, ImageRef, Layout, Offset, Region};

const FORMAT: BlockFormat = BlockFormat::Astc { footprint: [6, 5, 1], profile: AstcProfile::Linear };
const EXTENT: Extent = Extent::new(14, 10, 2);

/// Every start and size along one axis that the rules for compressed sub-images allow.
fn spans(limit: u32, block: u32) -> impl Iterator<Item = (u32, u32)> + Clone {
    let all =
        (0..limit).step_by(block as usize).flat_map(move |start| (0..=limit - start).map(move |size| (start, size)));
    all.filter(move |(start, size)| start + size == limit || size % block == 0)
}

#[test]
fn writes_the_blocks_that_a_copy_does() {
    let source: Vec<u8> = (1..=255).collect();
    for (x, width) in spans(EXTENT.width, 6) {
        for (y, height) in spans(EXTENT.height, 5) {
            for (z, depth) in spans(EXTENT.depth, 1) {
                let region = Region::new(Offset::new(x, y, z), Extent::new(width, height, depth));
                let [mut patched, mut expected] = [(); 2].map(|()| Image::new(FORMAT, EXTENT).unwrap());
                let taken = patched.patch(region, |bytes| source.get(..bytes)).is_some();
                assert_eq!(taken, !region.extent.is_empty(), "{region:?}");
                let blocks = ImageRef::new(&source, Layout::tight(FORMAT, region.extent).unwrap());
                tepui_texel::copy(blocks, expected.region_mut(region));
                assert_eq!(patched.bytes(), expected.bytes(), "{region:?}");
            }
        }
    }
}
