//! The predicated SSA form that the passes work on: one list of values, in which control flow has become masks and selections.

use rustc_hash::FxHashMap;

use crate::ir::{Input, TextureOp, UniformWord};
use crate::{Op, Slot, Value, VarArray};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Op(Op, [Value; 3]),
    /// Rearranges each quad. The pattern holds the source of each lane in two bits.
    Shuffle(u8, Value),
    Input(Input),
    Uniform {
        block: u16,
        offset: Value,
    },
    Lookup {
        lookup: Box<TextureOp>,
        mask: Value,
    },
    Component(Value, u8),
    /// Accesses to the rows that hold large arrays.
    Clear(VarArray),
    Load {
        array: VarArray,
        index: Value,
    },
    Store {
        array: VarArray,
        index: Value,
        value: Value,
        mask: Value,
    },
    /// Opens a region that may be jumped over when no lane is in the mask. Its values are then garbage, so they leave
    /// it only through selections by that mask.
    Skip(Value),
    /// A `Skip` that was not worth its test.
    Flattened,
    /// Opens a region that repeats while a lane is in the mask, which is one of the `Phi`s that follow.
    Loop(Value),
    /// Takes `next` at the end of every iteration, the last too. Only these values leave a loop.
    Phi {
        initial: Value,
        next: Value,
    },
    /// Closes the region that the node with this index opened.
    End(u32),
    Emit {
        mask: Value,
        outputs: Box<[(Slot, Value)]>,
    },
    EndPrimitive(Value),
}

/// What a node does besides computing a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    None,
    ReadsArray,
    /// It matters only if something reads an array.
    WritesArray,
    /// It is seen outside the shader.
    Output,
}

impl Node {
    pub fn effect(&self) -> Effect {
        match self {
            Self::Load { .. } => Effect::ReadsArray,
            Self::Clear(_) | Self::Store { .. } => Effect::WritesArray,
            Self::Emit { .. } | Self::EndPrimitive(_) => Effect::Output,
            Self::Op(..)
            | Self::Shuffle(..)
            | Self::Input(_)
            | Self::Uniform { .. }
            | Self::Lookup { .. }
            | Self::Component(..)
            | Self::Skip(_)
            | Self::Flattened
            | Self::Loop(_)
            | Self::Phi { .. }
            | Self::End(_) => Effect::None,
        }
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Value)) {
        match *self {
            Self::Op(op, operands) => operands.into_iter().take(op.arity()).for_each(visit),
            Self::Shuffle(_, value)
            | Self::Uniform { offset: value, .. }
            | Self::Component(value, _)
            | Self::Load { index: value, .. }
            | Self::Skip(value)
            | Self::Loop(value)
            | Self::EndPrimitive(value) => visit(value),
            Self::Lookup { ref lookup, mask } => {
                visit(mask);
                lookup.map(visit);
            }
            Self::Store { index, value, mask, .. } => [index, value, mask].into_iter().for_each(visit),
            Self::Phi { initial, next } => [initial, next].into_iter().for_each(visit),
            Self::Emit { mask, ref outputs } => {
                visit(mask);
                outputs.iter().for_each(|&(_, value)| visit(value));
            }
            Self::Input(_) | Self::Clear(_) | Self::Flattened | Self::End(_) => {}
        }
    }

    /// The rough time that the node takes, in arithmetic operations.
    pub fn cost(&self) -> u32 {
        match self {
            Self::Op(op, _) if op.divides_integers() => 32,
            Self::Op(Op::Div | Op::Sqrt, _) => 4,
            Self::Op(..) | Self::Shuffle(..) | Self::Phi { .. } => 1,
            Self::Input(_) | Self::Component(..) | Self::Skip(_) | Self::Flattened | Self::End(_) => 0,
            Self::Clear(array) => array.len,
            Self::Uniform { .. } | Self::Load { .. } | Self::Store { .. } | Self::Loop(_) => CHEAP_REGION + 1,
            Self::Lookup { .. } | Self::Emit { .. } | Self::EndPrimitive(_) => 64,
        }
    }
}

/// The cost up to which running a region is faster than asking whether any lane needs it.
pub(super) const CHEAP_REGION: u32 = 16;

