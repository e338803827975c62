//! Register allocation, in one pass and while the code is written. When registers run out, the value whose next use is
//! furthest goes home.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::assembler::{Address, Assembler, FRAME, POOL, ROWS, Rm, SCALARS};
use super::function::{Function, Home, Instruction, Virtual, VirtualInfo};
use super::opcodes::{Opcode, VBROADCASTSS, VMOVSS_STORE, VMOVUPS, VMOVUPS_STORE, Width};
use crate::executable::Isa;

const NEVER: u32 = u32::MAX;
/// The first vectors of the frame hold nothing from one instruction to the next.
pub(super) const SCRATCH_VECTORS: u32 = 4;
/// A value that is needed again within this many instructions is worth a register that is free.
const SOON: u32 = 24;

#[derive(Clone, Copy)]
struct Life {
    info: VirtualInfo,
    register: Option<u8>,
    is_at_home: bool,
    /// Its offset in the frame.
    slot: Option<u32>,
    /// Zero if it comes from outside. Instructions count from one.
    start: u32,
    /// As a register operand.
    next_use: u32,
    /// The last instruction that may read it, in any way and in any iteration.
    end: u32,
}

type Owners = [Option<Virtual>; 32];

/// A branch that is being written.
struct OpenBranch {
    start: u32,
    owners: Owners,
    /// The stores of older values that it makes. They must happen too if it is skipped.
    stores: Vec<(Virtual, u8)>,
}

pub(super) struct Registers<'a> {
    pub assembler: &'a mut Assembler,
    lives: Vec<Life>,
    /// For each operand that is still to come, last first, when it is needed after that.
    later_uses: Vec<u32>,
    owners: Owners,
    /// A bit for each register that the current instruction relies on.
    pinned: u32,
    position: u32,
    branches: Vec<OpenBranch>,
    /// Each slot, after the end of its last value.
    slots: BinaryHeap<Reverse<(u32, u32)>>,
}

impl<'a> Registers<'a> {
    pub fn new(assembler: &'a mut Assembler, function: &Function) -> Self {
        let life =
            |&info| Life { info, register: None, is_at_home: true, slot: None, start: 0, next_use: NEVER, end: 0 };
        let mut lives: Vec<_> = function.virtuals.iter().map(life).collect();
        let numbered = || (1..function.instructions.len() as u32 + 1).zip(&function.instructions);
        let (mut open, mut loop_starts) = (Vec::new(), Vec::new());
        for (position, instruction) in numbered() {
            instruction.results().iter().for_each(|&result| lives[result as usize].start = position);
            if let Instruction::Assign { phi, .. } = *instruction
                && lives[phi as usize].start == 0
            {
                lives[phi as usize].start = position;
            } else if matches!(instruction, Instruction::Loop(_)) {
                open.push(position);
            } else if matches!(instruction, Instruction::Repeat(_)) {
                loop_starts.extend(open.pop());
            }
        }
        let (mut later_uses, mut loops) = (Vec::new(), Vec::new());
        for (position, instruction) in numbered().rev() {
            if matches!(instruction, Instruction::Repeat(_)) {
                loops.extend(loop_starts.pop().map(|start| (start, position)));
            } else if matches!(instruction, Instruction::Loop(_)) {
                loops.pop();
            }
            // A value from outside a loop has to outlast every iteration.
            let mut used = |value: Virtual| {
                let life = &mut lives[value as usize];
                let entered = loops.get(loops.partition_point(|&(start, _)| start < life.start));
                life.end = life.end.max(entered.map_or(position, |&(_, end)| end));
            };
            instruction.for_each_input(&mut used);
            if let Instruction::Assign { phi, .. } = *instruction {
                used(phi);
            }
            later_uses.extend(instruction.operands().iter().rev().map(|&operand| lives[operand as usize].next_use));
            instruction.operands().iter().for_each(|&operand| lives[operand as usize].next_use = position);
        }
        let (branches, slots) = (Vec::new(), BinaryHeap::new());
        Self { assembler, lives, later_uses, owners: [None; _], pinned: 0, position: 0, branches, slots }
    }

