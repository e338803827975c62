//! The predicated SSA form that the passes work on: one list of values, in which control flow has become masks and
//! selections.

use rustc_hash::FxHashMap;

use crate::ir::{Input, TextureOp, UniformWord};
use crate::program::{Charge, Resource};
use crate::{Op, Slot, Value, VarArray};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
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
    /// A word of what says where a resource lies and how large it is. This node and the rest are for machine code only.
    Descriptor(Resource, u8),
    Fetch(Box<Fetch>),
    /// One word of what a fetch has read, counting four for each of its indices.
    Word(Value, u8),
    /// What one byte of a word stands for in sRGB.
    Srgb(Value, u8),
}

/// Reads a record for each lane at each of one or two indices. Whoever writes one must keep every texel inside its
/// image, in idle lanes too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Fetch {
    /// The first word of the resource's descriptor.
    pub descriptor: Value,
    pub record: Record,
    /// Which of a texture's images.
    pub image: Value,
    pub first: Value,
    pub second: Option<Value>,
    /// How many texels lie between the two of a pair. It may be negative.
    pub gap: Value,
    /// Not zero in each lane for which one load of [`Record::load_bytes`] would not do: it would leave the image or the
    /// block, or miss a texel that matters.
    pub is_irregular: Value,
    /// Whether to ask for the texels a few pixels further up the screen, where the rasterizer goes next.
    pub prefetches: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Record {
    /// Four words of a block, at an index in bytes. Those outside the block are zero.
    Uniforms,
    /// A texel of this many bytes, at an index in units of [`Record::unit`].
    Texel(u8),
    /// Two texels of up to 8 bytes, one after the other.
    Pair(u8),
    /// A pair of 3 or 4 bytes each, as two words: the first two bytes of both texels, and the rest of both.
    InterleavedPair(u8),
}

impl Record {
    /// The bytes that an index counts.
    pub fn unit(self) -> u8 {
        match self {
            Self::Uniforms => 1,
            Self::Texel(bytes) | Self::Pair(bytes) | Self::InterleavedPair(bytes) => 1 << bytes.trailing_zeros().min(3),
        }
    }

    pub fn load_bytes(self) -> u8 {
        match self {
            Self::Uniforms => 16,
            Self::Texel(bytes) => bytes.next_power_of_two(),
            Self::Pair(bytes) | Self::InterleavedPair(bytes) => (2 * bytes).next_power_of_two(),
        }
    }

    /// The bytes of the last word that lie past the record hold anything.
    pub fn words(self) -> u8 {
        self.load_bytes().div_ceil(4)
    }
}

/// What a node does besides computing a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effect {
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
            | Self::End(_)
            | Self::Descriptor(..)
            | Self::Fetch(_)
            | Self::Word(..)
            | Self::Srgb(..) => Effect::None,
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
            | Self::EndPrimitive(value)
            | Self::Word(value, _)
            | Self::Srgb(value, _) => visit(value),
            Self::Fetch(ref fetch) => {
                let Fetch { descriptor, image, first, second, gap, is_irregular, record: _, prefetches: _ } = **fetch;
                [descriptor, image, first, gap, is_irregular].into_iter().chain(second).for_each(visit);
            }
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
            Self::Input(_) | Self::Clear(_) | Self::Flattened | Self::End(_) | Self::Descriptor(..) => {}
        }
    }

    /// The rough time that the node takes, in arithmetic operations.
    pub fn cost(&self) -> u32 {
        match self {
            Self::Op(op, _) if op.divides_integers() => 32,
            Self::Op(Op::Div | Op::Sqrt, _) => 4,
            Self::Op(..) | Self::Shuffle(..) | Self::Phi { .. } => 1,
            Self::Input(_) | Self::Component(..) | Self::Skip(_) | Self::Flattened | Self::End(_) => 0,
            Self::Descriptor(..) | Self::Word(..) => 0,
            Self::Fetch(_) | Self::Srgb(..) => CHEAP_REGION + 1,
            Self::Clear(array) => array.len,
            Self::Uniform { .. } | Self::Load { .. } | Self::Store { .. } | Self::Loop(_) => CHEAP_REGION + 1,
            Self::Lookup { .. } | Self::Emit { .. } | Self::EndPrimitive(_) => 64,
        }
    }
}

/// The cost up to which running a region is faster than asking whether any lane needs it.
pub(crate) const CHEAP_REGION: u32 = 16;

#[derive(Debug)]
pub(crate) struct GraphEntry {
    pub node: Node,
    /// The node that opened the innermost region around this one.
    pub region: Option<u32>,
    /// The value is the same for a whole draw. It is computed beforehand, and belongs to no region.
    pub is_uniform: bool,
    /// Only for a node that opens a region.
    pub charge: Charge,
}

/// A point to which a graph can return.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub len: u32,
    scoped: usize,
    region: Option<u32>,
    cost: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Graph {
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
        self.entries.push(GraphEntry { node, region: self.region, is_uniform: false, charge: Charge::default() });
        Value::Computed(self.entries.len() as u32 - 1)
    }

    /// Appends a node that depends only on its operands, unless an equal one is available.
    pub fn pure(&mut self, node: Node) -> Value {
        let index = self.entries.len() as u32;
        let known = *self.available.entry(node.clone()).or_insert(index);
        if known == index {
            let mut is_uniform = matches!(node, Node::Op(..) | Node::Uniform { .. } | Node::Descriptor(..));
            node.for_each_operand(|operand| is_uniform &= self.is_uniform(operand));
            if is_uniform || matches!(node, Node::Input(_)) {
                self.entries.push(GraphEntry { node, region: None, is_uniform, charge: Charge::default() });
            } else {
                self.scoped.push(index);
                self.push(node);
            }
        }
        Value::Computed(known)
    }

    pub fn phi(&mut self, initial: Value) -> Value {
        self.push(Node::Phi { initial, next: Value::ZERO })
    }

    pub fn set_next(&mut self, phi: Value, value: Value) {
        if let Value::Computed(index) = phi
            && let Node::Phi { next, .. } = &mut self.entries[index as usize].node
        {
            *next = value;
        }
    }

    /// Opens a loop. Its first phi must be its mask.
    pub fn open_loop(&mut self) -> Mark {
        self.open(Node::Loop(Value::Computed(self.entries.len() as u32 + 1)))
    }

    /// Reads records, and gives their words. Those come at once, so that no kernel ends between.
    pub fn fetch(&mut self, fetch: Fetch) -> [[Value; 4]; 2] {
        let (records, mut words) = (self.pure(Node::Fetch(fetch.into())), [[Value::ZERO; 4]; 2]);
        for index in 0..1 + u8::from(fetch.second.is_some()) {
            for word in 0..fetch.record.words() {
                words[usize::from(index)][usize::from(word)] = self.pure(Node::Word(records, 4 * index + word));
            }
        }
        words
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
