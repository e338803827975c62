//! FXT1. Every mode becomes a palette of eight entries, each a blend of two of the block's colours. CC_HI uses all
//! eight in both halves, and the other modes four in each.

use super::fields::{BitFields, IndexFields, replicator};
use super::group::BlockGroup;
use super::lanes::Lanes;
use super::planes::rows8;
use crate::block::tables::fxt1::*;

/// Four colours' red and green, and their blue and alpha.
const CHANNELS: [BitFields; 2] = {
    let mut fields = [BitFields::NONE; 2];
    const_for!(color in 0..4 => {
        const_for!(channel in 0..3 => {
            let lowest = COLORS_START + color as u32 * COLOR_BITS + CHANNEL_STARTS[channel];
            fields[channel / 2].set(channel % 2 * 4 + color, lowest, 5, 0);
        });
    });
    const_for!(color in 0..3 => { fields[1].set(4 + color, ALPHAS_START + 5 * color as u32, 5, 0); });
    fields
};

/// The bits whose exclusive or is CC_MIXED's sixth bit of green, placed below the other five.
const GREEN_BITS: [BitFields; 2] = {
    let mut fields = [BitFields::NONE; 2];
    const_for!(color in 0..4 => { fields[0].set(4 + color, GREEN_BITS_START + color as u32 / 2, 1, 5); });
    const_for!(half in 0..2 => { fields[1].set(4 + 2 * half, 32 * half as u32 + 1, 1, 5); });
    fields
};

#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Fxt1Layout {
    /// The two colours of each entry, and their shares in sixths.
    colors: [[u8; 2]; 8],
    shares: [[u8; 2]; 8],
    /// All ones in the words of red and green that have six bits.
    six_bits: [u16; 8],
}

/// By the block's top four bits.
static LAYOUTS: [Fxt1Layout; 16] = {
    let mut layouts = [Fxt1Layout { colors: [[0; 2]; 8], shares: [[0; 2]; 8], six_bits: [0; 8] }; 16];
    const_for!(top_bits in 0..16 => {
        let (layout, mode) = (&mut layouts[top_bits], Fxt1Mode::of(top_bits as u8));
        const_for!(entry in 0..8 => {
            let (step, own) = (entry % 4, entry / 4 * 2);
            let (colors, second_share) = match mode {
                Fxt1Mode::High => ([0, 1], entry),
                Fxt1Mode::Chroma => ([step; 2], 0),
                Fxt1Mode::Alpha => ([step; 2], 3 * step),
                Fxt1Mode::AlphaLerp => ([own, 1], 2 * step),
                Fxt1Mode::Mixed => ([own, own + 1], 2 * step),
                Fxt1Mode::MixedAlpha => ([own, own + 1], 3 * step),
            };
            layout.colors[entry as usize] = colors;
            // The entry past the end of a line has no shares, which makes it transparent black.
            if second_share <= 6 {
                layout.shares[entry as usize] = [6 - second_share, second_share];
            }
        });
        layout.six_bits = match mode {
            Fxt1Mode::Mixed => [0, 0, 0, 0, !0, !0, !0, !0],
            Fxt1Mode::MixedAlpha => [0, 0, 0, 0, 0, !0, 0, !0],
            Fxt1Mode::High | Fxt1Mode::Chroma | Fxt1Mode::Alpha | Fxt1Mode::AlphaLerp => [0; 8],
        };
    });
    layouts
};

/// `least_alpha` is 255 to make all texels opaque, and otherwise 0.
#[inline(always)]
pub fn rows<V: Lanes>(group: BlockGroup<V>, least_alpha: u16) -> [[V; 2]; 4] {
    let (blocks, layouts) = (group.bits, group.rows(|block| &LAYOUTS[usize::from(block[15] >> 4)]));
    let mode = blocks.shuffle(V::splat8(15));
    let is_high = mode.and(V::splat8(0xc0)).equal8(V::splat8(0));
    let has_alpha = mode.and(V::splat8(0xe0)).equal8(V::splat8(0x60));

    // CC_HI's colours move to where the other modes have theirs.
    let source = is_high.select(blocks.shuffle(V::constant([0x0f0e_0d0c_u32; 4])), blocks);
    let six_bits = V::gather(layouts, |layout| layout.six_bits);
    let sixth_bits = GREEN_BITS[0].read(blocks).xor(GREEN_BITS[1].read(blocks)).and(six_bits);
    let replicators = six_bits.select(V::splat16(replicator(6)), V::splat16(replicator(5)));
    let red_green = CHANNELS[0].read(source).or(sixth_bits).mul_high16(replicators);
    let blue_alpha = CHANNELS[1].read(source).mul_high16(V::splat16(replicator(5)));
    let colors = red_green.pack(blue_alpha).or(V::constant([0, 0, 0, u32::MAX]).without(has_alpha));

    // In sixths, thirds round as the specification's do and halves round down if 2 is added; CC_HI adds 3.
    let rounding = V::splat16(2).sub16(is_high);
    let (pairs, shares) = (V::gather(layouts, |layout| layout.colors), V::gather(layouts, |layout| layout.shares));
    let mut palette = [colors; 4];
    for (channel, entries) in (0..).zip(&mut palette) {
        let sums = colors.shuffle(pairs.add8(V::splat8(4 * channel))).dot8(shares).add16(rounding);
        *entries = sums.mul_high16(V::splat16(u16::MAX / 6 + 1));
    }
    palette[3] = palette[3].or(V::splat16(least_alpha));

    let left = is_high.select(
        const { IndexFields::in_row_order(0, 3) }.bytes(blocks),
        const { IndexFields::in_row_order(0, 2) }.bytes(blocks),
    );
    let right = is_high.select(
        const { IndexFields::in_row_order(48, 3) }.bytes(blocks),
        const { IndexFields::in_row_order(32, 2) }.bytes(blocks).or(V::splat8(4)),
    );
    let (left, right) = (half_rows(palette, left), half_rows(palette, right));
    let mut rows = [[blocks; 2]; 4];
    for (y, row) in rows.iter_mut().enumerate() {
        *row = left[y][0].zip_lanes(right[y][0]);
    }
    rows
}

#[inline(always)]
fn half_rows<V: Lanes>([red, green, blue, alpha]: [V; 4], indices: V) -> [[V; 1]; 4] {
    let bytes = indices.add8(indices);
    rows8([red.shuffle(bytes), green.shuffle(bytes), blue.shuffle(bytes), alpha.shuffle(bytes)])
}
