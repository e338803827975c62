//! Links the shaders of a pipeline for one draw state: which outputs each computes, and where the next reads them.

use std::ops::Range;
use std::sync::Arc;

use tepui_base::FloatGuard;
use tepui_program::{Capture, GeometryLayout, Pipeline};
use tepui_shader::{CompiledShader, InterpolationSets, Shader, Slot, SlotSet};

use crate::topology::output_topology;
use crate::{ColorState, DrawState, MAX_DRAW_BUFFERS, PointShape, PolygonMode, Vertices};

const FRONT_COLORS: SlotSet = SlotSet::range(Slot::FRONT_COLOR, 8);
const LEGACY_COLORS: SlotSet = SlotSet::range(Slot::FRONT_COLOR, 16);
const TEX_COORDS: SlotSet = SlotSet::range(Slot::TEX_COORD, 4 * Slot::TEX_COORDS);
/// In operations.
const LONG_SHADER: usize = 256;
/// How many take as long as a plain pixel.
const OPERATIONS_A_PIXEL: usize = 16;

/// The part of a draw's state that decides what its shaders must compute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PipelineKey {
    /// Transform feedback records this draw.
    pub captures: bool,
    /// The colours and texture coordinates of the compatibility profile, for [`Rasterizer::trace`](crate::Rasterizer).
    pub traces: bool,
    rasterizes: bool,
    draw_buffers: u8,
    second_color: bool,
    alpha: bool,
    clip_distances: u8,
    point_size: bool,
    edge_flags: bool,
    replaced_coords: u8,
    colors: ColorState,
}

impl PipelineKey {
    /// `draw_buffers` has a bit for each draw buffer that has an image.
    pub fn new(state: &DrawState, draw_buffers: u8) -> Self {
        let open = (0..MAX_DRAW_BUFFERS).filter(|&index| state.masked_channels[index] & 15 != 15);
        Self {
            captures: false,
            traces: false,
            rasterizes: !state.discard,
            draw_buffers: draw_buffers & open.fold(0, |bits, index| bits | 1 << index),
            second_color: state.blended != 0 && state.blend.reads_second_source(),
            alpha: state.alpha_test.is_some() || state.multisample.alpha_to_coverage,
            clip_distances: state.clip.distances,
            point_size: state.points.size_from_shader,
            edge_flags: state.polygons.modes != [PolygonMode::Fill; 2],
            replaced_coords: if state.points.shape == PointShape::Sprite { state.points.replaced_coords } else { 0 },
            colors: state.colors,
        }
    }

    fn fragment_outputs(&self) -> SlotSet {
        let mut wanted = SlotSet::range(Slot::DEPTH, 1);
        wanted.extend(set_bits(self.draw_buffers).flat_map(|index| Slot::COLOR.vec4(index)));
        if self.draw_buffers != 0 {
            wanted.extend(Slot::BROADCAST_COLOR.vec4(0));
        }
        if self.alpha {
            wanted.extend([Slot::BROADCAST_COLOR.at(3), Slot::COLOR.at(3)]);
        }
        if self.second_color {
            wanted.extend(Slot::SECOND_COLOR.vec4(0));
        }
        wanted
    }

    /// What the last vertex stage must give to clipping, rasterizing and a fragment shader that reads `varyings`.
    fn vertex_outputs(&self, varyings: SlotSet) -> SlotSet {
        let mut wanted = varyings | SlotSet::range(Slot::POSITION, 4);
        if self.traces {
            wanted = wanted | FRONT_COLORS | TEX_COORDS | SlotSet::range(Slot::FOG_COORD, 1);
        }
        if self.colors.two_sided {
            wanted.extend((wanted & FRONT_COLORS).iter().map(back_color));
        }
        wanted.extend(set_bits(self.clip_distances).map(|index| Slot::CLIP_DISTANCE.at(index)));
        wanted.extend(self.point_size.then_some(Slot::POINT_SIZE));
        wanted.extend(self.edge_flags.then_some(Slot::EDGE_FLAG));
        wanted.insert(Slot::LAYER);
        wanted
    }
}

