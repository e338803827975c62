//! Loads records lane by lane. Plain loads beat the gather instructions at this, and a pair of texels costs one.

use arrayvec::ArrayVec;

use super::assembler::{Address, Assembler, Condition, FRAME, Jump, POOL, R8, RAX, RBX, RCX, Rm, SCALARS};
use super::function::{Gather, Home, Source, Virtual};
use super::opcodes::*;
use super::registers::Registers;
use crate::compile::graph::Record;
use crate::executable::Isa;
use crate::program::ADDRESS_WORDS;

/// Where each lane's word of a value lies in memory.
#[derive(Clone, Copy)]
struct LaneWords {
    first: Address,
    is_uniform: bool,
}

impl LaneWords {
    fn of(registers: &mut Registers, value: Virtual) -> Self {
        let is_uniform = matches!(registers.home(value), Home::Scalars(_) | Home::Pool(..));
        Self { first: registers.address(value), is_uniform }
    }

    fn at(self, lane: u8) -> Address {
        self.first.plus(if self.is_uniform { 0 } else { 4 * u32::from(lane) })
    }
}

const SCRATCH: Address = Address { base: FRAME, index: None, offset: 0 };

/// A gather whose operands and results have their places. `RBX` holds the image or block, and `R8` the images.
struct PlacedGather {
    source: Source,
    record: Record,
    /// If they differ from lane to lane.
    images: Option<LaneWords>,
    indices: ArrayVec<LaneWords, 2>,
    results: ArrayVec<u8, 8>,
    /// For each index.
    temporaries: ArrayVec<u8, 2>,
}

/// The other way to do a gather, for when a lane is irregular. It is written out of line.
pub(super) struct IrregularGather {
    gather: PlacedGather,
    entry: Jump,
    resume: usize,
    /// With the register that holds them, if they are still to be stored.
    gaps: (LaneWords, Option<u8>),
}

pub(super) fn write(registers: &mut Registers, gather: &Gather) -> Option<IrregularGather> {
    let checks = gather.checks.map(|[is_irregular, gap]| {
        let is_irregular = registers.in_register(is_irregular);
        match registers.register_of(gap) {
            None => (is_irregular, (LaneWords::of(registers, gap), None)),
            register => (is_irregular, (LaneWords { first: SCRATCH, is_uniform: false }, register)),
        }
    });
    let is_wide = registers.assembler.isa == Isa::Avx512;
    let mut placed = PlacedGather {
        source: gather.source,
        record: gather.record,
        images: None,
        indices: gather.indices.iter().map(|&index| LaneWords::of(registers, index)).collect(),
        results: gather.results.iter().map(|&result| registers.early_result(result)).collect(),
        temporaries: (0..gather.indices.len() as u8)
            .map(|row| if is_wide { row } else { registers.temporary() })
            .collect(),
    };
    match gather.source {
        Source::Images(descriptor, image) => {
            let images = LaneWords::of(registers, image);
            registers.assembler.scalar(MOV_64, R8, Rm::Memory(Address::at(SCALARS, descriptor)));
            if images.is_uniform {
                find_image(registers.assembler, images.first);
            } else {
                placed.images = Some(images);
            }
        }
        Source::Block(descriptor) => {
            registers.assembler.scalar(MOV_64, RBX, Rm::Memory(Address::at(SCALARS, descriptor)))
        }
        Source::Table(..) => {}
    }
    let assembler = &mut *registers.assembler;
    let detour = checks.map(|(is_irregular, gaps)| {
        if is_wide {
            assembler.vector(VPTESTMD, 1, is_irregular, Rm::Register(is_irregular));
            assembler.vector(KORTESTW, 1, 0, Rm::Register(1));
        } else {
            assembler.vector(VPTEST, is_irregular, 0, Rm::Register(is_irregular));
        }
        (assembler.jump(Condition::NotZero), gaps)
    });
    let bytes = placed.record.load_bytes();
    placed.fill(assembler, &mut |assembler, lane, row| {
        [(placed.locate(assembler, lane, row), bytes)].into_iter().collect()
    });
    let resume = assembler.code.len();
    if gather.prefetches {
        placed.prefetch(assembler);
    }
    detour.map(|(entry, gaps)| IrregularGather { gather: placed, entry, resume, gaps })
}

