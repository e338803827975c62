//! The fixed vertex stage (GL 3.3 section 2.12). It gives every output; linking drops those that nothing reads.

use super::lighting::LightingKey;
use super::writer::{FIRST_VERTEX_WORD, Generated, StageWriter, Vec3, Vec4};
use crate::capability::Capability;
use crate::legacy::current::attribute;
use crate::legacy::enables::UnitSwitch;
use crate::legacy::fog::FogSource;
use crate::legacy::limits::TEXTURE_COORDS;
use crate::legacy::matrix::{self, xyz};
use crate::legacy::points::NO_ATTENUATION;
use crate::legacy::set_bits;
use crate::legacy::texgen::TexGenMode;
use crate::{Context, GlEnum};
use tepui_program::{BuiltinMatrix, BuiltinUniform};
use tepui_shader::{Shader, Slot, Stage, Value};

#[derive(Clone, Copy, PartialEq)]
enum NormalLength {
    Unchanged,
    Rescaled,
    Normalized,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FogCoord {
    Attribute,
    Distance,
    /// Eye z, which unlike its magnitude interpolates rightly across the plane of the eye.
    EyeZ,
}

#[derive(Clone, Copy, Default, PartialEq)]
struct CoordKey {
    generated: [Option<TexGenMode>; 4],
    has_matrix: bool,
}

/// The state that shapes the vertex stage.
#[derive(Clone, PartialEq)]
pub(super) struct VertexKey {
    lighting: Option<LightingKey>,
    normal_length: NormalLength,
    coords: [CoordKey; TEXTURE_COORDS],
    fog: FogCoord,
    clip_planes: u8,
    attenuates_points: bool,
}

impl Context {
    pub(super) fn enabled_clip_planes(&self) -> u8 {
        self.enables.run(Capability::ClipDistance0)
    }

    /// `units` has a bit for each texture coordinate that may be read.
    pub(super) fn vertex_key(&self, units: u8, depth_fog: FogCoord, varying_materials: u64) -> VertexKey {
        let legacy = &*self.legacy;
        let mut coords = [CoordKey::default(); TEXTURE_COORDS];
        for unit in set_bits(units.into()) {
            let is_on = |axis: usize| legacy.unit_switches[unit].get(UnitSwitch::ALL[axis]);
            coords[unit] = CoordKey {
                generated: std::array::from_fn(|axis| is_on(axis).then_some(legacy.generators[unit].modes[axis])),
                has_matrix: legacy.matrices.textures[unit].top != matrix::Matrix::IDENTITY,
            };
        }
        VertexKey {
            lighting: self.enables.get(Capability::Lighting).then(|| self.lighting_key(varying_materials)),
            normal_length: match [Capability::Normalize, Capability::RescaleNormal].map(|it| self.enables.get(it)) {
                [true, _] => NormalLength::Normalized,
                [false, true] => NormalLength::Rescaled,
                [false, false] => NormalLength::Unchanged,
            },
            coords,
            fog: if legacy.fog.source == FogSource::Coordinate { FogCoord::Attribute } else { depth_fog },
            clip_planes: self.enabled_clip_planes(),
            attenuates_points: legacy.points.attenuation != NO_ATTENUATION,
        }
    }
}

impl VertexKey {
    pub fn generate(&self) -> Generated {
        Generated::new(Stage::Vertex, FIRST_VERTEX_WORD, |w| self.write(w))
    }

    fn write(&self, w: &mut StageWriter) {
        let position = w.attribute(attribute::POSITION);
        let in_clip_space = w.transform(BuiltinMatrix::ModelViewProjection, 0, position);
        w.set_outputs(Slot::POSITION.vec4(0), in_clip_space);
        let eye = w.transform(BuiltinMatrix::ModelView, 0, position);
        let vertex = Vertex { position, eye, eye_point: w.divide(xyz(eye), eye[3]), normal: self.normal(w) };

        match &self.lighting {
            Some(lighting) => lighting.write(w, vertex.eye_point, vertex.normal),
            None => {
                for (index, number) in [attribute::COLOR, attribute::SECONDARY_COLOR].into_iter().enumerate() {
                    let color = w.attribute(number);
                    w.set_outputs(Slot::FRONT_COLOR.vec4(index), color);
                }
            }
        }
        for (unit, key) in self.coords.iter().enumerate() {
            let coords = vertex.texture_coords(w, unit, key);
            w.set_outputs(Slot::TEX_COORD.vec4(unit), coords);
        }
        let fog = match self.fog {
            FogCoord::Attribute => w.attribute(attribute::FOG_COORD)[0],
            FogCoord::Distance => w.abs(vertex.eye_point[2]),
            FogCoord::EyeZ => vertex.eye_point[2],
        };
        w.set_output(Slot::FOG_COORD, fog);
        if self.attenuates_points {
            write_point_size(w, vertex.eye_point);
        }
        write_clip_distances(w, self.clip_planes, eye);
        write_edge_flag(w);
    }

