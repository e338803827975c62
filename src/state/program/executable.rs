//! A linked program with the values of its uniforms (OpenGL 3.3 section 2.11.4).

use crate::error::{index_below, non_negative};
use crate::limits::{TEXTURE_UNITS, UNIFORM_BUFFER_BINDINGS};
use crate::object::ObjectKind;
use crate::{Api, Context, Result, StateValue, bail, ensure, gl_error};
use std::ops::Range;
use tepui_program::limits::{MAX_COMBINED_TEXTURE_IMAGE_UNITS, MAX_UNIFORM_BUFFER_BINDINGS};
use tepui_program::{ActiveUniform, Basic, Numeric, SamplerUse, Scalar, UniformBacking};
use tepui_shader::TRUE;

// The compiler checks `layout(binding)` against the limits that it knows.
const _: () = assert!(MAX_UNIFORM_BUFFER_BINDINGS as usize == UNIFORM_BUFFER_BINDINGS);
const _: () = assert!(MAX_COMBINED_TEXTURE_IMAGE_UNITS as usize == TEXTURE_UNITS);

#[derive(Default)]
pub struct Executable {
    pub linked: tepui_program::LinkedProgram,
    /// The default block of uniforms.
    pub words: Vec<u32>,
    /// For each uniform block, its binding point.
    pub block_bindings: Vec<u32>,
}

impl ObjectKind for Executable {
    const NOUN: &'static str = "program";
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MatrixOrder {
    ByColumn,
    ByRow,
}

fn locate(linked: &tepui_program::LinkedProgram, location: i32) -> Result<(&ActiveUniform, Range<usize>)> {
    let found = location.try_into().ok().and_then(|location| linked.uniform_at(location));
    found.ok_or_else(|| gl_error!(InvalidOperation, "location is {location}, which no uniform of this program has"))
}

impl Executable {
    pub(super) fn new(mut linked: tepui_program::LinkedProgram) -> Self {
        let block_bindings = linked.blocks.iter().map(|block| block.binding).collect();
        Self { words: std::mem::take(&mut linked.words), block_bindings, linked }
    }

    /// Each sampler that the shaders read and its texture unit, in the order of their numbers.
    pub fn sampler_units(&self) -> impl Iterator<Item = (SamplerUse, usize)> {
        self.linked.samplers.iter().map(|&sampler| (sampler, self.words[sampler.word as usize] as usize))
    }

    /// Samplers of different types cannot share a unit (OpenGL 3.3 section 2.11.5).
    pub fn check_samplers(&self) -> Result<()> {
        let mut first_on = [None::<u8>; TEXTURE_UNITS];
        for (index, (SamplerUse { ty, .. }, unit)) in self.sampler_units().enumerate() {
            let first = usize::from(*first_on[unit].get_or_insert(index as u8));
            if self.linked.samplers[first].ty != ty {
                let [a, b] = [first, index].map(|index| self.describe_sampler(index));
                bail!(
                    InvalidOperation,
                    "{a} and {b} both read texture unit {unit}; give each type a unit of its own with glUniform1i"
                );
            }
        }
        Ok(())
    }

    fn describe_sampler(&self, index: usize) -> String {
        let sampler = self.linked.samplers[index];
        let starts_before =
            |it: &&ActiveUniform| matches!(it.backing, UniformBacking::Default { word, .. } if word <= sampler.word);
        format!("the {} {:?}", sampler.ty, self.linked.uniforms.iter().rfind(starts_before).map_or("", |it| &it.name))
    }

    pub fn bind_block(&mut self, block: u32, binding: u32) -> Result<()> {
        let block = index_below("uniformBlockIndex", block, self.block_bindings.len(), "GL_ACTIVE_UNIFORM_BLOCKS")?;
        index_below("uniformBlockBinding", binding, UNIFORM_BUFFER_BINDINGS, "GL_MAX_UNIFORM_BUFFER_BINDINGS")?;
        self.block_bindings[block] = binding;
        Ok(())
    }

    pub fn uniform_value(&self, location: i32) -> Result<StateValue> {
        let (uniform, range) = locate(&self.linked, location)?;
        let words = self.words[range][..uniform.ty.components() as usize].iter().copied();
        Ok(match uniform.ty {
            Basic::Numeric(Numeric { scalar: Scalar::Float, .. }) => words.map(f32::from_bits).collect(),
            Basic::Numeric(Numeric { scalar: Scalar::Bool, .. }) => words.map(|word| word != 0).collect(),
            Basic::Numeric(Numeric { scalar: Scalar::Uint, .. }) => words.collect(),
            _ => words.map(|word| word as i32).collect(),
        })
    }
}

impl Context {
    /// Sets `count` elements from `location` on. `read` gives as many words of the client's as the uniform takes.
    pub fn set_uniform<'a>(
        &self,
        location: i32,
        count: i32,
        (given, order): (Numeric, MatrixOrder),
        read: &dyn Fn(usize) -> Result<&'a [u32]>,
    ) -> Result<()> {
        let program = self.current_program().map(|program| program.borrow());
        let Some(executable) = program.as_ref().and_then(|program| program.executable.as_ref()) else {
            bail!(InvalidOperation, "no program is current; call glUseProgram first");
        };
        let count: usize = non_negative("count", count)?;
        ensure!(
            order == MatrixOrder::ByColumn || self.api != Api::Es2,
            InvalidValue,
            "transpose must be GL_FALSE in {}",
            self.api
        );
        if location == -1 {
            return Ok(());
        }
        let Executable { linked, words, .. } = &mut *executable.borrow_mut();
        let (ActiveUniform { name, ty, length, .. }, range) = locate(linked, location)?;
        let fits = match *ty {
            Basic::Numeric(ty) => given == ty || Numeric { scalar: Scalar::Bool, ..given } == ty,
            Basic::Sampler(_) => given == Numeric::vector(Scalar::Int, 1),
        };
        ensure!(fits, InvalidOperation, "the uniform {name:?} is a {ty}, but this call gives a {given}");
        ensure!(
            count <= 1 || length.is_some(),
            InvalidOperation,
            "count is {count}, but the uniform {name:?} is not an array"
        );
        let values = read(range.len().min(count * given.components() as usize))?;
        if let Basic::Sampler(_) = ty
            && let Some(&unit) = values.iter().find(|&&unit| unit as usize >= TEXTURE_UNITS)
        {
            bail!(
                InvalidValue,
                "the sampler {name:?} is given unit {}, but units go from 0 to {}",
                unit as i32,
                TEXTURE_UNITS - 1
            );
        }
        let stored = &mut words[range][..values.len()];
        if matches!(ty, Basic::Sampler(_)) && stored != values {
            self.shared.note_change();
        }
        if let Basic::Numeric(Numeric { scalar: Scalar::Bool, .. }) = ty {
            let is_true =
                |word: u32| if given.scalar == Scalar::Float { f32::from_bits(word) != 0.0 } else { word != 0 };
            stored.iter_mut().zip(values).for_each(|(stored, &word)| *stored = if is_true(word) { TRUE } else { 0 });
        } else if order == MatrixOrder::ByRow {
            transpose(given, values, stored);
        } else {
            stored.copy_from_slice(values);
        }
        Ok(())
    }
}

fn transpose(matrix: Numeric, by_row: &[u32], by_column: &mut [u32]) {
    let (columns, rows) = (usize::from(matrix.columns), usize::from(matrix.rows));
    for (from, to) in by_row.chunks(columns * rows).zip(by_column.chunks_mut(columns * rows)) {
        to.iter_mut().enumerate().for_each(|(cell, word)| *word = from[cell % rows * columns + cell / rows]);
    }
}
