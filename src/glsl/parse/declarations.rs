//! Declarations of variables, and telling them from the other things that start with a qualifier or a type.

use tepui_program::stage_name;
use tepui_shader::Stage;

use super::keywords::{Keyword, StorageWord};
use super::qualifiers::Qualifiers;
use super::scope::Entity;
use super::{Parser, SpelledName};
use crate::builtins::variables::length_limit;
use crate::diagnostics::{Result, reject};
use crate::dialect::{Extensions, NEVER, PACK_420, Since, V120, V130};
use crate::preprocess::token::{Punct, TokenKind};
use crate::tree::{ExprId, Initializer, Statement, StatementId, Storage, Variable, VariableId};
use crate::types::{Contents, Type};

impl Parser {
    pub(super) fn external_declaration(&mut self) -> Result<()> {
        // The grammar has no empty declaration, but `};` after a function is common.
        if self.eat(Punct::Semicolon) {
            return Ok(());
        }
        let mut statements = Vec::new();
        self.declaration(&mut statements)?;
        self.body.statements.extend(statements);
        Ok(())
    }

    /// Whether a statement that starts here is a declaration and not an expression.
    pub(super) fn is_at_declaration(&mut self) -> bool {
        use Keyword::*;
        match self.keyword() {
            Some(Storage(_) | Interpolation(_) | PrecisionQualifier(_) | Centroid | Invariant | Layout) => true,
            Some(Struct | Precision) => true,
            _ if self.peek_type_name().is_none() => false,
            _ => {
                // A constructor has `(` after the type and its array size.
                let (mut ahead, mut open) = (1, 0usize);
                while self.peek_at(ahead).kind != TokenKind::End
                    && (open > 0 || self.peek_at(ahead).is(Punct::OpenBracket))
                {
                    open += usize::from(self.peek_at(ahead).is(Punct::OpenBracket));
                    open -= usize::from(self.peek_at(ahead).is(Punct::CloseBracket));
                    ahead += 1;
                }
                !self.peek_at(ahead).is(Punct::OpenParen)
            }
        }
    }

    /// Appends whatever the declaration does at run time to `statements`.
    pub(super) fn declaration(&mut self, statements: &mut Vec<StatementId>) -> Result<()> {
        if self.keyword() == Some(Keyword::Precision) {
            return self.precision_statement();
        }
        let qualifiers = self.qualifiers()?;
        if self.peek().is(Punct::Semicolon) {
            return self.default_layout(&qualifiers);
        }
        if self.is_identifier(self.peek()) {
            if qualifiers.storage.is_some() && self.peek_at(1).is(Punct::OpenBrace) {
                return self.block(&qualifiers);
            }
            if qualifiers.invariant && self.peek_type_name().is_none() {
                return self.invariant_statement(&qualifiers);
            }
        }
        let base = self.type_specifier()?;
        if self.peek_at(1).is(Punct::OpenParen) {
            return self.function(&qualifiers, base);
        }
        // The grammar lets the first declarator of a list be empty.
        if self.peek().is(Punct::Semicolon) || self.peek().is(Punct::Comma) {
            self.check_empty_declaration(&qualifiers, &base)?;
            if self.advance().is(Punct::Semicolon) {
                return Ok(());
            }
        }
        loop {
            let name = self.identifier()?;
            let ty = self.array_suffix(base.clone())?;
            statements.extend(self.variable(&qualifiers, &name, ty)?.1);
            if !self.eat(Punct::Comma) {
                return self.expect(Punct::Semicolon);
            }
        }
    }

    fn check_empty_declaration(&self, qualifiers: &Qualifiers, ty: &Type) -> Result<()> {
        if qualifiers.precision.is_some() {
            self.effective_precision(qualifiers.precision, ty, qualifiers.at)?;
        }
        if ty.is_unsized() && self.dialect.is_es() {
            reject!(qualifiers.at, "`{ty}` needs an array size");
        }
        Ok(())
    }

    fn storage(&self, qualifiers: &Qualifiers) -> Result<Storage> {
        let at = qualifiers.at;
        let storage = match (qualifiers.storage, self.stage) {
            (None, _) if self.scopes.is_global() => Storage::Global,
            (None, _) => Storage::Local,
            (Some(StorageWord::Const), _) if self.scopes.is_global() => Storage::Const,
            (Some(StorageWord::Const), _) => Storage::LocalConst,
            _ if !self.scopes.is_global() => reject!(at, "inside a function, `const` is the only storage qualifier"),
            (Some(StorageWord::InOut), _) => reject!(at, "`inout` is only for parameters"),
            (Some(StorageWord::Uniform), _) => Storage::Uniform,
            (Some(StorageWord::In), _) | (Some(StorageWord::Attribute), Stage::Vertex) => Storage::Input,
            (Some(StorageWord::Varying), Stage::Fragment) => Storage::Input,
            (Some(StorageWord::Out), _) | (Some(StorageWord::Varying), Stage::Vertex | Stage::Geometry) => {
                Storage::Output
            }
            (Some(StorageWord::Attribute), stage @ (Stage::Geometry | Stage::Fragment)) => {
                reject!(at, "a {} shader cannot declare an `attribute`", stage_name(stage))
            }
        };
        if matches!(qualifiers.storage, Some(StorageWord::In | StorageWord::Out)) {
            let layouts = Extensions::EXPLICIT_ATTRIB_LOCATION | Extensions::FRAGMENT_COORD_CONVENTIONS;
            self.require(V130.or(layouts), at, "a global `in` or `out`")?;
        }
        Ok(storage)
    }

