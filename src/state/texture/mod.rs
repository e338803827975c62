//! Texture objects.

mod binding;
mod buffer_texture;
mod clear;
mod completeness;
mod compressed;
mod copy;
mod copy_image;
mod define;
mod format_query;
mod level;
mod level_query;
mod mipmap;
mod object;
mod observer;
mod paletted;
mod parameters;
mod read_back;
pub mod sampler;
mod storage;
mod target;
mod upload;
mod view;

pub use binding::{ImageTarget, TextureBindings, TextureUnit};
pub(crate) use binding::{query, query_indexed};
pub use copy_image::ImageCorner;
pub use define::ImageRequest;
pub use level::Span;
pub use object::{AstcPrecision, BufferTexels, DepthMode, Immutable, Parameters, StencilMode, Swizzle, Texture};
pub use observer::TextureObserver;
pub use storage::StorageRequest;
pub use target::{CUBE_FACES, Part, TargetPart, TextureTarget};
pub use view::ViewRequest;
