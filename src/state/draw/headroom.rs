//! A draw cannot stop halfway for lack of memory, so one that might outgrow the allocator's reserve asks first.

use super::prepared::PreparedDraw;
use crate::Result;
use std::cell::Cell;
use tepui_base::memory::{self, RESERVE_BYTES};
use tepui_program::LinkedProgram;
use tepui_raster::Vertices;

/// For each operation of a program: its compiled forms and its registers.
const OPERATION_BYTES: usize = 512;
const OPERATIONS_THAT_FIT: usize = 1 << 15;
/// How many vertices the rasterizer holds at once, or how many primitives before a geometry shader.
const VERTICES_IN_FLIGHT: usize = 1 << 16;
const GEOMETRY_INPUTS_IN_FLIGHT: usize = 1 << 12;
const FIXED_FUNCTION_OUTPUTS: usize = 48;

pub(super) fn check_program(program: &LinkedProgram) -> Result<()> {
    if program.operations > OPERATIONS_THAT_FIT {
        memory::check_room(program.operations * OPERATION_BYTES)?;
    }
    Ok(())
}

#[inline]
pub(super) fn check_vertices(prepared: &PreparedDraw, vertices: &Vertices, largest_draw: &Cell<usize>) -> Result<()> {
    const ALWAYS_FIT: usize = 64;
    let count = (vertices.elements.count() as usize).saturating_mul(vertices.instances as usize);
    if count <= ALWAYS_FIT {
        return Ok(());
    }
    let executable = prepared.executable.as_ref().map(|it| it.borrow());
    let pipeline = executable.as_ref().map(|it| &it.linked.pipeline);
    let (held, shader) = match pipeline.and_then(|it| it.geometry.as_ref()) {
        Some((shader, layout)) => (count.min(GEOMETRY_INPUTS_IN_FLIGHT) * layout.max_vertices as usize, Some(shader)),
        None => (count.min(VERTICES_IN_FLIGHT), pipeline.and_then(|it| it.vertex.as_ref())),
    };
    // Each has its outputs and a share of a primitive, in vectors that are at least half full.
    let bytes = |outputs: usize| held * 2 * (4 * outputs + 48);
    if bytes(tepui_shader::Slot::COUNT) > RESERVE_BYTES / 2 {
        let outputs = shader.map_or(FIXED_FUNCTION_OUTPUTS, |shader| shader.outputs().iter().count());
        if bytes(outputs) > largest_draw.get() {
            memory::check_room(bytes(outputs).saturating_sub(RESERVE_BYTES / 2))?;
            largest_draw.set(bytes(outputs));
        }
    }
    Ok(())
}
