//! Type specifiers: structures, array sizes and precisions (GLSL 3.30 sections 4.1 and 4.5).

use std::sync::Arc;

use tepui_program::{Basic, Numeric, Scalar};

use super::keywords::Keyword;
use super::names::check_not_reserved;
use super::scope::Entity;
use super::{Parser, SpelledName};
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{Since, V120};
use crate::limits::{MAX_MEMBERS, MAX_STRUCT_NESTING};
use crate::preprocess::token::{Punct, TokenKind};
use crate::types::{Member, Precision, Struct, Type};

impl Parser {
    /// The type that the next token names, without consuming it.
    pub(super) fn peek_type_name(&mut self) -> Option<Type> {
        match (self.keyword(), self.peek().kind) {
            (Some(Keyword::Void), _) => Some(Type::Void),
            (Some(Keyword::Type(Basic::Numeric(numeric))), _) => Some(Type::Numeric(numeric)),
            (Some(Keyword::Type(Basic::Sampler(sampler))), _) => Some(Type::Sampler(sampler)),
            (None, TokenKind::Name(symbol)) => self.struct_named(symbol),
            _ => None,
        }
    }

    pub(super) fn type_specifier(&mut self) -> Result<Type> {
        let ty = if self.keyword() == Some(Keyword::Struct) {
            self.nested(Self::struct_specifier)?
        } else if let Some(ty) = self.peek_type_name() {
            self.advance();
            ty
        } else {
            return Err(self.unexpected("a type"));
        };
        if self.peek().is(Punct::OpenBracket) {
            self.require(Since(120, 100), self.here(), "an array size after a type")?;
        }
        self.array_suffix(ty)
    }

    /// The type of a member, which may define no structure of its own.
    pub(super) fn member_type_specifier(&mut self) -> Result<Type> {
        if self.keyword() == Some(Keyword::Struct) && self.dialect.has(Since(120, 100)) {
            reject!(self.here(), "a structure cannot be defined inside a structure or block; define it before");
        }
        self.type_specifier()
    }

    /// Reads `[size]` or `[]` if one follows.
    pub(super) fn array_suffix(&mut self, element: Type) -> Result<Type> {
        let at = self.here();
        let Some(length) = self.brackets()? else { return Ok(element) };
        if element.is_array() || self.peek().is(Punct::OpenBracket) {
            reject!(at, "{} has no arrays of arrays", self.dialect.version);
        }
        if element == Type::Void {
            reject!(at, "there are no arrays of `void`");
        }
        Ok(element.array(length))
    }

    /// `Some(None)` for `[]`.
    pub(super) fn brackets(&mut self) -> Result<Option<Option<u32>>> {
        if !self.eat(Punct::OpenBracket) {
            return Ok(None);
        }
        if self.eat(Punct::CloseBracket) {
            return Ok(Some(None));
        }
        let (at, commas) = (self.here(), self.commas);
        let size = self.conditional()?;
        self.expect(Punct::CloseBracket)?;
        match self.constant_integer(size).filter(|_| self.commas == commas || !self.dialect.has(V120)) {
            Some(length @ 1..) => Ok(Some(Some(length as u32))),
            Some(length) => reject!(at, "an array's size must be greater than zero, not {length}"),
            None => reject!(at, "an array's size must be a constant integer expression"),
        }
    }

