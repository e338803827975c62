//! Vertex array objects (GL 4.6 section 10.3): arrays describe elements, and bindings say where those lie.

mod format;

pub use format::{ArrayFormat, ElementType, IntegerConversion};

use crate::buffer::{Buffer, BufferTarget};
use crate::error::{index_below, non_negative};
use crate::legacy::current::attribute;
use crate::object::{ObjectKind, name_of, unbind};
use crate::value::Queried;
use crate::{Api, Context, Object, Result, StateValue, ensure, enums, gl, queries};
use tepui_raster::IntegerFetch;

/// One array for each generic and each conventional attribute.
pub const ARRAYS: usize = tepui_shader::Slot::ATTRIBUTES;
/// The array of `glVertexPointer`, which gives attribute 0 while generic array 0 is off.
pub const CONVENTIONAL_POSITION: usize = 22;
const MAX_STRIDE: u32 = 2048;
const MAX_RELATIVE_OFFSET: u32 = 2047;

#[derive(Clone, Copy)]
pub struct AttributeState {
    pub format: ArrayFormat,
    pub relative_offset: u32,
    pub binding: u8,
    /// As a pointer call gave them, for queries.
    pub given_stride: u32,
    pub given_pointer: usize,
}

#[derive(Clone)]
pub struct VertexBinding {
    pub buffer: Option<Object<Buffer>>,
    /// The offset is an address in the client's memory. Without this and a buffer, the array reads as zeros.
    pub in_client_memory: bool,
    pub offset: usize,
    pub stride: u32,
    pub divisor: u32,
}

#[derive(Clone)]
pub struct VertexArray {
    pub arrays: [AttributeState; ARRAYS],
    pub bindings: [VertexBinding; ARRAYS],
    /// A bit for each array.
    pub enabled: u32,
    pub elements: Option<Object<Buffer>>,
}

impl ObjectKind for VertexArray {
    const NOUN: &'static str = "vertex array";
}

impl Default for VertexArray {
    fn default() -> Self {
        let array = |slot: usize| {
            let size = match slot {
                attribute::NORMAL | attribute::SECONDARY_COLOR => 3,
                attribute::FOG_COORD | attribute::EDGE_FLAG | attribute::COLOR_INDEX => 1,
                _ => 4,
            };
            let format = ArrayFormat::floats(size);
            AttributeState { format, relative_offset: 0, binding: slot as u8, given_stride: 0, given_pointer: 0 }
        };
        let binding = |_| VertexBinding { buffer: None, in_client_memory: false, offset: 0, stride: 16, divisor: 0 };
        Self { arrays: std::array::from_fn(array), bindings: std::array::from_fn(binding), enabled: 0, elements: None }
    }
}

pub fn generic_index(index: u32) -> Result<usize> {
    index_below("the attribute index", index, attribute::GENERICS, "GL_MAX_VERTEX_ATTRIBS")
}

pub fn binding_index(index: u32) -> Result<usize> {
    index_below("the binding index", index, attribute::GENERICS, "the number of vertex buffer bindings")
}

impl VertexArray {
    #[inline]
    pub fn is_enabled(&self, slot: usize) -> bool {
        self.enabled >> slot & 1 != 0
    }

    pub fn set_enabled(&mut self, slot: usize, on: bool) {
        self.enabled = self.enabled & !(1 << slot) | u32::from(on) << slot;
    }

    #[inline]
    pub fn binding_of(&self, slot: usize) -> &VertexBinding {
        &self.bindings[usize::from(self.arrays[slot].binding)]
    }

    /// The enabled array that gives an attribute.
    #[inline]
    pub fn slot_of(&self, number: usize) -> Option<usize> {
        let slot =
            if number == attribute::POSITION && !self.is_enabled(number) { CONVENTIONAL_POSITION } else { number };
        self.is_enabled(slot).then_some(slot)
    }

    pub fn set_format(&mut self, index: u32, format: ArrayFormat, relative_offset: u32) -> Result<()> {
        let array = &mut self.arrays[generic_index(index)?];
        let limit = MAX_RELATIVE_OFFSET;
        ensure!(relative_offset <= limit, InvalidValue, "relativeoffset is {relative_offset}, but the most is {limit}");
        (array.format, array.relative_offset) = (format, relative_offset);
        Ok(())
    }

    pub fn set_buffer(&mut self, index: u32, buffer: Option<Object<Buffer>>, offset: isize, stride: i32) -> Result<()> {
        let binding = &mut self.bindings[binding_index(index)?];
        let (offset, stride) = (non_negative("offset", offset)?, non_negative("stride", stride)?);
        ensure!(stride <= MAX_STRIDE, InvalidValue, "stride is {stride}, but the most is {MAX_STRIDE}");
        *binding = VertexBinding { buffer, in_client_memory: false, offset, stride, divisor: binding.divisor };
        Ok(())
    }

    pub(crate) fn detach_buffer(&mut self, buffer: &Object<Buffer>) {
        self.bindings.iter_mut().for_each(|binding| unbind(&mut binding.buffer, buffer));
    }

