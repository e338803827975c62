//! The IR as a front end writes it: scalar values, mutable variables and structured control flow, in one list.

use crate::{Lod, Op, Slot};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Vertex,
    Geometry,
    Fragment,
}

impl Stage {
    /// In the order in which they run.
    pub const ALL: [Self; 3] = [Self::Vertex, Self::Geometry, Self::Fragment];
}

/// A 32-bit word that never changes: a float, an integer or a boolean.
///
/// A constant is valid everywhere, in any builder. Any other value is valid until the end of the branch, loop or block
/// that made it; a [`Var`] carries it further.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Constant(u32),
    /// The result of the statement with this index.
    Computed(u32),
}

impl Value {
    /// Zero in every type, and false.
    pub const ZERO: Self = Self::Constant(0);
    pub const TRUE: Self = Self::Constant(crate::TRUE);

    pub const fn as_constant(self) -> Option<u32> {
        match self {
            Self::Constant(bits) => Some(bits),
            Self::Computed(_) => None,
        }
    }
}

impl From<f32> for Value {
    fn from(value: f32) -> Self {
        Self::Constant(value.to_bits())
    }
}

impl From<i32> for Value {
    fn from(value: i32) -> Self {
        Self::Constant(value as u32)
    }
}

impl From<u32> for Value {
    fn from(value: u32) -> Self {
        Self::Constant(value)
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        if value { Self::TRUE } else { Self::ZERO }
    }
}

/// A mutable word. It is valid until the end of the branch, loop or block that declared it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

/// Consecutive variables that a computed index can choose from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VarArray {
    pub(crate) first: u32,
    pub(crate) len: u32,
}

impl VarArray {
    pub(crate) fn range(self) -> std::ops::Range<usize> {
        self.first as usize..(self.first + self.len) as usize
    }

    pub(crate) fn vars(self) -> impl Iterator<Item = Var> {
        (self.first..self.first + self.len).map(Var)
    }

    /// # Panics
    /// If the array has no such element.
    pub fn at(self, index: usize) -> Var {
        assert!(index < self.len as usize, "element {index} of an array of {}", self.len);
        Var(self.first + index as u32)
    }
}

/// Names an open block or loop, so that code inside can leave it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub(crate) u32);

/// A filtered texture lookup.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sample {
    pub sampler: u16,
    /// Floats, already projected. The array layer follows the last coordinate, and unused ones are zero.
    pub coords: [Value; 4],
    /// The reference of a shadow lookup.
    pub compare: Option<Value>,
    /// Outside fragment shaders, an implicit level of detail is zero.
    pub lod: Lod<Value>,
    pub offset: [i32; 3],
}

impl Sample {
    /// A plain lookup at up to four coordinates.
    pub fn new(sampler: u16, coords: &[Value]) -> Self {
        let coords = std::array::from_fn(|axis| coords.get(axis).copied().unwrap_or(Value::ZERO));
        Self { sampler, coords, compare: None, lod: Lod::Implicit, offset: [0; 3] }
    }
}

/// A texture instruction. Each has four results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureOp<T = Value> {
    pub sampler: u16,
    pub query: TextureQuery<T>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum TextureQuery<T> {
    Sample { coords: [T; 4], compare: Option<T>, lod: Lod<T>, offset: [i32; 3] },
    Fetch { coords: [T; 3], level: T },
    Size { level: T },
}

impl<T> TextureOp<T> {
    #[inline(always)]
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> TextureOp<U> {
        let query = match self.query {
            TextureQuery::Sample { coords, compare, lod, offset } => TextureQuery::Sample {
                coords: coords.map(&mut convert),
                compare: compare.map(&mut convert),
                lod: lod.map(convert),
                offset,
            },
            TextureQuery::Fetch { coords, level } => {
                TextureQuery::Fetch { coords: coords.map(&mut convert), level: convert(level) }
            }
            TextureQuery::Size { level } => TextureQuery::Size { level: convert(level) },
        };
        TextureOp { sampler: self.sampler, query }
    }

