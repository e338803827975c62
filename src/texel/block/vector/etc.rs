//! The colours of ETC1 and ETC2. All modes but the planar one become a palette of eight entries, four for each
//! subblock, each of which is one of two base colours plus a modifier.

use super::fields::{BitFields, replicator};
use super::lanes::{Lanes, ZERO};
use super::planes::broadcast_byte;
use crate::block::tables::etc::{self, Alpha, ColorFields, Pieces};

/// Eight values, each joined from up to three pieces, at the top of their words.
struct JoinedFields {
    pieces: [BitFields; 3],
    replicators: [u16; 8],
}

impl JoinedFields {
    const fn new(values: [Pieces; 8]) -> Self {
        let mut joined = Self { pieces: [BitFields::NONE; 3], replicators: [0; 8] };
        const_for!(word in 0..8 => {
            let mut above = 0;
            const_for!(piece in 0..values[word].len() => {
                let (lowest, width) = values[word][piece];
                joined.pieces[piece].set(word, lowest, width, above);
                above += width;
            });
            joined.replicators[word] = replicator(above);
        });
        joined
    }

    /// Red, green and blue in words 0 to 2 and 4 to 6.
    const fn colors([first, second]: [ColorFields; 2]) -> Self {
        Self::new([first[0], first[1], first[2], &[], second[0], second[1], second[2], &[]])
    }

    #[inline(always)]
    fn read<V: Lanes>(&self, word: V) -> V {
        self.pieces[0].read(word).or(self.pieces[1].read(word)).or(self.pieces[2].read(word))
    }

    #[inline(always)]
    fn read_as_bytes<V: Lanes>(&self, word: V) -> V {
        self.read(word).mul_high16(V::constant(self.replicators))
    }
}

#[derive(Clone, Copy)]
struct Palette<V> {
    bases: V,
    /// For each entry, the shuffle that fetches its base colour's red.
    sources: V,
    modifiers: V,
}

impl<V: Lanes> Palette<V> {
    /// `sources` says for each entry which base colour it takes.
    #[inline(always)]
    fn new(bases: V, sources: [u16; 8], modifiers: V) -> Self {
        Self { bases, sources: V::constant(sources).shl16(3).or(V::constant([[0, ZERO]; 8])), modifiers }
    }

    #[inline(always)]
    fn replace_where(&mut self, mask: V, other: Self) {
        self.bases = mask.select(other.bases, self.bases);
        self.sources = mask.select(other.sources, self.sources);
        self.modifiers = mask.select(other.modifiers, self.modifiers);
    }
}

#[inline(always)]
pub fn planes<V: Lanes>(word: V, alpha: Alpha) -> [V; 4] {
    let (all, bit_is_set) = (V::splat8(0xff), flag(word, etc::DIFFERENTIAL_BIT));
    let (is_differential, is_opaque) = if alpha == Alpha::Opaque { (bit_is_set, all) } else { (all, bit_is_set) };

    // With a spare bit on top, a sum that leaves the range of five bits sets its word's top bit.
    let first = const { JoinedFields::colors([etc::DIFFERENTIAL[0]; 2]) }.read(word);
    let differences = const { JoinedFields::colors([[&[]; 3], etc::DIFFERENTIAL[1]]) }.read(word);
    let sums = first.shr16(1).add16(differences.shr_signed16(3));
    let overflows = sums.and(is_differential);
    let individual = const { JoinedFields::colors(etc::INDIVIDUAL) }.read_as_bytes(word);
    let bases = is_differential.select(sums.mul_high16(V::splat16(2 * replicator(5))), individual);
    let mut palette = Palette::new(bases, [0, 0, 0, 0, 1, 1, 1, 1], intensities(word, is_opaque));

    let (is_t, is_h) = (overflows.shuffle(V::splat8(9)), overflows.shuffle(V::splat8(11)));
    if is_t.or(is_h).any() {
        palette.replace_where(is_h, h_palette(word));
        palette.replace_where(is_t, t_palette(word));
    }

    let entries = entries(word, is_opaque);
    let mut planes = [all.shuffle(entries); 4];
    for (channel, plane) in (0..3).zip(&mut planes) {
        let values = palette.bases.shuffle(palette.sources.add16(V::splat16(2 * channel))).add16(palette.modifiers);
        *plane = values.pack(values).shuffle(entries);
    }

    let is_planar = overflows.shuffle(V::splat8(13)).without(is_t.or(is_h));
    if is_planar.any() {
        for (plane, planar) in planes.iter_mut().zip(planar(word)) {
            *plane = is_planar.select(planar, *plane);
        }
    }
    planes
}

