//! Texture units, and how a call finds its texture.

use super::sampler::SamplerObject;
use super::{Part, TargetPart, Texture, TextureTarget};
use crate::format::FORMATS;
use crate::image::ImageDesc;
use crate::object::{name_of, unbind};
use crate::transfer::Dimensions;
use crate::value::Queried;
use crate::{Api, Context, GlEnum, Object, Result, StateValue, ensure, gl, limits, queries};
use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cell::{Cell, RefCell};

const TARGETS: usize = TextureTarget::ALL.len();

#[derive(Clone, Default)]
pub struct TextureUnit {
    /// By target. `None` stands for the default texture.
    pub textures: [Option<Object<Texture>>; TARGETS],
    pub sampler: Option<Object<SamplerObject>>,
}

pub struct TextureBindings {
    pub units: Vec<TextureUnit>,
    /// The units from this one on have never been active or had a texture.
    pub(crate) units_used: usize,
    pub(crate) defaults: [Object<Texture>; TARGETS],
    /// The texture last reported as incomplete, so that a loop of draws reports it once.
    pub(crate) last_incomplete: Cell<u32>,
    /// The images that proxy targets accepted, by level.
    pub(super) proxies: RefCell<FxHashMap<(TextureTarget, u32), ImageDesc>>,
}

impl TextureBindings {
    pub(crate) fn new(api: Api) -> Self {
        Self {
            units: vec![TextureUnit::default(); limits::TEXTURE_UNITS],
            units_used: 1,
            defaults: std::array::from_fn(|index| Object::new(0, Texture::new(api, TextureTarget::ALL[index]))),
            last_incomplete: Cell::new(0),
            proxies: RefCell::default(),
        }
    }

    #[inline]
    fn note_use(&mut self, unit: usize) {
        self.units_used = self.units_used.max(unit + 1);
    }

    #[inline]
    pub fn bound(&self, unit: usize, target: TextureTarget) -> &Object<Texture> {
        self.units[unit].textures[target as usize].as_ref().unwrap_or(&self.defaults[target as usize])
    }
}

/// The texture that a call addresses, and which of its images. Under a proxy target the texture plays no part.
pub struct ImageTarget<'a> {
    pub texture: Cow<'a, Object<Texture>>,
    pub at: TargetPart,
}

impl Context {
    #[inline]
    pub fn bound_target(&self, target: u32, accepts: impl Fn(TargetPart) -> bool) -> Result<ImageTarget<'_>> {
        let at = TargetPart::parse(self.api, target, accepts)?;
        Ok(ImageTarget { texture: Cow::Borrowed(self.textures.bound(self.active_texture, at.target)), at })
    }

    pub fn named_target(&self, name: u32, accepts: impl Fn(TargetPart) -> bool) -> Result<ImageTarget<'_>> {
        let texture = self.shared.textures.borrow().find(name)?;
        let at = TargetPart::whole(texture.borrow().target);
        ensure!(accepts(at), InvalidOperation, "{texture} is a {at}, which this call does not take");
        Ok(ImageTarget { texture: Cow::Owned(texture), at })
    }

    /// For level queries: any one image, or a proxy.
    pub fn bound_image(&self, target: u32) -> Result<ImageTarget<'_>> {
        self.bound_target(target, |at| !at.is_whole_cube())
    }

    /// As `bound_image`, by name. A cube map answers with its first face.
    pub fn named_image(&self, name: u32) -> Result<ImageTarget<'_>> {
        self.named_target(name, |_| true)
    }

    /// For `glTexImage`: one image, or a proxy.
    pub fn target_to_define(&self, target: u32, dimensions: Dimensions) -> Result<ImageTarget<'_>> {
        self.bound_target(target, |at| at.target.takes_pixels() && !at.is_whole_cube() && at.dimensions() == dimensions)
    }

    /// For the bound calls that put pixels in or get them out: one image, of these dimensions if they are given.
    #[inline]
    pub fn bound_pixels(&self, target: u32, dimensions: Option<Dimensions>) -> Result<ImageTarget<'_>> {
        self.bound_target(target, |at| has_pixels(at, dimensions) && !at.is_whole_cube())
    }

    /// As `bound_pixels`, by name. A cube map counts as six layers.
    pub fn named_pixels(&self, name: u32, dimensions: Option<Dimensions>) -> Result<ImageTarget<'_>> {
        self.named_target(name, |at| has_pixels(at, dimensions))
    }

    pub fn set_active_texture(&mut self, texture: u32) -> Result<()> {
        let (unit, last) = (texture.wrapping_sub(gl::TEXTURE0) as usize, limits::TEXTURE_UNITS - 1);
        ensure!(
            unit <= last,
            InvalidEnum,
            "texture is {}, but must be GL_TEXTURE0 plus 0 to {last}",
            gl::EnumName(texture)
        );
        self.active_texture = unit;
        self.textures.note_use(unit);
        Ok(())
    }

    #[inline]
    pub fn bind_texture(&mut self, target: TextureTarget, name: u32) -> Result<()> {
        let texture = if name == 0 {
            None
        } else {
            let create = || Texture::new(self.api, target);
            let texture = self.shared.textures.borrow_mut().find_or_create(name, self.unreserved_names(), create)?;
            // An exclusive borrow takes one atomic operation, where a shared one takes two.
            let own = texture.borrow_mut().target;
            ensure!(
                own == target,
                InvalidOperation,
                "{texture} is a {own} for life, so it cannot be bound to {target}"
            );
            Some(texture)
        };
        self.textures.units[self.active_texture].textures[target as usize] = texture;
        Ok(())
    }

    pub fn bind_texture_unit(&mut self, unit: u32, name: u32) -> Result<()> {
        let unit = unit_index(unit)?;
        if name == 0 {
            self.textures.units[unit].textures.fill(None);
        } else {
            let texture = self.shared.textures.borrow().find(name)?;
            let target = texture.borrow().target;
            self.textures.units[unit].textures[target as usize] = Some(texture);
            self.textures.note_use(unit);
        }
        Ok(())
    }

    pub fn bind_sampler(&mut self, unit: u32, name: u32) -> Result<()> {
        let unit = unit_index(unit)?;
        self.textures.units[unit].sampler =
            (name != 0).then(|| self.shared.samplers.borrow().find(name)).transpose()?;
        Ok(())
    }

    /// Unbinds the texture from this context only; other contexts and unbound framebuffers keep it alive.
    pub fn delete_texture(&mut self, name: u32) {
        let Some(texture) = self.shared.textures.borrow_mut().remove(name) else { return };
        let target = texture.borrow().target;
        for unit in &mut self.textures.units {
            unbind(&mut unit.textures[target as usize], &texture);
        }
        self.framebuffers.detach_texture(&texture);
    }

    pub fn delete_sampler(&mut self, name: u32) {
        let Some(sampler) = self.shared.samplers.borrow_mut().remove(name) else { return };
        self.textures.units.iter_mut().for_each(|unit| unbind(&mut unit.sampler, &sampler));
    }
}

