//! Tokens, and the table of their spellings.

use std::collections::HashMap;
use std::sync::Arc;

use crate::diagnostics::{Location, Result, reject};
use crate::limits::MAX_TOKENS;

/// An interned spelling. Symbols count up from zero, so tables keyed by name are plain vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Default)]
pub(crate) struct Symbols {
    by_text: HashMap<Arc<str>, Symbol>,
    texts: Vec<Arc<str>>,
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.find(text).unwrap_or_else(|| {
            let symbol = Symbol(self.texts.len() as u32);
            let text: Arc<str> = text.into();
            self.texts.push(text.clone());
            self.by_text.insert(text, symbol);
            symbol
        })
    }

    pub fn find(&self, text: &str) -> Option<Symbol> {
        self.by_text.get(text).copied()
    }

    pub fn text(&self, symbol: Symbol) -> &Arc<str> {
        &self.texts[symbol.index()]
    }

    /// Every spelling, in the order of the symbols.
    pub fn texts(&self) -> &[Arc<str>] {
        &self.texts
    }

    pub fn spell(&self, kind: TokenKind) -> String {
        match kind {
            TokenKind::Name(symbol) | TokenKind::Number(symbol) => self.text(symbol).to_string(),
            TokenKind::Punct(punct) => punct.text().to_owned(),
            TokenKind::Stray(byte) => byte.escape_ascii().to_string(),
            TokenKind::End => String::new(),
        }
    }

    /// How a message names a token.
    pub fn describe(&self, kind: TokenKind) -> String {
        match kind {
            TokenKind::End => "the end of the shader".to_owned(),
            TokenKind::Stray(_) => format!("`{}`, which is not a character of GLSL", self.spell(kind)),
            _ => format!("`{}`", self.spell(kind)),
        }
    }
}

macro_rules! punctuation {
    ($($name:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Punct { $($name),* }

        impl Punct {
            pub fn text(self) -> &'static str {
                match self { $(Self::$name => $text),* }
            }

            pub fn from_text(text: &str) -> Option<Self> {
                match text { $($text => Some(Self::$name),)* _ => None }
            }
        }
    };
}

// Every prefix of an entry is an entry too, which lets the scanner grow a token a byte at a time.
punctuation! {
    OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
    Dot "." Comma "," Colon ":" Semicolon ";" Question "?" Hash "#" Paste "##"
    Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Bang "!" Tilde "~" Increment "++" Decrement "--"
    Less "<" Greater ">" LessEqual "<=" GreaterEqual ">=" Equal "==" NotEqual "!="
    Ampersand "&" Bar "|" Caret "^" ShiftLeft "<<" ShiftRight ">>" And "&&" Or "||" Xor "^^"
    Assign "=" PlusAssign "+=" MinusAssign "-=" StarAssign "*=" SlashAssign "/=" PercentAssign "%="
    AmpersandAssign "&=" BarAssign "|=" CaretAssign "^=" ShiftLeftAssign "<<=" ShiftRightAssign ">>="
}

impl Punct {
    /// How tightly the token binds as a binary operator (GLSL 3.30 section 5.1).
    pub fn precedence(self) -> Option<u8> {
        Some(match self {
            Self::Or => 1,
            Self::Xor => 2,
            Self::And => 3,
            Self::Bar => 4,
            Self::Caret => 5,
            Self::Ampersand => 6,
            Self::Equal | Self::NotEqual => 7,
            Self::Less | Self::Greater | Self::LessEqual | Self::GreaterEqual => 8,
            Self::ShiftLeft | Self::ShiftRight => 9,
            Self::Plus | Self::Minus => 10,
            Self::Star | Self::Slash | Self::Percent => 11,
            _ => return None,
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Name(Symbol),
    /// Anything that starts like a number. The parser decides whether it is one.
    Number(Symbol),
    Punct(Punct),
    /// A byte outside the character set, which is an error only if it reaches the parser.
    Stray(u8),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    pub at: Location,
    pub follows_space: bool,
    /// The name was met inside its own macro's expansion, and is never expanded again.
    pub inert: bool,
}

impl Token {
    pub fn is(&self, punct: Punct) -> bool {
        self.kind == TokenKind::Punct(punct)
    }
}

/// The value of a decimal, octal or hexadecimal constant, and whether it has the suffix `u`.
pub(crate) fn integer_value(text: &str) -> Option<(u64, bool)> {
    let digits = text.strip_suffix(['u', 'U']).unwrap_or(text);
    let value = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => u64::from_str_radix(&digits[2..], 16),
        [b'0', ..] => u64::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    Some((value.ok()?, digits.len() != text.len()))
}

pub(super) fn check_token_count(count: usize, at: Location) -> Result<()> {
    if count >= MAX_TOKENS {
        reject!(at, "the shader has more than {MAX_TOKENS} tokens");
    }
    Ok(())
}

pub(super) fn spellings(tokens: &[Token], symbols: &Symbols) -> Vec<String> {
    // No directive that is matched by spelling is longer.
    tokens.iter().take(8).map(|token| symbols.spell(token.kind)).collect()
}

pub(super) fn borrowed(words: &[String]) -> Vec<&str> {
    words.iter().map(String::as_str).collect()
}
