//! Vertex fetch: reads attribute arrays into the input rows of a vertex shader.

use bytemuck::{Pod, pod_read_unaligned};
use tepui_base::vector::{Int, Portable, QuadVector};
use tepui_shader::{LANES, Row};

use crate::lanes::first_lanes;
use crate::link::AttributeUse;
use crate::{AttributeArray, ComponentType, IntegerFetch};

/// Fills one lane for each of `ids`, which are vertex IDs or, for an array with a divisor, rising instance IDs.
#[inline(always)]
pub fn fetch<V: QuadVector>(array: &AttributeArray, used: &AttributeUse, ids: &[u32], inputs: &mut [Row]) {
    let format = array.format;
    let size = usize::from(format.size);
    let mut rows = used.rows;
    if format.bgra {
        rows.swap(0, 2);
    }
    for (axis, row) in rows.iter_mut().enumerate().skip(size) {
        let one = if format.reading == IntegerFetch::Integer { 1 } else { 1f32.to_bits() };
        if let Some(row) = row.take() {
            inputs[usize::from(row)].0[..ids.len()].fill(if axis == 3 { one } else { 0 });
        }
    }

    let is_word = match format.component {
        ComponentType::F32 => true,
        ComponentType::I32 | ComponentType::U32 => format.reading == IntegerFetch::Integer,
        _ => false,
    };
    let is_byte = format.component == ComponentType::U8;
    let mut offsets = Row::ZERO;
    if (is_word || is_byte) && locate::<V>(array, if is_word { 4 * size } else { 4 }, ids, &mut offsets) {
        for at in (0..ids.len()).step_by(V::LANES) {
            let values = if is_byte {
                load_bytes::<V>(array, &offsets, at)
            } else if array.divisor != 0 && ids.get(at + V::LANES - 1) == Some(&ids[at]) {
                load_shared(&array.bytes[offsets.0[at] as usize..][..4 * size])
            } else {
                load_words(array.bytes, size, &offsets, at)
            };
            put(values, rows, inputs, at);
        }
        return;
    }
    let elements = convert(array, ids);
    for at in (0..ids.len()).step_by(V::LANES) {
        let mut records = [Int::<V>::from(0); 4];
        for (lane, record) in records.iter_mut().enumerate() {
            *record = Int::from_quads(|quad| elements[(at + 4 * quad + lane) % LANES]);
        }
        put(Int::transpose_quads(records), rows, inputs, at);
    }
}

#[inline(always)]
fn put<V: QuadVector>(values: [Int<V>; 4], rows: [Option<u16>; 4], inputs: &mut [Row], at: usize) {
    for axis in 0..4 {
        if let Some(row) = rows[axis] {
            values[axis].put(&mut inputs[usize::from(row)], at);
        }
    }
}

/// Reads no more than `size` words, since the last element may end where its buffer does.
#[inline(always)]
fn load_words<V: QuadVector>(bytes: &[u8], size: usize, offsets: &Row, at: usize) -> [Int<V>; 4] {
    if size == 4 {
        return Int::load_four(bytes, offsets, at);
    }
    let mut words = [Int::from(0); 4];
    if size >= 2 {
        [words[0], words[1]] = Int::load_two(bytes, offsets, at);
    }
    if size != 2 {
        let last = Int::load_one(&bytes[4 * (size - 1)..], offsets, at);
        (words[0], words[2]) = (if size == 1 { last } else { words[0] }, last);
    }
    words
}

/// The one element of a vector whose lanes are all of the same instance.
#[inline(always)]
fn load_shared<V: QuadVector>(element: &[u8]) -> [Int<V>; 4] {
    let word = |axis: usize| element.as_chunks().0.get(axis).map_or(0, |&bytes| u32::from_ne_bytes(bytes));
    [word(0).into(), word(1).into(), word(2).into(), word(3).into()]
}

#[inline(always)]
fn load_bytes<V: QuadVector>(array: &AttributeArray, offsets: &Row, at: usize) -> [Int<V>; 4] {
    let mut values = [Int::<V>::load_one(array.bytes, offsets, at); 4];
    for (index, value) in values.iter_mut().enumerate() {
        let byte = *value >> (8 * index as u32) & 255;
        *value = match array.format.reading {
            IntegerFetch::Integer => byte,
            IntegerFetch::Scaled => byte.to_float().bits(),
            IntegerFetch::Normalized | IntegerFetch::NormalizedWithoutZero => (byte.to_float() / 255.0).bits(),
        };
    }
    values
}

