//! The arrays of the conventional attributes, and reading arrays one vertex at a time (GL 3.3 section 2.8).

use super::current::{AttributeBits, attribute};
use super::limits::TEXTURE_COORDS;
use super::list::ListEntry;
use super::parameters::numbered;
use crate::draw::{ClientMemory, VertexRange};
use crate::error::non_negative;
use crate::object::name_of;
use crate::value::Queried;
use crate::vertex_array::{ARRAYS, ArrayFormat, CONVENTIONAL_POSITION, ElementType, IntegerConversion};
use crate::{Api, Context, GlEnum, Result, ensure, enums, gl, gl_enum, queries};
use arrayvec::ArrayVec;
use tepui_raster::{AttributeSource, Elements};

gl_enum! {
    pub enum ClientArray {
        Vertex = VERTEX_ARRAY,
        Normal = NORMAL_ARRAY,
        Color = COLOR_ARRAY,
        SecondaryColor = SECONDARY_COLOR_ARRAY,
        Index = INDEX_ARRAY,
        FogCoord = FOG_COORD_ARRAY,
        TexCoord = TEXTURE_COORD_ARRAY,
        EdgeFlag = EDGE_FLAG_ARRAY,
    }
}

impl ClientArray {
    /// Table 2.5.
    fn takes(self, element: ElementType) -> bool {
        use ElementType::*;
        match (self, element) {
            (Self::EdgeFlag, _) => element == UnsignedByte,
            (Self::Index, _) => matches!(element, UnsignedByte | Short | Int | Float | Double),
            (_, Half | Float | Double) => true,
            (Self::FogCoord, _) | (_, Fixed) => false,
            (Self::Color | Self::SecondaryColor, _) | (Self::Normal, Byte) => true,
            _ => matches!(element, Short | Int | Packed | UnsignedPacked),
        }
    }

    /// The names of its size, type, stride, buffer and pointer.
    fn query_names(self) -> [Option<u32>; 5] {
        macro_rules! names {
            ($($name:ident)+) => { [$(Some(gl::$name).filter(|&name| name != gl::NONE)),+] };
        }
        match self {
            Self::Vertex => names! {
                VERTEX_ARRAY_SIZE VERTEX_ARRAY_TYPE VERTEX_ARRAY_STRIDE VERTEX_ARRAY_BUFFER_BINDING VERTEX_ARRAY_POINTER
            },
            Self::Normal => names! {
                NONE NORMAL_ARRAY_TYPE NORMAL_ARRAY_STRIDE NORMAL_ARRAY_BUFFER_BINDING NORMAL_ARRAY_POINTER
            },
            Self::Color => names! {
                COLOR_ARRAY_SIZE COLOR_ARRAY_TYPE COLOR_ARRAY_STRIDE COLOR_ARRAY_BUFFER_BINDING COLOR_ARRAY_POINTER
            },
            Self::SecondaryColor => names! {
                SECONDARY_COLOR_ARRAY_SIZE SECONDARY_COLOR_ARRAY_TYPE SECONDARY_COLOR_ARRAY_STRIDE
                SECONDARY_COLOR_ARRAY_BUFFER_BINDING SECONDARY_COLOR_ARRAY_POINTER
            },
            Self::Index => names! {
                NONE INDEX_ARRAY_TYPE INDEX_ARRAY_STRIDE INDEX_ARRAY_BUFFER_BINDING INDEX_ARRAY_POINTER
            },
            Self::FogCoord => names! {
                NONE FOG_COORD_ARRAY_TYPE FOG_COORD_ARRAY_STRIDE FOG_COORD_ARRAY_BUFFER_BINDING FOG_COORD_ARRAY_POINTER
            },
            Self::TexCoord => names! {
                TEXTURE_COORD_ARRAY_SIZE TEXTURE_COORD_ARRAY_TYPE TEXTURE_COORD_ARRAY_STRIDE
                TEXTURE_COORD_ARRAY_BUFFER_BINDING TEXTURE_COORD_ARRAY_POINTER
            },
            Self::EdgeFlag => names! {
                NONE NONE EDGE_FLAG_ARRAY_STRIDE EDGE_FLAG_ARRAY_BUFFER_BINDING EDGE_FLAG_ARRAY_POINTER
            },
        }
    }
}

/// Table 2.6: the sizes of the texture coordinates, colour, normal and position, and the colour's type.
fn interleaved_layout(format: u32) -> Result<([i32; 4], u32)> {
    let sizes = match format {
        gl::V2F => [0, 0, 0, 2],
        gl::V3F => [0, 0, 0, 3],
        gl::C4UB_V2F => [0, 4, 0, 2],
        gl::C4UB_V3F => [0, 4, 0, 3],
        gl::C3F_V3F => [0, 3, 0, 3],
        gl::N3F_V3F => [0, 0, 3, 3],
        gl::C4F_N3F_V3F => [0, 4, 3, 3],
        gl::T2F_V3F => [2, 0, 0, 3],
        gl::T4F_V4F => [4, 0, 0, 4],
        gl::T2F_C4UB_V3F => [2, 4, 0, 3],
        gl::T2F_C3F_V3F => [2, 3, 0, 3],
        gl::T2F_N3F_V3F => [2, 0, 3, 3],
        gl::T2F_C4F_N3F_V3F => [2, 4, 3, 3],
        gl::T4F_C4F_N3F_V4F => [4, 4, 3, 4],
        _ => return Err(enums::unknown("format", format)),
    };
    let has_bytes = matches!(format, gl::C4UB_V2F | gl::C4UB_V3F | gl::T2F_C4UB_V3F);
    Ok((sizes, if has_bytes { gl::UNSIGNED_BYTE } else { gl::FLOAT }))
}

