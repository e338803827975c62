//! Program introspection: the queries of active attributes, uniforms, blocks and captured varyings.

use super::Executable;
use super::types::type_enum;
use crate::error::index_below;
use crate::{Context, Result, StateValue, enums, gl, gl_enum, queries};
use tepui_program::Stages;
use tepui_program::{ActiveAttribute, ActiveUniform, Basic, BufferMember, UniformBacking, UniformBlock};

/// The answer of a `glGetActive` call.
pub struct ActiveVariable {
    pub name: String,
    pub size: u32,
    pub ty: u32,
}

impl From<&ActiveAttribute> for ActiveVariable {
    fn from(attribute: &ActiveAttribute) -> Self {
        Self {
            name: attribute.name.clone(),
            size: attribute.length.unwrap_or(1),
            ty: type_enum(Basic::Numeric(attribute.ty)),
        }
    }
}

impl From<&ActiveUniform> for ActiveVariable {
    /// An array goes by the name of its first element.
    fn from(ActiveUniform { name, ty, length, .. }: &ActiveUniform) -> Self {
        let name = if length.is_some() { format!("{name}[0]") } else { name.clone() };
        Self { name, size: length.unwrap_or(1), ty: type_enum(*ty) }
    }
}

gl_enum! {
    enum UniformProperty {
        Type = UNIFORM_TYPE,
        Size = UNIFORM_SIZE,
        NameLength = UNIFORM_NAME_LENGTH,
        BlockIndex = UNIFORM_BLOCK_INDEX,
        Offset = UNIFORM_OFFSET,
        ArrayStride = UNIFORM_ARRAY_STRIDE,
        MatrixStride = UNIFORM_MATRIX_STRIDE,
        IsRowMajor = UNIFORM_IS_ROW_MAJOR,
    }
}

fn pick<'a, T>(list: &'a [T], index: u32, count: &str) -> Result<&'a T> {
    Ok(&list[index_below("the index", index, list.len(), count)?])
}

impl Executable {
    pub fn active_attribute(&self, index: u32) -> Result<ActiveVariable> {
        pick(&self.linked.attributes, index, "GL_ACTIVE_ATTRIBUTES").map(ActiveVariable::from)
    }

    pub fn active_uniform(&self, index: u32) -> Result<ActiveVariable> {
        pick(&self.linked.uniforms, index, "GL_ACTIVE_UNIFORMS").map(ActiveVariable::from)
    }

    pub fn captured_varying(&self, index: u32) -> Result<ActiveVariable> {
        let captured = pick(&self.linked.captured, index, "GL_TRANSFORM_FEEDBACK_VARYINGS")?;
        Ok(ActiveVariable {
            name: captured.name.clone(),
            size: captured.length,
            ty: type_enum(Basic::Numeric(captured.ty)),
        })
    }

    pub fn block(&self, index: u32) -> Result<&UniformBlock> {
        pick(&self.linked.blocks, index, "GL_ACTIVE_UNIFORM_BLOCKS")
    }

    pub fn uniform_index(&self, name: &str) -> u32 {
        self.linked
            .uniform_named(name)
            .filter(|&(_, element)| element == 0)
            .map_or(gl::INVALID_INDEX, |(index, _)| index)
    }

    pub fn block_index(&self, name: &str) -> u32 {
        let is_named = |block: &UniformBlock| matches!(block.name.strip_prefix(name), Some("" | "[0]"));
        self.linked.blocks.iter().position(is_named).map_or(gl::INVALID_INDEX, |index| index as u32)
    }

    pub fn uniform_properties(&self, context: &Context, indices: &[u32], pname: u32) -> Result<Vec<i32>> {
        let property = context.api.parse("pname", pname)?;
        let answer = |&index: &u32| {
            let uniform = pick(&self.linked.uniforms, index, "GL_ACTIVE_UNIFORMS")?;
            let member = if let UniformBacking::Buffer(member) = uniform.backing { Some(member) } else { None };
            let of_member = |field: fn(BufferMember) -> u32| member.map_or(-1, |member| field(member) as i32);
            Ok(match property {
                UniformProperty::Type => type_enum(uniform.ty) as i32,
                UniformProperty::Size => uniform.length.unwrap_or(1) as i32,
                UniformProperty::NameLength => room_for(ActiveVariable::from(uniform).name.len()) as i32,
                UniformProperty::BlockIndex => of_member(|member| member.block),
                UniformProperty::Offset => of_member(|member| member.offset),
                UniformProperty::ArrayStride => of_member(|member| member.array_stride),
                UniformProperty::MatrixStride => of_member(|member| member.matrix_stride),
                UniformProperty::IsRowMajor => member.is_some_and(|member| member.row_major).into(),
            })
        };
        let mut answers = Vec::new();
        answers.try_reserve_exact(indices.len())?;
        indices.iter().try_for_each(|index| answer(index).map(|value| answers.push(value))).map(|()| answers)
    }

    pub fn block_parameter(&self, context: &Context, index: u32, pname: u32) -> Result<StateValue> {
        let block = self.block(index)?;
        queries!(context, pname, {
            UNIFORM_BLOCK_BINDING => self.block_bindings[index as usize],
            UNIFORM_BLOCK_DATA_SIZE => block.size,
            UNIFORM_BLOCK_NAME_LENGTH => room_for(block.name.len()),
            UNIFORM_BLOCK_ACTIVE_UNIFORMS => block.uniforms.len(),
            UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => block.uniforms.clone().collect::<StateValue>(),
            UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => block.stages.contains(Stages::VERTEX),
            UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER in DESKTOP => block.stages.contains(Stages::GEOMETRY),
            UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => block.stages.contains(Stages::FRAGMENT),
        })
        .ok_or_else(|| enums::unknown("pname", pname))
    }
}

/// What the `*_LENGTH` queries give: room for the text and its NUL, or zero if there is none.
pub(super) fn room_for(length: usize) -> usize {
    length + usize::from(length > 0)
}
