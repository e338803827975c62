//! Lays out the active uniforms, and describes them as the API sees them (OpenGL 3.3 section 2.11.4).

use tepui_program::*;
use tepui_program::{Basic, Stages, stage_name};
use tepui_shader::Stage;

use super::{Global, Globals, Home};
use crate::builtins::variables::Builtin;
use crate::diagnostics::{Result, refuse};
use crate::headroom::{self, UNIFORM_BYTES};
use crate::limits::*;
use crate::tree::{BlockPacking, Initializer, Instances, Storage};
use crate::types::{MemoryLayout, Type, member_offsets};

const WORD_BYTES: u32 = 4;

pub(super) fn lay_out(globals: &mut Globals, program: &mut LinkedProgram) -> Result<()> {
    let mut table = UniformTable { program, name_bytes: 0 };
    let mut totals = Stage::ALL.map(Totals::new);
    for global in globals.all.iter_mut().filter(|it| it.stage.is_none() && it.block.is_none() && it.is_active()) {
        trim(global);
        totals.iter_mut().try_for_each(|totals| totals.add_uniform(global))?;
        table.add_loose(global)?;
    }
    for block in 0..globals.blocks.len() {
        table.add_block(globals, block)?;
    }
    for Totals { stage, .. } in totals {
        let count = program.blocks.iter().filter(|block| block.stages.contains(stage.into())).count();
        if count > MAX_UNIFORM_BLOCKS as usize {
            refuse!("the {} shader uses {count} uniform blocks; the limit is {MAX_UNIFORM_BLOCKS}", stage_name(stage));
        }
    }
    Ok(())
}

/// Drops the elements of an array past the highest index, if all indices are constant.
fn trim(global: &mut Global) {
    let variable = &mut global.variable;
    let is_initialized = !matches!(variable.initializer, Initializer::None);
    if variable.ty.is_array() && variable.usage.indexed_mentions == variable.usage.mentions && !is_initialized {
        variable.ty = variable.ty.resized(variable.usage.extent);
    }
}

/// What one stage uses of the default block.
struct Totals {
    stage: Stage,
    components: u32,
    samplers: u32,
}

impl Totals {
    fn new(stage: Stage) -> Self {
        Self { stage, components: 0, samplers: 0 }
    }

    fn add_uniform(&mut self, global: &Global) -> Result<()> {
        if !global.active.contains(self.stage.into()) {
            return Ok(());
        }
        global.variable.ty.for_each_basic(&mut |basic| match basic {
            Basic::Numeric(numeric) => self.components += numeric.components(),
            Basic::Sampler(_) => self.samplers += 1,
        });
        let totals = [
            (self.components, MAX_UNIFORM_COMPONENTS, "uniform components"),
            (self.samplers, MAX_TEXTURE_IMAGE_UNITS, "samplers"),
        ];
        if let Some((count, limit, what)) = totals.into_iter().find(|&(count, limit, _)| count > limit) {
            refuse!(
                "with `{}` the {} shader has {count} {what}; the limit is {limit}",
                global.variable.name,
                stage_name(self.stage)
            );
        }
        Ok(())
    }
}

struct UniformTable<'a> {
    program: &'a mut LinkedProgram,
    name_bytes: usize,
}

