//! BC6H. An endpoint's low bits are in the same place in every mode. The rest, its strays, are picked one by one
//! through the mode's row of a table. A channel's four endpoints take 32 bits each, of which the upper 16 are ignored.

use super::bptc::{IndexField, PartitionField, Partitions, from_64ths};
use super::group::BlockGroup;
use super::lanes::{Lanes, MAX_BLOCKS, ZERO};
use super::planes::sign_extend;
use crate::block::DecodedFormat;
use crate::block::tables::bc6h::{Bc6hMode, MODES, PARTITION_START, mode_index};

/// Where each channel's endpoints start. The last blue has only strays.
const STARTS: [[u32; 4]; 3] = [[5, 35, 65, 71], [15, 45, 41, 51], [25, 55, 61, 0]];

#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct ChannelLayout {
    low_masks: [u32; 4],
    /// The first eight strays make the first endpoint's high byte. The others are bits 0 to 5 of the fourth endpoint,
    /// and bits 4 and 5 of the third.
    stray_bytes: [u8; 16],
    stray_bits: [u8; 16],
    /// The sign bit of each endpoint that is stored as a difference.
    delta_signs: [u32; 4],
}

#[derive(Clone, Copy)]
struct Bc6hLayout {
    channels: [ChannelLayout; 3],
    /// The shuffle that gives each difference the first endpoint.
    bases: [u32; 4],
    /// The distance between neighbouring endpoints, out of 2^16.
    step: [u16; 8],
    indices: IndexField,
    partition: PartitionField,
}

impl Bc6hLayout {
    /// The reserved modes give black.
    const RESERVED: Self = Self {
        channels: [ChannelLayout {
            low_masks: [0; 4],
            stray_bytes: [ZERO; 16],
            stray_bits: [1; 16],
            delta_signs: [0; 4],
        }; 3],
        bases: [u32::MAX; 4],
        step: [1; 8],
        indices: IndexField::new(65, 4),
        partition: PartitionField::new(1, 0, 0),
    };

    const fn new(mode: &Bc6hMode) -> Self {
        let mut layout = Self::RESERVED;
        layout.step = [1 << (16 - mode.endpoint_bits); 8];
        layout.indices = IndexField::new(mode.index_start(), mode.index_bits());
        if mode.subsets() == 2 {
            layout.partition = PartitionField::new(2, PARTITION_START, 5);
        }
        const_for!(number in 0..mode.runs().len() => {
            let run = mode.runs()[number];
            let (channel, end) = (&mut layout.channels[run.channel as usize], run.endpoint as usize);
            const_for!(bit in 0..run.length => {
                let (source, target) = (run.source + bit, run.target + bit);
                if source as u32 == STARTS[run.channel as usize][end] + target as u32 {
                    channel.low_masks[end] |= 1 << target;
                } else {
                    let slot = (target as isize + [-8, isize::MIN, 10, 8][end]) as usize;
                    (channel.stray_bytes[slot], channel.stray_bits[slot]) = (source / 8, 1 << (source % 8));
                }
            });
        });
        if mode.is_transformed() {
            layout.bases = [u32::MAX, 0x0100, 0x0100, 0x0100];
            const_for!(channel in 0..3 => {
                let sign = 1 << (mode.delta_bits[channel] - 1);
                layout.channels[channel].delta_signs = [0, sign, sign, sign];
            });
        }
        layout
    }
}

static LAYOUTS: [Bc6hLayout; MODES.len() + 1] = {
    let mut layouts = [Bc6hLayout::RESERVED; MODES.len() + 1];
    const_for!(index in 0..MODES.len() => {
        layouts[index] = Bc6hLayout::new(&MODES[index]);
    });
    layouts
};

#[inline(always)]
fn layout_of(block: &[u8]) -> &'static Bc6hLayout {
    &LAYOUTS[mode_index(block[0])]
}

