//! Which words are keywords, reserved or free in each version (GLSL section 3.6, GLSL ES 3.00 section 3.8).

use crate::dialect::{ALWAYS, DESKTOP, Dialect, Extensions, Gate, NEVER, NOWHERE, Since, V120, V130, V140, V150};
use crate::tree::Interpolation;
use crate::types::Precision;
use tepui_program::{Basic, Numeric, SamplerDim, SamplerType, Scalar};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum StorageWord {
    Const,
    Attribute,
    Varying,
    Uniform,
    In,
    Out,
    InOut,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keyword {
    Storage(StorageWord),
    Interpolation(Interpolation),
    PrecisionQualifier(Precision),
    Centroid,
    Invariant,
    Layout,
    Type(Basic),
    Void,
    Struct,
    Precision,
    Bool(bool),
    Break,
    Case,
    Continue,
    Default,
    Discard,
    Do,
    Else,
    For,
    If,
    Return,
    Switch,
    While,
}

#[derive(Clone, Copy)]
pub(super) enum WordClass {
    /// An identifier. The gate, if any, would make it a keyword.
    Free(Option<Gate>),
    /// An error wherever it stands. The gate, if any, would make it a keyword.
    Reserved(Option<Gate>),
    Keyword(Keyword),
}

pub(super) fn classify(word: &str, dialect: &Dialect) -> WordClass {
    match keyword(word, dialect).or_else(|| type_keyword(word)) {
        Some((keyword, gate, _)) if dialect.has(gate) => WordClass::Keyword(keyword),
        Some((_, gate, reserved)) if dialect.has(reserved) => WordClass::Reserved(Some(gate)),
        Some((_, gate, _)) => WordClass::Free(Some(gate)),
        None if is_reserved(word, dialect) => WordClass::Reserved(None),
        None => WordClass::Free(None),
    }
}

/// A keyword, what it needs, and where it is reserved without that.
type KeywordRow = (Keyword, Gate, Since);

const LAYOUT: Gate = V140.or(Extensions::EXPLICIT_ATTRIB_LOCATION
    .union(Extensions::FRAGMENT_COORD_CONVENTIONS)
    .union(Extensions::UNIFORM_BUFFER_OBJECT)
    .union(Extensions::SHADING_LANGUAGE_420PACK));

fn keyword(word: &str, dialect: &Dialect) -> Option<KeywordRow> {
    let always = |keyword| (keyword, ALWAYS.only(), NOWHERE);
    let removed = |storage| (Keyword::Storage(storage), if dialect.is_es3() { DESKTOP } else { ALWAYS }.only(), ALWAYS);
    let precision = |keyword| (keyword, Since(130, 100).only(), V120);
    Some(match word {
        "const" => always(Keyword::Storage(StorageWord::Const)),
        "uniform" => always(Keyword::Storage(StorageWord::Uniform)),
        "in" => always(Keyword::Storage(StorageWord::In)),
        "out" => always(Keyword::Storage(StorageWord::Out)),
        "inout" => always(Keyword::Storage(StorageWord::InOut)),
        "attribute" => removed(StorageWord::Attribute),
        "varying" => removed(StorageWord::Varying),
        "centroid" => (Keyword::Centroid, V120.only(), NOWHERE),
        "invariant" => (Keyword::Invariant, Since(120, 100).only(), NOWHERE),
        "layout" => (Keyword::Layout, LAYOUT, NOWHERE),
        "smooth" => (Keyword::Interpolation(Interpolation::Smooth), V130.only(), NOWHERE),
        "flat" => (Keyword::Interpolation(Interpolation::Flat), V130.only(), Since(NEVER, 100)),
        "noperspective" => (Keyword::Interpolation(Interpolation::NoPerspective), Since(130, NEVER).only(), V130),
        "lowp" => precision(Keyword::PrecisionQualifier(Precision::Low)),
        "mediump" => precision(Keyword::PrecisionQualifier(Precision::Medium)),
        "highp" => precision(Keyword::PrecisionQualifier(Precision::High)),
        "precision" => precision(Keyword::Precision),
        "void" => always(Keyword::Void),
        "struct" => always(Keyword::Struct),
        "true" => always(Keyword::Bool(true)),
        "false" => always(Keyword::Bool(false)),
        "break" => always(Keyword::Break),
        "continue" => always(Keyword::Continue),
        "discard" => always(Keyword::Discard),
        "do" => always(Keyword::Do),
        "else" => always(Keyword::Else),
        "for" => always(Keyword::For),
        "if" => always(Keyword::If),
        "return" => always(Keyword::Return),
        "while" => always(Keyword::While),
        "switch" => (Keyword::Switch, V130.only(), ALWAYS),
        "default" => (Keyword::Default, V130.only(), ALWAYS),
        "case" => (Keyword::Case, V130.only(), NOWHERE),
        _ => return None,
    })
}

fn type_keyword(word: &str) -> Option<KeywordRow> {
    if let Some(sampler) = sampler(word) {
        let (gate, reserved) = sampler_availability(sampler);
        return Some((Keyword::Type(Basic::Sampler(sampler)), gate, reserved));
    }
    let numeric = match *word.as_bytes() {
        [b'm', b'a', b't', size @ b'2'..=b'4'] => Numeric::matrix(size - b'0', size - b'0'),
        [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] => {
            let matrix = Numeric::matrix(columns - b'0', rows - b'0');
            return Some((Keyword::Type(Basic::Numeric(matrix)), V120.only(), NOWHERE));
        }
        [ref prefix @ .., b'v', b'e', b'c', size @ b'2'..=b'4'] => Numeric::vector(prefixed(prefix)?, size - b'0'),
        _ => {
            let scalars =
                [("float", Scalar::Float), ("int", Scalar::Int), ("uint", Scalar::Uint), ("bool", Scalar::Bool)];
            Numeric::vector(scalars.into_iter().find(|&(name, _)| name == word)?.1, 1)
        }
    };
    let since = if numeric.scalar == Scalar::Uint { V130 } else { ALWAYS };
    Some((Keyword::Type(Basic::Numeric(numeric)), since.only(), NOWHERE))
}

fn prefixed(prefix: &[u8]) -> Option<Scalar> {
    match prefix {
        b"" => Some(Scalar::Float),
        b"i" => Some(Scalar::Int),
        b"u" => Some(Scalar::Uint),
        b"b" => Some(Scalar::Bool),
        _ => None,
    }
}

fn sampler(word: &str) -> Option<SamplerType> {
    let (prefix, rest) = word.split_once("sampler")?;
    let scalar = prefixed(prefix.as_bytes()).filter(|&scalar| scalar != Scalar::Bool)?;
    let name = rest.strip_suffix("Shadow").unwrap_or(rest);
    let (shape, _) = SamplerDim::NAMES.into_iter().find(|&(_, spelling)| spelling == name)?;
    let shadow = name != rest;
    (!shadow || scalar == Scalar::Float && shape.is_filtered() && shape != SamplerDim::D3).then_some(SamplerType {
        shape,
        scalar,
        shadow,
    })
}

fn sampler_availability(SamplerType { shape, scalar, shadow }: SamplerType) -> (Gate, Since) {
    const ES3: Since = Since(NEVER, 300);
    const DESKTOP_130: Since = Since(130, NEVER);
    const DESKTOP_140: Since = Since(140, NEVER);
    let is_float = scalar == Scalar::Float;
    match shape {
        SamplerDim::D1 if is_float => (DESKTOP.only(), ALWAYS),
        SamplerDim::D2 if shadow => (Since(110, 300).only(), ALWAYS),
        SamplerDim::D2 | SamplerDim::Cube if is_float && !shadow => (ALWAYS.only(), NOWHERE),
        SamplerDim::D3 if is_float => (Since(110, 300).or(Extensions::ES_TEXTURE_3D), ALWAYS),
        SamplerDim::Rect if is_float => (DESKTOP_140.or(Extensions::TEXTURE_RECTANGLE), ALWAYS),
        SamplerDim::D1Array if is_float => (DESKTOP_130.or(Extensions::TEXTURE_ARRAY), ES3),
        SamplerDim::D2Array if is_float => (V130.or(Extensions::TEXTURE_ARRAY), NOWHERE),
        SamplerDim::Buffer if is_float => (DESKTOP_140.only(), V130),
        SamplerDim::D1 | SamplerDim::D1Array => (DESKTOP_130.only(), ES3),
        SamplerDim::D2 | SamplerDim::D3 | SamplerDim::Cube | SamplerDim::D2Array => (V130.only(), NOWHERE),
        SamplerDim::Rect | SamplerDim::Buffer => (DESKTOP_140.only(), ES3),
        SamplerDim::Multisample | SamplerDim::MultisampleArray => (V150.or(Extensions::TEXTURE_MULTISAMPLE), ES3),
        SamplerDim::CubeArray => (NOWHERE.or(Extensions::TEXTURE_CUBE_MAP_ARRAY), NOWHERE),
    }
}

fn is_reserved(word: &str, dialect: &Dialect) -> bool {
    dialect.has(match word {
        "asm" | "class" | "union" | "enum" | "typedef" | "template" | "this" | "goto" | "inline" | "noinline"
        | "volatile" | "public" | "static" | "extern" | "external" | "interface" | "long" | "short" | "double"
        | "half" | "fixed" | "unsigned" | "input" | "output" | "hvec2" | "hvec3" | "hvec4" | "dvec2" | "dvec3"
        | "dvec4" | "fvec2" | "fvec3" | "fvec4" | "sampler3DRect" | "sizeof" | "cast" | "namespace" | "using" => ALWAYS,
        // Everywhere else they are reserved, although `layout` takes them.
        "packed" | "row_major" if dialect.is_es3() => NOWHERE,
        "packed" => ALWAYS,
        "superp" => Since(130, 100),
        "common" | "partition" | "active" | "filter" | "row_major" => V130,
        "image1DShadow" | "image2DShadow" | "image1DArrayShadow" | "image2DArrayShadow" => Since(130, NEVER),
        "coherent" | "restrict" | "readonly" | "writeonly" | "resource" | "atomic_uint" | "patch" | "sample"
        | "subroutine" => Since(NEVER, 300),
        _ => match word.split_once("image") {
            Some(("" | "i" | "u", "1D" | "2D" | "3D" | "Cube" | "1DArray" | "2DArray" | "Buffer")) => V130,
            _ => NOWHERE,
        },
    })
}
