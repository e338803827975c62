//! The vertices of a draw, and where their attributes come from.

use std::ops::{Range, RangeInclusive};

use crate::Topology;

#[derive(Clone, Copy)]
pub struct Vertices<'a> {
    pub topology: Topology,
    pub elements: Elements<'a>,
    pub instances: u32,
    /// By attribute number. Only those in [`crate::LinkedPipeline::attributes`] are read.
    pub attributes: &'a [AttributeSource<'a>],
}

#[derive(Clone, Copy)]
pub enum Elements<'a> {
    Run { first: u32, count: u32 },
    Indexed(Indices<'a>),
}

impl Elements<'_> {
    /// The same with its indices, if it has any, in other bytes.
    #[inline]
    pub(crate) fn with_bytes(self, bytes: &[u8]) -> Elements<'_> {
        match self {
            Self::Run { first, count } => Elements::Run { first, count },
            Self::Indexed(Indices { kind, base_vertex, restart, .. }) => {
                Elements::Indexed(Indices { bytes, kind, base_vertex, restart })
            }
        }
    }

    pub fn count(&self) -> u32 {
        match self {
            Self::Run { count, .. } => *count,
            Self::Indexed(indices) => (indices.bytes.len() / indices.kind.bytes()) as u32,
        }
    }

    /// The lowest and highest vertex that is read, leaving out any below zero.
    pub fn vertex_range(&self) -> Option<RangeInclusive<u32>> {
        let indices = match self {
            Self::Run { first, count } => return count.checked_sub(1).map(|last| *first..=first.saturating_add(last)),
            Self::Indexed(indices) => indices,
        };
        let (low, high) = (0..self.count())
            .map(|position| indices.get(position))
            .filter(|&index| Some(index) != indices.restart)
            .filter_map(|index| index.checked_add_signed(indices.base_vertex))
            .fold((u32::MAX, 0), |(low, high), vertex| (low.min(vertex), high.max(vertex)));
        (low <= high).then_some(low..=high)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexType {
    U8,
    U16,
    U32,
}

impl IndexType {
    pub const fn bytes(self) -> usize {
        1 << self as usize
    }

    pub const fn highest(self) -> u32 {
        u32::MAX >> (32 - 8 * self.bytes())
    }
}

#[derive(Clone, Copy)]
pub struct Indices<'a> {
    /// All the indexes of the draw, at any alignment.
    pub bytes: &'a [u8],
    pub kind: IndexType,
    pub base_vertex: i32,
    pub restart: Option<u32>,
}

impl Indices<'_> {
    #[inline(always)]
    pub fn get(&self, position: u32) -> u32 {
        let position = position as usize;
        match self.kind {
            IndexType::U8 => self.bytes[position].into(),
            IndexType::U16 => u16::from_ne_bytes(self.bytes.as_chunks().0[position]).into(),
            IndexType::U32 => u32::from_ne_bytes(self.bytes.as_chunks().0[position]),
        }
    }

    /// The position of the first restart index among `positions`, or their end.
    pub(crate) fn find_restart(&self, mut positions: Range<u32>) -> u32 {
        let end = positions.end;
        self.restart.and_then(|restart| positions.find(|&position| self.get(position) == restart)).unwrap_or(end)
    }
}

#[derive(Clone, Copy)]
pub enum AttributeSource<'a> {
    /// The bits of four floats or integers.
    Constant([u32; 4]),
    Array(AttributeArray<'a>),
}

impl AttributeSource<'_> {
    /// The same with its array, if it has one, in other bytes.
    #[inline]
    pub(crate) fn with_bytes(self, bytes: &[u8]) -> AttributeSource<'_> {
        match self {
            Self::Constant(value) => AttributeSource::Constant(value),
            Self::Array(AttributeArray { first_element, stride, divisor, format, .. }) => {
                AttributeSource::Array(AttributeArray { bytes, first_element, stride, divisor, format })
            }
        }
    }
}

/// An element that does not lie wholly inside `bytes` reads as zeros.
#[derive(Clone, Copy)]
pub struct AttributeArray<'a> {
    pub bytes: &'a [u8],
    /// The number of the element with which `bytes` start.
    pub first_element: u32,
    pub stride: u32,
    /// How many instances share an element, or zero for an element for each vertex.
    pub divisor: u32,
    pub format: AttributeFormat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AttributeFormat {
    pub component: ComponentType,
    /// From 1 to 4.
    pub size: u8,
    pub reading: IntegerFetch,
    /// Swaps the first and third components.
    pub bgra: bool,
}

impl AttributeFormat {
    pub const fn floats(size: u8) -> Self {
        Self { component: ComponentType::F32, size, reading: IntegerFetch::Scaled, bgra: false }
    }

    pub const fn bytes(self) -> usize {
        self.size as usize
            * match self.component {
                ComponentType::I8 | ComponentType::U8 => 1,
                ComponentType::I16 | ComponentType::U16 | ComponentType::F16 => 2,
                ComponentType::I32 | ComponentType::U32 | ComponentType::F32 | ComponentType::Fixed => 4,
                ComponentType::F64 => 8,
                ComponentType::I2_10_10_10 | ComponentType::U2_10_10_10 => return 4,
            }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ComponentType {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F16,
    F32,
    F64,
    /// Signed, with 16 bits after the point.
    Fixed,
    I2_10_10_10,
    U2_10_10_10,
}

/// What integer components turn into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerFetch {
    Integer,
    /// The float of the same value.
    Scaled,
    /// A signed `c` of `b` bits is `max(c / (2^(b-1) - 1), -1)`, as in OpenGL ES 3.0.
    Normalized,
    /// A signed `c` of `b` bits is `(2c + 1) / (2^b - 1)`, as in OpenGL 3.3 and OpenGL ES 2.0.
    NormalizedWithoutZero,
}

impl IntegerFetch {
    /// The bits that a shader sees for an integer component whose type ranges from `lowest` to `highest`.
    #[inline]
    pub fn convert(self, value: i64, lowest: i64, highest: i64) -> u32 {
        let ratio = |above: i64, below: i64| (above as f64 / below as f64) as f32;
        match self {
            Self::Integer => value as u32,
            Self::Scaled => (value as f32).to_bits(),
            Self::NormalizedWithoutZero if lowest < 0 => ratio(2 * value + 1, highest - lowest).to_bits(),
            Self::Normalized | Self::NormalizedWithoutZero => ratio(value.max(-highest), highest).to_bits(),
        }
    }

    /// The four components of a word with ten bits for each of the first three.
    #[inline]
    pub fn unpack(self, component: ComponentType, word: u32) -> [u32; 4] {
        [(0, 10), (10, 10), (20, 10), (30, 2)].map(|(shift, bits): (u32, u32)| {
            let high = word << (32 - shift - bits);
            if component == ComponentType::I2_10_10_10 {
                self.convert((high as i32 >> (32 - bits)).into(), -1 << (bits - 1), (1 << (bits - 1)) - 1)
            } else {
                self.convert((high >> (32 - bits)).into(), 0, (1 << bits) - 1)
            }
        })
    }
}
