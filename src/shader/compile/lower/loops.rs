//! Loops: unrolled if that ends soon enough, and otherwise rolled, with a phi for each variable that they assign.

use super::{ActiveLanes, Attempt, Carried, Construct, MaskedBranch, OpenConstruct, Predication, RolledLoop};
use crate::ir::IrStatement;
use crate::{Label, Op, Value, Var};

// Unrolling is given up past these limits.
const UNROLLED_ITERATIONS: u32 = 128;
const UNROLLED_GUARDS: usize = 8;
const UNROLLED_NODES: u32 = 2048;
const UNROLLED_STATEMENTS: u64 = 32_768;
/// A variant is compiled only for a hot program, so it may be this many times larger.
const VARIANT_EFFORT: u32 = 4;

impl Predication<'_> {
    pub(super) fn begin_loop(&mut self, position: u32) {
        if !self.rolled[position as usize] {
            let (graph, journal) = (self.graph.mark(), self.variables.mark());
            let attempt = Attempt { graph, journal, lanes: self.lanes, visited: self.visited, iterations: 0 };
            return self.begin_labelled(Construct::Unrolled(attempt), position);
        }
        let outer = self.lanes;
        let has_helpers = outer.has_helpers || self.takes_derivatives(position..self.closers[position as usize]);
        let region = self.graph.open_loop();
        let (mask, iteration) = (self.graph.phi(outer.mask), self.graph.phi(Value::ZERO));
        let mut carried = Vec::new();
        for var in self.assigned_in_loop(position) {
            let initial = self.variables.get(var);
            let result = self.graph.phi(initial);
            let running = if has_helpers { self.graph.phi(initial) } else { result };
            self.variables.set(var, running);
            carried.push(Carried { var, running, result });
        }
        let gate = if outer.has_helpers { self.with_helpers(mask, outer.mask) } else { mask };
        let body = MaskedBranch { condition: mask, gate, outer, region, journal: self.variables.mark(), position };
        self.lanes = ActiveLanes { mask, has_helpers };
        self.clear_flags();
        self.begin_labelled(Construct::Loop(RolledLoop { body, mask, iteration, carried }), position);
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
    pub(super) fn repeat_unrolled(&mut self) -> bool {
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
            (self.next, self.lanes) = (*start, attempt.lanes);
            self.frames.pop();
        }
        true
    }

    /// At the end of a rolled body, while its guards are still open, hands the next iteration what every lane has
    /// computed, as an unrolled one would find it.
    pub(super) fn carry_running_values(&mut self) {
        let Some(OpenConstruct { construct: Construct::Loop(rolled), .. }) = self.frames.last() else { return };
        let (mask, carried) = (rolled.mask, rolled.carried.clone());
        for Carried { var, running, .. } in carried.into_iter().filter(|it| it.running != it.result) {
            let quads = self.graph.whole_quads(mask);
            let next = self.graph.select(quads, self.variables.get(var), running);
            self.graph.set_next(running, next);
        }
    }

    pub(super) fn end_loop(&mut self, RolledLoop { body, mask, iteration, carried }: RolledLoop) {
        let leaving = self.variables.get(self.variables.leaving(Label(body.position)));
        let staying = self.staying();
        let staying = self.graph.binary(Op::AndNot, leaving, staying);
        let repeating = self.graph.binary(Op::And, mask, staying);
        let repeating = self.without_discarded(repeating, iteration);
        self.graph.set_next(mask, repeating);
        let following = self.graph.binary(Op::IAdd, iteration, 1.into());
        self.graph.set_next(iteration, following);
        let changes = self.variables.undo(body.journal, body.position);
        for Carried { var, result, .. } in carried {
            let change = changes.binary_search_by_key(&var, |change| change.0);
            let next = self.graph.select(body.gate, change.map_or(result, |found| changes[found].1), result);
            self.graph.set_next(result, next);
            self.variables.set(var, result);
        }
        self.graph.close(body.region);
        self.lanes = body.outer;
    }

    /// A discarded lane must not keep a loop running. Where its neighbours need it for derivatives, it stays for as
    /// long as one of them does, and for as long as it would in an unrolled loop.
    fn without_discarded(&mut self, repeating: Value, iteration: Value) -> Value {
        let mut needed = self.graph.binary(Op::AndNot, self.variables.get(self.variables.discarded), repeating);
        if !self.derivatives.is_empty() && needed != repeating {
            let beside = self.graph.whole_quads(needed);
            let is_early = self.graph.binary(Op::ILt, iteration, UNROLLED_ITERATIONS.into());
            needed = self.graph.binary(Op::Or, beside, is_early);
        }
        self.graph.binary(Op::And, needed, repeating)
    }
}
