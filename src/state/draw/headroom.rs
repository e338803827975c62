//! Refuses a draw with `GL_OUT_OF_MEMORY` before it starts, if it might outgrow the allocator's reserve. The compiler
//! and the rasterizer allocate as they go, and cannot stop halfway.
//!
//! Both checks tell whether the draw counts on room that was found just now, and so must be painted at once.

use crate::Result;
use tepui_base::memory::{self, LARGEST_LOAN, RESERVE_BYTES};
use tepui_program::LinkedProgram;
use tepui_raster::{LinkedPipeline, Rasterizer, Vertices};

/// For each operation of a program: its compiled forms and its registers.
const OPERATION_BYTES: usize = 512;

pub(super) fn check_program(program: &LinkedProgram) -> Result<bool> {
    check(program.operations * OPERATION_BYTES, RESERVE_BYTES / 2)
}

#[inline]
pub(super) fn check_vertices(linked: &LinkedPipeline, vertices: &Vertices) -> Result<bool> {
    // Vectors are at least half full.
    check(2 * Rasterizer::least_wave_bytes(linked, vertices), LARGEST_LOAN)
}

#[inline]
fn check(bytes: usize, allowance: usize) -> Result<bool> {
    if bytes > allowance {
        memory::check_room(bytes)?;
    }
    Ok(bytes > allowance)
}
