//! A display list's immediate-mode vertices, kept as arrays.

use crate::legacy::current::AttributeBits;
use crate::legacy::immediate::Columns;
use crate::legacy::set_bits;
use crate::{Context, Result};
use std::ops::Range;
use tepui_base::FloatGuard;
use tepui_raster::{Elements, IndexType, Indices};

pub(super) const RESTART: u32 = u32::MAX;

/// Primitives of one mode, with nothing but attributes between them.
pub struct Mesh {
    pub(super) mode: u32,
    pub(super) vertices: Columns,
    /// The vertices of each primitive.
    pub(super) runs: Vec<Range<u32>>,
    /// All runs, with a restart after each. A single run needs none.
    pub(super) indices: Vec<u32>,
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
            column.try_reserve_exact(self.vertices.count() as usize)?;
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

        let varying = self.vertices.varying();
        if !self.indices.is_empty() && context.executable().is_none() {
            let bytes = bytemuck::cast_slice(&self.indices);
            let indices = Indices { bytes, kind: IndexType::U32, base_vertex: 0, restart: Some(RESTART) };
            return context.draw_columns(self.mode, Elements::Indexed(indices), varying, &column);
        }
        // A shader can tell one draw from several: by its counters, and by materials that follow the colour.
        let drawn = self.runs.iter().try_for_each(|run| {
            let part = |number| &column(number)[run.start as usize..run.end as usize];
            for number in set_bits(varying).skip(1) {
                context.current.values[number] = part(number).last().copied().unwrap_or(context.current.get(number));
            }
            context.draw_columns(self.mode, Elements::Run { first: 0, count: run.len() as u32 }, varying, &part)
        });
        leave_values(context);
        drawn
    }
}
