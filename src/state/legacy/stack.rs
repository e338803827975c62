//! The attribute stacks (GL 3.3 section 6.1.20, and the last column of its state tables).

use super::current::{CurrentAttributes, attribute};
use super::limits::{ATTRIBUTE_STACK_DEPTH, TEXTURE_COORDS};
use super::{Legacy, set_bits};
use crate::buffer::{Buffer, BufferTarget};
use crate::capability::{Capability, Enables};
use crate::draw::DrawSettings;
use crate::framebuffer::{ColorBuffer, Framebuffer};
use crate::hint::Hints;
use crate::object::{NameSpace, ObjectKind};
use crate::output::OutputState;
use crate::texture::sampler::SamplerState;
use crate::texture::{Parameters, Texture, TextureTarget};
use crate::transfer::PixelStore;
use crate::value::Queried;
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
fn is_alive<T: ObjectKind>(object: &Object<T>, names: &NameSpace<T>) -> bool {
    names.get(object.name()) == Some(object)
}

type TextureState = (SamplerState, Parameters);

#[derive(Default)]
struct SavedTextures {
    active: usize,
    units_used: usize,
    /// Each named texture that is bound, with its unit and target.
    bindings: Vec<(usize, TextureTarget, Object<Texture>)>,
    /// In the order of `bindings`.
    named: Vec<TextureState>,
    defaults: Vec<TextureState>,
}

/// Server state, under the names that it has in a context. Only the groups in the mask mean anything.
pub struct SavedAttributes {
    mask: u32,
    current: CurrentAttributes,
    draw_buffers: Option<(Object<Framebuffer>, [ColorBuffer; limits::DRAW_BUFFERS])>,
    enables: Enables,
    hints: Hints,
    legacy: Box<Legacy>,
    output: OutputState,
    read_buffer: Option<(Object<Framebuffer>, ColorBuffer)>,
    settings: DrawSettings,
    textures: SavedTextures,
}

/// Copies the plain values of the groups in `$mask`, from a context to `SavedAttributes` or back.
macro_rules! copy_groups {
    ($mask:expr, $units:expr, $to:ident, $from:ident) => {
        macro_rules! copy {
            ($part:ident: $fields:tt) => { copy_fields!($to.$part, $from.$part => $fields) };
            ($part:ident.$inner:ident: $fields:tt) => { copy_fields!($to.$part.$inner, $from.$part.$inner => $fields) };
        }
        for position in set_bits($mask.into()) {
            let environments = $to.legacy.environments.iter_mut().zip(&$from.legacy.environments);
            match 1 << position {
                gl::ACCUM_BUFFER_BIT => copy!(legacy.coloring: [clear_accumulation]),
                gl::COLOR_BUFFER_BIT => {
                    copy!(legacy.coloring: [alpha_test, clear_index, index_mask]);
                    copy!(legacy.clamps: [fragment, read]);
                    copy!(output: [color_masks, clear_color]);
                    copy!(settings: [blend]);
                }
                gl::CURRENT_BIT => {
                    let values = &$from.current.values[..attribute::MATERIAL];
                    $to.current.values[..attribute::MATERIAL].copy_from_slice(values);
                    copy!(legacy: [raster]);
                }
                gl::DEPTH_BUFFER_BIT => {
                    copy!(output: [depth_mask, clear_depth]);
                    copy!(settings: [depth_function]);
                }
                gl::ENABLE_BIT => copy!(legacy: [clamps, unit_switches]),
                gl::EVAL_BIT => copy!(legacy.evaluators: [grids]),
                gl::FOG_BIT => copy!(legacy: [fog]),
                gl::HINT_BIT => $to.hints = $from.hints,
                gl::LIGHTING_BIT => {
                    let materials = &$from.current.values[attribute::MATERIAL..];
                    $to.current.values[attribute::MATERIAL..].copy_from_slice(materials);
                    copy!(legacy: [lighting]);
                    copy!(legacy.clamps: [vertex]);
                    copy!(settings: [provoking_vertex]);
                }
                gl::LINE_BIT => {
                    copy!(legacy.coloring: [line_stipple]);
                    copy!(settings: [line_width]);
                }
                gl::LIST_BIT => copy!(legacy.lists: [base]),
                gl::MULTISAMPLE_BIT => copy!(settings: [multisample]),
                gl::PIXEL_MODE_BIT => copy!(legacy.transfer: [modes, zoom]),
                gl::POINT_BIT => {
                    for (to, from) in environments.take(TEXTURE_COORDS) {
                        to.replaces_coords = from.replaces_coords;
                    }
                    copy!(legacy: [points]);
                    copy!(settings: [point_size]);
                }
                gl::POLYGON_BIT => copy!(settings: [polygon]),
                gl::POLYGON_STIPPLE_BIT => copy!(legacy.coloring: [polygon_stipple]),
                gl::SCISSOR_BIT => copy!(output: [scissor]),
                gl::STENCIL_BUFFER_BIT => {
                    copy!(output: [stencil_masks, clear_stencil]);
                    copy!(settings: [stencil]);
                }
                gl::TEXTURE_BIT => {
                    // Both sides still have the initial values in the units that were not used yet.
                    for (to, from) in environments.take($units) {
                        copy_fields!(to, from => [function, color, combiners, lod_bias]);
                    }
                    copy!(legacy: [generators, unit_switches]);
                }
                gl::TRANSFORM_BIT => {
                    copy!(legacy: [transform]);
                    copy!(settings: [clip_control]);
                }
                gl::VIEWPORT_BIT => {
                    copy!(output: [viewport]);
                    copy!(settings: [depth_range]);
                }
                _ => {}
            }
        }
    };
}

