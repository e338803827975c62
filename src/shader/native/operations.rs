//! Chooses the instructions of each primitive, for one vector.

use rustc_hash::FxHashMap;

use super::function::{Form, Function, Gather, Home, Instruction, Source, Virtual};
use super::opcodes::*;
use crate::Op;
use crate::compile::graph::Record;
use crate::executable::Isa;

/// The constants of all of a variant's functions. They lie at the start of its code.
pub(super) struct Pool {
    /// In each vector.
    lanes: usize,
    pub words: Vec<u32>,
    offsets: FxHashMap<[u32; 4], u32>,
    srgb_table: Option<u32>,
}

impl Pool {
    pub fn new(isa: Isa) -> Self {
        Self { lanes: isa.lanes() as usize, words: Vec::new(), offsets: FxHashMap::default(), srgb_table: None }
    }

    fn append(words: &mut Vec<u32>, more: impl Iterator<Item = u32>) -> u32 {
        let offset = size_of_val(&words[..]);
        words.extend(more);
        offset as u32
    }

    /// Of a vector that repeats these words.
    fn offset(&mut self, pattern: [u32; 4]) -> u32 {
        let vector = pattern.into_iter().cycle().take(self.lanes);
        *self.offsets.entry(pattern).or_insert_with(|| Self::append(&mut self.words, vector))
    }

    fn srgb_table(&mut self) -> u32 {
        let table = tepui_texel::sample::srgb_table().iter().map(|value| value.to_bits());
        *self.srgb_table.get_or_insert_with(|| Self::append(&mut self.words, table))
    }
}

pub(super) struct Selector<'a> {
    pub isa: Isa,
    pub function: Function,
    pool: &'a mut Pool,
    constants: FxHashMap<[u32; 4], Virtual>,
    /// The two halves of a vector whose 16-bit halves are sorted, since the last jump or label.
    sorted_halves: FxHashMap<Virtual, [Virtual; 2]>,
}

/// What turns the bytes that `PickBytes` names into those of 128 bits.
const WORD_STARTS: [u32; 4] = [0, 0x0404_0404, 0x0808_0808, 0x0c0c_0c0c];
const BYTE_CHOICES: u32 = 0x8383_8383;

impl<'a> Selector<'a> {
    pub fn new(isa: Isa, pool: &'a mut Pool) -> Self {
        Self {
            isa,
            function: Function::default(),
            pool,
            constants: Default::default(),
            sorted_halves: Default::default(),
        }
    }

    pub fn constant(&mut self, word: u32) -> Virtual {
        self.pattern([word; 4])
    }

    fn pattern(&mut self, words: [u32; 4]) -> Virtual {
        *self.constants.entry(words).or_insert_with(|| {
            self.function.add_virtual(Home::Pool(self.pool.offset(words), (words == [words[0]; 4]).then_some(words[0])))
        })
    }

    fn known(&self, value: Virtual) -> Option<u32> {
        if let Home::Pool(_, word) = self.function.virtuals[value as usize].home { word } else { None }
    }

    pub fn compute(&mut self, form: Form, operands: &[Virtual]) -> Virtual {
        let (to, from) =
            (self.function.add_virtual(Home::Frame), [0, 1, 2].map(|index| operands[index.min(operands.len() - 1)]));
        self.function.instructions.push(Instruction::Compute { form, to, from });
        to
    }

    /// Adds what is no computation.
    pub fn control(&mut self, instruction: Instruction) {
        self.sorted_halves.clear();
        self.function.instructions.push(instruction);
    }

