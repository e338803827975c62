//! Tokens to a checked [`TranslationUnit`], in one pass: GLSL declares everything before use, so each construct is typed, and
//! folded if it is constant, as soon as it is read.

mod access;
mod blocks;
mod calls;
mod constructors;
mod declarations;
mod expressions;
mod functions;
mod interface;
mod keywords;
mod names;
mod operators;
mod qualifiers;
mod scope;
mod specifiers;
mod statements;

use std::sync::Arc;

use keywords::{Keyword, WordClass};
use scope::Scopes;
use tepui_shader::{Builder, Stage};

use crate::builtins::state::StateTypes;
use crate::diagnostics::{Error, Location, Result, reject};
use crate::dialect::{Dialect, Gate};
use crate::headroom::{self, PARSED_TOKEN_BYTES};
use crate::limits::{MAX_ES3_IDENTIFIER_BYTES, MAX_IDENTIFIER_BYTES, MAX_NESTING};
use crate::preprocess::Preprocessed;
use crate::preprocess::token::{Punct, Symbol, Symbols, Token, TokenKind};
use crate::stack::deeper;
use crate::tree::{BlockLayout, Body, TranslationUnit};
use crate::types::Type;

pub(crate) fn parse(source: Preprocessed, stage: Stage) -> Result<TranslationUnit> {
    let Preprocessed { tokens, symbols, dialect, global_pragmas, invariant_all } = source;
    headroom::spend(tokens.len() * PARSED_TOKEN_BYTES)?;
    let mut parser = Parser {
        words: symbols.texts().iter().map(|word| keywords::classify(word, &dialect)).collect(),
        tokens,
        position: 0,
        symbols,
        global_pragmas,
        dialect,
        stage,
        unit: TranslationUnit::new(stage, dialect),
        scopes: Scopes::new(&dialect, stage),
        state_types: StateTypes::default(),
        block_layout: BlockLayout::default(),
        input_vertices: None,
        body: Body::default(),
        flow: Flow::returning(Type::Void),
        folder: Builder::new(stage),
        constant_work: 0,
        commas: 0,
        depth: 0,
    };
    while parser.peek().kind != TokenKind::End {
        parser.external_declaration()?;
    }
    parser.check_outputs()?;
    if let Some(at) = invariant_all {
        parser.make_all_invariant(at)?;
    }
    Ok(TranslationUnit { initializers: parser.body, weight: headroom::spent(), ..parser.unit })
}

struct Parser {
    tokens: Vec<Token>,
    position: usize,
    symbols: Symbols,
    /// By symbol.
    words: Vec<WordClass>,
    global_pragmas: Vec<(usize, Location)>,
    dialect: Dialect,
    stage: Stage,
    unit: TranslationUnit,
    scopes: Scopes,
    state_types: StateTypes,
    /// What `layout(...) uniform;` has set.
    block_layout: BlockLayout,
    /// The length that a geometry shader's input arrays have, once a layout or a sized array says so.
    input_vertices: Option<u32>,
    /// That of the function being read. Between functions, the global initializers.
    body: Body,
    flow: Flow,
    /// Evaluates constant expressions. It is given only constants, so it stays empty.
    folder: Builder,
    constant_work: usize,
    /// Comma operators so far, for the places that forbid them.
    commas: usize,
    depth: usize,
}

/// Where jumps may go in the function being read.
struct Flow {
    result: Type,
    has_return: bool,
    loops: usize,
    switches: usize,
}

impl Flow {
    fn returning(result: Type) -> Self {
        Self { result, has_return: false, loops: 0, switches: 0 }
    }
}

/// An identifier, with its place in the source.
#[derive(Clone)]
struct SpelledName {
    symbol: Symbol,
    text: Arc<str>,
    at: Location,
}

impl SpelledName {
    /// Spellings are interned, so comparing takes no time however long they are.
    fn is(&self, declared: &Arc<str>) -> bool {
        Arc::ptr_eq(&self.text, declared)
    }
}

impl std::fmt::Display for SpelledName {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.text)
    }
}

impl Parser {
    fn peek(&self) -> Token {
        self.peek_at(0)
    }

    fn peek_at(&self, ahead: usize) -> Token {
        self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    fn here(&self) -> Location {
        self.peek().at
    }

    fn advance(&mut self) -> Token {
        self.position += 1;
        self.tokens[(self.position - 1).min(self.tokens.len() - 1)]
    }

    fn word(&self, token: Token) -> Option<WordClass> {
        if let TokenKind::Name(symbol) = token.kind { Some(self.words[symbol.index()]) } else { None }
    }

    fn is_identifier(&self, token: Token) -> bool {
        matches!(self.word(token), Some(WordClass::Free(_)))
    }

    fn keyword(&self) -> Option<Keyword> {
        if let Some(WordClass::Keyword(keyword)) = self.word(self.peek()) { Some(keyword) } else { None }
    }

    fn eat(&mut self, punct: Punct) -> bool {
        let found = self.peek().is(punct);
        self.position += usize::from(found);
        found
    }

    fn eat_keyword(&mut self, keyword: Keyword) -> bool {
        let found = self.keyword() == Some(keyword);
        self.position += usize::from(found);
        found
    }

    fn expect(&mut self, punct: Punct) -> Result<()> {
        if self.eat(punct) { Ok(()) } else { Err(self.unexpected(&format!("`{}`", punct.text()))) }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let token = self.peek();
        let found = self.symbols.describe(token.kind);
        match self.word(token) {
            Some(WordClass::Reserved(Some(gate)) | WordClass::Free(Some(gate))) => {
                Error::at(token.at, format_args!("{found} {}", self.dialect.explain(gate)))
            }
            Some(WordClass::Reserved(None)) => Error::at(token.at, format_args!("{found} is a reserved word")),
            _ => Error::at(token.at, format_args!("syntax error: expected {wanted}, found {found}")),
        }
    }

    fn identifier(&mut self) -> Result<SpelledName> {
        let token = self.peek();
        let (TokenKind::Name(symbol), true) = (token.kind, self.is_identifier(token)) else {
            return Err(self.unexpected("a name"));
        };
        let text = self.symbols.text(symbol).clone();
        let limit = if self.dialect.is_es3() { MAX_ES3_IDENTIFIER_BYTES } else { MAX_IDENTIFIER_BYTES };
        if text.len() > limit {
            reject!(token.at, "a name has {} characters; the limit is {limit}", text.len());
        }
        self.advance();
        Ok(SpelledName { symbol, text, at: token.at })
    }

    fn require(&self, gate: impl Into<Gate> + Copy, at: Location, feature: impl std::fmt::Display) -> Result<()> {
        if !self.dialect.has(gate) {
            reject!(at, "{feature} {}", self.dialect.explain(gate));
        }
        Ok(())
    }

    /// Wraps every step through which the grammar recurses.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth == MAX_NESTING {
            reject!(self.here(), "expressions and statements nest more than {MAX_NESTING} deep");
        }
        tepui_base::memory::check()?;
        self.depth += 1;
        let result = deeper(|| read(self));
        self.depth -= 1;
        result
    }
}
