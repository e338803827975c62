//! Primitive topologies: which vertices make each primitive (OpenGL 3.3 compatibility, section 2.6.1 and table 2.17).

use tepui_program::{GeometryInput, GeometryLayout, GeometryOutput};

use crate::Provoking;

const ALL_EDGES: u8 = 0b111;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topology {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    Quads,
    QuadStrip,
    Polygon,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
}

/// What a geometry shader emits.
pub const fn output_topology(layout: &GeometryLayout) -> Topology {
    match layout.output {
        GeometryOutput::Points => Topology::Points,
        GeometryOutput::LineStrip => Topology::LineStrip,
        GeometryOutput::TriangleStrip => Topology::TriangleStrip,
    }
}

impl Topology {
    /// What a geometry shader would get. Quads and polygons count as triangles.
    pub const fn primitive(self) -> GeometryInput {
        match self {
            Self::Points => GeometryInput::Points,
            Self::Lines | Self::LineLoop | Self::LineStrip => GeometryInput::Lines,
            Self::LinesAdjacency | Self::LineStripAdjacency => GeometryInput::LinesAdjacency,
            Self::TrianglesAdjacency | Self::TriangleStripAdjacency => GeometryInput::TrianglesAdjacency,
            _ => GeometryInput::Triangles,
        }
    }

    /// The vertices of each primitive, not counting adjacent ones.
    pub const fn corners(self) -> usize {
        match self.primitive() {
            GeometryInput::Points => 1,
            GeometryInput::Lines | GeometryInput::LinesAdjacency => 2,
            GeometryInput::Triangles | GeometryInput::TrianglesAdjacency => 3,
        }
    }

    /// The points, lines or triangles that `vertices` make.
    pub const fn primitives(self, vertices: u32) -> u32 {
        match self {
            Self::Points => vertices,
            Self::Lines => vertices / 2,
            Self::LineLoop if vertices < 2 => 0,
            Self::LineLoop => vertices,
            Self::LineStrip => vertices.saturating_sub(1),
            Self::Triangles => vertices / 3,
            Self::TriangleStrip | Self::TriangleFan | Self::Polygon => vertices.saturating_sub(2),
            Self::Quads => vertices / 4 * 2,
            Self::QuadStrip => vertices.saturating_sub(2) / 2 * 2,
            Self::LinesAdjacency => vertices / 4,
            Self::LineStripAdjacency => vertices.saturating_sub(3),
            Self::TrianglesAdjacency => vertices / 6,
            Self::TriangleStripAdjacency => vertices.saturating_sub(4) / 2,
        }
    }

    /// How many vertices each primitive takes, if they share none.
    pub(crate) const fn list_period(self) -> Option<u32> {
        match self {
            Self::Points => Some(1),
            Self::Lines => Some(2),
            Self::Triangles => Some(3),
            Self::Quads | Self::LinesAdjacency => Some(4),
            Self::TrianglesAdjacency => Some(6),
            _ => None,
        }
    }

    /// The number of the client's primitive to which point, line or triangle `index` belongs.
    #[inline]
    pub(crate) const fn primitive_id(self, index: u32) -> u32 {
        match self {
            Self::Quads | Self::QuadStrip => index / 2,
            Self::Polygon => 0,
            _ => index,
        }
    }

    pub(crate) const fn returns_to_first_vertex(self) -> bool {
        matches!(self, Self::LineLoop | Self::TriangleFan | Self::Polygon)
    }

    pub(crate) const fn has_edge_flags(self) -> bool {
        matches!(self, Self::Triangles | Self::Quads | Self::Polygon)
    }

    /// Whether point, line or triangle `index` starts the line stipple afresh.
    #[inline]
    pub(crate) const fn resets_stipple(self, index: u32) -> bool {
        match self {
            Self::LineLoop | Self::LineStrip | Self::LineStripAdjacency | Self::Polygon => index == 0,
            Self::Quads | Self::QuadStrip => index.is_multiple_of(2),
            _ => true,
        }
    }

