//! Pulls eight bit fields out of a block at once: a shuffle brings the two bytes around each field into a word, and a
//! multiplication shifts each word by its own amount.

use super::lanes::{Lanes, MAX_BLOCKS, ZERO};

/// Where the field of each of eight words is, in a little-endian block.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
pub struct BitFields {
    bytes: [[u8; 2]; 8],
    multipliers: [u16; 8],
    masks: [u16; 8],
}

impl BitFields {
    /// Gives zero in every word.
    pub const NONE: Self = Self { bytes: [[ZERO; 2]; 8], multipliers: [0; 8], masks: [0; 8] };

    /// Puts `width` bits from `lowest` in `word`, with `above` bits left free above them. Together, the two may
    /// come to nine bits.
    pub const fn set(&mut self, word: usize, lowest: u32, width: u32, above: u32) {
        let target = 16 - above - width;
        self.bytes[word] = [(lowest / 8) as u8, (lowest / 8 + 1) as u8];
        self.multipliers[word] = 1 << (target - lowest % 8);
        self.masks[word] = ((1 << width) - 1) << target;
    }

    /// Each block's fields, at the top of their words.
    #[inline(always)]
    pub fn read<V: Lanes>(&self, blocks: V) -> V {
        self.unmasked(blocks).and(V::constant(self.masks))
    }

    #[inline(always)]
    fn unmasked<V: Lanes>(&self, blocks: V) -> V {
        blocks.shuffle(V::constant(self.bytes)).mul16(V::constant(self.multipliers))
    }

    /// As `read`, where each block's row of a table has its own fields.
    #[inline(always)]
    pub fn read_each<V: Lanes, R>(blocks: V, rows: [&R; MAX_BLOCKS], fields: impl Fn(&R) -> &Self) -> V {
        let words = blocks.shuffle(V::gather(rows, |row| fields(row).bytes));
        words.mul16(V::gather(rows, |row| fields(row).multipliers)).and(V::gather(rows, |row| fields(row).masks))
    }
}

/// The factor for `mul_high16` that turns a field at the top of a word into a byte, by repeating its top bits. The
/// field has at least four bits.
pub const fn replicator(width: u32) -> u16 {
    256 + (256 >> width)
}

/// Where the indices of a block's 16 texels are, when all have one width.
pub struct IndexFields {
    halves: [BitFields; 2],
    width: u32,
}

impl IndexFields {
    /// Texel 0's index starts at bit `lowest`, and the others follow at these distances across and down.
    pub const fn new(lowest: usize, width: u32, across: isize, down: isize) -> Self {
        let mut halves = [BitFields::NONE; 2];
        const_for!(texel in 0..16 => {
            let start = lowest as isize + texel % 4 * across + texel / 4 * down;
            halves[texel as usize / 8].set(texel as usize % 8, start as u32, width, 0);
        });
        Self { halves, width }
    }

    pub const fn in_row_order(lowest: usize, width: u32) -> Self {
        Self::new(lowest, width, width as isize, 4 * width as isize)
    }

    /// A word for each texel.
    #[inline(always)]
    pub fn words<V: Lanes>(&self, blocks: V) -> [V; 2] {
        let shift = 16 - self.width as i32;
        [self.halves[0].unmasked(blocks).shr16(shift), self.halves[1].unmasked(blocks).shr16(shift)]
    }

    /// A byte for each texel.
    #[inline(always)]
    pub fn bytes<V: Lanes>(&self, blocks: V) -> V {
        let [upper_rows, lower_rows] = self.words(blocks);
        upper_rows.pack(lower_rows)
    }
}
