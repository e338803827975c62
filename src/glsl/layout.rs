//! Where the parts of a value lie in memory, in 32-bit words. Every uniform block is laid out as `std140` (OpenGL 3.3
//! section 2.11.4). Sizes saturate.

use crate::types::Type;
use tepui_program::{Basic, Numeric};

const VEC4: u32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MemoryLayout {
    /// One scalar after another.
    Tight,
    Std140,
    Std140RowMajor,
}

impl MemoryLayout {
    pub const ALL: [Self; 3] = [Self::Tight, Self::Std140, Self::Std140RowMajor];

    fn alignment(self, ty: &Type) -> u32 {
        match ty {
            _ if self == Self::Tight => 1,
            Type::Numeric(vector) if !vector.is_matrix() => vector.components().next_power_of_two(),
            _ => VEC4,
        }
    }

    /// Pads an element of an array, or a structure.
    fn pad(self, size: u32) -> u32 {
        if self == Self::Tight { size } else { round_up(size, VEC4) }
    }

    pub fn size(self, ty: &Type) -> u32 {
        match ty {
            Type::Struct(structure) => structure.size(self),
            Type::Array(element, length) => self.array_stride(element).saturating_mul(length.unwrap_or(1)),
            Type::Numeric(matrix) if matrix.is_matrix() && self != Self::Tight => {
                VEC4 * u32::from(if self == Self::Std140 { matrix.columns } else { matrix.rows })
            }
            _ => ty.components(),
        }
    }

    pub fn array_stride(self, element: &Type) -> u32 {
        self.pad(self.size(element))
    }

    /// From one column of a matrix to the next, and from one row to the next.
    pub fn matrix_strides(self, matrix: Numeric) -> (u32, u32) {
        match self {
            Self::Tight => (matrix.rows.into(), 1),
            Self::Std140 => (VEC4, 1),
            Self::Std140RowMajor => (1, VEC4),
        }
    }

    /// Calls `visit` with the offset of each scalar of a value at `start`, and the type that it is part of.
    pub fn for_each_scalar(self, ty: &Type, start: u32, visit: &mut impl FnMut(u32, Basic)) {
        match *ty {
            Type::Void => {}
            Type::Sampler(sampler) => visit(start, Basic::Sampler(sampler)),
            Type::Numeric(numeric) => {
                let (across, down) = if numeric.is_matrix() { self.matrix_strides(numeric) } else { (0, 1) };
                for column in 0..u32::from(numeric.columns) {
                    (0..numeric.rows.into())
                        .for_each(|row: u32| visit(start + across * column + down * row, Basic::Numeric(numeric)));
                }
            }
            Type::Struct(ref structure) => {
                for (index, field) in structure.fields.iter().enumerate() {
                    self.for_each_scalar(&field.ty, start + structure.offset(index, self), visit);
                }
            }
            Type::Array(ref element, length) => {
                let stride = self.array_stride(element);
                (0..length.unwrap_or(1)).for_each(|index| self.for_each_scalar(element, start + index * stride, visit));
            }
        }
    }
}

fn round_up(size: u32, alignment: u32) -> u32 {
    size.checked_next_multiple_of(alignment).unwrap_or(u32::MAX)
}

/// Where each member of a structure or block starts, and then the size of the whole.
pub(crate) fn offsets<'a>(members: impl Iterator<Item = (&'a Type, MemoryLayout)>) -> Vec<u32> {
    let (mut offsets, mut end, mut size) = (Vec::new(), 0u32, 0);
    for (ty, layout) in members {
        let start = round_up(end, layout.alignment(ty));
        offsets.push(start);
        end = start.saturating_add(layout.size(ty));
        size = layout.pad(end);
    }
    offsets.push(size);
    offsets
}
