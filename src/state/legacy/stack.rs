//! The attribute stacks (GL 3.3 section 6.1.20, and the last column of its state tables).

use super::coloring::{Clamps, Coloring};
use super::current::{Current, attribute};
use super::environment::Environment;
use super::evaluator::Grid;
use super::fog::Fog;
use super::lighting::Lighting;
use super::limits::{ATTRIBUTE_STACK_DEPTH, TEXTURE_COORDS};
use super::pixels::position::RasterPosition;
use super::pixels::transfer::TransferModes;
use super::points::Points;
use super::switches::UnitSwitches;
use super::texgen::Generators;
use super::transform::Transform;
use crate::buffer::{Buffer, BufferTarget};
use crate::capability::{Capability, Enables};
use crate::draw::Settings;
use crate::framebuffer::{ColorBuffer, Framebuffer};
use crate::hint::Hints;
use crate::object::{Kind, Names};
use crate::output::Output;
use crate::query::Queried;
use crate::texture::sampler::SamplerState;
use crate::texture::{Parameters, Texture, TextureTarget, TextureUnit};
use crate::transfer::PixelStore;
use crate::vertex_array::VertexArray;
use crate::{Context, GlEnum, Object, Result, ensure, gl, gl_error, limits, queries};

/// The groups that hold a switch.
fn groups_of(capability: Capability) -> u32 {
    use Capability::*;
    let is_among = |first: Capability, last: Capability| (first as u8..=last as u8).contains(&(capability as u8));
    let own_group = match capability {
        DebugOutput | DebugOutputSynchronous | PrimitiveRestart | PrimitiveRestartFixedIndex => return 0,
        RasterizerDiscard => return gl::TRANSFORM_BIT,
        AlphaTest | Blend | ColorLogicOp | Dither | FramebufferSrgb | IndexLogicOp => gl::COLOR_BUFFER_BIT,
        CullFace | PolygonOffsetFill | PolygonOffsetLine | PolygonOffsetPoint => gl::POLYGON_BIT,
        PolygonSmooth | PolygonStipple => gl::POLYGON_BIT,
        Multisample | SampleAlphaToCoverage | SampleAlphaToOne | SampleCoverage | SampleMask => gl::MULTISAMPLE_BIT,
        DepthClamp | Normalize | RescaleNormal => gl::TRANSFORM_BIT,
        ColorMaterial | Lighting => gl::LIGHTING_BIT,
        ColorSum | Fog => gl::FOG_BIT,
        LineSmooth | LineStipple => gl::LINE_BIT,
        PointSmooth | PointSprite => gl::POINT_BIT,
        AutoNormal => gl::EVAL_BIT,
        DepthTest => gl::DEPTH_BUFFER_BIT,
        ScissorTest => gl::SCISSOR_BIT,
        StencilTest => gl::STENCIL_BUFFER_BIT,
        _ if is_among(ClipDistance0, ClipDistance7) => gl::TRANSFORM_BIT,
        _ if is_among(Light0, Light7) => gl::LIGHTING_BIT,
        _ if is_among(Map1Color4, Map2Vertex4) => gl::EVAL_BIT,
        _ => 0,
    };
    own_group | gl::ENABLE_BIT
}

/// Whether the object's name is still its own.
fn is_alive<T: Kind>(object: &Object<T>, names: &Names<T>) -> bool {
    names.get(object.name()) == Some(object)
}

struct SavedTextures {
    active: usize,
    units: Vec<TextureUnit>,
    objects: Vec<(Object<Texture>, SamplerState, Parameters)>,
}

