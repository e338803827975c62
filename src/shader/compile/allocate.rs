//! Register allocation: gives every live value a row or a scalar, and writes the steps. Rows are reused as soon as they
//! are free, the most recent first, which keeps the working set in the first-level cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::graph::{GraphEntry, Node};
use super::liveness::FOREVER;
use super::lower::Lowered;
use crate::ir::TextureOp;
use crate::program::{Action, Hoisted, Instruction, Operand, OutputRows, Step};
use crate::{CompiledShader, Input, Op, Slot, SlotSet, Value};

/// What it costs to find that a region can be skipped, in arithmetic operations.
const TEST_COST: u32 = 4;

pub(super) fn allocate(
    lowered: &Lowered,
    last_uses: &[Option<u32>],
    outputs: SlotSet,
    inputs: &[Input],
) -> CompiledShader {
    let entries = &lowered.graph.entries;
    let live = || (0..).zip(entries).zip(last_uses).filter_map(|((index, entry), last)| Some((index, entry, (*last)?)));
    let mut program = CompiledShader {
        outputs,
        memory_rows: lowered.memory_rows,
        arrays_in_memory: lowered.arrays_in_memory.clone(),
        has_helpers: lowered.has_helpers,
        inputs: inputs.to_vec(),
        ..CompiledShader::default()
    };
    for (_, entry, _) in live() {
        if let Node::Input(input) = entry.node {
            program.inputs.push(input);
        }
    }
    program.inputs.sort_unstable();
    program.inputs.dedup();
    program.input_slots = program.inputs.iter().map(|input| input.slot).collect();
    program.rows = program.inputs.len() as u32;

    let mut allocator =
        RowAllocator { program, places: vec![Operand::Row(0); entries.len()], ..RowAllocator::default() };
    for (position, entry, last_use) in live() {
        if let Some(place) = allocator.place(entry, position, last_use) {
            allocator.places[position as usize] = place;
        }
    }
    allocator.flush(FOREVER);
    allocator.program.results = allocator.output_rows(&lowered.results);
    allocator.program.discarded = (lowered.discarded != Value::ZERO).then(|| allocator.operand(lowered.discarded));
    allocator.program.samplers.sort_unstable();
    allocator.program.samplers.dedup();
    allocator.program
}

/// Runs of rows that have one length.
#[derive(Default)]
struct FreeRows {
    free: Vec<u32>,
    /// The rows in use, each after the position of its last use.
    taken: BinaryHeap<Reverse<(u32, u32)>>,
}

impl FreeRows {
    /// Rows whose old value is last used before `position`.
    fn take(&mut self, len: u32, rows: &mut u32, position: u32, last_use: u32) -> u32 {
        while let Some(&Reverse((until, row))) = self.taken.peek()
            && until < position
        {
            self.taken.pop();
            self.free.push(row);
        }
        let row = self.free.pop().unwrap_or_else(|| std::mem::replace(rows, *rows + len));
        self.taken.push(Reverse((last_use, row)));
        row
    }
}

enum OpenRegion {
    Skip { step: usize, work_before: u32 },
    Loop { mask: Value, target: usize, work_before: u32, phis: Vec<(u32, Value)> },
}

#[derive(Default)]
struct RowAllocator {
    program: CompiledShader,
    places: Vec<Operand>,
    constants: FxHashMap<u32, u32>,
    broadcasts: FxHashMap<u32, u32>,
    /// The step of each lookup.
    lookups: FxHashMap<Value, usize>,
    singles: FreeRows,
    texels: FreeRows,
    /// The instructions of the next step, each with the last use of its result.
    pending: Vec<(Instruction, u32)>,
    regions: Vec<OpenRegion>,
    /// The last nodes were the start of a loop and its phis, so the body's first step is still to come.
    in_loop_header: bool,
    /// No loop has ended since the last one began.
    in_innermost_loop: bool,
    work: u32,
}

impl RowAllocator {
    fn operand(&mut self, value: Value) -> Operand {
        match value {
            Value::Computed(index) => self.places[index as usize],
            Value::Constant(bits) => Operand::Scalar(*self.constants.entry(bits).or_insert_with(|| {
                self.program.hoisted.push(Hoisted::Constant(bits));
                self.program.hoisted.len() as u32 - 1
            })),
        }
    }