    /// `glGetVertexAttrib`, but for the current value.
    pub fn array_parameter(&self, api: Api, slot: usize, pname: u32) -> Result<StateValue> {
        let (array, binding) = (&self.arrays[slot], self.binding_of(slot));
        let reading = array.format.fetched.reading;
        Ok(match pname {
            gl::VERTEX_ATTRIB_ARRAY_ENABLED => self.is_enabled(slot).into(),
            gl::VERTEX_ATTRIB_ARRAY_SIZE => array.format.size().into(),
            gl::VERTEX_ATTRIB_ARRAY_STRIDE => array.given_stride.into(),
            gl::VERTEX_ATTRIB_ARRAY_TYPE => array.format.element_type.into(),
            gl::VERTEX_ATTRIB_ARRAY_NORMALIZED => {
                (!matches!(reading, IntegerFetch::Integer | IntegerFetch::Scaled)).into()
            }
            gl::VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => name_of(&binding.buffer).into(),
            gl::VERTEX_ATTRIB_ARRAY_INTEGER if api != Api::Es2 => (reading == IntegerFetch::Integer).into(),
            gl::VERTEX_ATTRIB_ARRAY_DIVISOR if api != Api::Es2 => binding.divisor.into(),
            _ => return Err(enums::unknown("pname", pname)),
        })
    }

    /// `glGetVertexArrayIndexediv`.
    pub fn indexed_parameter(&self, api: Api, index: u32, pname: u32) -> Result<StateValue> {
        let slot = generic_index(index)?;
        let binding = &self.bindings[slot];
        Ok(match pname {
            gl::VERTEX_ATTRIB_ARRAY_LONG => false.into(),
            gl::VERTEX_ATTRIB_RELATIVE_OFFSET => self.arrays[slot].relative_offset.into(),
            gl::VERTEX_ATTRIB_BINDING => self.arrays[slot].binding.into(),
            gl::VERTEX_BINDING_BUFFER => name_of(&binding.buffer).into(),
            gl::VERTEX_BINDING_OFFSET => binding.offset.into(),
            gl::VERTEX_BINDING_STRIDE => binding.stride.into(),
            gl::VERTEX_BINDING_DIVISOR => binding.divisor.into(),
            _ => self.array_parameter(api, slot, pname)?,
        })
    }
}

impl Context {
    #[inline]
    pub(crate) fn check_vertex_array_bound(&self) -> Result<()> {
        ensure!(
            self.api != Api::Core || self.vertex_arrays.bound_name() != 0,
            InvalidOperation,
            "no vertex array is bound, and the core profile has no default one; see glGenVertexArrays"
        );
        Ok(())
    }

    #[inline]
    pub fn vertex_array_mut(&mut self) -> Result<&mut VertexArray> {
        self.check_vertex_array_bound()?;
        Ok(&mut self.vertex_arrays.bound)
    }

    pub fn with_vertex_array<R>(&mut self, name: u32, action: impl FnOnce(&mut VertexArray) -> Result<R>) -> Result<R> {
        ensure!(name != 0 || self.api != Api::Core, InvalidOperation, "the core profile has no vertex array 0");
        self.vertex_arrays.with(name, action)
    }

    /// What every `gl*Pointer` call does.
    pub fn set_pointer(&mut self, slot: usize, format: ArrayFormat, stride: i32, pointer: usize) -> Result<()> {
        let given_stride = non_negative("stride", stride)?;
        let (buffer, name) = (self.buffer_binding(BufferTarget::Array).clone(), self.vertex_arrays.bound_name());
        let in_client_memory = buffer.is_none() && pointer != 0;
        let object = self.vertex_array_mut()?;
        ensure!(
            !in_client_memory || name == 0,
            InvalidOperation,
            "no buffer is bound to GL_ARRAY_BUFFER, and vertex array {name} cannot hold a pointer to client memory"
        );
        let stride = if given_stride == 0 { format.fetched.bytes() as u32 } else { given_stride };
        object.arrays[slot] =
            AttributeState { format, relative_offset: 0, binding: slot as u8, given_stride, given_pointer: pointer };
        let binding = &mut object.bindings[slot];
        *binding = VertexBinding { buffer, in_client_memory, offset: pointer, stride, divisor: binding.divisor };
        Ok(())
    }

    pub fn set_divisor(&mut self, index: u32, divisor: u32) -> Result<()> {
        let slot = generic_index(index)?;
        let object = self.vertex_array_mut()?;
        (object.arrays[slot].binding, object.bindings[slot].divisor) = (slot as u8, divisor);
        Ok(())
    }

    /// `glGetVertexAttrib`. `current` reads the bits of the current value in the type of the call.
    pub fn attribute_parameter(
        &self,
        index: u32,
        pname: u32,
        current: fn([u32; 4]) -> StateValue,
    ) -> Result<StateValue> {
        let slot = generic_index(index)?;
        if pname != gl::CURRENT_VERTEX_ATTRIB {
            return self.vertex_arrays.bound.array_parameter(self.api, slot, pname);
        }
        ensure!(slot != 0 || self.api != Api::Compatibility, InvalidOperation, "attribute 0 has no current value");
        Ok(current(self.current.get(slot)))
    }
}

pub(crate) fn query(context: &Context, pname: u32) -> Queried {
    queries!(context, pname, {
        VERTEX_ARRAY_BINDING => context.vertex_arrays.bound_name(),
        PRIMITIVE_RESTART_INDEX in DESKTOP => context.restart_index,
        MAX_ELEMENT_INDEX in DESKTOP_ES3 => u32::MAX,
        MAX_ELEMENTS_VERTICES | MAX_ELEMENTS_INDICES in DESKTOP_ES3 => i32::MAX,
    })
}
