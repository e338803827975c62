//! The types of the language, and their memory layouts. A value of any type is a flat run of 32-bit scalars: matrices
//! by column, then members and elements in order. A sampler counts as one scalar.

use std::fmt;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use tepui_program::{Basic, Numeric, SamplerType, Scalar};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Precision {
    Low,
    Medium,
    High,
}

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub name: Arc<str>,
    pub ty: Type,
    pub precision: Option<Precision>,
}

#[derive(Debug)]
pub(crate) struct Struct {
    /// Empty if the structure has none.
    pub name: Arc<str>,
    pub fields: Vec<Member>,
    /// For each layout, where each field starts, and then the size.
    offsets: [Vec<u32>; MemoryLayout::ALL.len()],
    contents: Contents,
    pub nesting: u32,
    /// A hash of the names and types at every depth, so that comparing two structures takes no walk.
    fingerprint: u64,
    /// The same for the precisions, on which only uniforms must agree.
    precisions: u64,
}

impl Struct {
    pub fn new(name: Arc<str>, fields: Vec<Member>) -> Self {
        let offsets = MemoryLayout::ALL.map(|layout| member_offsets(fields.iter().map(|field| (&field.ty, layout))));
        let contents = fields.iter().map(|field| field.ty.contents()).collect::<Contents>() | Contents::STRUCT;
        let inner = fields.iter().filter_map(|field| field.ty.element().as_struct()).map(|inner| inner.nesting);
        let nesting = 1 + inner.max().unwrap_or(0);
        let mut hasher = DefaultHasher::new();
        name.hash(&mut hasher);
        fields.iter().for_each(|field| (&field.name, field.ty.fingerprint()).hash(&mut hasher));
        let fingerprint = hasher.finish();
        fields.iter().for_each(|field| (field.precision, field.ty.member_precisions()).hash(&mut hasher));
        Self { name, fields, offsets, contents, nesting, fingerprint, precisions: hasher.finish() }
    }

    pub fn offset(&self, field: usize, layout: MemoryLayout) -> u32 {
        self.offsets[layout as usize][field]
    }

    pub fn size(&self, layout: MemoryLayout) -> u32 {
        self.offset(self.fields.len(), layout)
    }
}

/// Within a shader, each declaration makes a type of its own. Across shaders, [`Type::matches`] applies.
impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

