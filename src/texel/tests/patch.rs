//! `Image::patch` against the general copy into a region.

use tepui_texel::block::AstcProfile;
use tepui_texel::{BlockFormat, Extent, Image, ImageRef, Layout, Offset, Region};

const FORMAT: BlockFormat = BlockFormat::Astc { footprint: [6, 5, 1], profile: AstcProfile::Linear };
const EXTENT: Extent = Extent::new(14, 10, 2);

/// Every start and size along one axis, and whether the rules for compressed sub-images allow it.
fn spans(limit: u32, block: u32) -> impl Iterator<Item = (u32, u32, bool)> + Clone {
    let all = (0..=limit).flat_map(move |start| (0..=limit + 1).map(move |size| (start, size)));
    all.map(move |(start, size)| {
        let ends_well = start + size == limit || (start + size < limit && size % block == 0);
        (start, size, size > 0 && start % block == 0 && ends_well)
    })
}

#[test]
fn takes_exactly_the_regions_of_whole_blocks() {
    let source: Vec<u8> = (1..=255).collect();
    for (x, width, x_legal) in spans(EXTENT.width, 6) {
        for (y, height, y_legal) in spans(EXTENT.height, 5) {
            for (z, depth, z_legal) in spans(EXTENT.depth, 1) {
                let region = Region::new(Offset::new(x, y, z), Extent::new(width, height, depth));
                let [mut patched, mut expected] = [(); 2].map(|()| Image::new(FORMAT, EXTENT).unwrap());
                let taken = patched.patch(region, |bytes| source.get(..bytes)).is_some();
                assert_eq!(taken, x_legal && y_legal && z_legal, "{region:?}");
                if taken {
                    let blocks = ImageRef::new(&source, Layout::tight(FORMAT, region.extent).unwrap());
                    tepui_texel::copy(blocks, expected.region_mut(region));
                }
                assert_eq!(patched.bytes(), expected.bytes(), "{region:?}");
            }
        }
    }
}
