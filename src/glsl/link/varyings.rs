//! Matches one stage's outputs with the next one's inputs, and gives them slots.

use std::collections::HashMap;
use std::sync::Arc;

use tepui_program::stage_name;
use tepui_shader::{Slot, Stage};

use super::globals::SharedBlock;
use super::stages::MergedStage;
use super::{Global, Globals, Home};
use crate::diagnostics::{Result, refuse};
use crate::dialect::GlslVersion;
use crate::limits::MAX_VARYING_COMPONENTS;
use crate::tree::{Instances, Interpolation, Storage, Variable};

/// Hands out the slots for one stage's own outputs. They are packed scalar by scalar.
pub(super) struct SlotAllocator {
    stage: Stage,
    used: u32,
}

impl SlotAllocator {
    pub fn new(stage: Stage) -> Self {
        Self { stage, used: 0 }
    }

    /// The first slot of an output, which gets some if it has none.
    pub fn of(&mut self, output: &mut Global) -> Result<Slot> {
        if let Home::Slots(slot) = output.home {
            return Ok(slot);
        }
        let slot = Slot::VARYING.at(self.used as usize);
        self.used += output.components();
        if self.used > MAX_VARYING_COMPONENTS {
            let (stage, name) = (stage_name(self.stage), &output.variable.name);
            refuse!(
                "with `{name}` the {stage} shader has {} output components; the limit is {MAX_VARYING_COMPONENTS}",
                self.used
            );
        }
        output.home = Home::Slots(slot);
        Ok(slot)
    }
}

pub(super) fn connect(
    globals: &mut Globals,
    [producer, consumer]: [&MergedStage; 2],
    version: GlslVersion,
    slots: &mut SlotAllocator,
) -> Result<()> {
    if let (Some(out), Some(into)) = (&producer.per_vertex_out, &consumer.per_vertex_in)
        && out != into
    {
        refuse!("the vertex and geometry shaders must redeclare `gl_PerVertex` alike, or not at all");
    }
    let interface = StageBoundary { from: producer.stage, to: consumer.stage, version };
    interface.check_blocks(globals)?;
    interface.check_builtins(globals)?;
    let key = |global: &Global| -> (Option<Arc<str>>, Arc<str>) {
        (global.block.map(|block| globals.blocks[block].block.name.clone()), global.variable.name.clone())
    };
    let own = |stage, storage| {
        globals.all.iter().enumerate().filter(move |(_, it)| it.is(stage, storage) && it.variable.builtin.is_none())
    };
    let outputs: HashMap<_, usize> = own(interface.from, Storage::Output).map(|(index, it)| (key(it), index)).collect();
    let pairs: Vec<(Option<usize>, usize)> =
        own(interface.to, Storage::Input).map(|(index, input)| (outputs.get(&key(input)).copied(), index)).collect();
    for (output, input) in pairs {
        interface.check_pair(output.map(|output| &globals.all[output].variable), &globals.all[input])?;
        if let Some(output) = output.filter(|_| globals.all[input].is_active()) {
            globals.all[input].home = Home::Slots(slots.of(&mut globals.all[output])?);
        }
    }
    Ok(())
}

struct StageBoundary {
    from: Stage,
    to: Stage,
    /// The highest in the program.
    version: GlslVersion,
}

impl StageBoundary {
    fn check_pair(&self, output: Option<&Variable>, global: &Global) -> Result<()> {
        let input = &global.variable;
        let (from, to, name) = (stage_name(self.from), stage_name(self.to), &input.name);
        let Some(output) = output else {
            if global.is_active() {
                refuse!("the {to} shader reads `{name}`, which is not an output of the {from} shader");
            }
            return Ok(());
        };
        let ty = if self.to == Stage::Geometry && global.block.is_none() { input.ty.element() } else { &input.ty };
        if !output.ty.matches(ty) {
            refuse!("`{name}` is `{}` in the {from} shader, but `{ty}` in the {to} shader", output.ty);
        }
        let interpolation = |variable: &Variable| variable.qualifiers.interpolation.unwrap_or(Interpolation::Smooth);
        if interpolation(output) != interpolation(input) {
            refuse!("`{name}` has different interpolation qualifiers in the {from} and {to} shaders");
        }
        if output.qualifiers.invariant != input.qualifiers.invariant
            && !output.qualifiers.may_be_invariant
            && !(self.version.es && self.version.number >= 300)
        {
            refuse!("`{name}` must be `invariant` in both the {from} and the {to} shader, or in neither");
        }
        // GLSL 1.20 section 4.3.6. Later versions leave the value undefined.
        if !self.version.es && self.version.number <= 120 && global.is_active() && !output.usage.is_written {
            refuse!("the {to} shader reads `{name}`, which the {from} shader does not write");
        }
        Ok(())
    }

    fn check_blocks(&self, globals: &Globals) -> Result<()> {
        let blocks = |stage, storage| {
            let is_own = move |it: &&SharedBlock| it.stage == Some(stage) && it.block.storage == storage;
            globals.blocks.iter().filter(is_own)
        };
        let outputs: HashMap<_, _> = blocks(self.from, Storage::Output).map(|it| (&it.block.name, it)).collect();
        for input in blocks(self.to, Storage::Input) {
            let Some(output) = outputs.get(&input.block.name) else { continue };
            let [written, read] =
                [output, input].map(|it| it.members.iter().map(|&member| &globals.all[member].variable.name));
            let instances = if self.to == Stage::Geometry { Instances::One } else { input.block.instances };
            if !written.eq(read) || output.block.instances != instances {
                let (from, to, name) = (stage_name(self.from), stage_name(self.to), &input.block.name);
                refuse!("the block `{name}` has different members or array sizes in the {from} and {to} shaders");
            }
        }
        Ok(())
    }

    fn check_builtins(&self, globals: &Globals) -> Result<()> {
        if self.to != Stage::Fragment {
            return Ok(());
        }
        let output = |slot| globals.builtin(self.from, Storage::Output, slot);
        let input = |slot| globals.builtin(self.to, Storage::Input, slot);
        // GLSL 1.30 section 4.3.7.
        for (written, read) in [0, 4]
            .into_iter()
            .flat_map(|it| [Slot::FRONT_COLOR, Slot::BACK_COLOR].map(|side| (side.at(it), Slot::FRONT_COLOR.at(it))))
        {
            if let (Some(written), Some(read)) = (output(written), input(read))
                && written.usage.is_written
                && read.usage.is_used()
                && written.qualifiers.interpolation != read.qualifiers.interpolation
            {
                refuse!(
                    "`{}` and `{}` must be redeclared with the same interpolation qualifier",
                    written.name,
                    read.name
                );
            }
        }
        // GLSL ES 1.00 section 4.6.4.
        let is_invariant = |variable: Option<&Variable>| {
            variable.is_some_and(|it| it.qualifiers.invariant || it.qualifiers.may_be_invariant)
        };
        for (source, name, derived) in
            [(Slot::POSITION, "gl_Position", Slot::FRAG_COORD), (Slot::POINT_SIZE, "gl_PointSize", Slot::POINT_COORD)]
        {
            if let Some(derived) =
                input(derived).filter(|it| self.version.es && it.qualifiers.invariant && !is_invariant(output(source)))
            {
                refuse!("`{}` can be `invariant` only if `{name}` is", derived.name);
            }
        }
        Ok(())
    }
}