macro_rules! copy_fields {
    ($to:expr, $from:expr => [$($field:ident),+]) => {{ $($to.$field.clone_from(&$from.$field);)+ }};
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
#[expect(clippy::vec_box, reason = "entries move between the two vectors")]
pub struct AttributeStacks {
    server: Vec<Box<SavedAttributes>>,
    /// Popped entries. They are large, so they stay in place and serve again.
    spare: Vec<Box<SavedAttributes>>,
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
        check_room(&self.attribute_stacks.server)?;
        let mut saved = self.attribute_stacks.spare.pop().unwrap_or_else(|| self.room_for_attributes());
        self.save_into(&mut saved, mask);
        self.attribute_stacks.server.push(saved);
        Ok(())
    }

    pub fn pop_attributes(&mut self) -> Result<()> {
        let mut saved = pop(&mut self.attribute_stacks.server)?;
        self.restore_from(&mut saved);
        self.attribute_stacks.spare.push(saved);
        Ok(())
    }

    /// For another context to adopt.
    pub fn save_attributes(&mut self, mask: u32) -> Box<SavedAttributes> {
        let mut saved = self.room_for_attributes();
        self.save_into(&mut saved, mask);
        saved
    }

    /// `glXCopyContext`: takes what another context saved, but for the state that belongs to its objects.
    pub fn adopt_attributes(&mut self, mut saved: Box<SavedAttributes>) {
        fn for_own<T>(
            saved: Option<(Object<Framebuffer>, T)>,
            own: &Object<Framebuffer>,
        ) -> Option<(Object<Framebuffer>, T)> {
            saved.filter(|(framebuffer, _)| framebuffer.name() == 0).map(|(_, buffers)| (own.clone(), buffers))
        }
        saved.draw_buffers = for_own(saved.draw_buffers.take(), &self.framebuffers.default);
        saved.read_buffer = for_own(saved.read_buffer.take(), &self.framebuffers.default);
        saved.textures.named.clear();
        saved.textures.defaults.clear();
        self.textures.units_used = self.textures.units_used.max(saved.textures.units_used);
        self.restore_from(&mut saved);
    }

    #[cold]
    fn room_for_attributes(&self) -> Box<SavedAttributes> {
        Box::new(SavedAttributes {
            mask: 0,
            current: CurrentAttributes::default(),
            draw_buffers: None,
            enables: self.enables,
            hints: self.hints,
            legacy: Legacy::new(self.api),
            output: OutputState::default(),
            read_buffer: None,
            settings: self.settings,
            textures: SavedTextures::default(),
        })
    }

    fn save_into(&mut self, saved: &mut SavedAttributes, mask: u32) {
        self.store_tracked_materials();
        (saved.mask, saved.enables) = (mask, self.enables);
        copy_groups!(mask, self.textures.units_used, saved, self);
        let (draw, read) = (&self.framebuffers.draw, &self.framebuffers.read);
        saved.draw_buffers = (mask & gl::COLOR_BUFFER_BIT != 0).then(|| (draw.clone(), draw.borrow().draw_buffers));
        saved.read_buffer = (mask & gl::PIXEL_MODE_BIT != 0).then(|| (read.clone(), read.borrow().read_buffer));
        if mask & gl::TEXTURE_BIT != 0 {
            self.save_textures(&mut saved.textures);
        }
    }

    /// Leaves `saved` without objects, so that it keeps none alive.
    fn restore_from(&mut self, saved: &mut SavedAttributes) {
        self.store_tracked_materials();
        self.restore_enables(&saved.enables, saved.mask);
        copy_groups!(saved.mask, self.textures.units_used, self, saved);
        if let Some((framebuffer, buffers)) = saved.draw_buffers.take() {
            framebuffer.borrow_mut().draw_buffers = buffers;
        }
        if let Some((framebuffer, buffer)) = saved.read_buffer.take() {
            framebuffer.borrow_mut().read_buffer = buffer;
        }
        if saved.mask & gl::TEXTURE_BIT != 0 {
            self.restore_textures(&mut saved.textures);
        }
    }

    /// Few switches change between a push and its pop, so only those are looked at.
    fn restore_enables(&mut self, saved: &Enables, mask: u32) {
        for run in Capability::ALL.chunks(u8::BITS as usize) {
            let changed = set_bits((self.enables.run(run[0]) ^ saved.run(run[0])).into()).map(|index| run[index]);
            for capability in changed.filter(|&capability| groups_of(capability) & mask != 0) {
                self.enables.set(capability, saved.get(capability));
            }
        }
        if mask & groups_of(Capability::Blend) != 0 {
            self.enables.blend = saved.blend;
        }
    }

    fn save_textures(&self, saved: &mut SavedTextures) {
        let state = |object: &Object<Texture>| {
            // An exclusive borrow takes one atomic operation, where a shared one takes two.
            let texture = object.borrow_mut();
            (texture.sampler, texture.parameters)
        };
        (saved.active, saved.units_used) = (self.active_texture, self.textures.units_used);
        for (index, unit) in self.textures.units[..saved.units_used].iter().enumerate() {
            let bindings = unit.textures.iter().zip(TextureTarget::ALL);
            saved.bindings.extend(bindings.filter_map(|(texture, &target)| Some((index, target, texture.clone()?))));
        }
        saved.named.extend(saved.bindings.iter().map(|(.., texture)| state(texture)));
        saved.defaults.extend(self.textures.defaults.iter().map(state));
    }

    fn restore_textures(&mut self, saved: &mut SavedTextures) {
        let named = saved.bindings.iter().map(|(.., texture)| texture).zip(saved.named.drain(..));
        for (object, (sampler, parameters)) in named.chain(self.textures.defaults.iter().zip(saved.defaults.drain(..)))
        {
            let mut texture = object.borrow_mut();
            (texture.sampler, texture.parameters) = (sampler, parameters);
        }
        let (names, units) = (self.shared.textures.borrow(), &mut self.textures.units[..self.textures.units_used]);
        units.iter_mut().for_each(|unit| unit.textures.fill(None));
        for (unit, target, texture) in saved.bindings.drain(..).filter(|(.., texture)| is_alive(texture, &names)) {
            units[unit].textures[target as usize] = Some(texture);
        }
        self.active_texture = saved.active;
    }

    pub fn push_client_attributes(&mut self, mask: u32) -> Result<()> {
        check_room(&self.attribute_stacks.client)?;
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
        self.attribute_stacks.client.push(SavedClientAttributes { stores, arrays, buffers });
        Ok(())
    }

    pub fn pop_client_attributes(&mut self) -> Result<()> {
        let SavedClientAttributes { stores, arrays, buffers } = pop(&mut self.attribute_stacks.client)?;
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
        ATTRIB_STACK_DEPTH => context.attribute_stacks.server.len(),
        CLIENT_ATTRIB_STACK_DEPTH => context.attribute_stacks.client.len(),
    })
}
