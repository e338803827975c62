//! Integer sequences: the ranges that weights and colours are stored in, their packing and their unquantization.

/// The base-3 or base-5 digit that sits above a value's plain bits, if any.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Digit {
    None,
    Trit,
    Quint,
}

impl Digit {
    /// A group of values shares one code for its digits. These are the widths of that code's pieces, each of which
    /// follows the plain bits of one value.
    pub const fn pieces(self) -> &'static [u32] {
        match self {
            Self::None => &[0],
            Self::Trit => &[2, 2, 1, 2, 1],
            Self::Quint => &[3, 2, 2],
        }
    }

    /// Where this kind's codes start in [`DIGITS`].
    pub const fn first_code(self) -> usize {
        if matches!(self, Self::Trit) { 128 } else { 0 }
    }
}

/// One of the 21 ranges, from 0..=1 up to 0..=255.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct QuantRange(u8);

impl QuantRange {
    const LEVELS: [u32; Self::COUNT] =
        [2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128, 160, 192, 256];
    pub const COUNT: usize = 21;
    /// Weights use this many of the smallest ranges.
    pub const FOR_WEIGHTS: usize = 12;
    /// 0..=5
    pub const SMALLEST_FOR_COLORS: usize = 4;

    pub const fn new(index: usize) -> Self {
        assert!(index < Self::COUNT);
        Self(index as u8)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn levels(self) -> u32 {
        Self::LEVELS[self.index()]
    }

    pub const fn plain_bits(self) -> u32 {
        self.levels().trailing_zeros()
    }

    pub const fn digit(self) -> Digit {
        match self.levels() >> self.plain_bits() {
            3 => Digit::Trit,
            5 => Digit::Quint,
            _ => Digit::None,
        }
    }

    /// The length of a sequence of `count` values.
    pub const fn sequence_bits(self, count: u32) -> u32 {
        count * self.plain_bits()
            + match self.digit() {
                Digit::None => 0,
                Digit::Trit => (8 * count).div_ceil(5),
                Digit::Quint => (7 * count).div_ceil(3),
            }
    }

    /// The largest range in which `pairs` pairs of colour values fit `room` bits, and the bits that they take.
    #[inline(always)]
    pub fn for_colors(pairs: usize, room: usize) -> Option<(Self, u8)> {
        static BEST: [[Option<(QuantRange, u8)>; 128]; MAX_COLOR_VALUES / 2 + 1] = table!(
            |pairs| table!(
                |room| {
                    let (mut best, mut index) = (None, QuantRange::SMALLEST_FOR_COLORS);
                    while index < QuantRange::COUNT {
                        let bits = QuantRange::new(index).sequence_bits(2 * pairs as u32);
                        if bits as usize <= room {
                            best = Some((QuantRange::new(index), bits as u8));
                        }
                        index += 1;
                    }
                    best
                },
                None
            ),
            [None; 128]
        );
        *BEST.get(pairs)?.get(room)?
    }

    /// Maps a stored value to 0..=255.
    #[inline(always)]
    pub const fn colors(self) -> &'static [u8; 256] {
        static COLORS: [[u8; 256]; QuantRange::COUNT] =
            table!(|range| table!(|value| unquantize_color(QuantRange::new(range), value as u32), 0), [0; 256]);
        &COLORS[self.index()]
    }

    /// Maps a stored value to 0..=64.
    #[inline(always)]
    pub const fn weights(self) -> &'static [u8; 32] {
        static WEIGHTS: [[u8; 32]; QuantRange::FOR_WEIGHTS] =
            table!(|range| table!(|value| unquantize_weight(QuantRange::new(range), value as u32), 0), [0; 32]);
        &WEIGHTS[self.index()]
    }
}

pub const MAX_COLOR_VALUES: usize = 18;
pub const MAX_WEIGHTS: usize = 64;

/// Room for the longest sequence, and for what a reader that works in whole groups writes past its end.
pub type SequenceValues = [u8; MAX_WEIGHTS + 32];

/// `count` values packed from bit 0 up. Bits past the sequence's end are 0, as a last partial group needs.
#[derive(Clone, Copy)]
pub struct Sequence {
    pub bits: u128,
    pub range: QuantRange,
    pub count: usize,
}

impl Sequence {
    /// Writes the values, still quantized.
    #[inline(always)]
    pub fn read(self, values: &mut SequenceValues) {
        match self.range.digit() {
            Digit::None => self.read_groups(Digit::None, values),
            Digit::Trit => self.read_groups(Digit::Trit, values),
            Digit::Quint => self.read_groups(Digit::Quint, values),
        }
    }