    fn struct_specifier(&mut self) -> Result<Type> {
        let at = self.advance().at;
        let name = if self.peek().is(Punct::OpenBrace) { None } else { Some(self.identifier()?) };
        let mut fields = Vec::new();
        self.expect(Punct::OpenBrace)?;
        while fields.is_empty() || !self.eat(Punct::CloseBrace) {
            let qualifiers = self.qualifiers()?;
            if !qualifiers.has_only_precision() {
                reject!(qualifiers.at, "a structure's members take no qualifier but a precision");
            }
            let base = self.member_type_specifier()?;
            let precision = self.effective_precision(qualifiers.precision, &base, qualifiers.at)?;
            for (name, ty) in self.member_names(&base)? {
                check_not_reserved(&name)?;
                if ty.is_unsized() {
                    reject!(name.at, "the member `{name}` needs an array size");
                }
                check_new_member(&name, fields.iter().map(|field: &Member| &field.name))?;
                fields.push(Member { name: name.text, ty, precision });
            }
        }
        let structure = Struct::new(name.as_ref().map_or_else(Arc::default, |name| name.text.clone()), fields);
        if structure.nesting > MAX_STRUCT_NESTING {
            reject!(at, "structures nest more than {MAX_STRUCT_NESTING} deep");
        }
        let ty = Type::Struct(Arc::new(structure));
        if let Some(name) = name {
            if self.scopes.is_global() && self.scopes.overloads.contains_key(&name.symbol) {
                reject!(name.at, "`{name}` is a function already");
            }
            self.declare(&name, Entity::Struct(ty.clone()))?;
        }
        Ok(ty)
    }

    /// The rest of a member declaration, after its type.
    pub(super) fn member_names(&mut self, base: &Type) -> Result<Vec<(SpelledName, Type)>> {
        let mut members = Vec::new();
        while members.is_empty() || self.eat(Punct::Comma) {
            let name = self.identifier()?;
            if *base == Type::Void {
                reject!(name.at, "the member `{name}` cannot be `void`");
            }
            members.push((name, self.array_suffix(base.clone())?));
        }
        self.expect(Punct::Semicolon)?;
        Ok(members)
    }

    pub(super) fn precision_statement(&mut self) -> Result<()> {
        self.advance();
        let Some(precision) = self.precision_qualifier() else {
            return Err(self.unexpected("`lowp`, `mediump` or `highp`"));
        };
        let at = self.here();
        let ty = self.type_specifier()?;
        match ty.as_basic().filter(|&basic| precision_key(&ty) == Some(basic)) {
            Some(basic) => self.scopes.set_precision(basic, precision),
            None => reject!(at, "a default precision is for `float`, `int` or a sampler type, not `{ty}`"),
        }
        self.expect(Punct::Semicolon)
    }

    /// Checks a declaration's precision. Only in GLSL ES does it have any bearing, on linking.
    pub(super) fn effective_precision(
        &self,
        given: Option<Precision>,
        ty: &Type,
        at: Location,
    ) -> Result<Option<Precision>> {
        let Some(key) = precision_key(ty) else {
            if given.is_some() {
                reject!(at, "`{ty}` takes no precision qualifier");
            }
            return Ok(None);
        };
        if !self.dialect.is_es() {
            return Ok(None);
        }
        match given.or_else(|| self.scopes.precision(key)) {
            None => reject!(at, "`{ty}` has no precision here; give it one, or add `precision mediump {key};` above"),
            precision => Ok(precision),
        }
    }
}

/// The type whose default precision applies to `ty`.
fn precision_key(ty: &Type) -> Option<Basic> {
    let scalar = match ty.element().as_basic()? {
        Basic::Numeric(Numeric { scalar: Scalar::Bool, .. }) => return None,
        Basic::Numeric(Numeric { scalar: Scalar::Float, .. }) => Scalar::Float,
        Basic::Numeric(_) => Scalar::Int,
        sampler => return Some(sampler),
    };
    Some(Basic::Numeric(Numeric::vector(scalar, 1)))
}

pub(super) fn check_new_member<'a>(
    name: &SpelledName,
    mut earlier: impl ExactSizeIterator<Item = &'a Arc<str>>,
) -> Result<()> {
    if earlier.len() == MAX_MEMBERS {
        reject!(name.at, "there are more than {MAX_MEMBERS} members");
    }
    if earlier.any(|earlier| name.is(earlier)) {
        reject!(name.at, "there is a member `{name}` already");
    }
    Ok(())
}
