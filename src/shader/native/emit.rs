//! Writes functions: their arithmetic, their jumps, the loop guard, and the passes that take a kernel over a batch.

use std::mem::offset_of;

use super::assembler::*;
use super::function::{Form, Function, Instruction, Lanes, Virtual, WAYS};
use super::gather::{self, IrregularGather};
use super::opcodes::*;
use super::registers::Registers;
use crate::Op;
use crate::executable::Isa;
use crate::program::Charge;
use crate::watchdog::{COUNTED_ITERATIONS, SHORT_LOOP, Watchdog};

pub(super) struct Emitted {
    pub entry: u32,
    pub frame_bytes: u32,
}

/// A function that runs once, on the scalars.
pub(super) fn hoisted(assembler: &mut Assembler, function: &Function) -> Emitted {
    let entry = assembler.enter(&[POOL]) as u32;
    let frame_bytes = Emitter::run(assembler, function).registers.frame_bytes();
    assembler.leave(&[POOL]);
    Emitted { entry, frame_bytes }
}

fn watchdog_field(offset: usize) -> Rm {
    Rm::Memory(Address::at(WATCHDOG, offset as u32))
}

/// A function that makes one pass for each few vectors in which a lane runs. Every pass may spend the free work that
/// the batch has left, and the batch is charged for the dearest.
pub(super) fn kernel(assembler: &mut Assembler, function: &Function) -> Emitted {
    let is_charged =
        |it: &Instruction| matches!(it, Instruction::Skip(_, charge) | Instruction::Loop(charge) if charge.work > 0);
    let is_guarded = function.instructions.iter().any(is_charged);
    let saved = &[POOL, RBX, REMAINING, WATCHDOG, ITERATIONS, LEAST_WORK][..if is_guarded { 6 } else { 3 }];
    let (lanes, free_work) = (WAYS as u32 * assembler.isa.lanes(), watchdog_field(offset_of!(Watchdog, free_work)));

    let entry = assembler.enter(saved) as u32;
    assembler.scalar(MOV_64, REMAINING, Rm::Register(RCX));
    if is_guarded {
        assembler.scalar(MOV_64, WATCHDOG, Rm::Register(R8));
        assembler.scalar(LEA_64, ITERATIONS, watchdog_field(offset_of!(Watchdog, iterations)));
        assembler.immediate(MOV_32_IMM, Rm::Register(LEAST_WORK), i32::MAX as u32);
    }
    let next_pass = assembler.code.len();
    assembler.scalar(MOV_32, RUNNING, Rm::Register(REMAINING));
    assembler.immediate(AND_32_IMM, Rm::Register(RUNNING), u32::MAX >> (32 - lanes));
    let idle = assembler.jump(Condition::Zero);
    if is_guarded {
        assembler.scalar(MOV_64, FREE_WORK, free_work);
    }
    let Emitter { registers, irregular_gathers, cut_offs, .. } = Emitter::run(assembler, function);
    let frame_bytes = registers.frame_bytes();
    if is_guarded {
        assembler.scalar(CMP_64, FREE_WORK, Rm::Register(LEAST_WORK));
        assembler.scalar(CMOVL_64, LEAST_WORK, Rm::Register(FREE_WORK));
    }
    assembler.land(idle);
    assembler.immediate(ADD_64_IMM, Rm::Register(ROWS), 4 * lanes);
    if is_guarded {
        assembler.immediate(ADD_64_IMM, Rm::Register(ITERATIONS), 4 * lanes);
    }
    assembler.immediate(SHR_64_IMM, Rm::Register(REMAINING), lanes);
    assembler.jump_back(Condition::NotZero, next_pass);
    if is_guarded {
        assembler.scalar(MOV_64_STORE, LEAST_WORK, free_work);
    }
    assembler.immediate(MOV_32_IMM, Rm::Register(RAX), 1);
    assembler.leave(saved);

    if !cut_offs.is_empty() {
        cut_offs.into_iter().for_each(|jump| assembler.land(jump));
        assembler.immediate(MOV_32_IMM, Rm::Register(RAX), 0);
        assembler.leave(saved);
    }
    irregular_gathers.into_iter().for_each(|gather| gather.write(assembler));
    Emitted { entry, frame_bytes }
}

struct Emitter<'a> {
    registers: Registers<'a>,
    skips: Vec<(Jump, Charge)>,
    loops: Vec<(usize, Charge)>,
    irregular_gathers: Vec<IrregularGather>,
    cut_offs: Vec<Jump>,
}

