//! If-conversion: turns variables into SSA values and control flow into masks, by walking a shader as if running it.
//!
//! Every lane computes both arms of a branch, and the variables are merged by selection afterwards. What follows an
//! exit that only some lanes take becomes one more branch, a guard. Constant conditions are followed at once, which
//! also unrolls loops.
//!
//! Derivatives also read the lanes of a quad that do not run them. Those are helpers: they go wherever the running
//! lanes go, whatever their own conditions say, and get their own values back where they rejoin. That holds however a
//! branch or a loop is lowered, so unrolling changes no derivative.

mod branches;
mod loops;

use std::ops::Range;

use super::graph::{Graph, Mark, Node};
use super::variables::Variables;
use crate::ir::{IrStatement, ScreenAxis, ShaderBody, UniformWord};
use crate::{Op, Slot, SlotSet, Stage, Value, Var, VarArray};

pub(super) struct Lowered {
    pub graph: Graph,
    /// The outputs at the end of the shader.
    pub results: Vec<(Slot, Value)>,
    pub discarded: Value,
    pub memory_rows: usize,
    pub arrays_in_memory: Vec<VarArray>,
    pub has_helpers: bool,
    /// The uniforms for want of whose values loops stayed rolled, in rising order.
    pub loop_bounds: Vec<UniformWord>,
}

pub(super) fn lower(shader: &ShaderBody, outputs: SlotSet, known: &[(UniformWord, u32)]) -> Lowered {
    let mut in_memory = Vec::new();
    loop {
        let mut lowering = Predication::new(shader, outputs, known, &in_memory);
        lowering.run();
        if lowering.variables.homeless.is_empty() {
            return lowering.finish(in_memory);
        }
        in_memory.append(&mut lowering.variables.homeless);
        in_memory.sort_unstable_by_key(|array| (array.first, array.len));
        in_memory.dedup();
    }
}

/// The lanes that run a statement.
#[derive(Clone, Copy)]
struct ActiveLanes {
    mask: Value,
    /// A derivative may read what the other lanes of their quads compute.
    has_helpers: bool,
}

/// Code that only some lanes run.
struct MaskedBranch {
    condition: Value,
    /// The lanes whose assignments count. Wherever that is not the plain condition, the others may hold garbage.
    gate: Value,
    outer: ActiveLanes,
    region: Mark,
    journal: usize,
    position: u32,
}

/// A closed branch whose assignments are not merged yet.
struct Arm {
    gate: Value,
    changes: Vec<(Var, Value)>,
}

enum Construct {
    /// An `if` with a constant condition.
    Decided,
    Then(MaskedBranch),
    Else(Arm, MaskedBranch),
    Block,
    Unrolled(Attempt),
    Loop(RolledLoop),
}

struct RolledLoop {
    body: MaskedBranch,
    /// The lanes that began this iteration.
    mask: Value,
    /// How many iterations came before it.
    iteration: Value,
    carried: Vec<Carried>,
}

/// A variable that a loop assigns, with its phis. They are one and the same unless the loop has helpers.
#[derive(Clone, Copy)]
struct Carried {
    var: Var,
    /// What the next iteration starts from. A lane that has left the loop computes on as a helper.
    running: Value,
    /// What each lane held when it left.
    result: Value,
}

/// Where the unrolling of a loop began.
struct Attempt {
    graph: Mark,
    journal: usize,
    lanes: ActiveLanes,
    visited: u64,
    iterations: u32,
}

struct OpenConstruct {
    construct: Construct,
    start: u32,
    /// The `Else` or `End` that comes next at this depth.
    close: u32,
    guards: Vec<MaskedBranch>,
}

struct Predication<'a> {
    shader: &'a ShaderBody,
    outputs: SlotSet,
    /// Uniforms with their values, in rising order.
    known: &'a [(UniformWord, u32)],
    loop_bounds: Vec<UniformWord>,
    /// For each statement that opens something, the `Else` or `End` that closes it.
    closers: Vec<u32>,
    /// The loops whose unrolling failed.
    rolled: Vec<bool>,
    /// The positions of the statements that take derivatives.
    derivatives: Vec<u32>,
    graph: Graph,
    variables: Variables,
    /// The result of each statement.
    values: Vec<Value>,
    frames: Vec<OpenConstruct>,
    lanes: ActiveLanes,
    /// Whether any statement so far had helpers.
    has_helpers: bool,
    next: u32,
    visited: u64,
}

fn closers(statements: &[IrStatement]) -> Vec<u32> {
    let (mut closers, mut open) = (vec![statements.len() as u32; statements.len()], Vec::new());
    for (position, statement) in statements.iter().enumerate() {
        if matches!(statement, IrStatement::Else | IrStatement::End)
            && let Some(opener) = open.pop()
        {
            closers[opener] = position as u32;
        }
        if matches!(statement, IrStatement::If(_) | IrStatement::Else | IrStatement::Block | IrStatement::Loop) {
            open.push(position);
        }
    }
    closers
}

impl<'a> Predication<'a> {
    fn new(shader: &'a ShaderBody, outputs: SlotSet, known: &'a [(UniformWord, u32)], in_memory: &[VarArray]) -> Self {
        let statements = &shader.statements;
        Self {
            shader,
            outputs,
            known,
            loop_bounds: Vec::new(),
            closers: closers(statements),
            rolled: vec![false; statements.len()],
            derivatives: (0..).zip(statements).filter(|(_, it)| it.takes_derivatives()).map(|(at, _)| at).collect(),
            graph: Graph::default(),
            variables: Variables::new(shader, in_memory),
            values: vec![Value::ZERO; statements.len()],
            frames: Vec::new(),
            lanes: ActiveLanes { mask: Value::TRUE, has_helpers: false },
            has_helpers: false,
            next: 0,
            visited: 0,
        }
    }

