//! Reads attribute arrays into the input rows of a vertex shader.

use bytemuck::{Pod, cast, cast_mut, pod_read_unaligned};
use tepui_shader::{LANES, Row};
use wide::f32x4;

use crate::link::AttributeUse;
use crate::{AttributeArray, Component, Reading};

/// Fills one lane for each of `ids`, which are vertex IDs or, for an array with a divisor, instance IDs.
pub fn fetch(array: &AttributeArray, used: &AttributeUse, ids: &[u32], inputs: &mut [Row]) {
    let format = array.format;
    let size = usize::from(format.size);
    let mut rows = used.rows;
    if format.bgra {
        rows.swap(0, 2);
    }
    for (axis, row) in rows.iter_mut().enumerate().skip(size) {
        let one = if format.reading == Reading::Integer { 1 } else { 1f32.to_bits() };
        if let Some(row) = row.take() {
            inputs[usize::from(row)].0[..ids.len()].fill(if axis == 3 { one } else { 0 });
        }
    }

    let mut elements = [f32x4::ZERO; LANES];
    let fetch = Fetch { array, ids, elements: &mut elements };
    let reading = format.reading;
    macro_rules! integers {
        ($type:ty) => {
            fetch.each(|value: $type| reading.convert(value.into(), <$type>::MIN.into(), <$type>::MAX.into()))
        };
    }
    match format.component {
        Component::F32 => fetch.whole(|bits: [u32; 4]| bits),
        Component::I32 | Component::U32 if reading == Reading::Integer => fetch.whole(|bits: [u32; 4]| bits),
        Component::U8 if matches!(reading, Reading::Normalized | Reading::NormalizedWithoutZero) => {
            fetch.whole(|bytes: [u8; 4]| cast(f32x4::from_array(bytes.map(f32::from)) / 255.0));
        }
        Component::I8 => integers!(i8),
        Component::U8 => integers!(u8),
        Component::I16 => integers!(i16),
        Component::U16 => integers!(u16),
        Component::I32 => integers!(i32),
        Component::U32 => integers!(u32),
        Component::F16 => fetch.each(|bits| half::f16::from_bits(bits).to_f32().to_bits()),
        Component::F64 => fetch.each(|value: f64| (value as f32).to_bits()),
        Component::Fixed => fetch.each(|value: i32| (value as f32 / 65536.0).to_bits()),
        Component::I2_10_10_10 | Component::U2_10_10_10 => fetch.whole(|word| reading.unpack(format.component, word)),
    }

    let rows = rows.map(|row| row.map_or(usize::MAX, usize::from));
    for (quad, &elements) in elements.as_chunks().0.iter().enumerate().take(ids.len().div_ceil(4)) {
        for (row, lanes) in rows.into_iter().zip(f32x4::transpose(elements)) {
            if let Some(row) = inputs.get_mut(row) {
                cast_mut::<_, [f32x4; LANES / 4]>(row)[quad] = lanes;
            }
        }
    }
}

impl AttributeArray<'_> {
    /// What a shader gets for one vertex or instance.
    pub fn element(&self, id: u32) -> [u32; 4] {
        let mut rows = [Row::ZERO; 4];
        fetch(self, &AttributeUse { number: 0, rows: [0, 1, 2, 3].map(Some) }, &[id], &mut rows);
        rows.each_ref().map(|row| row.0[0])
    }
}

struct Fetch<'a> {
    array: &'a AttributeArray<'a>,
    ids: &'a [u32],
    elements: &'a mut [f32x4; LANES],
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
            *element = cast(match bytes.get(start..start + size_of::<T>()) {
                Some(bytes) => convert(pod_read_unaligned(bytes)),
                None => read_last(bytes.get(start..).unwrap_or_default(), format.bytes()).map_or([0; 4], &convert),
            });
        }
    }
}

#[cold]
fn read_last<T: Pod>(rest: &[u8], length: usize) -> Option<T> {
    let mut element = T::zeroed();
    bytemuck::bytes_of_mut(&mut element)[..length].copy_from_slice(rest.get(..length)?);
    Some(element)
}
