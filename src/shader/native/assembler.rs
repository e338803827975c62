//! The legacy, VEX and EVEX encodings of x86-64 (Intel SDM volume 2, sections 2.1 to 2.3 and 2.7).

use super::opcodes::{Opcode, ScalarOpcode, Width};
use crate::executable::Isa;

impl Isa {
    pub(super) fn lanes(self) -> u32 {
        match self {
            Self::Avx2 => 8,
            Self::Avx512 => 16,
        }
    }

    pub(super) fn vector_bytes(self) -> u32 {
        4 * self.lanes()
    }

    pub(super) fn registers(self) -> u8 {
        2 * self.lanes() as u8
    }
}

// The general registers, by their jobs in a kernel. The first five are its arguments, or take them over.
pub(super) const ROWS: u8 = 7;
pub(super) const SCALARS: u8 = 6;
pub(super) const FRAME: u8 = 2;
/// A bit for each running lane of this pass and those to come.
pub(super) const REMAINING: u8 = 12;
pub(super) const WATCHDOG: u8 = 13;
/// A bit for each running lane of this pass.
pub(super) const RUNNING: u8 = 9;
pub(super) const POOL: u8 = 5;
pub(super) const FREE_WORK: u8 = 10;
pub(super) const LEAST_WORK: u8 = 15;
pub(super) const STREAK: u8 = 11;
/// The watchdog's counts for the lanes of this pass.
pub(super) const ITERATIONS: u8 = 14;
// These hold nothing from one instruction of a kernel to the next.
pub(super) const RAX: u8 = 0;
pub(super) const RCX: u8 = 1;
pub(super) const RBX: u8 = 3;
pub(super) const R8: u8 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Address {
    pub base: u8,
    /// A register, and 1, 2, 4 or 8 to multiply it by.
    pub index: Option<(u8, u8)>,
    pub offset: u32,
}

impl Address {
    pub fn at(base: u8, offset: u32) -> Self {
        Self { base, index: None, offset }
    }

    pub fn indexed(self, index: u8, scale: u8) -> Self {
        Self { index: Some((index, scale)), ..self }
    }

    pub fn plus(self, bytes: u32) -> Self {
        Self { offset: self.offset + bytes, ..self }
    }
}

/// The operand that ModRM calls r/m.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rm {
    Register(u8),
    Memory(Address),
    /// One word for every lane. Only AVX-512 has this, and only for [`Width::Words`].
    Broadcast(Address),
}

