//! Joins compiled shaders into a program (OpenGL 3.3 sections 2.11 and 3.9, GLSL 3.30 section 4.3).

mod calls;
mod capture;
mod globals;
mod locations;
mod stages;
mod uniforms;
mod varyings;

use std::sync::Arc;
use tepui_program::LinkOptions;

pub(crate) use calls::{CallGraph, FunctionDefinition, signature};
pub(crate) use globals::{Global, Globals, Home};
pub(crate) use stages::exclusive_outputs_conflict;
use tepui_shader::Stage;

use crate::diagnostics::{Result, refuse};
use crate::dialect::Api;
use crate::headroom;
use crate::lower::{LinkedStage, lower};
use crate::tree::TranslationUnit;
use tepui_program::LinkedProgram;

pub(crate) fn link(units: &[&TranslationUnit], options: &LinkOptions, api: Api) -> Result<LinkedProgram> {
    let present = check_composition(units, api)?;
    headroom::spend(units.iter().map(|unit| unit.weight).sum())?;
    let mut globals = Globals::merge(units)?;
    let calls = CallGraph::resolve(units)?;
    let mut stages = Vec::new();
    for stage in present {
        let main = calls.mark_active(units, stage, &mut globals)?;
        stages.push((stages::merge(units, stage, &mut globals)?, main));
    }
    globals.settle_sizes()?;

    let mut program = LinkedProgram::default();
    let version = units.iter().map(|unit| unit.dialect.version).max_by_key(|version| version.number);
    let Some(version) = version else { return capture::check_none(options).map(|()| program) };
    uniforms::lay_out(&mut globals, &mut program)?;
    program.attributes = locations::attributes(&mut globals, options, version)?;
    program.outputs = locations::fragment_outputs(&mut globals, options)?;
    // Transform feedback records the last stage before the rasterizer.
    let last = stages.iter().rev().find(|(merged, _)| merged.stage != Stage::Fragment).map(|(merged, _)| merged.stage);
    if last.is_none() {
        capture::check_none(options)?;
    }
    for (index, (producer, _)) in stages.iter().enumerate().filter(|(_, (merged, _))| merged.stage != Stage::Fragment) {
        let mut slots = varyings::SlotAllocator::new(producer.stage);
        if let Some((consumer, _)) = stages.get(index + 1) {
            varyings::connect(&mut globals, [producer, consumer], version, &mut slots)?;
        }
        if Some(producer.stage) == last {
            capture::plan(&mut globals, producer, options, &mut slots, &mut program)?;
        }
    }

    for (merged, main) in stages {
        stages::check_output_size(&merged, &globals)?;
        let source =
            LinkedStage { units, globals: &globals, calls: &calls, stage: merged.stage, frag_coord: merged.frag_coord };
        let shader = Arc::new(lower(&source, main, &mut program)?);
        match merged.stage {
            Stage::Vertex => program.pipeline.vertex = Some(shader),
            Stage::Geometry => program.pipeline.geometry = merged.geometry.map(|layout| (shader, layout)),
            Stage::Fragment => program.pipeline.fragment = Some(shader),
        }
    }
    Ok(program)
}

/// Gives the stages that the program has, in the order in which they run.
fn check_composition(units: &[&TranslationUnit], api: Api) -> Result<Vec<Stage>> {
    let has = |stage: &Stage| units.iter().any(|unit| unit.stage == *stage);
    if units.is_empty() && api != Api::Compatibility {
        refuse!("the program has no shaders");
    }
    let versions = || units.iter().map(|unit| unit.dialect.version);
    if let Some(es) = versions().find(|version| version.es)
        && let Some(other) = versions().find(|&version| version != es)
    {
        refuse!("a {es} shader cannot be linked with a {other} shader");
    }
    if api.is_es() && !(has(&Stage::Vertex) && has(&Stage::Fragment)) {
        refuse!("in OpenGL ES a program needs both a vertex shader and a fragment shader");
    }
    if has(&Stage::Geometry) && !has(&Stage::Vertex) {
        refuse!("a program with a geometry shader needs a vertex shader");
    }
    Ok(Stage::ALL.into_iter().filter(has).collect())
}
