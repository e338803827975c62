//! Constructors (GLSL 3.30 section 5.4).

use super::Parser;
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{Since, V120};
use crate::limits::MAX_VALUE_COMPONENTS;
use crate::operation::Operation;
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
