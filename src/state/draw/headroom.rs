//! Refuses a draw with `GL_OUT_OF_MEMORY` before it starts, if it might outgrow the allocator's reserve. The compiler
//! and the rasterizer allocate as they go, and cannot stop halfway.

use super::prepared::PreparedDraw;
use crate::Result;
use std::cell::Cell;
use tepui_base::memory::{self, RESERVE_BYTES};
use tepui_program::LinkedProgram;
use tepui_raster::Vertices;
use tepui_shader::Slot;

/// The part of the reserve that a draw may count on without asking.
const ALLOWANCE: usize = RESERVE_BYTES / 2;
/// For each operation of a program: its compiled forms and its registers.
const OPERATION_BYTES: usize = 512;
/// How many vertices the rasterizer holds at once, or how many primitives before a geometry shader.
const VERTICES_IN_FLIGHT: usize = 1 << 16;
const GEOMETRY_INPUTS_IN_FLIGHT: usize = 1 << 12;
/// A draw of up to this many vertices fits the allowance with any shader.
const SMALL_DRAW: usize = 64;
const FIXED_FUNCTION_OUTPUTS: usize = 48;

pub(super) fn check_program(program: &LinkedProgram) -> Result<()> {
    let bytes = program.operations * OPERATION_BYTES;
    if bytes > ALLOWANCE {
        memory::check_room(bytes)?;
    }
    Ok(())
}

/// `largest_draw` holds the bytes of the largest draw so far, which the rasterizer has kept.
#[inline]
pub(super) fn check_vertices(prepared: &PreparedDraw, vertices: &Vertices, largest_draw: &Cell<usize>) -> Result<()> {
    let count = (vertices.elements.count() as usize).saturating_mul(vertices.instances as usize);
    if count <= SMALL_DRAW {
        return Ok(());
    }
    let executable = prepared.executable.as_ref().map(|it| it.borrow());
    let pipeline = executable.as_ref().map(|it| &it.linked.pipeline);
    let (held, shader) = match pipeline.and_then(|it| it.geometry.as_ref()) {
        Some((shader, layout)) => (count.min(GEOMETRY_INPUTS_IN_FLIGHT) * layout.max_vertices as usize, Some(shader)),
        None => (count.min(VERTICES_IN_FLIGHT), pipeline.and_then(|it| it.vertex.as_ref())),
    };
    // Counting the outputs is slow for a small draw, so the worst case is tried first.
    if held * vertex_bytes(Slot::COUNT) <= ALLOWANCE {
        return Ok(());
    }
    let bytes = held * vertex_bytes(shader.map_or(FIXED_FUNCTION_OUTPUTS, |shader| shader.outputs().iter().count()));
    if bytes > largest_draw.get() {
        memory::check_room(bytes.saturating_sub(ALLOWANCE))?;
        largest_draw.set(bytes);
    }
    Ok(())
}

/// A vertex's outputs and its share of a primitive, in vectors that are at least half full.
const fn vertex_bytes(outputs: usize) -> usize {
    2 * (4 * outputs + 48)
}