    /// The result is a new virtual register. `is_boolean` promises that the lanes of `a` are all ones or all zeros.
    pub fn operation(&mut self, op: Op, [a, b, c]: [Virtual; 3], is_boolean: bool) -> Virtual {
        use Form::*;
        let compare = if self.isa == Isa::Avx512 { Masking } else { Binary };
        let shift = |kind, variable| self.known(b).map_or(Binary(variable), |count| Shift(kind, count.min(32) as u8));
        let form = match op {
            Op::Add => Commuting(VADDPS),
            Op::Sub => Binary(VSUBPS),
            Op::Mul => Commuting(VMULPS),
            Op::Div => Binary(VDIVPS),
            Op::Fma => Fma,
            Op::Min => Binary(VMINPS),
            Op::Max => Binary(VMAXPS),
            Op::Sqrt => Unary(VSQRTPS),
            Op::RoundEven => Unary(VROUNDPS.with(8)),
            Op::Floor => Unary(VROUNDPS.with(9)),
            Op::Ceil => Unary(VROUNDPS.with(10)),
            Op::Trunc => Unary(VROUNDPS.with(11)),
            Op::Eq => compare(VCMPPS.with(0)),
            Op::Ne => compare(VCMPPS.with(4)),
            // Only the last operand can stay in memory.
            Op::Lt if self.known(a).is_some() => return self.compute(compare(VCMPPS.with(14)), &[b, a]),
            Op::Le if self.known(a).is_some() => return self.compute(compare(VCMPPS.with(13)), &[b, a]),
            Op::Lt => compare(VCMPPS.with(1)),
            Op::Le => compare(VCMPPS.with(2)),
            Op::FloatToInt => Unary(VCVTTPS2DQ),
            Op::RoundToInt => Unary(VCVTPS2DQ),
            Op::IntToFloat => Unary(VCVTDQ2PS),
            Op::IAdd => Commuting(VPADDD),
            Op::ISub => Binary(VPSUBD),
            Op::IMul => Commuting(VPMULLD),
            Op::IDiv | Op::IRem | Op::UDiv | Op::URem => unreachable!("integer divisions are spelled out"),
            Op::IMin => Commuting(VPMINSD),
            Op::IMax => Commuting(VPMAXSD),
            Op::UMin => Commuting(VPMINUD),
            Op::UMax => Commuting(VPMAXUD),
            Op::IEq => compare(VPCMPEQD),
            Op::ILt => return self.compute(compare(VPCMPGTD), &[b, a]),
            Op::And => Commuting(VPAND),
            Op::AndNot => Binary(VPANDN),
            Op::Or => Commuting(VPOR),
            Op::Xor => Commuting(VPXOR),
            Op::Shl => shift(super::opcodes::Shift::Left, VPSLLVD),
            Op::UShr => shift(super::opcodes::Shift::Right, VPSRLVD),
            Op::IShr => shift(super::opcodes::Shift::Arithmetic, VPSRAVD),
            Op::Select => return self.select([a, b, c], is_boolean),
            Op::DotHalves => Commuting(VPMADDWD),
            Op::PickBytes => return self.pick_bytes(a, b),
            Op::LowHalf => return self.widen_half(a, 0),
            Op::HighHalf => return self.widen_half(a, 1),
        };
        self.compute(form, &[a, b, c])
    }

    fn select(&mut self, [mask, then, otherwise]: [Virtual; 3], is_boolean: bool) -> Virtual {
        if self.isa == Isa::Avx512 || is_boolean {
            self.compute(if self.isa == Isa::Avx512 { Form::Select } else { Form::Blend }, &[mask, then, otherwise])
        } else if self.known(mask) == Some(0xffff) {
            self.compute(Form::Binary(VPBLENDW.with(0xaa)), &[then, otherwise])
        } else {
            let differences = self.compute(Form::Commuting(VPXOR), &[then, otherwise]);
            let changes = self.compute(Form::Commuting(VPAND), &[differences, mask]);
            self.compute(Form::Commuting(VPXOR), &[changes, otherwise])
        }
    }

    fn pick_bytes(&mut self, word: Virtual, choices: Virtual) -> Virtual {
        let places = match self.known(choices) {
            Some(choices) => self.pattern(WORD_STARTS.map(|start| choices & BYTE_CHOICES | start)),
            None => {
                let (kept, starts) = (self.constant(BYTE_CHOICES), self.pattern(WORD_STARTS));
                let choices = self.compute(Form::Commuting(VPAND), &[choices, kept]);
                self.compute(Form::Commuting(VPOR), &[choices, starts])
            }
        };
        self.compute(Form::Binary(VPSHUFB), &[word, places])
    }

