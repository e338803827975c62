//! Lights, materials and the lighting model (GL 3.3 section 2.13).

use super::current::{BLACK, DIM, FIRST_MATERIAL, attribute, bits, set_bits};
use super::limits::LIGHTS;
use super::matrix::xyz;
use super::parameters::{color, not_negative, numbered, vector};
use crate::capability::Capability;
use crate::output::Faces;
use crate::value::Queried;
use crate::{Context, Parameter, Result, StateValue, ensure, gl, gl_enum, queries};
use std::ops::Range;

gl_enum! {
    pub enum Property {
        Emission = EMISSION,
        Ambient = AMBIENT,
        Diffuse = DIFFUSE,
        Specular = SPECULAR,
        Shininess = SHININESS,
        ColorIndexes = COLOR_INDEXES,
        AmbientAndDiffuse = AMBIENT_AND_DIFFUSE,
    }
}

const GREATEST_EXPONENT: f32 = 128.0;
/// The cutoff of a light that is no spotlight.
pub(super) const ALL_AROUND: f32 = 180.0;

impl Property {
    /// The attribute that holds this property of the front (0) or the back (1).
    pub(super) const fn attribute(self, face: usize) -> usize {
        attribute::MATERIAL + face * FIRST_MATERIAL.len() + self as usize
    }

    fn attributes(self, faces: Faces) -> impl Iterator<Item = usize> {
        faces.indexes().flat_map(move |face| -> Range<usize> {
            match self {
                Self::AmbientAndDiffuse => Self::Ambient.attribute(face)..Self::Diffuse.attribute(face) + 1,
                _ => self.attribute(face)..self.attribute(face) + 1,
            }
        })
    }

    fn is_color(self) -> bool {
        !matches!(self, Self::Shininess | Self::ColorIndexes)
    }
}

gl_enum! {
    enum LightParameter {
        Ambient = AMBIENT,
        Diffuse = DIFFUSE,
        Specular = SPECULAR,
        Position = POSITION,
        SpotDirection = SPOT_DIRECTION,
        SpotExponent = SPOT_EXPONENT,
        SpotCutoff = SPOT_CUTOFF,
        ConstantAttenuation = CONSTANT_ATTENUATION,
        LinearAttenuation = LINEAR_ATTENUATION,
        QuadraticAttenuation = QUADRATIC_ATTENUATION,
    }
}

gl_enum! {
    enum ModelParameter {
        Ambient = LIGHT_MODEL_AMBIENT,
        LocalViewer = LIGHT_MODEL_LOCAL_VIEWER,
        TwoSide = LIGHT_MODEL_TWO_SIDE,
        ColorControl = LIGHT_MODEL_COLOR_CONTROL,
    }
}

gl_enum! {
    pub enum ColorControl {
        Single = SINGLE_COLOR,
        SeparateSpecular = SEPARATE_SPECULAR_COLOR,
    }
}

gl_enum! {
    pub enum ShadeModel {
        Flat = FLAT,
        Smooth = SMOOTH,
    }
}

/// The position and the direction are in eye coordinates.
#[derive(Clone, Copy)]
pub struct Light {
    pub ambient: [f32; 4],
    pub diffuse: [f32; 4],
    pub specular: [f32; 4],
    pub position: [f32; 4],
    pub spot_direction: [f32; 3],
    pub spot_exponent: f32,
    pub spot_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: [f32; 3],
}

#[derive(Clone)]
pub struct Lighting {
    pub lights: [Light; LIGHTS],
    pub ambient: [f32; 4],
    pub local_viewer: bool,
    pub two_sided: bool,
    pub color_control: ColorControl,
    pub shade_model: ShadeModel,
    tracked_faces: Faces,
    tracked_property: Property,
}

impl Default for Lighting {
    fn default() -> Self {
        let light = |color| Light {
            ambient: BLACK,
            diffuse: color,
            specular: color,
            position: [0.0, 0.0, 1.0, 0.0],
            spot_direction: [0.0, 0.0, -1.0],
            spot_exponent: 0.0,
            spot_cutoff: ALL_AROUND,
            attenuation: [1.0, 0.0, 0.0],
        };
        Self {
            lights: std::array::from_fn(|index| light(if index == 0 { [1.0; 4] } else { BLACK })),
            ambient: DIM,
            local_viewer: false,
            two_sided: false,
            color_control: ColorControl::Single,
            shade_model: ShadeModel::Smooth,
            tracked_faces: Faces::Both,
            tracked_property: Property::AmbientAndDiffuse,
        }
    }
}

fn exponent(pname: impl std::fmt::Display, param: Parameter) -> Result<f32> {
    let value = param.float();
    let fits = (0.0..=GREATEST_EXPONENT).contains(&value);
    ensure!(fits, InvalidValue, "{pname} is {value}, but must lie between 0 and {GREATEST_EXPONENT}");
    Ok(value)
}

