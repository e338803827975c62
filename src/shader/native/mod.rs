//! Compiles the arithmetic of hot programs to x86-64 vector code.
//!
//! Each run of arithmetic becomes one function that loops over the lanes and keeps values in registers. Control flow
//! and textures stay with the interpreter, which also takes over wherever there is no native code.

mod assembler;
mod memory;
#[cfg(test)]
mod tests;
mod translate;

use std::sync::atomic::{AtomicU32, Ordering};

use assembler::{Assembler, Isa};
use memory::CodePages;
use once_cell::sync::{Lazy, OnceCell};
use tepui_base::simd::SimdLevel;

use crate::program::Step;
use crate::{CompiledShader, LANES, Row};

/// The batches and loop iterations after which interpreting has cost about as much as compiling will.
const HOT: u32 = 32;

/// When programs become native code. The results are the same either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jit {
    Never,
    WhenHot,
    Always,
}

impl Jit {
    /// What `TEPUI_JIT` asks for.
    pub fn current() -> Self {
        static CURRENT: Lazy<Jit> =
            Lazy::new(|| match tepui_base::env::text("TEPUI_JIT").as_deref().unwrap_or_default() {
                "never" => Jit::Never,
                "always" => Jit::Always,
                "" | "hot" => Jit::WhenHot,
                other => {
                    log::warn!("TEPUI_JIT is {other:?}, but the choices are never, hot and always");
                    Jit::WhenHot
                }
            });
        *CURRENT
    }
}

/// A program's native code for each instruction set, once it is hot.
#[derive(Debug, Default)]
pub(crate) struct NativeCache {
    heat: AtomicU32,
    code: [OnceCell<Option<NativeCode>>; 2],
}

impl NativeCache {
    #[inline]
    pub fn is_hot(&self, jit: Jit) -> bool {
        jit == Jit::Always || jit == Jit::WhenHot && self.heat.load(Ordering::Relaxed) >= HOT
    }

    /// Each call that finds no code warms the program.
    #[inline]
    pub fn get(&self, program: &CompiledShader, level: SimdLevel, jit: Jit) -> Option<&NativeCode> {
        if !self.is_hot(jit) {
            self.heat.fetch_add((jit == Jit::WhenHot).into(), Ordering::Relaxed);
            return None;
        }
        let isa = if level.has_avx512() { Isa::Avx512 } else { level.has_avx2().then_some(Isa::Avx2)? };
        self.code[isa as usize].get_or_init(|| NativeCode::compile(program, isa)).as_ref()
    }
}

#[derive(Debug)]
pub(crate) struct NativeCode {
    code: CodePages,
    /// Where the function of each step begins.
    entries: Vec<Option<u32>>,
    rows: usize,
    scalars: usize,
}

impl NativeCode {
    fn compile(program: &CompiledShader, isa: Isa) -> Option<Self> {
        let (rows, scalars) = (program.rows as usize, program.hoisted.len());
        // Addresses are 32-bit displacements.
        i32::try_from(rows.max(scalars).checked_mul(size_of::<Row>())?).ok()?;
        let mut assembler = Assembler::new(isa);
        let translate = |step: &Step| match step {
            Step::Compute(instructions) => translate::function(&mut assembler, instructions),
            Step::Gather { .. }
            | Step::Lookup { .. }
            | Step::Clear(_)
            | Step::Load { .. }
            | Step::Store { .. }
            | Step::Skip { .. }
            | Step::Repeat { .. }
            | Step::Emit { .. }
            | Step::EndPrimitive(_) => None,
        };
        let entries: Vec<_> = program.steps.iter().map(translate).collect();
        entries.iter().flatten().next()?;
        let code = CodePages::new(assembler.code())
            .inspect_err(|error| log::info!("a hot shader stays interpreted: no executable memory: {error}"));
        Some(Self { code: code.ok()?, entries, rows, scalars })
    }

    #[inline]
    pub fn step(&self, step: usize) -> Option<NativeStep<'_>> {
        self.entries[step].map(|entry| NativeStep { native: self, entry })
    }
}

pub(crate) struct NativeStep<'a> {
    native: &'a NativeCode,
    entry: u32,
}

impl NativeStep<'_> {
    /// Computes at least the first `lanes` lanes.
    #[inline]
    pub fn run(&self, rows: &mut [Row], scalars: &[u32], lanes: usize) {
        assert!(rows.len() >= self.native.rows && scalars.len() >= self.native.scalars && lanes <= LANES);
        type Function = unsafe extern "C" fn(rows: *mut Row, scalars: *const u32, bytes: usize);
        // SAFETY: `translate` wrote a function of this type at the entry, for instructions that a `SimdLevel` proved. It
        // touches only the program's rows and scalars, in whole vectors that divide a row.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.native.code.at(self.entry));
            function(rows.as_mut_ptr(), scalars.as_ptr(), lanes * size_of::<u32>());
        }
    }
}
