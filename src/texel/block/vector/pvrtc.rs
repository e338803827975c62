//! PVRTC 1 and 2. A lane holds the four blocks around a cell, and gives 4x4 texels: the cell, or at two bits a texel
//! its left or right half. Every mode comes down to each texel's shares of the four blocks, and its weight between
//! colours A and B.

use super::lanes::Lanes;
use crate::block::tables::pvrtc::*;

/// What depends only on where a lane's 16 texels lie in their cell.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct CellLayout {
    /// The first byte of the block that holds each texel.
    own_block: [u8; 16],
    /// For the upper and lower eight texels, and the left and right blocks: the top and the bottom one's shares.
    shares: [[[[u8; 2]; 8]; 2]; 2],
}

impl CellLayout {
    const fn new(left: i32, width: i32) -> Self {
        let mut layout = Self { own_block: [0; 16], shares: [[[[0; 2]; 8]; 2]; 2] };
        const_for!(texel in 0..16 => {
            let (x, y) = (left + texel as i32 % 4, texel as i32 / 4);
            layout.own_block[texel] = 4 * locate(x, y, width).0;
            const_for!(corner in 0..4 => {
                layout.shares[texel / 8][corner / 2][texel % 8][corner % 2] = bilinear_share(corner as u8, x, y, width);
            });
        });
        layout
    }
}

/// Where the modulation data of 16 texels are, among those of the four blocks.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct ModulationBits {
    bytes: [u8; 16],
    /// The bits of a two-bit value, and the bit of a one-bit value.
    low: [u8; 16],
    high: [u8; 16],
    only: [u8; 16],
}

impl ModulationBits {
    const NONE: Self = Self { bytes: [0; 16], low: [0; 16], high: [0; 16], only: [0; 16] };

    const fn set(&mut self, place: usize, x: i32, y: i32, width: i32) {
        let (corner, column, row) = locate(x, y, width);
        let lowest = if width == 4 { 2 * column } else { column & !1 };
        self.bytes[place] = 4 * corner + row as u8;
        (self.low[place], self.high[place], self.only[place]) = (1 << lowest, 2 << lowest, 1 << column);
    }

    const fn of_texels(left: i32, width: i32) -> Self {
        let mut bits = Self::NONE;
        const_for!(texel in 0..16 => { bits.set(texel, left + texel as i32 % 4, texel as i32 / 4, width); });
        bits
    }
}

/// At two bits a texel, the weights in and beside a half cell that are always stored. There are just 16.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Checkerboard {
    bits: ModulationBits,
    /// All ones for the weight whose low bit may be a flag: the first in a block, and the one in its centre.
    is_first: [u8; 16],
    is_centre: [u8; 16],
    /// Which weight lies to the left of each texel, to its right, above and below. A stored texel has its own.
    neighbors: [[u8; 16]; 4],
}

impl Checkerboard {
    const fn new(left: i32) -> Self {
        let mut board =
            Self { bits: ModulationBits::NONE, is_first: [0; 16], is_centre: [0; 16], neighbors: [[0; 16]; 4] };
        const_for!(texel in 0..16 => {
            let (x, y) = (texel as i32 % 4, texel as i32 / 4);
            const_for!(side in 0..4 => {
                let (across, down) = if (x + y) % 2 == 0 { (0, 0) } else { [(-1, 0), (1, 0), (0, -1), (0, 1)][side] };
                let (x, y) = (x + across, y + down);
                // Every second texel of the 6x6 around the half cell, less two corners.
                let place = ((6 * (y + 1) + x + 1) / 2 - 1) as usize;
                let (_, column, row) = locate(left + x, y, 8);
                board.neighbors[side][texel] = place as u8;
                board.bits.set(place, left + x, y, 8);
                board.is_first[place] = if column == 0 && row == 0 { !0 } else { 0 };
                board.is_centre[place] = if column == 4 && row == 2 { !0 } else { 0 };
            });
        });
        board
    }
}

/// `LOCAL_PALETTE` by modulation value, as the blocks' first bytes.
const PALETTE_BLOCKS: [[u8; 16]; 4] = {
    let mut blocks = [[0; 16]; 4];
    const_for!(place in 0..64 => { blocks[place / 16][place % 16] = 4 * LOCAL_PALETTE[place % 16][place / 16]; });
    blocks
};

/// A field of a table for the left and the right half of a cell, in alternate lanes.
macro_rules! by_half {
    ($table:ident $($field:tt)*) => {
        V::from_lanes(|lane| bytemuck::cast($table[lane % 2]$($field)*))
    };
}

