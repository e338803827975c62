//! Vectors of integers and of floats, with operators.

use std::ops;

use super::register::{MAX_LANES, Vector};
use crate::lanes::{LANES, Mask, Row};

/// Integers that wrap. They are signed unless an operation says otherwise; `>>` shifts zeros in, and a shift by 32
/// leaves none. A comparison gives all ones or all zeros.
#[derive(Clone, Copy)]
pub struct Int<V>(pub(super) V);

#[derive(Clone, Copy)]
pub struct Float<V>(V);

macro_rules! operators {
    ($wrapper:ident, $scalar:ty: $($operator:ident $method:ident $operation:ident),*) => {
        $(impl<V: Vector, T: Into<Self>> ops::$operator<T> for $wrapper<V> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(self.0.$operation(other.into().0))
            }
        })*

        impl<V: Vector> From<$scalar> for $wrapper<V> {
            #[inline(always)]
            fn from(value: $scalar) -> Self {
                Self(V::splat(bytemuck::cast(value)))
            }
        }
    };
}
operators!(Int, u32: Add add add, Sub sub sub, Mul mul mul, BitAnd bitand and, BitOr bitor or, BitXor bitxor xor,
    Shl shl shl, Shr shr shr);
operators!(Float, f32: Add add fadd, Sub sub fsub, Mul mul fmul, Div div fdiv);