fn set_bits(bits: u8) -> impl Iterator<Item = usize> {
    (0..8).filter(move |index| bits >> index & 1 != 0)
}

pub(crate) fn back_color(front: Slot) -> Slot {
    Slot::BACK_COLOR.at(front.index() - Slot::FRONT_COLOR.index())
}

/// The value of a varying that no stage writes: (0, 0, 0, 1) for the vectors of the compatibility profile.
pub(crate) fn unwritten(slot: Slot) -> f32 {
    let is_last =
        |first: Slot, set: SlotSet| set.contains(slot) && (slot.index() - first.index() + 1).is_multiple_of(4);
    f32::from(is_last(Slot::FRONT_COLOR, LEGACY_COLORS) || is_last(Slot::TEX_COORD, TEX_COORDS))
}

/// The words that are kept of each vertex after a stage. The position comes first.
#[derive(Debug)]
pub(crate) struct VertexLayout {
    pub slots: Vec<Slot>,
    /// A multiple of four.
    pub stride: usize,
    words: [Option<u8>; Slot::ATTRIBUTE.index()],
    /// The words that are clamped to [0, 1].
    pub clamped: Range<usize>,
}

impl VertexLayout {
    fn new(outputs: SlotSet, colors: ColorState) -> Self {
        let kept = (outputs | SlotSet::range(Slot::POSITION, 4)) & SlotSet::range(Slot(0), Slot::ATTRIBUTE.index());
        let slots: Vec<Slot> = kept.iter().collect();
        let mut words = [None; _];
        for (word, slot) in slots.iter().enumerate() {
            words[slot.index()] = Some(word as u8);
        }
        let before = |slot: Slot| slots.partition_point(|&other| other < slot);
        let clamped =
            if colors.clamp_vertex { before(Slot::FRONT_COLOR)..before(Slot::BACK_COLOR.at(8)) } else { 0..0 };
        Self { stride: slots.len().next_multiple_of(4), words, clamped, slots }
    }

    #[inline]
    pub fn word(&self, slot: Slot) -> Option<usize> {
        self.words.get(slot.index()).copied().flatten().map(usize::from)
    }
}

#[derive(Debug)]
pub(crate) struct VertexStage {
    pub program: Arc<CompiledShader>,
    pub layout: VertexLayout,
}

impl VertexStage {
    fn new(shader: &Shader, wanted: &SlotSet, colors: ColorState) -> Self {
        let program = shader.program(wanted);
        Self { layout: VertexLayout::new(*program.outputs(), colors), program }
    }
}

/// An attribute that the vertex shader reads, with the input row of each component that it reads.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AttributeUse {
    pub number: usize,
    pub rows: [Option<u16>; 4],
}

/// An input row of the fragment shader, and its word in a vertex for front faces, then for back faces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Varying {
    pub row: u16,
    pub words: [u16; 2],
}

/// Fragment inputs other than varyings that are perspective-correct at the pixel centre.
#[derive(Clone, Copy, Debug)]
pub(crate) enum SpecialInputs {
    Flat(Varying),
    Shaped {
        varying: Varying,
        perspective: bool,
        centroid: bool,
    },
    FragCoord {
        row: u16,
        axis: u8,
    },
    FrontFacing {
        row: u16,
    },
    PrimitiveId {
        row: u16,
    },
    /// A row that no vertex gives, and that has to be filled again because sprites override it.
    Unwritten {
        row: u16,
        slot: Slot,
    },
    /// For a point, one of (s, t, 0, 1). It overrides what came before.
    Sprite {
        row: u16,
        axis: u8,
    },
}

