//! Turns a kernel's nodes, or a program's hoisted work, into a function.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::function::{Form, Function, Gather, Home, Instruction, Lanes, Source, Virtual, WAYS};
use super::opcodes::VPSHUFD;
use super::operations::Selector;
use crate::compile::Kernels;
use crate::compile::graph::{Fetch, GraphEntry, Node, Record};
use crate::program::{Hoisted, Operand};
use crate::{CompiledShader, Op, Row, TRUE, Value};

/// `None` if there is no such work, or some is for the interpreter.
pub(super) fn hoisted(mut selector: Selector, program: &CompiledShader) -> Option<Function> {
    let first = program.scalars - program.hoisted.len() as u32;
    let mut scalars: Vec<_> =
        (0..first).map(|scalar| selector.function.add_virtual(Home::Scalars(4 * scalar))).collect();
    for (scalar, &hoisted) in (first..).zip(&program.hoisted) {
        let (operand, result) = match hoisted {
            Hoisted::Constant(bits) => {
                let constant = selector.constant(bits);
                (constant, selector.compute(Form::Move, &[constant]))
            }
            Hoisted::Op(op, operands) => {
                let result = selector.operation(op, operands.map(|operand| scalars[operand as usize]), false);
                (result, result)
            }
            Hoisted::IndexedWord { .. } => return None,
        };
        selector.function.export(result, Home::Scalars(4 * scalar));
        scalars.push(operand);
    }
    (!program.hoisted.is_empty()).then_some(selector.function)
}

/// For each node, whether its lanes are sure to be all ones or all zeros.
pub(super) fn booleans(entries: &[GraphEntry]) -> Vec<bool> {
    /// Phis are first taken for booleans. If doubts still spread after this many rounds, none is.
    const ROUNDS: usize = 4;
    let mut booleans = vec![true; entries.len()];
    for round in 0..=ROUNDS {
        let mut has_changed = false;
        for (position, entry) in entries.iter().enumerate() {
            let all = |values: &[Value]| values.iter().all(|&value| is_boolean(&booleans, value));
            let found = if let Node::Op(op, operands) = entry.node {
                matches!(op, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::IEq | Op::ILt)
                    || matches!(op, Op::And | Op::AndNot | Op::Or | Op::Xor | Op::Select) && all(&operands)
            } else if let Node::Phi { initial, next } = entry.node {
                round < ROUNDS && all(&[initial, next])
            } else {
                matches!(entry.node, Node::Shuffle(_, value) if all(&[value]))
            };
            has_changed |= std::mem::replace(&mut booleans[position], found) != found;
        }
        if !has_changed {
            break;
        }
    }
    booleans
}

fn is_boolean(booleans: &[bool], value: Value) -> bool {
    match value {
        Value::Constant(bits) => bits == 0 || bits == TRUE,
        Value::Computed(index) => booleans[index as usize],
    }
}

type Vectors = [Virtual; WAYS];

struct KernelSelector<'a> {
    selector: Selector<'a>,
    kernels: &'a Kernels,
    booleans: &'a [bool],
    values: FxHashMap<u32, Vectors>,
    /// The words of each fetch.
    records: FxHashMap<Value, [[Virtual; 8]; WAYS]>,
}

pub(super) fn kernel(selector: Selector, kernels: &Kernels, booleans: &[bool], range: Range<u32>) -> Function {
    let mut kernel =
        KernelSelector { selector, kernels, booleans, values: Default::default(), records: Default::default() };
    // A loop begins after its phis.
    let mut opened_loop = None;
    for position in range.filter(|&position| kernels.last_uses[position as usize].is_some()) {
        let entry = &kernels.entries[position as usize];
        if entry.is_uniform || matches!(entry.node, Node::Input(_)) {
            continue;
        }
        if let Some(charge) = opened_loop.take_if(|_| !matches!(entry.node, Node::Phi { .. })) {
            kernel.selector.control(Instruction::Loop(charge));
        }
        if matches!(entry.node, Node::Loop(_)) {
            opened_loop = Some(entry.charge);
        } else if let Some(results) = kernel.node(entry, position) {
            kernel.define(position, results);
        }
    }
    kernel.selector.function
}

