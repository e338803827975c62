//! The global variables and blocks of a program. Shaders of a stage share theirs by name, and all share uniforms.

use std::collections::HashMap;
use std::sync::Arc;

use tepui_program::Stages;
use tepui_shader::{Slot, Stage};

use crate::builtins::variables::Builtin;
use crate::diagnostics::{Result, refuse};
use crate::limits::MAX_VALUE_COMPONENTS;
use crate::tree::{Initializer, Instances, InterfaceBlock, Storage, TranslationUnit, Variable, VariableId};
use crate::types::{MemoryLayout, Type};

/// Where a global variable's value lives.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Home {
    /// In the shader alone. So do inputs and outputs that no other stage meets.
    Private,
    /// In consecutive slots.
    Slots(Slot),
    /// Each column in four slots of its own: vertex attributes and fragment outputs.
    Columns(Slot),
    /// In a block of uniforms, at an offset in words. In an array of blocks, that of the first element.
    Uniform { block: u16, offset: u32, layout: MemoryLayout },
}

pub(crate) struct Global {
    /// All of its declarations in one. Its `block` means nothing here.
    pub variable: Variable,
    /// `None` for a uniform.
    pub stage: Option<Stage>,
    /// An index of [`Globals::blocks`].
    pub block: Option<usize>,
    /// The length of its array of blocks.
    pub instances: Option<u32>,
    /// The stages in which `main` leads to a mention of it.
    pub active: Stages,
    pub home: Home,
}

impl Global {
    pub fn is(&self, stage: Stage, storage: Storage) -> bool {
        self.stage == Some(stage) && self.variable.storage == storage
    }

    pub fn is_active(&self) -> bool {
        !self.active.is_empty()
    }

    /// The scalars of all its instances.
    pub fn components(&self) -> u32 {
        self.variable.ty.components().saturating_mul(self.instances.unwrap_or(1))
    }

    pub fn check_size(&self) -> Result<()> {
        if self.components() > MAX_VALUE_COMPONENTS {
            refuse!("`{}` has more than {MAX_VALUE_COMPONENTS} components", self.variable.name);
        }
        Ok(())
    }
}

pub(crate) struct SharedBlock {
    /// All of its declarations in one. Its `members` mean nothing here.
    pub block: InterfaceBlock,
    pub stage: Option<Stage>,
    /// Indices of [`Globals::all`].
    pub members: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Globals {
    pub all: Vec<Global>,
    pub blocks: Vec<SharedBlock>,
    /// By unit and variable, the index of a global.
    indices: Vec<Vec<Option<usize>>>,
}

/// A stage or none, the block whose instance name hides the variable, and the variable's name.
type GlobalKey = (Option<u8>, Option<usize>, Arc<str>);

fn owner(unit: &TranslationUnit, storage: Storage) -> Option<Stage> {
    (storage != Storage::Uniform).then_some(unit.stage)
}

impl Globals {
    pub fn index(&self, unit: usize, variable: VariableId) -> Option<usize> {
        self.indices[unit][variable.0 as usize]
    }

    pub fn merge(units: &[&TranslationUnit]) -> Result<Self> {
        let mut globals = Self::default();
        let (mut variables, mut blocks) = (HashMap::new(), HashMap::new());
        for unit in units {
            let mut unit_blocks = Vec::new();
            for block in &unit.blocks {
                let stage = owner(unit, block.storage);
                let key = (stage.map(|stage| stage as u8), block.storage, block.name.clone());
                let index = *blocks.entry(key).or_insert(globals.blocks.len());
                if index == globals.blocks.len() {
                    globals.blocks.push(SharedBlock { block: block.clone(), stage, members: Vec::new() });
                } else {
                    globals.merge_block(index, unit, block)?;
                }
                unit_blocks.push(index);
            }
            let add = |variable: &Variable| {
                let block = variable.block.map(|block| unit_blocks[block.0 as usize]);
                let is_global = variable.storage.is_global();
                is_global.then(|| globals.add(&mut variables, unit, variable, block)).transpose()
            };
            let indices = unit.variables.iter().map(add).collect::<Result<_>>()?;
            globals.indices.push(indices);
        }
        Ok(globals)
    }