/// `columns` holds a top and a bottom block for each edge of `V::BLOCKS` cells.
#[inline(always)]
pub fn planes_4bpp<V: Lanes>(columns: &[u8], kind: PvrtcKind) -> [V; 4] {
    const LAYOUT: [CellLayout; 2] = [CellLayout::new(0, 4); 2];
    const BITS: ModulationBits = ModulationBits::of_texels(0, 4);
    let load = |start: usize| bytemuck::pod_read_unaligned(&columns[start..][..size_of::<V>()]);
    let cells = Cells::<V>::new(load(0), load(16), kind);

    let data = cells.modulation.shuffle(V::constant(BITS.bytes));
    let (low, high) = (data.test8(V::constant(BITS.low)), data.test8(V::constant(BITS.high)));
    let own_block = by_half!(LAYOUT.own_block);
    let flag = cells.modulation_flags(own_block);
    let is_punched = flag.without(cells.is_hard);
    let is_palette = flag.and(cells.is_hard).and(V::constant(u128::MAX << 8));

    let blended = is_punched.select(weights(PUNCH_THROUGH_WEIGHTS, low, high), weights(STANDARD_WEIGHTS, low, high));
    let weight = is_palette.select(low.and(V::splat8(8)), blended);
    let [first, second, third, fourth] = PALETTE_BLOCKS;
    let palette_block = high.select(
        low.select(V::constant(fourth), V::constant(third)),
        low.select(V::constant(second), V::constant(first)),
    );
    let [red, green, blue, alpha] = cells.planes(&LAYOUT, is_palette.select(palette_block, own_block), weight);

    let is_hole = is_punched.and(high).without(low);
    let is_black = is_hole.and(cells.is_second);
    [
        red.without(is_black),
        green.without(is_black),
        blue.without(is_black),
        alpha.without(is_hole).or(cells.least_alpha),
    ]
}

/// `columns` holds a top and a bottom block for each edge of `V::BLOCKS / 2` cells.
#[inline(always)]
pub fn planes_2bpp<V: Lanes>(columns: &[u8], kind: PvrtcKind) -> [V; 4] {
    const LAYOUT: [CellLayout; 2] = [CellLayout::new(0, 8), CellLayout::new(4, 8)];
    const BITS: [ModulationBits; 2] = [ModulationBits::of_texels(0, 8), ModulationBits::of_texels(4, 8)];
    const BOARD: [Checkerboard; 2] = [Checkerboard::new(0), Checkerboard::new(4)];
    let columns = columns.as_chunks().0;
    let cells = Cells::new(V::from_lanes(|lane| columns[lane / 2]), V::from_lanes(|lane| columns[lane / 2 + 1]), kind);

    let bytes = by_half!(BOARD.bits.bytes);
    let (data, block) = (cells.modulation.shuffle(bytes), bytes.and(V::splat8(12)));
    let has_two_bits = cells.modulation_flags(block);
    let lends_low_bit = cells.is_directed(block).and(by_half!(BOARD.is_centre)).or(by_half!(BOARD.is_first));
    let high = data.test8(has_two_bits.select(by_half!(BOARD.bits.high), by_half!(BOARD.bits.only)));
    let low = has_two_bits.without(lends_low_bit).select(data.test8(by_half!(BOARD.bits.low)), high);
    let stored = weights(STANDARD_WEIGHTS, low, high);
    let across = stored.shuffle(by_half!(BOARD.neighbors[0])).add8(stored.shuffle(by_half!(BOARD.neighbors[1])));
    let down = stored.shuffle(by_half!(BOARD.neighbors[2])).add8(stored.shuffle(by_half!(BOARD.neighbors[3])));

    let own_block = by_half!(LAYOUT.own_block);
    let is_vertical = cells.modulation.shuffle(own_block.or(V::splat8(2))).test8(V::splat8(1 << 4));
    let directed = is_vertical.select(down, across);
    let quarters = cells.is_directed(own_block).select(directed.add8(directed), across.add8(down));
    let mean = quarters.add8(V::splat8(2)).shr16(2).and(V::splat8(15));
    let direct = cells.modulation.shuffle(by_half!(BITS.bytes)).test8(by_half!(BITS.only)).and(V::splat8(8));

    let weight = cells.modulation_flags(own_block).select(mean, direct);
    let [red, green, blue, alpha] = cells.planes(&LAYOUT, own_block, weight);
    [red, green, blue, alpha.or(cells.least_alpha)]
}

/// In both tables, the weight of 0b11 is the sum of those of its bits.
#[inline(always)]
fn weights<V: Lanes>(table: [u8; 4], low: V, high: V) -> V {
    low.and(V::splat8(table[1])).add8(high.and(V::splat8(table[2])))
}

#[derive(Clone, Copy)]
struct Cells<V> {
    /// The four blocks' modulation data.
    modulation: V,
    /// Their colours A and B, with the flags.
    colors: V,
    /// These are all ones or all zeros in a lane.
    is_second: V,
    is_hard: V,
    least_alpha: V,
}