fn immediate_work(charge: Charge) -> u32 {
    charge.work.min(i32::MAX as u32)
}

impl<'a> Emitter<'a> {
    fn run(assembler: &'a mut Assembler, function: &Function) -> Self {
        let registers = Registers::new(assembler, function);
        let mut emitter = Self { registers, skips: vec![], loops: vec![], irregular_gathers: vec![], cut_offs: vec![] };
        for instruction in &function.instructions {
            emitter.registers.begin(instruction);
            emitter.instruction(instruction);
            emitter.registers.finish(instruction);
        }
        emitter
    }

    fn instruction(&mut self, instruction: &Instruction) {
        match *instruction {
            Instruction::Compute { form, to, from } => compute(&mut self.registers, form, to, from),
            Instruction::Gather(ref gather) => {
                self.irregular_gathers.extend(gather::write(&mut self.registers, gather))
            }
            Instruction::Assign { phi, from } => self.registers.assign(phi, from),
            Instruction::Skip(lanes, charge) => {
                self.test(lanes);
                self.skips.push((self.registers.assembler.jump(Condition::Zero), charge));
                self.registers.begin_branch();
            }
            Instruction::Join => self.join(),
            Instruction::Loop(charge) => {
                self.registers.begin_loop();
                if charge.is_innermost_loop {
                    self.registers.assembler.immediate(MOV_32_IMM, Rm::Register(STREAK), 0);
                }
                self.loops.push((self.registers.assembler.code.len(), charge));
            }
            Instruction::Repeat(lanes) => {
                self.test(lanes);
                self.repeat();
            }
        }
    }

    /// Sets the zero flag if no running lane is among them. For signs, `RAX` gets those that are.
    fn test(&mut self, lanes: Lanes) {
        let masks = match lanes {
            Lanes::Signs(masks) => masks.map(|mask| self.registers.in_register(mask)),
            Lanes::Uniform(value) => {
                let address = self.registers.address(value);
                return self.registers.assembler.immediate(CMP_32_IMM, Rm::Memory(address), 0);
            }
        };
        let assembler = &mut *self.registers.assembler;
        for (way, mask) in (0..).zip(masks) {
            let bits = if way == 0 { RAX } else { RCX };
            if assembler.isa == Isa::Avx512 {
                assembler.vector(VPMOVD2M, 1, 0, Rm::Register(mask));
                assembler.vector(KMOVW, bits, 0, Rm::Register(1));
            } else {
                assembler.vector(VMOVMSKPS, bits, 0, Rm::Register(mask));
            }
            if way > 0 {
                assembler.immediate(SHL_32_IMM, Rm::Register(RCX), way * assembler.isa.lanes());
                assembler.scalar(OR_32, RAX, Rm::Register(RCX));
            }
        }
        assembler.scalar(AND_32, RAX, Rm::Register(RUNNING));
    }

    fn join(&mut self) {
        let Some((skip, charge)) = self.skips.pop() else { return };
        let has_detour = charge.work > 0 || self.registers.has_skipped_stores();
        let taken = has_detour.then(|| self.registers.assembler.jump(Condition::Always));
        self.registers.assembler.land(skip);
        self.registers.end_branch();
        if charge.work > 0 {
            self.registers.assembler.immediate(ADD_64_IMM, Rm::Register(FREE_WORK), immediate_work(charge));
        }
        if let Some(taken) = taken {
            self.registers.assembler.land(taken);
        }
    }

    /// Does as `Watchdog::allows_iteration`, for the lanes in `RAX`.
    fn repeat(&mut self) {
        let (Some((start, charge)), assembler) = (self.loops.pop(), &mut *self.registers.assembler) else { return };
        if charge.work == 0 {
            return assembler.jump_back(Condition::NotZero, start);
        }
        let done = assembler.jump(Condition::Zero);
        if charge.is_innermost_loop {
            assembler.immediate(ADD_32_IMM, Rm::Register(STREAK), 1);
        }
        assembler.immediate(SUB_64_IMM, Rm::Register(FREE_WORK), immediate_work(charge));
        assembler.jump_back(Condition::NotNegative, start);
        if charge.is_innermost_loop {
            assembler.immediate(CMP_32_IMM, Rm::Register(STREAK), SHORT_LOOP);
            assembler.jump_back(Condition::NotAbove, start);
        }
        assembler.immediate(MOV_32_IMM, watchdog_field(offset_of!(Watchdog, has_counted)), 1);
        let (next_lane, count) = (assembler.code.len(), Rm::Memory(Address::at(ITERATIONS, 0).indexed(RCX, 4)));
        assembler.scalar(BSF_32, RCX, Rm::Register(RAX));
        assembler.jump_back(Condition::Zero, start);
        assembler.scalar(BTR_32_STORE, RCX, Rm::Register(RAX));
        assembler.immediate(ADD_32_IMM, count, 1);
        assembler.immediate(CMP_32_IMM, count, COUNTED_ITERATIONS);
        self.cut_offs.push(assembler.jump(Condition::Above));
        assembler.jump_back(Condition::Always, next_lane);
        assembler.land(done);
    }
}