    pub fn frame_bytes(&self) -> u32 {
        (SCRATCH_VECTORS + self.slots.len() as u32) * self.assembler.isa.vector_bytes()
    }

    pub fn begin(&mut self, instruction: &Instruction) {
        (self.position, self.pinned) = (self.position + 1, 0);
        for &operand in instruction.operands() {
            let life = &mut self.lives[operand as usize];
            life.next_use = self.later_uses.pop().unwrap_or(NEVER);
            self.pinned |= life.register.map_or(0, |register| 1 << register);
        }
    }

    pub fn finish(&mut self, instruction: &Instruction) {
        for &result in instruction.results() {
            if self.lives[result as usize].info.is_stored {
                self.store(result);
            }
        }
        self.release_spent(instruction.operands());
        self.release_spent(instruction.results());
    }

    pub fn register_of(&self, value: Virtual) -> Option<u8> {
        self.lives[value as usize].register
    }

    pub fn home(&self, value: Virtual) -> Home {
        self.lives[value as usize].info.home
    }

    /// Whether it is in a register that a result may overwrite.
    pub fn is_spent(&self, value: Virtual) -> bool {
        matches!(self.lives[value as usize], Life { register: Some(_), next_use: NEVER, .. })
    }

    fn release_spent(&mut self, values: &[Virtual]) {
        for &value in values {
            if self.is_spent(value) {
                self.release(value);
            }
        }
    }

    fn release(&mut self, value: Virtual) {
        if let Some(register) = self.lives[value as usize].register.take() {
            self.owners[usize::from(register)] = None;
        }
    }

    pub fn address(&mut self, value: Virtual) -> Address {
        let (life, next) = (self.lives[value as usize], self.frame_bytes());
        match life.info.home {
            Home::Rows(offset) => Address::at(ROWS, offset),
            Home::Scalars(offset) => Address::at(SCALARS, offset),
            Home::Pool(offset, _) => Address::at(POOL, offset),
            Home::Frame => {
                let slot = life.slot.unwrap_or_else(|| {
                    let is_free = self.slots.peek().is_some_and(|&Reverse((end, _))| end < self.position);
                    let slot = if is_free { self.slots.pop().map_or(next, |Reverse((_, slot))| slot) } else { next };
                    self.slots.push(Reverse((life.end, slot)));
                    slot
                });
                self.lives[value as usize].slot = Some(slot);
                Address::at(FRAME, slot)
            }
        }
    }

    fn write(&mut self, value: Virtual, register: u8) {
        let opcode = if matches!(self.home(value), Home::Scalars(_)) { VMOVSS_STORE } else { VMOVUPS_STORE };
        let address = self.address(value);
        self.assembler.vector(opcode, register, 0, Rm::Memory(address));
    }

    fn store(&mut self, value: Virtual) {
        if let Life { register: Some(register), is_at_home: false, start, .. } = self.lives[value as usize] {
            self.write(value, register);
            self.lives[value as usize].is_at_home = true;
            let younger = self.branches.iter_mut().rev().take_while(|branch| branch.start > start);
            younger.for_each(|branch| branch.stores.push((value, register)));
        }
    }

    /// With AVX-512, the first two are left to gathers, which need registers that VEX can name.
    fn usable(&self) -> std::ops::Range<u8> {
        (if self.assembler.isa == Isa::Avx512 { 2 } else { 0 })..self.assembler.isa.registers()
    }

    fn free_register(&self) -> Option<u8> {
        self.usable().find(|&register| self.pinned >> register & 1 == 0 && self.owners[usize::from(register)].is_none())
    }

    /// A register that is the current instruction's to overwrite.
    pub fn temporary(&mut self) -> u8 {
        let register = self.free_register().unwrap_or_else(|| {
            // What is at home already costs less to give up.
            let eagerness = |register: &u8| {
                let life = self.owners[usize::from(*register)].map(|owner| &self.lives[owner as usize]);
                life.map_or(0, |life| u64::from(life.next_use - self.position) << u32::from(life.is_at_home))
            };
            let unpinned = self.usable().filter(|register| self.pinned >> register & 1 == 0);
            unpinned.max_by_key(eagerness).expect("no instruction needs every register")
        });
        if let Some(evicted) = self.owners[usize::from(register)] {
            self.store(evicted);
            self.release(evicted);
        }
        self.pinned |= 1 << register;
        register
    }

