//! Function prototypes and definitions (GLSL 3.30 section 6.1).

use super::keywords::{Keyword, StorageWord};
use super::names::check_not_reserved;
use super::qualifiers::Qualifiers;
use super::scope::Entity;
use super::{Flow, Parser, SpelledName};
use crate::diagnostics::{Result, reject};
use crate::dialect::{PACK_420, Since, V120};
use crate::limits::MAX_OVERLOADS;
use crate::preprocess::token::Punct;
use crate::tree::{Body, FormalParameter, Function, FunctionId, ParameterDirection, Storage, Variable};
use crate::types::{Contents, Precision, Type, type_list};

impl Parser {
    /// Reads a function from its name on.
    pub(super) fn function(&mut self, qualifiers: &Qualifiers, result: Type) -> Result<()> {
        let name = self.identifier()?;
        check_not_reserved(&name)?;
        if !qualifiers.has_only_precision() {
            reject!(qualifiers.at, "the result of `{name}` takes no qualifier but a precision");
        }
        let precision = self.effective_precision(qualifiers.precision, &result, name.at)?;
        if result.is_unsized() || result.holds(Contents::SAMPLER) {
            reject!(name.at, "a function cannot return `{result}`");
        }
        if result.is_array() || self.dialect.is_es() && result.holds(Contents::ARRAY) {
            self.require(V120, name.at, "returning an array")?;
        }
        let (parameters, names) = self.parameters()?;
        if &*name.text == "main" && (result != Type::Void || !parameters.is_empty()) {
            reject!(name.at, "`main` must be `void main()`");
        }
        let is_definition = self.peek().is(Punct::OpenBrace);
        if !self.scopes.is_global() && (is_definition || self.dialect.has(Since(120, 100))) {
            reject!(name.at, "a function cannot be declared inside another");
        }
        let id = self
            .declare_function(&name, Function { name: name.text.clone(), result, precision, parameters, body: None })?;
        if is_definition { self.define(id, &name, &names) } else { self.expect(Punct::Semicolon) }
    }

    fn parameters(&mut self) -> Result<(Vec<FormalParameter>, Vec<Option<SpelledName>>)> {
        self.expect(Punct::OpenParen)?;
        let (mut parameters, mut names) = (Vec::new(), Vec::new());
        if self.peek_at(1).is(Punct::CloseParen) {
            self.eat_keyword(Keyword::Void);
        }
        while !self.eat(Punct::CloseParen) {
            if !parameters.is_empty() {
                self.expect(Punct::Comma)?;
            }
            let (parameter, name) = self.parameter()?;
            parameters.push(parameter);
            names.push(name);
        }
        Ok((parameters, names))
    }

    /// Whether a parameter is `const`, its direction and its precision.
    fn parameter_qualifiers(&mut self) -> (bool, ParameterDirection, Option<Precision>) {
        let directions = [
            (StorageWord::In, ParameterDirection::In),
            (StorageWord::Out, ParameterDirection::Out),
            (StorageWord::InOut, ParameterDirection::InOut),
        ];
        let (mut is_const, mut direction, mut precision) = (false, None, None);
        // Three rounds find them in any order.
        for _ in 0..if self.dialect.has(PACK_420) { 3 } else { 1 } {
            is_const = is_const || self.eat_keyword(Keyword::Storage(StorageWord::Const));
            direction = direction
                .or_else(|| directions.into_iter().find(|&(word, _)| self.eat_keyword(Keyword::Storage(word))));
            precision = precision.or_else(|| self.precision_qualifier());
        }
        (is_const, direction.map_or(ParameterDirection::In, |(_, direction)| direction), precision)
    }

    fn parameter(&mut self) -> Result<(FormalParameter, Option<SpelledName>)> {
        let at = self.here();
        let (is_const, direction, precision) = self.parameter_qualifiers();
        let base = self.type_specifier()?;
        let name = if self.is_identifier(self.peek()) { Some(self.identifier()?) } else { None };
        let ty = self.array_suffix(base)?;
        self.effective_precision(precision, &ty, at)?;
        if ty == Type::Void || ty.is_unsized() {
            reject!(at, "a parameter cannot be of type `{ty}`");
        }
        if direction != ParameterDirection::In {
            if is_const || ty.holds(Contents::SAMPLER) {
                reject!(at, "a parameter that is `const` or holds a sampler cannot be `out` or `inout`");
            }
            if ty.is_array() {
                self.require(Since(120, 100), at, "an array as an `out` or `inout` parameter")?;
            }
        }
        Ok((FormalParameter { ty, direction, is_const }, name))
    }

