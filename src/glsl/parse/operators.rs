//! The types that operators take and give, and implicit conversions (GLSL 3.30 sections 4.1.10, 5.8 and 5.9).

use std::fmt::Display;

use tepui_program::{Numeric, Scalar};

use super::Parser;
use crate::diagnostics::{Error, Location, Result, reject};
use crate::dialect::{NEVER, Since, V120, V130};
use crate::operation::{self, Operation};
use crate::preprocess::token::Punct;
use crate::tree::{ExprId, ExprKind};
use crate::types::{Contents, Type};

const IMPLICIT_CONVERSIONS: Since = Since(120, NEVER);

fn widens(from: &Type, to: &Type) -> bool {
    from.as_numeric().is_some_and(|from| from.scalar.is_integer() && *to == from.of(Scalar::Float).into())
}

impl Parser {
    pub(super) fn converts(&self, from: &Type, to: &Type) -> bool {
        from == to || self.dialect.has(IMPLICIT_CONVERSIONS) && widens(from, to)
    }

    /// Gives a value the type that `subject` must have.
    pub(super) fn convert(&mut self, value: ExprId, to: &Type, at: Location, subject: impl Display) -> Result<ExprId> {
        let from = &self.unit[value].ty;
        if to.is_unsized() {
            reject!(at, "{subject} is an array with no size");
        }
        if from == to {
            return Ok(value);
        }
        if !self.converts(from, to) {
            reject!(at, "{subject} must be `{to}`, not `{from}`{}", self.conversion_hint(widens(from, to)));
        }
        self.operate(Operation::Construct, vec![value], to.clone(), at)
    }

    pub(super) fn conversion_hint(&self, would_help: bool) -> String {
        if would_help && !self.dialect.has(IMPLICIT_CONVERSIONS) {
            format!("; {} does not turn integers into floats by itself", self.dialect.version)
        } else {
            String::new()
        }
    }

    fn scalar_of(&self, expression: ExprId) -> Option<Scalar> {
        self.unit[expression].ty.as_numeric().map(|numeric| numeric.scalar)
    }

    /// If one operand is made of floats and the other of integers, converts the latter.
    fn balance(&mut self, mut operands: [ExprId; 2], at: Location) -> Result<[ExprId; 2]> {
        for (this, other) in [(0, 1), (1, 0)] {
            if let Some(numeric) = self.unit[operands[this]].ty.as_numeric()
                && numeric.scalar.is_integer()
                && self.scalar_of(operands[other]) == Some(Scalar::Float)
                && self.dialect.has(IMPLICIT_CONVERSIONS)
            {
                operands[this] =
                    self.operate(Operation::Construct, vec![operands[this]], numeric.of(Scalar::Float).into(), at)?;
            }
        }
        Ok(operands)
    }

    fn mismatch(&self, operator: &str, operands: [ExprId; 2], at: Location) -> Error {
        let [left, right] = operands.map(|operand| &self.unit[operand].ty);
        let scalars = operands.map(|operand| self.scalar_of(operand));
        let hint = self.conversion_hint(scalars.contains(&Some(Scalar::Float)) && scalars.contains(&Some(Scalar::Int)));
        Error::at(at, format_args!("`{operator}` cannot be applied to `{left}` and `{right}`{hint}"))
    }

    /// Checks that values of a type can be copied or compared as a whole.
    fn check_whole_value(&self, ty: &Type, operator: &str, at: Location) -> Result<()> {
        if ty.holds(Contents::SAMPLER) || ty.is_unsized() {
            reject!(at, "`{operator}` cannot be applied to `{ty}`");
        }
        if ty.is_array() || self.dialect.is_es() && ty.holds(Contents::ARRAY) {
            self.require(V120, at, format_args!("`{operator}` on an array"))?;
        }
        Ok(())
    }