    fn give(&mut self, register: u8, value: Virtual) -> u8 {
        self.lives[value as usize].register = Some(register);
        self.owners[usize::from(register)] = Some(value);
        register
    }

    /// A register for a result that is written while the operands are still needed.
    pub fn early_result(&mut self, result: Virtual) -> u8 {
        let register = self.temporary();
        self.lives[result as usize].is_at_home = false;
        self.give(register, result)
    }

    /// A register for a result that is written after the operands are read. It may be one of theirs.
    pub fn result(&mut self, result: Virtual, operands: &[Virtual]) -> u8 {
        self.release_spent(operands);
        self.pinned = 0;
        self.early_result(result)
    }

    /// A register for a result, filled with an operand.
    pub fn result_holding(&mut self, result: Virtual, operand: Virtual) -> u8 {
        if let Some(register) = self.register_of(operand).filter(|_| self.is_spent(operand)) {
            self.release(operand);
            self.lives[result as usize].is_at_home = false;
            return self.give(register, result);
        }
        let register = self.early_result(result);
        self.copy(register, operand);
        register
    }

    fn copy(&mut self, register: u8, value: Virtual) {
        let (opcode, from) = match (self.register_of(value), self.home(value)) {
            (Some(from), _) => (VMOVUPS, Rm::Register(from)),
            (None, Home::Scalars(_)) => (VBROADCASTSS, Rm::Memory(self.address(value))),
            (None, Home::Frame | Home::Rows(_) | Home::Pool(..)) => (VMOVUPS, Rm::Memory(self.address(value))),
        };
        self.assembler.vector(opcode, register, 0, from);
    }

    pub fn in_register(&mut self, value: Virtual) -> u8 {
        self.register_of(value).unwrap_or_else(|| {
            let register = self.temporary();
            self.copy(register, value);
            self.give(register, value)
        })
    }

    /// Whether an instruction can read the value from memory, and had better.
    pub fn stays_in_memory(&self, value: Virtual, opcode: Opcode) -> bool {
        let life = &self.lives[value as usize];
        life.register.is_none()
            && match life.info.home {
                Home::Scalars(_) => self.assembler.isa == Isa::Avx512 && opcode.width == Width::Words,
                Home::Pool(..) => true,
                Home::Frame | Home::Rows(_) => life.next_use - self.position > SOON || self.free_register().is_none(),
            }
    }

    pub fn operand(&mut self, value: Virtual, opcode: Opcode) -> Rm {
        match (self.stays_in_memory(value, opcode), self.home(value)) {
            (false, _) => Rm::Register(self.in_register(value)),
            (true, Home::Scalars(_)) => Rm::Broadcast(self.address(value)),
            (true, Home::Frame | Home::Rows(_) | Home::Pool(..)) => Rm::Memory(self.address(value)),
        }
    }

    pub fn assign(&mut self, phi: Virtual, from: Virtual) {
        let register = self.in_register(from);
        self.write(phi, register);
        self.release(phi);
    }

    /// Every iteration starts with all values at home.
    pub fn begin_loop(&mut self) {
        for value in self.owners.into_iter().flatten() {
            self.store(value);
            self.release(value);
        }
    }

    pub fn begin_branch(&mut self) {
        self.branches.push(OpenBranch { start: self.position, owners: self.owners, stores: Vec::new() });
    }

    /// Whether skipping the open branch takes some stores.
    pub fn has_skipped_stores(&self) -> bool {
        self.branches.last().is_some_and(|branch| !branch.stores.is_empty())
    }

    /// Writes those stores, and keeps in registers what is there either way. What the branch computes may be garbage.
    pub fn end_branch(&mut self) {
        let Some(OpenBranch { start, owners, stores }) = self.branches.pop() else { return };
        stores.into_iter().for_each(|(value, register)| self.write(value, register));
        for (now, before) in self.owners.into_iter().zip(owners) {
            if let Some(value) = now.filter(|&value| now != before && self.lives[value as usize].start < start) {
                self.release(value);
            }
        }
    }
}
