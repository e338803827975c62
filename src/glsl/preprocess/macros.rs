//! Macro definitions and their expansion, as in C++ but without `#`.

use std::collections::HashMap;
use std::rc::Rc;

use super::scan::Scanner;
use super::token::{Punct, Symbol, Symbols, Token, TokenKind, check_token_count};
use crate::diagnostics::{Error, Location, Result, reject};
use crate::headroom::{self, EXPANSION_STEP_BYTES};
use crate::limits::{MAX_EXPANSION_STEPS, MAX_NESTING};
use crate::stack::deeper;

#[derive(PartialEq)]
enum BodyToken {
    Token { kind: TokenKind, follows_space: bool },
    Parameter(usize),
    Paste,
}

#[derive(PartialEq)]
pub(super) struct MacroDefinition {
    /// `None` for a macro without parentheses.
    parameters: Option<Vec<Symbol>>,
    body: Vec<BodyToken>,
}

impl MacroDefinition {
    /// Reads what follows the name in `#define`.
    pub fn parse(mut tokens: &[Token], at: Location) -> Result<Self> {
        let mut parameters = None;
        if tokens.first().is_some_and(|token| token.is(Punct::OpenParen) && !token.follows_space) {
            let Some(close) = tokens.iter().position(|token| token.is(Punct::CloseParen)) else {
                reject!(at, "the macro's parameter list has no closing `)`")
            };
            parameters = Some(parameter_names(&tokens[1..close], at)?);
            tokens = &tokens[close + 1..];
        }
        let positions: HashMap<Symbol, usize> = parameters.iter().flatten().copied().zip(0..).collect();
        if positions.len() != parameters.as_ref().map_or(0, Vec::len) {
            reject!(at, "two of the macro's parameters have the same name");
        }
        if parameters.is_some() && tokens.iter().any(|token| token.is(Punct::Hash)) {
            reject!(at, "GLSL has no strings, and so no `#` operator");
        }
        let piece = |(index, token): (usize, &Token)| match token.kind {
            TokenKind::Punct(Punct::Paste) => BodyToken::Paste,
            TokenKind::Name(name) if positions.contains_key(&name) => BodyToken::Parameter(positions[&name]),
            kind => BodyToken::Token { kind, follows_space: index > 0 && token.follows_space },
        };
        let body: Vec<BodyToken> = tokens.iter().enumerate().map(piece).collect();
        if [body.first(), body.last()].contains(&Some(&BodyToken::Paste)) {
            reject!(at, "`##` needs a token on each side");
        }
        Ok(Self { parameters, body })
    }
}

fn parameter_names(tokens: &[Token], at: Location) -> Result<Vec<Symbol>> {
    if tokens.is_empty() {
        return Ok(Vec::new());
    }
    let name = |tokens: &[Token]| match tokens {
        [Token { kind: TokenKind::Name(name), .. }] => Ok(*name),
        _ => reject!(at, "a macro's parameters must be names separated by commas"),
    };
    tokens.split(|token| token.is(Punct::Comma)).map(name).collect()
}

#[derive(Clone, Default)]
struct MacroEntry {
    definition: Option<Rc<MacroDefinition>>,
    is_expanding: bool,
}

/// An entry in the stack of what remains to be scanned.
enum PendingToken {
    Token(Token),
    EndOf(Symbol),
}

pub(super) struct Macros {
    pub symbols: Symbols,
    slots: Vec<MacroEntry>,
    line: Symbol,
    file: Symbol,
    steps: usize,
    depth: usize,
}

impl Macros {
    pub fn new() -> Self {
        let mut symbols = Symbols::default();
        let (line, file) = (symbols.intern("__LINE__"), symbols.intern("__FILE__"));
        Self { symbols, slots: Vec::new(), line, file, steps: 0, depth: 0 }
    }

    pub fn definition(&self, name: Symbol) -> Option<&Rc<MacroDefinition>> {
        self.slots.get(name.index())?.definition.as_ref()
    }

    pub fn is_defined(&self, name: Symbol) -> bool {
        name == self.line || name == self.file || self.definition(name).is_some()
    }

