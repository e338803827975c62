//! What a shader asks of a texture, for a batch of lanes.

use tepui_base::lanes::{Mask, Row};

/// Where the level of detail comes from. `T` is a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Lod<T> {
    /// The differences of the coordinates within each quad.
    Implicit,
    Bias(T),
    Level(T),
    Gradients {
        dx: [T; 3],
        dy: [T; 3],
    },
}

impl<T> Lod<T> {
    #[inline(always)]
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Lod<U> {
        match self {
            Self::Implicit => Lod::Implicit,
            Self::Bias(bias) => Lod::Bias(convert(bias)),
            Self::Level(level) => Lod::Level(convert(level)),
            Self::Gradients { dx, dy } => Lod::Gradients { dx: dx.map(&mut convert), dy: dy.map(convert) },
        }
    }
}

pub const ALL_CHANNELS: u8 = 15;

/// A filtered lookup for a batch.
#[derive(Clone, Copy, Debug)]
pub struct SampleRequest<'a> {
    /// The lanes whose results matter. Their quads have meaningful coordinates; other lanes hold anything.
    pub mask: Mask,
    /// A bit for each of the four results that matters.
    pub channels: u8,
    /// Floats, already projected. The array layer follows the last coordinate, and unused ones are zero.
    pub coords: [&'a Row; 4],
    /// The reference of a shadow lookup.
    pub compare: Option<&'a Row>,
    pub lod: Lod<&'a Row>,
    pub offset: [i32; 3],
}

/// The coordinates of a lookup, once its cube face and layer are known.
#[derive(Clone, Copy)]
pub struct SamplePoint<'a> {
    pub coords: [&'a Row; 3],
    pub face: &'a Row,
    /// Counts layers, and faces or samples within them.
    pub slice: &'a Row,
    pub offset: [i32; 3],
    /// What depths are compared with.
    pub reference: Option<&'a Row>,
    /// Those of the result that matter.
    pub channels: u8,
}
