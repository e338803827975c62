//! Contexts, shared objects, and the specification's rules. A call checks everything before it changes anything.

#![forbid(unsafe_code)]

mod api;
pub mod buffer;
mod call;
pub mod capability;
pub mod container;
mod context;
pub mod debug;
pub mod draw;
pub mod egl_image;
pub mod enums;
pub mod error;
pub mod format;
pub mod framebuffer;
pub mod get;
pub mod gl;
mod hazard;
pub mod hint;
pub mod identity;
pub mod image;
pub mod label;
pub mod legacy;
pub mod limits;
pub mod object;
pub mod output;
mod pass;
pub mod program;
pub mod queries;
mod robustness;
mod share;
pub mod surface;
pub mod sync;
pub mod texture;
pub mod transfer;
pub mod transform_feedback;
mod value;
pub mod vertex_array;

pub use api::{Api, Apis, Version};
pub use call::Effect;
pub use context::{Context, ContextConfig};
pub use enums::GlEnum;
pub use error::{Error, ErrorCode, Result};
pub use object::Object;
pub use share::ShareGroup;
pub use surface::{Presenter, Surface, SurfaceFormat};
pub use value::{Answer, Parameter, StateValue};
