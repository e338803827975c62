//! The work that is done once for a draw.

use super::lanes::Registers;
use crate::bindings::word;
use crate::program::{ADDRESS_WORDS, Hoisted, Resource, UniformRun};
use crate::{Bindings, CompiledShader, Row};

/// The storage must be as large as the program says, and the bindings fit it.
#[inline(always)]
pub(super) fn compute(program: &CompiledShader, bindings: &Bindings, registers: &mut Registers, frame: &mut [Row]) {
    let (scalars, mut next) = (&mut registers.scalars[..program.scalars as usize], 0);
    for &UniformRun { first, words } in &program.uniforms {
        let (block, run) = (bindings.block(first.block), &mut scalars[next..][..words as usize]);
        match block.get(first.offset as usize..).and_then(|bytes| bytes.get(..size_of_val(run))) {
            Some(bytes) => bytemuck::cast_slice_mut(run).copy_from_slice(bytes),
            None => (0..).zip(run).for_each(|(index, scalar)| *scalar = word(block, first.offset + 4 * index)),
        }
        next += words as usize;
    }
    for &resource in &program.resources {
        let (address, rest) = scalars[next..][..resource.descriptor_words()].split_at_mut(ADDRESS_WORDS);
        let start = match resource {
            Resource::Block(block) => {
                let block = bindings.block(block);
                rest[0] = block.len().min(i32::MAX as usize) as u32;
                block.as_ptr().expose_provenance()
            }
            Resource::Texture(sampler) => {
                let descriptor = bindings.descriptor(sampler).expect("the variant fits the texture");
                rest.copy_from_slice(bytemuck::cast_slice(std::slice::from_ref(descriptor.parameters())));
                descriptor.addresses().as_ptr().expose_provenance()
            }
        };
        address.copy_from_slice(&bytemuck::cast::<_, [u32; ADDRESS_WORDS]>(start as u64));
        next += resource.descriptor_words();
    }
    // SAFETY: the code was made for this machine's level, and the caller has sized the storage.
    if !program.native.as_ref().is_some_and(|native| unsafe { native.run_hoisted(scalars, frame) }) {
        for (to, &hoisted) in (next..).zip(&program.hoisted) {
            scalars[to] = match hoisted {
                Hoisted::Constant(bits) => bits,
                Hoisted::IndexedWord { block, offset } => bindings.word(block, scalars[offset as usize]),
                Hoisted::Op(op, operands) => op.eval(operands.map(|operand| scalars[operand as usize])),
            };
        }
    }
    for &(scalar, row) in &program.broadcasts {
        registers.rows[row as usize] = Row::splat(scalars[scalar as usize]);
    }
}
