//! Interface blocks (GLSL 3.30 section 4.3.7).

use std::sync::Arc;

use tepui_program::stage_name;

use super::declarations::resize;
use super::keywords::StorageWord;
use super::names::check_not_reserved;
use super::qualifiers::{LayoutId, Qualifiers, UNIFORM_BLOCKS, check_binding};
use super::scope::Entity;
use super::specifiers::check_new_member;
use super::{Parser, SpelledName};
use crate::builtins::variables::PER_VERTEX;
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{Since, V150};
use crate::limits::MAX_UNIFORM_BUFFER_BINDINGS;
use crate::preprocess::token::Punct;
use crate::tree::{BlockId, BlockLayout, BlockPacking, Instances, InterfaceBlock, Storage, Variable};
use crate::types::Contents;

/// A block as it is written.
struct Declared {
    name: SpelledName,
    storage: Storage,
    packing: BlockPacking,
    binding: Option<u32>,
    members: Vec<(SpelledName, Variable)>,
    instance: Option<SpelledName>,
    instances: Instances,
}

impl Parser {
    pub(super) fn block(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        let storage = self.block_storage(qualifiers)?;
        let layout = qualifiers.block_layout(self.block_layout)?;
        let name = self.identifier()?;
        self.expect(Punct::OpenBrace)?;
        let mut members = Vec::new();
        while members.is_empty() || !self.eat(Punct::CloseBrace) {
            self.block_members(qualifiers, storage, layout, &mut members)?;
        }
        let instance = if self.peek().is(Punct::Semicolon) { None } else { Some(self.identifier()?) };
        let instances = self.brackets()?.map_or(Instances::One, Instances::Array);
        self.expect(Punct::Semicolon)?;
        if self.is_per_vertex_input(storage) && instances == Instances::One {
            reject!(
                name.at,
                "a geometry shader's inputs are arrays, by vertex: `{name}` needs an instance name with `[]`"
            );
        }
        let (binding, length) =
            (qualifiers.of_variable().binding, if let Instances::Array(it) = instances { it } else { None });
        check_binding(binding, length, (MAX_UNIFORM_BUFFER_BINDINGS, "GL_MAX_UNIFORM_BUFFER_BINDINGS"), qualifiers.at)?;
        let declared = Declared { name, storage, packing: layout.packing, binding, members, instance, instances };
        if &*declared.name.text == "gl_PerVertex" {
            self.redeclare_per_vertex(declared)
        } else {
            self.declare_block(declared)
        }
    }

    fn block_storage(&self, qualifiers: &Qualifiers) -> Result<Storage> {
        let at = qualifiers.at;
        if !self.scopes.is_global() {
            reject!(at, "a block cannot be declared inside a function");
        }
        if qualifiers.shapes_varying() || qualifiers.precision.is_some() {
            reject!(at, "a block takes only a layout and `in`, `out` or `uniform`; qualify its members instead");
        }
        let storage = match qualifiers.storage {
            Some(StorageWord::Uniform) => {
                return self.require(UNIFORM_BLOCKS, at, "a uniform block").map(|()| Storage::Uniform);
            }
            Some(StorageWord::In) => Storage::Input,
            Some(StorageWord::Out) => Storage::Output,
            _ => reject!(at, "a block must be `in`, `out` or `uniform`"),
        };
        self.require(V150, at, "an `in` or `out` block")?;
        if !self.is_varying(storage) {
            reject!(at, "a {} shader has no {} blocks", stage_name(self.stage), storage.noun());
        }
        if !qualifiers.layout.is_empty() {
            reject!(at, "only uniform blocks take a layout");
        }
        Ok(storage)
    }

    /// Reads one declaration inside a block.
    fn block_members(
        &mut self,
        block: &Qualifiers,
        storage: Storage,
        layout: BlockLayout,
        members: &mut Vec<(SpelledName, Variable)>,
    ) -> Result<()> {
        let qualifiers = self.qualifiers()?;
        if qualifiers.storage.is_some() && qualifiers.storage != block.storage {
            reject!(qualifiers.at, "a member's storage qualifier must be that of its block");
        }
        if qualifiers.layout.iter().any(|id| storage != Storage::Uniform || !matches!(id, LayoutId::RowMajor(_))) {
            reject!(
                qualifiers.at,
                "the only layouts of a member are `row_major` and `column_major`, in a uniform block"
            );
        }
        let base = self.member_type_specifier()?;
        let mut kept = qualifiers.of_variable();
        kept.precision = self.effective_precision(qualifiers.precision, &base, qualifiers.at)?;
        kept.row_major = qualifiers.block_layout(layout)?.row_major && base.holds(Contents::MATRIX);
        for (name, ty) in self.member_names(&base)? {
            if ty.holds(Contents::SAMPLER) {
                reject!(name.at, "`{name}` holds a sampler, which cannot be in a block");
            }
            if ty.is_unsized() && self.dialect.is_es() {
                reject!(name.at, "the member `{name}` needs an array size");
            }
            check_new_member(&name, members.iter().map(|(name, _)| &name.text))?;
            let variable = Variable { qualifiers: kept, ..Variable::new(name.text.clone(), ty, storage) };
            self.check_interface(&qualifiers, &name, &variable)?;
            members.push((name, variable));
        }
        Ok(())
    }

