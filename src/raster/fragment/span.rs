//! Spans: as many 2x2 quads side by side as fill one vector, starting at a multiple of their width.

use tepui_base::vector::{Float, Int, QuadVector};

/// For each sample in turn, 16 bits for the lanes of a span.
pub type Coverage = u64;
/// Turns the lanes of the first sample into the same lanes of all four, by multiplication.
pub const EVERY_SAMPLE: Coverage = 0x0001_0001_0001_0001;

#[inline(always)]
pub fn of_sample(coverage: Coverage, sample: usize) -> u32 {
    u32::from((coverage >> (16 * sample)) as u16)
}

#[inline(always)]
pub fn in_sample(lanes: u32, sample: usize) -> Coverage {
    Coverage::from(lanes) << (16 * sample)
}

/// The lanes that have any sample.
#[inline(always)]
pub fn any_sample(coverage: Coverage) -> u32 {
    let pairs = coverage | coverage >> 32;
    of_sample(pairs | pairs >> 16, 0)
}

#[inline(always)]
pub const fn all_lanes<V: QuadVector>() -> u32 {
    (1 << V::LANES) - 1
}

/// For each set of a quad's lanes, all ones in those.
pub const QUAD_MASKS: [[u32; 4]; 16] = {
    let (mut masks, mut bit) = ([[0; 4]; 16], 0);
    while bit < 64 {
        masks[bit / 4][bit % 4] = (((bit / 4) >> (bit % 4)) as u32 & 1) * u32::MAX;
        bit += 1;
    }
    masks
};

/// As [`Int::from_bits`]. Narrow vectors use a table: the compiler would pack a comparison's result at each
/// branch, and unpack it after.
#[inline(always)]
pub fn lane_masks<V: QuadVector>(lanes: u32) -> Int<V> {
    if V::QUADS > 2 {
        Int::from_bits(lanes)
    } else {
        Int::from_quads(|quad| QUAD_MASKS[(lanes >> (4 * quad)) as usize % 16])
    }
}

/// A lower left pixel: x in the low half, y in the high.
pub type PixelPosition = u32;

#[inline(always)]
pub fn place_of(x: i32, y: i32) -> PixelPosition {
    (x | y << 16) as PixelPosition
}

#[inline(always)]
pub fn pixel_of(place: PixelPosition) -> (i32, i32) {
    ((place & 0xffff) as i32, (place >> 16) as i32)
}

/// The position of each lane in the span that starts at `place`.
#[inline(always)]
pub fn places_in_span<V: QuadVector>(place: PixelPosition) -> Int<V> {
    let [columns, rows] = Int::<V>::lane_offsets();
    (columns | rows << 16) + place
}

/// The x and the y of each lane's position.
#[inline(always)]
pub fn coordinates<V: QuadVector>(places: Int<V>) -> [Float<V>; 2] {
    [(places & 0xffff).to_float(), (places >> 16).to_float()]
}

/// Room for the two rows of any span.
type Spare = [[u8; 64]; 2];

/// The texels of a span in one sample of an image. Lanes beyond the image's edge hold anything, and whoever stores
/// must give them back as they were loaded.
pub struct SpanTexels<'a> {
    bytes: &'a mut [u8],
    start: usize,
    stride: usize,
    texel_bytes: usize,
}

impl<'a> SpanTexels<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a mut [u8], start: usize, stride: usize, texel_bytes: usize) -> Self {
        Self { bytes, start, stride, texel_bytes }
    }

    /// The first word of each texel, and any second.
    #[inline(always)]
    pub fn load<V: QuadVector>(&self) -> [Int<V>; 2] {
        let (start, stride, length) = (self.start, self.stride, V::WIDTH * self.texel_bytes);
        if let Some(bytes) = self.bytes.get(start..start + stride + length).filter(|_| length <= stride) {
            return Int::load_rows([bytes, &bytes[stride..]], self.texel_bytes);
        }
        let [lower, upper] = &read_last(&self.bytes[start..], stride, length);
        Int::load_rows([lower, upper], self.texel_bytes)
    }

    #[inline(always)]
    pub fn store<V: QuadVector>(&mut self, words: [Int<V>; 2]) {
        let (start, stride, length) = (self.start, self.stride, V::WIDTH * self.texel_bytes);
        if let Some(bytes) = self.bytes.get_mut(start..start + stride + length).filter(|_| length <= stride) {
            return Int::store_rows(words, bytes.split_at_mut(stride).into(), self.texel_bytes);
        }
        let mut spare: Spare = [[0; _]; 2];
        let [lower, upper] = &mut spare;
        Int::store_rows(words, [lower, upper], self.texel_bytes);
        write_last(&mut self.bytes[start..], stride, length, &spare);
    }
}

/// Copies what there is of a span that is wider than the image, or reaches past its end.
#[cold]
#[inline(never)]
fn read_last(bytes: &[u8], stride: usize, length: usize) -> Spare {
    let mut spare: Spare = [[0; _]; 2];
    for (row, spare) in bytes.chunks(stride).zip(&mut spare) {
        let length = length.min(row.len());
        spare[..length].copy_from_slice(&row[..length]);
    }
    spare
}

#[cold]
#[inline(never)]
fn write_last(bytes: &mut [u8], stride: usize, length: usize, spare: &Spare) {
    for (row, spare) in bytes.chunks_mut(stride).zip(spare) {
        let length = length.min(row.len());
        row[..length].copy_from_slice(&spare[..length]);
    }
}