    fn normal(&self, w: &mut StageWriter) -> Vec3 {
        let given = xyz(w.attribute(attribute::NORMAL));
        let is_generator = |key: &CoordKey| key.generated.iter().any(Option::is_some);
        if self.lighting.is_none() && !self.coords.iter().any(is_generator) {
            // Nothing reads it, and no draw should pay for inverting a matrix.
            return given;
        }
        let matrix: [_; 9] = w.state(BuiltinUniform::NormalMatrix, 0);
        let normal = w.apply(&matrix, given);
        match self.normal_length {
            NormalLength::Unchanged => normal,
            NormalLength::Normalized => w.normalize(normal),
            NormalLength::Rescaled => {
                let [factor] = w.state(BuiltinUniform::NormalScale, 0);
                w.scale(normal, factor)
            }
        }
    }
}

struct Vertex {
    position: Vec4,
    eye: Vec4,
    /// `eye` divided by its w.
    eye_point: Vec3,
    normal: Vec3,
}

impl Vertex {
    fn texture_coords(&self, w: &mut StageWriter, unit: usize, key: &CoordKey) -> Vec4 {
        let given = w.attribute(attribute::TEX_COORD + unit);
        let coords = std::array::from_fn(|axis| match key.generated[axis] {
            None => given[axis],
            Some(TexGenMode::ObjectLinear) => {
                plane_distance(w, BuiltinUniform::ObjectPlane(axis as u8), unit, self.position)
            }
            Some(TexGenMode::EyeLinear) => plane_distance(w, BuiltinUniform::EyePlane(axis as u8), unit, self.eye),
            Some(TexGenMode::NormalMap) => self.normal[axis],
            Some(TexGenMode::ReflectionMap) => self.reflection(w)[axis],
            Some(TexGenMode::SphereMap) => {
                let reflection @ [x, y, z] = self.reflection(w);
                let raised = w.add(z, 1.0);
                let length = w.length([x, y, raised]);
                let part = w.div(reflection[axis], length);
                w.fma(part, 0.5, 0.5)
            }
        });
        if key.has_matrix { w.transform(BuiltinMatrix::Texture, unit, coords) } else { coords }
    }

    fn reflection(&self, w: &mut StageWriter) -> Vec3 {
        let incident = w.normalize(self.eye_point);
        let along = w.dot(&self.normal, &incident);
        let factor = w.mul(along, -2.0);
        w.scale_and_add(self.normal, factor, incident)
    }
}

fn plane_distance(w: &mut StageWriter, planes: BuiltinUniform, element: usize, point: Vec4) -> Value {
    let plane: Vec4 = w.state(planes, element);
    w.dot(&plane, &point)
}

fn write_clip_distances(w: &mut StageWriter, planes: u8, eye: Vec4) {
    for plane in set_bits(planes.into()) {
        let distance = plane_distance(w, BuiltinUniform::ClipPlane, plane, eye);
        w.set_output(Slot::CLIP_DISTANCE.at(plane), distance);
    }
}

fn write_edge_flag(w: &mut StageWriter) {
    let [flag, ..] = w.attribute(attribute::EDGE_FLAG);
    w.set_output(Slot::EDGE_FLAG, flag);
}

/// GL 3.3 section 3.4.
fn write_point_size(w: &mut StageWriter, eye_point: Vec3) {
    let [size, least, greatest, _, constant, linear, quadratic] = w.state(BuiltinUniform::Point, 0);
    let distance = w.length(eye_point);
    let slope = w.fma(quadratic, distance, linear);
    let attenuation = w.fma(slope, distance, constant);
    let factor = w.inverse_sqrt(attenuation);
    let derived = w.mul(size, factor);
    let clamped = w.clamp(derived, least, greatest);
    w.set_output(Slot::POINT_SIZE, clamped);
}

/// The fixed work that follows a program's vertex shader.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Epilogue {
    pub clip_planes: u8,
    pub edge_flag: bool,
}

impl Epilogue {
    pub fn append_to(self, shader: &Shader) -> Generated {
        Generated::amending(shader, FIRST_VERTEX_WORD, |w| self.write(w, shader))
    }

    fn write(self, w: &mut StageWriter, shader: &Shader) {
        if self.clip_planes != 0 {
            // GLSL 1.30 section 7.1: gl_Position stands in for gl_ClipVertex.
            let source = if shader.outputs().contains(Slot::CLIP_VERTEX) { Slot::CLIP_VERTEX } else { Slot::POSITION };
            let point = source.vec4(0).map(|slot| w.output(slot)).map(|output| w.load(output));
            write_clip_distances(w, self.clip_planes, point);
        }
        if self.edge_flag {
            write_edge_flag(w);
        }
    }
}