#[derive(Debug)]
pub(crate) struct FragmentStage {
    pub program: Arc<CompiledShader>,
    /// Runs of up to four varyings whose rows and words are consecutive: the first of each, and how many it has.
    pub smooth: Vec<(Varying, u16)>,
    pub specials: Vec<SpecialInputs>,
    /// Rows that no vertex gives, with their slots.
    pub constants: Vec<(usize, Slot)>,
    /// The first slot of the colour that each draw buffer gets.
    pub colors: [Option<Slot>; MAX_DRAW_BUFFERS],
    /// The shader loops or is long, so the count of pixels says little about the time of a draw.
    pub may_be_slow: bool,
    pub loops: bool,
    /// Roughly how many plain pixels the shader adds to the cost of each.
    pub pixel_cost: usize,
}

/// A pipeline made ready for draws of the same [`PipelineKey`].
#[derive(Debug)]
pub struct LinkedPipeline {
    pub(crate) vertex: VertexStage,
    pub(crate) attribute_uses: Vec<AttributeUse>,
    pub(crate) geometry: Option<(VertexStage, GeometryLayout)>,
    pub(crate) fragment: Option<FragmentStage>,
    /// For each transform feedback buffer, the words that it records.
    pub(crate) captures: Vec<Vec<Option<usize>>>,
    /// The words of the clip distances that cut.
    pub(crate) clip_distances: Vec<usize>,
    /// The words that are linear in window coordinates.
    pub(crate) window_linear: Vec<usize>,
    /// No shader counts vertices or primitives, or can run away, so draws may be joined.
    pub(crate) merges_draws: bool,
    pub(crate) vertices_may_be_slow: bool,
    loops: bool,
    samplers: Vec<u16>,
    key: PipelineKey,
    /// Keeps the shaders alive, so their addresses stay theirs while this is cached.
    source: Pipeline,
}

impl LinkedPipeline {
    fn new(pipeline: &Pipeline, vertex_shader: &Shader, key: PipelineKey) -> Self {
        let fragment_shader = pipeline.fragment.as_ref().filter(|_| key.rasterizes);
        let fragment_program = fragment_shader.map(|shader| shader.program(&key.fragment_outputs()));
        let captures: &[Capture] = if key.captures { &pipeline.captures } else { &[] };

        let varyings = fragment_program.as_ref().map_or(SlotSet::EMPTY, |program| *program.input_slots());
        let mut wanted = if key.rasterizes { key.vertex_outputs(varyings) } else { SlotSet::EMPTY };
        wanted.extend(captures.iter().flat_map(|capture| capture.slots.iter().copied()));
        let geometry = (pipeline.geometry.as_ref())
            .map(|(shader, layout)| (VertexStage::new(shader, &wanted, key.colors), *layout));
        let wanted = geometry.as_ref().map_or(wanted, |(stage, _)| *stage.program.input_slots());
        let vertex = VertexStage::new(vertex_shader, &wanted, key.colors);

        let layout = &geometry.as_ref().map_or(&vertex, |(stage, _)| stage).layout;
        let interpolation = fragment_shader.map(|shader| *shader.interpolation()).unwrap_or_default();
        let mut window_linear = interpolation.no_perspective;
        window_linear.extend((window_linear & FRONT_COLORS).iter().map(back_color));
        let fragment = fragment_program.map(|program| FragmentStage::new(program, layout, &interpolation, &key));

        let programs = [
            Some(&vertex.program),
            geometry.as_ref().map(|(stage, _)| &stage.program),
            fragment.as_ref().map(|stage| &stage.program),
        ];
        let mut samplers: Vec<u16> =
            programs.iter().flatten().flat_map(|program| program.samplers()).copied().collect();
        samplers.sort_unstable();
        samplers.dedup();
        let distances = set_bits(key.clip_distances).map(|index| Slot::CLIP_DISTANCE.at(index));
        let loops = programs.iter().flatten().any(|program| program.most_operations().is_none());
        let counts = |program: &&Arc<CompiledShader>| {
            [Slot::VERTEX_ID, Slot::PRIMITIVE_ID].into_iter().any(|slot| program.input_slots().contains(slot))
        };
        Self {
            merges_draws: !loops && geometry.is_none() && !programs.iter().flatten().any(counts),
            vertices_may_be_slow: programs[..2].iter().flatten().any(|program| may_be_slow(program)),
            loops,
            attribute_uses: attribute_uses(&vertex.program),
            captures: captures.iter().map(|list| list.slots.iter().map(|&slot| layout.word(slot)).collect()).collect(),
            clip_distances: distances.filter_map(|slot| layout.word(slot)).collect(),
            window_linear: window_linear.iter().filter_map(|slot| layout.word(slot)).collect(),
            vertex,
            geometry,
            fragment,
            samplers,
            key,
            source: pipeline.clone(),
        }
    }

