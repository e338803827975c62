//! The grammar of expressions (GLSL 3.30 section 5.1), literals, and the making of nodes.

use tepui_program::Scalar;
use tepui_shader::Value;

use super::keywords::Keyword;
use super::scope::Entity;
use super::{Parser, SpelledName};
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{Since, V130};
use crate::headroom;
use crate::limits::MAX_CONSTANT_WORK;
use crate::operation::{Operation, TypedValues};
use crate::preprocess::token::{Punct, Symbol, TokenKind, integer_value};
use crate::tree::{Constant, Expr, ExprId, ExprKind, Initializer, Storage, VariableId};
use crate::types::Type;

impl Parser {
    pub(super) fn expression(&mut self) -> Result<ExprId> {
        let mut left = self.assignment()?;
        while self.eat(Punct::Comma) {
            let right = self.assignment()?;
            self.commas += 1;
            // GLSL ES 3.00 section 12.43: a sequence is no constant expression.
            left = if self.constant(left).is_some() && self.constant(right).is_some() && !self.dialect.is_es3() {
                right
            } else {
                self.node(ExprKind::Comma(left, right), self.unit[right].ty.clone())
            };
        }
        Ok(left)
    }

    pub(super) fn assignment(&mut self) -> Result<ExprId> {
        let target = self.conditional()?;
        let token = self.peek();
        let TokenKind::Punct(punct) = token.kind else { return Ok(target) };
        let operator = match punct.text().strip_suffix('=') {
            Some(operator) if punct.precedence().is_none() => Punct::from_text(operator),
            _ => return Ok(target),
        };
        self.advance();
        let value = self.nested(Self::assignment)?;
        match operator {
            Some(operator) => self.compound_assign(operator, target, value, token.at),
            None => self.assign(target, value, token.at),
        }
    }

    pub(super) fn conditional(&mut self) -> Result<ExprId> {
        let at = self.here();
        let condition = self.binary(0)?;
        if !self.eat(Punct::Question) {
            return Ok(condition);
        }
        self.check_condition(condition, at)?;
        let then = self.nested(Self::expression)?;
        let at = self.here();
        self.expect(Punct::Colon)?;
        let otherwise = self.nested(Self::assignment)?;
        self.ternary(condition, [then, otherwise], at)
    }