impl Context {
    pub fn set_light(&mut self, light: u32, pname: u32, param: Parameter) -> Result<()> {
        let light = &mut self.legacy.lighting.lights[numbered("light", light, gl::LIGHT0, LIGHTS)?];
        let model_view = &self.legacy.matrices.model_view.top;
        let pname = self.api.parse("pname", pname)?;
        match pname {
            LightParameter::Ambient => light.ambient = color(pname, param)?,
            LightParameter::Diffuse => light.diffuse = color(pname, param)?,
            LightParameter::Specular => light.specular = color(pname, param)?,
            LightParameter::Position => light.position = model_view.apply(vector(pname, param)?),
            LightParameter::SpotDirection => {
                let [x, y, z] = vector(pname, param)?;
                light.spot_direction = xyz(model_view.apply([x, y, z, 0.0]));
            }
            LightParameter::SpotExponent => light.spot_exponent = exponent(pname, param)?,
            LightParameter::SpotCutoff => {
                let angle = param.float();
                let fits = (0.0..=90.0).contains(&angle) || angle == ALL_AROUND;
                ensure!(fits, InvalidValue, "{pname} is {angle}, but must lie between 0 and 90, or be 180");
                light.spot_cutoff = angle;
            }
            LightParameter::ConstantAttenuation => light.attenuation[0] = not_negative(pname, param)?,
            LightParameter::LinearAttenuation => light.attenuation[1] = not_negative(pname, param)?,
            LightParameter::QuadraticAttenuation => light.attenuation[2] = not_negative(pname, param)?,
        }
        Ok(())
    }

    pub fn light_parameter(&self, light: u32, pname: u32) -> Result<StateValue> {
        let light = &self.legacy.lighting.lights[numbered("light", light, gl::LIGHT0, LIGHTS)?];
        Ok(match self.api.parse("pname", pname)? {
            LightParameter::Ambient => StateValue::normalized(&light.ambient),
            LightParameter::Diffuse => StateValue::normalized(&light.diffuse),
            LightParameter::Specular => StateValue::normalized(&light.specular),
            LightParameter::Position => light.position.into(),
            LightParameter::SpotDirection => light.spot_direction.into(),
            LightParameter::SpotExponent => light.spot_exponent.into(),
            LightParameter::SpotCutoff => light.spot_cutoff.into(),
            LightParameter::ConstantAttenuation => light.attenuation[0].into(),
            LightParameter::LinearAttenuation => light.attenuation[1].into(),
            LightParameter::QuadraticAttenuation => light.attenuation[2].into(),
        })
    }

    pub fn set_light_model(&mut self, pname: u32, param: Parameter) -> Result<()> {
        let lighting = &mut self.legacy.lighting;
        let pname = self.api.parse("pname", pname)?;
        match pname {
            ModelParameter::Ambient => lighting.ambient = color(pname, param)?,
            ModelParameter::LocalViewer => lighting.local_viewer = param.float() != 0.0,
            ModelParameter::TwoSide => lighting.two_sided = param.float() != 0.0,
            ModelParameter::ColorControl => lighting.color_control = self.api.parse("param", param.enumerant())?,
        }
        Ok(())
    }

    pub fn set_material(&mut self, face: u32, pname: u32, param: Parameter) -> Result<()> {
        let (faces, property) = (self.api.parse("face", face)?, self.api.parse("pname", pname)?);
        let value = match property {
            Property::Shininess => [exponent(property, param)?, 0.0, 0.0, 1.0],
            Property::ColorIndexes => vector(property, param).map(|[a, d, s]| [a, d, s, 1.0])?,
            _ => color(property, param)?,
        };
        property.attributes(faces).try_for_each(|number| self.set_attribute(number, bits(value)))
    }

    pub fn material_parameter(&self, face: u32, pname: u32) -> Result<StateValue> {
        let face: Faces = self.api.parse_if("face", face, |faces| faces != Faces::Both)?;
        let property = self.api.parse_if("pname", pname, |property| property != Property::AmbientAndDiffuse)?;
        let value = self.material(face.indexes().start, property);
        Ok(match property {
            Property::Shininess => value[0].into(),
            Property::ColorIndexes => xyz(value).into(),
            _ => StateValue::normalized(&value),
        })
    }

    /// A bit for each material attribute that follows the current colour.
    pub(super) fn tracked_materials(&self) -> u64 {
        let Lighting { tracked_faces, tracked_property, .. } = self.legacy.lighting;
        match self.enables.get(Capability::ColorMaterial) {
            true => tracked_property.attributes(tracked_faces).fold(0, |tracked, number| tracked | 1 << number),
            false => 0,
        }
    }

    pub(super) fn material(&self, face: usize, property: Property) -> [f32; 4] {
        let number = property.attribute(face);
        self.current.floats(if self.tracked_materials() >> number & 1 != 0 { attribute::COLOR } else { number })
    }

    /// A tracked property is read from the current colour. This stores it, for when the tracking is about to change.
    pub(super) fn store_tracked_materials(&mut self) {
        for number in set_bits(self.tracked_materials()) {
            self.current.values[number] = self.current.get(attribute::COLOR);
        }
    }

    pub fn set_color_material(&mut self, face: u32, mode: u32) -> Result<()> {
        let tracked = (self.api.parse("face", face)?, self.api.parse_if("mode", mode, Property::is_color)?);
        self.store_tracked_materials();
        (self.legacy.lighting.tracked_faces, self.legacy.lighting.tracked_property) = tracked;
        Ok(())
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let lighting = &context.legacy.lighting;
    queries!(context, pname, {
        SHADE_MODEL => lighting.shade_model,
        LIGHT_MODEL_AMBIENT => StateValue::normalized(&lighting.ambient),
        LIGHT_MODEL_LOCAL_VIEWER => lighting.local_viewer,
        LIGHT_MODEL_TWO_SIDE => lighting.two_sided,
        LIGHT_MODEL_COLOR_CONTROL => lighting.color_control,
        COLOR_MATERIAL_FACE => lighting.tracked_faces,
        COLOR_MATERIAL_PARAMETER => lighting.tracked_property,
    })
}
