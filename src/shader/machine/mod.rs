//! The interpreter: runs compiled shaders on batches of lanes, and calls their native code.

mod kernels;
mod watchdog;

use kernels::{GROUP, Registers};
use tepui_base::simd::SimdLevel;
use tepui_texel::sample::{LookupScratch, SampleRequest};
use watchdog::Watchdog;

use crate::ir::{TextureOp, TextureQuery};
use crate::program::{Hoisted, OutputRows, Step};
use crate::{CompiledShader, Jit, Mask, Row, ShaderTexture, Slot};

/// What a draw gives its shaders. A missing block or texture reads as zero.
#[derive(Clone, Copy, Default)]
pub struct Bindings<'a> {
    pub blocks: &'a [&'a [u8]],
    pub textures: &'a [Option<&'a dyn ShaderTexture>],
}

impl<'a> Bindings<'a> {
    #[inline(always)]
    fn block(&self, block: u16) -> &'a [u8] {
        self.blocks.get(usize::from(block)).copied().unwrap_or_default()
    }

    #[inline(always)]
    pub(crate) fn word(&self, block: u16, offset: u32) -> u32 {
        kernels::word(self.block(block), offset)
    }
}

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
    scratch: LookupScratch,
}

impl Machine {
    pub fn new(level: SimdLevel) -> Self {
        Self::with_jit(level, Jit::current())
    }

    pub fn with_jit(level: SimdLevel, jit: Jit) -> Self {
        Self { jit, registers: Registers::new(level), memory: Vec::new(), scratch: LookupScratch::default() }
    }

    /// Does the work that is the same for every batch of a draw.
    pub fn bind<'a>(&'a mut self, program: &'a CompiledShader, bindings: Bindings<'a>) -> Batch<'a> {
        let variants = program.variants.as_ref().filter(|_| program.native.is_hot(self.jit));
        let program = variants.and_then(|variants| variants.get(program, &bindings)).unwrap_or(program);
        self.registers.reserve(program.rows as usize);
        let Registers { rows, scalars, .. } = &mut self.registers;
        scalars.clear();
        for &hoisted in &program.hoisted {
            scalars.push(match hoisted {
                Hoisted::Constant(bits) => bits,
                Hoisted::Word { block, offset } => bindings.word(block, offset),
                Hoisted::IndexedWord { block, offset } => bindings.word(block, scalars[offset as usize]),
                Hoisted::Op(op, operands) => op.eval(operands.map(|operand| scalars[operand as usize])),
            });
        }
        for &(scalar, row) in &program.broadcasts {
            rows[row as usize] = Row::splat(scalars[scalar as usize]);
        }
        let missing = program.memory_rows.saturating_sub(self.memory.len());
        let has_memory = self.memory.try_reserve_exact(missing).is_ok();
        if has_memory {
            self.memory.resize(self.memory.len() + missing, Row::ZERO);
        }
        Batch { machine: self, program, bindings, ran_away: !has_memory }
    }
}

/// A machine with a program and its uniforms: fill the inputs, run, read the outputs, and again.
pub struct Batch<'a> {
    machine: &'a mut Machine,
    program: &'a CompiledShader,
    bindings: Bindings<'a>,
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

    fn execute(&mut self, mask: Mask, emitter: Option<&mut dyn Emitter>) -> Mask {
        if mask == 0 || self.ran_away {
            return 0;
        }
        self.machine.registers.groups = mask.ilog2() as usize / GROUP + 1;
        self.machine.registers.level.vectorize(
            #[inline(always)]
            || self.run_steps(mask, emitter),
        )
    }

    #[inline(always)]
    fn run_steps(&mut self, mask: Mask, mut emitter: Option<&mut dyn Emitter>) -> Mask {
        let (program, Machine { jit, registers, memory, scratch }) = (self.program, &mut *self.machine);
        let with_helpers = |mask| if program.needs_quads { whole_quads(mask) } else { mask };
        let running = with_helpers(mask);
        let mut native = program.native.get(program, registers.level, *jit);
        let (mut next, mut watchdog) = (0, Watchdog::new());
        while let Some(step) = program.steps.get(next) {
            next += 1;
            match *step {
                Step::Compute(ref instructions) => match native.and_then(|code| code.step(next - 1)) {
                    Some(step) => step.run(&mut registers.rows, &registers.scalars, registers.groups * GROUP),
                    None => registers.compute(instructions),
                },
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
                Step::Repeat { mask, target, work, is_innermost } => match registers.mask(mask) & running {
                    0 => watchdog.leave_loop(),
                    lanes if watchdog.allows_iteration(lanes, work, is_innermost) => {
                        next = target;
                        native = native.or_else(|| program.native.get(program, registers.level, *jit));
                    }
                    _ => {
                        self.ran_away = true;
                        return 0;
                    }
                },
                Step::Emit { mask, rows: ref places } => {
                    if let (Some(emitter), mask @ 1..) = (&mut emitter, registers.mask(mask) & running) {
                        emitter.vertex(mask, &Outputs { rows: &registers.rows, places });
                    }
                }
                Step::EndPrimitive(mask) => {
                    if let (Some(emitter), mask @ 1..) = (&mut emitter, registers.mask(mask) & running) {
                        emitter.end_primitive(mask);
                    }
                }
            }
        }
        match program.discarded {
            Some(discarded) => mask & !registers.mask(discarded),
            None => mask,
        }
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
