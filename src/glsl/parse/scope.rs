//! The symbol table: what names mean, and the default precisions, scope by scope (GLSL 3.30 section 4.2).

use std::collections::HashMap;

use tepui_program::{Basic, Numeric, SamplerDim, SamplerType, Scalar};
use tepui_shader::Stage;

use crate::dialect::Dialect;
use crate::preprocess::token::Symbol;
use crate::tree::{BlockId, FunctionId, Storage, VariableId};
use crate::types::{Precision, Type};

#[derive(Clone)]
pub(super) enum Entity {
    Variable(VariableId),
    Struct(Type),
    /// Its overloads are in [`Scopes::overloads`].
    Function,
    Instance(BlockId),
    /// The name of a block, and the interfaces that have one so named.
    BlockName(Vec<Storage>),
}

#[derive(Default)]
struct Scope {
    names: Vec<Symbol>,
    precisions: HashMap<Basic, Precision>,
}

pub(super) struct Scopes {
    /// For each name its meanings, innermost last, each with the depth of its scope. The global depth is 1.
    bindings: HashMap<Symbol, Vec<(usize, Entity)>>,
    open: Vec<Scope>,
    pub overloads: HashMap<Symbol, Vec<FunctionId>>,
}

impl Scopes {
    pub fn new(dialect: &Dialect, stage: Stage) -> Self {
        // GLSL ES 3.00 section 4.5.4.
        let scalar = |scalar| Basic::Numeric(Numeric::vector(scalar, 1));
        let sampler =
            |shape| (Basic::Sampler(SamplerType { shape, scalar: Scalar::Float, shadow: false }), Precision::Low);
        let mut precisions = HashMap::from([sampler(SamplerDim::D2), sampler(SamplerDim::Cube)]);
        precisions.extend((!dialect.is_es3()).then(|| sampler(SamplerDim::D3)));
        if stage == Stage::Fragment {
            precisions.insert(scalar(Scalar::Int), Precision::Medium);
        } else {
            precisions.extend([Scalar::Int, Scalar::Float].map(|it| (scalar(it), Precision::High)));
        }
        Self {
            bindings: HashMap::new(),
            open: vec![Scope { names: Vec::new(), precisions }],
            overloads: HashMap::new(),
        }
    }

    pub fn enter(&mut self) {
        self.open.push(Scope::default());
    }

    pub fn leave(&mut self) {
        for name in self.open.pop().into_iter().flat_map(|scope| scope.names) {
            self.bindings.get_mut(&name).and_then(Vec::pop);
        }
    }

    pub fn is_global(&self) -> bool {
        self.open.len() == 1
    }

    pub fn find(&self, name: Symbol) -> Option<&Entity> {
        self.bindings.get(&name)?.last().map(|(_, entity)| entity)
    }

    pub fn find_in_innermost(&mut self, name: Symbol) -> Option<&mut Entity> {
        let (depth, entity) = self.bindings.get_mut(&name)?.last_mut()?;
        (*depth == self.open.len()).then_some(entity)
    }

    pub fn bind(&mut self, name: Symbol, entity: Entity) {
        let depth = self.open.len();
        self.bindings.entry(name).or_default().push((depth, entity));
        self.open[depth - 1].names.push(name);
    }

    /// No scope can hide a built-in's name, so it is global whenever it is first needed.
    pub fn bind_builtin(&mut self, name: Symbol, entity: Entity) {
        self.bindings.insert(name, vec![(1, entity)]);
    }

    pub fn precision(&self, ty: Basic) -> Option<Precision> {
        self.open.iter().rev().find_map(|scope| scope.precisions.get(&ty)).copied()
    }

    pub fn set_precision(&mut self, ty: Basic, precision: Precision) {
        let depth = self.open.len();
        self.open[depth - 1].precisions.insert(ty, precision);
    }
}
