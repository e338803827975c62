//! If-conversion: turns variables into SSA values and control flow into masks, by walking a shader as if running it.
//!
//! Every lane computes both arms of a branch, and the variables are merged by selection afterwards. What follows an
//! exit that only some lanes take becomes one more branch, a guard. Constant conditions are followed at once, which
//! also unrolls loops.

use super::graph::{CHEAP_REGION, Graph, Mark, Node};
use super::variables::Variables;
use crate::ir::{IrStatement, ScreenAxis, ShaderBody, UniformWord};
use crate::{Label, Op, Slot, SlotSet, Stage, Value, Var, VarArray};

// Unrolling is given up past these limits.
const UNROLLED_ITERATIONS: u32 = 128;
const UNROLLED_GUARDS: usize = 8;
const UNROLLED_NODES: u32 = 2048;
const UNROLLED_STATEMENTS: u64 = 32_768;
/// A variant is compiled only for a hot program, so it may be this many times larger.
const VARIANT_EFFORT: u32 = 4;

pub(super) struct Lowered {
    pub graph: Graph,
    /// The outputs at the end of the shader.
    pub results: Vec<(Slot, Value)>,
    pub discarded: Value,
    pub memory_rows: usize,
    /// The uniforms for want of whose values loops stayed rolled, in rising order.
    pub loop_bounds: Vec<UniformWord>,
}

pub(super) fn lower(shader: &ShaderBody, outputs: SlotSet, known: &[(UniformWord, u32)]) -> Lowered {
    let mut in_memory = Vec::new();
    loop {
        let mut lowering = Predication::new(shader, outputs, known, &in_memory);
        lowering.run();
        if lowering.variables.homeless.is_empty() {
            return lowering.finish();
        }
        in_memory.append(&mut lowering.variables.homeless);
        in_memory.sort_unstable_by_key(|array| (array.first, array.len));
        in_memory.dedup();
    }
}

/// Code that only some lanes run.
struct MaskedBranch {
    condition: Value,
    /// The lanes whose assignments count. Wherever that is not the plain condition, the others may hold garbage.
    gate: Value,
    outer_mask: Value,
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
    Loop {
        body: MaskedBranch,
        phis: Vec<(Var, Value)>,
    },
}

