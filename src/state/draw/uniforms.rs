//! The blocks of uniforms that a draw reads.

use super::prepared::PreparedDraw;
use crate::buffer::Buffer;
use crate::{Context, Object};
use atomic_refcell::AtomicRef;
use smallvec::SmallVec;
use std::sync::Arc;
use tepui_base::Bytes;

impl Context {
    /// Calls `action` with the blocks by number, and with the stable stores that some of them lie in.
    #[inline]
    pub(super) fn with_blocks<R>(
        &self,
        prepared: &PreparedDraw,
        action: impl FnOnce(&[&[u8]], &[&Arc<Bytes>]) -> R,
    ) -> R {
        let fixed = bytemuck::cast_slice(self.legacy.fixed.words());
        let Some(executable) = prepared.executable.as_ref().map(Object::borrow) else {
            return action(&[&[], fixed], &[]);
        };
        let built_in =
            executable.linked.state_words(|state, element, words| self.write_builtin_uniform(state, element, words));
        let own = [bytemuck::cast_slice(&executable.words), fixed, bytemuck::cast_slice(&built_in)];
        if executable.block_bindings.is_empty() {
            return action(&own, &[]);
        }
        let ranges = executable.block_bindings.iter().map(|&at| &self.buffers.uniform[at as usize]);
        let buffers: SmallVec<[Option<AtomicRef<Buffer>>; 4]> =
            ranges.clone().map(|range| range.buffer.as_ref().map(Object::borrow)).collect();
        let mut blocks: SmallVec<[&[u8]; 8]> = SmallVec::from_slice(&own);
        for ((range, buffer), block) in ranges.zip(&buffers).zip(&executable.linked.blocks) {
            let bound = buffer.as_ref().map_or(&[][..], |buffer| &buffer.bytes[range.within(buffer.bytes.len())]);
            blocks.push(&bound[..bound.len().min(block.size as usize)]);
        }
        let stable = buffers.iter().flatten().filter(|buffer| !buffer.is_volatile()).map(|buffer| &buffer.bytes);
        action(&blocks, &stable.collect::<SmallVec<[_; 4]>>())
    }
}
