//! Local variables and function calls. Arrays are passed by reference wherever a shader cannot tell.

use tepui_program::stage_name;
use tepui_shader::Value;

use super::Lowering;
use super::place::{Place, Root};
use crate::diagnostics::{Result, refuse};
use crate::link::{FunctionDefinition, signature};
use crate::operation::{Operation, TypedValues};
use crate::tree::{ExprId, FunctionId, ParameterDirection, Storage, Variable, VariableId};
use crate::types::Contents;

enum Passed {
    ByReference,
    /// With no value for an `out` parameter.
    ByCopy(Option<Vec<Value>>),
}

/// Whether a variable can stand for the uniforms that it starts as.
fn is_view_of_uniforms(variable: &Variable, place: &Place) -> bool {
    variable.ty.holds(Contents::ARRAY)
        && !variable.usage.is_written
        && matches!(place.root, Root::Block(_) | Root::Table)
}

impl Lowering<'_> {
    pub(super) fn declare_local(&mut self, id: VariableId, value: Option<ExprId>) -> Result<()> {
        let variable = &self.unit()[id];
        let values = match value.map(|value| self.place(value)).transpose()? {
            Some(place) if is_view_of_uniforms(variable, &place) => {
                self.locals.insert((self.call.unit, id), place);
                return Ok(());
            }
            Some(place) => Some(self.load(&place, &variable.ty)?),
            None => None,
        };
        self.bind(self.call.unit, id, values).map(drop)
    }

    /// Gives a local variable or a parameter its place, and its first value if it has one.
    pub(super) fn bind(&mut self, unit: usize, id: VariableId, values: Option<Vec<Value>>) -> Result<Place> {
        let variable = &self.source.units[unit][id];
        // Computed values would be copied to variables again for each computed index.
        let is_indexable = variable.ty.holds(Contents::ARRAY) && !variable.ty.holds(Contents::SAMPLER);
        let stays = |values: &[Value]| !is_indexable || values.iter().all(|value| value.as_constant().is_some());
        let root = match values {
            Some(values) if !variable.usage.is_written && stays(&values) => Root::Values(values.into()),
            Some(values) => Root::Array(self.array_of(&values)?),
            None => Root::Array(self.array(variable.settled_type().components())?),
        };
        self.locals.insert((unit, id), root.clone().into());
        Ok(root.into())
    }

    /// Arguments act as if copied in and out (GLSL 3.30 section 6.1.1).
    pub(super) fn call(&mut self, function: FunctionId, arguments: &[ExprId]) -> Result<Vec<Value>> {
        let unit = self.unit();
        let Some(callee) = self.source.calls.target(self.call.unit, function) else {
            refuse!("`{}` is called, but no {} shader defines it", signature(&unit[function]), stage_name(unit.stage))
        };
        let mut passed = Vec::new();
        for (position, parameter) in callee.function.parameters.iter().enumerate() {
            let place = self.place(arguments[position])?;
            let how = match parameter.direction {
                ParameterDirection::Out => Passed::ByCopy(None),
                _ if self.can_refer(callee, arguments, position, &place)? => Passed::ByReference,
                _ => Passed::ByCopy(Some(self.load(&place, &parameter.ty)?)),
            };
            passed.push((place, how));
        }
        // Only now, since an argument may itself call the same function.
        let mut copies = Vec::new();
        for (position, (outside, how)) in passed.into_iter().enumerate() {
            let variable = callee.body.parameters[position];
            match how {
                Passed::ByReference => _ = self.locals.insert((callee.unit, variable), outside),
                Passed::ByCopy(values) => copies.push((position, outside, self.bind(callee.unit, variable, values)?)),
            }
        }
        let result = self.inline(callee)?;
        for (position, outside, inside) in copies {
            let (parameter, ty) = (&callee.function.parameters[position], &unit[arguments[position]].ty);
            if parameter.direction != ParameterDirection::In {
                let values = &self.load(&inside, &parameter.ty)?;
                let converted =
                    Operation::Construct.apply(&mut self.b, &[TypedValues { ty: &parameter.ty, values }], ty);
                self.store(&outside, ty, &converted)?;
            }
        }
        Ok(result)
    }

    /// Whether an `in` or `inout` parameter can be its argument's own place: nothing else may write that during the
    /// call, nor see what the callee writes there.
    fn can_refer(
        &mut self,
        callee: FunctionDefinition,
        arguments: &[ExprId],
        position: usize,
        place: &Place,
    ) -> Result<bool> {
        let (unit, inside) = (self.unit(), &self.source.units[callee.unit][callee.body.parameters[position]]);
        if !matches!(place.root, Root::Array(_)) || !inside.ty.holds(Contents::ARRAY) {
            return Ok(is_view_of_uniforms(inside, place));
        }
        let Some(variable) = unit.variable_behind(arguments[position]) else { return Ok(false) };
        self.spend(arguments.len() as u32)?;
        let is_input = |position: usize| callee.function.parameters[position].direction == ParameterDirection::In;
        let clashes = |other: usize| {
            let is_shared = unit.variable_behind(arguments[other]) == Some(variable);
            other > position && unit[arguments[other]].is_weighty
                || other != position && is_shared && !(is_input(position) && is_input(other))
        };
        if is_input(position) && inside.usage.is_written || (0..arguments.len()).any(clashes) {
            return Ok(false);
        }
        let globals = self.source.globals;
        let Some(global) = globals.index(self.call.unit, variable) else { return Ok(true) };
        let outside = &globals.all[global].variable;
        // `EmitVertex` reads the outputs without naming them.
        if !outside.usage.is_written || outside.storage == Storage::Output {
            return Ok(!outside.usage.is_written);
        }
        let mentioned = self.source.calls.mentioned_globals(vec![(callee.unit, callee.body)], globals);
        self.spend(mentioned.len() as u32)?;
        Ok(!mentioned.contains(&global))
    }
}