    fn row(&mut self, value: Value) -> u32 {
        match self.operand(value) {
            Operand::Row(row) => row,
            Operand::Scalar(scalar) => *self.broadcasts.entry(scalar).or_insert_with(|| {
                self.program.broadcasts.push((scalar, self.program.rows));
                self.program.rows += 1;
                self.program.rows - 1
            }),
        }
    }

    fn output_rows(&mut self, outputs: &[(Slot, Value)]) -> OutputRows {
        let mut rows = OutputRows::default();
        for &(slot, value) in outputs.iter().filter(|output| output.1 != Value::ZERO) {
            rows.set(slot, self.row(value));
        }
        rows
    }

    /// A row for a result, which may be that of an operand.
    fn result_row(&mut self, position: u32, last_use: u32) -> u32 {
        self.singles.take(1, &mut self.program.rows, position + 1, last_use)
    }

    /// Ends the current run of arithmetic before the node at `position`.
    fn flush(&mut self, position: u32) {
        if !self.pending.is_empty() {
            let finish = |(instruction, last_use)| Instruction { escapes: last_use >= position, ..instruction };
            self.program.steps.push(Step::Compute(self.pending.drain(..).map(finish).collect()));
        }
    }

    fn instruction(&mut self, action: Action, to: u32, operands: &[Value], last_use: u32) {
        let from = [0, 1, 2].map(|index| self.operand(*operands.get(index).unwrap_or(&operands[0])));
        self.pending.push((Instruction { action, to, from, escapes: true }, last_use));
    }

    fn hoist(&mut self, node: &Node) -> Operand {
        let mut scalar = |value| {
            let (Operand::Scalar(index) | Operand::Row(index)) = self.operand(value);
            index
        };
        let hoisted = match *node {
            Node::Op(op, operands) => Hoisted::Op(op, operands.map(scalar)),
            Node::Uniform { block, offset: Value::Constant(offset) } => Hoisted::Word { block, offset },
            Node::Uniform { block, offset } => Hoisted::IndexedWord { block, offset: scalar(offset) },
            Node::Shuffle(..)
            | Node::Input(_)
            | Node::Lookup { .. }
            | Node::Component(..)
            | Node::Clear(_)
            | Node::Load { .. }
            | Node::Store { .. }
            | Node::Skip(_)
            | Node::Flattened
            | Node::Loop(_)
            | Node::Phi { .. }
            | Node::End(_)
            | Node::Emit { .. }
            | Node::EndPrimitive(_) => unreachable!("only operations and uniforms are hoisted"),
        };
        self.program.hoisted.push(hoisted);
        Operand::Scalar(self.program.hoisted.len() as u32 - 1)
    }

    /// Writes a step that is no plain arithmetic, and returns its index.
    fn step(&mut self, position: u32, step: Step) -> usize {
        self.flush(position);
        self.program.steps.push(step);
        self.program.steps.len() - 1
    }

