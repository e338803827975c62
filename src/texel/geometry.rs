//! Sizes and boxes, counted in texels.

use std::fmt;
use std::ops::{Add, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Extent {
    pub width: u32,
    pub height: u32,
    pub depth: u32,
}

impl Extent {
    pub const fn new(width: u32, height: u32, depth: u32) -> Self {
        Self { width, height, depth }
    }

    pub const fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0 || self.depth == 0
    }

    /// How many blocks of `footprint` it takes to cover this extent.
    pub const fn in_blocks(self, footprint: Extent) -> Self {
        Self::new(
            self.width.div_ceil(footprint.width),
            self.height.div_ceil(footprint.height),
            self.depth.div_ceil(footprint.depth),
        )
    }

    /// The number of cells, or `None` if it overflows.
    pub fn volume(self) -> Option<usize> {
        (self.width as usize).checked_mul(self.height as usize)?.checked_mul(self.depth as usize)
    }

    pub const fn to_array(self) -> [u32; 3] {
        [self.width, self.height, self.depth]
    }
}

impl From<[u32; 3]> for Extent {
    fn from([width, height, depth]: [u32; 3]) -> Self {
        Self { width, height, depth }
    }
}

impl fmt::Display for Extent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.width, self.height)?;
        if self.depth != 1 {
            write!(f, "x{}", self.depth)?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Offset {
    pub x: u32,
    pub y: u32,
    pub z: u32,
}

impl Offset {
    pub const ZERO: Self = Self::new(0, 0, 0);

    pub const fn new(x: u32, y: u32, z: u32) -> Self {
        Self { x, y, z }
    }

    pub const fn to_array(self) -> [u32; 3] {
        [self.x, self.y, self.z]
    }
}

impl Add for Offset {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl Sub for Offset {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl From<[u32; 3]> for Offset {
    fn from([x, y, z]: [u32; 3]) -> Self {
        Self { x, y, z }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Region {
    pub offset: Offset,
    pub extent: Extent,
}

impl Region {
    pub const fn new(offset: Offset, extent: Extent) -> Self {
        Self { offset, extent }
    }

    pub const fn whole(extent: Extent) -> Self {
        Self { offset: Offset::ZERO, extent }
    }

    /// What both cover, which may be empty.
    pub fn intersection(self, other: Self) -> Self {
        Self::from_spans(|axis| {
            let ([a, b], [c, d]) = (self.span(axis), other.span(axis));
            [a.max(c), b.min(d)]
        })
    }

    /// The smallest region that covers both.
    pub(crate) fn union(self, other: Self) -> Self {
        Self::from_spans(|axis| {
            let ([a, b], [c, d]) = (self.span(axis), other.span(axis));
            [a.min(c), b.max(d)]
        })
    }

    /// Grown until it ends on a block.
    pub(crate) fn end_on_block(self, footprint: Extent) -> Self {
        Self::from_spans(|axis| {
            let [start, end] = self.span(axis);
            [start, end.next_multiple_of(footprint.to_array()[axis])]
        })
    }

    /// Grown backwards until it starts on a block.
    pub(crate) fn start_on_block(self, footprint: Extent) -> Self {
        Self::from_spans(|axis| {
            let [start, end] = self.span(axis);
            [start - start % footprint.to_array()[axis], end]
        })
    }

    fn span(self, axis: usize) -> [u32; 2] {
        let start = self.offset.to_array()[axis];
        [start, start.saturating_add(self.extent.to_array()[axis])]
    }

    fn from_spans(span: impl Fn(usize) -> [u32; 2]) -> Self {
        let spans = [0, 1, 2].map(span);
        Self::new(spans.map(|[start, _]| start).into(), spans.map(|[start, end]| end.saturating_sub(start)).into())
    }
}
