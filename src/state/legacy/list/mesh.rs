//! Turns a list's runs of `glBegin` to `glEnd` into arrays, so that calling the list costs nothing for each vertex.

use super::ListEntry;
use crate::legacy::current::{AttributeBits, attribute};
use crate::legacy::immediate::Columns;
use crate::legacy::set_bits;
use crate::{Context, Result};
use std::ops::Range;
use tepui_base::{FloatGuard, memory};
use tepui_raster::{Elements, IndexType, Indices};

const RESTART: u32 = u32::MAX;

/// Primitives of one mode, with nothing but attributes between them.
pub struct Mesh {
    mode: u32,
    vertices: Columns,
    /// The vertices of each primitive.
    runs: Vec<Range<u32>>,
    /// All runs, with a restart after each. A single run needs none.
    indices: Vec<u32>,
    /// Attributes that are first given after some vertices, which take the value current when the list is called.
    inherited: Vec<(usize, usize)>,
    /// The current values that the mesh leaves behind.
    last_values: Vec<(usize, AttributeBits)>,
}

/// How many entries at the start make up primitives of `mode` that can be drawn together.
fn mesh_length(entries: &[ListEntry], mode: u32) -> usize {
    let (mut length, mut is_open) = (0, false);
    for (index, entry) in entries.iter().enumerate() {
        match *entry {
            ListEntry::Begin(next) if !is_open && next == mode => is_open = true,
            ListEntry::End if is_open => (length, is_open) = (index + 1, false),
            // What a material does depends on the program in use when the list is called.
            ListEntry::Attribute(number, _) if usize::from(number) >= attribute::MATERIAL => break,
            ListEntry::Attribute(number, _) if is_open || usize::from(number) != attribute::POSITION => {}
            _ => break,
        }
    }
    length
}

pub(super) fn gather(entries: Vec<ListEntry>) -> Result<Vec<ListEntry>> {
    let (mut gathered, mut rest) = (Vec::new(), entries.into_iter());
    loop {
        memory::check()?;
        let mode = if let [ListEntry::Begin(mode), ..] = *rest.as_slice() { Some(mode) } else { None };
        let mesh = mode.map(|mode| (mode, mesh_length(rest.as_slice(), mode))).filter(|&(_, length)| length > 0);
        let entry = match mesh {
            Some((mode, length)) => Some(ListEntry::Mesh(Box::new(Mesh::new(mode, rest.by_ref().take(length))?))),
            None => rest.next(),
        };
        let Some(entry) = entry else { return Ok(gathered) };
        gathered.try_reserve(1)?;
        gathered.push(entry);
    }
}

impl Mesh {
    fn new(mode: u32, entries: impl Iterator<Item = ListEntry>) -> Result<Self> {
        let (mut vertices, mut runs, mut inherited) = (Columns::default(), Vec::<Range<u32>>::new(), Vec::new());
        let (mut values, mut given) = ([AttributeBits::default(); attribute::COUNT], 0u64);
        for entry in entries {
            match entry {
                ListEntry::Attribute(number, position) if usize::from(number) == attribute::POSITION => {
                    vertices.push(position, &values)?
                }
                ListEntry::Attribute(number, value) => {
                    let (number, is_known) = (usize::from(number), given >> number & 1 != 0);
                    if vertices.lacks(number) && !(is_known && values[number] == value) {
                        vertices.add_column(number, values[number])?;
                        inherited.extend((!is_known).then_some((number, vertices.count() as usize)));
                    }
                    (values[number], given) = (value, given | 1 << number);
                }
                ListEntry::End => {
                    runs.try_reserve(1)?;
                    runs.push(runs.last().map_or(0, |run| run.end)..vertices.count());
                }
                _ => {}
            }
        }
        vertices.shrink();
        let mut indices = Vec::new();
        if runs.len() > 1 {
            indices.try_reserve_exact(vertices.count() as usize + runs.len())?;
            indices.extend(runs.iter().flat_map(|run| run.clone().chain([RESTART])));
        }
        let last_values = set_bits(given).map(|number| (number, values[number])).collect();
        Ok(Self { mode, vertices, runs, indices, inherited, last_values })
    }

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
