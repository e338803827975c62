//! Strided memory, as the codecs read and write it.

/// Rows of texels or rows of blocks, in slices. `bytes` starts at the first row, needs no alignment, and may end where
/// the last row ends.
#[derive(Clone, Copy, Debug)]
pub struct Grid<B> {
    pub bytes: B,
    /// Bytes from one row to the next.
    pub row_stride: usize,
    /// Bytes from one slice to the next.
    pub slice_stride: usize,
}

impl<B> Grid<B> {
    /// Slices of `rows` rows of `row_bytes` each, without gaps.
    pub const fn tight(bytes: B, row_bytes: usize, rows: usize) -> Self {
        Self { bytes, row_stride: row_bytes, slice_stride: row_bytes * rows }
    }

    /// Where `row` of `slice` starts.
    pub const fn row_start(&self, row: usize, slice: usize) -> usize {
        slice * self.slice_stride + row * self.row_stride
    }
}

/// A row of blocks, and the four rows of texels that they exactly cover. For PVRTC it is a row of cells, and `blocks`
/// holds the top and the bottom block at each of their edges.
pub(super) struct DecodeStrip<'a> {
    pub blocks: &'a [u8],
    pub rows: [&'a mut [u8]; 4],
}