    pub fn set(&mut self, name: Symbol, definition: Option<MacroDefinition>) {
        if self.slots.len() <= name.index() {
            self.slots.resize(name.index() + 1, MacroEntry::default());
        }
        self.slots[name.index()].definition = definition.map(Rc::new);
    }

    pub fn predefine(&mut self, name: &str, value: u32) {
        let body = vec![BodyToken::Token { kind: self.number(value), follows_space: false }];
        let name = self.symbols.intern(name);
        self.set(name, Some(MacroDefinition { parameters: None, body }));
    }

    fn number(&mut self, value: u32) -> TokenKind {
        TokenKind::Number(self.symbols.intern(&value.to_string()))
    }

    /// Appends the expansion of `input` to `output`.
    pub fn expand(&mut self, input: &[Token], output: &mut Vec<Token>) -> Result<()> {
        self.expand_with(input, None, output)
    }

    /// Expands the expression of `#if`, in which `defined` shields the name after it.
    pub fn expand_condition(&mut self, input: &[Token]) -> Result<Vec<Token>> {
        let mut output = Vec::new();
        self.expand_with(input, self.symbols.find("defined"), &mut output)?;
        Ok(output)
    }

    fn expand_with(&mut self, input: &[Token], defined: Option<Symbol>, output: &mut Vec<Token>) -> Result<()> {
        let mut pending: Vec<PendingToken> = input.iter().rev().copied().map(PendingToken::Token).collect();
        while let Some(mut token) = self.next(&mut pending) {
            if let TokenKind::Name(name) = token.kind {
                if Some(name) == defined {
                    token.kind = self.test_defined(&mut pending, token.at)?;
                } else if name == self.line {
                    token.kind = self.number(token.at.line);
                } else if name == self.file {
                    token.kind = self.number(token.at.source);
                } else if !token.inert && self.replace(name, token.at, &mut pending)? {
                    continue;
                }
            }
            check_token_count(output.len(), token.at)?;
            output.push(token);
        }
        Ok(())
    }

    fn next(&mut self, pending: &mut Vec<PendingToken>) -> Option<Token> {
        loop {
            match pending.pop()? {
                PendingToken::EndOf(name) => self.slots[name.index()].is_expanding = false,
                PendingToken::Token(mut token) => {
                    if let TokenKind::Name(name) = token.kind {
                        token.inert |= self.slots.get(name.index()).is_some_and(|slot| slot.is_expanding);
                    }
                    return Some(token);
                }
            }
        }
    }

    fn test_defined(&mut self, pending: &mut Vec<PendingToken>, at: Location) -> Result<TokenKind> {
        let mut next = || self.next(pending).map(|token| token.kind);
        let operand = match next() {
            Some(TokenKind::Punct(Punct::OpenParen)) => {
                next().filter(|_| next() == Some(TokenKind::Punct(Punct::CloseParen)))
            }
            operand => operand,
        };
        let Some(TokenKind::Name(name)) = operand else { reject!(at, "expected `defined NAME` or `defined(NAME)`") };
        Ok(self.number(self.is_defined(name).into()))
    }

    /// If `name` starts a use of a macro, puts the replacement on `pending` to be scanned again.
    fn replace(&mut self, name: Symbol, at: Location, pending: &mut Vec<PendingToken>) -> Result<bool> {
        let Some(definition) = self.definition(name).cloned() else { return Ok(false) };
        let mut arguments = Vec::new();
        if let Some(parameters) = &definition.parameters {
            let next = self.next(pending);
            if !next.is_some_and(|token| token.is(Punct::OpenParen)) {
                pending.extend(next.map(PendingToken::Token));
                return Ok(false);
            }
            arguments = self.arguments(name, at, pending)?;
            let is_empty = parameters.is_empty() && arguments.len() == 1 && arguments[0].is_empty();
            if arguments.len() != parameters.len() && !is_empty {
                let name = self.symbols.text(name);
                reject!(at, "the macro `{name}` takes {} arguments, not {}", parameters.len(), arguments.len());
            }
        }
        let replacement = self.substitute(&definition, &arguments, at)?;
        self.slots[name.index()].is_expanding = true;
        pending.push(PendingToken::EndOf(name));
        pending.extend(replacement.into_iter().rev().map(PendingToken::Token));
        Ok(true)
    }