/// Server state. What is cheap to copy is there whatever the mask says.
pub struct SavedAttributes {
    mask: u32,
    clamps: Clamps,
    coloring: Coloring,
    current: Current,
    draw_buffers: (Object<Framebuffer>, [ColorBuffer; limits::DRAW_BUFFERS]),
    enables: Enables,
    environments: Vec<Environment>,
    fog: Fog,
    generators: [Generators; TEXTURE_COORDS],
    grids: [Grid; 3],
    hints: Hints,
    lighting: Lighting,
    list_base: u32,
    output: Output,
    points: Points,
    raster: RasterPosition,
    read_buffer: (Object<Framebuffer>, ColorBuffer),
    settings: Settings,
    textures: Option<SavedTextures>,
    transfer: (TransferModes, [f32; 2]),
    transform: Transform,
    unit_switches: [UnitSwitches; TEXTURE_COORDS],
}

struct SavedArrays {
    name: u32,
    object: Box<VertexArray>,
    client_active_texture: usize,
    restart_index: u32,
    enables: Enables,
}

struct SavedClientAttributes {
    stores: Option<[PixelStore; 2]>,
    arrays: Option<SavedArrays>,
    buffers: Vec<(BufferTarget, Option<Object<Buffer>>)>,
}

#[derive(Default)]
pub struct Stacks {
    server: Vec<SavedAttributes>,
    client: Vec<SavedClientAttributes>,
}

fn check_room<T>(stack: &[T]) -> Result<()> {
    ensure!(stack.len() < ATTRIBUTE_STACK_DEPTH, StackOverflow, "the stack is full, with {} entries", stack.len());
    Ok(())
}

fn pop<T>(stack: &mut Vec<T>) -> Result<T> {
    stack.pop().ok_or_else(|| gl_error!(StackUnderflow, "the stack is empty"))
}

impl Context {
    pub fn push_attributes(&mut self, mask: u32) -> Result<()> {
        check_room(&self.legacy.stacks.server)?;
        let saved = self.save_attributes(mask);
        self.legacy.stacks.server.push(saved);
        Ok(())
    }

    pub fn pop_attributes(&mut self) -> Result<()> {
        let saved = pop(&mut self.legacy.stacks.server)?;
        self.restore_attributes(saved);
        Ok(())
    }

    /// `glXCopyContext`: takes what another context saved, but for the state that belongs to its objects.
    pub fn adopt_attributes(&mut self, mut saved: SavedAttributes) {
        let own = &self.framebuffers.default;
        if saved.draw_buffers.0.name() != 0 {
            saved.draw_buffers.1 = own.borrow().draw_buffers;
        }
        if saved.read_buffer.0.name() != 0 {
            saved.read_buffer.1 = own.borrow().read_buffer;
        }
        (saved.draw_buffers.0, saved.read_buffer.0) = (own.clone(), own.clone());
        saved.textures.iter_mut().for_each(|textures| textures.objects.clear());
        self.restore_attributes(saved);
    }

    pub fn save_attributes(&mut self, mask: u32) -> SavedAttributes {
        self.store_tracked_materials();
        let (legacy, draw, read) = (&*self.legacy, &self.framebuffers.draw, &self.framebuffers.read);
        let has_textures = mask & gl::TEXTURE_BIT != 0;
        SavedAttributes {
            mask,
            clamps: legacy.clamps,
            coloring: legacy.coloring.clone(),
            current: self.current.clone(),
            draw_buffers: (draw.clone(), draw.borrow().draw_buffers),
            enables: self.enables,
            environments: legacy.environments[..if has_textures { limits::TEXTURE_UNITS } else { TEXTURE_COORDS }]
                .into(),
            fog: legacy.fog.clone(),
            generators: legacy.generators,
            grids: legacy.evaluators.grids,
            hints: self.hints,
            lighting: legacy.lighting.clone(),
            list_base: legacy.lists.base,
            output: self.output.clone(),
            points: legacy.points.clone(),
            raster: legacy.raster,
            read_buffer: (read.clone(), read.borrow().read_buffer),
            settings: self.settings,
            textures: has_textures.then(|| self.save_textures()),
            transfer: (legacy.transfer.modes, legacy.transfer.zoom),
            transform: legacy.transform.clone(),
            unit_switches: legacy.unit_switches,
        }
    }

