//! The rules for a stage's inputs and outputs (GLSL 3.30 sections 4.3.4 to 4.3.9 and 4.6).

use tepui_program::stage_name;
use tepui_shader::{Slot, Stage};

use super::declarations::resize;
use super::keywords::StorageWord;
use super::names::check_not_reserved;
use super::qualifiers::{FRAG_COORD_LAYOUT, LayoutId, Qualifiers, check_binding};
use super::scope::Entity;
use super::{Parser, SpelledName};
use crate::builtins::variables::{self, Builtin, PER_VERTEX};
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{NEVER, Since, V130, V150};
use crate::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_GEOMETRY_OUTPUT_VERTICES};
use crate::link::exclusive_outputs_conflict;
use crate::preprocess::token::Punct;
use crate::tree::{Instances, Interpolation, Storage, Variable, VariableId};
use crate::types::{Contents, Member, Type};

impl Parser {
    pub(super) fn is_per_vertex_input(&self, storage: Storage) -> bool {
        self.stage == Stage::Geometry && storage == Storage::Input
    }

    /// Whether a variable passes from one stage to the next.
    pub(super) fn is_varying(&self, storage: Storage) -> bool {
        match storage {
            Storage::Input => self.stage != Stage::Vertex,
            Storage::Output => self.stage != Stage::Fragment,
            _ => false,
        }
    }

    /// Checks that a variable's type and qualifiers suit its storage.
    pub(super) fn check_interface(
        &self,
        qualifiers: &Qualifiers,
        name: &SpelledName,
        variable: &Variable,
    ) -> Result<()> {
        self.check_varying_qualifiers(qualifiers, name, variable.storage)?;
        let Variable { ty, storage, .. } = variable;
        if !matches!(storage, Storage::Input | Storage::Output) {
            return Ok(());
        }
        let subject = format_args!("the {} {} `{name}`", stage_name(self.stage), storage.noun());
        let forbidden = match self.stage {
            Stage::Vertex if *storage == Storage::Input => Contents::STRUCT,
            Stage::Fragment if *storage == Storage::Output => Contents::STRUCT | Contents::MATRIX,
            Stage::Vertex | Stage::Geometry | Stage::Fragment => Contents::empty(),
        };
        if ty.holds(forbidden | Contents::BOOL | Contents::SAMPLER) {
            reject!(name.at, "{subject} cannot be of type `{ty}`");
        }
        let typed = format_args!("{subject} of type `{ty}`");
        if ty.holds(Contents::INTEGER) {
            self.require(V130, name.at, typed)?;
        }
        if ty.holds(Contents::STRUCT) {
            self.require(Since(150, 300), name.at, typed)?;
            let is_nested = |field: &Member| field.ty.holds(Contents::ARRAY | Contents::STRUCT);
            if ty.as_struct().is_none_or(|structure| structure.fields.iter().any(is_nested)) {
                self.require(V150, name.at, typed)?;
            }
        }
        if ty.is_array() && (self.stage, *storage) == (Stage::Vertex, Storage::Input) {
            self.require(V150, name.at, typed)?;
        }
        let is_interpolated = self.is_varying(*storage) && (self.stage == Stage::Fragment || self.dialect.is_es());
        if is_interpolated && ty.holds(Contents::INTEGER) && qualifiers.interpolation != Some(Interpolation::Flat) {
            reject!(name.at, "{subject} holds integers, so it must be `flat`");
        }
        Ok(())
    }

    fn check_varying_qualifiers(&self, qualifiers: &Qualifiers, name: &SpelledName, storage: Storage) -> Result<()> {
        if (qualifiers.interpolation.is_some() || qualifiers.centroid) && !self.is_varying(storage) {
            reject!(
                name.at,
                "`{name}` does not pass between stages, so it takes no interpolation qualifier or `centroid`"
            );
        }
        if qualifiers.interpolation.is_some() && qualifiers.storage == Some(StorageWord::Varying) {
            reject!(name.at, "an interpolation qualifier goes with `in` or `out`, not with `varying`");
        }
        if qualifiers.invariant {
            self.check_may_be_invariant(name, storage)?;
        }
        Ok(())
    }

    fn check_may_be_invariant(&self, name: &SpelledName, storage: Storage) -> Result<()> {
        let may = match storage {
            Storage::Input => self.is_varying(storage) && !self.dialect.is_es3(),
            Storage::Output => self.is_varying(storage) || self.dialect.has(Since(130, 100)),
            _ => false,
        };
        if !may {
            reject!(name.at, "the {} {} `{name}` cannot be `invariant`", stage_name(self.stage), storage.noun());
        }
        Ok(())
    }

