//! Seeded blocks that reach every corner of the format.

use crate::{HALF_MAGENTA, Picture};

pub struct Random(pub u64);

impl Random {
    /// SplitMix64
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    fn block(&mut self) -> u128 {
        u128::from(self.next()) << 64 | u128::from(self.next())
    }
}

/// Every block mode, with one partition of two colour values, which is legal whenever the mode is.
pub fn every_mode(random: &mut Random) -> Vec<u128> {
    (0..2048).map(|mode| random.block() << 17 | mode).collect()
}

/// Random bits, of which few are legal, thinned out until most are.
pub fn mostly_legal(footprint: [u8; 3], count: usize, random: &mut Random) -> Vec<u128> {
    let mut blocks = Vec::new();
    while blocks.len() < count {
        let batch: Vec<_> = (0..1024).map(|_| random.block()).collect();
        let texels = Picture::column(footprint, &batch).halves();
        let corners = texels.iter().step_by(usize::from(footprint[0] * footprint[1]));
        let kept = batch.iter().zip(corners).filter(|(block, corner)| **corner != HALF_MAGENTA || *block >> 121 == 0);
        blocks.extend(kept.map(|(block, _)| block));
    }
    blocks.truncate(count);
    blocks
}

/// LDR and HDR, with no extent, with random and often illegal ones, and with reserved bits cleared.
pub fn void_extents(random: &mut Random) -> Vec<u128> {
    let one = |index: u32| {
        // Infinities and NaNs are undefined, so HDR colours keep one exponent bit clear.
        let hdr = index % 2 == 1;
        let color = random.next() & if hdr { 0xFBFF_FBFF_FBFF_FBFF } else { u64::MAX };
        let extent = match index / 2 % 4 {
            0 => u64::MAX,
            1 => u64::MAX ^ 1 << (random.next() % 64),
            2 => random.next() | 0xC00,
            _ => random.next(),
        };
        u128::from(color) << 64 | u128::from(extent & !0x3FF) | u128::from(hdr) << 9 | 0x1FC
    };
    (0..256).map(one).collect()
}

pub fn assorted(footprint: [u8; 3], legal: usize) -> Vec<u128> {
    let random = &mut Random(footprint.iter().fold(0, |seed, &size| seed * 16 + u64::from(size)));
    [every_mode(random), void_extents(random), mostly_legal(footprint, legal, random)].concat()
}
