//! The varyings that transform feedback captures (OpenGL 3.3 section 2.11.6).

use tepui_program::{Capture, CaptureMode, CapturedVarying, LinkOptions, LinkedProgram, split_index, stage_name};
use tepui_shader::{Slot, SlotSet};

use super::Globals;
use super::stages::MergedStage;
use super::varyings::SlotAllocator;
use crate::builtins::variables::{self, Builtin};
use crate::diagnostics::{Result, refuse};
use crate::limits::{MAX_CAPTURE_INTERLEAVED_COMPONENTS, MAX_CAPTURE_SEPARATE_COMPONENTS};
use crate::tree::Storage;
use crate::types::{MemoryLayout, Type};

pub(super) fn check_none(options: &LinkOptions) -> Result<()> {
    if let Some(name) = options.captured.first() {
        refuse!("transform feedback is to record `{name}`, but the program has no vertex shader");
    }
    Ok(())
}

pub(super) fn plan(
    globals: &mut Globals,
    last: &MergedStage,
    options: &LinkOptions,
    slots: &mut SlotAllocator,
    program: &mut LinkedProgram,
) -> Result<()> {
    let mut taken = SlotSet::EMPTY;
    let captures = &mut program.pipeline.captures;
    for name in &options.captured {
        let Some((first, ty)) = find(globals, last, name, slots)? else {
            refuse!(
                "transform feedback is to record `{name}`, which is not an output of the {} shader",
                stage_name(last.stage)
            )
        };
        let Some(element) = ty.element().as_numeric() else {
            refuse!("transform feedback cannot record `{name}`, a `{ty}`, as a whole; name its members")
        };
        let count = ty.components() as usize;
        if !(taken & SlotSet::range(first, count)).is_empty() {
            refuse!("transform feedback is to record `{name}` twice");
        }
        taken = taken | SlotSet::range(first, count);
        let (limit, total) = match options.capture_mode {
            CaptureMode::Interleaved => (MAX_CAPTURE_INTERLEAVED_COMPONENTS, taken.len()),
            CaptureMode::Separate => (MAX_CAPTURE_SEPARATE_COMPONENTS, count),
        };
        if total > limit as usize {
            refuse!("with `{name}` transform feedback would put {total} components in a buffer; the limit is {limit}");
        }
        let recorded = (0..count).map(|offset| first.at(offset));
        match captures.last_mut().filter(|_| options.capture_mode == CaptureMode::Interleaved) {
            Some(capture) => capture.slots.extend(recorded),
            None => captures.push(Capture { slots: recorded.collect() }),
        }
        program.captured.push(CapturedVarying { name: name.clone(), ty: element, length: ty.length().unwrap_or(1) });
    }
    Ok(())
}

/// The first slot and the type of what a name such as `Block.member[2].field` stands for.
fn find(
    globals: &mut Globals,
    last: &MergedStage,
    name: &str,
    slots: &mut SlotAllocator,
) -> Result<Option<(Slot, Type)>> {
    let steps: Vec<(&str, Option<u32>)> = name
        .split('.')
        .map(|step| split_index(step).map_or((step, None), |(stem, index)| (stem, Some(index))))
        .collect();
    for global in globals.all.iter_mut().filter(|global| global.is(last.stage, Storage::Output)) {
        let block =
            global.block.map(|block| &globals.blocks[block].block).filter(|block| block.instance_name.is_some());
        let (instance, steps) = match (block, &steps[..]) {
            (None, steps) => (0, steps),
            (Some(block), [(stem, index), rest @ ..]) if **stem == *block.name => match (*index, global.instances) {
                (None, None) => (0, rest),
                (Some(index), Some(length)) if index < length => (index, rest),
                _ => continue,
            },
            _ => continue,
        };
        if steps.first().is_none_or(|&(stem, _)| *stem != *global.variable.name) {
            continue;
        }
        global.check_size()?;
        if let Some((offset, ty)) = follow(&global.variable.ty, steps) {
            let offset = instance * global.variable.ty.components() + offset;
            return Ok(Some((slots.of(global)?.at(offset as usize), ty)));
        }
    }
    // A built-in output exists even if no shader mentions it.
    let row = variables::find(name, &last.dialect, last.stage).filter(|row| last.dialect.has(row.gate));
    Ok(row.map(|row| row.variable()).and_then(|variable| match variable.builtin {
        Some(Builtin::Slot(slot)) if variable.storage == Storage::Output && !variable.ty.is_array() => {
            Some((slot, variable.ty))
        }
        _ => None,
    }))
}

/// Follows indices and members into a value. The first step names the value itself.
fn follow(mut ty: &Type, steps: &[(&str, Option<u32>)]) -> Option<(u32, Type)> {
    let mut offset = 0;
    for (position, &(member, index)) in steps.iter().enumerate() {
        if position > 0 {
            let structure = ty.as_struct()?;
            let field = structure.fields.iter().position(|field| *field.name == *member)?;
            offset += structure.offset(field, MemoryLayout::Tight);
            ty = &structure.fields[field].ty;
        }
        if let Some(index) = index {
            ty.length().filter(|&length| index < length)?;
            ty = ty.element();
            offset += index * ty.components();
        }
    }
    Some((offset, ty.clone()))
}