    pub(super) fn check_variable_layout(&self, qualifiers: &Qualifiers, variable: &Variable) -> Result<()> {
        let (at, name) = (qualifiers.at, &variable.name);
        let is_sampler = matches!(variable.ty.element(), Type::Sampler(_));
        let applies = |id: &LayoutId| {
            matches!(id, LayoutId::Binding(_)) && is_sampler
                || matches!(
                    (id, self.stage, qualifiers.storage),
                    (LayoutId::Location(_), Stage::Vertex, Some(StorageWord::In))
                        | (LayoutId::Location(_) | LayoutId::Index(_), Stage::Fragment, Some(StorageWord::Out))
                )
        };
        if !qualifiers.layout.iter().all(applies) {
            reject!(
                at,
                "this layout does not apply to `{name}`: a vertex shader's `in` takes `location`, a fragment \
                 shader's `out` takes `location` and `index`, and a sampler takes `binding`"
            );
        }
        if let Some(index @ 2..) = variable.qualifiers.index {
            reject!(at, "the index of `{name}` is {index}, but must be 0 or 1");
        }
        if variable.qualifiers.index.is_some() && variable.qualifiers.location.is_none() {
            reject!(at, "`{name}` has an `index`, so it needs a `location` too");
        }
        let units = (MAX_COMBINED_TEXTURE_IMAGE_UNITS, "GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS");
        check_binding(variable.qualifiers.binding, variable.ty.length(), units, at)
    }

    /// `layout(...) in;`, `layout(...) out;` or `layout(...) uniform;`.
    pub(super) fn default_layout(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        let at = qualifiers.at;
        if qualifiers.layout.is_empty() || qualifiers.shapes_varying() || qualifiers.precision.is_some() {
            return Err(self.unexpected("a type"));
        }
        if !self.scopes.is_global() {
            reject!(at, "a layout cannot be declared inside a function");
        }
        self.advance();
        if qualifiers.storage == Some(StorageWord::Uniform) {
            if qualifiers.of_variable().binding.is_some() {
                reject!(at, "`binding` belongs to one block or sampler, and cannot be a default");
            }
            self.block_layout = qualifiers.block_layout(self.block_layout)?;
            return Ok(());
        }
        if self.stage != Stage::Geometry {
            reject!(at, "only geometry shaders have a layout for all of `in` or `out`");
        }
        for &id in &qualifiers.layout {
            let layout = &mut self.unit.layout;
            match (qualifiers.storage, id) {
                (Some(StorageWord::In), LayoutId::Primitive(Some(input), _)) => {
                    let is_first = layout.input.is_none();
                    settle(&mut layout.input, input, at, "input primitive")?;
                    if is_first {
                        self.size_inputs(input.vertices() as u32, at)?;
                    }
                }
                (Some(StorageWord::Out), LayoutId::Primitive(_, Some(output))) => {
                    settle(&mut layout.output, output, at, "output primitive")?;
                }
                (Some(StorageWord::Out), LayoutId::MaxVertices(count)) if count > MAX_GEOMETRY_OUTPUT_VERTICES => {
                    reject!(at, "max_vertices is {count}, but the limit is {MAX_GEOMETRY_OUTPUT_VERTICES}")
                }
                (Some(StorageWord::Out), LayoutId::MaxVertices(count)) => {
                    settle(&mut layout.max_vertices, count, at, "max_vertices")?;
                }
                _ => reject!(at, "`in` takes an input primitive, and `out` an output primitive and `max_vertices`"),
            }
        }
        Ok(())
    }

    /// The length of a new input array of a geometry shader (GLSL 3.30 section 4.3.8.1).
    pub(super) fn input_length(&mut self, declared: Option<u32>, at: Location) -> Result<Option<u32>> {
        let Some(length) = declared else { return Ok(self.unit.layout.input.and(self.input_vertices)) };
        settle(&mut self.input_vertices, length, at, "number of input vertices")?;
        Ok(declared)
    }

    fn size_inputs(&mut self, vertices: u32, at: Location) -> Result<()> {
        self.input_length(Some(vertices), at)?;
        let mut extent = 0;
        for variable in &mut self.unit.variables {
            if variable.storage == Storage::Input && variable.block.is_none() && variable.ty.is_unsized() {
                variable.ty = variable.ty.resized(vertices);
                extent = extent.max(variable.usage.extent);
            }
        }
        for block in self.unit.blocks.iter_mut().filter(|block| block.storage == Storage::Input) {
            block.instances = Instances::Array(Some(vertices));
            extent = extent.max(block.extent);
        }
        if extent > vertices {
            reject!(at, "this primitive has {vertices} vertices, but vertex {} of an input is used above", extent - 1);
        }
        Ok(())
    }

