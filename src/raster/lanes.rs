//! Masks of SIMD lanes.

use tepui_shader::{LANES, Mask};

pub fn first_lanes(count: usize) -> Mask {
    Mask::MAX.unbounded_shr((LANES - count) as u32)
}

pub fn lanes_in(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lane = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lane)
    })
}
