//! The work on one wave of a pass: its geometry, the steps that must go in order, and its fragments.

use super::team::{Effort, Worker};
use super::wave::Entry;
use crate::fragment::{self, FragmentPlan, FragmentSource};
use crate::geometry::SceneBounds;
use crate::job::DrawJob;
use crate::pass::{Command, DrawCommand, Pass, Resources};
use crate::target::{Band, TargetFormat};
use crate::{DrawStats, Rect, Vertices};

/// How many pixels are cleared in the time that one is drawn.
const CLEAR_ADVANTAGE: u64 = 8;

pub struct Stages<'a> {
    pub pass: &'a Pass,
    pub resources: Resources<'a>,
    pub format: &'a TargetFormat,
}

/// What one draw hands from chunk to chunk, and the pass as a whole.
pub struct Sequence<'a, 'b> {
    pub captures: &'a mut [&'b mut [u8]],
    /// As [`crate::RenderTarget::touched`].
    pub touched: Option<Rect>,
    /// A command, and its stipple counter.
    pub stipple: (u32, u32),
    pub primitives_captured: u64,
}

impl<'a> Stages<'a> {
    fn job(&self, draw: &DrawCommand) -> DrawJob<'a> {
        let (linked, state) = self.pass.pipeline(draw);
        DrawJob::new(linked, state, draw.topology, self.format)
    }

    /// The draw of an entry, unless that is a clear or has been dropped.
    fn live_draw(&self, entry: &Entry) -> Option<&'a DrawCommand> {
        self.pass.draw_at(entry.command).filter(|draw| !self.pass.is_abandoned(draw))
    }

    fn take_note(&self, draw: &DrawCommand, stats: DrawStats) -> DrawStats {
        if stats.is_abandoned() {
            self.pass.abandon(draw);
        }
        stats
    }

    pub fn run_geometry(&self, worker: &mut Worker, entries: &mut [Entry]) -> DrawStats {
        let (mut stats, mut last) = (DrawStats::default(), None::<(&DrawCommand, DrawJob)>);
        for entries in entries.chunk_by_mut(|a, b| a.command == b.command) {
            let Some(draw) = self.live_draw(&entries[0]) else { continue };
            last.take_if(|(last, _)| !last.has_job_of(draw));
            let (_, job) = last.get_or_insert_with(|| (draw, self.job(draw)));
            let mut chunks = entries.iter_mut().filter_map(|entry| entry.chunk.as_deref_mut());
            let part = self.pass.with_bindings(draw, self.resources, |bindings| {
                let run = |vertices: &Vertices| worker.geometry.run(job, bindings, vertices, &mut chunks);
                self.pass.with_vertices(draw, self.resources, run)
            });
            stats.add(self.take_note(draw, part));
            for entry in entries {
                entry.bounds = entry.chunk.as_ref().map(|chunk| chunk.scene.bounds.clone()).unwrap_or_default();
            }
        }
        stats
    }

    /// Does what depends on the order of primitives. Returns where the entries draw, and what that will take.
    pub fn run_in_order(&self, entries: &mut [Entry], sequence: &mut Sequence) -> (SceneBounds, Effort) {
        let (mut bounds, mut effort, samples) = (SceneBounds::default(), Effort::default(), self.format.samples());
        for entry in entries {
            let (draw, chunk) = match (&self.pass.commands[entry.command as usize], &mut entry.chunk) {
                (Command::Draw(draw), Some(chunk)) if !self.pass.is_abandoned(draw) => (draw, chunk),
                (Command::Draw(_), _) => {
                    entry.bounds = SceneBounds::default();
                    continue;
                }
                (Command::Clear(clear), _) => {
                    sequence.touched = sequence.touched.map(|touched| touched.union(clear.area));
                    effort.nanoseconds += entry.bounds.work * samples as u64 / CLEAR_ADVANTAGE;
                    bounds.include(&entry.bounds);
                    continue;
                }
            };
            let (linked, state) = self.pass.pipeline(draw);
            bounds.include(&entry.bounds);
            effort += Effort::of_pixels(linked, self.format, entry.bounds.work);
            if !linked.captures.is_empty() {
                sequence.primitives_captured += chunk.capture(&self.job(draw), sequence.captures);
            }
            if let Some(stipple) = state.lines.stipple {
                let (job, (command, counter)) = (self.job(draw), sequence.stipple);
                let steps = |from: &_, to: &_| fragment::stipple_steps(&job, from, to);
                let counter = if command == entry.command { counter } else { 0 };
                sequence.stipple = (entry.command, chunk.scene.count_stipple(stipple, counter, steps));
            }
            if let Some(touched) = &mut sequence.touched {
                *touched = touched.union(chunk.scene.touched(&self.job(draw)));
            }
        }
        (bounds, effort)
    }

    /// Takes a band through every entry that touches it, in order, while its pixels are in the cache.
    pub fn run_fragments(&self, worker: &mut Worker, entries: &[Entry], mut band: Band, layer: u32) -> DrawStats {
        let (mut stats, rows) = (DrawStats::default(), band.rows.clone());
        let touches = |SceneBounds { rows: own, layers, .. }: &SceneBounds| {
            own.start < rows.end && rows.start < own.end && layers.contains(&layer)
        };
        let mut entries = entries.iter().filter(|entry| touches(&entry.bounds)).peekable();
        while let Some(entry) = entries.peek() {
            let first = match &self.pass.commands[entry.command as usize] {
                Command::Draw(draw) if !self.pass.is_abandoned(draw) => draw,
                other => {
                    if let Command::Clear(clear) = other {
                        band.fill(self.format, clear.attachment, clear.area, &clear.texel);
                    }
                    entries.next();
                    continue;
                }
            };
            let job = self.job(first);
            let plan = FragmentPlan::new(&job, self.format);
            while let Some(draw) = entries.peek().and_then(|it| self.live_draw(it)).filter(|it| it.has_job_of(first)) {
                let joins = |entry: &&Entry| self.live_draw(entry).is_some_and(|it| self.pass.shades_alike(draw, it));
                let mut scenes = std::iter::from_fn(|| Some(&entries.next_if(joins)?.chunk.as_ref()?.scene));
                let part = self.pass.with_bindings(draw, self.resources, |bindings| {
                    worker.fragment.run(&plan, bindings, FragmentSource::Scenes(&mut scenes, layer), &mut band)
                });
                self.pass.count_samples(draw, part.samples_passed);
                stats.add(self.take_note(draw, part));
            }
        }
        stats
    }
}
