//! Framebuffers: which images a draw, clear, blit or read goes to.

mod attach;
mod bindings;
mod blit;
mod buffers;
mod clear;
mod object;
mod queries;
mod read;
mod renderbuffer;
mod targets;

pub use attach::{AttachmentPoint, TextureSelection};
pub use bindings::{FramebufferBindings, FramebufferTarget};
pub use clear::ClearValue;
pub use object::{Attached, ColorBuffer, Framebuffer, FramebufferIn, FramebufferUse, Layer, Renderbuffer};
pub(crate) use queries::query;
pub use read::Readout;
pub(crate) use renderbuffer::sample_count;
pub use targets::{AttachedImages, FramebufferImages};