#[derive(Debug)]
pub(super) struct GraphEntry {
    pub node: Node,
    /// The node that opened the innermost region around this one.
    pub region: Option<u32>,
    /// The value is the same for a whole draw. It is computed beforehand, and belongs to no region.
    pub is_uniform: bool,
}

/// A point to which a graph can return.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub len: u32,
    scoped: usize,
    region: Option<u32>,
    cost: u64,
}

#[derive(Debug, Default)]
pub(super) struct Graph {
    pub entries: Vec<GraphEntry>,
    /// The pure nodes that are certain to have run when the next one does.
    available: FxHashMap<Node, u32>,
    /// Those of them that become unavailable when their region closes.
    scoped: Vec<u32>,
    region: Option<u32>,
    cost: u64,
}

impl Graph {
    pub fn node(&self, value: Value) -> Option<&Node> {
        match value {
            Value::Constant(_) => None,
            Value::Computed(index) => Some(&self.entries[index as usize].node),
        }
    }

    pub fn is_uniform(&self, value: Value) -> bool {
        match value {
            Value::Constant(_) => true,
            Value::Computed(index) => self.entries[index as usize].is_uniform,
        }
    }

    /// The uniforms that a uniform value is computed from, if few steps lead to it. Otherwise none.
    pub fn words_behind(&self, value: Value) -> Vec<UniformWord> {
        const MOST_STEPS: usize = 32;
        let (mut words, mut pending) = (Vec::new(), vec![value]);
        for _ in 0..MOST_STEPS {
            let Some(value) = pending.pop() else { return words };
            match self.node(value) {
                Some(&Node::Uniform { block, offset: Value::Constant(offset) }) => {
                    words.push(UniformWord { block, offset })
                }
                Some(Node::Uniform { .. }) => break,
                Some(node) => node.for_each_operand(|operand| pending.push(operand)),
                None => {}
            }
        }
        Vec::new()
    }

    /// Whether a pure node is sure to hold what its operands say, and not the garbage of a skipped region.
    pub fn has_run(&self, value: Value) -> bool {
        self.node(value).and_then(|node| self.available.get(node)).is_some_and(|&index| value == Value::Computed(index))
    }

    /// Appends a node that has an effect or depends on one.
    pub fn push(&mut self, node: Node) -> Value {
        self.cost += u64::from(node.cost());
        self.entries.push(GraphEntry { node, region: self.region, is_uniform: false });
        Value::Computed(self.entries.len() as u32 - 1)
    }

    /// Appends a node that depends only on its operands, unless an equal one is available.
    pub fn pure(&mut self, node: Node) -> Value {
        let index = self.entries.len() as u32;
        let known = *self.available.entry(node.clone()).or_insert(index);
        if known == index {
            let mut is_uniform = matches!(node, Node::Op(..) | Node::Uniform { .. });
            node.for_each_operand(|operand| is_uniform &= self.is_uniform(operand));
            if is_uniform || matches!(node, Node::Input(_)) {
                self.entries.push(GraphEntry { node, region: None, is_uniform });
            } else {
                self.scoped.push(index);
                self.push(node);
            }
        }
        Value::Computed(known)
    }

    pub fn mark(&self) -> Mark {
        Mark { len: self.entries.len() as u32, scoped: self.scoped.len(), region: self.region, cost: self.cost }
    }

    pub fn cost_since(&self, mark: Mark) -> u64 {
        self.cost - mark.cost
    }

    pub fn roll_back(&mut self, mark: Mark) {
        for entry in self.entries.drain(mark.len as usize..) {
            self.available.remove(&entry.node);
        }
        self.scoped.truncate(mark.scoped);
        (self.region, self.cost) = (mark.region, mark.cost);
    }

    /// Opens a region with a `Skip` or a `Loop`.
    pub fn open(&mut self, node: Node) -> Mark {
        let start = self.mark();
        self.push(node);
        self.region = Some(start.len);
        start
    }

    pub fn close(&mut self, start: Mark) {
        for index in self.scoped.drain(start.scoped..) {
            self.available.remove(&self.entries[index as usize].node);
        }
        self.push(Node::End(start.len));
        self.region = start.region;
    }

    /// Makes the open region a part of the one around it.
    pub fn flatten(&mut self, start: Mark) {
        self.entries[start.len as usize].node = Node::Flattened;
        self.region = start.region;
    }
}