    fn arguments(&mut self, name: Symbol, at: Location, pending: &mut Vec<PendingToken>) -> Result<Vec<Vec<Token>>> {
        let (mut arguments, mut argument, mut open) = (Vec::new(), Vec::new(), 0usize);
        while let Some(token) = self.next(pending) {
            self.spend(1, at)?;
            if open == 0 && (token.is(Punct::Comma) || token.is(Punct::CloseParen)) {
                arguments.push(std::mem::take(&mut argument));
                if token.is(Punct::CloseParen) {
                    return Ok(arguments);
                }
            } else {
                open = open + usize::from(token.is(Punct::OpenParen)) - usize::from(token.is(Punct::CloseParen));
                argument.push(token);
            }
        }
        reject!(at, "the arguments of the macro `{}` have no closing `)`", self.symbols.text(name))
    }

    fn substitute(
        &mut self,
        definition: &MacroDefinition,
        arguments: &[Vec<Token>],
        at: Location,
    ) -> Result<Vec<Token>> {
        let mut result: Vec<Token> = Vec::new();
        let mut expanded: Vec<Option<Vec<Token>>> = vec![None; arguments.len()];
        // Where the left operand of the next `##` starts. It is empty if nothing was added since.
        let mut operand_start = 0;
        for (index, piece) in definition.body.iter().enumerate() {
            let is_right_operand = index > 0 && definition.body[index - 1] == BodyToken::Paste;
            let is_pasted = is_right_operand || definition.body.get(index + 1) == Some(&BodyToken::Paste);
            let start = result.len();
            match *piece {
                BodyToken::Paste => continue,
                BodyToken::Token { kind, follows_space } => {
                    result.push(Token { kind, at, follows_space, inert: false })
                }
                BodyToken::Parameter(position) if is_pasted => result.extend(&arguments[position]),
                BodyToken::Parameter(position) => {
                    if expanded[position].is_none() {
                        expanded[position] = Some(self.expand_argument(&arguments[position], at)?);
                    }
                    result.extend(expanded[position].iter().flatten());
                }
            }
            self.spend(1 + result.len() - start, at)?;
            if !is_right_operand {
                operand_start = start;
            } else if operand_start < start && start < result.len() {
                let right = result.remove(start);
                result[start - 1] = self.paste(result[start - 1], right)?;
            }
        }
        Ok(result)
    }

    fn expand_argument(&mut self, argument: &[Token], at: Location) -> Result<Vec<Token>> {
        if self.depth == MAX_NESTING {
            reject!(at, "macro arguments nest more than {MAX_NESTING} deep");
        }
        let mut output = Vec::new();
        self.depth += 1;
        deeper(|| self.expand(argument, &mut output))?;
        self.depth -= 1;
        Ok(output)
    }

    fn paste(&mut self, left: Token, right: Token) -> Result<Token> {
        let text = self.symbols.spell(left.kind) + &self.symbols.spell(right.kind);
        self.spend(text.len(), left.at)?;
        let mut tokens = Vec::new();
        match (Scanner::new(text.as_bytes()).read_line(&mut self.symbols, &mut tokens), &tokens[..]) {
            (Ok(()), [token]) => Ok(Token { at: left.at, ..*token }),
            (Err(error @ Error::OutOfMemory(_)), _) => Err(error),
            _ => reject!(left.at, "`##` gives `{text}`, which is not one token"),
        }
    }

    fn spend(&mut self, steps: usize, at: Location) -> Result<()> {
        self.steps += steps;
        if self.steps > MAX_EXPANSION_STEPS {
            reject!(at, "expanding macros takes more than {MAX_EXPANSION_STEPS} steps");
        }
        headroom::spend(steps * EXPANSION_STEP_BYTES)
    }
}
