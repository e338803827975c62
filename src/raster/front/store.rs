//! Shaded vertices, each as a run of words.

use bytemuck::{cast_ref, cast_slice, cast_slice_mut};
use tepui_shader::{Row, Slot};
use wide::f32x4;

use crate::back::saturate;
use crate::link::Record;

#[derive(Default)]
pub struct VertexStore {
    /// Only grows. The first `len` vertices are in use.
    groups: Vec<f32x4>,
    groups_per_vertex: usize,
    len: usize,
}

impl VertexStore {
    pub fn reset(&mut self, record: &Record) {
        self.groups_per_vertex = record.stride / 4;
        self.len = 0;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, vertex: u32) -> &[f32] {
        cast_slice(&self.groups[vertex as usize * self.groups_per_vertex..][..self.groups_per_vertex])
    }

    pub fn get_mut(&mut self, vertex: u32) -> &mut [f32] {
        cast_slice_mut(&mut self.groups[vertex as usize * self.groups_per_vertex..][..self.groups_per_vertex])
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> f32x4 {
        self.groups[vertex as usize * self.groups_per_vertex]
    }

    fn make_room(&mut self, vertices: usize) {
        let groups = (self.len + vertices) * self.groups_per_vertex;
        if self.groups.len() < groups {
            self.groups.resize(groups, f32x4::ZERO);
        }
    }

    /// Adds a vertex whose words the caller fills.
    pub fn push(&mut self) -> u32 {
        self.make_room(1);
        self.len += 1;
        self.len as u32 - 1
    }

    /// Adds the first `count` lanes of a stage's outputs.
    pub fn push_lanes<'a>(&mut self, record: &Record, count: usize, output: impl Fn(Slot) -> &'a Row) {
        let (first, stride) = (self.len, self.groups_per_vertex);
        self.make_room(count.next_multiple_of(4));
        let added = &mut self.groups[first * stride..][..count.next_multiple_of(4) * stride];
        for (group, slots) in record.slots.chunks(4).enumerate() {
            let quads = |at: usize| cast_ref::<_, [f32x4; 16]>(output(slots[at.min(slots.len() - 1)]));
            let (a, b, c, d) = (quads(0), quads(1), quads(2), quads(3));
            for (quad, vertices) in (0..16).zip(added.chunks_exact_mut(4 * stride)) {
                for (lane, words) in f32x4::transpose([a[quad], b[quad], c[quad], d[quad]]).into_iter().enumerate() {
                    vertices[lane * stride + group] = words;
                }
            }
        }
        self.len += count;
        self.clamp_colors(record, first);
    }

    /// Adds one lane of a stage's outputs.
    pub fn push_lane(&mut self, record: &Record, lane: usize, rows: &[&Row]) -> u32 {
        let vertex = self.push();
        for (word, row) in self.get_mut(vertex).iter_mut().zip(rows) {
            *word = row.floats()[lane];
        }
        self.clamp_colors(record, vertex as usize);
        vertex
    }

    fn clamp_colors(&mut self, record: &Record, first: usize) {
        if record.clamped.is_empty() {
            return;
        }
        for vertex in first..self.len {
            let words = self.get_mut(vertex as u32);
            for &word in &record.clamped {
                words[word] = saturate(words[word]);
            }
        }
    }
}
