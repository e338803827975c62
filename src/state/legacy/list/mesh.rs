//! A display list's immediate-mode vertices, kept as arrays.

use crate::legacy::current::{AttributeBits, attribute};
use crate::legacy::immediate::Columns;
use crate::legacy::set_bits;
use crate::{Context, Result};
use std::ops::Range;
use std::sync::Arc;
use tepui_base::{Bytes, FloatGuard};
use tepui_raster::{Elements, IndexType, Indices};

const RESTART: u32 = u32::MAX;

/// The columns and then the indices, in one store that a pass can share.
pub(super) struct MeshVertices {
    store: Arc<Bytes>,
    count: usize,
    varying: u64,
}

impl MeshVertices {
    /// The indices are all runs, with a restart after each. A single run needs none.
    pub(super) fn new(columns: &Columns, runs: &[Range<u32>]) -> Result<Self> {
        let (count, varying) = (columns.count() as usize, columns.varying());
        let runs = if runs.len() > 1 { runs } else { &[] };
        let indices = if runs.is_empty() { 0 } else { count + runs.len() };
        let mut store = Bytes::zeroed(4 * (4 * count * varying.count_ones() as usize + indices))?;
        let values = set_bits(varying).flat_map(|number| columns.column(number).as_flattened()).copied();
        let words = values.chain(runs.iter().flat_map(|run| run.clone().chain([RESTART])));
        bytemuck::cast_slice_mut(&mut store).iter_mut().zip(words).for_each(|(to, word): (&mut u32, _)| *to = word);
        Ok(Self { store: Arc::new(store), count, varying })
    }

    /// The bytes from where the column of this attribute starts.
    fn bytes_from(&self, number: usize) -> &[u8] {
        let earlier = (self.varying & ((1 << number) - 1)).count_ones() as usize;
        &self.store[earlier * self.count * size_of::<AttributeBits>()..]
    }

    fn column(&self, number: usize) -> &[AttributeBits] {
        bytemuck::cast_slice(&self.bytes_from(number)[..self.count * size_of::<AttributeBits>()])
    }

    fn indices(&self) -> &[u8] {
        self.bytes_from(attribute::COUNT)
    }
}

/// Primitives of one mode, with nothing but attributes between them.
pub struct Mesh {
    pub(super) mode: u32,
    pub(super) vertices: MeshVertices,
    /// The vertices of each primitive.
    pub(super) runs: Vec<Range<u32>>,
    /// Attributes that are first given after some vertices, which take the value current when the list is called.
    pub(super) inherited: Vec<(usize, usize)>,
    /// The current values that the mesh leaves behind.
    pub(super) last_values: Vec<(usize, AttributeBits)>,
}

impl Mesh {
    pub(super) fn draw(&self, context: &mut Context) -> Result<()> {
        let _floats = FloatGuard::new();
        if let Err(error) = context.check_outside_primitive() {
            // The mesh's glBegin fails, but its glEnd still ends the open primitive.
            return context.close_primitive().and(Err(error));
        }
        let mut completed = Vec::new();
        for &(number, count) in &self.inherited {
            let mut column = Vec::new();
            column.try_reserve_exact(self.vertices.count)?;
            column.resize(count, context.current.get(number));
            column.extend_from_slice(&self.vertices.column(number)[count..]);
            completed.push((number, column));
        }
        let column = |number| match completed.iter().find(|(inherited, _)| *inherited == number) {
            Some((_, column)) => column.as_slice(),
            None => self.vertices.column(number),
        };
        let leave_values = |context: &mut Context| {
            self.last_values.iter().for_each(|&(number, value)| context.current.values[number] = value)
        };
        leave_values(context);

        let (varying, store, bytes) = (self.vertices.varying, Some(&self.vertices.store), self.vertices.indices());
        if !bytes.is_empty() && context.executable().is_none() {
            let indices = Indices { bytes, kind: IndexType::U32, base_vertex: 0, restart: Some(RESTART) };
            return context.draw_columns(self.mode, Elements::Indexed(indices), (varying, &column), store);
        }
        // A shader can tell one draw from several: by its counters, and by materials that follow the colour.
        let drawn = self.runs.iter().try_for_each(|run| {
            let part = |number| &column(number)[run.start as usize..run.end as usize];
            for number in set_bits(varying).skip(1) {
                context.current.values[number] = part(number).last().copied().unwrap_or(context.current.get(number));
            }
            context.draw_columns(
                self.mode,
                Elements::Run { first: 0, count: run.len() as u32 },
                (varying, &part),
                store,
            )
        });
        leave_values(context);
        drawn
    }
}