    fn binary(&mut self, weakest: u8) -> Result<ExprId> {
        let mut left = self.nested(Self::unary)?;
        while let TokenKind::Punct(operator) = self.peek().kind
            && let Some(precedence) = operator.precedence().filter(|&precedence| precedence > weakest)
        {
            let at = self.advance().at;
            let right = self.binary(precedence)?;
            left = self.binary_operator(operator, [left, right], at)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<ExprId> {
        use Punct::{Bang, Decrement, Increment, Minus, Plus, Tilde};
        let TokenKind::Punct(operator @ (Plus | Minus | Bang | Tilde | Increment | Decrement)) = self.peek().kind
        else {
            return self.postfix();
        };
        let at = self.advance().at;
        let operand = self.nested(Self::unary)?;
        self.prefix_operator(operator, operand, at)
    }

    fn postfix(&mut self) -> Result<ExprId> {
        let mut base = self.primary()?;
        loop {
            let token = self.peek();
            base = match token.kind {
                TokenKind::Punct(Punct::OpenBracket) => self.index(base)?,
                TokenKind::Punct(Punct::Dot) => self.select(base)?,
                TokenKind::Punct(operator @ (Punct::Increment | Punct::Decrement)) => {
                    self.advance();
                    self.postfix_operator(operator, base, token.at)?
                }
                _ => return Ok(base),
            };
        }
    }

    fn primary(&mut self) -> Result<ExprId> {
        let token = self.peek();
        if let TokenKind::Number(text) = token.kind {
            self.advance();
            self.number(text, token.at)
        } else if let Some(Keyword::Bool(value)) = self.keyword() {
            self.advance();
            Ok(self.literal(value, Type::BOOL))
        } else if self.eat(Punct::OpenParen) {
            let inner = self.expression()?;
            self.expect(Punct::CloseParen)?;
            Ok(inner)
        } else if self.peek_type_name().is_some() {
            self.constructor()
        } else if self.is_identifier(token) {
            let name = self.identifier()?;
            if self.peek().is(Punct::OpenParen) { self.call(&name) } else { self.named_value(&name) }
        } else {
            Err(self.unexpected("an expression"))
        }
    }

    pub(super) fn named_value(&mut self, name: &SpelledName) -> Result<ExprId> {
        match self.resolve(name)? {
            Entity::Variable(variable) => Ok(self.mention(variable)),
            Entity::Instance(block) => self.block_member(block, name),
            Entity::BlockName(_) => {
                reject!(name.at, "`{name}` is a block's name; its members go by the instance name, if any")
            }
            Entity::Function | Entity::Struct(_) => reject!(name.at, "`{name}` is not a variable"),
        }
    }

    pub(super) fn mention(&mut self, id: VariableId) -> ExprId {
        let variable = &self.unit[id];
        if let (Storage::Const | Storage::LocalConst, Initializer::Constant(value)) =
            (variable.storage, &variable.initializer)
        {
            return self.node(ExprKind::Constant(value.clone()), variable.ty.clone());
        }
        self.note_mention(id);
        self.node(ExprKind::Variable(id), self.unit[id].ty.clone())
    }

    pub(super) fn note_mention(&mut self, id: VariableId) {
        self.unit[id].usage.mentions += 1;
        if self.unit[id].storage.is_global() {
            self.body.globals.push(id);
        }
    }

    /// GLSL 3.30 sections 4.1.3 and 4.1.4.
    pub(super) fn number(&mut self, text: Symbol, at: Location) -> Result<ExprId> {
        let text = self.symbols.text(text).clone();
        if !text.starts_with("0x") && !text.starts_with("0X") && text.contains(['.', 'e', 'E']) {
            let digits = text.strip_suffix(['f', 'F']).unwrap_or(&text);
            let Ok(value) = digits.parse::<f32>() else { reject!(at, "`{text}` is not a number") };
            // Strictly it came with 1.20, but desktop drivers take it in 1.10.
            if digits.len() != text.len() {
                self.require(Since(110, 300), at, "the suffix `f`")?;
            }
            return Ok(self.literal(value, Type::FLOAT));
        }
        let Some((value, is_unsigned)) = integer_value(&text) else { reject!(at, "`{text}` is not a number") };
        if is_unsigned {
            self.require(V130, at, "the suffix `u`")?;
        }
        if value > u32::MAX.into() && self.dialect.has(V130) {
            reject!(at, "`{text}` does not fit in 32 bits");
        }
        Ok(self.literal(value as u32, Type::vector(if is_unsigned { Scalar::Uint } else { Scalar::Int }, 1)))
    }

    pub(super) fn literal(&mut self, value: impl Into<Value>, ty: Type) -> ExprId {
        self.node(ExprKind::Constant([value.into()].into()), ty)
    }

    pub(super) fn node(&mut self, kind: ExprKind, ty: Type) -> ExprId {
        let any = |children: &[ExprId]| children.iter().any(|&child| self.unit[child].is_weighty);
        let is_weighty = match kind {
            ExprKind::Constant(_) | ExprKind::Variable(_) => false,
            ExprKind::Member { instance: only, .. }
            | ExprKind::Field { base: only, .. }
            | ExprKind::Swizzle { base: only, .. } => any(&[only]),
            ExprKind::Index { base: first, index: second } | ExprKind::Comma(first, second) => any(&[first, second]),
            ExprKind::Operation(_, ref operands) => any(operands),
            ExprKind::Select { condition, then, otherwise } => any(&[condition, then, otherwise]),
            ExprKind::Assign { .. }
            | ExprKind::Update { .. }
            | ExprKind::Call(..)
            | ExprKind::Lookup(..)
            | ExprKind::Modf { .. }
            | ExprKind::EmitVertex
            | ExprKind::EndPrimitive => true,
        };
        self.unit.add(Expr { kind, ty, is_weighty })
    }

    pub(super) fn constant(&self, expression: ExprId) -> Option<&Constant> {
        if let ExprKind::Constant(constant) = &self.unit[expression].kind { Some(constant) } else { None }
    }

    /// The value of a constant `int` or `uint`.
    pub(super) fn constant_integer(&self, expression: ExprId) -> Option<i64> {
        let ty = Some(&self.unit[expression].ty).filter(|ty| ty.is_integer_scalar())?;
        let bits = self.constant(expression)?[0].as_constant()?;
        Some(if *ty == Type::INT { (bits as i32).into() } else { bits.into() })
    }

    pub(super) fn spend_on_constants(&mut self, components: usize, at: Location) -> Result<()> {
        self.constant_work += components;
        if self.constant_work > MAX_CONSTANT_WORK {
            reject!(at, "the constant expressions handle more than {MAX_CONSTANT_WORK} components");
        }
        headroom::spend(components * size_of::<Value>())
    }

    /// Applies an operation to checked operands, at once if they are all constant.
    pub(super) fn operate(
        &mut self,
        operation: Operation,
        operands: Vec<ExprId>,
        ty: Type,
        at: Location,
    ) -> Result<ExprId> {
        let Some(constants) = operands.iter().map(|&it| self.constant(it).cloned()).collect::<Option<Vec<Constant>>>()
        else {
            return Ok(self.node(ExprKind::Operation(operation, operands), ty));
        };
        self.spend_on_constants(constants.iter().map(|values| values.len()).sum(), at)?;
        let operands =
            operands.iter().zip(&constants).map(|(&id, values)| TypedValues { ty: &self.unit[id].ty, values });
        let values = operation.apply(&mut self.folder, &operands.collect::<Vec<_>>(), &ty);
        Ok(self.node(ExprKind::Constant(values.into()), ty))
    }
}
