//! Reading qualifiers, in the order that GLSL 3.30 section 4.7 demands, or in any with ARB_shading_language_420pack.

use tepui_program::{GeometryInput, GeometryOutput};

use super::Parser;
use super::keywords::{Keyword, StorageWord};
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{Extensions, Gate, NEVER, NOWHERE, PACK_420, Since, V140, V150};
use crate::preprocess::token::{Punct, TokenKind};
use crate::tree::{BlockLayout, BlockPacking, FragCoordLayout, Interpolation, VariableQualifiers};
use crate::types::Precision;

pub(super) const UNIFORM_BLOCKS: Gate = V140.or(Extensions::UNIFORM_BUFFER_OBJECT);
pub(super) const FRAG_COORD_LAYOUT: Gate = Since(150, NEVER).or(Extensions::FRAGMENT_COORD_CONVENTIONS);

/// One entry of `layout(...)`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum LayoutId {
    Location(u32),
    Index(u32),
    Binding(u32),
    Packing(BlockPacking),
    RowMajor(bool),
    OriginUpperLeft,
    PixelCenterInteger,
    /// `points` is both an input and an output primitive.
    Primitive(Option<GeometryInput>, Option<GeometryOutput>),
    MaxVertices(u32),
}

#[derive(Clone, Default)]
pub(super) struct Qualifiers {
    pub at: Location,
    pub storage: Option<StorageWord>,
    pub interpolation: Option<Interpolation>,
    pub centroid: bool,
    pub invariant: bool,
    pub precision: Option<Precision>,
    pub layout: Vec<LayoutId>,
}

impl Qualifiers {
    pub fn has_only_precision(&self) -> bool {
        self.storage.is_none() && self.layout.is_empty() && !self.shapes_varying()
    }

    /// Whether there is a qualifier that only a value passed between stages can have.
    pub fn shapes_varying(&self) -> bool {
        self.interpolation.is_some() || self.centroid || self.invariant
    }

    pub fn of_variable(&self) -> VariableQualifiers {
        let Self { interpolation, centroid, invariant, precision, .. } = *self;
        let mut kept =
            VariableQualifiers { interpolation, centroid, invariant, precision, ..VariableQualifiers::default() };
        for id in &self.layout {
            match *id {
                LayoutId::Location(location) => kept.location = Some(location),
                LayoutId::Index(index) => kept.index = Some(index),
                LayoutId::Binding(binding) => kept.binding = Some(binding),
                _ => {}
            }
        }
        kept
    }

    /// Applies the layout of a uniform block, or of a member, on top of what it inherits.
    pub fn block_layout(&self, mut layout: BlockLayout) -> Result<BlockLayout> {
        for id in &self.layout {
            match *id {
                LayoutId::Packing(packing) => layout.packing = packing,
                LayoutId::RowMajor(row_major) => layout.row_major = row_major,
                LayoutId::Binding(_) => {}
                _ => reject!(
                    self.at,
                    "uniform blocks take only `shared`, `packed`, `std140`, `row_major`, `column_major` and `binding`"
                ),
            }
        }
        Ok(layout)
    }

    pub fn frag_coord_layout(&self) -> FragCoordLayout {
        FragCoordLayout {
            origin_upper_left: self.layout.contains(&LayoutId::OriginUpperLeft),
            pixel_center_integer: self.layout.contains(&LayoutId::PixelCenterInteger),
        }
    }
}

impl Parser {
    pub(super) fn qualifiers(&mut self) -> Result<Qualifiers> {
        const CENTROID_RANK: u8 = 3;
        let mut qualifiers = Qualifiers { at: self.here(), ..Qualifiers::default() };
        let is_any_order = self.dialect.has(PACK_420);
        // A bit for each rank so far.
        let mut seen = 0u8;
        loop {
            let token = self.peek();
            let rank = match self.keyword() {
                Some(Keyword::Layout) if is_any_order || qualifiers.layout.is_empty() && seen >> CENTROID_RANK == 0 => {
                    self.layout(&mut qualifiers.layout)?;
                    continue;
                }
                Some(Keyword::Layout) => 0,
                Some(Keyword::Invariant) => {
                    qualifiers.invariant = true;
                    1
                }
                Some(Keyword::Interpolation(interpolation)) => {
                    qualifiers.interpolation = Some(interpolation);
                    2
                }
                Some(Keyword::Centroid) => {
                    qualifiers.centroid = true;
                    CENTROID_RANK
                }
                Some(Keyword::Storage(storage)) => {
                    qualifiers.storage = Some(storage);
                    4
                }
                Some(Keyword::PrecisionQualifier(precision)) => {
                    qualifiers.precision = Some(precision);
                    5
                }
                _ => return Ok(qualifiers),
            };
            if is_any_order && seen >> rank & 1 != 0 {
                reject!(token.at, "{} is the second qualifier of its kind", self.symbols.describe(token.kind));
            }
            if !is_any_order && (rank == 0 || seen >> rank != 0) {
                reject!(
                    token.at,
                    "{} is out of place: the order is `invariant`, interpolation, layout, `centroid`, storage, precision, \
                     with at most one of each",
                    self.symbols.describe(token.kind)
                );
            }
            seen |= 1 << rank;
            self.advance();
        }
    }