bitflags::bitflags! {
    /// What a type is or holds, at any depth.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Contents: u8 {
        const BOOL = 1;
        const INTEGER = 1 << 1;
        const SAMPLER = 1 << 2;
        const ARRAY = 1 << 3;
        const STRUCT = 1 << 4;
        const MATRIX = 1 << 5;
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Type {
    Void,
    Numeric(Numeric),
    Sampler(SamplerType),
    Struct(Arc<Struct>),
    /// The length is `None` until a redeclaration or the linker gives one.
    Array(Arc<Type>, Option<u32>),
}

impl From<Numeric> for Type {
    fn from(numeric: Numeric) -> Self {
        Self::Numeric(numeric)
    }
}

impl Type {
    pub const BOOL: Self = Self::vector(Scalar::Bool, 1);
    pub const INT: Self = Self::vector(Scalar::Int, 1);
    pub const FLOAT: Self = Self::vec(1);

    pub const fn vector(scalar: Scalar, rows: u8) -> Self {
        Self::Numeric(Numeric::vector(scalar, rows))
    }

    pub const fn vec(rows: u8) -> Self {
        Self::vector(Scalar::Float, rows)
    }

    pub fn array(self, length: Option<u32>) -> Self {
        Self::Array(Arc::new(self), length)
    }

    /// The same array with another length.
    pub fn resized(&self, length: u32) -> Self {
        self.element().clone().array(Some(length))
    }

    pub fn as_numeric(&self) -> Option<Numeric> {
        if let Self::Numeric(numeric) = *self { Some(numeric) } else { None }
    }

    pub fn as_basic(&self) -> Option<Basic> {
        if let Self::Sampler(sampler) = *self {
            Some(Basic::Sampler(sampler))
        } else {
            self.as_numeric().map(Basic::Numeric)
        }
    }

    pub fn as_struct(&self) -> Option<&Struct> {
        if let Self::Struct(structure) = self { Some(structure) } else { None }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(..))
    }

    pub fn is_unsized(&self) -> bool {
        matches!(self, Self::Array(_, None))
    }

    pub fn is_integer_scalar(&self) -> bool {
        self.as_numeric().is_some_and(|numeric| numeric.is_scalar() && numeric.scalar.is_integer())
    }

    /// The length of a sized array.
    pub fn length(&self) -> Option<u32> {
        if let Self::Array(_, length) = *self { length } else { None }
    }

    /// The element of an array. Any other type is its own element.
    pub fn element(&self) -> &Self {
        if let Self::Array(element, _) = self { element } else { self }
    }

    /// What indexing gives, and how many such there are if that is known.
    pub fn indexed(&self) -> Option<(Self, Option<u32>)> {
        match *self {
            Self::Array(ref element, length) => Some(((**element).clone(), length)),
            Self::Numeric(matrix) if matrix.is_matrix() => Some((Self::vec(matrix.rows), Some(matrix.columns.into()))),
            Self::Numeric(vector) if !vector.is_scalar() => {
                Some((Self::vector(vector.scalar, 1), Some(vector.rows.into())))
            }
            _ => None,
        }
    }

    /// Saturates. An unsized array counts as one element.
    pub fn components(&self) -> u32 {
        match self {
            Self::Void => 0,
            Self::Numeric(numeric) => numeric.components(),
            Self::Sampler(_) => 1,
            Self::Struct(structure) => structure.size(MemoryLayout::Tight),
            Self::Array(element, length) => element.components().saturating_mul(length.unwrap_or(1)),
        }
    }

    fn contents(&self) -> Contents {
        match self {
            Self::Numeric(numeric) if numeric.is_matrix() => Contents::MATRIX,
            Self::Numeric(numeric) if numeric.scalar.is_integer() => Contents::INTEGER,
            Self::Numeric(numeric) if numeric.scalar == Scalar::Bool => Contents::BOOL,
            Self::Void | Self::Numeric(_) => Contents::empty(),
            Self::Sampler(_) => Contents::SAMPLER,
            Self::Struct(structure) => structure.contents,
            Self::Array(element, _) => element.contents() | Contents::ARRAY,
        }
    }

    pub fn holds(&self, any: Contents) -> bool {
        self.contents().intersects(any)
    }

    /// Calls `visit` for each scalar, vector, matrix and sampler of a value, in order.
    pub fn for_each_basic(&self, visit: &mut impl FnMut(Basic)) {
        match self {
            Self::Struct(structure) => structure.fields.iter().for_each(|field| field.ty.for_each_basic(visit)),
            Self::Array(element, length) => (0..length.unwrap_or(1)).for_each(|_| element.for_each_basic(visit)),
            basic => basic.as_basic().into_iter().for_each(visit),
        }
    }

    /// A hash that is equal for types that match.
    pub fn fingerprint(&self) -> u64 {
        let (element, mut hasher) = (self.element(), DefaultHasher::new());
        (self.length(), element.as_basic(), element.as_struct().map(|it| it.fingerprint)).hash(&mut hasher);
        hasher.finish()
    }

    /// A hash of the precisions of a structure's members, at every depth.
    pub fn member_precisions(&self) -> Option<u64> {
        self.element().as_struct().map(|structure| structure.precisions)
    }

    /// Whether two shaders mean the same type (GLSL 3.30 section 4.2).
    pub fn matches(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Array(a, a_length), Self::Array(b, b_length)) => a_length == b_length && a.matches(b),
            (Self::Struct(a), Self::Struct(b)) => {
                a.fingerprint == b.fingerprint && self.components() == other.components()
            }
            _ => self == other,
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Void => f.write_str("void"),
            Self::Numeric(numeric) => numeric.fmt(f),
            Self::Sampler(sampler) => sampler.fmt(f),
            Self::Struct(structure) if structure.name.is_empty() => f.write_str("struct"),
            Self::Struct(structure) => f.write_str(&structure.name),
            Self::Array(element, Some(length)) => write!(f, "{element}[{length}]"),
            Self::Array(element, None) => write!(f, "{element}[]"),
        }
    }
}

/// Types as an argument list spells them.
pub(crate) fn type_list<'a>(types: impl IntoIterator<Item = &'a Type>) -> String {
    types.into_iter().map(Type::to_string).collect::<Vec<_>>().join(", ")
}

const VEC4: u32 = 4;

/// Where the parts of a value lie in memory, in 32-bit words. Every uniform block is laid out as `std140` (OpenGL 3.3
/// section 2.11.4). Sizes saturate.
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
pub(crate) fn member_offsets<'a>(members: impl Iterator<Item = (&'a Type, MemoryLayout)>) -> Vec<u32> {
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
