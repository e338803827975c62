//! L-values: where a value is, so that a part of it can be read or written without touching the rest.

use tepui_program::Basic;
use tepui_shader::{Value, VarArray};

use crate::tree::{ComponentSelection, Constant};
use crate::types::{MemoryLayout, Type};

#[derive(Clone)]
pub(super) enum Root {
    Array(VarArray),
    /// Scalars that never change.
    Values(Constant),
    /// A block of uniforms. The value of a sampler in it is its own offset, which tells samplers apart.
    Block(u16),
    /// The constants that the default block holds after the uniforms.
    Table,
}

#[derive(Clone)]
pub(super) struct Place {
    pub root: Root,
    pub layout: MemoryLayout,
    /// In words. `moved` is the part that is computed, and is zero for [`Root::Values`].
    pub offset: u32,
    pub moved: Value,
    /// The offsets of a vector's components, if they are not consecutive.
    pub spread: Option<ComponentSelection>,
}

impl From<Root> for Place {
    fn from(root: Root) -> Self {
        Self { root, layout: MemoryLayout::Tight, offset: 0, moved: Value::ZERO, spread: None }
    }
}

impl Place {
    pub fn in_block(block: u16, offset: u32, layout: MemoryLayout) -> Self {
        Self { offset, layout, ..Root::Block(block).into() }
    }

    /// The offset of each scalar, and the type that it is part of.
    pub fn scalars(&self, ty: &Type) -> Vec<(u32, Basic)> {
        let mut scalars = Vec::with_capacity(ty.components() as usize);
        self.layout.for_each_scalar(ty, self.offset, &mut |offset, basic| scalars.push((offset, basic)));
        for (scalar, &offset) in scalars.iter_mut().zip(self.spread.iter().flat_map(ComponentSelection::components)) {
            scalar.0 = self.offset + u32::from(offset);
        }
        scalars
    }
}
