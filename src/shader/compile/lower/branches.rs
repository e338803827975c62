//! Branches, blocks, and the guards that follow their exits.

use std::ops::Range;

use super::{ActiveLanes, Arm, Construct, MaskedBranch, OpenConstruct, Predication};
use crate::compile::graph::{CHEAP_REGION, Node};
use crate::ir::IrStatement;
use crate::{Label, Op, Value};

impl Predication<'_> {
    fn push_frame(&mut self, construct: Construct, start: u32) {
        self.frames.push(OpenConstruct { construct, start, close: self.closers[start as usize], guards: Vec::new() });
    }

    pub(super) fn pass_over_rest(&mut self) {
        if let Some(frame) = self.frames.last() {
            self.next = frame.close;
        }
    }

    /// The lanes of `mask`, and the helpers that follow them: those in their quads that are not in `outer`.
    pub(super) fn with_helpers(&mut self, mask: Value, outer: Value) -> Value {
        let quads = self.graph.whole_quads(mask);
        let helpers = self.graph.binary(Op::AndNot, outer, quads);
        self.graph.binary(Op::Or, mask, helpers)
    }

    /// `covered` are the statements that may run before the branch closes.
    fn open_branch(&mut self, condition: Value, position: u32, covered: Range<u32>) -> MaskedBranch {
        let (outer, diverges) = (self.lanes, !self.graph.is_uniform(condition));
        let mask = self.graph.binary(Op::And, outer.mask, condition);
        let gate = match (diverges, outer.has_helpers) {
            (false, _) => condition,
            (true, false) => mask,
            (true, true) => self.with_helpers(mask, outer.mask),
        };
        self.lanes =
            ActiveLanes { mask, has_helpers: outer.has_helpers || diverges && self.takes_derivatives(covered) };
        let region = self.graph.open(Node::Skip(gate));
        MaskedBranch { condition, gate, outer, region, journal: self.variables.mark(), position }
    }

    /// Opens the arm that an `If` or an `Else` starts.
    fn open_arm(&mut self, condition: Value, position: u32) -> MaskedBranch {
        self.open_branch(condition, position, position..self.closers[position as usize])
    }

    fn close_branch(&mut self, branch: MaskedBranch) -> Arm {
        self.lanes = branch.outer;
        let changes = self.variables.undo(branch.journal, branch.position);
        if self.graph.cost_since(branch.region) <= CHEAP_REGION.into() {
            self.graph.flatten(branch.region);
            Arm { gate: if branch.outer.has_helpers { branch.gate } else { branch.condition }, changes }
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

    pub(super) fn begin_if(&mut self, condition: Value, position: u32) {
        let Value::Constant(truth) = condition else {
            let branch = self.open_arm(condition, position);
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
        let mut frame = self.frames.pop()?;
        let arms: Vec<Arm> = frame.guards.drain(..).rev().map(|guard| self.close_branch(guard)).collect();
        // The guards nest, but merging each into the one around it would select every variable once for each.
        let mut gate = Value::TRUE;
        for arm in arms.into_iter().rev() {
            gate = self.graph.binary(Op::And, gate, arm.gate);
            self.merge(Arm { gate, ..arm });
        }
        Some(frame)
    }

    pub(super) fn begin_else(&mut self, position: u32) {
        if let Some(OpenConstruct { construct: Construct::Then(branch), .. }) = self.pop_frame() {
            let condition = branch.condition;
            let then = self.close_branch(branch);
            let opposite = self.graph.not(condition);
            let otherwise = self.open_arm(opposite, position);
            self.push_frame(Construct::Else(then, otherwise), position);
        } else {
            self.push_frame(Construct::Decided, position);
            self.pass_over_rest();
        }
    }

    pub(super) fn begin_labelled(&mut self, construct: Construct, position: u32) {
        self.variables.set(self.variables.leaving(Label(position)), Value::ZERO);
        self.push_frame(construct, position);
    }

    pub(super) fn end(&mut self) {
        if self.repeat_unrolled() {
            return;
        }
        self.carry_running_values();
        let Some(frame) = self.pop_frame() else { return };
        match frame.construct {
            Construct::Decided | Construct::Block | Construct::Unrolled(_) => {}
            Construct::Then(branch) => {
                let then = self.close_branch(branch);
                self.merge(then);
            }
            Construct::Else(then, branch) => {
                let mut otherwise = self.close_branch(branch);
                // Where a quad takes both arms, its helpers keep to the first.
                if self.lanes.has_helpers {
                    otherwise.gate = self.graph.binary(Op::AndNot, then.gate, otherwise.gate);
                }
                self.merge(then);
                self.merge(otherwise);
            }
            Construct::Loop(rolled) => self.end_loop(rolled),
        }
        match self.staying() {
            Value::TRUE => {}
            Value::ZERO => self.pass_over_rest(),
            staying @ (Value::Constant(_) | Value::Computed(_)) => self.open_guard(staying, frame.close),
        }
    }

    fn open_guard(&mut self, staying: Value, position: u32) {
        let Some(frame) = self.frames.last() else { return };
        // In an unrolled loop, a guard stays open over the iterations that follow.
        let first = if matches!(frame.construct, Construct::Unrolled(_)) { frame.start } else { position };
        let guard = self.open_branch(staying, position, first..frame.close);
        self.clear_flags();
        if let Some(frame) = self.frames.last_mut() {
            frame.guards.push(guard);
        }
    }

    /// The lanes that are leaving none of the open blocks and loops.
    pub(super) fn staying(&mut self) -> Value {
        let flags = self.frames.iter().map(|frame| self.variables.get(self.variables.leaving(Label(frame.start))));
        let raised = flags.filter(|&flag| flag != Value::ZERO);
        raised.fold(Value::TRUE, |staying, flag| self.graph.binary(Op::AndNot, flag, staying))
    }

    /// Notes that the lanes that run on are leaving nothing.
    pub(super) fn clear_flags(&mut self) {
        for frame in &self.frames {
            self.variables.set(self.variables.leaving(Label(frame.start)), Value::ZERO);
        }
    }
}
