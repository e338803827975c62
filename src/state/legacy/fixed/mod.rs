//! The fixed stages as shaders. Each is generated from a key that holds just the state that shapes it; everything
//! else reaches it as uniforms.

mod fragment;
mod lighting;
mod vertex;
mod writer;

pub(super) use lighting::material_input;

use super::coloring::is_fixed_point;
use super::enables::UnitSwitch;
use super::fog::FogSource;
use super::lighting::ColorControl;
use crate::Context;
use crate::capability::Capability;
use crate::framebuffer::FramebufferImages;
use crate::texture::{DepthMode, TextureTarget};
use fragment::{FogKey, FragmentKey, UnitKey};
use std::borrow::Cow;
use std::sync::Arc;
use tepui_program::Pipeline;
use tepui_shader::{Shader, Slot, SlotSet};
use tepui_texel::{Channel, Channels, NumericType};
use vertex::{Epilogue, FogCoord, VertexKey};
use writer::Generated;

/// Generated stages, the one used last first.
struct Cache<K>(Vec<(K, Arc<Generated>)>);

impl<K> Default for Cache<K> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<K: PartialEq> Cache<K> {
    fn get(&mut self, key: K, generate: impl FnOnce(&K) -> Generated) -> Arc<Generated> {
        const KEPT: usize = 64;
        match self.0.iter().position(|(known, _)| *known == key) {
            Some(index) => self.0[..=index].rotate_right(1),
            None => {
                let stage = Arc::new(generate(&key));
                self.0.truncate(KEPT - 1);
                self.0.insert(0, (key, stage));
            }
        }
        self.0[0].1.clone()
    }
}

/// A shader, compared by identity.
struct Same(Arc<Shader>);

impl PartialEq for Same {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

#[derive(Default)]
pub struct FixedStages {
    vertex: Cache<VertexKey>,
    fragment: Cache<FragmentKey>,
    epilogues: Cache<(Same, Epilogue)>,
    /// Those of the draw that was prepared last.
    in_use: Vec<Arc<Generated>>,
    words: Vec<f32>,
}

impl FixedStages {
    /// The contents of the stages' block of uniforms for the draw that is under way.
    pub fn words(&self) -> &[f32] {
        &self.words
    }

    fn put_to_use(&mut self, stage: Arc<Generated>) -> Arc<Shader> {
        let end = stage.uniforms.last().map_or(0, |uniform| uniform.words.end);
        self.words.resize(self.words.len().max(end), 0.0);
        let shader = stage.shader.clone();
        self.in_use.push(stage);
        shader
    }
}

impl Context {
    /// The target that the fixed fragment stage samples on a unit.
    pub(crate) fn fixed_target(&self, unit: usize) -> Option<TextureTarget> {
        Some(match self.legacy.unit_switches[unit].last()? {
            UnitSwitch::Texture1d => TextureTarget::D1,
            UnitSwitch::Texture2d => TextureTarget::D2,
            UnitSwitch::Rectangle => TextureTarget::Rectangle,
            UnitSwitch::Texture3d => TextureTarget::D3,
            UnitSwitch::CubeMap => TextureTarget::Cube,
            _ => return None,
        })
    }

    /// `None` if the unit is off or its texture is incomplete, which comes to the same (GL 3.3 section 3.9.20).
    fn unit_key(&self, unit: usize) -> Option<UnitKey> {
        let target = self.fixed_target(unit)?;
        let object = self.textures.bound(unit, target);
        let (texture, sampler) = (object.borrow(), self.textures.units[unit].sampler.as_ref().map(|it| it.borrow()));
        let sampler = sampler.as_deref().unwrap_or(&texture.sampler);
        let levels = texture.sampled_levels(self.api, sampler).inspect_err(|why| {
            // Leaving a target enabled with no texture bound is how many programs turn texturing off.
            if object.name() != 0 && self.textures.last_incomplete.replace(object.name()) != object.name() {
                self.warn(crate::debug::MessageType::Other, format!("unit {unit} ignores {object}, because {why}"));
            }
        });
        let format = &texture.image(*levels.ok()?.start(), 0)?.format;
        let base = match texture.parameters.depth_mode {
            _ if format.is_color() => format.base,
            DepthMode::Red => Channels::Red,
            DepthMode::Luminance => Channels::Luminance,
            DepthMode::Intensity => Channels::Intensity,
            DepthMode::Alpha => Channels::Alpha,
        };
        let compares = format.has(Channel::Depth) && sampler.compares();
        let is_normalized = matches!(format.texel().kind(), NumericType::Unorm | NumericType::Snorm);
        Some(UnitKey { target, compares, is_normalized, combiners: self.legacy.environments[unit].combiners_for(base) })
    }

