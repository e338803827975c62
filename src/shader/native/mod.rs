//! The x86-64 emitter, for AVX2 and AVX-512.
//!
//! Each kernel becomes one function, which takes a few vectors at a time through all its arithmetic, lookups, branches
//! and loops. Instructions are selected on virtual registers, put in order, and written as they get real ones.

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
    let (mut pool, booleans) = (Pool::new(isa), select::booleans(&kernels.entries));
    // One lane would do, so it takes the narrower vectors.
    let hoisted = select::hoisted(Selector::new(Isa::Avx2, &mut pool), program);
    let mut functions = Vec::new();
    for range in &kernels.ranges {
        let mut function = select::kernel(Selector::new(isa, &mut pool), kernels, &booleans, range.clone());
        function.remove_dead_code();
        schedule::schedule(&mut function);
        functions.push(function);
    }

    let mut assembler = Assembler { isa: Isa::Avx2, code: bytemuck::cast_slice(&pool.words).to_vec() };
    let hoisted = hoisted.map(|function| emit::hoisted(&mut assembler, &function));
    assembler.isa = isa;
    let kernels: Vec<_> = functions.iter().map(|function| emit::kernel(&mut assembler, function)).collect();
    let frame_bytes = kernels.iter().chain(&hoisted).map(|it| it.frame_bytes).max().unwrap_or(0);
    // A program that only copies has no function, but a mapping cannot be empty.
    assembler.code.push(0);
    let pages = CodePages::new(&assembler.code)
        .inspect_err(|error| log::info!("a hot shader stays interpreted: no executable memory: {error}"));
    Some(NativeCode {
        pages: pages.ok()?,
        kernels: kernels.iter().map(|it| it.entry).collect(),
        hoisted: hoisted.map(|it| it.entry),
        frame_rows: (frame_bytes as usize).div_ceil(size_of::<Row>()),
    })
}