    fn declare_block(&mut self, declared: Declared) -> Result<()> {
        let Declared { name, storage, packing, binding, members, instance, mut instances } = declared;
        match self.scopes.find_in_innermost(name.symbol) {
            Some(Entity::BlockName(interfaces)) if !interfaces.contains(&storage) => interfaces.push(storage),
            _ => self.declare(&name, Entity::BlockName(vec![storage]))?,
        }
        if let Instances::Array(length) = &mut instances {
            if self.is_per_vertex_input(storage) {
                *length = self.input_length(*length, name.at)?;
            } else if length.is_none() && storage == Storage::Uniform {
                reject!(name.at, "an array of `{name}` blocks needs a size");
            }
        }
        let (names, variables): (Vec<SpelledName>, Vec<Variable>) = members.into_iter().unzip();
        names.iter().try_for_each(check_not_reserved)?;
        let instance_name = instance.as_ref().map(|instance| instance.text.clone());
        let block = InterfaceBlock {
            name: name.text,
            instance_name,
            storage,
            instances,
            extent: 0,
            packing,
            binding,
            members: Vec::new(),
        };
        let id = self.add_block(block, variables);
        match instance {
            Some(instance) => {
                self.require(Since(150, 300), instance.at, "an instance name for a block")?;
                self.declare(&instance, Entity::Instance(id))
            }
            None => {
                let mut members = names.iter().zip(self.unit[id].members.clone());
                members.try_for_each(|(name, member)| self.declare(name, Entity::Variable(member)))
            }
        }
    }

    fn add_block(&mut self, block: InterfaceBlock, members: Vec<Variable>) -> BlockId {
        let id = self.unit.add(block);
        self.unit[id].members =
            members.into_iter().map(|it| self.unit.add(Variable { block: Some(id), ..it })).collect();
        id
    }

    /// Makes `gl_in`.
    pub(super) fn add_vertex_inputs(
        &mut self,
        mut members: Vec<Variable>,
        length: Option<u32>,
        at: Location,
    ) -> Result<BlockId> {
        members.iter_mut().for_each(|member| member.storage = Storage::Input);
        let block = InterfaceBlock {
            name: "gl_PerVertex".into(),
            instance_name: Some("gl_in".into()),
            storage: Storage::Input,
            instances: Instances::Array(self.input_length(length, at)?),
            extent: 0,
            packing: BlockPacking::default(),
            binding: None,
            members: Vec::new(),
        };
        Ok(self.add_block(block, members))
    }

    /// GLSL 4.10 section 7.1 spells out these rules, as a clarification of 1.50.
    fn redeclare_per_vertex(&mut self, declared: Declared) -> Result<()> {
        let at = declared.name.at;
        let mut members = Vec::new();
        for (name, new) in &declared.members {
            let Some(row) = PER_VERTEX.iter().find(|row| row.name == &*name.text && self.dialect.has(row.gate)) else {
                reject!(name.at, "`{name}` is not a member of `gl_PerVertex`")
            };
            let mut member = Variable { qualifiers: new.qualifiers, ..row.variable() };
            if member.ty.is_array() {
                resize(&mut member, name, &new.ty)?;
            } else if member.ty != new.ty {
                reject!(name.at, "`{name}` is `{}`, and cannot be redeclared as `{}`", member.ty, new.ty);
            }
            members.push(member);
        }
        let kept: Vec<Arc<str>> = members.iter().map(|member| member.name.clone()).collect();
        let is_declared =
            |parser: &Self, name: &str| parser.symbols.find(name).is_some_and(|it| parser.scopes.find(it).is_some());
        match (declared.storage, &declared.instance, declared.instances) {
            (Storage::Output, None, _) => {
                if PER_VERTEX.iter().any(|row| is_declared(self, row.name)) {
                    reject!(
                        at,
                        "`gl_PerVertex` must be redeclared once, before any of its members is used or redeclared"
                    );
                }
                for ((name, _), member) in declared.members.iter().zip(members) {
                    let id = self.unit.add(member);
                    self.scopes.bind_builtin(name.symbol, Entity::Variable(id));
                }
                self.unit.layout.per_vertex_out = Some(kept);
            }
            (storage, Some(instance), Instances::Array(length))
                if self.is_per_vertex_input(storage) && &*instance.text == "gl_in" =>
            {
                if is_declared(self, "gl_in") {
                    reject!(at, "`gl_in` must be redeclared once, before it is used");
                }
                let id = self.add_vertex_inputs(members, length, at)?;
                self.scopes.bind_builtin(instance.symbol, Entity::Instance(id));
                self.unit.layout.per_vertex_in = Some(kept);
            }
            _ => {
                reject!(at, "`gl_PerVertex` is an output with no instance name, or a geometry shader's input `gl_in[]`")
            }
        }
        Ok(())
    }
}
