//! Decodes a row of blocks that are four texels high, with the fastest decoder that the processor runs.

use super::format::{BlockFormat, DecodedFormat};
use super::grid::DecodeStrip;
use super::scalar;
use tepui_base::simd::SimdLevel;

/// How many blocks at a time go through scratch memory, at the right and bottom edges.
const EDGE_BLOCKS: usize = 4;

pub struct StripDecoder {
    format: BlockFormat,
    output: DecodedFormat,
    level: SimdLevel,
    decode: fn(BlockFormat, SimdLevel, DecodedFormat, DecodeStrip),
    /// `decode` takes multiples of this many blocks, a power of two.
    pub group: usize,
}

impl StripDecoder {
    pub fn new(format: BlockFormat, level: SimdLevel, output: DecodedFormat) -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(group) = super::vector::blocks_at_once(level) {
            return Self { format, output, level, decode: super::vector::decode, group };
        }
        Self {
            format,
            output,
            level,
            decode: |format, _, output, strip| scalar::decode(format, output, strip),
            group: 1,
        }
    }

    #[inline]
    pub fn decode(&self, strip: DecodeStrip) {
        (self.decode)(self.format, self.level, self.output, strip);
    }

    /// Decodes `blocks` into up to four rows, which may end within the last block.
    #[inline]
    pub fn decode_cropped(&self, blocks: &[u8], rows: &mut [&mut [u8]]) {
        let block_bytes = self.format.block_bytes();
        let block_width = self.format.footprint().width as usize * self.output.texel_bytes();
        let mut done = 0;
        if let [first, second, third, fourth] = rows {
            done = (first.len() / block_width) & !(self.group - 1);
            if done > 0 {
                let rows = [first, second, third, fourth].map(|row| &mut row[..done * block_width]);
                self.decode(DecodeStrip { blocks: &blocks[..done * block_bytes], rows });
            }
        }
        for edge in blocks[done * block_bytes..].chunks(EDGE_BLOCKS * block_bytes) {
            let count = (edge.len() / block_bytes).next_multiple_of(self.group);
            let (mut padded, mut texels) = ([0; EDGE_BLOCKS * 16], [[0; EDGE_BLOCKS * 32]; 4]);
            padded[..edge.len()].copy_from_slice(edge);
            let scratch = texels.each_mut().map(|row| &mut row[..count * block_width]);
            self.decode(DecodeStrip { blocks: &padded[..count * block_bytes], rows: scratch });
            for (row, texels) in rows.iter_mut().zip(&texels) {
                let rest = &mut row[done * block_width..];
                let length = rest.len().min(count * block_width);
                rest[..length].copy_from_slice(&texels[..length]);
            }
            done += EDGE_BLOCKS;
        }
    }
}
