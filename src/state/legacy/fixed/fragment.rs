//! The fixed fragment stage: texture environments, the colour sum and fog (GL 3.3 sections 3.9.16 to 3.11).

use super::writer::{Generated, StageWriter, Vec4};
use crate::legacy::environment::{
    ALPHA, Combine, Combiner, CombinerOperand, CombinerSource, RGB, TexEnv, TextureFunction,
};
use crate::legacy::fog::FogMode;
use crate::legacy::limits::TEXTURE_COORDS;
use crate::legacy::matrix::xyz;
use crate::texture::TextureTarget;
use std::array::from_fn;
use tepui_program::BuiltinUniform;
use tepui_shader::{Sample, Slot, Stage, Value};
use tepui_texel::Channels;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct UnitKey {
    pub target: TextureTarget,
    pub compares: bool,
    /// Only other texels are clamped. What signed normalized ones do here is undefined (GL 3.3 section 3.9), and
    /// Mesa keeps their sign.
    pub is_normalized: bool,
    pub combiners: [Combiner; 2],
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct FogKey {
    pub mode: FogMode,
    /// The coordinate is a signed depth.
    pub takes_magnitude: bool,
}

/// The state that shapes the fragment stage.
#[derive(Clone, PartialEq)]
pub(super) struct FragmentKey {
    pub units: [Option<UnitKey>; TEXTURE_COORDS],
    pub sums_colors: bool,
    pub fog: Option<FogKey>,
    pub clamps: bool,
}

impl TexEnv {
    /// Every texture function as a pair of combiners (tables 3.26 and 3.27).
    pub(super) fn combiners_for(&self, base: Channels) -> [Combiner; 2] {
        use CombinerSource::{Constant, Previous, Texture};
        let has_color = base != Channels::Alpha;
        let has_alpha =
            matches!(base, Channels::Alpha | Channels::LuminanceAlpha | Channels::Intensity | Channels::Rgba);
        let plain = |function, sources, operand| Combiner { function, sources, operands: [operand; 3], scale: 1 };
        let unchanged = |operand| plain(Combine::Replace, [Previous; 3], operand);
        let applied = |function, operand| match function {
            TextureFunction::Replace => plain(Combine::Replace, [Texture; 3], operand),
            TextureFunction::Add => plain(Combine::Add, [Previous, Texture, Texture], operand),
            TextureFunction::Blend => plain(Combine::Interpolate, [Constant, Previous, Texture], operand),
            _ => plain(Combine::Modulate, [Previous, Texture, Texture], operand),
        };
        let color = match self.function {
            TextureFunction::Combine => return self.combiners,
            _ if !has_color => unchanged(CombinerOperand::Color),
            TextureFunction::Decal => Combiner {
                operands: [CombinerOperand::Color, CombinerOperand::Color, CombinerOperand::Alpha],
                ..plain(Combine::Interpolate, [Texture, Previous, Texture], CombinerOperand::Color)
            },
            function => applied(function, CombinerOperand::Color),
        };
        let alpha = match self.function {
            function if !has_alpha || function == TextureFunction::Decal => unchanged(CombinerOperand::Alpha),
            TextureFunction::Add | TextureFunction::Blend if base != Channels::Intensity => {
                applied(TextureFunction::Modulate, CombinerOperand::Alpha)
            }
            function => applied(function, CombinerOperand::Alpha),
        };
        [color, alpha]
    }
}

impl UnitKey {
    fn sample(&self, w: &mut StageWriter, unit: usize) -> Vec4 {
        let given @ [.., q] = w.inputs(Slot::TEX_COORD.vec4(unit));
        let (coords, reference) = match self.target {
            TextureTarget::Cube => (xyz(given), q),
            _ => {
                let projected = w.divide(xyz(given), q);
                (projected, projected[2])
            }
        };
        let dimensions = match self.target {
            TextureTarget::D1 => 1,
            TextureTarget::D2 | TextureTarget::Rectangle => 2,
            _ => 3,
        };
        let compare = self.compares.then_some(reference);
        w.sample(Sample { compare, ..Sample::new(unit as u16, &coords[..dimensions]) })
    }
}

/// The colours that one unit's combiners choose from.
struct Sources<'a> {
    unit: usize,
    textures: &'a [Vec4; TEXTURE_COORDS],
    primary: Vec4,
    previous: Vec4,
}

