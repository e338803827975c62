//! Shaded vertices, each as a run of words.

use std::marker::PhantomData;

use bytemuck::{cast_slice, must_cast};
use tepui_base::vector::{Int, QuadVector, prefetch};
use tepui_shader::{Batch, LANES, Row};

use crate::link::VertexLayout;
use crate::state::saturate;

#[derive(Default)]
pub struct VertexStore {
    /// Only grows. The first `len` vertices are in use, and at least one group follows them.
    groups: Vec<[f32; 4]>,
    groups_per_vertex: usize,
    len: usize,
}

impl VertexStore {
    pub fn reset(&mut self, layout: &VertexLayout) {
        self.groups_per_vertex = layout.stride / 4;
        self.len = 0;
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, vertex: u32) -> &[f32] {
        self.groups[vertex as usize * self.groups_per_vertex..][..self.groups_per_vertex].as_flattened()
    }

    #[inline(always)]
    pub fn words_of(&self, [a, b, c, d]: [u32; 4]) -> VertexWords<'_> {
        let start = |vertex: u32| 4 * vertex as usize * self.groups_per_vertex;
        VertexWords::new(self.groups.as_flattened(), [start(a), start(b), start(c), start(d)])
    }

    /// Asks for the first words after the position.
    #[inline(always)]
    pub fn prefetch(&self, vertex: u32) {
        prefetch(cast_slice(&self.groups), (vertex as usize * self.groups_per_vertex + 1) * size_of::<[f32; 4]>());
    }

    pub fn get_mut(&mut self, vertex: u32) -> &mut [f32] {
        self.groups[vertex as usize * self.groups_per_vertex..][..self.groups_per_vertex].as_flattened_mut()
    }

    #[inline]
    pub fn position(&self, vertex: u32) -> [f32; 4] {
        self.groups[vertex as usize * self.groups_per_vertex]
    }

    fn make_room(&mut self, vertices: usize) {
        let groups = (self.len + vertices) * self.groups_per_vertex + 1;
        if self.groups.len() < groups {
            self.groups.resize(groups, [0.0; 4]);
        }
    }

    /// Adds a vertex whose words the caller fills.
    pub fn push(&mut self) -> u32 {
        self.make_room(1);
        self.len += 1;
        self.len as u32 - 1
    }

    /// Adds the first `count` lanes of a stage's outputs.
    #[inline(always)]
    pub fn push_lanes<V: QuadVector>(&mut self, layout: &VertexLayout, count: usize, batch: &Batch) {
        let (first, stride, room) = (self.len, self.groups_per_vertex, count.next_multiple_of(V::LANES));
        self.make_room(room);
        let added = &mut self.groups[first * stride..][..room * stride];
        for (group, slots) in layout.slots.chunks(4).enumerate() {
            let row = |word: usize| batch.output(slots[word.min(slots.len() - 1)]);
            let rows = [row(0), row(1), row(2), row(3)];
            let clamps = layout.clamped.start < 4 * (group + 1) && 4 * group < layout.clamped.end;
            for (at, vertices) in (0..LANES).step_by(V::LANES).zip(added.chunks_exact_mut(V::LANES * stride)) {
                let mut words =
                    [Int::<V>::get(rows[0], at), Int::get(rows[1], at), Int::get(rows[2], at), Int::get(rows[3], at)];
                if clamps {
                    for (index, word) in words.iter_mut().enumerate() {
                        if layout.clamped.contains(&(4 * group + index)) {
                            *word = word.as_float().clamp(0.0, 1.0).bits();
                        }
                    }
                }
                for (lane, words) in Int::transpose_quads(words).into_iter().enumerate() {
                    for quad in 0..V::QUADS {
                        vertices[(4 * quad + lane) * stride + group] = must_cast(words.quad(quad));
                    }
                }
            }
        }
        self.len += count;
    }

    /// Adds one lane of a stage's outputs.
    pub fn push_lane(&mut self, layout: &VertexLayout, lane: usize, rows: &[&Row]) -> u32 {
        let vertex = self.push();
        for (index, (word, row)) in self.get_mut(vertex).iter_mut().zip(rows).enumerate() {
            let value = row.floats()[lane];
            *word = if layout.clamped.contains(&index) { saturate(value) } else { value };
        }
        vertex
    }
}

/// Four vertices, of which any four neighbouring words can be read after one bounds check for them all.
#[derive(Clone, Copy)]
pub struct VertexWords<'a> {
    starts: [*const f32; 4],
    /// How many words follow the last of the starts.
    readable: usize,
    words: PhantomData<&'a [f32]>,
}

impl<'a> VertexWords<'a> {
    #[inline(always)]
    pub fn new(words: &'a [f32], [a, b, c, d]: [usize; 4]) -> Self {
        let (readable, start) = (words[a.max(b).max(c.max(d))..].len(), |word| words.as_ptr().wrapping_add(word));
        Self { starts: [start(a), start(b), start(c), start(d)], readable, words: PhantomData }
    }

    #[inline(always)]
    pub fn four(&self, vertex: usize, first: u16) -> [f32; 4] {
        assert!(usize::from(first) + 4 <= self.readable);
        // SAFETY: every start lies in the borrowed words, and at least `readable` of them follow it.
        unsafe { self.starts[vertex].add(first.into()).cast::<[f32; 4]>().read() }
    }
}
