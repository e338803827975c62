//! The route between formats whose channels are whole bytes of the same kind: bytes only move.

use super::moves::Moves;
use crate::codec::ChannelSource;
use crate::{NumericType, PixelFormat};
use tepui_base::simd::SimdLevel;

/// As an index, this gives zero.
const NONE: u8 = 0x80;

#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only vector code reads the runs"))]
pub struct Shuffle {
    src_size: usize,
    dst_size: usize,
    /// For each byte of a destination texel, the source byte that goes there.
    indices: [u8; 4],
    constants: [u8; 4],
    /// The same for a run of 16 texels.
    run_indices: [u8; 64],
    run_constants: [u8; 64],
}

impl Shuffle {
    pub fn new(moves: &Moves) -> Option<Self> {
        let whole_bytes = |format: PixelFormat| format.fields().all(|field| field.bits == 8);
        let kind = moves.to.kind();
        // A signed normalised -128 would have to become -127.
        if kind != moves.from.kind() || kind == NumericType::Snorm || !whole_bytes(moves.from) || !whole_bytes(moves.to)
        {
            return None;
        }
        let (mut indices, mut constants) = ([NONE; 4], [0; 4]);
        for (source, to) in moves.iter() {
            let byte = usize::from(to.shift / 8);
            match source {
                ChannelSource::Zero => {}
                ChannelSource::One => constants[byte] = if kind == NumericType::Unorm { 255 } else { 1 },
                ChannelSource::Field(from) => indices[byte] = from.shift / 8,
            }
        }
        let (src_size, dst_size) = (moves.from.texel_bytes(), moves.to.texel_bytes());
        let (mut run_indices, mut run_constants) = ([NONE; 64], [0; 64]);
        for texel in 0..16 {
            let step = 0x0101_0101 * (texel * src_size) as u32;
            run_indices[texel * dst_size..][..4].copy_from_slice(&(u32::from_ne_bytes(indices) + step).to_ne_bytes());
            run_constants[texel * dst_size..][..4].copy_from_slice(&constants);
        }
        Some(Self { src_size, dst_size, indices, constants, run_indices, run_constants })
    }

    pub fn run(&self, level: SimdLevel, src: &[u8], dst: &mut [u8]) {
        let done = self.run_vectors(level, src, dst);
        let (src, dst) = (&src[done * self.src_size..], &mut dst[done * self.dst_size..]);
        for (src, dst) in src.chunks_exact(self.src_size).zip(dst.chunks_exact_mut(self.dst_size)) {
            for ((byte, index), constant) in dst.iter_mut().zip(self.indices).zip(self.constants) {
                *byte = src.get(usize::from(index)).copied().unwrap_or(constant);
            }
        }
    }

    /// Returns how many texels are done.
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    fn run_vectors(&self, level: SimdLevel, src: &[u8], dst: &mut [u8]) -> usize {
        match level {
            // SAFETY: the level proves that the processor has the instructions.
            #[cfg(target_arch = "x86_64")]
            _ if level.has_avx512() => unsafe { self.run_avx512(src, dst) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            _ if level.has_avx2() => unsafe { self.run_avx2(src, dst) },
            _ => 0,
        }
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::{bytes_of, pod_read_unaligned as read};

    impl crate::ops::convert::shuffle::Shuffle {
        /// Four texels a step. A store may run past them, into bytes that the next step or the caller rewrites.
        #[target_feature(enable = "avx2")]
        pub(super) fn run_avx2(&self, mut src: &[u8], mut dst: &mut [u8]) -> usize {
            let (indices, constants) = (read(&self.run_indices[..16]), read(&self.run_constants[..16]));
            let (src_step, dst_step, mut done) = (4 * self.src_size, 4 * self.dst_size, 0);
            while src.len() >= 16 && dst.len() >= 16 {
                let texels = _mm_or_si128(_mm_shuffle_epi8(read(&src[..16]), indices), constants);
                dst[..16].copy_from_slice(bytes_of(&texels));
                (src, dst, done) = (&src[src_step..], &mut dst[dst_step..], done + 4);
            }
            done
        }

        /// Sixteen texels a step, in the same way; masks take care of the end.
        #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2")]
        pub(super) fn run_avx512(&self, mut src: &[u8], mut dst: &mut [u8]) -> usize {
            let (indices, constants) = (read(&self.run_indices), read(&self.run_constants));
            let moved = !_mm512_movepi8_mask(indices);
            let (src_step, dst_step, count) = (16 * self.src_size, 16 * self.dst_size, src.len() / self.src_size);
            while src.len() >= 64 && dst.len() >= 64 {
                let texels = _mm512_mask_permutexvar_epi8(constants, moved, indices, read(&src[..64]));
                dst[..64].copy_from_slice(bytes_of(&texels));
                (src, dst) = (&src[src_step..], &mut dst[dst_step..]);
            }
            for (src, dst) in src.chunks(src_step).zip(dst.chunks_mut(dst_step)) {
                let [src_mask, dst_mask] = [src.len(), dst.len()].map(|len| u64::MAX >> (64 - len));
                // SAFETY: the masks cover only the bytes of the two chunks.
                unsafe {
                    let texels = _mm512_maskz_loadu_epi8(src_mask, src.as_ptr().cast());
                    let texels = _mm512_mask_permutexvar_epi8(constants, moved, indices, texels);
                    _mm512_mask_storeu_epi8(dst.as_mut_ptr().cast(), dst_mask, texels);
                }
            }
            count
        }
    }
}
