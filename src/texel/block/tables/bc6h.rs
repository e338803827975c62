//! BC6H's 14 modes (Khronos Data Format, "BC6H").

/// Consecutive bits of a block that are consecutive bits of one endpoint's channel.
#[derive(Clone, Copy)]
pub struct BitRun {
    pub channel: u8,
    pub endpoint: u8,
    /// The lowest bit in the block.
    pub source: u8,
    /// The lowest bit in the endpoint.
    pub target: u8,
    pub length: u8,
}

pub struct Bc6hMode {
    /// The value of the block's lowest two or five bits.
    pub number: u8,
    pub endpoint_bits: u32,
    /// The stored width of each channel of the endpoints after the first.
    pub delta_bits: [u32; 3],
    runs: [BitRun; 24],
    run_count: usize,
}

/// The first of the five bits that choose a partition in modes of two subsets.
pub const PARTITION_START: u32 = 77;

impl Bc6hMode {
    /// Reads `layout` in the specification's notation: `g2[3:0]` is bits 0 to 3 of endpoint 2's green, and the bits of
    /// `r0[10:15]` are stored from 15 down.
    const fn new(number: u8, endpoint_bits: u32, delta_bits: [u32; 3], layout: &str) -> Self {
        let mut runs = [BitRun { channel: 0, endpoint: 0, source: 0, target: 0, length: 0 }; 24];
        let (text, mut at, mut run_count) = (layout.as_bytes(), 0, 0);
        let mut source = if number < 2 { 2 } else { 5 };
        while at < text.len() {
            let channel = match text[at] {
                b'r' => 0,
                b'g' => 1,
                _ => 2,
            };
            let endpoint = text[at + 1] - b'0';
            at += 2;
            let last = number_after(text, &mut at);
            let first = if text[at] == b':' { number_after(text, &mut at) } else { last };
            at += 2;
            let (count, length) = if first <= last { (1, last - first + 1) } else { (first - last + 1, 1) };
            const_for!(step in 0..count => {
                runs[run_count] = BitRun { channel, endpoint, source, target: first - step, length };
                run_count += 1;
                source += length;
            });
        }
        Self { number, endpoint_bits, delta_bits, runs, run_count }
    }

    pub const fn runs(&self) -> &[BitRun] {
        self.runs.split_at(self.run_count).0
    }

    /// Whether the endpoints after the first are stored as differences from it.
    pub const fn is_transformed(&self) -> bool {
        self.delta_bits[0] != self.endpoint_bits
    }

    pub const fn subsets(&self) -> u32 {
        if self.number & 3 == 3 { 1 } else { 2 }
    }

    pub const fn index_bits(&self) -> u32 {
        5 - self.subsets()
    }

    pub const fn index_start(&self) -> u32 {
        128 - (16 * self.index_bits() - self.subsets())
    }
}

/// Skips the punctuation at `at` and reads the digits that follow.
const fn number_after(text: &[u8], at: &mut usize) -> u8 {
    let mut number = 0;
    *at += 1;
    while text[*at].is_ascii_digit() {
        number = number * 10 + (text[*at] - b'0');
        *at += 1;
    }
    number
}

/// The place in `MODES` for a block's first byte, or `MODES.len()` if the mode is reserved.
#[inline]
pub fn mode_index(first_byte: u8) -> usize {
    const INDICES: [u8; 32] = {
        let mut indices = [MODES.len() as u8; 32];
        const_for!(bits in 0..32 => {
            let number = if bits & 2 == 0 { bits & 1 } else { bits };
            const_for!(index in 0..MODES.len() => {
                if MODES[index].number as usize == number {
                    indices[bits] = index as u8;
                }
            });
        });
        indices
    };
    INDICES[usize::from(first_byte & 31)].into()
}

