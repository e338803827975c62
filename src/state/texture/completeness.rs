//! Texture completeness, and the range of mipmap levels (GL 4.6 sections 8.14.3 and 8.17).

use super::sampler::{Filter, MinFilter, SamplerState};
use super::{StencilMode, Texture, TextureTarget};
use crate::Api;
use std::ops::RangeInclusive;
use tepui_texel::{Channel, Channels};

/// Why a texture cannot be sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IncompleteTexture {
    NoBase,
    Mipmaps,
    Filter,
    RectangleSampler,
}

impl std::fmt::Display for IncompleteTexture {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::NoBase => "its base level is missing or empty, or its cube faces differ",
            Self::Mipmaps => {
                "its GL_TEXTURE_MIN_FILTER needs mipmaps, and a level is missing or differs in size or format"
            }
            Self::Filter => "its format cannot be filtered, so both filters must be nearest",
            Self::RectangleSampler => "its sampler object repeats or uses mipmaps, which a rectangle texture cannot",
        })
    }
}

impl Texture {
    /// The base and maximum level parameters, which immutable storage confines to its levels.
    pub fn level_limits(&self) -> (u32, u32) {
        let (base, max) = (self.parameters.base_level, self.parameters.max_level);
        match &self.immutable {
            Some(storage) => {
                let last = storage.levels.len() as u32 - 1;
                (base.min(last), max.clamp(base.min(last), last))
            }
            None => (base, max),
        }
    }

    /// From the base level to the last that mipmapping would use, whether or not those exist.
    pub fn mipmap_levels(&self) -> Result<RangeInclusive<u32>, IncompleteTexture> {
        let (base, max) = self.level_limits();
        let image = self.faces(base).and_then(|mut faces| faces.next()).ok_or(IncompleteTexture::NoBase)?;
        let interior = self.target.interior(image.extent, image.border);
        if interior.is_empty() {
            return Err(IncompleteTexture::NoBase);
        }
        Ok(base..=(base + self.target.chain_length(interior) - 1).min(max).min(self.target.last_level()))
    }

    /// `mipmap_levels`, if each follows from the one before.
    pub fn complete_mipmaps(&self) -> Result<RangeInclusive<u32>, IncompleteTexture> {
        let levels = self.mipmap_levels()?;
        let mut expected = self.image(*levels.start(), 0).ok_or(IncompleteTexture::NoBase)?.shape;
        let follows = |level| {
            let alike =
                self.faces(level).and_then(|mut faces| faces.next()).is_some_and(|image| image.is_like(&expected));
            expected.extent = self.target.next_extent(expected.extent, expected.border);
            alike
        };
        let complete = !levels.is_empty() && (self.immutable.is_some() || levels.clone().all(follows));
        complete.then_some(levels).ok_or(IncompleteTexture::Mipmaps)
    }

    /// The levels that this sampler state reads, leaving aside whether the format can be filtered.
    pub fn levels_for(&self, sampler: &SamplerState) -> Result<RangeInclusive<u32>, IncompleteTexture> {
        match sampler.min_filter.uses_mipmaps() && !self.target.is_multisample() {
            true => self.complete_mipmaps(),
            false => self.mipmap_levels().map(|levels| *levels.start()..=*levels.start()),
        }
    }

    /// The levels that a shader samples, if the texture is complete. Not for buffer textures.
    pub fn sampled_levels(&self, api: Api, sampler: &SamplerState) -> Result<RangeInclusive<u32>, IncompleteTexture> {
        // GL 4.6 section 8.2: state that the texture itself would refuse, and that bears on sampling.
        let suits_rectangle =
            || sampler.wrap[..2].iter().all(|it| it.only_clamps()) && !sampler.min_filter.uses_mipmaps();
        if self.target == TextureTarget::Rectangle && !suits_rectangle() {
            return Err(IncompleteTexture::RectangleSampler);
        }
        let levels = self.levels_for(sampler)?;
        let base = self.image(*levels.start(), 0).ok_or(IncompleteTexture::NoBase)?;
        let format = &base.format;
        let nearest = sampler.mag_filter == Filter::Nearest
            && matches!(sampler.min_filter, MinFilter::Nearest | MinFilter::NearestMipmapNearest);
        let reads_stencil = format.base == Channels::Stencil
            || format.base == Channels::DepthStencil && self.parameters.stencil_mode == StencilMode::Stencil;
        // ES 3.0 section 3.8.13; OES_depth_texture's unsized formats do filter.
        let raw_es_depth = api == Api::Es3 && format.has(Channel::Depth) && base.is_sized() && !sampler.compares();
        let unfilterable = format.is_integer_color() || reads_stencil || raw_es_depth;
        if unfilterable && !nearest && !self.target.is_multisample() {
            Err(IncompleteTexture::Filter)
        } else {
            Ok(levels)
        }
    }
}