#[inline]
fn has_pixels(at: TargetPart, dimensions: Option<Dimensions>) -> bool {
    at.target.takes_pixels() && at.part != Part::Proxy && dimensions.is_none_or(|wanted| at.dimensions() == wanted)
}

fn unit_index(unit: u32) -> Result<usize> {
    crate::error::index_below("unit", unit, limits::TEXTURE_UNITS, "GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS")
}

fn listed_compressed_formats(api: Api) -> impl Iterator<Item = u32> {
    FORMATS.iter().filter(move |format| format.is_listed(api)).map(|format| format.gl)
}

/// What a unit has bound, if `pname` asks for that.
fn unit_binding(context: &Context, pname: u32, unit: usize) -> Queried {
    let (api, textures) = (context.api, &context.textures);
    let target = TextureTarget::ALL.iter().find(|target| target.binding_name() == pname && api.is(target.apis()));
    let sampler =
        || queries!(context, pname, { SAMPLER_BINDING in DESKTOP_ES3 => name_of(&textures.units[unit].sampler) });
    target.map(|target| textures.bound(unit, *target).name().into()).or_else(sampler)
}

/// ARB_direct_state_access asks for the bindings of any unit.
pub(crate) fn query_indexed(context: &Context, pname: u32, index: u32) -> Option<Result<StateValue>> {
    let unit = unit_index(index);
    let binding = unit_binding(context, pname, *unit.as_ref().unwrap_or(&0)).filter(|_| !context.api.is_es())?;
    Some(unit.map(|_| binding))
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    let (api, textures) = (context.api, &context.textures);
    if let Some(binding) = unit_binding(context, pname, context.active_texture) {
        return Some(binding);
    }
    let buffer_texture = || textures.bound(context.active_texture, TextureTarget::Buffer).borrow();
    queries!(context, pname, {
        ACTIVE_TEXTURE => gl::TEXTURE0 as usize + context.active_texture,
        COMPRESSED_TEXTURE_FORMATS => StateValue::from_iter(listed_compressed_formats(api)),
        NUM_COMPRESSED_TEXTURE_FORMATS => listed_compressed_formats(api).count(),
        TEXTURE_BUFFER_DATA_STORE_BINDING in DESKTOP => name_of(&buffer_texture().buffer.range.buffer),
        TEXTURE_BUFFER_FORMAT_ARB in DESKTOP => buffer_texture().buffer.format.gl,
    })
}
