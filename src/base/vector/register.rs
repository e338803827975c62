//! The operations that each instruction set implements.

/// The most lanes that any vector has.
pub const MAX_LANES: usize = 32;

/// One register, untyped. Kernels use it through [`Int`](super::Int) and [`Float`](super::Float), which say what each
/// operation does.
pub trait Vector: Copy {
    const LANES: usize;

    /// Runs part of a kernel in a function of its own, so that its callers share one copy.
    fn outlined<R>(work: impl FnOnce() -> R) -> R;

    fn splat(bits: u32) -> Self;
    fn load(bytes: &[u8], lane_bytes: usize) -> Self;
    fn store(self, bytes: &mut [u8], lane_bytes: usize);
    /// Fills the vector with the records of `N` bytes, 4, 8 or 16, at the first few offsets.
    ///
    /// # Safety
    /// Those records must lie inside the image.
    unsafe fn load_records<const N: usize>(image: &[u8], offsets: &[u32]) -> Self;
    /// # Safety
    /// Every lane must be an index into the table.
    unsafe fn gather(self, table: &[u32]) -> Self;

    #[inline(always)]
    fn look_up_byte(self, table: &[u32; 256]) -> Self {
        // SAFETY: a byte is an index into the table.
        unsafe { self.and(Self::splat(255)).gather(table) }
    }

    #[inline(always)]
    fn widen_halves(self) -> [Self; 2] {
        [self.and(Self::splat(0xffff)).widen_half(), self.shr(Self::splat(16)).widen_half()]
    }

    #[inline(always)]
    fn from_signs(signs: u32) -> Self {
        const BITS: [u32; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768];
        let bits = Self::load(bytemuck::cast_slice(&BITS), 4);
        Self::splat(signs).and(bits).equal(bits)
    }

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn shl(self, counts: Self) -> Self;
    fn shr(self, counts: Self) -> Self;
    fn sar(self, counts: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn min_unsigned(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self;
    fn greater(self, other: Self) -> Self;
    fn dot_halves(self, other: Self) -> Self;
    fn join_halves(self, high: Self) -> Self;
    fn high_bytes(self) -> Self;
    fn signs(self) -> u32;
    fn permute_quads(self, lanes: Self) -> Self;
    fn select(self, if_set: Self, if_clear: Self) -> Self;
    fn deinterleave(self, next: Self) -> [Self; 2];

    fn fadd(self, other: Self) -> Self;
    fn fsub(self, other: Self) -> Self;
    fn fmul(self, other: Self) -> Self;
    fn fdiv(self, other: Self) -> Self;
    fn fmin(self, other: Self) -> Self;
    fn fmax(self, other: Self) -> Self;
    fn fless(self, other: Self) -> Self;
    fn fequal(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    fn floor(self) -> Self;
    fn round(self) -> Self;
    fn to_float(self) -> Self;
    fn widen_half(self) -> Self;
    fn narrow_half(self) -> Self;
}
