//! Declaring names and looking them up. A built-in is declared at its first mention.

use tepui_program::{BuiltinUniform, stage_name};
use tepui_shader::{Stage, Value};

use super::keywords::WordClass;
use super::scope::Entity;
use super::{Parser, SpelledName};
use crate::builtins::variables::{self, Builtin, PER_VERTEX};
use crate::diagnostics::{Error, Result, reject};
use crate::dialect::{Extensions, NOWHERE};
use crate::preprocess::token::Symbol;
use crate::tree::{Initializer, Storage, Variable};
use crate::types::Type;

impl Parser {
    pub(super) fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.enter();
        let result = read(self);
        self.scopes.leave();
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
