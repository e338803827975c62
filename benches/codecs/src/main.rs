//! Times each block decoder on one thread, at each vector level, beside the fastest crate that decodes the format.
//! Its growth is the time per texel for ten layers over that for one. Then times the encoders, whose peer is Mesa in
//! `make bench`. Arguments select the rows whose names contain them.

mod astc;
mod bcn_etc;
mod fxt1_atc_pvrtc;
#[path = "../../../src/texel/tests/blocks/pictures.rs"]
#[allow(dead_code, reason = "shared with the tests")]
mod pictures;
#[path = "../../../src/texel/tests/blocks/support.rs"]
#[allow(dead_code, reason = "shared with the tests")]
mod support;

use std::hint::black_box;
use tepui_base::simd::SimdLevel;
use tepui_texel::Extent;
use tepui_texel::block::{self, BlockFormat, DecodedFormat};

const SIZE: u32 = 1024;
const EXTENT: Extent = Extent::new(SIZE, SIZE, 1);
const LAYERS: u32 = 10;
const RUNS: usize = 15;

/// Decodes a case's blocks into memory of 16 bytes a texel, aligned for any type.
type Decode = Box<dyn FnMut(&mut [u8])>;

struct Case {
    name: String,
    format: BlockFormat,
    output: DecodedFormat,
    blocks: Vec<u8>,
    peers: Vec<(&'static str, Decode)>,
}

fn main() {
    let filters: Vec<String> = std::env::args().skip(1).collect();
    let is_wanted = |name: &str| filters.is_empty() || filters.iter().any(|filter| name.contains(filter));
    println!("Mtexel/s of processor time on {EXTENT}, best of {RUNS} runs\n");
    let levels: String = SimdLevel::available().map(|level| format!("{:>10}", level.name())).collect();
    println!("{:<28}{levels}{:>8}{:>25}{:>8}", "decoder", "growth", "fastest crate", "ratio");
    let mut memory = vec![0_u128; EXTENT.volume().unwrap()];
    let mut layers = vec![0_u64; EXTENT.volume().unwrap() * LAYERS as usize];
    for case in
        bcn_etc::cases().chain(fxt1_atc_pvrtc::cases()).chain(astc::cases()).filter(|case| is_wanted(&case.name))
    {
        report(case, bytemuck::cast_slice_mut(&mut memory), bytemuck::cast_slice_mut(&mut layers));
    }

    println!("\n{:<28}{levels}", "encoder");
    for (name, format) in
        bcn_etc::FORMATS.into_iter().chain(fxt1_atc_pvrtc::ENCODERS).filter(|(name, _)| is_wanted(name))
    {
        let texels = pictures::Picture::Clouds.draw(SIZE, format.encoded_from().unwrap());
        let speeds = SimdLevel::available()
            .map(|level| speed(|| drop(black_box(support::encode(format, level, &texels, EXTENT)))));
        println!("{name:<28}{}", speeds.map(|speed| format!("{speed:>10.0}")).collect::<String>());
    }
}

fn report(Case { name, format, output, blocks, peers }: Case, memory: &mut [u8], layers: &mut [u8]) {
    print!("{name:<28}");
    let mut ours = 0.0;
    for level in SimdLevel::available() {
        ours = speed(|| {
            let out = support::texel_grid(black_box(&mut *memory), output, EXTENT);
            block::decode(format, level, support::block_grid(&blocks, format, EXTENT), EXTENT, output, out);
        });
        print!("{ours:>10.0}");
    }
    let (extent, blocks) = (Extent { depth: LAYERS, ..EXTENT }, blocks.repeat(LAYERS as usize));
    let layered = speed(|| {
        let out = support::texel_grid(black_box(&mut *layers), output, extent);
        block::decode(format, SimdLevel::current(), support::block_grid(&blocks, format, extent), extent, output, out);
    });
    print!("{:>7.2}x", ours / (layered * f64::from(LAYERS)));
    let speeds = peers.into_iter().map(|(peer, mut decode)| (peer, speed(|| decode(black_box(&mut *memory)))));
    match speeds.max_by(|left, right| left.1.total_cmp(&right.1)) {
        Some((peer, theirs)) => println!("{peer:>18}{theirs:>7.0}{:>7.1}x", ours / theirs),
        None => println!("{:>25}", "none"),
    }
}

fn speed(mut work: impl FnMut()) -> f64 {
    let run = |_| {
        let start = processor_seconds();
        work();
        processor_seconds() - start
    };
    f64::from(SIZE * SIZE) / 1e6 / (0..RUNS).map(run).fold(f64::MAX, f64::min)
}

/// Counts every thread, in case a peer starts some.
fn processor_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: `time` is a valid place for the result.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