impl UniformTable<'_> {
    fn add_loose(&mut self, global: &mut Global) -> Result<()> {
        let (variable, program) = (&global.variable, &mut *self.program);
        let (block, offset) = if let Some(Builtin::State(state)) = variable.builtin {
            let offset = program.state.iter().map(|used| used.words as u32).sum();
            let (words, elements) =
                (variable.ty.element().components() as usize, variable.ty.length().unwrap_or(1) as usize);
            program.state.extend((0..elements).map(|element| StateUse { state, element, words }));
            (STATE_BLOCK, offset)
        } else {
            let offset = program.words.len();
            if let Initializer::Constant(values) = &variable.initializer {
                program.words.extend(values.iter().filter_map(|value| value.as_constant()));
            }
            if let Some(first) = variable.qualifiers.binding {
                // An array may have got its size only now.
                let end = first + variable.ty.components();
                if end > MAX_COMBINED_TEXTURE_IMAGE_UNITS {
                    refuse!(
                        "`{}` needs binding {}, but there are {MAX_COMBINED_TEXTURE_IMAGE_UNITS} texture units",
                        variable.name,
                        end - 1
                    );
                }
                program.words.extend(first..end);
            }
            program.words.resize(offset + variable.ty.components() as usize, 0);
            (DEFAULT_BLOCK, offset as u32)
        };
        global.home = Home::Uniform { block, offset, layout: MemoryLayout::Tight };
        self.describe(variable.name.to_string(), &variable.ty, (block, MemoryLayout::Tight), offset)
    }

    fn add_block(&mut self, globals: &mut Globals, index: usize) -> Result<()> {
        let shared = &globals.blocks[index];
        let (block, members) = (&shared.block, &shared.members);
        let stages: Stages = members.iter().map(|&member| globals.all[member].active).collect();
        // A shared or std140 block is active even if it is not used (OpenGL ES 3.0 section 2.12.6).
        if block.storage != Storage::Uniform || stages.is_empty() && block.packing == BlockPacking::Packed {
            return Ok(());
        }
        let layout_of = |it: &Global| {
            if it.variable.qualifiers.row_major { MemoryLayout::Std140RowMajor } else { MemoryLayout::Std140 }
        };
        let offsets = member_offsets(
            members.iter().map(|&member| &globals.all[member]).map(|it| (&it.variable.ty, layout_of(it))),
        );
        let size = offsets[members.len()].saturating_mul(WORD_BYTES);
        if size > MAX_UNIFORM_BLOCK_BYTES {
            refuse!("the uniform block `{}` has {size} bytes; the limit is {MAX_UNIFORM_BLOCK_BYTES}", block.name);
        }
        let length = if let Instances::Array(length) = block.instances { length } else { None };
        let count = self.program.blocks.len() + length.unwrap_or(1) as usize;
        if count > MAX_COMBINED_UNIFORM_BLOCKS as usize {
            refuse!(
                "with `{}` the program has {count} uniform blocks; the limit is {MAX_COMBINED_UNIFORM_BLOCKS}",
                block.name
            );
        }
        let number = FIRST_BUFFER_BLOCK + self.program.blocks.len() as u16;
        let first_uniform = self.program.uniforms.len() as u32;
        for (&member, &offset) in members.iter().zip(&offsets) {
            let global = &globals.all[member];
            let layout = layout_of(global);
            self.describe(globals.api_name(global), &global.variable.ty, (number, layout), offset)?;
            globals.all[member].home = Home::Uniform { block: number, offset, layout };
        }
        for element in 0..length.unwrap_or(1) {
            let name = if length.is_some() { format!("{}[{element}]", block.name) } else { block.name.to_string() };
            let uniforms = first_uniform..self.program.uniforms.len() as u32;
            let binding = block.binding.map_or(0, |first| first + element);
            self.program.blocks.push(UniformBlock { name, size, binding, uniforms, stages });
        }
        Ok(())
    }

    /// Adds the uniforms that make up a value.
    fn describe(&mut self, name: String, ty: &Type, place: (u16, MemoryLayout), offset: u32) -> Result<()> {
        let (block, layout) = place;
        self.name_bytes += name.len();
        if self.name_bytes > MAX_NAME_BYTES {
            refuse!("the names of the active uniforms take more than {MAX_NAME_BYTES} bytes");
        }
        headroom::spend(UNIFORM_BYTES + 2 * name.len())?;
        let stride = if ty.is_array() { layout.array_stride(ty.element()) } else { 0 };
        let Some(basic) = ty.element().as_basic() else {
            for index in 0..ty.length().unwrap_or(0) {
                self.describe(format!("{name}[{index}]"), ty.element(), place, offset + index * stride)?;
            }
            for (structure, (index, field)) in
                ty.as_struct().into_iter().flat_map(|it| it.fields.iter().enumerate().map(move |field| (it, field)))
            {
                self.describe(
                    format!("{name}.{}", field.name),
                    &field.ty,
                    place,
                    offset + structure.offset(index, layout),
                )?;
            }
            return Ok(());
        };
        let program = &mut *self.program;
        let (index, location) = (program.uniforms.len() as u32, program.locations.len());
        let is_matrix = matches!(basic, Basic::Numeric(numeric) if numeric.is_matrix());
        let backing = match block {
            STATE_BLOCK => UniformBacking::State,
            DEFAULT_BLOCK => {
                program.locations.resize(location + ty.length().unwrap_or(1) as usize, index);
                UniformBacking::Default { location: location as u32, word: offset }
            }
            _ => UniformBacking::Buffer(BufferMember {
                block: (block - FIRST_BUFFER_BLOCK).into(),
                offset: offset * WORD_BYTES,
                array_stride: stride * WORD_BYTES,
                matrix_stride: if is_matrix { 4 * WORD_BYTES } else { 0 },
                row_major: is_matrix && layout == MemoryLayout::Std140RowMajor,
            }),
        };
        program.uniforms_by_name.insert(name.clone(), index);
        program.uniforms.push(ActiveUniform { name, ty: basic, length: ty.length(), backing });
        Ok(())
    }
}