    pub(super) fn precision_qualifier(&mut self) -> Option<Precision> {
        let Some(Keyword::PrecisionQualifier(precision)) = self.keyword() else { return None };
        self.advance();
        Some(precision)
    }

    /// Adds the entries of one `layout(...)`.
    fn layout(&mut self, ids: &mut Vec<LayoutId>) -> Result<()> {
        self.advance();
        self.expect(Punct::OpenParen)?;
        loop {
            let (at, id) = (self.here(), self.layout_id()?);
            // A later entry overrides an earlier one of its kind.
            if let Some(earlier) = ids.iter().position(|old| std::mem::discriminant(old) == std::mem::discriminant(&id))
                && let old @ LayoutId::Primitive(..) = ids.remove(earlier)
                && (old != id || !self.dialect.has(PACK_420))
            {
                reject!(at, "a layout takes only one primitive");
            }
            ids.push(id);
            if !self.eat(Punct::Comma) {
                return self.expect(Punct::CloseParen);
            }
        }
    }

    fn layout_id(&mut self) -> Result<LayoutId> {
        let token = self.peek();
        let TokenKind::Name(symbol) = token.kind else { return Err(self.unexpected("a layout qualifier")) };
        self.advance();
        // Only GLSL ES minds the case (GLSL 3.30 section 4.3.8).
        let name = self.symbols.text(symbol);
        let name = if self.dialect.is_es() { name.to_string() } else { name.to_ascii_lowercase() };
        let input = |input| (LayoutId::Primitive(Some(input), None), V150.only());
        let output = |output| (LayoutId::Primitive(None, Some(output)), V150.only());
        let located = Since(330, 300).or(Extensions::EXPLICIT_ATTRIB_LOCATION);
        let indexed = if self.dialect.is_es() { NOWHERE.or(Extensions::ES_BLEND_FUNC_EXTENDED) } else { located };
        let (id, gate) = match name.as_str() {
            "location" => (LayoutId::Location(self.layout_value()?), located),
            "index" => (LayoutId::Index(self.layout_value()?), indexed),
            "binding" => (LayoutId::Binding(self.layout_value()?), PACK_420),
            "max_vertices" => (LayoutId::MaxVertices(self.layout_value()?), V150.only()),
            "shared" => (LayoutId::Packing(BlockPacking::Shared), UNIFORM_BLOCKS),
            "packed" => (LayoutId::Packing(BlockPacking::Packed), UNIFORM_BLOCKS),
            "std140" => (LayoutId::Packing(BlockPacking::Std140), UNIFORM_BLOCKS),
            "row_major" => (LayoutId::RowMajor(true), UNIFORM_BLOCKS),
            "column_major" => (LayoutId::RowMajor(false), UNIFORM_BLOCKS),
            "origin_upper_left" => (LayoutId::OriginUpperLeft, FRAG_COORD_LAYOUT),
            "pixel_center_integer" => (LayoutId::PixelCenterInteger, FRAG_COORD_LAYOUT),
            "points" => (LayoutId::Primitive(Some(GeometryInput::Points), Some(GeometryOutput::Points)), V150.only()),
            "lines" => input(GeometryInput::Lines),
            "lines_adjacency" => input(GeometryInput::LinesAdjacency),
            "triangles" => input(GeometryInput::Triangles),
            "triangles_adjacency" => input(GeometryInput::TrianglesAdjacency),
            "line_strip" => output(GeometryOutput::LineStrip),
            "triangle_strip" => output(GeometryOutput::TriangleStrip),
            _ => reject!(token.at, "`{name}` is not a layout qualifier of {}", self.dialect.version),
        };
        self.require(gate, token.at, format_args!("`layout({name})`"))?;
        Ok(id)
    }

    fn layout_value(&mut self) -> Result<u32> {
        self.expect(Punct::Assign)?;
        let token = self.peek();
        let TokenKind::Number(text) = token.kind else { return Err(self.unexpected("an integer literal")) };
        self.advance();
        let literal = self.number(text, token.at)?;
        match self.constant_integer(literal).map(u32::try_from) {
            Some(Ok(value)) => Ok(value),
            _ => reject!(token.at, "a layout qualifier's value must be an integer, and not negative"),
        }
    }
}

/// An array takes consecutive bindings. `limit` comes with its name.
pub(super) fn check_binding(binding: Option<u32>, length: Option<u32>, limit: (u32, &str), at: Location) -> Result<()> {
    let last = binding.map_or(0, |first| u64::from(first) + u64::from(length.unwrap_or(1)) - 1);
    if last >= limit.0.into() {
        reject!(at, "this needs binding {last}, but {} is {}", limit.1, limit.0);
    }
    Ok(())
}