    /// Declares one variable, reading its initializer if it has one.
    pub(super) fn variable(
        &mut self,
        qualifiers: &Qualifiers,
        name: &SpelledName,
        ty: Type,
    ) -> Result<(VariableId, Option<StatementId>)> {
        if ty == Type::Void {
            reject!(name.at, "the variable `{name}` cannot be `void`");
        }
        let mut variable = Variable::new(name.text.clone(), ty, self.storage(qualifiers)?);
        variable.qualifiers = qualifiers.of_variable();
        variable.qualifiers.precision = self.effective_precision(qualifiers.precision, &variable.ty, name.at)?;
        if name.text.starts_with("gl_") {
            return Ok((self.redeclare_builtin(qualifiers, name, &variable)?, None));
        }
        if variable.ty.holds(Contents::SAMPLER) && variable.storage != Storage::Uniform {
            reject!(name.at, "`{name}` holds a sampler, so it must be a uniform or a parameter");
        }
        self.check_interface(qualifiers, name, &variable)?;
        self.check_variable_layout(qualifiers, &variable)?;
        if self.is_per_vertex_input(variable.storage) {
            let Type::Array(_, length) = variable.ty else {
                reject!(name.at, "a geometry shader's inputs are arrays, by vertex: declare `{name}[]`")
            };
            variable.ty = variable.ty.element().clone().array(self.input_length(length, name.at)?);
        }
        let value = if self.eat(Punct::Assign) { Some(self.initializer(&mut variable, name)?) } else { None };
        if value.is_none() && matches!(variable.storage, Storage::Const | Storage::LocalConst) {
            reject!(name.at, "the constant `{name}` needs an initializer");
        }
        if variable.ty.is_unsized() && self.dialect.is_es() {
            reject!(name.at, "`{name}` needs an array size");
        }
        let id = self.introduce(name, variable)?;
        let runs = match self.unit[id].storage {
            Storage::Local => true,
            Storage::Global | Storage::LocalConst => matches!(self.unit[id].initializer, Initializer::Computed),
            _ => false,
        };
        // Programs set a uniform that has an initializer without asking whether it is active, so it always is.
        let is_preset = self.unit[id].storage == Storage::Uniform && value.is_some();
        if runs && self.scopes.is_global() || is_preset {
            self.body.globals.push(id);
        }
        Ok((id, runs.then(|| self.unit.add(Statement::Declare(id, value)))))
    }

    /// Makes a new variable, or gives an unsized array of the same scope its size (GLSL 3.30 section 4.1.9).
    fn introduce(&mut self, name: &SpelledName, variable: Variable) -> Result<VariableId> {
        if let Some(&mut Entity::Variable(earlier)) = self.scopes.find_in_innermost(name.symbol)
            && self.unit[earlier].ty.is_unsized()
            && self.unit[earlier].storage == variable.storage
            && self.unit[earlier].block.is_none()
        {
            resize(&mut self.unit[earlier], name, &variable.ty)?;
            self.unit[earlier].initializer = variable.initializer;
            return Ok(earlier);
        }
        let id = self.unit.add(variable);
        self.declare(name, Entity::Variable(id))?;
        Ok(id)
    }

    fn initializer(&mut self, variable: &mut Variable, name: &SpelledName) -> Result<ExprId> {
        let at = self.here();
        match variable.storage {
            Storage::Input | Storage::Output => {
                reject!(at, "the {} `{name}` cannot have an initializer", variable.storage.noun())
            }
            Storage::Uniform => self.require(Since(120, NEVER), at, "an initializer for a uniform")?,
            _ => {}
        }
        if variable.ty.is_array() {
            self.require(V120, at, "an initializer for an array")?;
        }
        let value = self.initial_value(&variable.ty)?;
        if let (true, Some(length)) = (variable.ty.is_unsized(), self.unit[value].ty.length()) {
            variable.ty = variable.ty.resized(length);
        }
        let value = self.convert(value, &variable.ty, at, format_args!("the initializer of `{name}`"))?;
        // Linking compares and copies it.
        self.spend_on_constants(self.constant(value).map_or(0, |constant| constant.len()), at)?;
        variable.initializer = match (self.constant(value), variable.storage) {
            (Some(constant), _) => Initializer::Constant(constant.clone()),
            (None, Storage::Local) => Initializer::Computed,
            (None, Storage::LocalConst) if self.dialect.has(PACK_420) => Initializer::Computed,
            // The specification wants a constant here too, but desktop drivers take any expression.
            (None, Storage::Global) if !self.dialect.is_es() => Initializer::Computed,
            (None, storage) => {
                reject!(at, "the initializer of the {} `{name}` must be a constant expression", storage.noun())
            }
        };
        Ok(value)
    }
}

/// Gives an unsized array the type of its redeclaration.
pub(super) fn resize(variable: &mut Variable, name: &SpelledName, ty: &Type) -> Result<()> {
    if !ty.is_array() || ty.element() != variable.ty.element() || !(variable.ty.is_unsized() || variable.ty == *ty) {
        reject!(name.at, "`{name}` is `{}`, and cannot be redeclared as `{ty}`", variable.ty);
    }
    if let Some(length) = ty.length() {
        if length < variable.usage.extent {
            reject!(name.at, "`{name}` cannot have size {length}: index {} is used above", variable.usage.extent - 1);
        }
        if let Some((limit, constant)) = length_limit(variable.builtin).filter(|&(limit, _)| length > limit) {
            reject!(name.at, "`{name}` cannot have size {length}: {constant} is {limit}");
        }
    }
    variable.ty = ty.clone();
    Ok(())
}