fn find_image(assembler: &mut Assembler, number: Address) {
    assembler.scalar(MOV_32, RBX, Rm::Memory(number));
    assembler.scalar(MOV_64, RBX, Rm::Memory(Address::at(R8, 0).indexed(RBX, 8)));
}

/// Where the parts of a record are, each with its length.
type Parts = ArrayVec<(Address, u8), 2>;

impl PlacedGather {
    /// The rows of one lane must come in order.
    fn locate(&self, assembler: &mut Assembler, lane: u8, row: usize) -> Address {
        if let (Some(images), 0) = (self.images, row) {
            find_image(assembler, images.at(lane));
        }
        let index = self.indices[row].at(lane);
        if let Source::Table(table, byte) = self.source {
            assembler.scalar(MOVZX_32, RAX, Rm::Memory(index.plus(byte.into())));
            return Address::at(POOL, table).indexed(RAX, 4);
        }
        assembler.scalar(MOV_32, RAX, Rm::Memory(index));
        Address::at(RBX, 0).indexed(RAX, self.record.unit())
    }

    /// Asks for each quad's texels four pixels up, in the last lane's image. A prefetch never faults.
    fn prefetch(&self, assembler: &mut Assembler) {
        let index = |lane| Rm::Memory(self.indices[0].at(lane));
        for (opcode, lane) in [(MOV_32, 2), (SUB_32, 0), (ADD_32, 7), (SUB_32, 5)] {
            assembler.scalar(opcode, RCX, index(lane));
        }
        assembler.scalar(ADD_32, RCX, Rm::Register(RCX));
        for quad in 0..assembler.isa.lanes() as u8 / 4 {
            assembler.scalar(MOV_32, RAX, index(4 * quad + 3 * (quad % 2)));
            assembler.scalar(ADD_32, RAX, Rm::Register(RCX));
            assembler.scalar(PREFETCHT0, 0, Rm::Memory(Address::at(RBX, 0).indexed(RAX, self.record.unit())));
        }
    }

    /// Fills the results, 128 bits at a time, with what `parts` finds for each lane and row.
    fn fill(&self, assembler: &mut Assembler, parts: &mut dyn FnMut(&mut Assembler, u8, usize) -> Parts) {
        let words = self.record.words();
        let (records, is_wide) = (4 / words, assembler.isa == Isa::Avx512);
        for (result, chunk) in (0..words).flat_map(|result| (0..4).map(move |chunk| (result, chunk))) {
            if u32::from(4 * chunk) >= assembler.isa.lanes() {
                continue;
            }
            for (record, row) in (0..records).flat_map(|record| (0..self.indices.len()).map(move |row| (record, row))) {
                let target = self.results[row * usize::from(words) + usize::from(result)];
                let xmm = if chunk == 0 && !is_wide { target } else { self.temporaries[row] };
                let parts = parts(assembler, 4 * chunk + result * records + record, row);
                if let (1.., [(address, 16)]) = (chunk, &parts[..]) {
                    assembler.vector(VINSERTF128.with(chunk), target, target, Rm::Memory(*address));
                    continue;
                }
                let mut position = 4 * words * record;
                for (address, bytes) in parts {
                    insert(assembler, xmm, position, address, bytes);
                    position += bytes;
                }
                match chunk {
                    _ if record + 1 < records || xmm == target => {}
                    0 => assembler.vector(VMOVUPS, target, 0, Rm::Register(xmm)),
                    _ => assembler.vector(VINSERTF128.with(chunk), target, target, Rm::Register(xmm)),
                }
            }
        }
    }
}