impl<V: Lanes> Cells<V> {
    #[inline(always)]
    fn new(left: V, right: V, kind: PvrtcKind) -> Self {
        let [top, bottom] = left.zip32(right);
        let [modulation, colors] = top.zip32(bottom);
        let is_second = V::splat8(if kind == PvrtcKind::Rgba2 { !0 } else { 0 });
        let is_hard = colors.shuffle(V::splat8(4 * TOP_LEFT + 1)).test8(V::splat8(0x80)).and(is_second);
        let least_alpha = V::splat8(if kind == PvrtcKind::Rgb1 { 255 } else { 0 });
        Self { modulation, colors, is_second, is_hard, least_alpha }
    }

    #[inline(always)]
    fn modulation_flags(self, blocks: V) -> V {
        self.colors.shuffle(blocks).test8(V::splat8(1))
    }

    /// Whether missing weights come from two neighbours and not from four.
    #[inline(always)]
    fn is_directed(self, blocks: V) -> V {
        self.modulation.shuffle(blocks).test8(V::splat8(1))
    }

    /// Each channel of the eight colours, with five bits.
    #[inline(always)]
    fn channels(self) -> [V; 4] {
        // In PVRTC 2, colour A goes by colour B's flag.
        let flag_bytes = V::constant([0x0303_0101_u32, 0x0707_0505, 0x0b0b_0909, 0x0f0f_0d0d]);
        let is_opaque = self.colors.shuffle(flag_bytes.or(self.is_second.and(V::splat8(2))));
        let odd_alpha = self.is_second.and(V::constant([[0_u16, 2]; 4]));
        [
            is_opaque.select(self.field(14, [5, 5]), self.field(11, [4, 4])),
            is_opaque.select(self.field(9, [5, 5]), self.field(7, [4, 4])),
            is_opaque.select(self.field(4, [4, 5]), self.field(3, [3, 4])),
            is_opaque.select(V::splat16(30), self.colors.shr16(10).and(V::splat16(0b11100)).or(odd_alpha)),
        ]
    }

    /// Repeats a field's bits to make five. Colours A and B each have their own width.
    #[inline(always)]
    fn field(self, highest: i32, [a, b]: [u32; 2]) -> V {
        let top = self.colors.shl16(15 - highest).and(V::constant([[!(u16::MAX >> a), !(u16::MAX >> b)]; 4]));
        top.mul_high16(V::constant([[32 + (32_u16 >> a), 32 + (32 >> b)]; 4]))
    }

    /// Under a hard transition, a texel takes its colours from `hard_block` alone.
    #[inline(always)]
    fn planes(self, layout: &[CellLayout; 2], hard_block: V, weight: V) -> [V; 4] {
        let (hard_blocks, weights) = (hard_block.zip8(hard_block), weight.zip8(V::splat8(0)));
        let mut shares = [[weight; 2]; 2];
        for (place, share) in shares.as_flattened_mut().iter_mut().enumerate() {
            let (half, side) = (place / 2, place % 2);
            let hard = hard_blocks[half].equal8(V::constant([[8 * side as u8, 8 * side as u8 + 4]; 8]));
            *share = self.is_hard.select(hard.and(V::splat8(32)), by_half!(layout.shares[half][side]));
        }
        let [red, green, blue, alpha] = self.channels();
        // These take a sum of 32nds, less its two lowest bits, to eight bits as the specification's two shifts do.
        let (color_scale, alpha_scale) = (V::splat16(33 << 9), V::splat16(17 << 10));
        [
            plane(red, shares, color_scale, weights),
            plane(green, shares, color_scale, weights),
            plane(blue, shares, color_scale, weights),
            plane(alpha, shares, alpha_scale, weights),
        ]
    }
}

#[inline(always)]
fn plane<V: Lanes>(channel: V, shares: [[V; 2]; 2], scale: V, weights: [V; 2]) -> V {
    let ([a_upper, a_lower], [b_upper, b_lower]) =
        (upscale(channel, 0, shares, scale), upscale(channel, 1, shares, scale));
    modulate(a_upper, b_upper, weights[0]).pack(modulate(a_lower, b_lower, weights[1]))
}

/// One channel of image A or B, for the upper and the lower eight texels.
#[inline(always)]
fn upscale<V: Lanes>(channel: V, image: u8, [upper, lower]: [[V; 2]; 2], scale: V) -> [V; 2] {
    let left = channel.shuffle(V::constant([[2 * image, 2 * image + 4]; 8]));
    let right = channel.shuffle(V::constant([[2 * image + 8, 2 * image + 12]; 8]));
    [
        left.dot8(upper[0]).add16(right.dot8(upper[1])).and(V::splat16(!3)).mul_high16(scale),
        left.dot8(lower[0]).add16(right.dot8(lower[1])).and(V::splat16(!3)).mul_high16(scale),
    ]
}

#[inline(always)]
fn modulate<V: Lanes>(a: V, b: V, eighths: V) -> V {
    a.add16(b.sub16(a).mul16(eighths).shr_signed16(3))
}
