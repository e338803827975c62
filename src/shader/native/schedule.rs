//! List scheduling: fills the time that a chain of instructions waits with later ones that do not depend on it.
//!
//! A processor looks ahead by only a few dozen vector instructions, which one `pow` or `normalize` fills. The timings
//! are roughly those of any recent one, in half cycles.

use super::function::{Form, Function, Instruction, WAYS};
use super::opcodes::*;

/// How many instructions one way runs behind the other. Each then loads texels while the other computes, and they do
/// not need most registers at the same time.
const LAG: u32 = 30;
/// How far ahead an instruction may come from, and how many of those that could go are considered.
const WINDOW: u32 = 256;
const CANDIDATES: usize = 16;
/// The registers that may hold results that were computed before their turn.
const MOST_EARLY: usize = 12;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Timing {
    /// Until the next instruction can start.
    issue: u32,
    /// Until its results can be used.
    latency: u32,
    /// Until the next division or root can start. Zero for all else.
    divider: u32,
    /// What its inputs take to go through memory.
    detour: u32,
}

fn timing(instruction: &Instruction) -> Timing {
    let plain = |issue, latency| Timing { issue, latency, divider: 0, detour: 0 };
    let opcode = match *instruction {
        Instruction::Compute { form: Form::Unary(opcode) | Form::Binary(opcode) | Form::Commuting(opcode), .. } => {
            opcode
        }
        Instruction::Compute { form: Form::Fma, .. } => return plain(2, 10),
        Instruction::Gather(ref gather) => {
            let loads = 16 * gather.indices.len() as u32;
            return Timing { detour: 16, ..plain(loads, loads + 16) };
        }
        Instruction::Compute { .. }
        | Instruction::Assign { .. }
        | Instruction::Skip(..)
        | Instruction::Join
        | Instruction::Loop(_)
        | Instruction::Repeat(_) => return plain(1, 3),
    };
    match (Opcode { immediate: None, ..opcode }) {
        VDIVPS => Timing { divider: 12, ..plain(1, 24) },
        VSQRTPS => Timing { divider: 16, ..plain(1, 30) },
        VPMULLD => plain(4, 16),
        VROUNDPS | VCVTDQ2PS | VCVTPS2DQ | VCVTTPS2DQ | VCVTPH2PS | VPMADDWD => plain(2, 10),
        VADDPS | VSUBPS | VMULPS => plain(1, 8),
        _ => plain(1, 3),
    }
}

/// An instruction of the block that is being ordered.
#[derive(Clone, Copy)]
struct Task {
    timing: Timing,
    results: usize,
    /// The tasks that compute its first inputs.
    producers: [u32; 3],
    /// Of its inputs, how many are still to be computed, and when the others are.
    missing: u32,
    ready_at: u32,
    /// How many uses of its results are still to come.
    uses: u32,
    /// The first of them, in the list of all uses.
    first_use: u32,
    is_done: bool,
}

pub(super) fn schedule(function: &mut Function) {
    let mut producers = vec![NONE; function.virtuals.len()];
    let mut ordered = Vec::with_capacity(function.instructions.len());
    for block in function.instructions.chunk_by(|a, b| !a.results().is_empty() && !b.results().is_empty()) {
        if let [alone] = block {
            ordered.push(alone.clone());
            continue;
        }
        let mut turns: [u32; WAYS] = std::array::from_fn(|way| way as u32 * LAG);
        let with_turn = |instruction| {
            let way = function.virtuals[Instruction::results(instruction)[0] as usize].way;
            turns[usize::from(way)] += 1;
            (turns[usize::from(way)], instruction)
        };
        let mut block: Vec<_> = block.iter().map(with_turn).collect();
        block.sort_by_key(|&(turn, _)| turn);

        let mut scheduler = Scheduler::default();
        block.iter().for_each(|(_, instruction)| scheduler.add(instruction, &mut producers));
        ordered.extend(std::iter::from_fn(|| scheduler.next()).map(|index| block[index as usize].1.clone()));
        block.iter().flat_map(|(_, it)| it.results()).for_each(|&result| producers[result as usize] = NONE);
    }
    function.instructions = ordered;
}