    /// Inlined for each kind of digit, so that the loops over a group unroll.
    #[inline(always)]
    fn read_groups(self, digit: Digit, values: &mut SequenceValues) {
        let (pieces, plain_bits) = (digit.pieces(), self.range.plain_bits());
        let group_bits = pieces.iter().map(|piece| plain_bits + piece).sum::<u32>();
        let mut rest = self.bits;
        for group in values.chunks_exact_mut(pieces.len()).take(self.count.div_ceil(pieces.len())) {
            let (mut window, mut code, mut code_bits) = (rest as u64, 0, 0);
            rest >>= group_bits % 64;
            for (value, piece) in group.iter_mut().zip(pieces) {
                *value = (window & ((1 << plain_bits) - 1)) as u8;
                window >>= plain_bits;
                code |= (window as usize & ((1 << piece) - 1)) << code_bits;
                window >>= piece;
                code_bits += piece;
            }
            let digits = DIGITS[digit.first_code() + code] << plain_bits;
            group.iter_mut().zip(digits.to_le_bytes()).for_each(|(value, digit)| *value |= digit);
        }
    }
}

/// The digits of each quint code and then of each trit code, one to a byte. Code 0 of either kind is all zeros.
pub static DIGITS: [u64; 128 + 256] =
    table!(|code| if code < 128 { quints(code as u32) } else { trits(code as u32 - 128) }, 0);

/// `width` bits of `value`, from bit `low` up.
pub const fn field(value: u32, low: u32, width: u32) -> u32 {
    value >> low & ((1 << width) - 1)
}

const fn trits(code: u32) -> u64 {
    let (rest, t3, t4) = if field(code, 2, 3) == 7 {
        (field(code, 5, 3) << 2 | code & 3, 2, 2)
    } else if field(code, 5, 2) == 3 {
        (code & 31, code >> 7, 2)
    } else {
        (code & 31, field(code, 5, 2), code >> 7)
    };
    let (t0, t1, t2) = match (rest & 3, field(rest, 2, 2)) {
        (3, 3) => (2, rest >> 4, 2),
        (3, middle) => (middle, rest >> 4, 2),
        (low, 3) => (low, 2, 2),
        (low, middle) => (low, middle, rest >> 4),
    };
    u64::from_le_bytes([t0 as u8, t1 as u8, t2 as u8, t3 as u8, t4 as u8, 0, 0, 0])
}

const fn quints(code: u32) -> u64 {
    let (middle, high) = (field(code, 3, 2), field(code, 5, 2));
    let (low, q2) = match (field(code, 1, 2), high) {
        (3, 0) => return u64::from_le_bytes([4, 4, if code & 1 == 1 { 4 } else { middle as u8 }, 0, 0, 0, 0, 0]),
        (3, _) => ((3 - high) << 1 | code & 1, 4),
        _ => (code & 7, high),
    };
    let (q0, q1) = if low == 5 { (middle, 4) } else { (low, middle) };
    (q0 | q1 << 8 | q2 << 16) as u64
}

const fn unquantize_color(range: QuantRange, value: u32) -> u8 {
    let (layout, step) = match range.levels() {
        levels if value >= levels => return 0,
        6 => ("000000000", 204),
        10 => ("000000000", 113),
        12 => ("b000b0bb0", 93),
        20 => ("b0000bb00", 54),
        24 => ("cb000cbcb", 44),
        40 => ("cb0000cbc", 26),
        48 => ("dcb000dcb", 22),
        80 => ("dcb0000dc", 13),
        96 => ("edcb000ed", 11),
        160 => ("edcb0000e", 6),
        192 => ("fedcb000f", 5),
        3 | 5 => return 0,
        _ => return replicate(value, range.plain_bits(), 8),
    };
    unscramble(value, range.plain_bits(), layout, step)
}

const fn unquantize_weight(range: QuantRange, value: u32) -> u8 {
    let bits = range.plain_bits();
    let weight = match range.levels() {
        levels if value >= levels => 0,
        3 => [0, 32, 63][value as usize],
        5 => [0, 16, 32, 47, 63][value as usize],
        6 => unscramble(value, bits, "0000000", 50),
        10 => unscramble(value, bits, "0000000", 28),
        12 => unscramble(value, bits, "b000b0b", 23),
        20 => unscramble(value, bits, "b0000b0", 13),
        24 => unscramble(value, bits, "cb000cb", 11),
        _ => replicate(value, bits, 6),
    };
    weight + (weight > 32) as u8
}

const fn replicate(value: u32, bits: u32, width: u32) -> u8 {
    let (mut wide, mut filled) = (0, 0);
    while filled < width {
        wide = wide << bits | value;
        filled += bits;
    }
    (wide >> (filled - width)) as u8
}

/// Widens a value that has a digit. `layout` and `step` are the columns B and C of the specification's tables, in which
/// `a` is bit 0 of the value, `b` is bit 1, and so on.
const fn unscramble(value: u32, plain_bits: u32, layout: &str, step: u32) -> u8 {
    let layout = layout.as_bytes();
    let (mut offset, mut place) = (0, 0);
    while place < layout.len() {
        offset = offset << 1 | if layout[place] == b'0' { 0 } else { value >> (layout[place] - b'a') & 1 };
        place += 1;
    }
    let mirror = (value & 1) * ((1 << layout.len()) - 1);
    let wide = ((value >> plain_bits) * step + offset) ^ mirror;
    (mirror & 1 << (layout.len() - 2) | wide >> 2) as u8
}