#[inline(always)]
pub fn planes<V: Lanes, const SIGNED: bool>(group: BlockGroup<V>) -> [[V; 2]; 4] {
    let (blocks, layouts) = (group.bits, group.rows(layout_of));
    let partitions = Partitions::new(group.rows(|block| layout_of(block).partition.find(block)));
    let (pairs, shares) = (partitions.pairs(2), partitions.shares(blocks, layouts, |layout| &layout.indices));
    let (bases, step) = (V::gather(layouts, |layout| layout.bases), V::gather(layouts, |layout| layout.step));
    let top_bit = V::splat16(0x8000);

    let mut planes = [[V::splat16(DecodedFormat::Rgba16Float.one()); 2]; 4];
    for (channel, plane) in planes[..3].iter_mut().enumerate() {
        let stored = stored_endpoints(blocks, layouts, channel);
        let differences = sign_extend(stored, V::gather(layouts, |layout| layout.channels[channel].delta_signs));
        // Shifting to the top of the word also wraps the sum at the endpoint's width.
        let codes = differences.add16(stored.shuffle(bases)).mul16(step);
        // Signed endpoints are interpolated with a bias that makes them unsigned.
        let ends = if SIGNED { unquantize_signed(codes, step).xor(top_bit) } else { unquantize_unsigned(codes, step) };
        for half in 0..2 {
            let low = ends.shuffle(pairs[half]).dot8(shares[half]);
            let high = ends.shr16(8).shuffle(pairs[half]).dot8(shares[half]);
            let values = high.shl16(2).add16(from_64ths(low));
            plane[half] = if SIGNED {
                values.xor(top_bit).abs16().mul_high16(V::splat16(31 << 11)).or(top_bit.without(values))
            } else {
                values.mul_high16(V::splat16(31 << 10))
            };
        }
    }
    planes
}

#[inline(always)]
fn stored_endpoints<V: Lanes>(blocks: V, layouts: [&Bc6hLayout; MAX_BLOCKS], channel: usize) -> V {
    const WINDOWS: [[[u32; 4]; 2]; 3] = {
        let mut windows = [[[0; 4]; 2]; 3];
        const_for!(place in 0..12 => {
            let start = STARTS[place / 4][place % 4];
            windows[place / 4][0][place % 4] = start / 8 * 0x0101_0101 + 0x0302_0100;
            windows[place / 4][1][place % 4] = start % 8;
        });
        windows
    };
    let [bytes, shifts] = WINDOWS[channel];
    let low = blocks.shuffle(V::constant(bytes)).shr_each32(V::constant(shifts));

    let strays = blocks.shuffle(V::gather(layouts, |layout| layout.channels[channel].stray_bytes));
    let strays = strays.test8(V::gather(layouts, |layout| layout.channels[channel].stray_bits));
    let two_bytes = strays.and(V::constant([[1_u8, 2, 4, 8, 16, 32, 64, 128]; 2])).sum8();
    let strays = two_bytes.shuffle(V::constant([[ZERO, 0, ZERO, ZERO], [ZERO; 4], [8; 4], [8; 4]]));
    let strays = strays.shr_each32(V::constant([0, 0, 2, 0])).and(V::constant([0xff00, 0, 0x30, 0x3f]));
    low.and(V::gather(layouts, |layout| layout.channels[channel].low_masks)).or(strays)
}

/// A code stands for the middle of its step, but the least for zero and the greatest for the end of the range.
#[inline(always)]
fn unquantize_unsigned<V: Lanes>(codes: V, step: V) -> V {
    let zero = V::splat8(0);
    codes.add16(step.shr16(1)).or(codes.add16(step).equal16(zero)).without(codes.equal16(zero))
}

/// The same by magnitude, except that 16-bit codes, whose step is 1, stay as they are down to -32768.
#[inline(always)]
fn unquantize_signed<V: Lanes>(codes: V, step: V) -> V {
    let half_step = step.shr16(1);
    let middles = codes.abs16().add16(half_step);
    let greatest = V::splat16(0x7fff).add16(step.and(V::splat16(1)));
    middles.or(middles.add16(half_step).shr_signed16(15)).min_unsigned16(greatest).with_sign16(codes)
}