    /// Writes the code of a node, and returns where its result is if it has one.
    fn place(&mut self, entry: &GraphEntry, position: u32, last_use: u32) -> Option<Operand> {
        let node = &entry.node;
        if entry.is_uniform {
            return Some(self.hoist(node));
        }
        if self.in_loop_header && !matches!(node, Node::Phi { .. }) {
            self.begin_loop_body(position);
        }
        self.work = self.work.saturating_add(node.cost());
        let (result, step) = match *node {
            Node::Input(input) => (Some(self.program.inputs.partition_point(|&other| other < input) as u32), None),
            Node::Op(op, operands) => (Some(self.operation(op, operands, position, last_use)), None),
            Node::Shuffle(pattern, value) => {
                self.program.needs_quads = true;
                let to = self.result_row(position, last_use);
                self.instruction(Action::Shuffle(pattern), to, &[value], last_use);
                (Some(to), None)
            }
            Node::Phi { initial, next } => {
                let to = self.result_row(position, last_use);
                if let Some(OpenRegion::Loop { phis, .. }) = self.regions.last_mut() {
                    phis.push((to, next));
                }
                self.instruction(Action::Copy, to, &[initial], FOREVER);
                (Some(to), None)
            }
            Node::Uniform { block, offset } => {
                let to = self.result_row(position, last_use);
                (Some(to), Some(Step::Gather { to, block, offsets: self.row(offset) }))
            }
            Node::Lookup { ref lookup, mask } => (Some(self.lookup(lookup, mask, position, last_use)), None),
            Node::Component(lookup, index) => {
                if let Some(Step::Lookup { channels, .. }) =
                    self.lookups.get(&lookup).map(|&step| &mut self.program.steps[step])
                {
                    *channels |= 1 << index;
                }
                (Some(self.row(lookup) + u32::from(index)), None)
            }
            Node::Clear(array) => (None, Some(Step::Clear(array))),
            Node::Load { array, index } => {
                let to = self.result_row(position, last_use);
                (Some(to), Some(Step::Load { to, array, index: self.operand(index) }))
            }
            Node::Store { array, index, value, mask } => {
                let (index, value, mask) = (self.operand(index), self.row(value), self.operand(mask));
                (None, Some(Step::Store { array, index, value, mask }))
            }
            Node::Skip(mask) => {
                let skip = Step::Skip { mask: self.operand(mask), target: 0, work: 0 };
                let step = self.step(position, skip);
                self.regions.push(OpenRegion::Skip { step, work_before: self.work });
                (None, None)
            }
            Node::Flattened => (None, None),
            Node::Loop(mask) => {
                self.regions.push(OpenRegion::Loop { mask, target: 0, work_before: self.work, phis: Vec::new() });
                (self.in_loop_header, self.in_innermost_loop) = (true, true);
                (None, None)
            }
            Node::End(_) => {
                self.end_region(position);
                (None, None)
            }
            Node::Emit { mask, ref outputs } => {
                (None, Some(Step::Emit { mask: self.operand(mask), rows: self.output_rows(outputs) }))
            }
            Node::EndPrimitive(mask) => (None, Some(Step::EndPrimitive(self.operand(mask)))),
        };
        if let Some(step) = step {
            self.step(position, step);
        }
        result.map(Operand::Row)
    }

    fn operation(&mut self, op: Op, operands: [Value; 3], position: u32, last_use: u32) -> u32 {
        let to = self.result_row(position, last_use);
        // A step of its own keeps what cannot be native code from holding back what can.
        if op.divides_integers() {
            self.flush(position);
        }
        self.instruction(Action::Op(op), to, &operands[..op.arity()], last_use);
        if op.divides_integers() {
            self.flush(position);
        }
        to
    }

    fn lookup(&mut self, lookup: &TextureOp, mask: Value, position: u32, last_use: u32) -> u32 {
        self.program.needs_quads |= lookup.takes_derivatives();
        self.program.samplers.push(lookup.sampler);
        let to = self.texels.take(4, &mut self.program.rows, position, last_use);
        let (lookup, mask) = (Box::new(lookup.map(|value| self.row(value))), self.operand(mask));
        let step = self.step(position, Step::Lookup { to, lookup, mask, channels: 0 });
        self.lookups.insert(Value::Computed(position), step);
        to
    }

    fn begin_loop_body(&mut self, position: u32) {
        self.in_loop_header = false;
        self.flush(position);
        if let Some(OpenRegion::Loop { target, .. }) = self.regions.last_mut() {
            *target = self.program.steps.len();
        }
    }

    fn end_region(&mut self, position: u32) {
        match self.regions.pop() {
            Some(OpenRegion::Skip { step, work_before }) => {
                self.flush(position);
                let end = self.program.steps.len();
                if let Step::Skip { target, work, .. } = &mut self.program.steps[step] {
                    (*target, *work) = (end, (self.work - work_before).saturating_sub(TEST_COST));
                }
            }
            Some(OpenRegion::Loop { mask, target, work_before, phis }) => {
                // Of the variables, only a phi's own can be its next value, and the mask is copied last.
                for &(to, next) in phis.iter().rev() {
                    self.instruction(Action::Copy, to, &[next], FOREVER);
                }
                self.flush(position + 1);
                let (mask, work) = (self.operand(mask), (self.work - work_before).max(1));
                let is_innermost = std::mem::take(&mut self.in_innermost_loop);
                self.program.steps.push(Step::Repeat { mask, target, work, is_innermost });
            }
            None => {}
        }
    }
}