    fn add(
        &mut self,
        known: &mut HashMap<GlobalKey, usize>,
        unit: &TranslationUnit,
        variable: &Variable,
        block: Option<usize>,
    ) -> Result<usize> {
        let stage = owner(unit, variable.storage);
        let hider = block.filter(|&block| self.blocks[block].block.instance_name.is_some());
        let index =
            *known.entry((stage.map(|stage| stage as u8), hider, variable.name.clone())).or_insert(self.all.len());
        if let Some(global) = self.all.get_mut(index) {
            if global.block != block {
                refuse!("`{}` is declared in two shaders, but not in the same block", variable.name);
            }
            merge_variable(&mut global.variable, variable, unit)?;
            return Ok(index);
        }
        let home = if let Some(Builtin::Slot(slot)) = variable.builtin { Home::Slots(slot) } else { Home::Private };
        self.all.push(Global {
            variable: variable.clone(),
            stage,
            block,
            instances: None,
            active: Stages::empty(),
            home,
        });
        if let Some(block) = block {
            self.blocks[block].members.push(index);
        }
        Ok(index)
    }

    /// GLSL 3.30 section 4.3.7.
    fn merge_block(&mut self, index: usize, unit: &TranslationUnit, new: &InterfaceBlock) -> Result<()> {
        let SharedBlock { block: old, members, .. } = &mut self.blocks[index];
        let old_names = members.iter().map(|&member| &self.all[member].variable.name);
        // Which members `gl_in` has depends on the profile, and redeclarations are compared elsewhere.
        let same_members = old_names.eq(new.members.iter().map(|&it| &unit[it].name)) || &*new.name == "gl_PerVertex";
        let same_instance = match new.storage {
            Storage::Uniform => old.instance_name.is_some() == new.instance_name.is_some(),
            _ => old.instance_name == new.instance_name,
        };
        old.extent = old.extent.max(new.extent);
        let instances = match (old.instances, new.instances) {
            (Instances::Array(a), Instances::Array(b)) => merge_lengths(a, b, old.extent).map(Instances::Array),
            (a, b) => (a == b).then_some(a),
        };
        let difference = match instances {
            _ if !same_members => "members",
            _ if !same_instance => "instance names",
            _ if old.packing != new.packing => "layouts",
            _ if conflict(old.binding, new.binding) => "bindings",
            None => "array sizes",
            Some(instances) => {
                (old.instances, old.binding) = (instances, old.binding.or(new.binding));
                return Ok(());
            }
        };
        refuse!("two shaders declare the {} block `{}` with different {difference}", new.storage.noun(), new.name)
    }

    /// Gives each array that is still unsized the size that its highest index implies.
    pub fn settle_sizes(&mut self) -> Result<()> {
        for SharedBlock { block, .. } in &mut self.blocks {
            if let Instances::Array(length) = &mut block.instances {
                length.get_or_insert(block.extent.max(1));
            }
        }
        for global in &mut self.all {
            global.variable.ty = global.variable.settled_type();
            if let Some(Instances::Array(length)) = global.block.map(|block| self.blocks[block].block.instances) {
                global.instances = length;
            }
            if global.is_active() {
                global.check_size()?;
            }
        }
        Ok(())
    }

    /// The name by which the API knows a global: a member of a block with an instance name has the block's before it.
    pub fn api_name(&self, global: &Global) -> String {
        match global.block.map(|block| &self.blocks[block].block).filter(|block| block.instance_name.is_some()) {
            Some(block) => format!("{}.{}", block.name, global.variable.name),
            None => global.variable.name.to_string(),
        }
    }

