//! Source bytes to lines of tokens.

use super::token::{Punct, Symbols, Token, TokenKind, check_token_count};
use crate::diagnostics::{Location, Result, reject};
use crate::headroom::{self, SCANNED_TOKEN_BYTES};
use crate::limits::MAX_NUMBER_BYTES;

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

pub(super) struct Scanner<'a> {
    rest: &'a [u8],
    pub at: Location,
    spelling: String,
}

impl<'a> Scanner<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        Self { rest: source, at: Location { source: 0, line: 1, column: 1 }, spelling: String::new() }
    }

    pub fn is_finished(&self) -> bool {
        self.rest.is_empty()
    }

    /// Replaces `line` with the tokens up to the next line end outside a comment.
    pub fn read_line(&mut self, symbols: &mut Symbols, line: &mut Vec<Token>) -> Result<()> {
        line.clear();
        let mut follows_space = true;
        while let Some(byte) = self.peek() {
            let at = self.at;
            // A mark in mid-source is left by programs that put their own `#version` before a file's text.
            if let Some(rest) = self.rest.strip_prefix(BYTE_ORDER_MARK) {
                self.rest = rest;
                continue;
            }
            if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] = self.rest {
                reject!(at, "the source has the byte-order mark of UTF-16 or UTF-32, but GLSL is UTF-8; convert it");
            }
            self.advance();
            match (byte, self.peek()) {
                (b'\n' | b'\r', _) => break,
                (b' ' | b'\t' | 0x0B | 0x0C, _) => {}
                (b'/', Some(b'/')) => self.skip_line_comment(),
                (b'/', Some(b'*')) => self.skip_block_comment(at)?,
                _ => {
                    check_token_count(line.len(), at)?;
                    headroom::spend(SCANNED_TOKEN_BYTES)?;
                    let kind = self.token(byte, symbols);
                    if matches!(kind, TokenKind::Number(_)) && self.spelling.len() > MAX_NUMBER_BYTES {
                        reject!(at, "a number has more than {MAX_NUMBER_BYTES} characters");
                    }
                    line.push(Token { kind, at, follows_space, inert: false });
                    follows_space = false;
                    continue;
                }
            }
            follows_space = true;
        }
        Ok(())
    }

    /// The next byte, after any backslash that joins two lines. Only ES 3.00 has these, but desktop shaders use them.
    fn peek(&mut self) -> Option<u8> {
        while let [b'\\', b'\n' | b'\r', ..] = self.rest {
            self.rest = &self.rest[1..];
            self.advance();
        }
        self.rest.first().copied()
    }

    fn advance(&mut self) {
        match self.rest {
            [b'\r', b'\n', rest @ ..] | [b'\n', b'\r', rest @ ..] | [b'\n' | b'\r', rest @ ..] => {
                self.rest = rest;
                self.at.line = self.at.line.wrapping_add(1);
                self.at.column = 1;
            }
            [_, rest @ ..] => {
                self.rest = rest;
                self.at.column += 1;
            }
            [] => {}
        }
    }

    fn skip_line_comment(&mut self) {
        while !matches!(self.peek(), None | Some(b'\n' | b'\r')) {
            self.advance();
        }
    }

    fn skip_block_comment(&mut self, start: Location) -> Result<()> {
        self.advance();
        while let Some(byte) = self.peek() {
            self.advance();
            if byte == b'*' && self.peek() == Some(b'/') {
                self.advance();
                return Ok(());
            }
        }
        reject!(start, "this comment has no closing `*/`")
    }

    fn token(&mut self, first: u8, symbols: &mut Symbols) -> TokenKind {
        self.spelling.clear();
        self.spelling.push(first.into());
        if first.is_ascii_alphabetic() || first == b'_' {
            self.take_while(|_, byte| byte.is_ascii_alphanumeric() || byte == b'_');
            TokenKind::Name(symbols.intern(&self.spelling))
        } else if first.is_ascii_digit() || first == b'.' && self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            self.take_while(continues_number);
            TokenKind::Number(symbols.intern(&self.spelling))
        } else {
            Punct::from_text(&self.spelling)
                .map_or(TokenKind::Stray(first), |punct| TokenKind::Punct(self.longest(punct)))
        }
    }

    fn take_while(&mut self, continues: impl Fn(&str, u8) -> bool) {
        while let Some(byte) = self.peek().filter(|&byte| continues(&self.spelling, byte)) {
            self.spelling.push(byte.into());
            self.advance();
        }
    }

    fn longest(&mut self, mut punct: Punct) -> Punct {
        while let Some(byte) = self.peek() {
            self.spelling.push(byte.into());
            let Some(longer) = Punct::from_text(&self.spelling) else { break };
            punct = longer;
            self.advance();
        }
        punct
    }
}

fn continues_number(so_far: &str, byte: u8) -> bool {
    match byte {
        b'+' | b'-' => so_far.ends_with(['e', 'E']) && !matches!(so_far.as_bytes(), [b'0', b'x' | b'X', ..]),
        // Any other point starts a swizzle, as in `1.0.xx`.
        b'.' => so_far.bytes().all(|byte| byte.is_ascii_digit()),
        _ => byte.is_ascii_alphanumeric() || byte == b'_',
    }
}
