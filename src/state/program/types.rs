//! The enums by which the API names GLSL's types.

use crate::gl::*;
use tepui_program::{Basic, Numeric, SamplerDim, SamplerType, Scalar};

pub(super) fn type_enum(ty: Basic) -> u32 {
    match ty {
        Basic::Numeric(numeric) => numeric_enum(numeric),
        Basic::Sampler(sampler) => sampler_enum(sampler),
    }
}

fn numeric_enum(Numeric { scalar, columns, rows }: Numeric) -> u32 {
    let by_rows = match (scalar, columns) {
        (Scalar::Bool, _) => [BOOL, BOOL_VEC2, BOOL_VEC3, BOOL_VEC4],
        (Scalar::Int, _) => [INT, INT_VEC2, INT_VEC3, INT_VEC4],
        (Scalar::Uint, _) => [UNSIGNED_INT, UNSIGNED_INT_VEC2, UNSIGNED_INT_VEC3, UNSIGNED_INT_VEC4],
        (Scalar::Float, 1) => [FLOAT, FLOAT_VEC2, FLOAT_VEC3, FLOAT_VEC4],
        (Scalar::Float, 2) => [NONE, FLOAT_MAT2, FLOAT_MAT2x3, FLOAT_MAT2x4],
        (Scalar::Float, 3) => [NONE, FLOAT_MAT3x2, FLOAT_MAT3, FLOAT_MAT3x4],
        (Scalar::Float, _) => [NONE, FLOAT_MAT4x2, FLOAT_MAT4x3, FLOAT_MAT4],
    };
    by_rows[usize::from(rows) - 1]
}

fn sampler_enum(SamplerType { shape, scalar, shadow }: SamplerType) -> u32 {
    let [float, int, uint, compared] = match shape {
        SamplerDim::D1 => [SAMPLER_1D, INT_SAMPLER_1D, UNSIGNED_INT_SAMPLER_1D, SAMPLER_1D_SHADOW],
        SamplerDim::D2 => [SAMPLER_2D, INT_SAMPLER_2D, UNSIGNED_INT_SAMPLER_2D, SAMPLER_2D_SHADOW],
        SamplerDim::D3 => [SAMPLER_3D, INT_SAMPLER_3D, UNSIGNED_INT_SAMPLER_3D, NONE],
        SamplerDim::Cube => [SAMPLER_CUBE, INT_SAMPLER_CUBE, UNSIGNED_INT_SAMPLER_CUBE, SAMPLER_CUBE_SHADOW],
        SamplerDim::Rect => {
            [SAMPLER_2D_RECT, INT_SAMPLER_2D_RECT, UNSIGNED_INT_SAMPLER_2D_RECT, SAMPLER_2D_RECT_SHADOW]
        }
        SamplerDim::D1Array => {
            [SAMPLER_1D_ARRAY, INT_SAMPLER_1D_ARRAY, UNSIGNED_INT_SAMPLER_1D_ARRAY, SAMPLER_1D_ARRAY_SHADOW]
        }
        SamplerDim::D2Array => {
            [SAMPLER_2D_ARRAY, INT_SAMPLER_2D_ARRAY, UNSIGNED_INT_SAMPLER_2D_ARRAY, SAMPLER_2D_ARRAY_SHADOW]
        }
        SamplerDim::CubeArray => [
            SAMPLER_CUBE_MAP_ARRAY,
            INT_SAMPLER_CUBE_MAP_ARRAY,
            UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY,
            SAMPLER_CUBE_MAP_ARRAY_SHADOW,
        ],
        SamplerDim::Buffer => [SAMPLER_BUFFER, INT_SAMPLER_BUFFER, UNSIGNED_INT_SAMPLER_BUFFER, NONE],
        SamplerDim::Multisample => {
            [SAMPLER_2D_MULTISAMPLE, INT_SAMPLER_2D_MULTISAMPLE, UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE, NONE]
        }
        SamplerDim::MultisampleArray => [
            SAMPLER_2D_MULTISAMPLE_ARRAY,
            INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
            NONE,
        ],
    };
    match scalar {
        _ if shadow => compared,
        Scalar::Int => int,
        Scalar::Uint => uint,
        Scalar::Float | Scalar::Bool => float,
    }
}
