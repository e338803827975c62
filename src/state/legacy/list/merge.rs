//! Turns a list's runs of `glBegin` to `glEnd` into meshes, so that calling the list costs nothing for each vertex.

use super::entry::ListEntry;
use super::mesh::{Mesh, MeshVertices};
use crate::Result;
use crate::legacy::current::{AttributeBits, attribute, set_bits};
use crate::legacy::immediate::Columns;
use std::ops::Range;
use tepui_base::memory;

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
        let vertices = MeshVertices::new(&vertices, &runs)?;
        let last_values = set_bits(given).map(|number| (number, values[number])).collect();
        Ok(Self { mode, vertices, runs, inherited, last_values })
    }
}