    fn fragment_key(&self, targets: &FramebufferImages, follows_fixed_stage: bool) -> FragmentKey {
        let legacy = &*self.legacy;
        let has_specular = follows_fixed_stage
            && self.enables.get(Capability::Lighting)
            && legacy.lighting.color_control == ColorControl::SeparateSpecular;
        let takes_magnitude = follows_fixed_stage && legacy.fog.source == FogSource::Depth;
        FragmentKey {
            units: std::array::from_fn(|unit| self.unit_key(unit)),
            sums_colors: has_specular || self.enables.get(Capability::ColorSum),
            fog: self.enables.get(Capability::Fog).then_some(FogKey { mode: legacy.fog.mode, takes_magnitude }),
            clamps: legacy.clamps.fragment.applies(is_fixed_point(targets)),
        }
    }

    pub(crate) fn load_fixed_uniforms(&mut self) {
        let mut words = std::mem::take(&mut self.legacy.fixed.words);
        for uniform in self.legacy.fixed.in_use.iter().flat_map(|stage| &stage.uniforms) {
            self.write_builtin_uniform(uniform.state, uniform.element, &mut words[uniform.words.clone()]);
        }
        self.legacy.fixed.words = words;
    }

    /// Gives a program's pipeline the stages that it lacks. Without `targets` no fragment is made. `varying` has a bit
    /// for each material attribute that the vertices give.
    pub(crate) fn complete_pipeline(
        &mut self,
        pipeline: &mut Cow<Pipeline>,
        targets: Option<&FramebufferImages>,
        varying: u64,
    ) {
        self.legacy.fixed.in_use.clear();
        self.legacy.fixed.words.clear();
        let is_last_stage_fixed = pipeline.vertex.is_none() && pipeline.geometry.is_none();
        let (mut units, mut fog) = (u8::MAX, FogCoord::Distance);
        if let Some(targets) = targets.filter(|_| pipeline.fragment.is_none()) {
            let key = self.fragment_key(targets, is_last_stage_fixed);
            if is_last_stage_fixed {
                (units, fog) = (key.unit_bits(), FogCoord::EyeZ);
            }
            let stage = self.legacy.fixed.fragment.get(key, FragmentKey::generate);
            pipeline.to_mut().fragment = Some(self.legacy.fixed.put_to_use(stage));
        }
        if pipeline.vertex.is_none() {
            let key = self.vertex_key(units, fog, varying);
            let stage = self.legacy.fixed.vertex.get(key, VertexKey::generate);
            pipeline.to_mut().vertex = Some(self.legacy.fixed.put_to_use(stage));
        } else {
            self.append_epilogue(pipeline);
        }
    }

    fn append_epilogue(&mut self, pipeline: &mut Cow<Pipeline>) {
        let has_geometry = pipeline.geometry.is_some();
        let Some(shader) = pipeline.geometry.as_ref().map(|(shader, _)| shader).or(pipeline.vertex.as_ref()) else {
            return;
        };
        let clips_itself = !(*shader.outputs() & SlotSet::range(Slot::CLIP_DISTANCE, Slot::CLIP_DISTANCES)).is_empty();
        let epilogue = Epilogue {
            clip_planes: if clips_itself { 0 } else { self.enabled_clip_planes() },
            edge_flag: !has_geometry && self.outlines_polygons(),
        };
        if epilogue != Epilogue::default() {
            let key = (Same(shader.clone()), epilogue);
            let stage = self.legacy.fixed.epilogues.get(key, |(Same(shader), epilogue)| epilogue.append_to(shader));
            let (shader, pipeline) = (self.legacy.fixed.put_to_use(stage), pipeline.to_mut());
            match &mut pipeline.geometry {
                Some((last, _)) => *last = shader,
                None => pipeline.vertex = Some(shader),
            }
        }
    }
}