    fn declare_function(&mut self, name: &SpelledName, function: Function) -> Result<FunctionId> {
        // GLSL 1.10 keeps functions apart from variables.
        let shares_names = self.dialect.has(Since(120, 100));
        match self.scopes.find_in_innermost(name.symbol) {
            Some(Entity::Function) => {}
            Some(Entity::Variable(_)) | None if !shares_names => {}
            _ => self.declare(name, Entity::Function)?,
        }
        let types = || function.parameters.iter().map(|parameter| &parameter.ty);
        if self.dialect.is_es() && self.clashes_with_builtin(name, &types().cloned().collect::<Vec<_>>()) {
            reject!(
                name.at,
                "`{name}` is a built-in function, which {} does not let a shader redefine",
                self.dialect.version
            );
        }
        let overloads = self.scopes.overloads.entry(name.symbol).or_default();
        let same = |&&id: &&FunctionId| self.unit[id].parameters.iter().map(|parameter| &parameter.ty).eq(types());
        let Some(&id) = overloads.iter().find(same) else {
            if overloads.len() == MAX_OVERLOADS {
                reject!(name.at, "`{name}` has more than {MAX_OVERLOADS} overloads");
            }
            let id = self.unit.add(function);
            overloads.push(id);
            return Ok(id);
        };
        let earlier = &self.unit[id];
        let signature = format_args!("`{name}({})`", type_list(types()));
        if earlier.result != function.result || earlier.precision != function.precision {
            reject!(name.at, "{signature} is declared above with another result type or precision");
        }
        if earlier.parameters != function.parameters {
            reject!(name.at, "{signature} is declared above with other parameter qualifiers");
        }
        if self.dialect.is_es() && !self.dialect.is_es3() && earlier.body.is_none() && self.peek().is(Punct::Semicolon)
        {
            reject!(name.at, "{signature} has a prototype already");
        }
        Ok(id)
    }

    fn define(&mut self, id: FunctionId, name: &SpelledName, names: &[Option<SpelledName>]) -> Result<()> {
        if self.unit[id].body.is_some() {
            reject!(name.at, "`{name}` is defined already with these parameters");
        }
        let (start, at) = (self.position, name.at);
        let initializers = std::mem::take(&mut self.body);
        self.flow = Flow::returning(self.unit[id].result.clone());
        let statements = self.scoped(|parser| {
            for (parameter, name) in parser.unit[id].parameters.clone().into_iter().zip(names) {
                let storage = if parameter.is_const { Storage::LocalConst } else { Storage::Local };
                let Some(name) = name else { reject!(at, "each parameter of a function's definition needs a name") };
                let variable = parser.unit.add(Variable::new(name.text.clone(), parameter.ty, storage));
                parser.body.parameters.push(variable);
                parser.declare(name, Entity::Variable(variable))?;
            }
            // Only in GLSL ES 1.00 is the body a scope inside that of the parameters.
            if parser.dialect.has(Since(110, 300)) { parser.braces() } else { parser.scoped(Self::braces) }
        })?;
        if self.unit[id].result != Type::Void && !self.flow.has_return {
            reject!(name.at, "`{name}` should return `{}`, but has no `return`", self.unit[id].result);
        }
        let next_pragma = self.global_pragmas.partition_point(|&(position, _)| position <= start);
        if let Some(&(_, at)) = self.global_pragmas.get(next_pragma).filter(|&&(position, _)| position < self.position)
        {
            reject!(at, "`#pragma optimize` and `#pragma debug` cannot be inside a function");
        }
        self.unit[id].body = Some(Body { statements, ..std::mem::replace(&mut self.body, initializers) });
        Ok(())
    }
}
