//! The typed syntax tree of a compiled shader, with every implicit conversion spelled out.
//!
//! Nodes live in vectors and name each other by index, so dropping a deep tree does not recurse.

use std::sync::Arc;

use tepui_program::{GeometryInput, GeometryOutput};
use tepui_shader::{Stage, Value};

use crate::builtins::textures::LookupFunction;
use crate::builtins::variables::Builtin;
use crate::dialect::Dialect;
use crate::operation::Operation;
use crate::types::{Precision, Type};

macro_rules! arenas {
    ($($id:ident in $field:ident: $node:ty;)*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) struct $id(pub u32);

        impl std::ops::Index<$id> for TranslationUnit {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$field[id.0 as usize]
            }
        }

        impl std::ops::IndexMut<$id> for TranslationUnit {
            fn index_mut(&mut self, id: $id) -> &mut $node {
                &mut self.$field[id.0 as usize]
            }
        }

        impl TreeNode for $node {
            type Id = $id;

            fn add_to(self, unit: &mut TranslationUnit) -> $id {
                unit.$field.push(self);
                $id(unit.$field.len() as u32 - 1)
            }
        }
    )*};
}

pub(crate) trait TreeNode {
    type Id;

    fn add_to(self, unit: &mut TranslationUnit) -> Self::Id;
}

arenas! {
    ExprId in expressions: Expr;
    StatementId in statements: Statement;
    VariableId in variables: Variable;
    BlockId in blocks: InterfaceBlock;
    FunctionId in functions: Function;
}

/// One compiled shader object, ready to be linked.
#[derive(Debug)]
pub struct TranslationUnit {
    pub(crate) stage: Stage,
    pub(crate) dialect: Dialect,
    pub(crate) expressions: Vec<Expr>,
    pub(crate) statements: Vec<Statement>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) blocks: Vec<InterfaceBlock>,
    pub(crate) functions: Vec<Function>,
    /// Gives global variables their values before `main` runs.
    pub(crate) initializers: Body,
    pub(crate) layout: StageLayout,
    /// About how many bytes compiling it took.
    pub(crate) weight: usize,
}

impl TranslationUnit {
    pub(crate) fn new(stage: Stage, dialect: Dialect) -> Self {
        let (expressions, statements, variables, blocks, functions, initializers, layout) = Default::default();
        Self { stage, dialect, expressions, statements, variables, blocks, functions, initializers, layout, weight: 0 }
    }

    pub(crate) fn add<N: TreeNode>(&mut self, node: N) -> N::Id {
        node.add_to(self)
    }

    /// The variable that an expression is, or is a part of.
    pub(crate) fn variable_behind(&self, mut id: ExprId) -> Option<VariableId> {
        while let Some(base) = self[id].kind.base() {
            id = base;
        }
        self[id].kind.variable()
    }
}

/// Declarations that hold for a whole stage, on which its shaders must agree.
#[derive(Clone, Debug, Default)]
pub(crate) struct StageLayout {
    pub input: Option<GeometryInput>,
    pub output: Option<GeometryOutput>,
    pub max_vertices: Option<u32>,
    /// Set by redeclaring `gl_FragCoord`.
    pub frag_coord: Option<FragCoordLayout>,
    /// The members that a redeclaration of `gl_PerVertex` keeps.
    pub per_vertex_in: Option<Vec<Arc<str>>>,
    pub per_vertex_out: Option<Vec<Arc<str>>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct FragCoordLayout {
    pub origin_upper_left: bool,
    pub pixel_center_integer: bool,
}

/// The scalars of a constant.
pub(crate) type Constant = Arc<[Value]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ParameterDirection {
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Storage {
    /// Also a parameter.
    Local,
    /// A constant in a function, or a parameter that is `const`.
    LocalConst,
    Const,
    Global,
    Input,
    Output,
    Uniform,
}

impl Storage {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Local => "local variable",
            Self::LocalConst | Self::Const => "constant",
            Self::Global => "global variable",
            Self::Input => "input",
            Self::Output => "output",
            Self::Uniform => "uniform",
        }
    }

    pub fn is_global(self) -> bool {
        !matches!(self, Self::Local | Self::LocalConst)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Interpolation {
    Smooth,
    Flat,
    NoPerspective,
}

/// The qualifiers that outlive a declaration.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct VariableQualifiers {
    pub interpolation: Option<Interpolation>,
    pub centroid: bool,
    pub invariant: bool,
    /// `#pragma STDGL invariant(all)` makes it match a declaration of either kind.
    pub may_be_invariant: bool,
    pub precision: Option<Precision>,
    pub location: Option<u32>,
    pub index: Option<u32>,
    /// The texture unit that a sampler starts with.
    pub binding: Option<u32>,
    pub row_major: bool,
}

/// The static use of a variable (GLSL 3.30 section 3.8).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StaticUse {
    pub mentions: u32,
    /// How many of the mentions have a constant index.
    pub indexed_mentions: u32,
    /// The highest constant index, plus one.
    pub extent: u32,
    pub is_written: bool,
}