/// Reads just these bytes into a register from `position` on, and keeps what lies before.
fn insert(assembler: &mut Assembler, xmm: u8, mut position: u8, mut address: Address, mut bytes: u8) {
    while bytes > 0 {
        let piece = 1 << bytes.ilog2().min(position.trailing_zeros());
        let (opcode, kept) = match (piece, position) {
            (16, _) => (VMOVUPS_XMM, 0),
            (8, 0) => (VMOVQ, 0),
            (4, 0) => (VMOVD, 0),
            (8, _) => (VMOVHPS, xmm),
            (4, _) => (VPINSRD.with(position / 4), xmm),
            (2, _) => (VPINSRW.with(position / 2), xmm),
            _ => (VPINSRB.with(position), xmm),
        };
        if position == 0 && piece < 4 {
            assembler.vector(VPXOR_XMM, xmm, xmm, Rm::Register(xmm));
        }
        assembler.vector(opcode, xmm, kept, Rm::Memory(address));
        (position, address, bytes) = (position + piece, address.plus(piece.into()), bytes - piece);
    }
}

impl IrregularGather {
    pub fn write(self, assembler: &mut Assembler) {
        let Self { gather, entry, resume, gaps: (gaps, register) } = self;
        assembler.land(entry);
        match gather.record {
            Record::Uniforms => {
                gather.copy_uniforms(assembler);
                gather.fill(assembler, &mut |_, lane, _| {
                    [(SCRATCH.plus(16 * u32::from(lane)), 16)].into_iter().collect()
                });
            }
            Record::Texel(bytes) => {
                gather.fill(assembler, &mut |assembler, lane, row| {
                    [(gather.locate(assembler, lane, row), bytes)].into_iter().collect()
                });
            }
            Record::Pair(bytes) | Record::InterleavedPair(bytes) => {
                if let Some(register) = register {
                    assembler.vector(VMOVUPS_STORE, register, 0, Rm::Memory(SCRATCH));
                }
                gather.fill(assembler, &mut |assembler, lane, row| {
                    let left = gather.locate(assembler, lane, row);
                    if row == 0 {
                        assembler.scalar(MOVSXD_64, RCX, Rm::Memory(gaps.at(lane)));
                        assembler.immediate(IMUL_64_IMM, Rm::Register(RCX), bytes.into());
                        assembler.scalar(ADD_64, RCX, Rm::Register(RBX));
                    }
                    [(left, bytes), (Address { base: RCX, ..left }.plus(bytes.into()), bytes)].into()
                });
            }
        }
        assembler.jump_back(Condition::Always, resume);
    }
}

impl PlacedGather {
    /// Copies each lane's four words to the scratch vectors, with zeros for those outside the block.
    fn copy_uniforms(&self, assembler: &mut Assembler) {
        let Source::Block(descriptor) = self.source else { unreachable!("uniforms come from a block") };
        let (count, rax, rcx) = (Rm::Register(R8), Rm::Register(RAX), Rm::Register(RCX));
        assembler.immediate(MOV_32_IMM, count, 0);
        let next_word = assembler.code.len();
        assembler.scalar(MOV_32, RAX, count);
        assembler.immediate(AND_32_IMM, rax, if self.indices[0].is_uniform { 0 } else { !3 });
        assembler.scalar(MOV_32, RAX, Rm::Memory(self.indices[0].first.indexed(RAX, 1)));
        assembler.scalar(MOV_32, RCX, count);
        assembler.immediate(AND_32_IMM, rcx, 3);
        assembler.scalar(LEA_32, RAX, Rm::Memory(Address::at(RAX, 0).indexed(RCX, 4)));
        assembler.scalar(MOV_32, RCX, Rm::Memory(Address::at(SCALARS, descriptor + 4 * ADDRESS_WORDS as u32)));
        assembler.immediate(SUB_64_IMM, rcx, 4);
        assembler.scalar(CMP_64, RAX, rcx);
        assembler.immediate(MOV_32_IMM, rcx, 0);
        let outside = assembler.jump(Condition::Greater);
        assembler.scalar(MOV_32, RCX, Rm::Memory(Address::at(RBX, 0).indexed(RAX, 1)));
        assembler.land(outside);
        assembler.scalar(MOV_32_STORE, RCX, Rm::Memory(SCRATCH.indexed(R8, 4)));
        assembler.immediate(ADD_32_IMM, count, 1);
        assembler.immediate(CMP_32_IMM, count, 4 * assembler.isa.lanes());
        assembler.jump_back(Condition::Below, next_word);
    }
}
