//! The decoder for LDR blocks with AVX2. Real pictures change mode from block to block, so tables take the place of
//! branches, but for what few blocks have: several partitions, or two planes. Texels go sixteen at a time, one channel
//! to a vector.

mod barrier;
mod color;
mod endpoints;
mod headers;
mod sequence;
mod weights;

use std::arch::x86_64::*;

use arrayvec::ArrayVec;
use bytemuck::{Zeroable, cast, must_cast};
use color::{half, interleave_bytes, interleave_halves, rounded, unorm8};
use endpoints::EndpointTable;
use headers::HeaderCache;
use sequence::{Unpacked, UnpackedColors, UnpackedWeights};
use weights::{RunWeights, SECOND_PLANE};

use super::color::HALF_ONE;
use super::footprint::{Footprint, MAX_TEXELS, RUN};
use super::header::Header;
use super::portable;
use super::sequence::SequenceValues;
use super::tile::{BATCH, Block, DecodeMode, Tile, TileLine};
pub use weights::RunTaps;

/// Fills a tile from each run's endpoints and weights, by channel. A function would not be inlined with its closures.
macro_rules! paint {
    ($output:expr, $tile:expr, $is_opaque:expr, |$run:ident| $ends:expr, $weights:expr) => {
        match $output {
            DecodeMode::Half => {
                for ($run, lines) in $tile.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                    *lines = must_cast(interleave_halves(paint!(@ half, HALF_ONE as i16, $is_opaque, $ends, $weights)));
                }
            }
            DecodeMode::Srgb8 => {
                for ($run, line) in $tile.iter_mut().enumerate() {
                    *line = must_cast(interleave_bytes(paint!(@ rounded, 0xFF, $is_opaque, $ends, $weights)));
                }
            }
            DecodeMode::Unorm8 => {
                for ($run, line) in $tile.iter_mut().enumerate() {
                    *line = must_cast(interleave_bytes(paint!(@ unorm8, 0xFF, $is_opaque, $ends, $weights)));
                }
            }
        }
    };
    (@ $convert:ident, $one:expr, $is_opaque:expr, $ends:expr, $weights:expr) => {{
        let (ends, weights) = ($ends, $weights);
        let channel = |index: usize| $convert(_mm256_maddubs_epi16(ends[index], weights[index]));
        [channel(0), channel(1), channel(2), if $is_opaque { _mm256_set1_epi16($one) } else { channel(3) }]
    }};
}

type Plane = [RunWeights; MAX_TEXELS / RUN];

/// One block on its way through the stages.
struct BlockState {
    /// `None` leaves the block to the portable decoder.
    header: Option<Header<'static>>,
    stored_colors: UnpackedColors,
    stored_weights: UnpackedWeights,
    colors: SequenceValues,
    weights: SequenceValues,
    endpoints: EndpointTable,
}

impl BlockState {
    fn blank() -> Self {
        Self {
            header: None,
            stored_colors: Unpacked::blank(),
            stored_weights: Unpacked::blank(),
            colors: [0; _],
            weights: [0; _],
            endpoints: EndpointTable::BLACK,
        }
    }
}

/// Decoding a block is one long chain of dependent instructions. Taking a batch through it in short stages lets the
/// processor overlap the chains.
pub struct BatchDecoder {
    footprint: &'static Footprint,
    headers: &'static HeaderCache,
    output: DecodeMode,
    /// This grows as needed, since a sampler decodes single blocks.
    states: ArrayVec<BlockState, BATCH>,
    planes: [Plane; 2],
}

impl BatchDecoder {
    #[inline(always)]
    pub fn new(footprint: &'static Footprint, output: DecodeMode) -> Self {
        Self {
            footprint,
            headers: HeaderCache::get(footprint),
            output,
            states: ArrayVec::new(),
            planes: Zeroable::zeroed(),
        }
    }

    /// Takes up to [`BATCH`] blocks.
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    pub fn decode(&mut self, blocks: &[Block], mut tiles: &mut [TileLine], tile_lines: usize) {
        self.prepare(blocks);
        for (state, block) in self.states.iter().zip(blocks) {
            let tile = tiles.split_off_mut(..tile_lines).expect("a batch's blocks have room");
            let Some(header) = &state.header else {
                portable::decode_block(block, self.footprint, self.output, Tile(tile));
                continue;
            };
            let [first, second] = &mut self.planes;
            weights::infill::<0>(header, &state.weights, first);
            if header.partitions == 1 && !header.mode.dual_plane {
                let (ends, is_opaque) = (state.endpoints.of_first_partition(), header.is_opaque());
                paint!(self.output, tile, is_opaque, |run| ends, [first[run]; 4]);
            } else {
                paint_mixed(header, state, first, second, self.output, tile);
            }
        }
    }

    /// Finds each block's endpoints and its grid of weights.
    #[inline(never)]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
    fn prepare(&mut self, blocks: &[Block]) {
        while self.states.len() < blocks.len() {
            self.states.push(BlockState::blank());
        }
        let states = &mut self.states[..blocks.len()];
        for (state, &block) in states.iter_mut().zip(blocks) {
            self.headers.parse(u128::from_le_bytes(block), &mut state.header);
        }
        macro_rules! stage {
            (|$index:pat, $state:ident, $header:ident| $work:block) => {
                for ($index, $state) in states.iter_mut().enumerate() {
                    if let Some($header) = &$state.header $work
                }
            };
        }
        stage!(|index, state, header| {
            state.stored_colors.split_colors(header, cast(blocks[index]));
            state.stored_weights.split_weights(header, cast(blocks[index]));
        });
        stage!(|_, state, header| {
            state.stored_colors.read(&mut state.colors, |stored| stored);
            weights::unquantize(header, &state.stored_weights, &mut state.weights);
        });
        stage!(|_, state, header| { state.endpoints.fill(header, &state.colors) });
    }
}

/// For a block with several partitions, or two planes.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
fn paint_mixed(
    header: &Header,
    state: &BlockState,
    first_plane: &Plane,
    second_plane: &mut Plane,
    output: DecodeMode,
    tile: &mut [TileLine],
) {
    if header.mode.dual_plane {
        weights::infill::<SECOND_PLANE>(header, &state.weights, second_plane);
    }
    let plane = |channel| if channel == header.second_plane_channel { &*second_plane } else { first_plane };
    let [red, green, blue, alpha] = [plane(0), plane(1), plane(2), plane(3)];
    let ends = &state.endpoints;
    paint!(
        output,
        tile,
        false,
        |run| ends.at_texels(header.pattern, run),
        [red[run], green[run], blue[run], alpha[run]]
    );
}
