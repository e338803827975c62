//! Chooses instructions and registers for one run of arithmetic.
//!
//! Every instruction is written for several vectors in turn, so that the processor always has independent work. When
//! registers run out, the value whose next use is furthest goes back to its row.

use rustc_hash::FxHashMap;

use super::assembler::*;
use crate::program::{Action, Instruction, Operand};
use crate::{Op, Row};

/// The vectors that are computed side by side. A value takes that many consecutive registers.
const WAYS: u8 = 2;
const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum InstructionForm {
    Copy,
    Unary(Opcode),
    Binary(Opcode),
    Compare(Opcode),
    /// A comparison that takes its operands in the other order.
    CompareReversed(Opcode),
    Fma,
    Select,
}

fn form(action: Action) -> Option<InstructionForm> {
    use InstructionForm::*;
    let op = match action {
        Action::Copy => return Some(Copy),
        Action::Shuffle(pattern) => return Some(Unary(VPSHUFD.with(pattern))),
        Action::Op(op) => op,
    };
    Some(match op {
        Op::Add => Binary(VADDPS),
        Op::Sub => Binary(VSUBPS),
        Op::Mul => Binary(VMULPS),
        Op::Div => Binary(VDIVPS),
        Op::Fma => Fma,
        Op::Min => Binary(VMINPS),
        Op::Max => Binary(VMAXPS),
        Op::Sqrt => Unary(VSQRTPS),
        Op::RoundEven => Unary(VROUNDPS.with(8)),
        Op::Floor => Unary(VROUNDPS.with(9)),
        Op::Ceil => Unary(VROUNDPS.with(10)),
        Op::Trunc => Unary(VROUNDPS.with(11)),
        Op::Eq => Compare(VCMPPS.with(0)),
        Op::Lt => Compare(VCMPPS.with(1)),
        Op::Le => Compare(VCMPPS.with(2)),
        Op::Ne => Compare(VCMPPS.with(4)),
        Op::FloatToInt => Unary(VCVTTPS2DQ),
        Op::IntToFloat => Unary(VCVTDQ2PS),
        Op::IAdd => Binary(VPADDD),
        Op::ISub => Binary(VPSUBD),
        Op::IMul => Binary(VPMULLD),
        Op::IDiv | Op::IRem | Op::UDiv | Op::URem => return None,
        Op::IMin => Binary(VPMINSD),
        Op::IMax => Binary(VPMAXSD),
        Op::UMin => Binary(VPMINUD),
        Op::UMax => Binary(VPMAXUD),
        Op::IEq => Compare(VPCMPEQD),
        Op::ILt => CompareReversed(VPCMPGTD),
        Op::And => Binary(VPAND),
        Op::AndNot => Binary(VPANDN),
        Op::Or => Binary(VPOR),
        Op::Xor => Binary(VPXOR),
        Op::Shl => Binary(VPSLLVD),
        Op::UShr => Binary(VPSRLVD),
        Op::IShr => Binary(VPSRAVD),
        Op::Select => Select,
    })
}

/// Writes a function and returns its entry, unless an instruction has no native form.
pub(super) fn function(assembler: &mut Assembler, instructions: &[Instruction]) -> Option<u32> {
    let forms: Vec<_> = instructions.iter().map(|instruction| form(instruction.action)).collect::<Option<_>>()?;
    let (values, uses) = number_values(instructions);
    let entry = assembler.begin_function();
    let owners = vec![None; usize::from(assembler.isa.registers() / WAYS)];
    let mut translator = Translator { assembler, values, owners, operands: [0; 3] };
    for ((instruction, form), uses) in instructions.iter().zip(forms).zip(uses) {
        translator.instruction(instruction, form, &uses);
    }
    assembler.end_function(entry, u32::from(WAYS) * assembler.isa.vector_bytes());
    entry.try_into().ok()
}

/// What a row or scalar holds between two writes.
struct RowValue {
    home: Operand,
    is_at_home: bool,
    register: Option<u8>,
    next_use: u32,
}

/// The values of one instruction.
struct Uses {
    result: usize,
    operands: [usize; 3],
    /// When each operand is needed again.
    next: [u32; 3],
}

fn number_values(instructions: &[Instruction]) -> (Vec<RowValue>, Vec<Uses>) {
    let (mut values, mut current) = (Vec::new(), FxHashMap::default());
    let mut add = |home, is_at_home| {
        values.push(RowValue { home, is_at_home, register: None, next_use: NEVER });
        values.len() - 1
    };
    let mut all_uses = Vec::with_capacity(instructions.len());
    for instruction in instructions {
        let operands = instruction.from.map(|operand| *current.entry(operand).or_insert_with(|| add(operand, true)));
        let result = add(Operand::Row(instruction.to), false);
        current.insert(Operand::Row(instruction.to), result);
        all_uses.push(Uses { result, operands, next: [NEVER; 3] });
    }
    for (position, uses) in all_uses.iter_mut().enumerate().rev() {
        uses.next = uses.operands.map(|operand| values[operand].next_use);
        uses.operands.iter().for_each(|&operand| values[operand].next_use = position as u32);
    }
    (values, all_uses)
}

