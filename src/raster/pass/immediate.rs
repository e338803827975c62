//! Vertices that were given one at a time. Each holds every attribute, so that small draws can merge into one.

use bytemuck::cast_slice;
use tepui_base::OutOfMemory;

use super::storage::reserve;
use crate::{AttributeArray, AttributeFormat, AttributeSource, Elements, IndexType, Indices, LinkedPipeline, Topology};

const RESTART: u32 = u32::MAX;

/// The bits of one attribute: for each vertex, or one value for all.
pub type Column<'a> = &'a [[u32; 4]];

#[derive(Default)]
pub struct ImmediateVertices {
    values: Vec<[u32; 4]>,
    indices: Vec<u32>,
}

/// The vertices of one draw, after any merging.
#[derive(Clone, Copy)]
pub struct ImmediateRun {
    first_value: u32,
    vertices: u32,
    /// Only strips, fans and loops have indices, in which a restart ends each.
    first_index: u32,
    indices: u32,
}

impl ImmediateVertices {
    pub fn bytes(&self) -> usize {
        size_of_val(&self.values[..]) + size_of_val(&self.indices[..])
    }

    pub fn clear(&mut self) {
        self.values.clear();
        self.indices.clear();
    }

    pub fn start_run(&self) -> ImmediateRun {
        let (first_value, first_index) = (self.values.len() as u32, self.indices.len() as u32);
        ImmediateRun { first_value, vertices: 0, first_index, indices: 0 }
    }

    /// Adds to `run`, which is the last that has been started.
    #[inline]
    pub fn append<'a>(
        &mut self,
        run: &mut ImmediateRun,
        linked: &LinkedPipeline,
        topology: Topology,
        count: u32,
        column: impl Fn(usize) -> Column<'a>,
    ) -> Result<(), OutOfMemory> {
        let (stride, period) = (linked.attribute_uses.len(), topology.list_period());
        // What is left over must not join the vertices that follow.
        let count = period.map_or(count, |period| count - count % period);
        let first = run.first_value as usize + run.vertices as usize * stride;
        reserve(&mut self.values, count as usize * stride)?;
        if period.is_none() {
            reserve(&mut self.indices, count as usize + 1)?;
            self.indices.truncate((run.first_index + run.indices) as usize);
            self.indices.extend((run.vertices..run.vertices + count).chain([RESTART]));
            run.indices += count + 1;
        }
        self.values.resize(first + count as usize * stride, [0; 4]);
        for (place, number) in linked.attributes().enumerate() {
            let (column, vertices) = (column(number), self.values[first..].chunks_exact_mut(stride));
            vertices.enumerate().for_each(|(index, vertex)| vertex[place] = column[index.min(column.len() - 1)]);
        }
        run.vertices += count;
        Ok(())
    }

    pub fn elements(&self, run: ImmediateRun) -> Elements<'_> {
        match &self.indices[run.first_index as usize..][..run.indices as usize] {
            [] => Elements::Run { first: 0, count: run.vertices },
            indices => Elements::Indexed(Indices {
                bytes: cast_slice(indices),
                kind: IndexType::U32,
                base_vertex: 0,
                restart: Some(RESTART),
            }),
        }
    }

    /// The attribute at `place` among the `stride` that each vertex has.
    pub fn attribute(&self, run: ImmediateRun, place: usize, stride: usize) -> AttributeSource<'_> {
        let values = &self.values[run.first_value as usize..][..run.vertices as usize * stride];
        AttributeSource::Array(AttributeArray {
            bytes: cast_slice(values.get(place..).unwrap_or_default()),
            first_element: 0,
            stride: (stride * size_of::<[u32; 4]>()) as u32,
            divisor: 0,
            format: AttributeFormat::floats(4),
        })
    }
}