fn compute(registers: &mut Registers, form: Form, to: Virtual, from: [Virtual; 3]) {
    let [a, b, c] = from;
    match form {
        Form::Move => _ = registers.result_holding(to, a),
        Form::Unary(opcode) => {
            let (operand, result) = (registers.operand(a, opcode), registers.result(to, &[a]));
            registers.assembler.vector(opcode, result, 0, operand);
        }
        Form::Narrowing(opcode) => {
            let (operand, result) = (registers.in_register(a), registers.result(to, &[a]));
            registers.assembler.vector(opcode, operand, 0, Rm::Register(result));
        }
        Form::Shift(shift, count) => {
            let (operand, result) = (registers.in_register(a), registers.result(to, &[a]));
            registers.assembler.vector(SHIFT.with(count), shift as u8, result, Rm::Register(operand));
        }
        Form::Binary(opcode) | Form::Commuting(opcode) | Form::Masking(opcode) => {
            let swaps = matches!(form, Form::Commuting(_)) && registers.stays_in_memory(a, opcode);
            let [a, b] = if swaps { [b, a] } else { [a, b] };
            let (first, last, result) =
                (registers.in_register(a), registers.operand(b, opcode), registers.result(to, &[a, b]));
            if matches!(form, Form::Masking(_)) {
                registers.assembler.vector(opcode, 1, first, last);
                registers.assembler.vector(VPMOVM2D, result, 0, Rm::Register(1));
            } else {
                registers.assembler.vector(opcode, result, first, last);
            }
        }
        Form::Blend => {
            let (mask, otherwise, then) =
                (registers.in_register(a), registers.in_register(c), registers.operand(b, VBLENDVPS));
            let result = registers.result(to, &from);
            registers.assembler.vector(VBLENDVPS.with(mask << 4), result, otherwise, then);
        }
        Form::Overwriting(opcode) => overwrite(registers, opcode, to, from),
        Form::Fma => {
            let order = best_order(registers, from);
            let opcode = match order {
                [2, _, _] => VFMADD231PS,
                [_, 2, _] => VFMADD132PS,
                _ => VFMADD213PS,
            };
            overwrite(registers, opcode, to, order.map(|index| from[index]));
        }
        Form::Select => {
            let (order, mut columns) = (best_order(registers, from), [0; 3]);
            order.into_iter().zip([0xf0, 0xcc, 0xaa]).for_each(|(operand, column)| columns[operand] = column);
            overwrite(registers, VPTERNLOGD.with(Op::Select.eval(columns) as u8), to, order.map(|index| from[index]));
        }
    }
}

/// Which operand to overwrite, which to take from a register, and which from anywhere.
fn best_order(registers: &Registers, operands: [Virtual; 3]) -> [usize; 3] {
    let is_foldable = |index: usize| registers.stays_in_memory(operands[index], VFMADD213PS);
    // A copy from memory also saves the load of an operand that has to be in a register.
    let cost = |&index: &usize| {
        (!registers.is_spent(operands[index]), registers.register_of(operands[index]).is_some(), is_foldable(index))
    };
    let overwritten = (0..3).min_by_key(cost).unwrap_or(0);
    let [first, last] = [(overwritten + 1) % 3, (overwritten + 2) % 3];
    if is_foldable(first) { [overwritten, last, first] } else { [overwritten, first, last] }
}

fn overwrite(registers: &mut Registers, opcode: Opcode, to: Virtual, [overwritten, first, last]: [Virtual; 3]) {
    let (first, last) = (registers.in_register(first), registers.operand(last, opcode));
    let result = registers.result_holding(to, overwritten);
    registers.assembler.vector(opcode, result, first, last);
}