/// The attributes that arrays give for one vertex, with the position last.
fn vertex_of<'a>(attributes: &'a [AttributeSource], vertex: u32) -> impl Iterator<Item = (usize, AttributeBits)> + 'a {
    attributes.iter().enumerate().rev().filter_map(move |(number, attribute)| match attribute {
        AttributeSource::Array(array) => Some((number, array.element(if array.divisor == 0 { vertex } else { 0 }))),
        AttributeSource::Constant(_) => None,
    })
}

impl Context {
    fn slot_of(&self, array: ClientArray) -> usize {
        match array {
            ClientArray::Vertex => CONVENTIONAL_POSITION,
            ClientArray::Normal => attribute::NORMAL,
            ClientArray::Color => attribute::COLOR,
            ClientArray::SecondaryColor => attribute::SECONDARY_COLOR,
            ClientArray::Index => attribute::COLOR_INDEX,
            ClientArray::FogCoord => attribute::FOG_COORD,
            ClientArray::TexCoord => attribute::TEX_COORD + self.legacy.client_active_texture,
            ClientArray::EdgeFlag => attribute::EDGE_FLAG,
        }
    }

    pub fn set_client_active_texture(&mut self, texture: u32) -> Result<()> {
        self.legacy.client_active_texture = numbered("texture", texture, gl::TEXTURE0, TEXTURE_COORDS)?;
        Ok(())
    }

    pub fn set_client_state(&mut self, array: ClientArray, on: bool) {
        let slot = self.slot_of(array);
        self.vertex_arrays.bound.set_enabled(slot, on);
    }

    pub(super) fn client_array(&self, cap: u32) -> Option<ClientArray> {
        ClientArray::from_gl(cap).filter(|_| self.api == Api::Compatibility)
    }

    pub(super) fn client_state(&self, cap: u32) -> Option<bool> {
        Some(self.vertex_arrays.bound.is_enabled(self.slot_of(self.client_array(cap)?)))
    }

    fn array_format(&self, array: ClientArray, size: i32, kind: u32) -> Result<ArrayFormat> {
        use ClientArray::{Color, Normal, SecondaryColor, Vertex};
        let element = self.api.parse_if("type", kind, |element| array.takes(element))?;
        let size = if array == Normal && element.is_packed() { 4 } else { size };
        let (fits, sizes) = match (array, size as u32) {
            (Vertex, size) => ((2..=4).contains(&size), "2, 3 or 4"),
            (Color, size) => ([3, 4, gl::BGRA].contains(&size), "3, 4 or GL_BGRA"),
            (SecondaryColor, size) => {
                ([3, gl::BGRA].contains(&size) || size == 4 && element.is_packed(), "3 or GL_BGRA")
            }
            (_, size) => ((1..=4).contains(&size), "1, 2, 3 or 4"),
        };
        ensure!(fits, InvalidValue, "size is {size}, but must be {sizes}");
        let normalizes = matches!(array, Normal | Color | SecondaryColor);
        ArrayFormat::new(
            self.api,
            size,
            kind,
            if normalizes { IntegerConversion::Normalized } else { IntegerConversion::Scaled },
        )
    }

    pub fn set_array(&mut self, array: ClientArray, size: i32, kind: u32, stride: i32, pointer: usize) -> Result<()> {
        self.set_pointer(self.slot_of(array), self.array_format(array, size, kind)?, stride, pointer)
    }

    /// EXT_vertex_array's number of elements that stay as they are. It is a hint, and only queries read it.
    pub fn set_static_count(&mut self, array: ClientArray, count: u32) {
        self.legacy.static_counts[self.slot_of(array)] = count;
    }

    pub fn set_interleaved_arrays(&mut self, format: u32, stride: i32, mut pointer: usize) -> Result<()> {
        use ClientArray::{Color, Normal, TexCoord, Vertex};
        let (sizes, color_type) = interleaved_layout(format)?;
        let mut parts = ArrayVec::<_, 4>::new();
        for (array, size) in [TexCoord, Color, Normal, Vertex].into_iter().zip(sizes).filter(|&(_, size)| size > 0) {
            parts.push((array, self.array_format(array, size, if array == Color { color_type } else { gl::FLOAT })?));
        }
        let tight = parts.iter().map(|(_, format)| format.fetched.bytes() as i32).sum();
        for &(array, format) in &parts {
            self.set_pointer(self.slot_of(array), format, if stride == 0 { tight } else { stride }, pointer)?;
            pointer = pointer.wrapping_add(format.fetched.bytes());
        }
        for &array in ClientArray::ALL {
            self.set_client_state(array, parts.iter().any(|&(given, _)| given == array));
        }
        Ok(())
    }

