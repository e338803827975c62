//! Cuts a draw into chunks of bounded size, so that memory does not grow with the count.

use std::ops::Range;

use crate::{Elements, Vertices};

/// Consecutive primitives of one instance with no restart between them.
#[derive(Clone, Debug)]
pub struct PrimitiveRun {
    pub instance: u32,
    /// The elements from one restart to the next.
    pub strip: Range<u32>,
    /// Counted within the strip.
    pub primitives: Range<u32>,
    /// The primitive ID with which the strip starts.
    pub first_id: u32,
}

pub struct Chunker<'a> {
    vertices: Vertices<'a>,
    /// What is left of the present strip.
    rest: PrimitiveRun,
}

impl<'a> Chunker<'a> {
    pub fn new(&vertices: &Vertices<'a>) -> Self {
        let mut chunker =
            Self { vertices, rest: PrimitiveRun { instance: 0, strip: 0..0, primitives: 0..0, first_id: 0 } };
        chunker.start_strip(0);
        chunker
    }

    fn start_strip(&mut self, start: u32) {
        let count = self.vertices.elements.count();
        let end = match &self.vertices.elements {
            Elements::Run { .. } => count,
            Elements::Indexed(indices) => indices.find_restart(start..count),
        };
        self.rest.strip = start..end;
        self.rest.primitives = 0..self.vertices.topology.primitives(end - start);
    }

    /// Moves on to a strip that has primitives left, if there is one.
    fn advance(&mut self) -> bool {
        while self.rest.primitives.is_empty() && self.rest.instance < self.vertices.instances {
            if let Some(last) = self.rest.primitives.end.checked_sub(1) {
                self.rest.first_id += self.vertices.topology.primitive_id(last) + 1;
            }
            if self.rest.strip.end < self.vertices.elements.count() {
                self.start_strip(self.rest.strip.end + 1);
            } else if self.rest.first_id == 0 || self.rest.instance + 1 == self.vertices.instances {
                self.rest.instance = self.vertices.instances;
            } else {
                self.rest.instance += 1;
                self.rest.first_id = 0;
                self.start_strip(0);
            }
        }
        self.rest.instance < self.vertices.instances
    }

    pub fn is_done(&mut self) -> bool {
        !self.advance()
    }

    /// No fewer than the primitives that are left.
    pub fn most_left(&self) -> u32 {
        let Vertices { topology, elements, instances, .. } = self.vertices;
        match (self.rest.strip.end == elements.count(), instances - self.rest.instance) {
            (true, 1) => self.rest.primitives.len() as u32,
            // Restarts never add primitives.
            (_, instances) => topology.primitives(elements.count()).saturating_mul(instances),
        }
    }

    /// Replaces `runs` with the next `room` primitives, or as many as are left.
    pub fn take(&mut self, mut room: u32, runs: &mut Vec<PrimitiveRun>) {
        runs.clear();
        while room > 0 && self.advance() {
            let Range { start, end } = self.rest.primitives;
            let taken = room.min(end - start);
            runs.push(PrimitiveRun { primitives: start..start + taken, ..self.rest.clone() });
            self.rest.primitives.start += taken;
            room -= taken;
        }
    }
}