    #[inline]
    fn serves(&self, pipeline: &Pipeline, key: &PipelineKey) -> bool {
        let addresses = |pipeline: &Pipeline| {
            [pipeline.vertex.as_ref(), pipeline.geometry.as_ref().map(|(shader, _)| shader), pipeline.fragment.as_ref()]
                .map(|shader| shader.map(Arc::as_ptr))
        };
        addresses(&self.source) == addresses(pipeline)
            && self.key == *key
            && (!key.captures || self.source.captures == pipeline.captures)
    }

    /// The numbers of the attributes that are read.
    pub fn attributes(&self) -> impl Iterator<Item = usize> + Clone {
        self.attribute_uses.iter().map(|attribute| attribute.number)
    }

    /// The samplers that any stage uses, in rising order.
    pub fn samplers(&self) -> &[u16] {
        &self.samplers
    }

    pub fn geometry_layout(&self) -> Option<GeometryLayout> {
        self.geometry.as_ref().map(|(_, layout)| *layout)
    }

    /// Whether a shader has a loop, in which it might run away.
    pub fn loops(&self) -> bool {
        self.loops
    }

    /// The most vertices that transform feedback could record of a draw.
    pub fn most_vertices(&self, vertices: &Vertices) -> usize {
        let (topology, emitted) = match &self.geometry {
            Some((_, layout)) => (output_topology(layout), output_topology(layout).primitives(layout.max_vertices)),
            None => (vertices.topology, 1),
        };
        let factors = [vertices.elements.count(), vertices.instances, emitted];
        factors.into_iter().fold(topology.corners(), |product, factor| product.saturating_mul(factor as usize))
    }

    /// The layout of the vertices that reach clipping.
    pub(crate) fn layout(&self) -> &VertexLayout {
        &self.geometry.as_ref().map_or(&self.vertex, |(stage, _)| stage).layout
    }
}

fn may_be_slow(program: &CompiledShader) -> bool {
    program.most_operations().is_none_or(|operations| operations > LONG_SHADER)
}

/// The pipelines that were linked lately, the last one used first.
#[derive(Default)]
pub struct LinkCache(Vec<Arc<LinkedPipeline>>);

impl LinkCache {
    /// `None` if the pipeline has no vertex stage.
    pub fn link(&mut self, pipeline: &Pipeline, key: PipelineKey) -> Option<Arc<LinkedPipeline>> {
        const KEPT: usize = 32;
        if let Some(index) = self.0.iter().position(|linked| linked.serves(pipeline, &key)) {
            self.0[..=index].rotate_right(1);
        } else {
            let _guard = FloatGuard::new();
            let linked = LinkedPipeline::new(pipeline, pipeline.vertex.as_ref()?, key);
            self.0.truncate(KEPT - 1);
            self.0.insert(0, Arc::new(linked));
        }
        self.0.first().cloned()
    }
}

fn attribute_uses(program: &CompiledShader) -> Vec<AttributeUse> {
    let mut uses: Vec<AttributeUse> = Vec::new();
    for (row, input) in program.inputs().iter().enumerate() {
        let Some(scalar) = offset_in(input.slot, Slot::ATTRIBUTE, 4 * Slot::ATTRIBUTES) else { continue };
        let number = scalar / 4;
        let mut attribute =
            uses.pop_if(|last| last.number == number).unwrap_or(AttributeUse { number, rows: [None; 4] });
        attribute.rows[scalar % 4] = Some(row as u16);
        uses.push(attribute);
    }
    uses
}

