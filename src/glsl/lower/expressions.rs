//! Expressions, evaluated from left to right.

use tepui_shader::Value;

use super::Lowering;
use crate::diagnostics::Result;
use crate::operation::TypedValues;
use crate::tree::{ExprId, ExprKind};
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
}
