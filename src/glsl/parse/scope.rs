//! What names mean, and the default precisions, scope by scope (GLSL 3.30 section 4.2).

use std::collections::HashMap;

use tepui_program::{Basic, BuiltinUniform, Numeric, SamplerDim, SamplerType, Scalar, stage_name};
use tepui_shader::{Stage, Value};

use super::keywords::WordClass;
use super::{Parser, SpelledName};
use crate::builtins::variables::{self, Builtin, PER_VERTEX};
use crate::diagnostics::{Error, Result, reject};
use crate::dialect::{Dialect, Extensions, NOWHERE};
use crate::preprocess::token::Symbol;
use crate::tree::{BlockId, FunctionId, Initializer, Storage, Variable, VariableId};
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

impl Parser {
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.open.push(Scope::default());
        let result = read(self);
        for name in self.scopes.open.pop().into_iter().flat_map(|scope| scope.names) {
            self.scopes.bindings.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    pub(super) fn declare(&mut self, name: &SpelledName, entity: Entity) -> Result<()> {
        check_not_reserved(name)?;
        if self.scopes.find_in_innermost(name.symbol).is_some() {
            reject!(name.at, "`{name}` is declared in this scope already");
        }
        self.scopes.bind(name.symbol, entity);
        Ok(())
    }

    /// Looks a name up, and declares a built-in on its first mention.
    pub(super) fn resolve(&mut self, name: &SpelledName) -> Result<Entity> {
        if let Some(entity) = self.scopes.find(name.symbol) {
            return Ok(entity.clone());
        }
        let entity = if &*name.text == "gl_in" && self.stage == Stage::Geometry {
            let dialect = self.dialect;
            let members = PER_VERTEX.iter().filter(|row| dialect.has(row.gate)).map(|row| row.variable());
            Entity::Instance(self.add_vertex_inputs(members.collect(), None, name.at)?)
        } else {
            let variable = self.builtin_variable(name)?;
            Entity::Variable(self.unit.add(variable))
        };
        self.scopes.bind_builtin(name.symbol, entity.clone());
        Ok(entity)
    }

    fn builtin_variable(&mut self, name: &SpelledName) -> Result<Variable> {
        let feature = format_args!("`{name}`");
        if let Some(row) = variables::find(&name.text, &self.dialect, self.stage) {
            self.require(row.gate, name.at, feature)?;
            if self.unit.layout.per_vertex_out.is_some() && PER_VERTEX.iter().any(|member| member.name == row.name) {
                reject!(name.at, "`{name}` is not in this shader's redeclaration of `gl_PerVertex`");
            }
            Ok(row.variable())
        } else if let Some(state) = BuiltinUniform::named(&name.text) {
            if state != BuiltinUniform::DepthRange {
                self.require(NOWHERE.or(Extensions::COMPATIBILITY), name.at, feature)?;
            }
            let variable = Variable::new(name.text.clone(), self.state_types.of(state), Storage::Uniform);
            Ok(Variable { builtin: Some(Builtin::State(state)), ..variable })
        } else if let Some((value, gate)) = variables::constant(&name.text, &self.dialect) {
            self.require(gate, name.at, feature)?;
            let initializer = Initializer::Constant([Value::from(value)].into());
            Ok(Variable { initializer, ..Variable::new(name.text.clone(), Type::INT, Storage::Const) })
        } else {
            Err(self.undeclared(name))
        }
    }

    pub(super) fn undeclared(&self, name: &SpelledName) -> Error {
        let problem = match self.words.get(name.symbol.index()) {
            Some(WordClass::Free(Some(gate))) => self.dialect.explain(*gate),
            _ if name.text.starts_with("gl_") => {
                format!("is not a built-in of {} {} shaders", self.dialect.version, stage_name(self.stage))
            }
            _ => "is not declared".to_owned(),
        };
        Error::at(name.at, format_args!("`{name}` {problem}"))
    }

    /// The structure type that a name stands for here.
    pub(super) fn struct_named(&mut self, name: Symbol) -> Option<Type> {
        match self.scopes.find(name) {
            Some(Entity::Struct(ty)) => Some(ty.clone()),
            Some(_) => None,
            None => {
                let (ty, needs_compatibility) = self.state_types.named(self.symbols.text(name))?;
                (!needs_compatibility || self.dialect.enabled.contains(Extensions::COMPATIBILITY)).then_some(ty)
            }
        }
    }
}

pub(super) fn check_not_reserved(name: &SpelledName) -> Result<()> {
    if name.text.starts_with("gl_") {
        reject!(name.at, "`{name}` cannot be declared: names that start with `gl_` are reserved");
    }
    Ok(())
}
