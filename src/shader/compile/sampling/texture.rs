//! A texture's parameters as values, and the sizes of its levels.

use std::cell::RefCell;
use std::mem::offset_of;

use tepui_texel::sample::{SamplerKey, TextureParameters};

use crate::Value;
use crate::compile::expression::{Float, Int};
use crate::compile::graph::{Graph, Node};
use crate::program::{ADDRESS_WORDS, Resource, Specialization};

#[derive(Clone, Copy)]
pub(super) struct Texture<'g> {
    pub graph: &'g RefCell<Graph>,
    pub key: &'g SamplerKey,
    pub sampler: u16,
    pub prefetches: bool,
    /// Whose parameters are read. Textures that share them share the work that follows from them.
    pub twin: u16,
}

/// One mipmap level, which may differ from lane to lane.
#[derive(Clone, Copy)]
pub(super) struct Level<'g> {
    pub number: Int<'g>,
    pub size: [Int<'g>; 3],
    /// What turns coordinates into texels.
    pub scale: [Float<'g>; 3],
    pub row_pitch: Int<'g>,
    pub slice_pitch: Int<'g>,
    pub texels: Int<'g>,
}

macro_rules! parameters {
    ($($name:ident($($index:ident)?) -> $kind:ident;)*) => {
        $(pub fn $name(self $(, $index: usize)?) -> $kind<'g> {
            self.parameter(offset_of!(TextureParameters, $name) / 4 $(+ $index)?).into()
        })*
    };
}

impl<'g> Texture<'g> {
    pub fn new(graph: &'g RefCell<Graph>, sampler: u16, specialization: &'g Specialization) -> Self {
        let Specialization { ref key, twin, is_large } = *specialization;
        Self { graph, key, sampler, prefetches: is_large && key.dimensions == 2 && !key.is_cube, twin }
    }

    parameters! {
        size(axis) -> Int;
        row_pitch() -> Int;
        slice_pitch() -> Int;
        texels() -> Int;
        layers() -> Int;
        layer_slices() -> Int;
        last_level() -> Int;
        magnifies_up_to() -> Int;
        scale(axis) -> Float;
        lod_bias() -> Float;
        min_lod() -> Float;
        max_lod() -> Float;
        max_anisotropy() -> Float;
        border_color(channel) -> Float;
    }

    fn parameter(self, word: usize) -> Int<'g> {
        self.pure(Node::Descriptor(Resource::Texture(self.twin), (ADDRESS_WORDS + word) as u8))
    }

    pub fn pure(self, node: Node) -> Int<'g> {
        self.int(self.graph.borrow_mut().pure(node))
    }

    pub fn int(self, value: impl Into<Value>) -> Int<'g> {
        Int(self.graph, value.into())
    }

    pub fn float(self, value: impl Into<Value>) -> Float<'g> {
        self.int(value).as_float()
    }

    pub fn dimensions(self) -> usize {
        self.key.dimensions.into()
    }

    /// The size that a level has, or would have.
    pub fn halved(self, axis: usize, level: Int<'g>) -> Int<'g> {
        if axis < self.dimensions() { (self.size(axis) >> level).max(1) } else { self.int(1) }
    }

    /// The level must exist.
    pub fn level(self, number: Int<'g>) -> Level<'g> {
        if !self.key.has_levels {
            let (size, scale) = ([0, 1, 2].map(|axis| self.size(axis)), [0, 1, 2].map(|axis| self.scale(axis)));
            let (row_pitch, slice_pitch, texels) = (self.row_pitch(), self.slice_pitch(), self.texels());
            return Level { number: self.int(0), size, scale, row_pitch, slice_pitch, texels };
        }
        let size = [0, 1, 2].map(|axis| self.halved(axis, number));
        let slice_pitch = if self.dimensions() == 1 { size[0] } else { size[0].dot_halves(size[1]) };
        let slices = if self.has_slices() { self.layers() * self.layer_slices() } else { size[2] };
        let (scale, texels) = (size.map(Int::to_float), slice_pitch * slices);
        Level { number, size, scale, row_pitch: size[0], slice_pitch, texels }
    }

    /// Whether an image holds layers, samples or faces.
    pub fn has_slices(self) -> bool {
        let key = self.key;
        !key.has_face_images && (key.is_layered || key.is_multisample || key.is_cube)
    }
}