    /// The built-in input or output of a stage that starts at a slot, if a shader mentions it.
    pub fn builtin(&self, stage: Stage, storage: Storage, slot: Slot) -> Option<&Variable> {
        let variables = self.all.iter().filter(|global| global.is(stage, storage)).map(|global| &global.variable);
        variables.into_iter().find(|variable| variable.builtin == Some(Builtin::Slot(slot)))
    }
}

/// Whether two declarations both give a number, and not the same.
fn conflict(a: Option<u32>, b: Option<u32>) -> bool {
    a.or(b) != b.or(a)
}

/// Two declared lengths of one array, whose constant indices reach `extent`. `None` if they conflict.
fn merge_lengths(a: Option<u32>, b: Option<u32>, extent: u32) -> Option<Option<u32>> {
    let length = a.or(b);
    (b.or(a) == length && length.is_none_or(|length| extent <= length)).then_some(length)
}

fn merge_variable(old: &mut Variable, new: &Variable, unit: &TranslationUnit) -> Result<()> {
    let (name, noun) = (&new.name, new.storage.noun());
    if old.storage != new.storage {
        refuse!("`{name}` is declared as {} in one shader and as {noun} in another", old.storage.noun());
    }
    let extent = old.usage.extent.max(new.usage.extent);
    let ty = match (&old.ty, &new.ty) {
        (Type::Array(element, a), Type::Array(other, b)) if element.matches(other) => {
            merge_lengths(*a, *b, extent).map(|length| Type::Array(element.clone(), length))
        }
        (a, b) => a.matches(b).then(|| a.clone()),
    };
    let Some(ty) = ty else {
        let reach = if old.ty.is_unsized() || new.ty.is_unsized() {
            format!(", and indexed up to {}", extent.saturating_sub(1))
        } else {
            String::new()
        };
        refuse!("the {noun} `{name}` is `{}` in one shader and `{}` in another{reach}", old.ty, new.ty)
    };
    old.ty = ty;
    merge_qualifiers(old, new, unit)?;
    match (&old.initializer, &new.initializer) {
        (_, Initializer::None) => {}
        (Initializer::None, initializer) => old.initializer = initializer.clone(),
        (Initializer::Constant(a), Initializer::Constant(b)) if a == b => {}
        _ => refuse!("two shaders initialize the {noun} `{name}`, and not with the same constant"),
    }
    old.usage.mentions = old.usage.mentions.saturating_add(new.usage.mentions);
    old.usage.indexed_mentions = old.usage.indexed_mentions.saturating_add(new.usage.indexed_mentions);
    old.usage.is_written |= new.usage.is_written;
    old.usage.extent = extent;
    Ok(())
}

fn merge_qualifiers(old: &mut Variable, new: &Variable, unit: &TranslationUnit) -> Result<()> {
    let (a, b) = (&mut old.qualifiers, &new.qualifiers);
    // GLSL ES 1.00 shaders in the field differ on the precision of a uniform that one of them does not use.
    let precision_counts = new.block.is_none() && (unit.dialect.is_es3() || old.usage.is_used() && new.usage.is_used());
    let differences = [
        (a.precision != b.precision && precision_counts, "precisions"),
        (old.ty.member_precisions() != new.ty.member_precisions() && precision_counts, "precisions of its members"),
        (conflict(a.location, b.location) || conflict(a.index, b.index), "locations"),
        (conflict(a.binding, b.binding), "bindings"),
        (a.row_major != b.row_major, "matrix layouts"),
        (a.invariant != b.invariant && new.builtin.is_none(), "invariance"),
        ((a.centroid, a.interpolation) != (b.centroid, b.interpolation) && new.builtin.is_none(), "interpolation"),
    ];
    if let Some((_, what)) = differences.into_iter().find(|&(differs, _)| differs) {
        refuse!("two shaders declare the {} `{}` with different {what}", new.storage.noun(), new.name);
    }
    a.location = a.location.or(b.location);
    a.index = a.index.or(b.index);
    a.binding = a.binding.or(b.binding);
    a.interpolation = a.interpolation.or(b.interpolation);
    a.invariant |= b.invariant;
    Ok(())
}
