//! The preprocessor (GLSL 3.30 section 3.3): source bytes to the tokens that the parser sees.

mod condition;
mod macros;
mod scan;
pub(crate) mod token;
mod version;

use condition::Evaluator;
use macros::{MacroDefinition, Macros};
use scan::Scanner;
use token::{Punct, Symbol, Symbols, Token, TokenKind, borrowed, check_token_count, spellings};
use version::declared_dialect;

use crate::diagnostics::{Location, Log, Result, reject};
use crate::dialect::{Api, Dialect, Extensions, LanguageSupport, Since, V150};
use crate::headroom;
use crate::limits::MAX_SOURCE_BYTES;

/// The versions that the conformance tests hold to the letter.
const STRICT_DIRECTIVES: Since = Since(130, 100);

pub(crate) struct Preprocessed {
    /// Ends with `TokenKind::End`.
    pub tokens: Vec<Token>,
    pub symbols: Symbols,
    pub dialect: Dialect,
    /// `#pragma optimize` and `#pragma debug`, each with the index of the token after it.
    pub global_pragmas: Vec<(usize, Location)>,
    /// Where `#pragma STDGL invariant(all)` stands.
    pub invariant_all: Option<Location>,
}

pub(crate) fn preprocess(source: &[u8], support: LanguageSupport, log: &mut Log) -> Result<Preprocessed> {
    let mut scanner = Scanner::new(source);
    if source.len() > MAX_SOURCE_BYTES {
        reject!(scanner.at, "the source has {} bytes; the limit is {MAX_SOURCE_BYTES}", source.len());
    }
    headroom::spend(2 * source.len())?;
    let mut macros = Macros::new();
    let mut line = Vec::new();
    while line.is_empty() && !scanner.is_finished() {
        scanner.read_line(&mut macros.symbols, &mut line)?;
    }
    let dialect = declared_dialect(&mut line, &macros.symbols, support)?;
    let mut preprocessor = Preprocessor {
        scanner,
        macros,
        dialect,
        offered: support.extensions,
        log,
        conditionals: Vec::new(),
        text: Vec::new(),
        tokens: Vec::new(),
        global_pragmas: Vec::new(),
        invariant_all: None,
    };
    preprocessor.predefine(support.api);
    preprocessor.run(line)
}

#[derive(Clone, Copy, PartialEq)]
enum ConditionalState {
    Taking,
    /// No branch was taken yet.
    Seeking,
    /// A branch was taken already, or the whole `#if` is skipped.
    Done,
}

struct Conditional {
    at: Location,
    branch: ConditionalState,
    has_else: bool,
}

struct Preprocessor<'a> {
    scanner: Scanner<'a>,
    macros: Macros,
    dialect: Dialect,
    offered: Extensions,
    log: &'a mut Log,
    conditionals: Vec<Conditional>,
    /// Not yet expanded. It waits until a macro changes, so that arguments can span lines and conditionals.
    text: Vec<Token>,
    tokens: Vec<Token>,
    global_pragmas: Vec<(usize, Location)>,
    invariant_all: Option<Location>,
}

