//! The types that a program's interface can have.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Bool,
    Int,
    Uint,
    Float,
}

impl Scalar {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint)
    }

    fn prefix(self) -> &'static str {
        match self {
            Self::Bool => "b",
            Self::Int => "i",
            Self::Uint => "u",
            Self::Float => "",
        }
    }
}

/// A scalar, vector or matrix. A vector is one column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Numeric {
    pub scalar: Scalar,
    pub columns: u8,
    pub rows: u8,
}

impl Numeric {
    pub const fn vector(scalar: Scalar, rows: u8) -> Self {
        Self { scalar, columns: 1, rows }
    }

    pub const fn matrix(columns: u8, rows: u8) -> Self {
        Self { scalar: Scalar::Float, columns, rows }
    }

    pub fn components(self) -> u32 {
        (self.columns * self.rows).into()
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }

    pub fn is_scalar(self) -> bool {
        self.rows == 1
    }

    pub fn of(self, scalar: Scalar) -> Self {
        Self { scalar, ..self }
    }
}

impl fmt::Display for Numeric {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.scalar, self.columns, self.rows) {
            (Scalar::Bool, 1, 1) => f.write_str("bool"),
            (Scalar::Int, 1, 1) => f.write_str("int"),
            (Scalar::Uint, 1, 1) => f.write_str("uint"),
            (Scalar::Float, 1, 1) => f.write_str("float"),
            (scalar, 1, rows) => write!(f, "{}vec{rows}", scalar.prefix()),
            (_, columns, rows) if columns == rows => write!(f, "mat{rows}"),
            (_, columns, rows) => write!(f, "mat{columns}x{rows}"),
        }
    }
}

/// The texture target that a sampler reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SamplerDim {
    D1,
    D2,
    D3,
    Cube,
    Rect,
    D1Array,
    D2Array,
    CubeArray,
    Buffer,
    Multisample,
    MultisampleArray,
}

impl SamplerDim {
    /// How type names spell each shape, in the order of the variants.
    pub const NAMES: [(Self, &str); 11] = [
        (Self::D1, "1D"),
        (Self::D2, "2D"),
        (Self::D3, "3D"),
        (Self::Cube, "Cube"),
        (Self::Rect, "2DRect"),
        (Self::D1Array, "1DArray"),
        (Self::D2Array, "2DArray"),
        (Self::CubeArray, "CubeArray"),
        (Self::Buffer, "Buffer"),
        (Self::Multisample, "2DMS"),
        (Self::MultisampleArray, "2DMSArray"),
    ];

    /// Coordinates before the layer.
    pub fn axes(self) -> u8 {
        match self {
            Self::D1 | Self::D1Array | Self::Buffer => 1,
            Self::D3 | Self::Cube | Self::CubeArray => 3,
            _ => 2,
        }
    }

    pub fn is_array(self) -> bool {
        matches!(self, Self::D1Array | Self::D2Array | Self::CubeArray | Self::MultisampleArray)
    }

    pub fn is_cube(self) -> bool {
        matches!(self, Self::Cube | Self::CubeArray)
    }

    pub fn is_multisample(self) -> bool {
        matches!(self, Self::Multisample | Self::MultisampleArray)
    }

    pub fn is_filtered(self) -> bool {
        self != Self::Buffer && !self.is_multisample()
    }

    pub fn has_mipmaps(self) -> bool {
        self != Self::Rect && self.is_filtered()
    }

    pub fn coordinates(self) -> u8 {
        self.axes() + u8::from(self.is_array())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SamplerType {
    pub shape: SamplerDim,
    pub scalar: Scalar,
    pub shadow: bool,
}

impl fmt::Display for SamplerType {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let shape = SamplerDim::NAMES[self.shape as usize].1;
        write!(f, "{}sampler{shape}{}", self.scalar.prefix(), if self.shadow { "Shadow" } else { "" })
    }
}

/// A type that the GL API has a name for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Basic {
    Numeric(Numeric),
    Sampler(SamplerType),
}

impl Basic {
    pub fn components(self) -> u32 {
        match self {
            Self::Numeric(numeric) => numeric.components(),
            Self::Sampler(_) => 1,
        }
    }
}

impl fmt::Display for Basic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Numeric(numeric) => numeric.fmt(f),
            Self::Sampler(sampler) => sampler.fmt(f),
        }
    }
}
