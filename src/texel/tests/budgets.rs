//! The memory limit and the cache of decoded texels. Both belong to the process, so this file holds one test.

use tepui_base::lanes::Row;
use tepui_base::{Bytes, OutOfMemory, memory};
use tepui_texel::sample::{BoundTexture, Lod, SampleRequest, Sampler, ShaderTexture as _, TextureView};
use tepui_texel::{BlockFormat, Extent, Image};

const KIB: usize = 1 << 10;

/// A BC1 image whose texels are all white, and take eight times its bytes when decoded.
fn white(size: u32) -> Image {
    let mut image = Image::new(BlockFormat::Bc1 { alpha: false }, Extent::new(size, size, 1)).unwrap();
    image.view_mut().into_bytes().fill(0xff);
    image.view_mut().into_bytes().chunks_mut(8).for_each(|block| block[4..].fill(0));
    image
}

fn sample(image: &Image, batches: usize) {
    let bound = BoundTexture::new(&TextureView::default(), &Sampler::default(), [image.view()]);
    let coords = Row(std::array::from_fn(|lane| (lane as f32 / 64.0).to_bits()));
    let request = SampleRequest {
        mask: !0,
        channels: 15,
        coords: [&coords; 4],
        compare: None,
        lod: Lod::Implicit,
        offset: [0; 3],
    };
    let mut texels = [Row::ZERO; 4];
    for _ in 0..batches {
        bound.sample(&request, &mut Default::default(), &mut texels);
        assert_eq!(texels, [Row::splat(1.0_f32.to_bits()); 4]);
    }
}

#[test]
fn the_cache_stays_in_its_budget_and_yields_to_the_client() {
    // SAFETY: no other thread of this process reads the environment meanwhile.
    unsafe {
        std::env::set_var("TEPUI_TEXTURE_CACHE", "600K");
        std::env::set_var("TEPUI_MEMORY_LIMIT", "1M");
    }
    let images = [256, 256, 256, 512].map(white);
    let stored = memory::in_use();
    let cached = || (memory::in_use() - stored) / KIB;

    sample(&images[0], 1);
    assert_eq!(cached(), 0, "a glance is served from the blocks");
    let sizes = images.each_ref().map(|image| {
        sample(image, 500);
        cached()
    });
    assert_eq!(sizes, [256, 512, 512, 512], "the third evicts the first, and the fourth never fits");

    let small = [128, 128].map(white);
    let stored = stored + small.iter().map(|image| image.span()).sum::<usize>();
    let cached = || (memory::in_use() - stored) / KIB;
    sample(&small[0], 1);
    assert_eq!(cached(), 576, "a small image is decoded at once while there is room");
    sample(&small[1], 1);
    assert_eq!(cached(), 576, "but a glance evicts nothing");
    sample(&small[1], 500);
    assert_eq!(cached(), 384);

    let rest = Bytes::zeroed(1024 * KIB - stored).unwrap();
    assert_eq!(
        Bytes::zeroed(1).unwrap_err(),
        OutOfMemory::OverLimit { requested: 1, in_use: 1024 * KIB, limit: 1024 * KIB }
    );
    sample(&images[0], 500);
    drop((rest, images, small));
    assert_eq!(memory::in_use(), 0);
}