/// Finds where each element starts, and tells whether `length` bytes can be read at each.
#[inline(always)]
fn locate<V: QuadVector>(array: &AttributeArray, length: usize, ids: &[u32], offsets: &mut Row) -> bool {
    let Some(last) = array.bytes.len().checked_sub(length).filter(|_| array.divisor <= 1) else { return false };
    let last = u32::try_from(last).unwrap_or(u32::MAX).checked_div(array.stride).unwrap_or(u32::MAX);
    offsets.0[..ids.len()].copy_from_slice(ids);
    let mut inside = 0;
    for at in (0..ids.len()).step_by(V::LANES) {
        let numbers = Int::<V>::get(offsets, at) - array.first_element;
        inside |= numbers.min_unsigned(last).equal(numbers).to_mask(at);
        (numbers.min_unsigned(last) * array.stride).put(offsets, at);
    }
    first_lanes(ids.len()) & !inside == 0
}

/// Each element as the four words that a shader gets.
#[inline(never)]
fn convert(array: &AttributeArray, ids: &[u32]) -> [[u32; 4]; LANES] {
    let mut elements = [[0; 4]; LANES];
    let (format, fetch) = (array.format, Fetch { array, ids, elements: &mut elements });
    let reading = format.reading;
    macro_rules! integers {
        ($type:ty) => {
            fetch.each(|value: $type| reading.convert(value.into(), <$type>::MIN.into(), <$type>::MAX.into()))
        };
    }
    match format.component {
        ComponentType::F32 => fetch.whole(|bits: [u32; 4]| bits),
        ComponentType::I32 | ComponentType::U32 if reading == IntegerFetch::Integer => {
            fetch.whole(|bits: [u32; 4]| bits)
        }
        ComponentType::I8 => integers!(i8),
        ComponentType::U8 => integers!(u8),
        ComponentType::I16 => integers!(i16),
        ComponentType::U16 => integers!(u16),
        ComponentType::I32 => integers!(i32),
        ComponentType::U32 => integers!(u32),
        ComponentType::F16 => fetch.each(|bits| half::f16::from_bits(bits).to_f32().to_bits()),
        ComponentType::F64 => fetch.each(|value: f64| (value as f32).to_bits()),
        ComponentType::Fixed => fetch.each(|value: i32| (value as f32 / 65536.0).to_bits()),
        ComponentType::I2_10_10_10 | ComponentType::U2_10_10_10 => {
            fetch.whole(|word| reading.unpack(format.component, word))
        }
    }
    elements
}

impl AttributeArray<'_> {
    /// What a shader gets for one vertex or instance.
    pub fn element(&self, id: u32) -> [u32; 4] {
        let mut rows = [Row::ZERO; 4];
        fetch::<Portable>(self, &AttributeUse { number: 0, rows: [0, 1, 2, 3].map(Some) }, &[id], &mut rows);
        rows.each_ref().map(|row| row.0[0])
    }
}

struct Fetch<'a> {
    array: &'a AttributeArray<'a>,
    ids: &'a [u32],
    elements: &'a mut [[u32; 4]; LANES],
}

impl Fetch<'_> {
    fn each<T: Pod>(self, convert: impl Fn(T) -> u32) {
        self.whole(|components: [T; 4]| components.map(&convert));
    }

    /// Reads every element as four components, since a read of fixed size is faster. No row takes the extra ones.
    fn whole<T: Pod>(self, convert: impl Fn(T) -> [u32; 4]) {
        let AttributeArray { bytes, first_element, stride, divisor, format } = *self.array;
        for (element, &id) in self.elements.iter_mut().zip(self.ids) {
            let number = id.checked_div(divisor).unwrap_or(id).wrapping_sub(first_element);
            let start = usize::try_from(u64::from(number) * u64::from(stride)).unwrap_or(isize::MAX as usize);
            *element = match bytes.get(start..start + size_of::<T>()) {
                Some(bytes) => convert(pod_read_unaligned(bytes)),
                None => read_last(bytes.get(start..).unwrap_or_default(), format.bytes()).map_or([0; 4], &convert),
            };
        }
    }
}

#[cold]
fn read_last<T: Pod>(rest: &[u8], length: usize) -> Option<T> {
    let mut element = T::zeroed();
    bytemuck::bytes_of_mut(&mut element)[..length].copy_from_slice(rest.get(..length)?);
    Some(element)
}
