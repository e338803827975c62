//! The draw calls that read vertex arrays (GL 4.6 section 10.4).

use super::prepared::Purpose;
use super::record::InCall;
use crate::buffer::Buffer;
use crate::capability::Capability;
use crate::debug::MessageType;
use crate::error::non_negative;
use crate::legacy::current::attribute;
use crate::vertex_array::{ARRAYS, VertexArray};
use crate::{Api, Context, Result, ensure, gl_enum};
use arrayvec::ArrayVec;
use atomic_refcell::AtomicRef;
use smallvec::SmallVec;
use std::cell::RefCell;
use std::ops::RangeInclusive;
use tepui_raster::{self as raster, AttributeArray, AttributeSource, Elements, Indices, Origins, Topology, Vertices};

gl_enum! {
    pub enum IndexType {
        Byte = UNSIGNED_BYTE,
        Short = UNSIGNED_SHORT,
        Int = UNSIGNED_INT,
    }
}

/// The vertices that a call selects.
#[derive(Clone, Copy)]
pub enum VertexRange {
    Run {
        first: u32,
        count: u32,
    },
    /// `pointer` is an offset if an element array buffer is bound.
    Indexed {
        count: u32,
        kind: raster::IndexType,
        pointer: usize,
        base_vertex: i32,
    },
}

impl VertexRange {
    pub fn run(first: i32, count: i32) -> Result<Self> {
        Ok(Self::Run { first: non_negative("first", first)?, count: non_negative("count", count)? })
    }

    pub fn indexed(count: i32, kind: IndexType, pointer: usize, base_vertex: i32) -> Result<Self> {
        use raster::IndexType::*;
        Ok(Self::Indexed {
            count: non_negative("count", count)?,
            kind: [U8, U16, U32][kind as usize],
            pointer,
            base_vertex,
        })
    }
}

/// Gives the bytes of the client's memory at an address, which is not null, and of a length.
pub type ClientMemory<'a> = &'a dyn Fn(usize, usize) -> &'a [u8];

impl Context {
    /// Every call that draws from arrays. A multi-draw has several ranges.
    pub fn draw_arrays(
        &mut self,
        mode: u32,
        ranges: &[VertexRange],
        instances: i32,
        memory: ClientMemory,
    ) -> Result<()> {
        let instances = non_negative("instancecount", instances)?;
        if self.is_recording() {
            self.record_arrays(mode, ranges, memory)?;
            if !self.executes() {
                return Ok(());
            }
            self.check_outside_primitive()?;
        }
        let topology = self.check_primitives(mode)?;
        self.check_arrays(ranges)?;
        self.check_es_feedback(topology, ranges, instances)?;
        let Some(prepared) = self.prepare_draw(Purpose::Primitives(0))? else { return Ok(()) };
        // GL 3.3 compatibility section 2.8: without a position, fixed function has no vertices.
        if !prepared.has_vertex_shader && self.vertex_arrays.bound.slot_of(attribute::POSITION).is_none() {
            return Ok(());
        }
        let read = prepared.linked.attributes();
        if !self.renders() {
            return ranges.iter().try_for_each(|&range| {
                self.with_arrays(range, instances, read.clone(), memory, |elements, attributes, _| {
                    self.report_primitives(&prepared, &Vertices { topology, elements, instances, attributes })
                })
            });
        }
        for (index, &range) in ranges.iter().enumerate() {
            let place = if index == 0 { InCall::First } else { InCall::Later };
            let Some(mut recorder) = self.recorder(&prepared, place)? else { break };
            let lent = RefCell::new(SmallVec::<[&[u8]; 8]>::new());
            let lend = |address, length| {
                let bytes = memory(address, length);
                lent.borrow_mut().push(bytes);
                bytes
            };
            self.with_arrays(range, instances, read.clone(), &lend, |elements, attributes, origins| {
                let vertices = Vertices { topology, elements, instances, attributes };
                recorder.draw(&vertices, Origins { lent: &lent.borrow(), ..origins })
            })?;
            let outcome = recorder.finish(&lent.borrow());
            self.conclude_draw(&outcome);
            if outcome.painted.last_call_is_abandoned {
                break;
            }
        }
        Ok(())
    }

    pub(crate) fn check_arrays(&self, ranges: &[VertexRange]) -> Result<()> {
        self.check_vertex_array_bound()?;
        let object = &*self.vertex_arrays.bound;
        let enabled = crate::legacy::set_bits(object.enabled.into()).map(|slot| &object.binding_of(slot).buffer);
        let indexed = matches!(ranges.first(), Some(VertexRange::Indexed { .. }));
        enabled.chain(indexed.then_some(&object.elements)).flatten().try_for_each(|buffer| buffer.check_unmapped())
    }

    /// ES 3.0 section 2.15.2 records only what it can count beforehand, and only if all of it fits.
    fn check_es_feedback(&self, topology: Topology, ranges: &[VertexRange], instances: u32) -> Result<()> {
        let feedback = &self.feedback.bound;
        if self.api != Api::Es3 || feedback.running().is_none() {
            return Ok(());
        }
        let mut vertices = 0_u128;
        for range in ranges {
            let VertexRange::Run { count, .. } = *range else { return feedback.check_not_running() };
            vertices += u128::from(topology.primitives(count)) * topology.corners() as u128 * u128::from(instances);
        }
        let room = feedback.room();
        ensure!(vertices <= room as u128, InvalidOperation, "the draw records {vertices} vertices, but {room} fit");
        Ok(())
    }

