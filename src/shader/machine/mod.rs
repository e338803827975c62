//! The interpreter: runs compiled shaders on batches of lanes, and calls their native code.

mod lanes;
mod scalars;

use lanes::{GROUP, Registers};
use tepui_base::simd::SimdLevel;
use tepui_texel::sample::{LookupScratch, SampleRequest};

use crate::executable::Isa;
use crate::ir::{TextureOp, TextureQuery};
use crate::program::{OutputRows, Step};
use crate::watchdog::Watchdog;
use crate::{Bindings, CompiledShader, Jit, Mask, Row, Slot};

/// The iterations after which one batch alone is worth a variant.
const LONG_RUN: u32 = 1024;

/// Takes what a geometry shader produces. Each lane is one invocation.
pub trait Emitter {
    fn vertex(&mut self, mask: Mask, outputs: &Outputs);
    fn end_primitive(&mut self, mask: Mask);
}

#[derive(Clone, Copy)]
pub struct Outputs<'a> {
    rows: &'a [Row],
    places: &'a OutputRows,
}

impl<'a> Outputs<'a> {
    /// Zeros for a slot that was not written.
    #[inline]
    pub fn get(&self, slot: Slot) -> &'a Row {
        self.places.get(slot).map_or(&Row::ZERO, |row| &self.rows[row as usize])
    }
}

/// The storage with which one thread runs programs. It allocates only to grow.
pub struct Machine {
    jit: Jit,
    registers: Registers,
    memory: Vec<Row>,
    /// Where machine code keeps what it has no register for.
    frame: Vec<Row>,
    scratch: LookupScratch,
    watchdog: Watchdog,
}

impl Machine {
    pub fn new(level: SimdLevel) -> Self {
        Self::with_jit(level, Jit::current())
    }

    pub fn with_jit(level: SimdLevel, jit: Jit) -> Self {
        let (registers, scratch, watchdog) = (Registers::new(level), LookupScratch::default(), Watchdog::new());
        Self { jit, registers, memory: Vec::new(), frame: Vec::new(), scratch, watchdog }
    }

    /// Does the work that is the same for every batch of a draw.
    pub fn bind<'a>(&'a mut self, program: &'a CompiledShader, bindings: Bindings<'a>) -> Batch<'a> {
        let mut batch = Batch { machine: self, program, bindings, variants_seen: None, ran_away: false };
        if batch.machine.jit != Jit::Never {
            batch.take_variant(batch.machine.jit);
        }
        batch.prepare();
        batch
    }
}

/// A machine with a program and its uniforms: fill the inputs, run, read the outputs, and again.
pub struct Batch<'a> {
    machine: &'a mut Machine,
    program: &'a CompiledShader,
    bindings: Bindings<'a>,
    /// While no variant fits, how many there were.
    variants_seen: Option<usize>,
    ran_away: bool,
}

/// Widens a mask to whole quads.
#[inline(always)]
pub fn whole_quads(mask: Mask) -> Mask {
    let pairs = mask | mask >> 2;
    ((pairs | pairs >> 1) & 0x1111_1111_1111_1111) * 0xf
}