impl KernelSelector<'_> {
    fn each_way<T>(&mut self, mut make: impl FnMut(&mut Self, usize) -> T) -> [T; WAYS] {
        std::array::from_fn(|way| {
            self.selector.function.way = way as u8;
            make(self, way)
        })
    }

    fn in_row(&self, row: u32, way: usize) -> Home {
        Home::Rows(row * size_of::<Row>() as u32 + way as u32 * self.selector.isa.vector_bytes())
    }

    fn define(&mut self, position: u32, results: Vectors) {
        if let Some(Operand::Row(row)) = self.kernels.places[position as usize] {
            for (way, result) in results.into_iter().enumerate() {
                let home = self.in_row(row, way);
                self.selector.function.export(result, home);
            }
        }
        self.values.insert(position, results);
    }

    fn place(&self, value: Value) -> Option<Operand> {
        if let Value::Computed(index) = value { self.kernels.places[index as usize] } else { None }
    }

    fn value(&mut self, value: Value) -> Vectors {
        let index = match value {
            Value::Constant(bits) => return [self.selector.constant(bits); WAYS],
            Value::Computed(index) => index,
        };
        self.values.get(&index).copied().unwrap_or_else(|| {
            let vectors = match self.place(value).expect("a value from outside a kernel has a place") {
                Operand::Scalar(scalar) => [self.selector.function.add_virtual(Home::Scalars(4 * scalar)); WAYS],
                Operand::Row(row) => std::array::from_fn(|way| {
                    let home = self.in_row(row, way);
                    self.selector.function.add_virtual(home)
                }),
            };
            self.values.insert(index, vectors);
            vectors
        })
    }

    fn lanes(&mut self, mask: Value) -> Lanes {
        let is_uniform = mask.as_constant().is_some() || matches!(self.place(mask), Some(Operand::Scalar(_)));
        let masks = self.value(mask);
        if is_uniform { Lanes::Uniform(masks[0]) } else { Lanes::Signs(masks) }
    }

    fn assign(&mut self, phis: Vectors, values: Vectors) {
        phis.into_iter().zip(values).for_each(|(phi, from)| self.selector.control(Instruction::Assign { phi, from }));
    }

    fn node(&mut self, entry: &GraphEntry, position: u32) -> Option<Vectors> {
        match entry.node {
            Node::Op(op, operands) => {
                let is_boolean = is_boolean(self.booleans, operands[0]);
                let operands = [0, 1, 2].map(|index| self.value(operands[index.min(op.arity() - 1)]));
                return Some(
                    self.each_way(|it, way| it.selector.operation(op, operands.map(|all| all[way]), is_boolean)),
                );
            }
            Node::Shuffle(pattern, value) => {
                let (form, values) = (Form::Unary(VPSHUFD.with(pattern)), self.value(value));
                return Some(self.each_way(|it, way| it.selector.compute(form, &[values[way]])));
            }
            Node::Srgb(word, byte) => {
                let words = self.value(word);
                return Some(self.each_way(|it, way| it.selector.srgb(words[way], byte)));
            }
            Node::Word(fetch, word) => return Some(self.records[&fetch].map(|words| words[usize::from(word)])),
            Node::Phi { initial, .. } => {
                let (phis, initial) =
                    ([(); WAYS].map(|()| self.selector.function.add_virtual(Home::Frame)), self.value(initial));
                self.assign(phis, initial);
                return Some(phis);
            }
            Node::Fetch(ref fetch) => {
                let words = self.each_way(|it, way| it.fetch(fetch, way));
                self.records.insert(Value::Computed(position), words);
            }
            Node::Skip(mask) => {
                let lanes = self.lanes(mask);
                self.selector.control(Instruction::Skip(lanes, entry.charge));
            }
            Node::End(start) if matches!(self.kernels.entries[start as usize].node, Node::Loop(_)) => {
                self.end_loop(start)
            }
            Node::End(_) => self.selector.control(Instruction::Join),
            Node::Input(_)
            | Node::Uniform { .. }
            | Node::Lookup { .. }
            | Node::Component(..)
            | Node::Clear(_)
            | Node::Load { .. }
            | Node::Store { .. }
            | Node::Flattened
            | Node::Loop(_)
            | Node::Emit { .. }
            | Node::EndPrimitive(_)
            | Node::Descriptor(..) => unreachable!("no kernel computes {:?}", entry.node),
        }
        None
    }

    fn fetch(&mut self, fetch: &Fetch, way: usize) -> [Virtual; 8] {
        let Some(Operand::Scalar(descriptor)) = self.place(fetch.descriptor) else {
            unreachable!("descriptors are scalars")
        };
        let mut value = |value| self.value(value)[way];
        let source = match fetch.record {
            Record::Uniforms => Source::Block(4 * descriptor),
            Record::Texel(_) | Record::Pair(_) | Record::InterleavedPair(_) => {
                Source::Images(4 * descriptor, value(fetch.image))
            }
        };
        let indices = [fetch.first].into_iter().chain(fetch.second).map(&mut value).collect();
        let checks = (fetch.is_irregular != Value::ZERO).then(|| [fetch.is_irregular, fetch.gap].map(value));
        self.selector.gather(Gather {
            source,
            record: fetch.record,
            indices,
            checks,
            prefetches: fetch.prefetches,
            results: Default::default(),
        })
    }

    fn end_loop(&mut self, start: u32) {
        let Kernels { entries, last_uses, .. } = self.kernels;
        let phis = (start + 1..).map_while(|phi| {
            if let Node::Phi { next, .. } = entries[phi as usize].node { Some((phi, next)) } else { None }
        });
        let mut assignments = Vec::new();
        for (phi, next) in phis.filter(|&(phi, _)| last_uses[phi as usize].is_some()) {
            let mut values = self.value(next);
            // All phis change at once.
            if matches!(next, Value::Computed(index) if matches!(entries[index as usize].node, Node::Phi { .. })) {
                values = self.each_way(|it, way| it.selector.compute(Form::Move, &[values[way]]));
            }
            assignments.push((self.values[&phi], values));
        }
        let masks = assignments[0].1;
        assignments.into_iter().rev().for_each(|(phis, values)| self.assign(phis, values));
        self.selector.control(Instruction::Repeat(Lanes::Signs(masks)));
    }
}
