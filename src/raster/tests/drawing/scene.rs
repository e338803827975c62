//! A target, a pipeline that passes position and colour through, and random numbers.

use std::sync::Arc;

use tepui_program::Pipeline;
use tepui_raster::*;
use tepui_shader::{Bindings, Builder, Slot, Stage};
use tepui_texel::{ColorSpace, Extent, Image, PixelFormat};

/// A position, then a colour.
pub type Vertex = [[f32; 4]; 2];

pub const ADD: BlendFunction = BlendFunction { equation: Equation::Add, source: Factor::ONE, destination: Factor::ONE };
/// Adds one to a byte.
pub const STEP: [f32; 4] = [1.0 / 255.0; 4];

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, limit: u32) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as u32 % limit
    }

    pub fn one_in(&mut self, count: u32) -> bool {
        self.below(count) == 0
    }

    pub fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * self.below(1 << 20) as f32 / (1 << 20) as f32
    }
}

pub fn pass_through() -> Pipeline {
    let (mut vertex, mut fragment) = (Builder::new(Stage::Vertex), Builder::new(Stage::Fragment));
    for axis in 0..4 {
        for (attribute, output) in [Slot::POSITION, Slot::FRONT_COLOR].into_iter().enumerate() {
            let value = vertex.input(Slot::ATTRIBUTE.vec4(attribute)[axis]);
            vertex.set_output(output.at(axis), value);
        }
        let color = fragment.input(Slot::FRONT_COLOR.at(axis));
        fragment.set_output(Slot::COLOR.at(axis), color);
    }
    Pipeline {
        vertex: Some(Arc::new(vertex.finish())),
        fragment: Some(Arc::new(fragment.finish())),
        ..Pipeline::default()
    }
}

pub fn attributes(vertices: &[Vertex]) -> [AttributeSource<'_>; 2] {
    let bytes: &[u8] = bytemuck::cast_slice(vertices);
    let format = AttributeFormat::floats(4);
    [0, 16].map(|start| {
        AttributeSource::Array(AttributeArray {
            bytes: &bytes[start..],
            first_element: 0,
            stride: 32,
            divisor: 0,
            format,
        })
    })
}

pub struct Scene {
    pub rasterizer: Rasterizer,
    pub links: LinkCache,
    pub pipeline: Pipeline,
    pub state: DrawState,
    pub color: Image,
    pub depth: Image,
    pub captured: Vec<u8>,
}

impl Scene {
    /// The extent's depth is the number of samples.
    pub fn new(extent: Extent) -> Self {
        let viewport = Viewport { width: extent.width, height: extent.height, ..Viewport::default() };
        Self {
            rasterizer: Rasterizer::default(),
            links: LinkCache::default(),
            pipeline: pass_through(),
            state: DrawState { viewport, ..DrawState::default() },
            color: Image::new(PixelFormat::RGBA8, extent).unwrap(),
            depth: Image::new(PixelFormat::DEPTH24_STENCIL8, extent).unwrap(),
            captured: Vec::new(),
        }
    }

    /// One in which drawing with the colour [`STEP`] counts the fragments of each sample.
    pub fn counting(extent: Extent) -> Self {
        let mut scene = Self::new(extent);
        (scene.state.blend.color, scene.state.blended) = (ADD, 1);
        scene
    }

    /// The vertex at a place in the window.
    pub fn at(&self, x: f32, y: f32, color: [f32; 4]) -> Vertex {
        let viewport = self.state.viewport;
        [[2.0 * x / viewport.width as f32 - 1.0, 2.0 * y / viewport.height as f32 - 1.0, 0.0, 1.0], color]
    }

    pub fn pixel(&self, x: u32, y: u32, sample: u32) -> [u8; 4] {
        self.color.view().row(y, sample).as_chunks().0[x as usize]
    }

    fn link(&mut self) -> Arc<LinkedPipeline> {
        let mut key = PipelineKey::new(&self.state, 1);
        key.captures = !self.captured.is_empty();
        self.links.link(&self.pipeline, key).unwrap()
    }

    pub fn run<R>(&mut self, work: impl FnOnce(&mut Rasterizer, &Draw, &mut RenderTarget, &mut [u8]) -> R) -> R {
        let linked = self.link();
        let extent = self.color.extent();
        let mut target = RenderTarget::new(extent.width, extent.height);
        target.multisampled = extent.depth > 1;
        let layers = LayeredImage::Slices(self.color.view_mut());
        target.colors.push(ColorTarget { draw_buffer: 0, layers, space: ColorSpace::Linear });
        target.stencil = match self.depth.format().plain() {
            Some(format) if format.has_stencil() => StencilTarget::InDepthImage,
            _ => StencilTarget::None,
        };
        target.depth = Some(LayeredImage::Slices(self.depth.view_mut()));
        let draw = Draw { linked: &linked, bindings: Bindings { blocks: &[], textures: &[] }, state: &self.state };
        work(&mut self.rasterizer, &draw, &mut target, &mut self.captured)
    }

    /// Adds a draw in the present state to `pass`.
    pub fn record(&mut self, pass: &mut Pass, vertices: &Vertices) {
        pass.bind_pipeline(&self.link(), &self.state).unwrap();
        pass.begin_call();
        pass.draw(vertices, Origins::default()).unwrap();
    }

    pub fn paint(&mut self, pass: &Pass) -> DrawStats {
        self.run(|rasterizer, _, target, captured| {
            rasterizer.paint(pass, Resources::default(), target, &mut [captured])
        })
    }

    pub fn draw_vertices(&mut self, vertices: &Vertices) -> DrawStats {
        let mut pass = Pass::default();
        self.record(&mut pass, vertices);
        self.paint(&pass)
    }

    pub fn draw(&mut self, topology: Topology, vertices: &[Vertex]) -> DrawStats {
        let elements = Elements::Run { first: 0, count: vertices.len() as u32 };
        self.draw_vertices(&Vertices { topology, elements, instances: 1, attributes: &attributes(vertices) })
    }

    pub fn fill(&mut self, depth: f32, color: [f32; 4]) -> DrawStats {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        self.draw(Topology::Quads, &corners.map(|[x, y]| [[x, y, 2.0 * depth - 1.0, 1.0], color]))
    }
}