    pub(super) fn binary_operator(&mut self, operator: Punct, operands: [ExprId; 2], at: Location) -> Result<ExprId> {
        let (operation, operands, ty) = self.check_binary(operator, operands, at)?;
        let [condition, right] = operands;
        if matches!(operator, Punct::And | Punct::Or) && self.unit[right].is_weighty {
            let decided = self.literal(operator == Punct::Or, Type::BOOL);
            let (then, otherwise) = if operator == Punct::And { (right, decided) } else { (decided, right) };
            return Ok(self.node(ExprKind::Select { condition, then, otherwise }, ty));
        }
        self.operate(operation, operands.into(), ty, at)
    }

    fn check_binary(
        &mut self,
        operator: Punct,
        given: [ExprId; 2],
        at: Location,
    ) -> Result<(Operation, [ExprId; 2], Type)> {
        use Punct::*;
        if matches!(operator, Percent | Ampersand | Bar | Caret | ShiftLeft | ShiftRight) {
            self.require(V130, at, format_args!("`{}`", operator.text()))?;
        }
        let operands = self.balance(given, at)?;
        let [left, right] = operands.map(|operand| &self.unit[operand].ty);
        if matches!(operator, Equal | NotEqual) && left == right && *left != Type::Void {
            self.check_whole_value(left, operator.text(), at)?;
            let compare = if operator == Equal { operation::ALL_EQUAL } else { operation::ANY_DIFFERENT };
            return Ok((Operation::Whole(compare), operands, Type::BOOL));
        }
        match left
            .as_numeric()
            .zip(right.as_numeric())
            .and_then(|(left, right)| numeric_operator(operator, left, right))
        {
            Some((operation, result)) => Ok((operation, operands, result.into())),
            None => Err(self.mismatch(operator.text(), given, at)),
        }
    }

    pub(super) fn prefix_operator(&mut self, operator: Punct, operand: ExprId, at: Location) -> Result<ExprId> {
        let ty = self.unit[operand].ty.clone();
        let each = match (operator, self.scalar_of(operand)) {
            (Punct::Increment | Punct::Decrement, _) => {
                let (operation, one) = self.step(operator, operand, at)?;
                return Ok(self
                    .node(ExprKind::Update { target: operand, operation, operand: one, gives_old_value: false }, ty));
            }
            (Punct::Bang, _) if ty == Type::BOOL => operation::NOT,
            (Punct::Tilde, Some(Scalar::Int | Scalar::Uint)) => {
                self.require(V130, at, "`~`").map(|()| operation::NOT)?
            }
            (Punct::Plus, Some(Scalar::Int | Scalar::Uint | Scalar::Float)) => operation::IDENTITY,
            (Punct::Minus, Some(Scalar::Int | Scalar::Uint | Scalar::Float)) => operation::NEGATE,
            _ => reject!(at, "`{}` cannot be applied to `{ty}`", operator.text()),
        };
        self.operate(Operation::Each(each), vec![operand], ty, at)
    }

    pub(super) fn postfix_operator(&mut self, operator: Punct, target: ExprId, at: Location) -> Result<ExprId> {
        let (operation, operand) = self.step(operator, target, at)?;
        Ok(self
            .node(ExprKind::Update { target, operation, operand, gives_old_value: true }, self.unit[target].ty.clone()))
    }

    /// Checks `++` or `--`, and gives its operation and the constant one.
    fn step(&mut self, operator: Punct, target: ExprId, at: Location) -> Result<(Operation, ExprId)> {
        let one = match self.scalar_of(target) {
            Some(Scalar::Float) => self.literal(1.0, Type::FLOAT),
            Some(Scalar::Int | Scalar::Uint) => self.literal(1, Type::INT),
            _ => reject!(at, "`{}` cannot be applied to `{}`", operator.text(), self.unit[target].ty),
        };
        self.check_writable(target, at)?;
        Ok((Operation::Each(if operator == Punct::Increment { operation::ADD } else { operation::SUBTRACT }), one))
    }

    pub(super) fn assign(&mut self, target: ExprId, value: ExprId, at: Location) -> Result<ExprId> {
        self.check_writable(target, at)?;
        let ty = self.unit[target].ty.clone();
        self.check_whole_value(&ty, "=", at)?;
        let value = self.convert(value, &ty, at, "the assigned value")?;
        Ok(self.node(ExprKind::Assign { target, value }, ty))
    }

