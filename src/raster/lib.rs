//! Vertices to pixels. Clears and draws are recorded in a [`Pass`], which a [`Rasterizer`] paints.
//!
//! The geometry stage turns chunks of vertices into clipped primitives. The fragment stage draws those into bands of
//! rows. Both spread over the thread pool when the work is large, and neither lets the split show in the picture.

mod fragment;
mod geometry;
mod job;
mod lanes;
mod link;
mod paint;
mod pass;
mod state;
mod target;
mod topology;
mod trace;
mod vertices;
mod view_volume;

pub use fragment::{PerPixel, PixelIndex, PixelRect};
pub use job::{Draw, DrawStats};
pub use link::{LinkCache, LinkedPipeline, PipelineKey};
pub use paint::Rasterizer;
pub use pass::{Column, Origins, Pass, Resources, SampleCounter};
pub use state::*;
pub use target::{Attachment, ColorTarget, LayeredImage, RenderTarget, StencilTarget};
pub use topology::Topology;
pub use trace::{Traced, TracedVertex};
pub use vertices::{AttributeArray, AttributeFormat, AttributeSource, ComponentType, Elements, IndexType, Indices};
pub use vertices::{IntegerFetch, Vertices};

pub const MAX_DRAW_BUFFERS: usize = tepui_shader::Slot::COLORS;
/// The number of samples in every multisample image.
pub const SAMPLES: usize = 4;
/// Where the samples lie in a pixel, in eighths from its lower left corner.
pub const SAMPLE_EIGHTHS: [[i32; 2]; SAMPLES] = [[3, 1], [7, 3], [1, 5], [5, 7]];
pub const SUBPIXEL_BITS: u32 = 8;
/// The greatest width and height of a target or viewport.
pub const MAX_SIZE: u32 = 16384;
pub const MAX_POINT_SIZE: f32 = 1024.0;
pub const MAX_LINE_WIDTH: f32 = 255.0;
