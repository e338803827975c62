//! Constructors (GLSL 3.30 section 5.4), and initializer lists (ARB_shading_language_420pack).

use super::Parser;
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{PACK_420, Since, V120};
use crate::limits::MAX_VALUE_COMPONENTS;
use crate::operation::Operation;
use crate::preprocess::token::Punct;
use crate::tree::ExprId;
use crate::types::{Contents, Type};
use tepui_program::Numeric;

impl Parser {
    pub(super) fn constructor(&mut self) -> Result<ExprId> {
        let at = self.here();
        let mut ty = self.type_specifier()?;
        let mut arguments = self.arguments()?;
        if ty == Type::Void || ty.holds(Contents::SAMPLER) {
            reject!(at, "`{ty}` has no constructor");
        }
        if arguments.is_empty() {
            reject!(at, "the constructor of `{ty}` needs arguments");
        }
        if ty.is_array() {
            self.require(V120, at, "an array constructor")?;
        }
        if ty.is_unsized() {
            ty = ty.resized(arguments.len() as u32);
        }
        if let Type::Numeric(numeric) = ty {
            self.check_components(numeric, &arguments, at)?;
        } else {
            let fields = ty.as_struct().map(|structure| &structure.fields);
            let wanted = fields.map_or(ty.length().unwrap_or(0) as usize, Vec::len);
            if arguments.len() != wanted {
                reject!(at, "the constructor of `{ty}` takes {wanted} arguments, not {}", arguments.len());
            }
            for (index, argument) in arguments.iter_mut().enumerate() {
                let part = fields.map_or(ty.element(), |fields| &fields[index].ty);
                *argument = self.convert(*argument, part, at, format_args!("argument {} of `{ty}`", index + 1))?;
            }
        }
        self.construct(ty, arguments, at)
    }

    /// An expression, or a list in braces that makes a `ty`. An array with no size takes that of the list.
    pub(super) fn initial_value(&mut self, ty: &Type) -> Result<ExprId> {
        let at = self.here();
        if !self.eat(Punct::OpenBrace) {
            return self.assignment();
        }
        self.require(PACK_420, at, "an initializer list")?;
        let (element, wanted) = match (ty.as_struct(), ty.indexed()) {
            _ if ty.holds(Contents::SAMPLER) => reject!(at, "`{ty}` holds a sampler, so it takes no initializer"),
            (Some(structure), _) => (Type::Void, Some(structure.fields.len() as u32)),
            (None, Some(elements)) => elements,
            (None, None) => reject!(at, "`{ty}` is no vector, matrix, array or structure, so it takes no list"),
        };
        let mut parts = Vec::new();
        while parts.is_empty() || self.eat(Punct::Comma) && !self.peek().is(Punct::CloseBrace) {
            let (at, index) = (self.here(), parts.len());
            if wanted == Some(index as u32) {
                reject!(at, "the list for `{ty}` takes {index} initializers, but has more");
            }
            let part = ty.as_struct().map_or(&element, |structure| &structure.fields[index].ty);
            let value = self.nested(|parser| parser.initial_value(part))?;
            parts.push(self.convert(value, part, at, format_args!("initializer {} of `{ty}`", index + 1))?);
        }
        self.expect(Punct::CloseBrace)?;
        match wanted {
            Some(wanted) if wanted as usize != parts.len() => {
                reject!(at, "the list for `{ty}` takes {wanted} initializers, not {}", parts.len())
            }
            Some(_) => self.construct(ty.clone(), parts, at),
            None => self.construct(ty.resized(parts.len() as u32), parts, at),
        }
    }

    fn construct(&mut self, ty: Type, parts: Vec<ExprId>, at: Location) -> Result<ExprId> {
        if ty.components() > MAX_VALUE_COMPONENTS {
            reject!(at, "`{ty}` has more than {MAX_VALUE_COMPONENTS} components");
        }
        self.operate(Operation::Construct, parts, ty, at)
    }

    fn check_components(&self, result: Numeric, arguments: &[ExprId], at: Location) -> Result<()> {
        let (wanted, mut given) = (result.components(), 0);
        for (index, &argument) in arguments.iter().enumerate() {
            let ty = &self.unit[argument].ty;
            let Some(numeric) = ty.as_numeric() else { reject!(at, "`{result}` cannot be constructed from `{ty}`") };
            if numeric.is_matrix() && result.is_matrix() {
                if arguments.len() > 1 {
                    reject!(at, "a matrix must be the only argument of `{result}`");
                }
                return self.require(Since(120, 100), at, "constructing a matrix from a matrix");
            }
            if given >= wanted {
                reject!(at, "`{result}` has {wanted} components, so argument {} is one too many", index + 1);
            }
            given += numeric.components();
        }
        if given < wanted && given != 1 {
            reject!(at, "`{result}` needs {wanted} components, but the arguments have {given}");
        }
        Ok(())
    }
}
