//! The x86-64 emitter, for AVX2 and AVX-512.
//!
//! Each kernel becomes one function, which takes a few vectors at a time through all its arithmetic, lookups, branches and
//! loops. Instructions are selected on virtual registers, put in order, and written as they get real ones.

mod assembler;
mod emit;
mod function;
mod gather;
mod opcodes;
mod operations;
mod registers;
mod schedule;
mod select;
#[cfg(test)]
mod tests;

use assembler::Assembler;
use operations::{Pool, Selector};

use crate::compile::Kernels;
use crate::executable::{CodePages, Isa, NativeCode};
use crate::{CompiledShader, Row};

pub(crate) fn compile(program: &CompiledShader, kernels: &Kernels, isa: Isa) -> Option<NativeCode> {
    // Addresses are 32-bit displacements.
    i32::try_from((program.rows.max(program.scalars) as usize).max(kernels.entries.len() * 16) * size_of::<Row>())
        .ok()?;
    let (code, hoisted, kernels, frame_bytes) = assemble(program, kernels, isa);
    let pages = CodePages::new(&code)
        .inspect_err(|error| log::info!("a hot shader stays interpreted: no executable memory: {error}"));
    Some(NativeCode { pages: pages.ok()?, kernels, hoisted, frame_rows: frame_bytes.div_ceil(size_of::<Row>()) })
}

/// The code, the entries of the hoisted work and of each kernel, and the size of the frame.
fn assemble(program: &CompiledShader, kernels: &Kernels, isa: Isa) -> (Vec<u8>, Option<u32>, Vec<u32>, usize) {
    let (mut pool, booleans) = (Pool::new(isa), select::booleans(&kernels.entries));
    // One lane would do, so it takes the narrower vectors.
    let hoisted = select::hoisted(Selector::new(Isa::Avx2, &mut pool), program);
    let select =
        |range: &std::ops::Range<u32>| select::kernel(Selector::new(isa, &mut pool), kernels, &booleans, range.clone());
    let mut functions: Vec<_> = kernels.ranges.iter().map(select).collect();
    for function in &mut functions {
        function.remove_dead_code();
        schedule::schedule(function);
    }

    let mut assembler = Assembler { isa: Isa::Avx2, code: bytemuck::cast_slice(&pool.words).to_vec() };
    let hoisted = hoisted.map(|function| emit::hoisted(&mut assembler, &function));
    assembler.isa = isa;
    let kernels: Vec<_> = functions.iter().map(|function| emit::kernel(&mut assembler, function)).collect();
    let frame_bytes = kernels.iter().chain(&hoisted).map(|it| it.frame_bytes).max().unwrap_or(0);
    (assembler.code, hoisted.map(|it| it.entry), kernels.iter().map(|it| it.entry).collect(), frame_bytes as usize)
}