impl Rm {
    /// The bits that extend the index and the base. EVEX takes the first for bit 4 of a register.
    fn extensions(self) -> u8 {
        match self {
            Self::Register(register) => register >> 3,
            Self::Memory(address) | Self::Broadcast(address) => {
                address.index.map_or(0, |(index, _)| index >> 3) << 1 | address.base >> 3
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Always,
    Below = 2,
    Zero = 4,
    NotZero = 5,
    NotAbove = 6,
    Above = 7,
    NotNegative = 9,
    Greater = 15,
}

/// A jump whose target is still to come.
#[must_use]
pub(super) struct Jump(usize);

pub(super) struct Assembler {
    pub isa: Isa,
    pub code: Vec<u8>,
}

impl Assembler {
    /// An instruction with two operands takes 0 for `vvvv`.
    pub fn vector(&mut self, opcode: Opcode, reg: u8, vvvv: u8, rm: Rm) {
        let extensions = !((reg >> 3 & 1) << 2 | rm.extensions()) << 5;
        let sources = (!vvvv & 15) << 3 | opcode.prefix;
        // EVEX counts a one-byte displacement in units of the access.
        let mut unit = Some(1);
        if self.isa == Isa::Avx512 && opcode.width != Width::Xmm {
            let broadcasts = matches!(rm, Rm::Broadcast(_));
            let widths = 0x40 | u8::from(broadcasts) << 4 | (!vvvv >> 4 & 1) << 3;
            self.code.extend_from_slice(&[0x62, extensions | !reg & 16 | opcode.map, sources | 4, widths]);
            unit = (opcode.width != Width::Part).then_some(if broadcasts { 4 } else { 64 });
        } else {
            let sources = sources | u8::from(opcode.width != Width::Xmm) << 2;
            match (opcode.map, rm.extensions()) {
                (1, 0) => self.code.extend_from_slice(&[0xc5, extensions & 0x80 | sources]),
                _ => self.code.extend_from_slice(&[0xc4, extensions | opcode.map, sources]),
            }
        }
        self.code.push(opcode.byte);
        self.mod_rm(reg, rm, unit);
        self.code.extend(opcode.immediate);
    }

    pub fn scalar(&mut self, opcode: ScalarOpcode, reg: u8, rm: Rm) {
        let reg = opcode.extension.unwrap_or(reg);
        let rex = u8::from(opcode.is_wide) << 3 | (reg >> 3) << 2 | rm.extensions();
        self.code.extend((rex != 0).then_some(0x40 | rex));
        self.code.extend((opcode.number > 0xff).then_some(0x0f));
        self.code.push(opcode.number as u8);
        self.mod_rm(reg, rm, Some(1));
    }

    /// For the opcodes that take an immediate. Their result goes to `rm`.
    pub fn immediate(&mut self, opcode: ScalarOpcode, rm: Rm, value: u32) {
        const SHIFT: u16 = 0xc1;
        self.scalar(opcode, if let Rm::Register(register) = rm { register } else { 0 }, rm);
        self.code.extend_from_slice(&value.to_le_bytes()[..if opcode.number == SHIFT { 1 } else { 4 }]);
    }

    fn mod_rm(&mut self, reg: u8, rm: Rm, unit: Option<u32>) {
        const HAS_SIB: u8 = 4;
        const NEEDS_DISPLACEMENT: u8 = 5;
        let Address { base, index, offset } = match rm {
            Rm::Register(register) => return self.code.push(0xc0 | (reg & 7) << 3 | register & 7),
            Rm::Memory(address) | Rm::Broadcast(address) => address,
        };
        let short = unit.filter(|unit| offset & (unit - 1) == 0).map(|unit| offset >> unit.trailing_zeros());
        let (mode, displacement, len) = match short {
            _ if offset == 0 && base & 7 != NEEDS_DISPLACEMENT => (0, 0, 0),
            Some(short @ ..128) => (0x40, short, 1),
            _ => (0x80, offset, 4),
        };
        match index.or((base & 7 == HAS_SIB).then_some((HAS_SIB, 1))) {
            None => self.code.push(mode | (reg & 7) << 3 | base & 7),
            Some((index, scale)) => {
                let sib = (scale.trailing_zeros() as u8) << 6 | (index & 7) << 3 | base & 7;
                self.code.extend_from_slice(&[mode | (reg & 7) << 3 | HAS_SIB, sib]);
            }
        }
        self.code.extend_from_slice(&displacement.to_le_bytes());
        self.code.truncate(self.code.len() - (4 - len));
    }

    pub fn jump(&mut self, condition: Condition) -> Jump {
        if condition == Condition::Always {
            self.code.push(0xe9);
        } else {
            self.code.extend([0x0f, 0x80 | condition as u8]);
        }
        self.code.extend([0; 4]);
        Jump(self.code.len())
    }

    /// Makes a jump come here.
    pub fn land(&mut self, jump: Jump) {
        self.aim(jump, self.code.len());
    }

    pub fn jump_back(&mut self, condition: Condition, target: usize) {
        let jump = self.jump(condition);
        self.aim(jump, target);
    }

    fn aim(&mut self, Jump(end): Jump, target: usize) {
        self.code[end - 4..end].copy_from_slice(&(target.wrapping_sub(end) as u32).to_le_bytes());
    }

    /// Begins a function that keeps the `saved` registers for its caller, and returns its entry. `POOL` must be one of
    /// them: it gets the start of the code.
    pub fn enter(&mut self, saved: &[u8]) -> usize {
        const INT3: u8 = 0xcc;
        const ENDBR64: [u8; 4] = [0xf3, 0x0f, 0x1e, 0xfa];
        let entry = self.code.len().next_multiple_of(32);
        self.code.resize(entry, INT3);
        self.code.extend(ENDBR64);
        saved.iter().for_each(|&register| self.push_or_pop(0x50, register));
        self.code.extend([0x48, 0x8d, POOL << 3 | 5, 0, 0, 0, 0]); // lea, relative to the next instruction
        self.aim(Jump(self.code.len()), 0);
        entry
    }

    pub fn leave(&mut self, saved: &[u8]) {
        saved.iter().rev().for_each(|&register| self.push_or_pop(0x58, register));
        self.code.extend([0xc5, 0xf8, 0x77, 0xc3]); // vzeroupper; ret
    }

    fn push_or_pop(&mut self, opcode: u8, register: u8) {
        self.code.extend((register >= 8).then_some(0x41));
        self.code.push(opcode | register & 7);
    }
}
