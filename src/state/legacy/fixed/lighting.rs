//! The lighting equation (GL 3.3 section 2.13.1).

use super::writer::{StageWriter, Vec3, Vec4, vec3_at};
use crate::Context;
use crate::capability::Capability;
use crate::legacy::current::attribute;
use crate::legacy::lighting::{ALL_AROUND, ColorControl, Property};
use crate::legacy::limits::LIGHTS;
use crate::legacy::matrix::xyz;
use crate::legacy::points::NO_ATTENUATION;
use crate::legacy::set_bits;
use tepui_program::{BuiltinUniform, MaterialFace};
use tepui_shader::{Slot, Value};

/// The attribute through which a material property that changes from vertex to vertex arrives. The fixed stage has no
/// other use for the generic ones.
pub const fn material_input(number: usize) -> usize {
    number - attribute::MATERIAL + 1
}

#[derive(Clone, Copy, PartialEq)]
struct LightKey {
    is_local: bool,
    is_attenuated: bool,
    is_spot: bool,
}

#[derive(Clone, PartialEq)]
pub(super) struct LightingKey {
    lights: [Option<LightKey>; LIGHTS],
    local_viewer: bool,
    two_sided: bool,
    color_control: ColorControl,
    /// A bit for each material attribute that follows the colour.
    tracked: u64,
    /// A bit for each material attribute that the vertices give.
    varying: u64,
}

impl Context {
    pub(super) fn lighting_key(&self, varying: u64) -> LightingKey {
        let lighting = &self.legacy.lighting;
        let mut lights = [None; LIGHTS];
        for index in set_bits(self.enables.run(Capability::Light0).into()) {
            let light = &lighting.lights[index];
            let is_local = light.position[3] != 0.0;
            let is_attenuated = is_local && light.attenuation != NO_ATTENUATION;
            lights[index] = Some(LightKey { is_local, is_attenuated, is_spot: light.spot_cutoff != ALL_AROUND });
        }
        LightingKey {
            lights,
            local_viewer: lighting.local_viewer,
            two_sided: lighting.two_sided,
            color_control: lighting.color_control,
            tracked: self.tracked_materials(),
            varying,
        }
    }
}

/// One light as it reaches one vertex, whichever face is lit.
struct Incidence {
    /// Ambient, diffuse and specular.
    colors: [Vec3; 3],
    to_light: Vec3,
    half: Vec3,
    /// Attenuation times the spotlight's effect.
    strength: Value,
}

impl LightKey {
    fn reach(self, w: &mut StageWriter, index: usize, eye_point: Vec3, to_eye: Vec3) -> Incidence {
        let light: [_; 29] = w.state(BuiltinUniform::LightSource, index);
        let [.., spot_exponent, _, spot_cosine, constant, linear, quadratic] = light;
        let (mut offset, position_w) = (vec3_at(&light, 12), light[15]);
        if self.is_local {
            let position = w.divide(offset, position_w);
            offset = w.difference(position, eye_point);
        }
        let distance = w.length(offset);
        let to_light = w.divide(offset, distance);

        let mut strength = Value::from(1.0);
        if self.is_attenuated {
            let slope = w.fma(quadratic, distance, linear);
            let attenuation = w.fma(slope, distance, constant);
            strength = w.div(1.0, attenuation);
        }
        if self.is_spot {
            let direction = w.normalize(vec3_at(&light, 20));
            let against = w.dot(&to_light, &direction);
            let cosine = w.neg(against);
            let (is_inside, falloff) = (w.ge(cosine, spot_cosine), w.pow(cosine, spot_exponent));
            let spot = w.and(is_inside, falloff);
            strength = w.mul(strength, spot);
        }
        let between = w.sum(to_light, to_eye);
        Incidence { colors: [0, 4, 8].map(|at| vec3_at(&light, at)), to_light, half: w.normalize(between), strength }
    }
}

impl LightingKey {
    pub fn write(&self, w: &mut StageWriter, eye_point: Vec3, normal: Vec3) {
        let to_eye = match self.local_viewer {
            true => w.normalize(eye_point).map(|part| w.neg(part)),
            false => [0.0, 0.0, 1.0].map(Value::from),
        };
        let lights = self.lights.iter().enumerate().filter_map(|(index, key)| Some((index, (*key)?)));
        let lights: Vec<_> = lights.map(|(index, key)| key.reach(w, index, eye_point, to_eye)).collect();
        self.write_face(w, MaterialFace::Front, Slot::FRONT_COLOR, normal, &lights);
        if self.two_sided {
            let reversed = normal.map(|part| w.neg(part));
            self.write_face(w, MaterialFace::Back, Slot::BACK_COLOR, reversed, &lights);
        }
    }

    fn material(&self, w: &mut StageWriter, face: MaterialFace, property: Property) -> Vec4 {
        let number = property.attribute(face as usize);
        if self.tracked >> number & 1 != 0 {
            w.attribute(attribute::COLOR)
        } else if self.varying >> number & 1 != 0 {
            w.attribute(material_input(number))
        } else {
            let material: [_; 17] = w.state(BuiltinUniform::Material(face), 0);
            std::array::from_fn(|part| material.get(4 * property as usize + part).copied().unwrap_or(Value::ZERO))
        }
    }

    fn write_face(&self, w: &mut StageWriter, face: MaterialFace, output: Slot, normal: Vec3, lights: &[Incidence]) {
        let [shininess, ..] = self.material(w, face, Property::Shininess);
        // The light that arrives is summed first, so that each material colour multiplies only once.
        let mut arriving = [xyz(w.state(BuiltinUniform::LightModel, 0)), [Value::ZERO; 3], [Value::ZERO; 3]];
        for light in lights {
            let facing = w.dot(&normal, &light.to_light);
            let alignment = w.dot(&normal, &light.half);
            let (is_lit, highlight) = (w.gt(facing, 0.0), w.pow(alignment, shininess));
            let weights = [Value::from(1.0), w.and(is_lit, facing), w.and(is_lit, highlight)];
            for ((sum, color), weight) in arriving.iter_mut().zip(light.colors).zip(weights) {
                let weight = w.mul(weight, light.strength);
                *sum = w.scale_and_add(color, weight, *sum);
            }
        }
        let material = [Property::Ambient, Property::Diffuse, Property::Specular].map(|it| self.material(w, face, it));
        let [ambient, diffuse, specular] = std::array::from_fn(|term| w.product(arriving[term], xyz(material[term])));
        let emission = xyz(self.material(w, face, Property::Emission));
        let unlit = w.sum(emission, ambient);
        let matte = w.sum(unlit, diffuse);
        let (primary, secondary) = match self.color_control {
            ColorControl::Single => (w.sum(matte, specular), [Value::ZERO; 3]),
            ColorControl::SeparateSpecular => (matte, specular),
        };
        for (index, ([red, green, blue], alpha)) in
            [(primary, material[1][3]), (secondary, 1.0.into())].into_iter().enumerate()
        {
            w.set_outputs(output.vec4(index), [red, green, blue, alpha]);
        }
    }
}
