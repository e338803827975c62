//! Parts of values: elements, members and swizzles, and which of them can be assigned (GLSL 3.30 sections 5.5 to 5.8).

use tepui_program::Numeric;
use tepui_shader::Value;

use super::{Parser, SpelledName};
use crate::builtins::variables::length_limit;
use crate::diagnostics::{Location, Result, reject};
use crate::dialect::{PACK_420, V120, V130};
use crate::preprocess::token::Punct;
use crate::tree::{BlockId, ComponentSelection, ExprId, ExprKind, Instances, Storage};
use crate::types::{MemoryLayout, Struct, Type};

fn field_named(structure: &Struct, name: &SpelledName) -> Option<usize> {
    let is_builtin = structure.name.starts_with("gl_");
    structure.fields.iter().position(|field| name.is(&field.name) || is_builtin && field.name == name.text)
}

impl Parser {
    /// Reads `[index]` into something of `length` elements. Also gives the index if it is constant.
    fn subscript(&mut self, length: Option<u32>) -> Result<(ExprId, Option<u32>)> {
        self.expect(Punct::OpenBracket)?;
        let at = self.here();
        let index = self.expression()?;
        self.expect(Punct::CloseBracket)?;
        if !self.unit[index].ty.is_integer_scalar() {
            reject!(at, "an index must be an integer, not `{}`", self.unit[index].ty);
        }
        match (self.constant_integer(index), length) {
            (None, None) => reject!(at, "the array has no size yet, so its index must be a constant expression"),
            (None, Some(_)) => Ok((index, None)),
            (Some(value @ ..0), _) => reject!(at, "the index {value} is negative"),
            (Some(value), Some(length)) if value >= length.into() => {
                reject!(at, "the index {value} is out of range: the size is {length}")
            }
            (Some(value), _) => Ok((index, Some(value as u32))),
        }
    }

    pub(super) fn index(&mut self, base: ExprId) -> Result<ExprId> {
        let at = self.here();
        let Some((element, length)) = self.unit[base].ty.indexed() else {
            reject!(at, "`{}` cannot be indexed", self.unit[base].ty)
        };
        let (index, constant) = self.subscript(length)?;
        let Some(position) = constant else {
            if matches!(element, Type::Sampler(_)) && self.dialect.has(V130) {
                reject!(at, "in {}, the index of a sampler array must be a constant expression", self.dialect.version);
            }
            return Ok(self.node(ExprKind::Index { base, index }, element));
        };
        if let Some(id) = self.unit[base].kind.variable() {
            let variable = &mut self.unit[id];
            let extent = position.saturating_add(1);
            if let Some((limit, name)) = length_limit(variable.builtin).filter(|&(limit, _)| extent > limit) {
                reject!(at, "the index {position} is out of range: {name} is {limit}");
            }
            variable.usage.indexed_mentions += 1;
            variable.usage.extent = variable.usage.extent.max(extent);
        }
        self.part(ExprKind::Index { base, index }, position.saturating_mul(element.components()), element, at)
    }

    /// The node for a field or an element that starts at component `start`, cut out at once if its base is constant.
    fn part(&mut self, kind: ExprKind, start: u32, ty: Type, at: Location) -> Result<ExprId> {
        let Some(whole) = kind.base().and_then(|base| self.constant(base)).cloned() else {
            return Ok(self.node(kind, ty));
        };
        let values = &whole[start as usize..][..ty.components() as usize];
        self.spend_on_constants(values.len(), at)?;
        Ok(self.node(ExprKind::Constant(values.into()), ty))
    }

    /// Reads `.name` or `.length()`.
    pub(super) fn select(&mut self, base: ExprId) -> Result<ExprId> {
        self.advance();
        let name = self.identifier()?;
        match self.unit[base].ty.clone() {
            ty if let Some((_, length)) = ty.indexed()
                && self.peek().is(Punct::OpenParen) =>
            {
                if !ty.is_array() {
                    self.require(PACK_420, name.at, "a method of a vector or a matrix")?;
                }
                let length = self.length_method(&name, length)?;
                Ok(if self.unit[base].is_weighty {
                    self.node(ExprKind::Comma(base, length), Type::INT)
                } else {
                    length
                })
            }
            Type::Struct(structure) if let Some(field) = field_named(&structure, &name) => self.part(
                ExprKind::Field { base, field },
                structure.offset(field, MemoryLayout::Tight),
                structure.fields[field].ty.clone(),
                name.at,
            ),
            Type::Numeric(vector) if !vector.is_matrix() => {
                if vector.is_scalar() {
                    self.require(PACK_420, name.at, format_args!("`.{name}` on the scalar type `{vector}`"))?;
                }
                self.swizzle(base, vector, &name)
            }
            ty => reject!(name.at, "`{ty}` has no member `{name}`"),
        }
    }

