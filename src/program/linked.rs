//! A linked program: its pipeline, and what the API needs to know to feed and describe it.

use std::collections::HashMap;

use crate::{Basic, BuiltinUniform, Numeric, Pipeline, SamplerType, Stages};

/// The block of uniforms that holds [`LinkedProgram::words`].
pub const DEFAULT_BLOCK: u16 = 0;
/// The block of uniforms that holds [`LinkedProgram::state_words`].
pub const STATE_BLOCK: u16 = 2;
/// The number of the first of [`LinkedProgram::blocks`].
pub const FIRST_BUFFER_BLOCK: u16 = 3;
/// The number of the first of [`LinkedProgram::samplers`]. Those below belong to fixed function.
pub const FIRST_SAMPLER: u16 = 8;

#[derive(Debug, Default)]
pub struct LinkedProgram {
    pub pipeline: Pipeline,
    pub attributes: Vec<ActiveAttribute>,
    pub outputs: Vec<FragmentOutput>,
    pub uniforms: Vec<ActiveUniform>,
    pub blocks: Vec<UniformBlock>,
    /// The samplers that the generated code reads.
    pub samplers: Vec<SamplerUse>,
    /// The built-in uniforms that the program reads, in the order in which they lie in their block.
    pub state: Vec<StateUse>,
    pub captured: Vec<CapturedVarying>,
    /// The default block at first: the uniforms, tightly packed, and then tables of constants. A boolean is 0 or
    /// all ones, and a sampler is its texture unit.
    pub words: Vec<u32>,
    /// The scalar operations and variables of all stages.
    pub operations: usize,
    /// For each location, which of `uniforms` it is in.
    pub locations: Vec<u32>,
    pub uniforms_by_name: HashMap<String, u32>,
}

#[derive(Debug)]
pub struct ActiveAttribute {
    pub name: String,
    pub ty: Numeric,
    pub length: Option<u32>,
    /// `None` for a built-in.
    pub location: Option<u32>,
}

#[derive(Debug)]
pub struct FragmentOutput {
    pub name: String,
    pub length: Option<u32>,
    pub location: u32,
    /// 1 for the second source of blending.
    pub index: u32,
}

/// An active uniform. Structures are spelled out down to their members.
#[derive(Debug)]
pub struct ActiveUniform {
    /// Without the `[0]` of an array.
    pub name: String,
    pub ty: Basic,
    pub length: Option<u32>,
    pub backing: UniformBacking,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UniformBacking {
    /// Elements follow each other, both in locations and in words.
    Default {
        location: u32,
        word: u32,
    },
    Buffer(BufferMember),
    State,
}

/// Where a uniform lies in its block. Offsets and strides are in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BufferMember {
    pub block: u32,
    pub offset: u32,
    pub array_stride: u32,
    pub matrix_stride: u32,
    pub row_major: bool,
}

/// A uniform block, or one element of an array of them.
#[derive(Debug)]
pub struct UniformBlock {
    pub name: String,
    /// In bytes.
    pub size: u32,
    /// The binding point that it starts with.
    pub binding: u32,
    /// Its members, as indices of [`LinkedProgram::uniforms`].
    pub uniforms: std::ops::Range<u32>,
    /// The stages that read it.
    pub stages: Stages,
}

#[derive(Clone, Copy, Debug)]
pub struct SamplerUse {
    pub ty: SamplerType,
    /// Where the default block holds its texture unit.
    pub word: u32,
    /// A shadow lookup that gives one float reads it, whatever the texture's depth mode.
    pub is_read_as_float: bool,
    /// Some `texelFetch` reads it.
    pub is_fetched: bool,
}

/// A built-in uniform, or one element of it.
#[derive(Clone, Copy, Debug)]
pub struct StateUse {
    pub state: BuiltinUniform,
    pub element: usize,
    pub words: usize,
}

/// A varying that transform feedback records.
#[derive(Debug)]
pub struct CapturedVarying {
    pub name: String,
    pub ty: Numeric,
    pub length: u32,
}

/// Splits a final `[index]` off a name. The index is plain decimal, with no leading zero.
pub fn split_index(name: &str) -> Option<(&str, u32)> {
    let (stem, digits) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((stem, digits.parse().ok().filter(|index: &u32| index.to_string() == digits)?))
}

/// Which element of a variable `query` names, if any.
fn element_named(query: &str, name: &str, length: Option<u32>) -> Option<u32> {
    if query == name {
        return Some(0);
    }
    let (stem, index) = split_index(query)?;
    (stem == name && index < length?).then_some(index)
}

impl LinkedProgram {
    pub fn attribute_location(&self, name: &str) -> Option<u32> {
        self.attributes.iter().find_map(|attribute| {
            let element = element_named(name, &attribute.name, attribute.length)?;
            Some(attribute.location? + element * u32::from(attribute.ty.columns))
        })
    }

    /// The location and index of a fragment output.
    pub fn output_location(&self, name: &str) -> Option<(u32, u32)> {
        let locate = |it: &FragmentOutput| Some((it.location + element_named(name, &it.name, it.length)?, it.index));
        self.outputs.iter().find_map(locate)
    }

    /// The index of a uniform, and the element that the name selects.
    pub fn uniform_named(&self, name: &str) -> Option<(u32, u32)> {
        let index = *self.uniforms_by_name.get(split_index(name).map_or(name, |(stem, _)| stem))?;
        let uniform = &self.uniforms[index as usize];
        Some((index, element_named(name, &uniform.name, uniform.length)?))
    }

    pub fn uniform_location(&self, name: &str) -> Option<u32> {
        let (index, element) = self.uniform_named(name)?;
        let UniformBacking::Default { location, .. } = self.uniforms[index as usize].backing else { return None };
        Some(location + element)
    }

    /// The uniform at a location, and the words from that element to the uniform's end.
    pub fn uniform_at(&self, location: u32) -> Option<(&ActiveUniform, std::ops::Range<usize>)> {
        let uniform = &self.uniforms[*self.locations.get(location as usize)? as usize];
        let UniformBacking::Default { location: first, word } = uniform.backing else { return None };
        let word_of = |element: u32| (word + element * uniform.ty.components()) as usize;
        Some((uniform, word_of(location - first)..word_of(uniform.length.unwrap_or(1))))
    }

    /// Builds the block of built-in uniforms. `fill` gets each one, which element of it, and room for its value.
    pub fn state_words(&self, mut fill: impl FnMut(BuiltinUniform, usize, &mut [f32])) -> Vec<f32> {
        let mut words = Vec::with_capacity(self.state.iter().map(|used| used.words).sum());
        for used in &self.state {
            let start = words.len();
            words.resize(start + used.words, 0.0);
            fill(used.state, used.element, &mut words[start..]);
        }
        words
    }
}