    /// The corners of primitive `i` among `vertices`, with the provoking one first or last, and a bit for each corner at
    /// which a boundary edge starts. A point or line repeats its last corner.
    #[inline(always)]
    pub(crate) fn corner_positions(self, i: u32, vertices: u32, provoking: Provoking) -> ([u32; 3], u8) {
        let (first, odd) = (provoking == Provoking::First, i % 2 == 1);
        let line = |from: u32, to: u32| [from, to, to];
        let strip = || match (odd, first) {
            (false, _) => [i, i + 1, i + 2],
            (true, true) => [i, i + 2, i + 1],
            (true, false) => [i + 1, i, i + 2],
        };
        // `a` provokes by the first convention and `d` by the last.
        let quad = |[a, b, c, d]: [u32; 4]| match (odd, first) {
            (false, true) => ([a, b, c], 0b011),
            (true, true) => ([a, c, d], 0b110),
            (false, false) => ([a, b, d], 0b101),
            (true, false) => ([b, c, d], 0b011),
        };
        let corners = match self {
            Self::Triangles => [3 * i, 3 * i + 1, 3 * i + 2],
            Self::Points => [i; 3],
            Self::Lines => line(2 * i, 2 * i + 1),
            Self::LineLoop if i + 1 == vertices => line(i, 0),
            Self::LineLoop | Self::LineStrip => line(i, i + 1),
            Self::TriangleStrip => strip(),
            Self::TriangleFan if first => [i + 1, i + 2, 0],
            Self::TriangleFan => [0, i + 1, i + 2],
            Self::Quads => return quad([0, 1, 2, 3].map(|corner| i / 2 * 4 + corner)),
            Self::QuadStrip => {
                let ring = if first { [0, 1, 3, 2] } else { [2, 0, 1, 3] };
                return quad(ring.map(|corner| i / 2 * 2 + corner));
            }
            Self::Polygon => {
                let (opens, closes) = (u8::from(i == 0), u8::from(i + 3 == vertices));
                return match provoking {
                    Provoking::First => ([0, i + 1, i + 2], opens | 0b010 | closes << 2),
                    Provoking::Last => ([i + 1, i + 2, 0], 0b001 | closes << 1 | opens << 2),
                };
            }
            Self::LinesAdjacency => line(4 * i + 1, 4 * i + 2),
            Self::LineStripAdjacency => line(i + 1, i + 2),
            Self::TrianglesAdjacency => [6 * i, 6 * i + 2, 6 * i + 4],
            Self::TriangleStripAdjacency => strip().map(|position| 2 * position),
        };
        (corners, ALL_EDGES)
    }

    /// The vertices of primitive `i` in the order in which a geometry shader gets them. Unused places repeat one.
    pub(crate) fn input_positions(self, i: u32, vertices: u32, provoking: Provoking) -> [u32; 6] {
        let run = |start: u32, last: u32| [0, 1, 2, 3, 4, 5].map(|place: u32| start + place.min(last));
        match self {
            Self::LinesAdjacency => run(4 * i, 3),
            Self::LineStripAdjacency => run(i, 3),
            Self::TrianglesAdjacency => run(6 * i, 5),
            Self::TriangleStripAdjacency => {
                // Table 2.4, counted from zero.
                let before = if i == 0 { 1 } else { 2 * i - 2 };
                let after = if i + 1 == self.primitives(vertices) { 2 * i + 5 } else { 2 * i + 6 };
                match i % 2 {
                    0 => [2 * i, before, 2 * i + 2, after, 2 * i + 4, 2 * i + 3],
                    _ => [2 * i + 2, before, 2 * i, 2 * i + 3, 2 * i + 4, after],
                }
            }
            _ => {
                let ([a, b, c], _) = self.corner_positions(i, vertices, provoking);
                [a, b, c, c, c, c]
            }
        }
    }
}
