//! The built-in inputs, outputs and constants (GLSL 3.30 chapter 7).

use tepui_program::{BuiltinUniform, Numeric, Scalar, Stages, attribute};
use tepui_shader::{Slot, Stage};

use crate::dialect::{ALWAYS, DESKTOP, Dialect, Extensions, Gate, NEVER, NOWHERE, Since, V130, V150};
use crate::limits::*;
use crate::tree::{Storage, Variable};
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Builtin {
    /// An input or output in consecutive slots.
    Slot(Slot),
    State(BuiltinUniform),
}

/// The longest that a built-in array which shaders size themselves may be.
pub(crate) fn length_limit(builtin: Option<Builtin>) -> Option<(u32, &'static str)> {
    match builtin? {
        Builtin::Slot(Slot::CLIP_DISTANCE) => Some((MAX_CLIP_DISTANCES, "gl_MaxClipDistances")),
        Builtin::Slot(Slot::TEX_COORD) => Some((MAX_TEXTURE_COORDS, "gl_MaxTextureCoords")),
        _ => None,
    }
}

#[derive(Clone, Copy)]
enum Length {
    Single,
    Unsized,
    Sized(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct VariableRow {
    pub name: &'static str,
    element: Numeric,
    length: Length,
    slot: Slot,
    storage: Storage,
    stages: Stages,
    pub gate: Gate,
    /// GLSL ES 3.00 removed it.
    is_old: bool,
}

const COMPATIBILITY: Gate = NOWHERE.or(Extensions::COMPATIBILITY);
const VEC4: Numeric = Numeric::vector(Scalar::Float, 4);
const FLOAT: Numeric = Numeric::vector(Scalar::Float, 1);
const INT: Numeric = Numeric::vector(Scalar::Int, 1);
const V: Stages = Stages::VERTEX;
const G: Stages = Stages::GEOMETRY;
const F: Stages = Stages::FRAGMENT;

const fn input(stages: Stages, name: &'static str, element: Numeric, slot: Slot) -> VariableRow {
    let (length, storage, gate) = (Length::Single, Storage::Input, ALWAYS.only());
    VariableRow { name, element, length, slot, storage, stages, gate, is_old: false }
}

const fn output(stages: Stages, name: &'static str, element: Numeric, slot: Slot) -> VariableRow {
    VariableRow { storage: Storage::Output, ..input(stages, name, element, slot) }
}

const fn per_vertex(name: &'static str, element: Numeric, slot: Slot) -> VariableRow {
    output(V.union(G), name, element, slot)
}

const fn conventional(name: &'static str, element: Numeric, attribute: usize) -> VariableRow {
    input(V, name, element, Slot::ATTRIBUTE.at(4 * attribute)).when(COMPATIBILITY)
}

impl VariableRow {
    const fn when(self, gate: Gate) -> Self {
        Self { gate, ..self }
    }

    const fn array(self, length: Length) -> Self {
        Self { length, ..self }
    }

    const fn old(self) -> Self {
        Self { is_old: true, ..self }
    }

    pub fn variable(&self) -> Variable {
        let element = Type::Numeric(self.element);
        let ty = match self.length {
            Length::Single => element,
            Length::Unsized => element.array(None),
            Length::Sized(length) => element.array(Some(length)),
        };
        Variable { builtin: Some(Builtin::Slot(self.slot)), ..Variable::new(self.name.into(), ty, self.storage) }
    }
}

const CLIP_DISTANCES: Gate = Since(130, NEVER).only();
const DUAL_SOURCE: Gate = NOWHERE.or(Extensions::ES_BLEND_FUNC_EXTENDED);

/// The members of the block `gl_PerVertex`.
pub(crate) static PER_VERTEX: &[VariableRow] = &[
    per_vertex("gl_Position", VEC4, Slot::POSITION),
    per_vertex("gl_PointSize", FLOAT, Slot::POINT_SIZE),
    per_vertex("gl_ClipDistance", FLOAT, Slot::CLIP_DISTANCE).array(Length::Unsized).when(CLIP_DISTANCES),
    per_vertex("gl_ClipVertex", VEC4, Slot::CLIP_VERTEX).when(COMPATIBILITY),
    per_vertex("gl_FrontColor", VEC4, Slot::FRONT_COLOR).when(COMPATIBILITY),
    per_vertex("gl_BackColor", VEC4, Slot::BACK_COLOR).when(COMPATIBILITY),
    per_vertex("gl_FrontSecondaryColor", VEC4, Slot::FRONT_COLOR.at(4)).when(COMPATIBILITY),
    per_vertex("gl_BackSecondaryColor", VEC4, Slot::BACK_COLOR.at(4)).when(COMPATIBILITY),
    per_vertex("gl_TexCoord", VEC4, Slot::TEX_COORD).array(Length::Unsized).when(COMPATIBILITY),
    per_vertex("gl_FogFragCoord", FLOAT, Slot::FOG_COORD).when(COMPATIBILITY),
];

static OTHERS: &[VariableRow] = &[
    input(V, "gl_VertexID", INT, Slot::VERTEX_ID).when(V130.only()),
    input(V, "gl_InstanceID", INT, Slot::INSTANCE_ID).when(Since(140, 300).or(Extensions::DRAW_INSTANCED)),
    input(V, "gl_InstanceIDARB", INT, Slot::INSTANCE_ID).when(NOWHERE.or(Extensions::DRAW_INSTANCED)),
    conventional("gl_Vertex", VEC4, attribute::VERTEX),
    conventional("gl_Normal", Numeric::vector(Scalar::Float, 3), attribute::NORMAL),
    conventional("gl_Color", VEC4, attribute::COLOR),
    conventional("gl_SecondaryColor", VEC4, attribute::SECONDARY_COLOR),
    conventional("gl_FogCoord", FLOAT, attribute::FOG_COORD),
    conventional("gl_MultiTexCoord0", VEC4, attribute::TEX_COORD),
    conventional("gl_MultiTexCoord1", VEC4, attribute::TEX_COORD + 1),
    conventional("gl_MultiTexCoord2", VEC4, attribute::TEX_COORD + 2),
    conventional("gl_MultiTexCoord3", VEC4, attribute::TEX_COORD + 3),
    conventional("gl_MultiTexCoord4", VEC4, attribute::TEX_COORD + 4),
    conventional("gl_MultiTexCoord5", VEC4, attribute::TEX_COORD + 5),
    conventional("gl_MultiTexCoord6", VEC4, attribute::TEX_COORD + 6),
    conventional("gl_MultiTexCoord7", VEC4, attribute::TEX_COORD + 7),
    input(G, "gl_PrimitiveIDIn", INT, Slot::PRIMITIVE_ID),
    output(G, "gl_PrimitiveID", INT, Slot::PRIMITIVE_ID),
    output(G, "gl_Layer", INT, Slot::LAYER),
    input(F, "gl_FragCoord", VEC4, Slot::FRAG_COORD),
    input(F, "gl_FrontFacing", Numeric::vector(Scalar::Bool, 1), Slot::FRONT_FACING),
    input(F, "gl_PointCoord", Numeric::vector(Scalar::Float, 2), Slot::POINT_COORD),
    input(F, "gl_PrimitiveID", INT, Slot::PRIMITIVE_ID).when(V150.only()),
    input(F, "gl_ClipDistance", FLOAT, Slot::CLIP_DISTANCE).array(Length::Unsized).when(CLIP_DISTANCES),
    input(F, "gl_Color", VEC4, Slot::FRONT_COLOR).when(COMPATIBILITY),
    input(F, "gl_SecondaryColor", VEC4, Slot::FRONT_COLOR.at(4)).when(COMPATIBILITY),
    input(F, "gl_TexCoord", VEC4, Slot::TEX_COORD).array(Length::Unsized).when(COMPATIBILITY),
    input(F, "gl_FogFragCoord", FLOAT, Slot::FOG_COORD).when(COMPATIBILITY),
    output(F, "gl_FragColor", VEC4, Slot::BROADCAST_COLOR).old(),
    output(F, "gl_FragData", VEC4, Slot::COLOR).array(Length::Sized(MAX_DRAW_BUFFERS)).old(),
    output(F, "gl_FragDepth", FLOAT, Slot::DEPTH).when(Since(110, 300).only()),
    output(F, "gl_FragDepthEXT", FLOAT, Slot::DEPTH).when(NOWHERE.or(Extensions::ES_FRAG_DEPTH)).old(),
    output(F, "gl_SecondaryFragColorEXT", VEC4, Slot::SECOND_COLOR).when(DUAL_SOURCE).old(),
    output(F, "gl_SecondaryFragDataEXT", VEC4, Slot::SECOND_COLOR)
        .array(Length::Sized(MAX_DUAL_SOURCE_DRAW_BUFFERS))
        .when(DUAL_SOURCE)
        .old(),
];

/// The input or output of a stage with this name. The caller checks its gate.
pub(crate) fn find(name: &str, dialect: &Dialect, stage: Stage) -> Option<&'static VariableRow> {
    let exists = |row: &&VariableRow| row.stages.contains(stage.into()) && !(row.is_old && dialect.is_es3());
    PER_VERTEX.iter().chain(OTHERS).filter(exists).find(|row| row.name == name)
}

/// A built-in constant's value, and what it needs.
pub(crate) fn constant(name: &str, dialect: &Dialect) -> Option<(i32, Gate)> {
    let es = Since(NEVER, 100).only();
    let (value, gate) = match name.strip_prefix("gl_")? {
        "MaxVertexAttribs" => (MAX_VERTEX_ATTRIBS, ALWAYS.only()),
        "MaxVertexTextureImageUnits" | "MaxTextureImageUnits" => (MAX_TEXTURE_IMAGE_UNITS, ALWAYS.only()),
        "MaxCombinedTextureImageUnits" => (MAX_COMBINED_TEXTURE_IMAGE_UNITS, ALWAYS.only()),
        "MaxDrawBuffers" => (MAX_DRAW_BUFFERS, ALWAYS.only()),
        "MaxDualSourceDrawBuffersEXT" => (MAX_DUAL_SOURCE_DRAW_BUFFERS, DUAL_SOURCE),
        "MaxVertexUniformComponents" | "MaxFragmentUniformComponents" => (MAX_UNIFORM_COMPONENTS, DESKTOP.only()),
        "MaxVertexUniformVectors" | "MaxFragmentUniformVectors" => (MAX_UNIFORM_COMPONENTS / 4, es),
        "MaxVaryingFloats" => (MAX_VARYING_COMPONENTS, DESKTOP.only()),
        "MaxVaryingVectors" if !dialect.is_es3() => (MAX_VARYING_COMPONENTS / 4, es),
        "MaxVertexOutputVectors" | "MaxFragmentInputVectors" => (MAX_VARYING_COMPONENTS / 4, Since(NEVER, 300).only()),
        "MaxVaryingComponents" => (MAX_VARYING_COMPONENTS, CLIP_DISTANCES),
        "MaxClipDistances" => (MAX_CLIP_DISTANCES, CLIP_DISTANCES),
        "MinProgramTexelOffset" => return Some((MIN_TEXEL_OFFSET, V130.only())),
        "MaxProgramTexelOffset" => return Some((MAX_TEXEL_OFFSET, V130.only())),
        "MaxVertexOutputComponents"
        | "MaxGeometryInputComponents"
        | "MaxGeometryOutputComponents"
        | "MaxGeometryVaryingComponents"
        | "MaxFragmentInputComponents" => (MAX_VARYING_COMPONENTS, V150.only()),
        "MaxGeometryTextureImageUnits" => (MAX_TEXTURE_IMAGE_UNITS, V150.only()),
        "MaxGeometryOutputVertices" => (MAX_GEOMETRY_OUTPUT_VERTICES, V150.only()),
        "MaxGeometryTotalOutputComponents" => (MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS, V150.only()),
        "MaxGeometryUniformComponents" => (MAX_UNIFORM_COMPONENTS, V150.only()),
        "MaxLights" => (MAX_LIGHTS, COMPATIBILITY),
        "MaxClipPlanes" => (MAX_CLIP_DISTANCES, COMPATIBILITY),
        "MaxTextureUnits" | "MaxTextureCoords" => (MAX_TEXTURE_COORDS, COMPATIBILITY),
        _ => return None,
    };
    Some((value as i32, gate))
}
