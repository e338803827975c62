//! The plain description of a linked pipeline.

use std::sync::Arc;

use tepui_shader::{Shader, Slot};

/// The stages of a draw. They agree on varyings by using the same [`Slot`]s, so stages of different origin mix.
///
/// A linker leaves out the stages that a program lacks. Fixed function may then fill them in.
#[derive(Clone, Debug, Default)]
pub struct Pipeline {
    pub vertex: Option<Arc<Shader>>,
    pub geometry: Option<(Arc<Shader>, GeometryLayout)>,
    pub fragment: Option<Arc<Shader>>,
    /// What transform feedback records of the last vertex stage, for each of its buffers.
    pub captures: Vec<Capture>,
}

/// The words that each vertex appends to one transform feedback buffer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Capture {
    pub slots: Vec<Slot>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GeometryLayout {
    pub input: GeometryInput,
    pub output: GeometryOutput,
    pub max_vertices: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeometryInput {
    Points,
    Lines,
    LinesAdjacency,
    Triangles,
    TrianglesAdjacency,
}

impl GeometryInput {
    pub const fn vertices(self) -> usize {
        match self {
            Self::Points => 1,
            Self::Lines => 2,
            Self::Triangles => 3,
            Self::LinesAdjacency => 4,
            Self::TrianglesAdjacency => 6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GeometryOutput {
    Points,
    LineStrip,
    TriangleStrip,
}