    fn save_textures(&self) -> SavedTextures {
        let units = &self.textures.units;
        let named = units.iter().flat_map(|unit| unit.textures.iter().flatten());
        let defaults = TextureTarget::ALL.iter().filter_map(|&target| {
            Some(self.textures.bound(units.iter().position(|unit| unit.textures[target as usize].is_none())?, target))
        });
        let objects = named.chain(defaults).map(|it| (it.clone(), it.borrow().sampler, it.borrow().parameters));
        SavedTextures { active: self.active_texture, units: units.clone(), objects: objects.collect() }
    }

    fn restore_attributes(&mut self, saved: SavedAttributes) {
        self.store_tracked_materials();
        for &capability in Capability::ALL.iter().filter(|&&capability| groups_of(capability) & saved.mask != 0) {
            self.enables.set(capability, saved.enables.get(capability));
        }
        if saved.mask & groups_of(Capability::Blend) != 0 {
            self.enables.blend = saved.enables.blend;
        }
        for position in super::set_bits(saved.mask.into()) {
            self.restore_group(1 << position, &saved);
        }
    }

    fn restore_group(&mut self, group: u32, saved: &SavedAttributes) {
        let Context { legacy, output, settings, current, .. } = self;
        macro_rules! restore {
            ($to:expr, $from:expr => $($field:ident),+) => {{ $($to.$field.clone_from(&$from.$field);)+ }};
        }
        match group {
            gl::ACCUM_BUFFER_BIT => restore!(legacy.coloring, saved.coloring => clear_accumulation),
            gl::COLOR_BUFFER_BIT => {
                restore!(legacy.coloring, saved.coloring => alpha_test, clear_index, index_mask);
                restore!(legacy.clamps, saved.clamps => fragment, read);
                restore!(output, saved.output => color_masks, clear_color);
                restore!(settings, saved.settings => blend);
                saved.draw_buffers.0.borrow_mut().draw_buffers = saved.draw_buffers.1;
            }
            gl::CURRENT_BIT => {
                current.values[..attribute::MATERIAL].copy_from_slice(&saved.current.values[..attribute::MATERIAL]);
                restore!(legacy, saved => raster);
            }
            gl::DEPTH_BUFFER_BIT => {
                restore!(output, saved.output => depth_mask, clear_depth);
                restore!(settings, saved.settings => depth_function);
            }
            gl::ENABLE_BIT => restore!(legacy, saved => clamps, unit_switches),
            gl::EVAL_BIT => restore!(legacy.evaluators, saved => grids),
            gl::FOG_BIT => restore!(legacy, saved => fog),
            gl::HINT_BIT => restore!(self, saved => hints),
            gl::LIGHTING_BIT => {
                current.values[attribute::MATERIAL..].copy_from_slice(&saved.current.values[attribute::MATERIAL..]);
                restore!(legacy, saved => lighting);
                restore!(legacy.clamps, saved.clamps => vertex);
                restore!(settings, saved.settings => provoking_vertex);
            }
            gl::LINE_BIT => {
                restore!(legacy.coloring, saved.coloring => line_stipple);
                restore!(settings, saved.settings => line_width);
            }
            gl::LIST_BIT => legacy.lists.base = saved.list_base,
            gl::MULTISAMPLE_BIT => restore!(settings, saved.settings => multisample),
            gl::PIXEL_MODE_BIT => {
                (legacy.transfer.modes, legacy.transfer.zoom) = saved.transfer;
                saved.read_buffer.0.borrow_mut().read_buffer = saved.read_buffer.1;
            }
            gl::POINT_BIT => {
                restore!(legacy, saved => points);
                restore!(settings, saved.settings => point_size);
                for (unit, saved) in legacy.environments.iter_mut().zip(&saved.environments) {
                    restore!(unit, saved => replaces_coords);
                }
            }
            gl::POLYGON_BIT => restore!(settings, saved.settings => polygon),
            gl::POLYGON_STIPPLE_BIT => restore!(legacy.coloring, saved.coloring => polygon_stipple),
            gl::SCISSOR_BIT => restore!(output, saved.output => scissor),
            gl::STENCIL_BUFFER_BIT => {
                restore!(output, saved.output => stencil_masks, clear_stencil);
                restore!(settings, saved.settings => stencil);
            }
            gl::TEXTURE_BIT => {
                restore!(legacy, saved => generators, unit_switches);
                for (unit, saved) in legacy.environments.iter_mut().zip(&saved.environments) {
                    restore!(unit, saved => function, color, combiners, lod_bias);
                }
                saved.textures.iter().for_each(|textures| self.restore_textures(textures));
            }
            gl::TRANSFORM_BIT => {
                restore!(legacy, saved => transform);
                restore!(settings, saved.settings => clip_control);
            }
            gl::VIEWPORT_BIT => {
                restore!(output, saved.output => viewport);
                restore!(settings, saved.settings => depth_range);
            }
            _ => {}
        }
    }

