//! The fixed state as shaders read it: GLSL's built-in uniforms, which the generated stages use too.

use super::lighting::Property;
use super::matrix::{Matrix, normalize, xyz};
use crate::Context;
use tepui_program as program;
use tepui_program::{BuiltinUniform, MatrixForm};

/// Writes the members of a structure one after another.
fn write_members(mut words: &mut [f32], members: &[&[f32]]) {
    for member in members {
        let here;
        (here, words) = words.split_at_mut(member.len());
        here.copy_from_slice(member);
    }
}

fn product(a: [f32; 4], b: [f32; 4]) -> [f32; 4] {
    std::array::from_fn(|channel| a[channel] * b[channel])
}

impl Context {
    fn builtin_matrix(&self, which: program::BuiltinMatrix, form: MatrixForm, unit: usize) -> Matrix {
        let matrices = &self.legacy.matrices;
        let matrix = match which {
            program::BuiltinMatrix::ModelView => matrices.model_view.top,
            program::BuiltinMatrix::Projection => matrices.projection.top,
            program::BuiltinMatrix::ModelViewProjection => matrices.projection.top.times(&matrices.model_view.top),
            program::BuiltinMatrix::Texture => matrices.textures[unit].top,
        };
        match form {
            MatrixForm::Plain => matrix,
            MatrixForm::Inverse => matrix.inverse(),
            MatrixForm::Transpose => matrix.transpose(),
            MatrixForm::InverseTranspose => matrix.inverse().transpose(),
        }
    }

    /// One element of a built-in uniform, in the order that `BuiltinUniform` gives.
    pub(crate) fn write_builtin_uniform(&self, state: BuiltinUniform, element: usize, words: &mut [f32]) {
        let legacy = &*self.legacy;
        let mut write = |members: &[&[f32]]| write_members(words, members);
        match state {
            BuiltinUniform::DepthRange => {
                let [near, far] = self.settings.depth_range.map(|depth| depth as f32);
                write(&[&[near, far, far - near]]);
            }
            BuiltinUniform::Matrix(which, form) => write(&[self.builtin_matrix(which, form, element).0.as_flattened()]),
            BuiltinUniform::NormalMatrix => write(&[legacy.matrices.model_view.top.for_normals().as_flattened()]),
            BuiltinUniform::NormalScale => write(&[&[legacy.matrices.model_view.top.normal_scale()]]),
            BuiltinUniform::ClipPlane => write(&[&legacy.transform.clip_planes[element]]),
            BuiltinUniform::Point => {
                let points = &legacy.points;
                let sizes = [self.settings.point_size, points.least_size, points.greatest_size, points.fade_threshold];
                write(&[&sizes, &points.attenuation]);
            }
            BuiltinUniform::Material(face) => {
                use Property::{Ambient, Diffuse, Emission, Shininess, Specular};
                let all = [Emission, Ambient, Diffuse, Specular, Shininess].map(|it| self.material(face as usize, it));
                write(&[&all.as_flattened()[..17]]);
            }
            BuiltinUniform::LightSource => {
                let light = &legacy.lighting.lights[element];
                let [x, y, z] = normalize(xyz(light.position));
                let half = normalize([x, y, z + 1.0]);
                let spot = [light.spot_exponent, light.spot_cutoff, light.spot_cutoff.to_radians().cos()];
                let colors = [light.ambient, light.diffuse, light.specular];
                let (direction, attenuation) = (&light.spot_direction, &light.attenuation);
                write(&[colors.as_flattened(), &light.position, &half, &[1.0], direction, &spot, attenuation]);
            }
            BuiltinUniform::LightModel => write(&[&legacy.lighting.ambient]),
            BuiltinUniform::LightModelProduct(face) => {
                let material = |property| self.material(face as usize, property);
                let ambient = product(material(Property::Ambient), legacy.lighting.ambient);
                let emission = material(Property::Emission);
                // With the diffuse alpha, a shader that starts its sum here gets the alpha of fixed lighting.
                write(&[&[0, 1, 2].map(|at| emission[at] + ambient[at]), &material(Property::Diffuse)[3..]]);
            }
            BuiltinUniform::LightProduct(face) => {
                let light = &legacy.lighting.lights[element];
                // The alpha is the material's alone, as in fixed lighting.
                let lit =
                    |[r, g, b, _]: [f32; 4], property| product([r, g, b, 1.0], self.material(face as usize, property));
                let (ambient, diffuse) = (lit(light.ambient, Property::Ambient), lit(light.diffuse, Property::Diffuse));
                write(&[&ambient, &diffuse, &lit(light.specular, Property::Specular)]);
            }
            BuiltinUniform::TextureEnvColor => write(&[&self.as_fragment_color(legacy.environments[element].color)]),
            BuiltinUniform::EyePlane(axis) => write(&[&legacy.generators[element].eye_planes[usize::from(axis)]]),
            BuiltinUniform::ObjectPlane(axis) => write(&[&legacy.generators[element].object_planes[usize::from(axis)]]),
            BuiltinUniform::Fog => {
                let fog = &legacy.fog;
                let scale = (fog.end - fog.start).recip();
                write(&[&self.as_fragment_color(fog.color), &[fog.density, fog.start, fog.end, scale]]);
            }
        }
    }
}
