//! The reference vector: plain arrays, which the compiler maps to whatever the build's target has.

use half::f16;

use super::Vector;

const LANES: usize = 4;

#[derive(Clone, Copy)]
pub struct Portable(pub(super) [u32; LANES]);

impl Portable {
    #[inline(always)]
    fn from_fn(lane: impl Fn(usize) -> u32) -> Self {
        Self([lane(0), lane(1), lane(2), lane(3)])
    }
}

fn mask(condition: bool) -> u32 {
    u32::from(condition).wrapping_neg()
}

/// Adding 1.5 * 2^52 leaves the rounded integer in the low bits, without a call to the maths library.
fn round(value: f32) -> u32 {
    (f64::from(value) + 6_755_399_441_055_744.0).to_bits() as u32
}

/// Each row gives an operation's operands, the type that it sees their lanes as, and one lane's result.
macro_rules! lanewise {
    ($($name:ident($a:ident $(, $b:ident)?: $lane:ty) = $result:expr;)*) => {
        $(#[inline(always)]
        fn $name(self $(, $b: Self)?) -> Self {
            Self::from_fn(|index| {
                let $a: $lane = bytemuck::cast(self.0[index]);
                $(let $b: $lane = bytemuck::cast($b.0[index]);)?
                bytemuck::cast($result)
            })
        })*
    };
}

impl Vector for Portable {
    const LANES: usize = LANES;

    lanewise! {
        add(a, b: u32) = a.wrapping_add(b);
        sub(a, b: u32) = a.wrapping_sub(b);
        mul(a, b: u32) = a.wrapping_mul(b);
        and(a, b: u32) = a & b;
        or(a, b: u32) = a | b;
        xor(a, b: u32) = a ^ b;
        shl(a, b: u32) = a.unbounded_shl(b);
        shr(a, b: u32) = a.unbounded_shr(b);
        sar(a, b: i32) = a.unbounded_shr(b as u32);
        min(a, b: i32) = a.min(b);
        max(a, b: i32) = a.max(b);
        min_unsigned(a, b: u32) = a.min(b);
        equal(a, b: u32) = mask(a == b);
        greater(a, b: i32) = mask(a > b);
        dot_halves(a, b: i32) = (i32::from(a as i16) * i32::from(b as i16)).wrapping_add((a >> 16) * (b >> 16));
        join_halves(a, b: u32) = a & 0xffff | b << 16;
        high_bytes(a: u32) = a >> 8 & 0x00ff_00ff;
        sqrt(a: f32) = a.sqrt();
        floor(a: f32) = round(a).wrapping_add(mask(round(a) as i32 as f32 > a));
        fadd(a, b: f32) = a + b;
        fsub(a, b: f32) = a - b;
        fmul(a, b: f32) = a * b;
        fdiv(a, b: f32) = a / b;
        fmin(a, b: f32) = if a < b { a } else { b };
        fmax(a, b: f32) = if a > b { a } else { b };
        fless(a, b: f32) = mask(a < b);
        fequal(a, b: f32) = mask(a == b);
        round(a: f32) = round(a);
        to_float(a: i32) = a as f32;
        widen_half(a: u32) = f16::from_bits(a as u16).to_f32_const();
        narrow_half(a: f32) = u32::from(f16::from_f32_const(a).to_bits());
    }

    #[inline(never)]
    fn outlined<R>(work: impl FnOnce() -> R) -> R {
        work()
    }

    #[inline(always)]
    fn splat(bits: u32) -> Self {
        Self([bits; LANES])
    }

    #[inline(always)]
    fn load(bytes: &[u8], lane_bytes: usize) -> Self {
        match lane_bytes {
            1 => Self(bytemuck::pod_read_unaligned::<[u8; LANES]>(&bytes[..LANES]).map(u32::from)),
            2 => Self(bytemuck::pod_read_unaligned::<[u16; LANES]>(&bytes[..2 * LANES]).map(u32::from)),
            _ => Self(bytemuck::pod_read_unaligned(&bytes[..4 * LANES])),
        }
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8], lane_bytes: usize) {
        match lane_bytes {
            1 => bytes[..LANES].copy_from_slice(&self.0.map(|lane| lane as u8)),
            2 => bytes[..2 * LANES].copy_from_slice(bytemuck::bytes_of(&self.0.map(|lane| lane as u16))),
            _ => bytes[..4 * LANES].copy_from_slice(bytemuck::bytes_of(&self.0)),
        }
    }

    #[inline(always)]
    unsafe fn load_records<const N: usize>(image: &[u8], offsets: &[u32]) -> Self {
        let mut bytes = [0; 4 * LANES];
        for (part, &offset) in bytes.as_chunks_mut::<N>().0.iter_mut().zip(offsets) {
            part.copy_from_slice(&image[offset as usize..offset as usize + N]);
        }
        Self(bytemuck::cast(bytes))
    }

    #[inline(always)]
    unsafe fn gather(self, table: &[u32]) -> Self {
        Self::from_fn(|index| table[self.0[index] as usize])
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        (0..LANES).fold(0, |signs, index| signs | (self.0[index] >> 31) << index)
    }

    #[inline(always)]
    fn permute_quads(self, lanes: Self) -> Self {
        Self::from_fn(|index| self.0[lanes.0[index] as usize % 4])
    }

    #[inline(always)]
    fn select(self, if_set: Self, if_clear: Self) -> Self {
        Self::from_fn(|index| self.0[index] & if_set.0[index] | !self.0[index] & if_clear.0[index])
    }

    #[inline(always)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        let (a, b) = (self.0, next.0);
        [Self([a[0], a[2], b[0], b[2]]), Self([a[1], a[3], b[1], b[3]])]
    }
}
