//! Texture lookups for a batch of lanes (OpenGL 4.6, sections 8.13 to 8.15 and 8.23).
//!
//! A lane's result depends on its own coordinates and those of its quad, never on the other lanes, the vector width or
//! what is cached.

mod batch;
mod blocks;
mod bound;
pub(crate) mod cache;
mod cube;
mod describe;
mod descriptor;
mod filter;
mod footprint;
mod gather;
mod level_image;
mod lod;
mod lookup;
mod lookup_2d;
mod request;
mod sampler;
mod shader_texture;
mod wrap;

pub use crate::Filter;
pub use crate::srgb::linear_values as srgb_table;
pub use bound::BoundTexture;
pub use cache::{DecodedImage, WriteMark, cache_budget, snapshot};
pub use descriptor::{ChannelForm, ChannelKey, SamplerKey, TextureDescriptor, TextureParameters};
pub use lookup::LookupScratch;
pub use request::{ALL_CHANNELS, Lod, SampleRequest};
pub use sampler::{Compare, DepthMode, MAX_ANISOTROPY, MAX_LOD_BIAS, Sampler, Swizzle, TextureKind, TextureView, Wrap};
pub use shader_texture::ShaderTexture;

#[cfg(test)]
mod tests;
