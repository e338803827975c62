//! Two registers as one vector. A long chain of dependent steps leaves the processor idle; two side by side do not.

use super::Vector;

#[derive(Clone, Copy)]
pub struct Doubled<V>(V, V);

macro_rules! on_both {
    ($($name:ident($($operand:ident),*))*) => {
        $(#[inline(always)]
        fn $name(self $(, $operand: Self)*) -> Self {
            Self(self.0.$name($($operand.0),*), self.1.$name($($operand.1),*))
        })*
    };
}

impl<V: Vector> Vector for Doubled<V> {
    const LANES: usize = 2 * V::LANES;

    on_both! {
        add(b) sub(b) mul(b) and(b) or(b) xor(b) shl(b) shr(b) sar(b) min(b) max(b) min_unsigned(b) equal(b) greater(b)
        dot_halves(b) join_halves(b) permute_quads(b) select(set, clear)
        fadd(b) fsub(b) fmul(b) fdiv(b) fmin(b) fmax(b) fless(b) fequal(b) sqrt() floor() round() to_float()
        high_bytes() widen_half() narrow_half()
    }

    #[inline(always)]
    fn outlined<R>(work: impl FnOnce() -> R) -> R {
        V::outlined(work)
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        Self(V::splat(bits), V::splat(bits))
    }

    #[inline(always)]
    fn load(bytes: &[u8], lane_bytes: usize) -> Self {
        Self(V::load(bytes, lane_bytes), V::load(&bytes[V::LANES * lane_bytes..], lane_bytes))
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], lane_bytes: usize) {
        self.0.store(bytes, lane_bytes);
        self.1.store(&mut bytes[V::LANES * lane_bytes..], lane_bytes);
    }

    #[inline(always)]
    unsafe fn load_records<const N: usize>(image: &[u8], offsets: &[u32]) -> Self {
        // SAFETY: the caller vouches for every record.
        unsafe { Self(V::load_records::<N>(image, offsets), V::load_records::<N>(image, &offsets[4 * V::LANES / N..])) }
    }

    #[inline(always)]
    unsafe fn gather(self, table: &[u32]) -> Self {
        // SAFETY: the caller vouches for every index.
        unsafe { Self(self.0.gather(table), self.1.gather(table)) }
    }

    #[inline(always)]
    fn look_up_byte(self, table: &[u32; 256]) -> Self {
        Self(self.0.look_up_byte(table), self.1.look_up_byte(table))
    }

    #[inline(always)]
    fn from_signs(signs: u32) -> Self {
        Self(V::from_signs(signs), V::from_signs(signs >> V::LANES))
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        self.0.signs() | self.1.signs() << V::LANES
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        let ([even, odd], [next_even, next_odd]) = (self.0.deinterleave(self.1), next.0.deinterleave(next.1));
        [Self(even, next_even), Self(odd, next_odd)]
    }
}