    fn length_method(&mut self, name: &SpelledName, length: Option<u32>) -> Result<ExprId> {
        if &*name.text != "length" {
            reject!(name.at, "the only method is `length()`");
        }
        self.require(V120, name.at, "`length()`")?;
        self.expect(Punct::OpenParen)?;
        self.expect(Punct::CloseParen)?;
        let Some(length) = length else { reject!(name.at, "the array has no size yet, so it has no `length()`") };
        Ok(self.literal(length, Type::INT))
    }

    fn swizzle(&mut self, base: ExprId, vector: Numeric, name: &SpelledName) -> Result<ExprId> {
        let position = |set: &str, letter| set[..vector.rows.into()].find(letter).map(|position| position as u8);
        let in_set = |set| name.text.chars().map(|letter| position(set, letter)).collect::<Option<Vec<u8>>>();
        let Some(components) = ["xyzw", "rgba", "stpq"].into_iter().find_map(in_set).filter(|it| it.len() <= 4) else {
            let [a, b, c] = ["xyzw", "rgba", "stpq"].map(|set| &set[..vector.rows.into()]);
            reject!(name.at, "`{vector}` has no `{name}`: a swizzle is up to four letters out of `{a}`, `{b}` or `{c}`")
        };
        let mut swizzle = ComponentSelection { components: [0; 4], len: components.len() as u8 };
        swizzle.components[..components.len()].copy_from_slice(&components);
        let kind = match self.constant(base) {
            Some(values) => {
                ExprKind::Constant(components.iter().map(|&it| values[usize::from(it)]).collect::<Vec<Value>>().into())
            }
            None => ExprKind::Swizzle { base, swizzle },
        };
        Ok(self.node(kind, Type::vector(vector.scalar, swizzle.len)))
    }

    /// Reads what follows a block's instance name.
    pub(super) fn block_member(&mut self, id: BlockId, instance_name: &SpelledName) -> Result<ExprId> {
        let mut instance = None;
        if let Instances::Array(length) = self.unit[id].instances {
            if self.peek_at(2).is(Punct::OpenParen) && self.eat(Punct::Dot) {
                let name = self.identifier()?;
                return self.length_method(&name, length);
            }
            let (index, constant) = self.subscript(length)?;
            let block = &mut self.unit[id];
            if constant.is_none() && block.storage == Storage::Uniform {
                reject!(instance_name.at, "the index of an array of uniform blocks must be a constant expression");
            }
            block.extent = block.extent.max(constant.map_or(0, |position| position.saturating_add(1)));
            instance = Some(index);
        }
        self.expect(Punct::Dot)?;
        let name = self.identifier()?;
        let is_builtin = &*instance_name.text == "gl_in";
        let Some(&variable) = self.unit[id]
            .members
            .iter()
            .find(|&&member| name.is(&self.unit[member].name) || is_builtin && self.unit[member].name == name.text)
        else {
            reject!(name.at, "`{instance_name}` has no member `{name}`")
        };
        self.note_mention(variable);
        let kind = instance.map_or(ExprKind::Variable(variable), |instance| ExprKind::Member { variable, instance });
        Ok(self.node(kind, self.unit[variable].ty.clone()))
    }

    /// Checks that an expression can be assigned, and notes that its variable is.
    pub(super) fn check_writable(&mut self, mut target: ExprId, at: Location) -> Result<()> {
        while let Some(base) = self.unit[target].kind.base() {
            if let ExprKind::Swizzle { swizzle, .. } = self.unit[target].kind
                && (1..swizzle.components().len()).any(|n| swizzle.components[..n].contains(&swizzle.components[n]))
            {
                reject!(at, "a swizzle that repeats a component cannot be assigned");
            }
            target = base;
        }
        let Some(id) = self.unit[target].kind.variable() else {
            reject!(at, "only a variable, or a part of one, can be assigned; this is a constant or a computed value")
        };
        let variable = &mut self.unit[id];
        if !matches!(variable.storage, Storage::Local | Storage::Global | Storage::Output) {
            reject!(at, "the {} `{}` is read-only", variable.storage.noun(), variable.name);
        }
        variable.usage.is_written = true;
        Ok(())
    }
}