macro_rules! binary_methods {
    ($($(#[$doc:meta])* $method:ident = $operation:ident -> $result:ident;)*) => {
        $($(#[$doc])*
        #[inline(always)]
        pub fn $method(self, other: impl Into<Self>) -> $result<V> {
            $result(self.0.$operation(other.into().0))
        })*
    };
}

impl<V: Vector> Int<V> {
    binary_methods! {
        min = min -> Int;
        max = max -> Int;
        min_unsigned = min_unsigned -> Int;
        equal = equal -> Int;
        greater = greater -> Int;
        /// Multiplies the signed 16-bit halves, and adds the two products.
        dot_halves = dot_halves -> Int;
        /// The low halves of both, that of `self` below.
        join_halves = join_halves -> Int;
        /// Shifts the sign in.
        sar = sar -> Int;
    }

    #[inline(always)]
    pub fn load(words: &[u32]) -> Self {
        Self(V::load(bytemuck::cast_slice(&words[..V::LANES]), 4))
    }

    #[inline(always)]
    pub fn store(self, words: &mut [u32]) {
        self.0.store(bytemuck::cast_slice_mut(&mut words[..V::LANES]), 4);
    }

    /// Widens unsigned numbers of 1, 2 or 4 bytes.
    #[inline(always)]
    pub fn load_bytes(bytes: &[u8], lane_bytes: usize) -> Self {
        Self(V::load(bytes, lane_bytes))
    }

    /// Narrows to 1, 2 or 4 bytes, which the lanes must fit unsigned.
    #[inline(always)]
    pub fn store_bytes(self, bytes: &mut [u8], lane_bytes: usize) {
        self.0.store(bytes, lane_bytes);
    }

    /// The vector that starts at lane `at`, which is a multiple of the width.
    #[inline(always)]
    pub fn get(row: &Row, at: usize) -> Self {
        Self::load(&row.0[at & (LANES - V::LANES)..])
    }

    #[inline(always)]
    pub fn put(self, row: &mut Row, at: usize) {
        self.store(&mut row.0[at & (LANES - V::LANES)..]);
    }

    /// The word at the offset of each lane from `at` on.
    #[inline(always)]
    pub fn load_one(image: &[u8], offsets: &Row, at: usize) -> Self {
        Self::load_records::<4, 1>(image, offsets, at)[0]
    }

    /// The two words at the offset of each lane from `at` on.
    #[inline(always)]
    pub fn load_two(image: &[u8], offsets: &Row, at: usize) -> [Self; 2] {
        let [a, b] = Self::load_records::<8, 2>(image, offsets, at);
        a.deinterleave(b)
    }

    #[inline(always)]
    pub fn load_four(image: &[u8], offsets: &Row, at: usize) -> [Self; 4] {
        let [a, b, c, d] = Self::load_records::<16, 4>(image, offsets, at);
        let ([a, b], [c, d]) = (a.deinterleave(b), c.deinterleave(d));
        let ([first, third], [second, fourth]) = (a.deinterleave(c), b.deinterleave(d));
        [first, second, third, fourth]
    }

    /// Each lane's `N` bytes, one record after another, for one check of all the offsets.
    #[inline(always)]
    fn load_records<const N: usize, const WORDS: usize>(image: &[u8], offsets: &Row, at: usize) -> [Self; WORDS] {
        const { assert!(N == 4 * WORDS) };
        let offsets = &offsets.0[at & (LANES - V::LANES)..][..V::LANES];
        let last = image.len().checked_sub(N).expect("the image holds a record").min(u32::MAX as usize) as u32;
        let all = Self::load(offsets);
        assert!((all.min_unsigned(last).equal(all) ^ u32::MAX).to_mask(0) == 0);
        let mut parts = [all; WORDS];
        for (index, part) in parts.iter_mut().enumerate() {
            // SAFETY: every record lies inside the image, as just checked.
            *part = Self(unsafe { V::load_records::<N>(image, &offsets[index * V::LANES / WORDS..]) });
        }
        parts
    }

    /// The high byte of each 16-bit half, as that half's value.
    #[inline(always)]
    pub fn high_bytes(self) -> Self {
        Self(self.0.high_bytes())
    }

    /// The half floats in the low and in the high half of each lane.
    #[inline(always)]
    pub fn widen_halves(self) -> [Float<V>; 2] {
        let [low, high] = self.0.widen_halves();
        [Float(low), Float(high)]
    }

    /// An index out of range reads the last entry.
    #[inline(always)]
    pub fn look_up<const N: usize>(self, table: &[u32; N]) -> Self {
        // SAFETY: the indices are clamped to the table.
        Self(unsafe { self.min_unsigned(const { N as u32 - 1 }).0.gather(table) })
    }

    /// Indexes with the lowest byte.
    #[inline(always)]
    pub fn look_up_byte(self, table: &[u32; 256]) -> Self {
        Self(self.0.look_up_byte(table))
    }

    /// Whether a lane, taken as unsigned, is less than `limit`, which is not zero.
    #[inline(always)]
    pub fn below(self, limit: u32) -> Self {
        self.min_unsigned(limit - 1).equal(self)
    }

    /// A bit for each lane in which a comparison held.
    #[inline(always)]
    pub fn to_bits(self) -> u32 {
        self.0.signs()
    }

    /// The inverse of `to_bits`. Bits beyond the last lane are ignored.
    #[inline(always)]
    pub fn from_bits(lanes: u32) -> Self {
        Self(V::from_signs(lanes))
    }

    /// The lanes in which a comparison held, for the vector that starts at lane `at`.
    #[inline(always)]
    pub fn to_mask(self, at: usize) -> Mask {
        Mask::from(self.0.signs()) << (at % LANES)
    }

    #[inline(always)]
    pub fn from_mask(lanes: Mask, at: usize) -> Self {
        Self(V::from_signs((lanes >> (at % LANES)) as u32))
    }

    /// The even lanes of `self` and `next`, then the odd ones.
    #[inline(always)]
    pub fn deinterleave(self, next: Self) -> [Self; 2] {
        let [even, odd] = self.0.deinterleave(next.0);
        [Self(even), Self(odd)]
    }

    /// `self` is the result of a comparison.
    #[inline(always)]
    pub fn select(self, if_set: impl Into<Self>, if_clear: impl Into<Self>) -> Self {
        Self(self.0.select(if_set.into().0, if_clear.into().0))
    }

    #[inline(always)]
    pub fn to_float(self) -> Float<V> {
        Float(self.0.to_float())
    }

    #[inline(always)]
    pub fn as_float(self) -> Float<V> {
        Float(self.0)
    }

    /// Each lane holds a half float, and zeros above it.
    #[inline(always)]
    pub fn widen_half(self) -> Float<V> {
        Float(self.0.widen_half())
    }
}

impl<V: Vector> Float<V> {
    binary_methods! {
        /// Gives `other` if either is NaN.
        min = fmin -> Float;
        /// Gives `other` if either is NaN.
        max = fmax -> Float;
        less = fless -> Int;
        equal = fequal -> Int;
    }

    #[inline(always)]
    pub fn get(row: &Row, at: usize) -> Self {
        Int::get(row, at).as_float()
    }

    #[inline(always)]
    pub fn put(self, row: &mut Row, at: usize) {
        self.bits().put(row, at);
    }

    /// Within each group of four lanes, the one whose number has the bit `step` less the one that lacks it.
    #[inline(always)]
    pub fn quad_difference(self, step: u32) -> Self {
        const PLACES: [u32; MAX_LANES] = bytemuck::must_cast([[0_u32, 1, 2, 3]; MAX_LANES / 4]);
        let places = Int::<V>::load(&PLACES);
        Self(self.0.permute_quads((places | step).0)) - Self(self.0.permute_quads((places & !step).0))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        (self.bits() & (u32::MAX >> 1)).as_float()
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    /// The lanes must fit an `i32`.
    #[inline(always)]
    pub fn floor(self) -> Int<V> {
        Int(self.0.floor())
    }

    /// NaN becomes `low`.
    #[inline(always)]
    pub fn clamp(self, low: impl Into<Self>, high: impl Into<Self>) -> Self {
        self.max(low).min(high)
    }

    /// To the nearest integer, ties to even. The lanes must fit an `i32`.
    #[inline(always)]
    pub fn round(self) -> Int<V> {
        Int(self.0.round())
    }

    #[inline(always)]
    pub fn bits(self) -> Int<V> {
        Int(self.0)
    }

    #[inline(always)]
    pub fn narrow_half(self) -> Int<V> {
        Int(self.0.narrow_half())
    }
}