    fn restore_textures(&mut self, saved: &SavedTextures) {
        let names = self.shared.textures.borrow();
        for (unit, saved) in self.textures.units.iter_mut().zip(&saved.units) {
            for (binding, texture) in unit.textures.iter_mut().zip(&saved.textures) {
                *binding = texture.as_ref().filter(|texture| is_alive(texture, &names)).cloned();
            }
        }
        for (object, sampler, parameters) in &saved.objects {
            let mut texture = object.borrow_mut();
            (texture.sampler, texture.parameters) = (*sampler, *parameters);
        }
        self.active_texture = saved.active;
    }

    pub fn push_client_attributes(&mut self, mask: u32) -> Result<()> {
        check_room(&self.legacy.stacks.client)?;
        let [has_stores, has_arrays] =
            [gl::CLIENT_PIXEL_STORE_BIT, gl::CLIENT_VERTEX_ARRAY_BIT].map(|bit| mask & bit != 0);
        let arrays = has_arrays.then(|| SavedArrays {
            name: self.vertex_arrays.bound_name(),
            object: self.vertex_arrays.bound.clone(),
            client_active_texture: self.legacy.client_active_texture,
            restart_index: self.restart_index,
            enables: self.enables,
        });
        let pixel_targets = [BufferTarget::PixelPack, BufferTarget::PixelUnpack].into_iter().filter(|_| has_stores);
        let targets = pixel_targets.chain(has_arrays.then_some(BufferTarget::Array));
        let buffers = targets.map(|target| (target, self.buffer_binding(target).clone())).collect();
        let stores = has_stores.then_some([self.pack, self.unpack]);
        self.legacy.stacks.client.push(SavedClientAttributes { stores, arrays, buffers });
        Ok(())
    }

    pub fn pop_client_attributes(&mut self) -> Result<()> {
        let SavedClientAttributes { stores, arrays, buffers } = pop(&mut self.legacy.stacks.client)?;
        [self.pack, self.unpack] = stores.unwrap_or([self.pack, self.unpack]);
        for (target, buffer) in buffers {
            *self.buffer_binding_mut(target) = buffer.filter(|buffer| is_alive(buffer, &self.shared.buffers.borrow()));
        }
        let Some(arrays) = arrays else { return Ok(()) };
        (self.legacy.client_active_texture, self.restart_index) = (arrays.client_active_texture, arrays.restart_index);
        for restart in [Capability::PrimitiveRestart, Capability::PrimitiveRestartFixedIndex] {
            self.enables.set(restart, arrays.enables.get(restart));
        }
        // A vertex array that has been deleted since is not brought back.
        if self.vertex_arrays.bind(arrays.name).is_ok() {
            self.vertex_arrays.bound = arrays.object;
        }
        Ok(())
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, {
        ATTRIB_STACK_DEPTH => context.legacy.stacks.server.len(),
        CLIENT_ATTRIB_STACK_DEPTH => context.legacy.stacks.client.len(),
    })
}