    /// `invariant a, b;`.
    pub(super) fn invariant_statement(&mut self, qualifiers: &Qualifiers) -> Result<()> {
        let others = Qualifiers { invariant: false, ..qualifiers.clone() };
        if !others.has_only_precision() || others.precision.is_some() {
            return Err(self.unexpected("a type"));
        }
        if !self.scopes.is_global() {
            reject!(qualifiers.at, "`invariant` cannot be used inside a function");
        }
        loop {
            let name = self.identifier()?;
            let Entity::Variable(id) = self.resolve(&name)? else { reject!(name.at, "`{name}` is not a variable") };
            self.check_may_be_invariant(&name, self.unit[id].storage)?;
            if self.unit[id].usage.is_used() {
                reject!(name.at, "`{name}` must be made `invariant` before it is used");
            }
            if self.dialect.is_es() && self.unit[id].builtin == Some(Builtin::Slot(Slot::FRONT_FACING)) {
                reject!(name.at, "`{name}` cannot be `invariant`");
            }
            self.unit[id].qualifiers.invariant = true;
            if !self.eat(Punct::Comma) {
                return self.expect(Punct::Semicolon);
            }
        }
    }

    /// Every result is invariant here anyway, so the qualifier bears only on linking.
    pub(super) fn make_all_invariant(&mut self, at: Location) -> Result<()> {
        if self.stage == Stage::Fragment && self.dialect.is_es3() {
            reject!(at, "`#pragma STDGL invariant(all)` cannot be used in a fragment shader");
        }
        self.unit.variables.iter_mut().for_each(|variable| variable.qualifiers.may_be_invariant = true);
        Ok(())
    }

    /// A declaration of a `gl_` name, which may only add a size, a layout or an interpolation to some built-ins.
    pub(super) fn redeclare_builtin(
        &mut self,
        qualifiers: &Qualifiers,
        name: &SpelledName,
        new: &Variable,
    ) -> Result<VariableId> {
        let exists = variables::find(&name.text, &self.dialect, self.stage).is_some();
        if !exists || !self.scopes.is_global() {
            check_not_reserved(name)?;
        }
        if self.unit.layout.per_vertex_out.is_some() && PER_VERTEX.iter().any(|row| row.name == &*name.text) {
            reject!(name.at, "`{name}` belongs to `gl_PerVertex`, which is redeclared already");
        }
        let Entity::Variable(id) = self.resolve(name)? else { reject!(name.at, "`{name}` is not a variable") };
        let old = &self.unit[id];
        if old.storage != new.storage || old.ty.element() != new.ty.element() || old.ty.is_array() != new.ty.is_array()
        {
            reject!(
                name.at,
                "`{name}` must be redeclared as the {} of type `{}` that it is",
                old.storage.noun(),
                old.ty
            );
        }
        self.check_varying_qualifiers(qualifiers, name, new.storage)?;
        let feature = format_args!("redeclaring `{name}`");
        match (old.builtin, &*name.text) {
            (Some(Builtin::Slot(Slot::FRAG_COORD)), _) => {
                self.require(FRAG_COORD_LAYOUT, name.at, feature)?;
                return self.redeclare_frag_coord(qualifiers, name, id);
            }
            (Some(Builtin::Slot(Slot::TEX_COORD | Slot::CLIP_DISTANCE)), _) => {
                resize(&mut self.unit[id], name, &new.ty)?
            }
            (_, color) if color.ends_with("Color") && self.is_varying(new.storage) => {
                self.require(Since(130, NEVER), name.at, feature)?;
            }
            _ => reject!(name.at, "`{name}` cannot be redeclared"),
        }
        self.check_variable_layout(qualifiers, new)?;
        self.unit[id].qualifiers = new.qualifiers;
        Ok(id)
    }

    /// GLSL 3.30 section 4.3.8.1.
    fn redeclare_frag_coord(
        &mut self,
        qualifiers: &Qualifiers,
        name: &SpelledName,
        id: VariableId,
    ) -> Result<VariableId> {
        if qualifiers.layout.iter().any(|id| !matches!(id, LayoutId::OriginUpperLeft | LayoutId::PixelCenterInteger)) {
            reject!(name.at, "`{name}` takes only `origin_upper_left` and `pixel_center_integer`");
        }
        if self.unit.layout.frag_coord.is_none() && self.unit[id].usage.is_used() {
            reject!(name.at, "`{name}` must be redeclared before it is used");
        }
        settle(&mut self.unit.layout.frag_coord, qualifiers.frag_coord_layout(), name.at, "layout of `gl_FragCoord`")?;
        Ok(id)
    }

    pub(super) fn check_outputs(&self) -> Result<()> {
        // Writing both kinds of clipping output is an error only when linking.
        if self.stage == Stage::Fragment
            && let Some(conflict) = exclusive_outputs_conflict(self.stage, self.unit.variables.iter())
        {
            reject!(self.here(), "{conflict}");
        }
        Ok(())
    }
}

/// Sets something that may be declared again, but only alike.
fn settle<T: Copy + PartialEq + std::fmt::Debug>(
    slot: &mut Option<T>,
    value: T,
    at: Location,
    what: &str,
) -> Result<()> {
    match slot.replace(value) {
        Some(old) if old != value => reject!(at, "the {what} is {value:?} here, but {old:?} above"),
        _ => Ok(()),
    }
}
