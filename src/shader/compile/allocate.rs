//! Register allocation: gives every live value a row or a scalar, and writes the steps. Rows are reused as soon as they
//! are free, the most recent first, which keeps the working set in the first-level cache.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::{GraphEntry, Node};
use super::lower::Lowered;
use crate::ir::{TextureOp, UniformWord};
use crate::program::{Action, Charge, Hoisted, Instruction, Operand, OutputRows, Step, UniformRun};
use crate::{CompiledShader, Input, Slot, SlotSet, Value};

/// The program, and where the value of each node is. A value that never leaves its kernel is nowhere.
pub(super) fn allocate(
    lowered: &Lowered,
    last_uses: &[Option<u32>],
    kernels: &[Range<u32>],
    outputs: SlotSet,
    inputs: &[Input],
) -> (CompiledShader, Vec<Option<Operand>>) {
    let entries = &lowered.graph.entries;
    let live = || (0..).zip(entries).zip(last_uses).filter_map(|((index, entry), last)| Some((index, entry, (*last)?)));
    let program = CompiledShader {
        outputs,
        memory_rows: lowered.memory_rows,
        arrays_in_memory: lowered.arrays_in_memory.clone(),
        has_helpers: lowered.has_helpers,
        inputs: inputs.to_vec(),
        ..CompiledShader::default()
    };
    let mut allocator = RowAllocator { program, places: vec![None; entries.len()], ..RowAllocator::default() };
    allocator.place_sources(live().map(|(position, entry, _)| (position, &entry.node)));
    let mut kernels = kernels.iter().enumerate().peekable();
    for (position, entry, last_use) in live() {
        while kernels.next_if(|(_, kernel)| kernel.end <= position).is_some() {}
        let kernel = kernels.peek().filter(|(_, kernel)| kernel.start <= position);
        if allocator.places[position as usize].is_none() {
            allocator.places[position as usize] = match kernel {
                _ if entry.is_uniform => Some(allocator.hoist(&entry.node)),
                Some(&(number, kernel)) => allocator.place_in_kernel(number, kernel, &entry.node, position, last_use),
                None => allocator.place(entry, position, last_use),
            };
        }
    }
    allocator.flush();
    allocator.program.results = allocator.output_rows(&lowered.results);
    allocator.program.discarded = (lowered.discarded != Value::ZERO).then(|| allocator.operand(lowered.discarded));
    allocator.program.samplers.sort_unstable();
    allocator.program.samplers.dedup();
    (allocator.program, allocator.places)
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
    Skip { step: usize },
    Loop { mask: Value, target: usize, charge: Charge, phis: Vec<(u32, Value)> },
}

#[derive(Default)]
struct RowAllocator {
    program: CompiledShader,
    places: Vec<Option<Operand>>,
    constants: FxHashMap<u32, Operand>,
    broadcasts: FxHashMap<u32, u32>,
    /// The step of each lookup.
    lookups: FxHashMap<Value, usize>,
    singles: FreeRows,
    texels: FreeRows,
    /// The instructions of the next step.
    pending: Vec<Instruction>,
    regions: Vec<OpenRegion>,
    /// The last nodes were the start of a loop and its phis, so the body's first step is still to come.
    in_loop_header: bool,
}