    /// Calls `action` with a range's elements, and with the attributes whose numbers `read` gives, and the stores that they lie in.
    pub(crate) fn with_arrays<'m, R>(
        &self,
        range: VertexRange,
        instances: u32,
        read: impl Iterator<Item = usize> + Clone,
        memory: &dyn Fn(usize, usize) -> &'m [u8],
        action: impl FnOnce(Elements, &[AttributeSource], Origins) -> R,
    ) -> R {
        let object = &*self.vertex_arrays.bound;
        let index_buffer = object.elements.as_ref().map(|buffer| buffer.borrow());
        let elements = self.elements(range, index_buffer.as_deref(), memory);
        let buffer_of =
            |number| object.binding_of(object.slot_of(number)?).buffer.as_ref().map(|buffer| buffer.borrow());
        let buffers: ArrayVec<Option<AtomicRef<Buffer>>, ARRAYS> = read.clone().map(buffer_of).collect();

        // Client memory may end anywhere, so only the elements in use are looked at. Finding those takes a pass.
        let vertex_range = std::cell::LazyCell::new(|| elements.vertex_range());
        let used = |divisor| match divisor {
            0 => vertex_range.clone(),
            _ => instances.checked_sub(1).map(|last| 0..=last / divisor),
        };
        let mut attributes: ArrayVec<AttributeSource, ARRAYS> = ArrayVec::new();
        for (number, buffer) in read.zip(&buffers) {
            attributes.extend((attributes.len()..number).map(|_| AttributeSource::Constant([0; 4])));
            attributes.push(match object.slot_of(number) {
                None => AttributeSource::Constant(self.current.get(number)),
                Some(slot) => {
                    let mut array = array(object, slot, buffer.as_deref(), memory, used);
                    if buffer.as_ref().is_some_and(|buffer| buffer.is_volatile()) && elements.count() <= MOST_TRIMMED {
                        array = used(array.divisor).map_or(array, |used| trimmed(array, used));
                    }
                    AttributeSource::Array(array)
                }
            });
        }
        let [mut stable, mut volatile] = [const { ArrayVec::<_, { ARRAYS + 1 }>::new_const() }; 2];
        for buffer in buffers.iter().chain([&index_buffer]).flatten() {
            (if buffer.is_volatile() { &mut volatile } else { &mut stable }).push(&buffer.bytes);
        }
        action(elements, &attributes, Origins { stable: &stable, volatile: &volatile, lent: &[] })
    }

    fn elements<'a, 'm: 'a>(
        &self,
        range: VertexRange,
        buffer: Option<&'a Buffer>,
        memory: &dyn Fn(usize, usize) -> &'m [u8],
    ) -> Elements<'a> {
        let (count, kind, pointer, base_vertex) = match range {
            VertexRange::Run { first, count } => return Elements::Run { first, count },
            VertexRange::Indexed { count, kind, pointer, base_vertex } => (count, kind, pointer, base_vertex),
        };
        let length = count as usize * kind.bytes();
        let bytes = match buffer {
            Some(buffer) => buffer.bytes.get(pointer..).map_or(&[][..], |rest| &rest[..length.min(rest.len())]),
            None if pointer < LOWEST_ADDRESS => &[],
            None => memory(pointer, length),
        };
        if bytes.len() < length {
            let source = match buffer {
                Some(buffer) => format!("the element array buffer has {} bytes", buffer.bytes.len()),
                None => "no element array buffer is bound".to_owned(),
            };
            let (size, drawn) = (kind.bytes(), bytes.len() / kind.bytes());
            let text = format!("{count} indices of {size} bytes start at {pointer}, but {source}; {drawn} are drawn");
            self.warn(MessageType::Undefined, text);
        }
        let restart = match self.enables.get(Capability::PrimitiveRestartFixedIndex) {
            true => Some(kind.highest()),
            false => self.enables.get(Capability::PrimitiveRestart).then_some(self.restart_index),
        };
        Elements::Indexed(Indices { bytes, kind, base_vertex, restart })
    }
}

/// No process has memory below this, so a lower pointer is an offset whose buffer the program forgot to bind.
const LOWEST_ADDRESS: usize = 4096;

/// A draw of more vertices is painted at once, sooner than its part of a volatile buffer is found and copied.
const MOST_TRIMMED: u32 = 1 << 14;

/// What an array that starts with element 0 has of the `used` elements.
fn trimmed(array: AttributeArray, used: RangeInclusive<u32>) -> AttributeArray {
    let offset = |element: u32| element as usize * array.stride as usize;
    let end = (offset(*used.end()) + array.format.bytes()).min(array.bytes.len());
    let bytes = array.bytes.get(offset(*used.start())..end).unwrap_or_default();
    AttributeArray { bytes, first_element: *used.start(), ..array }
}

/// `used` tells which elements are read, given the divisor.
fn array<'a, 'm: 'a>(
    object: &VertexArray,
    slot: usize,
    buffer: Option<&'a Buffer>,
    memory: &dyn Fn(usize, usize) -> &'m [u8],
    used: impl FnOnce(u32) -> Option<RangeInclusive<u32>>,
) -> AttributeArray<'a> {
    let (binding, format) = (object.binding_of(slot), object.arrays[slot].format.fetched);
    let start = binding.offset.saturating_add(object.arrays[slot].relative_offset as usize);
    let mut array =
        AttributeArray { bytes: &[], first_element: 0, stride: binding.stride, divisor: binding.divisor, format };
    if let Some(buffer) = buffer {
        array.bytes = buffer.bytes.get(start..).unwrap_or_default();
    } else if binding.in_client_memory
        && let Some(used) = used(binding.divisor)
    {
        let offset = |element: u32| element as usize * binding.stride as usize;
        let address = start.wrapping_add(offset(*used.start()));
        if start.min(address) >= LOWEST_ADDRESS {
            array.first_element = *used.start();
            array.bytes = memory(address, offset(used.end() - used.start()) + format.bytes());
        }
    }
    array
}