    /// Whether the result for one lane depends on the other lanes of its quad.
    pub fn takes_derivatives(&self) -> bool {
        match self.query {
            TextureQuery::Sample { ref lod, .. } => matches!(lod, Lod::Implicit | Lod::Bias(_)),
            TextureQuery::Fetch { .. } | TextureQuery::Size { .. } => false,
        }
    }
}

/// One scalar input of a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Input {
    /// Which vertex of a geometry shader's primitive. Zero in the other stages.
    pub vertex: u8,
    pub slot: Slot,
}

/// A word of a block of uniforms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct UniformWord {
    pub block: u16,
    pub offset: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ScreenAxis {
    X,
    Y,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum IrStatement {
    Op(Op, [Value; 3]),
    Derivative(ScreenAxis, Value),
    Input(Input),
    Uniform {
        block: u16,
        offset: Value,
    },
    Lookup(Box<TextureOp>),
    /// One result of the lookup with this index.
    Component(u32, u8),
    /// Starts the life of variables, at zero.
    Declare(VarArray),
    Load(Var),
    Store(Var, Value),
    LoadIndexed(VarArray, Value),
    StoreIndexed {
        array: VarArray,
        index: Value,
        value: Value,
    },
    If(Value),
    Else,
    Block,
    Loop,
    End,
    /// Leaves the block or loop that the statement with this index opened.
    Exit(Label),
    Discard,
    EmitVertex,
    EndPrimitive,
}

impl IrStatement {
    /// Whether the result for one lane depends on the other lanes of its quad.
    pub fn takes_derivatives(&self) -> bool {
        match self {
            Self::Derivative(..) => true,
            Self::Lookup(lookup) => lookup.takes_derivatives(),
            Self::Op(..)
            | Self::Input(_)
            | Self::Uniform { .. }
            | Self::Component(..)
            | Self::Declare(_)
            | Self::Load(_)
            | Self::Store(..)
            | Self::LoadIndexed(..)
            | Self::StoreIndexed { .. }
            | Self::If(_)
            | Self::Else
            | Self::Block
            | Self::Loop
            | Self::End
            | Self::Exit(_)
            | Self::Discard
            | Self::EmitVertex
            | Self::EndPrimitive => false,
        }
    }

    /// The same statement, after those before it have moved to new `positions`.
    pub fn moved(&self, positions: &[u32]) -> Self {
        let moved = |value| match value {
            Value::Computed(position) => Value::Computed(positions[position as usize]),
            Value::Constant(_) => value,
        };
        match *self {
            Self::Op(op, operands) => Self::Op(op, operands.map(moved)),
            Self::Derivative(axis, value) => Self::Derivative(axis, moved(value)),
            Self::Uniform { block, offset } => Self::Uniform { block, offset: moved(offset) },
            Self::Lookup(ref lookup) => Self::Lookup(Box::new(lookup.map(moved))),
            Self::Component(lookup, index) => Self::Component(positions[lookup as usize], index),
            Self::Store(var, value) => Self::Store(var, moved(value)),
            Self::LoadIndexed(array, index) => Self::LoadIndexed(array, moved(index)),
            Self::StoreIndexed { array, index, value } => {
                Self::StoreIndexed { array, index: moved(index), value: moved(value) }
            }
            Self::If(condition) => Self::If(moved(condition)),
            Self::Exit(label) => Self::Exit(Label(positions[label.0 as usize])),
            Self::Input(_)
            | Self::Declare(_)
            | Self::Load(_)
            | Self::Else
            | Self::Block
            | Self::Loop
            | Self::End
            | Self::Discard
            | Self::EmitVertex
            | Self::EndPrimitive => self.clone(),
        }
    }
}

/// The IR of one stage.
#[derive(Debug)]
pub(crate) struct ShaderBody {
    pub stage: Stage,
    pub statements: Vec<IrStatement>,
    /// The first `Slot::COUNT` variables are the outputs.
    pub variables: u32,
}