impl RowAllocator {
    /// Places what is there before any work is done: inputs, uniforms and descriptors.
    fn place_sources<'a>(&mut self, nodes: impl Iterator<Item = (u32, &'a Node)>) {
        /// Copying this many bytes that nobody reads costs less than starting another run.
        const LONGEST_GAP: u32 = 32;
        let (mut inputs, mut uniforms, mut descriptors) = (Vec::new(), Vec::new(), Vec::new());
        for (position, node) in nodes {
            if let Node::Input(input) = *node {
                inputs.push((input, position));
            } else if let Node::Uniform { block, offset: Value::Constant(offset) } = *node {
                uniforms.push((UniformWord { block, offset }, position));
            } else if let Node::Descriptor(resource, word) = *node {
                descriptors.push((resource, word, position));
            }
        }

        let program = &mut self.program;
        program.inputs.extend(inputs.iter().map(|&(input, _)| input));
        program.inputs.sort_unstable();
        program.inputs.dedup();
        program.input_slots = program.inputs.iter().map(|input| input.slot).collect();
        program.rows = program.inputs.len() as u32;
        for (input, position) in inputs {
            let row = program.inputs.partition_point(|&other| other < input);
            self.places[position as usize] = Some(Operand::Row(row as u32));
        }

        uniforms.sort_unstable();
        let mut previous: Option<UniformWord> = None;
        for (word, position) in uniforms {
            let step = previous.replace(word).filter(|it| it.block == word.block).map(|it| word.offset - it.offset);
            match (step.filter(|step| step.is_multiple_of(4) && *step <= LONGEST_GAP), program.uniforms.last_mut()) {
                (Some(step), Some(run)) => {
                    (run.words, program.scalars) = (run.words + step / 4, program.scalars + step / 4)
                }
                _ => {
                    program.uniforms.push(UniformRun { first: word, words: 1 });
                    program.scalars += 1;
                }
            }
            self.places[position as usize] = Some(Operand::Scalar(program.scalars - 1));
        }

        let mut starts = FxHashMap::default();
        for (resource, word, position) in descriptors {
            let start = *starts.entry(resource).or_insert_with(|| {
                program.resources.push(resource);
                program.scalars += resource.descriptor_words() as u32;
                program.scalars - resource.descriptor_words() as u32
            });
            self.places[position as usize] = Some(Operand::Scalar(start + u32::from(word)));
        }
    }

    fn scalar(&mut self, hoisted: Hoisted) -> Operand {
        self.program.hoisted.push(hoisted);
        self.program.scalars += 1;
        Operand::Scalar(self.program.scalars - 1)
    }

    fn operand(&mut self, value: Value) -> Operand {
        match value {
            Value::Computed(index) => self.places[index as usize].expect("a value is placed before its uses"),
            Value::Constant(bits) => self.constants.get(&bits).copied().unwrap_or_else(|| {
                let scalar = self.scalar(Hoisted::Constant(bits));
                self.constants.insert(bits, scalar);
                scalar
            }),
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

    /// Ends the current run of arithmetic.
    fn flush(&mut self) {
        if !self.pending.is_empty() {
            self.program.steps.push(Step::Compute(std::mem::take(&mut self.pending)));
        }
    }

    fn instruction(&mut self, action: Action, to: u32, operands: &[Value]) {
        let from = [0, 1, 2].map(|index| self.operand(*operands.get(index).unwrap_or(&operands[0])));
        self.pending.push(Instruction { action, to, from });
    }

    fn hoist(&mut self, node: &Node) -> Operand {
        let mut scalar = |value| {
            let (Operand::Scalar(index) | Operand::Row(index)) = self.operand(value);
            index
        };
        let hoisted = match *node {
            Node::Op(op, operands) => Hoisted::Op(op, operands.map(scalar)),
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
            | Node::EndPrimitive(_)
            | Node::Descriptor(..)
            | Node::Fetch(_)
            | Node::Word(..)
            | Node::Srgb(..) => unreachable!("only operations and uniforms are hoisted"),
        };
        self.scalar(hoisted)
    }

    /// Writes a step that is no plain arithmetic, and returns its index.
    fn step(&mut self, step: Step) -> usize {
        self.flush();
        self.program.steps.push(step);
        self.program.steps.len() - 1
    }

    /// A kernel works in its own order, so the rows that it writes are none of those that it reads.
    fn place_in_kernel(
        &mut self,
        number: usize,
        kernel: &Range<u32>,
        node: &Node,
        position: u32,
        last_use: u32,
    ) -> Option<Operand> {
        if position == kernel.start {
            self.begin_loop_body();
            self.step(Step::Kernel(number));
        }
        self.program.needs_quads |= matches!(node, Node::Shuffle(..));
        let escapes = last_use >= kernel.end;
        escapes.then(|| Operand::Row(self.singles.take(1, &mut self.program.rows, kernel.start, last_use)))
    }

    /// Writes the code of a node, and returns where its result is if it has one.
    fn place(&mut self, entry: &GraphEntry, position: u32, last_use: u32) -> Option<Operand> {
        let node = &entry.node;
        if !matches!(node, Node::Phi { .. }) {
            self.begin_loop_body();
        }
        let (result, step) = match *node {
            Node::Op(op, operands) => {
                let to = self.result_row(position, last_use);
                self.instruction(Action::Op(op), to, &operands[..op.arity()]);
                (Some(to), None)
            }
            Node::Shuffle(pattern, value) => {
                self.program.needs_quads = true;
                let to = self.result_row(position, last_use);
                self.instruction(Action::Shuffle(pattern), to, &[value]);
                (Some(to), None)
            }
            Node::Phi { initial, next } => {
                let to = self.result_row(position, last_use);
                if let Some(OpenRegion::Loop { phis, .. }) = self.regions.last_mut() {
                    phis.push((to, next));
                }
                self.instruction(Action::Copy, to, &[initial]);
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
                let skip = Step::Skip { mask: self.operand(mask), target: 0, work: entry.charge.work };
                let step = self.step(skip);
                self.regions.push(OpenRegion::Skip { step });
                (None, None)
            }
            Node::Flattened => (None, None),
            Node::Loop(mask) => {
                self.regions.push(OpenRegion::Loop { mask, target: 0, charge: entry.charge, phis: Vec::new() });
                self.in_loop_header = true;
                (None, None)
            }
            Node::End(_) => {
                self.end_region();
                (None, None)
            }
            Node::Emit { mask, ref outputs } => {
                (None, Some(Step::Emit { mask: self.operand(mask), rows: self.output_rows(outputs) }))
            }
            Node::EndPrimitive(mask) => (None, Some(Step::EndPrimitive(self.operand(mask)))),
            Node::Input(_) | Node::Descriptor(..) => unreachable!("these are placed first"),
            Node::Fetch(_) | Node::Word(..) | Node::Srgb(..) => unreachable!("only kernels have these"),
        };
        if let Some(step) = step {
            self.step(step);
        }
        result.map(Operand::Row)
    }

    fn lookup(&mut self, lookup: &TextureOp, mask: Value, position: u32, last_use: u32) -> u32 {
        self.program.needs_quads |= lookup.takes_derivatives();
        self.program.samplers.push(lookup.sampler);
        let to = self.texels.take(4, &mut self.program.rows, position, last_use);
        let (lookup, mask) = (Box::new(lookup.map(|value| self.row(value))), self.operand(mask));
        let step = self.step(Step::Lookup { to, lookup, mask, channels: 0 });
        self.lookups.insert(Value::Computed(position), step);
        to
    }

    fn begin_loop_body(&mut self) {
        if std::mem::take(&mut self.in_loop_header) {
            self.flush();
            if let Some(OpenRegion::Loop { target, .. }) = self.regions.last_mut() {
                *target = self.program.steps.len();
            }
        }
    }

    fn end_region(&mut self) {
        match self.regions.pop() {
            Some(OpenRegion::Skip { step }) => {
                self.flush();
                let end = self.program.steps.len();
                if let Step::Skip { target, .. } = &mut self.program.steps[step] {
                    *target = end;
                }
            }
            Some(OpenRegion::Loop { mask, target, charge, phis }) => {
                // Of the variables, only a phi's own can be its next value, and the mask is copied last.
                for &(to, next) in phis.iter().rev() {
                    self.instruction(Action::Copy, to, &[next]);
                }
                let mask = self.operand(mask);
                self.step(Step::Repeat { mask, target, charge });
            }
            None => {}
        }
    }
}