/// Where the vectors of all the ways are.
#[derive(Clone, Copy)]
enum Residence {
    Registers(u8),
    /// One register that serves every way.
    Shared(u8),
    Memory(Operand),
}

impl Residence {
    fn source(self, way: u8, isa: Isa) -> RegisterOrMemory {
        match self {
            Self::Registers(first) => RegisterOrMemory::Register(first + way),
            Self::Shared(register) => RegisterOrMemory::Register(register),
            Self::Memory(Operand::Scalar(scalar)) => RegisterOrMemory::Scalars(4 * scalar),
            Self::Memory(Operand::Row(row)) => {
                RegisterOrMemory::Rows(row * size_of::<Row>() as u32 + u32::from(way) * isa.vector_bytes())
            }
        }
    }

    /// Stands for the operand that an instruction lacks.
    const NONE: Self = Self::Shared(0);
}

struct Translator<'a> {
    assembler: &'a mut Assembler,
    values: Vec<RowValue>,
    /// The value in each group of `WAYS` registers.
    owners: Vec<Option<usize>>,
    /// The current instruction's operands, which must keep their registers.
    operands: [usize; 3],
}

impl Translator<'_> {
    /// `target` and `first` must be in registers.
    fn emit(&mut self, opcode: Opcode, target: Residence, first: Residence, last: Residence) {
        let isa = self.assembler.isa;
        for way in 0..WAYS {
            let (RegisterOrMemory::Register(target), RegisterOrMemory::Register(first)) =
                (target.source(way, isa), first.source(way, isa))
            else {
                unreachable!("only the last operand can be in memory")
            };
            self.assembler.vector(opcode, target, first, last.source(way, isa));
        }
    }

    fn place(&self, value: usize) -> Residence {
        match self.values[value] {
            RowValue { register: Some(register), home: Operand::Row(_), .. } => Residence::Registers(register),
            RowValue { register: Some(register), .. } => Residence::Shared(register),
            RowValue { home, .. } => Residence::Memory(home),
        }
    }

    fn store(&mut self, value: usize) {
        if !std::mem::replace(&mut self.values[value].is_at_home, true) {
            self.emit(VMOVUPS_STORE, self.place(value), Residence::NONE, Residence::Memory(self.values[value].home));
        }
    }

    fn release(&mut self, value: usize) {
        if let Some(register) = self.values[value].register.take() {
            self.owners[usize::from(register / WAYS)] = None;
        }
    }

    fn assign(&mut self, value: usize, register: u8) {
        self.values[value].register = Some(register);
        self.owners[usize::from(register / WAYS)] = Some(value);
    }

    /// Gives a value registers, without filling them.
    fn allocate(&mut self, value: usize) -> u8 {
        let eagerness = |group: &usize| match self.owners[*group] {
            None => u64::MAX,
            Some(owner) if self.operands.contains(&owner) => 0,
            Some(owner) => 1 + u64::from(self.values[owner].next_use),
        };
        let group = (0..self.owners.len()).max_by_key(eagerness).unwrap_or(0);
        if let Some(evicted) = self.owners[group] {
            self.store(evicted);
            self.release(evicted);
        }
        self.assign(value, group as u8 * WAYS);
        group as u8 * WAYS
    }

    fn copy(&mut self, target: u8, from: Residence) {
        let opcode = if matches!(from, Residence::Memory(Operand::Scalar(_))) { VBROADCASTSS } else { VMOVUPS };
        self.emit(opcode, Residence::Registers(target), Residence::NONE, from);
    }

    fn in_registers(&mut self, value: usize) -> Residence {
        if let from @ Residence::Memory(home) = self.place(value) {
            let register = self.allocate(value);
            match home {
                Operand::Row(_) => self.copy(register, from),
                Operand::Scalar(_) => {
                    self.assembler.vector(VBROADCASTSS, register, 0, from.source(0, self.assembler.isa))
                }
            }
        }
        self.place(value)
    }

    /// Whether a value is best read from memory by the instruction that uses it.
    fn stays_in_memory(&self, value: usize) -> bool {
        match self.place(value) {
            Residence::Memory(Operand::Scalar(_)) => self.assembler.isa == Isa::Avx512,
            Residence::Memory(Operand::Row(_)) => self.values[value].next_use == NEVER,
            Residence::Registers(_) | Residence::Shared(_) => false,
        }
    }

    fn as_last_operand(&mut self, value: usize) -> Residence {
        if self.stays_in_memory(value) { self.place(value) } else { self.in_registers(value) }
    }

    /// Whether a result can overwrite the registers of this operand.
    fn is_spent(&self, value: usize) -> bool {
        self.values[value].next_use == NEVER && matches!(self.place(value), Residence::Registers(_))
    }

    fn inherit(&mut self, result: usize, operand: usize) -> Option<Residence> {
        let register = self.values[operand].register.filter(|_| self.is_spent(operand))?;
        self.release(operand);
        self.assign(result, register);
        Some(Residence::Registers(register))
    }

    /// Registers for a result that is written after the operands are read.
    fn target(&mut self, result: usize) -> Residence {
        let inherited = self.operands.into_iter().find_map(|operand| self.inherit(result, operand));
        inherited.unwrap_or_else(|| Residence::Registers(self.allocate(result)))
    }

    /// Registers for a result, filled with an operand.
    fn target_holding(&mut self, result: usize, operand: usize) -> Residence {
        self.inherit(result, operand).unwrap_or_else(|| {
            let register = self.allocate(result);
            self.copy(register, self.place(operand));
            Residence::Registers(register)
        })
    }

    fn instruction(&mut self, instruction: &Instruction, form: InstructionForm, uses: &Uses) {
        let Uses { result, operands: [mut a, mut b, _], .. } = *uses;
        self.operands = uses.operands;
        for (&operand, &next) in uses.operands.iter().zip(&uses.next) {
            self.values[operand].next_use = next;
        }
        let commutes = matches!(instruction.action, Action::Op(op) if op.commutes());
        if matches!(form, InstructionForm::CompareReversed(_)) || commutes && self.stays_in_memory(a) {
            (a, b) = (b, a);
        }
        match form {
            InstructionForm::Copy => _ = self.target_holding(result, a),
            InstructionForm::Unary(opcode) => {
                let operand = self.as_last_operand(a);
                let target = self.target(result);
                self.emit(opcode, target, Residence::NONE, operand);
            }
            InstructionForm::Binary(opcode)
            | InstructionForm::Compare(opcode)
            | InstructionForm::CompareReversed(opcode) => {
                let (first, last) = (self.in_registers(a), self.as_last_operand(b));
                let target = self.target(result);
                if matches!(form, InstructionForm::Binary(_)) || self.assembler.isa == Isa::Avx2 {
                    self.emit(opcode, target, first, last);
                } else {
                    let mask_registers = Residence::Registers(1);
                    self.emit(opcode, mask_registers, first, last);
                    self.emit(VPMOVM2D, target, Residence::NONE, mask_registers);
                }
            }
            InstructionForm::Fma => self.ternary(result, |order| match order {
                [2, _, _] => VFMADD231PS,
                [_, 2, _] => VFMADD132PS,
                _ => VFMADD213PS,
            }),
            InstructionForm::Select if self.assembler.isa == Isa::Avx512 => self.ternary(result, |order| {
                let mut columns = [0; 3];
                order.into_iter().zip([0xf0, 0xcc, 0xaa]).for_each(|(operand, column)| columns[operand] = column);
                VPTERNLOGD.with(Op::Select.eval(columns) as u8)
            }),
            InstructionForm::Select => self.select_by_logic(result),
        }
        if instruction.escapes {
            self.store(result);
        }
        for value in uses.operands.into_iter().chain([result]) {
            if self.values[value].next_use == NEVER {
                self.release(value);
            }
        }
    }

    /// An instruction that overwrites one of its three operands. `opcode` learns in which order they are given.
    fn ternary(&mut self, result: usize, opcode: impl Fn([usize; 3]) -> Opcode) {
        let operands = self.operands;
        let mut order = [0, 1, 2];
        order.sort_by_key(|&index| (!self.is_spent(operands[index]), self.values[operands[index]].register.is_some()));
        if self.stays_in_memory(operands[order[1]]) {
            order.swap(1, 2);
        }
        let [overwritten, first, last] = order.map(|index| operands[index]);
        let (first, last) = (self.in_registers(first), self.as_last_operand(last));
        let target = self.target_holding(result, overwritten);
        self.emit(opcode(order), target, first, last);
    }

    fn select_by_logic(&mut self, result: usize) {
        let [mask, then, otherwise] = self.operands;
        let (mask, then, otherwise) =
            (self.as_last_operand(mask), self.as_last_operand(then), self.in_registers(otherwise));
        let target = Residence::Registers(self.allocate(result));
        self.emit(VPXOR, target, otherwise, then);
        self.emit(VPAND, target, target, mask);
        self.emit(VPXOR, target, target, otherwise);
    }
}
