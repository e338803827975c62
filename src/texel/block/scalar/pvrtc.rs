//! PVRTC 1 and 2, a cell at a time. Quoted titles are sections of the Khronos Data Format Specification.

use crate::block::tables::pvrtc::*;
use std::array;

/// Red, green and blue of five bits with alpha of four, or all four of eight.
type Color = [u16; 4];

/// The texels between the centres of four blocks, in row order: 16 at four bits each, or 32 at two.
pub fn decode<const TEXELS: usize>(blocks: &[u8; 32], kind: PvrtcKind) -> [[u8; 4]; TEXELS] {
    let words: [_; 4] = array::from_fn(|corner| PvrtcWord(u64::from_le_bytes(blocks.as_chunks().0[corner])));
    let is_hard = kind == PvrtcKind::Rgba2 && words[usize::from(TOP_LEFT)].hard_transition();
    let cell = Cell { words, colors: words.map(|word| word.colors(kind)), kind, is_hard, width: TEXELS as i32 / 4 };
    array::from_fn(|texel| {
        let (x, y) = (texel as i32 % cell.width, texel as i32 / cell.width);
        let [red, green, blue, alpha] = if cell.width == 4 { cell.texel_4bpp(x, y) } else { cell.texel_2bpp(x, y) };
        [red as u8, green as u8, blue as u8, if kind == PvrtcKind::Rgb1 { 255 } else { alpha as u8 }]
    })
}

/// A block: 32 bits of modulation data, a modulation flag, and colours A and B.
#[derive(Clone, Copy)]
struct PvrtcWord(u64);

impl PvrtcWord {
    fn field(self, lowest: u32, bits: u32) -> u16 {
        (self.0 >> lowest) as u16 & ((1 << bits) - 1)
    }

    fn modulation_flag(self) -> bool {
        self.field(32, 1) == 1
    }

    fn hard_transition(self) -> bool {
        self.field(47, 1) == 1
    }

    /// "Data layout of color segments", for both versions.
    #[inline]
    fn colors(self, kind: PvrtcKind) -> [Color; 2] {
        let is_second = kind == PvrtcKind::Rgba2;
        let channel = |lowest: u32, bits: u32| {
            let top = self.field(lowest, bits) << (5 - bits);
            top | top >> bits
        };
        let a = match self.field(if is_second { 63 } else { 47 }, 1) {
            1 => [channel(42, 5), channel(37, 5), channel(33, 4), 15],
            _ => [channel(40, 4), channel(36, 4), channel(33, 3), self.field(44, 3) << 1],
        };
        let b = match self.field(63, 1) {
            1 => [channel(58, 5), channel(53, 5), channel(48, 5), 15],
            _ => [channel(56, 4), channel(52, 4), channel(48, 4), self.field(60, 3) << 1 | u16::from(is_second)],
        };
        [a, b]
    }

    /// The weight of a texel that has modulation data at two bits a texel: any texel, or with the flag, every second.
    #[inline]
    fn stored_weight(self, x: u32, y: u32) -> u8 {
        if !self.modulation_flag() {
            return 8 * self.field(8 * y + x, 1) as u8;
        }
        let lowest = 8 * y + (x & !1);
        let lends_low_bit = lowest == 0 || lowest == 20 && self.field(0, 1) == 1;
        let value = if lends_low_bit { 3 * self.field(lowest + 1, 1) } else { self.field(lowest, 2) };
        STANDARD_WEIGHTS[usize::from(value)]
    }
}

struct Cell {
    words: [PvrtcWord; 4],
    colors: [[Color; 2]; 4],
    kind: PvrtcKind,
    is_hard: bool,
    width: i32,
}

impl Cell {
    /// "PVRTC1 4bpp color modulation" and "Modulation modes for PVRTC2 4bpp".
    #[inline(always)]
    fn texel_4bpp(&self, x: i32, y: i32) -> Color {
        let (word, column, row) = self.word_at(x, y);
        let value = usize::from(word.field(8 * row + 2 * column, 2));
        match (word.modulation_flag(), self.is_hard) {
            (true, false) => {
                let [red, green, blue, alpha] = modulate(self.images(x, y), PUNCH_THROUGH_WEIGHTS[value]);
                match (value, self.kind) {
                    (0b10, PvrtcKind::Rgba2) => [0; 4],
                    (0b10, _) => [red, green, blue, 0],
                    _ => [red, green, blue, alpha],
                }
            }
            (true, true) if (x, y) != (0, 0) => self.unblended(LOCAL_PALETTE[(4 * y + x) as usize][value])[value % 2],
            _ => modulate(self.images(x, y), STANDARD_WEIGHTS[value]),
        }
    }

    /// "PVRTC1 2bpp color modulation".
    #[inline(always)]
    fn texel_2bpp(&self, x: i32, y: i32) -> Color {
        let stored = |x, y| {
            let (word, column, row) = self.word_at(x, y);
            word.stored_weight(column, row)
        };
        let (across, down) = (|| stored(x - 1, y) + stored(x + 1, y), || stored(x, y - 1) + stored(x, y + 1));
        let (word, column, row) = self.word_at(x, y);
        let weight = match (word.field(0, 1), word.field(20, 1)) {
            _ if !word.modulation_flag() || (column + row) % 2 == 0 => stored(x, y),
            (0, _) => (across() + down() + 2) / 4,
            (_, 0) => across().div_ceil(2),
            _ => down().div_ceil(2),
        };
        modulate(self.images(x, y), weight)
    }

    #[inline(always)]
    fn word_at(&self, x: i32, y: i32) -> (PvrtcWord, u32, u32) {
        let (corner, column, row) = locate(x, y, self.width);
        (self.words[usize::from(corner)], column, row)
    }

    /// A texel of images A and B ("PVRTC1 4bpp image reconstruction" and "Non-interpolated").
    #[inline(always)]
    fn images(&self, x: i32, y: i32) -> [Color; 2] {
        if self.is_hard {
            return self.unblended(locate(x, y, self.width).0);
        }
        let mut sums = [[0; 4]; 2];
        for (corner, colors) in (0..).zip(&self.colors) {
            let share = u16::from(bilinear_share(corner, x, y, self.width));
            for (sum, value) in sums.as_flattened_mut().iter_mut().zip(colors.as_flattened()) {
                *sum += share * value;
            }
        }
        sums.map(widen)
    }

    #[inline(always)]
    fn unblended(&self, corner: u8) -> [Color; 2] {
        self.colors[usize::from(corner)].map(|color| widen(color.map(|value| 32 * value)))
    }
}

/// From 32nds of a stored colour to eight bits.
#[inline(always)]
fn widen([red, green, blue, alpha]: Color) -> Color {
    [red / 4 + red / 128, green / 4 + green / 128, blue / 4 + blue / 128, alpha / 2 + alpha / 32]
}

#[inline(always)]
fn modulate([a, b]: [Color; 2], weight: u8) -> Color {
    array::from_fn(|c| (a[c] * u16::from(8 - weight) + b[c] * u16::from(weight)) / 8)
}
