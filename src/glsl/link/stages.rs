//! Intrastage linking: the layouts and redeclarations that the shaders of one stage must agree on.

use std::fmt::Debug;
use std::sync::Arc;

use tepui_program::{GeometryLayout, stage_name};
use tepui_shader::{Slot, Stage};

use super::{Globals, Home};
use crate::builtins::variables::{Builtin, PER_VERTEX};
use crate::diagnostics::{Result, refuse};
use crate::dialect::{Dialect, Since};
use crate::limits::MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS;
use crate::tree::{FragCoordLayout, Instances, Storage, TranslationUnit, Variable};

/// The members that a shader which uses `gl_PerVertex` keeps of it: `None` if it does not redeclare the block.
pub(super) type PerVertex = Option<Vec<Arc<str>>>;

pub(super) struct MergedStage {
    pub stage: Stage,
    /// That of the shader with the highest version.
    pub dialect: Dialect,
    pub geometry: Option<GeometryLayout>,
    pub frag_coord: FragCoordLayout,
    /// `None` if no shader uses or redeclares the block.
    pub per_vertex_in: Option<PerVertex>,
    pub per_vertex_out: Option<PerVertex>,
}

/// The value that all shaders which state one agree on.
fn agreed<T: PartialEq + Debug>(
    units: &[&TranslationUnit],
    what: &str,
    value: impl Fn(&TranslationUnit) -> Option<T>,
) -> Result<Option<T>> {
    let mut values = units.iter().filter_map(|unit| value(unit));
    let first = values.next();
    if values.any(|other| Some(&other) != first.as_ref()) {
        refuse!("the {} shaders do not agree on {what}", stage_name(units[0].stage));
    }
    Ok(first)
}

fn uses(unit: &TranslationUnit, is_it: impl Fn(&Variable) -> bool) -> bool {
    unit.variables.iter().any(|variable| variable.usage.is_used() && is_it(variable))
}

fn per_vertex(unit: &TranslationUnit, storage: Storage, redeclared: &PerVertex) -> Option<PerVertex> {
    let is_member = |it: &Variable| it.storage == storage && PER_VERTEX.iter().any(|row| row.name == &*it.name);
    (redeclared.is_some() || unit.stage != Stage::Fragment && uses(unit, is_member)).then(|| redeclared.clone())
}

pub(super) fn merge(units: &[&TranslationUnit], stage: Stage, globals: &mut Globals) -> Result<MergedStage> {
    // The program's highest version decides, as on Mesa. A geometry shader may be the one that writes it.
    let needs_position = !units.iter().any(|unit| unit.dialect.has(Since(140, 100)));
    let units: &[&TranslationUnit] = &units.iter().copied().filter(|unit| unit.stage == stage).collect::<Vec<_>>();
    let dialect = units.iter().map(|unit| unit.dialect).max_by_key(|it| it.version.number).unwrap_or(units[0].dialect);
    let variables = globals.all.iter().filter(|global| global.stage == Some(stage)).map(|global| &global.variable);
    if let Some(conflict) = exclusive_outputs_conflict(stage, variables) {
        refuse!("{conflict}");
    }
    let writes_position = globals.builtin(stage, Storage::Output, Slot::POSITION).is_some_and(|it| it.usage.is_written);
    if stage == Stage::Vertex && !writes_position && needs_position {
        refuse!("a {} vertex shader must write `gl_Position`", dialect.version);
    }
    // A shader that uses `gl_FragCoord` must redeclare it if any other does (GLSL 3.30 section 4.3.8.1).
    let frag_coord = agreed(units, "the redeclaration of `gl_FragCoord`", |unit| {
        let is_used = uses(unit, |variable| variable.builtin == Some(Builtin::Slot(Slot::FRAG_COORD)));
        (is_used || unit.layout.frag_coord.is_some()).then_some(unit.layout.frag_coord)
    })?;
    let what = "the redeclaration of `gl_PerVertex`";
    Ok(MergedStage {
        stage,
        dialect,
        geometry: (stage == Stage::Geometry).then(|| geometry_layout(units, globals)).transpose()?,
        frag_coord: frag_coord.flatten().unwrap_or_default(),
        per_vertex_in: agreed(units, what, |unit| per_vertex(unit, Storage::Input, &unit.layout.per_vertex_in))?,
        per_vertex_out: agreed(units, what, |unit| per_vertex(unit, Storage::Output, &unit.layout.per_vertex_out))?,
    })
}