    pub(super) fn compound_assign(
        &mut self,
        operator: Punct,
        target: ExprId,
        value: ExprId,
        at: Location,
    ) -> Result<ExprId> {
        self.check_writable(target, at)?;
        let (operation, [_, operand], ty) = self.check_binary(operator, [target, value], at)?;
        if ty != self.unit[target].ty {
            reject!(at, "`{}=` gives `{ty}`, which cannot be assigned to `{}`", operator.text(), self.unit[target].ty);
        }
        Ok(self.node(ExprKind::Update { target, operation, operand, gives_old_value: false }, ty))
    }

    pub(super) fn ternary(&mut self, condition: ExprId, given: [ExprId; 2], at: Location) -> Result<ExprId> {
        let [then, otherwise] = self.balance(given, at)?;
        let ty = self.unit[then].ty.clone();
        if ty != self.unit[otherwise].ty {
            return Err(self.mismatch("?:", given, at));
        }
        self.check_whole_value(&ty, "?:", at)?;
        if let (Some(choice), Some(_), Some(_)) =
            (self.constant(condition), self.constant(then), self.constant(otherwise))
        {
            return Ok(if choice[0] == false.into() { otherwise } else { then });
        }
        Ok(self.node(ExprKind::Select { condition, then, otherwise }, ty))
    }
}

/// What a binary operator does to scalars, vectors and matrices, if it applies to them.
fn numeric_operator(operator: Punct, left: Numeric, right: Numeric) -> Option<(Operation, Numeric)> {
    use Punct::*;
    const BOOL: Numeric = Numeric::vector(Scalar::Bool, 1);
    let is_arithmetic = left.scalar == right.scalar && left.scalar != Scalar::Bool;
    let are_integers = left.scalar.is_integer() && right.scalar.is_integer();
    if operator == Star
        && is_arithmetic
        && (left.is_matrix() || right.is_matrix())
        && !left.is_scalar()
        && !right.is_scalar()
    {
        let (inner, result) = match left.is_matrix() {
            true => (left.columns, Numeric::matrix(right.columns, left.rows)),
            false => (left.rows, Numeric::vector(Scalar::Float, right.columns)),
        };
        return (inner == right.rows).then_some((Operation::Whole(operation::product), result));
    }
    let wider = if left.is_scalar() { Some(right) } else { (right.is_scalar() || left == right).then_some(left) };
    let arithmetic = wider.filter(|_| is_arithmetic);
    let bitwise = arithmetic.filter(|_| are_integers);
    let shifted = (are_integers && (right.is_scalar() || left.rows == right.rows)).then_some(left);
    let ordered = arithmetic.filter(|wider| wider.is_scalar()).map(|_| BOOL);
    let logical = (left == BOOL && right == BOOL).then_some(BOOL);
    let (each, result) = match operator {
        Plus => (operation::ADD, arithmetic),
        Minus => (operation::SUBTRACT, arithmetic),
        Star => (operation::MULTIPLY, arithmetic),
        Slash => (operation::DIVIDE, arithmetic),
        Percent => (operation::REMAINDER, bitwise),
        Ampersand => (operation::AND, bitwise),
        Bar => (operation::OR, bitwise),
        Caret => (operation::XOR, bitwise),
        ShiftLeft => (operation::SHIFT_LEFT, shifted),
        ShiftRight => (operation::SHIFT_RIGHT, shifted),
        Less => (operation::LESS, ordered),
        LessEqual => (operation::LESS_EQUAL, ordered),
        Greater => (operation::GREATER, ordered),
        GreaterEqual => (operation::GREATER_EQUAL, ordered),
        And => (operation::AND, logical),
        Or => (operation::OR, logical),
        Xor => (operation::XOR, logical),
        _ => return None,
    };
    Some((Operation::Each(each), result?))
}