#[derive(Default)]
struct Scheduler {
    tasks: Vec<Task>,
    /// Each user of a result, with the next use of the same task.
    uses: Vec<(u32, u32)>,
    /// The first task that is not done, and the first past the window.
    oldest: u32,
    admitted: u32,
    /// In rising order, those within the window whose inputs are computed.
    ready: Vec<u32>,
    /// Those that went before their turn, and whose results still take registers for that.
    early: Vec<u32>,
    now: u32,
    divider_free: u32,
}

impl Scheduler {
    /// `producers` has the task behind each virtual register.
    fn add(&mut self, instruction: &Instruction, producers: &mut [u32]) {
        let (index, timing, results) = (self.tasks.len() as u32, timing(instruction), instruction.results().len());
        let mut task = Task {
            timing,
            results,
            producers: [NONE; 3],
            missing: 0,
            ready_at: 0,
            uses: 0,
            first_use: NONE,
            is_done: false,
        };
        instruction.for_each_input(|input| {
            if let Some(producer) = self.tasks.get_mut(producers[input as usize] as usize) {
                self.uses.push((index, std::mem::replace(&mut producer.first_use, self.uses.len() as u32)));
                if let Some(noted) = task.producers.get_mut(task.missing as usize) {
                    (*noted, producer.uses) = (producers[input as usize], producer.uses + 1);
                }
                task.missing += 1;
            }
        });
        instruction.results().iter().for_each(|&result| producers[result as usize] = index);
        self.tasks.push(task);
    }

    fn start(&self, index: u32) -> u32 {
        let task = &self.tasks[index as usize];
        task.ready_at.max(if task.timing.divider > 0 { self.divider_free } else { 0 }).max(self.now)
    }

    /// The place in `ready` of the task that can start first. Ties go to the oldest.
    fn choose(&mut self) -> usize {
        let mut best = (self.start(self.oldest), 0);
        if best.0 == self.now {
            return 0;
        }
        let is_early =
            |index: u32, uses| index > self.oldest && self.tasks.get(index as usize).is_some_and(|it| it.uses >= uses);
        self.early.retain(|&index| is_early(index, 1));
        let held: usize = self.early.iter().map(|&index| self.tasks[index as usize].results).sum();
        for (place, &index) in self.ready.iter().enumerate().take(CANDIDATES).skip(1) {
            let task = &self.tasks[index as usize];
            let freed = || task.producers.iter().filter(|&&it| is_early(it, 1) && !is_early(it, 2)).count();
            if self.start(index) < best.0 && held + task.results <= MOST_EARLY + freed() {
                best = (self.start(index), place);
            }
        }
        best.1
    }

    fn next(&mut self) -> Option<u32> {
        while self.tasks.get(self.oldest as usize)?.is_done {
            self.oldest += 1;
        }
        let end = (self.oldest + WINDOW).min(self.tasks.len() as u32);
        self.ready.extend((self.admitted..end).filter(|&index| self.tasks[index as usize].missing == 0));
        self.admitted = end;

        let place = self.choose();
        let index = self.ready.remove(place);
        let (start, Task { timing, producers, first_use: mut next_use, .. }) =
            (self.start(index), self.tasks[index as usize]);
        (self.now, self.tasks[index as usize].is_done) = (start + timing.issue, true);
        self.divider_free = self.divider_free.max(start + timing.divider);
        self.early.extend((place > 0).then_some(index));
        for producer in producers.into_iter().filter(|&producer| producer != NONE) {
            self.tasks[producer as usize].uses -= 1;
        }
        while let Some(&(user, after)) = self.uses.get(next_use as usize) {
            let task = &mut self.tasks[user as usize];
            task.ready_at = task.ready_at.max(start + timing.latency + task.timing.detour);
            task.missing -= 1;
            if task.missing == 0 && user < self.admitted {
                self.ready.insert(self.ready.partition_point(|&other| other < user), user);
            }
            next_use = after;
        }
        Some(index)
    }
}