    /// The array that a query is about, and the place of its name in `query_names`.
    fn queried_array(&self, pname: u32) -> Option<(usize, usize)> {
        ClientArray::ALL.iter().find_map(|&array| {
            Some((self.slot_of(array), array.query_names().iter().position(|&name| name == Some(pname))?))
        })
    }

    /// `glGetPointerv`.
    pub fn legacy_pointer(&self, pname: u32) -> Option<usize> {
        let array = self.queried_array(pname).filter(|&(_, place)| place == 4);
        let pointer = array.map(|(slot, _)| self.vertex_arrays.bound.arrays[slot].given_pointer);
        pointer.or(self.legacy.reporting.borrow().pointer(pname)).filter(|_| self.api == Api::Compatibility)
    }

    fn with_enabled_arrays<R>(
        &self,
        selection: VertexRange,
        memory: ClientMemory,
        action: impl FnOnce(Elements, &[AttributeSource]) -> R,
    ) -> R {
        let object = &*self.vertex_arrays.bound;
        let enabled = (0..ARRAYS).filter(|&number| number != CONVENTIONAL_POSITION && object.slot_of(number).is_some());
        self.with_arrays(selection, 1, enabled, memory, |elements, attributes, _| action(elements, attributes))
    }

    pub fn array_element(&mut self, index: i32, memory: ClientMemory) -> Result<()> {
        let first = non_negative("i", index)?;
        if self.enables.get(crate::capability::Capability::PrimitiveRestart) && first == self.restart_index {
            return self.restart_primitive();
        }
        let selection = VertexRange::Run { first, count: 1 };
        self.check_arrays(&[selection])?;
        let vertex: ArrayVec<_, ARRAYS> =
            self.with_enabled_arrays(selection, memory, |_, attributes| vertex_of(attributes, first).collect());
        vertex.into_iter().try_for_each(|(number, value)| self.set_attribute(number, value))
    }

    /// Puts the vertices of a draw in the open list.
    pub(crate) fn record_arrays(&mut self, mode: u32, selections: &[VertexRange], memory: ClientMemory) -> Result<()> {
        self.check_arrays(selections)?;
        for &selection in selections {
            let entries = self.with_enabled_arrays(selection, memory, |elements, attributes| -> Result<_> {
                let mut entries = vec![ListEntry::Begin(mode)];
                let arrays =
                    attributes.iter().filter(|attribute| matches!(attribute, AttributeSource::Array(_))).count();
                entries.try_reserve(elements.count() as usize * arrays + 1)?;
                for position in (0..elements.count()).take_while(|_| arrays > 0) {
                    let vertex = match elements {
                        Elements::Run { first, .. } => first.saturating_add(position),
                        Elements::Indexed(indices) if Some(indices.get(position)) == indices.restart => {
                            entries.extend([ListEntry::End, ListEntry::Begin(mode)]);
                            continue;
                        }
                        Elements::Indexed(indices) => indices.get(position).wrapping_add_signed(indices.base_vertex),
                    };
                    let values = vertex_of(attributes, vertex);
                    entries.extend(values.map(|(number, value)| ListEntry::Attribute(number as u8, value)));
                }
                Ok(entries)
            })?;
            entries.into_iter().chain([ListEntry::End]).try_for_each(|entry| self.record(entry).map(drop))?;
        }
        Ok(())
    }
}

pub(super) fn query(context: &Context, pname: u32) -> Queried {
    let count = |array| context.legacy.static_counts[context.slot_of(array)];
    let found = queries!(context, pname, {
        CLIENT_ACTIVE_TEXTURE => gl::TEXTURE0 as usize + context.legacy.client_active_texture,
        VERTEX_ARRAY_COUNT_EXT => count(ClientArray::Vertex),
        NORMAL_ARRAY_COUNT_EXT => count(ClientArray::Normal),
        COLOR_ARRAY_COUNT_EXT => count(ClientArray::Color),
        INDEX_ARRAY_COUNT_EXT => count(ClientArray::Index),
        TEXTURE_COORD_ARRAY_COUNT_EXT => count(ClientArray::TexCoord),
        EDGE_FLAG_ARRAY_COUNT_EXT => count(ClientArray::EdgeFlag),
    });
    found.or_else(|| query_array(context, pname))
}

fn query_array(context: &Context, pname: u32) -> Queried {
    let ((slot, place), object) = (context.queried_array(pname)?, &*context.vertex_arrays.bound);
    let (array, buffer) = (&object.arrays[slot], &object.binding_of(slot).buffer);
    let answers = [array.format.size(), array.format.element_type.to_gl(), array.given_stride, name_of(buffer)];
    answers.get(place).map(|&answer| answer.into())
}