impl Preprocessor<'_> {
    fn predefine(&mut self, api: Api) {
        let dialect = self.dialect;
        self.macros.predefine("__VERSION__", dialect.version.number.into());
        let flags = [
            ("GL_ES", dialect.is_es()),
            ("GL_FRAGMENT_PRECISION_HIGH", dialect.has(Since(130, 100))),
            ("GL_core_profile", dialect.has(V150)),
            ("GL_compatibility_profile", dialect.has(V150) && api == Api::Compatibility),
        ];
        let flags = flags.into_iter().filter_map(|(name, is_set)| is_set.then_some(name));
        for name in flags.chain(self.offered.named(dialect.version).map(|(name, _)| name)) {
            self.macros.predefine(name, 1);
        }
    }

    fn run(mut self, mut line: Vec<Token>) -> Result<Preprocessed> {
        loop {
            match &line[..] {
                [hash, rest @ ..] if hash.is(Punct::Hash) => self.directive(hash.at, rest)?,
                [first, ..] if self.is_active() => {
                    check_token_count(self.text.len(), first.at)?;
                    self.text.extend(&line);
                }
                _ => {}
            }
            if self.scanner.is_finished() {
                break;
            }
            self.scanner.read_line(&mut self.macros.symbols, &mut line)?;
        }
        if let Some(open) = self.conditionals.last() {
            reject!(open.at, "this `#if` has no `#endif`");
        }
        self.expand_text()?;
        let Self { mut tokens, macros, dialect, global_pragmas, invariant_all, scanner, .. } = self;
        tokens.push(Token { kind: TokenKind::End, at: scanner.at, follows_space: true, inert: false });
        Ok(Preprocessed { tokens, symbols: macros.symbols, dialect, global_pragmas, invariant_all })
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|conditional| conditional.branch == ConditionalState::Taking)
    }

    fn expand_text(&mut self) -> Result<()> {
        self.macros.expand(&self.text, &mut self.tokens)?;
        self.text.clear();
        Ok(())
    }

    fn directive(&mut self, at: Location, tokens: &[Token]) -> Result<()> {
        let Some((name, rest)) = tokens.split_first() else { return Ok(()) };
        let name = self.macros.symbols.spell(name.kind);
        match name.as_str() {
            "if" | "ifdef" | "ifndef" => {
                let branch = if self.is_active() { self.test(&name, at, rest)? } else { ConditionalState::Done };
                self.conditionals.push(Conditional { at, branch, has_else: false });
                Ok(())
            }
            "elif" | "else" | "endif" => self.continue_conditional(&name, at, rest),
            _ if !self.is_active() => Ok(()),
            "define" => self.define(at, rest),
            "undef" => self.undefine(at, rest),
            "extension" => self.extension(at, rest),
            "pragma" => self.pragma(at, rest),
            "line" => self.line(at, rest),
            "error" => {
                let spell =
                    |token: &Token| " ".repeat(token.follows_space.into()) + &self.macros.symbols.spell(token.kind);
                reject!(at, "#error{}", rest.iter().map(spell).collect::<String>())
            }
            "version" => reject!(at, "`#version` must come before everything but comments and white space"),
            _ => reject!(at, "`#{name}` is not a directive of GLSL"),
        }
    }

    fn test(&mut self, directive: &str, at: Location, tokens: &[Token]) -> Result<ConditionalState> {
        let holds = if let "ifdef" | "ifndef" = directive {
            let (name, rest) = macro_name(directive, at, tokens)?;
            self.expect_end(directive, rest)?;
            self.macros.is_defined(name) == (directive == "ifdef")
        } else {
            let tokens = self.macros.expand_condition(tokens)?;
            Evaluator::new(&tokens, &self.macros.symbols, self.dialect.version, at).last_expression()? != 0
        };
        Ok(if holds { ConditionalState::Taking } else { ConditionalState::Seeking })
    }

    fn continue_conditional(&mut self, directive: &str, at: Location, tokens: &[Token]) -> Result<()> {
        let Some(open) = self.conditionals.pop() else { reject!(at, "`#{directive}` has no `#if`") };
        if directive != "elif" && self.is_active() {
            self.expect_end(directive, tokens)?;
        }
        let branch = match (directive, open.branch) {
            ("endif", _) => return Ok(()),
            _ if open.has_else => reject!(at, "`#{directive}` comes after `#else`"),
            ("else", ConditionalState::Seeking) => ConditionalState::Taking,
            (_, ConditionalState::Seeking) => self.test(directive, at, tokens)?,
            _ => ConditionalState::Done,
        };
        self.conditionals.push(Conditional { at: open.at, branch, has_else: directive == "else" });
        Ok(())
    }

    /// Old desktop shaders have `#endif NAME` and the like, so there it only earns a warning.
    fn expect_end(&mut self, directive: &str, rest: &[Token]) -> Result<()> {
        match rest.first() {
            Some(extra) if self.dialect.has(STRICT_DIRECTIVES) => {
                reject!(extra.at, "unexpected text at the end of `#{directive}`; make it a comment")
            }
            Some(extra) => self.log.warn(extra.at, format_args!("ignoring the text at the end of `#{directive}`")),
            None => {}
        }
        Ok(())
    }

    fn check_changeable(&self, name: Symbol, at: Location) -> Result<()> {
        let name = &**self.macros.symbols.text(name);
        if matches!(name, "__LINE__" | "__FILE__" | "__VERSION__" | "defined") || name.starts_with("GL_") {
            reject!(at, "the macro name `{name}` is reserved");
        }
        Ok(())
    }

    fn define(&mut self, at: Location, tokens: &[Token]) -> Result<()> {
        let (name, rest) = macro_name("define", at, tokens)?;
        self.check_changeable(name, at)?;
        if let Some(paste) = rest.iter().find(|token| token.is(Punct::Paste) && self.dialect.is_es()) {
            reject!(paste.at, "{} has no `##` operator", self.dialect.version);
        }
        let definition = MacroDefinition::parse(rest, at)?;
        if self.macros.definition(name).is_some_and(|old| **old != definition) {
            reject!(
                at,
                "the macro `{}` is defined differently already; `#undef` it first",
                self.macros.symbols.text(name)
            );
        }
        self.expand_text()?;
        self.macros.set(name, Some(definition));
        Ok(())
    }

    fn undefine(&mut self, at: Location, tokens: &[Token]) -> Result<()> {
        let (name, rest) = macro_name("undef", at, tokens)?;
        self.expect_end("undef", rest)?;
        if self.dialect.is_es()
            || self.dialect.has(STRICT_DIRECTIVES) && self.macros.symbols.text(name).starts_with("GL_")
        {
            self.check_changeable(name, at)?;
        }
        self.expand_text()?;
        self.macros.set(name, None);
        Ok(())
    }

    fn extension(&mut self, at: Location, tokens: &[Token]) -> Result<()> {
        let words = spellings(tokens, &self.macros.symbols);
        let (&[name, ":", behaviour @ ("require" | "enable" | "warn" | "disable")], Some(TokenKind::Name(_))) =
            (&borrowed(&words)[..], tokens.first().map(|token| token.kind))
        else {
            reject!(at, "expected `#extension NAME : require`, `enable`, `warn` or `disable`")
        };
        self.expand_text()?;
        let is_late = !self.tokens.is_empty();
        if is_late && self.dialect.is_es3() {
            reject!(at, "`#extension` must come before the first declaration");
        }
        let version = self.dialect.version;
        let mut offered = self.offered.named(version);
        let flags = match (name, behaviour) {
            ("all", "require" | "enable") => reject!(at, "`#extension all` takes only `warn` or `disable`"),
            ("all", _) => offered.map(|(_, flag)| flag).collect::<Extensions>() - Extensions::COMPATIBILITY,
            _ if let Some((_, flag)) = offered.find(|&(offered, _)| offered == name) => flag,
            (_, "require") => reject!(at, "the extension {name} is not supported in {version}"),
            _ => {
                self.log.warn(at, format_args!("the extension {name} is not supported in {version}"));
                Extensions::NONE
            }
        };
        // An extension holds for the whole shader, so code above a late `disable` keeps it.
        if behaviour != "disable" {
            self.dialect.enabled |= flags;
        } else if !is_late {
            self.dialect.enabled -= flags - Extensions::COMPATIBILITY;
        }
        Ok(())
    }

    fn pragma(&mut self, at: Location, tokens: &[Token]) -> Result<()> {
        match borrowed(&spellings(tokens, &self.macros.symbols))[..] {
            ["optimize" | "debug", "(", "on" | "off", ")"] => {
                self.expand_text()?;
                self.global_pragmas.push((self.tokens.len(), at));
            }
            ["STDGL", "invariant", "(", "all", ")"] => self.invariant_all = Some(at),
            _ => {}
        }
        Ok(())
    }

    fn line(&mut self, at: Location, tokens: &[Token]) -> Result<()> {
        let tokens = self.macros.expand_condition(tokens)?;
        let mut evaluator = Evaluator::new(&tokens, &self.macros.symbols, self.dialect.version, at);
        let line = evaluator.expression()?;
        let source = if evaluator.is_finished() { at.source.into() } else { evaluator.last_expression()? };
        let (Ok(line), Ok(source)) = (u32::try_from(line), u32::try_from(source)) else {
            reject!(at, "`#line {line} {source}` is out of range")
        };
        // Before 3.30 the number is that of the directive's own line (GLSL 3.30 section 1.2.1).
        self.scanner.at.line = line.wrapping_add((!self.dialect.has(Since(330, 100))).into());
        self.scanner.at.source = source;
        Ok(())
    }
}

fn macro_name<'a>(directive: &str, at: Location, tokens: &'a [Token]) -> Result<(Symbol, &'a [Token])> {
    match tokens {
        [Token { kind: TokenKind::Name(name), .. }, rest @ ..] => Ok((*name, rest)),
        _ => reject!(at, "`#{directive}` needs the name of a macro"),
    }
}
