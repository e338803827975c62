//! The geometry stage: fetches, shades, assembles, clips and culls one chunk of a draw at a time.

mod assemble;
mod chunks;
mod clip;
mod cull;
mod fetch;
mod geometry_shader;
mod scene;
mod sieve;
mod stamp;
mod vertex_store;

use assemble::{Assembled, VertexList};
pub use chunks::Chunker;
use chunks::PrimitiveRun;
use cull::Culler;
use geometry_shader::GeometryRunner;
pub use scene::{Primitive, PrimitiveKind, Scene, SceneBounds, double_area, pixel_bounds, point_square};
pub use stamp::Stamp;
use tepui_base::simd::SimdLevel;
use tepui_base::vector::{QuadVector, dispatch};
use tepui_shader::{Batch, Bindings, LANES, Machine, Row, Slot};
use vertex_store::VertexStore;
pub use vertex_store::VertexWords;

use crate::job::DrawJob;
use crate::lanes::first_lanes;
use crate::link::LinkedPipeline;
use crate::view_volume::WindowVertex;
use crate::{AttributeSource, DrawStats, Vertices};

/// Enough for vertices to be reused and batches to be full, and few enough for a chunk to stay in the cache.
const CHUNK_PRIMITIVES: u32 = 384;

/// Part of a draw on its way through the geometry stage. Its storage is reused from draw to draw.
#[derive(Default)]
pub struct Chunk {
    runs: Vec<PrimitiveRun>,
    assembled: Vec<Assembled>,
    pub scene: Scene,
}

impl Chunk {
    pub fn most_primitives(linked: &LinkedPipeline) -> u32 {
        if linked.geometry.is_some() { LANES as u32 } else { CHUNK_PRIMITIVES }
    }

    /// What a chunk of so many of a draw's primitives takes, unless clipping multiplies them.
    pub fn most_bytes(linked: &LinkedPipeline, primitives: u32) -> usize {
        const PRIMITIVE_BYTES: usize = size_of::<Assembled>() + size_of::<Primitive>() + size_of::<u32>();
        let (vertices, made) = match &linked.geometry {
            Some((_, layout)) => (layout.max_vertices as usize, layout.max_vertices as usize),
            None => (3, 1),
        };
        let vertex_bytes = size_of::<f32>() * linked.layout().stride + size_of::<WindowVertex>();
        size_of::<Self>()
            + LANES / 4 * vertex_bytes
            + primitives as usize * (vertices * vertex_bytes + made * PRIMITIVE_BYTES)
    }

    pub fn refill(&mut self, chunker: &mut Chunker, linked: &LinkedPipeline) {
        chunker.take(Self::most_primitives(linked), &mut self.runs);
    }

    /// Appends whole primitives to the transform feedback buffers while all have room, and returns how many.
    pub fn capture(&self, job: &DrawJob, buffers: &mut [&mut [u8]]) -> u64 {
        let (captures, corners) = (&job.linked.captures, job.topology.corners());
        let room = captures.iter().zip(&*buffers).filter_map(|(words, bytes)| bytes.len().checked_div(4 * words.len()));
        let count = room.min().map_or(0, |vertices| (vertices / corners).min(self.assembled.len()));
        for (words, buffer) in captures.iter().zip(buffers) {
            let vertices = self.assembled[..count].iter().flat_map(|primitive| &primitive.corners[..corners]);
            let values = vertices.flat_map(|&vertex| {
                let vertex = self.scene.vertices.get(vertex.into());
                words.iter().map(|word| word.map_or(0.0, |word| vertex[word]))
            });
            let written = buffer.split_off_mut(..count * corners * words.len() * 4).unwrap_or_default();
            for (bytes, value) in written.as_chunks_mut().0.iter_mut().zip(values) {
                *bytes = value.to_ne_bytes();
            }
        }
        count as u64
    }
}

/// What one thread needs to run the geometry stage.
pub struct GeometryWorker {
    level: SimdLevel,
    vertex_machine: Machine,
    geometry_machine: Machine,
    list: VertexList,
    geometry: GeometryRunner,
    codes: Vec<u32>,
}

impl GeometryWorker {
    pub fn new(level: SimdLevel) -> Self {
        Self {
            level,
            vertex_machine: Machine::new(level),
            geometry_machine: Machine::new(level),
            list: VertexList::default(),
            geometry: GeometryRunner::default(),
            codes: Vec::new(),
        }
    }