#[rustfmt::skip]
pub static MODES: [Bc6hMode; 14] = [
    Bc6hMode::new(0, 10, [5, 5, 5],
        "g2[4] b2[4] b3[4] r0[9:0] g0[9:0] b0[9:0] r1[4:0] g3[4] g2[3:0] g1[4:0] b3[0] g3[3:0] b1[4:0] b3[1] b2[3:0] \
         r2[4:0] b3[2] r3[4:0] b3[3]"),
    Bc6hMode::new(1, 7, [6, 6, 6],
        "g2[5] g3[4] g3[5] r0[6:0] b3[0] b3[1] b2[4] g0[6:0] b2[5] b3[2] g2[4] b0[6:0] b3[3] b3[5] b3[4] r1[5:0] \
         g2[3:0] g1[5:0] g3[3:0] b1[5:0] b2[3:0] r2[5:0] r3[5:0]"),
    Bc6hMode::new(2, 11, [5, 4, 4],
        "r0[9:0] g0[9:0] b0[9:0] r1[4:0] r0[10] g2[3:0] g1[3:0] g0[10] b3[0] g3[3:0] b1[3:0] b0[10] b3[1] b2[3:0] \
         r2[4:0] b3[2] r3[4:0] b3[3]"),
    Bc6hMode::new(6, 11, [4, 5, 4],
        "r0[9:0] g0[9:0] b0[9:0] r1[3:0] r0[10] g3[4] g2[3:0] g1[4:0] g0[10] g3[3:0] b1[3:0] b0[10] b3[1] b2[3:0] \
         r2[3:0] b3[0] b3[2] r3[3:0] g2[4] b3[3]"),
    Bc6hMode::new(10, 11, [4, 4, 5],
        "r0[9:0] g0[9:0] b0[9:0] r1[3:0] r0[10] b2[4] g2[3:0] g1[3:0] g0[10] b3[0] g3[3:0] b1[4:0] b0[10] b2[3:0] \
         r2[3:0] b3[1] b3[2] r3[3:0] b3[4] b3[3]"),
    Bc6hMode::new(14, 9, [5, 5, 5],
        "r0[8:0] b2[4] g0[8:0] g2[4] b0[8:0] b3[4] r1[4:0] g3[4] g2[3:0] g1[4:0] b3[0] g3[3:0] b1[4:0] b3[1] b2[3:0] \
         r2[4:0] b3[2] r3[4:0] b3[3]"),
    Bc6hMode::new(18, 8, [6, 5, 5],
        "r0[7:0] g3[4] b2[4] g0[7:0] b3[2] g2[4] b0[7:0] b3[3] b3[4] r1[5:0] g2[3:0] g1[4:0] b3[0] g3[3:0] b1[4:0] \
         b3[1] b2[3:0] r2[5:0] r3[5:0]"),
    Bc6hMode::new(22, 8, [5, 6, 5],
        "r0[7:0] b3[0] b2[4] g0[7:0] g2[5] g2[4] b0[7:0] g3[5] b3[4] r1[4:0] g3[4] g2[3:0] g1[5:0] g3[3:0] b1[4:0] \
         b3[1] b2[3:0] r2[4:0] b3[2] r3[4:0] b3[3]"),
    Bc6hMode::new(26, 8, [5, 5, 6],
        "r0[7:0] b3[1] b2[4] g0[7:0] b2[5] g2[4] b0[7:0] b3[5] b3[4] r1[4:0] g3[4] g2[3:0] g1[4:0] b3[0] g3[3:0] \
         b1[5:0] b2[3:0] r2[4:0] b3[2] r3[4:0] b3[3]"),
    Bc6hMode::new(30, 6, [6, 6, 6],
        "r0[5:0] g3[4] b3[0] b3[1] b2[4] g0[5:0] g2[5] b2[5] b3[2] g2[4] b0[5:0] g3[5] b3[3] b3[5] b3[4] r1[5:0] \
         g2[3:0] g1[5:0] g3[3:0] b1[5:0] b2[3:0] r2[5:0] r3[5:0]"),
    Bc6hMode::new(3, 10, [10, 10, 10],
        "r0[9:0] g0[9:0] b0[9:0] r1[9:0] g1[9:0] b1[9:0]"),
    Bc6hMode::new(7, 11, [9, 9, 9],
        "r0[9:0] g0[9:0] b0[9:0] r1[8:0] r0[10] g1[8:0] g0[10] b1[8:0] b0[10]"),
    Bc6hMode::new(11, 12, [8, 8, 8],
        "r0[9:0] g0[9:0] b0[9:0] r1[7:0] r0[10:11] g1[7:0] g0[10:11] b1[7:0] b0[10:11]"),
    Bc6hMode::new(15, 16, [4, 4, 4],
        "r0[9:0] g0[9:0] b0[9:0] r1[3:0] r0[10:15] g1[3:0] g0[10:15] b1[3:0] b0[10:15]"),
];
