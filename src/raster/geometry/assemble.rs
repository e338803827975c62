//! Primitive assembly, with a vertex cache so that a chunk shades each of its vertices once.

use std::ops::Range;

use super::chunks::PrimitiveRun;
use crate::{Elements, IndexType, Provoking, Topology, Vertices};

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
    /// The place of each element that the present run uses.
    places: Vec<u16>,
    /// By the low bits of a vertex: the vertex in the high half, and below it `serial` plus its place. Entries of
    /// earlier chunks and instances have lower numbers than any present one, so they need no clearing.
    cache: [u64; CACHE_SIZE],
    serial: u32,
    instance_start: usize,
}

impl Default for VertexList {
    fn default() -> Self {
        let (vertex_ids, instance_ids, places) = Default::default();
        Self { vertex_ids, instance_ids, places, cache: [0; _], serial: 1, instance_start: 0 }
    }
}

impl VertexList {
    fn start_chunk(&mut self) {
        self.serial += self.vertex_ids.len() as u32;
        if self.serial > i32::MAX as u32 {
            self.cache.fill(0);
            self.serial = 1;
        }
        self.vertex_ids.clear();
        self.instance_ids.clear();
    }

    /// Appends to `places`. Whether a vertex is new follows no pattern in most meshes, so nothing branches on it.
    #[inline(always)]
    fn place_through_cache(&mut self, vertices: impl ExactSizeIterator<Item = u32>) {
        let start = self.instance_start;
        let (mut known, lowest) = ((self.vertex_ids.len() - start) as u64, u64::from(self.serial) + start as u64);
        self.vertex_ids.resize(self.vertex_ids.len() + vertices.len(), 0);
        let (ids, cache, first) = (&mut self.vertex_ids[start..], &mut self.cache, self.places.len());
        self.places.resize(first + vertices.len(), 0);
        for (vertex, place) in vertices.zip(&mut self.places[first..]) {
            let (entry, key) = (&mut cache[vertex as usize % CACHE_SIZE], u64::from(vertex) << 32 | lowest);
            let found = entry.wrapping_sub(key);
            let in_instance = found.min(known);
            ids[known as usize] = vertex;
            (*entry, *place) = (key + in_instance, (start as u64 + in_instance) as u16);
            known += u64::from(found > u16::MAX.into());
        }
        self.vertex_ids.truncate(start + known as usize);
    }

    /// Appends the places of some elements to `places`.
    fn place(&mut self, elements: &Elements, positions: Range<u32>) {
        match *elements {
            Elements::Run { first, .. } => {
                let next = self.vertex_ids.len();
                self.places.extend((next..next + positions.len()).map(|place| place as u16));
                self.vertex_ids.extend(positions.map(|position| first.wrapping_add(position)));
            }
            Elements::Indexed(indices) => {
                let size = indices.kind.bytes();
                let bytes = &indices.bytes[positions.start as usize * size..positions.end as usize * size];
                macro_rules! place_as {
                    ($index:ty) => {{
                        let vertex = |&bytes| u32::from(<$index>::from_ne_bytes(bytes));
                        let vertices = bytes.as_chunks().0.iter().map(vertex);
                        self.place_through_cache(vertices.map(|index| index.wrapping_add_signed(indices.base_vertex)))
                    }};
                }
                match indices.kind {
                    IndexType::U8 => place_as!(u8),
                    IndexType::U16 => place_as!(u16),
                    IndexType::U32 => place_as!(u32),
                }
            }
        }
    }

    /// Gives places to the elements of a run, whose first and last primitives have these positions in the strip. The
    /// result finds the place of any position.
    fn place_run(&mut self, vertices: &Vertices, run: &PrimitiveRun, ends: [&[u32]; 2]) -> impl Fn(u32) -> u16 {
        if self.instance_ids.last() != Some(&run.instance) {
            self.instance_start = self.vertex_ids.len();
        }
        self.places.clear();
        let (start, length) = (run.strip.start, run.strip.len() as u32);
        let skipped = if vertices.topology.returns_to_first_vertex() {
            let low = run.primitives.start.max(1);
            self.place(&vertices.elements, start..start + 1);
            self.place(&vertices.elements, start + low..start + run.primitives.end.saturating_add(2).min(length));
            low - 1
        } else {
            let low = ends[0].iter().copied().fold(u32::MAX, u32::min);
            let high = ends[1].iter().copied().fold(0, u32::max);
            self.place(&vertices.elements, start + low..start + high + 1);
            low
        };
        self.instance_ids.resize(self.vertex_ids.len(), run.instance);
        let places = &self.places[..];
        move |position| places[position.saturating_sub(skipped) as usize]
    }

    pub fn assemble(
        &mut self,
        vertices: &Vertices,
        runs: &[PrimitiveRun],
        provoking: Provoking,
        out: &mut Vec<Assembled>,
    ) {
        self.start_chunk();
        // The last run of a draw with no restarts, its vertices and its primitives. The next instance may repeat it.
        let mut model: Option<(&PrimitiveRun, Range<usize>, Range<usize>)> = None;
        for run in runs {
            let (first_vertex, first_primitive) = (self.vertex_ids.len(), out.len());
            if let Some((_, ids, primitives)) = model.clone().filter(|(model, ..)| model.primitives == run.primitives) {
                let shift = (first_vertex - ids.start) as u16;
                self.vertex_ids.extend_from_within(ids);
                self.instance_ids.resize(self.vertex_ids.len(), run.instance);
                out.extend_from_within(primitives);
                for copy in &mut out[first_primitive..] {
                    copy.corners = copy.corners.map(|place| place + shift);
                }
                continue;
            }
            let (Range { start, end }, length) = (run.primitives.clone(), run.strip.len() as u32);
            let ends = [start, end - 1].map(|index| vertices.topology.corner_positions(index, length, provoking).0);
            let place = self.place_run(vertices, run, [&ends[0], &ends[1]]);
            // The commonest topologies get loops in which they are constant.
            macro_rules! assemble_as {
                ($topology:expr) => {
                    out.extend((start..end).map(|index| {
                        let ([a, b, c], edges) = $topology.corner_positions(index, length, provoking);
                        let (corners, resets_stipple) =
                            ([place(a), place(b), place(c)], $topology.resets_stipple(index));
                        Assembled { corners, edges, resets_stipple, id: run.first_id + $topology.primitive_id(index) }
                    }))
                };
            }
            match vertices.topology {
                Topology::Triangles => assemble_as!(Topology::Triangles),
                Topology::Points => assemble_as!(Topology::Points),
                topology => assemble_as!(topology),
            }
            drop(place);
            if length == vertices.elements.count() {
                model = Some((run, first_vertex..self.vertex_ids.len(), first_primitive..out.len()));
            }
        }
    }

    pub fn assemble_inputs(
        &mut self,
        vertices: &Vertices,
        runs: &[PrimitiveRun],
        provoking: Provoking,
        out: &mut Vec<InputPrimitive>,
    ) {
        self.start_chunk();
        for run in runs {
            let positions = |index| vertices.topology.input_positions(index, run.strip.len() as u32, provoking);
            let ends = [run.primitives.start, run.primitives.end - 1].map(positions);
            let place = self.place_run(vertices, run, [&ends[0], &ends[1]]);
            let input = |index| InputPrimitive { vertices: positions(index).map(&place), id: run.first_id + index };
            out.extend(run.primitives.clone().map(input));
        }
    }
}
