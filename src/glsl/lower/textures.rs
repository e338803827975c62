//! Texture lookups.

use tepui_program::{Basic, FIRST_SAMPLER, SamplerDim, SamplerType, SamplerUse, UniformBacking};
use tepui_shader::{Lod, Sample, Value};

use super::Lowering;
use crate::builtins::textures::{LookupForm, LookupFunction};
use crate::diagnostics::Result;
use crate::tree::ExprId;
use crate::types::Type;

fn padded<const N: usize>(values: &[Value]) -> [Value; N] {
    std::array::from_fn(|index| values.get(index).copied().unwrap_or(Value::ZERO))
}

impl Lowering<'_> {
    pub(super) fn lookup(&mut self, lookup: LookupFunction, ids: &[ExprId], result: &Type) -> Result<Vec<Value>> {
        let Type::Sampler(ty) = self.unit()[ids[0]].ty else { return Ok(Vec::new()) };
        let mut arguments = self.values(ids)?;
        let offset = lookup.offset_argument(ty.shape).map(|position| arguments.remove(position));
        let request =
            LookupCall { lookup, ty, arguments: &arguments[1..], offset: padded(&offset.unwrap_or_default()) };
        let word = arguments[0][0];
        let mut texel = match word {
            Value::Constant(word) => self.read(&request, word).to_vec(),
            // The sampler is chosen at run time, so try each one of its type.
            Value::Computed(_) => {
                let texel = self.array(4)?;
                for candidate in self.sampler_words(ty)? {
                    let is_chosen = self.b.ieq(word, candidate);
                    self.b.begin_if(is_chosen);
                    let values = self.read(&request, candidate);
                    self.fill(texel, &values);
                    self.b.end();
                }
                self.contents(texel, 4)
            }
        };
        texel.truncate(result.components() as usize);
        Ok(texel)
    }

    /// Where the default block holds samplers of a type.
    fn sampler_words(&mut self, ty: SamplerType) -> Result<Vec<u32>> {
        self.spend(self.program.uniforms.len() as u32)?;
        let words = self.program.uniforms.iter().flat_map(|uniform| match uniform.backing {
            UniformBacking::Default { word, .. } if uniform.ty == Basic::Sampler(ty) => {
                word..word + uniform.length.unwrap_or(1)
            }
            _ => 0..0,
        });
        Ok(words.collect())
    }

    fn sampler_number(&mut self, &LookupCall { lookup, ty, .. }: &LookupCall, word: u32) -> u16 {
        let samplers = &mut self.program.samplers;
        let index = samplers.iter().position(|sampler| sampler.word == word).unwrap_or_else(|| {
            samplers.push(SamplerUse { ty, word, is_read_as_float: false, is_fetched: false });
            samplers.len() - 1
        });
        samplers[index].is_read_as_float |= ty.shadow && !lookup.has_old_name();
        samplers[index].is_fetched |= matches!(lookup.form, LookupForm::Fetch);
        FIRST_SAMPLER + index as u16
    }

    fn read(&mut self, request: &LookupCall, word: u32) -> [Value; 4] {
        let sampler = self.sampler_number(request, word);
        let scalar = |position: usize| request.arguments.get(position).map_or(Value::ZERO, |argument| argument[0]);
        match request.lookup.form {
            LookupForm::Size => padded(&self.b.texture_size(sampler, scalar(0))),
            LookupForm::Fetch => {
                let mut coords: [Value; 3] = padded(&request.arguments[0]);
                for (coord, offset) in
                    coords.iter_mut().zip(request.offset).filter(|&(_, offset)| offset != Value::ZERO)
                {
                    *coord = self.b.iadd(*coord, offset);
                }
                self.b.fetch(sampler, coords, scalar(1))
            }
            _ => self.sample(request, sampler),
        }
    }

    fn sample(&mut self, request: &LookupCall, sampler: u16) -> [Value; 4] {
        let SamplerType { shape, shadow, .. } = request.ty;
        let (mut vector, mut rest) = (request.arguments[0].clone(), &request.arguments[1..]);
        if request.lookup.is_projective
            && let Some(divisor) = vector.pop()
        {
            vector.iter_mut().for_each(|value| *value = self.b.div(*value, divisor));
        }
        let coordinates = usize::from(shape.coordinates());
        // The reference of a cube array does not fit in the vector, so it is the next argument.
        if shadow && shape == SamplerDim::CubeArray {
            vector.extend(rest.split_off_first().into_iter().flatten());
        }
        let compare = shadow.then(|| vector[coordinates.max(2)]);
        let lod = match (request.lookup.form, rest) {
            (LookupForm::Grad, [dx, dy]) => Lod::Gradients { dx: padded(dx), dy: padded(dy) },
            (LookupForm::Lod, [level]) => Lod::Level(level[0]),
            (_, [bias]) => Lod::Bias(bias[0]),
            _ => Lod::Implicit,
        };
        let offset = request.offset.map(|offset| offset.as_constant().unwrap_or(0) as i32);
        self.b.sample(Sample { sampler, coords: padded(&vector[..coordinates]), compare, lod, offset })
    }
}

struct LookupCall<'a> {
    lookup: LookupFunction,
    ty: SamplerType,
    /// Those after the sampler, but for the offset.
    arguments: &'a [Vec<Value>],
    offset: [Value; 3],
}