pub(crate) fn offset_in(slot: Slot, first: Slot, count: usize) -> Option<usize> {
    slot.index().checked_sub(first.index()).filter(|&offset| offset < count)
}

impl FragmentStage {
    fn new(
        program: Arc<CompiledShader>,
        layout: &VertexLayout,
        interpolation: &InterpolationSets,
        key: &PipelineKey,
    ) -> Self {
        let writes = |first: Slot| first.vec4(0).iter().any(|&slot| program.outputs().contains(slot));
        let colors = std::array::from_fn(|index| {
            [Slot::BROADCAST_COLOR, Slot::COLOR.at(4 * index)].into_iter().find(|&first| writes(first))
        });
        let operations = program.most_operations();
        let mut stage = Self {
            program: program.clone(),
            smooth: vec![],
            specials: vec![],
            constants: vec![],
            colors,
            may_be_slow: may_be_slow(&program),
            loops: operations.is_none(),
            pixel_cost: operations.unwrap_or(LONG_SHADER) / OPERATIONS_A_PIXEL,
        };
        for (row, input) in program.inputs().iter().enumerate() {
            stage.add_input(row as u16, input.slot, layout, interpolation, key.colors);
            let replaced = offset_in(input.slot, Slot::TEX_COORD, 4 * Slot::TEX_COORDS)
                .filter(|scalar| key.replaced_coords >> (scalar / 4) & 1 != 0);
            if let Some(scalar) = replaced.or(offset_in(input.slot, Slot::POINT_COORD, 2)) {
                if let Some((_, slot)) = stage.constants.pop_if(|&mut (constant, _)| constant == row) {
                    stage.specials.push(SpecialInputs::Unwritten { row: row as u16, slot });
                }
                stage.specials.push(SpecialInputs::Sprite { row: row as u16, axis: scalar as u8 % 4 });
            }
        }
        stage
    }

    fn add_input(
        &mut self,
        row: u16,
        slot: Slot,
        layout: &VertexLayout,
        interpolation: &InterpolationSets,
        colors: ColorState,
    ) {
        let is_color = FRONT_COLORS.contains(slot);
        let front = layout.word(slot);
        let back = if is_color && colors.two_sided { layout.word(back_color(slot)) } else { None };
        let Some((front, back)) = front.or(back).zip(back.or(front)) else {
            match offset_in(slot, Slot::FRAG_COORD, 4) {
                Some(axis) => self.specials.push(SpecialInputs::FragCoord { row, axis: axis as u8 }),
                None if slot == Slot::FRONT_FACING => self.specials.push(SpecialInputs::FrontFacing { row }),
                None if slot == Slot::PRIMITIVE_ID => self.specials.push(SpecialInputs::PrimitiveId { row }),
                None => self.constants.push((row.into(), slot)),
            }
            return;
        };
        let varying = Varying { row, words: [front as u16, back as u16] };
        let follows_shade_model = is_color && !interpolation.qualified.contains(slot);
        let is_integer = slot == Slot::PRIMITIVE_ID || slot == Slot::LAYER;
        let perspective = !interpolation.no_perspective.contains(slot);
        let centroid = interpolation.centroid.contains(slot);
        if interpolation.flat.contains(slot) || is_integer || (follows_shade_model && colors.flat) {
            self.specials.push(SpecialInputs::Flat(varying));
        } else if perspective && !centroid {
            let follows = |(first, count): &&mut (Varying, u16)| {
                *count < 4 && (first.row + *count, first.words.map(|word| word + *count)) == (row, varying.words)
            };
            match self.smooth.last_mut().filter(follows) {
                Some((_, count)) => *count += 1,
                None => self.smooth.push((varying, 1)),
            }
        } else {
            self.specials.push(SpecialInputs::Shaped { varying, perspective, centroid });
        }
    }
}