#[inline(always)]
fn flag<V: Lanes>(word: V, bit: u32) -> V {
    word.shuffle(V::splat8(bit as u8 / 8)).test8(V::splat8(1 << (bit % 8)))
}

/// Each texel's entry in the palette. A transparent texel's has its top bit set, so that a shuffle gives zero.
#[inline(always)]
fn entries<V: Lanes>(word: V, is_opaque: V) -> V {
    const BYTES_AND_BITS: [[u8; 16]; 2] = {
        let mut places = [[0; 16]; 2];
        const_for!(texel in 0..16 => {
            places[0][texel] = etc::column_order(texel) as u8 / 8;
            places[1][texel] = 1 << (etc::column_order(texel) % 8);
        });
        places
    };
    let (bytes, bits) = (V::constant(BYTES_AND_BITS[0]), V::constant(BYTES_AND_BITS[1]));
    let (low, high) = (word.shuffle(bytes).test8(bits), word.shuffle(bytes.add8(V::splat8(2))).test8(bits));
    let (on_top, side_by_side) = (V::constant([[0_u8; 8], [4; 8]]), V::constant([[0_u8, 0, 4, 4]; 4]));
    let subblocks = flag(word, etc::FLIP_BIT).select(on_top, side_by_side);
    subblocks.sub8(low).or(high.and(V::splat8(2))).or(high.without(low).without(is_opaque))
}

#[inline(always)]
fn intensities<V: Lanes>(word: V, is_opaque: V) -> V {
    const CODEWORDS: JoinedFields = {
        let [first, second] = etc::TABLE_CODEWORDS;
        JoinedFields::new([first, first, first, first, second, second, second, second])
    };
    let places = CODEWORDS.read(word).shr16(12).or(V::constant([[0, ZERO, 1, ZERO]; 4]));
    let signs = is_opaque.select(V::constant([[1_i16, 1, -1, -1]; 2]), V::constant([[0_i16, 1, 0, -1]; 2]));
    V::constant(etc::INTENSITIES).shuffle(places).mul16(signs)
}

#[inline(always)]
fn distances<V: Lanes>(indices: V, signs: [i16; 4]) -> V {
    V::constant([etc::DISTANCES; 2]).shuffle(indices.or(V::constant([[0, ZERO]; 8]))).mul16(V::constant([signs; 2]))
}

#[inline(always)]
fn t_palette<V: Lanes>(word: V) -> Palette<V> {
    let bases = const { JoinedFields::colors(etc::T_COLORS) }.read_as_bytes(word);
    let index = const { JoinedFields::new([etc::T_DISTANCE; 8]) }.read(word).shr16(13);
    Palette::new(bases, [0, 1, 1, 1, 0, 1, 1, 1], distances(index, [0, 1, 0, -1]))
}

#[inline(always)]
fn h_palette<V: Lanes>(word: V) -> Palette<V> {
    let bases = const { JoinedFields::colors(etc::H_COLORS) }.read_as_bytes(word);
    let first = bases.shuffle(V::constant([[4, 2, 0, ZERO]; 4]));
    let second = bases.shuffle(V::constant([[12, 10, 8, ZERO]; 4]));
    let upper_bits = const { JoinedFields::new([etc::H_DISTANCE; 8]) }.read(word).shr16(13);
    let index = upper_bits.or(V::splat16(1).without(second.greater32(first)));
    Palette::new(bases, [0, 0, 1, 1, 0, 0, 1, 1], distances(index, [1, -1, 1, -1]))
}

#[inline(always)]
fn planar<V: Lanes>(word: V) -> [V; 4] {
    let origins = const { JoinedFields::colors([etc::PLANAR[0]; 2]) }.read_as_bytes(word);
    let slopes = const { JoinedFields::colors([etc::PLANAR[1], etc::PLANAR[2]]) }.read_as_bytes(word).sub16(origins);
    let mut planes = [V::splat8(0xff); 4];
    for (byte, plane) in [0, 2, 4].into_iter().zip(&mut planes) {
        let across = slopes.shuffle(V::constant([[byte, byte + 1]; 8]));
        let down = slopes.shuffle(V::constant([[byte + 8, byte + 9]; 8]));
        let upper_rows = (broadcast_byte(origins, byte).shl16(2).add16(V::splat16(2)))
            .add16(across.mul16(V::constant([[0_u16, 1, 2, 3]; 2])))
            .add16(down.and(V::constant([0, u64::MAX])));
        *plane = upper_rows.shr_signed16(2).pack(upper_rows.add16(down.shl16(1)).shr_signed16(2));
    }
    planes
}
