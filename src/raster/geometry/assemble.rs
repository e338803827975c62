//! Primitive assembly, with a vertex cache so that a chunk shades each of its vertices once.

use super::chunks::PrimitiveRun;
use crate::{Elements, Provoking, Vertices};

/// A point, line or triangle before clipping. Points and lines repeat their last corner.
#[derive(Clone, Copy, Debug)]
pub struct Assembled {
    pub corners: [u16; 3],
    /// A bit for each corner at which a boundary edge starts.
    pub edges: u8,
    pub resets_stipple: bool,
    pub id: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct InputPrimitive {
    pub vertices: [u16; 6],
    pub id: u32,
}

const CACHE_SIZE: usize = 1024;

/// The vertices to shade, in the order of their places in the chunk.
pub struct VertexList {
    pub vertex_ids: Vec<u32>,
    pub instance_ids: Vec<u32>,
    /// The place where a vertex with these low bits was last put. Entries are checked, so they never need clearing.
    cache: [u16; CACHE_SIZE],
    instance_start: usize,
}

impl Default for VertexList {
    fn default() -> Self {
        Self { vertex_ids: Vec::new(), instance_ids: Vec::new(), cache: [0; _], instance_start: 0 }
    }
}

impl VertexList {
    #[inline(always)]
    fn place(&mut self, vertex: u32) -> u16 {
        let entry = &mut self.cache[vertex as usize % CACHE_SIZE];
        let place = usize::from(*entry);
        if place < self.instance_start || self.vertex_ids.get(place) != Some(&vertex) {
            *entry = self.vertex_ids.len() as u16;
            self.vertex_ids.push(vertex);
        }
        *entry
    }

    /// Calls `emit` with the places of each primitive's vertices, whose positions in the strip `positions` gives.
    #[inline(always)]
    fn gather<const N: usize, T>(
        &mut self,
        vertices: &Vertices,
        runs: &[PrimitiveRun],
        positions: impl Fn(u32, u32) -> ([u32; N], T),
        mut emit: impl FnMut(&PrimitiveRun, u32, [u16; N], T),
    ) {
        self.vertex_ids.clear();
        self.instance_ids.clear();
        for run in runs {
            if self.instance_ids.last() != Some(&run.instance) {
                self.instance_start = self.vertex_ids.len();
            }
            let (start, length) = (run.strip.start, run.strip.len() as u32);
            // Plain runs use every vertex between their ends, so they need no cache.
            let mut run_offset = None;
            if let (Elements::Run { first, .. }, false) =
                (vertices.elements, vertices.topology.returns_to_first_vertex())
            {
                let low = positions(run.primitives.start, length).0.into_iter().fold(u32::MAX, u32::min);
                let high = positions(run.primitives.end - 1, length).0.into_iter().fold(0, u32::max);
                run_offset = Some((self.vertex_ids.len() as u32).wrapping_sub(low));
                self.vertex_ids.extend((low..high + 1).map(|position| first.wrapping_add(position)));
            }
            for index in run.primitives.clone() {
                let (positions, extra) = positions(index, length);
                let mut places = [0; N];
                for (place, position) in places.iter_mut().zip(positions) {
                    *place = match (run_offset, &vertices.elements) {
                        (Some(offset), _) => position.wrapping_add(offset) as u16,
                        (None, Elements::Run { first, .. }) => self.place(first.wrapping_add(position)),
                        (None, Elements::Indexed(indices)) => {
                            self.place(indices.get(start + position).wrapping_add_signed(indices.base_vertex))
                        }
                    };
                }
                emit(run, index, places, extra);
            }
            self.instance_ids.resize(self.vertex_ids.len(), run.instance);
        }
    }

    pub fn assemble(
        &mut self,
        vertices: &Vertices,
        runs: &[PrimitiveRun],
        provoking: Provoking,
        out: &mut Vec<Assembled>,
    ) {
        let topology = vertices.topology;
        self.gather(
            vertices,
            runs,
            #[inline(always)]
            |index, length| topology.corner_positions(index, length, provoking),
            |run, index, corners, edges| {
                let id = run.first_id + topology.primitive_id(index);
                out.push(Assembled { corners, edges, resets_stipple: topology.resets_stipple(index), id });
            },
        );
    }

    pub fn assemble_inputs(
        &mut self,
        vertices: &Vertices,
        runs: &[PrimitiveRun],
        provoking: Provoking,
        out: &mut Vec<InputPrimitive>,
    ) {
        self.gather(
            vertices,
            runs,
            |index, length| (vertices.topology.input_positions(index, length, provoking), ()),
            |run, index, vertices, ()| out.push(InputPrimitive { vertices, id: run.first_id + index }),
        );
    }
}
