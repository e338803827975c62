//! Statements (GLSL 3.30 chapter 6).

use std::collections::HashSet;

use tepui_shader::Stage;

use super::Parser;
use super::keywords::Keyword;
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::PACK_420;
use crate::preprocess::token::Punct;
use crate::tree::{Case, ExprId, Statement, StatementId};
use crate::types::Type;

impl Parser {
    /// Statements in braces, in the current scope.
    pub(super) fn braces(&mut self) -> Result<Vec<StatementId>> {
        self.expect(Punct::OpenBrace)?;
        let mut statements = Vec::new();
        while !self.eat(Punct::CloseBrace) {
            self.statement(&mut statements)?;
        }
        Ok(statements)
    }

    fn statement(&mut self, statements: &mut Vec<StatementId>) -> Result<()> {
        let at = self.here();
        let statement = self.nested(|parser| {
            Ok(Some(match parser.keyword() {
                Some(Keyword::If) => parser.if_statement()?,
                Some(Keyword::For) => parser.scoped(Self::for_loop)?,
                Some(Keyword::While) => parser.scoped(Self::while_loop)?,
                Some(Keyword::Do) => parser.do_loop()?,
                Some(Keyword::Switch) => parser.scoped(Self::switch)?,
                Some(jump @ (Keyword::Break | Keyword::Continue | Keyword::Discard | Keyword::Return)) => {
                    parser.jump(jump)?
                }
                Some(Keyword::Case | Keyword::Default) => reject!(at, "a label must stand directly inside a `switch`"),
                _ if parser.peek().is(Punct::OpenBrace) => Statement::Sequence(parser.scoped(Self::braces)?),
                _ => return parser.simple_statement(statements).map(|()| None),
            }))
        })?;
        statements.extend(statement.map(|statement| self.unit.add(statement)));
        Ok(())
    }

    /// A declaration, an expression, or nothing, with its `;`.
    fn simple_statement(&mut self, statements: &mut Vec<StatementId>) -> Result<()> {
        if self.is_at_declaration() {
            return self.declaration(statements);
        }
        if !self.peek().is(Punct::Semicolon) {
            let expression = self.expression()?;
            statements.push(self.unit.add(Statement::Evaluate(expression)));
        }
        self.expect(Punct::Semicolon)
    }

    /// One statement, whose braces, if any, open no scope of their own.
    fn substatement(&mut self) -> Result<StatementId> {
        let mut statements = Vec::new();
        if self.peek().is(Punct::OpenBrace) {
            statements = self.braces()?;
        } else {
            self.statement(&mut statements)?;
        }
        Ok(self.unit.add(Statement::Sequence(statements)))
    }

    fn condition(&mut self) -> Result<ExprId> {
        let at = self.here();
        let condition = self.expression()?;
        self.check_condition(condition, at)
    }

    pub(super) fn check_condition(&self, condition: ExprId, at: Location) -> Result<ExprId> {
        if self.unit[condition].ty != Type::BOOL {
            reject!(at, "a condition must be `bool`, not `{}`", self.unit[condition].ty);
        }
        Ok(condition)
    }

    fn if_statement(&mut self) -> Result<Statement> {
        self.advance();
        self.expect(Punct::OpenParen)?;
        let condition = self.condition()?;
        self.expect(Punct::CloseParen)?;
        let then = self.scoped(Self::substatement)?;
        let otherwise = if self.eat_keyword(Keyword::Else) { Some(self.scoped(Self::substatement)?) } else { None };
        Ok(Statement::If { condition, then, otherwise })
    }

    /// The condition of `for` or `while`, which may declare a variable.
    fn loop_test(&mut self) -> Result<StatementId> {
        if !self.is_at_declaration() {
            let condition = self.condition()?;
            return Ok(self.unit.add(Statement::BreakUnless(condition)));
        }
        let qualifiers = self.qualifiers()?;
        let ty = self.type_specifier()?;
        let name = self.identifier()?;
        if !self.peek().is(Punct::Assign) {
            return Err(self.unexpected("`=`"));
        }
        let (variable, declaration) = self.variable(&qualifiers, &name, ty)?;
        let condition = self.mention(variable);
        let test = self.unit.add(Statement::BreakUnless(self.check_condition(condition, name.at)?));
        Ok(self.unit.add(Statement::Sequence(declaration.into_iter().chain([test]).collect())))
    }

    fn loop_body(&mut self) -> Result<StatementId> {
        self.flow.loops += 1;
        let body = self.substatement()?;
        self.flow.loops -= 1;
        Ok(body)
    }

    fn for_loop(&mut self) -> Result<Statement> {
        self.advance();
        self.expect(Punct::OpenParen)?;
        let mut statements = Vec::new();
        self.simple_statement(&mut statements)?;
        let before = if self.peek().is(Punct::Semicolon) { None } else { Some(self.loop_test()?) };
        self.expect(Punct::Semicolon)?;
        let step = if self.peek().is(Punct::CloseParen) { None } else { Some(self.expression()?) };
        let after = step.map(|step| self.unit.add(Statement::Evaluate(step)));
        self.expect(Punct::CloseParen)?;
        let body = self.loop_body()?;
        statements.push(self.unit.add(Statement::Loop { before, body, after }));
        Ok(Statement::Sequence(statements))
    }

