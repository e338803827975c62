//! Runs a geometry shader over the primitives of a chunk.

use arrayvec::ArrayVec;
use tepui_program::GeometryLayout;
use tepui_shader::{Batch, Emitter, LANES, Mask, Outputs, Row, Slot};

use super::assemble::{Assembled, InputPrimitive};
use super::vertex_store::VertexStore;
use crate::lanes::{first_lanes, lanes_in};
use crate::link::{VertexLayout, VertexStage};
use crate::{Provoking, Topology};

/// What one lane has emitted. Lanes emit in step, but their primitives are drawn one lane after the other.
#[derive(Default)]
struct Emitted {
    vertices: Vec<u16>,
    strip_ends: Vec<usize>,
}

#[derive(Default)]
pub struct GeometryRunner {
    pub inputs: Vec<InputPrimitive>,
    pub input_vertices: VertexStore,
    lanes: Vec<Emitted>,
}

impl GeometryRunner {
    /// Runs the one batch of primitives that a chunk holds, adding its vertices to `store`.
    pub fn run(
        &mut self,
        batch: &mut Batch,
        input_layout: &VertexLayout,
        (stage, layout): &(VertexStage, GeometryLayout),
        store: &mut VertexStore,
    ) {
        for (input, row) in stage.program.inputs().iter().zip(batch.inputs_mut()) {
            let word = input_layout.word(input.slot);
            for (lane, primitive) in row.0.iter_mut().zip(&self.inputs) {
                let vertex = self.input_vertices.get(primitive.vertices[usize::from(input.vertex) % 6].into());
                *lane = match input.slot {
                    Slot::PRIMITIVE_ID => primitive.id,
                    _ => word.map_or(0, |word| vertex[word].to_bits()),
                };
            }
        }
        self.lanes.resize_with(LANES, Emitted::default);
        for lane in &mut self.lanes {
            lane.vertices.clear();
            lane.strip_ends.clear();
        }
        let max_vertices = (layout.max_vertices as usize).min(usize::from(u16::MAX) / LANES);
        let mut collector = Collector { lanes: &mut self.lanes, layout: &stage.layout, store, max_vertices };
        batch.run_geometry(first_lanes(self.inputs.len()), &mut collector);
    }

    pub fn assemble(&self, topology: Topology, provoking: Provoking, out: &mut Vec<Assembled>) {
        for (lane, input) in self.lanes.iter().zip(&self.inputs) {
            let mut start = 0;
            for &end in lane.strip_ends.iter().chain([&lane.vertices.len()]) {
                let strip = &lane.vertices[start..end];
                out.extend((0..topology.primitives(strip.len() as u32)).map(|index| {
                    let (positions, edges) = topology.corner_positions(index, strip.len() as u32, provoking);
                    let corners = positions.map(|position| strip[position as usize]);
                    Assembled { corners, edges, resets_stipple: topology.resets_stipple(index), id: input.id }
                }));
                start = end;
            }
        }
    }
}

struct Collector<'a> {
    lanes: &'a mut [Emitted],
    layout: &'a VertexLayout,
    store: &'a mut VertexStore,
    max_vertices: usize,
}

impl Emitter for Collector<'_> {
    fn vertex(&mut self, mask: Mask, outputs: &Outputs) {
        let rows: ArrayVec<&Row, { Slot::ATTRIBUTE.index() }> =
            self.layout.slots.iter().map(|&slot| outputs.get(slot)).collect();
        for lane in lanes_in(mask) {
            let vertices = &mut self.lanes[lane].vertices;
            if vertices.len() < self.max_vertices {
                vertices.push(self.store.push_lane(self.layout, lane, &rows) as u16);
            }
        }
    }

    fn end_primitive(&mut self, mask: Mask) {
        for lane in lanes_in(mask) {
            let lane = &mut self.lanes[lane];
            if lane.strip_ends.last() != Some(&lane.vertices.len()) {
                lane.strip_ends.push(lane.vertices.len());
            }
        }
    }
}