impl Sources<'_> {
    fn argument(&self, w: &mut StageWriter, combiner: &Combiner, index: usize, channel: usize) -> Value {
        let color = match combiner.sources[index] {
            CombinerSource::Texture => self.textures[self.unit],
            CombinerSource::Constant => w.state(BuiltinUniform::TextureEnvColor, self.unit),
            CombinerSource::Primary => self.primary,
            CombinerSource::Previous => self.previous,
            unit => self.textures[unit as usize],
        };
        let operand = combiner.operands[index];
        let value = color[if operand.reads_alpha() { 3 } else { channel }];
        if matches!(operand, CombinerOperand::OneMinusColor | CombinerOperand::OneMinusAlpha) {
            w.sub(1.0, value)
        } else {
            value
        }
    }

    /// Table 3.28.
    fn combine(&self, w: &mut StageWriter, combiner: &Combiner, channel: usize) -> Value {
        let [a, b] = [0, 1].map(|index| self.argument(w, combiner, index, channel));
        let result = match combiner.function {
            Combine::Replace => a,
            Combine::Modulate => w.mul(a, b),
            Combine::Add => w.add(a, b),
            Combine::Subtract => w.sub(a, b),
            Combine::AddSigned => {
                let sum = w.add(a, b);
                w.sub(sum, 0.5)
            }
            Combine::Interpolate => {
                let weight = self.argument(w, combiner, 2, channel);
                w.mix(b, a, weight)
            }
            Combine::Dot3Rgb | Combine::Dot3Rgba => {
                let [a, b] = [0, 1].map(|index| {
                    [0, 1, 2].map(|channel| {
                        let value = self.argument(w, combiner, index, channel);
                        w.fma(value, 2.0, -1.0)
                    })
                });
                w.dot(&a, &b)
            }
        };
        if combiner.scale == 1 { result } else { w.mul(result, f32::from(combiner.scale)) }
    }
}

impl FragmentKey {
    /// A bit for each unit that is sampled.
    pub fn unit_bits(&self) -> u8 {
        self.units.iter().rev().fold(0, |bits, unit| bits << 1 | u8::from(unit.is_some()))
    }

    fn clamped(&self, w: &mut StageWriter, color: Vec4) -> Vec4 {
        if self.clamps { color.map(|channel| w.saturate(channel)) } else { color }
    }

    pub fn generate(&self) -> Generated {
        Generated::new(Stage::Fragment, 0, |w| self.write(w))
    }

    fn write(&self, w: &mut StageWriter) {
        let mut color = w.inputs(Slot::FRONT_COLOR.vec4(0));
        if self.unit_bits() != 0 {
            color = self.texture(w, color);
        }
        if self.sums_colors {
            let secondary = w.inputs(Slot::FRONT_COLOR.vec4(1));
            let sum = w.sum(xyz(color), xyz(secondary));
            color[..3].copy_from_slice(&sum);
        }
        if let Some(fog) = self.fog {
            color = self.clamped(w, color);
            fog.blend(w, &mut color);
        }
        w.set_outputs(Slot::BROADCAST_COLOR.vec4(0), color);
    }

    fn texture(&self, w: &mut StageWriter, primary: Vec4) -> Vec4 {
        let textures = from_fn(|unit| {
            let Some(key) = self.units[unit] else { return [Value::ZERO; 4] };
            let texel = key.sample(w, unit);
            if key.is_normalized { texel } else { self.clamped(w, texel) }
        });
        let mut color = primary;
        for (unit, key) in self.units.iter().enumerate() {
            let Some(UnitKey { combiners, .. }) = key else { continue };
            let (primary, previous) = (self.clamped(w, primary), self.clamped(w, color));
            let sources = Sources { unit, textures: &textures, primary, previous };
            let for_alpha = if combiners[RGB].function == Combine::Dot3Rgba { RGB } else { ALPHA };
            color =
                from_fn(|channel| sources.combine(w, &combiners[if channel < 3 { RGB } else { for_alpha }], channel));
        }
        // The last result is clamped when it is written, which is soon enough unless something is added to it.
        if self.sums_colors { self.clamped(w, color) } else { color }
    }
}

impl FogKey {
    fn blend(self, w: &mut StageWriter, color: &mut Vec4) {
        let [fog_color @ .., _, density, _, end, scale]: [_; 8] = w.state(BuiltinUniform::Fog, 0);
        let coordinate = w.input(Slot::FOG_COORD);
        let distance = if self.takes_magnitude { w.abs(coordinate) } else { coordinate };
        let factor = match self.mode {
            FogMode::Linear => {
                let remaining = w.sub(end, distance);
                w.mul(remaining, scale)
            }
            FogMode::Exp | FogMode::Exp2 => {
                let depth = w.mul(density, distance);
                let depth = if self.mode == FogMode::Exp2 { w.mul(depth, depth) } else { depth };
                let exponent = w.neg(depth);
                w.exp(exponent)
            }
        };
        let factor = w.saturate(factor);
        for (channel, fog) in color.iter_mut().zip(fog_color) {
            *channel = w.mix(fog, *channel, factor);
        }
    }
}
