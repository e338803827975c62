//! The context's state as a program reads it: built-in uniforms and conventional attributes (GLSL 3.30 section 7.5).

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinMatrix {
    ModelView,
    Projection,
    ModelViewProjection,
    /// An array, by texture unit.
    Texture,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixForm {
    Plain,
    Inverse,
    Transpose,
    InverseTranspose,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MaterialFace {
    Front,
    Back,
}

/// A built-in uniform. Its value is floats: the members in the order given here, and matrices by column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BuiltinUniform {
    /// Near, far, and far minus near.
    DepthRange,
    Matrix(BuiltinMatrix, MatrixForm),
    /// Three by three.
    NormalMatrix,
    NormalScale,
    /// An array, in eye coordinates.
    ClipPlane,
    /// Size, least size, greatest size, fade threshold, and the constant, linear and quadratic attenuation.
    Point,
    /// Emission (4), ambient (4), diffuse (4), specular (4), shininess.
    Material(MaterialFace),
    /// An array. Ambient (4), diffuse (4), specular (4), position (4), half vector (4), spot direction (3), spot
    /// exponent, spot cutoff, its cosine, and the constant, linear and quadratic attenuation.
    LightSource,
    /// The ambient colour.
    LightModel,
    /// The scene colour: emission plus the product of the two ambient colours.
    LightModelProduct(MaterialFace),
    /// An array. Light times material: ambient (4), diffuse (4), specular (4).
    LightProduct(MaterialFace),
    /// An array, by texture unit.
    TextureEnvColor,
    /// An array, by texture unit, for coordinate 0 (s) to 3 (q).
    EyePlane(u8),
    /// An array, by texture unit, for coordinate 0 (s) to 3 (q).
    ObjectPlane(u8),
    /// Colour (4), density, start, end, and 1 / (end - start).
    Fog,
}

impl BuiltinUniform {
    /// The uniform that GLSL gives this name.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.strip_prefix("gl_")?;
        let coordinate = |letter| ["S", "T", "R", "Q"].iter().zip(0..).find_map(|(&it, n)| (it == letter).then_some(n));
        Some(match name {
            "DepthRange" => Self::DepthRange,
            "NormalMatrix" => Self::NormalMatrix,
            "NormalScale" => Self::NormalScale,
            "ClipPlane" => Self::ClipPlane,
            "Point" => Self::Point,
            "FrontMaterial" => Self::Material(MaterialFace::Front),
            "BackMaterial" => Self::Material(MaterialFace::Back),
            "LightSource" => Self::LightSource,
            "LightModel" => Self::LightModel,
            "FrontLightModelProduct" => Self::LightModelProduct(MaterialFace::Front),
            "BackLightModelProduct" => Self::LightModelProduct(MaterialFace::Back),
            "FrontLightProduct" => Self::LightProduct(MaterialFace::Front),
            "BackLightProduct" => Self::LightProduct(MaterialFace::Back),
            "TextureEnvColor" => Self::TextureEnvColor,
            "Fog" => Self::Fog,
            _ if let Some(letter) = name.strip_prefix("EyePlane") => Self::EyePlane(coordinate(letter)?),
            _ if let Some(letter) = name.strip_prefix("ObjectPlane") => Self::ObjectPlane(coordinate(letter)?),
            _ => return Self::matrix(name),
        })
    }

    fn matrix(name: &str) -> Option<Self> {
        let (matrix, form) = name.split_once("Matrix")?;
        let matrix = match matrix {
            "ModelView" => BuiltinMatrix::ModelView,
            "Projection" => BuiltinMatrix::Projection,
            "ModelViewProjection" => BuiltinMatrix::ModelViewProjection,
            "Texture" => BuiltinMatrix::Texture,
            _ => return None,
        };
        let form = match form {
            "" => MatrixForm::Plain,
            "Inverse" => MatrixForm::Inverse,
            "Transpose" => MatrixForm::Transpose,
            "InverseTranspose" => MatrixForm::InverseTranspose,
            _ => return None,
        };
        Some(Self::Matrix(matrix, form))
    }
}

/// The vertex attributes through which shaders read the conventional arrays of the compatibility profile.
pub mod attribute {
    /// The same as generic attribute 0.
    pub const VERTEX: usize = 0;
    pub const NORMAL: usize = 16;
    pub const COLOR: usize = 17;
    pub const SECONDARY_COLOR: usize = 18;
    pub const FOG_COORD: usize = 19;
    /// One for each texture unit.
    pub const TEX_COORD: usize = 24;
}
