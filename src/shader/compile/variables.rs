//! SSA construction: the value that each variable holds at the current statement.

use super::graph::{Graph, Node};
use crate::ir::{IrStatement, ShaderBody};
use crate::{Label, Op, Value, Var, VarArray};

/// The longest array that a computed index reads and writes by selecting among all its elements.
const LONGEST_SELECTED: u32 = 32;

/// The shader's own variables, then one that tells whether the fragment was discarded, then one for each label.
pub(super) struct Variables {
    values: Vec<Value>,
    /// The statement that declares each variable.
    declarations: Vec<u32>,
    /// Every assignment with the value that it replaced, so that a branch can be undone.
    journal: Vec<(Var, Value)>,
    /// The row of each variable that lives in memory.
    addresses: Vec<Option<u32>>,
    pub discarded: Var,
    /// Long arrays that turned out to need memory and have none.
    pub homeless: Vec<VarArray>,
}

impl Variables {
    pub fn new(shader: &ShaderBody, in_memory: &[VarArray]) -> Self {
        let own = shader.variables as usize;
        let mut declarations = vec![0; own + 1];
        declarations.extend(0..shader.statements.len() as u32);
        for (position, statement) in (0..).zip(&shader.statements) {
            if let IrStatement::Declare(array) = statement {
                declarations[array.range()].fill(position);
            }
        }
        let mut addresses = vec![None; if in_memory.is_empty() { 0 } else { own }];
        for array in in_memory {
            addresses[array.range()].fill(Some(0));
        }
        addresses.iter_mut().flatten().zip(0..).for_each(|(address, next)| *address = next);
        Self {
            values: vec![Value::ZERO; declarations.len()],
            declarations,
            journal: Vec::new(),
            addresses,
            discarded: Var(shader.variables),
            homeless: Vec::new(),
        }
    }

    pub fn memory_rows(&self) -> usize {
        self.addresses.iter().flatten().count()
    }

    /// The flag of the lanes that are on their way to the end of a block or loop.
    pub fn leaving(&self, label: Label) -> Var {
        Var(self.discarded.0 + 1 + label.0)
    }

    /// Whether a variable is older than a statement, and so has a value to keep in the lanes that pass it by.
    pub fn predates(&self, var: Var, position: u32) -> bool {
        self.declarations[var.0 as usize] <= position
    }

    pub fn get(&self, var: Var) -> Value {
        self.values[var.0 as usize]
    }

    pub fn set(&mut self, var: Var, value: Value) {
        let old = std::mem::replace(&mut self.values[var.0 as usize], value);
        if old != value {
            self.journal.push((var, old));
        }
    }

    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    /// Undoes the assignments since `mark`, and returns in order the last values of the variables that predate
    /// `position`.
    pub fn undo(&mut self, mark: usize, position: u32) -> Vec<(Var, Value)> {
        let mut changes: Vec<_> = self.journal[mark..].iter().map(|&(var, _)| (var, self.get(var))).collect();
        for (var, old) in self.journal.drain(mark..).rev() {
            self.values[var.0 as usize] = old;
        }
        // A flag that is clear inside was clear before in the lanes that entered.
        changes.retain(|&(var, value)| self.predates(var, position) && (var <= self.discarded || value != Value::ZERO));
        changes.sort_unstable();
        changes.dedup();
        changes
    }

    /// Where an array lies, if it lives in memory.
    fn memory(&self, array: VarArray) -> Option<VarArray> {
        let address = |var: u32| self.addresses.get(var as usize).copied().flatten();
        let (first, last) = (address(array.first)?, address(array.first + array.len.checked_sub(1)?)?);
        (last - first == array.len - 1).then_some(VarArray { first, len: array.len })
    }

    pub fn is_in_memory(&self, var: Var) -> bool {
        self.memory(VarArray { first: var.0, len: 1 }).is_some()
    }

    pub fn declare(&mut self, graph: &mut Graph, array: VarArray) {
        if let Some(array) = self.memory(array) {
            graph.push(Node::Clear(array));
        } else {
            array.vars().for_each(|var| self.set(var, Value::ZERO));
        }
    }

    pub fn load(&self, graph: &mut Graph, var: Var) -> Value {
        match self.memory(VarArray { first: var.0, len: 1 }) {
            Some(array) => graph.push(Node::Load { array, index: Value::ZERO }),
            None => self.get(var),
        }
    }

    pub fn store(&mut self, graph: &mut Graph, var: Var, value: Value, mask: Value) {
        if let Some(array) = self.memory(VarArray { first: var.0, len: 1 }) {
            graph.push(Node::Store { array, index: Value::ZERO, value, mask });
        } else {
            self.set(var, value);
        }
    }

    /// The memory in which a computed index finds an array, unless it is short enough to select from.
    fn indexed_memory(&mut self, array: VarArray) -> Option<VarArray> {
        self.memory(array).or_else(|| {
            (array.len > LONGEST_SELECTED).then(|| {
                self.homeless.push(array);
                array
            })
        })
    }

    pub fn load_indexed(&mut self, graph: &mut Graph, array: VarArray, index: Value) -> Value {
        if let Value::Constant(index) = index {
            return if index < array.len { self.load(graph, array.at(index as usize)) } else { Value::ZERO };
        }
        if let Some(array) = self.indexed_memory(array) {
            return graph.push(Node::Load { array, index });
        }
        array.vars().zip(0u32..).fold(Value::ZERO, |picked, (var, position)| {
            let (here, element) = (graph.binary(Op::IEq, index, position.into()), self.load(graph, var));
            graph.select(here, element, picked)
        })
    }

    pub fn store_indexed(&mut self, graph: &mut Graph, array: VarArray, [index, value, mask]: [Value; 3]) {
        if let Value::Constant(index) = index {
            if index < array.len {
                self.store(graph, array.at(index as usize), value, mask);
            }
        } else if let Some(array) = self.indexed_memory(array) {
            graph.push(Node::Store { array, index, value, mask });
        } else {
            for (var, position) in array.vars().zip(0u32..) {
                let (here, old) = (graph.binary(Op::IEq, index, position.into()), self.load(graph, var));
                let new = graph.select(here, value, old);
                self.store(graph, var, new, mask);
            }
        }
    }
}
