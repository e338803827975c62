//! Current vertex attributes: the values of those that no array gives.

use crate::value::Queried;
use crate::{Context, StateValue, queries};

/// Attribute numbers. The generic attributes come first, and the first of them is the position.
pub mod attribute {
    pub use tepui_program::attribute::{COLOR, FOG_COORD, NORMAL, SECONDARY_COLOR, TEX_COORD, VERTEX as POSITION};

    pub const GENERICS: usize = NORMAL;
    pub const EDGE_FLAG: usize = 20;
    pub const COLOR_INDEX: usize = 21;
    /// The material properties, which may change from vertex to vertex too. No array gives them.
    pub const MATERIAL: usize = TEX_COORD + crate::legacy::limits::TEXTURE_COORDS;
    pub const COUNT: usize = MATERIAL + crate::legacy::current::MATERIAL_ATTRIBUTES;
}

pub(super) const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
pub(super) const DIM: [f32; 4] = [0.2, 0.2, 0.2, 1.0];
/// The initial material, by `lighting::Property`.
pub(super) const FIRST_MATERIAL: [[f32; 4]; 6] = [BLACK, DIM, [0.8, 0.8, 0.8, 1.0], BLACK, BLACK, [0.0, 1.0, 1.0, 1.0]];
pub(super) const MATERIAL_ATTRIBUTES: usize = 2 * FIRST_MATERIAL.len();

/// The positions of the ones, from the lowest.
#[inline]
pub(crate) fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(position)
    })
}

/// The bits of four floats or integers.
pub type AttributeBits = [u32; 4];

#[inline]
pub fn bits(floats: [f32; 4]) -> AttributeBits {
    floats.map(f32::to_bits)
}

#[derive(Clone)]
pub struct CurrentAttributes {
    pub(super) values: [AttributeBits; attribute::COUNT],
}

impl Default for CurrentAttributes {
    fn default() -> Self {
        let mut values = [[0.0, 0.0, 0.0, 1.0]; attribute::COUNT];
        values[attribute::NORMAL][2] = 1.0;
        values[attribute::COLOR] = [1.0; 4];
        values[attribute::EDGE_FLAG][0] = 1.0;
        values[attribute::COLOR_INDEX][0] = 1.0;
        values[attribute::MATERIAL..].copy_from_slice([FIRST_MATERIAL; 2].as_flattened());
        Self { values: values.map(bits) }
    }
}

impl CurrentAttributes {
    #[inline]
    pub fn get(&self, number: usize) -> AttributeBits {
        self.values[number]
    }

    #[inline]
    pub fn floats(&self, number: usize) -> [f32; 4] {
        self.values[number].map(f32::from_bits)
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let floats = |number| context.current.floats(number);
    queries!(context, pname, {
        CURRENT_COLOR => StateValue::normalized(&floats(attribute::COLOR)),
        CURRENT_SECONDARY_COLOR => StateValue::normalized(&floats(attribute::SECONDARY_COLOR)),
        CURRENT_NORMAL => StateValue::normalized(&floats(attribute::NORMAL)[..3]),
        CURRENT_TEXTURE_COORDS => floats(attribute::TEX_COORD + context.coordinate_unit().ok()?),
        CURRENT_FOG_COORD => floats(attribute::FOG_COORD)[0],
        CURRENT_INDEX => floats(attribute::COLOR_INDEX)[0],
        EDGE_FLAG => floats(attribute::EDGE_FLAG)[0] != 0.0,
    })
}