impl StaticUse {
    pub fn is_used(&self) -> bool {
        self.mentions > 0
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Initializer {
    None,
    Constant(Constant),
    Computed,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: Arc<str>,
    /// For a member of an array of blocks, the type in one element.
    pub ty: Type,
    pub storage: Storage,
    pub qualifiers: VariableQualifiers,
    pub initializer: Initializer,
    pub builtin: Option<Builtin>,
    pub block: Option<BlockId>,
    pub usage: StaticUse,
}

impl Variable {
    pub fn new(name: Arc<str>, ty: Type, storage: Storage) -> Self {
        let (qualifiers, builtin, block, usage) = Default::default();
        Self { name, ty, storage, qualifiers, initializer: Initializer::None, builtin, block, usage }
    }

    /// An array that never gets a size has the one that its highest index implies.
    pub fn settled_type(&self) -> Type {
        if self.ty.is_unsized() { self.ty.resized(self.usage.extent.max(1)) } else { self.ty.clone() }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum BlockPacking {
    #[default]
    Shared,
    Packed,
    Std140,
}

/// What a uniform block, or a member, inherits unless its own layout says otherwise.
#[derive(Clone, Copy, Default)]
pub(crate) struct BlockLayout {
    pub packing: BlockPacking,
    pub row_major: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instances {
    One,
    Array(Option<u32>),
}

/// An interface block. It is never a value, so each member is a variable of its own.
#[derive(Clone, Debug)]
pub(crate) struct InterfaceBlock {
    pub name: Arc<str>,
    pub instance_name: Option<Arc<str>>,
    pub storage: Storage,
    pub instances: Instances,
    /// The highest constant index into an array of blocks, plus one.
    pub extent: u32,
    pub packing: BlockPacking,
    pub binding: Option<u32>,
    pub members: Vec<VariableId>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FormalParameter {
    pub ty: Type,
    pub direction: ParameterDirection,
    pub is_const: bool,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub name: Arc<str>,
    pub result: Type,
    pub precision: Option<Precision>,
    pub parameters: Vec<FormalParameter>,
    /// `None` for a prototype, which another shader may define.
    pub body: Option<Body>,
}

#[derive(Debug, Default)]
pub(crate) struct Body {
    pub parameters: Vec<VariableId>,
    pub statements: Vec<StatementId>,
    /// The global variables that the statements mention, and the functions that they call.
    pub globals: Vec<VariableId>,
    pub calls: Vec<FunctionId>,
}

#[derive(Debug)]
pub(crate) enum Statement {
    Evaluate(ExprId),
    Declare(VariableId, Option<ExprId>),
    Sequence(Vec<StatementId>),
    If {
        condition: ExprId,
        then: StatementId,
        otherwise: Option<StatementId>,
    },
    /// Repeats `before`, `body` and `after`. `continue` skips the rest of `body`, and the loop's test is in
    /// one of the other two.
    Loop {
        before: Option<StatementId>,
        body: StatementId,
        after: Option<StatementId>,
    },
    Switch {
        selector: ExprId,
        cases: Vec<Case>,
    },
    Break,
    BreakUnless(ExprId),
    Continue,
    Return(Option<ExprId>),
    Discard,
}

#[derive(Debug)]
pub(crate) struct Case {
    /// `None` is `default`.
    pub labels: Vec<Option<u32>>,
    pub statements: Vec<StatementId>,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    /// Whether it assigns, calls or reads a texture, and so is worth a branch when it may be skipped.
    pub is_weighty: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ComponentSelection {
    pub components: [u8; 4],
    pub len: u8,
}

impl ComponentSelection {
    pub fn components(&self) -> &[u8] {
        &self.components[..self.len.into()]
    }
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    /// A constant expression, evaluated.
    Constant(Constant),
    Variable(VariableId),
    /// A member of one element of an array of blocks.
    Member {
        variable: VariableId,
        instance: ExprId,
    },
    Field {
        base: ExprId,
        field: usize,
    },
    Index {
        base: ExprId,
        index: ExprId,
    },
    Swizzle {
        base: ExprId,
        swizzle: ComponentSelection,
    },
    Operation(Operation, Vec<ExprId>),
    /// Also `&&` and `||`.
    Select {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    Comma(ExprId, ExprId),
    Assign {
        target: ExprId,
        value: ExprId,
    },
    /// `target = target operation operand`, giving the new value or, for postfix `++` and `--`, the old one.
    Update {
        target: ExprId,
        operation: Operation,
        operand: ExprId,
        gives_old_value: bool,
    },
    Call(FunctionId, Vec<ExprId>),
    Lookup(LookupFunction, Vec<ExprId>),
    /// `modf`, the one built-in function with an output parameter.
    Modf {
        value: ExprId,
        whole: ExprId,
    },
    EmitVertex,
    EndPrimitive,
}

impl ExprKind {
    /// What a field, element or swizzle is taken from.
    pub fn base(&self) -> Option<ExprId> {
        match *self {
            Self::Field { base, .. } | Self::Index { base, .. } | Self::Swizzle { base, .. } => Some(base),
            _ => None,
        }
    }

    pub fn variable(&self) -> Option<VariableId> {
        match *self {
            Self::Variable(variable) | Self::Member { variable, .. } => Some(variable),
            _ => None,
        }
    }
}