    fn widen_half(&mut self, words: Virtual, half: usize) -> Virtual {
        let packed = if self.isa == Isa::Avx512 {
            let low = if half == 0 { words } else { self.compute(Form::Shift(Shift::Right, 16), &[words]) };
            self.compute(Form::Narrowing(VPMOVDW), &[low])
        } else {
            let sorted = self.sorted_halves.get(&words).copied().unwrap_or_else(|| {
                let low_then_high = self.pattern([0x0504_0100, 0x0d0c_0908, 0x0706_0302, 0x0f0e_0b0a]);
                let sorted = self.compute(Form::Binary(VPSHUFB), &[words, low_then_high]);
                [sorted, self.compute(Form::Narrowing(VEXTRACTF128.with(1)), &[sorted])]
            });
            self.sorted_halves.insert(words, sorted);
            self.compute(Form::Binary([VPUNPCKLQDQ, VPUNPCKHQDQ][half]), &sorted)
        };
        self.compute(Form::Unary(VCVTPH2PS), &[packed])
    }

    /// The words of each record, four for each index.
    pub fn gather(&mut self, mut gather: Gather) -> [Virtual; 8] {
        let (record, mut words) = (gather.record, [0; 8]);
        let count = usize::from(record.words());
        gather.results = (0..count * gather.indices.len()).map(|_| self.function.add_virtual(Home::Frame)).collect();
        let image = if let Source::Images(_, image) = gather.source { Some(image) } else { None };
        for input in gather.indices.iter().copied().chain(image) {
            self.function.virtuals[input as usize].is_stored = true;
        }
        let loaded = gather.results.clone();
        self.function.instructions.push(Instruction::Gather(gather.into()));
        for (loaded, words) in loaded.chunks(count).zip(words.chunks_mut(4)) {
            match *loaded {
                [a, b] => {
                    let records = [a, b].map(|records| self.interleave(record, records));
                    words[..2].copy_from_slice(&self.shuffles([0x88, 0xdd], records));
                }
                [a, b, c, d] => {
                    let ([low, high], [next_low, next_high]) =
                        (self.shuffles([0x44, 0xee], [a, b]), self.shuffles([0x44, 0xee], [c, d]));
                    words[..2].copy_from_slice(&self.shuffles([0x88, 0xdd], [low, next_low]));
                    words[2..].copy_from_slice(&self.shuffles([0x88, 0xdd], [high, next_high]));
                }
                _ => words[0] = loaded[0],
            }
        }
        words
    }

    fn shuffles(&mut self, patterns: [u8; 2], operands: [Virtual; 2]) -> [Virtual; 2] {
        patterns.map(|pattern| self.compute(Form::Binary(VSHUFPS.with(pattern)), &operands))
    }

    fn interleave(&mut self, record: Record, records: Virtual) -> Virtual {
        let Record::InterleavedPair(bytes) = record else { return records };
        let first = u32::from_le_bytes([0, 1, bytes, bytes + 1]);
        let places = self.pattern([0, 2, 8, 10].map(|byte| first + byte * 0x0101_0101));
        self.compute(Form::Binary(VPSHUFB), &[records, places])
    }

    pub fn srgb(&mut self, word: Virtual, byte: u8) -> Virtual {
        let table = self.pool.srgb_table();
        if self.isa == Isa::Avx2 {
            let (source, indices) = (Source::Table(table, byte), [word].into_iter().collect());
            return self.gather(Gather {
                source,
                record: Record::Texel(4),
                indices,
                checks: None,
                prefetches: false,
                results: Default::default(),
            })[0];
        }
        // Eight permutes of 32 entries, and a choice by each of the three high bits.
        let index = self.compute(Form::Shift(Shift::Right, 8 * byte), &[word]);
        let mut found: Vec<_> = (0..8)
            .map(|part| {
                let [low, high] =
                    [0, 64].map(|half| self.function.add_virtual(Home::Pool(table + 128 * part + half, None)));
                self.compute(Form::Overwriting(VPERMT2D), &[low, index, high])
            })
            .collect();
        for bit in 5..8 {
            let sign = self.compute(Form::Shift(Shift::Left, 31 - bit), &[index]);
            let is_set = self.compute(Form::Shift(Shift::Arithmetic, 31), &[sign]);
            found = found.chunks(2).map(|pair| self.compute(Form::Select, &[is_set, pair[1], pair[0]])).collect();
        }
        found[0]
    }
}
