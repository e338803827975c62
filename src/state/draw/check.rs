//! Validation that every draw call shares.

use super::prepared::Purpose;
use crate::{Context, GlEnum, Result, bail, gl_enum, gl_error};
use tepui_program::{GeometryInput, GeometryLayout, GeometryOutput};
use tepui_raster::Topology;

gl_enum! {
    pub enum PrimitiveMode {
        Points = POINTS,
        Lines = LINES,
        LineLoop = LINE_LOOP,
        LineStrip = LINE_STRIP,
        Triangles = TRIANGLES,
        TriangleStrip = TRIANGLE_STRIP,
        TriangleFan = TRIANGLE_FAN,
        Quads = QUADS in COMPAT,
        QuadStrip = QUAD_STRIP in COMPAT,
        Polygon = POLYGON in COMPAT,
        LinesAdjacency = LINES_ADJACENCY in DESKTOP,
        LineStripAdjacency = LINE_STRIP_ADJACENCY in DESKTOP,
        TrianglesAdjacency = TRIANGLES_ADJACENCY in DESKTOP,
        TriangleStripAdjacency = TRIANGLE_STRIP_ADJACENCY in DESKTOP,
    }
}

impl PrimitiveMode {
    pub fn topology(self) -> Topology {
        match self {
            Self::Points => Topology::Points,
            Self::Lines => Topology::Lines,
            Self::LineLoop => Topology::LineLoop,
            Self::LineStrip => Topology::LineStrip,
            Self::Triangles => Topology::Triangles,
            Self::TriangleStrip => Topology::TriangleStrip,
            Self::TriangleFan => Topology::TriangleFan,
            Self::Quads => Topology::Quads,
            Self::QuadStrip => Topology::QuadStrip,
            Self::Polygon => Topology::Polygon,
            Self::LinesAdjacency => Topology::LinesAdjacency,
            Self::LineStripAdjacency => Topology::LineStripAdjacency,
            Self::TrianglesAdjacency => Topology::TrianglesAdjacency,
            Self::TriangleStripAdjacency => Topology::TriangleStripAdjacency,
        }
    }

    fn feeds(self, input: GeometryInput) -> bool {
        self.topology().primitive() == input && !matches!(self, Self::Quads | Self::QuadStrip | Self::Polygon)
    }
}

pub(super) fn corners_of(output: GeometryOutput) -> usize {
    match output {
        GeometryOutput::Points => 1,
        GeometryOutput::LineStrip => 2,
        GeometryOutput::TriangleStrip => 3,
    }
}

impl Context {
    /// Everything that can be wrong with a draw, whatever its vertices are.
    pub fn check_draw(&self, mode: u32) -> Result<Topology> {
        let topology = self.check_primitives(mode)?;
        self.check_drawable().map(|()| topology)
    }

    /// That of the program's geometry shader, if it has one.
    #[inline]
    pub(crate) fn geometry_layout(&self) -> Option<GeometryLayout> {
        if let Some(prepared) = self.derived().draw.as_ref().filter(|it| matches!(it.purpose, Purpose::Primitives(_))) {
            return prepared.linked.geometry_layout();
        }
        self.executable()?.borrow().linked.pipeline.geometry.as_ref().map(|(_, layout)| *layout)
    }

    /// Whether the geometry shader and transform feedback take these primitives.
    pub(crate) fn check_primitives(&self, mode: u32) -> Result<Topology> {
        let mode: PrimitiveMode = self.api.parse("mode", mode)?;
        let geometry = self.geometry_layout();
        if let Some(layout) = geometry.filter(|layout| !mode.feeds(layout.input)) {
            let fitting =
                PrimitiveMode::ALL.iter().filter(|mode| mode.feeds(layout.input)).map(PrimitiveMode::to_string);
            let fitting = fitting.collect::<Vec<_>>().join(" or ");
            return Err(gl_error!(InvalidOperation, "mode is {mode}, but the geometry shader takes {fitting}"));
        }
        if let Some(recording) = self.feedback.bound.running() {
            // ES 3.0 wants the very same mode. ES 3.2 dropped that rule, and programs rely on its absence.
            let (recorded, corners) = (recording.mode, recording.mode.corners());
            match geometry {
                Some(layout) if corners_of(layout.output) != corners => {
                    bail!(
                        InvalidOperation,
                        "transform feedback records {recorded}, which the geometry shader does not emit"
                    )
                }
                None if mode.topology().corners() != corners => {
                    bail!(InvalidOperation, "transform feedback records {recorded}, which {mode} does not make")
                }
                _ => {}
            }
            self.feedback.bound.check_unmapped()?;
        }
        Ok(mode.topology())
    }
}