/// Also sizes the input arrays.
fn geometry_layout(units: &[&TranslationUnit], globals: &mut Globals) -> Result<GeometryLayout> {
    let Some(input) = agreed(units, "the input primitive", |unit| unit.layout.input)? else {
        refuse!("the geometry shader needs an input primitive, such as `layout(triangles) in;`")
    };
    let Some(output) = agreed(units, "the output primitive", |unit| unit.layout.output)? else {
        refuse!("the geometry shader needs an output primitive, such as `layout(triangle_strip) out;`")
    };
    let Some(max_vertices) = agreed(units, "`max_vertices`", |unit| unit.layout.max_vertices)? else {
        refuse!("the geometry shader needs `layout(max_vertices = ...) out;`")
    };
    let vertices = input.vertices() as u32;
    let check = |name: &str, length: Option<u32>, extent: u32| match length.unwrap_or(extent.max(vertices)) {
        length if length != vertices => {
            refuse!("the input `{name}` has {length} vertices, but the primitive has {vertices}")
        }
        _ => Ok(()),
    };
    let inputs = globals.all.iter_mut().filter(|it| it.is(Stage::Geometry, Storage::Input) && it.block.is_none());
    for variable in inputs.map(|global| &mut global.variable).filter(|variable| variable.ty.is_array()) {
        check(&variable.name, variable.ty.length(), variable.usage.extent)?;
        variable.ty = variable.ty.resized(vertices);
    }
    for shared in globals.blocks.iter_mut().filter(|shared| shared.stage == Some(Stage::Geometry)) {
        if let (Storage::Input, Instances::Array(length)) = (shared.block.storage, shared.block.instances) {
            check(&shared.block.name, length, shared.block.extent)?;
            shared.block.instances = Instances::Array(Some(vertices));
        }
    }
    Ok(GeometryLayout { input, output, max_vertices })
}

/// OpenGL 3.3 section 2.12.4.
pub(super) fn check_output_size(merged: &MergedStage, globals: &Globals) -> Result<()> {
    let Some(GeometryLayout { max_vertices, .. }) = merged.geometry else { return Ok(()) };
    let outputs = globals.all.iter().filter(|it| it.is(Stage::Geometry, Storage::Output) && it.is_active());
    let each: u32 = outputs.filter(|it| it.home != Home::Private).map(|it| it.components()).sum();
    if each * max_vertices > MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS {
        refuse!(
            "the geometry shader emits up to {max_vertices} vertices of {each} components, but the limit is \
             {MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS} components in all"
        );
    }
    Ok(())
}

/// Describes two outputs that are both written although they exclude each other (GLSL 3.30 sections 7.1.1 and 7.2).
pub(crate) fn exclusive_outputs_conflict<'a>(
    stage: Stage,
    variables: impl Iterator<Item = &'a Variable>,
) -> Option<String> {
    let family = |variable: &Variable| match &*variable.name {
        _ if variable.storage != Storage::Output || !variable.usage.is_written => None,
        "gl_ClipVertex" | "gl_FragColor" | "gl_SecondaryFragColorEXT" => Some(0),
        "gl_ClipDistance" | "gl_FragData" | "gl_SecondaryFragDataEXT" => Some(1),
        _ => (stage == Stage::Fragment && variable.builtin.is_none()).then_some(2),
    };
    let mut written = variables.filter_map(|variable| Some((family(variable)?, &variable.name)));
    let (first, name) = written.next()?;
    let (_, other) = written.find(|&(family, _)| family != first)?;
    Some(format!("a {} shader cannot write both `{name}` and `{other}`", stage_name(stage)))
}