/// Where the unrolling of a loop began.
struct Attempt {
    graph: Mark,
    journal: usize,
    mask: Value,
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
    takes_derivatives: bool,
    graph: Graph,
    variables: Variables,
    /// The result of each statement.
    values: Vec<Value>,
    frames: Vec<OpenConstruct>,
    /// The lanes that run the current statement.
    mask: Value,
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
            takes_derivatives: statements.iter().any(IrStatement::takes_derivatives),
            graph: Graph::default(),
            variables: Variables::new(shader, in_memory),
            values: vec![Value::ZERO; statements.len()],
            frames: Vec::new(),
            mask: Value::TRUE,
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
            self.statement(statement, position);
        }
    }

    fn finish(mut self) -> Lowered {
        let results = match self.shader.stage {
            Stage::Vertex | Stage::Fragment => self.load_outputs(),
            Stage::Geometry => Vec::new(),
        };
        let discarded = self.variables.get(self.variables.discarded);
        self.loop_bounds.sort_unstable();
        self.loop_bounds.dedup();
        let (memory_rows, loop_bounds) = (self.variables.memory_rows(), self.loop_bounds);
        Lowered { results, discarded, memory_rows, loop_bounds, graph: self.graph }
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
                self.values[result] = self.graph.pure(Node::Lookup { lookup, mask: self.mask });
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
                self.variables.store(&mut self.graph, var, value, self.mask);
            }
            IrStatement::StoreIndexed { array, index, value } => {
                let operands = [self.value(index), self.value(value), self.mask];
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
                self.graph.push(Node::Emit { mask: self.mask, outputs });
            }
            IrStatement::EndPrimitive => _ = self.graph.push(Node::EndPrimitive(self.mask)),
        }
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

    fn push_frame(&mut self, construct: Construct, start: u32) {
        self.frames.push(OpenConstruct { construct, start, close: self.closers[start as usize], guards: Vec::new() });
    }

    fn pass_over_rest(&mut self) {
        if let Some(frame) = self.frames.last() {
            self.next = frame.close;
        }
    }

    fn open_branch(&mut self, condition: Value, position: u32) -> MaskedBranch {
        let outer_mask = self.mask;
        self.mask = self.graph.binary(Op::And, outer_mask, condition);
        let gate = if self.graph.is_uniform(condition) { condition } else { self.mask };
        let region = self.graph.open(Node::Skip(gate));
        MaskedBranch { condition, gate, outer_mask, region, journal: self.variables.mark(), position }
    }

    fn close_branch(&mut self, branch: MaskedBranch) -> Arm {
        self.mask = branch.outer_mask;
        let changes = self.variables.undo(branch.journal, branch.position);
        if self.graph.cost_since(branch.region) <= CHEAP_REGION.into() {
            self.graph.flatten(branch.region);
            Arm { gate: branch.condition, changes }
        } else {
            self.graph.close(branch.region);
            Arm { gate: branch.gate, changes }
        }
    }

    fn merge(&mut self, arm: Arm) {
        for (var, value) in arm.changes {
            let merged = self.graph.select(arm.gate, value, self.variables.get(var));
            self.variables.set(var, merged);
        }
    }

    fn merge_branch(&mut self, branch: MaskedBranch) {
        let arm = self.close_branch(branch);
        self.merge(arm);
    }

    fn begin_if(&mut self, condition: Value, position: u32) {
        let Value::Constant(truth) = condition else {
            let branch = self.open_branch(condition, position);
            return self.push_frame(Construct::Then(branch), position);
        };
        let close = self.closers[position as usize];
        match (truth, self.shader.statements.get(close as usize)) {
            (0, Some(IrStatement::Else)) => {
                self.push_frame(Construct::Decided, close);
                self.next = close + 1;
            }
            (0, _) => self.next = close + 1,
            _ => self.push_frame(Construct::Decided, position),
        }
    }

    /// Takes the innermost frame, with its guards closed.
    fn pop_frame(&mut self) -> Option<OpenConstruct> {
        while let Some(guard) = self.frames.last_mut()?.guards.pop() {
            self.merge_branch(guard);
        }
        self.frames.pop()
    }

    fn begin_else(&mut self, position: u32) {
        if let Some(OpenConstruct { construct: Construct::Then(branch), .. }) = self.pop_frame() {
            let condition = branch.condition;
            let then = self.close_branch(branch);
            let opposite = self.graph.not(condition);
            let otherwise = self.open_branch(opposite, position);
            self.push_frame(Construct::Else(then, otherwise), position);
        } else {
            self.push_frame(Construct::Decided, position);
            self.pass_over_rest();
        }
    }

    fn begin_labelled(&mut self, construct: Construct, position: u32) {
        self.variables.set(self.variables.leaving(Label(position)), Value::ZERO);
        self.push_frame(construct, position);
    }

    fn end(&mut self) {
        if self.repeat_unrolled() {
            return;
        }
        let Some(frame) = self.pop_frame() else { return };
        match frame.construct {
            Construct::Decided | Construct::Block | Construct::Unrolled(_) => {}
            Construct::Then(branch) => self.merge_branch(branch),
            Construct::Else(then, branch) => {
                let otherwise = self.close_branch(branch);
                self.merge(then);
                self.merge(otherwise);
            }
            Construct::Loop { body, phis } => self.end_loop(body, phis),
        }
        match self.staying() {
            Value::TRUE => {}
            Value::ZERO => self.pass_over_rest(),
            staying @ (Value::Constant(_) | Value::Computed(_)) => {
                let guard = self.open_branch(staying, frame.close);
                self.clear_flags();
                if let Some(frame) = self.frames.last_mut() {
                    frame.guards.push(guard);
                }
            }
        }
    }

    /// The lanes that are leaving none of the open blocks and loops.
    fn staying(&mut self) -> Value {
        let flags = self.frames.iter().map(|frame| self.variables.get(self.variables.leaving(Label(frame.start))));
        let raised = flags.filter(|&flag| flag != Value::ZERO);
        raised.fold(Value::TRUE, |staying, flag| self.graph.binary(Op::AndNot, flag, staying))
    }

    /// Notes that the lanes that run on are leaving nothing.
    fn clear_flags(&mut self) {
        for frame in &self.frames {
            self.variables.set(self.variables.leaving(Label(frame.start)), Value::ZERO);
        }
    }

    fn begin_loop(&mut self, position: u32) {
        if !self.rolled[position as usize] {
            let (graph, journal) = (self.graph.mark(), self.variables.mark());
            let attempt = Attempt { graph, journal, mask: self.mask, visited: self.visited, iterations: 0 };
            return self.begin_labelled(Construct::Unrolled(attempt), position);
        }
        let outer_mask = self.mask;
        let region = self.graph.open(Node::Loop(Value::Computed(self.graph.mark().len + 1)));
        self.mask = self.graph.push(Node::Phi { initial: outer_mask, next: Value::ZERO });
        let mut phis = Vec::new();
        for var in self.assigned_in_loop(position) {
            let phi = self.graph.push(Node::Phi { initial: self.variables.get(var), next: Value::ZERO });
            self.variables.set(var, phi);
            phis.push((var, phi));
        }
        let journal = self.variables.mark();
        let body = MaskedBranch { condition: self.mask, gate: self.mask, outer_mask, region, journal, position };
        self.clear_flags();
        self.begin_labelled(Construct::Loop { body, phis }, position);
    }

    /// The variables from before a loop that it may assign.
    fn assigned_in_loop(&self, position: u32) -> Vec<Var> {
        let mut vars = Vec::new();
        for statement in &self.shader.statements[position as usize..self.closers[position as usize] as usize] {
            match *statement {
                IrStatement::Store(var, _) => vars.push(var),
                IrStatement::StoreIndexed { array, .. } if !self.variables.is_in_memory(Var(array.first)) => {
                    vars.extend(array.vars());
                }
                IrStatement::Exit(label) if label.0 != position => vars.push(self.variables.leaving(label)),
                IrStatement::Discard => vars.push(self.variables.discarded),
                IrStatement::StoreIndexed { .. }
                | IrStatement::Exit(_)
                | IrStatement::Op(..)
                | IrStatement::Derivative(..)
                | IrStatement::Input(_)
                | IrStatement::Uniform { .. }
                | IrStatement::Lookup(_)
                | IrStatement::Component(..)
                | IrStatement::Declare(_)
                | IrStatement::Load(_)
                | IrStatement::LoadIndexed(..)
                | IrStatement::If(_)
                | IrStatement::Else
                | IrStatement::Block
                | IrStatement::Loop
                | IrStatement::End
                | IrStatement::EmitVertex
                | IrStatement::EndPrimitive => {}
            }
        }
        vars.retain(|&var| self.variables.predates(var, position) && !self.variables.is_in_memory(var));
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// At the end of a body that is being unrolled and that some lane reaches, goes back to lower it again.
    fn repeat_unrolled(&mut self) -> bool {
        let is_unrolling = matches!(self.frames.last(), Some(OpenConstruct { construct: Construct::Unrolled(_), .. }));
        if !is_unrolling || self.staying() == Value::ZERO {
            return false;
        }
        let Some(OpenConstruct { construct: Construct::Unrolled(attempt), start, guards, .. }) = self.frames.last_mut()
        else {
            return false;
        };
        attempt.iterations += 1;
        self.next = *start + 1;
        let effort = if self.known.is_empty() { 1 } else { VARIANT_EFFORT };
        if attempt.iterations > UNROLLED_ITERATIONS
            || guards.len() > UNROLLED_GUARDS
            || self.graph.mark().len - attempt.graph.len > UNROLLED_NODES * effort
            || self.visited - attempt.visited > UNROLLED_STATEMENTS * u64::from(effort)
        {
            if let Some(guard) = guards.iter().find(|guard| self.graph.is_uniform(guard.condition)) {
                self.loop_bounds.extend(self.graph.words_behind(guard.condition));
            }
            self.graph.roll_back(attempt.graph);
            self.variables.undo(attempt.journal, 0);
            self.rolled[*start as usize] = true;
            (self.next, self.mask) = (*start, attempt.mask);
            self.frames.pop();
        }
        true
    }

    fn end_loop(&mut self, body: MaskedBranch, phis: Vec<(Var, Value)>) {
        let leaving = self.variables.get(self.variables.leaving(Label(body.position)));
        let staying = self.staying();
        let staying = self.graph.binary(Op::AndNot, leaving, staying);
        let repeating = self.graph.binary(Op::And, body.gate, staying);
        let repeating = self.without_discarded(repeating);
        self.set_next(body.gate, repeating);
        let changes = self.variables.undo(body.journal, body.position);
        for (var, phi) in phis {
            let change = changes.binary_search_by_key(&var, |change| change.0);
            let next = self.graph.select(body.gate, change.map_or(phi, |found| changes[found].1), phi);
            self.set_next(phi, next);
        }
        self.graph.close(body.region);
        self.mask = body.outer_mask;
    }

    /// A discarded lane must not keep a loop running, but it helps its quad for as long as another lane does.
    fn without_discarded(&mut self, repeating: Value) -> Value {
        let mut needed = self.graph.binary(Op::AndNot, self.variables.get(self.variables.discarded), repeating);
        if self.takes_derivatives && needed != repeating {
            for neighbours in [[1, 0, 3, 2], [2, 3, 0, 1]] {
                let beside = self.graph.shuffle(neighbours, needed);
                needed = self.graph.binary(Op::Or, needed, beside);
            }
        }
        self.graph.binary(Op::And, needed, repeating)
    }

    fn set_next(&mut self, phi: Value, value: Value) {
        if let Value::Computed(index) = phi
            && let Node::Phi { next, .. } = &mut self.graph.entries[index as usize].node
        {
            *next = value;
        }
    }
}
