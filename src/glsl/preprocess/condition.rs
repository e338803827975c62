//! The integer expressions of `#if` and `#line`.

use super::token::{Punct, Symbols, Token, TokenKind, integer_value};
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::GlslVersion;
use crate::limits::MAX_NESTING;
use crate::stack::deeper;

pub(super) struct Evaluator<'a> {
    tokens: &'a [Token],
    symbols: &'a Symbols,
    version: GlslVersion,
    at: Location,
    depth: usize,
    /// Inside the operand that `&&` or `||` skips, where only the syntax counts.
    is_skipping: bool,
}

impl<'a> Evaluator<'a> {
    pub fn new(tokens: &'a [Token], symbols: &'a Symbols, version: GlslVersion, at: Location) -> Self {
        Self { tokens, symbols, version, at, depth: 0, is_skipping: false }
    }

    pub fn is_finished(&self) -> bool {
        self.tokens.is_empty()
    }

    /// An expression that must reach the end of the line.
    pub fn last_expression(&mut self) -> Result<i64> {
        let value = self.expression()?;
        match self.tokens.first() {
            Some(token) => reject!(token.at, "unexpected {} in the directive", self.symbols.describe(token.kind)),
            None => Ok(value),
        }
    }

    pub fn expression(&mut self) -> Result<i64> {
        self.binary(0)
    }

    fn binary(&mut self, weakest: u8) -> Result<i64> {
        let mut left = self.operand()?;
        while let Some(&Token { kind: TokenKind::Punct(operator), at, .. }) = self.tokens.first()
            && let Some(precedence) = operator.precedence().filter(|&it| it > weakest && operator != Punct::Xor)
        {
            self.tokens = &self.tokens[1..];
            let was_skipping = self.is_skipping;
            self.is_skipping |= operator == Punct::And && left == 0 || operator == Punct::Or && left != 0;
            let right = self.binary(precedence)?;
            self.is_skipping = was_skipping;
            left = match apply(operator, left, right) {
                Some(value) => value,
                None if self.is_skipping => 0,
                None => reject!(at, "division by zero in the directive"),
            };
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<i64> {
        if self.depth == MAX_NESTING {
            reject!(self.at, "the expression nests more than {MAX_NESTING} deep");
        }
        self.depth += 1;
        let value = deeper(|| self.unary());
        self.depth -= 1;
        value
    }

    fn unary(&mut self) -> Result<i64> {
        let Some(token) = self.tokens.split_off_first() else { reject!(self.at, "the directive lacks a value") };
        match token.kind {
            TokenKind::Punct(Punct::Plus) => self.operand(),
            TokenKind::Punct(Punct::Minus) => Ok(self.operand()?.wrapping_neg()),
            TokenKind::Punct(Punct::Tilde) => Ok(!self.operand()?),
            TokenKind::Punct(Punct::Bang) => Ok((self.operand()? == 0).into()),
            TokenKind::Punct(Punct::OpenParen) => {
                let value = self.expression()?;
                if !self.tokens.split_off_first().is_some_and(|token| token.is(Punct::CloseParen)) {
                    reject!(token.at, "this `(` has no closing `)`");
                }
                Ok(value)
            }
            // Desktop shaders rely on the C rule that an unknown name is zero.
            TokenKind::Name(_) if !self.version.es || self.is_skipping => Ok(0),
            TokenKind::Name(name) => {
                reject!(token.at, "`{}` is not a macro; GLSL ES does not take it as 0", self.symbols.text(name))
            }
            TokenKind::Number(text) if let Some((value, _)) = integer_value(self.symbols.text(text)) => {
                Ok(value as i64)
            }
            kind => reject!(token.at, "expected an integer, found {}", self.symbols.describe(kind)),
        }
    }
}

/// `None` for a division by zero.
fn apply(operator: Punct, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        Punct::Slash | Punct::Percent if right == 0 => return None,
        Punct::Slash => left.wrapping_div(right),
        Punct::Percent => left.wrapping_rem(right),
        Punct::Star => left.wrapping_mul(right),
        Punct::Plus => left.wrapping_add(right),
        Punct::Minus => left.wrapping_sub(right),
        Punct::ShiftLeft => left.wrapping_shl(right as u32),
        Punct::ShiftRight => left.wrapping_shr(right as u32),
        Punct::Ampersand => left & right,
        Punct::Caret => left ^ right,
        Punct::Bar => left | right,
        Punct::Less => (left < right).into(),
        Punct::Greater => (left > right).into(),
        Punct::LessEqual => (left <= right).into(),
        Punct::GreaterEqual => (left >= right).into(),
        Punct::Equal => (left == right).into(),
        Punct::NotEqual => (left != right).into(),
        Punct::And => (left != 0 && right != 0).into(),
        _ => (left != 0 || right != 0).into(),
    })
}