    fn while_loop(&mut self) -> Result<Statement> {
        self.advance();
        self.expect(Punct::OpenParen)?;
        let before = Some(self.loop_test()?);
        self.expect(Punct::CloseParen)?;
        Ok(Statement::Loop { before, body: self.loop_body()?, after: None })
    }

    fn do_loop(&mut self) -> Result<Statement> {
        self.advance();
        let body = self.scoped(Self::loop_body)?;
        if !self.eat_keyword(Keyword::While) {
            return Err(self.unexpected("`while`"));
        }
        self.expect(Punct::OpenParen)?;
        let condition = self.condition()?;
        self.expect(Punct::CloseParen)?;
        self.expect(Punct::Semicolon)?;
        Ok(Statement::Loop { before: None, body, after: Some(self.unit.add(Statement::BreakUnless(condition))) })
    }

    fn switch(&mut self) -> Result<Statement> {
        let at = self.advance().at;
        self.expect(Punct::OpenParen)?;
        let selector = self.expression()?;
        if !self.unit[selector].ty.is_integer_scalar() {
            reject!(at, "`switch` needs an `int` or `uint`, not `{}`", self.unit[selector].ty);
        }
        self.expect(Punct::CloseParen)?;
        self.expect(Punct::OpenBrace)?;
        self.flow.switches += 1;
        let (mut cases, mut seen) = (Vec::new(), HashSet::new());
        let is_at_label = |parser: &Self| matches!(parser.keyword(), Some(Keyword::Case | Keyword::Default));
        while !self.eat(Punct::CloseBrace) {
            let mut case = Case { labels: Vec::new(), statements: Vec::new() };
            while case.labels.is_empty() || is_at_label(self) {
                let at = self.here();
                let label = self.label(selector)?;
                if !seen.insert(label) {
                    reject!(at, "the `switch` has this label already");
                }
                case.labels.push(label);
            }
            if self.peek().is(Punct::CloseBrace) {
                reject!(self.here(), "the last label of a `switch` needs a statement after it, such as `break;`");
            }
            while !is_at_label(self) && !self.peek().is(Punct::CloseBrace) {
                self.statement(&mut case.statements)?;
            }
            cases.push(case);
        }
        self.flow.switches -= 1;
        Ok(Statement::Switch { selector, cases })
    }

    fn label(&mut self, selector: ExprId) -> Result<Option<u32>> {
        let at = self.here();
        let mut label = None;
        if self.eat_keyword(Keyword::Case) {
            let value = self.expression()?;
            label = self.constant_integer(value).map(|value| value as u32);
            if label.is_none() || self.unit[value].ty != self.unit[selector].ty {
                reject!(at, "this label must be a constant of type `{}`", self.unit[selector].ty);
            }
        } else if !self.eat_keyword(Keyword::Default) {
            return Err(self.unexpected("`case` or `default`"));
        }
        self.expect(Punct::Colon)?;
        Ok(label)
    }

    fn jump(&mut self, keyword: Keyword) -> Result<Statement> {
        let at = self.advance().at;
        let statement = match keyword {
            Keyword::Break if self.flow.loops + self.flow.switches == 0 => {
                reject!(at, "`break` is outside any loop or `switch`")
            }
            Keyword::Break => Statement::Break,
            Keyword::Continue if self.flow.loops == 0 => reject!(at, "`continue` is outside any loop"),
            Keyword::Continue => Statement::Continue,
            Keyword::Discard if self.stage != Stage::Fragment => reject!(at, "only fragment shaders can `discard`"),
            Keyword::Discard => Statement::Discard,
            _ => Statement::Return(self.returned_value(at)?),
        };
        self.expect(Punct::Semicolon)?;
        Ok(statement)
    }

    fn returned_value(&mut self, at: Location) -> Result<Option<ExprId>> {
        self.flow.has_return = true;
        let value = if self.peek().is(Punct::Semicolon) { None } else { Some(self.expression()?) };
        match (value.map(|value| &self.unit[value].ty), &self.flow.result) {
            (None, Type::Void) => Ok(None),
            (Some(_), Type::Void) => reject!(at, "a `void` function returns no value"),
            (Some(given), wanted) if given == wanted => Ok(value),
            (Some(given), wanted) if self.dialect.has(PACK_420) && self.converts(given, wanted) => {
                let wanted = wanted.clone();
                value.map(|value| self.convert(value, &wanted, at, "the result")).transpose()
            }
            (given, wanted) => {
                reject!(at, "the function must return `{wanted}`, not `{}`", given.unwrap_or(&Type::Void))
            }
        }
    }
}
