//! The depth test, a quad at a time.

use bytemuck::cast;
use tepui_texel::{Encoding, PixelFormat};
use wide::{f32x4, i32x4, u32x4};

use super::memory::Rows;
use super::quads::lane_mask;
use crate::DepthTest;

#[derive(Clone, Copy)]
enum Storage {
    Unorm24,
    Unorm16,
    Unorm32,
    Float,
    FloatWithStencil,
}

#[derive(Clone, Copy)]
pub struct DepthBuffer {
    /// All ones or all zeros: whether less, equal and greater pass.
    outcomes: [i32x4; 3],
    storage: Storage,
    writes: bool,
}

impl DepthBuffer {
    pub fn new(format: PixelFormat, test: DepthTest) -> Self {
        let storage = match format.encoding {
            Encoding::Unorm16 => Storage::Unorm16,
            Encoding::Unorm24_8 => Storage::Unorm24,
            Encoding::Unorm32 => Storage::Unorm32,
            Encoding::Float32_8 => Storage::FloatWithStencil,
            _ => Storage::Float,
        };
        let outcomes = [0, 1, 2].map(|bit| i32x4::splat(-(test.compare as i32 >> bit & 1)));
        Self { outcomes, storage, writes: test.write }
    }

    pub fn read_only(self) -> Self {
        Self { writes: false, ..self }
    }

    /// Tests `lanes` of a quad whose depths lie in [0, 1], stores those that pass and returns them.
    #[inline(always)]
    pub fn test(&self, rows: &mut Rows, place: (i32, i32), depths: f32x4, lanes: u32) -> u32 {
        // Every format is compared as signed integers, in which floats that are not negative keep their order.
        let passing = |new: i32x4, old: i32x4| {
            let [less, equal, greater] = self.outcomes;
            (new.simd_lt(old) & less | new.simd_eq(old) & equal | new.simd_gt(old) & greater) & lane_mask(lanes)
        };
        let passed = match self.storage {
            Storage::Unorm24 => {
                let (new, old) = ((depths * 16_777_215.0).fast_round_int(), i32x4::from_array(rows.load(place)));
                let passed = passing(new, cast(cast::<_, u32x4>(old) >> 8));
                self.store(rows, place, (passed << 8_u32).bitselect(new << 8, old).to_array());
                passed
            }
            Storage::Unorm16 => {
                let new = (depths * 65535.0).fast_round_int();
                let old = i32x4::from_array(rows.load::<u16>(place).map(i32::from));
                let passed = passing(new, old);
                self.store(rows, place, passed.bitselect(new, old).to_array().map(|depth| depth as u16));
                passed
            }
            Storage::Unorm32 => {
                let scale = |depth: f32| (f64::from(depth) * f64::from(u32::MAX) + 0.5) as u32 as i32;
                let (new, old) = (i32x4::from_array(depths.to_array().map(scale)), i32x4::from_array(rows.load(place)));
                let passed = passing(new ^ i32x4::splat(i32::MIN), old ^ i32x4::splat(i32::MIN));
                self.store(rows, place, passed.bitselect(new, old).to_array());
                passed
            }
            Storage::Float => {
                let (new, old) = (cast(depths), i32x4::from_array(rows.load(place)));
                let passed = passing(new, old);
                self.store(rows, place, passed.bitselect(new, old).to_array());
                passed
            }
            Storage::FloatWithStencil => {
                let texels: [[i32; 2]; 4] = rows.load(place);
                let (new, old) = (cast(depths), i32x4::from_array(texels.map(|[depth, _]| depth)));
                let passed = passing(new, old);
                let kept = passed.bitselect(new, old).to_array();
                self.store(rows, place, std::array::from_fn(|lane| [kept[lane], texels[lane][1]]));
                passed
            }
        };
        passed.to_bitmask()
    }

    #[inline(always)]
    fn store<T: bytemuck::Pod>(&self, rows: &mut Rows, place: (i32, i32), texels: [T; 4]) {
        if self.writes {
            rows.store(place, texels);
        }
    }
}