    pub fn run(
        &mut self,
        job: &DrawJob,
        bindings: Bindings,
        vertices: &Vertices,
        chunks: &mut dyn Iterator<Item = &mut Chunk>,
    ) -> DrawStats {
        let (level, linked, provoking) = (self.level, job.linked, job.state.provoking);
        let mut batch = self.vertex_machine.bind(&linked.vertex.program, bindings);
        let mut geometry = (linked.geometry.as_ref())
            .map(|geometry| (self.geometry_machine.bind(&geometry.0.program, bindings), geometry));
        // Before it has run, a batch can have failed only to get its memory.
        if batch.ran_away() || geometry.as_ref().is_some_and(|(batch, _)| batch.ran_away()) {
            return DrawStats::OUT_OF_MEMORY;
        }
        set_constant_attributes(linked, vertices, batch.inputs_mut());

        let mut primitives_generated = 0;
        for Chunk { runs, assembled, scene } in chunks {
            assembled.clear();
            if let Some((geometry_batch, stage)) = &mut geometry {
                self.geometry.inputs.clear();
                self.list.assemble_inputs(vertices, runs, provoking, &mut self.geometry.inputs);
                shade(level, &mut batch, linked, vertices, &self.list, &mut self.geometry.input_vertices);
                scene.vertices.reset(linked.layout());
                self.geometry.run(geometry_batch, &linked.vertex.layout, stage, &mut scene.vertices);
                self.geometry.assemble(job.topology, provoking, assembled);
            } else {
                self.list.assemble(vertices, runs, provoking, assembled);
                shade(level, &mut batch, linked, vertices, &self.list, &mut scene.vertices);
            }
            primitives_generated += assembled.len() as u64;
            scene.primitives.clear();
            scene.rows.clear();
            scene.bounds = SceneBounds::default();
            if !job.state.discard {
                dispatch!(level, cull::project(job, scene, &mut self.codes));
                Culler::new(job, scene, &self.codes).run(level, assembled);
                scene.rows.resize(scene.rows.len().next_multiple_of(16), 0);
            }
        }
        let ran_away = batch.ran_away() || geometry.is_some_and(|(batch, _)| batch.ran_away());
        DrawStats { primitives_generated, ran_away, ..DrawStats::default() }
    }
}

fn set_constant_attributes(linked: &LinkedPipeline, vertices: &Vertices, inputs: &mut [Row]) {
    for used in &linked.attribute_uses {
        if let AttributeSource::Constant(value) = vertices.attributes[used.number] {
            for (row, bits) in used.rows.into_iter().zip(value).filter_map(|(row, bits)| Some((row?, bits))) {
                inputs[usize::from(row)] = Row::splat(bits);
            }
        }
    }
}

fn shade(
    level: SimdLevel,
    batch: &mut Batch,
    linked: &LinkedPipeline,
    vertices: &Vertices,
    list: &VertexList,
    store: &mut VertexStore,
) {
    dispatch!(level, shade_with(batch, linked, vertices, list, store));
}

#[inline(always)]
fn shade_with<V: QuadVector>(
    batch: &mut Batch,
    linked: &LinkedPipeline,
    vertices: &Vertices,
    list: &VertexList,
    store: &mut VertexStore,
) {
    let stage = &linked.vertex;
    store.reset(&stage.layout);
    for (vertex_ids, instance_ids) in list.vertex_ids.chunks(LANES).zip(list.instance_ids.chunks(LANES)) {
        let inputs = batch.inputs_mut();
        for used in &linked.attribute_uses {
            if let AttributeSource::Array(array) = &vertices.attributes[used.number] {
                fetch::fetch::<V>(array, used, if array.divisor == 0 { vertex_ids } else { instance_ids }, inputs);
            }
        }
        // The IDs sort after the attributes.
        for (input, row) in stage.program.inputs().iter().zip(inputs).rev() {
            let ids = match input.slot {
                Slot::VERTEX_ID => vertex_ids,
                Slot::INSTANCE_ID => instance_ids,
                _ => break,
            };
            row.0[..ids.len()].copy_from_slice(ids);
        }
        batch.run(first_lanes(vertex_ids.len()));
        store.push_lanes::<V>(&stage.layout, vertex_ids.len(), batch);
    }
}
