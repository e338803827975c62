//! Expressions, evaluated from left to right.

use tepui_program::stage_name;
use tepui_shader::Value;

use super::Lowering;
use super::place::{Place, Root};
use crate::diagnostics::{Result, refuse};
use crate::link::signature;
use crate::operation::{Operation, TypedValues};
use crate::tree::{ExprId, ExprKind, FunctionId, ParameterDirection, VariableId};
use crate::types::Type;

impl Lowering<'_> {
    pub(super) fn scalar(&mut self, id: ExprId) -> Result<Value> {
        Ok(self.value(id)?[0])
    }

    pub(super) fn values(&mut self, ids: &[ExprId]) -> Result<Vec<Vec<Value>>> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    pub(super) fn value(&mut self, id: ExprId) -> Result<Vec<Value>> {
        self.nested(|this| this.evaluate(id))
    }

    fn evaluate(&mut self, id: ExprId) -> Result<Vec<Value>> {
        let unit = self.unit();
        let ty = &unit[id].ty;
        match unit[id].kind {
            ExprKind::Constant(_)
            | ExprKind::Variable(_)
            | ExprKind::Member { .. }
            | ExprKind::Field { .. }
            | ExprKind::Index { .. }
            | ExprKind::Swizzle { .. } => {
                let place = self.place(id)?;
                self.load(&place, ty)
            }
            ExprKind::Operation(operation, ref ids) => {
                let values = self.values(ids)?;
                let operands = ids.iter().zip(&values).map(|(&id, values)| TypedValues { ty: &unit[id].ty, values });
                Ok(operation.apply(&mut self.b, &operands.collect::<Vec<_>>(), ty))
            }
            ExprKind::Select { condition, then, otherwise } => self.select(condition, [then, otherwise], ty),
            ExprKind::Comma(first, second) => self.value(first).and_then(|_| self.value(second)),
            ExprKind::Assign { target, value } => {
                let (place, values) = (self.place(target)?, self.value(value)?);
                self.store(&place, ty, &values).map(|()| values)
            }
            ExprKind::Update { target, operation, operand, gives_old_value } => {
                let (place, values) = (self.place(target)?, self.value(operand)?);
                let old = self.load(&place, ty)?;
                let operands =
                    [TypedValues { ty, values: &old }, TypedValues { ty: &unit[operand].ty, values: &values }];
                let new = operation.apply(&mut self.b, &operands, ty);
                self.store(&place, ty, &new).map(|()| if gives_old_value { old } else { new })
            }
            ExprKind::Call(function, ref arguments) => self.call(function, arguments),
            ExprKind::Lookup(lookup, ref arguments) => self.lookup(lookup, arguments, ty),
            ExprKind::Modf { value, whole } => self.modf(value, whole),
            ExprKind::EmitVertex => {
                self.b.emit_vertex();
                Ok(Vec::new())
            }
            ExprKind::EndPrimitive => {
                self.b.end_primitive();
                Ok(Vec::new())
            }
        }
    }

    fn select(&mut self, condition: ExprId, [then, otherwise]: [ExprId; 2], ty: &Type) -> Result<Vec<Value>> {
        let condition = self.scalar(condition)?;
        if let Value::Constant(bits) = condition {
            return self.value(if bits != 0 { then } else { otherwise });
        }
        if !self.unit()[then].is_weighty && !self.unit()[otherwise].is_weighty {
            let pairs = self.value(then)?.into_iter().zip(self.value(otherwise)?);
            return Ok(pairs.map(|(then, otherwise)| self.b.select(condition, then, otherwise)).collect());
        }
        let result = self.array(ty.components())?;
        self.b.begin_if(condition);
        self.value(then).map(|values| self.fill(result, &values))?;
        self.b.begin_else();
        self.value(otherwise).map(|values| self.fill(result, &values))?;
        self.b.end();
        Ok(self.contents(result, ty.components()))
    }

    fn modf(&mut self, value: ExprId, whole: ExprId) -> Result<Vec<Value>> {
        let (values, place) = (self.value(value)?, self.place(whole)?);
        let wholes: Vec<Value> = values.iter().map(|&value| self.b.trunc(value)).collect();
        self.store(&place, &self.unit()[whole].ty, &wholes)?;
        let fraction = |(&value, &whole): (&Value, &Value)| {
            // An infinity has no fraction, and the sign of a zero survives.
            let (is_whole, difference) = (self.b.eq(value, whole), self.b.sub(value, whole));
            let magnitude = self.b.select(is_whole, 0.0, difference);
            self.b.copy_sign(magnitude, value)
        };
        Ok(values.iter().zip(&wholes).map(fraction).collect())
    }

    /// Gives a local variable or a parameter its place, and its first value if it has one.
    pub(super) fn bind(&mut self, unit: usize, id: VariableId, values: Option<Vec<Value>>) -> Result<Place> {
        let variable = &self.source.units[unit][id];
        let root = match values {
            Some(values) if !variable.usage.is_written => Root::Values(values.into()),
            Some(values) => Root::Array(self.array_of(&values)?),
            None => Root::Array(self.array(variable.settled_type().components())?),
        };
        self.locals.insert((unit, id), root.clone().into());
        Ok(root.into())
    }

    /// Arguments are copied in and out (GLSL 3.30 section 6.1.1).
    fn call(&mut self, function: FunctionId, arguments: &[ExprId]) -> Result<Vec<Value>> {
        let unit = self.unit();
        let Some(callee) = self.source.calls.target(self.call.unit, function) else {
            refuse!("`{}` is called, but no {} shader defines it", signature(&unit[function]), stage_name(unit.stage))
        };
        let mut passed = Vec::new();
        for (&argument, parameter) in arguments.iter().zip(&callee.function.parameters) {
            let place = self.place(argument)?;
            let values = (parameter.direction != ParameterDirection::Out)
                .then(|| self.load(&place, &parameter.ty))
                .transpose()?;
            passed.push((place, values));
        }
        // Only now, since an argument may itself call the same function.
        let mut places = Vec::new();
        for ((outside, values), &variable) in passed.into_iter().zip(&callee.body.parameters) {
            places.push((outside, self.bind(callee.unit, variable, values)?));
        }
        let result = self.inline(callee)?;
        for (((outside, inside), parameter), &argument) in places.iter().zip(&callee.function.parameters).zip(arguments)
        {
            if parameter.direction != ParameterDirection::In {
                let values = &self.load(inside, &parameter.ty)?;
                let converted = Operation::Construct.apply(
                    &mut self.b,
                    &[TypedValues { ty: &parameter.ty, values }],
                    &unit[argument].ty,
                );
                self.store(outside, &unit[argument].ty, &converted)?;
            }
        }
        Ok(result)
    }
}