    fn run(&mut self) {
        for output in 0..Slot::COUNT as u32 {
            self.variables.declare(&mut self.graph, VarArray { first: output, len: 1 });
        }
        while let Some(statement) = self.shader.statements.get(self.next as usize) {
            let position = self.next;
            self.next += 1;
            self.visited += 1;
            self.has_helpers |= self.lanes.has_helpers;
            self.statement(statement, position);
        }
    }

    fn finish(mut self, arrays_in_memory: Vec<VarArray>) -> Lowered {
        let results = match self.shader.stage {
            Stage::Vertex | Stage::Fragment => self.load_outputs(),
            Stage::Geometry => Vec::new(),
        };
        let discarded = self.variables.get(self.variables.discarded);
        self.loop_bounds.sort_unstable();
        self.loop_bounds.dedup();
        let (memory_rows, loop_bounds) = (self.variables.memory_rows(), self.loop_bounds);
        let (has_helpers, graph) = (self.has_helpers, self.graph);
        Lowered { results, discarded, memory_rows, arrays_in_memory, has_helpers, loop_bounds, graph }
    }

    fn load_outputs(&mut self) -> Vec<(Slot, Value)> {
        self.outputs.iter().map(|slot| (slot, self.variables.load(&mut self.graph, Var(slot.0.into())))).collect()
    }

    fn value(&self, value: Value) -> Value {
        match value {
            Value::Constant(_) => value,
            Value::Computed(position) => self.values[position as usize],
        }
    }

    fn statement(&mut self, statement: &IrStatement, position: u32) {
        let result = position as usize;
        match *statement {
            IrStatement::Op(op, operands) => {
                self.values[result] = self.graph.op(op, operands.map(|operand| self.value(operand)));
            }
            IrStatement::Derivative(axis, value) => self.values[result] = self.derivative(axis, self.value(value)),
            IrStatement::Input(input) => self.values[result] = self.graph.pure(Node::Input(input)),
            IrStatement::Uniform { block, offset } => self.values[result] = self.uniform(block, self.value(offset)),
            IrStatement::Lookup(ref lookup) => {
                let lookup = Box::new(lookup.map(|operand| self.value(operand)));
                self.values[result] = self.graph.pure(Node::Lookup { lookup, mask: self.lanes.mask });
            }
            IrStatement::Component(lookup, index) => {
                self.values[result] = self.graph.pure(Node::Component(self.values[lookup as usize], index));
            }
            IrStatement::Load(var) => self.values[result] = self.variables.load(&mut self.graph, var),
            IrStatement::LoadIndexed(array, index) => {
                let index = self.value(index);
                self.values[result] = self.variables.load_indexed(&mut self.graph, array, index);
            }
            IrStatement::Declare(array) => self.variables.declare(&mut self.graph, array),
            IrStatement::Store(var, value) => {
                let value = self.value(value);
                self.variables.store(&mut self.graph, var, value, self.lanes.mask);
            }
            IrStatement::StoreIndexed { array, index, value } => {
                let operands = [self.value(index), self.value(value), self.lanes.mask];
                self.variables.store_indexed(&mut self.graph, array, operands);
            }
            IrStatement::If(condition) => self.begin_if(self.value(condition), position),
            IrStatement::Else => self.begin_else(position),
            IrStatement::Block => self.begin_labelled(Construct::Block, position),
            IrStatement::Loop => self.begin_loop(position),
            IrStatement::End => self.end(),
            IrStatement::Exit(label) => {
                self.variables.set(self.variables.leaving(label), Value::TRUE);
                self.pass_over_rest();
            }
            // The lane runs on as a helper, so that its neighbours keep their derivatives.
            IrStatement::Discard => self.variables.set(self.variables.discarded, Value::TRUE),
            IrStatement::EmitVertex => {
                let outputs = self.load_outputs().into();
                self.graph.push(Node::Emit { mask: self.lanes.mask, outputs });
            }
            IrStatement::EndPrimitive => _ = self.graph.push(Node::EndPrimitive(self.lanes.mask)),
        }
    }

    fn takes_derivatives(&self, statements: Range<u32>) -> bool {
        let first = self.derivatives.partition_point(|&position| position < statements.start);
        self.derivatives.get(first).is_some_and(|position| statements.contains(position))
    }

    fn derivative(&mut self, axis: ScreenAxis, value: Value) -> Value {
        let step = if axis == ScreenAxis::X { 1 } else { 2 };
        let far = self.graph.shuffle([0, 1, 2, 3].map(|lane| lane | step), value);
        let near = self.graph.shuffle([0, 1, 2, 3].map(|lane| lane & !step), value);
        self.graph.binary(Op::Sub, far, near)
    }

    fn uniform(&mut self, block: u16, offset: Value) -> Value {
        let position = |offset| self.known.binary_search_by_key(&UniformWord { block, offset }, |known| known.0).ok();
        match offset.as_constant().and_then(position) {
            Some(position) => Value::Constant(self.known[position].1),
            None => self.graph.pure(Node::Uniform { block, offset }),
        }
    }
}
