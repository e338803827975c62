//! The `#version` directive.

use super::token::{Symbols, Token, borrowed, spellings};
use crate::diagnostics::{Result, reject};
use crate::dialect::{Api, Dialect, Extensions, GlslVersion, LanguageSupport};

/// Reads the first line, and empties it if it is `#version`.
pub(super) fn declared_dialect(line: &mut Vec<Token>, symbols: &Symbols, support: LanguageSupport) -> Result<Dialect> {
    let at = line.first().map(|token| token.at).unwrap_or_default();
    let words = spellings(line, symbols);
    let words = borrowed(&words);
    let declared = match words.strip_prefix(&["#", "version"]) {
        Some(declared) => {
            line.clear();
            declared
        }
        None if support.api.is_es() => &["100"],
        None => &["110"],
    };
    let es = match declared {
        ["100"] => true,
        ["300", "es"] if support.api != Api::Es2 => true,
        ["110" | "120" | "130" | "140" | "150" | "330"] | ["150" | "330", "core" | "compatibility"]
            if !support.api.is_es() =>
        {
            false
        }
        _ => reject!(at, "{}", refusal(declared, support.api)),
    };
    let version = GlslVersion { number: declared[0].parse().unwrap_or_default(), es };
    let asks_for_compatibility = declared.last() == Some(&"compatibility");
    if asks_for_compatibility && support.api != Api::Compatibility {
        reject!(at, "the compatibility profile needs a compatibility context, but this one is core");
    }
    let mut enabled = Extensions::NONE;
    if !es {
        // ARB_texture_rectangle predates `#extension`, so its shaders use it unasked.
        enabled = support.extensions & Extensions::TEXTURE_RECTANGLE;
        // A 3.1 context with ARB_compatibility keeps what 1.40 removed.
        let first_without = if support.api == Api::Compatibility { 150 } else { 140 };
        enabled.set(Extensions::COMPATIBILITY, asks_for_compatibility || version.number < first_without);
    }
    Ok(Dialect { version, enabled })
}

/// Why a context does not take a version, and what it does take.
fn refusal(declared: &[&str], api: Api) -> String {
    let version = |number: &str, es| GlslVersion { number: number.parse().unwrap_or_default(), es };
    let (supported, highest) = match api {
        Api::Es2 => ("only 100", "100"),
        Api::Es3 => ("100 and `300 es`", "300 es"),
        Api::Compatibility | Api::Core => ("110, 120, 130, 140, 150, 330, 100 and `300 es`", "330"),
    };
    let is_desktop = |number: &str| {
        number.parse().is_ok_and(|it: u16| it.is_multiple_of(10) && matches!(it, 110..=150 | 330 | 400..=460))
    };
    let cause = match *declared {
        [number] | [number, "core" | "compatibility"] if is_desktop(number) && api.is_es() => {
            format!("{} is for desktop OpenGL, and this context is OpenGL ES", version(number, false))
        }
        [number @ ("110" | "120" | "130" | "140"), _] => format!("{} has no profiles", version(number, false)),
        [number] | [number, "core" | "compatibility"] if is_desktop(number) => format!(
            "{} needs OpenGL {}.{}, which Tepui does not offer yet. If the shader uses nothing that came after \
             `#version {highest}`, declare that instead",
            version(number, false),
            &number[..1],
            &number[1..2]
        ),
        ["300", "es"] => "it needs an OpenGL ES 3.0 context".to_owned(),
        [number @ ("310" | "320"), "es"] => {
            format!("{} needs OpenGL ES 3.{}, which Tepui does not offer yet", version(number, true), &number[1..2])
        }
        ["300" | "310" | "320"] => "this number exists only with `es` after it".to_owned(),
        _ => "there is no such version of GLSL".to_owned(),
    };
    format!("`#version {}` is not supported: {cause}. This context takes {supported}", declared.join(" "))
}
