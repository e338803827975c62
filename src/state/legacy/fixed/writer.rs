//! What the generated stages share: vector arithmetic, and a block of the built-in uniforms that they read.

use std::array::from_fn;
use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;
use tepui_program::{BuiltinMatrix, BuiltinUniform, MatrixForm};
use tepui_shader::{Builder, Shader, Slot, Stage, Value};

/// The block of uniforms that both generated stages read.
const BLOCK: u16 = 1;
/// The fragment stage's uniforms come first in the block: at most the environment colours and the fog.
pub(super) const FIRST_VERTEX_WORD: usize = 4 * crate::legacy::limits::TEXTURE_COORDS + 8;

pub(super) type Vec3 = [Value; 3];
pub(super) type Vec4 = [Value; 4];

/// An element of a built-in uniform, and its words in the block.
pub(super) struct UniformElement {
    pub state: BuiltinUniform,
    pub element: usize,
    pub words: Range<usize>,
}

pub(super) struct Generated {
    pub shader: Arc<Shader>,
    pub uniforms: Vec<UniformElement>,
}

pub(super) struct StageWriter<'a> {
    builder: &'a mut Builder,
    uniforms: &'a mut Vec<UniformElement>,
    first_word: usize,
}

impl Deref for StageWriter<'_> {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        self.builder
    }
}

impl DerefMut for StageWriter<'_> {
    fn deref_mut(&mut self) -> &mut Builder {
        self.builder
    }
}

impl Generated {
    /// A whole stage, whose uniforms start at `first_word`.
    pub fn new(stage: Stage, first_word: usize, write: impl FnOnce(&mut StageWriter)) -> Self {
        let (mut builder, mut uniforms) = (Builder::new(stage), Vec::new());
        write(&mut StageWriter { builder: &mut builder, uniforms: &mut uniforms, first_word });
        Self { shader: Arc::new(builder.finish()), uniforms }
    }

    /// A shader that does more wherever it gives its outputs.
    pub fn amending(shader: &Shader, first_word: usize, write: impl Fn(&mut StageWriter)) -> Self {
        let mut uniforms = Vec::new();
        let shader =
            Builder::amend(shader, |builder| write(&mut StageWriter { builder, uniforms: &mut uniforms, first_word }));
        Self { shader: Arc::new(shader), uniforms }
    }
}

impl StageWriter<'_> {
    /// All `N` words of one element of a built-in uniform.
    pub fn state<const N: usize>(&mut self, state: BuiltinUniform, element: usize) -> [Value; N] {
        let known = self.uniforms.iter().find(|uniform| (uniform.state, uniform.element) == (state, element));
        let next = self.uniforms.last().map_or(self.first_word, |uniform| uniform.words.end);
        let first = known.map_or(next, |uniform| uniform.words.start);
        if first == next {
            self.uniforms.push(UniformElement { state, element, words: first..first + N });
        }
        self.builder.uniforms(BLOCK, 4 * first as u32)
    }

    pub fn inputs(&mut self, slots: [Slot; 4]) -> Vec4 {
        slots.map(|slot| self.input(slot))
    }

    pub fn attribute(&mut self, number: usize) -> Vec4 {
        self.inputs(Slot::ATTRIBUTE.vec4(number))
    }

    pub fn set_outputs(&mut self, slots: [Slot; 4], values: Vec4) {
        slots.into_iter().zip(values).for_each(|(slot, value)| self.set_output(slot, value));
    }

    /// A matrix, given by column, times a vector.
    pub fn apply<const N: usize>(&mut self, matrix: &[Value], vector: [Value; N]) -> [Value; N] {
        from_fn(|row| self.dot(&from_fn::<_, N, _>(|column| matrix[N * column + row]), &vector))
    }

    pub fn transform(&mut self, matrix: BuiltinMatrix, element: usize, vector: Vec4) -> Vec4 {
        let matrix: [_; 16] = self.state(BuiltinUniform::Matrix(matrix, MatrixForm::Plain), element);
        self.apply(&matrix, vector)
    }

    pub fn scale(&mut self, vector: Vec3, factor: Value) -> Vec3 {
        vector.map(|part| self.mul(part, factor))
    }

    pub fn product(&mut self, a: Vec3, b: Vec3) -> Vec3 {
        from_fn(|index| self.mul(a[index], b[index]))
    }

    pub fn sum(&mut self, a: Vec3, b: Vec3) -> Vec3 {
        from_fn(|index| self.add(a[index], b[index]))
    }

    pub fn difference(&mut self, a: Vec3, b: Vec3) -> Vec3 {
        from_fn(|index| self.sub(a[index], b[index]))
    }

    /// `vector * factor + offset`.
    pub fn scale_and_add(&mut self, vector: Vec3, factor: Value, offset: Vec3) -> Vec3 {
        from_fn(|index| self.fma(vector[index], factor, offset[index]))
    }

    /// Never zero, so that it can divide.
    pub fn length(&mut self, vector: Vec3) -> Value {
        let square = self.dot(&vector, &vector);
        let positive = self.max(square, f32::MIN_POSITIVE);
        self.sqrt(positive)
    }

    pub fn divide(&mut self, vector: Vec3, divisor: Value) -> Vec3 {
        let reciprocal = self.div(1.0, divisor);
        self.scale(vector, reciprocal)
    }

    /// A vector of length zero stays as it is.
    pub fn normalize(&mut self, vector: Vec3) -> Vec3 {
        let length = self.length(vector);
        self.divide(vector, length)
    }
}

/// Three consecutive words.
pub(super) fn vec3_at(words: &[Value], first: usize) -> Vec3 {
    from_fn(|index| words[first + index])
}