impl Batch<'_> {
    /// One row for each of [`CompiledShader::inputs`]. Running leaves them as they are.
    #[inline]
    pub fn inputs_mut(&mut self) -> &mut [Row] {
        &mut self.machine.registers.rows[..self.program.inputs.len()]
    }

    /// What the last run left in a slot. Lanes outside its mask hold anything.
    #[inline]
    pub fn output(&self, slot: Slot) -> &Row {
        Outputs { rows: &self.machine.registers.rows, places: &self.program.results }.get(slot)
    }

    /// The outputs in four consecutive slots.
    #[inline(always)]
    pub fn output_vector(&self, first: Slot) -> [&Row; 4] {
        [self.output(first), self.output(first.at(1)), self.output(first.at(2)), self.output(first.at(3))]
    }

    /// Whether the shader was cut off in a loop, or found no memory for its arrays. From then on, runs do nothing.
    pub fn ran_away(&self) -> bool {
        self.ran_away
    }

    /// Runs the lanes in `mask`, and returns those that were not discarded. If the program needs quads, the other lanes
    /// of their quads run as helpers and must have inputs too.
    pub fn run(&mut self, mask: Mask) -> Mask {
        self.execute(mask, None)
    }

    pub fn run_geometry(&mut self, mask: Mask, emitter: &mut dyn Emitter) {
        self.execute(mask, Some(emitter));
    }

    fn execute(&mut self, mask: Mask, mut emitter: Option<&mut dyn Emitter>) -> Mask {
        if mask == 0 {
            return 0;
        }
        let variants = self.program.variants.as_deref();
        if self.variants_seen.zip(variants).is_some_and(|(seen, all)| all.is_due() || all.count() != seen) {
            self.change_to_variant(self.machine.jit);
        }
        self.machine.registers.groups = mask.ilog2() as usize / GROUP + 1;
        let mut may_restart = self.variants_seen.is_some();
        while !self.ran_away {
            let outcome = self.machine.registers.level.vectorize(
                #[inline(always)]
                || self.run_steps(mask, &mut emitter, may_restart),
            );
            if let Some(survivors) = outcome {
                if let (Some(_), Some(variants)) = (self.variants_seen, variants) {
                    variants.warm(1 + self.machine.watchdog.repeats());
                }
                return survivors;
            }
            if std::mem::take(&mut may_restart) {
                self.change_to_variant(Jit::Always);
            }
        }
        0
    }

    /// Takes the variant for these bindings, if there is one or it is time to make it.
    fn take_variant(&mut self, jit: Jit) {
        let (general, isa) = (self.program, Isa::of(self.machine.registers.level));
        let Some(variants) = &general.variants else { return };
        self.variants_seen = Some(variants.count());
        if let Some(variant) = variants.get(general, &self.bindings, isa, jit) {
            (self.program, self.variants_seen) = (variant.program.as_ref().unwrap_or(general), None);
        }
    }

    /// The inputs keep their rows.
    fn change_to_variant(&mut self, jit: Jit) {
        self.take_variant(jit);
        if self.variants_seen.is_none() {
            self.prepare();
        }
    }

    fn prepare(&mut self) {
        let (program, Machine { registers, memory, frame, .. }) = (self.program, &mut *self.machine);
        let mut has_rows = |rows: &mut Vec<Row>, needed: usize| {
            if rows.len() < needed && rows.try_reserve_exact(needed - rows.len()).is_ok() {
                rows.resize(needed, Row::ZERO);
            }
            self.ran_away |= rows.len() < needed;
        };
        has_rows(memory, program.memory_rows);
        has_rows(frame, program.native.as_ref().map_or(0, |native| native.frame_rows));
        registers.reserve(program.rows as usize, program.scalars as usize);
        if !self.ran_away {
            registers.level.vectorize(
                #[inline(always)]
                || scalars::compute(program, &self.bindings, registers, frame),
            );
        }
    }

    /// `None` if the batch is cut off, or loops for so long that it is better started again in a variant.
    #[inline(always)]
    fn run_steps(&mut self, mask: Mask, emitter: &mut Option<&mut dyn Emitter>, may_restart: bool) -> Option<Mask> {
        let (program, Machine { registers, memory, frame, scratch, watchdog, .. }) = (self.program, &mut *self.machine);
        let with_helpers = |mask| if program.needs_quads { whole_quads(mask) } else { mask };
        let running = with_helpers(mask);
        let mut next = 0;
        watchdog.reset();
        while let Some(step) = program.steps.get(next) {
            next += 1;
            match *step {
                Step::Compute(ref instructions) => registers.compute(instructions),
                Step::Kernel(kernel) => {
                    let native = program.native.as_ref().expect("a program with kernels has their code");
                    // SAFETY: `prepare` sized the storage and wrote the descriptors, of bindings that fit the variant
                    // and that outlive the batch.
                    if !unsafe { native.run(kernel, &mut registers.rows, &registers.scalars, frame, running, watchdog) }
                    {
                        self.ran_away = true;
                        return None;
                    }
                }
                Step::Gather { to, block, offsets } => registers.gather(to, self.bindings.block(block), offsets),
                Step::Lookup { to, ref lookup, mask, channels } => {
                    let lanes = registers.mask(mask) & running;
                    let lanes = if lanes == running { running } else { with_helpers(lanes) };
                    look_up(&self.bindings, lookup, (lanes, channels), scratch, &mut registers.rows, to as usize);
                }
                Step::Clear(array) => memory[array.range()].fill(Row::ZERO),
                Step::Load { to, array, index } => registers.load(to, &memory[array.range()], index),
                Step::Store { array, index, value, mask } => {
                    registers.store(&mut memory[array.range()], index, value, registers.mask(mask) & running);
                }
                Step::Skip { mask, target, work } => {
                    if registers.mask(mask) & running == 0 {
                        watchdog.skip(work);
                        next = target;
                    }
                }
                Step::Repeat { mask, target, charge } => match registers.mask(mask) & running {
                    0 => watchdog.leave_loop(),
                    _ if may_restart && watchdog.repeats() == LONG_RUN && !program.has_effects() => return None,
                    lanes if watchdog.allows_iteration(lanes, charge.work, charge.is_innermost_loop) => next = target,
                    _ => {
                        self.ran_away = true;
                        return None;
                    }
                },
                Step::Emit { mask, rows: ref places } => {
                    if let (Some(emitter), mask @ 1..) = (&mut *emitter, registers.mask(mask) & running) {
                        emitter.vertex(mask, &Outputs { rows: &registers.rows, places });
                    }
                }
                Step::EndPrimitive(mask) => {
                    if let (Some(emitter), mask @ 1..) = (&mut *emitter, registers.mask(mask) & running) {
                        emitter.end_primitive(mask);
                    }
                }
            }
        }
        Some(mask & !program.discarded.map_or(0, |discarded| registers.mask(discarded)))
    }
}

#[inline(always)]
fn look_up(
    bindings: &Bindings,
    lookup: &TextureOp<u32>,
    (mask, channels): (Mask, u8),
    scratch: &mut LookupScratch,
    rows: &mut [Row],
    to: usize,
) {
    let (before, rest) = rows.split_at_mut(to);
    let Some((results, after)) = rest.split_first_chunk_mut::<4>().filter(|_| mask != 0) else { return };
    let Some(&Some(texture)) = bindings.textures.get(usize::from(lookup.sampler)) else {
        return results.fill(Row::ZERO);
    };
    let row = |row: u32| before.get(row as usize).unwrap_or_else(|| &after[row as usize - to - 4]);
    match lookup.query {
        TextureQuery::Sample { coords: [s, t, r, q], compare, ref lod, offset } => {
            let (coords, compare, lod) = ([row(s), row(t), row(r), row(q)], compare.map(row), lod.map(row));
            texture.sample(&SampleRequest { mask, channels, coords, compare, lod, offset }, scratch, results);
        }
        TextureQuery::Fetch { coords: [x, y, z], level } => {
            texture.fetch(mask, [row(x), row(y), row(z)], row(level), scratch, results)
        }
        TextureQuery::Size { level } => texture.size(mask, row(level), results),
    }
}
